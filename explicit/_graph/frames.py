"""Data frames: a table of edges by its columns' names, or a matrix by its labels.

pandas is never imported. Frames without row labels, such as those of Polars, are read too.
"""

from typing import Any, NamedTuple

import numpy as np

from explicit._base import names
from explicit._base.doubts import doubt
from explicit._base.errors import InputError
from explicit._base.objects import Edges, Weight
from explicit._graph import dense, validate
from explicit._graph.graph import number_labels

_NAME_THE_ENDS = 'If each row is an edge, name the columns "source", "target" and "weight".'
_LABEL_ALIKE = "If it is a matrix, give rows and columns the same labels, or pass its to_numpy()."


class Frame(NamedTuple):
    """A frame of any library. `rows` is None where they are merely numbered."""

    rows: list[Any] | None
    header: list[Any]
    columns: list[np.ndarray]  # an empty cell is NaN
    height: int
    pivoted: bool = False  # both axes have a name
    numbered: bool = False  # the columns are merely numbered

    @property
    def names(self) -> list[str]:
        return [name if isinstance(name, str) else "" for name in self.header]

    def cells(self) -> np.ndarray:
        """The columns side by side, in a type that changes no cell."""
        if not self.columns:
            return np.empty((self.height, 0))
        kinds = {column.dtype.kind for column in self.columns}
        if kinds <= set("biuf"):
            cells = np.stack(self.columns, axis=1)
            if len(kinds) == 1 or not dense.loses_types(cells):
                return cells
        return np.stack([column.astype(object) for column in self.columns], axis=1)


class Matrix(NamedTuple):
    """The arguments of `dense.from_labelled`."""

    cells: np.ndarray
    rows: list[Any]
    columns: list[Any]


def as_frame(given: Any) -> Frame | None:
    """The content of a data frame or of an array with named fields; None for anything else."""
    if isinstance(given, np.ndarray):
        if not given.dtype.names or given.ndim != 1:
            return None
        header = list(given.dtype.names)
        return Frame(None, header, [given[name] for name in header], len(given))
    kind = type(given)  # a frame's columns pose as its attributes
    if hasattr(kind, "iloc"):
        return _from_pandas(given)
    if hasattr(kind, "coords") and getattr(given, "ndim", None) == 2:  # xarray
        return _from_pandas(given.to_pandas())
    if hasattr(kind, "columns") and hasattr(kind, "__array__"):
        header = list(getattr(given, "column_names", given.columns))
        return Frame(None, header, [np.asarray(given[name]) for name in header], len(given))
    return None


def _from_pandas(frame: Any) -> Frame | None:
    if frame.ndim == 1:
        if frame.index.nlevels != 2:
            return None
        frame = frame.rename_axis(["source", "target"]).reset_index(name="weight")
    elif frame.index.nlevels == 2 and _ends([str(name) for name in frame.index.names]):
        frame = frame.reset_index()  # as groupby leaves it
    while frame.columns.nlevels > frame.index.nlevels:  # pivot puts the values' name on top
        if len(top := frame.columns.unique(0)) != 1:
            raise InputError(
                f"The frame holds a table for each of {names.listed(list(map(str, top)))}. "
                "Pass one of them."
            )
        frame = frame.droplevel(0, axis=1)
    index, header = frame.index, frame.columns.tolist()
    # read_csv(header=None, index_col=0) numbers the columns from 1, and calls the index 0.
    counted = index.name == 0 and header == list(range(1, len(header) + 1))
    return Frame(
        rows=None if _is_default(index) else index.tolist(),
        header=header,
        columns=[_from_series(column) for _, column in frame.items()],
        height=len(index),
        pivoted=None not in (*index.names, *frame.columns.names),
        numbered=counted or _is_default(frame.columns),
    )


def _is_default(axis: Any) -> bool:
    counting = hasattr(axis, "step") and (axis.start, axis.step) == (0, 1)
    return axis.name is None and (counting or not len(axis))


def _from_series(column: Any) -> np.ndarray:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return column.to_numpy()
    cells = np.array(column.astype(object), dtype=object)
    cells[column.isna().to_numpy(bool)] = np.nan
    return cells


def from_frame(frame: Frame, weight: Weight, missing: float | None) -> Edges:
    """The edges of a frame of either kind."""
    if (matrix := as_matrix(frame)) is None and (ends := edge_columns(frame)):
        if missing is not None:
            raise InputError("missing= is for dense matrices, and this is a table of edges.")
        return _from_edge_table(frame, ends, weight)
    return dense.from_labelled(*(matrix or as_matrix_anyway(frame)), missing)


def as_matrix(frame: Frame) -> Matrix | None:
    """The frame as a matrix, if its rows and its columns plainly name the same kind of thing."""
    rows = list(range(frame.height)) if frame.rows is None else frame.rows
    if frame.rows is None and frame.columns and _heads_the_rows(frame):
        rest = frame._replace(columns=frame.columns[1:])
        return Matrix(rest.cells(), frame.columns[0].tolist(), frame.header[1:])
    beside, above = ({str(label).strip() for label in side} for side in (rows, frame.header))
    if frame.rows is None or frame.numbered:  # mere numbers count if they are the other's labels
        plain = beside == above and not (frame.rows is None and frame.numbered)
    else:
        plain = bool(beside & above or set(rows).intersection(frame.header))
    return Matrix(frame.cells(), rows, frame.header) if plain else None


def _heads_the_rows(frame: Frame) -> bool:
    """Whether the first column holds the rows' labels, as after read_csv without index_col."""
    corner, first = frame.header[0], frame.columns[0]
    if not isinstance(corner, str) or corner.strip().isdecimal():
        return False
    if names.named_ends(frame.names):
        return False
    texts = set(map(str, first.tolist()))
    return (
        not texts.isdisjoint(map(str, frame.header[1:]))
        and len(texts) == len(first)
        and all(map(_is_numeric, frame.columns[1:]))
    )


def as_matrix_anyway(frame: Frame) -> Matrix:
    """The frame as a matrix, though its labels are on one side only, or differ altogether."""
    cells, rows, header = frame.cells(), frame.rows, frame.header
    if frame.height == len(header) and (rows is None or frame.numbered):
        labels = rows or header
        _doubt_if_shifted(labels)
        _doubt_if_edges(cells)
        return Matrix(cells, labels, labels)
    if not frame.pivoted and (
        rows is None or frame.numbered or all(isinstance(row, int) for row in rows)
    ):
        raise InputError(
            "Cannot tell the ends of an edge among the columns "
            f"{names.listed(list(map(str, header)))}. {_NAME_THE_ENDS} {_LABEL_ALIKE}"
        )
    if not frame.pivoted:
        doubt(
            "No label names both a row and a column, so every row and every column is a node of "
            f"its own. {_LABEL_ALIKE}"
        )
    return Matrix(cells, rows or [], header)


def _doubt_if_shifted(labels: list[Any]) -> None:
    spelled, numbers = (set(map(str, side)) for side in (labels, range(len(labels))))
    if spelled & numbers and spelled != numbers:
        doubt(
            f"One side of the frame is labelled {labels[0]!r} to {labels[-1]!r} and the other is "
            "numbered from 0, so both were taken for the same nodes. If the numbers are labels "
            'too, say so with frame.rename_axis(index="source", columns="target").'
        )


def _doubt_if_edges(cells: np.ndarray) -> None:
    if len(cells) <= 3 and dense.could_be_edges(cells.tolist()):
        doubt(f"The frame was read as a matrix. {_NAME_THE_ENDS} {_LABEL_ALIKE}")


def edge_columns(frame: Frame) -> tuple[int, int] | None:
    """The columns of the source and the target, if the names tell."""
    if frame.pivoted or not (ends := _ends(frame.names)):
        return None
    square = frame.height == len(frame.header) and all(map(_is_numeric, frame.columns))
    if square and not names.weight_names(frame.names):  # perhaps nodes called a, b and c
        if not names.named_ends(frame.names):
            return None
        if not any(column[at] for at, column in enumerate(frame.columns)) and frame.height > 2:
            raise InputError(
                f"The frame could be a matrix or a table of edges. {_NAME_THE_ENDS} {_LABEL_ALIKE}"
            )
    return ends


def _ends(header: list[str]) -> tuple[int, int] | None:
    if ends := names.named_ends(header):
        return ends
    sources, targets = names.hinted_ends(header)
    plain = len(sources) == len(targets) == 1 and sources != targets
    return (sources[0], targets[0]) if plain else None


def _is_numeric(column: np.ndarray) -> bool:
    if column.dtype.kind != "O":
        return column.dtype.kind in "biuf"
    return all(issubclass(kind, validate.Real) for kind in set(map(type, column)))


def _from_edge_table(frame: Frame, ends: tuple[int, int], weight: Weight) -> Edges:
    source, target = (frame.header[end] for end in ends)
    origin = f"table of edges from {source!r} to {target!r}"
    nodes, tails, heads = number_labels(*(frame.columns[end] for end in ends))
    column = _weight_column(frame, [i for i in range(len(frame.header)) if i not in ends], weight)
    if column is None:
        return Edges(tails, heads, None, nodes, True, origin)
    origin += f", weights from {frame.header[column]!r}"
    return Edges(tails, heads, frame.columns[column], nodes, True, origin)


def _weight_column(frame: Frame, free: list[int], weight: Weight) -> int | None:
    """The column that `weight` names. By default the choice is that for a CSV file."""
    if weight is None:
        return None
    if callable(weight):
        raise InputError("For a table of edges, weight= names a column. Add one with the lengths.")
    header = [str(frame.header[i]) for i in free]
    found = names.find(header, str(weight))
    if not found and weight != "weight":
        raise InputError(
            f"The table has no column {weight!r} beside the ends. Name another, or pass "
            "weight=None."
        )
    numeric = [
        at
        for at, name in enumerate(header)
        if names.may_be_length(name) and _is_numeric(frame.columns[free[at]])
    ]
    named = found or names.weight_names(header)
    chosen = ([at for at in named if at in numeric] if len(named) > 1 else named) or numeric
    if len(chosen) > 1:
        raise InputError(
            f"The weights could be in any of the columns "
            f"{names.listed([header[at] for at in chosen])}. Pick one with weight=, or pass "
            "weight=None."
        )
    if chosen and chosen[0] not in named:
        doubt(
            f"The column {header[chosen[0]]!r} was taken for the weights. Confirm that with "
            "weight=, or pass weight=None."
        )
    return free[chosen[0]] if chosen else None
