"""The `u` and `v` that conditions are written about."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from explicit._base.errors import InputError
from symapsp._diagrams.order import Field
from symapsp._terms.arrays import Array
from symapsp._terms.names import Named
from symapsp._terms.term import all_of, variable

# What a field's 0, 1, 2, ... stand for: the integers from this one up, or these names.
Domain = int | tuple[str, ...]


def base_name(name: str) -> str:
    """The array that a field such as peg[3] belongs to, or else the field's own name."""
    return re.sub(r"\[\d+\]$", "", name)


class Record(Array):
    """A node: ``u.row``, ``u.peg[3]``, ``u["any name"]``, or ``u[0]`` by position."""

    _kind: Any = None  # equal for the records of two graphs whose nodes are alike

    def __init__(
        self, label: str, argument: str, fields: Sequence[Field], domains: Sequence[Domain] = ()
    ) -> None:
        self._raw = [variable(argument, i, 0, max(f.size - 1, 0)) for i, f in enumerate(fields)]
        items: list[Any] = list(self._raw)
        for i, domain in enumerate(domains):
            if isinstance(domain, tuple):
                items[i] = Named(items[i], domain, f"{label}.{fields[i].name}")
            elif domain:
                items[i] += domain
        super().__init__(label, items)
        self._named: dict[str, Any] = {f.name: x for f, x in zip(fields, items, strict=True)}
        self._shown = list(self._named)
        while (bases := list(dict.fromkeys(map(base_name, self._shown)))) != self._shown:
            self._shown = bases
            for base in bases:
                elements: list[Any] = []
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
        self,
        label: str,
        argument: str,
        fields: Sequence[Field],
        domains: Sequence[Domain],
        encode: Callable[[Any], Any],
    ) -> None:
        super().__init__(label, argument, fields, domains)
        self._encode = encode

    def __eq__(self, other: Any) -> Any:
        values = other._raw if isinstance(other, Record) else self._encode(other)
        if values is None:
            raise InputError(f"{self._label} is compared with {other!r}, which is not a node.")
        return all_of(a == b for a, b in zip(self._raw, values, strict=True))

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(key) if isinstance(key, str) else self._no_coordinates()

    def _no_coordinates(self) -> NoReturn:
        raise InputError(
            f"A condition cannot look inside this graph's nodes. Compare {self._label} with a "
            f"whole node, list the nodes, or name a field: {', '.join(self._shown[:20])}."
        )

    __iter__ = _no_coordinates
