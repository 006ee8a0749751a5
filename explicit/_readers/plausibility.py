"""Checks the inferred layout of an edge list against the labels that it yields."""

import re
from itertools import chain
from unicodedata import normalize

import numpy as np

from explicit._base.text import quoted
from explicit._readers.labels import Ends, declared_range
from explicit._readers.listing import Reading
from explicit._readers.numerals import FAILED_FORMULA, MISSING, is_count, is_number
from explicit._readers.preamble import HEADER_OR_NOT, Preamble
from explicit._readers.table import Column, Rows, cell, cells_of

# Each with the options that read `a -> b` as it is meant.
_ARROWS = dict.fromkeys(("->", "-->", "=>", "→"), "1,3")
_ARROWS |= dict.fromkeys(("<-", "<--", "←"), "3,1")
_ARROWS |= dict.fromkeys(("--", "<->", "<-->", "<=>", "↔", "="), "1,3 --undirected")
_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts-with"}
_SEVERAL_NUMBERS = re.compile(r"[0-9]++(?:[\s;]++[0-9.,-]++)++")


def check_relation(reading: Reading, preamble: Preamble, columns: list[Column]) -> None:
    """Refuse rows such as `a -> b` or `a binds b`, whose second cell is no node."""
    if len(columns) < 3 or isinstance(columns[1], np.ndarray) or not len(preamble.rows):
        return
    first, kinds, third = ({str(text).strip() for text in c[:1000]} for c in columns[:3])
    if kinds & (first | third) or any(map(is_number, kinds)) or not all(first | kinds):
        return
    line, example = preamble.rows.number(0), quoted(cell(columns[1], 0))
    if kinds & _ARROWS.keys():
        ways = {_ARROWS.get(text.strip()) for text in columns[1]}
        cure = "Write all edges with the same arrow."
        if len(ways) == 1:
            cure = f"Pass --columns {ways.pop()}" + " --unweighted" * (len(columns) == 3) + "."
        raise reading.error(line, f"{example} is no node. {cure}")
    worded = not any(is_number(text) or text.lower() in MISSING for text in third)
    if kinds <= _RELATIONS or (worded and (first & third or len(kinds) < len(third))):
        fault = (
            f"{example} looks like a relation, and no node. If the ends are in columns 1 and 3, "
            "pass --columns 1,3 or, for Cytoscape's SIF, --format sif. Else pass --columns 1,2."
        )
        if kinds <= _RELATIONS or first & third or not (reading.unweighted or preamble.names):
            raise reading.error(line, fault)
        if not preamble.names:
            reading.doubt(line, fault)


def check_labels(reading: Reading, rows: Rows, ends: Ends) -> None:
    """Refuse labels that betray a wrong cut, and doubt those that look like slips."""
    nodes = ends[0]
    if not nodes or isinstance(nodes[0], int):
        return

    def line_of(label: str) -> int:
        at = nodes.index(label)
        return rows.number(int(np.argmax((ends[1] == at) | (ends[2] == at))))

    if nodes[0] == "":
        raise reading.error(line_of(""), "the source or the target is empty. Fill or drop the row.")
    for arrow in sorted(_ARROWS.keys() & nodes):
        raise reading.error(line_of(arrow), f'"{arrow}" is no node. Fix the row.')
    for label in filter(FAILED_FORMULA.match, nodes):
        raise reading.error(
            line_of(label), f"{quoted(label)} is a spreadsheet's error, and no node. Fix the cell."
        )
    for label in filter(_SEVERAL_NUMBERS.fullmatch, nodes if reading.delimiter is None else ()):
        raise reading.error(
            line_of(label),
            f"the node {quoted(label)} looks like several cells. Separate all cells alike, or "
            "confirm the delimiter with --delimiter.",
        )
    words = [label for label in nodes if not is_count(label)]
    numbers = [label for label in nodes if is_count(label)] if len(words) < len(nodes) else []
    odd = [label for label in words if len(label) < 5 and label.lower() in MISSING]
    if odd or (len(words) <= 2 and 0 < len(words) < len(numbers)):
        label = (odd or words)[0]
        reading.doubt(line_of(label), f"{quoted(label)} was read as the label of a node.")
    elif not reading.columns and len(words) > len(numbers) and all(map(is_number, words)):
        reading.doubt(
            line_of(words[0]),
            f"{quoted(words[0])} was read as the label of a node. If it is a weight, name the "
            "source and the target with --columns FROM,TO.",
        )
    spellings: dict[str, str] = {}
    for label in chain(numbers, (word for word in words if len(word) > 2)):
        if (twin := spellings.setdefault(_plain_spelling(label), label)) != label:
            reading.doubt(line_of(twin), f"{quoted(twin)} and {quoted(label)} are two nodes.")
            break


def _plain_spelling(label: str) -> str:
    """Drop what a slip of the hand adds: leading zeros, capitals and full-width letters."""
    return label.lstrip("0") if label.isdigit() else normalize("NFKC", label).casefold()


def check_set_aside(
    reading: Reading,
    preamble: Preamble,
    comments: Rows,
    delimiter: str,
    ends: Ends,
    columns: tuple[int, int],
) -> None:
    """Make sure that no title, header or comment is an edge, and that the first edge is one."""
    nodes = ends[0]
    numbered = bool(nodes) and isinstance(nodes[0], int)
    labels = set() if numbered else set(nodes)

    for line, cells in preamble.titles:
        if cells[0] in labels or (not preamble.names and is_count(cells[0].split()[0])):
            raise reading.error(
                line,
                f"{quoted(' '.join(cells))} starts like an edge, but does not have the "
                f"{preamble.width} cells of the other rows. Fix it, or start it with #.",
            )
        if not preamble.names:
            reading.doubt(line, f"{quoted(' '.join(cells))} was skipped as a title.")
        reading.notes.append(f"line {line} skipped as a title")

    if reading.header is None and preamble.names_line is not None:
        for name in (preamble.names[i] for i in columns):
            if name in labels:
                raise reading.error(
                    preamble.names_line,
                    f"this row looks like a header, but {quoted(name)} is also a node. "
                    + HEADER_OR_NOT,
                )
    elif reading.header is None and labels and not preamble.counts:
        _check_first_edge(reading, preamble.rows, ends)

    first = preamble.rows.number(0) if preamble.rows else 0
    marks = {label[0] for label in labels} & set("#%/")
    for row, text in enumerate(comments.lines):
        cells = cells_of(text, delimiter)
        bare = cells[0].lstrip("#%/")
        if len(cells) != preamble.width or not bare or bare[0].isspace():
            continue
        fault = f"{quoted(text)} was skipped as a comment. If it is an edge, quote its first label."
        if cells[0][0] in marks:
            raise comments.error(row, fault.replace("was skipped as", "could be an edge or"))
        if not is_number(bare) and (comments.number(row) > first or cells[1] in labels):
            reading.doubt(comments.number(row), fault)
            break


def _check_first_edge(reading: Reading, rows: Rows, ends: Ends) -> None:
    """A first row whose two words occur nowhere else may be a header with unknown names."""
    nodes, tails, heads = ends
    pair = (tails[0], heads[0])
    if len(rows) == 1 or np.isin(tails[1:], pair).any() or np.isin(heads[1:], pair).any():
        return
    first, second = (nodes[at] for at in pair)
    others = [label for label in nodes if label not in (first, second)]

    def shape(label: str) -> str:
        return re.sub(r"[0-9]+", "0", label)

    if all(map(is_count, others)):
        doubtful = not is_number(first) and not is_number(second)
    else:  # a number in a further cell, or labels like a, b or n1, n2, speak for an edge
        weighted = re.search(r"[\s,;|\"][+-]?[0-9.][0-9.,eE+-]*+\"?\s*+$", rows.lines[0])
        alike = {shape(first), shape(second)} <= set(map(shape, others))
        doubtful = not (weighted or alike or max(len(first), len(second)) == 1)
    if doubtful:
        raise rows.error(
            0,
            f"{quoted(first)} and {quoted(second)} occur in no other row, so this may be a header. "
            + HEADER_OR_NOT,
        )


def apply_counts(reading: Reading, preamble: Preamble, ends: Ends) -> Ends:
    """Check a line `n m` against the edges, and add the nodes that have no edge."""
    counts, line, edges = preamble.counts, preamble.counts_line, len(preamble.rows)
    nodes, tails, heads = ends
    if not counts:
        return ends
    n = reading.claimed(line, counts[0])
    m = reading.claimed(line, counts[-1], "edges")
    if len(counts) > 3 or (len(counts) > 1 and m != edges):
        raise reading.error(
            line,
            f"as numbers of nodes and edges, {quoted(' '.join(counts))} does not fit the {edges:,} "
            "rows below. Is the file cut short? Correct or remove the line; if it is an edge, "
            "pass --no-header.",
        )
    reading.notes.append(f"line {line} holds counts")
    if len(nodes) == n:
        return ends
    declared = range(1, n + 1) if not nodes else None
    if nodes and isinstance(nodes[0], int):
        declared = declared_range(n, nodes[0], nodes[-1])
    if len(counts) == 1 and n == edges:
        if declared is not None:
            reading.doubt(
                line, f'{n} was read as the number of edges. For {n} nodes, write "{n} {edges}".'
            )
        return ends
    if declared is None:
        raise reading.error(
            line,
            f"this line declares {n:,} nodes, but the edges have {len(nodes):,}, which are not "
            f"numbered from 0 or 1 to {n}. Correct or remove the line.",
        )
    ids = np.array(nodes, np.int64) - declared.start
    return declared, ids[tails], ids[heads]
