"""Where a result's rows come from: a matrix, or a solver that makes them when they are needed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from explicit._base.threads import for_blocks
from explicit._graph.graph import Graph
from explicit._results import histogram, storage
from explicit._results.figures import Block, RowFigures
from explicit._solvers.contract import PIECE
from explicit._solvers.driver import Plan

_ENTRIES_A_BLOCK = 1 << 16


class Supply(ABC):
    """Rows, and reductions of any slice of them. It pickles, and threads may share it."""

    block: int
    """The number of rows that are best asked for at once."""
    dtype = np.dtype(np.float64)
    """The type to which the rows have been rounded."""

    def __init__(self, graph: Graph, sources: np.ndarray | None, cutoff: float | None) -> None:
        self.graph, self.cutoff, self.chosen = graph, cutoff, sources
        self.starts = np.arange(len(graph.nodes), dtype=np.int64) if sources is None else sources
        self.large = len(self.starts) * len(graph.nodes) >= storage.LARGE

    @abstractmethod
    def pieces(self, part: slice) -> Iterator[Block]:
        """The rows in `part`, in order. A piece is valid until the next is asked for."""

    def slices(self) -> list[slice]:
        """The steps of a pass over all rows."""
        count = len(self.starts)
        return [slice(at, min(at + self.block, count)) for at in range(0, count, self.block)]

    def in_order(self, figures: RowFigures) -> RowFigures:
        """The figures of a whole pass, in the order of `starts`."""
        return figures

    def row(self, at: int) -> np.ndarray:
        ((_, rows),) = ((sources, rows.copy()) for sources, rows in self.pieces(slice(at, at + 1)))
        return rows[0]

    def figures(self, part: slice) -> RowFigures:
        return RowFigures.joined(map(self.figures_of, self.pieces(part)))

    def figures_of(self, block: Block) -> RowFigures:
        return RowFigures.of(block, self.graph.integer, self.large)

    def binned(self, lows: np.ndarray, part: slice) -> np.ndarray:
        """The number of connected pairs in each of the bins that start at `lows`."""
        counts = np.zeros(len(lows), np.int64)
        for block in self.pieces(part):
            counts += histogram.count(block, lows, self.large)
        return counts

    def matching(self, target: float, part: slice) -> int:
        """The number of entries that are `near` the target."""
        return sum(int(np.count_nonzero(self.near(rows, target))) for _, rows in self.pieces(part))

    def near(self, values: np.ndarray, target: float) -> np.ndarray:
        """Equality, up to the rounding that depends on the order of a sum of floats."""
        if self.graph.integer:
            return values == target
        return np.abs(values - target) <= storage.precision(self.dtype) * abs(target)

    def checker(self, potential: np.ndarray | None) -> Callable[[slice], RowFigures | None]:
        """`checked`, against Bellman's equations."""
        from explicit._results.verify import Check

        check = Check(self.graph, potential, self.cutoff, self.dtype, len(self.starts))
        return partial(self.checked, check)

    def checked(self, holds: Callable[[Block], bool], part: slice) -> RowFigures | None:
        """The figures of the rows if they pass the check, else None."""
        found = []
        for block in self.pieces(part):
            if not holds(block):
                return None
            found.append(self.figures_of(block))
        return RowFigures.joined(found)


class Held(Supply):
    """The rows of an array in memory, or of a chunked one on disk."""

    def __init__(
        self, graph: Graph, sources: np.ndarray | None, cutoff: float | None, matrix: Any
    ) -> None:
        super().__init__(graph, sources, cutoff)
        self.matrix, self.dtype = matrix, matrix.dtype
        few = PIECE * max(1, _ENTRIES_A_BLOCK // max(1, PIECE * len(graph.nodes)))
        self.block = few if isinstance(matrix, np.ndarray) else matrix.chunks[0]

    def pieces(self, part: slice) -> Iterator[Block]:
        for start in range(part.start, part.stop, self.block):
            rows = slice(start, min(start + self.block, part.stop))
            yield self.starts[rows], np.ascontiguousarray(storage.widen(self.stored(rows)))

    def stored(self, index: Any) -> Any:
        """`matrix[index]`."""
        return self.matrix[index]


class Computed(Supply):
    """The rows of a prepared solver, of which only the current few are ever in memory."""

    def __init__(
        self, graph: Graph, sources: np.ndarray | None, cutoff: float | None, plan: Plan
    ) -> None:
        super().__init__(graph, sources, cutoff)
        self.plan, self.block = plan, plan.block

    def pieces(self, part: slice) -> Iterator[Block]:
        return self.plan.pieces(self.starts[part])

    def matrix(self, part: slice, dtype: np.dtype, workers: int) -> np.ndarray:
        """A new array of the rows in `part`."""
        starts, integer = self.starts[part], self.graph.integer
        out = np.empty((len(starts), len(self.graph.nodes)), dtype)

        def work(start: int, stop: int) -> None:
            if dtype == np.float64:
                self.plan.fill(starts[start:stop], out[start:stop])
                return
            for some, rows in self.plan.pieces(starts[start:stop]):
                storage.narrow(rows, out[start : start + len(some)], integer, self.large)
                start += len(some)

        for_blocks(len(starts), self.block, workers if out.size > 1 << 15 else 1, work)
        return out

    def figures(self, part: slice) -> RowFigures:
        blocks = range(part.start, part.stop, self.block)
        return RowFigures.joined(
            self._block_figures(slice(at, min(at + self.block, part.stop))) for at in blocks
        )

    def _block_figures(self, part: slice) -> RowFigures:
        sources = self.starts[part]
        if not self.large or (reduced := self.plan.figures(sources)) is None:
            return super().figures(part)
        alone, floats = reduced[0] == 1, np.empty((4, len(sources)))
        floats[:] = reduced[0] - 1, reduced[1], self._lightest_arcs[sources], reduced[2]
        floats[2:, alone] = [[np.inf], [-np.inf]]
        return RowFigures.from_floats(floats, self.graph.integer) or super().figures(part)

    @cached_property
    def _lightest_arcs(self) -> np.ndarray:
        """Without negative weights, the distance to the nearest node, for those with an arc."""
        return np.minimum.reduceat(np.append(self.graph.weights, np.inf), self.graph.indptr[:-1])
