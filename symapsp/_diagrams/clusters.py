"""Conjunctions that are too large to build, with each variable quantified after its last use.

Burch, Clarke and Long, "Symbolic Model Checking with Partitioned Transition Relations".
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.manager import Function, Manager
from symapsp._diagrams.table import first_assignment

_CLUSTER_NODES = 1000
_FEW_NODES, _SMALL_WHOLE = 2000, 5000  # such clusters are tried as one, which is kept if this small
_WORTHWHILE = 0.5  # the share of its nodes to which simplifying should bring a function


class Factor(NamedTuple):
    """One operand of a conjunction."""

    function: Function
    support: frozenset[str]
    size: int

    @classmethod
    def of(cls, function: Function) -> "Factor":
        checkpoint()
        return cls(function, frozenset(function.support), len(function))

    def at(self, manager: Manager, values: Mapping[str, bool]) -> Function:
        return manager.let({x: values[x] for x in self.support if x in values}, self.function)


class Simplifier:
    """Shrinks functions by their don't-cares, but ever more rarely while that gains little."""

    def __init__(self, manager: Manager) -> None:
        self._manager, self._pause, self._waiting = manager, 0, 0

    def __call__(self, function: Function, care: Function) -> Function:
        if self._waiting:
            self._waiting -= 1
            return function
        smaller = self._manager.restrict(function, care)
        gained = len(smaller) < _WORTHWHILE * len(function)
        self._waiting = self._pause = 0 if gained else 2 * self._pause + 1
        return smaller


class _Pool:
    """Factors by number, and for each variable those that use it."""

    def __init__(self, manager: Manager, factors: Iterable[Factor], hidden: Set[str]) -> None:
        self._manager, self._hidden = manager, hidden
        self.factors: dict[int, Factor] = {}
        self.users: dict[str, set[int]] = {}
        for number, factor in enumerate(factors):
            self._add(number, factor)

    def _add(self, number: int, factor: Factor) -> None:
        self.factors[number] = factor
        for name in factor.support:
            self.users.setdefault(name, set()).add(number)

    def merge(self, i: int, j: int) -> bool:
        """Replace factor i by its conjunction with j, unless that is too large."""
        a, b, both = self.factors[i], self.factors[j], {i, j}
        if i != j and a.size + b.size > _CLUSTER_NODES:
            return False
        done = [x for x in (a.support | b.support) & self._hidden if self.users[x] <= both]
        merged = self._manager.and_exists(a.function, b.function, done)
        if len(merged) > max(_CLUSTER_NODES, a.size):
            return False
        for number in both:
            for name in self.factors.pop(number).support:
                self.users[name].remove(number)
        self._add(i, Factor.of(merged))
        return True

    def eliminate(self) -> None:
        """Merge the users of each hidden variable, beginning where they are smallest."""

        def cost(name: str) -> int:
            return sum(self.factors[number].size for number in self.users[name])

        queue = sorted((cost(name), name) for name in self.users if name in self._hidden)
        while queue:
            known, name = heapq.heappop(queue)
            if (now := cost(name)) > known:
                heapq.heappush(queue, (now, name))
                continue
            pair = sorted(self.users[name], key=lambda i: (self.factors[i].size, i))[:2]
            if pair and self.merge(pair[0], pair[-1]):
                heapq.heappush(queue, (0, name))

    def gather(self) -> None:
        """Let each factor in turn take in those whose variables are most like its own."""
        places = {name: 1 << place for place, name in enumerate(self.users)}

        def mask(number: int) -> int:
            return sum(places[name] for name in self.factors[number].support)

        waiting = {number: mask(number) for number in sorted(self.factors)}
        while waiting:
            own = waiting.pop(i := next(iter(waiting)))
            while waiting:
                alike = {
                    j: (own & other).bit_count() / (1 + (own | other).bit_count())
                    for j, other in waiting.items()
                }
                if not self.merge(i, j := max(alike, key=alike.__getitem__)):
                    break
                del waiting[j]
                own = mask(i)


def clustered(manager: Manager, factors: Iterable[Factor], hidden: Set[str]) -> list[Factor]:
    """Fewer factors with the same conjunction, once the hidden variables are quantified."""
    pool = _Pool(manager, factors, hidden)
    pool.eliminate()
    pool.gather()
    clusters = list(pool.factors.values())
    if len(clusters) > 1 and sum(cluster.size for cluster in clusters) <= _FEW_NODES:
        whole = Product(manager, clusters, frozenset(), hidden).whole(_SMALL_WHOLE)
        return clusters if whole is None else [Factor.of(whole)]
    return clusters


class Product:
    """Takes a function of `given` to its conjunction with the factors, less the `quantified`.

    The factors come in a greedy order: first those that bring variables near their last use and
    bring in few new ones.
    """

    def __init__(
        self, manager: Manager, factors: Iterable[Factor], given: Set[str], quantified: Set[str]
    ) -> None:
        self._manager = manager
        waiting, present = list(factors) or [Factor.of(manager.bdd.true)], set(given)
        uses = Counter(name for factor in waiting for name in factor.support)

        def merit(i: int) -> float:
            support = waiting[i].support
            freed = sum(2**20 // uses[name] for name in support & quantified)
            return freed - 2**19 * len(support - present)

        self._stages: list[tuple[Factor, list[str]]] = []
        while waiting:
            checkpoint()
            factor = waiting.pop(max(range(len(waiting)), key=merit))
            uses.subtract(factor.support)
            present |= factor.support
            done = [name for name in present & quantified if not uses[name]]
            present.difference_update(done)
            self._stages.append((factor, done))
        self._simplifiers = [Simplifier(manager) for _ in self._stages]

    def __call__(self, start: Function, simplify: bool = False) -> Function:
        """With `simplify`, each factor first sheds what lies outside the start."""
        manager, found = self._manager, start
        for (factor, done), simplified in zip(self._stages, self._simplifiers, strict=True):
            checkpoint()
            smaller = simplified(factor.function, start) if simplify else factor.function
            found = manager.and_exists(found, smaller, done)
        return found

    def whole(self, most: int) -> Function | None:
        """The product of the factors alone; None if that takes a diagram of more nodes."""
        found = self._manager.bdd.true
        for factor, done in self._stages:
            checkpoint()
            if len(found := self._manager.and_exists(found, factor.function, done)) > most:
                return None
        return found

    def witness(self, start: Function, fixed: Mapping[str, bool]) -> dict[str, bool] | None:
        """Values of the quantified variables that satisfy the start and all factors, if any do.

        `fixed` has the values of all other variables.
        """
        manager = self._manager
        factors = [factor.at(manager, fixed) for factor, _ in self._stages]
        before = [start]
        for factor, (_, done) in zip(factors, self._stages, strict=True):
            before.append(manager.and_exists(before[-1], factor, done))
        if before.pop() == manager.bdd.false:
            return None
        chosen: dict[str, bool] = {}
        for _, done in reversed(self._stages):
            checkpoint()
            fitting = manager.let(chosen, before.pop()) & manager.let(chosen, factors.pop())
            chosen |= dict.fromkeys(done, False) | first_assignment(fitting)
        return chosen


def satisfying(manager: Manager, functions: Iterable[Function]) -> dict[str, bool]:
    """Values that satisfy all the functions, whatever the other variables are. Some must exist."""
    groups = [manager.bdd.true]
    for function in functions:
        if len(both := groups[-1] & function) <= _CLUSTER_NODES:
            groups[-1] = both
        else:
            groups.append(function)
    if len(groups) == 1:
        return first_assignment(groups[0])
    factors = [Factor.of(group) for group in groups]
    variables = frozenset().union(*(factor.support for factor in factors))
    return Product(manager, factors, frozenset(), variables).witness(manager.bdd.true, {}) or {}
