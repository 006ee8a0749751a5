"""Sets of nodes, of pairs and of edges on paths, of any size."""

import math
import operator
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from explicit._base.errors import InputError, LimitError, NoPathError
from symapsp import _algorithms
from symapsp._api.diagram import Diagram
from symapsp._api.errors import cycles_named, whole_number
from symapsp._api.runs import Lasso
from symapsp._diagrams.limits import guarded, guarded_steps
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._graphs.reach import reach
from symapsp._search.choice import either
from symapsp._search.subjects import ALL, Nodes, subject_of
from symapsp._solvers import searches
from symapsp._solvers.rows import Route, Row
from symapsp._solvers.traces import NO_PATH
from symapsp._terms.membership import membership, refuse_record
from symapsp._terms.term import Condition

if TYPE_CHECKING:
    from symapsp._api.graph import Graph
    from symapsp._search.queries import Explorer

_T = TypeVar("_T")
_MOST_LAYERS = 2**20
_LONGEST_RECIPE = 8

Operation = Callable[[Any, Any], Any]  # on two relations, or two of Python's sets


def _combining(how: Operation) -> Callable[[Any, Any], Any]:
    @guarded
    def combine(self: "_Set", other: Any) -> Any:
        if isinstance(other, set | frozenset):
            other = self._like(other)
        if type(other) is not type(self):
            return NotImplemented
        self.graph._check_alike(other.graph)
        return self._combined(other, how)

    return combine


class _Set:
    """What all sets share: ``& | ^ - ~ <= == in``, iteration, `count` and `sample`."""

    _arguments: ClassVar[str]

    def __init__(self, graph: "Graph", relation: Relation) -> None:
        self.graph, self._relation = graph, relation

    def _in(self, space: Space) -> Relation:
        return space.adopt(self._relation, self._arguments)

    def _own(self) -> Relation:
        """The set in the graph's variable order, which unlike a solver's is the same every run."""
        return self._in(self.graph._definition.space)

    def _fit(self, relation: Relation) -> Relation:
        """Keep the tuples that consist of the graph's nodes."""
        nodes = relation.space.adopt(self.graph._definition.nodes, "v")
        for argument in self._arguments:
            relation &= nodes if argument == "v" else nodes.rename(v=argument)
        return relation

    def _combined(self, other: Self, how: Operation) -> Any:
        space = max(self._relation, other._relation, key=lambda relation: relation.size).space
        result = how(self._in(space), other._in(space))
        if not isinstance(result, Relation):
            return result
        return type(self)(self.graph, result if other.graph is self.graph else self._fit(result))

    def _member(self, values: tuple[Any, ...]) -> Any:
        nodes = tuple(map(self.graph._definition.codec.decode, values))
        return nodes[0] if len(nodes) == 1 else nodes

    def _like(self, members: Iterable[Any]) -> Self:
        """A Python set as a set of this kind."""
        size, rows = len(self._arguments), []
        for member in members:
            if size > 1 and not (isinstance(member, tuple) and len(member) == size):
                raise InputError(f"{member!r} is not a tuple of {size} nodes.")
            rows.append([self.graph._values(node) for node in (member if size > 1 else [member])])
        return type(self)(self.graph, self._relation.space.listed(rows, self._arguments))

    __and__ = __rand__ = _combining(operator.and_)
    __or__ = __ror__ = _combining(operator.or_)
    __sub__ = _combining(operator.sub)
    __rsub__ = _combining(lambda a, b: b - a)
    __xor__ = __rxor__ = _combining(lambda a, b: (a - b) | (b - a))
    _equals = _combining(operator.eq)
    __le__ = _combining(operator.le)
    __lt__ = _combining(lambda a, b: a != b and a <= b)
    __ge__ = _combining(lambda a, b: b <= a)
    __gt__ = _combining(lambda a, b: a != b and b <= a)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, set | frozenset):
            return self.count() == len(other) and all(member in self for member in other)
        return self._equals(other)

    @guarded
    def __invert__(self) -> Self:
        return type(self)(self.graph, self._fit(~self._relation))

    @guarded
    def __call__(self, *nodes: Any) -> Condition:
        """Inside a condition, ``S(u)`` says that u is a member. It mentions all fields of u."""
        graph = self.graph._definition
        return membership(self._own(), self._arguments, (graph.fields, graph.codec.form), nodes)

    def __bool__(self) -> bool:
        return bool(self._relation)

    def __len__(self) -> int:
        if (count := self.count()) >= 2**63:
            raise OverflowError("This set is too large for len(), or to list. Use count().")
        return count

    @guarded
    def __contains__(self, member: Any) -> bool:
        refuse_record(member)
        nodes = [member] if len(self._arguments) == 1 else member
        if not isinstance(nodes, tuple | list) or len(nodes) != len(self._arguments):
            return False
        values = [self.graph._definition.codec.encode(node) for node in nodes]
        named = dict(zip(self._arguments, values, strict=True))
        return None not in values and bool(self._relation.at(**named))

    @guarded
    def __iter__(self) -> Iterator[Any]:
        return map(self._member, self._relation.tuples(self._arguments))

    @guarded
    def count(self) -> int:
        """The exact number of members."""
        return self._relation.count(self._arguments)

    @guarded
    def sample(self, count: int = 1, seed: int | None = None) -> list[Any]:
        """A list of members, drawn uniformly and independently, so they may repeat."""
        if whole_number(count, "count") < 0 or (count and not self):
            raise InputError(f"Cannot draw {count} members from a set of {self.count()}.")
        rng = random.Random(None if seed is None else whole_number(seed, "The seed"))
        drawn = self._own().samples(self._arguments, rng)
        return [self._member(values) for values in islice(drawn, count)]

    def relation(self) -> Diagram:
        """The characteristic function."""
        return Diagram(self._relation, self._arguments)

    def __repr__(self) -> str:
        size = self._relation.size
        return f"<{type(self).__name__} of {self.graph.name}: a diagram of {size:,} nodes>"


class NodeSet(_Set):
    """A set of a graph's nodes, from `Graph.nodes`. It has a set's operators, at any size.

    Its distances are found by a search from the set, without solving for all pairs. Where a
    method takes `others`, that is a set, a condition, or one node. Inside a condition, ``top(u)``
    says that u is in the set ``top``.

    Examples
    --------
    >>> import symapsp as sa
    >>> g = sa.load("grid:2^20,2^20")
    >>> top, corner = g.nodes(lambda u: u.row == 0), g.nodes([(2**20 - 1, 5)])
    >>> top.count(), (0, 7) in top, top.distance(corner)
    (1048576, True, 1048575)
    """

    _arguments = "v"
    _nodes: Nodes | None = None  # the set for the explicit search, which needs no diagram
    _make: Callable[[], Relation]
    _is_exact = True  # False if `_make` may give more than nodes

    @classmethod
    def _among(cls, graph: "Graph", loose: Relation) -> "NodeSet":
        """The nodes among the members of a set. They are found only if a query needs them."""
        return cls._described(graph, None, lambda: loose)

    @classmethod
    def _described(
        cls, graph: "Graph", nodes: Nodes | None, make: Callable[[], Relation]
    ) -> "NodeSet":
        """A set whose diagram is built only if a query needs it."""
        found = cls.__new__(cls)
        found.graph, found._make = graph, make
        found._is_exact = nodes is not None and nodes.kind not in ("all", "where")
        found._nodes = nodes if subject_of(graph._definition) else None
        return found

    @classmethod
    def _listed(cls, graph: "Graph", nodes: Nodes) -> "NodeSet":
        def make() -> Relation:
            return graph._definition.space.listed(([row] for row in nodes.rows()), "v")

        return cls._described(graph, nodes, make)

    @cached_property
    def _loose(self) -> Relation:
        return self._make() & self.graph._definition.events.universe

    @cached_property
    @guarded
    def _relation(self) -> Relation:  # type: ignore[override]
        return self._make() if self._is_exact else self._loose & self.graph._definition.nodes

    def _either(
        self,
        symbolic: Callable[[], _T],
        explicit: Callable[["Explorer", Nodes], _T],
        whole: bool = True,
    ) -> _T:
        if (nodes := self._nodes) is None:
            return symbolic()
        graph = self.graph._definition
        return either(graph, symbolic, lambda own: explicit(own, own.followed(nodes)), whole)

    def _made(
        self,
        symbolic: Callable[[], Relation],
        explicit: Callable[["Explorer", Nodes], Nodes],
        other: Nodes = ALL,
    ) -> "NodeSet":
        """The set that either engine finds from this one, and perhaps another.

        If the diagrams do, it keeps a recipe, since its next query may not suit them.
        """
        graph, nodes = self.graph, self._nodes

        def in_diagrams() -> NodeSet:
            found = NodeSet(graph, symbolic())
            if nodes and (steps := nodes.steps + other.steps + 1) <= _LONGEST_RECIPE:
                found._nodes = Nodes("recipe", lambda x: explicit(x, x.followed(nodes)), steps)
            return found

        return self._either(
            in_diagrams, lambda search, own: NodeSet._listed(graph, explicit(search, own))
        )

    def _combined(self, other: "NodeSet", how: Operation) -> Any:
        in_diagrams, nodes = partial(super()._combined, other, how), other._nodes
        if other.graph is not self.graph or nodes is None:
            return in_diagrams()

        def search(explorer: "Explorer", own: Nodes) -> Any:
            return explorer.combined(own, explorer.followed(nodes), how)

        if isinstance(how(set(), set()), bool):
            return self._either(in_diagrams, search)
        return self._made(lambda: in_diagrams()._relation, search, nodes)

    def _like(self, members: Iterable[Any]) -> Any:
        values = dict.fromkeys(sorted(map(self.graph._values, members)))
        return NodeSet._listed(self.graph, Nodes("listed", values))

    @guarded
    def __invert__(self) -> Any:
        return self.graph.nodes() - self if self._nodes else super().__invert__()

    def _at_hand(self) -> Nodes | None:
        """The nodes themselves, unless the diagram is there first."""
        if "_relation" in self.__dict__:
            return None
        if self._nodes is None or self._nodes.size is not None:
            return self._nodes

        def build() -> None:
            self._relation  # noqa: B018

        found = self._either(build, lambda search, own: search.members(own))
        self._nodes = found or self._nodes
        return found

    @guarded
    def count(self) -> int:
        """The exact number of members."""
        if self._nodes is ALL:
            return self.graph.number_of_nodes()
        return super().count() if (nodes := self._at_hand()) is None else nodes.size or 0

    @guarded
    def __bool__(self) -> bool:
        return super().__bool__() if (nodes := self._at_hand()) is None else bool(nodes.size)

    @guarded
    def __iter__(self) -> Iterator[Any]:
        if (nodes := self._at_hand()) is None:
            return super().__iter__()
        return map(self.graph._codec.decode, nodes.rows())

    @guarded
    def __contains__(self, member: Any) -> bool:
        refuse_record(member)
        if self._nodes is ALL:
            return member in self.graph
        if (nodes := self._at_hand()) is None:
            return super().__contains__(member)
        return (values := self.graph._codec.encode(member)) is not None and nodes.has(values)

    @guarded
    def sample(self, count: int = 1, seed: int | None = None) -> list[Any]:
        """A list of members, drawn uniformly and independently, so they may repeat."""
        # What a seed draws must not depend on which engine was faster.
        nodes = self._at_hand() if seed is None else None
        if not (nodes and nodes.size) or whole_number(count, "count") < 0:
            return super().sample(count, seed)
        drawn = nodes.rows_at(random.choices(range(nodes.size), k=count))
        return list(map(self.graph._codec.decode, drawn))

    def __repr__(self) -> str:
        if self._nodes is None or "_relation" in self.__dict__:
            return super().__repr__()
        size = "" if self._nodes.size is None else f": {self._nodes.size:,} listed"
        return f"<NodeSet of {self.graph.name}{size}>"

    @guarded
    def successors(self) -> "NodeSet":
        """The nodes that an edge leads to from this set."""
        return self._made(
            lambda: self.graph._definition.events.moving.image(self._own()),
            lambda search, own: search.successors(own),
        )

    @guarded
    def predecessors(self) -> "NodeSet":
        """The nodes with an edge into this set."""
        if not self.graph.directed:
            return self.successors()
        return NodeSet._among(
            self.graph, self.graph._definition.events.moving.preimage(self._own())
        )

    @guarded
    def reachable(self, backward: bool = False) -> "NodeSet":
        """This set and the nodes that a path leads to from it, or with `backward`, to it."""
        graph = self.graph._definition
        if not (backward and graph.directed):
            return self._made(
                lambda: reach(graph.events, self._own()), lambda search, own: search.within(own)
            )
        within = graph.nodes if graph.events.start is not None else None
        return NodeSet(self.graph, reach(graph.events, self._own(), within, backward))

    @guarded
    def subgraph(self) -> "Graph":
        """The graph induced by this set."""
        events = self.graph._definition.events.within(self._own())
        return self.graph._derived(f"a subgraph of {self.graph.name}", lambda: events)

    @guarded
    def distance(self, others: Any) -> int | float:
        """The least distance from a member to one of the others; ``math.inf`` if there is none."""
        found = self._route(others, walk=False)
        return found.distance if found else math.inf

    @guarded
    def path(self, others: Any) -> Iterator[Any]:
        """The nodes of a shortest path from this set to the others, lazily.

        Raises `NoPathError` at once if there is none.
        """
        return guarded_steps(map(self.graph._codec.decode, self._walk(others).nodes()))

    @guarded
    def trace(self, others: Any) -> Iterator[tuple[str | None, Any]]:
        """Like `path`, with each node as (name of the rule that led to it, node).

        The first node has the name None.

        >>> import symapsp as sa
        >>> up = lambda u, v: [sa.Rule(v.x == u.x + 1, name="up")]
        >>> g = sa.define({"x": 3}, up, start=lambda u: u.x == 0)
        >>> list(g.start().trace(g.deadlocks()))
        [(None, 0), ('up', 1), ('up', 2)]
        """
        return guarded_steps(self.graph._named(self._walk(others)))

    @guarded
    def lasso(self, within: Any = None, fair: Any = ()) -> Lasso:
        """An endless run from this set that stays `within` a set, and is `fair` as in `sa.ctl`.

        It refutes ``AF(~within, fair)``. Raises `NoPathError` if there is none.
        """
        graph = self.graph
        inside = graph.nodes() if within is None else graph._node_set(within)
        found = _algorithms.lassos.lasso(
            graph._definition, self._own(), inside._own(), graph._fair_sets(fair)
        )
        if not found:
            raise NoPathError("There is no such endless run from this set of nodes.")
        return Lasso(graph._definition, *found)

    @guarded
    def depth(self) -> int:
        """The largest distance from this set to a node that it reaches."""
        return self._either(
            lambda: self._row().depth(), lambda search, own: max(search.layer_sizes(own), default=0)
        )

    @guarded
    def layer_sizes(self) -> list[int]:
        """How many nodes lie at the distances 0, 1, ..., `depth` from this set.

        >>> import symapsp as sa
        >>> sa.load("hypercube:4").nodes([(0, 0, 0, 0)]).layer_sizes()
        [1, 4, 6, 4, 1]
        """

        def in_diagrams() -> dict[int, int]:
            if (depth := (row := self._row()).depth()) > _MOST_LAYERS:
                return {depth: 1}
            if self.graph._definition.lightest < 0 and row.between(None, -1):
                raise InputError("Some distances are negative. Count them with sphere(k).count().")
            return row.sizes()

        sizes = self._either(in_diagrams, lambda search, own: search.layer_sizes(own))
        if (depth := max(sizes, default=-1)) > _MOST_LAYERS:
            raise LimitError(
                f"The depth is {depth:,}, over the limit of {_MOST_LAYERS:,} for listing the "
                "layers. Count single ones with sphere(k).count()."
            )
        return [sizes.get(distance, 0) for distance in range(depth + 1)]

    @guarded
    def ball(self, radius: int) -> "NodeSet":
        """The nodes within this distance from the set."""
        return self._between(None, whole_number(radius, "The radius"))

    @guarded
    def sphere(self, radius: int) -> "NodeSet":
        """The nodes at exactly this distance from the set."""
        radius = whole_number(radius, "The radius")
        return self._between(radius, radius)

    def _between(self, low: int | None, high: int) -> "NodeSet":
        return self._made(
            lambda: self._row(high).between(low, high),
            lambda search, own: search.within(own, low, high),
        )

    def _as_goal(self) -> Relation:
        """A set with the same nodes, which may have other members too."""
        return self._own() if self._is_exact or "_relation" in self.__dict__ else self._loose

    def _row(self, radius: int | None = None) -> Row:
        with cycles_named(self.graph._definition):
            return searches.row(self.graph._definition, self._own(), radius)

    def _route(self, others: Any, walk: bool) -> Route | None:
        graph = self.graph
        values = None if graph._names_a_set(others) else graph._codec.encode(others)
        if values is None or not subject_of(graph._definition):
            return self._route_to(graph._node_set(others), walk)
        if not (found := self._route_to_values(values, walk)):
            graph._values(others)
        return found

    def _route_to_values(self, values: Values, walk: bool) -> Route | None:
        """A path shows that its end is a node, which would take another search to find out."""
        graph = self.graph

        def make() -> Relation:
            rows = [[values]] * graph._fits(values)
            return graph._definition.space.listed(rows, "v") & graph._definition.events.universe

        return self._route_to(NodeSet._described(graph, Nodes("listed", [values]), make), walk)

    def _route_to(self, goal: "NodeSet", walk: bool) -> Route | None:
        graph = self.graph._definition

        def in_diagrams() -> Route | None:
            with cycles_named(graph):
                return searches.route(graph, self._own(), goal._as_goal(), walk)

        def search(explorer: "Explorer", own: Nodes) -> Route | None:
            if not (way := explorer.way(own, explorer.followed(goal._nodes or ALL))):
                return None
            return Route(way.distance, lambda: iter(way.nodes), lambda: explorer.names(way.nodes))

        return self._either(in_diagrams, search, whole=False) if goal._nodes else in_diagrams()

    def _walk(self, others: Any) -> Route:
        if not (found := self._route(others, walk=True)):
            raise NoPathError(NO_PATH)
        return found


class PairSet(_Set):
    """A set of ordered pairs of nodes, from `Graph.pairs`, `Graph.edges` or `Distances.pairs`.

    Examples
    --------
    >>> import symapsp as sa
    >>> down = sa.load("grid:3,3").edges(lambda u, v: v.row > u.row)
    >>> down.count(), ((0, 2), (1, 2)) in down, down.targets().count()
    (6, True, 6)
    """

    _arguments = "uv"

    @guarded
    def sources(self) -> NodeSet:
        """The first nodes of the pairs."""
        return NodeSet(self.graph, self._relation.exists("v").rename(u="v"))

    @guarded
    def targets(self) -> NodeSet:
        """The second nodes of the pairs."""
        return NodeSet(self.graph, self._relation.exists("u"))

    @guarded
    def reversed(self) -> "PairSet":
        """The pairs turned round."""
        return PairSet(self.graph, self._relation.rename(u="v", v="u"))


class PathEdges(_Set):
    """The tuples (tail, head, u, v) in which the edge (tail, head) serves the pair (u, v).

    `Distances.path_edges` returns this. It is the function P of Sawitzki's paper.

    Examples
    --------
    >>> import symapsp as sa
    >>> P = sa.apsp(sa.load("path:10")).path_edges()
    >>> (4, 5, 0, 9) in P, P.pairs_using(4, 5).count()
    (True, 25)
    """

    _arguments = "mnuv"

    @guarded
    def pairs_using(self, tail: Any, head: Any) -> PairSet:
        """The pairs that this edge serves."""
        ends = self.graph._values(tail), self.graph._values(head)
        return PairSet(self.graph, self._relation.at(m=ends[0], n=ends[1]))
