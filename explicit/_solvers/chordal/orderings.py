"""The vertex orderings of sections 2.2 and 4.1.

Users see an ordering as the order of elimination, which is the reverse of the paper's numbering.
"""

from collections.abc import Hashable, Iterable
from typing import TypeAlias

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._solvers.chordal.greedy import greedy_elimination, missing_edges
from explicit._solvers.chordal.triangulation import (
    Skeleton,
    Triangulation,
    is_perfect,
    skeleton_of,
    triangulate,
)

Ordering: TypeAlias = str | Iterable[Hashable]

_NAMES = "auto, min-degree, min-fill, static-min-degree, static-min-fill, mcs, random"


def triangulated(graph: Graph, ordering: Ordering, seed: int | None) -> Triangulation:
    skeleton = skeleton_of(graph)
    return triangulate(skeleton, vertex_order(graph, skeleton, ordering, seed))


def vertex_order(
    graph: Graph, skeleton: Skeleton, ordering: Ordering, seed: int | None
) -> np.ndarray:
    """The nodes' positions, so that the last is eliminated first."""
    if not isinstance(ordering, str):
        return _checked(graph, ordering)[::-1].copy()
    if ordering in ("auto", "mcs"):
        order = _maximum_cardinality_search(*skeleton)
        if ordering == "mcs" or is_perfect(skeleton, order):
            return order
    match ordering:
        case "auto" | "min-degree" | "min-fill":
            eliminated = greedy_elimination(skeleton, by_fill=ordering == "min-fill")
        case "static-min-degree":
            eliminated = np.argsort(np.diff(skeleton.indptr), kind="stable")
        case "static-min-fill":
            eliminated = np.argsort(missing_edges(skeleton), kind="stable")
        case "random":
            try:
                eliminated = np.random.default_rng(seed).permutation(len(graph.nodes))
            except (TypeError, ValueError):
                raise InputError(f"seed must be a whole number from 0 up, not {seed!r}.") from None
        case _:
            raise InputError(
                f"There is no ordering {ordering!r}. Choose {_NAMES}, or list the nodes."
            )
    return eliminated[::-1].copy()


def _checked(graph: Graph, nodes: Iterable[Hashable]) -> np.ndarray:
    if not isinstance(nodes, Iterable):
        raise InputError(f"An ordering is a list of nodes or one of {_NAMES}; not {nodes!r}.")
    positions = np.array([graph.index(node) for node in nodes], np.int64)
    times = np.bincount(positions, minlength=len(graph.nodes))
    for u in np.flatnonzero(times != 1).tolist():
        raise InputError(
            f"The ordering has the node {graph.nodes[u]!r} {times[u]} times. "
            "It must list every node once."
        )
    return positions


@kernel
def _maximum_cardinality_search(indptr: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Tarjan and Yannakakis: next comes a node with the most neighbours that have a number.

    Nodes wait on one stack for each such count. Entry u is node u's first; n + arc is made by arc.
    """
    n = len(indptr) - 1
    order, count = np.empty(n, np.int64), np.zeros(n, np.int64)
    top, below = np.full(n + 1, -1, np.int64), np.empty(n + len(indices), np.int64)
    for u in range(n - 1, -1, -1):
        below[u], top[0] = top[0], u
    k = most = 0
    while k < n:
        entry = top[most]
        if entry < 0:
            most -= 1
            continue
        top[most] = below[entry]
        u = entry if entry < n else indices[entry - n]
        if count[u] < 0:
            continue
        order[k], count[u] = u, -1
        k += 1
        for arc in range(indptr[u], indptr[u + 1]):
            v = indices[arc]
            if count[v] >= 0:
                count[v] += 1
                below[n + arc], top[count[v]] = top[count[v]], n + arc
                most = max(most, count[v])
    return order
