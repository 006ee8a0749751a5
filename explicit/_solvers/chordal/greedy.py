"""The minimum-degree and minimum-fill heuristics, played out on adjacency lists.

Scores are exact at every step, and a tie goes to the first node. The paper keeps an adjacency
matrix; lists let Min-path reach graphs whose matrix would not fit.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._kernels.pieces import STEPS_A_CALL, pieces
from explicit._solvers.chordal.triangulation import Skeleton

# The columns of a node's row. Its list, pool[START:END], may still hold eliminated nodes, and can
# grow up to LIMIT. DEGREE is -1 once it is eliminated. MARK is a node that it is known to adjoin.
_START, _END, _LIMIT, _DEGREE, _FILL, _MARK = range(6)
_ELIMINATED = np.iinfo(np.int64).max


def greedy_elimination(skeleton: Skeleton, *, by_fill: bool) -> np.ndarray:
    """The order in which nodes go, if each has the least degree or needs the least fill."""
    indptr, pool = skeleton.indptr, skeleton.indices.copy()
    n, degrees = len(indptr) - 1, np.diff(indptr)
    fill = missing_edges(skeleton) if by_fill else np.zeros(n, np.int64)
    nodes = np.column_stack((indptr[:-1], indptr[1:], indptr[1:], degrees, fill, np.full(n, -1)))
    score = _FILL if by_fill else _DEGREE
    tree = np.full(2 << n.bit_length(), _ELIMINATED)
    level = len(tree) // 2
    tree[level : level + n] = nodes[:, score]
    while level := level // 2:
        tree[level : 2 * level] = tree[2 * level : 4 * level].reshape(-1, 2).min(axis=1)
    order, done, used = np.empty(n, np.int64), 0, len(pool)
    while done < n:
        done, used, needed = _eliminate(nodes, pool, tree, order, score, done, used)
        if needed > len(pool):
            check_fits(8 * needed, "The fill of this ordering", "The treewidth is too large.")
            pool = np.concatenate((pool, np.empty(2 * needed - len(pool), np.int32)))
    return order


def missing_edges(skeleton: Skeleton) -> np.ndarray:
    """For each node, the number of pairs of its neighbours that are not adjacent."""
    degrees = np.diff(skeleton.indptr)
    n, missing = len(degrees), degrees * (degrees - 1) // 2
    mark = np.full(n, -1, np.int64)
    for start, stop in pieces(degrees * degrees):
        _subtract_triangles(*skeleton, mark, missing, start, stop)
    return missing


@kernel
def _subtract_triangles(
    indptr: np.ndarray,
    indices: np.ndarray,
    mark: np.ndarray,
    missing: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Find each triangle a < b < c from its corner a."""
    for a in range(start, stop):
        for arc in range(indptr[a], indptr[a + 1]):
            mark[indices[arc]] = a
        for arc in range(indptr[a], indptr[a + 1]):
            b = indices[arc]
            at = indptr[b + 1] - 1
            while a < b < indices[at]:  # the list is sorted and holds a
                if mark[indices[at]] == a:
                    missing[a] -= 1
                    missing[b] -= 1
                    missing[indices[at]] -= 1
                at -= 1


@kernel
def _eliminate(
    nodes: np.ndarray,
    pool: np.ndarray,
    tree: np.ndarray,
    order: np.ndarray,
    score: int,
    done: int,
    used: int,
) -> tuple[int, int, int]:
    """Go on for a while. Return the nodes done, the pool in use, and the pool that is needed."""
    n, leaves, steps = len(nodes), len(tree) // 2, 0
    while done < n and steps < STEPS_A_CALL:
        v = 1
        while v < leaves:
            v = 2 * v + (tree[2 * v] != tree[v])
        v -= leaves
        degree = nodes[v, _DEGREE]
        if degree == n - done - 1 and (score == _DEGREE or nodes[v, _FILL] == 0):
            for u in range(n):  # what is left is a clique
                if nodes[u, _DEGREE] >= 0:
                    order[done] = u
                    done += 1
            break
        _tidy(nodes, pool, v)
        first, last = nodes[v, _START], nodes[v, _END] - 1
        for at in range(first, last + 1):
            a = pool[at]
            size = nodes[a, _END] - nodes[a, _START]
            if nodes[a, _END] + degree > nodes[a, _LIMIT]:
                if used + 2 * (size + degree) > len(pool):
                    return done, used, used + 2 * (size + degree)
                for i in range(size):
                    pool[used + i] = pool[nodes[a, _START] + i]
                nodes[a, _START], nodes[a, _END] = used, used + size
                used = nodes[a, _LIMIT] = used + 2 * (size + degree)
        for at in range(first, last):  # the last neighbour's list is not read, so put a hub there
            if nodes[pool[at], _DEGREE] > nodes[pool[last], _DEGREE]:
                pool[at], pool[last] = pool[last], pool[at]
        for at in range(first, last if score == _DEGREE or nodes[v, _FILL] else first):
            a = np.int64(pool[at])
            _tidy(nodes, pool, a)
            steps += nodes[a, _DEGREE] + degree
            for later in range(at + 1, last + 1):
                b = np.int64(pool[later])
                if nodes[b, _MARK] != a:
                    if score == _FILL:
                        _update_fill(nodes, pool, tree, a, b)
                        steps += 4 * nodes[b, _DEGREE]
                    pool[nodes[a, _END]], pool[nodes[b, _END]], nodes[b, _MARK] = b, a, a
                    for end in (a, b):
                        nodes[end, _END] += 1
                        nodes[end, _DEGREE] += 1
        for at in range(first, last + 1):
            a = np.int64(pool[at])
            nodes[a, _FILL] -= nodes[a, _DEGREE] - degree  # the pairs of v and a stranger to it
            nodes[a, _DEGREE] -= 1
            _rank(tree, a, nodes[a, score])
        order[done], nodes[v, _DEGREE] = v, -1
        _rank(tree, v, np.int64(_ELIMINATED))
        done += 1
    return done, used, 0


@kernel
def _tidy(nodes: np.ndarray, pool: np.ndarray, a: int) -> None:
    """Drop the eliminated nodes from the list of `a`, and mark the others."""
    end = nodes[a, _START]
    for at in range(end, nodes[a, _END]):
        b = pool[at]
        if nodes[b, _DEGREE] >= 0:
            pool[end], nodes[b, _MARK] = b, a
            end += 1
    nodes[a, _END] = end


@kernel
def _update_fill(nodes: np.ndarray, pool: np.ndarray, tree: np.ndarray, a: int, b: int) -> None:
    """Account for the coming edge between `a`, whose neighbours are marked, and `b`."""
    common = 0
    for at in range(nodes[b, _START], nodes[b, _END]):
        c = np.int64(pool[at])
        if nodes[c, _MARK] == a and nodes[c, _DEGREE] >= 0:
            common += 1
            nodes[c, _FILL] -= 1
            _rank(tree, c, nodes[c, _FILL])
    nodes[a, _FILL] += nodes[a, _DEGREE] - common
    nodes[b, _FILL] += nodes[b, _DEGREE] - common


@kernel
def _rank(tree: np.ndarray, u: int, score: int) -> None:
    """Set a leaf of the tournament tree, in which every entry is the least of its two children."""
    at = len(tree) // 2 + u
    while at and tree[at] != score:
        tree[at] = score
        score = min(score, tree[at ^ 1])
        at >>= 1
