"""The event in which all latches of a netlist take their next values at once."""

from collections.abc import Sequence
from itertools import pairwise

from symapsp._diagrams.manager import Function
from symapsp._diagrams.order import Field, Slot, lay_out
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._graphs.cones import leaf_order
from symapsp._graphs.events import Event
from symapsp._graphs.machine import Machine
from symapsp._graphs.network import Network, number_bits
from symapsp._graphs.ordering import rarely_changing_first
from symapsp._readers import Netlist

_NODES_PER_IMAGE = 16


def _slots(machine: Machine, fields: Sequence[Field]) -> list[Slot]:
    return lay_out(fields, [[i] for i in machine.latch_order()], number_bits(fields, 1))


def _space(machine: Machine) -> Space:
    fields = [Field(latch.name, 2) for latch in machine.netlist.latches]
    return Space(fields, _slots(machine, fields))


def network_of(machine: Machine, nodes: Function) -> Network:
    """The one relation on these states, in a space of its own."""
    steps = machine.steps(nodes)
    space = _space(machine)
    copies = (Relation(space, space.manager.copy(function)) for function in (nodes, steps))
    return rarely_changing_first(Network.unweighted(*copies))


class Clock(Event):
    """A machine's step, perhaps backwards or without its loops. Field i is latch i.

    Images are taken in the machine's manager. When that finds a better order, the space follows.
    """

    def __init__(
        self, name: str, space: Space, machine: Machine, back: bool = False, moves: bool = False
    ) -> None:
        super().__init__(name, space, (), range(len(space.fields)))
        self.machine, self._back, self._moves = machine, back, moves

    @classmethod
    def of(cls, name: str, netlist: Netlist) -> "Clock":
        """The step of a netlist, in a new space. No logic is built yet."""
        machine = Machine(netlist, leaf_order(netlist))
        return cls(name, _space(machine), machine)

    def anew(self, space: Space) -> "Clock":
        """The same in a twin space, which it will reorder. Unlike `into`, this builds nothing."""
        netlist = self.machine.netlist
        machine = Machine(netlist, leaf_order(netlist))
        return Clock(self.name, space, machine, self._back, self._moves)

    def inward(self, nodes: Relation) -> Function:
        """A set of the space, for the machine."""
        self._follow()
        return self.machine.manager.copy(nodes.function)

    def outward(self, function: Function) -> Relation:
        self._follow()
        return Relation(self.space, self.space.manager.copy(function))

    def _follow(self) -> None:
        order, level = self.machine.latch_order(), self.space.bdd.level_of_var
        if not all(a < b for a, b in pairwise(level(f"v{i}_0") for i in order)):
            self.space.arrange(_slots(self.machine, self.space.fields))

    def image(self, nodes: Relation) -> Relation:
        step = self.machine.preimage if self._back else self.machine.image
        return self.outward(step(self.inward(nodes), self._moves))

    def source(self, target: Values, among: Relation) -> Values | None:
        if self._back or self._moves:
            return super().source(target, among)
        return self.machine.predecessor(target, self.inward(among))

    def worth_joining(self, images: int) -> bool:
        return self.machine.joins_within(_NODES_PER_IMAGE * images)

    @cached_property
    def steps(self) -> Relation:
        found = self.outward(self.machine.steps(self.machine.bdd.true, self._moves))
        return found.rename(u="v", v="u") if self._back else found

    @cached_property
    def loops(self) -> Relation:
        return self.space.nothing if self._moves else self.outward(self.machine.loops())

    @cached_property
    def reversed(self) -> "Clock":
        return Clock(self.name, self.space, self.machine, not self._back, self._moves)

    @cached_property
    def moving(self) -> "Clock":
        return Clock(self.name, self.space, self.machine, self._back, moves=True)

    def unweighted(self) -> "Clock":
        return self
