"""Reduces distances to a few figures in vector lanes, and counts them into bins."""

import numpy as np

from explicit._base.jit import kernel
from explicit._kernels.lanes import LANES, at_most, load, plus, splat, store

_COUNT, _TOTAL, _LEAST, _MOST = range(4)
_LARGEST = float(np.finfo(np.float64).max)


@kernel
def row_figures(rows: np.ndarray, sources: np.ndarray, out: np.ndarray) -> None:
    """Set `out[:, i]` to the count, sum, least and largest of row i, but for inf and its source."""
    lanes, rest = np.empty((4, LANES)), np.empty((1, LANES))
    for i in range(len(rows)):
        store(lanes, _COUNT, 0, splat(0.0))
        store(lanes, _TOTAL, 0, splat(0.0))
        store(lanes, _LEAST, 0, splat(np.inf))
        store(lanes, _MOST, 0, splat(-np.inf))
        for start, stop in ((np.int64(0), sources[i]), (sources[i] + 1, rows.shape[1])):
            whole = (stop - start) // LANES
            end = start + whole * LANES
            _absorb(rows[i, start:end].reshape(whole, LANES), lanes)
            for lane in range(LANES):
                rest[0, lane] = rows[i, end + lane] if end + lane < stop else np.inf
            _absorb(rest, lanes)
        count, total, least, most = 0.0, 0.0, np.inf, -np.inf
        for lane in range(LANES):
            count, total = count + lanes[_COUNT, lane], total + lanes[_TOTAL, lane]
            least = lanes[_LEAST, lane] if lanes[_LEAST, lane] < least else least
            most = lanes[_MOST, lane] if lanes[_MOST, lane] > most else most
        out[_COUNT, i], out[_TOTAL, i], out[_LEAST, i], out[_MOST, i] = count, total, least, most


@kernel
def _absorb(table: np.ndarray, figures: np.ndarray) -> None:
    count, total = load(figures, _COUNT, 0), load(figures, _TOTAL, 0)
    least, most = load(figures, _LEAST, 0), load(figures, _MOST, 0)
    bound, one = splat(_LARGEST), splat(1.0)
    for v in range(len(table)):
        entry = load(table, v, 0)
        count = at_most(entry, bound, plus(count, one), count)
        total = at_most(entry, bound, plus(total, entry), total)
        least = at_most(least, entry, least, entry)
        most = at_most(entry, bound, at_most(entry, most, most, entry), most)
    store(figures, _COUNT, 0, count)
    store(figures, _TOTAL, 0, total)
    store(figures, _LEAST, 0, least)
    store(figures, _MOST, 0, most)


def count_bins(rows: np.ndarray, sources: np.ndarray, lows: np.ndarray) -> np.ndarray:
    """Count each finite entry, but for the sources, in the last bin that starts at or below it."""
    counts = np.zeros(len(lows) + 1, np.int64)
    _count_bins(
        rows, sources, np.concatenate(([-np.inf], lows[1:], [np.inf, np.nan])), lows, counts
    )
    return counts[:-1]


@kernel
def _count_bins(
    rows: np.ndarray, sources: np.ndarray, edges: np.ndarray, lows: np.ndarray, counts: np.ndarray
) -> None:
    """The bins are about equally wide, so a division nearly always finds the right one.

    An extra bin takes inf, since a branch for it would be unpredictable.
    """
    first, last = lows[0], len(lows) - 1
    scale = last / (lows[last] - first) if last else 0.0
    guesses, one = np.empty(rows.shape[1], np.uint32), np.uint64(1)
    for i in range(len(rows)):
        row = rows[i]
        for v in range(len(row)):
            guess = (row[v] - first) * scale
            guess = guess if guess < last else last
            guesses[v] = np.int32(guess if guess > 0 else 0.0) + np.int32(row[v] == np.inf)
        for v in range(len(row)):
            at = np.uint64(guesses[v])
            while edges[at] > row[v]:
                at -= one
            while edges[at + one] <= row[v]:
                at += one
            counts[at] += v != sources[i]
