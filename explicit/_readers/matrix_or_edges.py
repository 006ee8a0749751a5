"""Tells whether a table that declares nothing is a matrix or a list of edges."""

import re
from dataclasses import replace
from itertools import chain

from explicit._base import names
from explicit._base.errors import InputError
from explicit._base.text import Text
from explicit._readers.delimiters import detect_delimiter
from explicit._readers.lines import content_rows
from explicit._readers.listing import Reading
from explicit._readers.matrix_layout import (
    Layout,
    blank_diagonal,
    is_blank,
    is_value,
    layout_of,
    number_in,
    spelling_of,
    stand_ins,
)
from explicit._readers.numerals import is_count, is_number
from explicit._readers.table import Rows, cells_of

EITHER = "Pass --format matrix for a matrix, or --format edge-list if each row is one edge."
_DESCRIBED = re.compile(r"^[#%].*(?:sym|edge|source|from)", re.I | re.M)  # as SNAP and KONECT do
_NARROW = re.compile(r"(?:[^\s,;|]*+[\s,;|]?){4}\Z")
_TINY = 4096  # characters
_START = re.compile(r"(?:(?:[#%].*+\n|\n)*+(.*)\n){60}")  # the rows that decide, in a long file


def fits(reading: Reading) -> bool:
    """Tell a matrix from a list of edges, by the first rows. Refuse or doubt what may be either."""
    found = _fits(reading)
    if not (found or any(EITHER in doubt for doubt in reading.doubts)):
        _doubt_if_tiny(reading)
    return found


def _doubt_if_tiny(reading: Reading) -> None:
    """With two or three nodes, a matrix and its labels have the shape of a few edges."""
    if len(reading.text.text) > _TINY:
        return
    try:
        rows, _, delimiter = content_rows(reading)
        delimiter = delimiter or detect_delimiter(reading, rows, blanks=True)
    except InputError:
        return
    table = [cells_of(line, delimiter) for line in rows.lines]
    if _is_tiny_matrix(None, table) or _is_tiny_matrix(table[0], table[1:]):
        _doubt_edges(reading, rows, len(table[-1]))


def _is_tiny_matrix(header: list[str] | None, rows: list[list[str]]) -> bool:
    """Whether the shape fits, and something speaks for a matrix or against a list of edges."""
    side = len(rows)
    if side not in (2, 3) or {len(cells) - side for cells in rows} not in ({0}, {1}):
        return False
    body, before = [cells[-side:] for cells in rows], [cells[0] for cells in rows]
    labelled = len(rows[0]) > side
    if not all(map(is_value, chain(*body))) or (labelled and len(set(before)) < side):
        return False
    if header is not None:
        above = header[-side:]
        if len(header) > len(rows[0]) or len(set(above) - {""}) < side or names.named_ends(header):
            return False
        if labelled:
            return set(above) == set(before)
    ends = [list(map(spelling_of, cells[:2])) for cells in rows]
    whole = all(is_count(end.removeprefix("-")) for end in chain(*ends))
    if blank_diagonal(body) or not whole:
        return True
    numbers = [list(map(number_in, cells)) for cells in body]
    if side == 3:
        return set(chain(*numbers)) <= {0, 1} or _is_mirrored(numbers)
    return len(rows[0]) == 2 and any(u == v for u, v in ends)


def _is_mirrored(numbers: list[list[float]]) -> bool:
    return numbers == [list(column) for column in zip(*numbers, strict=True)]


def _fits(reading: Reading) -> bool:
    start = _START.match(reading.text.text)
    if start and _NARROW.match(start[1]) and start[0][0] not in ",;\t":
        return False
    try:
        layout = layout_of(replace(reading, text=Text("", start[0])) if start else reading)
        if start and layout.width > 50:
            start, layout = None, layout_of(reading)
    except InputError:
        return False
    if layout.width < 2:
        return False
    body = [cells[layout.labelled : layout.width] for cells in layout.top]
    values = [cell for cells in body for cell in cells[:1000]]
    if sum(map(is_value, values)) < 0.75 * len(values):
        return False
    if layout.header and layout.labelled:
        return _labels_fit(reading, layout, layout.header)
    side = layout.width - layout.labelled
    blank, square = blank_diagonal(body), not start and len(layout.rows) == side
    if layout.header and (names.named_ends(layout.header) or names.weight_names(layout.header)):
        return square and blank and side > 4
    counts = {word for line in layout.titles.lines for word in cells_of(line, layout.delimiter)}
    other_size = all(map(is_number, counts - {""})) and not counts <= {"", str(side)}
    if other_size or any(len(cells) < side for cells in body):
        return False
    if not square:
        ones = all(is_blank(cell) or number_in(cell) == 1 for cell in values)
        if side > 3 and len(body) > 2 and (ones or (blank and len(body) > 3)):
            return True  # and its reader will say what is amiss
        if side > 3 and abs(len(layout.rows) - side) == 1 and not layout.header:
            _doubt_edges(reading, layout.rows, layout.width)
        return False
    return _square_fits(reading, layout, body, blank)


def _labels_fit(reading: Reading, layout: Layout, header: list[str]) -> bool:
    corner, above = header[0], {spelling_of(label) for label in header[1:]}
    before = [spelling_of(cells_of(line[:1000], layout.delimiter)[0]) for line in layout.rows.lines]
    shared = len(above.intersection(before))
    if (
        not corner
        and all(map(is_count, before))
        and _may_be_distances(layout, [*header[1:], *before])
    ):
        reading.doubt(
            None,
            "the first row and column were read as labels. If they are part of the matrix, pass "
            "--format matrix --no-header.",
        )
    if shared == len(above) == len(set(before)) > 1 and spelling_of(corner) not in above:
        if before == ["0", "1", "2"] and not blank_diagonal([c[1:] for c in layout.top]):
            reading.doubt(None, f"it was read as a matrix. {EITHER}")
        return True
    body = [cells[1:] for cells in layout.top]
    if stand_ins(before, header[1:], body) and not names.named_ends(header):
        if len(before) <= 3 and not blank_diagonal(body):
            _doubt_edges(reading, layout.rows, len(before))
            return False
        if len(before) <= 3:
            reading.doubt(None, f"it was read as a matrix. {EITHER}")
        return True
    words = [label for label in header[1:] if not is_number(label)]
    named = names.named_ends(header) or all(names.hinted_ends(words))
    named = named and all(map(is_number, above.intersection(before)))
    if named or len(set(before)) < len(before) or spelling_of(corner) in before:
        return False
    if all(map(is_count, chain(above, before))):
        numbered = before == list(map(str, range(len(before))))  # as pandas numbers its rows
        if numbered and above in ({"0", "1"}, {"0", "1", "2"}):
            return False
        return not corner or len(above) > 3 or 2 * shared >= len(above) > 1
    if shared:
        return len(above) > 1 or not corner
    if corner or any(map(is_number, before)) or names.weight_names(header):
        if len(before) == len(above) > 3 and not names.weight_names(header):
            _doubt_edges(reading, layout.rows, len(above))
        return False
    reading.doubt(
        layout.rows.number(0),
        f"it was read as a matrix, although no row has the label of a column. {EITHER}",
    )
    return True


def _may_be_distances(layout: Layout, labels: list[str]) -> bool:
    """A symmetric matrix that is empty just on its diagonal seems to have labels, in no order."""
    if len(layout.rows) == layout.width - 1 <= 2:  # too few labels to show an order
        diagonal = [cells[at + 1 :][:1] for at, cells in enumerate(layout.top)]
        return len(diagonal) == 1 or diagonal == [[""], [""]]
    full = all(
        [i for i, c in enumerate(cells) if not c] == [at + 1] for at, cells in enumerate(layout.top)
    )
    ids = list(dict.fromkeys(map(number_in, labels)))
    return full and min(ids) >= 0 and max(ids) - min(ids) >= len(ids) and ids != sorted(ids)


def _square_fits(reading: Reading, layout: Layout, body: list[list[str]], blank: bool) -> bool:
    """A small square of whole numbers reads as edges too. The diagonal tells which is likelier."""
    side, line = layout.width - layout.labelled, layout.rows.number(0)
    ends = [spelling_of(cell) for cells in body for cell in cells[:2]]
    whole = all(is_count(end.removeprefix("-")) for end in ends)
    if side > 6 or (not whole and (side > 3 or blank)):
        return side > 1
    numbers = [list(map(number_in, cells)) for cells in body]
    if side > 3 and (blank or _is_mirrored(numbers) or set(chain(*numbers)) <= {0, 1}):
        return True
    if layout.header or layout.labelled:
        return blank and side > 1
    if side == 3 and blank:
        raise reading.error(line, f"the 3 × 3 numbers can be read in two ways. {EITHER}")
    counted = (body[0] == [body[0][0], body[0][0], "2"] and numbers[0][0] > 0) or "" in body[0]
    # Nor is it a matrix if that would have a negative cycle of one or two edges.
    negative = any(numbers[i][j] + numbers[j][i] < 0 for i in range(side) for j in range(side))
    negative &= all(map(is_count, ends))  # else -1 may stand for no edge
    if (blank or side > 2) and not (counted or negative):
        _doubt_edges(reading, layout.rows, layout.width)
    return False


def _doubt_edges(reading: Reading, rows: Rows, width: int) -> None:
    if not _DESCRIBED.search(reading.text.text):
        size = f"{len(rows)} × {width}"
        reading.doubt(rows.number(0), f"the {size} numbers were read as edges. {EITHER}")
