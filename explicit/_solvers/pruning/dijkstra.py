"""Dijkstra's algorithm from every source, with a pairing heap: the baseline of section 4.4.2.

It counts `relaxations`, the arcs scanned.
"""

from functools import partial

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run
from explicit._solvers.per_source import PerSource
from explicit._solvers.pruning.pairing_heap import EMPTY, empty_links, float_keys, offer, pop


def prepare(graph: Graph, run: Run) -> PerSource:
    run.work["relaxations"] = 0
    return PerSource(partial(_from_source, graph), len(graph.indptr) + len(graph.indices), run.work)


def _from_source(graph: Graph, source: int, row: np.ndarray) -> dict[str, int]:
    arcs, heap = (graph.indptr, graph.indices, graph.weights), empty_links(len(row))
    return {"relaxations": search(*arcs, source, row, float_keys(row), heap)}


@kernel
def search(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    source: int,
    row: np.ndarray,
    keys: np.ndarray,
    links: np.ndarray,
) -> int:
    """Fill `row`, of which `keys` is a view, and return the number of arcs scanned."""
    for node in range(len(row)):
        row[node] = np.inf
    row[source] = 0.0
    root, relaxations = source, 0
    while root != EMPTY:
        u = root
        root = pop(keys, links, root)
        relaxations += indptr[u + 1] - indptr[u]
        reached = row[u]
        for arc in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):  # spares a test of sign
            v, length = np.uint32(indices[arc]), reached + weights[arc]
            if length < row[v]:
                row[v] = length
                if indptr[v] < indptr[v + 1]:  # a node without arcs has nothing to pass on
                    root = offer(keys, links, root, np.int64(v))
    return relaxations
