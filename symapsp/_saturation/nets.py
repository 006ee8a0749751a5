"""A Petri net for saturation. It needs no bounds on the places."""

import math
import time
from collections.abc import Callable, Iterator, Mapping

from explicit._base.errors import InputError, LimitError
from explicit._base.text import quoted
from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.race import cached_property
from symapsp._readers.net import Net, Transition
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.flows import flows
from symapsp._saturation.guards import Guard, count_enabled, without
from symapsp._saturation.moves import NO_BOUND, REST, Arc, Moves
from symapsp._saturation.order import Order, arranged, facing, levels_of, tied
from symapsp._saturation.running import Found, Problem, trial
from symapsp._saturation.search import Gauge
from symapsp._saturation.system import System, by_level

MOST_TOKENS = 2**20  # in a place, unless the net has more to begin with
_FLOW_STRENGTHS = 2, 8, 0.5, 0  # beside the strength 1 of what transitions change and touch
_FEW_TOKENS = 3, 12
_TRIAL_WORK = 1_000_000
_PUMP_SHARE, _LONGEST_PUMPING = 0.1, 0.02


def effect_of(transition: Transition) -> dict[int, int]:
    _, take, give, _ = transition
    changes = {place: give.get(place, 0) - take.get(place, 0) for place in (*take, *give)}
    return {place: change for place, change in changes.items() if change}


def guard_of(transition: Transition, levels: Mapping[int, int] | None = None) -> Guard:
    """By level, or else by place."""
    _, take, _, below = transition
    guard = {p: (take.get(p, 0), below.get(p, NO_BOUND + 1) - 1) for p in (*take, *below)}
    return guard if levels is None else {levels[place]: x for place, x in guard.items()}


class NetSystem(System):
    """`pump` gives the steps of a search for a proof that the net is unbounded, which raises."""

    def __init__(self, name: str, net: Net, pump: Callable[[], Iterator[None]]) -> None:
        super().__init__()
        self._name, self.net, self._new_pump = name, net, pump
        self.effects = [effect_of(transition) for transition in net.transitions]
        self._touched = [{*t.take, *t.give, *t.below} for t in net.transitions]
        self._pump: Iterator[None] | None = pump()
        self._pump_until = 0.0  # the time from which it is the pump's turn again
        self._most = max(MOST_TOKENS, sum(net.marking))
        self._arranged: dict[float, Order] = {}

    def start(self, order: Order) -> Diagram:
        return Diagram.point(by_level(order, self.net.marking))

    def events(self, order: Order) -> Moves:
        moves, levels = Moves(len(order)), levels_of(order)
        for transition, effect in zip(self.net.transitions, self.effects, strict=True):
            if not effect:
                continue
            guard, deltas = guard_of(transition, levels), {levels[p]: x for p, x in effect.items()}
            state, touched = REST, sorted({*guard, *deltas}, reverse=True)
            for level in touched:
                low, high = guard.get(level, (0, NO_BOUND))
                arc = Arc(low, high, deltas.get(level, 0), int(level == touched[-1]), state)
                state = moves.state(level, [arc])
            moves.add(state)
            checkpoint()
        return moves

    def edges(self, found: Found) -> int:
        """Transitions with the same effect give the same edge, and those with none a loop."""
        levels, groups = levels_of(found.order), dict[frozenset[tuple[int, int]], list[Guard]]()
        for transition, effect in zip(self.net.transitions, self.effects, strict=True):
            if effect:
                groups.setdefault(frozenset(effect.items()), []).append(
                    guard_of(transition, levels)
                )
        return count_enabled(found.diagram, groups.values())

    def dead(self, found: Found) -> Diagram:
        levels = levels_of(found.order)
        return without(found.diagram, (guard_of(t, levels) for t in self.net.transitions))

    @cached_property
    def _flows(self) -> list[frozenset[int]]:
        return flows(len(self.net.places), {frozenset(e.items()): e for e in self.effects}.values())

    def _by_structure(self) -> Iterator[Order]:
        for strength in _FLOW_STRENGTHS:
            if strength not in self._arranged:
                announce("ordering the places")
                ties = tied((1, self.effects), (1, self._touched), (strength, self._flows))
                order = arranged(len(self.net.places), ties)
                self._arranged[strength] = facing(order, self._touched)
            yield self._arranged[strength]
            yield self._arranged[strength][::-1]
        declared = tuple(range(len(self.net.places)))
        yield from (declared, declared[::-1])

    def orders(self) -> Iterator[Order]:
        return iter(self._tried) if self._tried else self._by_structure()

    @cached_property
    def _tried(self) -> list[Order]:
        """The orders by their work on the same net with fewer tokens, if it has many."""
        net, ranked = self.net, list[Order]()
        widest = max((x for t in net.transitions for x in t.take.values()), default=1)
        for few in _FEW_TOKENS:
            if 3 * few * widest > 2 * max(net.marking, default=0):
                break
            marking = [min(tokens, few * widest) for tokens in net.marking]
            works, most = dict[Order, float](), _TRIAL_WORK
            for order in ranked or dict.fromkeys(self._by_structure()):
                announce("trying orders of the places")
                start = Diagram.point(by_level(order, marking))
                works[order] = trial(Problem(order, start, self.moves(order)), most) or math.inf
                most = int(min(most, 2 * works[order]))
            ranked = sorted(works, key=works.__getitem__)
            if most > _TRIAL_WORK // 20:
                break
        return ranked

    def _observe(self, problem: Problem, gauge: Gauge) -> None:
        super()._observe(problem, gauge)
        if self._pump and (began := time.monotonic()) > self._pump_until:
            due = began + min(_PUMP_SHARE * (began - self._pump_until), _LONGEST_PUMPING)
            pump, self._pump = self._pump, None  # another runner may come here while it waits
            try:
                if pump and any(time.monotonic() > due for _ in pump):
                    self._pump = pump
            except BaseException as error:
                self._pump = self._new_pump()  # for the next search
                if isinstance(error, InputError):
                    raise InputError(f"{self._name}: {error}") from None
                raise
            self._pump_until = (now := time.monotonic()) + max(now - due, 0) / _PUMP_SHARE
        if gauge.value > self._most:
            raise LimitError(
                f"{self._name}: the place {self._place(problem, gauge)} gets more than the limit "
                f"of {self._most:,} tokens, so the net may be unbounded. Give the place a capacity."
            )

    def _stage(self, problem: Problem, gauge: Gauge) -> str:
        stage = super()._stage(problem, gauge)
        if gauge.value > 2 * sum(self.net.marking) + 2:
            stage += (
                f"; the place {self._place(problem, gauge)} has grown to {gauge.value:,} tokens"
            )
        return stage

    def _place(self, problem: Problem, gauge: Gauge) -> str:
        level = gauge.level * len(problem.order) // problem.moves.levels
        return quoted(self.net.places[problem.order[level]])
