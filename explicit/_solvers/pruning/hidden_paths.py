"""The Hidden Paths algorithm of Karger, Koller and Phillips, a baseline of section 4.4.2.

Dijkstra's algorithm runs from all sources in one heap of pairs. An arc is used to extend paths
only once it has left the heap as a shortest path itself. It counts those `essential_arcs`, and
`relaxations`, the paths tried.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run
from explicit._solvers.pruning import pairing_heap
from explicit._solvers.pruning.pairing_heap import EMPTY, offer, pop

_PATH, _ARC, _SETTLED = range(3)  # what a pair's entry in the matrix is
_STEPS_A_CALL = 1 << 18


def solve(graph: Graph, run: Run) -> np.ndarray:
    n, m = len(graph.nodes), len(graph.indices)
    check_fits(
        (9 + pairing_heap.BYTES_AN_ITEM) * n * n + 12 * m,
        f"Hidden Paths on {n:,} nodes, with a heap of all pairs,",
        "Use propagation or auto.",
    )
    matrix, kind = graph._dense(), np.zeros((n, n), np.uint8)
    keys, links = pairing_heap.float_keys(matrix), pairing_heap.empty_links(n * n)
    root = EMPTY
    for u in range(n):
        heads = graph.indices[graph.indptr[u] : graph.indptr[u + 1]]
        root = _insert_arcs(u, heads, kind, keys, links, root)

    # The essential arcs into v fill the slots start[v]:stop[v], which have room for all its arcs.
    degrees = np.bincount(graph.indices, minlength=n)
    start = degrees.cumsum() - degrees
    stop, tails, weights = start.copy(), np.empty(m, np.int32), np.empty(m)
    relaxations = 0
    while root != EMPTY:
        root, tried = _settle(matrix, kind, start, stop, tails, weights, keys, links, root)
        relaxations += tried
    run.work.update(essential_arcs=int((stop - start).sum()), relaxations=relaxations)
    return matrix


@kernel
def _insert_arcs(
    u: int, heads: np.ndarray, kind: np.ndarray, keys: np.ndarray, links: np.ndarray, root: int
) -> int:
    for v in heads:
        kind[u, v] = _ARC
        root = offer(keys, links, root, u * len(kind) + v)
    return root


@kernel
def _settle(
    matrix: np.ndarray,
    kind: np.ndarray,
    start: np.ndarray,
    stop: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    keys: np.ndarray,
    links: np.ndarray,
    root: int,
) -> tuple[int, int]:
    """Settle pairs for a moment. Return the heap's root and the number of paths tried."""
    n = len(matrix)
    steps = relaxations = 0
    while root != EMPTY and steps + relaxations < _STEPS_A_CALL:
        u, v = root // n, root % n
        root = pop(keys, links, root)
        steps += 1
        if kind[u, v] == _ARC:  # it goes before every shortest path from v found so far
            tails[stop[v]], weights[stop[v]] = u, matrix[u, v]
            stop[v] += 1
            steps += n
            for z in range(n):
                if kind[v, z] == _SETTLED:
                    relaxations += 1
                    if matrix[u, v] + matrix[v, z] < matrix[u, z]:
                        matrix[u, z], kind[u, z] = matrix[u, v] + matrix[v, z], _PATH
                        root = offer(keys, links, root, u * n + z)
        kind[u, v] = _SETTLED
        relaxations += stop[u] - start[u]
        for slot in range(start[u], stop[u]):
            t, length = tails[slot], weights[slot] + matrix[u, v]
            if length < matrix[t, v]:
                matrix[t, v], kind[t, v] = length, _PATH
                root = offer(keys, links, root, t * n + v)
    return root, relaxations
