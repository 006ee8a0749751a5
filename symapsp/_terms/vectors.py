"""Arithmetic on integers whose bits are diagrams: least significant first, in two's complement.

Each result is computed modulo 2^width, so it is exact if the caller's width can hold it.
"""

from collections.abc import Sequence
from typing import Any

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.manager import Function

Vector = list[Function]


def width_for(low: int, high: int) -> int:
    return max(max(high, 0).bit_length(), max(-low - 1, 0).bit_length()) + 1


def resized(vector: Vector, width: int) -> Vector:
    return (vector + vector[-1:] * width)[:width]


class Arithmetic:
    """The operations, in one manager."""

    def __init__(self, bdd: Any) -> None:
        self.bdd = bdd

    def constant(self, value: int, width: int) -> Vector:
        return [self.bdd.true if value >> bit & 1 else self.bdd.false for bit in range(width)]

    def add(self, a: Vector, b: Vector, width: int, subtract: bool = False) -> Vector:
        ite, total = self.bdd.ite, []
        carry = self.bdd.true if subtract else self.bdd.false
        for x, y in zip(resized(a, width), resized(b, width), strict=True):
            differ = ite(x, y, ~y) if subtract else ite(x, ~y, y)
            total.append(ite(differ, ~carry, carry))
            carry = ite(differ, carry, x)
        checkpoint()
        return total

    def add_multiple(self, total: Vector, factor: int, vector: Vector) -> Vector:
        for shift in range(min(abs(factor).bit_length(), len(total))):
            if abs(factor) >> shift & 1:
                shifted = [self.bdd.false] * shift + vector
                total = self.add(total, shifted, len(total), subtract=factor < 0)
        return total

    def multiply(self, a: Vector, b: Vector, width: int) -> Vector:
        total = self.constant(0, width)
        for shift, bit in enumerate(b[:width]):
            if bit != self.bdd.false:
                row = [self.bdd.false] * shift + [bit & x for x in a]
                total = self.add(total, row, width, subtract=shift == len(b) - 1)
        return total

    def choose(self, test: Function, a: Vector, b: Vector, width: int) -> Vector:
        pairs = zip(resized(a, width), resized(b, width), strict=True)
        return [self.bdd.ite(test, x, y) for x, y in pairs]

    def bitwise(self, symbol: str, a: Vector, b: Vector, width: int) -> Vector:
        pairs = zip(resized(a, width), resized(b, width), strict=True)
        if symbol == "^":
            return [self.bdd.ite(x, ~y, y) for x, y in pairs]
        return [x & y if symbol == "&" else x | y for x, y in pairs]

    def look_up(self, values: Sequence[int], index: Vector, width: int) -> Vector:
        """The value at the position `index`, by halving the list for each bit of that."""
        options = [self.constant(value, width) for value in values]
        for bit in index[:-1]:
            even, odd = options[::2], options[1::2]
            options = [self.choose(bit, b, a, width) for a, b in zip(even, odd, strict=False)]
            options += even[len(odd) :]
            checkpoint()
        return options[0]

    def divide(self, vector: Vector, low: int, high: int, divisor: int) -> tuple[Vector, Vector]:
        """Quotient and remainder, by a positive constant, of a number from `low` to `high`."""
        if divisor & (divisor - 1) == 0:
            shift = divisor.bit_length() - 1
            wide = resized(vector, len(vector) + shift)
            return wide[shift:], [*wide[:shift], self.bdd.false]
        first, last = low // divisor, high // divisor
        width = width_for(0, (last - first + 1) * divisor)
        rest = self.add(vector, self.constant(-first * divisor, width), width)
        digits = [self.bdd.false]
        for shift in reversed(range((last - first).bit_length())):
            width = width_for(0, divisor << shift + 1)
            less = self.add(rest, self.constant(-divisor << shift, width), width)
            digits.insert(0, ~less[-1])
            rest = self.choose(less[-1], rest, less, width)
        width = width_for(first, last)
        return self.add(digits, self.constant(first, width), width), rest
