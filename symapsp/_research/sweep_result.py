"""The result of `sweep`, and what can be read from it."""

import math
import os
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from explicit._base.errors import InputError
from explicit._base.text import Source
from symapsp._research import sweep_file, tables
from symapsp._research.answers import TOLERANCE
from symapsp._research.runs import CYCLE, Run
from symapsp._research.sweep_file import Entry, Heading

if TYPE_CHECKING:
    from symapsp._research.formulas import Formula

_OF_GRAPH = ("nodes", "edges", "connected_pairs", "diameter", "total")
_OF_DIAGRAMS = ("size_c", "size_s", "width_c", "width_s")
FIGURES = (*_OF_GRAPH, "wiener", "mean", *_OF_DIAGRAMS)

_LEAST_GROWTH = 4  # of the nodes, while a width stands still


def check_figure(figure: str) -> None:
    if figure not in FIGURES:
        raise InputError(f"There is no figure {figure!r}. Choose {', '.join(FIGURES)}.")


class Sweep:
    """The runs of some methods over the values of a parameter. `sweep` returns this.

    Attributes
    ----------
    graph, parameter : the names of what was swept.
    rows : a `Run` for each value and method, by rising value.
    disagreements : the values at which two methods gave different figures.

    Examples
    --------
    >>> import symapsp as sa
    >>> paths = sa.sweep("path:2^k", "k", range(1, 7), methods="symbolic")
    >>> paths.values("diameter")
    {1: 1, 2: 3, 3: 7, 4: 15, 5: 31, 6: 63}
    >>> paths.formula("diameter").closed_form, paths.looks_bounded()
    (2**k - 1, True)
    """

    def __init__(self, heading: Heading, entries: Sequence[Entry]) -> None:
        self._heading = heading
        self._entries = sorted(entries, key=lambda entry: entry.run.value or 0)
        self.graph, self.parameter = heading.graph, heading.parameter
        self.rows = tuple(entry.run for entry in self._entries)
        self._points: dict[Any, list[Run]] = {}
        for row in self.rows:
            self._points.setdefault(row.value, []).append(row)
        self.disagreements: tuple[int, ...] = tuple(
            value for value, rows in self._points.items() if _disagreement(rows)
        )

    @classmethod
    def read(cls, source: Source) -> "Sweep":
        """Read the CSV or JSON file of a sweep, finished or not."""
        return cls(*sweep_file.read(source))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.csv`` or ``.json`` file, from which `sweep` can resume."""
        sweep_file.write(path, self._heading, self._entries)

    def values(self, figure: str) -> dict[int, Any]:
        """A figure at each value of the parameter where it is known and not in dispute.

        The figures are nodes, edges, connected_pairs, diameter, total, wiener (half the total),
        mean, and of the first symbolic method, size_c, size_s, width_c and width_s.
        """
        check_figure(figure)
        rows = [row for row in self.rows if row.value not in self.disagreements]
        if figure in _OF_DIAGRAMS:
            first = next((row.method for row in rows if row.size_s is not None), None)
            rows = [row for row in rows if row.method == first]
        found: dict[Any, Any] = {}
        for row in rows:
            if (known := _figure(row, figure)) is not None:
                found.setdefault(row.value, known)
        return found

    def formula(self, figure: str = "total", *, confirm: int = 2) -> "Formula":
        """Conjecture a formula for one of the figures of `values`; see `find_formula`."""
        from symapsp._research.formulas import find_formula

        known = self.values(figure)
        return find_formula(known, known.values(), variable=self.parameter, confirm=confirm)

    def crossover(self) -> int | None:
        """The value from which on the fastest symbolic method beats every explicit one, if any.

        An explicit method that reaches a limit is beaten. Values at which no method finished, or
        one engine was not tried, do not count.
        """
        lead = list(takewhile(lambda duel: duel[1], reversed(self._duels().items())))
        return lead[-1][0] if lead else None

    def looks_bounded(self, diagram: str = "S") -> bool | None:
        """Whether the width of "S" or "C" seems to have stopped growing. This is no proof.

        True if the last third of the values, two at least, set no record while the nodes grew
        fourfold; False if one of them set a record; None if there is too little to tell. Values
        before the width last fell by a quarter do not count: they had a worse variable order.
        """
        if diagram not in ("C", "S"):
            raise InputError(f'The diagram is "C" or "S", not {diagram!r}.')
        widths, nodes = self._late_widths(diagram), self.values("nodes")
        if len(sizes := list(widths)) < 4:
            return None
        record = max(sizes, key=widths.__getitem__)
        if record in sizes[-max(2, len(sizes) // 3) :]:
            return False
        return nodes[sizes[-1]] >= _LEAST_GROWTH * nodes[record] or None

    def plot(self, path: str | os.PathLike[str] | None = None, *, axes: Any = None) -> Any:
        """Draw time, size and width against the number of nodes, and return the three axes.

        The picture goes to the file `path`, else onto three given `axes`, else to a new figure.
        """
        from symapsp._research.sweep_plot import Curves, plot

        title, crossover, nodes = None, None, self.values("nodes")
        if self.rows:
            span = f"{self.rows[0].value} to {self.rows[-1].value}"
            title = f"{self.graph}, {self.parameter} = {span}"
        behind = [at for at, wins in self._duels().items() if not wins and nodes.get(at)]
        if (value := self.crossover()) is not None and nodes.get(value) and behind:
            event = "symbolic overtakes" if self._raced(value) else "explicit reaches a limit"
            crossover = behind[-1], value, event
        return plot(Curves(title, self.rows, self.values, crossover), path, axes)

    def to_dict(self) -> dict[str, Any]:
        """The content of the JSON file, and the findings beside it."""
        return sweep_file.document(self._heading, self._entries) | {
            "disagreements": list(self.disagreements),
            "crossover": self.crossover(),
            "looks_bounded": {diagram: self.looks_bounded(diagram) for diagram in "CS"},
        }

    def __iter__(self) -> Iterator[Run]:
        return iter(self.rows)

    def __repr__(self) -> str:
        return tables.as_text(*self._table())

    def _repr_html_(self) -> str:
        return tables.as_html(*self._table())

    def _duels(self) -> dict[int, bool]:
        """Whether symbolic wins, at each value where the engines can be compared."""
        duels = {}
        for value, rows in self._points.items():
            best: dict[str, float] = {}
            for row in rows:
                if row.status in ("ok", "limit", "skipped"):
                    seconds = math.inf if row.seconds is None else row.seconds
                    best[row.engine] = min(seconds, best.get(row.engine, math.inf))
            if len(best) == 2 and min(best.values()) < math.inf and value not in self.disagreements:
                duels[value] = best["symbolic"] < best["explicit"]
        return duels

    def _raced(self, value: int) -> bool:
        """Whether an explicit method finished there."""
        return any(row.engine == "explicit" and row.status == "ok" for row in self._points[value])

    def _table(self) -> tuple[str, list[dict[str, str]], list[str]]:
        shown = {"nodes": "nodes", "diameter": "diameter", "total": "total", "size_s": "size of S"}
        shown |= {"width_c": "width of C", "width_s": "width of S"}
        cells = [
            {f"{self.parameter} ": str(row.value)}
            | tables.common_cells(row)
            | {title: tables.number(getattr(row, name)) for name, title in shown.items()}
            for row in self.rows
        ]
        notes: dict[tuple[str, str], list[Any]] = {}
        for row in self.rows:
            if row.note:
                notes.setdefault((row.method, row.note), []).append(row.value)
        remarks = [f"{method} at {self._at(*at)}: {note}" for (method, note), at in notes.items()]
        remarks += [
            f"The methods DIFFER at {self._at(value)}: {_disagreement(self._points[value])}."
            for value in self.disagreements
        ]
        remarks += filter(None, [*map(self._on_width, "CS"), self._on_crossover()])
        return self.graph, cells, remarks

    def _at(self, *values: Any) -> str:
        some = values if len(values) <= 4 else (*values[:2], "...", values[-1])
        return f"{self.parameter} = {', '.join(map(str, some))}"

    def _late_widths(self, diagram: str) -> dict[int, int]:
        """The widths since their last fall, whose peak would hide any later growth."""
        widths = self.values(f"width_{diagram.lower()}")
        sizes = sorted(widths, key=self.values("nodes").__getitem__)
        falls = [
            i for i in range(1, len(sizes)) if 4 * widths[sizes[i]] <= 3 * widths[sizes[i - 1]]
        ]
        return {size: widths[size] for size in sizes[max(falls, default=0) :]}

    def _on_width(self, diagram: str) -> str | None:
        if not (widths := self._late_widths(diagram)):
            return None
        fell = len(widths) < len(self.values(f"width_{diagram.lower()}"))
        since = f"since it fell at {self._at(next(iter(widths)))}, " * fell
        record = max(widths, key=widths.__getitem__)
        trend = {True: "looks bounded", False: "has not settled", None: "needs more sizes to judge"}
        return (
            f"The width of {diagram} {trend[self.looks_bounded(diagram)]}: {since}"
            f"its largest is {widths[record]:,}, first at {self._at(record)}."
        )

    def _on_crossover(self) -> str | None:
        if not (duels := self._duels()):
            return None
        if (value := self.crossover()) is None:
            return f"Explicit is still ahead at {self._at(max(duels))}."
        if all(duels.values()):
            return "Symbolic is ahead at every size."
        return (
            f"Symbolic is ahead from {self._at(value)} "
            f"({tables.number(self.values('nodes')[value])} nodes) on"
            + ("." if self._raced(value) else ", where explicit reaches a limit.")
        )


def _figure(row: Run, figure: str) -> Any:
    if figure not in ("wiener", "mean"):
        return getattr(row, figure)
    divisor = 2 if figure == "wiener" else row.connected_pairs
    if row.total is None or not divisor:
        return None
    if isinstance(row.total, float):
        return row.total / divisor
    exact = Fraction(row.total, divisor)
    return exact.numerator if figure == "wiener" and exact.denominator == 1 else exact


def _disagreement(rows: Sequence[Run]) -> str | None:
    answers = [row for row in rows if row.status in ("ok", CYCLE)]
    for other in answers[1:]:
        for name in ("status", *_OF_GRAPH):
            x, y = getattr(answers[0], name), getattr(other, name)
            rounded = isinstance(x, float) and isinstance(y, float)
            if not (math.isclose(x, y, rel_tol=TOLERANCE) if rounded else x == y):
                return f"{name} is {x} for {answers[0].method} and {y} for {other.method}"
    return None
