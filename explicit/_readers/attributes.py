"""Graphs whose nodes are declared and whose edges carry named attributes."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from explicit._base import names
from explicit._base.text import Text, quoted
from explicit._readers.listing import Reading
from explicit._readers.numerals import is_number, parse_weights


@dataclass(frozen=True)
class _ByEdge(Text):
    """Stands in for a file whose parser tells no lines. Its "lines" are the edges, from 1."""

    ends: Callable[[int], Iterable[object]] = field(kw_only=True)

    def spot(self, line: int) -> str:
        return "the edge from {} to {}".format(*(quoted(str(end)) for end in self.ends(line - 1)))


def by_edge(reading: Reading, ends: Callable[[int], Iterable[object]]) -> Reading:
    """The same reading, whose messages name an edge by its `ends` and not by its line."""
    return replace(reading, text=_ByEdge(reading.text.name, "", ends=ends))


class Attributes:
    """The values of the edges' attributes, and the choice of one of them as the weight."""

    def __init__(self, reading: Reading, also: tuple[str, ...] = ()) -> None:
        self.reading, self.also = reading, also  # further names that lengths go by in this format
        self.lines = array("q")  # where each edge starts
        self.values: dict[str, dict[int, str]] = defaultdict(dict)  # name -> edge -> value
        self.defaults: dict[str, str] = {}

    def add_edge(self, line: int) -> None:
        self.lines.append(line)

    def set(self, name: str, value: str) -> None:
        """Give the latest edge an attribute."""
        values, edge = self.values[name], len(self.lines) - 1
        # A repeated attribute is a list, which is no weight.
        values[edge] = f"{values[edge]} and {value}" if edge in values else value

    def weights(self) -> tuple[np.ndarray | None, str]:
        """Return the weights, if any, and where they come from."""
        name = None if self.reading.unweighted or not self.lines else self._choose()
        if name is None:
            return None, ""
        values, default = self.values[name], self.defaults.get(name)
        edges = range(len(self.lines))
        if default is None and len(values) < len(edges):
            line = self.lines[next(edge for edge in edges if edge not in values)]
            fault = f"{len(edges) - len(values):,} of {len(edges):,} edges have no {quoted(name)}"
            if name.casefold() != "weight":
                raise self.reading.error(line, f"{fault}. Add it, or pass --unweighted.")
            self.reading.doubt(line, f"{fault}. They were given weight 1.")
        cells = [values.get(edge, "1" if default is None else default) for edge in edges]
        weights = parse_weights(self.reading, cells, self.lines)
        return weights, f"weights from attribute {quoted(name)}"

    def _choose(self) -> str | None:
        reading, known = self.reading, list(self.values | self.defaults)
        found = names.find(known, "weight" if reading.weight is None else str(reading.weight))
        if len(found) == 1:
            return known[found[0]]
        if found or reading.weight is not None:
            fault = "several attributes are" if found else "no attribute of an edge is"
            choice = f"Pass --weight with one of {names.listed(known)}." if known else ""
            raise reading.error(
                None, f"{fault} called {quoted(str(reading.weight or 'weight'))}. {choice}".strip()
            )
        likely = [name for name in known if names.may_be_length(name) or name in self.also]
        numeric = list(filter(self._is_numeric, likely))
        if numeric:
            reading.doubt(
                None,
                'no attribute is called "weight", so every edge counts 1. Pass --weight with one '
                f"of {names.listed(numeric)}, or --unweighted.",
            )
        return None

    def _is_numeric(self, name: str) -> bool:
        """Tell whether the attribute is named like a length, or is a number on every edge."""
        values = self.values[name]
        if len(values) < len(self.lines) and name not in self.defaults:
            return bool(names.weight_names([name]))
        return all(is_number(value.strip()) for value in set(values.values()))


def declared_positions(
    reading: Reading, declared: dict[str, int], ends: list[str], lines: "array[int]"
) -> np.ndarray:
    """Return the positions of the edges' ends among the declared nodes."""
    try:
        return np.fromiter(map(declared.__getitem__, ends), np.int64, len(ends))
    except KeyError as error:
        (unknown,) = error.args
        raise reading.error(
            lines[ends.index(unknown)],
            f"an edge ends at {quoted(unknown)}, which is no node's id. Declare that node.",
        ) from None
