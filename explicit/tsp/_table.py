"""Reads coordinates, or a matrix of distances, from CSV and other delimited text."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text, quoted
from explicit.tsp._metrics import MAX_COORDINATE
from explicit.tsp._problem import Problem
from explicit.tsp._size import MAX_EXACT, MAX_POINTS, check_count, check_size

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_ZERO = re.compile(r"0(?:[.,]0*)?(?:[eE][-+]?0+)?")
_COULD_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "long": "lon", "lng": "lon"}
_LABELS = ("name", "city", "label", "id", "node")
_MOST_CELLS = 100_000  # in a row; no matrix that wide fits in a file
_PREAMBLE = 10  # rows of titles that may stand above a header
_NAME_COLUMNS = (
    "Name the columns x and y, or lat and lon, in a header, or pick them with --columns. "
    "A matrix must be square, with 0 on its diagonal. For a list of edges, pass --format edge-list."
)


class _Row(NamedTuple):
    line: int
    cells: list[str]


def parse_table(
    text: Text, columns: str | Sequence[str] | None, decimal: str | None, metric: str | None
) -> Problem:
    """Return the problem in a table. See `read` for the options."""
    if decimal not in (None, ".", ","):
        raise InputError(f'the decimal mark must be "." or ",", not {decimal!r}.')
    table = _Table(text, decimal, metric)
    if isinstance(columns, str):
        columns = columns.split(",")
    wanted = (
        [tuple(map(_key, columns))] if columns else [("x", "y", "z"), ("x", "y"), ("lat", "lon")]
    )
    for top, row in enumerate(table.rows[:_PREAMBLE]):
        names = [_key(cell) for cell in row.cells]
        axes = next((axes for axes in wanted if set(axes) <= set(names)), None)
        if axes and (columns or not table.is_matrix()):
            return table.named_points(top, names, axes)
    if columns:
        raise text.error(table.rows[0].line, f"no header names {quoted(','.join(columns))}.")
    if table.is_matrix():
        return table.matrix()
    table.refuse_broken_matrix()
    return table.bare_points()


def _key(name: str) -> str:
    """A column's name without its case and its unit: `lat` for `Latitude (deg)`."""
    key = re.split(r"[(\[]", name)[0].strip(" #").lower()
    return _SYNONYMS.get(key, key)


class _Table:
    def __init__(self, text: Text, decimal: str | None, metric: str | None) -> None:
        self.text, self.decimal, self.metric = text, decimal, metric
        self.name = PurePath(text.name).stem
        self.delimiter = _delimiter(text)
        self.rows = list(islice(_rows(text, self.delimiter), MAX_POINTS + _PREAMBLE + 1))
        if not self.rows:
            raise text.error(None, "the file is empty. Give a row for each city.")
        if len(self.rows) > MAX_POINTS + _PREAMBLE:
            check_count(max(len(self.rows), text.text.count("\n") - 1), text.name)

    def named_points(self, top: int, names: list[str], axes: tuple[str, ...]) -> Problem:
        header, rows = self.rows[top], self.rows[top + 1 :]
        for axis in axes:
            if names.count(axis) > 1:
                raise self.text.error(header.line, f"two columns are named {quoted(axis)}.")
        if not rows:
            raise self.text.error(header.line, "no city follows the header. Is it cut short?")
        geographic = set(axes) == {"lat", "lon"}
        places = [names.index(axis) for axis in (("lat", "lon") if geographic else axes)]
        named = (names.index(key) for key in _LABELS if key in names)
        label = next((i for i in named if any(any(row.cells[i : i + 1]) for row in rows)), None)
        return self._points(rows, len(names), places, label, geographic)

    def bare_points(self) -> Problem:
        """Without a header: x y, or a label and x y, where numbers as labels count the rows."""
        first, n = self.rows[0], len(self.rows)
        width = len(first.cells)
        leading = [row.cells[0] for row in self.rows]
        labelled = not _NUMBER.fullmatch(leading[0]) or _counts(leading)
        if width == n and set(_diagonal(self.rows)) == {"0"}:
            raise self.text.error(
                first.line,
                "the table could hold distances or coordinates. Put the cities' names above and "
                "beside distances, or x and y above coordinates.",
            )
        if not all(map(_NUMBER.fullmatch, first.cells[-2:])) or width != 2 + (width > 2) * labelled:
            raise self.text.error(
                first.line,
                f"{quoted(self.delimiter.join(first.cells))} does not show which columns hold "
                f"coordinates. {_NAME_COLUMNS}",
            )
        places = [width - 2, width - 1]
        return self._points(self.rows, width, places, 0 if width == 3 else None, False)

    def _points(
        self, rows: list[_Row], width: int, places: list[int], label: int | None, geographic: bool
    ) -> Problem:
        check_count(len(rows), self.text.name)
        self._check_widths(rows, width, max(*places, label or 0) + 1)
        points = self._numbers([_Row(row.line, [row.cells[i] for i in places]) for row in rows])
        metric = self.metric or ("great-circle" if geographic else "euclidean")
        spherical = metric == "great-circle" and len(places) == 2
        limits = (90, 360) if spherical else (MAX_COORDINATE,) * len(places)
        for i, axis in np.argwhere(np.abs(points) > limits)[:1]:
            raise self.text.error(
                rows[i].line,
                f"the coordinate {points[i, axis]:g} must lie between {-limits[axis]:g} and "
                f"{limits[axis]:g}.",
            )
        cities = None if label is None else self._labels(rows, label)
        return Problem.from_coordinates(points, metric=metric, cities=cities, name=self.name)

    def _is_labelled_matrix(self) -> bool:
        """The first row repeats the first column, as it also does in any symmetric matrix."""
        corner, *labels = self.rows[0].cells
        if len(labels) < 2 or labels != [row.cells[0] for row in self.rows[1:]]:
            return False
        numeric = all(_NUMBER.fullmatch(label) or label.lower() == "inf" for label in labels)
        if not numeric or len(set(_diagonal(self.rows))) > 1:
            return True
        if not corner and not _counts(labels):
            raise self.text.error(
                self.rows[0].line,
                "the first row could hold distances or the cities' numbers. Write 0 on the "
                "diagonal of the distances.",
            )
        return not corner

    def is_matrix(self) -> bool:
        """Without labels beside it, a matrix is known by one value all along its diagonal."""
        width = len(self.rows[0].cells)
        if self._is_labelled_matrix():
            return True
        if width == len(self.rows) == 3 and not _counts([row.cells[0] for row in self.rows]):
            return set(_diagonal(self.rows)) == {"0"}
        square = width > 3 and len(self.rows) in (width, width + 1)
        return square and len(set(_diagonal(self.rows[-width:]))) == 1

    def refuse_broken_matrix(self) -> None:
        """Name the fault if the same names stand above and beside the table, but do not match."""
        above = self.rows[0].cells[1:]
        beside = [row.cells[0] for row in self.rows[1:]]
        shared = {name.lower() for name in above} & {name.lower() for name in beside}
        if sum(not _NUMBER.fullmatch(name) for name in shared) < 2:
            return
        for i, (column, row) in enumerate(zip_longest(above, beside)):
            if column != row:
                found = "the matrix ends" if row is None else f"the row is for {quoted(row)}"
                wanted = "has no more cities" if column is None else f"has {quoted(column)} next"
                raise self.text.error(
                    self.rows[min(i + 1, len(beside))].line,
                    f"{found}, but the header {wanted}. Give rows and columns the same cities "
                    "in the same order.",
                )

    def matrix(self) -> Problem:
        if self.metric:
            raise self.text.error(None, "the table holds distances. Drop --metric.")
        first, beside = self.rows[0], int(self._is_labelled_matrix())
        width = len(first.cells)
        rows = self.rows[beside - width :]
        check_size(len(rows), self.text.name)
        self._check_widths(rows, width, width - 1)
        cities = None
        if beside:
            cities = self._labels(rows, 0)
        elif len(self.rows) > width:
            cities = self._labels([_Row(first.line, [cell]) for cell in first.cells], 0)
        body = [_Row(line, [*cells, ""][beside:width]) for line, cells in rows]
        for i, row in enumerate(body):
            row.cells[i] = "0"
        distances = self._numbers(body, allow_inf=True)
        unusable = (distances < 0) | (np.isfinite(distances) & (distances >= MAX_EXACT))
        for i, j in np.argwhere(unusable)[:1]:
            raise self.text.error(
                rows[i].line, f"the distance {distances[i, j]:g} must lie between 0 and 2**53."
            )
        return Problem(distances, cities=cities, name=self.name)

    def _check_widths(self, rows: list[_Row], most: int, least: int) -> None:
        for line, cells in rows:
            if not least <= len(cells) <= most:
                cause = "Fill it in." if len(cells) < least else "Quote cells that hold a comma."
                raise self.text.error(line, f"the row has {len(cells)} cells, not {most}. {cause}")

    def _labels(self, rows: list[_Row], column: int) -> list[Any]:
        lines: dict[str, int] = {}
        for line, cells in rows:
            label = cells[column]
            if label in lines:
                raise self.text.error(
                    line, f"{quoted(label)} is also the city of line {lines[label]}. Rename one."
                )
            lines[label] = line
        self.text.warn_if_guessed(lines)
        whole = all(re.fullmatch("0|-?[1-9][0-9]{0,17}", label) for label in lines)
        return [int(label) if whole else label for label in lines]

    def _numbers(self, rows: list[_Row], *, allow_inf: bool = False) -> np.ndarray:
        other = "." if self._decimal_mark(rows) == "," else ","
        values = np.empty((len(rows), len(rows[0].cells)))
        for out, (line, cells) in zip(values, rows, strict=True):
            for cell in cells:
                plain = _NUMBER.fullmatch(cell) and other not in cell
                if not plain and not (allow_inf and cell.lower() == "inf"):
                    raise self.text.error(
                        line,
                        f"{quoted(cell)} is not a number like -1234{',' if other == '.' else '.'}5"
                        f"{', or inf for a missing arc' * allow_inf}. Fix the cell.",
                    )
            out[:] = [float(cell.replace(",", ".")) for cell in cells]
        return values

    def _decimal_mark(self, rows: list[_Row]) -> str:
        """Go by the first number that settles it. 1,234 does not, nor 1.234 amid semicolons."""
        if self.decimal:
            return self.decimal
        doubt = None
        for line, cells in rows:
            for cell in cells:
                mark = max(",.", key=cell.rfind) if "," in cell or "." in cell else None
                if mark and not _COULD_BE_THOUSANDS.fullmatch(cell):
                    return mark
                if mark == "," or (mark and self.delimiter == ";"):
                    doubt = doubt or (line, cell)
        if doubt:
            raise self.text.error(
                doubt[0],
                f"the mark in {quoted(doubt[1])} could be a decimal mark or group thousands. "
                "Name the decimal mark with --decimal, and write thousands without a mark.",
            )
        return "."


def _diagonal(rows: list[_Row]) -> list[str]:
    """The cells of the diagonal, with every zero spelled alike."""
    cells = ("".join(row.cells[i : i + 1]) for i, row in enumerate(rows))
    return ["0" if _ZERO.fullmatch(cell) else cell for cell in cells]


def _counts(cells: list[str]) -> bool:
    """Tell whether the cells count up from 0 or from 1."""
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def _delimiter(text: Text) -> str:
    """The first of tab, semicolon, bar and comma that splits most of the first rows."""
    start = Text(text.name, text.text[: 2**20])
    for delimiter in "\t;|,":
        try:
            widths = [len(row.cells) for row in islice(_rows(start, delimiter), 50)]
        except InputError:
            continue
        if 2 * sum(width > 1 for width in widths) >= len(widths) > 0:
            return delimiter
    return " "


def _rows(text: Text, delimiter: str) -> Iterator[_Row]:
    """Yield the rows that have content, trimmed. Comments count as none."""
    if delimiter == " ":
        text = Text(text.name, text.text.replace("\t", " "))
    line = 0

    def lines() -> Iterator[str]:
        nonlocal line
        for line, content in text.filled_lines():  # noqa: B007
            yield content + "\n"

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            if len(raw) > _MOST_CELLS:
                raise LimitError(
                    f"{text.place(line)}: a row of {len(raw):,} cells or more passes "
                    f"the limit of {_MOST_CELLS:,}."
                )
            cells = [cell.strip().replace("\u2212", "-") for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not _is_comment(cells):
                yield _Row(line, cells[delimiter == " " and cells[0] == "#" :])
    except csv.Error as error:
        raise text.error(line, f"{error}. Is a quotation mark left open?") from None


def _is_comment(cells: list[str]) -> bool:
    """`# text` is a comment, unless it is a header as NumPy writes them; `#1` is a label."""
    header = {"x", "y"} <= (names := set(map(_key, cells[:4]))) or {"lat", "lon"} <= names
    return not header and bool(re.match(r"#(\s|#|$)|sep=.?$", cells[0]))
