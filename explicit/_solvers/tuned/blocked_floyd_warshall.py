"""Floyd-Warshall with 64 pivots a pass, in place, as min-plus products that stay in registers.

After Venkataraman, Sahni and Mukhopadhyaya, "A Blocked All-Pairs Shortest-Paths Algorithm". The
pivots' columns need no phase of their own, since the pivots' rows are closed first.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit._base.threads import for_blocks
from explicit._graph.graph import Graph
from explicit._kernels.lanes import LANES, aligned, load, relax, store
from explicit._solvers.contract import Run

_PIVOTS = 64
_ROWS = 32


def solve(graph: Graph, run: Run) -> np.ndarray:
    n, matrix = len(graph.nodes), graph._dense()
    if n < LANES:
        matrix = np.pad(matrix, (0, LANES - n), constant_values=np.inf)
    side = len(matrix)
    # The last strip overlaps the one before, which is harmless to a minimum.
    strips = np.minimum(np.arange(0, side, LANES), side - LANES)
    panel = aligned(len(strips) * _PIVOTS, np.float64)
    workers = run.workers if n >= 512 else 1
    for first in range(0, n, _PIVOTS):
        _pass(matrix, first, min(first + _PIVOTS, n), strips, panel, workers)
    return np.ascontiguousarray(matrix[:n, :n])


def _pass(
    matrix: np.ndarray, first: int, last: int, strips: np.ndarray, panel: np.ndarray, workers: int
) -> None:
    """Let every path use the pivots from `first` to `last`."""

    def update(start: int, stop: int) -> None:
        _min_plus(matrix, start, stop, first, last, strips, panel)

    _close(matrix, first, last)
    _pack(matrix, first, last, strips, panel)
    update(first, last)
    _pack(matrix, first, last, strips, panel)
    for_blocks(len(matrix), 4 * _ROWS, workers, update)


@kernel
def _close(matrix: np.ndarray, first: int, last: int) -> None:
    """Floyd-Warshall among the pivots alone."""
    rightmost = len(matrix) - LANES
    for k in range(first, last):
        for column in range(first, last, LANES):
            j = column if column < rightmost else rightmost
            onward = load(matrix, k, j)
            for i in range(first, last):
                store(matrix, i, j, relax(load(matrix, i, j), onward, matrix[i, k]))


@kernel
def _pack(matrix: np.ndarray, first: int, last: int, strips: np.ndarray, panel: np.ndarray) -> None:
    for strip in range(len(strips)):
        for k in range(last - first):
            store(panel, strip * _PIVOTS + k, 0, load(matrix, first + k, strips[strip]))


@kernel
def _min_plus(
    matrix: np.ndarray,
    start: int,
    stop: int,
    first: int,
    last: int,
    strips: np.ndarray,
    panel: np.ndarray,
) -> None:
    """Lower the rows from `start` to `stop` by the ways through the pivots' packed rows."""
    to_pivot = np.empty((_ROWS, _PIVOTS))
    for top in range(start, stop, _ROWS):
        rows = _ROWS if top + _ROWS < stop else stop - top
        for i in range(rows):
            for k in range(last - first):
                to_pivot[i, k] = matrix[top + i, first + k]
        for strip in range(len(strips)):
            for i in range(rows):
                best = load(matrix, top + i, strips[strip])
                for k in range(last - first):
                    best = relax(best, load(panel, strip * _PIVOTS + k, 0), to_pivot[i, k])
                store(matrix, top + i, strips[strip], best)
