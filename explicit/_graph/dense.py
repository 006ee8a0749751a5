"""The edges of a dense matrix, whose rows and columns go by position or by label."""

from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from explicit._base.doubts import doubt
from explicit._base.errors import InputError
from explicit._base.objects import Edges
from explicit._graph import validate

AS_EDGES = "explicit.Graph.from_edges(*zip(*rows))"


def side(shape: tuple[int, ...]) -> int:
    """The number of nodes of a matrix without labels."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"A graph's matrix must be square, but this one has shape {shape}. "
            f"If each row is an edge, pass {AS_EDGES}."
        )
    validate.check_node_count(shape[0])
    return shape[0]


def from_dense(matrix: Any, missing: float | None) -> Edges:
    """The edges of a square array or a nested list."""
    try:
        values = np.asarray(np.ma.getdata(matrix))
    except ValueError:
        raise InputError("The rows of the matrix differ in length.") from None
    if isinstance(matrix, list) and loses_types(values):
        values = np.array(matrix, dtype=object)
    n = side(values.shape if values.shape != (0,) else (0, 0))
    every = np.arange(n)
    edges = _edges(values.reshape(n, n), np.ma.getmask(matrix), range(n), every, every, missing)
    if isinstance(matrix, list) and missing is None and could_be_edges(matrix):
        doubt(
            f"These {n} rows were read as a matrix, but each could be an edge. For edges pass "
            f"{AS_EDGES}; for a matrix, np.array(rows)."
        )
    return edges


def could_be_edges(rows: Sequence[Any]) -> bool:
    """Whether a square list also reads as rows of (tail, head) or (tail, head, weight).

    Every small matrix of whole numbers does, so it takes a sign as well: a diagonal that is not
    blank, or rows that are written as edges are, in tuples with two different ends.
    """
    if len(rows) not in (2, 3) or not all(_is_id(end) for row in rows for end in row[:2]):
        return False
    if any(row[at] not in (0, np.inf) for at, row in enumerate(rows)):
        return True
    return all(isinstance(row, tuple) and row[0] != row[1] for row in rows)


def _is_id(end: Any) -> bool:
    if isinstance(end, float | np.floating):
        return bool(end.is_integer())
    return isinstance(end, Integral) and not isinstance(end, bool)


def from_labelled(
    cells: np.ndarray,
    rows: Sequence[Hashable],
    columns: Sequence[Hashable],
    missing: float | None = None,
) -> Edges:
    """The edges of a table in which `cells[i, j]` leads from `rows[i]` to `columns[j]`.

    Labels are matched as in `match_labels`. An empty cell, which is NaN or masked, is no edge, and
    nor is inf. Nor is 0, unless `missing` names another marker or cells off the diagonal are
    empty: then 0 is a length, which earns a warning. With inf beside 0, `missing` is required.
    """
    nodes, tails, heads = match_labels(rows, columns)
    values = np.asarray(np.ma.getdata(cells)).reshape(len(rows), len(columns))
    empty = (values != values) | np.ma.getmask(cells)
    if missing is None and (empty & (apart := tails[:, None] != heads)).any():
        missing = np.nan
        for i, j in np.argwhere((values == 0) & apart & ~empty)[:1]:
            doubt(
                f"The table has both empty cells and zeros, as at [{rows[i]!r}, {columns[j]!r}]. "
                "A 0 was read as an edge of length 0. If it means no edge, empty those cells or "
                "fill the others with 0."
            )
    return _edges(values, empty, nodes, tails, heads, missing)._replace(origin="labelled matrix")


def match_labels(
    rows: Sequence[Hashable], columns: Sequence[Hashable]
) -> tuple[list[Any], np.ndarray, np.ndarray]:
    """The nodes of a labelled table, and the position among them of each row and each column.

    The nodes are the rows' labels, then those that only a column has. Where one side's labels
    are text and the other's are not, as after a CSV file was read, "7" is the same node as 7.
    """
    if _all_text(columns) and not _all_text(rows):
        columns = _respelled(columns, rows)
    elif _all_text(rows) and not _all_text(columns):
        rows = _respelled(rows, columns)
    position: dict[Any, int] = {}
    sides = []
    for what, labels in (("row", rows), ("column", columns)):
        seen = set()
        for label in labels:
            if label is None or (isinstance(label, float) and label != label):
                raise InputError(f"A {what} of the table has no label. Name it, or drop it.")
            if label in seen:
                raise InputError(f"Two {what}s have the label {label!r}. Labels must differ.")
            seen.add(label)
        sides.append(np.array([position.setdefault(u, len(position)) for u in labels], np.int64))
    return list(position), sides[0], sides[1]


def _all_text(labels: Sequence[Hashable]) -> bool:
    return all(isinstance(label, str) for label in labels)


def _respelled(texts: Sequence[Any], others: Sequence[Hashable]) -> list[Any]:
    """The texts as the labels that they spell. Beside integers, every plain integer is one."""
    spelled = {str(label): label for label in others}
    if all(map(_is_id, others)):
        digits = (t for t in texts if len(t) < 20 and t.removeprefix("-").isdecimal())
        spelled = {text: int(text) for text in digits if str(int(text)) == text} | spelled
    return [spelled.get(text, spelled.get(text.strip(), text)) for text in texts]


def _edges(
    values: np.ndarray,
    masked: Any,
    nodes: Sequence[Any],
    rows: np.ndarray,
    columns: np.ndarray,
    missing: float | None,
) -> Edges:
    """`rows` and `columns` hold the position in `nodes` of each."""
    infinite = values == np.inf
    absent = infinite | masked
    diagonal = np.intersect1d(rows, columns, assume_unique=True, return_indices=True)[1:]
    absent[diagonal] |= values[diagonal] == 0  # a node's distance to itself, and not a loop
    if missing is not None:
        if not isinstance(missing, validate.Real):
            raise InputError(f"missing must be a number, such as 0 or np.nan, not {missing!r}.")
        if isinstance(missing, np.generic):
            missing = missing.item()  # so that it is compared in the matrix's own precision
        absent |= values != values if missing != missing else values == missing
    else:
        zero, infinite = (values == 0) & ~masked, infinite & ~masked
        zero[diagonal] = infinite[diagonal] = False
        if zero.any() and infinite.any():
            i, j = np.argwhere(zero)[0]
            raise InputError(
                f"The matrix holds both inf and, at [{nodes[rows[i]]!r}, {nodes[columns[j]]!r}], "
                "a 0, which could be an edge of length 0 or no edge. Pass missing=np.inf for the "
                "first, missing=0 for the second."
            )
        absent |= zero
    tails, heads = np.nonzero(~absent)
    if not isinstance(nodes, range):
        tails, heads = rows[tails], columns[heads]
    weights = values[~absent]
    _check_cells(nodes, tails, heads, weights)
    return Edges(tails, heads, weights, nodes, True, "dense matrix")


def loses_types(values: np.ndarray) -> bool:
    """Whether one cell may have turned all into text, or large integers into floats."""
    if values.dtype.kind != "f":
        return values.dtype.kind in "US"
    largest = np.abs(values).max(where=np.isfinite(values), initial=0)
    return float(largest) * len(values) >= validate.EXACT // 4


def _check_cells(
    nodes: Sequence[Any], tails: np.ndarray, heads: np.ndarray, cells: np.ndarray
) -> None:
    """In a dense matrix the cell says whether there is an edge, even if its length is ignored."""
    wrong = cells != cells
    if cells.dtype.kind not in "biuf":
        wrong |= np.array([not isinstance(c, validate.Real) for c in cells.tolist()], np.bool_)
    for at in np.flatnonzero(wrong)[:1]:
        cure = "For no edge write inf, or write NaN and pass missing=np.nan."
        if not isinstance(nodes, range):
            cure = "For no edge leave the cell empty."
        elif len(nodes) <= 3:
            cure += f" If each row is an edge, pass {AS_EDGES}."
        raise InputError(
            f"The edge {nodes[tails[at]]!r} -> {nodes[heads[at]]!r} has weight "
            f"{cells.item(at)!r}, which is not a real number. Fix it. {cure}"
        )
