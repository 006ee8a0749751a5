"""Integer terms and conditions, as trees that know their range and the fields that they mention.

Nothing is simplified away, because a rule's meaning depends on what it mentions.
"""

import builtins
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, NoReturn

from explicit._base.errors import InputError, LimitError

MAX_BITS = 8192
MAX_DEPTH = 150
PARENTHESES = (
    "&, |, ^ and ~ bind more tightly than comparisons, so put each comparison in parentheses: "
    "(u.x == 1) & (v.x == 2)."
)
NO_INDEX = (
    "A term has no one value yet, so it cannot index a list, nor bound a slice or a range. "
    "For a list, write sa.table(values)[u.x]."
)

Variable = tuple[str, int]  # an argument of a space, and a field

# While a user's function runs: whether it has handed a term to SymPy, whose == gives a bool.
met_sympy: ContextVar[bool | None] = ContextVar("met_sympy", default=None)


class _NoValueYet(InputError, TypeError):
    """Also a TypeError in Python's words, on which SymPy goes round its cache."""


def _with_term(method: Callable[["Term", "Term"], "Term"]) -> Callable[["Term", Any], Any]:
    """Make a binary operator that takes any integer, and leaves SymPy's objects to SymPy."""

    def apply(self: "Term", other: Any) -> Any:
        if is_sympy(other) and not other.is_Integer:
            return NotImplemented
        return method(self, as_term(other))

    return apply


def _compare(op: str, sign: int, offset: int = 0) -> Callable[["Term", Any], Any]:
    return _with_term(lambda a, b: Condition(op, (linear([(sign, a), (-sign, b)], offset),)))


class Term:
    """An integer that depends on the fields of nodes, such as ``2 * u.row + 1``.

    Terms take ``+ - *``, ``& | ^``, ``// % ** << >>`` by constants, `abs`, `min`, `max` and
    `where`, with Python's meaning, at any width. Comparing terms gives a `Condition`.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.load("path:100").nodes(lambda u: abs(u.x - 50) // 10 == 1).count()
    20
    """

    __array_ufunc__ = None  # makes NumPy's integers defer to our reflected operators

    def __init__(
        self, op: str, parts: Sequence["Term"], low: int, high: int, data: Any = None
    ) -> None:
        self._op, self._parts, self._data = op, tuple(parts), data
        self._low, self._high = low, high
        self._depth: int = 1 + builtins.max((part._depth for part in parts), default=0)
        self._mentions: frozenset[Variable] = frozenset([data] if op == "variable" else []).union(
            *(part._mentions for part in parts)
        )
        self._symbol: Any = None
        check_bits(builtins.max(low.bit_length(), high.bit_length()))
        if self._depth > MAX_DEPTH:
            raise LimitError(f"An expression is nested more than {MAX_DEPTH} deep. Flatten it.")

    __add__ = __radd__ = _with_term(lambda a, b: linear([(1, a), (1, b)]))
    __sub__ = _with_term(lambda a, b: linear([(1, a), (-1, b)]))
    __rsub__ = _with_term(lambda a, b: linear([(-1, a), (1, b)]))
    __mul__ = __rmul__ = _with_term(lambda a, b: _product(a, b))
    __floordiv__ = _with_term(lambda a, b: _quotient(a, _constant(b, "//")))
    __mod__ = _with_term(lambda a, b: _remainder(a, _constant(b, "%")))
    __pow__ = _with_term(lambda a, b: _power(a, _constant(b, "**")))
    __lshift__ = _with_term(lambda a, b: a * _shift(b, "<<"))
    __rshift__ = _with_term(lambda a, b: _quotient(a, _shift(b, ">>")))
    __and__ = __rand__ = _with_term(lambda a, b: _bitwise("&", a, b))
    __or__ = __ror__ = _with_term(lambda a, b: _bitwise("|", a, b))
    __xor__ = __rxor__ = _with_term(lambda a, b: _bitwise("^", a, b))
    __ge__ = _compare(">=0", 1)
    __gt__ = _compare(">=0", 1, -1)
    __le__ = _compare(">=0", -1)
    __lt__ = _compare(">=0", -1, -1)

    def __hash__(self) -> int:
        raise _NoValueYet(
            "unhashable type: a term has no one value yet, so no set or dict can look it up. "
            "Write sa.any_of(u.x == k for k in values), or use sa.where or sa.table."
        )

    def __index__(self) -> NoReturn:
        raise _NoValueYet(NO_INDEX)

    def __eq__(self, other: Any) -> Any:
        if is_sympy(other) and not other.is_Integer:
            import sympy

            return sympy.Eq(self, other)
        return Condition("==0", (self - other,))

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def __neg__(self) -> "Term":
        return linear([(-1, self)])

    def __pos__(self) -> "Term":
        return self

    def __abs__(self) -> "Term":
        low = builtins.max(0, self._low, -self._high)
        return Term("choice", (self >= 0, self, -self), low, builtins.max(self._high, -self._low))

    def __truediv__(self, other: Any) -> NoReturn:
        raise InputError("Terms are integers, so they have no /. Use //, or multiply both sides.")

    __rtruediv__ = __truediv__

    def __rfloordiv__(self, other: Any) -> NoReturn:
        raise InputError("The right side of //, %, **, << and >> must be a constant, not a field.")

    __rmod__ = __rpow__ = __rlshift__ = __rrshift__ = __rfloordiv__

    def __invert__(self) -> Any:
        raise InputError(f"~ negates a condition, not a number. {PARENTHESES}")

    def __bool__(self) -> NoReturn:
        raise InputError(
            "A condition on fields is neither true nor false yet, so Python's and, or, not, if, "
            "in, min, max, all, any and chained comparisons cannot take it. Write (a) & (b), "
            "(a) | (b) and ~(a), with the parentheses, or use sa.where, sa.min, sa.max, "
            "sa.all_of and sa.any_of."
        )

    def _sympy_(self) -> Any:
        from symapsp._terms.sympy_input import symbol_for

        if met_sympy.get() is not None:
            met_sympy.set(True)
        if self._symbol is None:
            self._symbol = symbol_for(self)
        return self._symbol

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with values from {self._low} to {self._high}>"


def _mixed() -> InputError:
    return InputError(f"A condition is joined with a number. {PARENTHESES}")


def _connective(method: Callable[["Condition", "Condition"], Any]) -> Callable[[Any, Any], Any]:
    def apply(self: "Condition", other: Any) -> Any:
        if is_sympy(other):
            return NotImplemented
        if not isinstance(other, Condition) and not is_bool(other):
            raise _mixed()
        return method(self, truth(other))

    return apply


class Condition(Term):
    """A comparison of terms, or conditions joined by ``& | ^ ~``. As a term it is 0 or 1.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.load("grid:8,8").nodes(lambda u: (u.row == u.col) & ~(u.row < 6)).count()
    2
    """

    def __init__(self, op: str, parts: Sequence[Term], data: Any = None) -> None:
        super().__init__(op, parts, 0, 1, data)

    __hash__ = object.__hash__  # rules may be a dict of weights by condition
    __and__ = __rand__ = _connective(lambda a, b: all_of([a, b]))
    __or__ = __ror__ = _connective(lambda a, b: any_of([a, b]))
    __xor__ = __rxor__ = _connective(lambda a, b: a != b)

    def __invert__(self) -> "Condition":
        return Condition("not", (self,))


def check_bits(bits: int) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"A number would have more than the limit of {MAX_BITS:,} bits.")


def is_sympy(value: Any) -> bool:
    return hasattr(value, "free_symbols") and hasattr(value, "is_Integer")


def is_bool(value: Any) -> bool:
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"


def variable(argument: str, field: int, low: int, high: int) -> Term:
    return Term("variable", (), low, high, (argument, field))


def subterms(root: Term, parts: Callable[[Term], Iterable[Term]] | None = None) -> Iterator[Term]:
    """The term and those below it, once each. `parts` says where to descend, if not everywhere."""
    seen, stack = {id(root)}, [root]
    while stack:
        yield (term := stack.pop())
        for part in parts(term) if parts else term._parts:
            if id(part) not in seen:
                seen.add(id(part))
                stack.append(part)


def scale_bits(root: Term) -> int:
    """A number with more bits than this outweighs the term's others, even after its divisions."""
    terms = list(subterms(root))
    divisors = sum(term._data.bit_length() for term in terms if term._op == "quotient")
    return divisors + builtins.max(builtins.max(-t._low, t._high).bit_length() for t in terms)


def as_term(value: Any) -> Term:
    if isinstance(value, Term):
        return value
    if is_sympy(value):
        from symapsp._terms.sympy_input import from_sympy

        return from_sympy(value, {})
    try:
        return linear([], int(value) if is_bool(value) else operator.index(value))
    except TypeError:
        if isinstance(value, str):
            raise InputError(
                f"{value!r} is a name where a number is needed. Only a field that is declared "
                "with values compares with names."
            ) from None
        if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
            return linear([], int(value))
        if isinstance(value, float) and math.isinf(value):
            raise InputError(
                f"{value} is not an integer. Leave out such an edge, or use the explicit engine. "
                "In a claim, connected_only=True skips the pairs without a path."
            ) from None
        raise InputError(
            f"{value!r} is not an integer, and the symbolic engine computes with integers only. "
            "Scale the numbers to integers, or use the explicit engine."
        ) from None


def truth(value: Any) -> Condition:
    """The condition that a value is true in Python's sense."""
    if isinstance(value, bool) and met_sympy.get():
        raise InputError(
            f"A part of the condition is just {value}. Between SymPy's terms, == and != compare "
            "the formulas: write Eq(a, b) or Ne(a, b)."
        )
    term = as_term(value)
    return term if isinstance(term, Condition) else term != 0


def linear(summands: Iterable[tuple[int, Term]], constant: int = 0) -> Term:
    """A constant plus multiples of terms, none of which is itself a sum."""
    flat: list[tuple[int, Term]] = []
    low = high = constant
    for factor, term in summands:
        low += factor * (term._low if factor > 0 else term._high)
        high += factor * (term._high if factor > 0 else term._low)
        if term._op == "sum":
            factors, inner = term._data
            flat += [(factor * f, part) for f, part in zip(factors, term._parts, strict=True)]
            constant += factor * inner
        else:
            flat.append((factor, term))
    data = tuple(factor for factor, _ in flat), constant
    return Term("sum", [part for _, part in flat], low, high, data)


def is_constant(term: Term) -> bool:
    return not term._mentions and term._low == term._high


def _constant(term: Term, symbol: str) -> int:
    if not is_constant(term):
        raise InputError(f"The right side of {symbol} must be a constant, not a field.")
    if term._low == 0 and symbol in ("//", "%"):
        raise InputError(f"The right side of {symbol} is zero.")
    return term._low


def _shift(term: Term, symbol: str) -> int:
    """The power of two that a shift multiplies or divides by."""
    if (bits := _constant(term, symbol)) < 0:
        raise InputError(f"The right side of {symbol} is negative.")
    check_bits(bits)
    return 1 << bits


def _bitwise(symbol: str, a: Term, b: Term) -> Term:
    if isinstance(a, Condition) or isinstance(b, Condition):
        raise _mixed()
    ones = (1 << builtins.max(a._high, b._high, ~a._low, ~b._low).bit_length()) - 1
    low, high = 0 if a._low >= 0 <= b._low else ~ones, ones
    if symbol == "&" and (masks := [term._high for term in (a, b) if term._low >= 0]):
        low, high = 0, builtins.min(masks)
    return Term("bitwise", (a, b), low, high, symbol)


def lookup(index: Term, values: Sequence[int]) -> Term:
    """The value at the position `index`, which must lie within the list."""
    if is_constant(index):
        return as_term(values[index._low])
    within = values[index._low : index._high + 1]
    return Term("lookup", (index,), builtins.min(within), builtins.max(within), tuple(values))


def _product(a: Term, b: Term) -> Term:
    if is_constant(a) or is_constant(b):
        return linear([(a._low, b) if is_constant(a) else (b._low, a)])
    corners = [x * y for x in (a._low, a._high) for y in (b._low, b._high)]
    return Term("product", (a, b), builtins.min(corners), builtins.max(corners))


def _quotient(term: Term, divisor: int) -> Term:
    if divisor < 0:
        return _quotient(-term, -divisor)
    return Term("quotient", (term,), term._low // divisor, term._high // divisor, divisor)


def _remainder(term: Term, divisor: int) -> Term:
    if divisor < 0:
        return -_remainder(-term, -divisor)
    return Term("remainder", (term,), 0, divisor - 1, divisor)


def _power(base: Term, exponent: int) -> Term:
    if exponent < 0:
        raise InputError(f"The exponent {exponent} is negative, so the power is no integer.")
    if exponent < 2:
        return base if exponent else base * 0 + 1
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _flat(op: str, conditions: Iterable[Any]) -> Condition:
    if not isinstance(conditions, Iterable):
        raise InputError(f"{op}_of takes a list or a generator of conditions.")
    checked = [truth(condition) for condition in conditions]
    return Condition(op, [part for c in checked for part in (c._parts if c._op == op else [c])])


def all_of(conditions: Iterable[Any]) -> Condition:
    """The condition that every one of the conditions holds.

    >>> import symapsp as sa
    >>> sa.load("hanoi:5").nodes(lambda u: sa.all_of(peg != 0 for peg in u.peg)).count()
    32
    """
    return _flat("all", conditions)


def any_of(conditions: Iterable[Any]) -> Condition:
    """The condition that at least one of the conditions holds.

    >>> import symapsp as sa
    >>> sa.load("path:10").nodes(lambda u: sa.any_of(u.x == p for p in (2, 3, 5, 7))).count()
    4
    """
    return _flat("any", conditions)


def choice(condition: Any, then: Any, otherwise: Any) -> Term:
    """The number that is `then` where the condition holds, and `otherwise` elsewhere."""
    test, a, b = truth(condition), as_term(then), as_term(otherwise)
    if isinstance(a, Condition) and isinstance(b, Condition):
        return (test & a) | (~test & b)
    low, high = builtins.min(a._low, b._low), builtins.max(a._high, b._high)
    return Term("choice", (test, a, b), low, high)


def _extreme(pick: Callable[[int, int], int], values: tuple[Any, ...]) -> Term:
    single = len(values) == 1 and isinstance(values[0], Iterable)
    terms = [as_term(value) for value in (values[0] if single else values)]
    if not terms:
        raise InputError(f"{pick.__name__} needs at least one value.")
    while len(terms) > 1:  # a queue, so that the tree stays shallow
        a, b, *terms = terms
        first = a <= b if pick is builtins.min else a >= b
        terms.append(Term("choice", (first, a, b), pick(a._low, b._low), pick(a._high, b._high)))
    return terms[0]


def min(*terms: Any) -> Term:
    """The least of several terms, or of one iterable of terms.

    >>> import symapsp as sa
    >>> sa.load("grid:8,8").nodes(lambda u: sa.min(u.row, u.col) == 0).count()
    15
    """
    return _extreme(builtins.min, terms)


def max(*terms: Any) -> Term:
    """The greatest of several terms, or of one iterable of terms.

    >>> import symapsp as sa
    >>> sa.load("grid:8,8").nodes(lambda u: sa.max(u.row, u.col) < 3).count()
    9
    """
    return _extreme(builtins.max, terms)


def threshold(weights: Iterable[int], terms: Iterable[Any], at_least: int) -> Condition:
    """The multivariate threshold function: the weighted sum of the terms is `at_least` or more.

    This is Definition 2 of Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths
    Problem". For fixed weights on fields, its diagram grows linearly with their bits (Theorem 3).
    Writing the sum with ``*``, ``+`` and ``>=`` gives the same.

    >>> import symapsp as sa
    >>> plane = sa.define({"x": 2**64, "y": 2**64})
    >>> below = plane.nodes(lambda u: sa.threshold([1, -1], [u.x, u.y], 1))
    >>> below.count() == 2**63 * (2**64 - 1)
    True
    """
    factors, values = [as_term(w) for w in weights], [as_term(term) for term in terms]
    if len(factors) != len(values):
        raise InputError(f"There are {len(factors)} weights for {len(values)} terms.")
    return linear((1, w * term) for w, term in zip(factors, values, strict=True)) >= at_least
