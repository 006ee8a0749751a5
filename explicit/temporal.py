"""Simple temporal networks: events, and bounds on the time between them.

A constraint ``low <= second - first <= high`` is two arcs of a distance graph. DPC decides whether
all can hold, and Min-path, P3C and Snowball find the tightest bounds; see Planken, de Weerdt and
van der Krogt, "Computing All-Pairs Shortest Paths by Leveraging Low Treewidth".
"""

import math
from collections.abc import Hashable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Rational, Real
from typing import Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError, NegativeCycleError
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._problems.apsp import apsp
from explicit._solvers.chordal.consistency import dpc, p3c
from explicit._solvers.chordal.orderings import triangulated
from explicit._solvers.chordal.queries import SAFE_SUM, Consistent, enforce

__all__ = ["Constraint", "Network"]

_BYTES_A_PAIR = 260  # an entry of a dict, with two tuples and two numbers


class Constraint(NamedTuple):
    """The event `second` comes at least `low` and at most `high` after the event `first`.

    Examples
    --------
    >>> print(Constraint("boil", "pour", 3, 5))
    3 <= 'pour' - 'boil' <= 5
    """

    first: Hashable
    second: Hashable
    low: float = -math.inf
    high: float = math.inf

    def __str__(self) -> str:
        low = f"{self.low} <= " if self.low != -math.inf else ""
        high = f" <= {self.high}" if self.high != math.inf else ""
        return f"{low}{self.second!r} - {self.first!r}{high}"


class Network:
    """A simple temporal network. Any hashable names an event.

    Bounds are read as they are written, so 0.1 + 0.2 is 0.3. Answers are ints if all bounds are
    whole, and else floats; an open end is infinite. A query that needs a consistent network raises
    `NegativeCycleError` on any other, with the conflict in its message.

    Parameters
    ----------
    constraints : iterable of (first, second, low, high)
        The first constraints, as for `add`.

    Examples
    --------
    >>> tea = Network([("start", "boiled", 3, 5), ("boiled", "served", 4, 6)])
    >>> tea.interval("start", "served")
    (7, 11)
    >>> tea.add("start", "served", high=8)
    Constraint(first='start', second='served', low=-inf, high=8)
    >>> tea.latest("start")
    {'start': 0, 'boiled': 4, 'served': 8}
    """

    def __init__(self, constraints: Iterable[Iterable[Any]] = ()) -> None:
        self._constraints: list[Constraint] = []
        self._positions: dict[Any, int] = {}
        self._solution: _Solution | None = None
        for at, constraint in enumerate(constraints):
            if not isinstance(constraint, tuple | list) or len(constraint) != 4:
                raise InputError(
                    f"Constraint {at} is {constraint!r}. Write it as (first, second, low, high)."
                )
            self.add(*constraint)

    @property
    def events(self) -> tuple[Any, ...]:
        """The events, in the order in which constraints first named them."""
        return tuple(self._positions)

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        """The constraints, in the order in which they were added."""
        return tuple(self._constraints)

    def add(
        self, first: Hashable, second: Hashable, low: float | None = None, high: float | None = None
    ) -> Constraint:
        """Require ``low <= second - first <= high``, and return that constraint.

        A bound that is None or infinite is open. Several constraints on one pair all hold.
        """
        constraint = Constraint(
            first, second, -math.inf if low is None else low, math.inf if high is None else high
        )
        _check(constraint)
        for event in (first, second):
            self._positions.setdefault(event, len(self._positions))
        self._constraints.append(constraint)
        self._solution = None
        return constraint

    def is_consistent(self) -> bool:
        """Say whether some times for the events meet all constraints."""
        return not self._solved().conflict

    def conflict(self) -> list[Constraint]:
        """Return constraints that cannot all hold, but can without any one of them.

        The list is empty for a consistent network. There may be further conflicts.
        """
        return list(self._solved().conflict)

    def interval(self, first: Hashable, second: Hashable) -> tuple[float, float]:
        """Return the least and the largest ``second - first`` that any schedule has."""
        solution = self._consistent()
        u, v = solution.position(first), solution.position(second)
        low, high = solution.times([-solution.dpc.distance(v, u), solution.dpc.distance(u, v)])
        return low, high

    def earliest(self, origin: Hashable) -> dict[Any, float]:
        """Return each event's earliest time if `origin` is at 0. If finite, they are a schedule."""
        solution = self._consistent()
        times = solution.times(-solution.dpc.row(solution.position(origin), towards=True))
        return dict(zip(self._positions, times, strict=True))

    def latest(self, origin: Hashable) -> dict[Any, float]:
        """Return each event's latest time if `origin` is at 0. If finite, they are a schedule."""
        solution = self._consistent()
        times = solution.times(solution.dpc.row(solution.position(origin)))
        return dict(zip(self._positions, times, strict=True))

    def tightened(self) -> list[Constraint]:
        """Return the `constraints`, each narrowed to its `interval`, by one run of P3C."""
        solution = self._consistent()
        tails, heads, lengths = enforce(p3c, solution.graph, solution.dpc.network.shape).arcs()
        ends = zip(tails.tolist(), heads.tolist(), strict=True)
        distance = dict(zip(ends, lengths.tolist(), strict=True))
        pairs = [(self._positions[c.first], self._positions[c.second]) for c in self._constraints]
        lows = solution.times([0 if u == v else -distance[v, u] for u, v in pairs])
        highs = solution.times([0 if u == v else distance[u, v] for u, v in pairs])
        return [
            constraint._replace(low=low, high=high)
            for constraint, low, high in zip(self._constraints, lows, highs, strict=True)
        ]

    def minimal(self) -> dict[tuple[Any, Any], tuple[float, float]]:
        """Return the minimal network: the `interval` of every ordered pair of distinct events."""
        solution, events = self._consistent(), self.events
        check_fits(
            _BYTES_A_PAIR * len(events) ** 2,
            f"The minimal network of {len(events):,} events",
            "Ask for tightened(), or for the interval() of some pairs.",
        )
        matrix, times = apsp(solution.graph, "snowball").matrix, solution.times
        return {
            (first, second): (low, high)
            for first, leaving, entering in zip(events, matrix, matrix.T, strict=True)
            for second, low, high in zip(events, times(-entering), times(leaving), strict=True)
            if second is not first
        }

    def __repr__(self) -> str:
        return f"<Network: {len(self._positions):,} events, {len(self._constraints):,} constraints>"

    def _solved(self) -> "_Solution":
        if self._solution is None:
            self._solution = _Solution(self._positions, self._constraints)
        return self._solution

    def _consistent(self) -> "_Solution":
        solution = self._solved()
        if conflict := solution.conflict:
            shown = "; ".join([*map(str, conflict[:8]), *["..."] * (len(conflict) > 8)])
            raise NegativeCycleError(
                f"These constraints cannot all hold: {shown}. Loosen or drop one of conflict().",
                solution.cycle,
            )
        return solution


def _check(constraint: Constraint) -> None:
    first, second, low, high = constraint
    where = f"The constraint from {first!r} to {second!r}"
    try:
        hash((first, second))
    except TypeError:
        raise InputError(f"{where} has an event that is not hashable. Use a name.") from None
    for bound in (low, high):
        number = isinstance(bound, Real | Decimal) and not isinstance(bound, np.timedelta64)
        if not number or bound != bound:
            raise InputError(f"{where} has the bound {bound!r}. Give a number, or None for none.")
        if 10**300 < abs(bound if isinstance(bound, Rational) else float(bound)) < math.inf:
            raise InputError(f"{where} has a bound beyond 1e300. For an open end, give None.")
    if low > high or low == math.inf or high == -math.inf:
        raise InputError(f"{where} allows no time: it has low={low} and high={high}.")


class _Solution:
    """The distance graph of a network, in `scale` ticks a unit of time, and what DPC finds."""

    def __init__(self, positions: dict[Any, int], constraints: list[Constraint]) -> None:
        tails, heads, bounds, self._origins = [], [], [], []
        for constraint in constraints:
            u, v = positions[constraint.first], positions[constraint.second]
            for tail, head, bound, sign in ((u, v, constraint.high, 1), (v, u, constraint.low, -1)):
                if bound not in (math.inf, -math.inf):
                    tails.append(tail)
                    heads.append(head)
                    bounds.append(
                        sign * (float(bound) if isinstance(bound, float) else _as_written(bound))
                    )
                    self._origins.append(constraint)
        self._arcs = tails, heads, bounds
        self._scale, ticks = _in_ticks(bounds, len(positions))
        self.graph = Graph(tails, heads, ticks, nodes=positions)
        # A constraint that is open at both ends has no arc, but `tightened` needs its edge.
        ends = ([positions[constraint[side]] for constraint in constraints] for side in (0, 1))
        self._shape = triangulated(Graph(*ends, nodes=len(positions)), "auto", None)
        self.cycle: list[Any] = []
        try:
            self.dpc: Consistent = enforce(dpc, self.graph, self._shape)
        except NegativeCycleError as error:
            self.cycle = list(error.cycle)

    @cached_property
    def conflict(self) -> list[Constraint]:
        """The tightest constraint along each arc of the negative cycle."""
        cycle = [self.graph.index(event) for event in self.cycle]
        following = dict(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        tightest: dict[int, tuple[Any, Constraint]] = {}
        for tail, head, bound, constraint in zip(*self._arcs, self._origins, strict=True):
            if following.get(tail) == head and (tail not in tightest or bound < tightest[tail][0]):
                tightest[tail] = bound, constraint
        return [tightest[tail][1] for tail in cycle]

    def position(self, event: Hashable) -> int:
        try:
            return self.graph.index(event)
        except InputError:
            raise InputError(f"No constraint names the event {event!r}. See events.") from None

    def times(self, ticks: Iterable[float]) -> list[float]:
        lengths = (np.asarray(ticks, np.float64) / self._scale + 0.0).tolist()  # never -0.0
        if self.graph.integer and self._scale == 1:
            return [time if math.isinf(time) else int(time) for time in lengths]
        return lengths


def _as_written(bound: Any) -> Any:
    """An int or a Fraction. A float stands for the shortest decimal that rounds to it."""
    if isinstance(bound, Integral):
        return int(bound)
    return Fraction(bound if isinstance(bound, Rational | Decimal) else Decimal(str(bound)))


def _in_ticks(bounds: list[Any], events: int) -> tuple[int, list[Any]]:
    """A common denominator and the numerators, if all their sums are exact; else 1 and floats."""
    if all(isinstance(bound, int) for bound in bounds):
        return 1, bounds
    floats = [float(bound) for bound in bounds]
    longest = min(events * max(map(abs, floats)), sum(map(abs, floats)))
    scale, exact = 1, []
    for bound in bounds:
        exact.append(_as_written(bound))  # only now, since that is slow and may not be needed
        scale = math.lcm(scale, exact[-1].denominator)
        if scale >= SAFE_SUM / max(longest, 1):
            return 1, floats
    return scale, [bound.numerator * (scale // bound.denominator) for bound in exact]
