"""Models, nets and Boolean networks, as rules over packed states."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.race import cached_property
from symapsp._graphs.pumping import search_for_pump
from symapsp._readers.net import Net
from symapsp._readers.netlist import Netlist
from symapsp._search.formulas import Formula, Formulas
from symapsp._search.moves import Move, Planner
from symapsp._search.packing import MAX_FIELD_BITS, WORD_BITS, Packing, States
from symapsp._search.steps import Overflow, Stepper, Steps
from symapsp._search.subjects import Model, Subject, Switches
from symapsp._search.values import Batch, Evaluator
from symapsp._terms.term import Condition

_MOVES_OF_A_RULE, _MOVES = 1024, 16_384
_SINGLE_WIDENINGS = 6

Rule = tuple[str, list[Move]]


class Outgrown(Exception):
    """A step leads to a state that the packing cannot hold. `wider` is a system that can."""

    def __init__(self, wider: "System") -> None:
        self.wider = wider


class System(ABC):
    """A graph's rules. Without a start, its nodes are all states that are `legal`."""

    has_start = _unbounded = False

    def __init__(self, sizes: Sequence[int]) -> None:
        self.packing, self.formulas = Packing(sizes), Formulas(sizes)
        self.evaluator, self._planner = Evaluator(self.packing), Planner(self.formulas)
        self.legal = self.formulas.true
        self.report: Callable[[Any], None] = lambda search: None  # called after each layer
        self._rules_by_direction: dict[bool, list[Rule]] = {}

    @abstractmethod
    def _rules(self, backward: bool) -> Iterator[Rule]: ...

    def start(self, most: int) -> Iterator[States]:
        return self.solutions(None, most)

    def steps(self, stepper: Stepper, states: States, most: int) -> Steps:
        return stepper.steps(Batch(self.evaluator, states), most)

    def make_room(self, largest: Sequence[int]) -> None:  # noqa: B027
        """Called with the largest value of each field before states from outside are packed."""

    def rules(self, backward: bool = False) -> list[Rule]:
        if backward not in self._rules_by_direction:
            self._rules_by_direction[backward] = list(self._rules(backward))
        return self._rules_by_direction[backward]

    def stepper(self, moves: Sequence[Move]) -> Stepper:
        return Stepper(self.formulas, self.evaluator, moves, self.legal, self._unbounded)

    @cached_property
    def forward(self) -> Stepper:
        return self.stepper([move for _, moves in self.rules() for move in moves])

    @cached_property
    def backward(self) -> Stepper:
        return self.stepper([move for _, moves in self.rules(backward=True) for move in moves])

    def holds(self, condition: Condition, states: States) -> np.ndarray:
        test = self.formulas.read(condition, lambda _, field: self.formulas.known(field))
        return Batch(self.evaluator, states).holds(test)

    def is_legal(self, states: States) -> np.ndarray:
        return Batch(self.evaluator, states).holds(self.legal)

    def _is_node(self) -> Formula:
        """`legal`, about the unknown state."""
        return self.formulas.true

    def _search_for(self, condition: Condition | None) -> Stepper:
        make, sizes = self.formulas, self.packing.sizes
        guard = self._is_node() if all(sizes) else make.false
        if condition is not None:
            guard = make.all([guard, make.read(condition, lambda _, field: make.unknown(field))])
        moves = self._planner.moves(Move(guard, {}, make.true, frozenset(range(len(sizes)))), 1)
        return Stepper(make, self.evaluator, moves, make.true)

    def solutions(self, condition: Condition | None, most: int) -> Iterator[States]:
        """The legal states that meet the condition. May raise `TooMany` if they exceed `most`."""
        anywhere = Batch(self.evaluator, [np.zeros(1, np.int64)] * self.packing.width)
        return (part.targets for part in self._search_for(condition).parts(anywhere, most))

    def names_one_state(self, condition: Condition) -> bool:
        return self._search_for(condition).is_closed


class _Model(System):
    def __init__(self, model: Model) -> None:
        super().__init__(model.sizes)
        self._model, self.has_start = model, model.start is not None
        if model.nodes is not None:
            self.legal = self.formulas.read(model.nodes, lambda _, i: self.formulas.known(i))

    def _is_node(self) -> Formula:
        make, nodes = self.formulas, self._model.nodes
        return make.true if nodes is None else make.read(nodes, lambda _, i: make.unknown(i))

    def start(self, most: int) -> Iterator[States]:
        return self.solutions(self._model.start, most)

    def _rules(self, backward: bool) -> Iterator[Rule]:
        if self._model.directed:
            yield from self._solved_for("u" if backward else "v")
        elif backward:
            yield from self.rules()
        else:
            yield from self._solved_for("v")
            yield from ((f"{name}, backwards", moves) for name, moves in self._solved_for("u"))

    def _solved_for(self, sought: str) -> Iterator[Rule]:
        make, clauses = self.formulas, self._model.clauses
        most = min(max(_MOVES // max(len(clauses), 1), 8), _MOVES_OF_A_RULE)
        for when, weight, changes, name in clauses:

            def variable(argument: str, field: int, changes: frozenset[int] = changes) -> Formula:
                is_sought = argument == sought and field in changes
                return make.unknown(field) if is_sought else make.known(field)

            whole = Move(make.read(when, variable), {}, make.read(weight, variable), changes)
            yield name, self._planner.moves(whole, most)


class _Net(System):
    """Places get more bits when a marking needs them. Meanwhile, a pump is looked for."""

    has_start = _unbounded = True

    def __init__(self, net: Net, bits: list[int] | None = None, older: "_Net | None" = None):
        self._net, self._bits = net, _first_bits(net) if bits is None else bits
        super().__init__([1 << bits for bits in self._bits])
        self._widenings: int = older._widenings + 1 if older else 0
        self._pump: Iterator[None] = older._pump if older else search_for_pump(net)
        self._effort = 10_000

    def start(self, most: int) -> Iterator[States]:
        yield self.packing.pack([self._net.marking])

    def _rules(self, backward: bool) -> Iterator[Rule]:
        make = self.formulas
        for name, take, give, ends in self._net.transitions:
            checkpoint()
            before, values, tests = {}, {}, []
            for place in {*take, *give, *ends}:
                now, gain = make.known(place), give.get(place, 0) - take.get(place, 0)
                after = make.sum([(1, now)], -gain if backward else gain)
                before[place] = after if backward else now
                tests.append(make.at_least(before[place], take.get(place, 0)))
                if gain:
                    values[place] = after
            guard = make.all([*tests, *(make.below(before[p], end) for p, end in ends.items())])
            yield name, [Move(guard, values, make.true)] if guard.high else []

    def make_room(self, largest: Sequence[int]) -> None:
        bits = [max(own, x.bit_length()) for own, x in zip(self._bits, largest, strict=True)]
        if bits != self._bits:
            raise Outgrown(_Net(self._net, bits, self))

    def steps(self, stepper: Stepper, states: States, most: int) -> Steps:
        # The pump gets about a tenth of the time, and less while no place has outgrown its bits.
        effort = (len(states[0]) + 500) // (1 if self._widenings else 4)
        turns, self._effort = divmod(self._effort + effort, 10_000)
        for _ in islice(self._pump, turns):
            pass
        try:
            return super().steps(stepper, states, most)
        except Overflow as overflow:
            more = self._widenings >= _SINGLE_WIDENINGS
            bits = [min(count + more, MAX_FIELD_BITS) for count in self._bits]
            for place in overflow.fields:
                bits[place] = max(min(2 * self._bits[place], MAX_FIELD_BITS), self._bits[place] + 1)
            raise Outgrown(_Net(self._net, bits, self)) from None


def _first_bits(net: Net) -> list[int]:
    """Enough for any one arc; and as many as for the fullest place, if that costs hardly more."""
    least = [max(tokens.bit_length(), 1) for tokens in net.marking]
    for transition in net.transitions:
        for place, tokens in (*transition.give.items(), *transition.take.items()):
            least[place] = max(least[place], tokens.bit_length())
    equal = [max(least)] * len(least) if least else []
    return equal if sum(equal) <= max(sum(least), WORD_BITS) else least


class _Switches(System):
    def __init__(self, switches: Switches) -> None:
        self._netlist, self._synchronous = switches
        super().__init__([2] * len(self._netlist.latches))

    def _rules(self, backward: bool) -> Iterator[Rule]:
        make, latches = self.formulas, self._netlist.latches
        now = [make.known(i) for i in range(len(latches))]
        every = range(len(latches))
        if self._synchronous and backward:
            found = _outputs(make, self._netlist, [make.unknown(i) for i in every], every)
            guard = make.all(
                make.is_zero(make.sum([(1, a), (-1, b)])) for a, b in zip(found, now, strict=True)
            )
            yield "update", [Move(guard, {}, make.true, frozenset(every))]
            return
        following = _outputs(make, self._netlist, now, every)
        if self._synchronous:
            yield "update", [Move(make.true, dict(enumerate(following)), make.true)]
            return
        for i, latch in enumerate(latches):
            flipped = make.sum([(-1, now[i])], 1)
            if backward:
                before = [*now[:i], make.negation(now[i]), *now[i + 1 :]]
                (following[i],) = _outputs(make, self._netlist, before, [i])
            guard = make.is_zero(
                make.sum([(1, following[i]), (-1, now[i] if backward else flipped)])
            )
            yield latch.name, [Move(guard, {i: flipped}, make.true)] if guard.high else []


def _outputs(
    make: Formulas, netlist: Netlist, state: Sequence[Formula], wanted: Sequence[int]
) -> list[Formula]:
    """The rules of the wanted variables, in this state."""
    signals = dict(enumerate([make.false, *state]))
    roots = [netlist.latches[i].next for i in wanted]
    first, needed, stack = len(signals), set(), list(roots)
    while stack:
        if (gate := stack.pop() >> 1) >= first and gate not in needed:
            needed.add(gate)
            stack += netlist.ands[gate - first]

    def signal(literal: int) -> Formula:
        return make.negation(signals[literal >> 1]) if literal & 1 else signals[literal >> 1]

    for gate in sorted(needed):
        checkpoint()
        signals[gate] = make.both(*map(signal, netlist.ands[gate - first]))
    return list(map(signal, roots))


def system_of(subject: Subject) -> System:
    if isinstance(subject, Model):
        return _Model(subject)
    return _Net(subject) if isinstance(subject, Net) else _Switches(subject)
