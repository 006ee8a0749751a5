"""Reads graphs, and answers, as SciPy's shortest-path functions do."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csgraph as scipy_csgraph
from scipy.sparse import issparse

from explicit._base.doubts import doubt
from explicit._base.errors import InputError, NegativeCycleError
from explicit._graph.convert import as_graph
from explicit._graph.graph import Graph
from explicit._problems.apsp import apsp
from explicit._solvers.contract import NO_PREDECESSOR

_METHODS = {
    "FW": "blocked-floyd-warshall",
    "D": "heap-dijkstra",
    "J": "heap-dijkstra",
    "BF": "lane-bellman-ford",
}
_HEADROOM = 2.0**40  # no path has so many edges


class _NegativeCycleError(NegativeCycleError, scipy_csgraph.NegativeCycleError):
    """Caught by handlers written for either library."""


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """Take the arguments of ``scipy.sparse.csgraph.shortest_path``, and return what it returns.

    `explicit.csgraph` has SciPy's other functions, and lists the differences.

    Parameters
    ----------
    csgraph : sparse matrix or array_like, N x N
        In a dense array 0, inf and NaN mean no edge; in a masked one, the mask does.
    method : {"auto", "FW", "D", "BF", "J"} or a key of `METHODS`
        The letters select our versions of those algorithms. "auto" is the fastest.
    directed, return_predecessors, unweighted : bool
        As in SciPy.
    overwrite : bool
        Ignored: the input is never changed.
    indices : int or array_like of int, optional
        The sources.

    Returns
    -------
    dist_matrix : numpy.ndarray of float64
        Of shape ``(N, N)``, or ``indices.shape + (N,)``.
    predecessors : numpy.ndarray of int32
        Only if `return_predecessors`; -9999 where there is none.

    Raises
    ------
    NegativeCycleError
        An instance both of ours and of SciPy's. With "BF" and "D", only if a source reaches it.
    InputError
        A `ValueError`, if an argument is unusable.

    Examples
    --------
    >>> from symapsp.explicit import shortest_path
    >>> shortest_path([[0, 1, 5], [0, 0, 2], [0, 0, 0]], indices=0)
    array([0., 1., 3.])
    """
    graph = as_scipy_reads(csgraph, directed, unweighted)
    return from_each(graph, method, indices, return_predecessors)


def as_scipy_reads(matrix: Any, directed: bool, unweighted: bool = False) -> Graph:
    """The graph, with the weights of a matrix as floats."""
    missing = None
    if hasattr(matrix, "to_scipy_sparse"):  # of the package `sparse`
        matrix = matrix.asformat("coo").to_scipy_sparse()
    if hasattr(type(matrix), "iloc") and matrix.ndim == 2:
        rows, columns = (list(map(str, axis)) for axis in matrix.axes)
        if rows != columns and not set(rows).isdisjoint(columns):
            doubt(
                "The frame's rows and columns have different labels, but are matched by position, "
                "as in SciPy. explicit.apsp matches them by label."
            )
    if issparse(matrix):
        if matrix.dtype.kind in "iu":  # astype would add repeated entries up
            matrix = matrix.tocoo() if matrix.format in ("dok", "lil") else matrix.copy()
            matrix.data = matrix.data.astype(np.float64)
    elif np.ma.isMaskedArray(matrix):
        matrix, missing = _floats(matrix), np.inf
    elif isinstance(matrix, list | tuple) or hasattr(matrix, "__array__"):
        matrix, missing = _floats(np.asarray(matrix)), 0
        if matrix.dtype.kind == "f" and not np.isfinite(matrix).all():
            matrix = np.where(np.isfinite(matrix), matrix, 0)
    return as_graph(matrix, directed=bool(directed), unweighted=bool(unweighted), missing=missing)


def _floats(array: np.ndarray) -> np.ndarray:
    if array.dtype.kind in "iuO":
        with suppress(TypeError, ValueError):  # the validation names the cell
            return array.astype(np.float64)
    return array


def from_each(
    graph: Graph, method: str, indices: Any, predecessors: bool, limit: float = np.inf
) -> Any:
    """A row for each of the indices, in their shape; with `predecessors`, a pair of such arrays."""
    if indices is None:
        arrays = _solve(graph, method, None, predecessors, limit)
    else:
        wanted = _positions(graph, indices)
        distinct, inverse = np.unique(wanted.ravel(), return_inverse=True)
        repeated = len(distinct) < wanted.size
        arrays = _solve(
            graph, method, distinct if repeated else wanted.ravel(), predecessors, limit
        )
        shape = (*wanted.shape, len(graph.nodes))
        arrays = [(array[inverse] if repeated else array).reshape(shape) for array in arrays]
    return tuple(arrays) if predecessors else arrays[0]


def from_nearest(graph: Graph, indices: Any, predecessors: bool, limit: float) -> Any:
    """Each node's distance from the nearest index; with `predecessors`, these and that index."""
    n = len(graph.nodes)
    starts = np.arange(n) if indices is None else np.unique(_positions(graph, indices))
    found = _solve(_with_root(graph, starts), "D", np.array([n]), predecessors, limit)
    distances = found[0][0, :n]
    if not predecessors:
        return distances
    before = found[1][0, :n]
    before[before == n] = NO_PREDECESSOR
    nearest = np.where(before < 0, np.arange(n, dtype=np.int32), before)
    while ((above := nearest[nearest]) != nearest).any():
        nearest = above
    nearest[distances == np.inf] = NO_PREDECESSOR
    return distances, before, nearest


def _positions(graph: Graph, indices: Any) -> np.ndarray:
    wanted, n = np.array(indices, dtype=np.int64), len(graph.nodes)
    if ((wanted < -n) | (wanted >= n)).any():
        raise InputError(f"indices out of range: the graph has {n} nodes.")
    return np.where(wanted < 0, wanted + n, wanted)


def _with_root(graph: Graph, starts: np.ndarray) -> Graph:
    """The graph with one more node, from which an arc of length 0 leads to each of `starts`."""
    rooted = Graph._from_csr(
        np.append(graph.indptr, len(graph.indices) + len(starts)),
        np.append(graph.indices, starts.astype(np.int32)),
        np.append(graph.weights, np.zeros(len(starts))),
        nodes=range(len(graph.nodes) + 1),
    )
    rooted._negative_loops = graph._negative_loops
    return rooted


def _reachable(graph: Graph, starts: np.ndarray) -> Graph:
    """The graph without the arcs that no path from `starts` can use."""
    n, rooted = len(graph.nodes), _with_root(graph, starts)
    hops = rooted._with_weights(np.ones(len(rooted.indices)))
    reached = apsp(hops, _METHODS["D"], sources=[n]).matrix[0] < np.inf
    tails, heads, weights = graph._arcs_and_loops()
    kept = reached[tails]
    return Graph(tails[kept], heads[kept], weights[kept], nodes=graph.nodes)


def _solve(
    graph: Graph, method: str, starts: np.ndarray | None, predecessors: bool, limit: float
) -> list[np.ndarray]:
    if (
        starts is not None
        and method in ("BF", "D")
        and (graph._lightest < 0 or graph._negative_loops)
    ):
        graph = _reachable(graph, starts)
    # The solvers allow no overflow, so such weights shrink by a power of two, which is exact.
    if huge := 4 * graph._path_bound == np.inf:
        loops, graph = graph._negative_loops, graph._with_weights(graph.weights / _HEADROOM)
        graph._negative_loops, limit = loops, limit / _HEADROOM
    try:
        result = apsp(
            graph,
            _METHODS.get(method, method),
            sources=None if starts is None else [graph.nodes[at] for at in starts.tolist()],
            cutoff=None if limit == np.inf else limit,
            predecessors=bool(predecessors),
        )
    except NegativeCycleError as error:
        raise _NegativeCycleError(str(error), error.cycle) from None
    if huge:
        with np.errstate(over="ignore"):
            result.matrix *= _HEADROOM
        if result.predecessors is not None:
            result.predecessors[result.matrix == np.inf] = NO_PREDECESSOR
    return [array for array in (result.matrix, result.predecessors) if array is not None]
