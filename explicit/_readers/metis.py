"""METIS and Chaco (Karypis, "METIS manual"): `n m [fmt [ncon]]`, then each node's neighbours.

The digits of `fmt` announce the nodes' sizes, the nodes' weights and the edges' weights. Only the
last matter here. A blank line is a node without neighbours, and each edge is listed at both ends.
"""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import is_count, parse_weights, positions_in
from explicit._readers.table import Rows

_HEADER = re.compile(
    r"(?:\s++|%.*+)*+([0-9]++)[ \t]++([0-9]++)"
    r"(?:[ \t]++([01]{1,3})(?:[ \t]++([0-9]{1,9}))?)?[ \t]*+(?:\n|\Z)"
)
_NOT_LISTS = " If each line is one edge, pass --format edge-list."


def parse(reading: Reading) -> Listing:
    header = _HEADER.match(reading.text.text)
    if not header:
        raise reading.error(None, f'expected a first line "NODES EDGES [FORMAT]".{_NOT_LISTS}')
    line = reading.text.line_at(header.start(1))
    count, edges = reading.claimed(line, header[1]), reading.claimed(line, header[2], "edges")
    weighted, skipped = _layout(header)
    rows = _rows(reading, header.end(), line)
    if len(rows) > count:
        raise rows.error(count, f"the header declares only {count:,} nodes.{_NOT_LISTS}")

    split = [text.split() for text in rows.lines]
    degrees, odd = np.divmod(np.fromiter(map(len, split), np.int64) - skipped, 1 + weighted)
    for row in np.flatnonzero((degrees < 0) | (odd > 0))[:1]:
        each = " with a weight each" * weighted
        lead = f"{skipped} numbers about the node, then " * bool(skipped)
        raise rows.error(row, f"the format {header[3]} asks for {lead}neighbours{each}.")
    if degrees.sum() > 2 * edges:
        raise _miscounted(reading, line, edges, int(degrees.sum()))
    cells = list(chain.from_iterable(words[skipped:] for words in split))
    rows = rows.repeated(degrees)
    nodes = range(1, count + 1)
    tails = np.repeat(np.arange(len(degrees)), degrees)
    heads = positions_in(nodes, rows, cells[:: 1 + weighted])
    weights = None
    if weighted and not reading.unweighted:
        weights = parse_weights(reading, cells[1::2], rows.numbers)
    loops = int((tails == heads).sum())  # NetworKit lists a loop once
    if 2 * edges not in (len(heads), len(heads) + loops):
        raise _miscounted(reading, line, edges, len(heads))
    _check_mirrored(rows, tails, heads, weights)
    once = tails <= heads
    weights = None if weights is None else weights[once]
    return Listing(nodes, tails[once], heads[once], weights, True, "METIS")


def fits(reading: Reading) -> bool:
    """Tell lists of neighbours from a list of edges, which may start with the same counts."""
    text, named = reading.text.text, reading.suffix == ".graph"
    header = _HEADER.match(text)
    if not header or max(len(header[1]), len(header[2])) > 18:
        return False
    count, edges = int(header[1]), int(header[2])
    top = text[header.end() : header.end() + 2**12].split("\n")
    split = [words for line in top[:-1] or top if (words := line.split()) and line[0] not in "%#"]
    widths = set(map(len, split))
    edge_like = widths in ({2}, {3})
    if not named and not (edges and split and _may_be_mirrored(header, top)):
        return False
    if named and (len(widths) != 1 or 1 in widths):
        return True
    rows = len(_rows(reading, header.end(), 1).where_filled())
    try:
        parse(replace(reading, unweighted=True))
    except (InputError, LimitError):
        # Under its own suffix it is a faulty METIS file, unless it is a sound list of edges.
        low = all(words[0].isdecimal() and len(words[0]) <= len(header[1]) for words in split)
        return named and rows != edges and count // 2 < rows <= count and low
    if edge_like and not named and (count < 5 or rows == edges < count):
        reading.doubt(None, "it was read as an edge list. If it is METIS, pass --format metis.")
        return False
    return True


def _may_be_mirrored(header: re.Match[str], top: list[str]) -> bool:
    """Quick tests that spare edge lists the parser: is there at most a line for each node, and is
    node 1 on its first neighbour's line?
    """
    text, start, count = header.string, header.end(), int(header[1])
    comments = text.count("%", start) if text.find("%", start) >= 0 else 0
    if text.count("\n", start, len(text.rstrip())) - comments >= count:
        return False
    first = "".join(top[0].split()[_layout(header)[1] :][:1])
    if comments or not first or len(top) < 2:
        return True
    if not is_count(first) or len(first) > 9 or not 1 <= int(first) <= count:
        return False
    line = re.compile(rf"(?:.*+\n){{{int(first) - 1}}}+(.*+)").match(text, start)
    return line is not None and "1" in line[1].split()


def _layout(header: re.Match[str]) -> tuple[int, int]:
    """Whether the edges have weights, and how many numbers precede a node's neighbours."""
    sizes, node_weights, weighted = map(int, (header[3] or "").zfill(3))
    return weighted, sizes + node_weights * (int(header[4] or 0) or 1)


def _rows(reading: Reading, start: int, header_line: int) -> Rows:
    """The lines from `start` to the last that is not blank, without the comments."""
    body = reading.text.text[start:].rstrip()
    lines = body.split("\n") if body else []
    rows = Rows(reading.text, lines, np.arange(len(lines)) + header_line + 1)
    if "%" in body:
        rows = rows.where([not line.lstrip().startswith("%") for line in lines])
    filled = len(rows)
    while filled and not rows.lines[filled - 1].strip():
        filled -= 1
    return rows[:filled]


def _miscounted(reading: Reading, line: int, edges: int, listed: int) -> InputError:
    return reading.error(
        line,
        f"the header promises {edges:,} edges, each listed at both its ends, but the lines list "
        f"{listed:,} neighbours. If the file is not cut short, correct the header.",
    )


def _check_mirrored(
    rows: Rows, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray | None
) -> None:
    ranks = np.zeros_like(tails) if weights is None else np.unique(weights, return_inverse=True)[1]
    there, back = tails << 32 | heads, heads << 32 | tails
    forward, backward = np.lexsort((ranks, there)), np.lexsort((ranks, back))
    differ = (there[forward] != back[backward]) | (ranks[forward] != ranks[backward])
    for at in np.flatnonzero(differ)[:1]:
        row = forward[at] if there[forward[at]] <= back[backward[at]] else backward[at]
        u, v = tails[row] + 1, heads[row] + 1
        alike = " with the same weight" * (weights is not None)
        raise rows.error(
            row,
            f"node {u} lists {v}, but {v} does not list {u}{alike}. A METIS file has each edge "
            f"at both its ends.{_NOT_LISTS}",
        )
