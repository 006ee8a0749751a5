"""The textbook Floyd–Warshall algorithm: one pass over the matrix for each pivot, on one thread.

With `skip_infinite`, a row that cannot reach the pivot is passed over, as in the baseline of
Grgurovič's thesis.
"""

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.pieces import pieces
from explicit._kernels.rows import relax_row
from explicit._solvers.contract import Run


def solve(graph: Graph, run: Run, *, skip_infinite: bool = False) -> np.ndarray:
    if skip_infinite not in (True, False):
        raise InputError(f"skip_infinite must be True or False, not {skip_infinite!r}.")
    distances, n = graph._dense(), len(graph.nodes)
    run.work["relaxations"] = sum(
        _pivot(distances, start, stop, bool(skip_infinite))
        for start, stop in pieces(np.full(n, n * n))
    )
    return distances


@kernel
def _pivot(distances: np.ndarray, start: int, stop: int, skip_infinite: bool) -> int:
    n, relaxations = len(distances), 0
    for k in range(start, stop):
        for i in range(n):
            if not skip_infinite or distances[i, k] < np.inf:
                relax_row(distances[i], distances[i, k], distances[k])
                relaxations += n
    return relaxations
