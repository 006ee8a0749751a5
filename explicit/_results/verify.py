"""Checks rows of distances against Bellman's equations.

If no arc shortens an entry, no entry is too high. If tight arcs lead from the source to every
finite entry, none is too low. The second half is what the equations alone miss on a zero cycle.
"""

import numpy as np

from explicit._base.jit import kernel, sized
from explicit._graph.graph import Graph
from explicit._graph.validate import EXACT
from explicit._results import paths, storage
from explicit._results.figures import Block
from explicit._results.tight import TightArcs


class Check:
    """Says of a block of rows, which were stored as `dtype`, whether they are the distances."""

    def __init__(
        self,
        graph: Graph,
        potential: np.ndarray | None,
        cutoff: float | None,
        dtype: np.dtype,
        rows: int,
    ) -> None:
        self._graph, self._potential = graph, potential
        self._cutoff = np.inf if cutoff is None else float(cutoff)
        self._slack, self._scale = 0.0, paths.rounding_scale(graph, potential)
        if not graph.integer:
            self._slack = storage.precision(dtype)
            self._scale += float(np.finfo(dtype).smallest_normal)
        self._tight = TightArcs.if_worthwhile(graph, potential, self._scale, rows)

    def __call__(self, block: Block) -> bool:
        (sources, rows), graph, potential = block, self._graph, self._potential
        limit, slack, scale = self._cutoff, self._slack, self._scale
        if not rows.min() > -np.inf or rows[np.arange(len(sources)), sources].any():
            return False
        if limit < np.inf:
            if ((rows > limit + slack * (limit + scale)) & (rows < np.inf)).any():
                return False
            if paths.cutoff_leaves_gaps(graph):
                # A path may pass nodes beyond the cutoff. Their entries are checked like the rest.
                fresh = paths.fresh_rows(graph, potential, sources)
                beyond = fresh > limit - slack * (limit + scale)
                rows = np.where((rows == np.inf) & beyond, fresh, rows)
                rows = paths.without_rounded(graph, potential, rows)
            if potential is not None:
                limit = EXACT / 2 if graph.integer else np.inf
        if self._tight:
            doubtful = ~self._tight.settle(sources, rows, slack, limit)
            sources, rows = sources[doubtful], rows[doubtful]
        return all(
            self._row_holds(source, row, limit)
            for source, row in zip(sources.tolist(), rows, strict=True)
        )

    def _row_holds(self, source: int, row: np.ndarray, limit: float) -> bool:
        graph, n = self._graph, len(row)
        problem = graph.indptr, graph.indices, graph.weights
        steps, bounds = n * (n + len(graph.indices)), (self._slack, self._scale)
        if not sized(_no_arc_shortens, steps)(*problem, row, *bounds, limit):
            return False
        queue, parents = np.empty(n, np.int32), np.empty(n, np.int32)
        return sized(paths.tight_tree, steps)(*problem, source, row, *bounds, queue, parents)


@kernel
def _no_arc_shortens(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    row: np.ndarray,
    slack: float,
    scale: float,
    cutoff: float,
) -> bool:
    for u in range(len(row)):
        if row[u] < np.inf:
            for arc in range(indptr[u], indptr[u + 1]):
                length = row[u] + weights[arc]
                length += slack * (abs(length) + scale)
                if length < row[indices[arc]] and length <= cutoff:
                    return False
    return True
