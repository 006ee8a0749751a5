"""Snowball–separators (Algorithm 6): after P3C, grow the matrix along the clique tree.

A clique's new vertices reach the visited ones only through its separator. As in the authors'
implementation, the traversal is iterative and takes the largest separator first. The inner loop
runs over all visited vertices, those of the separator too, which keeps it contiguous; only the
paper's updates, of the others, are counted.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from explicit._graph.graph import Graph
from explicit._solvers.chordal.cliques import Clique, clique_forest
from explicit._solvers.chordal.consistency import p3c
from explicit._solvers.chordal.orderings import Ordering, triangulated
from explicit._solvers.chordal.snowball import check_room, grow
from explicit._solvers.contract import Run


def solve(
    graph: Graph, run: Run, *, ordering: Ordering = "auto", seed: int | None = None
) -> np.ndarray:
    check_room(graph)
    network = p3c(graph, triangulated(graph, ordering, seed))
    visited: list[int] = []
    gates: list[int] = []
    known: list[int] = []
    run.work.update(network.work)
    for _, separator, new in _largest_separator_first(clique_forest(network.shape)):
        run.work["updates"] += 2 * len(new) * len(separator) * (len(visited) - len(separator))
        gates += [len(separator)] * len(new)
        known += [len(visited)] * len(new)
        visited += new
    run.work["largest_separator"] = max(gates)
    return grow(network, *np.array([visited, gates, known], np.int64))


def _largest_separator_first(cliques: list[Clique]) -> Iterator[Clique]:
    """Every clique after its parent. A root has no separator, so it waits for a whole tree."""
    children: dict[int | None, list[int]] = {}
    for at, clique in enumerate(cliques):
        children.setdefault(clique.parent, []).append(at)
    waiting = [(0, root) for root in children[None]]
    while waiting:
        _, at = heapq.heappop(waiting)
        yield cliques[at]
        for child in children.get(at, ()):
            heapq.heappush(waiting, (-len(cliques[child].separator), child))
