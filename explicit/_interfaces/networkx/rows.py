"""Rows of distances, a block at a time, and NetworkX's dictionaries made from them."""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explicit._interfaces.networkx.dispatch import Unsuited
from explicit._interfaces.networkx.weights import Weighted
from explicit._solvers import driver

_WHOLE_MATRIX = 4096  # up to so many nodes, a solver may hold all rows at once


@dataclass
class Row:
    """The distances from one source."""

    weighted: Weighted
    labels: np.ndarray
    potential: np.ndarray | None
    source: int
    distances: np.ndarray

    @property
    def node(self) -> Any:
        return self.labels[self.source]

    @cached_property
    def others(self) -> np.ndarray:
        """The further nodes that the source reaches, nearest first."""
        reached = np.flatnonzero(self.distances < np.inf)
        reached = reached[reached != self.source]
        keys, graph = self.distances[reached], self.weighted.graph
        if graph.integer and np.abs(keys).max(initial=0) < 2**15:
            keys = keys.astype(np.int16)  # NumPy sorts these by radix
        return reached[np.argsort(keys, kind="stable")]

    def lengths(self) -> dict[Any, Any]:
        values = self.distances[self.others].astype(np.int64 if self.weighted.ints else float)
        lengths = {self.node: 0}
        lengths.update(zip(self.labels[self.others].tolist(), values.tolist(), strict=True))
        return lengths

    def neighbours(self) -> list[Any]:
        listed = self.weighted.listed
        first, stop = listed.indptr[self.source : self.source + 2]
        return self.labels[listed.indices[first:stop]].tolist()

    def predecessors(self) -> dict[Any, Any]:
        ends = (self.labels[at].tolist() for at in (self.others, self._parents()[self.others]))
        return dict(zip(*ends, strict=True))

    def paths(self) -> dict[Any, list[Any]]:
        order = self.others
        parents = self._parents()
        if (self.distances[parents[order]] >= self.distances[order]).any():
            order = order[np.argsort(_depths(parents)[order], kind="stable")]
        paths = {self.node: [self.node]}
        if order is not self.others:
            paths.update((node, []) for node in self.labels[self.others].tolist())
        ends = (self.labels[at].tolist() for at in (order, parents[order]))
        for node, parent in zip(*ends, strict=True):
            paths[node] = paths[parent] + [node]
        return paths

    def all_paths(self) -> dict[Any, list[list[Any]]]:
        """Every shortest path. Each arc must lengthen a path, and the sums be a search's own."""
        tails, heads, weights = self.weighted.graph.edge_arrays()
        before = self.distances[tails]
        tight = np.flatnonzero((before + weights == self.distances[heads]) & (before < np.inf))
        tight = tight[np.argsort(before[tight], kind="stable")]
        paths = {self.node: [[self.node]]}
        paths.update((node, []) for node in self.labels[self.others].tolist())
        for u, v in zip(*(self.labels[end[tight]].tolist() for end in (tails, heads)), strict=True):
            paths[v] += [[*path, v] for path in paths[u]]
        return paths

    def _parents(self) -> np.ndarray:
        from explicit._results.paths import Predecessors

        parents = np.empty((1, len(self.distances)), np.int32)
        start, rows = np.array([self.source]), self.distances[None]
        Predecessors(self.weighted.listed, self.potential, rows=1).fill(start, rows, parents)
        return parents[0]


def rows_of(weighted: Weighted, cutoff: Any = None, *, same_sums: bool = False) -> Iterator[Row]:
    """Yield a row for each node.

    With `same_sums` or a cutoff, floats are added from the source outwards, as NetworkX adds
    them, so that every comparison of sums has the same outcome.
    """
    graph, n = weighted.graph, len(weighted.graph.nodes)
    search = not graph.integer and (same_sums or cutoff is not None)
    method = "heap-dijkstra" if search else "auto"
    limit = None if cutoff is None else _limit(cutoff)
    plan = driver.plan(graph, method, cutoff=limit, streaming=n > _WHOLE_MATRIX)
    labels = np.fromiter(graph.nodes, object, n)
    for start in range(0, n, plan.block):
        sources = np.arange(start, min(start + plan.block, n))
        block = np.empty((len(sources), n))
        plan.fill(sources, block)
        if cutoff is not None and cutoff < 0:
            block[:] = np.inf
        block[np.arange(len(sources)), sources] = 0
        for source, distances in zip(sources.tolist(), block, strict=True):
            yield Row(weighted, labels, plan.potential, source, distances)


def _limit(cutoff: Any) -> float:
    """The largest float that is not beyond the cutoff, as Python compares the two."""
    if cutoff != cutoff or (isinstance(cutoff, np.floating) and not isinstance(cutoff, float)):
        raise Unsuited("the cutoff is NaN, or compares in another precision")
    limit = float(min(max(cutoff, 0), sys.float_info.max))
    return math.nextafter(limit, 0) if limit > cutoff else limit


def _depths(parents: np.ndarray) -> np.ndarray:
    """The number of arcs from the root to each node of a tree, by pointer jumping."""
    depths = (parents >= 0).astype(np.int64)
    above = np.where(parents >= 0, parents, np.arange(len(parents)))
    while depths[above].any():
        depths, above = depths + depths[above], above[above]
    return depths
