"""Excel workbooks, through openpyxl. One sheet is read as the edge list or matrix in a CSV file."""

import io
import re
import warnings
from dataclasses import replace
from itertools import islice
from typing import Any

from explicit._base import names
from explicit._base.errors import LimitError
from explicit._base.markup import Markup
from explicit._base.text import Text, allowance, decode, quoted
from explicit._readers import edge_list, matrix, matrix_or_edges
from explicit._readers.archive import members, repacked
from explicit._readers.delimiters import MAX_TITLES
from explicit._readers.listing import Listing, Reading

MAX_ROWS = 2**20  # as in Excel

_SPARE_CELLS = 2**24  # empty ones that the rows may be padded with, beyond what the file backs
_FOR_EDGES = {"edges", "edge", "edge list", "edgelist", "links", "arcs"}
_UNCOMPUTED = re.compile(rb"<(?:\w++:)?f[ >/]")


class _Checked(Markup):
    """Applies the guards on XML to a part of the workbook, and looks for formulas without value."""

    cell = uncomputed = ""
    _waiting = False

    def start(self, tag: str, given: dict[str, str]) -> None:
        if tag == "c":
            self._note()
            self.cell = "" if given.get("t") == "str" else given.get("r", "?")
        elif tag == "row" and len(given.get("r", "")) > len(str(MAX_ROWS)):
            raise LimitError(f"{self.text.name}: a row passes the limit of {MAX_ROWS:,} rows.")
        elif tag == "f":
            self._waiting = bool(self.cell)
        elif tag == "v" and self._waiting:
            self.parser.CharacterDataHandler = self._computed

    def end(self) -> None:
        self.parser.CharacterDataHandler = None

    def _computed(self, _value: str) -> None:
        self._waiting = False

    def _note(self) -> None:
        if self._waiting:
            self.uncomputed, self._waiting = self.uncomputed or self.cell, False


def parse(reading: Reading) -> Listing:
    contents = members(reading)
    if "xl/workbook.xml" not in contents:
        raise reading.error(
            None, "this zip archive is no .xlsx workbook. Unpack it, or save the sheet as CSV."
        )
    stale = _check_parts(reading, contents)
    import openpyxl

    with reading.faults("workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            repacked(contents), read_only=True, data_only=True, keep_links=False
        )
        sheet = _sheet(reading, book)
        if sheet._worksheet_path in stale:
            raise reading.error(
                None,
                "the workbook has formulas that were never computed. Open and save it in a "
                "spreadsheet program.",
            )
        rows = _rows(reading, sheet, _SPARE_CELLS + sum(map(len, contents.values())))
    reading.notes.append(f"sheet {quoted(sheet.title)}")
    width = max(map(len, rows), default=0)
    if width > 1:
        by_number = any(str(c).isdigit() for c in (reading.weight, *(reading.columns or ())))
        margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows if row)
        start = 0 if by_number else margin
        lines = [_line(row[start:], width - start) if row else "" for row in rows]
    else:  # text that was pasted into one column
        lines = ["".join(row) for row in rows]
    text = Text(reading.text.name, "\n".join(lines))
    table = replace(reading, text=text, data=b"", delimiter="\t" if width > 1 else None)
    is_matrix = reading.columns is None and matrix_or_edges.fits(table)
    if is_matrix and reading.weight is not None:
        raise reading.error(None, "a matrix has no named weights. Drop --weight.")
    return matrix.parse(table) if is_matrix else edge_list.parse(table)


def _check_parts(reading: Reading, contents: dict[str, bytes]) -> set[str]:
    """Guard all XML, drop the rest, and return the sheets whose formulas have no value."""
    lazy = re.search(rb'fullCalcOnLoad="(?:1|true)"', contents["xl/workbook.xml"])
    stale = set()
    for name, data in list(contents.items()):
        if not name.lower().endswith((".xml", ".rels")):
            del contents[name]
            continue
        part = _Checked(decode(data, f"{reading.text.name}, part {quoted(name, 80)}"))
        part.read()
        part.start("c", {})
        if part.uncomputed or (lazy and _UNCOMPUTED.search(data)):
            stale.add(name)
    return stale


def _sheet(reading: Reading, book: Any) -> Any:
    """The sheet with content; of several, the one that is named or headed as edges are."""
    tops = {}
    for sheet in book.worksheets[:100]:
        sheet.reset_dimensions()  # the stated ones may be wrong, or absurd
        rows = islice(filter(any, islice(sheet.values, 1000)), MAX_TITLES)
        if top := [[str(value)[:100] for value in row[:100]] for row in rows]:
            tops[sheet] = top
    if not tops:
        raise reading.error(None, "the workbook is empty.")
    visible = [sheet for sheet in tops if sheet.sheet_state == "visible"] or list(tops)
    named = [sheet for sheet in visible if sheet.title.strip().lower() in _FOR_EDGES]
    headed = [sheet for sheet in visible if any(map(names.named_ends, tops[sheet]))]
    first, *others = named or headed or visible
    if others:
        reading.doubt(
            None,
            f"the sheet {quoted(first.title)} was read, and not "
            f'{names.listed([sheet.title for sheet in others])}. To read another, call it "edges".',
        )
    return first


def _rows(reading: Reading, sheet: Any, allowed: int) -> list[list[str]]:
    rows, met, filled, width = [], 0, 0, 0
    room = allowance(len(reading.data))  # many cells may share one long text
    for values in sheet.values:
        room -= sum(len(value) for value in values if isinstance(value, str))
        if room < 0:
            raise LimitError(
                f"{reading.text.name}: the sheet's text passes the limit of "
                f"{allowance(len(reading.data)):,} characters. Save the sheet as CSV."
            )
        row = ["" if value is None else _spelled(value) for value in values]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        met, filled, width = met + len(values), filled + bool(row), max(width, len(row))
        if len(rows) > MAX_ROWS or max(met, filled * width) > allowed:
            raise LimitError(
                f"{reading.text.name}: the sheet passes the limit of {MAX_ROWS:,} rows or "
                f"{allowed:,} cells. Delete stray cells far from the table."
            )
    return rows


def _spelled(value: Any) -> str:
    return "" if value is None else " ".join(str(value).split("\n")).replace("\t", " ").strip()


def _line(cells: list[str], width: int) -> str:
    """One line of a file with tabs. Quotes keep a label such as #1 from starting a comment."""
    file = io.StringIO()
    for at, cell in enumerate(cells):
        risky = '"' in cell or (cell[:1] in tuple("#%/") and len(cells) > 1) or " #" in cell
        file.write("\t" * bool(at) + ('"' + cell.replace('"', '""') + '"' if risky else cell))
    return file.getvalue() + "\t" * (width - len(cells))
