"""Formulas over the known fields of one state and the unknown fields of the next.

Unlike terms, they are simplified as they are made, and equal ones are one object, so that rules
share their work. Their bounds are worked out here: nothing is taken over from the diagrams' side.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from symapsp._search.subjects import Unsuited
from symapsp._terms.term import Term

TESTS = ("==0", ">=0", "not", "all", "any")
BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}


class Formula:
    """`known` and `unknown` have a bit for each field that it reads.

    A sum, and a comparison of one with 0, has the data (factors, constant).
    """

    __slots__ = ("data", "high", "known", "low", "op", "parts", "serial", "unknown")

    def __init__(
        self, op: str, data: Any, parts: tuple["Formula", ...], low: int, high: int, serial: int
    ) -> None:
        self.op, self.data, self.parts, self.serial = op, data, parts, serial
        self.low, self.high = low, high
        self.known: int = 1 << data if op == "known" else 0
        self.unknown: int = 1 << data if op == "unknown" else 0
        for part in parts:
            self.known |= part.known
            self.unknown |= part.unknown

    @property
    def conjuncts(self) -> tuple["Formula", ...]:
        return self.parts if self.op == "all" else (self,)


def fields_in(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def below(roots: Iterable[Formula], wanted: Callable[[Formula], Any] = bool) -> list[Formula]:
    """The wanted formulas that wanted ones lead to from the roots, each after its parts."""
    seen, stack = set(), list(roots)
    while stack:
        if (formula := stack.pop()) not in seen and wanted(formula):
            seen.add(formula)
            stack += formula.parts
    return sorted(seen, key=operator.attrgetter("serial"))


class Formulas:
    """Makes the formulas over fields of these sizes."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self._made: dict[tuple[Any, ...], Formula] = {}
        self.false, self.true = self.constant(0), self.constant(1)

    def _make(self, op: str, data: Any, parts: Iterable[Formula], low: int, high: int) -> Formula:
        if low == high and op != "constant":
            return self.constant(low)
        key = op, data, tuple(parts)
        if key not in self._made:
            self._made[key] = Formula(*key, low, high, len(self._made))
        return self._made[key]

    def constant(self, value: int) -> Formula:
        return self._make("constant", value, (), value, value)

    def known(self, field: int) -> Formula:
        return self._make("known", field, (), 0, max(self.sizes[field] - 1, 0))

    def unknown(self, field: int) -> Formula:
        return self._make("unknown", field, (), 0, max(self.sizes[field] - 1, 0))

    def sum(self, summands: Iterable[tuple[int, Formula]], constant: int = 0) -> Formula:
        factors: dict[Formula, int] = {}
        for factor, part in summands:
            own, parts, offset = linear_form(part)
            constant += factor * offset
            for inner, each in zip(own, parts, strict=True):
                factors[each] = factors.get(each, 0) + factor * inner
        kept = sorted((part for part in factors if factors[part]), key=lambda part: part.serial)
        if len(kept) == 1 and factors[kept[0]] == 1 and not constant:
            return kept[0]
        ends = [sorted((factors[part] * part.low, factors[part] * part.high)) for part in kept]
        low, high = (constant + sum(pair[i] for pair in ends) for i in (0, 1))
        return self._make("sum", (tuple(map(factors.get, kept)), constant), kept, low, high)

    def is_zero(self, value: Formula) -> Formula:
        if not value.low <= 0 <= value.high or value.low == value.high:
            return self.constant(int(value.low == value.high == 0))
        factors, parts, constant = linear_form(value)
        if _is_bit(parts) and abs(factors[0]) == 1:
            return parts[0] if constant else self.negation(parts[0])
        if factors[0] < 0:
            factors, constant = tuple(-factor for factor in factors), -constant
        return self._make("==0", (factors, constant), parts, 0, 1)

    def at_least(self, value: Formula, least: int = 0) -> Formula:
        if not value.low < least <= value.high:
            return self.constant(int(value.low >= least))
        factors, parts, constant = linear_form(value)
        if _is_bit(parts):
            return parts[0] if factors[0] > 0 else self.negation(parts[0])
        return self._make(">=0", (factors, constant - least), parts, 0, 1)

    def below(self, value: Formula, end: int) -> Formula:
        return self.at_least(self.sum([(-1, value)]), 1 - end)

    def negation(self, test: Formula) -> Formula:
        if test.op == "not":
            return test.parts[0]
        return self._make("not", None, [test], 1 - test.high, 1 - test.low)

    def exclude(self, a: Formula, b: Formula) -> bool:
        """Whether two tests plainly never hold at once."""
        if a.op == b.op == "==0" and (a.parts, a.data[0]) == (b.parts, b.data[0]):
            return a is not b
        return (a.op == "not" and a.parts[0] is b) or (b.op == "not" and b.parts[0] is a)

    def all(self, tests: Iterable[Formula]) -> Formula:
        return self._joined("all", tests, self.true, self.false)

    def any(self, tests: Iterable[Formula]) -> Formula:
        return self._joined("any", tests, self.false, self.true)

    def both(self, a: Formula, b: Formula) -> Formula:
        """`all` without flattening, which would take quadratic time on a deep netlist."""
        if "constant" in (a.op, b.op):
            return self.all([a, b])
        return self._make("all", None, (a, b), 0, 1)

    def _joined(self, op: str, tests: Iterable[Formula], idle: Formula, final: Formula) -> Formula:
        flat = {part for test in tests for part in (test.parts if test.op == op else [test])}
        flat.discard(idle)
        if final in flat or len(flat) < 2:
            return final if final in flat else next(iter(flat), idle)
        return self._make(op, None, sorted(flat, key=lambda part: part.serial), 0, 1)

    def lookup(self, index: Formula, values: Sequence[int]) -> Formula:
        """An index beyond the list, which a guard rules out, gives the nearest end."""
        first, last = (min(max(end, 0), len(values) - 1) for end in (index.low, index.high))
        within = values[first : last + 1]
        return self._make("lookup", tuple(values), [index], min(within), max(within))

    def build(self, op: str, data: Any, parts: Sequence[Formula]) -> Formula:
        """The formula with this operator, as a formula or a term names it."""
        if op in ("sum", "==0", ">=0"):
            factors, constant = data or ((1,), 0)
            total = self.sum(zip(factors, parts, strict=True), constant)
            return total if op == "sum" else (self.is_zero if op == "==0" else self.at_least)(total)
        if op in ("all", "any"):
            return self.all(parts) if op == "all" else self.any(parts)
        if op == "member":
            raise Unsuited("The explicit search cannot look into a set that a condition calls.")
        a, b = parts[0], parts[-1]
        if op == "not":
            return self.negation(a)
        if op == "lookup":
            return self.lookup(a, data)
        if op == "choice":
            if a.op == "constant":
                return parts[1] if a.low else b
            return self._make(op, data, parts, min(parts[1].low, b.low), max(parts[1].high, b.high))
        if op == "product":
            if "constant" in (a.op, b.op):
                return self.sum([(a.low, b) if a.op == "constant" else (b.low, a)])
            corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
            return self._make(op, None, parts, min(corners), max(corners))
        if op == "quotient":
            return self._make(op, data, parts, a.low // data, a.high // data)
        if op == "remainder":
            if a.low // data == a.high // data:
                return self.sum([(1, a)], -(a.low // data) * data)
            return self._make(op, data, parts, 0, data - 1)
        assert op == "bitwise", op
        if a.op == b.op == "constant":
            return self.constant(BITWISE[data](a.low, b.low))
        end = 1 << max(abs(bound) for part in parts for bound in (part.low, part.high)).bit_length()
        return self._make(op, data, parts, -end if min(a.low, b.low) < 0 else 0, end - 1)

    def read(self, term: Term, variable: Callable[[str, int], Formula]) -> Formula:
        """The formula of a term, given one for each field of u and of v."""
        done: dict[int, Formula] = {}

        def visit(term: Term) -> Formula:
            if id(term) not in done:
                done[id(term)] = (
                    variable(*term._data)
                    if term._op == "variable"
                    else self.build(term._op, term._data, [visit(part) for part in term._parts])
                )
            return done[id(term)]

        return visit(term)

    def replaced(self, roots: Sequence[Formula], by: Mapping[Formula, Formula]) -> list[Formula]:
        """The formulas with others in place of some parts, wherever something is unknown."""
        done = dict(by)
        for formula in below(roots, lambda formula: formula.unknown and formula not in by):
            parts = tuple(done.get(part, part) for part in formula.parts)
            if parts != formula.parts:
                done[formula] = self.build(formula.op, formula.data, parts)
        return [done.get(root, root) for root in roots]


def _is_bit(parts: Sequence[Formula]) -> bool:
    """Whether a sum has one part, which is 0 or 1 and so can stand for a test."""
    return len(parts) == 1 and (parts[0].low, parts[0].high) == (0, 1)


def linear_form(formula: Formula) -> tuple[tuple[int, ...], tuple[Formula, ...], int]:
    """Factors, parts and a constant."""
    if formula.op == "sum":
        return formula.data[0], formula.parts, formula.data[1]
    return ((), (), formula.low) if formula.op == "constant" else ((1,), (formula,), 0)
