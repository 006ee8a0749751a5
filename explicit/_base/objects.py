"""Lists the graph objects of NetworkX, igraph, rustworkx and NetworKit, for both engines.

None of these libraries is imported: a user who holds one of their graphs has loaded it already.
"""

import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from explicit._base import names
from explicit._base.doubts import doubt
from explicit._base.errors import InputError

Weight = str | Callable[[Any, Any, Any], Any] | None
Attributes = Mapping[Any, Any]


class Edges(NamedTuple):
    """Edges as the user gave them: unchecked, with their repeats and self-loops."""

    tails: Any  # positions in `nodes`
    heads: Any
    weights: Any
    nodes: Any  # the labels, or their number
    directed: bool
    origin: str


class _Held(NamedTuple):
    """What a library holds. `data` has each edge's attributes, or in rustworkx its payload."""

    nodes: list[Any]
    tails: list[int]
    heads: list[int]
    data: list[Any]
    directed: bool


def library_of(graph: Any) -> str | None:
    """The name of the library that this is a graph of, if it is one of the four."""
    for library, (classes, _) in _LIBRARIES.items():
        module = sys.modules.get(library.lower())
        if module and any(isinstance(graph, getattr(module, name, ())) for name in classes):
            return library
    return None


def edges_of_object(graph: Any, library: str, weight: Weight) -> Edges:
    """The edges of a graph of this library, with their weights as the user wrote them."""
    if callable(weight) and library == "NetworkX":
        held = _adjacency(graph)
    else:
        held = _LIBRARIES[library][1](graph)
    origin, weights = f"{library} graph", None
    if callable(weight):
        return _asked(held, weight, f"{origin}, weights from a function")
    if weight is not None and held.data:
        data = list(map(_payload, held.data)) if library == "rustworkx" else held.data
        if (weights := _attribute(held, data, weight)) is not None:
            origin += f", weights from {weight!r}"
    return Edges(held.tails, held.heads, weights, held.nodes, held.directed, origin)


def _asked(held: _Held, weight: Callable[[Any, Any, Any], Any], origin: str) -> Edges:
    """As in NetworkX, the function is asked in each direction, and None hides the edge."""
    arcs = list(zip(held.tails, held.heads, held.data, strict=True))
    if not held.directed:
        arcs += [(v, u, data) for u, v, data in arcs if u != v]
    asked = ((u, v, weight(held.nodes[u], held.nodes[v], data)) for u, v, data in arcs)
    kept = [arc for arc in asked if arc[2] is not None]
    tails, heads, weights = ([arc[part] for arc in kept] for part in range(3))
    return Edges(tails, heads, weights, held.nodes, True, origin)


def _attribute(held: _Held, data: Sequence[Attributes], name: str) -> list[Any] | None:
    """Each edge's value of the attribute, or None if the graph is unweighted."""
    lacking = sum(name not in attributes for attributes in data)
    if lacking == len(data):
        if name != "weight":
            raise InputError(
                f"No edge has the attribute {name!r}. Name another, or pass weight=None."
            )
        if others := _possible_lengths(data):
            doubt(
                'No attribute is called "weight", so every edge counts 1. Pass weight= with one '
                f"of {names.listed(others)}, or weight=None."
            )
        return None
    if lacking:
        at = next(at for at, attributes in enumerate(data) if name not in attributes)
        doubt(
            f"{lacking:,} of {len(data):,} edges have no {name!r}, such as "
            f"{held.nodes[held.tails[at]]!r} -> {held.nodes[held.heads[at]]!r}. "
            "They were given weight 1."
        )
    return [attributes.get(name, 1) for attributes in data]


def _possible_lengths(data: Sequence[Attributes]) -> list[str]:
    """As for files: the attributes named like a length, or with a number on every edge."""
    numbers = Counter(
        name
        for attributes in data
        for name, value in attributes.items()
        if isinstance(value, float | int | Real | Decimal) and not isinstance(value, bool)
    )
    return [
        name
        for name in dict.fromkeys(name for attributes in data for name in attributes)
        if isinstance(name, str)
        and names.may_be_length(name)
        and (numbers[name] == len(data) or names.weight_names([name]))
    ]


def _listed(nodes: list[Any], edges: Any, directed: bool) -> _Held:
    """From the nodes' labels and triples (label, label, data)."""
    position = {node: at for at, node in enumerate(nodes)}
    held = _Held(nodes, [], [], [], directed)
    for u, v, data in edges:
        held.tails.append(position[u])
        held.heads.append(position[v])
        held.data.append(data)
    return held


def _networkx(graph: Any) -> _Held:
    return _listed(list(graph), graph.edges(data=True), graph.is_directed())


def _adjacency(graph: Any) -> _Held:
    """NetworkX shows a function all the parallel edges of a multigraph at once."""
    arcs = ((u, v, data) for u, near in graph.adjacency() for v, data in near.items())
    return _listed(list(graph), arcs, True)


def _igraph(graph: Any) -> _Held:
    """Vertices go by their names, as igraph's own functions allow. None is a missing value."""
    nodes: list[Any] = list(range(graph.vcount()))
    if "name" in graph.vs.attributes():
        given = graph.vs["name"]
        if len(set(given) - {None}) == len(nodes):
            nodes = given
        else:
            doubt("Some vertices lack a name or share one, so all of them go by their indices.")
    ends = graph.get_edgelist()
    data: list[dict[str, Any]] = [{} for _ in ends]
    for name in graph.es.attributes():
        for attributes, value in zip(data, graph.es[name], strict=True):
            if value is not None:
                attributes[name] = value
    return _Held(nodes, [u for u, _ in ends], [v for _, v in ends], data, graph.is_directed())


def _rustworkx(graph: Any) -> _Held:
    """Nodes go by their indices, as in rustworkx's own results."""
    directed = isinstance(graph, sys.modules["rustworkx"].PyDiGraph)
    return _listed(list(graph.node_indices()), graph.weighted_edge_list(), directed)


def _payload(payload: Any) -> Attributes:
    """An edge of rustworkx holds anything: nothing, attributes, a record, or else its weight."""
    if payload is None:
        return {}
    if isinstance(payload, float | int | Real | Decimal):
        return {"weight": payload}
    if isinstance(payload, Mapping):
        return payload
    if hasattr(payload, "_asdict"):
        return payload._asdict()
    return getattr(payload, "__dict__", None) or {"weight": payload}


def _networkit(graph: Any) -> _Held:
    weighted = graph.isWeighted()
    edges = ((u, v, {"weight": w} if weighted else {}) for u, v, w in graph.iterEdgesWeights())
    return _listed(list(graph.iterNodes()), edges, graph.isDirected())


_LIBRARIES: dict[str, tuple[tuple[str, ...], Callable[[Any], _Held]]] = {
    "NetworkX": (("Graph",), _networkx),
    "igraph": (("Graph",), _igraph),
    "rustworkx": (("PyGraph", "PyDiGraph"), _rustworkx),
    "NetworKit": (("Graph",), _networkit),
}
