"""The state graph of a sequential circuit."""

from collections.abc import Iterator, Sequence

from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.manager import Function, new_manager
from symapsp._diagrams.order import Field, lay_out
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._diagrams.table import Table, first_assignment
from symapsp._graphs.definition import Definition, check_size
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import Network, number_bits
from symapsp._graphs.ordering import rarely_changing_first
from symapsp._graphs.reach import reachable
from symapsp._readers import Netlist

_SIFT_FROM = 1_000
_SIFT_UP_TO = 50_000  # beyond this, sifting would only put off the memory limit


class Logic:
    """A netlist's signals as functions of the inputs and the state, in a manager of their own."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        inputs, latches = len(netlist.inputs), len(netlist.latches)
        self._inputs = [f"in{i}" for i in range(inputs)]
        self._blocks = [[name] for name in self._inputs]
        self._blocks += [[f"u{i}_0", f"v{i}_0"] for i in range(latches)]
        roots = [*(latch.next for latch in netlist.latches), *netlist.constraints]
        leaves = [v - 1 for v in self._cone(roots, {0}) if v <= inputs + latches]
        order = dict.fromkeys([*leaves, *range(inputs + latches)])
        self._manager = new_manager(name for i in order for name in self._blocks[i])
        self._bdd = self._manager.bdd
        self._values = {0: self._bdd.false}
        self._values |= {i: self._bdd.var(block[0]) for i, block in enumerate(self._blocks, 1)}
        self._sift_at = _SIFT_FROM
        self._allowed = self._bdd.true
        for literal in netlist.constraints:
            self._allowed &= self._signal(literal)

    def _cone(self, literals: Sequence[int], known: "set[int] | dict[int, Function]") -> list[int]:
        """The variables that the literals depend on, each after its operands."""
        found: dict[int, None] = {}
        stack = [literal >> 1 for literal in reversed(literals)]
        while stack:
            gate = stack[-1] - len(self._blocks) - 1
            done = stack[-1] in known or stack[-1] in found
            operands = self._netlist.ands[gate] if gate >= 0 and not done else ()
            if missing := [x >> 1 for x in operands if x >> 1 not in found and x >> 1 not in known]:
                stack += missing[::-1]
            elif done:
                stack.pop()
            else:
                found[stack.pop()] = None
        return list(found)

    def _signal(self, literal: int) -> Function:
        for variable in self._cone([literal], self._values):
            a, b = self._netlist.ands[variable - len(self._blocks) - 1]
            self._values[variable] = self._watched(self._known(a) & self._known(b))
        return self._known(literal)

    def _known(self, literal: int) -> Function:
        return ~self._values[literal >> 1] if literal & 1 else self._values[literal >> 1]

    def _watched(self, function: Function) -> Function:
        checkpoint()
        if self._sift_at < _SIFT_UP_TO and self._sift_at < (size := len(function)):
            if size < _SIFT_UP_TO:
                self._manager.sift(self._blocks)
            self._sift_at = max(2 * len(function), self._sift_at * 3 // 2)
        return function

    def transitions(self) -> Function:
        """The pairs of states that some input takes from the one to the other."""
        factors = []
        for i, latch in enumerate(self._netlist.latches):
            announce(f"the logic of latch {i + 1} of {len(self._netlist.latches)}")
            factors.append(self._bdd.var(f"v{i}_0").equiv(self._signal(latch.next)))
        factors.append(self._allowed)
        last_use = {name: i for i, factor in enumerate(factors) for name in factor.support}
        relation = self._bdd.true
        for i, factor in enumerate(factors):
            announce(f"the transition relation, at latch {i + 1} of {len(factors)}")
            finished = [name for name in self._inputs if last_use.get(name) == i]
            relation = self._watched(self._manager.and_exists(relation, factor, finished))
        return relation

    def latch_order(self) -> list[int]:
        latches = range(len(self._netlist.latches))
        return sorted(latches, key=lambda i: self._bdd.level_of_var(f"u{i}_0"))

    def raising(self, literal: int) -> Function:
        """The states in which some allowed input makes the literal true."""
        return self._manager.and_exists(self._signal(literal), self._allowed, self._inputs)

    def inputs_for(self, state: Values, wanted: Sequence[tuple[int, int]]) -> Values:
        """Allowed inputs that give each literal its value in this state. There must be some."""
        now = {f"u{i}_0": bool(bit) for i, bit in enumerate(state)}
        fitting = self._manager.let(now, self._allowed)
        for literal, value in wanted:
            fitting &= self._manager.let(now, self._signal(literal ^ 1 ^ value))
        chosen = first_assignment(fitting)
        return tuple(int(chosen.get(name, False)) for name in self._inputs)


class StateGraph(Definition):
    """The latch states reachable from reset, with an edge for each clock step."""

    def __init__(self, name: str, netlist: Netlist) -> None:
        check_size(len(netlist.latches), len(netlist.inputs))
        super().__init__(name, [Field(latch.name, 2) for latch in netlist.latches], directed=True)
        self.netlist = netlist

    @cached_property
    def logic(self) -> Logic:
        return Logic(self.netlist)

    @cached_property
    def all_states(self) -> Network:
        """The graph on all states, reachable or not."""
        transitions = self.logic.transitions()
        groups = [[i] for i in self.logic.latch_order()]
        space = Space(self.fields, lay_out(self.fields, groups, number_bits(self.fields, 1)))
        arcs = space.built(Table.of(transitions))
        return rarely_changing_first(Network.unweighted(space.everything, arcs))

    def reset(self, space: Space) -> Relation:
        latches = enumerate(self.netlist.latches)
        known = {f"v{i}_0": bool(latch.reset) for i, latch in latches if latch.reset is not None}
        return Relation(space, space.bdd.cube(known))

    def raising(self, literal: int, space: Space) -> Relation:
        return space.built(Table.of(self.logic.raising(literal))).rename(u="v")

    def inputs_along(self, states: Iterator[Values], last: Sequence[int]) -> Iterator[Values]:
        """The inputs for each step, and then one that raises a literal of `last`, if any."""
        state = next(states)
        for following in states:
            nexts = (latch.next for latch in self.netlist.latches)
            yield self.logic.inputs_for(state, list(zip(nexts, following, strict=True)))
            state = following
        space = self.all_states.space
        for literal in last:
            if self.raising(literal, space).at(v=state):
                yield self.logic.inputs_for(state, [(literal, 1)])
                return

    def _events(self) -> Events:
        space, latches = self.all_states.space, range(len(self.fields))
        steps = space.built(Table.of(self.logic.transitions()))
        clock = Event("clock", space, latches, latches, 1, steps)
        return Events([clock], space.everything, self.reset(space))

    def _nodes(self) -> Relation:
        return self.space.adopt(self.network.nodes, "v")

    def _build(self) -> Network:
        network = self.all_states
        return network.induced(reachable(self.reset(network.space), network.arcs))
