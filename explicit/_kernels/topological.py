"""Topological order, and shortest paths along it in O(n + m) whatever the signs of the weights."""

import numpy as np

from explicit._base.jit import kernel, sized
from explicit._graph.graph import Graph


def topological_order(graph: Graph) -> np.ndarray | None:
    """The nodes so that every arc points forwards, or None if there is a cycle."""
    n = len(graph.nodes)
    waiting, order = np.bincount(graph.indices, minlength=n), np.empty(n, np.int64)
    placed = sized(_peel, n + len(graph.indices))(graph.indptr, graph.indices, waiting, order)
    return order if placed == n else None


@kernel
def _peel(indptr: np.ndarray, indices: np.ndarray, waiting: np.ndarray, order: np.ndarray) -> int:
    done = placed = 0
    for u in range(len(order)):
        if waiting[u] == 0:
            order[placed] = u
            placed += 1
    while done < placed:
        u = order[done]
        done += 1
        for v in indices[indptr[u] : indptr[u + 1]]:
            waiting[v] -= 1
            if waiting[v] == 0:
                order[placed] = v
                placed += 1
    return placed


@kernel
def sweep(
    order: np.ndarray, indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, row: np.ndarray
) -> None:
    """Relax every arc once, in topological `order`, from the starting distances in `row`."""
    for u in order:
        for arc in range(indptr[u], indptr[u + 1]):
            row[indices[arc]] = min(row[indices[arc]], row[u] + weights[arc])
