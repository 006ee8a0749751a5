"""Distances in a compact dtype. In an integer dtype, the largest value marks "no path"."""

from typing import Any

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._graph.graph import Graph

INTEGERS = [np.dtype(f"{kind}{size}") for size in (1, 2, 4, 8) for kind in "ui"]
LARGE = 1 << 22
"""From this many entries on, a pass over a matrix repays a compiled kernel and threads."""


def checked_dtype(dtype: Any, graph: Graph) -> np.dtype:
    try:
        chosen = np.dtype(dtype)
    except TypeError:
        raise InputError(f"dtype={dtype!r} is not a NumPy dtype.") from None
    if chosen.kind not in "iuf" or chosen.itemsize > 8 or not chosen.isnative:
        raise InputError(f"dtype must be an integer or float type of up to 64 bits, not {chosen}.")
    if chosen.kind != "f" and not graph.integer:
        raise InputError(f"{chosen} cannot hold sums of float weights. Use float32 or float64.")
    return chosen


def marker(dtype: np.dtype) -> int | float:
    """The value that stands for "no path"."""
    return np.inf if dtype.kind == "f" else int(np.iinfo(dtype).max)


def span(dtype: np.dtype, integer: bool) -> tuple[float, float]:
    """The least and the largest distance that `dtype` holds; exactly, if they are integers."""
    if dtype.kind != "f":
        return float(np.iinfo(dtype).min), float(np.iinfo(dtype).max - 1)
    most = 2.0 ** (np.finfo(dtype).nmant + 1) if integer else float(np.finfo(dtype).max)
    return -most, most


def smallest_dtype(least: float, most: float, after: np.dtype | None = None) -> np.dtype:
    """The first of `INTEGERS`, or the first `after` one that failed, for these distances."""
    later = INTEGERS[0 if after is None else INTEGERS.index(after) + 1 :]
    return next(d for d in later if span(d, True)[0] <= least and most <= span(d, True)[1])


def narrow(rows: np.ndarray, out: np.ndarray, integer: bool, compiled: bool = False) -> None:
    """Store float64 `rows` in `out`, or raise `LimitError`. Only float weights may be rounded."""
    if not rows.size:
        return
    dtype, (least, most) = out.dtype, span(out.dtype, integer)
    if compiled and dtype != np.float16:
        from explicit._kernels.narrow import narrow_rows

        if narrow_rows(rows, least, most, dtype.type(marker(dtype)), out):
            return
    reached = rows < np.inf
    complete = reached.all()
    finite = rows if complete else np.where(reached, rows, 0.0)
    for extreme in (finite.min(), finite.max()):
        if not least <= extreme <= most:
            raise LimitError(
                f"The distance {extreme:.17g} does not fit {dtype}, which holds distances from "
                f"{least:.17g} to {most:.17g}. Choose a wider dtype."
            )
    np.copyto(out, finite, casting="unsafe")
    if not complete:
        np.putmask(out, ~reached, dtype.type(marker(dtype)))


def widen(rows: np.ndarray) -> np.ndarray:
    """Stored rows as float64 with inf; the same array if that is what they are."""
    wide = rows.astype(np.float64, copy=False)
    if rows.dtype.kind != "f":
        wide[rows == marker(rows.dtype)] = np.inf
    return wide


def precision(dtype: np.dtype) -> float:
    """The relative error allowed to sums of float weights that are stored in `dtype`."""
    return max(1e-12, 2 * float(np.finfo(dtype).eps))
