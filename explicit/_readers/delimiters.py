"""Finds what separates the cells of an edge list."""

from collections import Counter

from explicit._base.errors import InputError
from explicit._base.names import named_ends
from explicit._base.text import quoted
from explicit._readers.listing import Reading
from explicit._readers.numerals import is_number
from explicit._readers.table import QUOTED, SPACE, Rows, cells_of

MAX_COLUMNS = 1000
MAX_TITLES = 20  # rows above the header or the first edge

_MARKS = ("\t", ";", ",", "|")
_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACE, "whitespace": SPACE}


def checked_delimiter(given: str) -> str:
    delimiter = _NAMES.get(str(given).lower(), str(given))
    if len(delimiter) != 1 or delimiter in '"\n\r\0':
        raise InputError(
            f'--delimiter takes one character, "tab" or "space", not {quoted(delimiter)}.'
        )
    return delimiter


def detect_delimiter(reading: Reading, rows: Rows, *, blanks: bool = False) -> str:
    """Return the mark that splits most rows, or white space if none does.

    With `blanks`, most cells may be empty, as in a matrix.
    """
    sample = [line[:10_000] for line in rows.sample()]
    for mark in _MARKS if blanks else ():
        if any(2 * mark in line or line[0] == mark for line in sample):
            counts = {QUOTED.sub("", line, MAX_COLUMNS).count(mark) for line in rows.lines[-2:]}
            if len(counts) == 1 and min(counts) > 1:
                return mark
    for mark in _MARKS[1:]:
        for line in rows.lines[:MAX_TITLES]:
            cells = cells_of(line[:10_000], mark)[:MAX_COLUMNS]
            if named_ends(cells) and not any("\t" in cell or ";" in cell for cell in cells):
                return mark
    marks = [mark for mark in _MARKS if _splits(sample, mark)]
    if not marks:
        return SPACE
    words = [cells_of(line, SPACE) for line in sample]
    if marks[0] == "\t":
        return SPACE if _tabs_only_align(sample, words) else "\t"
    if marks[0] == "," and _commas_are_in_weights(words):
        return SPACE
    if len(marks) > 1 and not _only_in_numbers(sample, marks[0], marks[1]):
        widths = {len(cells_of(line, marks[1])) for line in sample}
        if len(widths) == 1 and widths != {1}:
            raise reading.error(
                rows.number(0),
                f'both "{marks[0]}" and "{marks[1]}" could separate the cells. '
                "Name the right one with --delimiter.",
            )
    return marks[0]


def usual_width(sample: list[str], delimiter: str) -> int:
    """Return the commonest number of cells; in a tie that of the later rows, past any title."""
    widths = Counter(len(cells_of(line, delimiter)) for line in reversed(sample))
    return widths.most_common(1)[0][0]


def _splits(sample: list[str], mark: str) -> bool:
    split = [sum(map(bool, cells_of(line, mark))) > 1 for line in sample]
    return 2 * sum(split) + split[-1] > len(split)


def _tabs_only_align(sample: list[str], words: list[list[str]]) -> bool:
    """Tell whether tabs and spaces are mixed or repeated, and no label holds a space."""
    cells = [cells_of(line, "\t") for line in sample]
    if len(set(map(len, words))) > 1:
        return False
    if cells == words:  # among numbers, a row outside the sample may well have a space for a tab
        return all(map(is_number, words[-1]))
    for row, row_words in zip(cells, words, strict=True):
        spaced = [cell for cell in row if cell] != row_words
        if spaced and not (len(row_words) <= 3 and all(map(is_number, row_words))):
            return False
    return True


def _commas_are_in_weights(words: list[list[str]]) -> bool:
    """Tell whether the rows are like `1 2 3,5`, or like NetworkX's `1 2 {'a': 1, 'b': 2}`."""
    with_comma = [row for row in words if any("," in word for word in row)]
    return all(
        len(row) > 2
        and "," not in row[0] + row[1]
        and (row[2].startswith("{") or all(is_number(word) for word in row[2:] if "," in word))
        for row in with_comma
    )


def _only_in_numbers(sample: list[str], delimiter: str, mark: str) -> bool:
    cells = (cell for line in sample for cell in cells_of(line, delimiter))
    return all(is_number(cell) for cell in cells if mark in cell)
