"""The state graph of a sequential circuit."""

from collections.abc import Iterable

from symapsp._diagrams.order import Field
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation
from symapsp._graphs.clock import Clock, network_of
from symapsp._graphs.definition import Definition, check_size
from symapsp._graphs.events import Events
from symapsp._graphs.network import Network
from symapsp._graphs.reach import reachable
from symapsp._readers import Netlist

_SMALL_RELATION = 5_000


class StateGraph(Definition):
    """The latch states reachable from reset, with an edge for each clock step."""

    def __init__(self, name: str, netlist: Netlist) -> None:
        check_size(len(netlist.latches), len(netlist.inputs))
        super().__init__(name, [Field(latch.name, 2) for latch in netlist.latches], directed=True)
        self.netlist = netlist

    @cached_property
    def _clock(self) -> Clock:
        return Clock.of("clock", self.netlist)

    def _events(self) -> Events:
        clock = self._clock
        return Events([clock], clock.space.everything, clock.outward(clock.machine.reset))

    def _nodes(self) -> Relation:
        if "network" in self.__dict__:
            return self.space.adopt(self.network.nodes, "v")
        return super()._nodes()

    def _build(self) -> Network:
        machine = self._clock.machine
        if "nodes" in self.__dict__ or not machine.joins_within(_SMALL_RELATION):
            return network_of(machine, self._clock.inward(self.nodes))
        whole = network_of(machine, machine.bdd.true)
        reset = Relation(whole.space, whole.space.manager.copy(machine.reset))
        return whole.induced(reachable(reset, whole.arcs))

    @cached_property
    def edge_count(self) -> int:
        if "network" in self.__dict__:
            return super().edge_count
        return self._clock.machine.count_moves(self._clock.inward(self.nodes))

    def raising(self, literals: Iterable[int]) -> Relation:
        """The nodes in which an allowed input makes a literal true, and perhaps other states."""
        clock = self._clock
        among = clock.inward(self.nodes if "nodes" in self.__dict__ else self.space.everything)
        return self.space.union(clock.outward(clock.machine.raising(x)(among)) for x in literals)
