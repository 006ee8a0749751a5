"""The distances from a set of nodes, in the forms in which searches find them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from symapsp._diagrams.space import Relation, Values
from symapsp._diagrams.table import Table
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Events
from symapsp._saturation.bits import Reader, Writer
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.moves import Filter
from symapsp._saturation.running import Found
from symapsp._saturation.system import System
from symapsp._saturation.walks import Changes, descend, nearest, replayed

_LONGEST_LISTED = 20_000


class Route(NamedTuple):
    """A shortest path: its length, and its nodes on request."""

    distance: int
    nodes: Callable[[], Iterator[Values]]
    names: Callable[[], list[str]] | None = None  # of its steps, where no diagram is to tell them


class Row(ABC):
    """True distances. A set that it takes or gives is a function of v, in any space."""

    @abstractmethod
    def depth(self) -> int:
        """The largest distance; 0 if there is none."""

    @abstractmethod
    def sizes(self) -> dict[int, int]:
        """The number of nodes at each distance that occurs."""

    @abstractmethod
    def between(self, low: int | None, high: int) -> Relation:
        """The nodes at these distances, bounds included."""

    @abstractmethod
    def route(self, goal: Relation) -> Route | None:
        """The way to the nearest node of the goal."""


class Layers(Row):
    """The layers of a breadth-first search, on events of one positive weight."""

    def __init__(self, events: Events, layers: Sequence[Relation], weight: int) -> None:
        self._events, self._layers, self._weight = events, layers, weight

    def depth(self) -> int:
        return max(len(self._layers) - 1, 0) * self._weight

    def sizes(self) -> dict[int, int]:
        return {at * self._weight: layer.count("v") for at, layer in enumerate(self._layers)}

    def between(self, low: int | None, high: int) -> Relation:
        wanted = (x for at, x in enumerate(self._layers) if (low or 0) <= at * self._weight <= high)
        return self._events.space.union(wanted)

    def route(self, goal: Relation) -> Route | None:
        goal = self._events.space.adopt(goal, "v")
        at = next((at for at, layer in enumerate(self._layers) if layer & goal), None)
        if at is None:
            return None
        (end,) = (self._layers[at] & goal).pick("v")
        return Route(at * self._weight, lambda: self._back_from(end, at))

    def _back_from(self, node: Values, depth: int) -> Iterator[Values]:
        nodes = [node]
        for layer in reversed(self._layers[:depth]):
            before = (event.source(nodes[-1], layer) for event in self._events.parts)
            nodes.append(next(node for node in before if node is not None))
        yield from reversed(nodes)


class Numbered(Row):
    """A relation of v and its distance d, in multiples of `unit`."""

    def __init__(
        self, relation: Relation, unit: int, trace: Callable[[Relation], Iterator[Values]]
    ) -> None:
        self._relation, self._unit, self._trace = relation, unit, trace

    def depth(self) -> int:
        return self._relation.extreme(largest=True) * self._unit if self._relation else 0

    def sizes(self) -> dict[int, int]:
        found = self._relation
        return {d * self._unit: found.at(d=d).count("v") for (d,) in found.exists("v").tuples("d")}

    def between(self, low: int | None, high: int) -> Relation:
        return between(self._relation, self._unit, low, high).exists("d")

    def route(self, goal: Relation) -> Route | None:
        if not (arrived := self._relation & self._relation.space.adopt(goal, "v")):
            return None
        return Route(arrived.extreme(largest=False) * self._unit, lambda: self._trace(goal))


class Valued(Row):
    """A diagram that saturation made. `trace` finds paths where a step may weigh nothing."""

    def __init__(
        self,
        graph: Definition,
        system: System,
        found: Found,
        trace: Callable[[Relation], Iterator[Values]] | None = None,
    ) -> None:
        self._graph, self._system, self._trace = graph, system, trace
        self._order, self._diagram = found.order, found.diagram

    def depth(self) -> int:
        return self._diagram.largest() * self._system.unit

    def sizes(self) -> dict[int, int]:
        return {d * self._system.unit: count for d, count in self._diagram.sizes().items()}

    def between(self, low: int | None, high: int) -> Relation:
        unit, writer = self._system.unit, Writer(self._diagram, self._order, self._graph.space)
        return writer.between(low and -(-low // unit), high // unit)

    def route(self, goal: Relation) -> Route | None:
        wanted = Reader(goal.space).filter(Table.of(goal.function), self._order)
        found = self.route_to(nearest(self._diagram, wanted) if wanted else None)
        if found and (trace := self._trace):
            return Route(found.distance, lambda: trace(goal))
        return found

    def route_to(self, end: tuple[int, list[int]] | None) -> Route | None:
        """The way to a node, which is given by its distance and its values on the levels."""
        if end is None:
            return None
        walk = self._walk_back if end[0] <= _LONGEST_LISTED else self._walk_on
        return Route(end[0] * self._system.unit, lambda: replayed(*walk(end[1]), self._order))

    def _walk_back(self, end: list[int]) -> tuple[list[int], Iterable[Changes]]:
        moves, first, steps = self._system.moves(self._order, backward=True), end.copy(), []
        for changes in descend(self._diagram, moves, end):
            steps.append([(level, new, old) for level, old, new in changes])
            for level, _, new in changes:
                first[level] = new
        return first, reversed(steps)

    def _walk_on(self, end: list[int]) -> tuple[list[int], Iterable[Changes]]:
        """A path too long to list follows the distances to its end, which take a second search."""
        reached, order = Filter.of(self._diagram), self._order
        column = self._system.search(
            lambda _: Diagram.point(end), lambda _: reached, backward=True, orders=[order]
        ).diagram
        first = nearest(column, Filter.of(self._diagram.zeros()))
        assert first
        return first[1], descend(column, self._system.moves(order), first[1])


def between(relation: Relation, unit: int, low: int | None, high: int) -> Relation:
    """The tuples whose true distance is from `low` to `high`."""
    space = relation.space
    found = relation & space.at_most(high // unit, d=1)
    return found if low is None else found & space.at_least(-(-low // unit), d=1)
