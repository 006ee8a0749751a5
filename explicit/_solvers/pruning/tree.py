"""The Tree algorithm (Algorithms 3 and 4).

It is Floyd-Warshall whose inner loop walks OUT_k, the pivot's shortest-path tree, and skips the
subtree below each relaxation that fails. It counts `relaxations`.

Departures from the thesis: a node without a path from the pivot is not in OUT_k, and a row
without a path to the pivot is skipped, as is the pivot's own. The driver looks for negative cycles
and removes negative arcs by Johnson's potentials, which changes the outcome of no comparison and
keeps rounding from turning π into something other than trees.

The relaxations are the thesis's, in an order that suits a processor:

- OUT_k is walked level by level, for a few rows at once, and not depth first. So a relaxation does
  not wait for the one before, and no branch depends on its outcome.
- A row needs nothing but itself and OUT_k. So the trees of a batch of pivots are made first, from
  the pivots' own rows, and every other row then meets all of them while it is in the cache.
"""

from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._solvers.contract import NO_PREDECESSOR, Run

_STEPS_A_CALL = 1 << 26
_PIVOTS, _ROWS = 32, 4  # in a batch, and walking together
_SPARE = 4  # children that are listed whether they exist or not, to spare a branch
# A relaxation is listed as one number: its row among those that walk, and its place in OUT_k.
_ROW_SHIFT, _PLACE = np.uint32(24), np.uint32((1 << 24) - 1)


class _Trees(NamedTuple):
    """A row for each pivot of a batch: OUT_k in breadth-first order, from the pivot itself.

    The children of place p are the places from `children[p]` up to `children[p + 1]`.
    """

    nodes: np.ndarray
    children: np.ndarray
    parents: np.ndarray
    lengths: np.ndarray


def solve(graph: Graph, run: Run) -> tuple[np.ndarray, np.ndarray]:
    n = len(graph.nodes)
    check_fits(12 * n * n, f"Tree on {n:,} nodes, with its predecessors,", "Use auto.")
    matrix, pi = graph._dense(), arc_ends(graph, heads=False)
    shape = _PIVOTS, n + 1
    trees = _Trees._make(np.empty(shape, kind) for kind in (np.uint32, np.uint32, np.int32, float))
    lists = np.empty((2, _ROWS * n + _SPARE), np.uint32)
    relaxations, rows = 0, max(_ROWS, _STEPS_A_CALL // (_PIVOTS * n))
    for low in range(0, n, _PIVOTS):
        high = min(low + _PIVOTS, n)
        for k in range(low, high):
            _construct_out(matrix[k], pi[k], k, *(field[k - low] for field in trees))
            relaxations += _relax(matrix, pi, low, high, k, k + 1, trees, lists)
        for first, last in ((0, low), (high, n)):
            for top in range(first, last, rows):
                bottom = min(top + rows, last)
                relaxations += _relax(matrix, pi, top, bottom, low, high, trees, lists)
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


@kernel
def _construct_out(
    row: np.ndarray,
    pi: np.ndarray,
    k: int,
    nodes: np.ndarray,
    children: np.ndarray,
    parents: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """Algorithm 4."""
    n = len(row)
    child, sibling = np.full(n, -1, np.int32), np.empty(n, np.int32)
    for v in range(n - 1, -1, -1):
        if pi[v] >= 0:
            sibling[v], child[pi[v]] = child[pi[v]], v
    nodes[0], place, size = k, 0, 1
    while place < size:
        children[place], v = size, child[nodes[place]]
        while v >= 0:
            nodes[size], parents[size], lengths[size] = v, pi[v], row[v]
            size, v = size + 1, sibling[v]
        place += 1
    children[size] = size


@kernel
def _relax(
    matrix: np.ndarray,
    pi: np.ndarray,
    top: int,
    bottom: int,
    low: int,
    high: int,
    trees: _Trees,
    lists: np.ndarray,
) -> int:
    """Take the rows from `top` to `bottom` through the pivots from `low` to `high`."""
    tried, gained, to_pivot, relaxations = lists[0], lists[1], np.empty(_ROWS), 0
    all_nodes, all_children, all_parents, all_lengths = trees
    for first in range(top, bottom, _ROWS):
        rows, parents_of = matrix[first:bottom], pi[first:bottom]
        for k in range(low, high):
            nodes, children = all_nodes[k % _PIVOTS], all_children[k % _PIVOTS]
            parents, lengths = all_parents[k % _PIVOTS], all_lengths[k % _PIVOTS]
            gains = np.uint64(0)
            for i in range(min(_ROWS, len(rows))):
                through, row = rows[i, k], rows[i]
                if through < np.inf and first + i != k:
                    to_pivot[i] = through
                    relaxations += children[1] - 1
                    for place in range(np.uint64(1), np.uint64(children[1])):
                        gained[gains] = np.uint64(i << _ROW_SHIFT) | place
                        gains += np.uint64(through + lengths[place] < row[nodes[place]])
            while gains:
                tries = np.uint64(0)
                for at in range(gains):
                    r, p = gained[at] >> _ROW_SHIFT, gained[at] & _PLACE
                    j, start, stop = nodes[p], children[p], children[p + np.uint64(1)]
                    rows[r, j], parents_of[r, j] = to_pivot[r] + lengths[p], parents[p]
                    entry, count = r << _ROW_SHIFT | start, stop - start
                    for c in range(np.uint64(_SPARE)):
                        tried[tries + c] = entry + c
                    for c in range(np.uint64(_SPARE), count):
                        tried[tries + c] = entry + c
                    tries += count
                relaxations += np.intp(tries)  # type: ignore[assignment]
                gains = np.uint64(0)
                for at in range(tries):
                    r, p = tried[at] >> _ROW_SHIFT, tried[at] & _PLACE
                    gained[gains] = tried[at]
                    gains += np.uint64(to_pivot[r] + lengths[p] < rows[r, nodes[p]])
    return relaxations
