"""Directed and partial path consistency: DPC (Algorithm 1) and P3C (Algorithm 5).

The fill edges are all laid out before DPC starts. Its test for inconsistency is made on each edge
when the higher end is eliminated, which also catches a negative two-cycle that closes no triangle.
"""

from dataclasses import dataclass

import numpy as np

from explicit._base.errors import NegativeCycleError
from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.pieces import pieces
from explicit._solvers.chordal.triangulation import Triangulation


@dataclass(frozen=True)
class Network:
    """A triangulation with weights: `down` from k to its lower neighbour, `up` the other way."""

    shape: Triangulation
    down: np.ndarray
    up: np.ndarray
    work: dict[str, int]

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        return self.shape.indptr, self.shape.lower, self.down, self.up


def dpc(graph: Graph, shape: Triangulation) -> Network:
    """Give each edge the least length of a path whose inner vertices are higher than its ends.

    Raises `NegativeCycleError`, without the cycle, if the graph is inconsistent.
    """
    both, degrees = laid_out(graph, shape), shape.degrees
    updates = int((degrees * (degrees - 1)).sum())
    work = {"induced_width": shape.width, "dpc_updates": updates, "updates": updates}
    network = Network(shape, both[0], both[1], work)
    if graph._negative_loops or not all(
        _dpc(*network.arrays, start, stop) for start, stop in reversed(vertex_pieces(shape))
    ):
        raise NegativeCycleError("The graph has a cycle of negative length.")
    return network


def p3c(graph: Graph, shape: Triangulation) -> Network:
    """Give each edge the distance between its ends."""
    network = dpc(graph, shape)
    for start, stop in vertex_pieces(shape):
        _p3c(*network.arrays, start, stop)
    network.work["p3c_updates"] = 2 * network.work["dpc_updates"]
    network.work["updates"] += network.work["p3c_updates"]
    return network


def laid_out(graph: Graph, shape: Triangulation) -> np.ndarray:
    """The graph's weights as two rows, `down` and `up`, with inf where it has no arc."""
    n, (tails, heads, weights) = len(graph.nodes), graph.edge_arrays()
    tails, heads = shape.number[tails], shape.number[heads]
    higher, lower = shape.edge_ends()
    codes = np.maximum(tails, heads) * n + np.minimum(tails, heads)
    both = np.full((2, len(lower)), np.inf)
    both[(tails < heads).astype(np.intp), np.searchsorted(higher * n + lower, codes)] = weights
    return both


def vertex_pieces(shape: Triangulation) -> list[tuple[int, int]]:
    return list(pieces(shape.degrees * shape.width))


@kernel
def _dpc(
    indptr: np.ndarray, lower: np.ndarray, down: np.ndarray, up: np.ndarray, start: int, stop: int
) -> bool:
    """Names such as `kj` are edges, with the higher end first."""
    for k in range(stop - 1, start - 1, -1):
        for kj in range(indptr[k], indptr[k + 1]):
            if down[kj] + up[kj] < 0:
                return False
            ji = indptr[lower[kj]]
            for ki in range(indptr[k], kj):
                while lower[ji] != lower[ki]:
                    ji += 1
                up[ji] = min(up[ji], up[ki] + down[kj])
                down[ji] = min(down[ji], up[kj] + down[ki])
                ji += 1
    return True


@kernel
def _p3c(
    indptr: np.ndarray, lower: np.ndarray, down: np.ndarray, up: np.ndarray, start: int, stop: int
) -> None:
    """The paper's two updates, for (i, j) and for (j, i) in one visit."""
    for k in range(start, stop):
        for kj in range(indptr[k], indptr[k + 1]):
            ji = indptr[lower[kj]]
            for ki in range(indptr[k], kj):
                while lower[ji] != lower[ki]:
                    ji += 1
                up[ki] = min(up[ki], up[ji] + up[kj])
                down[kj] = min(down[kj], down[ki] + up[ji])
                up[kj] = min(up[kj], down[ji] + up[ki])
                down[ki] = min(down[ki], down[kj] + down[ji])
                ji += 1
