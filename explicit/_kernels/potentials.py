"""Johnson's potentials by Bellman-Ford, or a negative cycle to show that there are none."""

import itertools
import math
from typing import NoReturn

import numpy as np

from explicit._base.errors import LimitError, NegativeCycleError
from explicit._base.jit import kernel, sized
from explicit._graph.graph import Graph
from explicit._kernels.topological import sweep, topological_order

TOLERANCE = 2.0**-50
"""A float weight is trusted to this fraction of itself and of the potentials at its ends."""

_STEPS_A_CALL = 1 << 25
_FEW_NODES = 1024


def potentials(graph: Graph) -> np.ndarray | None:
    """Values h <= 0 with w(u, v) + h[u] - h[v] >= 0 on every arc; None if no arc is negative.

    With float weights an improvement within `TOLERANCE` is ignored, so a cycle such as 0.1, 0.7,
    -0.8 is not negative, and the inequality holds only to that tolerance.

    Raises `NegativeCycleError` with a cycle in the user's labels.
    """
    for node, weight in graph._negative_loops.items():
        _refuse(graph, [node], weight)
    if graph._lightest >= 0:
        return None
    if not graph.directed:
        arc = int(graph.weights.argmin())
        tail = int(np.searchsorted(graph.indptr, arc, side="right")) - 1
        _refuse(graph, [tail, int(graph.indices[arc])], 2 * graph._lightest)
    height, cycle = _bellman_ford(graph, padded=False)
    if cycle and not graph.integer:
        weights = _weights_along(graph, cycle)
        if math.fsum(weights) >= -TOLERANCE * math.fsum(map(abs, weights)):
            height, cycle = _bellman_ford(graph, padded=True)  # rounding has built up along it
    if cycle and (length := math.fsum(_weights_along(graph, cycle))) < 0:
        _refuse(graph, cycle, length)
    if cycle or (graph.integer and height.min() <= -(2**51)):
        refuse_inexact()
    return height


def _bellman_ford(graph: Graph, padded: bool) -> tuple[np.ndarray, list[int]]:
    """The potentials, or a cycle. If `padded`, each arc is lengthened by its tolerance."""
    n, arcs = len(graph.nodes), (graph.indptr, graph.indices, graph.weights)
    height, parent, waiting = np.zeros(n), np.full(n, -1, np.int32), np.ones(n, np.bool_)
    tolerance, steps = 0.0 if graph.integer else TOLERANCE, n + len(graph.indices)
    relax, find_cycle = (sized(compiled, n * steps // 16) for compiled in (_relax, _node_on_cycle))
    passes = 2
    for call in itertools.count():
        unfinished = relax(*arcs, height, parent, waiting, tolerance, padded, passes)
        if (start := find_cycle(parent)) >= 0:
            return height, _cycle_through(int(start), parent)
        if not unfinished:
            break
        if call == 3 and (order := topological_order(graph)) is not None:
            sized(sweep, steps)(order, *arcs, height)  # acyclic graphs take linear time
            break
        passes = min(2 * passes, 2 + 2 * (_STEPS_A_CALL // (2 * steps)))
    return height, []


def reweighted(graph: Graph, potential: np.ndarray | None) -> Graph:
    """The graph with weights w(u, v) + h[u] - h[v]: the same shortest paths, no negative arc."""
    if potential is None:
        return graph
    tails, heads, weights = graph.edge_arrays()
    reduced = np.maximum(weights + (potential[tails] - potential[heads]), 0.0)
    return graph._with_weights(reduced, whole=graph.integer)


def restore(rows: np.ndarray, sources: np.ndarray, potential: np.ndarray) -> None:
    """Turn rows of distances in the reweighted graph into the original's, in place."""
    if len(potential) <= _FEW_NODES:
        rows += potential - potential[sources, None]
    else:
        _restore(rows, sources, potential)


@kernel
def _restore(rows: np.ndarray, sources: np.ndarray, potential: np.ndarray) -> None:
    for i in range(len(sources)):
        row, start = rows[i], potential[sources[i]]
        for v in range(len(row)):
            row[v] += potential[v] - start


@kernel
def _relax(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    height: np.ndarray,
    parent: np.ndarray,
    waiting: np.ndarray,
    tolerance: float,
    padded: bool,
    passes: int,
) -> bool:
    """Pass over the waiting nodes, upwards and downwards in turn. Say whether work is left."""
    n = len(height)
    for turn in range(passes):
        changed = False
        for step in range(n):
            u = n - 1 - step if turn & 1 else step
            if not waiting[u]:
                continue
            waiting[u] = False
            for arc in range(indptr[u], indptr[u + 1]):
                v, length = indices[arc], height[u] + weights[arc]
                at_most = length + tolerance * (abs(weights[arc]) - height[u])
                if at_most < height[v]:
                    height[v], parent[v], waiting[v] = at_most if padded else length, u, True
                    changed = True
        if not changed:
            return False
    return True


@kernel
def _node_on_cycle(parent: np.ndarray) -> int:
    """A node on a cycle of parent pointers, or -1. Every such cycle is negative."""
    walk = np.zeros(len(parent), np.int32)
    for start in range(len(parent)):
        u = start
        while u >= 0 and walk[u] == 0:
            walk[u] = start + 1
            u = parent[u]
        if u >= 0 and walk[u] == start + 1:
            return u
    return -1


def _cycle_through(start: int, parent: np.ndarray) -> list[int]:
    cycle = [start]
    while parent[cycle[-1]] != start:
        cycle.append(int(parent[cycle[-1]]))
    cycle.reverse()
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def _weights_along(graph: Graph, cycle: list[int]) -> list[float]:
    weights = []
    for u, v in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        low, high = graph.indptr[u : u + 2]
        weights.append(graph.weights[low + np.searchsorted(graph.indices[low:high], v)])
    return weights


def refuse_cycle(graph: Graph, cycle: list[int]) -> NoReturn:
    """Raise `NegativeCycleError` for a negative cycle that was found some other way."""
    first = cycle.index(min(cycle))
    _refuse(graph, cycle[first:] + cycle[:first], math.fsum(_weights_along(graph, cycle)))


def _refuse(graph: Graph, cycle: list[int], length: float) -> NoReturn:
    labels = [graph.nodes[u] for u in cycle]
    shown = [*map(repr, labels[:8]), *["..."] * (len(labels) > 8), repr(labels[0])]
    note = "" if graph.directed or len(cycle) == 1 else " An undirected edge works both ways."
    raise NegativeCycleError(
        f"The cycle {' -> '.join(shown)} has the negative length {length:.15g}, "
        f"so some distances do not exist.{note}",
        labels,
    )


def refuse_inexact() -> NoReturn:
    raise LimitError(
        "With negative weights, sums are exact only up to 2**51, and these go beyond. "
        "Scale the weights down, or pass floats to accept rounding."
    )
