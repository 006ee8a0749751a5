"""All pairs by saturation: one search from the pairs (u, u), in which the events move the target.

Ciardo and Siminiceanu, "Using Edge-Valued Decision Diagrams for Symbolic Generation of Shortest
Paths". The distances stay on the edges of its diagram, where a sum over the parts of a system
takes one node a level. S(u, v, d) is written out only for the queries that need it.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice

from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import Slot
from symapsp._diagrams.race import Withdrawn, cached_property
from symapsp._diagrams.space import Relation, Space, Step, Values
from symapsp._diagrams.table import Table
from symapsp._graphs.definition import Definition
from symapsp._graphs.network import Network
from symapsp._graphs.petri import PetriNet
from symapsp._saturation.bits import Reader, Writer, order_of, slots_for
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.order import Order
from symapsp._saturation.running import Found
from symapsp._saturation.system import System, anywhere, by_field, by_level
from symapsp._saturation.walks import descend, nearest, replayed
from symapsp._solvers.answer import Answer, Farthest

_DEEP = 64  # steps for each value of each field


def prepare(
    graph: Definition, slots: Sequence[Slot] | None = None, gives_up: bool = False
) -> Callable[[], "Saturated"]:
    """The solve, as work that uses no manager of the graph. `slots` fixes the order.

    If it `gives_up`, it leaves its race on a deep graph, whose distances are too many to write out.
    """
    orders = None if slots is None else [order_of(slots, len(graph.fields))]
    deep = gives_up and _DEEP * sum(x.size for x in graph.fields) * graph.events.heaviest
    system: System
    if isinstance(graph, PetriNet):
        system = net = graph.system
        within, known = anywhere, graph.markings

        def nodes(order: Order) -> Diagram:
            if order == known.order:
                return known.diagram
            return net.search(net.start, weighted=False, orders=[order]).diagram

    else:
        system = tables = graph.events.system
        nodes = tables.nodes(graph.nodes)
        within = tables.within(None if graph.events.closed or not graph.nodes else graph.nodes)

    def one_node(order: Order) -> Diagram:
        return Diagram.point(every.farthest()) if (every := nodes(order)) else every

    def shallow(found: Found) -> Found:
        if deep and found.diagram.largest() * system.unit > deep:
            raise Withdrawn
        return found

    def solve() -> Saturated:
        announce("starting the method saturation")
        began = time.perf_counter()
        if gives_up:
            shallow(system.search(one_node, within, orders=islice(system.orders(), 1)))
        found = shallow(system.all_pairs(nodes, within, orders))
        took = time.perf_counter() - began
        step = Step("saturated pairs", found.diagram.size, found.nodes, found.work, took)
        return Saturated(graph, system, found, slots, step)

    return solve


class Saturated(Answer):
    def __init__(
        self,
        graph: Definition,
        system: System,
        found: Found,
        slots: Sequence[Slot] | None,
        step: Step,
    ) -> None:
        self._graph, self._system, self._slots, self._step = graph, system, slots, step
        self._order, self.diagram = found.order, found.diagram

    @property
    def unit(self) -> int:
        return self._system.unit

    @cached_property
    def space(self) -> Space:  # type: ignore[override]
        own = self._graph.space
        return own.twin(self._slots or slots_for(own.fields, self._order, own.number_bits))

    @cached_property
    def network(self) -> Network:  # type: ignore[override]
        network = self._graph.network.into(self.space)
        edges = network.edges.times(Fraction(network.unit, self.unit))
        return Network(network.nodes, edges, self.unit)

    @cached_property
    def relation(self) -> Relation:
        announce("writing the distances as an OBDD")
        found = Writer(self.diagram, self._order, self.space, pairs=True).numbered()
        self.space.record("distance relation", found)
        return found

    def steps(self) -> list[Step]:
        return [self._step, *(self.space.steps if "space" in self.__dict__ else [])]

    def _fixed(self, node: Values, target: bool) -> Diagram:
        return self.diagram.fixed(by_level(self._order, node), target)

    def row(self, sources: Relation) -> Relation:
        return self._line(sources, target=False) or super().row(sources)

    def column(self, targets: Relation) -> Relation:
        return self._line(targets, target=True) or super().column(targets)

    def _line(self, nodes: Relation, target: bool) -> Relation | None:
        if "relation" in self.__dict__ or nodes.count("v") != 1:
            return None
        return Writer(self._fixed(nodes.pick("v")[0], target), self._order, self.space).numbered()

    def distance(self, source: Values, target: Values) -> int | None:
        found = self.diagram.at([x for i in self._order for x in (source[i], target[i])])
        return None if found is None else found * self.unit

    def closest(self, sources: Relation, targets: Relation) -> Farthest | None:
        """The least distance between two sets, and a pair that has it."""
        reader = Reader(self.space)
        ends = [reader.filter(Table.of(x.function), self._order) for x in (sources, targets)]
        found = ends[0] and ends[1] and nearest(self.diagram, ends[0], ends[1])
        return self._pair(*found) if found else None

    def between_sets(self, sources: Relation, targets: Relation) -> int | None:
        found = self.closest(sources, targets)
        return found.distance if found else None

    def _pair(self, distance: int, values: Sequence[int]) -> Farthest:
        source, target = (by_field(self._order, values[first::2]) for first in (0, 1))
        return Farthest(distance * self.unit, source, target)

    @property
    def can_walk(self) -> bool:
        """Distances alone lead the way only where every step brings the target nearer."""
        return isinstance(self._graph, PetriNet) or self._graph.events.lightest > 0

    def walk(self, source: Values, target: Values) -> Iterator[Values]:
        column, moves = self._fixed(target, True), self._system.moves(self._order)
        first = by_level(self._order, source)
        yield from replayed(first, descend(column, moves, first), self._order)

    def eccentricity(self, source: Values) -> int:
        return self._fixed(source, False).largest() * self.unit

    def farthest(self) -> Farthest | None:
        if largest := self.diagram.largest():
            return self._pair(largest, self.diagram.farthest())
        return super().farthest() if self.pairs() > self._graph.node_count else None

    def pairs(self) -> int:
        return self.diagram.count()

    def total(self) -> int:
        return self.diagram.total() * self.unit

    @cached_property
    def sizes(self) -> dict[int, int] | None:  # type: ignore[override]
        found = self.diagram.sizes()
        found[0] = found.get(0, 0) - self._graph.node_count
        return {distance * self.unit: count for distance, count in found.items() if count}
