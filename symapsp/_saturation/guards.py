"""Where guards hold in a diagram: that gives a Petri net's edges and its deadlocks."""

import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise

from symapsp._diagrams.limits import checkpoint
from symapsp._saturation.diagram import EMPTY, END, Diagram, Forest
from symapsp._saturation.moves import NO_BOUND, REST, Arc, Automaton

Guard = Mapping[int, tuple[int, int]]  # by level, the least and the most that it allows
_States = frozenset[int]  # what is left of some guards, of which one has to hold


class _Guards(Automaton):
    def __init__(self, levels: int) -> None:
        super().__init__(levels)
        self.runs = cache(self._runs)

    def first_state(self, guard: Guard) -> int:
        state = REST
        for level in sorted(guard, reverse=True):
            state = self.state(level, [Arc(*guard[level], 0, 0, state)])
        return state

    def _runs(self, states: _States, level: int) -> list[tuple[int, int, _States]]:
        """The ranges of values that the states treat alike, with the states that follow."""
        bounds = {x for state in states if self.level[state] == level for x in self.bounds[state]}
        return [
            (low, end, frozenset(step[2] for s in states for step in self.at(s, level, low)))
            for low, end in pairwise(sorted({0, NO_BOUND + 1, *bounds}))
        ]


def _ways_to_nodes(diagram: Diagram) -> list[dict[int, int]]:
    """For each level, its nodes with the number of paths that lead to them."""
    layers = [{diagram.root: 1}]
    while END not in layers[-1]:
        below: dict[int, int] = defaultdict(int)
        for node, ways in layers[-1].items():
            for child in diagram.nodes[node].children:
                below[child] += ways
            checkpoint()
        layers.append(below)
    return layers


def count_enabled(diagram: Diagram, groups: Iterable[Sequence[Guard]]) -> int:
    """The sum, over the groups, of the assignments that meet some guard of the group."""
    ways_to, count, total = _ways_to_nodes(diagram), diagram.counts.__getitem__, 0
    guards = _Guards(len(ways_to) - 1)
    # Groups are followed together, so that those which end alike share the work.
    layers: list[dict[_States, dict[int, int]]] = [{} for _ in ways_to]
    for group in groups:
        if REST in (states := frozenset(map(guards.first_state, group))):
            total += diagram.count()
            continue
        level = min(guards.level[state] for state in states)
        nodes = layers[level].setdefault(states, defaultdict(int))
        for node, ways in ways_to[level].items():
            nodes[node] += ways
        checkpoint()
    for level in range(guards.levels):
        for states, nodes in layers[level].items():
            for low, end, onward in guards.runs(states, level):
                if not onward:
                    continue
                below = (
                    None
                    if REST in onward
                    else layers[level + 1].setdefault(onward, defaultdict(int))
                )
                for node, ways in nodes.items():
                    values, _, children = diagram.nodes[node]
                    if low or values[-1] >= end:
                        children = children[bisect_left(values, low) : bisect_left(values, end)]
                    if below is None:
                        total += ways * sum(map(count, children))
                    else:
                        for child in children:
                            below[child] += ways
                checkpoint()
        layers[level].clear()
    return total


def without(diagram: Diagram, unwanted: Iterable[Guard]) -> Diagram:
    """The assignments that meet no guard, with their distances.

    As in saturation, a guard acts on the nodes of its top level, once those below are done.
    """
    heights = diagram.heights
    guards, forest = _Guards(heights[diagram.root]), Forest()
    tops: list[set[int]] = [set() for _ in range(guards.levels + 1)]
    for state in map(guards.first_state, unwanted):
        tops[guards.level[state]].add(state)
    if REST in tops[-1]:
        return Diagram([], EMPTY)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3 * guards.levels + 1000))
    known: dict[tuple[int, _States], tuple[int, int]] = {}

    def cut(edges: Mapping[int, tuple[int, int]], states: _States, level: int) -> tuple[int, int]:
        kept = {}
        for low, end, onward in guards.runs(states, level):
            for value in () if REST in onward else (x for x in edges if low <= x < end):
                weight, child = edges[value]
                if onward and (child, onward) not in known:
                    known[child, onward] = cut(forest.nodes[child], onward, level + 1)
                more, child = known[child, onward] if onward else (0, child)
                if child:
                    kept[value] = weight + more, child
        checkpoint()
        return forest.make(kept)

    beginning = list(map(frozenset, tops))
    extra, left = [0] * diagram.size, [EMPTY, END] + [EMPTY] * (diagram.size - 2)
    for number, (values, weights, children) in diagram.inner():
        if any(map(left.__getitem__, children)):
            level = guards.levels - heights[number]
            edges = {
                values[at]: (weights[at] + extra[children[at]], left[children[at]])
                for low, end, onward in guards.runs(beginning[level], level)
                if REST not in onward
                for at in range(bisect_left(values, low), bisect_left(values, end))
                if left[children[at]]
            }
            extra[number], left[number] = cut(edges, beginning[level], level)
    return forest.diagram((diagram.base + extra[diagram.root], left[diagram.root]))
