"""Snowball (Algorithm 4): after DPC, grow a clique of known distances by one vertex at a time.

The matrix is kept twice, once transposed, so that both updates of the inner loop run along rows.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._kernels.pieces import pieces
from explicit._kernels.rows import relax_row
from explicit._solvers.chordal.consistency import Network, dpc
from explicit._solvers.chordal.orderings import Ordering, triangulated
from explicit._solvers.chordal.triangulation import inverse
from explicit._solvers.contract import Run


def solve(
    graph: Graph, run: Run, *, ordering: Ordering = "auto", seed: int | None = None
) -> np.ndarray:
    check_room(graph)
    network = dpc(graph, triangulated(graph, ordering, seed))
    vertices, degrees = np.arange(len(graph.nodes)), network.shape.degrees
    run.work.update(network.work)
    run.work["updates"] += 2 * int(degrees @ vertices)
    return grow(network, vertices, degrees, vertices)


def check_room(graph: Graph) -> None:
    n = len(graph.nodes)
    check_fits(16 * n * n, f"Snowball holds two matrices of {n:,} nodes, which", "Use chleq.")


def grow(network: Network, visits: np.ndarray, gates: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The distance matrix, from adding the vertices in the order of `visits`.

    The p-th of them reaches the first `known[p]` through its lowest `gates[p]` neighbours. The
    vertices in between are its other lower neighbours, and those edges must hold distances.
    """
    n, place = len(visits), inverse(visits)
    stride = (n + 7) // 8 * 8 | 8  # an odd number of cache lines, for the writes down a column
    leaving, entering = np.empty((n, stride)), np.empty((n, stride))
    for start, stop in pieces((gates + 8) * n):
        _add(*network.arrays, visits, place, gates, known, leaving, entering, start, stop)
    result, columns = entering.reshape(-1)[: n * n].reshape(n, n), place[network.shape.number]
    for row, p in zip(result, columns.tolist(), strict=True):
        leaving[p].take(columns, out=row, mode="clip")
    return result


@kernel
def _add(
    indptr: np.ndarray,
    lower: np.ndarray,
    down: np.ndarray,
    up: np.ndarray,
    visits: np.ndarray,
    place: np.ndarray,
    gates: np.ndarray,
    known: np.ndarray,
    leaving: np.ndarray,
    entering: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """`leaving[p, q]` and `entering[q, p]` are the distance from the p-th vertex to the q-th."""
    for p in range(start, stop):
        k = visits[p]
        from_k, to_k = leaving[p, : known[p]], entering[p, : known[p]]
        for q in range(known[p]):
            from_k[q] = to_k[q] = np.inf
        for kj in range(indptr[k], indptr[k + 1]):
            j = place[lower[kj]]
            if kj < indptr[k] + gates[p]:
                relax_row(to_k, up[kj], entering[j])
                relax_row(from_k, down[kj], leaving[j])
            else:
                leaving[p, j], entering[p, j] = down[kj], up[kj]
        leaving[p, p] = entering[p, p] = 0.0
        for q in range(p):
            leaving[q, p], entering[q, p] = entering[p, q], leaving[p, q]
