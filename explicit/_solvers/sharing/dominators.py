"""The 1-dominator decomposition (Algorithm 5) and its single-source search (Algorithm 6).

As printed, Algorithm 5 starts from every vertex and resets every counter, in O(mn) time, and the
vertices of a plain cycle take the root's role from one another until none has it. Here the starts
come in reverse postorder, a dominated vertex is no start, and a counter is reset when it is first
touched. No vertex is then unlocked more than twice, which gives O(n + m).

Algorithm 6 leaves open a source that is not a root. Here it sweeps the rest of the structure that
holds it, which is swept again if its root is reached.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels import fibonacci
from explicit._solvers.contract import Run
from explicit._solvers.per_source import PerSource
from explicit._solvers.sharing.sweeping import depth_first


class Decomposition(NamedTuple):
    """Each node's root, and the next node of its structure in topological order, or -1."""

    root: np.ndarray
    following: np.ndarray

    @property
    def roots(self) -> np.ndarray:
        return np.flatnonzero(self.root == np.arange(len(self.root)))


def decompose(graph: Graph) -> Decomposition:
    starts = depth_first(graph.indptr, graph.indices)[0]
    entering = np.bincount(graph.indices, minlength=len(graph.nodes))
    return Decomposition(*_forward_searches(graph.indptr, graph.indices, entering, starts))


def prepare(graph: Graph, run: Run) -> PerSource:
    """Algorithm 6 from each source."""
    parts = decompose(graph)
    run.work["roots"] = len(parts.roots)
    return searches(graph, parts, run)


def searches(graph: Graph, parts: Decomposition, run: Run) -> PerSource:
    run.work["delete_mins"] = 0
    steps = len(graph.indptr) + len(graph.indices)
    return PerSource(partial(_fill_row, graph, parts), steps, run.work)


def _fill_row(graph: Graph, parts: Decomposition, source: int, row: np.ndarray) -> dict[str, int]:
    row.fill(np.inf)
    return {"delete_mins": _search(graph.indptr, graph.indices, graph.weights, *parts, source, row)}


@kernel
def _forward_searches(
    indptr: np.ndarray, indices: np.ndarray, entering: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The list of a structure's members doubles as the list of vertices to visit."""
    n = len(starts)
    root, following = np.full(n, -1, np.int64), np.empty(n, np.int64)
    count, counted_for = np.empty(n, np.int64), np.full(n, -1, np.int64)
    for start in starts:
        if root[start] >= 0:
            continue
        root[start], following[start] = start, -1
        v = last = start
        while v >= 0:
            for vw in range(indptr[v], indptr[v + 1]):
                w = indices[vw]
                if counted_for[w] != start:
                    count[w], counted_for[w] = entering[w], start
                count[w] -= 1
                if count[w] == 0 and w != start:
                    root[w], following[w], following[last] = start, -1, w
                    last = w
            v = following[v]
    return root, following


@kernel
def _search(
    indptr: np.ndarray,
    indices: np.ndarray,
    costs: np.ndarray,
    root: np.ndarray,
    following: np.ndarray,
    source: int,
    d: np.ndarray,
) -> int:
    heap, delete_mins = fibonacci.new_heap(len(d)), 0
    d[source] = 0.0
    top = fibonacci.insert(heap, d, np.int64(fibonacci.NONE), source)
    while top != fibonacci.NONE:
        v, top = top, fibonacci.delete_min(heap, d, top)
        delete_mins += 1
        while v >= 0:
            for vw in range(indptr[v], indptr[v + 1]):
                w, length = np.int64(indices[vw]), d[v] + costs[vw]
                if length < d[w]:
                    queued, d[w] = d[w] < np.inf, length
                    if root[w] == w and queued:
                        top = fibonacci.decrease(heap, d, top, w)
                    elif root[w] == w:
                        top = fibonacci.insert(heap, d, top, w)
            v = following[v]
    return delete_mins
