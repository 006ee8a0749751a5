"""Finds the arc that accounts for each distance, for 32 rows at once in vector lanes.

A node's parent must be nearer to the source than itself, after Johnson's reweighting, or equally
near and already have a parent. So parents form no cycle, and lead back to the source. The rare
row that this leaves unfinished, by long chains of zero arcs, is for the search in `paths`.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.lanes import LANES, at_most, load, plus, relax, splat, store
from explicit._kernels.scratch import Scratch
from explicit._solvers.contract import NO_PREDECESSOR

_MANY_STEPS = 1 << 22
_OPEN = -1
_PASSES = 8
_STRIP = 16


class TightArcs:
    """The arcs into each node. It pickles, and threads may share it."""

    def __init__(self, graph: Graph, potential: np.ndarray | None, scale: float) -> None:
        n, reverse = len(graph.nodes), graph._reversed()
        self._arcs = reverse.indptr, reverse.indices, reverse.weights
        self._lift, self._scale = np.zeros(n) if potential is None else -potential, scale
        self._tables, self._parents = Scratch((n, LANES), np.float64), Scratch((n, LANES), np.int32)

    @classmethod
    def if_worthwhile(
        cls, graph: Graph, potential: np.ndarray | None, scale: float, rows: int
    ) -> "TightArcs | None":
        """None if so few rows are done sooner one by one."""
        steps = rows * (len(graph.nodes) + len(graph.indices))
        return cls(graph, potential, scale) if rows > 4 and steps >= _MANY_STEPS else None

    def settle(
        self,
        sources: np.ndarray,
        rows: np.ndarray,
        slack: float,
        cutoff: float = np.inf,
        out: np.ndarray | None = None,
    ) -> np.ndarray:
        """Say for each row whether every finite entry got a parent, and no arc shortens any.

        Lengths beyond `cutoff` shorten nothing. The parents go to `out`, if that is given.
        """
        settled = np.empty(len(sources), np.bool_)
        with self._tables.borrow() as table, self._parents.borrow() as parents:
            for start in range(0, len(sources), LANES):
                some = slice(start, start + LANES)
                count, problem = len(sources[some]), (*self._arcs, self._lift, table)
                _turn(rows[some], table, count, len(table))
                table[:, count:] = np.inf
                failed, waiting = np.zeros(LANES, np.int64), np.empty(len(table), np.int64)
                bounds = slack, self._scale
                size = _from_nearer(*problem, *bounds, cutoff, parents, failed, waiting)
                parents[sources[some], np.arange(count)] = NO_PREDECESSOR
                _from_equal(*problem, *bounds, parents, failed, waiting[:size])
                settled[some] = failed[:count] == 0
                if out is not None:
                    _turn(parents, out[some], len(table), count)
        return settled


@kernel
def _turn(array: np.ndarray, out: np.ndarray, rows: int, columns: int) -> None:
    """Transpose a corner of the array, in tiles that stay in the cache."""
    for top in range(0, rows, _STRIP):
        bottom = top + _STRIP if top + _STRIP < rows else rows
        for left in range(0, columns, _STRIP):
            right = left + _STRIP if left + _STRIP < columns else columns
            for j in range(np.uint64(left), np.uint64(right)):
                for i in range(np.uint64(top), np.uint64(bottom)):
                    out[j, i] = array[i, j]


@kernel
def _from_nearer(
    indptr: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    lift: np.ndarray,
    table: np.ndarray,
    slack: float,
    scale: float,
    cutoff: float,
    parents: np.ndarray,
    failed: np.ndarray,
    waiting: np.ndarray,
) -> int:
    """Give parents that are strictly nearer. Count the nodes that wait for one in some lane."""
    found, size = np.empty((3, LANES)), 0
    for v in range(len(table)):
        key = plus(load(table, v, 0), splat(lift[v]))
        least = nearer = splat(np.inf)
        parent = splat(0.0)
        for arc in range(indptr[v], indptr[v + 1]):
            u, reached = tails[arc], load(table, tails[arc], 0)
            least = relax(least, reached, weights[arc])
            length = plus(reached, splat(weights[arc]))
            length = at_most(key, plus(reached, splat(lift[u])), splat(np.inf), length)
            parent = at_most(nearer, length, parent, splat(np.float64(u)))
            nearer = at_most(nearer, length, nearer, length)
        store(found, 0, 0, least)
        store(found, 1, 0, nearer)
        store(found, 2, 0, parent)
        waits = False
        for lane in range(parents.shape[1]):
            own, shortest = table[v, lane], found[0, lane]
            shortest += slack * (abs(shortest) + scale)
            failed[lane] |= (shortest < own) & (shortest <= cutoff)
            tight = found[1, lane] <= own + slack * (abs(own) + scale)
            tail = np.int32(found[2, lane]) if tight else np.int32(_OPEN)
            parents[v, lane] = tail if own < np.inf else np.int32(NO_PREDECESSOR)
            waits |= (own < np.inf) & (not tight)
        waiting[size] = v
        size += waits
    return size


@kernel
def _from_equal(
    indptr: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    lift: np.ndarray,
    table: np.ndarray,
    slack: float,
    scale: float,
    parents: np.ndarray,
    failed: np.ndarray,
    waiting: np.ndarray,
) -> None:
    """Give the waiting nodes parents that are no further, and that have one or are the source."""
    size = len(waiting)
    for _ in range(_PASSES):
        left = 0
        for i in range(size):
            v, waits = waiting[i], False
            for lane in range(LANES):
                if parents[v, lane] != _OPEN:
                    continue
                own = table[v, lane]
                for arc in range(indptr[v], indptr[v + 1]):
                    u = tails[arc]
                    if (
                        table[u, lane] + weights[arc] <= own + slack * (abs(own) + scale)
                        and table[u, lane] + lift[u] <= own + lift[v]
                        and parents[u, lane] != _OPEN
                    ):
                        parents[v, lane] = u
                        break
                waits |= parents[v, lane] == _OPEN
            waiting[left] = v
            left += waits
        size = left
    for i in range(size):
        for lane in range(LANES):
            failed[lane] |= parents[waiting[i], lane] == _OPEN
