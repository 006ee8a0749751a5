"""The bins of a histogram of distances, and the count of a block of rows into them."""

import math

import numpy as np

from explicit._base.errors import InputError
from explicit._results.figures import Block, Number

_DEFAULT_BINS = 64
_MOST_BINS = 1 << 20


def bounds(
    least: float, most: float, bins: int | None, integer: bool
) -> list[tuple[Number, Number]]:
    """At most `bins` equal bins (low, high) for the distances from `least` to `most`."""
    if bins is not None and not (hasattr(bins, "__index__") and 1 <= bins <= _MOST_BINS):
        raise InputError(f"bins must be a whole number from 1 to {_MOST_BINS:,}, not {bins!r}.")
    if least == math.inf:
        return []
    wanted = _DEFAULT_BINS if bins is None else int(bins)
    if integer:
        first, last = int(least), int(most)
        width = -(-(last - first + 1) // wanted)
        return [(low, min(low + width - 1, last)) for low in range(first, last + 1, width)]
    edges = np.unique(np.linspace(least, most, wanted + 1)).tolist()
    return list(zip(edges, edges[1:] or edges, strict=False))


def count(block: Block, lows: np.ndarray, compiled: bool) -> np.ndarray:
    """The block's connected pairs u != v in each of the bins that start at `lows`."""
    sources, rows = block
    if compiled:
        from explicit._kernels.reduce import count_bins

        return count_bins(rows, sources, lows)
    counted = rows < np.inf
    counted[np.arange(len(sources)), sources] = False
    which = np.searchsorted(lows, rows[counted], side="right") - 1
    return np.bincount(which, minlength=len(lows))
