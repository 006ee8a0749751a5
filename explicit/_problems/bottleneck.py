"""All-pairs bottleneck paths: Algorithm 8 of Grgurovič's thesis, and the door to its mirror image.

The thesis marks a pair that is not connected yet by ∞. Here that is −∞, the width of no path.
"""

import math
import os
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.errors import InputError, NoPathError
from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.convert import Weight, as_graph
from explicit._graph.graph import Graph
from explicit._graph.validate import all_whole
from explicit._problems.decremental import widths_by_deletion
from explicit._results import files
from explicit._results.supply import Held

_STEPS_A_CALL = 1 << 24


class Widths:
    """The widths of the widest paths, in the graph's labels. `bottleneck` returns one.

    Attributes
    ----------
    matrix : numpy.ndarray
        ``matrix[i, j]`` is the width from ``nodes[i]`` to ``nodes[j]``: −inf if there is no path,
        and inf on the diagonal.
    nodes : sequence
        The labels of the rows and of the columns.
    work : dict
        ``essential_arcs``, the number m* of arcs that connected a new pair; or the ``steps`` of
        the method "decremental".

    Examples
    --------
    >>> from symapsp import explicit
    >>> explicit.bottleneck(([0, 1], [1, 2], [5, 3])).matrix[0].tolist()
    [inf, 5.0, 3.0]
    """

    def __init__(
        self, graph: Graph, matrix: np.ndarray, parents: np.ndarray | None, essential_arcs: int
    ) -> None:
        self._graph, self._parents = graph, parents
        self.matrix, self.work = matrix, {"essential_arcs": essential_arcs}
        self.nodes: Sequence[Any] = graph.nodes

    def width(self, u: Hashable, v: Hashable) -> int | float:
        """The least weight on a widest path from `u` to `v`; −inf for none, inf if u is v."""
        width = float(self.matrix[self._graph.index(u), self._graph.index(v)])
        return int(width) if self._graph.integer and math.isfinite(width) else width

    def path(self, u: Hashable, v: Hashable) -> Iterator[Any]:
        """The nodes of a simple widest path, both ends included, or at once `NoPathError`."""
        if self.width(u, v) == -math.inf:
            raise NoPathError(f"There is no path from {u!r} to {v!r}.")
        start, steps = self._graph.index(u), [self._graph.index(v)]
        parents = self._tree(start) if self._parents is None else self._parents[start]
        while steps[-1] != start:
            steps.append(int(parents[steps[-1]]))
        return (self.nodes[step] for step in reversed(steps))

    def _tree(self, source: int) -> np.ndarray:
        """Parents in a search along the arcs that give their heads their full width."""
        from scipy.sparse import csgraph, csr_array

        (tails, heads, weights), row = self._graph.edge_arrays(), self.matrix[source]
        tight = np.minimum(row[tails], weights) == row[heads]
        arcs = csr_array((np.ones(tight.sum()), (tails[tight], heads[tight])), self.matrix.shape)
        return csgraph.breadth_first_order(arcs, source)[1]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the matrix to ``.npy``, or with its labels to ``.csv``."""
        if Path(path).suffix.lower() not in (".npy", ".csv"):
            raise InputError(f"{path}: widths are saved as .npy or .csv. Use one of these endings.")
        files.save(path, Held(self._graph, None, None, self.matrix), self.nodes)

    def __repr__(self) -> str:
        return f"<Widths: {len(self.nodes):,} nodes, {self._graph.number_of_edges():,} arcs>"


def bottleneck(
    graph: Any,
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    missing: float | None = None,
    method: str = "incremental",
) -> Widths:
    """Find for all pairs a widest path: one whose lightest edge is as heavy as possible.

    Weights may have any sign. Of parallel edges the widest counts, and self-loops are ignored.
    As everywhere in this package, an infinite weight means that there is no edge.

    Parameters
    ----------
    graph, weight, directed, missing
        As for `apsp`.
    method : {"incremental", "decremental"}
        The first inserts arcs from the heaviest down, and keeps only those m* that connect a new
        pair: O(m* n + m log n) time, and O(n² + m log n) on an undirected graph. The second
        deletes arcs from the lightest up, and notes which pairs that parts, in O(mn + n² log n).
        It is the slower, and serves as a check and for study.

    Returns
    -------
    Widths

    Raises
    ------
    InputError
        If the graph is unusable.
    LimitError
        If the matrix will not fit in memory.

    Examples
    --------
    >>> from symapsp import explicit
    >>> pipes = explicit.bottleneck((["a", "b", "a"], ["b", "c", "c"], [9, 4, 2]))
    >>> pipes.width("a", "c"), list(pipes.path("a", "c")), pipes.width("c", "a")
    (4, ['a', 'b', 'c'], -inf)
    """
    if method not in ("incremental", "decremental"):
        raise InputError(f"There is no method {method!r}. Choose incremental or decremental.")
    graph = as_graph(graph, weight=weight, directed=directed, missing=missing)
    if graph._widest is not None:
        graph = graph._with_weights(graph._widest, whole=graph.integer and all_whole(graph._widest))
    n, (tails, heads, weights) = len(graph.nodes), graph.edge_arrays()
    check_fits(
        16 * n * n + 80 * len(heads)
        if method == "decremental"
        else 12 * n * n + n * n // 8 + 20 * len(heads),
        f"The matrix of widths of {n:,} nodes, with their paths,",
        "Solve each component by itself, or a part of the graph.",
    )
    if method == "decremental":
        matrix, steps = widths_by_deletion(n, tails, heads, weights)
        widths = Widths(graph, matrix, None, 0)
        widths.work = {"steps": steps}
        return widths
    matrix, parents = np.empty((n, n)), np.empty((n, n), np.int32)
    reaching = np.zeros((n, (n + 7) // 8), np.uint8)  # bit x of row v: x reaches v
    for v, row in enumerate(matrix):
        row.fill(-np.inf)
        row[v], reaching[v, v >> 3] = np.inf, 1 << (v & 7)
    # The arcs of G* out of u fill the slots indptr[u]:stop[u].
    essential, stop = np.empty_like(heads), graph.indptr[:-1].copy()
    arcs, state = (graph.indptr, tails, heads, weights), (matrix, parents, reaching)
    order, place = np.argsort(-weights), 0
    while place < len(order):
        place = _insert(order, place, _STEPS_A_CALL, *arcs, essential, stop, *state)
    return Widths(graph, matrix, parents, int((stop - graph.indptr[:-1]).sum()))


@kernel
def _insert(
    order: np.ndarray,
    place: int,
    budget: int,
    indptr: np.ndarray,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    essential: np.ndarray,
    stop: np.ndarray,
    matrix: np.ndarray,
    parents: np.ndarray,
    reaching: np.ndarray,
) -> int:
    """Take the arcs from `order[place]` on until the budget is spent. Return where to go on."""
    queue, steps = np.empty(len(matrix), np.int64), 0
    state = indptr, essential, stop, matrix, parents, reaching, queue
    while place < len(order) and steps < budget:
        u, v = np.int64(tails[order[place]]), np.int64(heads[order[place]])
        width = weights[order[place]]
        steps += 1
        if matrix[u, v] > -np.inf:
            place += 1
            continue
        for byte in range(reaching.shape[1]):
            gaining = reaching[u, byte] & ~reaching[v, byte]
            for bit in range(8 if gaining else 0):
                if gaining >> bit & 1 and 8 * byte + bit != u:
                    steps += _explore(8 * byte + bit, u, v, width, *state)
                    if steps >= budget:
                        return place  # u comes last, so the arc will be taken up again
        steps += _explore(u, u, v, width, *state) + reaching.shape[1]
        essential[stop[u]] = v
        stop[u] += 1
        # The way back comes next, or ties could make an undirected G* more than a spanning tree.
        for back in range(indptr[v], indptr[v + 1]):
            if heads[back] == u and weights[back] == width:
                order[place] = back
    return place


@kernel
def _explore(
    x: int,
    u: int,
    v: int,
    width: float,
    indptr: np.ndarray,
    essential: np.ndarray,
    stop: np.ndarray,
    matrix: np.ndarray,
    parents: np.ndarray,
    reaching: np.ndarray,
    queue: np.ndarray,
) -> int:
    """Search G* from `v` for what `x` newly reaches by the arc (u, v). Return the steps taken."""
    matrix[x, v], parents[x, v], queue[0] = width, u, v
    done, found, steps = 0, 1, 0
    while done < found:
        p = queue[done]
        done += 1
        reaching[p, x >> 3] |= 1 << (x & 7)
        steps += 1 + stop[p] - indptr[p]
        for slot in range(indptr[p], stop[p]):
            q = essential[slot]
            if matrix[x, q] == -np.inf:
                matrix[x, q], parents[x, q], queue[found] = width, p, q
                found += 1
    return steps
