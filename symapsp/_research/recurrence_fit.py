"""Linear recurrences with constant coefficients through exact values, and their closed forms."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

import sympy

from explicit._base.errors import LimitError

MAX_ORDER = 24
MAX_BITS = 2**20  # of a predicted value


@dataclass(frozen=True)
class Steps:
    """The sizes `origin + k * step`, or if geometric `origin * step**k`."""

    origin: int
    step: int
    geometric: bool = False

    @classmethod
    def through(cls, sizes: Sequence[int]) -> "Steps":
        """The widest steps that meet all the rising `sizes`. Near 0, they count from there."""
        first = sizes[0]
        ratio = sizes[1] // first if first > 0 else 0
        if ratio > 1 and len(sizes) > 2 and all(b == a * ratio for a, b in pairwise(sizes)):
            while first % ratio == 0:
                first //= ratio
            return cls(first, ratio, True)
        step = math.gcd(*(size - first for size in sizes))
        return cls(first % step if 0 <= first < 100 * step else first, step)

    def index(self, size: int) -> int | None:
        """The k of a size, or None if the steps miss it."""
        if not self.geometric:
            k, rest = divmod(size - self.origin, self.step)
            return None if rest else k
        k = round(math.log(size, self.step) - math.log(self.origin, self.step))
        return k if self.origin * self.step**k == size else None

    def symbolic_index(self, n: Any) -> Any:
        if self.geometric:
            return sympy.log(n / self.origin) / sympy.log(self.step)
        return (n - self.origin) / self.step

    def before(self, n: Any, steps: int) -> Any:
        return n / self.step**steps if self.geometric else n - self.step * steps


@dataclass(frozen=True)
class Recurrence:
    """Term k is the sum of `coefficients[i - 1]` times term k - i. Term `first` is `start[0]`."""

    coefficients: list[Fraction]
    start: list[Fraction]
    first: int
    steps: Steps
    fitted: list[int]

    def value(self, size: int, bits: int = MAX_BITS) -> Fraction | None:
        k = self.steps.index(size)
        return None if k is None else _term(self.coefficients, self.start, k - self.first, bits)

    def equation(self, n: Any) -> Any:
        a = sympy.Function("a")
        earlier = (c * a(self.steps.before(n, i)) for i, c in enumerate(self.coefficients, 1))
        return sympy.Eq(a(n), sympy.Add(*earlier))

    def closed_form(self, n: Any) -> Any:
        """Sum k**j * g(x) * x**k over the roots x of each factor of the characteristic polynomial.

        Conjugate roots share their polynomial g, so its coefficients are rational, and they solve
        a linear system in the roots' power sums. No root is needed until the result is written.
        """
        x, k = sympy.Symbol("x"), self.steps.symbolic_index(n)
        factors = sympy.Poly([1, *(-c for c in self.coefficients)], x).factor_list()[1]
        groups = [(factor, j) for factor, multiplicity in factors for j in range(multiplicity)]
        indices = range(self.first, self.first + len(self.start))
        columns = [
            [index**j * _power_sum(factor, index + shift) for index in indices]
            for factor, j in groups
            for shift in range(factor.degree())
        ]
        weights = iter(sympy.Matrix(columns).T.LUsolve(sympy.Matrix(self.start)))
        scales: dict[Any, Any] = {}
        for factor, j in groups:
            g = sum(next(weights) * x**shift for shift in range(factor.degree()))
            scales[factor] = scales.get(factor, 0) + k**j * g
        return sympy.Add(*(_over_roots(factor, scale, k) for factor, scale in scales.items()))


def fit_recurrence(values: Mapping[int, Fraction], spare: int) -> Recurrence | None:
    """Fit the longest run of sizes without a gap, so that at least `spare` other sizes agree."""
    if len(values) < 2 + spare:
        return None
    steps = Steps.through(list(values))
    indexed = [(steps.index(size) or 0, size) for size in values]
    runs = groupby(enumerate(indexed), lambda item: item[1][0] - item[0])
    run = max(([pair for _, pair in items] for _, items in runs), key=len)
    usable = [size for _, size in run[: min(len(values) - spare, 2 * MAX_ORDER)]]
    terms = [values[size] for size in usable]
    coefficients = _shortest_recurrence(terms)
    order = len(coefficients)
    if not 0 < 2 * order <= len(terms) or not coefficients[-1]:
        return None
    if all(v.denominator == 1 for v in values.values()) and any(c % 1 for c in coefficients):
        return None  # such a recurrence leaves the integers sooner or later (Fatou's lemma)
    fit = Recurrence(coefficients, terms[:order], run[0][0], steps, usable[: 2 * order])
    longest = max(map(_bits, values.values()))
    try:
        agrees = all(fit.value(size, 1000 + 8 * order * longest) == v for size, v in values.items())
    except LimitError:
        return None
    return fit if agrees else None


def _shortest_recurrence(terms: list[Fraction]) -> list[Fraction]:
    """Berlekamp and Massey's algorithm. A result of order r depends on the first 2r terms only."""
    current, previous = [Fraction(1)], [Fraction(1)]  # the current one sums r + 1 terms to 0
    for at in range(len(terms)):
        previous = [Fraction(0), *previous]
        miss = sum(c * terms[at - i] for i, c in enumerate(current))
        if miss:
            padded = current + [Fraction(0)] * (len(previous) - len(current))
            for i, c in enumerate(previous):
                padded[i] -= miss * c
            if len(padded) > len(current):
                previous = [c / miss for c in current]
            current = padded
    return [-c for c in current[1:]]


def _term(coefficients: list[Fraction], start: list[Fraction], k: int, bits: int) -> Fraction:
    """Term k, which may be negative or huge, from x**k modulo the characteristic polynomial."""
    order = len(start)
    if k < 0:
        *others, last = coefficients
        backwards = [-c / last for c in reversed(others)] + [1 / last]
        return _term(backwards, start[::-1], order - 1 - k, bits)
    rule = [c.numerator if c.denominator == 1 else c for c in coefficients]  # ints are faster
    power: list[Any] = [1] + [0] * (order - 1)
    for bit in map(int, f"{k:b}"):
        square: list[Any] = [0] * (2 * order)
        for i, a in enumerate(power):
            for j, b in enumerate(power):
                square[i + j + bit] += a * b
        while len(square) > order:
            top = square.pop()
            for i, c in enumerate(rule, 1):
                square[-i] += top * c
        power = square
        if max(map(_bits, power)) > bits:
            raise LimitError(f"The value would pass the limit of {bits:,} bits. Use closed_form.")
    return Fraction(sum(c * term for c, term in zip(power, start, strict=True)))


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


@lru_cache(maxsize=4 * MAX_ORDER)
def _power_sum(factor: Any, k: int) -> Any:
    """The sum of the k-th powers of a polynomial's roots."""
    return (sympy.Matrix.companion(factor.monic()) ** k).trace()


def _over_roots(factor: Any, scale: Any, k: Any) -> Any:
    """The sum of `scale(x) * x**k` over the roots, in radicals up to square roots."""
    x = factor.gen
    if factor.degree() > 2:
        return _RootSum(factor, sympy.Lambda(x, sympy.factor(scale) * x**k))
    terms = (
        sympy.factor(sympy.expand(scale.subs(x, r))) * _power(r, k) for r in sympy.roots(factor)
    )
    return sympy.Add(*terms)


def _power(root: Any, k: Any) -> Any:
    """Write 4**(n/2) as 2**n."""
    step = sympy.denom(sympy.together(k))
    if step.is_Integer and (base := sympy.root(root, step)).is_Rational:
        return base ** (k * step)
    return root**k


class _RootSum(sympy.RootSum):
    """Stays a sum when a size is substituted: SymPy's own would spend minutes expanding it."""

    def __new__(cls, polynomial: Any, function: Any, x: Any = None) -> Any:
        return super().__new__(cls, polynomial, function, x, auto=False)
