"""PST: breadth-first search, pruned by the shortest-path trees of the source's neighbours.

All trees grow together, one level a round. Beyond its neighbour w, the tree T(v) follows only the
arcs of T(w). It counts `accesses` to neighbours, and `alpha`, their number divided by n².

Departures from the paper:

- Children are ordered lists, not sets. Every tree then holds the lexicographically first shortest
  paths, and the rest of such a path is in the neighbour's tree. Pruning is unsafe otherwise.
- A tree is also finished when a round adds nothing, so the graph may be directed or disconnected.
- A tree is an array of t-vertices in the order of their creation. So it is its own queue, and
  the children of a t-vertex are a slice of it.
- The matrix is written at the end, from the depths in the trees, and in their memory: a tree
  is as large as a row, and a second array would double the time that the system takes for pages.

Any fixed order of each node's neighbours is safe, but α depends on it. ``neighbours="ascending"``
gives the paper's figures on hypercubes. The default, ``"degree"``, makes the trees of neighbours
more alike: it starts with the highest degree, and among equals with the position closest to the
node's own, so that all nodes of a regularly numbered graph try the directions in the same order.
"""

from functools import partial

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._base.threads import for_blocks
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run

# The fields of a t-vertex x' of T(v): x; the neighbour w through which it was reached; the place
# of x in T(w), the paper's `cor`; and the end of its children, which follow the last one's.
_VERTEX, _VIA, _COR, _END = range(4)
# The fields of a source: the head of its queue, the size of its tree (`c`), and its accesses.
_HEAD, _SIZE, _ACCESSES = range(3)


def solve(graph: Graph, run: Run, *, neighbours: str = "degree") -> np.ndarray:
    n, indices = len(graph.nodes), _adjacent(graph, neighbours)
    place = np.dtype(np.uint16 if n < 2**16 else np.uint32)
    check_fits(
        (8 if n < 2**16 else 24) * n * n + n * n // 8,
        f"PST on {n:,} nodes, with a tree for each,",
        "Use bfs or auto.",
    )
    trees, searched = np.empty((n, n, 4), place), np.zeros((n, (n + 7) // 8), np.uint8)
    matrix = trees.view(np.float64).reshape(n, n) if n < 2**16 else np.empty((n, n))
    state = np.zeros((n, 3), np.int64)

    def extend(sources: np.ndarray, start: int, stop: int) -> None:
        _extend(graph.indptr, indices, sources[start:stop], trees, searched, state)

    def measure(start: int, stop: int) -> None:
        _measure(trees[start:stop], state[start:stop], graph._lightest, matrix[start:stop])

    growing, block = np.arange(n), max(1, 2**22 // (n + len(graph.indices)))
    while len(growing):
        for_blocks(len(growing), block, run.workers, partial(extend, growing))
        head, size = state[growing, _HEAD], state[growing, _SIZE]
        growing = growing[(head < size) & (size < n)]
    for_blocks(n, block, run.workers, measure)
    accesses = int(state[:, _ACCESSES].sum())
    run.work.update(accesses=accesses, alpha=accesses / n**2)
    return matrix


def _adjacent(graph: Graph, neighbours: str) -> np.ndarray:
    """The heads of the arcs, with each node's in the order asked for."""
    if neighbours not in ("degree", "ascending"):
        raise InputError(f"neighbours must be 'degree' or 'ascending', not {neighbours!r}.")
    indices, degrees = graph.indices.copy(), np.diff(graph.indptr)
    if neighbours == "degree":
        for v in range(len(graph.nodes)):
            near = indices[graph.indptr[v] : graph.indptr[v + 1]]
            near[:] = near[np.lexsort((np.abs(near - v), -degrees[near]))]
    return indices


@kernel
def _extend(
    indptr: np.ndarray,
    indices: np.ndarray,
    sources: np.ndarray,
    trees: np.ndarray,
    searched: np.ndarray,
    state: np.ndarray,
) -> None:
    """Add a level to each source's tree. Bit x of `searched[v]` says that T(v) holds x.

    Of other trees it reads only what earlier rounds wrote, so threads may share a round.
    """
    n = len(trees)
    for v in sources:
        tree, seen = trees[v], searched[v]
        level_end = size = state[v, _SIZE]
        if size == 0:
            seen[v >> 3], tree[0, _VERTEX] = 1 << (v & 7), v
            level_end = size = 1
            for near in indices[indptr[v] : indptr[v + 1]]:
                seen[near >> 3] |= 1 << (near & 7)
                tree[size, _VERTEX], tree[size, _VIA], tree[size, _COR] = near, near, 0
                size += 1
            tree[0, _END], accesses = size, size - 1
        else:
            accesses = 0
            for t in range(state[v, _HEAD], level_end):
                w, cor = tree[t, _VIA], tree[t, _COR]
                for child in range(trees[w, cor - 1, _END] if cor else 1, trees[w, cor, _END]):
                    if size == n:
                        break
                    accesses += 1
                    x = trees[w, child, _VERTEX]
                    # The t-vertex is written in any case and kept if new, which spares a branch.
                    tree[size, _VERTEX], tree[size, _VIA], tree[size, _COR] = x, w, child
                    size += ~seen[x >> 3] >> (x & 7) & 1
                    seen[x >> 3] |= 1 << (x & 7)
                tree[t, _END] = size
        if size == n:  # the last level is never extended, so mark it as leaves now
            for t in range(level_end, n):
                tree[t, _END] = n
        state[v, _HEAD], state[v, _SIZE] = level_end, size
        state[v, _ACCESSES] += accesses


@kernel
def _measure(trees: np.ndarray, state: np.ndarray, length: float, matrix: np.ndarray) -> None:
    """Read the distances off finished trees. The children of one level are the next."""
    row = np.empty(matrix.shape[1])  # since a tree may lie where its row is to go
    for v in range(len(trees)):
        tree, out = trees[v], matrix[v]
        for x in range(len(row)):
            row[x] = np.inf
        depth, level_end = 0, 1
        for t in range(state[v, _SIZE]):
            if t == level_end:
                depth, level_end = depth + 1, tree[t - 1, _END]
            row[tree[t, _VERTEX]] = depth * length
        for x in range(len(row)):
            out[x] = row[x]
