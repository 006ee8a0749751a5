"""Lines of a file, cut into columns."""

import csv
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from operator import itemgetter

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text, quoted

# A column is an int64 array if it holds nothing but plain integers, or else its cells.
Column = np.ndarray | list[str]

SPACE = " "  # as a delimiter: any run of white space
QUOTED = re.compile(r'"(?:[^"]++|"")*+"')

_SAMPLE = 200
_PLAIN_INTEGER = re.compile(r"-?[0-9]{1,18}")
_LEADING_ZERO = re.compile(r"0(?<![0-9.]0)(?<![0-9][eE][+-]0)[0-9]")
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S++)')


@dataclass(frozen=True)
class Rows:
    """Some lines of a file, which remember their numbers."""

    text: Text
    lines: list[str]
    numbers: np.ndarray

    @classmethod
    def of(cls, text: Text) -> "Rows":
        """The lines that are not blank."""
        if text.is_mostly_blank():
            filled = dict(text.filled_lines())
            return cls(text, list(filled.values()), np.fromiter(filled, np.int64))
        lines = text.text.removesuffix("\n").split("\n")
        return cls(text, lines, np.arange(1, len(lines) + 1)).where_filled()

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, part: slice) -> "Rows":
        return Rows(self.text, self.lines[part], self.numbers[part])

    def where(self, keep: Sequence[bool] | np.ndarray) -> "Rows":
        mask = np.asarray(keep, bool)
        if mask.all():
            return self
        return Rows(self.text, list(compress(self.lines, mask.tolist())), self.numbers[mask])

    def where_filled(self) -> "Rows":
        lines = self.lines
        return self if all(map(str.strip, lines)) else self.where([bool(s.strip()) for s in lines])

    def repeated(self, counts: Sequence[int] | np.ndarray) -> "Rows":
        """One row for each of the edges that share a line."""
        times = np.asarray(counts, np.int64)
        lines = np.repeat(np.array(self.lines, object), times).tolist()
        return Rows(self.text, lines, np.repeat(self.numbers, times))

    def check_width(self, delimiter: str, most: int, advice: str) -> None:
        """Refuse long rows among those that decide the layout, before anything cuts them up."""
        for line in self.lines[:50] + self.sample():
            if len(line) < most:
                continue
            bare = QUOTED.sub("x", line, most + 1)
            if len(bare.split(None if delimiter == SPACE else delimiter, most)) > most:
                raise LimitError(
                    f"{self.text.place(self.number(self.lines.index(line)))}: the row passes the "
                    f"limit of {most:,} cells. {advice}"
                )

    def starting_with(self, marks: str) -> np.ndarray:
        """Tell for each line whether one of the characters `marks` is its first."""
        firsts = "".join(map(itemgetter(0), self.lines))
        if firsts.split() != [firsts]:
            firsts = "".join([line.lstrip()[0] for line in self.lines])
        codes = np.frombuffer(firsts.encode("ascii", "replace"), np.uint8)
        return np.isin(codes, list(marks.encode()))

    def without_comments(self, marks: str) -> "Rows":
        present = any(mark in self.text.text for mark in marks)
        return self.where(~self.starting_with(marks)) if present else self

    def sample(self) -> list[str]:
        """The first lines, and others from all over the file."""
        return self.lines[: _SAMPLE // 10] + self.lines[_SAMPLE // 10 :: len(self) // _SAMPLE + 1]

    def number(self, row: int) -> int:
        return int(self.numbers[row])

    def error(self, row: int, message: str) -> InputError:
        return self.text.error(self.number(row), message)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Cut one line. Double quotes protect delimiters; white space around a cell is dropped."""
    if '"' not in line:
        return line.split() if delimiter == SPACE else [c.strip() for c in line.split(delimiter)]
    if delimiter == SPACE:
        return [bare or inner.replace('""', '"').strip() for inner, bare in _WORD.findall(line)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell beyond the module's limit on length
        return [line]
    return [cell.strip() for cell in cells]


def cell(column: Column, row: int) -> str:
    return str(column[row]).strip()


def columns_of(
    rows: Rows, delimiter: str, width: int, expected: str, *, pad: bool = False
) -> list[Column]:
    """Cut every row into `width` cells, or raise an error that ends with `expected`.

    Empty cells may follow the last. With `pad`, missing cells count as empty ones.
    """
    columns = _regular_columns(rows, delimiter, width)
    if columns is not None:
        return columns
    flat: list[str] = []
    for row, line in enumerate(rows.lines):
        cells = cells_of(line, delimiter)
        if len(cells) != width:
            if any(cells[width:]) or (len(cells) < width and not pad):
                count = f"{len(cells)} cell" + "s" * (len(cells) != 1)
                raise rows.error(row, f"{quoted(line.strip())} has {count}. {expected}")
            cells = (cells + [""] * width)[:width]
        flat += cells
    return [flat[index::width] for index in range(width)]


def _regular_columns(rows: Rows, delimiter: str, width: int) -> list[Column] | None:
    """Let NumPy's compiled parser cut rows that hold no surprise, else return None."""
    sample = [cells_of(line, delimiter) for line in rows.sample()]
    body = "\n".join(rows.lines)
    if not sample or any(len(cells) != width for cells in sample):
        return None
    quotes = '"' in body
    if quotes and (delimiter == SPACE or re.search(r'"(?<=[^\S\n]")', body)):
        return None  # NumPy takes a quote after a space for a letter
    whole = [all(map(_PLAIN_INTEGER.fullmatch, cells)) for cells in zip(*sample, strict=True)]
    if any(whole) and (not body.isascii() or _LEADING_ZERO.search(body)):
        whole = [False] * width  # 007 may be a label
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # NumPy 2.2 cuts 1.5 to 1
            table = np.loadtxt(
                rows.lines,
                dtype=[(str(i), np.int64 if whole[i] else object) for i in range(width)],
                delimiter=None if delimiter == SPACE else delimiter,
                quotechar='"' if quotes else None,
                comments=None,
                ndmin=1,
            )
    except (ValueError, DeprecationWarning):
        return None
    if len(table) != len(rows):
        return None
    return [table[str(i)].copy() if whole[i] else table[str(i)].tolist() for i in range(width)]
