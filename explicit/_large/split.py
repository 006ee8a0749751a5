"""The rows of a graph that falls into components, at a cost that follows their sizes.

Each large component is a graph of its own, with the solver that suits it. Small ones are solved
in batches, and a node without an edge is not solved at all.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from explicit._graph.graph import Graph
from explicit._results.figures import Block, RowFigures
from explicit._results.passes import slices
from explicit._results.supply import Computed, Supply
from explicit._solvers.contract import PIECE

Prepare = Callable[[Graph, np.ndarray | None, str], Computed]
"""Gives the supply of a graph, for some sources and by a method."""

_LEAST_ENTRIES = 1 << 22
_MOST_LEFT = 0.75  # the share of the entries above which splitting does not pay
_BATCH = 192


class _Part(NamedTuple):
    nodes: np.ndarray
    """Their positions in the whole graph, in rising order."""
    supply: Computed


class _Batch(Computed):
    """So small that its rows are best reduced all at once."""

    def pieces(self, part: slice) -> Iterator[Block]:
        yield self.starts[part], self.matrix(part, np.dtype(np.float64), 1)


def split(
    graph: Graph, sources: np.ndarray | None, cutoff: float | None, prepare: Prepare
) -> "Split | None":
    """The supply in parts, if that saves enough."""
    n = len(graph.nodes)
    starts = np.arange(n) if sources is None else sources
    if len(starts) * n < _LEAST_ENTRIES or len(starts) <= PIECE or graph._negative_loops:
        return None
    from explicit._kernels.components import component_roots

    roots = component_roots(graph)
    sizes = np.bincount(roots, minlength=n)[roots]
    if sizes[starts].sum() > _MOST_LEFT * len(starts) * n:
        return None
    order = np.lexsort((roots, -sizes))  # by component, the largest first
    firsts = np.flatnonzero(np.diff(roots[order], prepend=-1))
    lengths = sizes[order[firsts]]
    stop = max(int(np.count_nonzero(sizes > 1)), 1)
    begins_part = (lengths >= _BATCH) | (np.diff(firsts // _BATCH, prepend=-1) > 0)
    bounds = [*firsts[begins_part & (firsts < stop)].tolist(), stop]

    wanted, inside = np.zeros(n, np.bool_), np.empty(n, np.int32)
    wanted[starts] = True
    parts = []
    for first, last in pairwise(bounds):
        nodes = np.sort(order[first:last])
        chosen = None if sources is None else np.flatnonzero(wanted[nodes])
        method = "auto" if sizes[order[first]] >= _BATCH or len(bounds) == 2 else "heap-dijkstra"
        supply = prepare(_induced(graph, nodes, inside), chosen, method)
        if method != "auto":
            supply = _Batch(supply.graph, chosen, cutoff, supply.plan)
        parts.append(_Part(nodes, supply))
    return Split(graph, sources, cutoff, parts, len(firsts))


def _induced(graph: Graph, nodes: np.ndarray, inside: np.ndarray) -> Graph:
    """The graph on a union of components. `inside` is scratch, with an entry for each node."""
    inside[nodes] = np.arange(len(nodes))
    degrees = graph.indptr[nodes + 1] - graph.indptr[nodes]
    indptr = np.concatenate(([0], np.cumsum(degrees)))
    arcs = np.repeat(graph.indptr[nodes] - indptr[:-1], degrees) + np.arange(indptr[-1])
    part = Graph._from_csr(
        indptr,
        inside[graph.indices[arcs]],
        graph.weights[arcs],
        nodes=[graph.nodes[node] for node in nodes.tolist()],
        directed=graph.directed,
    )
    part.integer = graph.integer
    return part


class Split(Supply):
    """`pieces` gives whole rows. A pass takes its slices part by part, and the lone nodes last."""

    block = PIECE

    def __init__(
        self,
        graph: Graph,
        sources: np.ndarray | None,
        cutoff: float | None,
        parts: list[_Part],
        components: int,
    ) -> None:
        super().__init__(graph, sources, cutoff)
        self._parts, self.plan = parts, parts[0].supply.plan
        self.reason = f"the {components:,} components were solved apart"
        if self.plan.method != "heap-dijkstra" or len(parts) == 1:
            self.reason += f"; for the largest, {self.plan.reason}"
        self._firsts = [0, *accumulate(len(supply.starts) for _, supply in parts)]
        row_of = np.empty(len(graph.nodes), np.int64)
        row_of[self.starts] = np.arange(len(self.starts))
        self._place = np.full(len(self.starts), -1)  # where each row comes in a pass
        solved = np.concatenate([row_of[nodes[supply.starts]] for nodes, supply in parts])
        self._place[solved] = np.arange(len(solved))
        self._place[self._place < 0] = np.arange(len(solved), len(self.starts))
        for _, supply in parts:
            supply.large = len(solved) * _BATCH >= _LEAST_ENTRIES or supply.large

    def work(self) -> dict[str, int | float]:
        """What the solvers have counted, summed over the parts."""
        total: dict[str, int | float] = {}
        for _, supply in self._parts:
            for name, counted in supply.plan.work.items():
                total[name] = total.get(name, 0) + counted
        return total

    def slices(self) -> list[slice]:
        found = []
        for first, (_, supply) in zip(self._firsts, self._parts, strict=False):
            size = supply.block if len(supply.starts) > 2 * _BATCH else 2 * _BATCH
            some = slices(len(supply.starts), size)
            found += [slice(first + part.start, first + part.stop) for part in some]
        lone = slice(self._firsts[-1], len(self.starts))
        return found + [lone] * (lone.start < lone.stop)

    def in_order(self, figures: RowFigures) -> RowFigures:
        at, totals = self._place, figures.totals
        in_order = [totals[place] for place in at.tolist()]
        return RowFigures(figures.reached[at], in_order, figures.least[at], figures.most[at])

    def pieces(self, part: slice) -> Iterator[Block]:
        for at in range(part.start, part.stop):
            row, place = np.full((1, len(self.graph.nodes)), np.inf), int(self._place[at])
            for (nodes, supply), rows in self._shares(slice(place, place + 1)):
                row[0, nodes] = supply.row(rows.start)
            row[0, self.starts[at]] = 0
            yield self.starts[at : at + 1], row

    def figures(self, part: slice) -> RowFigures:
        solved = [supply.figures(rows) for (_, supply), rows in self._shares(part)]
        return RowFigures.joined([*solved, self._lone_figures(part)])

    def binned(self, lows: np.ndarray, part: slice) -> np.ndarray:
        counts = np.zeros(len(lows), np.int64)
        for (_, supply), rows in self._shares(part):
            counts += supply.binned(lows, rows)
        return counts

    def matching(self, target: float, part: slice) -> int:
        solved = sum(supply.matching(target, rows) for (_, supply), rows in self._shares(part))
        return solved + self._lone(part) * (target == 0)

    def checker(self, potential: np.ndarray | None) -> Callable[[slice], RowFigures | None]:
        return _SplitCheck(self, potential)

    def _shares(self, part: slice) -> Iterator[tuple[_Part, slice]]:
        """The parts that a slice of a pass meets, each with its own rows in it."""
        for at in range(bisect_right(self._firsts, part.start) - 1, len(self._parts)):
            first, stop = self._firsts[at : at + 2]
            if first >= part.stop:
                return
            if first < stop:
                rows = slice(max(part.start, first) - first, min(part.stop, stop) - first)
                yield self._parts[at], rows

    def _lone(self, part: slice) -> int:
        return max(part.stop - max(part.start, self._firsts[-1]), 0)

    def _lone_figures(self, part: slice) -> RowFigures:
        count, zero = self._lone(part), 0 if self.graph.integer else 0.0
        least = np.full(count, np.inf)
        return RowFigures(np.zeros(count, np.int64), [zero] * count, least, -least)


class _SplitCheck:
    """Checks each part by itself, and that the parts together have just the graph's arcs."""

    def __init__(self, whole: Split, potential: np.ndarray | None) -> None:
        self._whole = whole
        self._checks = {
            int(nodes[0]): supply.checker(
                None if potential is None or supply.graph._lightest >= 0 else potential[nodes]
            )
            for nodes, supply in whole._parts
        }
        arcs = []
        for nodes, supply in whole._parts:
            tails, heads, weights = supply.graph.edge_arrays()
            arcs.append((nodes[tails], nodes[heads], weights))
        found = [np.concatenate(column) for column in zip(*arcs, strict=True)]
        order = np.argsort(found[0], kind="stable")
        pairs = zip(found, whole.graph.edge_arrays(), strict=True)
        self._complete = all(np.array_equal(ours[order], theirs) for ours, theirs in pairs)

    def __call__(self, part: slice) -> RowFigures | None:
        found = [self._checks[int(x.nodes[0])](rows) for x, rows in self._whole._shares(part)]
        if not (self._complete and all(found)):
            return None
        return RowFigures.joined([*filter(None, found), self._whole._lone_figures(part)])
