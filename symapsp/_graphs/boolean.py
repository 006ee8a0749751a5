"""The state graph of a Boolean network."""

from symapsp._diagrams.order import Field, lay_out
from symapsp._diagrams.space import Relation, Space
from symapsp._diagrams.table import Table
from symapsp._graphs.clock import Clock
from symapsp._graphs.cones import fan_in
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import number_bits
from symapsp._graphs.places import place
from symapsp._readers import Netlist
from symapsp._saturation.order import Order, arranged, levels_of, tied


def variable(space: Space, field: int, argument: str = "v") -> Relation:
    """A field of one bit is set."""
    return Relation(space, space.bdd.var(*space.bits(argument, field)))


def fields_read(rule: Relation) -> set[int]:
    return {int(name[1:].partition("_")[0]) for name in rule.function.support}


def flip(field: int, rule: Relation) -> Event:
    """The event in which a variable that differs from its rule, a function of v, follows it."""
    space, reads = rule.space, fields_read(rule)
    old, new = (variable(space, field, argument) for argument in "uv")
    # Renaming costs as much as the network has variables, and a rule is mostly far smaller.
    sources = {f"v{i}_0": variable(space, i, "u").function for i in reads}
    before = Relation(space, Table.of(rule.function).build(space.bdd, sources))
    steps = before.choose(new - old, old - new)
    event = Event(space.fields[field].name, space, reads, [field], steps=steps)
    event.enabled, event.loops = new.choose(~rule, rule), space.nothing
    return event


def rules_of(events: Events) -> dict[int, Relation]:
    """The rule of each variable, if each field is one bit and no event changes two."""
    space, rules = events.space, {}
    for field, changers in events.changing.items():
        flips, x = space.union(e.moving.enabled for e in changers), variable(space, field)
        rules[field] = flips.choose(~x, x)
    return rules


def _order(netlist: Netlist) -> Order:
    """Each variable near its regulators, and mostly below them."""
    count = len(netlist.latches)
    links = [
        (x - 1, target)
        for target, latch in enumerate(netlist.latches)
        for x in fan_in(netlist, [latch.next])
        if x <= count
    ]
    at = levels_of(order := arranged(count, tied((1, map(set, links)))))
    upwards = sum((at[a] > at[b]) - (at[a] < at[b]) for a, b in links)
    return order[::-1] if upwards > 0 else order


class BooleanNetwork(Definition):
    """All states of the netlist's latches, of which one changes in a step, or all at once.

    A fixed point is a deadlock if the update is asynchronous, and a loop if it is synchronous.
    """

    def __init__(self, name: str, netlist: Netlist, synchronous: bool = False) -> None:
        with place(name):
            super().__init__(name, [Field(x.name, 2) for x in netlist.latches], directed=True)
        self.netlist, self.synchronous = netlist, synchronous

    def _events(self) -> Events:
        if self.synchronous:
            clock = Clock.of("update", self.netlist)
            return Events([clock], clock.space.everything)
        order = [[i] for i in _order(self.netlist)]
        space = Space(self.fields, lay_out(self.fields, order, number_bits(self.fields, 1)))
        rules = self._rules(space)
        moving = (i for i, rule in enumerate(rules) if rule != variable(space, i))
        return Events((flip(i, rules[i]) for i in moving), space.everything)

    def _rules(self, space: Space) -> list[Relation]:
        signals = [space.nothing, *(variable(space, i) for i in range(len(self.fields)))]

        def signal(literal: int) -> Relation:
            return ~signals[literal >> 1] if literal & 1 else signals[literal >> 1]

        for a, b in self.netlist.ands:
            signals.append(signal(a) & signal(b))
        return [signal(latch.next) for latch in self.netlist.latches]
