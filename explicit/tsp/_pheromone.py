"""Four ways to compute equation (5.3) of Grgurovič's thesis: evaporation, then every deposit.

`tau[i, j]` is the pheromone on the arc from i to j. Ant k made `tours[k]`, came to city j from
`arc[k, j]`, and deposits `score[k]` on each of its arcs.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic

from explicit._base.jit import kernel
from explicit.tsp._team import Team


class Trails:
    """The pheromone matrix, 1 everywhere at first, and the updates that change it."""

    def __init__(self, n: int, rho: float, team: Team) -> None:
        self.tau = np.ones((n, n))
        self._n, self._keep, self._team = n, 1.0 - rho, team
        self._pending: np.ndarray | None = None

    def by_arc(self, tours: np.ndarray, arc: np.ndarray, score: np.ndarray) -> None:
        """Algorithm 16: the owner of column x looks up each ant's one arc into x. O(n²) work."""
        steps = self._n + 2 * len(score)
        self._team.run(_update_columns, self._n, steps, self.tau, self._keep, arc, score)

    def atomically(self, tours: np.ndarray, arc: np.ndarray, score: np.ndarray) -> None:
        """Ants add to shared cells with atomic instructions. O(n²) work.

        They add 64-bit fixed-point numbers, not floats as in the thesis: the sum of those does
        not depend on which thread comes first.
        """
        n = self._n
        if self._pending is None:
            self._pending = np.zeros((n, n), np.int64)
        unit = float(score.sum()) * 2.0**-62 or 1.0
        amounts = np.rint(score / unit).astype(np.int64)
        self._team.run(_add_atomically, len(tours), 5 * n, self._pending, tours, amounts)
        self._team.run(_settle_rows, n, n, self.tau, self._keep, self._pending, unit)

    def by_gathering(self, tours: np.ndarray, arc: np.ndarray, score: np.ndarray) -> None:
        """Scatter to gather: the owner of each cell reads all the tours. O(n⁴) work."""
        self._team.run(_gather_cells, self._n**2, tours.size, self.tau, self._keep, tours, score)

    def in_sequence(self, tours: np.ndarray, arc: np.ndarray, score: np.ndarray) -> None:
        """Algorithm 12, on one thread."""
        _update_in_sequence(self.tau, self._keep, tours, score)


UPDATES: dict[str, Callable[[Trails, np.ndarray, np.ndarray, np.ndarray], None]] = {
    "arc": Trails.by_arc,
    "atomic": Trails.atomically,
    "scatter-gather": Trails.by_gathering,
    "sequential": Trails.in_sequence,
}


@kernel
def _update_columns(
    first: int, last: int, tau: np.ndarray, keep: float, arc: np.ndarray, score: np.ndarray
) -> None:
    for i in range(len(tau)):
        cells = tau[i, first:last]
        for x in range(len(cells)):
            cells[x] *= keep
    for k in range(len(score)):
        for x in range(first, last):
            tau[arc[k, x], x] += score[k]


@intrinsic
def _atomic_add(typing_context: Any, matrix: Any, row: Any, column: Any, amount: Any) -> Any:
    """`matrix[row, column] += amount` as one indivisible instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(matrix)(context, builder, arguments[0])
        cell = cgutils.get_item_pointer(context, builder, matrix, array, arguments[1:3])
        return builder.atomic_rmw("add", cell, arguments[3], "monotonic")

    return types.int64(matrix, types.intp, types.intp, types.int64), generate


@kernel
def _add_atomically(
    first: int, last: int, pending: np.ndarray, tours: np.ndarray, amounts: np.ndarray
) -> None:
    for k in range(first, last):
        for step in range(tours.shape[1]):
            _atomic_add(pending, tours[k, step - 1], tours[k, step], amounts[k])


@kernel
def _settle_rows(
    first: int, last: int, tau: np.ndarray, keep: float, pending: np.ndarray, unit: float
) -> None:
    for i in range(first, last):
        cells, amounts = tau[i], pending[i]
        for j in range(len(cells)):
            cells[j] = keep * cells[j] + unit * amounts[j]
            amounts[j] = 0


@kernel
def _gather_cells(
    first: int, last: int, tau: np.ndarray, keep: float, tours: np.ndarray, score: np.ndarray
) -> None:
    n = len(tau)
    for cell in range(first, last):
        i, j = np.int32(cell // n), np.int32(cell % n)
        level = keep * tau[i, j]
        for k in range(len(score)):
            tour = tours[k]
            used = (tour[n - 1] == i) & (tour[0] == j)
            for step in range(n - 1):
                used |= (tour[step] == i) & (tour[step + 1] == j)
            if used:
                level += score[k]
        tau[i, j] = level


@kernel
def _update_in_sequence(tau: np.ndarray, keep: float, tours: np.ndarray, score: np.ndarray) -> None:
    n = len(tau)
    for i in range(n):
        for j in range(n):
            tau[i, j] *= keep
    for k in range(len(score)):
        for step in range(n):
            tau[tours[k, step - 1], tours[k, step]] += score[k]
