"""The distances from a set of nodes, in the forms in which searches find them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.events import Events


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


def between(relation: Relation, unit: int, low: int | None, high: int) -> Relation:
    """The tuples whose true distance is from `low` to `high`."""
    space = relation.space
    found = relation & space.at_most(high // unit, d=1)
    return found if low is None else found & space.at_least(-(-low // unit), d=1)
