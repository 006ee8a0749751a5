"""Finds the titles, the labels and the numbers of a matrix in text."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from explicit._readers.delimiters import MAX_TITLES, detect_delimiter, usual_width
from explicit._readers.lines import content_rows
from explicit._readers.listing import Reading
from explicit._readers.numerals import MISSING, is_count, is_number
from explicit._readers.table import Rows, cells_of

MAX_SIDE = 100_000
EMPTY = MISSING | {"–", "—", "."}
WORDS = {"true": "1", "false": "0", "∞": "inf"}


class Layout(NamedTuple):
    """Where the numbers of a table start."""

    rows: Rows  # those with numbers
    delimiter: str
    width: int  # with the label
    titles: Rows
    header: list[str] | None  # as wide as the rows
    labelled: bool  # whether each row starts with its label
    top: list[list[str]]  # the first rows' cells


def layout_of(reading: Reading, certain: bool = False) -> Layout:
    """If it is `certain` to be a matrix, a small table's shape alone shows that it has labels."""
    rows, _, delimiter = content_rows(reading)
    delimiter = delimiter or detect_delimiter(reading, rows, blanks=True)
    rows.check_width(delimiter, MAX_SIDE, "No matrix that wide fits in a file.")
    lines = rows.lines[: 2 * MAX_TITLES]
    if sum(map(len, lines[5:])) > 10**6:  # a few long rows tell as much
        lines = lines[: max(5, sum(len(line) < 1000 for line in lines) + 3)]
    top = [cells_of(line, delimiter) for line in lines]
    width = usual_width(lines, delimiter)
    while width > 1 and not any(len(cells) >= width and cells[width - 1] for cells in top):
        last_node = width == len(rows) or (width == len(rows) + 1 and not blank_diagonal(top))
        if last_node and all(map(is_value, top[0])):
            break  # a matrix without a header, whose last node has no edge into it
        width -= 1
    if certain and reading.header is not False and (tiny := _tiny(rows, delimiter, top)):
        return tiny
    start = 0
    while start < min(MAX_TITLES, len(top) - 1) and _is_title(top[start], width, len(rows) - start):
        start += 1
    if len(top[start]) == width - 1 and all(map(is_count, top[start])) and top[start + 1 :]:
        starts = {cells[0] for cells in top[start + 1 :]}
        start += width < 4 or not starts <= set(top[start])  # the counts above a list of edges
    first, below = top[start][:width], top[start + 1 :]
    short = len(first) == width - 1  # R and pandas write no cell above the rows' labels
    first = [""] * short + first
    # Beside a number in the corner, a stray word is a faulty cell and no label.
    words = sum(not is_value(cell) for cell in first[1:])
    worded = 2 * words > width - 1 if is_number(first[0]) else words > 0
    numbered = bool(below) and all(map(is_count, map(spelling_of, first[1:])))
    words = sum(not is_value(cells[0]) for cells in below)
    texts = 2 * words > len(below) if is_number(first[0]) else words > 0
    if numbered and not worded:
        above = set(map(spelling_of, first[1:]))
        corner = not is_value(first[0]) and not texts and len(set(first)) == width
        # A bare matrix may start with an empty cell too, but not with a run of different ids.
        ids = len(above) == width - 1 and any(spelling_of(cells[0]) in above for cells in below)
        numbered = corner or (not first[0] and all(cells[0] for cells in below) and (ids or texts))
        # With labels on one side only, the shape and the diagonal tell.
        alone = len(rows) - start == width + 1 > 3 and len({*first}) == width
        numbered |= alone and blank_diagonal(below)
    headed = (worded or numbered) if reading.header is None else reading.header
    if not headed or not below:
        labelled = texts or (not is_value(top[start][0]) and len(rows) - start != width)
        if len(rows) - start == width - 1 > 2 and len({c[0] for c in below}) == len(below):
            labelled |= blank_diagonal([cells[1:] for cells in top[start:]])
        return Layout(rows[start:], delimiter, width, rows[:start], None, labelled, top[start:])
    starts = {spelling_of(cells[0]) for cells in below}
    labelled = texts or not first[0] or (not worded and not is_value(first[0]))
    labelled |= len(rows) - start == width and starts <= set(map(spelling_of, first[1:]))
    return Layout(rows[start + 1 :], delimiter, width, rows[:start], first, labelled, below)


def _tiny(rows: Rows, delimiter: str, top: list[list[str]]) -> Layout | None:
    """The layout of two or three nodes, where only labels can make the table square."""
    widths, first, before = list(map(len, top)), top[0], [cells[0] for cells in top]
    if (side := len(top) - 1) in (2, 3) and len({*first}) == len(first) == side:
        bare = all(map(is_value, chain(*top[1:]))) and len(set(map(is_number, first))) == 1
        if widths[1:] == [side] * side and all(first) and bare:
            return Layout(rows[1:], delimiter, side, rows[:0], first, False, top[1:])
        if widths[1:] == [side + 1] * side and set(before[1:]) == set(first):
            return Layout(rows[1:], delimiter, side + 1, rows[:0], ["", *first], True, top[1:])
    if (side := len(top)) in (2, 3) and widths == [side + 1] * side and len({*before}) == side:
        body = [cells[1:] for cells in top]
        numbered = all(map(is_number, before)) and any(cells[-1] for cells in top)
        named = not any(map(is_value, before)) and blank_diagonal(body)
        if (numbered or named) and all(map(is_value, chain(*body))):
            return Layout(rows, delimiter, side + 1, rows[:0], None, True, top)
    return None


def _is_title(cells: list[str], width: int, rows: int) -> bool:
    """`rows` counts this row and those below it."""
    if width > 1 and not any(cells[1:]) and not is_value(cells[0]):
        return True
    if len(cells) == width - 1:  # else it holds the columns' labels
        return set(cells) == {str(rows - 1)} or rows != width
    return len(cells) < width or any(cells[width:])


def stand_ins(before: list[str], above: list[str], body: list[list[str]]) -> list[str] | None:
    """The nodes of a square matrix, one of whose sides has labels that a program made up.

    R puts V or X before a column's number, and both R and pandas number rows that have no names.
    """
    if len(before) != len(above) or len(above) < 2 or not set(before).isdisjoint(above):
        return None
    if any(above == [letter + label for label in before] for letter in "VX"):
        return before
    counted = any(before == [str(i + first) for i in range(len(before))] for first in (0, 1))
    return above if counted and blank_diagonal(body) and not any(map(is_number, above)) else None


def blank_diagonal(rows: list[list[str]]) -> bool:
    return all(is_blank(cells[at]) for at, cells in enumerate(rows) if at < len(cells))


def is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in EMPTY or cell.lower() in WORDS


def number_in(cell: str) -> float:
    try:
        return float(WORDS.get(cell.lower(), cell).replace(",", "."))
    except ValueError:
        return 0 if cell.lower() in EMPTY else -1


def is_blank(cell: str) -> bool:
    return number_in(cell) in (0, np.inf) or cell.lower() == "nan"


def spelling_of(label: str) -> str:
    """A whole number in digits, however it is written; other labels as they are."""
    whole = is_number(label) and 0 <= number_in(label) < 1e15 and number_in(label).is_integer()
    return str(int(number_in(label))) if whole else label
