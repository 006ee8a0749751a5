"""Events and sets as automata that read a node's fields level by level."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from symapsp._diagrams.limits import checkpoint
from symapsp._saturation.diagram import Diagram

NO_BOUND = 1 << 4096
_GROWTH, _SPARE_STATES = 3, 1000
REST = 0  # the state that leaves all further levels as they are


class Arc(NamedTuple):
    """A value from `low` to `high` changes by `delta`, at a cost, and `onward` does the rest."""

    low: int
    high: int
    delta: int
    weight: int
    onward: int


Step = tuple[int, int, int]  # the delta, the weight and the onward state of an arc


class Automaton:
    """A state acts on one level, and the levels that it skips stay as they are.

    States with the same arcs are one, so events that end alike share that part of their work.
    """

    def __init__(self, levels: int) -> None:
        self.levels = levels
        self.level = [levels]
        self.arcs: list[tuple[Arc, ...]] = [()]
        # For each state: the values at which its steps change, and the steps from there on.
        self.bounds: list[list[int]] = [[0]]
        self.steps: list[list[tuple[Step, ...]]] = [[()]]
        self._numbers: dict[tuple[int, tuple[Arc, ...]], int] = {}

    def state(self, level: int, arcs: Iterable[Arc]) -> int:
        key = level, _joined(arcs)
        if len(key[1]) == 1 and key[1][0][:4] == (0, NO_BOUND, 0, 0):
            return key[1][0].onward
        if key not in self._numbers:
            self._numbers[key] = len(self.level)
            self.level.append(level)
            self.arcs.append(key[1])
            bounds = sorted({0, *(x for arc in key[1] for x in (arc.low, arc.high + 1))})
            steps: list[list[Step]] = [[] for _ in bounds]
            for low, high, delta, weight, onward in key[1]:
                for at in range(bisect_right(bounds, low) - 1, bisect_right(bounds, high)):
                    steps[at].append((delta, weight, onward))
            self.bounds.append(bounds)
            self.steps.append([tuple(each) for each in steps])
        return self._numbers[key]

    def at(self, state: int, level: int, value: int) -> Sequence[Step]:
        """What a state does with this value, on its own level or on one above."""
        if self.level[state] != level:
            return ((0, 0, state),)
        return self.steps[state][bisect_right(self.bounds[state], value) - 1]


def _joined(arcs: Iterable[Arc]) -> tuple[Arc, ...]:
    """The arcs, with neighbours that do the same as one."""
    found: list[Arc] = []
    for arc in sorted(arcs, key=lambda arc: (arc[2:], arc.low)):
        if found and found[-1][2:] == arc[2:] and arc.low <= found[-1].high + 1:
            found[-1] = found[-1]._replace(high=max(arc.high, found[-1].high))
        elif arc.low <= arc.high:
            found.append(arc)
    return tuple(found)


class Moves(Automaton):
    """Events, each filed under the highest level that it touches."""

    def __init__(self, levels: int) -> None:
        super().__init__(levels)
        self.events: list[int] = []

    def add(self, event: int) -> None:
        if event != REST:
            self.events.append(event)

    def merged(self) -> "Moves":
        """The same with one event for each level, in which steps that begin alike are one.

        That saves a union of two diagrams for each. Past some size, states are left apart.
        """
        other = Moves(self.levels)
        groups: dict[int, set[int]] = {}
        for event in self.events:
            groups.setdefault(self.level[event], set()).add(event)
        wanted = [frozenset(group) for group in groups.values()]
        plans: dict[frozenset[int], tuple[int, list[tuple[Any, ...]]]] = {}
        spare = _GROWTH * len(self.level) + _SPARE_STATES
        stack = wanted.copy()
        while stack:
            if (states := stack.pop()) in plans or states == {REST}:
                continue
            level, arcs = min(map(self.level.__getitem__, states)), []
            acting = [state for state in states if self.level[state] == level]
            waiting = states.difference(acting)
            for low, end in pairwise(
                sorted({x for s in acting for x in self.bounds[s]} | {NO_BOUND + 1})
            ):
                onward = {(0, 0): set(waiting)} if waiting else {}
                for delta, weight, state in (x for s in acting for x in self.at(s, level, low)):
                    onward.setdefault((delta, weight), set()).add(state)
                for step, each in onward.items():
                    for part in [each] if len(plans) < spare else ([state] for state in each):
                        arcs.append((low, end - 1, *step, below := frozenset(part)))
                        stack.append(below)
            plans[states] = level, arcs
            checkpoint()
        made = {frozenset([REST]): REST}
        for states, (level, arcs) in sorted(plans.items(), key=lambda plan: -plan[1][0]):
            made[states] = other.state(level, (Arc(*arc[:4], made[arc[4]]) for arc in arcs))
        for states in wanted:
            other.add(made[states])
        return other

    def tops(self) -> list[int]:
        """For each level, one state for all the events that begin there; REST if none does."""
        arcs: list[list[Arc]] = [[] for _ in range(self.levels)]
        for event in self.events:
            arcs[self.level[event]] += self.arcs[event]
        return [self.state(level, each) if each else REST for level, each in enumerate(arcs)]

    def for_pairs(self) -> "Moves":
        """The same on the targets of pairs, where each level has one for the source above it."""
        return self._mapped(Moves(2 * self.levels), lambda level: 2 * level + 1, lambda arc: arc)

    def weightless(self) -> "Moves":
        return self._mapped(Moves(self.levels), int, lambda arc: arc._replace(weight=0))

    def reversed(self) -> "Moves":
        def back(arc: Arc) -> Arc:
            high = arc.high if arc.high == NO_BOUND else arc.high + arc.delta
            return arc._replace(low=arc.low + arc.delta, high=high, delta=-arc.delta)

        return self._mapped(Moves(self.levels), int, back)

    def _mapped(
        self, other: "Moves", place: Callable[[int], int], change: Callable[[Arc], Arc]
    ) -> "Moves":
        image = [REST]
        for level, arcs in zip(self.level[1:], self.arcs[1:], strict=True):
            changed = (change(arc)._replace(onward=image[arc.onward]) for arc in arcs)
            image.append(other.state(place(level), changed))
            checkpoint()
        for event in self.events:
            other.add(image[event])
        return other


class Filter(Automaton):
    """A set: what `root` accepts. Its arcs neither overlap, nor change a value, nor weigh."""

    root = REST

    @classmethod
    def of(cls, diagram: Diagram) -> "Filter":
        """The assignments that have a distance. There must be some."""
        found, image = cls(diagram.heights[diagram.root]), [REST, REST]
        for number, (values, _, children) in diagram.inner():
            arcs = (Arc(v, v, 0, 0, image[c]) for v, c in zip(values, children, strict=True))
            image.append(found.state(found.levels - diagram.heights[number], arcs))
        found.root = image[diagram.root]
        return found

    def for_pairs(self) -> "Filter":
        """The pairs whose target is in the set."""
        other, image = Filter(2 * self.levels), [REST]
        for level, arcs in zip(self.level[1:], self.arcs[1:], strict=True):
            moved = (arc._replace(onward=image[arc.onward]) for arc in arcs)
            image.append(other.state(2 * level + 1, moved))
        other.root = image[self.root]
        return other
