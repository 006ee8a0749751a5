"""What stands above the first edge of an edge list: titles, column names and counts."""

from dataclasses import dataclass, field

from explicit._base import names
from explicit._base.text import quoted
from explicit._readers.delimiters import MAX_TITLES, usual_width
from explicit._readers.listing import Reading
from explicit._readers.numerals import MISSING, is_count, is_number
from explicit._readers.table import SPACE, Rows, cells_of

HEADER_OR_NOT = "Pass --header if it is no edge, and --no-header if it is one."


@dataclass
class Preamble:
    """The rows of edges, and what the rows above them say."""

    rows: Rows
    width: int
    names: list[str] = field(default_factory=list)
    names_line: int | None = None
    counts: list[str] = field(default_factory=list)  # n m, or n n m, or one number
    counts_line: int = 0
    titles: list[tuple[int, list[str]]] = field(default_factory=list)


def split_preamble(reading: Reading, rows: Rows, comments: Rows, delimiter: str) -> Preamble:
    """Tell the edges from what precedes them. The caller checks the result against the labels."""
    top = [cells_of(line, delimiter) for line in rows.lines[: MAX_TITLES + 1]]
    result = Preamble(rows, usual_width(rows.sample(), delimiter))
    if reading.header is False:
        return result
    start = _named_header(reading, top)
    if start is None:
        start = _past_titles(top, result.width)
        has_names = start < len(top) and _is_header(
            reading, top[start], rows[start + 1 :], delimiter
        )
    else:
        has_names = True
    above = [(rows.number(row), _filled(cells)) for row, cells in enumerate(top[:start])]
    result.titles = [row for row in above if not all(map(is_count, row[1]))]
    counts = [row for row in above if all(map(is_count, row[1]))]
    if counts and not has_names:
        result.counts_line = counts[0][0]
        result.counts = [count for _, cells in counts for count in cells]
    elif counts:
        result.titles = above
    if reading.header and above and not _named_header(reading, top) and counts:
        has_names = False
    if has_names:
        result.names, result.names_line = top[start], rows.number(start)
        result.rows = _without_repeats(rows[start + 1 :], rows.lines[start])
        _fit_names(result, delimiter)
    else:
        result.rows = rows[start:]
        _names_from_comment(result, comments, delimiter)
    return result


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _named_header(reading: Reading, top: list[list[str]]) -> int | None:
    """Return the row that names the source and the target, unless edges precede it."""
    wanted = [name for name in reading.columns or () if not is_count(str(name))]
    for row, cells in enumerate(top):
        asked_for = wanted and all(names.find(cells, str(name)) for name in wanted)
        # `u v 3` is an edge, but `from,to,2023,2024` a header.
        worded = len(cells) > 3 or not any(map(is_number, cells))
        if worded and (asked_for or names.named_ends(cells)):
            return row
        if _is_edge_like(cells, top[-1]):
            return None
    return None


def _is_edge_like(cells: list[str], last: list[str]) -> bool:
    """Tell whether a row has numbers and text just where the later row `last` has them."""
    kinds, usual = ([is_number(cell) for cell in _filled(row)] for row in (cells, last))
    return kinds == usual and (any(kinds) or len(kinds) > 1)


def _past_titles(top: list[list[str]], width: int) -> int:
    """Return the first row that has the table's shape."""
    for row, cells in enumerate(top):
        filled = _filled(cells)
        if len(cells) >= width and not any(cells[width:]) and len(filled) > 1:
            # A spreadsheet pads a line "n m" to the width of the table.
            padded = len(filled) == 2 < width and filled == cells[:2] and all(map(is_count, filled))
            if not (padded and row == 0 and len(_filled(top[-1])) > 2):
                return row
        elif len(filled) == len(_filled(top[-1])) > 1:
            return row
    return 0


def _is_header(reading: Reading, cells: list[str], below: Rows, delimiter: str) -> bool:
    """Tell whether a row without the usual names is a header all the same."""
    if any(map(is_number, cells)):
        return bool(reading.header) and not (len(cells) <= 3 and all(map(is_count, cells)))
    if reading.header or (reading.weight is not None and names.find(cells, str(reading.weight))):
        return True
    sample = [cells_of(line, delimiter) for line in below.sample()]
    return any(
        name.lower() not in MISSING and 2 * sum(map(is_number, values)) > len(sample)
        for name, *values in zip(
            cells, *(row for row in sample if len(row) >= len(cells)), strict=False
        )
    )


def _without_repeats(rows: Rows, header: str) -> Rows:
    """Drop the headers of further files that were appended to the first."""
    return rows.where([line != header for line in rows.lines]) if header in rows.lines else rows


def _fit_names(result: Preamble, delimiter: str) -> None:
    """Make the header as wide as the rows where that is safe; other misfits are errors later."""
    if result.rows:
        width = usual_width(result.rows.sample(), delimiter)
        if delimiter == SPACE and width < len(result.names):
            raise result.rows.text.error(
                result.names_line,
                f"the header {quoted(' '.join(result.names))} has {len(result.names)} words, but "
                f"the rows have {width} cells. Quote names that hold spaces.",
            )
    result.width = len(result.names)


def _names_from_comment(result: Preamble, comments: Rows, delimiter: str) -> None:
    """Take the names from the last comment above the edges, as in `# FromNodeId ToNodeId`."""
    above = comments.where(comments.numbers < result.rows.number(0))
    for line in reversed(above.lines[-MAX_TITLES:]):
        text = line.strip().lstrip("#%/ \t")
        for cells in (cells_of(text, mark) for mark in (delimiter, SPACE, ",")):
            if len(cells) == result.width and names.named_ends(cells):
                result.names = cells
                return
