"""What DPC proves in O(nw²) time: potentials that remove all negative arcs, or a negative cycle.

Here DPC rounds every sum upwards, so a cycle that it finds is truly negative. If there is one among
float weights, it tries again with each weight raised by `TOLERANCE` of its size, under which the
cycle 0.1, 0.7, -0.8 is not negative. Each arc notes the vertex whose elimination gave it its
weight, and so unfolds into a path of the graph.
"""

import math
from collections.abc import Iterator

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.potentials import TOLERANCE, potentials, refuse_cycle, refuse_inexact
from explicit._solvers.chordal.consistency import laid_out, vertex_pieces
from explicit._solvers.chordal.triangulation import Triangulation

_DOWN, _UP = range(2)


def dpc_potentials(graph: Graph, shape: Triangulation) -> np.ndarray | None:
    """Return or raise what `potentials` does, without Bellman–Ford."""
    if graph._negative_loops or graph._lightest >= 0 or not graph.directed:
        return potentials(graph)  # which needs no search for these
    for padding in (0.0,) if graph.integer else (0.0, TOLERANCE):
        weights = laid_out(graph, shape)
        if padding:
            weights += padding * np.abs(weights)
        via = np.full(weights.shape, -1, np.int32)
        edge = _run(shape, weights, via)
        if edge < 0:
            height = _heights(shape.indptr, shape.lower, weights)[shape.number]
            if graph.integer and height.min() <= -(2**51):
                refuse_inexact()
            return height
    cycle = _negative_cycle(_unfolded(shape, weights, via, edge))
    refuse_cycle(graph, shape.order[cycle].tolist())


def _run(shape: Triangulation, weights: np.ndarray, via: np.ndarray) -> int:
    for start, stop in reversed(vertex_pieces(shape)):
        if (edge := _dpc_upwards(shape.indptr, shape.lower, weights, via, start, stop)) >= 0:
            return int(edge)
    return -1


def _unfolded(
    shape: Triangulation, weights: np.ndarray, via: np.ndarray, edge: int
) -> Iterator[tuple[int, int, float]]:
    """The graph's own arcs behind both directions of an edge, as tail, head and weight."""
    high, low = int(np.searchsorted(shape.indptr, edge, "right")) - 1, int(shape.lower[edge])
    waiting = [(low, high), (high, low)]
    while waiting:
        tail, head = waiting.pop()
        first, last = shape.indptr[max(tail, head)], shape.indptr[max(tail, head) + 1]
        arc = int(tail < head), first + shape.lower[first:last].searchsorted(min(tail, head))
        if (k := int(via[arc])) < 0:
            yield tail, head, weights[arc]
        else:
            waiting += [(k, head), (tail, k)]


def _negative_cycle(walk: Iterator[tuple[int, int, float]]) -> list[int]:
    """A closed walk of negative length falls apart into simple cycles, and one is negative."""
    places: dict[int, int] = {}
    lengths: list[float] = []
    for tail, head, weight in walk:
        places[tail] = len(lengths)
        lengths.append(weight)
        if (start := places.get(head)) is not None:
            if math.fsum(lengths[start:]) < 0:
                return list(places)[start:]
            while len(lengths) > start:
                places.popitem()
                lengths.pop()
    raise AssertionError("DPC found a negative walk without a negative cycle")


@kernel
def _lower(
    weights: np.ndarray, via: np.ndarray, way: int, edge: int, a: float, b: float, k: int
) -> None:
    """Offer an arc the weight a + b, rounded upwards. Knuth's two-sum gives the rounding error."""
    total = a + b
    if total < weights[way, edge]:
        share = total - a
        if (a - (total - share)) + (b - share) > 0:
            total = np.nextafter(total, np.inf)
        if total < weights[way, edge]:
            weights[way, edge], via[way, edge] = total, k


@kernel
def _dpc_upwards(
    indptr: np.ndarray,
    lower: np.ndarray,
    weights: np.ndarray,
    via: np.ndarray,
    start: int,
    stop: int,
) -> int:
    """Algorithm 1. Return an edge whose two arcs make a negative cycle, or -1."""
    for k in range(stop - 1, start - 1, -1):
        for kj in range(indptr[k], indptr[k + 1]):
            to_j, from_j = weights[_DOWN, kj], weights[_UP, kj]
            if to_j + from_j < 0:
                return kj
            ji = indptr[lower[kj]]
            for ki in range(indptr[k], kj):
                while lower[ji] != lower[ki]:
                    ji += 1
                _lower(weights, via, np.intp(_UP), ji, weights[_UP, ki], to_j, k)
                _lower(weights, via, np.intp(_DOWN), ji, from_j, weights[_DOWN, ki], k)
                ji += 1
    return -1


@kernel
def _heights(indptr: np.ndarray, lower: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The two sweeps of Min-path, from all vertices at once."""
    height = np.zeros(len(indptr) - 1)
    for k in range(len(height) - 1, -1, -1):
        for kj in range(indptr[k], indptr[k + 1]):
            height[lower[kj]] = min(height[lower[kj]], height[k] + weights[_DOWN, kj])
    for k in range(len(height)):
        for kj in range(indptr[k], indptr[k + 1]):
            height[k] = min(height[k], height[lower[kj]] + weights[_UP, kj])
    return height
