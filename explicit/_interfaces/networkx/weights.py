"""Reads a NetworkX graph by the rules of NetworkX's shortest-path functions."""

import numbers
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from explicit._graph.graph import Graph
from explicit._interfaces.networkx.dispatch import Unsuited

_EXACT_SUMS = 2**51


class Weighted(NamedTuple):
    graph: Graph
    listed: Graph
    """The same arcs in NetworkX's order, which breaks ties between paths. No solver takes it."""
    ints: bool
    """Whether NetworkX would answer in ints."""


def read_floats(G: Any, weight: Any, nodes: Sequence[Any]) -> Graph:
    """The graph with its nodes in the given order, and every weight rounded to a float."""
    tails, heads, values = _arcs(G, weight, 1, nodes)
    weights = np.array(values, np.float64)
    if (weights == -np.inf).any():
        raise Unsuited("a weight is infinite")
    _check_range(weights, len(nodes))
    return Graph(tails, heads, weights, nodes=nodes)


def _check_range(weights: np.ndarray, n: int) -> None:
    if 4 * n * float(np.abs(weights).max(where=np.isfinite(weights), initial=0)) == np.inf:
        raise Unsuited("sums of these weights could overflow")


def _check_integers(values: list[Any], whole: set[type], n: int) -> None:
    """NumPy's integers add in their own width."""
    bound = max(int(max(values)), -int(min(values))) * n
    if bound >= _EXACT_SUMS:
        raise Unsuited("sums of these integer weights could pass 2**51")
    for kind in whole:
        if issubclass(kind, np.integer) and bound > np.iinfo(kind).max:
            raise Unsuited(f"sums of these weights could pass the range of {kind.__name__}")


def read_exactly(
    G: Any, weight: Any, *, negative: bool = True, infinite: bool = False, default: float = 1
) -> Weighted:
    """The graph, unless its sums in float64 would differ from Python's.

    `negative` and `infinite` say whether the calling function suits such weights.
    """
    nodes = list(G)
    tails, heads, values = _arcs(G, weight, default, nodes)
    kinds = set(map(type, values))
    whole = {kind for kind in kinds if issubclass(kind, numbers.Integral)}
    for kind in kinds - whole:
        if not issubclass(kind, float):  # a float32 adds, and meets a cutoff, in its own precision
            raise Unsuited(f"a weight is a {kind.__name__}")
    integers = values if whole == kinds else [w for w in values if type(w) in whole]
    if integers:
        _check_integers(integers, whole, len(nodes))
    weights = np.array(values, np.float64)
    if not negative and (weights < 0).any():
        raise Unsuited("Dijkstra's algorithm is not meant for negative weights")
    if (weights == -np.inf).any() or (not infinite and (weights == np.inf).any()):
        raise Unsuited("a weight is infinite")
    _check_range(weights, len(nodes))
    graph = Graph(tails, heads, weights, nodes=nodes)
    indptr = np.searchsorted(tails, np.arange(len(nodes) + 1))
    listed = Graph._from_csr(indptr, heads.astype(np.int32), weights, nodes=nodes)
    listed.integer = graph.integer
    return Weighted(graph, listed, whole == kinds)


def _arcs(
    G: Any, weight: Any, default: float, nodes: Sequence[Any]
) -> tuple[np.ndarray, np.ndarray, list[Any]]:
    """Tails in rising order, heads and weights. A weight of None hides its edge."""
    position = {node: at for at, node in enumerate(nodes)}
    adjacency = dict(G.adjacency())
    rows = [adjacency[u] for u in nodes]
    tails = np.repeat(np.arange(len(nodes)), np.array([len(row) for row in rows], np.int64))
    heads = np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.int64)
    edges = chain.from_iterable(row.values() for row in rows)
    if weight is None:
        return tails, heads, [default] * len(heads)
    if callable(weight):
        weights = [weight(u, v, data) for u in nodes for v, data in adjacency[u].items()]
    elif G.is_multigraph():
        weights = [min(data.get(weight, default) for data in keyed.values()) for keyed in edges]
    else:
        weights = [data.get(weight, default) for data in edges]
    if type(None) in set(map(type, weights)):
        shown = np.array([w is not None for w in weights])
        return tails[shown], heads[shown], [w for w in weights if w is not None]
    return tails, heads, weights
