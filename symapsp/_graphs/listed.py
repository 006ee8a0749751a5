"""Graphs given edge by edge."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from explicit._base.errors import InputError
from symapsp._diagrams.order import Field, default_order
from symapsp._diagrams.space import Space
from symapsp._graphs.codec import Labels
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import number_bits
from symapsp._terms.term import as_term, check_bits


def whole_weight(tail: Any, head: Any, weight: Any) -> int:
    """The weight of an edge as an int, or an error that names the edge."""
    try:
        if isinstance(weight, int):
            check_bits(weight.bit_length())
            return int(weight)
        if isinstance(weight, str):
            raise InputError(f"{weight!r} is text. Here and in the explicit engine, give a number.")
        with suppress(AttributeError, ValueError, OverflowError):  # no ratio, NaN, infinity
            top, bottom = weight.as_integer_ratio()
            weight = top if bottom == 1 else weight
        return as_term(weight)._low
    except InputError as error:
        raise InputError(f"The edge {tail!r} -> {head!r}: the weight {error}") from None


class Listed(Definition):
    """Labelled nodes, and edges (tail, head, weight) between their positions."""

    def __init__(
        self,
        name: str,
        labels: Sequence[Hashable],
        edges: Iterable[tuple[int, int, Any]],
        directed: bool,
    ) -> None:
        super().__init__(name, [Field("index", len(labels))], directed, Labels(labels))
        self._edges = [((a,), (b,), whole_weight(labels[a], labels[b], w)) for a, b, w in edges]

    def _events(self) -> Events:
        bits = number_bits(self.fields, max((abs(w) for _, _, w in self._edges), default=1))
        space = Space(self.fields, default_order(self.fields, bits))
        edges = space.listed(self._edges, "uvd")
        if not self.directed:
            edges |= edges.rename(u="v", v="u")
        return Events([Event.whole("edge", edges)], space.in_range("v"))
