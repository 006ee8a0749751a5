"""Events that can be laid out in any order of the fields, and the searches on them."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from symapsp._diagrams.limits import announce, checkpoint
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.moves import Filter, Moves
from symapsp._saturation.order import Order
from symapsp._saturation.running import Found, Problem, saturate
from symapsp._saturation.search import Gauge

_SECONDS_BETWEEN_REPORTS = 0.2

InOrder = Callable[[Order], Diagram]  # a set of nodes
Within = Callable[[Order], Filter | None]


def anywhere(order: Order) -> None:
    return None


class System(ABC):
    """Distances count `unit`s of weight."""

    unit = 1

    def __init__(self) -> None:
        self._moves: dict[tuple[Order, bool, bool], Moves] = {}
        self._best: dict[bool, Order] = {}  # the last winner, backward and forward
        self._reported = 0.0

    @abstractmethod
    def orders(self) -> Iterator[Order]:
        """Promising orders, the likeliest first. The later ones are asked for only on need."""

    @abstractmethod
    def events(self, order: Order) -> Moves:
        """One for each rule or transition."""

    def moves(self, order: Order, weighted: bool = True, backward: bool = False) -> Moves:
        if (key := (order, weighted, backward)) not in self._moves:
            moves = self.events(order)
            moves = moves if weighted else moves.weightless()
            self._moves[key] = (moves.reversed() if backward else moves).merged()
        return self._moves[key]

    def search(
        self,
        sources: InOrder,
        within: Within = anywhere,
        *,
        weighted: bool = True,
        backward: bool = False,
        orders: Iterable[Order] | None = None,
    ) -> Found:
        """The distances from the sources or to them; unless `weighted`, just who has one."""

        def problem(order: Order) -> Problem:
            moves = self.moves(order, weighted, backward)
            return Problem(order, sources(order), moves, within(order))

        found = saturate(map(problem, orders or self._ranked(backward)), self._observe)
        if orders is None:
            self._best[backward] = found.order
        return found

    def all_pairs(
        self, nodes: InOrder, within: Within = anywhere, orders: Iterable[Order] | None = None
    ) -> Found:
        """The same search from the pairs (u, u), in which the events move the second node."""

        def problem(order: Order) -> Problem:
            allowed = within(order)
            moves = self.moves(order).for_pairs()
            return Problem(order, nodes(order).twice(), moves, allowed and allowed.for_pairs())

        return saturate(map(problem, orders or self._ranked(False)), self._observe)

    def _ranked(self, backward: bool) -> Iterator[Order]:
        best = self._best.get(backward) or self._best.get(False)
        seen = set()
        for order in chain([best] if best else [], self.orders()):
            if order not in seen:
                seen.add(order)
                yield order

    def _observe(self, problem: Problem, gauge: Gauge) -> None:
        if (now := time.monotonic()) > self._reported + _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            announce(self._stage(problem, gauge))
        checkpoint()

    def _stage(self, problem: Problem, gauge: Gauge) -> str:
        return f"saturating, with {gauge.nodes:,} diagram nodes"


def by_level(order: Order, values: Sequence[int]) -> list[int]:
    return [values[field] for field in order]


def by_field(order: Order, values: Sequence[int]) -> tuple[int, ...]:
    return tuple(value for _, value in sorted(zip(order, values, strict=True)))
