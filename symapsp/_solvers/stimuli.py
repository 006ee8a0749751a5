"""Shortest input sequences for a circuit.

Neither direction wins in general: from reset a search meets only reachable states, and from the
goal only the latches that matter so far. So the two race, each in its own variable order.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, pairwise
from typing import NamedTuple

from explicit._base.errors import NoPathError
from symapsp._diagrams.clusters import Simplifier
from symapsp._diagrams.limits import announce
from symapsp._diagrams.manager import Function, release_unused
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation, Values
from symapsp._diagrams.table import Table, first_assignment
from symapsp._graphs.clock import network_of
from symapsp._graphs.cones import first_gate, leaf_order, reduced, simulate
from symapsp._graphs.machine import Machine
from symapsp._readers import Netlist
from symapsp._solvers.traces import NO_PATH, shortest_route

_DEEP = 256  # from here on, a method that doubles its reach joins in


class _Run(NamedTuple):
    """A first state, and for each step, lazily, its inputs and the state after it."""

    machine: Machine
    start: Values
    steps: Iterator[tuple[Values, Values]]

    @classmethod
    def along(cls, machine: Machine, states: Iterator[Values]) -> "_Run":
        pairs = pairwise(chain([start := next(states)], states))
        return cls(machine, start, ((machine.inputs_between(a, b), b) for a, b in pairs))

    @classmethod
    def through(cls, machine: Machine, start: Values, sets: Iterable[Function]) -> "_Run":
        def steps(state: Values) -> Iterator[tuple[Values, Values]]:
            for targets in sets:
                inputs = machine.inputs_into(state, targets)
                yield inputs, (state := simulate(machine.netlist, state, inputs))

        return cls(machine, start, steps(start))


class _Search:
    """The goal is the netlist's one bad literal, or else `states`, a function of its outputs."""

    def __init__(self, netlist: Netlist, states: Table | None) -> None:
        self._netlist, self._states, self._order = netlist, states, leaf_order(netlist)

    def _begin(self) -> tuple[Machine, Callable[[Function], Function]]:
        """A new machine, and what takes a set of its states to their part in the goal."""
        machine = Machine(self._netlist, self._order)
        if self._states is None:
            return machine, machine.raising(self._netlist.bad[0][1])
        latches = {name: machine.signal(literal) for name, literal in self._netlist.outputs}
        return machine, self._states.build(machine.bdd, latches).__and__

    def forwards(self) -> _Run:
        machine, arrived = self._begin()
        rings, earlier = _Rings(machine, machine.reset, machine.image), list[Function]()

        def go_on(depth: float) -> Function:
            while (hit := arrived(rings.last)) == machine.bdd.false and len(earlier) < depth:
                earlier.append(rings.last)
                announce(f"searching from reset, at depth {len(earlier):,}")
                rings.advance()
            return hit

        def finish() -> _Run:
            states = [machine.state(first_assignment(go_on(math.inf)))]
            while earlier:
                before = machine.predecessor(states[-1], earlier.pop())
                assert before is not None
                states.append(before)
            return _Run.along(machine, reversed(states))

        if go_on(_DEEP) != machine.bdd.false:
            return finish()
        return race([(1, finish), (1, self._by_doubling)])

    def backwards(self) -> _Run:
        machine, arrived = self._begin()
        rings, later = _Rings(machine, arrived(machine.bdd.true), machine.preimage), []
        while (hit := rings.last & machine.reset) == machine.bdd.false:
            later.append(rings.last)
            announce(f"searching from the goal, at depth {len(later):,}")
            rings.advance()
        return _Run.through(machine, machine.state(first_assignment(hit)), reversed(later))

    def _by_doubling(self) -> _Run:
        machine, arrived = self._begin()
        network = network_of(machine, machine.bdd.true)
        space, ends = network.space, (machine.reset, arrived(machine.bdd.true))
        route = shortest_route(network, *(Relation(space, space.manager.copy(x)) for x in ends))
        if route is None:
            raise NoPathError(NO_PATH)
        return _Run.along(machine, route.nodes())


class _Rings:
    """`last` has the states at the distance so far, and nearer ones if that makes it smaller."""

    def __init__(
        self, machine: Machine, start: Function, step: Callable[[Function], Function]
    ) -> None:
        self.last = self._seen = start
        self._step, self._simplified = step, Simplifier(machine.manager)

    def advance(self) -> None:
        if (new := self._step(self.last) & ~self._seen) == new.bdd.false:
            raise NoPathError(NO_PATH)
        self.last = self._simplified(new, ~self._seen)
        self._seen |= new


def _watching(netlist: Netlist, goal: Sequence[int] | Table) -> Netlist:
    """The netlist with no outputs but the goal's latches, or no bad literal but the goal."""
    if isinstance(goal, Table):
        names = dict.fromkeys(row[0] for row in reversed(goal.rows))
        latches = range(len(netlist.latches))
        literals = {f"v{i}_0": 2 * (len(netlist.inputs) + 1 + i) for i in latches}
        return replace(netlist, outputs=tuple((name, literals[name]) for name in names), bad=())
    ands, raised = list(netlist.ands), 0
    for gate, literal in zip(count(first_gate(netlist) + len(ands)), goal):
        ands.append((raised ^ 1, literal ^ 1))
        raised = 2 * gate + 1
    return replace(netlist, ands=tuple(ands), outputs=(), bad=(("", raised),))


def shortest_inputs(
    netlist: Netlist, goal: Sequence[int] | Table
) -> tuple[dict[str, int], Iterator[dict[str, int]]]:
    """A reset state and the inputs from there, lazily and by name, or else `NoPathError`.

    The goal is a set of states, or literals of which the last input must raise one.
    """
    announce("reducing the circuit")
    small = reduced(_watching(netlist, goal))
    search = _Search(small, goal if isinstance(goal, Table) else None)
    try:
        run = race([(2, search.forwards), (1, search.backwards)])
    finally:
        release_unused()

    def sequence() -> Iterator[Values]:
        state = run.start
        for inputs, following in run.steps:
            yield inputs
            state = following
        for _, literal in small.bad:
            yield run.machine.inputs_raising(state, literal)

    start = {latch.name: latch.reset or 0 for latch in netlist.latches}
    start |= zip((latch.name for latch in small.latches), run.start, strict=True)
    idle = dict.fromkeys(netlist.inputs, 0)
    return start, (idle | dict(zip(small.inputs, each, strict=True)) for each in sequence())
