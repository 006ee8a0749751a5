"""Evaluates formulas on many states at once: exactly, or as bounds while fields are unknown.

Each result has the narrowest type that holds every step towards it, up to Python's own integers.
"""

import sys
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

import numpy as np

from symapsp._search.formulas import BITWISE, TESTS, Formula, below
from symapsp._search.packing import Packing, States

_TYPES = [(2**7, np.int8), (2**15, np.int16), (2**31, np.int32), (2**63, np.int64)]

# Once glibc has seen so large a block freed, it keeps the memory of a batch for the next one.
np.empty(2**25 - 2**16, np.uint8)

Bounds = tuple[Any, Any]


def _reach(formula: Formula) -> int:
    """A bound on every number that takes part in the formula's own step."""
    sizes = [max(-each.low, each.high, 1) for each in (formula, *formula.parts)]
    if formula.op in ("sum", "==0", ">=0"):
        factors, constant = formula.data
        return abs(constant) + sum(
            abs(f) * size for f, size in zip(factors, sizes[1:], strict=True)
        )
    return max(*sizes, formula.data if formula.op in ("quotient", "remainder") else 0)


class Evaluator:
    """Keeps what it has worked out about the formulas of one system."""

    def __init__(self, packing: Packing) -> None:
        self.packing = packing
        self._types: dict[Formula, Any] = {}
        self._tables: dict[Formula, np.ndarray] = {}

    def type(self, formula: Formula) -> Any:
        if formula not in self._types:
            reach = _reach(formula)
            self._types[formula] = next((kind for end, kind in _TYPES if reach < end), object)
        return self._types[formula]

    def look_up(self, formula: Formula, index: np.ndarray) -> np.ndarray:
        if formula not in self._tables:
            inside = [min(max(x, formula.low), formula.high) for x in formula.data]
            self._tables[formula] = np.array(inside, self.type(formula))
        if index.dtype == object:
            index = index.clip(0, len(formula.data))
        return self._tables[formula].take(_as(index, np.intp), mode="clip")


def _as(values: Any, kind: Any) -> Any:
    if values.dtype == bool:
        values = values.view(np.int8)
    return values if values.dtype == kind else values.astype(kind)


class Batch:
    """The values of formulas without unknowns, on some states. A test gives an array of bool."""

    def __init__(self, evaluator: Evaluator, states: States) -> None:
        self.evaluator, self.states, self.size = evaluator, states, len(states[0])
        self._values: dict[Formula, np.ndarray] = {}
        self._bytes: dict[tuple[int, int], np.ndarray] = {}

    def __getitem__(self, root: Formula) -> np.ndarray:
        values, stack = self._values, [root]
        while root not in values:
            if missing := [part for part in stack[-1].parts if part not in values]:
                stack += missing
            elif (formula := stack.pop()) not in values:
                values[formula] = self._value(formula)
        return values[root]

    def work_out(self, formulas: Iterable[Formula]) -> None:
        """Evaluate formulas, each of which comes after its parts, faster than one by one."""
        for formula in formulas:
            self._values[formula] = self._value(formula)

    def holds(self, test: Formula) -> np.ndarray:
        found = self._values[test] if test in self._values else self[test]
        return found if found.dtype == bool else found != 0

    def _value(self, formula: Formula) -> np.ndarray:
        op, data = formula.op, formula.data
        if op == "not":
            return ~self.holds(formula.parts[0])
        if op in ("all", "any"):
            join = np.logical_and if op == "all" else np.logical_or
            first, second, *others = map(self.holds, formula.parts)
            found = join(first, second)
            for other in others:
                join(found, other, out=found)
            return found
        kind = self.evaluator.type(formula)
        if op == "constant":
            return np.full(self.size, data, kind)
        if op == "known":
            return self._field(data, kind)
        if op == "lookup":
            return self.evaluator.look_up(formula, self[formula.parts[0]])
        parts = [_as(self._values[part], kind) for part in formula.parts]
        if op in ("sum", "==0", ">=0"):
            return _linear(op, data[0], data[1], parts)
        if op == "choice":
            return np.where(self.holds(formula.parts[0]), parts[1], parts[2])
        if op == "product":
            return parts[0] * parts[1]
        if op == "bitwise":
            return BITWISE[data](*parts)
        quotient = parts[0] // data  # NumPy divides by a constant far faster than it takes %
        if op == "quotient":
            return quotient
        return parts[0] - quotient * data  # may wrap on the way, and still ends right

    def _field(self, field: int, kind: Any) -> np.ndarray:
        packing = self.evaluator.packing
        word, bits = packing.words[field], packing.bits[field]
        byte, shift = divmod(packing.shifts[field], 8)
        if shift + bits > 8 or bits == 8 or sys.byteorder != "little":
            return packing.column(self.states, field).astype(kind)
        if (word, byte) not in self._bytes:
            self._bytes[word, byte] = self.states[word].view(np.int8)[byte::8].copy()
        own = self._bytes[word, byte]
        if bits == 1:
            return own & np.int8(1) << shift != 0
        return (own >> shift if shift else own) & (1 << bits) - 1


def _linear(op: str, factors: tuple[int, ...], constant: int, parts: list[Any]) -> np.ndarray:
    sides: tuple[list[Any], list[Any]] = [], []
    for factor, part in zip(factors, parts, strict=True):
        sides[factor < 0].append(part if abs(factor) == 1 else part * abs(factor))
    plus, minus = (reduce(np.add, side) if side else None for side in sides)
    if op == "sum":
        if minus is not None:
            plus = -minus if plus is None else plus - minus
        return plus + constant if constant else plus  # type: ignore[operator, return-value]
    if plus is None or minus is None:
        plus, minus = (constant, minus) if plus is None else (plus, -constant)  # type: ignore[assignment]
    elif constant:
        plus = plus + constant
    return plus == minus if op == "==0" else plus >= minus  # type: ignore[operator, return-value]


class Ranges:
    """Bounds on formulas, for the states `rows` of a batch and a box of unknown values for each.

    Where a box is one point, the bounds are the value.
    """

    def __init__(self, batch: Batch, rows: np.ndarray, box: Callable[[int], Bounds]) -> None:
        self._batch, self._rows, self._box = batch, rows, box
        self._found: dict[Formula, Bounds] = {}

    def __getitem__(self, root: Formula) -> Bounds:
        found = self._found
        if root not in found and not root.unknown:
            values = self._batch[root].take(self._rows)
            found[root] = values, values
        for formula in below([root], lambda formula: formula.unknown and formula not in found):
            found[formula] = self._bounds(formula)
        return found[root]

    def _bounds(self, formula: Formula) -> Bounds:
        op, data = formula.op, formula.data
        if op == "unknown":
            return self._box(data)
        parts = [self._found.get(part) or self[part] for part in formula.parts]
        if op == "not":
            return parts[0][1] == 0, parts[0][0] == 0
        if op in ("all", "any"):
            join = np.logical_and if op == "all" else np.logical_or
            return reduce(join, (x for x, _ in parts)), reduce(join, (x for _, x in parts))
        kind = self._batch.evaluator.type(formula)
        parts = [(_as(low, kind), _as(high, kind)) for low, high in parts]
        low, high = parts[0]
        if op in ("sum", "==0", ">=0"):
            pairs = list(zip(data[0], parts, strict=True))
            low = reduce(np.add, (f * part[f < 0] for f, part in pairs)) + data[1]
            high = reduce(np.add, (f * part[f > 0] for f, part in pairs)) + data[1]
            if op not in TESTS:
                return low, high
            if op == ">=0":
                return low >= 0, high >= 0
            return (low == 0) & (high == 0), (low <= 0) & (high >= 0)
        if op == "quotient":
            return low // data, high // data
        if op == "product":
            corners = [x * y for x in parts[0] for y in parts[1]]
            return reduce(np.minimum, corners), reduce(np.maximum, corners)
        if op == "choice":
            (a, b), (c, d) = parts[1:]
            least = np.where(low == 1, a, np.where(high == 0, c, np.minimum(a, c)))
            most = np.where(low == 1, b, np.where(high == 0, d, np.maximum(b, d)))
            return least, most
        if op == "remainder":
            sure, least, most = low // data == high // data, low % data, high % data
        elif op == "lookup":
            sure, least = low == high, self._batch.evaluator.look_up(formula, low)
            most = least
        else:
            sure = (low == high) & (parts[1][0] == parts[1][1])
            least = most = BITWISE[data](low, parts[1][0])
        ends = np.array([formula.low, formula.high], kind)
        return np.where(sure, least, ends[:1]), np.where(sure, most, ends[1:])
