"""A graph as a set of events, each with a small relation on the few fields that it touches.

Images are taken event by event, so the relation of the whole graph is needed only for questions
about pairs. Unlike a `Network`, events keep their loops and their names.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._diagrams.table import Table
from symapsp._graphs.conjunction import intersection
from symapsp._graphs.network import Network
from symapsp._graphs.ordering import rarely_changing_first
from symapsp._saturation.tables import MOST_VALUES, Piece, TableSystem

_NARROW_FOR_A_WIDE = 4


def bits_of(space: Space, argument: str, fields: Iterable[int]) -> list[str]:
    return [name for field in fields for name in space.bits(argument, field)]


def renamed(relation: Relation, fields: Iterable[int], **arguments: str) -> Relation:
    """`Relation.rename`, in these fields only."""
    space, chosen = relation.space, list(fields)
    names = {
        before: after
        for old, new in arguments.items()
        for before, after in zip(*(bits_of(space, x, chosen) for x in (old, new)), strict=True)
    }
    checkpoint()
    return Relation(space, space.manager.let(names, relation.function))


def joined(a: Relation, b: Relation, argument: str, fields: Iterable[int]) -> Relation:
    """`Relation.join`, which quantifies these fields of the argument only."""
    space = a.space
    checkpoint()
    names = bits_of(space, argument, fields)
    return Relation(space, space.manager.and_exists(a.function, b.function, names))


class Event:
    """One rule, transition or clock step.

    `steps` depends on u in the fields that it `touches`, and on v in those that it `changes`; all
    other fields keep their values. If `weight` is None, `steps` has the true weight as its d.
    A subclass may make `steps` on request, and take images in a way of its own.
    """

    def __init__(
        self,
        name: str,
        space: Space,
        touches: Iterable[int],
        changes: Iterable[int],
        weight: int | None = 1,
        steps: Relation | None = None,
    ) -> None:
        self.name, self.space, self.weight = name, space, weight
        self.changes = frozenset(changes)
        self.touches = self.changes.union(touches)
        if steps is not None:
            self.steps = steps

    @classmethod
    def whole(cls, name: str, edges: Relation) -> "Event":
        """The event with these triples (u, v, d), on all fields."""
        everywhere, weights = range(len(edges.space.fields)), edges.numbers(1)
        if weights is None:
            return cls(name, edges.space, everywhere, everywhere, None, edges)
        weight = min(weights, default=1)
        return cls(name, edges.space, everywhere, everywhere, weight, edges.exists("d"))

    @cached_property
    def steps(self) -> Relation:
        raise NotImplementedError

    @cached_property
    def _pairs(self) -> Relation:
        return self.steps if self.weight is not None else self.steps.exists("d")

    @cached_property
    def _staying(self) -> Relation:
        return self.space.same("u", "v", self.changes)

    @cached_property
    def _onward(self) -> Relation:
        """The source as v, and the new values as u."""
        swapped = renamed(self._pairs, self.changes, u="v", v="u")
        return renamed(swapped, self.touches - self.changes, u="v")

    def image(self, nodes: Relation) -> Relation:
        """Where a step leads from the nodes, loops included."""
        return renamed(joined(nodes, self._onward, "v", self.changes), self.changes, u="v")

    def preimage(self, nodes: Relation) -> Relation:
        return self.reversed.image(nodes)

    def source(self, target: Values, among: Relation) -> Values | None:
        """One of these nodes from which it has a step to the target, if there is any."""
        found = self.preimage(self.space.point(v=target)) & among
        return found.pick("v")[0] if found else None

    def worth_joining(self, images: int) -> bool:
        """Whether a search that has taken this many images had better go on with `steps`."""
        return True

    @cached_property
    def enabled(self) -> Relation:
        """The nodes from which it has a step."""
        return self.preimage(self.space.everything)

    @cached_property
    def loops(self) -> Relation:
        """The nodes that a step leads back to."""
        return renamed(joined(self._pairs, self._staying, "v", self.changes), self.touches, u="v")

    @cached_property
    def reversed(self) -> "Event":
        return self._with(renamed(self.steps, self.changes, u="v", v="u"))

    @cached_property
    def moving(self) -> "Event":
        """The same without its loops."""
        return self._with(self.steps - self._staying) if self.loops else self

    def by_weight(self) -> Iterator[tuple[int, Relation]]:
        """Each weight, with the steps that have it."""
        if self.weight is not None:
            yield self.weight, self.steps
            return
        for (weight,) in self.steps.exists("uv").tuples("d"):
            yield weight, self.steps.at(d=weight)

    def unweighted(self) -> "Event":
        return Event(self.name, self.space, self.touches, self.changes, 1, self._pairs)

    def _with(self, steps: Relation) -> "Event":
        return Event(self.name, self.space, self.touches, self.changes, self.weight, steps)

    def arcs(self, fields: Iterable[int] | None = None) -> Relation:
        """The pairs (u, v), in which v has all fields, or those given and those that change."""
        among = range(len(self.space.fields)) if fields is None else fields
        return self._pairs & self.space.same("u", "v", set(among) - self.changes)

    def edges(self) -> Relation:
        """The triples (u, v, d), with v in all fields."""
        kept = (i for i in range(len(self.space.fields)) if i not in self.changes)
        found = self.steps & self.space.same("u", "v", kept)
        return found if self.weight is None else found & self.space.point(d=self.weight)

    def cost(self, source: Values, target: Values) -> int | None:
        """The weight of its step between two nodes that differ only where it changes, if any."""
        space = self.space
        values = {
            name: bool(node[field] >> bit & 1)
            for argument, node in (("u", source), ("v", target))
            for field in self.touches
            for bit, name in enumerate(space.bits(argument, field))
        }
        if not (left := Relation(space, space.manager.let(values, self.steps.function))):
            return None
        return left.extreme(largest=False) if self.weight is None else self.weight

    def into(self, space: Space, places: Sequence[int] | None = None) -> "Event":
        """The same in another space, where its field i is `places[i]`."""
        steps = space.adopt(self.steps, "uv" if self.weight is not None else "uvd", places)
        at = range(len(space.fields)) if places is None else places
        touches, changes = ([at[i] for i in fields] for fields in (self.touches, self.changes))
        return Event(self.name, space, touches, changes, self.weight, steps)


class Events:
    """The events of a graph, on a universe that holds its nodes.

    If the graph has a start, its nodes are usually just what that reaches, so that a preimage may
    hold more than nodes. Where `closed`, no single event leads out of the universe, forwards or
    backwards. Otherwise only the images of `Events` itself are cut to it.
    """

    def __init__(
        self,
        parts: Iterable[Event],
        universe: Relation,
        start: Relation | None = None,
        closed: bool = True,
    ) -> None:
        self.space, self.parts = universe.space, list(parts)
        self.universe, self.start, self.closed = universe, start, closed

    def image(self, nodes: Relation) -> Relation:
        """Where one step leads from the nodes, loops included."""
        return self._cut(event.image(nodes) for event in self.parts)

    def preimage(self, nodes: Relation) -> Relation:
        return self._cut(event.preimage(nodes) for event in self.parts)

    def _cut(self, images: Iterable[Relation]) -> Relation:
        found = self.space.union(images)
        return found if self.closed else found & self.universe

    def worth_joining(self, images: int) -> bool:
        return all(event.worth_joining(images) for event in self.parts)

    def loops(self) -> Relation:
        return self.space.union(event.loops for event in self.parts) & self.universe

    def stuck(self, nodes: Relation) -> Relation:
        """Those of the nodes that have no step, not even a loop."""
        if not self.closed:
            return nodes - self.preimage(self.universe)
        return intersection(nodes, [(event.touches, ~event.enabled) for event in self.parts])

    @cached_property
    def moving(self) -> "Events":
        """The same without loops."""
        return self._with(event.moving for event in self.parts)

    @cached_property
    def reversed(self) -> "Events":
        return self._with(event.reversed for event in self.parts)

    def _with(self, parts: Iterable[Event]) -> "Events":
        return Events(parts, self.universe, self.start, self.closed)

    def within(self, nodes: Relation) -> "Events":
        """The events of the subgraph on these nodes."""
        start = None if self.start is None else self.start & nodes
        return Events(self.parts, nodes, start, closed=False)

    def into(self, space: Space) -> "Events":
        start = None if self.start is None else space.adopt(self.start, "v")
        parts = (event.into(space) for event in self.parts)
        return Events(parts, space.adopt(self.universe, "v"), start, self.closed)

    @cached_property
    def whole(self) -> Network:
        """The one relation on the whole universe, perhaps in a better order and another space."""
        announce("building the whole relation")
        edges = self.space.union(event.edges() for event in self.parts)
        return rarely_changing_first(Network.of(self.universe, edges))

    @cached_property
    def weight(self) -> int | None:
        """The weight of every step, if they all have the same."""
        weights = {event.weight for event in self.parts} or {1}
        return weights.pop() if len(weights) == 1 else None

    @cached_property
    def _extremes(self) -> list[int]:
        fixed = [event.weight for event in self.parts if event.weight is not None]
        varying = [event.steps for event in self.parts if event.weight is None and event.steps]
        return fixed + [steps.extreme(largest) for steps in varying for largest in (False, True)]

    @property
    def lightest(self) -> int:
        """No step weighs less, not even among the rest of the universe."""
        return min(self._extremes, default=1)

    @property
    def heaviest(self) -> int:
        """A bound on the size of the weights."""
        return max(map(abs, self._extremes), default=1)

    @cached_property
    def unit(self) -> int:
        """A divisor of all weights."""
        worth = self.space.worth("d")
        worth = {name: worth[name] for name in self.space.manager.in_order(worth)}
        each = (
            Table.of(e.steps.exists("uv").function).gcd(worth) if e.weight is None else e.weight
            for e in self.parts
        )
        return math.gcd(*each) or 1

    @cached_property
    def local(self) -> bool:
        """Whether there are many narrow fields, of which a typical event changes few."""
        fields = self.space.fields
        changed = sum(len(event.changes) for event in self.parts)
        few = 2 * changed <= len(fields) * len(self.parts)
        wide = len(wide_fields(fields))
        narrow = len(fields) - wide >= _NARROW_FOR_A_WIDE * wide
        return len(self.parts) > 1 and few and narrow and not self.unfit_for_saturation

    @cached_property
    def unfit_for_saturation(self) -> str | None:
        """Its diagrams have an edge for each value of a field, and an event for each weight."""
        for field in self.space.fields:
            if field.size > MOST_VALUES:
                return f"needs fields of at most {MOST_VALUES:,} values, and {field.name} has more"
        for event in self.parts:
            if event.weight is None and event.steps.numbers(MOST_VALUES) is None:
                return f"needs at most {MOST_VALUES:,} weights in a rule, and {event.name} has more"
        return None

    @cached_property
    def system(self) -> TableSystem:
        """The events for saturation, one for each of their weights."""
        pieces = [
            Piece(Table.of(steps.function), event.touches, event.changes, weight)
            for event in self.parts
            for weight, steps in event.by_weight()
        ]
        return TableSystem(self.space, pieces, self.unit)

    @cached_property
    def changing(self) -> Mapping[int, Sequence[Event]]:
        """The events that may change each field."""
        found: dict[int, list[Event]] = {i: [] for i in range(len(self.space.fields))}
        for event in self.parts:
            for field in event.changes:
                found[field].append(event)
        return found

    def count_edges(self, nodes: Relation) -> int:
        """The pairs u != v with a step, by the first field in which they differ.

        No step may lead out of the nodes.
        """
        space, sources, count = self.space, nodes.rename(v="u"), 0
        for field, events in self.changing.items():
            spread = {i for event in events for i in event.changes}
            first = space.same("u", "v", (i for i in spread if i < field))
            first -= space.same("u", "v", [field])
            if arcs := space.union(event.arcs(spread) & first for event in events):
                names = space.variables("u") + bits_of(space, "v", spread)
                count += space.manager.count((arcs & sources).function, names)
        return count

    def name_of(self, source: Values, target: Values) -> str:
        """The name of the lightest event with this step, which must exist."""
        differing = {i for i, (a, b) in enumerate(zip(source, target, strict=True)) if a != b}
        able = self.changing[min(differing)] if differing else self.parts
        able = [event for event in able if differing <= event.changes]
        if len({event.name for event in able}) == 1:
            return able[0].name
        costs = [(event.cost(source, target), event.name) for event in able]
        return min((x for x in costs if x[0] is not None), key=lambda x: x[0] or 0)[1]
