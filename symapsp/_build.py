"""The public ways to make a graph from rules, from NetworkX, and from other graphs."""

from collections.abc import Callable, Mapping
from typing import Any

from explicit._base.errors import InputError
from explicit._base.objects import Weight, edges_of_object
from symapsp._api.graph import Graph
from symapsp._graphs.clauses import node_scope, read_rules
from symapsp._graphs.composed import Composed
from symapsp._graphs.fields import read_fields
from symapsp._graphs.listed import Listed, whole_weight
from symapsp._graphs.places import place
from symapsp._graphs.rules import Rules
from symapsp._terms.reading import read_condition


def define(
    fields: Mapping[str, Any],
    edges: Any = (),
    *,
    nodes: Any = None,
    start: Any = None,
    undirected: bool = False,
    name: str = "rules",
) -> Graph:
    """A graph whose nodes are records of integers, and whose edges follow rules.

    A field of `v` that a rule's condition does not mention keeps its value. Where rules overlap,
    the lightest counts. A step outside a field's range is no edge; arithmetic never wraps.

    Parameters
    ----------
    fields : for each name, a size, a ``range``, or a list of names such as ``["idle", "busy"]``.
        A pair ``(that, count)`` makes an array, and ``(that, (5, 5))`` one of two dimensions.
        The dicts of model files do as well, such as ``{"min": -3, "max": 3, "count": 2}``.
    edges : a function of ``(u, v)`` that gives a list of rules: conditions, pairs
        ``(condition, weight)``, or `Rule` objects. With SymPy's symbols named like ``u_row``, or
        text as in a model file, the list itself will do.
    nodes : a condition on ``u`` that the nodes meet.
    start : a condition on ``u``; only what is reachable from these nodes is kept.
    undirected : every edge also goes the other way.
    name : what messages and tables call the graph.

    Examples
    --------
    >>> import symapsp as sa
    >>> g = sa.define(
    ...     {"row": 8, "col": 8},
    ...     edges=lambda u, v: [(v.row == u.row + 1, 3), (v.col == u.col + 1, 5)],
    ...     nodes=lambda u: (u.row != 4) | (u.col >= 6),
    ...     undirected=True,
    ... )
    >>> sa.apsp(g).distance((3, 0), (5, 0))
    66
    """
    record, codec = read_fields(fields)
    conditions = {}
    for key, given in (("nodes", nodes), ("start", start)):
        with place(key):
            if given is not None:
                conditions[key] = read_condition(given, node_scope(record, codec))
    clauses = read_rules(edges, record, codec)
    return Graph(
        Rules(
            name,
            record,
            clauses,
            conditions.get("nodes"),
            conditions.get("start"),
            undirected,
            codec=codec,
        )
    )


def from_networkx(graph: Any, weight: str | Callable[..., Any] | None = "weight") -> Graph:
    """A symbolic copy of a NetworkX graph of any kind, which answers in the same labels.

    `weight` is as in NetworkX: an edge attribute (1, with a warning, where an edge lacks it), a
    function of ``(u, v, data)``, or None for weight 1. Weights must be integers, of any size.

    >>> import networkx as nx
    >>> import symapsp as sa
    >>> list(sa.apsp(sa.from_networkx(nx.path_graph("abc"))).path("c", "a"))
    ['c', 'b', 'a']
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"A NetworkX graph is needed, not {type(graph).__name__}.")
    return from_object(graph, "NetworkX", weight)


def from_object(graph: Any, library: str, weight: Weight = "weight") -> Graph:
    """A symbolic copy of a graph of NetworkX, igraph, rustworkx or NetworKit."""
    found = edges_of_object(graph, library, weight)
    weights = [1] * len(found.tails) if found.weights is None else found.weights
    edges = list(zip(found.tails, found.heads, weights, strict=True))
    directed = found.directed
    if callable(weight) and library == "NetworkX" and not graph.is_directed():
        arcs = {(u, v): value for u, v, value in edges}  # it may tell the two directions apart
        directed = any(arcs.get((v, u)) != value for (u, v), value in arcs.items())
    name = str(graph.name) if library == "NetworkX" else ""
    return Graph(Listed(name or f"{library} {type(graph).__name__}", found.nodes, edges, directed))


def _composed(kind: str, graphs: tuple[Any, ...], weight: int = 0) -> Graph:
    if not graphs or not all(isinstance(graph, Graph) for graph in graphs):
        raise InputError(f"A {kind} takes graphs from sa.load, sa.define or sa.from_networkx.")
    return Graph(Composed(kind, [graph._definition for graph in graphs], weight))


def product(*graphs: Graph) -> Graph:
    """The Cartesian product: an edge moves in one of the graphs, and stays put in the others.

    A node is one flat tuple of the parts' coordinates. A field's name that several parts use
    becomes an array.

    >>> import symapsp as sa
    >>> sa.apsp(sa.product(sa.load("cycle:10"), sa.load("grid:4,4"))).distance((0, 0, 0), (9, 3, 3))
    7
    """
    return _composed("product", graphs)


def substitution(inner: Graph, outer: Graph) -> Graph:
    """A copy of `inner` in place of each node of `outer`, whose edges join the copies fully.

    A node is one flat tuple: the coordinates in `inner`, then those in `outer`.

    >>> import symapsp as sa
    >>> sa.apsp(sa.substitution(sa.load("path:100"), sa.load("path:3"))).distance((0, 0), (99, 0))
    2
    """
    return _composed("substitution", (inner, outer))


def cojoin(*graphs: Graph) -> Graph:
    """The disjoint union. A node is a pair: its graph's position, and the node in that graph.

    >>> import symapsp as sa
    >>> sa.apsp(sa.cojoin(sa.load("path:5"), sa.load("grid:2,2"))).distance((0, 4), (1, (0, 0)))
    inf
    """
    return _composed("cojoin", graphs)


def join(first: Graph, second: Graph, weight: int = 1, undirected: bool = False) -> Graph:
    """The `cojoin` with an edge of this weight from each node of `first` to each of `second`.

    As in Sawitzki's A-join, these edges go one way, unless `undirected` is set.

    >>> import symapsp as sa
    >>> d = sa.apsp(sa.join(sa.load("path:5"), sa.load("path:9"), weight=3))
    >>> d.distance((0, 4), (1, 8)), d.distance((1, 8), (0, 4))
    (3, inf)
    """
    kind = "two-way join" if undirected else "join"
    return _composed(kind, (first, second), whole_weight("first", "second", weight))
