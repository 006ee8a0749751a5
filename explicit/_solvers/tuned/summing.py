"""The downward sweep for when only figures are wanted: it adds up each node as it passes.

A node's distances are then needed only until its last lower neighbour has read them. So a few
hundred slots, which stay in the cache, replace the table of all nodes.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._kernels.lanes import (
    LANES,
    aligned,
    at_most,
    load,
    plus,
    relax,
    splat,
    store,
    widened,
)
from explicit._solvers.tuned.min_degree import Arcs


class SummingSweep:
    """Threads may share it."""

    def __init__(self, incoming: Arcs, eliminated: int) -> None:
        indptr = np.minimum(incoming.indptr, incoming.indptr[eliminated])  # the core is settled
        tails = incoming.ends[: indptr[-1]]
        self._slot = np.empty(len(indptr) - 1, np.uint32)
        self._slots = _assign_slots(indptr, tails, self._slot)
        self._arcs = indptr, self._slot[tails], incoming.weights

    def run(self, table: np.ndarray, touched: np.ndarray, far: float, limit: float) -> np.ndarray:
        """The count, sum and largest of each lane's distances up to `limit`."""
        live, figures = aligned(self._slots, table.dtype), np.empty((3, LANES))
        _sum_down(*self._arcs, self._slot, far, limit, table, touched, live, figures)
        return figures


@kernel
def _assign_slots(indptr: np.ndarray, tails: np.ndarray, slot: np.ndarray) -> int:
    """Give each node a slot that is free from its turn to its last use. Return their number."""
    n = len(slot)
    uses, free = np.zeros(n, np.int64), np.empty(n, np.int64)
    for tail in tails:
        uses[tail] += 1
    slots = spare = 0
    for v in range(n - 1, -1, -1):
        for arc in range(indptr[v], indptr[v + 1]):
            uses[tails[arc]] -= 1
            if not uses[tails[arc]]:
                free[spare] = slot[tails[arc]]
                spare += 1
        if not spare:
            free[0], spare, slots = slots, 1, slots + 1
        slot[v] = free[spare - 1]
        spare -= uses[v] > 0
    return slots


@kernel
def _sum_down(
    indptr: np.ndarray,
    tail_slots: np.ndarray,
    weights: np.ndarray,
    slot: np.ndarray,
    far: float,
    limit: float,
    table: np.ndarray,
    touched: np.ndarray,
    live: np.ndarray,
    figures: np.ndarray,
) -> None:
    count = total = most = splat(0.0)
    bound, one = splat(limit), splat(1.0)
    for v in range(len(slot) - 1, -1, -1):
        best = load(table, v, 0) if touched[v] else splat(far)
        for arc in range(indptr[v], indptr[v + 1]):
            best = relax(best, load(live, tail_slots[arc], 0), weights[arc])
        store(live, slot[v], 0, best)
        entry = widened(best)
        count = at_most(entry, bound, plus(count, one), count)
        entry = at_most(entry, bound, entry, splat(0.0))
        total, most = plus(total, entry), at_most(entry, most, most, entry)
    store(figures, 0, 0, count)
    store(figures, 1, 0, total)
    store(figures, 2, 0, most)
