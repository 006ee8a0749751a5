"""Weakly connected components, by union and find."""

import numpy as np

from explicit._base.jit import kernel, sized
from explicit._graph.graph import Graph


def component_roots(graph: Graph) -> np.ndarray:
    """For each node, the least node of its component."""
    roots = np.arange(len(graph.nodes), dtype=np.int32)
    tails = np.flatnonzero(np.diff(graph.indptr))
    sized(_unite, 4 * len(graph.indices))(graph.indptr, graph.indices, tails, roots)
    while ((above := roots[roots]) != roots).any():
        roots = above
    return roots


@kernel
def _unite(indptr: np.ndarray, indices: np.ndarray, tails: np.ndarray, parent: np.ndarray) -> None:
    apart = len(parent)
    for u in tails:
        for arc in range(indptr[u], indptr[u + 1]):
            a, b = parent[u], parent[indices[arc]]
            while a != b:  # climb from the larger one, and halve its path
                a, b = max(a, b), min(a, b)
                if parent[a] == a:
                    parent[a] = b
                    apart -= 1
                parent[a] = parent[parent[a]]
                a = parent[a]
        if apart == 1:
            return
