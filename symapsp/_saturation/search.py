"""Saturation itself, in plain Python. `kernel` is the same algorithm, compiled."""

import sys
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush

from symapsp._saturation.diagram import EMPTY, END, Diagram, Forest
from symapsp._saturation.moves import REST, Filter, Moves

_WORK_IN_A_TICK = 2_000
_UNSATURATED = -1  # like REST, for the nodes of the start

Edge = tuple[int, int]  # a weight, and a node whose least distance is 0


@dataclass
class Gauge:
    """How far a search has got: its work, its nodes, and its largest value with its level."""

    work: int = 0
    nodes: int = 0
    value: int = 0
    level: int = 0


def closure(
    start: Diagram, moves: Moves, within: Filter | None, tick: Callable[[Gauge], object]
) -> Diagram:
    """Fire the events until no distance falls. `tick` is called often, and may raise.

    A node is saturated when no event that begins on its level or below can lower a distance in it.
    Every node is saturated as soon as it is made, and the least of two such nodes is one too.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3 * moves.levels + 1000))
    forest, tops = Forest(), moves.tops()
    nodes, make = forest.nodes, forest.make
    level_of, bounds, steps = [*moves.level, moves.levels], moves.bounds, moves.steps
    fired: dict[tuple[int, int, int], Edge] = {}
    merged: dict[tuple[int, int, int], int] = {}
    gauge, work, due = Gauge(), 0, 0

    def report() -> None:
        nonlocal due
        gauge.work, gauge.nodes, due = work, len(nodes), work + _WORK_IN_A_TICK
        tick(gauge)

    def least(x: Edge, y: Edge) -> Edge:
        nonlocal work
        (a, p), (b, q) = (x, y) if x < y else (y, x)
        if p == q:
            return a, p
        if (found := merged.get((p, q, gap := b - a))) is None:
            edges = nodes[p].copy()
            for value, (weight, child) in nodes[q].items():
                new = weight + gap, child
                edges[value] = least(edges[value], new) if value in edges else new
            found = merged[p, q, gap] = p if edges == nodes[p] else make(edges)[1]
            if (work := work + len(edges)) > due:
                report()
        return a, found

    def fire(level: int, node: int, state: int, allowed: int) -> Edge:
        """The saturated image of a node under a state of an event."""
        nonlocal work
        edges: dict[int, Edge] = {}
        sources = list(nodes[node].items())
        waiting: list[tuple[Edge, int]] = []  # a heap, in which an edge may be out of date
        acting, top = state, tops[level]
        while sources or waiting:
            if sources:
                value, (weight, child) = sources.pop()
            else:
                edge, value = heappop(waiting)
                if edge is not edges[value]:
                    continue
                acting, (weight, child) = top, edge
            if level_of[acting] == level:
                choices = steps[acting][bisect_right(bounds[acting], value) - 1]
            else:
                choices = ((0, 0, acting),)
            if (work := work + 1 + len(choices)) > due:
                report()
            for delta, cost, onward in choices:
                target, below = value + delta, REST
                if within:
                    if not (passed := within.at(allowed, level, target)):
                        continue
                    below = passed[0][2]
                if child == END or (onward == REST and not within):
                    extra, image = 0, child
                else:
                    known = fired.get((child, onward, below))
                    extra, image = known or fire(level + 1, child, onward, below)
                if image != EMPTY:
                    new, old = (weight + cost + extra, image), edges.get(target)
                    if old is None or (new := least(old, new)) != old:
                        edges[target] = new
                        if top:
                            heappush(waiting, (new, target))
                        if target > gauge.value:
                            gauge.value, gauge.level = target, level
        found = fired[node, state, allowed] = make(edges)
        return found

    root = forest.adopt(start)
    if root in (EMPTY, END):
        return start
    weight, root = fire(0, root, _UNSATURATED, within.root if within else REST)
    report()
    return forest.diagram((start.base + weight, root))
