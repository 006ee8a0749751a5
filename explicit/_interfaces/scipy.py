"""The front door that has the signature of SciPy's `shortest_path`."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph as scipy_csgraph
from scipy.sparse import issparse

from explicit._base.errors import InputError, NegativeCycleError
from explicit._graph.convert import as_graph
from explicit._graph.graph import Graph
from explicit._problems.apsp import apsp

_METHODS = {
    "FW": "blocked-floyd-warshall",
    "D": "heap-dijkstra",
    "J": "heap-dijkstra",
    "BF": "lane-bellman-ford",
}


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

    Unlike SciPy, this counts the lightest of repeated sparse entries and not their sum, keeps
    tiny dense entries such as 1e-9 as edges, is right on negative edges under every method, and
    refuses NaN in a sparse matrix. Among equally short paths it may choose another.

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
        An instance both of ours and of SciPy's.
    InputError
        A `ValueError`, if an argument is unusable.

    Examples
    --------
    >>> from symapsp.explicit import shortest_path
    >>> shortest_path([[0, 1, 5], [0, 0, 2], [0, 0, 0]], indices=0)
    array([0., 1., 3.])
    """
    graph = _as_scipy_reads(csgraph, bool(directed), bool(unweighted))
    n, sources, rows = len(graph.nodes), None, None
    if indices is not None:
        wanted = np.array(indices, dtype=np.int64)
        if ((wanted < -n) | (wanted >= n)).any():
            raise InputError(f"indices out of range: the graph has {n} nodes.")
        listed = np.where(wanted < 0, wanted + n, wanted).ravel()
        distinct, inverse = np.unique(listed, return_inverse=True)
        positions, rows = (listed, None) if len(distinct) == len(listed) else (distinct, inverse)
        sources = [graph.nodes[at] for at in positions]
    try:
        result = apsp(
            graph, _METHODS.get(method, method), sources=sources, predecessors=return_predecessors
        )
    except NegativeCycleError as error:
        raise _NegativeCycleError(str(error), error.cycle) from None
    arrays = [array for array in (result.matrix, result.predecessors) if array is not None]
    if indices is not None:
        arrays = [(a if rows is None else a[rows]).reshape(*wanted.shape, n) for a in arrays]
    return tuple(arrays) if return_predecessors else arrays[0]


def _as_scipy_reads(matrix: Any, directed: bool, unweighted: bool) -> Graph:
    missing = None
    if np.ma.isMaskedArray(matrix):
        missing = np.inf
    elif not issparse(matrix) and (
        isinstance(matrix, list | tuple) or hasattr(matrix, "__array__")
    ):
        matrix, missing = np.asarray(matrix), 0
        if matrix.dtype.kind == "f" and not np.isfinite(matrix).all():
            matrix = np.where(np.isfinite(matrix), matrix, 0)
    return as_graph(matrix, directed=directed, unweighted=unweighted, missing=missing)
