"""A small feedback vertex set, by a heuristic. The paper takes the set as given.

Of the nodes that may still lie on a cycle, the one with the largest product of in-degree and
out-degree is taken. Then each is put back, the last first, if that closes no cycle: so no node of
the result is spare. For r nodes taken this costs O(m log n + rm).
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.heap import pop, push
from explicit._kernels.pieces import pieces
from explicit._solvers.sharing.sweeping import only_arcs


def greedy_feedback_set(graph: Graph) -> np.ndarray:
    """The positions of nodes that meet every cycle, in rising order."""
    found = small_feedback_set(graph, len(graph.nodes))
    assert found is not None
    return found


def small_feedback_set(graph: Graph, most: float) -> np.ndarray | None:
    """The same; or None, after only O(m log n), if more than `most` are taken at first."""
    tails, heads, _ = graph.edge_arrays()
    component = connected_components(graph.to_scipy(), connection="strong")[1]
    ahead = only_arcs(graph, component[tails] == component[heads])
    behind = ahead._reversed()
    taken = _take(ahead.indptr, ahead.indices, behind.indptr, behind.indices)[::-1].copy()
    if len(taken) > most:
        return None
    seen = np.full(len(graph.nodes), -1)
    seen[taken] = len(seen)
    for start, stop in pieces(np.full(len(taken), len(ahead.indices))):
        _put_back(ahead.indptr, ahead.indices, taken[start:stop], seen)
    return np.flatnonzero(seen == len(seen))


@kernel
def _take(
    out_ptr: np.ndarray, heads: np.ndarray, in_ptr: np.ndarray, tails: np.ndarray
) -> np.ndarray:
    n = len(out_ptr) - 1
    leaving, entering = np.empty(n, np.int64), np.empty(n, np.int64)
    keys, items, size = np.empty(n, np.float64), np.empty(n, np.int32), np.int64(0)
    for v in range(n):
        leaving[v], entering[v] = out_ptr[v + 1] - out_ptr[v], in_ptr[v + 1] - in_ptr[v]
        size = push(keys, items, size, -float(leaving[v] * entering[v]), np.int32(v))
    taken, count, stack = np.empty(n, np.int64), 0, np.empty(n, np.int64)
    while size:
        key, v = keys[0], items[0]
        size = pop(keys, items, size)
        product = float(leaving[v] * entering[v])
        if product == 0:
            continue
        if product < -key:
            size = push(keys, items, size, -product, v)
            continue
        taken[count], stack[0], leaving[v], height = v, v, 0, 1
        count += 1
        while height:  # remove v, and every node that this leaves without a way in or out
            height -= 1
            u = stack[height]
            for ptr, ends, degree in ((out_ptr, heads, entering), (in_ptr, tails, leaving)):
                for arc in range(ptr[u], ptr[u + 1]):
                    w = ends[arc]
                    if leaving[w] and entering[w]:
                        degree[w] -= 1
                        if degree[w] == 0:
                            stack[height] = w
                            height += 1
    return taken[:count]


@kernel
def _put_back(indptr: np.ndarray, heads: np.ndarray, taken: np.ndarray, seen: np.ndarray) -> None:
    """`seen[u]` is n for a node of the set, and else the last node whose search met it."""
    n = len(seen)
    queue = np.empty(n, np.int64)
    for v in taken:
        queue[0], done, found, closed = v, 0, 1, False
        while done < found and not closed:
            u = queue[done]
            done += 1
            for arc in range(indptr[u], indptr[u + 1]):
                w = heads[arc]
                closed |= w == v
                if seen[w] != v and seen[w] != n:
                    seen[w], queue[found] = v, w
                    found += 1
        if not closed:
            seen[v] = v
