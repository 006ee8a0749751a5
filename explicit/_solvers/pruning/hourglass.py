"""The Hourglass algorithm (Algorithms 5 to 7).

It is the Tree algorithm whose rows also come in depth-first order, from IN_k, the tree of shortest
paths to the pivot. Each row walks only the part of OUT_k that improved its parent's row. It counts
`relaxations`.

It treats absent and negative arcs as Tree does. Instead of cutting OUT_k and restoring it after a
recursion, a row with children copies what is left of the `dfs` and `skip` arrays of section 4.3.1
onto a stack.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run
from explicit._solvers.pruning.tree import arc_ends

_STEPS_A_CALL = 1 << 26
# The fields of a frame: where its subtree ends in IN_k, and where its OUT_k lies on the stack.
_UNTIL, _START, _STOP = range(3)


def solve(graph: Graph, run: Run) -> tuple[np.ndarray, np.ndarray]:
    n = len(graph.nodes)
    check_fits(20 * n * n, f"Hourglass on {n:,} nodes, with its two trees,", "Use tree or auto.")
    matrix, pi, phi = graph._dense(), arc_ends(graph, heads=False), arc_ends(graph, heads=True)
    # No row improves its own node, so level d of the stack has fewer than n − d nodes.
    dfs, skip = np.empty((2, n * (n + 1) // 2), np.uint32)
    frames = np.empty((n, 3), np.int64)
    relaxations = 0
    for k in range(n):
        out_dfs, out_skip = depth_first(pi[k], k)
        in_dfs, in_skip = depth_first(phi[:, k], k)
        size = len(out_dfs)
        dfs[:size], skip[:size], frames[0] = out_dfs, out_skip, (len(in_dfs), 0, size)
        place = depth = 0
        while place < len(in_dfs):
            place, depth, done = _recurse_in(
                matrix, pi, phi, k, in_dfs, in_skip, dfs, skip, frames, place, depth, _STEPS_A_CALL
            )
            relaxations += done
    run.work["relaxations"] = relaxations
    return matrix, pi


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
def _recurse_in(
    matrix: np.ndarray,
    pi: np.ndarray,
    phi: np.ndarray,
    k: int,
    in_dfs: np.ndarray,
    in_skip: np.ndarray,
    dfs: np.ndarray,
    skip: np.ndarray,
    frames: np.ndarray,
    place: int,
    depth: int,
    budget: int,
) -> tuple[int, int, int]:
    """Walk IN_k until the budget is spent. Return the place, the depth and the relaxations."""
    moved = np.empty(len(matrix) + 1, np.uint32)  # from a place in one copy of OUT_k to the next
    relaxations = 0
    while place < len(in_dfs) and relaxations < budget:
        while frames[depth, _UNTIL] <= place:
            depth -= 1
        i, start, stop = in_dfs[place], frames[depth, _START], frames[depth, _STOP]
        to_pivot, second = matrix[i, k], phi[i, k]
        at = kept = 0
        while start + at < stop:
            relaxations += 1
            j, moved[at] = dfs[start + at], kept
            length = to_pivot + matrix[k, j]
            if length < matrix[i, j]:
                matrix[i, j], pi[i, j], phi[i, j] = length, pi[k, j], second
                dfs[stop + kept], skip[stop + kept] = j, skip[start + at]
                kept += 1
                at += 1
            else:
                at = skip[start + at]
        if kept and in_skip[place] > place + 1:
            moved[at] = kept
            for entry in range(stop, stop + kept):
                skip[entry] = moved[skip[entry]]
            depth += 1
            frames[depth, _UNTIL] = in_skip[place]
            frames[depth, _START], frames[depth, _STOP] = stop, stop + kept
            place += 1
        else:
            place = in_skip[place]
    return place, depth, relaxations
