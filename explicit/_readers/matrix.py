"""Adjacency matrices in text. Labels may stand above the columns, before the rows, or both.

Rows and columns are matched by label, so they may differ in order and in number. Without labels
the matrix is square, and its nodes are counted from 0.
"""

import re
from itertools import chain
from typing import Any

import numpy as np

from explicit._base.text import quoted
from explicit._readers.dense import listing_of
from explicit._readers.labels import number_ends
from explicit._readers.listing import Listing, Reading
from explicit._readers.matrix_layout import EMPTY, WORDS, Layout, layout_of, stand_ins
from explicit._readers.numerals import is_number, parse_weights
from explicit._readers.table import Rows, cells_of

_EMPTY_ROW = re.compile(r"^[,;|\t]{2,}+$", re.MULTILINE)
_TOTALS = {"total", "totals", "grand total", "sum", "all"}


def parse(reading: Reading) -> Listing:
    layout = layout_of(reading, certain=True)
    rows, width, first = layout.rows, layout.width, int(layout.labelled)
    height, side = len(rows), width - first
    above = layout.header[first:] if layout.header else None
    if height != side and not (above and first):
        raise reading.error(
            rows.number(0),
            f"the matrix is {height:,} × {side:,}, but a graph's is square. Is it cut short? If "
            "rows and columns are different nodes, label both. If each row is one edge, pass "
            "--format edge-list.",
        )
    split = []
    for row, line in enumerate(rows.lines):
        cells = cells_of(line, layout.delimiter)
        if len(cells) < width or any(cells[width:]):
            raise rows.error(
                row,
                f"the row has {len(cells):,} cells, and the matrix {width:,}. Write every row in "
                "full, with 0 or an empty cell for no edge.",
            )
        split.append(cells[:width])
    before = [cells[0] for cells in split] if first else None
    for row, title in enumerate(layout.titles.lines):
        at = layout.titles.number(row)
        counts = [cell for cell in cells_of(title, layout.delimiter) if cell]
        if counts and set(counts) == {str(height)}:
            reading.notes.append(f"line {at} holds the size")
        elif all(map(is_number, counts[1:] or counts)):
            raise reading.error(
                at, f"{quoted(title)} is neither a row of the matrix nor its size, {height:,}."
            )
        else:
            reading.notes.append(f"line {at} skipped as a title")
    cells = list(chain.from_iterable(cells[first:] for cells in split))
    values, empty = _values(reading, layout, cells, side)
    if empty.any() and not before and (gap := _EMPTY_ROW.search(reading.text.text)):
        raise reading.error(
            reading.text.line_at(gap.start()),
            "this empty row may or may not be a node. Delete it, or write 0 on its diagonal.",
        )
    if above and before and (nodes := stand_ins(before, above, [row[1:] for row in split])):
        reading.notes.append("rows and columns matched by position")
        above = before = nodes
    if above or before:
        labels = _labels(reading, rows, before or above or [], above or before or [])
        return listing_of(reading, values, empty, labels, rows.numbers, "labelled matrix")
    return listing_of(reading, values, empty, (range(side),) * 2, rows.numbers, "matrix")


def _labels(
    reading: Reading, rows: Rows, before: list[str], above: list[str]
) -> tuple[list[Any], list[Any]]:
    if "" in before or "" in above:
        line = rows.number(before.index("") if "" in before else 0)
        raise reading.error(line, "a row or a column has no label. Name it, or drop it.")
    for what, labels in (("row", before), ("column", above)):
        if labels[-1].casefold() in _TOTALS:
            raise reading.error(
                rows.number(-1 if what == "row" else 0),
                f"the last {what} is called {quoted(labels[-1])}, as a sum is. Delete it, or "
                "rename it if it is a node.",
            )
    nodes, tails, heads = number_ends(before, above)
    starts, ends = [nodes[at] for at in tails.tolist()], [nodes[at] for at in heads.tolist()]
    if slips := _slips(starts, ends):
        reading.doubt(None, "{} and {} are two nodes.".format(*map(quoted, map(str, slips[0]))))
    return starts, ends


def _slips(rows: list[Any], columns: list[Any]) -> list[tuple[Any, Any]]:
    """The labels of a row and a column that differ, but were probably meant to be the same."""
    lone_rows, lone_columns = set(rows) - set(columns), set(columns) - set(rows)
    spelled = {str(u).casefold(): u for u in rows if u in lone_rows}
    twins = [(spelled.get(str(v).casefold()), v) for v in columns if v in lone_columns]
    differ = [(u, v) for u, v in zip(rows, columns, strict=False) if u != v]
    if len(rows) == len(columns) > 3 * len(differ):  # the other labels match place by place
        twins += [(u, v) for u, v in differ if u in lone_rows and v in lone_columns]
    return [(u, v) for u, v in twins if u is not None]


def _values(
    reading: Reading, layout: Layout, cells: list[str], side: int
) -> tuple[np.ndarray, np.ndarray]:
    """The matrix, and which of its cells are empty. Each spelling is converted once."""
    first: dict[str, int] = {}
    firsts = np.fromiter(map(first.setdefault, cells, range(len(cells))), np.int64, len(cells))
    for spelling, at in first.items():
        if len(spelling) > 1 and spelling.lower() in EMPTY:
            reading.doubt(
                layout.rows.number(at // side), f"{quoted(spelling)} was read as an empty cell."
            )
            break
    filled = {text: at for text, at in first.items() if text.lower() not in EMPTY}
    places = np.array(list(filled.values()), np.int64)
    numbers = parse_weights(
        reading,
        [WORDS.get(text.lower(), text) for text in filled],
        layout.rows.numbers[places // side],
        usual="" if layout.delimiter == ";" else ".",
        cure="Fix the cell, or leave it empty for no edge.",
    )
    values, empty = np.zeros(len(cells), numbers.dtype), np.ones(len(cells), bool)
    values[places], empty[places] = numbers, False
    return values[firsts].reshape(-1, side), empty[firsts].reshape(-1, side)
