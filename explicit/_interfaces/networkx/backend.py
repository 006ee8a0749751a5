"""NetworkX's functions by their own names and signatures. Its documentation describes them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from explicit._interfaces.networkx.dispatch import Unsuited, as_in_networkx
from explicit._interfaces.networkx.dispatch import convert_from_nx as convert_from_nx
from explicit._interfaces.networkx.dispatch import convert_to_nx as convert_to_nx
from explicit._interfaces.networkx.dispatch import on_start_tests as on_start_tests
from explicit._interfaces.networkx.dispatch import should_run as should_run
from explicit._interfaces.networkx.rows import Row, rows_of
from explicit._interfaces.networkx.weights import Weighted, read_exactly, read_floats
from explicit._large.streaming import summarize
from explicit._problems.apsp import apsp

ByNode = dict[Any, Any]
Items = Iterator[tuple[Any, Any]]

_SEARCHES = ("unweighted", "dijkstra", "bellman-ford")
_MATRIX_METHODS = ("floyd-warshall", "floyd-warshall-numpy")


@as_in_networkx
def floyd_warshall_numpy(G: Any, nodelist: Any = None, weight: Any = "weight") -> np.ndarray:
    nodes = list(G if nodelist is None else nodelist)
    if not len(nodes) == len(G) == len(set(nodes)):
        raise nx.NetworkXError("nodelist must contain every node in G with no repeats.")
    if unknown := {node for node in nodes if node not in G}:
        raise nx.NetworkXError(f"Nodes {unknown} in nodelist is not in G")
    return apsp(read_floats(G, weight, nodes)).matrix


@as_in_networkx
def floyd_warshall(G: Any, weight: Any = "weight") -> ByNode:
    return {row.node: _with_infinities(row) for row in _matrix_rows(G, weight)}


@as_in_networkx
def floyd_warshall_predecessor_and_distance(
    G: Any, weight: Any = "weight"
) -> tuple[ByNode, ByNode]:
    predecessors, distances = {}, {}
    for row in _matrix_rows(G, weight):
        distances[row.node] = _with_infinities(row)
        # NetworkX enters every edge, so also a loop, and one of infinite weight.
        before = dict.fromkeys(row.neighbours(), row.node) | row.predecessors()
        if before:
            predecessors[row.node] = before
    return predecessors, distances


@as_in_networkx
def johnson(G: Any, weight: Any = "weight") -> ByNode:
    return {row.node: row.paths() for row in rows_of(read_exactly(G, weight))}


@as_in_networkx
def all_pairs_shortest_path_length(G: Any, cutoff: Any = None) -> Items:
    for row in _levels(G, cutoff):
        yield row.node, row.lengths()


@as_in_networkx
def all_pairs_shortest_path(G: Any, cutoff: Any = None) -> Items:
    for row in _levels(G, cutoff):
        yield row.node, row.paths()


@as_in_networkx
def all_pairs_dijkstra(G: Any, cutoff: Any = None, weight: Any = "weight") -> Items:
    for row in rows_of(_read_for("dijkstra", G, weight), cutoff):
        yield row.node, (row.lengths(), row.paths())


@as_in_networkx
def all_pairs_dijkstra_path_length(G: Any, cutoff: Any = None, weight: Any = "weight") -> Items:
    for row in rows_of(_read_for("dijkstra", G, weight), cutoff):
        yield row.node, row.lengths()


@as_in_networkx
def all_pairs_dijkstra_path(G: Any, cutoff: Any = None, weight: Any = "weight") -> Items:
    for row in rows_of(_read_for("dijkstra", G, weight), cutoff):
        yield row.node, row.paths()


@as_in_networkx
def all_pairs_bellman_ford_path_length(G: Any, weight: Any = "weight") -> Items:
    for row in rows_of(read_exactly(G, weight)):
        yield row.node, row.lengths()


@as_in_networkx
def all_pairs_bellman_ford_path(G: Any, weight: Any = "weight") -> Items:
    for row in rows_of(read_exactly(G, weight)):
        yield row.node, row.paths()


@as_in_networkx
def all_pairs_all_shortest_paths(G: Any, weight: Any = None, method: str = "dijkstra") -> Items:
    method = "unweighted" if weight is None else method
    _check_method(method, _SEARCHES)
    weighted = _read_for(method, G, weight)
    if weighted.graph._lightest <= weighted.graph._path_bound * 2.0**-52:
        raise Unsuited("an edge does not lengthen a path")
    for row in rows_of(weighted, same_sums=True):
        yield row.node, row.all_paths()


@as_in_networkx
def average_shortest_path_length(G: Any, weight: Any = None, method: str | None = None) -> float:
    method = "dijkstra" if method is None else method
    _check_method(method, _SEARCHES + _MATRIX_METHODS)
    n = len(G)
    if n == 0:
        raise nx.NetworkXPointlessConcept(
            "the null graph has no paths, thus there is no average shortest path length"
        )
    if n == 1:
        return 0
    if not _is_connected(G):
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.is_directed()}connected.")
    return _total(method, G, weight) / (n * (n - 1))


@as_in_networkx
def wiener_index(G: Any, weight: Any = None) -> float:
    if not _is_connected(G):
        return math.inf
    total = _total("dijkstra", G, weight)
    return total if G.is_directed() else total / 2


def _check_method(method: str, known: tuple[str, ...]) -> None:
    if method not in known:
        raise ValueError(f"method not supported: {method}")


def _read_for(method: str, G: Any, weight: Any) -> Weighted:
    weight = None if method == "unweighted" else weight
    return read_exactly(G, weight, negative=method != "dijkstra")


def _total(method: str, G: Any, weight: Any) -> float:
    weighted = _read_for(method, G, weight)
    total = summarize(weighted.graph).total()
    return total if weighted.ints else float(total)


def _is_connected(G: Any) -> bool:
    test = nx.is_strongly_connected if G.is_directed() else nx.is_connected
    return test(G, backend="networkx")


def _levels(G: Any, cutoff: Any) -> Iterator[Row]:
    """NetworkX's breadth-first search goes on while its level is below the cutoff."""
    return rows_of(read_exactly(G, None), None if cutoff is None else np.ceil(float(cutoff)))


def _matrix_rows(G: Any, weight: Any) -> Iterator[Row]:
    """In NetworkX's Floyd-Warshall an edge without a weight has the float 1.0."""
    return rows_of(read_exactly(G, weight, infinite=True, default=1.0))


def _with_infinities(row: Row) -> ByNode:
    distances = defaultdict(lambda: math.inf, row.lengths())
    distances.update(dict.fromkeys(row.labels[row.distances == np.inf].tolist(), math.inf))
    return distances
