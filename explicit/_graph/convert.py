"""Turns every accepted kind of graph into the compact graph."""

import os
import sys
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._base.objects import Edges, edges_of_object, library_of
from explicit._base.objects import Weight as Weight
from explicit._graph import validate
from explicit._graph.dense import from_dense, side
from explicit._graph.frames import as_frame, from_frame
from explicit._graph.graph import Graph, number_labels


def as_graph(
    graph: Any,
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    unweighted: bool = False,
    missing: float | None = None,
) -> Graph:
    """Validate any kind of graph that `apsp` takes, with the arguments that it has there.

    Returns
    -------
    Graph
        Both engines take it as it is, so this is also the way to read a graph once for many
        calls, or with options for a function that has none.

    Examples
    --------
    >>> from symapsp import explicit
    >>> explicit.as_graph([[0, 0], [-1, 0]], missing=-1)
    <Graph: 2 nodes, 1 arcs, directed, integer weights>
    """
    unweighted = unweighted or weight is None
    if missing is None and not unweighted:
        if isinstance(graph, Graph) and (directed is not False or not graph.directed):
            return graph
        if directed is not False and (clean := _from_clean_csr(graph)) is not None:
            return clean
    edges = edges_of(graph, weight=None if unweighted else weight, missing=missing)
    both_ways = directed is False or not edges.directed
    description = _describe(edges.origin, not both_ways, unweighted or edges.weights is None)
    if isinstance(graph, Graph) and graph.description:
        description = f"{graph.description}; then made {description.partition(', ')[2]}"
    return Graph(
        edges.tails,
        edges.heads,
        None if unweighted else edges.weights,
        nodes=edges.nodes,
        directed=not both_ways,
        description=description,
    )


def edges_of(graph: Any, *, weight: Weight = "weight", missing: float | None = None) -> Edges:
    """List the edges of any accepted kind of graph."""
    if isinstance(graph, Graph):
        edges = _from_compact(graph)
    elif library := library_of(graph):
        edges = edges_of_object(graph, library, weight)
    elif (frame := as_frame(graph)) is not None:
        return from_frame(frame, weight, missing)
    elif _is_sparse(graph):
        edges = _from_sparse(graph)
    elif isinstance(graph, tuple):
        edges = _from_edge_arrays(graph)
    elif isinstance(graph, list) or hasattr(graph, "__array__"):
        return from_dense(graph, missing)
    else:
        if type(graph).__module__.startswith("symapsp.") and hasattr(graph, "to_networkx"):
            raise InputError("This graph is symbolic. Use sa.apsp, or list it with to_networkx().")
        hint = " Read a file with explicit.read." if isinstance(graph, str | os.PathLike) else ""
        raise InputError(
            f"A {type(graph).__name__} is not a graph. Pass a graph of NetworkX, igraph, "
            "rustworkx or NetworKit, a data frame, a SciPy sparse matrix, a square array, or a "
            f"tuple (tails, heads, weights).{hint}"
        )
    if missing is not None:
        raise InputError(f"missing= is for dense matrices, and this is a {edges.origin}.")
    return edges


def _describe(origin: str, directed: bool, unweighted: bool) -> str:
    return f"{origin}, {'directed' if directed else 'undirected'}" + ", unweighted" * unweighted


def _is_sparse(graph: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(graph)


def _from_compact(graph: Graph) -> Edges:
    tails, heads, weights = graph._arcs_and_loops()
    if graph._widest is not None:
        twins = np.flatnonzero(graph._widest != graph.weights)
        tails, heads = np.append(tails, tails[twins]), np.append(heads, heads[twins])
        weights = np.append(weights, graph._widest[twins])
    exact = np.abs(weights).max(initial=0) <= validate.EXACT
    if graph.integer and exact and validate.all_whole(weights):
        weights = weights.astype(np.int64)
    return Edges(tails, heads, weights, graph.nodes, graph.directed, "compact graph")


def _from_sparse(matrix: Any) -> Edges:
    n = side(matrix.shape)
    entries = matrix.tocoo()  # keeps repeated entries and stored zeros apart
    tails, heads, weights = entries.row, entries.col, entries.data
    kept = weights != np.inf
    if matrix.format == "bsr" and matrix.blocksize != (1, 1):
        kept &= weights != 0  # blocks are padded with zeros
    if not kept.all():
        tails, heads, weights = tails[kept], heads[kept], weights[kept]
    return Edges(tails, heads, weights, n, True, "sparse matrix")


def _from_clean_csr(matrix: Any) -> Graph | None:
    """The graph of a CSR matrix that needs no sorting and no arc dropped, else None."""
    if not (_is_sparse(matrix) and matrix.format == "csr" and matrix.dtype.kind in "biuf"):
        return None
    n = side(matrix.shape)
    indptr = matrix.indptr.astype(np.int64)
    indices, values = matrix.indices[: indptr[-1]], matrix.data[: indptr[-1]]
    if not len(indices) or indices.min() < 0 or indices.max() >= n:
        return None
    # A fresh wrapper, since SciPy remembers the answer even if the arrays change afterwards.
    fresh = type(matrix)((values, indices, matrix.indptr), shape=matrix.shape)
    if not fresh.has_canonical_format or _has_loop(indptr, indices):
        return None
    weights, whole = validate.checked_weights(
        values,
        len(values),
        lambda at: f"{np.searchsorted(indptr, at, side='right') - 1} -> {indices[at]}",
    )
    # The arrays are shared with the caller only where a copy would rival the result in size.
    copy = True if len(indices) < max(n * n // 16, 1 << 16) else None
    graph = Graph._from_csr(
        indptr,
        _writable(np.array(indices, np.int32, copy=copy, order="C")),
        _writable(np.array(weights, copy=copy)),
        nodes=range(n),
        whole=whole,
        description=_describe("sparse matrix", True, False),
    )
    return graph if graph._heaviest < np.inf else None


def _writable(array: np.ndarray) -> np.ndarray:
    """Numba would compile every kernel a second time for read-only arrays."""
    return array if array.flags.writeable else array.copy()


def _has_loop(indptr: np.ndarray, indices: np.ndarray) -> bool:
    """Look at every arc if rows are short; else search all rows at once for their own number."""
    if len(indices) < 16 * len(indptr):
        tails = np.repeat(np.arange(len(indptr) - 1, dtype=indices.dtype), np.diff(indptr))
        return bool((tails == indices).any())
    rows = np.flatnonzero(np.diff(indptr))
    low, high = indptr[rows], indptr[rows + 1] - 1
    for _ in range(int((high - low).max()).bit_length()):
        middle = (low + high) // 2
        before = indices[middle] < rows
        low, high = (
            np.where(before, np.minimum(middle + 1, high), low),
            np.where(before, high, middle),
        )
    return bool((indices[low] == rows).any())


def _from_edge_arrays(arrays: tuple[Any, ...]) -> Edges:
    if len(arrays) not in (2, 3):
        raise InputError(
            f"A tuple is read as (tails, heads) or (tails, heads, weights), but this one has "
            f"{len(arrays)} parts. Pass a matrix as an array."
        )
    if all(isinstance(part, tuple) and len(part) == len(arrays) for part in arrays):
        raise InputError(
            "A square tuple of tuples could be a matrix or (tails, heads, weights). "
            "Pass a matrix as an array, and edges as a tuple of lists or arrays."
        )
    nodes, tails, heads = number_labels(*arrays[:2])
    return Edges(tails, heads, arrays[2] if len(arrays) == 3 else None, nodes, True, "edge list")
