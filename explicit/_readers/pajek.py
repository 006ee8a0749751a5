"""Pajek networks (Batagelj and Mrvar): arcs and edges as pairs, as lists or as a matrix.

All relations of a network are joined. Nodes take their labels unless two have the same.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from explicit._base.text import quoted
from explicit._readers.delimiters import MAX_TITLES
from explicit._readers.labels import typed
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import FIX_THE_CELL, is_count, parse_weights, positions_in
from explicit._readers.table import SPACE, Column, Rows, columns_of

# A section's edges: the row of each, the tails, the heads, and the weights if it has any.
Section = tuple[Rows, Column, Column, Column | None]

_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_VERTEX = re.compile(r'\s*+([0-9]{1,18})(?:\s++(?:"(.*?)"(?!\S)|([^"\s]\S*+)).*+|\s*+)')
_PAIR = re.compile(r"\s*+[0-9]++\s++[0-9]++(?!\S)")
_RELATION = re.compile(r"\s*+[0-9]++:")
# Drawing parameters, which may stand where the weight would.
_PARAMETERS = frozenset({"w", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos"})


def parse(reading: Reading) -> Listing:
    nodes: Sequence[Any] | None = None
    nothing = np.zeros(0, np.int64)
    tails, heads, weights, both_ways = [nothing], [nothing], [nothing], [nothing > 0]
    weighted = False
    for line, words, rows in _sections(reading):
        if words[0] == "vertices" and nodes is None:
            nodes = _vertices(reading, line, words, rows)
            first_mode = int(words[2][:18]) if words[2:] and is_count(words[2][:18]) else 0
            continue
        if words[0] == "vertices":
            raise reading.error(line, "the file holds a second network. Keep one in a file.")
        if nodes is None:
            raise reading.error(line, 'expected "*Vertices" with the number of nodes first.')
        if words[0] in ("arcs", "edges"):
            rows, starts, ends, values = _pairs(rows)
        elif words[0] in ("arcslist", "edgeslist"):
            rows, starts, ends, values = _lists(rows)
        elif words[0] == "matrix":
            rows, starts, ends, values = _matrix(reading, line, rows, len(nodes), first_mode)
        else:
            raise reading.error(
                line, f"cannot read the section {quoted('*' + words[0])}. Use *Arcs or *Edges."
            )
        tails.append(positions_in(range(1, len(nodes) + 1), rows, starts))
        heads.append(positions_in(range(1, len(nodes) + 1), rows, ends))
        two_mode = words[0] == "matrix" and first_mode > 0
        both_ways.append(np.full(len(rows), two_mode or words[0].startswith("edges")))
        if values is None or reading.unweighted:
            weights.append(np.ones(len(rows), np.int64))
        else:
            weights.append(parse_weights(reading, values, rows.numbers))
            weighted = True
    if nodes is None:
        raise reading.error(None, 'there is no "*Vertices" line in the file.')
    ends_at = np.concatenate(tails), np.concatenate(heads)
    lengths = _joined(reading, weights) if weighted else None
    return Listing(nodes, *ends_at, lengths, np.concatenate(both_ways), "Pajek")


def _joined(reading: Reading, parts: list[np.ndarray]) -> np.ndarray:
    if any(part.dtype.kind == "f" for part in parts) and any(
        part.dtype.kind != "f" and ((part > 2**53) | (part < -(2**53))).any() for part in parts
    ):
        raise reading.error(None, "integer weights beyond 2**53 stand among floats. Use one kind.")
    return np.concatenate(parts)


def _sections(reading: Reading) -> Iterator[tuple[int, list[str], Rows]]:
    """Yield the line, the heading's words and the rows of each section that is about the graph."""
    rows = Rows.of(reading.text).without_comments("%#")
    starts = [*np.flatnonzero(rows.starting_with("*")).tolist(), len(rows)]
    for row, title in enumerate(rows.lines[: starts[0]]):
        if row >= MAX_TITLES or len(starts) == 1 or _PAIR.match(title):
            raise rows.error(row, f'expected "*Vertices", found {quoted(title)}.')
        reading.notes.append(f"line {rows.number(row)} skipped as a title")
    foreign = False
    for start, stop in pairwise(starts):
        words = rows.lines[start].strip()[1:].lower().split() or [""]
        if words[0] in _OTHER_DATA or (words[0] == "network" and stop == start + 1):
            foreign = words[0] != "network"
        elif not (foreign and words[0] == "vertices"):
            yield rows.number(start), words, rows[start + 1 : stop]


def _vertices(reading: Reading, line: int, words: list[str], rows: Rows) -> Sequence[Any]:
    if len(words) < 2 or not is_count(words[1]):
        raise reading.error(line, '"*Vertices" needs the number of nodes.')
    numbers = range(1, reading.claimed(line, words[1]) + 1)
    labels: dict[int, str] = {}
    for row, text in enumerate(rows.lines):
        vertex = _VERTEX.fullmatch(text)
        if not vertex or int(vertex[1]) not in numbers:
            raise rows.error(
                row, f"expected a vertex from 1 to {len(numbers)} and its label: {quoted(text)}."
            )
        if int(vertex[1]) in labels:
            raise rows.error(row, f'vertex {vertex[1]} comes twice. Is "*Arcs" missing?')
        labels[int(vertex[1])] = (vertex[2] or vertex[3] or "").strip()
    if not any(labels.values()):
        return numbers
    named = [labels.get(number) or str(number) for number in numbers]
    if len(set(named)) == len(named):
        return typed(named)
    reading.notes.append("nodes go by their numbers, since labels repeat")
    return numbers


def _pairs(rows: Rows) -> Section:
    if ":" in rows.text.text:
        lines = [line[m.end() :] if (m := _RELATION.match(line)) else line for line in rows.lines]
        rows = Rows(rows.text, lines, rows.numbers)
    widths = set(map(len, map(str.split, rows.lines)))
    if widths in ({2}, {3}) and '"' not in "".join(rows.lines):
        tails, heads, *weights = columns_of(rows, SPACE, widths.pop(), "")
        return rows, tails, heads, weights[0] if weights else None
    edges = []
    for row, line in enumerate(rows.lines):
        words = line.split(maxsplit=4)
        if len(words) < 2:
            raise rows.error(row, f"expected FROM TO [WEIGHT], found {quoted(line)}.")
        drawn = len(words) > 3 and words[2].lower() in _PARAMETERS
        edges.append((words[0], words[1], "" if len(words) == 2 or drawn else words[2]))
    given = any(edge[2] for edge in edges)
    values = [edge[2] or "1" for edge in edges] if given else None
    return rows, [edge[0] for edge in edges], [edge[1] for edge in edges], values


def _lists(rows: Rows) -> Section:
    split = [line.split() for line in rows.lines]
    tails = [words[0] for words in split for _ in words[1:]]
    heads = [head for words in split for head in words[1:]]
    return rows.repeated([len(words) - 1 for words in split]), tails, heads, None


def _matrix(reading: Reading, line: int, rows: Rows, count: int, first_mode: int) -> Section:
    """In a two-mode network, the rows are the first mode's nodes and the columns the others."""
    height, width = first_mode or count, count - first_mode
    split = [text.split() for text in rows.lines]
    cells = [word for words in split for word in words]
    if len(cells) != height * width:
        raise reading.error(line, f"the matrix has {len(cells):,} values, not {height} × {width}.")
    rows = rows.repeated(list(map(len, split)))
    values = parse_weights(reading, cells, rows.numbers, cure=FIX_THE_CELL)
    edges = values != 0
    tails, heads = np.divmod(np.flatnonzero(edges), max(width, 1))
    return rows.where(edges), tails + 1, heads + 1 + first_mode, values[edges]
