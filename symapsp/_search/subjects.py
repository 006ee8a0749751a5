"""What the explicit search is asked about, as plain data. This module loads no NumPy."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, Literal, NamedTuple

from explicit._base.errors import LimitError
from symapsp._diagrams.order import Field
from symapsp._graphs.boolean import BooleanNetwork
from symapsp._graphs.clauses import Clause
from symapsp._graphs.codec import Codec, Plain
from symapsp._graphs.definition import Definition
from symapsp._graphs.rules import Rules
from symapsp._readers.net import Net
from symapsp._readers.netlist import Netlist
from symapsp._terms.term import Condition


class Unsuited(LimitError):
    """The explicit search cannot take this graph or question, whatever its size."""


class Model(NamedTuple):
    sizes: Sequence[int]
    clauses: Sequence[Clause]
    nodes: Condition | None
    start: Condition | None
    directed: bool


class Switches(NamedTuple):
    """A Boolean network."""

    netlist: Netlist
    synchronous: bool


Subject = Model | Net | Switches


def subject_of(graph: Definition) -> Subject | None:
    """None for a graph that is given by diagrams alone."""
    if isinstance(graph, Rules) and not graph._places:
        sizes = [field.size for field in graph.fields]
        return Model(sizes, graph._clauses, graph._legal, graph._start, graph.directed)
    if isinstance(graph, BooleanNetwork):
        return Switches(graph.netlist, graph.synchronous)
    return net if isinstance(net := getattr(graph, "net", None), Net) else None


class _Markings(Plain):
    def ranges(self) -> str:
        return ", ".join([name for name, _ in self._fields[:6]] + ["..."] * (self.fields > 6))


def codec_of(graph: Definition) -> Codec:
    """The graph's own, except that a net's would take a search for the bounds of its places."""
    if isinstance(net := subject_of(graph), Net):
        return _Markings([Field(place, 2**62) for place in net.places])
    return graph.codec


class Nodes(NamedTuple):
    """A set of nodes: the start, those that meet a condition, or some that are known to be nodes.

    These are given as rows of values, or as an array of them for each field. A recipe is a function
    of an `Explorer` that finds them, in so many `steps`.
    """

    kind: Literal["all", "start", "deadlocks", "where", "listed", "columns", "recipe"]
    given: Any = None
    steps: int = 0

    @property
    def size(self) -> int | None:
        """None unless the nodes are at hand."""
        if self.kind in ("listed", "columns"):
            return len(self.given if self.kind == "listed" else self.given[0])
        return None

    def has(self, values: tuple[int, ...]) -> bool:
        if self.kind == "listed":
            return values in self.given
        alike = (column == value for column, value in zip(self.given, values, strict=True))
        return bool(reduce(operator.and_, alike).any())

    def rows_at(self, places: list[int]) -> Iterator[tuple[int, ...]]:
        if self.kind == "listed":
            return map(list(self.given).__getitem__, places)
        return zip(*(column[places].tolist() for column in self.given), strict=True)

    def rows(self) -> Iterator[tuple[int, ...]]:
        if self.kind == "listed":
            yield from self.given
            return
        for start in range(0, len(self.given[0]), 1024):
            yield from zip(*(x[start : start + 1024].tolist() for x in self.given), strict=True)


ALL, START, DEADLOCKS = Nodes("all"), Nodes("start"), Nodes("deadlocks")
