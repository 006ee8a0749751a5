"""Two by-products of Grgurovič's Propagation algorithm: essential arcs and sorted distances."""

from typing import Any

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.memory import check_fits
from explicit._graph.convert import Weight, as_graph
from explicit._graph.graph import Graph
from explicit._graph.validate import EXACT
from explicit._kernels.potentials import potentials
from explicit._problems.apsp import apsp
from explicit._results import paths, storage
from explicit._solvers.contract import Run
from explicit._solvers.pruning.propagation import sorted_lists
from explicit._solvers.table import METHODS

_BYTES_A_PAIR = 140  # a tuple of two Python numbers, and the arrays that it is made from


def essential_arcs(
    graph: Any,
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    missing: float | None = None,
) -> Graph:
    """Keep the m* arcs that lie on a shortest path. The result has the same distances.

    An arc is essential if no path between its ends is shorter; with float weights, shorter by
    more than a relative 1e-12. Of several tied paths, all stay.

    Parameters
    ----------
    graph, weight, directed, missing
        As for `apsp`.

    Returns
    -------
    Graph
        All the nodes and the essential arcs.

    Raises
    ------
    InputError, NegativeCycleError, LimitError
        As `apsp` does.

    Examples
    --------
    >>> from symapsp import explicit
    >>> kept = explicit.essential_arcs((["a", "b", "a"], ["b", "c", "c"], [2, 1, 5]))
    >>> kept.number_of_edges(), list(kept.to_networkx().edges)
    (2, [('a', 'b'), ('b', 'c')])
    """
    graph = as_graph(graph, weight=weight, directed=directed, missing=missing)
    matrix, (tails, heads, weights) = apsp(graph).matrix, graph.edge_arrays()
    distances = matrix[tails, heads]
    if not graph.directed:  # rounding must not keep half an edge
        distances = np.maximum(distances, matrix[heads, tails])
    if not graph.integer:
        scale = np.abs(weights) + paths.rounding_scale(graph, potentials(graph))
        distances += storage.precision(matrix.dtype) * scale
    kept = weights <= distances
    return Graph._from_csr(
        np.append(0, kept.cumsum())[graph.indptr],
        heads[kept],
        weights[kept],
        nodes=graph.nodes,
        directed=graph.directed,
        whole=graph.integer,
        description="essential arcs",
    )


def sorted_distances(
    graph: Any,
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    missing: float | None = None,
) -> dict[Any, list[tuple[Any, int | float]]]:
    """List for each node what it reaches, nearest first.

    The Propagation algorithm makes the lists in this order, without sorting them. The thesis lists
    the distances to a node; for those, pass the reversed graph.

    Parameters
    ----------
    graph, weight, directed, missing
        As for `apsp`. No weight may be negative.

    Returns
    -------
    dict
        For each node a list of pairs (node, distance), which starts with the node itself.

    Raises
    ------
    InputError
        If the graph is unusable or has a negative edge.
    NegativeCycleError
        If it has a negative cycle.
    LimitError
        If the lists will not fit in memory, or an integer distance reaches 2**53.

    Examples
    --------
    >>> from symapsp import explicit
    >>> explicit.sorted_distances((["a", "c", "a"], ["c", "b", "b"], [2, 1, 5]))["a"]
    [('a', 0), ('c', 2), ('b', 3)]
    """
    graph = as_graph(graph, weight=weight, directed=directed, missing=missing)
    nodes, n = graph.nodes, len(graph.nodes)
    potentials(graph)  # a negative cycle is the better message
    if refusal := METHODS["propagation"].refusal(graph):
        raise InputError(f"sorted_distances {refusal}. Sort the rows of apsp(graph).matrix.")
    if graph._path_bound == np.inf:
        raise LimitError(
            "The weights are so large that their sums could overflow. Scale them down."
        )
    check_fits(
        _BYTES_A_PAIR * n * n,
        f"A sorted list for each of {n:,} nodes",
        "Sort the rows of apsp(graph).matrix.",
    )
    answer = {}
    for node, members, lengths, size in zip(nodes, *sorted_lists(graph, Run()), strict=True):
        if graph.integer and lengths[size - 1] >= EXACT:
            raise LimitError(
                f"A distance from {node!r} reaches 2**53, the limit for exact sums. "
                "Scale the weights down, or pass floats to accept rounding."
            )
        distances = lengths[:size].astype(np.int64 if graph.integer else np.float64).tolist()
        labels = (nodes[member] for member in members[:size].tolist())
        answer[node] = list(zip(labels, distances, strict=True))
    return answer
