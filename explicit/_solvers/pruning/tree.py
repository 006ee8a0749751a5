"""The Tree algorithm (Algorithms 3 and 4).

It is Floyd-Warshall whose inner loop walks OUT_k, the pivot's shortest-path tree, and skips the
subtree below each relaxation that fails. It counts `relaxations`.

Departures from the thesis: a node without a path from the pivot is not in OUT_k, and a row
without a path to the pivot is skipped, as is the pivot's own. The driver looks for negative cycles
and removes negative arcs by Johnson's potentials, which changes the outcome of no comparison and
keeps rounding from turning π into something other than trees.

The relaxations are the thesis's, in an order that suits a processor:

- OUT_k is walked level by level, not depth first, and by a tile of rows at once, in vector lanes.
  Each place carries the set of rows that gained at its parent, and only those relax it.
- A row needs nothing but itself and OUT_k. So the trees of a batch of pivots are made first, from
  the pivots' own rows, and every other row then meets all of them while it is in the cache.
"""

from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._kernels.tiles import ROWS, assign, gaining, lower, size, tiled, untiled
from explicit._solvers.contract import NO_PREDECESSOR, Run

_STEPS_A_CALL = 1 << 26
_PIVOTS = 3 * ROWS  # in a batch
_SPARE = 4  # children that are queued whether they exist or not, to spare a branch
# A relaxation is listed as one number: its place in OUT_k, above the set of its rows.
_SHIFT, _SET = np.uint64(ROWS), np.uint64((1 << ROWS) - 1)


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
    matrix, pi = tiled(n, np.inf, np.float64), tiled(n, NO_PREDECESSOR, np.int32)
    for u in range(n):
        arcs, (tile, lane) = slice(graph.indptr[u], graph.indptr[u + 1]), divmod(u, ROWS)
        matrix[tile, graph.indices[arcs], lane] = graph.weights[arcs]
        matrix[tile, u, lane], pi[tile, graph.indices[arcs], lane] = 0, u
    shape = _PIVOTS, n + 1
    trees = _Trees._make(np.empty(shape, kind) for kind in (np.uint32, np.uint32, np.int32, float))
    state = matrix, pi, trees, np.empty((2, n + _SPARE), np.uint64)
    relaxations, step = 0, max(1, _STEPS_A_CALL // (_PIVOTS * ROWS * n))
    for low in range(0, n, _PIVOTS):
        high = min(low + _PIVOTS, n)
        own = low // ROWS, -(-high // ROWS)
        for k in range(low, high):
            row = k // ROWS, slice(None), k % ROWS
            _construct_out(matrix[row], pi[row], k, *(field[k - low] for field in trees))
            relaxations += _relax(*own, k, k + 1, *state)
        for first, last in ((0, own[0]), (own[1], len(matrix))):
            for top in range(first, last, step):
                relaxations += _relax(top, min(top + step, last), low, high, *state)
    run.work["relaxations"] = relaxations
    return untiled(matrix), untiled(pi)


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
    nodes[0], place, end = k, 0, 1
    while place < end:
        children[place], v = end, child[nodes[place]]
        while v >= 0:
            nodes[end], parents[end], lengths[end] = v, pi[v], row[v]
            end, v = end + 1, sibling[v]
        place += 1
    children[end] = end


@kernel
def _relax(
    top: int,
    bottom: int,
    low: int,
    high: int,
    matrix: np.ndarray,
    pi: np.ndarray,
    trees: _Trees,
    lists: np.ndarray,
) -> int:
    """Take the tiles from `top` to `bottom` through the pivots from `low` to `high`."""
    all_nodes, all_children, all_parents, all_lengths = trees
    tried, gained, relaxations, one = lists[0], lists[1], 0, np.uint64(1)
    for t in range(top, bottom):
        tile, before = matrix[t], pi[t]
        for k in range(low, high):
            nodes, children = all_nodes[k % _PIVOTS], all_children[k % _PIVOTS]
            parents, lengths = all_parents[k % _PIVOTS], all_lengths[k % _PIVOTS]
            reaching = 0
            for lane in range(ROWS):
                reaching |= ((tile[k, lane] < np.inf) & (t * ROWS + lane != k)) << lane
            tries = np.uint64(children[1] - 1 if reaching else 0)
            for at in range(tries):
                tried[at] = (at + one) << _SHIFT | np.uint64(reaching)
            while tries:
                gains = np.uint64(0)
                for at in range(tries):
                    entry = tried[at]
                    p = entry >> _SHIFT
                    rows = gaining(tile, k, nodes[p], lengths[p]) & entry
                    relaxations += size(entry & _SET)
                    gained[gains] = p << _SHIFT | rows
                    gains += np.uint64(rows != 0)
                tries = np.uint64(0)
                for at in range(gains):
                    p, rows = gained[at] >> _SHIFT, gained[at] & _SET
                    j, start, stop = nodes[p], np.uint64(children[p]), children[p + one]
                    lower(tile, k, j, lengths[p], rows)
                    assign(before, j, parents[p], rows)
                    entry, count = start << _SHIFT | rows, stop - start
                    for c in range(np.uint64(_SPARE)):
                        tried[tries + c] = entry + (c << _SHIFT)
                    for c in range(np.uint64(_SPARE), count):
                        tried[tries + c] = entry + (c << _SHIFT)
                    tries += count
    return relaxations
