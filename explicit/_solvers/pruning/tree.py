"""The Tree algorithm (Algorithms 3 and 4), with the `dfs` and `skip` arrays of section 4.3.1.

It is Floyd-Warshall whose inner loop walks OUT_k, the pivot's shortest-path tree, and skips the
subtree below each relaxation that fails. It counts `relaxations`.

Departures from the thesis: a node without a path from the pivot is not in OUT_k, and a row
without a path to the pivot is skipped, as is the pivot's own. The driver looks for negative cycles
and removes negative arcs by Johnson's potentials, which changes the outcome of no comparison and
keeps rounding from turning π into something other than trees.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._solvers.contract import NO_PREDECESSOR, Run

_STEPS_A_CALL = 1 << 26


def solve(graph: Graph, run: Run) -> tuple[np.ndarray, np.ndarray]:
    n = len(graph.nodes)
    check_fits(12 * n * n, f"Tree on {n:,} nodes, with its predecessors,", "Use auto.")
    matrix, pi = graph._dense(), arc_ends(graph, heads=False)
    relaxations, rows = 0, max(1, _STEPS_A_CALL // n)
    for k in range(n):
        dfs, skip = depth_first(pi[k], k)
        lengths, parents = matrix[k, dfs], pi[k, dfs]
        for start in range(0, n, rows):
            part = slice(start, start + rows)
            relaxations += _relax(matrix[part], pi[part], k, k - start, dfs, skip, lengths, parents)
    run.work["relaxations"] = relaxations
    return matrix, pi


def arc_ends(graph: Graph, *, heads: bool) -> np.ndarray:
    """A matrix that holds each arc's tail (the first π) or its head (the first φ)."""
    n = len(graph.nodes)
    ends = np.full((n, n), NO_PREDECESSOR, np.int32)
    for u, row in enumerate(ends):
        near = graph.indices[graph.indptr[u] : graph.indptr[u + 1]]
        row[near] = near if heads else u
    return ends


def depth_first(parent: np.ndarray, root: int) -> tuple[np.ndarray, np.ndarray]:
    """The root's descendants in depth-first order, and the place where each one's subtree ends."""
    dfs, skip = np.empty((2, len(parent)), np.uint32)
    size = _walk(np.ascontiguousarray(parent), root, dfs, skip)
    return dfs[:size], skip[:size]


@kernel
def _walk(parent: np.ndarray, root: int, dfs: np.ndarray, skip: np.ndarray) -> int:
    n = len(parent)
    child, sibling, place = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    for v in range(n):
        child[v] = -1
    for v in range(n - 1, -1, -1):
        if parent[v] >= 0:
            sibling[v], child[parent[v]] = child[parent[v]], v
    size, v = 0, root
    while v != root or child[v] >= 0:
        if child[v] >= 0:
            above, v = v, child[v]
            child[above] = sibling[v]
            dfs[size], place[v] = v, size
            size += 1
        else:
            skip[place[v]] = size
            v = parent[v]
    return size


@kernel
def _relax(
    matrix: np.ndarray,
    pi: np.ndarray,
    k: int,
    own_row: int,
    dfs: np.ndarray,
    skip: np.ndarray,
    lengths: np.ndarray,
    parents: np.ndarray,
) -> int:
    """Relax some rows through `k`. Its rows of W and π come in `dfs` order."""
    relaxations = 0
    for i in range(len(matrix)):
        row, to_pivot = matrix[i], matrix[i, k]
        if i == own_row or to_pivot == np.inf:
            continue
        place = np.uint64(0)
        while place < len(dfs):
            relaxations += 1
            j, length = dfs[place], to_pivot + lengths[place]
            if length < row[j]:
                row[j], pi[i, j] = length, parents[place]
                place += np.uint64(1)
            else:
                place = np.uint64(skip[place])
    return relaxations
