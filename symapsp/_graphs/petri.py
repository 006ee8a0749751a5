"""The graph of a Petri net's reachable markings."""

from symapsp._diagrams import threshold
from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.order import Field, Slot, lay_out, wide_fields
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._graphs.codec import Codec, Plain
from symapsp._graphs.definition import Definition, check_size
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import number_bits
from symapsp._graphs.places import place
from symapsp._graphs.pumping import search_for_pump
from symapsp._readers.net import Net, Transition
from symapsp._saturation.bits import Writer, slots_for
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.nets import NetSystem, effect_of, guard_of
from symapsp._saturation.running import Found
from symapsp._saturation.system import by_field, by_level

_MANY_TOKENS = 128


class PetriNet(Definition):
    """A field for each place. Saturation finds the markings, and so the sizes of the fields.

    The counts are read off its diagram. OBDDs are laid out only when a query needs them.
    """

    def __init__(self, name: str, net: Net) -> None:
        with place(name):
            check_size(len(net.places), 0)
        self.name, self.net, self.directed = name, net, True

    @cached_property
    def system(self) -> NetSystem:
        return NetSystem(self.name, self.net, lambda: search_for_pump(self.net))

    @cached_property
    def distances(self) -> Found:
        """The distance of each marking from the first."""
        if "events" in self.__dict__:  # the OBDDs have their order
            order = self.markings.order
            return self.system.search(self.system.start, orders=[order, order[::-1]])
        self.markings = self.system.search(self.system.start)
        return self.markings

    @cached_property
    def markings(self) -> Found:
        """The markings, with or without their distances."""
        return self.system.search(self.system.start, weighted=False)

    @cached_property
    def fields(self) -> tuple[Field, ...]:  # type: ignore[override]
        most = by_field(self.markings.order, self.markings.diagram.bounds())
        fields = tuple(Field(name, x + 1) for name, x in zip(self.net.places, most, strict=True))
        with place(self.name):
            check_size(len(fields), sum(field.bits for field in fields))
        return fields

    @cached_property
    def codec(self) -> Codec:  # type: ignore[override]
        return Plain(self.fields)

    @cached_property
    def node_count(self) -> int:
        return self.markings.diagram.count()

    @cached_property
    def edge_count(self) -> int:
        return self.system.edges(self.markings)

    @cached_property
    def lightest(self) -> int:
        return 1

    @cached_property
    def deadlocks(self) -> Relation:
        return self._written(self.system.dead(self.markings))

    def _nodes(self) -> Relation:
        return self._written(self.markings.diagram)

    def _written(self, diagram: Diagram) -> Relation:
        announce("writing the markings as an OBDD")
        return Writer(diagram, self.markings.order, self.space).between()

    def contains(self, values: Values) -> bool:
        return self.markings.diagram.at(by_level(self.markings.order, values)) is not None

    def name_of(self, source: Values, target: Values) -> str:
        effect = {p: b - a for p, (a, b) in enumerate(zip(source, target, strict=True)) if a != b}
        return next(
            transition.name
            for transition, own in zip(self.net.transitions, self.system.effects, strict=True)
            if own == effect
            and all(low <= source[p] <= high for p, (low, high) in guard_of(transition).items())
        )

    @property
    def unfit_for_saturation(self) -> None:
        return None

    def variant(self, undirected: bool, unweighted: bool) -> Definition:
        return super().variant(undirected, False) if undirected else self

    def _slots(self) -> list[Slot]:
        """Saturation's order, except that a few places with very many tokens are interleaved."""
        fields, order, bits = self.fields, self.markings.order, number_bits(self.fields, 1)
        wide = [i for i in wide_fields(fields) if fields[i].size > _MANY_TOKENS]
        if not wide:
            return slots_for(fields, order, bits)
        return lay_out(fields, [*([i] for i in order if i not in wide), wide], bits)

    def _events(self) -> Events:
        space = Space(self.fields, self._slots())
        parts = [_event(transition, space) for transition in self.net.transitions]
        events = Events(parts, space.in_range("v"), space.point(v=self.net.marking))
        events.local = True  # however wide a place is, a transition takes each value to one other
        return events


def _event(transition: Transition, space: Space) -> Event:
    """Its steps between markings that are both within the places' bounds."""
    guard, effect, bdd = guard_of(transition), effect_of(transition), space.bdd
    steps = bdd.true
    for field in sorted({*guard, *effect}):
        last, change, before = (
            space.fields[field].size - 1,
            effect.get(field, 0),
            space.worth("u", field),
        )
        low, high = guard.get(field, (0, last))
        steps &= threshold.at_least(bdd, before, low)
        steps &= ~threshold.at_least(bdd, before, min(high, last, last - change) + 1)
        if change:
            growth = space.worth("v", field) | {name: -worth for name, worth in before.items()}
            steps &= threshold.equal_to(bdd, growth, change)
        checkpoint()
    return Event(transition.name, space, guard, effect, steps=Relation(space, steps))
