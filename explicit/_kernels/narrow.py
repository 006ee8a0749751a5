"""Converts float64 distances to a compact type in one pass."""

from typing import Any

import numpy as np

from explicit._base.jit import kernel


@kernel
def narrow_rows(rows: np.ndarray, least: float, most: float, marker: Any, out: np.ndarray) -> bool:
    """Set `out` to `rows`, with `marker` for inf. Say whether all the rest was within bounds."""
    outside = False
    for i in range(len(rows)):
        row, target = rows[i], out[i]
        for v in range(len(row)):
            within = (row[v] >= least) & (row[v] <= most)
            outside |= (not within) & (row[v] < np.inf)
            target[v] = type(marker)(row[v]) if within else marker
    return not outside
