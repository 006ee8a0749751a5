"""Reads the problem and tour files that Reinelt's "TSPLIB 95" defines."""

import re
import warnings
from array import array
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from explicit._base.errors import InputError
from explicit._base.text import Text, quoted
from explicit.tsp._metrics import MAX_COORDINATE, TSPLIB_METRICS
from explicit.tsp._problem import Problem
from explicit.tsp._size import MAX_EXACT, check_count, check_size

KEYWORD = re.compile(r"([A-Za-z][A-Za-z_0-9]*)\s*(:?)\s*(.*)")
_NUMERALS = re.compile(r"[-+.0-9eE\s]*")
_FIELDS = ("NAME", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT")
_POINTS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
_SECTIONS = (*_POINTS, "EDGE_WEIGHT_SECTION", "TOUR_SECTION")
_PIECE = 2**16  # characters; a whole matrix may stand on one line
_PIECES = re.compile(rf".{{1,{_PIECE}}}+\S*+")
# Read row by row, does the format list the upper triangle? The columns of one are the other's rows.
_TRIANGLES = {
    f"{half}{diagonal}_{order}": (half == "UPPER") == (order == "ROW")
    for half in ("UPPER", "LOWER")
    for diagonal in ("", "_DIAG")
    for order in ("ROW", "COL")
}


@dataclass
class _Section:
    """The numbers of a section. `lines[i]` holds those before `ends[i]`, after the line before."""

    name: str
    start: int
    values: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    ends: "array[int]" = field(default_factory=lambda: array("q"))

    def line_of(self, index: int) -> int:
        """The line of a number, or the last line if there are too few."""
        if not self.lines:
            return self.start
        return self.lines[min(int(np.searchsorted(self.ends, index, "right")), len(self.lines) - 1)]


class _File:
    """The fields and sections of a file, each with its line."""

    def __init__(self, text: Text) -> None:
        self.text, self.error = text, text.error
        self.fields: dict[str, tuple[int, str]] = {}
        self.sections: dict[str, _Section] = {}
        self.last = 1
        self._open: _Section | None = None
        self.closed = text.text.endswith("\n")
        sparse = text.is_mostly_blank()
        for number, line in text.filled_lines() if sparse else enumerate(text.text.split("\n"), 1):
            if not (line := line.strip()):
                continue
            self.last = number
            if line.upper() == "EOF":
                self.closed = True
                break
            if keyword := KEYWORD.match(line):
                self._keyword(number, keyword)
            else:
                self._numbers(number, line)

    def _keyword(self, number: int, keyword: re.Match[str]) -> None:
        key, colon, value = keyword[1].upper(), keyword[2], keyword[3]
        if key in self.fields or key in self.sections:
            raise self.error(number, f"a second {key}. Keep one.")
        if key in _SECTIONS:
            self._open = self.sections[key] = _Section(key, number)
            if value:
                self._numbers(number, value)
        elif key.endswith("_SECTION"):
            raise self.error(
                number, f"{quoted(key)} is not supported, only {', '.join(_SECTIONS)}."
            )
        elif key in _FIELDS:
            self._open, self.fields[key] = None, (number, value)
        elif colon or key == "COMMENT":
            self._open = None
        else:
            self._numbers(number, keyword[0])

    def _numbers(self, number: int, line: str) -> None:
        section = self._open
        if section is None:
            raise self.error(
                number,
                f"{quoted(line)} is outside any section. Expected KEYWORD : value, or the start "
                "of a section such as NODE_COORD_SECTION.",
            )
        if len(line) > _PIECE and section.name in _POINTS and len(line.split(None, 99)) > 99:
            raise self.error(number, "the line has 100 numbers or more. Give each city a line.")
        for piece in _PIECES.findall(line) if len(line) > _PIECE else (line,):
            if not _append(section.values, piece):
                word = next((w for w in piece.split() if not _append(array("d"), w)), piece)
                raise self.error(
                    number, f"{quoted(word)} is not a number. Write numbers as in -12.5."
                )
        section.lines.append(number)
        section.ends.append(len(section.values))

    def choice(self, key: str, allowed: Collection[str], default: str | None = None) -> str:
        """The first word of a field; some published files put a remark after it."""
        if key not in self.fields:
            if default is None:
                raise self.error(self.last, f"the file ends without {key}. Add it to the header.")
            return default
        line, value = self.fields[key]
        word = next(iter(value.upper().split()), "")
        if word not in allowed:
            raise self.error(line, f"{key} is {quoted(value)}. Expected {', '.join(allowed)}.")
        return word

    def dimension(self) -> int:
        if "DIMENSION" not in self.fields:
            raise self.error(self.last, "the file ends without DIMENSION. Add it to the header.")
        line, value = self.fields["DIMENSION"]
        if not re.fullmatch("[0-9]{1,30}", value) or not int(value):
            raise self.error(line, f"DIMENSION is {quoted(value)}. Give the number of cities.")
        return int(value)

    def section(self, name: str) -> _Section:
        if name not in self.sections:
            raise self.error(self.last, f"the file ends without {name}. Is it cut short?")
        return self.sections[name]

    def expect(self, section: _Section, found: int, wanted: int, what: str, line: int) -> None:
        if found != wanted:
            cause = "Is the file cut short?" if found < wanted else "Correct one of the two."
            raise self.error(
                line, f"{section.name} has {found:,} {what}, but the header calls for "
                f"{wanted:,}. {cause}",
            )  # fmt: skip


def _append(values: "array[float]", line: str) -> bool:
    if not _NUMERALS.fullmatch(line):
        return False
    try:
        values.extend(map(float, line.split()))
    except ValueError:
        return False
    return True


def parse_problem(text: Text) -> Problem:
    """Return the problem in a .tsp or .atsp file."""
    file = _File(text)
    kind = file.choice("TYPE", ("TSP", "ATSP"), default="")
    n = file.dimension()
    declared = text.place(file.fields["DIMENSION"][0])
    check_count(n, declared)
    metric = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *TSPLIB_METRICS])
    name = file.fields.get("NAME", (0, ""))[1] or PurePath(text.name).stem
    if metric == "EXPLICIT":
        check_size(n, declared)
        problem = Problem(_matrix(file, n, kind == "TSP"), cities=range(1, n + 1), name=name)
        for key in _POINTS:
            if section := file.sections.get(key):
                spatial = section.ends and section.ends[0] == 4
                problem.coordinates = _points(file, section, n, 3 if spatial else 2)[1]
    else:
        if weights := file.sections.get("EDGE_WEIGHT_SECTION"):
            raise text.error(
                weights.start,
                f"weights are listed, but EDGE_WEIGHT_TYPE is {metric}. Make it EXPLICIT.",
            )
        dimensions = TSPLIB_METRICS[metric].dimensions or 2
        cities, points = _points(file, file.section("NODE_COORD_SECTION"), n, dimensions)
        problem = Problem.from_coordinates(points, metric=metric, cities=cities, name=name)
    if not file.closed:
        warnings.warn(
            f"{text.place(file.last)}: the file ends without EOF or a line break, so its last "
            "number may be cut short.",
            stacklevel=3,
        )
    return problem


def _points(file: _File, section: _Section, n: int, dimensions: int) -> tuple[range, np.ndarray]:
    """Return the cities' numbers and their coordinates, in the order of the numbers."""
    width = dimensions + 1
    counts = np.diff(section.ends, prepend=0)
    for row in np.flatnonzero(counts != width)[:1]:
        raise file.error(
            section.lines[row],
            f"expected a city's number and {dimensions} coordinates, not {counts[row]} numbers.",
        )
    file.expect(section, len(counts), n, "cities", section.line_of(n * width))
    table = np.array(section.values).reshape(n, width)
    cities = _numbering(file, section, table[:, 0], width)
    for row, axis in np.argwhere(np.abs(table) > MAX_COORDINATE)[:1]:
        raise file.error(
            section.lines[row],
            f"the coordinate {table[row, axis]:g} passes the limit of {MAX_COORDINATE:g}.",
        )
    return cities, table[np.argsort(table[:, 0]), 1:]


def _numbering(file: _File, section: _Section, numbers: np.ndarray, stride: int) -> range:
    """Check that `numbers` are 1 to n in some order, or 0 to n − 1 as some programs write."""
    n = len(numbers)
    cities = range(n) if 0 in numbers and n not in numbers else range(1, n + 1)
    seen = set()
    for at, number in enumerate(numbers.tolist()):
        if number in seen or not (number.is_integer() and int(number) in cities):
            fault = (
                "comes twice" if number in seen else f"is not one of {cities[0]} to {cities[-1]}"
            )
            raise file.error(
                section.line_of(at * stride), f"city {number:.15g} {fault}. Correct its number."
            )
        seen.add(number)
    return cities


def _matrix(file: _File, n: int, symmetric: bool) -> np.ndarray:
    layout = file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
    section = file.section("EDGE_WEIGHT_SECTION")
    values = np.frombuffer(section.values)
    gap = 0 if "DIAG" in layout else 1
    wanted = n * n if layout == "FULL_MATRIX" else n * (n + 1) // 2 - gap * n
    file.expect(section, len(values), wanted, "weights", section.line_of(wanted))

    matrix, start = np.zeros((n, n)), 0
    for i in range(n):
        if layout == "FULL_MATRIX":
            low, high = 0, n
        else:
            low, high = (i + gap, n) if _TRIANGLES[layout] else (0, i + 1 - gap)
        row = matrix[i]
        row[low:high] = values[start : start + high - low]
        row[i] = 0
        for j in np.flatnonzero((row < 0) | (row >= MAX_EXACT))[:1]:
            raise file.error(
                section.line_of(start + j - low),
                f"the weight {row[j]:g} is out of range. It must be at least 0 and below 2**53.",
            )
        if layout != "FULL_MATRIX":
            matrix[low:high, i] = row[low:high]
        elif symmetric:
            for j in np.flatnonzero(row[:i] != matrix[:i, i])[:1]:
                raise file.error(
                    section.line_of(start + j),
                    f"the weight from {i + 1} to {j + 1} is {row[j]:.15g}, but the way back is "
                    f"{matrix[j, i]:.15g}. Correct one, or make the TYPE ATSP.",
                )
        start += high - low
    return matrix


def parse_tour(text: Text, cities: int | None) -> tuple[range, list[int]]:
    """Return the numbering of a .tour file and its tour, which must have `cities` if given."""
    file = _File(text)
    file.choice("TYPE", ("TOUR",), default="TOUR")
    section = file.section("TOUR_SECTION")
    values = np.array(section.values)
    ends = np.flatnonzero(values == -1)
    n = int(ends[0]) if len(ends) else len(values)
    if "DIMENSION" in file.fields:
        wanted = file.dimension()
        file.expect(section, n, wanted, "cities", section.line_of(min(n, wanted)))
    if not len(ends) or not n:
        raise text.error(section.line_of(n), "expected cities, then -1. Is the file cut short?")
    for extra in np.flatnonzero(values[n:] != -1)[:1]:
        raise text.error(section.line_of(n + extra), "a second tour begins. Keep one in a file.")
    if cities not in (None, n):
        raise InputError(f"{text.name}: the tour has {n:,} cities, but the problem has {cities:,}.")
    return _numbering(file, section, values[:n], 1), values[:n].astype(int).tolist()
