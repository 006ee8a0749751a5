"""Proposes a formula for exact values, and tests it on values that it was not fitted to."""

import math
import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy

from explicit._base.errors import InputError
from symapsp._research.polynomial_fit import MAX_DEGREE, Polynomials, fit_polynomials
from symapsp._research.recurrence_fit import MAX_ORDER, Recurrence, fit_recurrence

MAX_IRREGULAR = 8
MAX_PERIOD = 6

Fit = Polynomials | Recurrence


@dataclass(frozen=True, repr=False)
class Formula:
    """A conjecture, or the news that none was found, in which case it is false.

    `find_formula` returns one. Printing it gives the whole statement.

    Attributes
    ----------
    kind : str or None
        "polynomial", "quasi-polynomial" (one for each remainder of the size) or "recurrence".
    closed_form : sympy.Expr or None
        The value at the size `variable`. Roots of degree 3 or more stand in a ``RootSum``.
    recurrence : sympy.Eq or None
        ``a(n) = c1*a(n - 1) + ...``, if that is the kind.
    coefficients : tuple of int or Fraction
        c1, c2, ...; their number is the order.
    variable : sympy.Symbol
        The size. It is a plain symbol, equal to ``sympy.Symbol("n")``.
    fitted, confirmed, irregular : tuple of int
        The sizes that determine the formula, the others on which it is right, and the first
        ones that it leaves out.

    Examples
    --------
    >>> import symapsp as sa
    >>> formula = sa.find_formula(range(1, 8), [1, 3, 7, 15, 31, 63, 127])
    >>> formula.closed_form, formula.coefficients, formula.predict(10)
    (2**n - 1, (3, -2), 1023)
    """

    variable: Any
    kind: str | None = None
    closed_form: Any = None
    recurrence: Any = None
    coefficients: tuple[int | Fraction, ...] = ()
    fitted: tuple[int, ...] = ()
    confirmed: tuple[int, ...] = ()
    irregular: tuple[int, ...] = ()
    _fit: Fit | None = field(default=None, compare=False)
    _advice: str = ""

    def predict(self, size: int) -> int | Fraction:
        """The exact value that the conjecture gives at a size.

        Raises `InputError` for a size of which the values say nothing: one below the first, or
        an odd one if all were even.
        """
        if self._fit is None:
            raise InputError("No formula was found, so there is nothing to predict with.")
        size, (first, step) = _size(size), self._range()
        covered = size >= first and (size - first) % step == 0
        if not covered or (value := self._fit.value(size)) is None:
            raise InputError(
                f"The conjecture says nothing of {self.variable} = {size}. It rests on "
                f"{self.variable} = {_listed(sorted(self.fitted + self.confirmed))}."
            )
        return _plain(value)

    def to_dict(self) -> dict[str, Any]:
        """The attributes as JSON can hold them, with `status` "conjecture" or "none found"."""
        return {
            "status": "conjecture" if self else "none found",
            "kind": self.kind,
            "variable": str(self.variable),
            "closed_form": str(self.closed_form) if self else None,
            "recurrence": self._rule() or None,
            **{name: list(getattr(self, name)) for name in ("fitted", "confirmed", "irregular")},
        }

    def __bool__(self) -> bool:
        return self.kind is not None

    def __repr__(self) -> str:
        if not self:
            return f"No formula found. {self._advice}"
        n, (first, step) = self.variable, self._range()
        scope = f"{n} >= {first}" + f" in steps of {step}" * (step > 1)
        if isinstance(self._fit, Recurrence) and self._fit.steps.geometric:
            scope = f"{n} = {_listed([first * self._fit.steps.step**k for k in range(3)])}, ..."
        lines = [f"Conjecture: a({n}) = {self.closed_form} for {scope}"]
        if self.recurrence is not None:
            lines.append(f"recurrence of order {len(self.coefficients)}: {self._rule()}")
        lines.append(
            f"fitted to {n} = {_listed(self.fitted)}; confirmed on {n} = {_listed(self.confirmed)}"
            + f"; leaves out {n} = {_listed(self.irregular)}" * bool(self.irregular)
        )
        return "\n  ".join(lines)

    def _range(self) -> tuple[int, int]:
        """The first size and the widest step that meet all sizes on which the formula holds."""
        sizes = self.fitted + self.confirmed
        return min(sizes), math.gcd(*(size - sizes[0] for size in sizes))

    def _rule(self) -> str:
        """The recurrence with its latest term first, which is not SymPy's order."""
        if not isinstance(self._fit, Recurrence):
            return ""
        a, n, steps = sympy.Function("a"), self.variable, self._fit.steps
        terms = [c * a(steps.before(n, i)) for i, c in enumerate(self.coefficients, 1) if c]
        return f"{a(n)} = " + " + ".join(map(str, terms)).replace("+ -", "- ")


def find_formula(
    sizes: Iterable[int], values: Iterable[int | Fraction], *, variable: str = "n", confirm: int = 2
) -> Formula:
    """Look for a polynomial or a linear recurrence that gives `values` at `sizes`.

    The result is a conjecture and no proof. A polynomial of degree d is fitted to d + 1 values at
    any sizes; it may depend on the remainder of the size by 2 to 6. A recurrence of order r is
    fitted to 2r values at evenly spaced sizes, or at sizes such as 2, 4, 8. Every other value
    must then agree exactly, but for some irregular first ones: at most 8, at most a third of all,
    and no more than confirm the formula.

    Parameters
    ----------
    sizes : iterable of int
        In any order, and with or without gaps.
    values : iterable of int or Fraction
        The exact value at each size.
    variable : str
        What the formula calls the size.
    confirm : int
        The least number of values, beyond those fitted, that must agree.

    Returns
    -------
    Formula
        It is false if none was found, and then says how far the search could go.

    Raises
    ------
    InputError
        If a value is not exact, or a size has two values or none.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.find_formula(range(1, 8), [0, 1, 4, 10, 20, 35, 56])
    Conjecture: a(n) = n*(n - 1)*(n + 1)/6 for n >= 1
      fitted to n = 1..4; confirmed on n = 5..7
    >>> bool(sa.find_formula(range(1, 9), [2, 3, 5, 7, 11, 13, 17, 19]))
    False
    """
    if not isinstance(confirm, numbers.Integral) or confirm < 1:
        raise InputError(f"confirm must be a positive whole number, not {confirm!r}.")
    known, n = _table(list(sizes), list(values)), sympy.Symbol(variable)
    ordered = list(known)
    for skipped in range(min(len(known) // 3, MAX_IRREGULAR) + 1):
        regular = {size: known[size] for size in ordered[skipped:]}
        if fit := _simplest_fit(regular, confirm, max(confirm, skipped)):
            return _conjecture(fit, n, ordered[:skipped], ordered[skipped:])
    return Formula(n, _advice=_advice(len(known), confirm))


def _simplest_fit(values: dict[int, Fraction], each: int, in_all: int) -> Fit | None:
    """Prefer polynomials. `each` values must confirm each of them, and `in_all` the whole."""
    for period in range(1, MAX_PERIOD + 1):
        fit = fit_polynomials(values, period, each)
        if fit and len(values) - len(fit.fitted) >= in_all:
            return fit
    return fit_recurrence(values, in_all)


def _conjecture(fit: Fit, n: Any, irregular: list[int], regular: list[int]) -> Formula:
    if isinstance(fit, Recurrence):
        kind, equation, coefficients = "recurrence", fit.equation(n), fit.coefficients
    else:
        kind, equation, coefficients = "quasi-" * (fit.period > 1) + "polynomial", None, []
    return Formula(
        n,
        kind,
        fit.closed_form(n),
        equation,
        tuple(map(_plain, coefficients)),
        tuple(fit.fitted),
        tuple(sorted(set(regular) - set(fit.fitted))),
        tuple(irregular),
        fit,
    )


def _advice(count: int, confirm: int) -> str:
    spare = count - confirm
    if spare < 1:
        return f"It takes at least {confirm + 1} values to fit and confirm one."
    return (
        f"{count} values can show a polynomial of degree up to {min(spare - 1, MAX_DEGREE)}, or, "
        f"at evenly spaced sizes, a recurrence of order up to {min(spare // 2, MAX_ORDER)}. "
        "More sizes may reveal one."
    )


def _table(sizes: list[Any], values: list[Any]) -> dict[int, Fraction]:
    """The values by rising size."""
    if len(sizes) != len(values):
        raise InputError(f"There are {len(sizes)} sizes but {len(values)} values. Give one each.")
    table: dict[int, Fraction] = {}
    for size, value in zip(map(_size, sizes), values, strict=True):
        if not isinstance(value, numbers.Rational):
            raise InputError(
                f"The value {value!r} at size {size} is not exact. Pass ints or Fractions, and "
                "leave out the sizes that have none."
            )
        exact = Fraction(int(value.numerator), int(value.denominator))
        if table.setdefault(size, exact) != exact:
            raise InputError(f"The size {size} has two different values. Keep one of them.")
    return dict(sorted(table.items()))


def _size(size: Any) -> int:
    if not isinstance(size, numbers.Integral):
        raise InputError(f"A size must be a whole number, not {size!r}.")
    return int(size)


def _plain(value: Fraction) -> int | Fraction:
    return value.numerator if value.denominator == 1 else value


def _listed(sizes: Sequence[int]) -> str:
    """Write 1, 2, 3, 4, 8 as "1..4, 8"."""
    cuts = [0, *(i for i, (a, b) in enumerate(pairwise(sizes), 1) if b != a + 1), len(sizes)]
    runs = (sizes[start:stop] for start, stop in pairwise(cuts))
    return ", ".join(f"{r[0]}..{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs)
