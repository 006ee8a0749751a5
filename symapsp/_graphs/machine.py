"""A netlist's clock step as many small diagrams, of which images are taken one by one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from symapsp._diagrams.clusters import Factor, Product, clustered, satisfying
from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.manager import Function, new_manager
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Values
from symapsp._graphs.cones import fan_in, first_gate
from symapsp._readers import Netlist
from symapsp._readers.netlist import TRUE

_GATE_NODES = 300


class Machine:
    """Sets of states and steps between them, in a manager of their own that keeps sifting.

    A set of states is a function of v, with the variable names of a `Space`. The step is the
    conjunction of the constraints and of definitions: one for the next value of each latch, and one
    for each gate whose diagram grew so large that a variable stands for it. Each is built when it
    is first needed.
    """

    def __init__(self, netlist: Netlist, order: Iterable[int]) -> None:
        """`order` has the variables of the inputs and the latches, top first."""
        self.netlist, self._first_order = netlist, list(order)
        self._inputs = [f"in{i}" for i in range(len(netlist.inputs))]
        self._now = [f"v{i}_0" for i in range(len(netlist.latches))]
        self._next = [f"u{i}_0" for i in range(len(netlist.latches))]
        self._to_next = dict(zip(self._now, self._next, strict=True))
        self._to_now = dict(zip(self._next, self._now, strict=True))
        blocks = [[name] for name in self._inputs] + [list(x) for x in self._to_next.items()]
        self.manager = new_manager(name for x in self._first_order for name in blocks[x - 1])
        self.manager.keep_sifting(blocks)
        self.bdd = self.manager.bdd
        self._hidden = set(self._inputs)
        self._definitions: dict[str, Factor] = {}
        self._signals = {x: self.bdd.var(block[0]) for x, block in enumerate(blocks, 1)}
        self._signals[0] = self.bdd.false
        ends = [latch.next for latch in netlist.latches] + list(netlist.constraints)
        ends += [literal for _, literal in netlist.bad + netlist.outputs]
        self._unread = Counter(x >> 1 for group in (ends, *netlist.ands) for x in group)
        self._backward: tuple[frozenset[str], Product] | None = None
        self._too_few = 0

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Diagrams do not pickle, so another process gets a machine that has built nothing yet."""
        return Machine, (self.netlist, self._first_order)

    def signal(self, literal: int) -> Function:
        """An output, a next value or the like, from the state, the inputs and the large gates."""
        gates = first_gate(self.netlist)
        for gate in fan_in(self.netlist, [literal], self._signals):
            checkpoint()
            a, b = self.netlist.ands[gate - gates]
            self._signals[gate] = self._small(gate, self._known(a) & self._known(b))
            for operand in (a >> 1, b >> 1):
                self._unread[operand] -= 1
                if operand >= gates and not self._unread[operand]:
                    del self._signals[operand]
        return self._known(literal)

    def _known(self, literal: int) -> Function:
        return ~self._signals[literal >> 1] if literal & 1 else self._signals[literal >> 1]

    def _small(self, gate: int, function: Function) -> Function:
        if len(function) <= _GATE_NODES:
            return function
        if (name := f"gate{gate}") not in self._hidden:
            last = max(function.support, key=self.bdd.level_of_var)
            self.manager.add_variable(name, after=self._to_next.get(last, last))
            self._hidden.add(name)
        self._definitions[name] = Factor.of(self.bdd.var(name).equiv(function))
        return self.bdd.var(name)

    def _factors(self, conditions: Iterable[Function], latches: Iterable[int] = ()) -> list[Factor]:
        """The conditions and the constraints, and the definitions that they or the latches need."""
        found = [Factor.of(x) for x in (*conditions, *map(self.signal, self.netlist.constraints))]
        for i in latches:
            if (name := self._next[i]) not in self._definitions:
                announce(f"the logic of latch {i + 1} of {len(self._next)}")
                following = self.signal(self.netlist.latches[i].next)
                self._definitions[name] = Factor.of(self.bdd.var(name).equiv(following))
            found.append(self._definitions[name])
        seen = {*self._inputs}
        for factor in found:
            for name in sorted((factor.support & self._hidden) - seen):
                seen.add(name)
                found.append(self._definitions[name])
        return found

    def _clusters(self, conditions: Iterable[Function], latches: Iterable[int]) -> list[Factor]:
        factors = self._factors(conditions, latches)
        announce(f"clustering {len(factors):,} parts of the logic")
        return clustered(self.manager, factors, self._hidden)

    def _product(
        self, clusters: list[Factor], given: Iterable[str], lost: Iterable[str]
    ) -> Product:
        return Product(self.manager, clusters, set(given), self._hidden.union(lost))

    @cached_property
    def _step(self) -> list[Factor]:
        return self._clusters((), range(len(self._next)))

    @cached_property
    def _forward(self) -> Product:
        return self._product(self._step, self._now, self._now)

    @cached_property
    def reset(self) -> Function:
        latches = zip(self._now, self.netlist.latches, strict=True)
        return self.bdd.cube({x: bool(y.reset) for x, y in latches if y.reset is not None})

    def state(self, assignment: Mapping[str, bool]) -> Values:
        return tuple(int(assignment.get(name, False)) for name in self._now)

    @staticmethod
    def _spelled(state: Values, names: Sequence[str]) -> dict[str, bool]:
        return dict(zip(names, map(bool, state), strict=True))

    def latch_order(self) -> list[int]:
        return sorted(range(len(self._now)), key=lambda i: self.bdd.level_of_var(self._now[i]))

    @cached_property
    def _changed(self) -> Function:
        found = self.bdd.false
        for i in reversed(self.latch_order()):
            found |= ~self.bdd.var(self._now[i]).equiv(self.bdd.var(self._next[i]))
        return found

    def image(self, states: Function, moves: bool = False) -> Function:
        """Where a step leads from the states. With `moves`, here and below, loops do not count."""
        onward = self._forward
        self.manager.begin_step()
        found = onward(states & self._changed if moves else states, simplify=True)
        return self.manager.let(self._to_now, found)

    def preimage(self, states: Function, moves: bool = False) -> Function:
        """Only the latches on which this or an earlier set depends take part."""
        if not (needed := frozenset(self._now if moves else states.support)):
            return self.bdd.false if moves else self.raising(TRUE)(states)
        if self._backward is None or not needed <= self._backward[0]:
            needed |= self._backward[0] if self._backward else needed
            latches = [i for i, name in enumerate(self._now) if name in needed]
            clusters = self._step if len(latches) == len(self._now) else self._clusters((), latches)
            given = [self._next[i] for i in latches]
            self._backward = needed, self._product(clusters, given, given)
        self.manager.begin_step()
        targets = self.manager.let(self._to_next, states)
        return self._backward[1](targets & self._changed if moves else targets)

    def loops(self) -> Function:
        staying = [Factor.of(self.manager.let(self._to_now, x.function)) for x in self._step]
        return self._product(staying, (), ())(self.bdd.true)

    def raising(self, literal: int) -> Product:
        """Takes a set to those of its states in which an allowed input makes the literal true."""
        return self._product(self._clusters([self.signal(literal)], ()), self._now, ())

    @cached_property
    def _unquantified(self) -> Product:
        return self._product(self._step, self._now, ())

    def joins_within(self, nodes: int) -> bool:
        """Whether the one relation is this small. A failed try is repeated at twice the size."""
        if nodes >= 2 * self._too_few:
            if self._unquantified.whole(nodes) is not None:
                return True
            self._too_few = nodes
        return False

    def _pairs(self, sources: Function, moves: bool) -> Function:
        product = self._unquantified
        announce("the transition relation")
        found = product(sources, simplify=True)
        return found & self._changed if moves else found

    def steps(self, sources: Function, moves: bool = False) -> Function:
        """The one relation, with the state before as u and the state after as v."""
        return self.manager.let(self._to_next | self._to_now, self._pairs(sources, moves))

    def count_moves(self, sources: Function) -> int:
        return self.manager.count(self._pairs(sources, moves=True), self._now + self._next)

    def predecessor(self, state: Values, among: Function) -> Values | None:
        """One of these states from which a step leads to that one, if there is any."""
        found = self._forward.witness(among, self._spelled(state, self._next))
        return None if found is None else self.state(found)

    def inputs_between(self, state: Values, following: Values) -> Values:
        """Allowed inputs for this step. Here and below, there must be some."""
        fixed = self._spelled(state + following, self._now + self._next)
        return self._inputs_for(fixed, self._factors((), range(len(state))))

    def inputs_into(self, state: Values, targets: Function) -> Values:
        needed = targets.support
        latches = [i for i, name in enumerate(self._now) if name in needed]
        factors = self._factors([self.manager.let(self._to_next, targets)], latches)
        return self._inputs_for(self._spelled(state, self._now), factors)

    def inputs_raising(self, state: Values, literal: int) -> Values:
        factors = self._factors([self.signal(literal)])
        return self._inputs_for(self._spelled(state, self._now), factors)

    def _inputs_for(self, fixed: Mapping[str, bool], factors: Iterable[Factor]) -> Values:
        undecided = (x.at(self.manager, fixed) for x in factors if not x.support <= fixed.keys())
        chosen = satisfying(self.manager, undecided)
        return tuple(int(chosen.get(name, False)) for name in self._inputs)
