"""Johnson's algorithm: Dijkstra's search from every node, with a binary or a Fibonacci heap.

The driver has already removed negative arcs with Bellman–Ford's potentials. Both heaps have a true
decrease-key, so that they do the operations that the paper's appendix compares.
"""

from dataclasses import dataclass

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels import fibonacci
from explicit._kernels.pieces import rows_a_call
from explicit._solvers.contract import Run
from explicit._solvers.per_source import add_work

_COUNTED = ("relaxations", "delete_mins", "decrease_keys")


@dataclass(frozen=True)
class Johnson:
    graph: Graph
    heap: str
    work: dict[str, int | float]

    @property
    def block(self) -> int:
        return rows_a_call(len(self.graph.nodes) + len(self.graph.indices))

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        search = _binary_searches if self.heap == "binary" else _fibonacci_searches
        out.fill(np.inf)
        counts = search(self.graph.indptr, self.graph.indices, self.graph.weights, sources, out)
        add_work(self.work, dict(zip(_COUNTED, counts, strict=True)))


def prepare(graph: Graph, run: Run, *, heap: str = "binary") -> Johnson:
    if heap not in ("binary", "fibonacci"):
        raise InputError(f"heap must be 'binary' or 'fibonacci', not {heap!r}.")
    return Johnson(graph, heap, run.work)


@kernel
def _fibonacci_searches(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    sources: np.ndarray,
    out: np.ndarray,
) -> tuple[int, int, int]:
    heap = fibonacci.new_heap(out.shape[1])
    relaxations = delete_mins = decrease_keys = 0
    for i in range(len(sources)):
        row = out[i]
        row[sources[i]] = 0.0
        top = fibonacci.insert(heap, row, np.int64(fibonacci.NONE), sources[i])
        while top != fibonacci.NONE:
            u, top = top, fibonacci.delete_min(heap, row, top)
            delete_mins += 1
            relaxations += indptr[u + 1] - indptr[u]
            for arc in range(indptr[u], indptr[u + 1]):
                v, length = np.int64(indices[arc]), row[u] + weights[arc]
                if length < row[v]:
                    queued, row[v] = row[v] < np.inf, length
                    if queued:
                        top = fibonacci.decrease(heap, row, top, v)
                        decrease_keys += 1
                    else:
                        top = fibonacci.insert(heap, row, top, v)
    return relaxations, delete_mins, decrease_keys


@kernel
def _binary_searches(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    sources: np.ndarray,
    out: np.ndarray,
) -> tuple[int, int, int]:
    heap, place = np.empty(out.shape[1], np.uint32), np.empty(out.shape[1], np.uint32)
    relaxations = delete_mins = decrease_keys = 0
    for i in range(len(sources)):
        row = out[i]
        row[sources[i]], heap[0], size = 0.0, sources[i], 1
        while size:
            u, size = heap[0], size - 1
            last, hole, child = heap[size], 0, 1
            while child < size:
                child += row[heap[child + 1]] < row[heap[child]]  # at worst `last` itself
                if row[last] <= row[heap[child]]:
                    break
                heap[hole], place[heap[child]] = heap[child], hole
                hole, child = child, 2 * child + 1
            heap[hole], place[last] = last, hole
            delete_mins += 1
            relaxations += indptr[u + 1] - indptr[u]
            for arc in range(indptr[u], indptr[u + 1]):
                v, length = indices[arc], row[u] + weights[arc]
                if length < row[v]:
                    if row[v] < np.inf:
                        hole = place[v]
                        decrease_keys += 1
                    else:
                        hole, size = size, size + 1
                    while hole and length < row[heap[(hole - 1) >> 1]]:
                        above = heap[(hole - 1) >> 1]
                        heap[hole], place[above] = above, hole
                        hole = (hole - 1) >> 1
                    heap[hole], place[v], row[v] = v, hole, length
    return relaxations, delete_mins, decrease_keys
