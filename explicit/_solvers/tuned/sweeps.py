"""Rows for 32 sources at once, one in each vector lane.

Distances go up through the eliminated nodes, are settled in the core by Bellman-Ford, and come
down again. Without a core these are Chleq's two sweeps; with nothing eliminated, it is plain
Bellman-Ford.
"""

import math
import sys
from functools import cached_property
from typing import Any

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.lanes import (
    LANES,
    TILE,
    differ,
    load,
    relax,
    splat,
    store,
    transpose,
)
from explicit._kernels.scratch import Scratch
from explicit._solvers.tuned.min_degree import Arcs, Elimination
from explicit._solvers.tuned.summing import SummingSweep

_FAR = 2**31 - 1
"""No path, in a uint32 lane. Adding a weight cannot wrap, and the minimum brings it back."""

_STEPS_A_CALL = 1 << 25
_STRIP = 128


class Sweeps:
    """The prepared solver. No weight is negative."""

    block = LANES

    def __init__(
        self, position: np.ndarray, outgoing: Arcs, incoming: Arcs, core: int, narrow: bool
    ) -> None:
        self._n, self._eliminated = len(position), len(position) - core
        self._far: Any = np.uint32(_FAR) if narrow else np.float64(np.inf)
        self._position = np.pad(position, (0, max(0, TILE - self._n))).astype(np.uint32)
        self._outgoing, self._incoming = (
            Arcs(
                arcs.indptr.astype(np.uint64),
                arcs.ends.astype(np.uint32),
                np.minimum(arcs.weights, self._far).astype(self._far.dtype),
            )
            for arcs in (outgoing, incoming)
        )
        self._tables = Scratch((self._n, LANES), self._far.dtype)

    @classmethod
    def after(cls, elimination: Elimination, graph: Graph) -> "Sweeps":
        """The sweeps that complete an elimination of `graph`."""
        position, outgoing, incoming = elimination.finish()
        return cls._ordered(position, outgoing, incoming, elimination.core, graph)

    @classmethod
    def plain(cls, graph: Graph) -> "Sweeps":
        """Bellman-Ford on the whole graph."""
        n = len(graph.nodes)
        outgoing, incoming = (
            Arcs(g.indptr, g.indices, g.weights) for g in (graph, graph._reversed())
        )
        return cls._ordered(np.arange(n), outgoing, incoming, n, graph)

    @classmethod
    def along(cls, order: np.ndarray, graph: Graph) -> "Sweeps":
        """The downward sweep alone, which suffices if every arc goes forwards in `order`."""
        reverse, old = graph._reversed(), order[::-1]
        position = np.argsort(old)
        incoming = _renumbered(
            Arcs(reverse.indptr, reverse.indices, reverse.weights), old, position
        )
        outgoing = Arcs(np.zeros_like(graph.indptr), np.empty(0), np.empty(0))
        return cls(position, outgoing, incoming, 0, fits_narrow_lanes(graph))

    @classmethod
    def _ordered(
        cls, position: np.ndarray, outgoing: Arcs, incoming: Arcs, core: int, graph: Graph
    ) -> "Sweeps":
        if core:
            old = _core_order(outgoing, len(position) - core)
            new = np.argsort(old)
            position = new[position]
            outgoing, incoming = (_renumbered(arcs, old, new) for arcs in (outgoing, incoming))
        return cls(position, outgoing, incoming, core, fits_narrow_lanes(graph))

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        with self._tables.borrow() as table:
            touched, _ = self._climb(sources, table, math.inf)
            if self._eliminated:
                _sweep_down(*self._incoming, self._eliminated, self._far, table, touched)
            if len(sources) % 4 == 0 and self._n >= TILE:
                _write(table, self._position, out)
            else:
                padded = np.empty((-(-len(sources) // 4) * 4, len(self._position)))
                _write(table, self._position, padded)
                out[:] = padded[: len(sources), : self._n]

    def figures(self, sources: np.ndarray, cutoff: float) -> np.ndarray:
        with self._tables.borrow() as table:
            touched, _ = self._climb(sources, table, math.inf)
            limit = min(cutoff, _FAR - 1.0 if self._far == _FAR else sys.float_info.max)
            return self._summing.run(table, touched, self._far, limit)[:, : len(sources)]

    def probe(self, limit: float) -> float:
        """The arcs relaxed for one block of spread-out sources; inf if that passes `limit`."""
        if self._eliminated == self._n:
            return int(self._incoming.indptr[-1])
        with self._tables.borrow() as table:
            return self._climb(np.arange(LANES) * self._n // LANES, table, limit)[1]

    @cached_property
    def _summing(self) -> SummingSweep:
        return SummingSweep(self._incoming, self._eliminated)

    def _climb(
        self, sources: np.ndarray, table: np.ndarray, limit: float
    ) -> tuple[np.ndarray, float]:
        """Sweep up and settle the core. Return the rows that this has set, and the steps."""
        touched = np.zeros(self._n, np.bool_)
        starts, eliminated = self._position[sources], self._eliminated
        _sweep_up(*self._outgoing, starts, eliminated, self._far, table, touched)
        steps = int(self._incoming.indptr[eliminated])
        if eliminated < self._n:
            waiting = np.ones(self._n, np.bool_)
            while waiting[eliminated:].any():
                if steps > limit:
                    return touched, math.inf
                allowed = int(min(_STEPS_A_CALL, limit)) + 1
                outgoing = self._outgoing[:2]
                steps += _settle(*self._incoming, *outgoing, eliminated, table, waiting, allowed)
        return touched, steps


def fits_narrow_lanes(graph: Graph) -> bool:
    """Whether every distance is a whole number that a uint32 lane can hold."""
    if not graph.integer or graph._path_bound < _FAR:
        return graph.integer
    firsts = graph.indptr[:-1][np.diff(graph.indptr) > 0]
    return bool(np.maximum.reduceat(graph.weights, firsts).sum() < _FAR)


def _core_order(outgoing: Arcs, eliminated: int) -> np.ndarray:
    """An order in which paths seldom turn round: by strong component, then breadth first."""
    from scipy.sparse import csgraph, csr_array

    indptr = outgoing.indptr[eliminated:]
    ends = outgoing.ends[indptr[0] :] - eliminated
    shape = (len(indptr) - 1,) * 2
    core = csr_array((np.ones(len(ends)), ends.astype(np.int32), indptr - indptr[0]), shape)
    if len(ends) >= 2**31:
        return np.arange(eliminated + shape[0])
    core.indices, core.indptr = core.indices.astype(np.int32), core.indptr.astype(np.int32)
    # SciPy numbers the components against the arcs. Only speed depends on that.
    _, component = csgraph.connected_components(core, connection="strong")
    order = csgraph.reverse_cuthill_mckee(core, symmetric_mode=False)[::-1]
    order = order[np.argsort(-component[order], kind="stable")]
    return np.concatenate((np.arange(eliminated), order + eliminated))


def _renumbered(arcs: Arcs, old: np.ndarray, new: np.ndarray) -> Arcs:
    sizes = np.diff(arcs.indptr)[old]
    indptr = np.concatenate(([0], np.cumsum(sizes)))
    moved = np.repeat(arcs.indptr[old] - indptr[:-1], sizes) + np.arange(indptr[-1])
    return Arcs(indptr, new[arcs.ends[moved]], arcs.weights[moved])


@kernel
def _sweep_up(
    indptr: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    starts: np.ndarray,
    eliminated: int,
    far: float,
    table: np.ndarray,
    touched: np.ndarray,
) -> None:
    """Push from the sources to upper neighbours. Only `touched` rows of the table mean anything."""
    for v in range(eliminated, len(table)):
        store(table, v, 0, splat(far))
        touched[v] = True
    for lane in range(len(starts)):
        if not touched[starts[lane]]:
            store(table, starts[lane], 0, splat(far))
            touched[starts[lane]] = True
        table[starts[lane], lane] = 0
    for u in range(eliminated):
        if touched[u]:
            reached = load(table, u, 0)
            for arc in range(indptr[u], indptr[u + 1]):
                head = heads[arc]
                best = load(table, head, 0) if touched[head] else splat(far)
                store(table, head, 0, relax(best, reached, weights[arc]))
                touched[head] = True


@kernel
def _settle(
    indptr: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    out_indptr: np.ndarray,
    heads: np.ndarray,
    eliminated: int,
    table: np.ndarray,
    waiting: np.ndarray,
    allowed: int,
) -> int:
    """Pass over the core's waiting nodes, forwards and backwards in turn. Return the steps."""
    n, steps, backwards = len(table), 0, False
    while steps < allowed or backwards:
        changed = False
        for i in range(eliminated, n):
            v = np.uint64(n - 1 + eliminated - i if backwards else i)
            if not waiting[v]:
                continue
            waiting[v] = False
            first, last = indptr[v], indptr[v + np.uint64(1)]
            best = load(table, v, 0)
            for arc in range(first, last):
                best = relax(best, load(table, tails[arc], 0), weights[arc])
            steps += int(np.int64(last - first)) + 2
            if differ(best, load(table, v, 0)):
                store(table, v, 0, best)
                changed = True
                for arc in range(out_indptr[v], out_indptr[v + np.uint64(1)]):
                    waiting[heads[arc]] = True
        if not changed:
            break
        steps += (n - eliminated) // 4
        backwards = not backwards
    return steps


@kernel
def _sweep_down(
    indptr: np.ndarray,
    tails: np.ndarray,
    weights: np.ndarray,
    eliminated: int,
    far: float,
    table: np.ndarray,
    touched: np.ndarray,
) -> None:
    """Give each eliminated node its distances from those of its upper neighbours."""
    for v in range(eliminated - 1, -1, -1):
        best = load(table, v, 0) if touched[v] else splat(far)
        for arc in range(indptr[v], indptr[v + 1]):
            best = relax(best, load(table, tails[arc], 0), weights[arc])
        store(table, v, 0, best)


@kernel
def _write(table: np.ndarray, position: np.ndarray, out: np.ndarray) -> None:
    """Turn lanes into rows, in strips whose part of the table stays in the cache."""
    rows, n = out.shape
    for strip in range(0, n, _STRIP):
        for lane in range(0, rows, 4):
            for column in range(strip, strip + _STRIP if strip + _STRIP < n else n, TILE):
                transpose(table, position, lane, out, column if column + TILE <= n else n - TILE)
