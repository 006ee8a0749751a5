"""The `u` and `v` that conditions are written about."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn

from explicit._base.errors import InputError
from symapsp._diagrams.order import Field
from symapsp._terms.term import Condition, Term, all_of, as_term, linear, variable

PICKED = "picked"  # marks the choice "this element if the index points at it, else 0"


def base_name(name: str) -> str:
    """The array that a field such as peg[3] belongs to, or else the field's own name."""
    return re.sub(r"\[\d+\]$", "", name)


class Array:
    """Several fields. They can be indexed, sliced, iterated over and compared as a whole."""

    def __init__(self, label: str, terms: Sequence[Term]) -> None:
        self._label, self._terms = label, list(terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Array(f"a slice of {self._label}", self._terms[index])
        at = as_term(index)
        if not -len(self) <= at._low <= at._high < len(self):
            shown = at._high if at._high >= len(self) else at._low
            raise InputError(f"{self._label} has {len(self)} elements, so it has no index {shown}.")
        if not at._mentions and at._low == at._high:
            return self._terms[at._low]
        choices = ((at == i, self._terms[i], as_term(0)) for i in range(at._low, at._high + 1))
        return linear((1, Term("choice", parts, 0, parts[1]._high, PICKED)) for parts in choices)

    def __eq__(self, other: Any) -> Any:
        values = list(other) if isinstance(other, Array | tuple | list) else [other]
        if len(values) != len(self):
            raise InputError(
                f"{self._label} has {len(self)} elements, and is compared with {len(values)}."
            )
        return all_of(map(operator.eq, self._terms, values))

    def __ne__(self, other: Any) -> Any:
        same: Condition = self == other
        return ~same

    def _no_number(self, other: Any = None) -> NoReturn:
        raise InputError(f"{self._label} is not one number. Pick one of its fields or elements.")

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = _no_number
    __floordiv__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = _no_number

    def __repr__(self) -> str:
        return self._label


class Record(Array):
    """A node: ``u.row``, ``u.peg[3]``, ``u["any name"]``, or ``u[0]`` by position."""

    def __init__(self, label: str, argument: str, fields: Sequence[Field]) -> None:
        terms = [variable(argument, i, 0, max(f.size - 1, 0)) for i, f in enumerate(fields)]
        super().__init__(label, terms)
        self._named: dict[str, Any] = {f.name: t for f, t in zip(fields, terms, strict=True)}
        self._shown = list(dict.fromkeys(base_name(field.name) for field in fields))
        for base in self._shown:
            elements: list[Term] = []
            while (name := f"{base}[{len(elements)}]") in self._named:
                elements.append(self._named[name])
            if elements:
                self._named.setdefault(base, Array(f"{label}.{base}", elements))

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if key not in self._named:
            known = ", ".join(self._shown[:20]) or "none"
            raise InputError(f"{self._label} has no field {key!r}. Its fields are: {known}.")
        return self._named[key]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("dtype", "free_symbols"):  # what duck typing asks for
            if name in self.__dict__.get("_named", ()):
                return self[name]
            raise AttributeError(name)
        return self[name]


class LabelledRecord(Record):
    """A node that is not the tuple of its fields, so that ``u[0]`` or ``u == 7`` would mislead."""

    def __init__(
        self, label: str, argument: str, fields: Sequence[Field], encode: Callable[[Any], Any]
    ) -> None:
        super().__init__(label, argument, fields)
        self._encode = encode

    def __eq__(self, other: Any) -> Any:
        values = other._terms if isinstance(other, Record) else self._encode(other)
        if values is None:
            raise InputError(f"{self._label} is compared with {other!r}, which is not a node.")
        return super().__eq__(values)

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(key) if isinstance(key, str) else self._no_coordinates()

    def _no_coordinates(self) -> NoReturn:
        raise InputError(
            f"A condition cannot look inside this graph's nodes. Compare {self._label} with a "
            f"whole node, list the nodes, or name a field: {', '.join(self._shown[:20])}."
        )

    __iter__ = _no_coordinates
