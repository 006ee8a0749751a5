"""What the scripts that repeat a paper's experiments share: checked, timed runs."""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event
from scipy.sparse import csgraph, csr_array

from symapsp import explicit

_PATIENCE = 0.2


def best_time(solver: Callable[[], Any]) -> tuple[float, Any]:
    """The least CPU time of as many runs as start within a moment, and the last answer."""
    times: list[float] = []
    while sum(times) < _PATIENCE and len(times) < 20:
        start = time.process_time()
        answer = solver()
        times.append(time.process_time() - start)
    return min(times), answer


class Instance:
    """A graph without negative arcs, with SciPy's distances and the time that SciPy took."""

    def __init__(self, matrix: csr_array) -> None:
        ends = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        self.matrix = csr_array((matrix.data.astype(float), *ends), matrix.shape)
        self.scipy_seconds, self._expected = best_time(lambda: csgraph.shortest_path(self.matrix))

    def run(self, method: str, **options: Any) -> tuple[float, dict[str, Any]]:
        """The seconds and the counted work of a method on one thread. A wrong answer exits."""

        def solver() -> explicit.Distances:
            return explicit.apsp(self.matrix, method, workers=1, count=True, **options)

        with event.install_recorder("numba:compiler_lock") as loading:
            seconds, result = best_time(solver)
        if loading.buffer:  # a kernel was compiled or loaded on the clock
            seconds, result = best_time(solver)
        if not np.allclose(result.matrix, self._expected, rtol=1e-12, atol=0):
            sys.exit(f"{method} and SciPy differ on a graph of {self.matrix.shape[0]} nodes.")
        return seconds, result.work
