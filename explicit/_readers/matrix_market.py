"""Matrix Market (Boisvert, Pozo and Remington). Entry (i, j) is the arc from node i to node j.

SciPy's reader is not used: it names no line for a faulty value, and refuses the damaged banners
and size lines that published collections have.
"""

import re

import numpy as np

from explicit._base.text import quoted
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import FIX_THE_CELL, is_count, parse_weights, positions_in
from explicit._readers.table import SPACE, Rows, columns_of

_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def parse(reading: Reading) -> Listing:
    lines = Rows.of(reading.text)
    body = lines.without_comments("%#")
    preamble = lines.where(lines.numbers < body.number(0)) if body else lines
    layout, field, symmetry = _banner(reading, preamble)
    count, rows = _size(reading, preamble, body, layout)
    nodes = range(1, count + 1)
    rows = _without_fortran(rows, preamble)
    if layout == "array":
        tails, heads, weights = _dense(reading, rows, count, symmetry)
    else:
        width = 2 + _VALUES[field]
        columns = columns_of(rows, SPACE, width, f"An entry of a {field} matrix has {width}.")
        tails, heads = (positions_in(nodes, rows, column) for column in columns[:2])
        weighted = width > 2 and not reading.unweighted
        weights = parse_weights(reading, columns[2], rows.numbers) if weighted else None
    mirrored = symmetry != "general"
    if symmetry == "skew-symmetric" and weights is not None:
        tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
        weights, mirrored = np.concatenate((weights, -weights)), False
    kind = f"Matrix Market ({layout} {field} {symmetry})"
    return Listing(nodes, tails, heads, weights, mirrored, kind)


def _without_fortran(rows: Rows, preamble: Rows) -> Rows:
    """Respell the exponents of doubles, as in 1.5D+00."""
    text = rows.text.text
    start = sum(map(len, preamble.lines)) + len(preamble)
    if text.find("D", start) < 0 and text.find("d", start) < 0:
        return rows
    exponent = re.compile(r"[Dd](?<=[0-9.].)(?=[+-]?[0-9])")
    return Rows(rows.text, [exponent.sub("e", line) for line in rows.lines], rows.numbers)


def _banner(reading: Reading, preamble: Rows) -> tuple[str, str, str]:
    row = next((i for i, line in enumerate(preamble.lines) if "matrixmarket" in line.lower()), None)
    if row is None:
        raise reading.error(
            1,
            'the banner "%%MatrixMarket matrix coordinate real general" is missing. Add it. If '
            "each line is one edge, pass --format edge-list, and --undirected if need be.",
        )
    words = preamble.lines[row].lower().partition("matrixmarket")[2].split()
    if (
        len(words) != 4
        or words[0] != "matrix"
        or words[1] not in ("coordinate", "array")
        or words[2] not in _VALUES
        or words[3] not in _SYMMETRIES
        or (words[1] == "array" and _VALUES[words[2]] != 1)
    ):
        raise preamble.error(
            row,
            f"cannot read a graph from {quoted(' '.join(words), 60)}. Expected a banner such as "
            '"%%MatrixMarket matrix coordinate real general".',
        )
    if words[2] == "complex" and not reading.unweighted:
        raise preamble.error(row, "complex numbers are no weights. Pass --unweighted.")
    if not preamble.lines[row].lstrip().startswith("%%"):
        reading.doubt(preamble.number(row), 'the banner should start with "%%".')
    return words[1], words[2], words[3]


def _size(reading: Reading, preamble: Rows, body: Rows, layout: str) -> tuple[int, Rows]:
    """Return the number of nodes, and the entries."""
    wanted = "ROWS COLUMNS" + " ENTRIES" * (layout == "coordinate")

    def counts(line: str) -> list[str]:
        words = line.strip().lstrip("%").split()
        return words if len(words) == len(wanted.split()) and all(map(is_count, words)) else []

    stated = counts(body.lines[0]) if body else []
    commented = counts(preamble.lines[-1])
    if commented[2:] == [str(len(body))] and stated[2:] != [str(len(body) - 1)]:
        stated, line, rows = commented, preamble.number(-1), body
        reading.doubt(line, "the size line is commented out. It fits the entries and was used.")
    elif stated:
        line, rows = body.number(0), body[1:]
    else:
        found = quoted(body.lines[0]) if body else "the end of the file"
        line = (body or preamble).number(0)
        raise reading.error(line, f'expected the size line "{wanted}", found {found}.')
    height, width = (reading.claimed(line, side) for side in stated[:2])
    if height != width:
        raise reading.error(line, f"the matrix is {height} × {width}, but a graph's is square.")
    if layout == "coordinate":
        reading.check_edge_count(line, reading.claimed(line, stated[2], "edges"), len(rows))
    return height, rows


def _dense(
    reading: Reading, rows: Rows, count: int, symmetry: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Read values listed column by column. As in any dense matrix, 0 and inf mean no edge."""
    gap = int(symmetry == "skew-symmetric")  # then the diagonal is left out
    size = count * count if symmetry == "general" else count * (count + 1 - 2 * gap) // 2
    if len(rows) != size:
        raise reading.error(
            None, f"the size line promises {size:,} values, but {len(rows):,} lines follow it."
        )
    (column,) = columns_of(rows, SPACE, 1, "An array has one value on each line.")
    values = parse_weights(reading, column, rows.numbers, cure=FIX_THE_CELL)
    if symmetry == "general":
        heads, tails = np.divmod(np.arange(size), max(count, 1))
    else:
        heads, tails = np.triu_indices(count, gap)
    zero, infinite = (values == 0) & (tails != heads), (values == np.inf) & (tails != heads)
    if zero.any() and infinite.any():
        raise rows.error(
            int(zero.argmax()),
            "the array holds both inf and this 0, which could be an edge of length 0 or no "
            "edge. Save the matrix in coordinate format.",
        )
    reading.notes.append("0 and inf mean no edge")
    edges = (values != 0) & (values != np.inf)
    return tails[edges], heads[edges], None if reading.unweighted else values[edges]
