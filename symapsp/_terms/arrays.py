"""Arrays of fields and tables of constants, which constants and terms can index."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any, NoReturn

from explicit._base.errors import InputError, LimitError
from symapsp._terms.names import Named, on_one_list
from symapsp._terms.term import (
    Condition,
    Term,
    all_of,
    any_of,
    as_term,
    choice,
    is_constant,
    linear,
    lookup,
)

PICKED = "picked"  # marks the choice "this field if the index points at it, else 0"
_MOST_DISTINCT = 500


class Array:
    """Several values. They can be indexed, sliced, iterated over and compared as a whole."""

    def __init__(self, label: str, items: Iterable[Any]) -> None:
        self._label, self._items = label, list(items)

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):  # board[r, c]
            found: Any = self
            for part in index:
                if not isinstance(found, Array):
                    raise InputError(f"{self._label} does not take {len(index)} indices.")
                found = found[part]
            return found
        if isinstance(index, slice):
            if index.step is not None and operator.index(index.step) == 0:
                raise InputError("A slice cannot have a step of 0.")
            return Array(f"a slice of {self._label}", self._items[index])
        at = self._checked(index, len(self))
        if is_constant(at):
            return self._items[at._low]
        return _pick(at, [self._items[i] for i in range(at._low, at._high + 1)], self._label)

    def _checked(self, index: Any, length: int) -> Term:
        at = index.index if isinstance(index, Named) and index.field else as_term(index)
        if not -length <= at._low <= at._high < length:
            shown = at._high if at._high >= length else at._low
            hint = " Keep the index in range for every node, as with % or min." * bool(at._mentions)
            raise InputError(
                f"{self._label} has {length} elements, so it has no index {shown}.{hint}"
            )
        return at

    def _length(self) -> int | Term:
        return len(self)

    def _size(self) -> int:
        """How many single values lie in it."""
        return sum(item._size() if isinstance(item, Array) else 1 for item in self._items)

    def _depth(self) -> int:
        return 1 + max((x._depth() for x in self._items if isinstance(x, Array)), default=0)

    def _has(self, value: Any) -> Any:
        """Python's `in`, as a condition or a constant."""
        return _any([equal(value, item) for item in self._items])

    def __eq__(self, other: Any) -> Any:
        values = list(other) if isinstance(other, Array | tuple | list) else [other]
        if len(values) != len(self):
            raise InputError(
                f"{self._label} has {len(self)} elements, and is compared with {len(values)}."
            )
        tests = list(map(equal, self._items, values))
        return all(tests) if tests and _settled(tests) else all_of(tests)

    def __ne__(self, other: Any) -> Any:
        return negated(self == other)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Array | tuple | list):
            self._no_number()
        return Array("a list", [*self, *table(other)])

    def __radd__(self, other: Any) -> Any:
        return table(other) + self if isinstance(other, tuple | list) else self._no_number()

    def _no_number(self, other: Any = None) -> NoReturn:
        raise InputError(f"{self._label} is not one number. Pick one of its fields or elements.")

    __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = __index__ = _no_number
    __floordiv__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _no_number

    def __repr__(self) -> str:
        return self._label


class _Row(Array):
    """The row that a term picks: `rows[0]` where the term is least, and so on."""

    def __init__(self, at: Term, rows: Sequence[Array], label: str) -> None:
        self._label, self._at, self._rows = label, at, rows

    def __len__(self) -> int:
        if isinstance(length := self._length(), Term):
            raise InputError(
                f"The length of {self._label} depends on a field. It takes an index, len and in, "
                "but no loop or comparison."
            )
        return length

    @property
    def _items(self) -> list[Any]:  # type: ignore[override]
        return [self[i] for i in range(len(self))]

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice | tuple):
            return _pick(self._at, [row[index] for row in self._rows], self._label)
        at = self._checked(index, min(map(len, self._rows)))
        if is_constant(at):
            return _pick(self._at, [row[at._low] for row in self._rows], self._label)
        columns = range(at._low, at._high + 1)
        cell = (self._at - self._at._low) * len(columns) + (at - at._low)
        return _pick(cell, [row[i] for row in self._rows for i in columns], self._label)

    def _length(self) -> int | Term:
        lengths = [len(row) for row in self._rows]
        return lengths[0] if len(set(lengths)) == 1 else _pick(self._at, lengths, self._label)

    def _size(self) -> int:
        return sum(row._size() for row in self._rows)

    def _depth(self) -> int:
        return max(row._depth() for row in self._rows)

    def _has(self, value: Any) -> Any:
        rows = enumerate(self._rows, self._at._low)
        return any_of(all_of([self._at == i, row._has(value)]) for i, row in rows)


def _pick(at: Term, items: Sequence[Any], label: str) -> Any:
    """One of the items, of which there is one for each value of `at`, from its least up."""
    if any(nested := [isinstance(item, Array) for item in items]):
        if not all(nested):
            raise InputError(f"{label} mixes lists and single values, so no field can index it.")
        return _Row(at, items, label if label.startswith("a row of") else f"a row of {label}")
    if found := on_one_list(items):
        return Named(_pick(at, found[0], label), found[1], found[2] and f"an element of {label}")
    terms = [as_term(item) for item in items]
    constants, summands = [], []
    for i, term in enumerate(terms, at._low):
        flat = linear([(1, term)])
        factors, constant = flat._data
        constants.append(constant)
        for factor, part in zip(factors, flat._parts, strict=True):
            low, high = min(part._low, 0), max(part._high, 0)
            mark = PICKED if part._op == "variable" else None
            summands.append((factor, Term("choice", (at == i, part, as_term(0)), low, high, mark)))
    if len(set(constants)) == 1 and summands:
        total = linear(summands, constants[0])
    else:
        total = linear([*summands, (1, lookup(at - at._low, constants))])
    low, high = min(term._low for term in terms), max(term._high for term in terms)
    return Term("sum", total._parts, low, high, total._data)


def is_fixed(value: Any) -> bool:
    """Whether no field has a say in it."""
    if isinstance(value, Array):
        return not isinstance(value, _Row) and all(map(is_fixed, value._items))
    return isinstance(value, int | str)


def _settled(tests: Sequence[Any]) -> bool:
    return all(isinstance(test, bool) for test in tests)


def _any(tests: Sequence[Any]) -> Any:
    return any(tests) if _settled(tests) else any_of(test for test in tests if test is not False)


def negated(test: Any) -> Any:
    return ~test if isinstance(test, Condition) else not test


def equal(a: Any, b: Any) -> Any:
    """``a == b``, where values of different kinds are a mistake."""
    if isinstance(a, Array) or isinstance(b, Array):
        a, b = (a, b) if isinstance(a, Array) else (b, a)
        return a == b if isinstance(b, Array | tuple | list) else a._no_number()
    for name, other in ((a, b), (b, a)):
        if isinstance(name, str) and not isinstance(other, str | Named):
            raise InputError(f"The name {name!r} is compared with a number.")
    return operator.eq(a, b)


def table(values: Iterable[Any]) -> Any:
    """A list, or a list of lists, that terms can index. It holds integers, names or terms.

    >>> import symapsp as sa
    >>> after = sa.table([2, 0, 3, 1])
    >>> g = sa.define({"x": 4}, lambda u, v: v.x == after[u.x])
    >>> list(sa.apsp(g).path(0, 1))
    [0, 2, 3, 1]
    """
    if isinstance(values, Array):
        return values
    if isinstance(values, str | dict | set) or not isinstance(values, Iterable):
        raise InputError(f"A table is a list, or a list of lists, and not {values!r}.")
    return Array("the table", map(_entry, values))


def _entry(value: Any) -> Any:
    if isinstance(value, str | Named | Term):
        return value
    if isinstance(value, Iterable):
        return table(value)
    term = as_term(value)
    return term._low if is_constant(term) else term


def distinct(*values: Any) -> Condition:
    """The condition that no two of the values are equal. One iterable of them does as well.

    >>> import symapsp as sa
    >>> sa.define({"p": (4, 4)}, nodes=lambda u: sa.distinct(u.p)).number_of_nodes()
    24
    """
    if len(values) == 1 and not isinstance(values[0], Iterable):
        raise InputError("distinct takes several values, or one list of them.")
    items = list(table(values[0] if len(values) == 1 else values))
    if len(items) > _MOST_DISTINCT:
        raise LimitError(f"distinct has the limit of {_MOST_DISTINCT} values.")
    return all_of(negated(equal(a, b)) for a, b in combinations(items, 2))


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """The term that is `then` where the condition holds, and `otherwise` elsewhere.

    The two may also be names, or lists of one length.

    >>> import symapsp as sa
    >>> g = sa.define({"x": 9}, lambda u, v: [(v.x == u.x + 1, sa.where(u.x < 4, 1, 10))])
    >>> sa.apsp(g).diameter()
    44
    """
    if any(lists := [isinstance(x, Array | tuple | list) for x in (then, otherwise)]):
        if not all(lists) or len(then) != len(otherwise):
            raise InputError("A field can choose between two lists only if they have one length.")
        pairs = zip(then, otherwise, strict=True)
        return Array("a list", (where(condition, a, b) for a, b in pairs))
    if found := on_one_list([then, otherwise]):
        return Named(choice(condition, *found[0]), found[1])
    return choice(condition, then, otherwise)
