"""Chleq's Min-path (Algorithm 2), and Chleq–APSP (Algorithm 3), which runs it from every vertex.

In the upward loop each vertex pulls from its lower neighbours, where the paper pushes to the higher
ones. The updates are the same, less those beyond the destination.
"""

from dataclasses import dataclass

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.pieces import rows_a_call
from explicit._solvers.chordal.consistency import Network, dpc
from explicit._solvers.chordal.orderings import Ordering, triangulated
from explicit._solvers.contract import Run
from explicit._solvers.per_source import add_work


@dataclass(frozen=True)
class MinPaths:
    network: Network
    work: dict[str, int | float]

    @property
    def block(self) -> int:
        return rows_a_call(len(self.network.shape.indptr) + len(self.network.down))

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        shape = self.network.shape
        starts = shape.number[sources]
        _min_paths(*self.network.arrays, shape.order, starts, out)
        updates = int(shape.indptr[starts + 1].sum()) + len(sources) * len(shape.lower)
        add_work(self.work, {"updates": updates})


def prepare(
    graph: Graph, run: Run, *, ordering: Ordering = "auto", seed: int | None = None
) -> MinPaths:
    network = dpc(graph, triangulated(graph, ordering, seed))
    run.work.update(network.work)
    return MinPaths(network, run.work)


@kernel
def min_path(
    indptr: np.ndarray, lower: np.ndarray, down: np.ndarray, up: np.ndarray, s: int, t: int
) -> np.ndarray:
    """Distances from vertex `s` in a DPC graph. They are final for the vertices up to `t`."""
    distance = np.full(len(indptr) - 1, np.inf)
    distance[s] = 0.0
    for k in range(s, -1, -1):
        reached = distance[k]
        for kj in range(np.uint64(indptr[k]), np.uint64(indptr[k + 1])):
            j = np.uint32(lower[kj])  # unsigned, so that Numba omits the test for negative indices
            distance[j] = min(distance[j], reached + down[kj])
    for k in range(t + 1):
        least = distance[k]
        for kj in range(np.uint64(indptr[k]), np.uint64(indptr[k + 1])):
            least = min(least, distance[np.uint32(lower[kj])] + up[kj])
        distance[k] = least
    return distance


@kernel
def _min_paths(
    indptr: np.ndarray,
    lower: np.ndarray,
    down: np.ndarray,
    up: np.ndarray,
    order: np.ndarray,
    starts: np.ndarray,
    out: np.ndarray,
) -> None:
    for i in range(len(starts)):
        distance = min_path(indptr, lower, down, up, starts[i], len(order) - 1)
        for k in range(len(order)):
            out[i, order[k]] = distance[k]
