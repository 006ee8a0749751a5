"""How the nodes that users see map to the values of fields.

A node is a row of coordinates: one alone stands for itself, any other number form a tuple.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any

from symapsp._diagrams.order import Field
from symapsp._diagrams.space import Values
from symapsp._terms.record import Domain


class Codec(ABC):
    coordinates: int
    fields: int

    def encode(self, node: Any) -> Values | None:
        """The values of the fields, or None if the node has the wrong form."""
        if self.coordinates == 1:
            return self._encode((node,))
        if isinstance(node, str | bytes | Mapping | Set) or not hasattr(node, "__getitem__"):
            return None
        try:
            fits = len(node) == self.coordinates
        except (TypeError, OverflowError):  # a NumPy scalar, or a huge range
            return None
        return self._encode(tuple(node)) if fits else None

    def decode(self, values: Values) -> Any:
        row = self._decode(values)
        return row[0] if self.coordinates == 1 else row

    @property
    def domains(self) -> Sequence[Domain]:
        """What each field's values stand for in a condition."""
        return (0,) * self.fields

    @property
    @abstractmethod
    def form(self) -> Any:
        """Equal for two codecs that name the values of the same fields alike."""

    @abstractmethod
    def _encode(self, row: tuple[Any, ...]) -> Values | None: ...

    @abstractmethod
    def _decode(self, values: Values) -> tuple[Any, ...]: ...


class ByField(Codec):
    """There is a coordinate for each field. A node may also be given as a dict by their names."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self._fields = tuple(fields)
        self.coordinates = self.fields = len(fields)
        self.sizes = [field.size for field in fields]

    def encode(self, node: Any) -> Values | None:
        if isinstance(node, Mapping):
            row = tuple(node.get(field.name) for field in self._fields)
            return self._encode(row) if len(node) == len(row) else None
        return super().encode(node)

    def ranges(self) -> str:
        """The values of the first few fields, for a message."""
        shown = []
        for (name, size), domain in zip(self._fields[:6], self.domains, strict=False):
            if isinstance(domain, tuple):
                shown.append(f"{name} in {'|'.join([*domain[:6], *['...'] * (size > 6)])}")
            else:
                shown.append(f"{domain} <= " * bool(domain) + f"{name} < {domain + size}")
        return ", ".join(shown + ["..."] * (self.fields > 6))


class Plain(ByField):
    """The coordinates are the values of the fields."""

    @property
    def form(self) -> Any:
        return self.fields

    def _encode(self, row: tuple[Any, ...]) -> Values | None:
        try:
            values = tuple(operator.index(value) for value in row)
        except TypeError:
            return None
        fits = all(0 <= x < field.size for x, field in zip(values, self._fields, strict=True))
        return values if fits else None

    def _decode(self, values: Values) -> tuple[Any, ...]:
        return values


class Declared(ByField):
    """The coordinates are names, or integers that need not start at 0."""

    def __init__(self, fields: Sequence[Field], domains: Sequence[Domain]) -> None:
        super().__init__(fields)
        self._domains, self._plain = tuple(domains), Plain(fields)

    @property
    def domains(self) -> Sequence[Domain]:
        return self._domains

    @property
    def form(self) -> Any:
        return "declared", *self._domains

    def _encode(self, row: tuple[Any, ...]) -> Values | None:
        pairs = zip(row, self._domains, strict=True)
        try:
            values = [
                d.index(x) if isinstance(d, tuple) else operator.index(x) - d for x, d in pairs
            ]
        except (TypeError, ValueError):
            return None
        return self._plain._encode(tuple(values))

    def _decode(self, values: Values) -> tuple[Any, ...]:
        pairs = zip(values, self._domains, strict=True)
        return tuple(d[x] if isinstance(d, tuple) else d + x for x, d in pairs)


def declared(fields: Sequence[Field], domains: Sequence[Domain]) -> Codec:
    return Declared(fields, domains) if any(domains) else Plain(fields)


class Labels(Codec):
    """One field, which is a position in a list of labels."""

    coordinates = fields = 1

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = list(labels)
        self._positions = {label: i for i, label in enumerate(self.labels)}

    @property
    def form(self) -> Any:
        return self.labels

    def _encode(self, row: tuple[Any, ...]) -> Values | None:
        try:
            return (self._positions[row[0]],)
        except (KeyError, TypeError):
            return None

    def _decode(self, values: Values) -> tuple[Any, ...]:
        return (self.labels[values[0]],)


class Chain(Codec):
    """A node of each part, with their coordinates one after the other."""

    def __init__(self, parts: Sequence[Codec]) -> None:
        self.parts = tuple(parts)
        self.coordinates = sum(part.coordinates for part in parts)
        self.fields = sum(part.fields for part in parts)

    @property
    def domains(self) -> Sequence[Domain]:
        return [domain for part in self.parts for domain in part.domains]

    @property
    def form(self) -> Any:
        return "chain", *(part.form for part in self.parts)

    def _encode(self, row: tuple[Any, ...]) -> Values | None:
        values: Values = ()
        for part in self.parts:
            if (own := part._encode(row[: part.coordinates])) is None:
                return None
            values, row = values + own, row[part.coordinates :]
        return values

    def _decode(self, values: Values) -> tuple[Any, ...]:
        row: tuple[Any, ...] = ()
        for part in self.parts:
            row, values = row + part._decode(values[: part.fields]), values[part.fields :]
        return row


def chained(parts: Sequence[Codec], fields: Sequence[Field]) -> Codec:
    """The chain of the parts, which has a coordinate for each field if they all have."""
    chain = Chain(parts)
    return declared(fields, chain.domains) if all(isinstance(p, ByField) for p in parts) else chain


class Either(Codec):
    """A pair (side, node of that side's part). The other parts' fields are 0."""

    coordinates = 2

    def __init__(self, parts: Sequence[Codec]) -> None:
        self.parts = tuple(parts)
        self.fields = 1 + sum(part.fields for part in parts)

    @property
    def domains(self) -> Sequence[Domain]:
        return [0, *Chain(self.parts).domains]

    @property
    def form(self) -> Any:
        return "either", *(part.form for part in self.parts)

    def _start(self, side: int) -> int:
        return 1 + sum(part.fields for part in self.parts[:side])

    def _encode(self, row: tuple[Any, ...]) -> Values | None:
        side = Plain([Field("side", len(self.parts))])._encode(row[:1])
        if side is None or (own := self.parts[side[0]].encode(row[1])) is None:
            return None
        values = side + (0,) * (self._start(side[0]) - 1) + own
        return values + (0,) * (self.fields - len(values))

    def _decode(self, values: Values) -> tuple[Any, ...]:
        side, start = values[0], self._start(values[0])
        return side, self.parts[side].decode(values[start : start + self.parts[side].fields])
