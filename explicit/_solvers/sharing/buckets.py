"""Dijkstra's search over buckets (Algorithm 1), and all n of them in one queue (Algorithm 3).

Algorithm 3 departs from the text in two places. It ends when the queue is empty, since |S| never
reaches n² unless the graph is strongly connected. And line 10 extends only pairs <t, u> whose
distance is final: a tentative one could give a key beyond the band of Lemma 2, and line 12 extends
it later anyway. S is not stored, because no pair in it can be improved.

Where the costs are too large for buckets, the queue is a radix heap, as the paper suggests.
"""

from functools import partial

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._kernels.buckets import band_for, delete_min, lower, new_queue, scanned
from explicit._kernels.pieces import STEPS_A_CALL
from explicit._solvers.contract import Run
from explicit._solvers.per_source import PerSource

_STEPS = STEPS_A_CALL >> 4  # nearly every step misses the cache


def solve(graph: Graph, run: Run) -> np.ndarray:
    n, arcs = len(graph.nodes), (graph.indptr, graph.indices, graph.weights)
    check_fits(24 * n * n, f"The method 'buckets' queues {n * n:,} pairs, which", "Use auto.")
    band = band_for(n, graph._heaviest)
    distances, queue = np.full(n * n, np.inf), new_queue(n * n, band)
    distances[:: n + 1] = 0.0
    _queue_edges(*arcs, distances, queue)
    optimal, ends = np.empty(len(graph.indices), np.int64), graph.indptr[:-1].copy()
    settled = updates = 0
    while (done := _settle_pairs(*arcs, distances, queue, optimal, ends))[0]:
        settled, updates = settled + done[0], updates + done[1]
    run.work.update(
        buckets=band,
        bucket_scans=scanned(queue),
        delete_mins=settled,
        updates=updates,
        optimal_edges=int((ends - graph.indptr[:-1]).sum()),
    )
    return distances.reshape(n, n)


def prepare_searches(graph: Graph, run: Run) -> PerSource:
    """Algorithm 1 from each source, with a queue of its own."""
    run.work["buckets"] = band_for(1, graph._heaviest)
    return PerSource(partial(_search, graph), len(graph.indptr) + len(graph.indices), run.work)


def _search(graph: Graph, source: int, row: np.ndarray) -> dict[str, int]:
    row.fill(np.inf)
    queue, settled = new_queue(len(row), band_for(1, graph._heaviest)), 0
    lower(queue, row, source, 0.0)
    while done := _settle_nodes(graph.indptr, graph.indices, graph.weights, row, queue):
        settled += done
    return {"delete_mins": settled, "bucket_scans": scanned(queue)}


@kernel
def _settle_nodes(
    indptr: np.ndarray, indices: np.ndarray, costs: np.ndarray, d: np.ndarray, queue: np.ndarray
) -> int:
    settled = steps = 0
    while steps < _STEPS:
        v = delete_min(queue, d)
        if v < 0:
            break
        settled += 1
        steps += 1 + indptr[v + 1] - indptr[v]
        for vw in range(indptr[v], indptr[v + 1]):
            if d[v] + costs[vw] < d[indices[vw]]:
                lower(queue, d, np.int64(indices[vw]), d[v] + costs[vw])
    return settled


@kernel
def _queue_edges(
    indptr: np.ndarray, indices: np.ndarray, costs: np.ndarray, d: np.ndarray, queue: np.ndarray
) -> None:
    n = len(indptr) - 1
    for u in range(n):
        for uv in range(indptr[u], indptr[u + 1]):
            lower(queue, d, u * n + indices[uv], costs[uv])


@kernel
def _settle_pairs(
    indptr: np.ndarray,
    indices: np.ndarray,
    costs: np.ndarray,
    d: np.ndarray,
    queue: np.ndarray,
    optimal: np.ndarray,
    ends: np.ndarray,
) -> tuple[int, int]:
    """Run the main loop for a while, and count its delete-mins and updates.

    The pair <u, v> is the item u * n + v. The optimal edges from v are optimal[indptr[v]:ends[v]].
    """
    n, settled, updates = len(ends), 0, 0
    while settled + updates < _STEPS:
        pair = delete_min(queue, d)
        if pair < 0:
            break
        u, v = divmod(pair, n)
        length, uv, stop = d[pair], indptr[u], indptr[u + 1]
        settled += 1
        while stop - uv > 1:
            middle = (uv + stop) >> 1
            uv, stop = (middle, stop) if indices[middle] <= v else (uv, middle)
        if indices[uv] == v and costs[uv] == length:
            optimal[ends[u]] = uv
            ends[u] += 1
            updates += n
            for t in range(n):
                if d[t * n + u] <= length and d[t * n + u] + length < d[t * n + v]:
                    lower(queue, d, t * n + v, d[t * n + u] + length)
        updates += ends[v] - indptr[v]
        for at in range(indptr[v], ends[v]):
            vw = optimal[at]
            if length + costs[vw] < d[u * n + indices[vw]]:
                lower(queue, d, u * n + indices[vw], length + costs[vw])
    return settled, updates
