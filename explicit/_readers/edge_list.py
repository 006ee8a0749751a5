"""Edge lists: SNAP, KONECT, CSV and TSV files, and what NetworkX's `write_edgelist` writes.

Such files declare nothing, so their layout is inferred. Each inference is then checked against
the labels: a row that was set aside must not look like one of the graph's edges.
"""

import ast
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from explicit._base import names
from explicit._base.errors import InputError
from explicit._base.text import quoted
from explicit._readers.attributes import Attributes
from explicit._readers.delimiters import MAX_COLUMNS, detect_delimiter
from explicit._readers.labels import declared_range, number_ends
from explicit._readers.lines import content_rows
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import parse_weights
from explicit._readers.plausibility import (
    apply_counts,
    check_labels,
    check_relation,
    check_set_aside,
)
from explicit._readers.preamble import Preamble, split_preamble
from explicit._readers.roles import OTHER_ROWS, Roles
from explicit._readers.table import SPACE, Column, Rows, cell, columns_of

MAX_RECORD = 100_000  # characters in one dictionary of attributes

_WITH_DICTIONARY = re.compile(r"\s*+(\S+?)[\s,;]++([^\s,;]++)[\s,;]++(\{.*\})\s*+")
_KONECT = re.compile(
    r"\s*+%\s*+a?sym\s++(unweighted|positive|dynamic|(?:multi)?(?:(?:pos)?weighted|signed))\b", re.I
)
_UNDIRECTED = re.compile(r"\s*+(?:#\s*+undirected\b|%\s*+sym\b)", re.IGNORECASE)


def parse(reading: Reading) -> Listing:
    reading.columns = _checked_columns(reading.columns)
    rows, comments, delimiter = content_rows(reading)
    undirected = _read_comments(reading, comments, rows)
    if rows.lines[0].rstrip().endswith("}") and _WITH_DICTIONARY.fullmatch(rows.lines[0]):
        return _parse_dictionaries(reading, rows, undirected)

    bare = _without_trailing_comments(rows)
    delimiter = delimiter or detect_delimiter(reading, bare)
    if delimiter in (SPACE, "\t"):
        rows = bare
    rows.check_width(delimiter, MAX_COLUMNS, "A row of an edge list is one edge.")
    preamble = split_preamble(reading, rows, comments, delimiter)
    columns = _columns(preamble, delimiter)
    line = preamble.names_line or preamble.rows.number(0)
    roles = Roles(reading, columns, preamble.names, line)
    if reading.columns is None and not names.named_ends(preamble.names):
        check_relation(reading, preamble, columns)
    _heed_konect(reading, comments, len(roles.used))
    source, target, weight = roles.choose()
    if not preamble.names and not preamble.counts and reading.header is not False:
        columns = _take_counts(reading, preamble, columns, source, target)
    rows = preamble.rows

    ends = number_ends(columns[source], columns[target])
    check_labels(reading, rows, ends)
    check_set_aside(reading, preamble, comments, delimiter, ends, (source, target))
    weights, origin = None, ""
    if weight is not None:
        usual = "" if delimiter == ";" else "."
        weights = parse_weights(reading, columns[weight], rows.numbers, usual=usual)
        origin = f"weights from column {roles.label(weight)}"
    kind = "edge list"
    if preamble.names or (source, target) != (0, 1):
        kind += f" from {roles.label(source)} to {roles.label(target)}"
    both_ways = _edge_types(preamble, columns, (source, target), undirected)
    return Listing(*apply_counts(reading, preamble, ends), weights, both_ways, kind, origin)


def _checked_columns(given: Any) -> Sequence[str | int] | None:
    pair = given.split(",") if isinstance(given, str) else given
    if pair is not None and not (isinstance(pair, Sequence) and len(pair) == 2):
        raise InputError(f"--columns takes two columns, FROM,TO, not {quoted(str(given))}.")
    return pair


def _read_comments(reading: Reading, comments: Rows, rows: Rows) -> bool:
    """Heed what SNAP and KONECT say in their opening comments. Return whether it is undirected."""
    undirected = False
    for row, line in enumerate(comments.where(comments.numbers < rows.number(0)).lines[:100]):
        if re.match(r"\s*+%\s*+bip\b", line):
            raise comments.error(
                row,
                'in a "bip" file each column counts its own nodes from 1. Give the two sides '
                "different labels, and remove this line.",
            )
        stated = re.search(r"Nodes: *\d+\s+Edges: *([0-9]{1,18})\b", line[:200])
        if stated and len(rows) < int(stated[1]) != 2 * len(rows):
            reading.doubt(
                comments.number(row),
                f"the comment promises {int(stated[1]):,} edges, but the file has {len(rows):,}.",
            )
        if reading.directed is None and _UNDIRECTED.match(line):
            reading.notes.append(f"line {comments.number(row)} calls it undirected")
            undirected = True
    return undirected


def _heed_konect(reading: Reading, comments: Rows, width: int) -> None:
    """KONECT's first line says what the third column means. A fourth holds times."""
    stated = _KONECT.match(comments.lines[0]) if comments and width > 2 else None
    if not stated or reading.weight is not None or reading.columns is not None:
        return
    kind, line = stated[1].lower(), comments.number(0)
    if kind == "dynamic":
        raise reading.error(
            line, "the rows of a dynamic network add and remove edges. List those of one moment."
        )
    if reading.unweighted:
        return
    if kind in ("unweighted", "positive"):  # the latter has multiple edges, and counts them
        reading.unweighted = True
        reading.notes.append(f"line {line} says that the third column holds no weights")
    else:
        reading.weight = 3


def _without_trailing_comments(rows: Rows) -> Rows:
    """Cut `# remark` from the end of rows. A label may hold a `#` if it is quoted."""
    if "#" not in rows.text.text or "#" not in "".join(rows.lines):
        return rows
    remark = re.compile(r"\s#(?:\s|$)")
    lines = [
        line[: found.start()]
        if (found := remark.search(line))
        and '"' not in line[: found.start()]
        and "\t" not in line[found.end() :]
        and len(line[: found.start()].split()) > 1
        and line[found.start() - 1] in "0123456789 \t"
        else line
        for line in rows.lines
    ]
    return Rows(rows.text, lines, rows.numbers)


def _columns(preamble: Preamble, delimiter: str) -> list[Column]:
    rows, width = preamble.rows, preamble.width
    if delimiter != SPACE and '"' in rows.text.text:
        rows = preamble.rows = _join_quoted_lines(rows, delimiter)
    model = "The header has" if preamble.names else "The other rows have"
    expected = (
        f"{model} {width}. Fix the row, quote cells that hold the delimiter, or name the "
        f"delimiter with --delimiter. {OTHER_ROWS}"
    )
    # Short rows are padded, but never into a table many times the size of the file.
    pad = (
        bool(preamble.names) and delimiter != SPACE and width * len(rows) < 4 * len(rows.text.text)
    )
    return columns_of(rows, delimiter, width, expected, pad=pad)


def _join_quoted_lines(rows: Rows, delimiter: str) -> Rows:
    """Join the lines of a quoted cell that holds line breaks."""
    mark = re.escape(delimiter)
    opened = re.compile(rf'(?:(?: *+"(?:[^"]|"")*+"|(?! *+"))[^{mark}]*+{mark})*+ *+"(?:[^"]|"")*+')
    odd = [row for row, line in enumerate(rows.lines) if line.count('"') % 2]
    lines, keep = list(rows.lines), np.ones(len(rows), bool)
    remaining = iter(odd)
    for start in remaining:
        if not opened.fullmatch(lines[start]):
            continue  # a quote inside a bare cell, as in 5" disk
        stop = next(remaining, None)
        if stop is None or not re.match(rf'(?:[^"]|"")*+" *+(?:{mark}|$)', lines[stop]):
            raise rows.error(start, 'a quote is never closed. Close it, or write it as "".')
        lines[start] = " ".join(lines[start : stop + 1])
        keep[start + 1 : stop + 1] = False
    return Rows(rows.text, lines, rows.numbers).where(keep)


def _take_counts(
    reading: Reading, preamble: Preamble, columns: list[Column], source: int, target: int
) -> list[Column]:
    """Set aside a first row `n m` or `n n m` that is as wide as the edges."""
    rows = preamble.rows
    first = [text for column in columns if (text := cell(column, 0))]
    counts = len(first) in (2, 3) and all(re.fullmatch("[0-9]{1,18}", text) for text in first)
    if not counts or (len(first) == 3 and first[0] != first[1]):
        if not reading.header:
            return columns
        reading.notes.append(f"line {rows.number(0)} skipped as a header")
        counts = False
    elif not (
        reading.header
        or _are_counts(reading, rows, first, columns[source][1:], columns[target][1:])
    ):
        return columns
    if counts:
        preamble.counts, preamble.counts_line = first, rows.number(0)
    preamble.rows = rows[1:]
    return [column[1:] for column in columns]


def _are_counts(
    reading: Reading, rows: Rows, first: list[str], tails: Column, heads: Column
) -> bool:
    """Tell whether the first row's numbers describe the edges below, or are an edge."""
    n, m = int(first[0]), int(first[-1])
    exact = m == len(tails)
    if not len(tails) or (not exact and (len(first) == 3 or m <= n + 1)):
        return False
    nodes = number_ends(tails, heads)[0]
    if not isinstance(nodes[0], int):
        return exact and len(nodes) == n
    if declared_range(n, nodes[0], nodes[-1]) is None:
        return False
    if exact and m <= n and len(first) == 2:
        reading.doubt(
            rows.number(0),
            f"{quoted(' '.join(first))} was read as the numbers of nodes and edges. Pass "
            "--header to confirm that, or --no-header if it is an edge.",
        )
    # A second number that is no id of a file numbered 1 to n suggests a file that is cut short.
    return exact or 2 * len(nodes) > n


def _edge_types(
    preamble: Preamble, columns: list[Column], ends: tuple[int, int], undirected: bool
) -> bool | np.ndarray:
    """Tell which edges run both ways, by Gephi's column Type or a column `directed`."""
    meanings = {
        "type": {"undirected": True, "directed": False},
        "directed": {"false": True, "no": True, "0": True, "true": False, "yes": False, "1": False},
    }
    for index, name in enumerate(preamble.names):
        if index in ends or not (meaning := meanings.get(name.lower())):
            continue
        words = [str(value).strip().lower() for value in columns[index]]
        if any(word in meaning for word in words):
            for row, word in enumerate(words):
                if word not in meaning:
                    raise preamble.rows.error(
                        row,
                        f"{quoted(word)} in column {quoted(name)} is not {' or '.join(meaning)}.",
                    )
            return np.array([meaning[word] for word in words])
    return undirected


def _parse_dictionaries(reading: Reading, rows: Rows, undirected: bool) -> Listing:
    """Read rows such as `1 2 {'weight': 3}`."""
    attributes = Attributes(reading)
    tails, heads = [], []
    known: dict[str, dict[Any, Any]] = {}
    for row, line in enumerate(rows.lines):
        parts = _WITH_DICTIONARY.fullmatch(line) if len(line) < MAX_RECORD else None
        if parts and parts[3] not in known and (record := _dictionary(parts[3])) is not None:
            known[parts[3]] = record
        if not parts or parts[3] not in known:
            raise rows.error(row, f"expected FROM TO {{'name': value}}, found {quoted(line)}.")
        tails.append(parts[1])
        heads.append(parts[2])
        attributes.add_edge(rows.number(row))
        for name, value in known[parts[3]].items():
            attributes.set(name, value)
    ends = number_ends(tails, heads)
    weights, origin = attributes.weights()
    return Listing(*ends, weights, undirected, "edge list with attributes", origin)


def _dictionary(text: str) -> dict[str, str] | None:
    """Return a dictionary's keys and values as text. Nothing in it is evaluated."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
        if not isinstance(tree, ast.Dict) or None in tree.keys:
            return None
        return {_spelled(k): _spelled(v) for k, v in zip(tree.keys, tree.values, strict=True)}
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _spelled(node: Any) -> str:
    if (
        isinstance(node, ast.Call)
        and len(node.args) == 1
        and ast.unparse(node.func).startswith("np.")
    ):
        node = node.args[0]  # np.float64(0.5)
    return str(node.value) if isinstance(node, ast.Constant) else ast.unparse(node)
