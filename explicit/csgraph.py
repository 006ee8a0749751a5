"""The shortest-path functions of ``scipy.sparse.csgraph``, so that changing one import is enough.

Arguments and results are SciPy's, and its documentation describes them. A function that is named
after an algorithm runs our version of it; `shortest_path` picks the fastest solver. Every other
name of SciPy's module, such as ``connected_components``, is SciPy's own.

All weights are floats, as in SciPy. So ``sys.maxsize`` or the largest float in place of a missing
edge is a very long edge, and a sum that overflows is inf.

These are all the known differences:

- Repeated entries of a sparse matrix count by the lightest, not by their sum.
- A dense entry within 1e-8 of 0, but not 0, is an edge.
- NaN or -inf in a sparse matrix, or unmasked in a masked one, is an error. So is a complex weight.
- A stored inf is no edge, even with `unweighted`; nor is a zero that pads a block of a BSR matrix.
- `dijkstra` is right on negative edges, and gives no warning. It raises `NegativeCycleError` if a
  source reaches a negative cycle.
- A negative self-loop is a negative cycle for `floyd_warshall` too. A cycle such as 0.1, 0.7, -0.8,
  which only rounding makes negative, is not.
- Among equally short paths, and equally near sources, another may be chosen. Sums of floats may
  differ in their last bits, except in `dijkstra` without negative edges.
- `reconstruct_path` keeps an undirected edge of length 0, which SciPy makes inf.
- `overwrite` is ignored: the input is never changed.
- A result that will not fit in memory raises `LimitError`, and not `MemoryError`.
- A data frame is read by position, as in SciPy, but with a warning if its labels disagree.

Examples
--------
>>> from symapsp.explicit import csgraph
>>> csgraph.shortest_path([[0, 1, 5], [0, 0, 2], [0, 0, 0]], indices=0)
array([0., 1., 3.])
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph as _scipy

from explicit._base.errors import InputError
from explicit._interfaces import scipy as _ours

__all__ = [
    "NegativeCycleError",
    "bellman_ford",
    "construct_dist_matrix",
    "dijkstra",
    "floyd_warshall",
    "johnson",
    "reconstruct_path",
    "shortest_path",
]

NegativeCycleError = _scipy.NegativeCycleError
"""SciPy's class. What these functions raise is also an `explicit.NegativeCycleError`."""


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: Any = None,
) -> Any:
    """`explicit.shortest_path`, but like SciPy it refuses `indices` with the method "FW".

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> csgraph.shortest_path([[0, 4], [0, 0]], directed=False).tolist()
    [[0.0, 4.0], [4.0, 0.0]]
    """
    if method == "FW" and indices is not None:
        raise InputError("Cannot specify indices with method == 'FW'. Use the method 'auto'.")
    return _ours.shortest_path(
        csgraph, method, directed, return_predecessors, unweighted, overwrite, indices
    )


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """Dijkstra's search from each of `indices`, up to the distance `limit`.

    With `min_only` there is one search from all of them at once. It returns one row, and with
    `return_predecessors` also the predecessors and each node's nearest source.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> line = [[0, 1, 0], [0, 0, 2], [0, 0, 0]]
    >>> csgraph.dijkstra(line, indices=0, limit=2)
    array([ 0.,  1., inf])
    >>> csgraph.dijkstra(line, directed=False, indices=[0, 2], min_only=True)
    array([0., 1., 0.])
    """
    if not float(limit) >= 0:
        raise InputError(f"limit must be >= 0, not {limit!r}.")
    graph = _ours.as_scipy_reads(csgraph, directed, unweighted)
    if min_only:
        return _ours.from_nearest(graph, indices, return_predecessors, float(limit))
    return _ours.from_each(graph, "D", indices, return_predecessors, float(limit))


def bellman_ford(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """The algorithm of Bellman and Ford. A negative cycle counts only if a source reaches it.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> csgraph.bellman_ford([[0, -2, 0], [0, 0, 0], [0, 0, -1]], indices=0)
    array([ 0., -2., inf])
    """
    return shortest_path(csgraph, "BF", directed, return_predecessors, unweighted, indices=indices)


def johnson(
    csgraph: Any,
    directed: bool = True,
    indices: Any = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Any:
    """Johnson's algorithm. As in SciPy, a negative cycle counts wherever it is.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> csgraph.johnson([[0, -2], [3, 0]], indices=1)
    array([3., 0.])
    """
    return shortest_path(csgraph, "J", directed, return_predecessors, unweighted, indices=indices)


def floyd_warshall(
    csgraph: Any,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
) -> Any:
    """The algorithm of Floyd and Warshall, in blocks.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> csgraph.floyd_warshall([[0, 2], [0, 0]]).tolist()
    [[0.0, 2.0], [inf, 0.0]]
    """
    return shortest_path(csgraph, "FW", directed, return_predecessors, unweighted, overwrite)


def reconstruct_path(csgraph: Any, predecessors: Any, directed: bool = True) -> Any:
    """The tree of one row of predecessors, as a CSR matrix of its edges' lengths.

    It is SciPy's function, on the graph as the searches of this module read it.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> graph = [[0, 1, 5], [0, 0, 2], [0, 0, 0]]
    >>> _, before = csgraph.dijkstra(graph, indices=0, return_predecessors=True)
    >>> csgraph.reconstruct_path(graph, before).toarray().tolist()
    [[0.0, 1.0, 0.0], [0.0, 0.0, 2.0], [0.0, 0.0, 0.0]]
    """
    arcs = _ours.as_scipy_reads(csgraph, directed).to_scipy()
    tree = _scipy.reconstruct_path(sparse.csr_matrix(arcs), np.asarray(predecessors))
    return sparse.csr_matrix(tree) if sparse.isspmatrix(csgraph) else sparse.csr_array(tree)


def construct_dist_matrix(
    graph: Any, predecessors: Any, directed: bool = True, null_value: float = np.inf
) -> Any:
    """The lengths of the paths that a matrix of predecessors describes.

    It is SciPy's function, on the graph as the searches of this module read it.

    Examples
    --------
    >>> from symapsp.explicit import csgraph
    >>> graph = [[0, 1, 5], [0, 0, 2], [0, 0, 0]]
    >>> _, before = csgraph.dijkstra(graph, unweighted=True, return_predecessors=True)
    >>> csgraph.construct_dist_matrix(graph, before)[0]
    array([0., 1., 5.])
    """
    arcs = _ours.as_scipy_reads(graph, directed).to_scipy()
    return _scipy.construct_dist_matrix(sparse.csr_matrix(arcs), predecessors, True, null_value)


def __getattr__(name: str) -> Any:
    if name not in _scipy.__all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_scipy, name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_scipy.__all__})
