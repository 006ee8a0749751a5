"""Shortest input sequences for a circuit.

Neither direction wins in general: from reset a search meets only reachable states, and from the
goal only the latches that matter so far. So the two race, each in its own variable order.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from explicit._base.errors import NoPathError
from symapsp._diagrams.limits import announce
from symapsp._diagrams.manager import Function, release_unused
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Values
from symapsp._diagrams.table import Table, first_assignment
from symapsp._graphs.clock import network_of
from symapsp._graphs.cones import first_gate, reduced, simulate
from symapsp._graphs.machine import Machine
from symapsp._readers import Netlist
from symapsp._solvers.traces import NO_PATH, shortest_route

_DEEP = 256  # from here on, a method that doubles its reach joins in


class _Run(NamedTuple):
    """A first state, and for each step a set that it must enter."""

    machine: Machine
    start: Values
    stations: Iterable[Function]


class _Search:
    """The goal is the netlist's one bad literal, or else `states`, a function of its outputs."""

    def __init__(self, netlist: Netlist, states: Table | None) -> None:
        self._netlist, self._states = netlist, states

    def _goal(self, machine: Machine) -> Callable[[Function], Function]:
        """Takes a set to its part in the goal."""
        if self._states is None:
            return machine.raising(self._netlist.bad[0][1])
        latches = {name: machine.signal(literal) for name, literal in self._netlist.outputs}
        return self._states.build(machine.bdd, latches).__and__

    def forwards(self) -> _Run:
        machine = Machine(self._netlist)
        arrived = self._goal(machine)
        rings, earlier = _rings(machine, machine.reset, machine.image), list[Function]()

        def go_on(steps: int | None) -> _Run | None:
            for ring in islice(rings, steps):
                if (hit := arrived(ring)) != machine.bdd.false:
                    states = [machine.state(first_assignment(hit))]
                    for before in reversed(earlier):
                        states.append(machine.predecessor(states[-1], before))
                    return _Run(machine, states.pop(), map(machine.point, reversed(states)))
                earlier.append(ring)
                announce(f"searching from reset, at depth {len(earlier):,}")
            return None

        found = go_on(_DEEP) or race([(1, lambda: go_on(None)), (1, self._by_doubling)])
        assert found
        return found

    def backwards(self) -> _Run:
        machine = Machine(self._netlist)
        later: list[Function] = []
        for ring in _rings(machine, self._goal(machine)(machine.bdd.true), machine.preimage):
            if (hit := ring & machine.reset) != machine.bdd.false:
                return _Run(machine, machine.state(first_assignment(hit)), reversed(later))
            later.append(ring)
            announce(f"searching from the goal, at depth {len(later):,}")
        raise AssertionError

    def _by_doubling(self) -> _Run:
        machine = Machine(self._netlist)
        network = network_of(machine, machine.bdd.true)
        ends = machine.reset, self._goal(machine)(machine.bdd.true)
        if not (route := shortest_route(network, *map(network.space.built, map(Table.of, ends)))):
            raise NoPathError(NO_PATH)
        states = route.nodes()
        return _Run(machine, next(states), map(machine.point, states))


def _rings(
    machine: Machine, start: Function, step: Callable[[Function], Function]
) -> Iterator[Function]:
    """Yield the states at distance 0, 1, 2, ..., with nearer ones if that makes a set smaller.

    Raises `NoPathError` when there are no more.
    """
    seen = ring = new = start
    while new != machine.bdd.false:
        yield ring
        new = step(ring) & ~seen
        ring = machine.manager.restrict(new, ~seen)
        seen |= new
    raise NoPathError(NO_PATH)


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
        for station in run.stations:
            yield (inputs := run.machine.inputs_into(state, station))
            state = simulate(small, state, inputs)
        for _, literal in small.bad:
            yield run.machine.inputs_raising(state, literal)

    start = {latch.name: latch.reset or 0 for latch in netlist.latches}
    start |= zip((latch.name for latch in small.latches), run.start, strict=True)
    idle = dict.fromkeys(netlist.inputs, 0)
    return start, (idle | dict(zip(small.inputs, each, strict=True)) for each in sequence())
