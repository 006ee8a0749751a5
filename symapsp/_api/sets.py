"""Sets of nodes, of pairs and of edges on paths, of any size."""

import math
import operator
import random
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, Self

from explicit._base.errors import InputError
from symapsp._api.diagram import Diagram
from symapsp._api.errors import cycles_named, whole_number
from symapsp._diagrams.limits import guarded, guarded_steps
from symapsp._diagrams.space import Relation, Space
from symapsp._graphs.network import Network
from symapsp._graphs.reach import reachable
from symapsp._results.figures import between
from symapsp._solvers.auto import search
from symapsp._solvers.frontier import layers
from symapsp._solvers.traces import shortest_trace

if TYPE_CHECKING:
    from symapsp._api.graph import Graph

_FEW_HOPS = 32


def _combining(how: Callable[[Relation, Relation], Any]) -> Callable[[Any, Any], Any]:
    @guarded
    def combine(self: "_Set", other: Any) -> Any:
        if isinstance(other, set | frozenset):
            other = self._like(other)
        if type(other) is not type(self):
            return NotImplemented
        self.graph._check_alike(other.graph)
        space = max(self._relation, other._relation, key=lambda relation: relation.size).space
        result = how(self._in(space), other._in(space))
        if not isinstance(result, Relation):
            return result
        return type(self)(self.graph, result if other.graph is self.graph else self._fit(result))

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
        return self._in(self.graph._definition.network.space)

    def _fit(self, relation: Relation) -> Relation:
        """Keep the tuples that consist of the graph's nodes."""
        nodes = relation.space.adopt(self.graph._definition.network.nodes, "v")
        for argument in self._arguments:
            relation &= nodes if argument == "v" else nodes.rename(v=argument)
        return relation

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

    def __bool__(self) -> bool:
        return bool(self._relation)

    def __len__(self) -> int:
        if (count := self.count()) >= 2**63:
            raise OverflowError("This set is too large for len(), or to list. Use count().")
        return count

    @guarded
    def __contains__(self, member: Any) -> bool:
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
    method takes `others`, that is a set, a condition, or one node.

    Examples
    --------
    >>> import symapsp as sa
    >>> g = sa.load("grid:2^20,2^20")
    >>> top, corner = g.nodes(lambda u: u.row == 0), g.nodes([(2**20 - 1, 5)])
    >>> top.count(), (0, 7) in top, top.distance(corner)
    (1048576, True, 1048575)
    """

    _arguments = "v"

    @guarded
    def successors(self) -> "NodeSet":
        """The nodes that an edge leads to from this set."""
        return NodeSet(self.graph, self._own() @ self.graph._arcs())

    @guarded
    def predecessors(self) -> "NodeSet":
        """The nodes with an edge into this set."""
        return NodeSet(self.graph, self._own() @ self.graph._arcs().rename(u="v", v="u"))

    @guarded
    def reachable(self, backward: bool = False) -> "NodeSet":
        """This set and the nodes that a path leads to from it, or with `backward`, to it."""
        arcs = self.graph._arcs()
        arcs = arcs.rename(u="v", v="u") if backward else arcs
        return NodeSet(self.graph, reachable(self._own(), arcs))

    @guarded
    def subgraph(self) -> "Graph":
        """The graph induced by this set."""
        network = self.graph._definition.network.induced(self._own())
        return self.graph._derived(f"a subgraph of {self.graph.name}", network)

    @guarded
    def distance(self, others: Any) -> int | float:
        """The least distance from a member to one of the others; ``math.inf`` if there is none."""
        if not (goal := self.graph._node_set(others)._own()):
            return math.inf
        found = self._search(goal)
        arrived = found & found.space.adopt(goal, "v")
        unit = self.graph._definition.network.unit
        return arrived.extreme(largest=False) * unit if arrived else math.inf

    @guarded
    def path(self, others: Any) -> Iterator[Any]:
        """The nodes of a shortest path from this set to the others, lazily.

        Raises `NoPathError` at once if there is none.
        """
        with cycles_named(self.graph._definition):
            steps = shortest_trace(
                self.graph._definition.network, self._own(), self.graph._node_set(others)._own()
            )
        return guarded_steps(map(self.graph._definition.codec.decode, steps))

    @guarded
    def ball(self, radius: int) -> "NodeSet":
        """The nodes within this distance from the set."""
        return ball(self.graph, self._search_within(radius), radius, only_sphere=False)

    @guarded
    def sphere(self, radius: int) -> "NodeSet":
        """The nodes at exactly this distance from the set."""
        return ball(self.graph, self._search_within(radius), radius, only_sphere=True)

    def _search_within(self, radius: int) -> Relation:
        """Distances that are right up to the radius. For a small one, distant edges go unused."""
        network = self.graph._definition.network
        lightest, radius = network.lightest * network.unit, whole_number(radius, "The radius")
        if lightest <= 0 or (hops := max(radius // lightest, 0)) > _FEW_HOPS:
            return self._search()
        tails = network.space.union(islice(layers(self._own(), network.arcs), hops))
        near = Network(network.nodes, network.edges & tails.rename(v="u"), network.unit)
        return search(near, self._own())

    def _search(self, goal: Relation | None = None) -> Relation:
        with cycles_named(self.graph._definition):
            return search(self.graph._definition.network, self._own(), goal)


def ball(graph: "Graph", row: Relation, radius: int, only_sphere: bool) -> NodeSet:
    radius, unit = whole_number(radius, "The radius"), graph._definition.network.unit
    low = radius if only_sphere else -unit << row.space.number_bits
    return NodeSet(graph, between(row, unit, low, radius).exists("d"))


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
