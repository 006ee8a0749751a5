"""Lines that name a node and then its neighbours: Cytoscape's SIF, NetworkX's adjacency lists."""

from itertools import chain

import numpy as np

from explicit._base import names
from explicit._base.text import quoted
from explicit._readers.delimiters import checked_delimiter, detect_delimiter
from explicit._readers.labels import Ends, number_ends
from explicit._readers.listing import Listing, Reading
from explicit._readers.table import SPACE, Rows, cells_of


def parse_sif(reading: Reading) -> Listing:
    """Read `node relation node ...`. If the file has a tab, only tabs separate, as in Cytoscape."""
    rows = Rows.of(reading.text).without_comments("#")
    tabbed = any("\t" in line.strip() for line in rows.lines)
    split = _split(reading, rows, "\t" if tabbed else SPACE)
    if split and len(split[0]) == 3 and _is_header(split):
        reading.notes.append(f"line {rows.number(0)} skipped as a header")
        rows, split = rows[1:], split[1:]
    for row, cells in enumerate(split):
        if len(cells) == 2:
            raise rows.error(row, f"expected NODE RELATION NODE, found {quoted(rows.lines[row])}.")
    # Interactions have no direction of their own, so `--directed` keeps the one that is written.
    return Listing(*_ends(split, first=2), None, not reading.directed, "SIF")


def parse_adjacency(reading: Reading) -> Listing:
    """Read `node neighbour ...`. Like an edge list, it does not say whether it is directed."""
    rows = Rows.of(reading.text).without_comments("#")
    longer = rows.where([len(line) > 2 and not line.strip().isalnum() for line in rows.lines])
    delimiter = detect_delimiter(reading, longer) if longer and not reading.delimiter else SPACE
    split = _split(reading, rows, delimiter)
    for row, cells in enumerate(split):
        if len(cells) > 1 and cells[1].startswith("{"):
            raise rows.error(
                row, "multiline adjacency lists are not read. Save the graph with write_edgelist."
            )
        if cells:
            cells[0] = cells[0].removesuffix(":")
    return Listing(*_ends(split, first=1), None, False, "adjacency list")


def _split(reading: Reading, rows: Rows, usual: str) -> list[list[str]]:
    delimiter = usual if reading.delimiter is None else checked_delimiter(reading.delimiter)
    split = [cells_of(line, delimiter) for line in rows.lines]
    for row, cells in enumerate(split):
        while cells and not cells[-1]:
            cells.pop()
        if "" in cells:
            raise rows.error(row, "a cell is empty. Fill or drop it.")
    return split


def _is_header(split: list[list[str]]) -> bool:
    source, relation, target = split[0]
    hinted = names.hinted_ends([source, target]) == ([0], [1])
    return hinted and not {source, relation, target} & set(chain.from_iterable(split[1:]))


def _ends(split: list[list[str]], first: int) -> Ends:
    """Join each line's node to its cells from `first` on. A line may name a node alone."""
    split = [cells for cells in split if cells]
    heads = [head for cells in split for head in cells[first:]]
    nodes, starts, ends = number_ends([cells[0] for cells in split], heads)
    degrees = np.array([len(cells[first:]) for cells in split], np.int64)
    return nodes, np.repeat(starts, degrees), ends
