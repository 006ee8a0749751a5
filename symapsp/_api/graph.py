"""The graph that users hold."""

import inspect
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal

from explicit._base.errors import InputError
from symapsp import _algorithms
from symapsp._api import listing
from symapsp._api.components import Components
from symapsp._api.diagram import Diagram
from symapsp._api.errors import cycles_named
from symapsp._api.runs import Cycle, Verdict, named
from symapsp._api.sets import NodeSet, PairSet, PathEdges
from symapsp._diagrams.limits import guarded
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.clauses import node_scope, pair_scope
from symapsp._graphs.codec import ByField, Codec, Plain
from symapsp._graphs.definition import Definition, Derived
from symapsp._graphs.events import Events
from symapsp._graphs.network import Network
from symapsp._readers.net import Net
from symapsp._results import storage
from symapsp._results.dot import graph_dot
from symapsp._search.choice import either
from symapsp._search.subjects import ALL, DEADLOCKS, START, Model, Nodes, codec_of, subject_of
from symapsp._solvers.rows import Route
from symapsp._terms.compiler import Compiler
from symapsp._terms.membership import refuse_record
from symapsp._terms.reading import read_condition
from symapsp._terms.term import is_sympy

if TYPE_CHECKING:
    from symapsp._search.queries import Explorer

MAX_LISTED_NODES = 100_000
MAX_LISTED_EDGES = 1_000_000
_RAISE_IT = "Use a smaller graph, or raise max_{}=."


def _is_condition(given: Any) -> bool:
    """Text counts if it does something with u, so that a mistyped label is still a missing node."""
    if isinstance(given, str):
        return bool(re.search(r"\bu\b", given) and re.search(r"[.\[(=<>]", given))
    return callable(given) or is_sympy(given)


def _is_listing(given: Any) -> bool:
    if isinstance(given, NodeSet | PairSet | PathEdges):
        raise InputError(f"A {type(given).__name__} is the wrong kind of set here.")
    return isinstance(given, Iterable) and not isinstance(given, str) and not is_sympy(given)


class Graph:
    """A weighted graph, held as a Boolean function. It never changes.

    Get one from `load`, `define`, `from_networkx`, `families`, or by composing others. A node
    with one field is an int, and one with several a tuple; a labelled graph answers in its labels.

    Attributes
    ----------
    name : where the graph came from.
    directed : False if it was defined so that every edge goes both ways.

    Examples
    --------
    >>> import symapsp as sa
    >>> g = sa.load("grid:2^32,3")
    >>> g.number_of_nodes(), g.fields, (5, 3) in g
    (12884901888, {'row': 4294967296, 'col': 3}, False)
    """

    def __init__(self, definition: Definition) -> None:
        if not isinstance(definition, Definition):
            raise InputError("Make a graph with sa.load, sa.define or sa.from_networkx.")
        self._definition = definition
        self.name, self.directed = definition.name, definition.directed
        self._counts: dict[str, int] = {}
        self._known: set[Values] = set()  # nodes that a search has reached

    @cached_property
    @guarded
    def fields(self) -> dict[str, int]:
        """The size of each field, by name. For a Petri net, that takes a search of its markings."""
        return dict(self._definition.fields)

    @guarded
    def number_of_nodes(self) -> int:
        """The exact number of nodes."""
        return self._count("node")

    @guarded
    def number_of_edges(self) -> int:
        """The ordered pairs u != v that an edge joins; an undirected edge counts twice."""
        return self._count("edge")

    @guarded
    def __contains__(self, node: Any) -> bool:
        refuse_record(node)
        values = self._codec.encode(node)
        return values is not None and self._contains(values)

    @guarded
    def weight(self, u: Any, v: Any) -> int | float:
        """The weight of the edge from `u` to `v`; ``math.inf`` if there is none."""
        network = self._definition.network
        edge = network.edges.at(u=self._values(u), v=self._values(v))
        return edge.pick("d")[0] * network.unit if edge else math.inf

    @guarded
    def nodes(self, where: Any = None) -> NodeSet:
        """All nodes, those that meet a condition like ``lambda u: u.row < 5``, or those listed."""
        graph = self._definition
        if where is None:
            return NodeSet._described(self, ALL, lambda: graph.space.everything)
        if isinstance(where, NodeSet):
            self._check_alike(where.graph)
            return where if where.graph is self else NodeSet._among(self, where._in(graph.space))
        if _is_listing(where):
            if isinstance(where, tuple | Mapping) and self._is_one_node(where):
                raise InputError(
                    f"{where!r} is one node, and nodes takes a list of them. Write [{where!r}]."
                )
            return NodeSet._listed(
                self, Nodes("listed", dict.fromkeys(sorted(map(self._values, where))))
            )
        condition = read_condition(where, node_scope(graph.fields, graph.codec))
        described = Nodes("where", condition)
        return NodeSet._described(self, described, lambda: Compiler(graph.space)(condition))

    @guarded
    def start(self) -> NodeSet:
        """The start: a model's, a net's initial marking, a circuit's reset; or else all nodes."""

        def relation() -> Relation:
            start = self._definition.events.start
            return self._definition.nodes if start is None else start

        return NodeSet._described(self, START, relation)

    @guarded
    def loops(self) -> NodeSet:
        """The nodes with a step to themselves, which is no edge and counts for no distance."""
        self._definition.warn_if_loops_are_lost()
        return NodeSet._among(self, self._definition.events.loops())

    @guarded
    def deadlocks(self) -> NodeSet:
        """The nodes with no step at all, not even a loop.

        >>> import symapsp as sa
        >>> g = sa.define({"x": 3}, lambda u, v: [(u.x == 0) & (v.x > 0), (u.x == 1) & (v.x == 1)])
        >>> list(g.loops()), list(g.deadlocks())
        ([1], [2])
        """
        self._definition.warn_if_loops_are_lost()
        return NodeSet._described(self, DEADLOCKS, lambda: self._definition.deadlocks)

    @guarded
    def pairs(self, where: Any = None) -> PairSet:
        """All ordered pairs, those that meet a condition on ``(u, v)``, or those listed.

        Unlike a rule, the condition leaves every field free that it does not mention.
        """
        nodes, space = self._definition.nodes, self._definition.space
        found = nodes & nodes.rename(v="u")
        if isinstance(where, PairSet):
            self._check_alike(where.graph)
            found &= where._in(space)
        elif _is_listing(where):
            found = space.listed(map(self._pair, where), "uv")
        elif where is not None:
            scope = pair_scope(space.fields, self._definition.codec)
            condition = read_condition(where, scope)
            found &= Compiler(space)(condition)
        return PairSet(self, found)

    @guarded
    def edges(self, where: Any = None) -> PairSet:
        """The pairs u != v that an edge joins, among those that `pairs` gives for `where`."""
        return PairSet(self, self._arcs()) & self.pairs(where)

    @guarded
    def strongly_connected_components(self) -> Components:
        """The largest sets in which every node reaches every other."""
        return Components(self, "strong", _algorithms.components.strong(self._definition))

    @guarded
    def weakly_connected_components(self) -> Components:
        """The components, were every edge to go both ways."""
        return Components(self, "weak", _algorithms.components.weak(self._definition))

    @guarded
    def attracting_components(self) -> Components:
        """The strong components that no edge leaves: a system's attractors, deadlocks included."""
        return Components(self, "attracting", _algorithms.components.attracting(self._definition))

    @guarded
    def is_acyclic(self) -> Verdict:
        """True if there is no cycle, not even a loop; if not, the counterexample is a `Cycle`.

        In an undirected graph, to and fro along one edge is no cycle, so a forest is acyclic.
        """
        found = _algorithms.cycles.some_cycle(self._definition)
        return Verdict(found and Cycle(self._definition, found))

    @guarded
    def is_bipartite(self) -> Verdict:
        """True if every step joins two sides; if not, the counterexample is an odd `Cycle`.

        Directions are ignored, so that cycle may go against them.

        >>> import symapsp as sa
        >>> sa.load("grid:2^32,2^32").is_bipartite(), sa.load("cycle:3").is_bipartite()
        (<Verdict: proved>, <Verdict: false for the cycle 0 -> 1 -> 2 -> 0>)
        """
        both_ways = _algorithms.views.unweighted(
            self._definition, self._definition.nodes, undirected=True
        )
        found = _algorithms.bipartite.odd_cycle(self._definition, both_ways)
        return Verdict(found and Cycle(both_ways, found))

    @guarded
    def shortest_cycle(self) -> Cycle | None:
        """A cycle of least weight, in the sense of `is_acyclic`; None if there is none.

        Raises `NegativeCycleError` if some cycle weighs less than 0.
        """
        with cycles_named(self._definition):
            found = _algorithms.cycles.shortest_cycle(self._definition)
        return found and Cycle(self._definition, found, self._definition.events.weight)

    @guarded
    def transitive_closure(self) -> "Graph":
        """The graph with a step of weight 1 wherever this one has a walk of one step or more.

        Its `edges` are the connected pairs, and its `loops` the nodes that can come back.

        >>> import symapsp as sa
        >>> sa.load("path:1000", directed=True).transitive_closure().number_of_edges()
        499500
        """
        events = _algorithms.transitive.transitive_closure(self._definition)
        return self._derived(f"the closure of {self.name}", lambda: events)

    @guarded
    def degree_histogram(self, direction: Literal["out", "in"] = "out") -> dict[int, int]:
        """The number of nodes with each degree that occurs, in rising order. Loops do not count.

        >>> import symapsp as sa
        >>> sa.load("grid:1000,1000").degree_histogram()
        {2: 4, 3: 3992, 4: 996004}
        """
        if direction not in ("out", "in"):
            raise InputError(f'The direction is "out" or "in", not {direction!r}.')
        return _algorithms.degrees.histogram(self._definition, self.directed and direction == "in")

    @guarded
    def minimum_cut(self, sources: Any, targets: Any) -> PairSet:
        """The fewest edges without which no path leads from the sources to the targets.

        Each of the two is a set, a condition, or one node. Weights are ignored. Of several such
        cuts, it is the nearest to the sources; an undirected edge is in it once, leading away from
        them. As many edge-disjoint paths are found and counted, which proves it.

        >>> import symapsp as sa
        >>> sorted(sa.load("grid:8,8").minimum_cut((0, 0), (5, 5)))
        [((0, 0), (0, 1)), ((0, 0), (1, 0))]
        """
        network = self._definition.network
        a, b = (self._node_set(given)._in(network.space) for given in (sources, targets))
        if both := a & b:
            node = self._definition.codec.decode(both.pick("v")[0])
            raise InputError(f"The node {node!r} is a source and a target, so no cut parts them.")
        return PairSet(self, _algorithms.cuts.minimum_cut(network, a, b))

    @guarded
    def without(self, edges_or_nodes: Any) -> "Graph":
        """A new graph without some nodes or edges, as a set, a condition, a list, or just one.

        An undirected edge goes in both directions, and the pair (u, u) takes a loop away. All
        other nodes stay, even if the start no longer reaches them.

        >>> import symapsp as sa
        >>> ring = sa.load("cycle:8")
        >>> ring.without([(0, 1)]).nodes([0]).distance(1), ring.without([3]).number_of_edges()
        (7, 12)
        """
        lost = self._nodes_or_pairs(edges_or_nodes)
        if isinstance(lost, NodeSet):
            return (~lost).subgraph()
        events = _algorithms.views.without(self._definition, lost._own()).events
        return self._derived(f"a subgraph of {self.name}", lambda: events)

    @guarded
    def relation(self) -> Diagram:
        """The characteristic function C(u, v, d): the edge from u to v has the weight d."""
        return Diagram(self._definition.network.true_edges, "uvd")

    @guarded
    def to_networkx(
        self, max_nodes: int = MAX_LISTED_NODES, max_edges: int = MAX_LISTED_EDGES
    ) -> Any:
        """List the graph as a NetworkX Graph or DiGraph with the edge attribute ``weight``.

        Raises `LimitError` if it has more nodes or edges than given.
        """
        import networkx as nx

        labels, edges = self._listed(max_nodes, max_edges)
        graph = nx.DiGraph(name=self.name) if self.directed else nx.Graph(name=self.name)
        graph.add_nodes_from(labels)
        graph.add_weighted_edges_from((labels[a], labels[b], weight) for a, b, weight in edges)
        return graph

    @guarded
    def to_dot(self, max_nodes: int = 1_000) -> str:
        """The graph in Graphviz's DOT language, with the weights other than 1."""
        return graph_dot(*self._listed(max_nodes, MAX_LISTED_EDGES), self.directed)

    @guarded
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph to a file that `load` reads. The usual suffix is ``.symapsp``."""
        storage.save(path, self._definition)

    def _repr_html_(self) -> str:
        from symapsp._pictures.notebook import table_of

        return table_of(type(self).__name__, self._definition)

    def __repr__(self) -> str:
        definition = self._definition
        known = [
            f"{definition.__dict__[f'{what}_count']:,} {what}s"
            for what in ("node", "edge")
            if f"{what}_count" in definition.__dict__
        ]
        if "fields" in definition.__dict__:
            known.insert(0, f"{sum(field.bits for field in definition.fields)} bits a node")
        facts = ["directed" if self.directed else "undirected", *known]
        return f"<{type(self).__name__} {self.name}: {', '.join(facts)}>"

    @cached_property
    def _codec(self) -> Codec:
        return codec_of(self._definition)

    def _count(self, what: str) -> int:
        graph = self._definition
        if graph.__dict__.keys() & {"nodes", f"{what}_count"}:
            return getattr(graph, f"{what}_count")

        def search(explorer: "Explorer") -> dict[str, int]:
            if what == "node" and not explorer.system.has_start:
                return {"node": explorer.count(ALL)}
            census = explorer.census(distances=False)
            return {"node": census.nodes, "edge": census.edges}

        if what not in self._counts:
            self._counts |= either(graph, lambda: {what: getattr(graph, f"{what}_count")}, search)
        return self._counts[what]

    def _contains(self, values: Values) -> bool:
        graph = self._definition

        def in_diagrams() -> bool:
            return self._fits(values) and graph.contains(values)

        if graph.__dict__.keys() & {"nodes", "node_count"}:
            return in_diagrams()
        if values not in self._known:
            if not either(graph, in_diagrams, lambda search: search.contains(values), whole=False):
                return False
            self._known.add(values)
        return True

    def _fits(self, values: Values) -> bool:
        return all(x < size for x, (_, size) in zip(values, self._definition.fields, strict=True))

    def _is_one_node(self, given: Any) -> bool:
        codec = self._codec
        return codec.encode(given) is not None and any(codec.encode(x) is None for x in given)

    def _values(self, node: Any) -> Values:
        values = self._codec.encode(node)
        if values is None or not self._contains(values):
            hint = ""
            if values is None and isinstance(codec := self._definition.codec, ByField):
                kind = "integer" if isinstance(codec, Plain) else "value"
                kind += "s" * (codec.fields != 1)
                hint = f" A node is {codec.fields} {kind}: {codec.ranges()}."
            elif values is not None:
                hint = self._why_no_node()
            raise InputError(f"The node {node!r} is not in the graph {self.name}.{hint}")
        return values

    def _why_no_node(self) -> str:
        """For values that lie within their fields."""
        subject = subject_of(self._definition)
        causes = ["the start does not reach it"] * isinstance(subject, Net)
        if isinstance(subject, Model):
            causes += ["it breaks the condition on nodes"] * (subject.nodes is not None)
            causes += ["the start does not reach it"] * (subject.start is not None)
        return f" {', or '.join(causes).capitalize()}." * bool(causes)

    def _pair(self, pair: Any) -> tuple[Values, Values]:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"{pair!r} is not a pair of nodes.")
        return self._values(pair[0]), self._values(pair[1])

    def _names_a_set(self, given: Any) -> bool:
        if isinstance(given, NodeSet):
            return True
        listed = isinstance(given, list | set | frozenset | range)
        return (listed or _is_condition(given)) and self._codec.encode(given) is None

    def _node_set(self, given: Any) -> NodeSet:
        """The set for a set, a condition, or one node."""
        return self.nodes(given if self._names_a_set(given) else [given])

    def _fair_sets(self, given: Any) -> list[Relation]:
        """The sets for a list of sets or conditions, or for just one."""
        several = isinstance(given, Iterable) and not isinstance(given, NodeSet | str)
        listed = given if several else [] if given is None else [given]
        return [self.nodes(each)._own() for each in listed]

    def _nodes_or_pairs(self, given: Any) -> NodeSet | PairSet:
        """What could be either is taken for nodes."""
        if isinstance(given, NodeSet | PairSet):
            return self.nodes(given) if isinstance(given, NodeSet) else self.pairs(given)
        if given in self:
            return self.nodes([given])
        if isinstance(given, str) or is_sympy(given):
            try:
                return self.nodes(given)
            except InputError:
                return self.pairs(given)
        if callable(given):
            needed = [
                x for x in inspect.signature(given).parameters.values() if x.default is x.empty
            ]
            return self.pairs(given) if len(needed) == 2 else self.nodes(given)

        def is_pair(x: Any) -> bool:
            return isinstance(x, tuple | list) and len(x) == 2 and x[0] in self and x[1] in self

        members = [given] if isinstance(given, tuple) or not _is_listing(given) else list(given)
        edges = any(is_pair(x) and x not in self for x in members)
        return self.pairs(members) if edges else self.nodes(members)

    def _arcs(self) -> Relation:
        return self._definition.network.arcs - self._definition.network.identity

    def _check_alike(self, other: "Graph") -> None:
        mine, theirs = self._definition, other._definition
        if (mine.fields, mine.codec.form) != (theirs.fields, theirs.codec.form):
            raise InputError(f"The graphs {self.name} and {other.name} have different nodes.")

    def _derived(
        self,
        name: str,
        events: Callable[[], Events],
        network: Network | None = None,
        directed: bool = False,
    ) -> "Graph":
        """A graph with the same kind of nodes."""
        own = self._definition
        return Graph(
            Derived(name, own.fields, own.directed or directed, own.codec, events, network)
        )

    def _named(self, route: Route) -> Iterator[tuple[str | None, Any]]:
        """Each node of a walk, after the name of the step that led to it."""
        if route.names:
            yield from zip(
                [None, *route.names()], map(self._codec.decode, route.nodes()), strict=True
            )
        else:
            yield from named(self._definition, route.nodes())

    def _all_values(self, most: int, option: str) -> list[Values]:
        return listing.all_values(
            self._definition, most, f"Use a smaller graph, or raise {option}=."
        )

    def _explicit(self, max_nodes: int, max_edges: int, cure: str = _RAISE_IT) -> Any:
        """The same as an `explicit.Graph`."""
        from explicit import Graph as Listed

        labels, *edges = listing.listed_from_rules(self._definition, max_nodes, max_edges, cure)
        return Listed(*edges, nodes=labels, directed=self.directed, description=self.name)

    def _listed(self, max_nodes: int, max_edges: int) -> tuple[list[Any], list[Any]]:
        """The labels, and the edges (tail, head, weight) by position; undirected ones once."""
        labels, *edges = listing.listed(self._definition, max_nodes, max_edges, _RAISE_IT)
        return labels, list(zip(*edges, strict=True))
