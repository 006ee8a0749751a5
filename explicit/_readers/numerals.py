"""Cells that hold numbers: weights in either decimal convention, and the numbers of nodes."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from explicit._base.errors import LimitError
from explicit._base.text import quoted
from explicit._readers.listing import Reading
from explicit._readers.table import Column, Rows, cell

MAX_DIGITS = 4000
MISSING = frozenset({"", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n"})
# What a spreadsheet leaves in a cell whose formula failed: #N/A, #DIV/0!, #NAME? and the like.
FAILED_FORMULA = re.compile(r"#(?:N/A|NV|[¡¿]?[A-Z/0]{3,9}[!?])(?=[,;|\t]|\Z)")

FIX_THE_CELL = "Fix the cell."  # in a matrix, where it also says whether there is an edge

_GAPS = " '’\u00a0\u2009\u202f"  # these group thousands in either convention
_INTEGER = re.compile(r"[+-]?[0-9]+")


def _numeral(point: str, other: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}+(?:[{other}{_GAPS}][0-9]{{3}})++|[0-9]++"
    digits = rf"(?:{whole})(?:[{point}][0-9]*+)?|[{point}][0-9]++"
    return re.compile(rf"[+\-−]?(?:(?:{digits})(?:[eE][+\-−]?[0-9]++)?|(?i:inf(?:inity)?))", re.A)


# Decimal mark -> the numbers written with it, and how to respell them for Python.
_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_RESPELLING = {
    ".": str.maketrans("−", "-", "," + _GAPS),
    ",": str.maketrans("−,", "-.", "." + _GAPS),
}


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _NUMERALS.values())


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit()


def parse_weights(
    reading: Reading,
    column: Column,
    lines: Sequence[int] | np.ndarray,
    *,
    usual: str = ".",
    cure: str = "Fix the cell, or pass --unweighted to count every edge as 1.",
) -> np.ndarray:
    """Return the weights: integers if all are written as such, else floats.

    `lines` are the cells' line numbers. `usual` is the decimal mark that this kind of file
    has unless its numbers show otherwise; "" if either is common.
    """
    if isinstance(column, np.ndarray):
        return column
    with suppress(ValueError, OverflowError):
        if (weights := _plain_weights(reading, column, usual)) is not None:
            return weights
    # Each spelling once, with the first line that has it.
    first = dict(zip(reversed(column), map(int, lines[::-1]), strict=True))
    spellings = sorted(first, key=first.__getitem__)
    mark = _decimal_mark(reading, {s.strip(): first[s] for s in reversed(spellings)}, usual, cure)
    values = {s: _value(reading, first[s], s.strip(), mark) for s in spellings}
    if all(isinstance(value, int) for value in values.values()):
        fits = all(abs(value) < 2**63 for value in values.values())
        return np.array([values[s] for s in column], np.int64 if fits else object)
    finite = [value for value in values.values() if value != np.inf]
    if set(map(type, finite)) == {int} and max(map(abs, finite)) * len(column) >= 2**51:
        return np.array([values[s] for s in column], object)  # as floats, sums could be rounded
    for spelling, value in values.items():
        if isinstance(value, int) and abs(value) > 2**53:
            raise LimitError(
                f"{reading.text.place(first[spelling])}: weight {quoted(spelling)} passes 2**53, "
                "the limit for integers among floats. Write it as a float to accept rounding."
            )
    return np.array([values[s] for s in column], np.float64)


def _plain_weights(reading: Reading, column: list[str], usual: str) -> np.ndarray | None:
    """Convert cells at once if they hold no thousands separator and no doubtful mark."""
    joined = "".join(column)
    marks = [mark for mark in ".," if mark in joined]
    if "_" in joined or len(marks) > 1:
        return None
    if not marks:
        return np.fromiter(map(int, column), np.int64, len(column))
    mark, other = (".", ",") if marks == ["."] else (",", ".")
    if mark != (reading.decimal or usual) and (
        reading.decimal or all(_NUMERALS[other].fullmatch(text.strip()) for text in column)
    ):
        return None
    cells = column if mark == "." else [text.replace(",", ".") for text in column]
    weights = np.fromiter(map(float, cells), np.float64, len(cells))
    if not (np.abs(weights) < 2**53).all():
        return None
    if mark == ",":
        reading.notes.append("decimal commas")
    return weights


def _decimal_mark(reading: Reading, cells: dict[str, int], usual: str, cure: str) -> str:
    """Return the one decimal mark under which all cells (mapped to their lines) are numbers."""
    marks = reading.decimal or ".,"
    misfits = {mark: {s for s in cells if not _NUMERALS[mark].fullmatch(s)} for mark in marks}
    if hopeless := set.intersection(*misfits.values()):
        text = min(hopeless, key=cells.__getitem__)
        fault = f"weight {quoted(text)} is not a number" if text else "the weight is missing"
        if is_number(text):
            fault += f' with the decimal mark "{marks}"'
        raise reading.error(cells[text], f"{fault}. {cure}")
    fitting = [mark for mark in marks if not misfits[mark]]
    if not fitting:
        comma, point = (min(misfits[mark], key=cells.__getitem__) for mark in marks)
        raise reading.error(
            cells[comma],
            f"weight {quoted(comma)} has a decimal comma, but {quoted(point)} on "
            f"{reading.text.spot(cells[point])} has a decimal point. Use one of the two "
            "throughout.",
        )
    unclear = [s for s in cells if "," in s or ("." in s and usual != ".")]
    if len(fitting) == 2 and unclear:
        text = min(unclear, key=cells.__getitem__)
        raise reading.error(
            cells[text],
            f"weight {quoted(text)} may have a decimal mark or a thousands separator. "
            'Name the decimal mark with --decimal "." or --decimal ",".',
        )
    if any("," in s for s in cells):
        reading.notes.append("decimal commas" if fitting[0] == "," else "commas group thousands")
    return fitting[0]


def _value(reading: Reading, line: int, text: str, mark: str) -> int | float:
    plain = text.translate(_RESPELLING[mark])
    if _INTEGER.fullmatch(plain):
        if len(plain) > MAX_DIGITS:
            raise LimitError(
                f"{reading.text.place(line)}: a weight passes the limit of {MAX_DIGITS} digits."
            )
        return int(plain)
    value = float(plain)
    if value == -np.inf or (value == np.inf and "i" not in plain.lower()):
        raise reading.error(
            line, f"weight {quoted(text)} is beyond the range of floats. Fix the cell."
        )
    return value


def parse_ids(rows: Rows, column: Column) -> np.ndarray:
    """Return a column of node numbers, for the formats that have no labels."""
    if isinstance(column, np.ndarray):
        return column
    plain = is_count("".join(column)) and all(column) and max(map(len, column)) <= 18
    for row, text in enumerate(() if plain else column):
        if len(text) > 18 or not _INTEGER.fullmatch(text):
            raise rows.error(row, f"{quoted(text)} is not the number of a node.")
    return np.fromiter(map(int, column), np.int64, len(column))


def positions_in(nodes: range, rows: Rows, column: Column) -> np.ndarray:
    """Return the positions of a column's node numbers among those that the header declares."""
    ids = parse_ids(rows, column)
    outside = (ids < nodes.start) | (ids >= nodes.stop)
    if outside.any():
        row = int(outside.argmax())
        raise rows.error(
            row,
            f"there is no node {cell(column, row)}: the header declares {len(nodes)}, counted "
            f"from {nodes.start}. Correct the line or the header.",
        )
    return ids - nodes.start
