"""Shortest paths from distances alone, so that every solver has them.

An arc is tight if it accounts for the difference of the distances at its ends. A search over the
tight arcs visits each node once, so its paths are simple whatever the ties and zero cycles.
"""

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel, sized
from explicit._graph.graph import Graph
from explicit._graph.validate import EXACT
from explicit._kernels.heap import dijkstra_rows
from explicit._kernels.potentials import restore, reweighted
from explicit._results.tight import TightArcs
from explicit._solvers.contract import NO_PREDECESSOR

# Solvers add floats in different orders. The least slack that reaches every node is used.
_SLACKS = (2.0**-50, 2.0**-46, 2.0**-40, 2.0**-32)


class Predecessors:
    """Derives the predecessors of about so many `rows`. Threads may share it."""

    def __init__(self, graph: Graph, potential: np.ndarray | None, rows: int) -> None:
        self._graph, self._scale = graph, rounding_scale(graph, potential)
        self._potential = potential
        self._slacks = (0.0,) if graph.integer else _SLACKS
        self._tight = TightArcs.if_worthwhile(graph, potential, self._scale, rows)

    def fill(self, sources: np.ndarray, rows: np.ndarray, out: np.ndarray) -> None:
        """Set `out[i, v]` to the node before `v` on a shortest path from `sources[i]`."""
        rows = without_rounded(self._graph, self._potential, rows)
        settled = np.zeros(len(sources), np.bool_)
        if self._tight:
            slack = 0.0 if self._graph.integer else _SLACKS[1]
            settled = self._tight.settle(sources, rows, slack, -np.inf, out)
        for at in np.flatnonzero(~settled):
            self._search(int(sources[at]), rows[at], out[at])

    def _search(self, source: int, row: np.ndarray, parents: np.ndarray) -> None:
        graph, n = self._graph, len(row)
        search = sized(tight_tree, n * (n + len(graph.indices)) // 4)
        arcs, queue = (graph.indptr, graph.indices, graph.weights), np.empty(n, np.int32)
        if not any(
            search(*arcs, source, row, s, self._scale, queue, parents) for s in self._slacks
        ):
            raise InputError(
                f"The distances from {graph.nodes[source]!r} are not those of any paths. "
                "Was the matrix or the graph changed after solving?"
            )


def fill_predecessors(
    graph: Graph,
    potential: np.ndarray | None,
    sources: np.ndarray,
    rows: np.ndarray,
    out: np.ndarray,
) -> None:
    """`Predecessors.fill`, for rows that are not followed by more."""
    Predecessors(graph, potential, len(sources)).fill(sources, rows, out)


def fresh_rows(graph: Graph, potential: np.ndarray | None, sources: np.ndarray) -> np.ndarray:
    """Rows by Dijkstra's search, for when the stored ones are rounded or cut off."""
    positive, rows = reweighted(graph, potential), np.empty((len(sources), len(graph.nodes)))
    dijkstra_rows(positive.indptr, positive.indices, positive.weights, sources, np.inf, rows)
    if potential is not None:
        restore(rows, sources, potential)
    return rows


def without_rounded(graph: Graph, potential: np.ndarray | None, rows: np.ndarray) -> np.ndarray:
    """The rows with inf for integers so large that they may be rounded, and fit no path.

    Such distances are cut off or refused, and no path to one that is accepted passes them.
    All are above 2**52, since potentials are above -2**51.
    """
    if not graph.integer or graph._path_bound < EXACT // 4:
        return rows
    exact = rows < EXACT if potential is None else rows - potential < 3 * EXACT // 4
    return np.where(exact, rows, np.inf)


def cutoff_leaves_gaps(graph: Graph) -> bool:
    """Whether a path within a cutoff may pass a node beyond it: by a negative arc, or rounding."""
    return graph._lightest < 0 or not graph.integer


def rounding_scale(graph: Graph, potential: np.ndarray | None) -> float:
    """The size of the terms that may have cancelled in a distance."""
    return 0.0 if potential is None or graph.integer else -2 * float(potential.min())


@kernel
def tight_tree(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    source: int,
    row: np.ndarray,
    slack: float,
    scale: float,
    queue: np.ndarray,
    parents: np.ndarray,
) -> bool:
    """Search breadth first over the tight arcs. Say whether that reached every finite entry."""
    finite = 0
    for v in range(len(row)):
        parents[v] = NO_PREDECESSOR
        finite += row[v] < np.inf
    parents[source] = queue[0] = source
    done, found = 0, 1
    while done < found < finite:
        u = queue[done]
        done += 1
        for arc in range(indptr[u], indptr[u + 1]):
            v = indices[arc]
            if parents[v] >= 0 or row[v] == np.inf:
                continue
            if row[u] + weights[arc] <= row[v] + slack * (abs(row[v]) + scale):
                parents[v], queue[found] = u, v
                found += 1
    parents[source] = NO_PREDECESSOR
    return found == finite
