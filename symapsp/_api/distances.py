"""The result of `apsp`."""

import math
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from explicit._base.errors import InputError, NoPathError
from symapsp import _algorithms
from symapsp._api.changes import decreased
from symapsp._api.diagram import Diagram
from symapsp._api.errors import cycles_named, whole_number
from symapsp._api.graph import Graph
from symapsp._api.runs import Cycle, Verdict
from symapsp._api.sets import NodeSet, PairSet, PathEdges
from symapsp._diagrams.limits import announce, guarded, guarded_steps
from symapsp._diagrams.space import Relation, Step
from symapsp._graphs.clauses import pair_scope
from symapsp._results import figures, storage, verify
from symapsp._solvers import paths, traces
from symapsp._solvers.answer import Farthest
from symapsp._solvers.auto import Solution
from symapsp._solvers.decrease import decrease
from symapsp._solvers.rows import between
from symapsp._terms.compiler import Compiler, number
from symapsp._terms.reading import read_condition
from symapsp._terms.term import Condition, as_term, scale_bits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BEYOND_BITS = 64  # how far above every number in a claim its "infinity" lies


class Distances:
    """The distances between all pairs of a graph's nodes. `apsp` returns this.

    Every figure is an exact int, and the mean a Fraction. Figures range over the ordered pairs
    u != v that have a path. A query computes only what it needs, under the limits that `apsp`
    was given; the full relation is built once, when a query first needs it.

    Attributes
    ----------
    graph : the graph that was solved.
    method, reason : the solver that ran, and why it was chosen.
    backend : the library of diagrams that it ran on: "oxidd", "cudd" or "autoref".

    Examples
    --------
    >>> import symapsp as sa
    >>> d = sa.apsp(sa.load("grid:2^32,2^32"))
    >>> d.distance((0, 0), (7, 9)), d.diameter(), d.mean()
    (16, 8589934590, Fraction(8589934592, 3))
    """

    def __init__(
        self, graph: Graph, solution: Solution, limits: Mapping[str, Any] | None = None
    ) -> None:
        self.graph, self._solution, self._own_limits = graph, solution, dict(limits or {})
        self._answer, self.method, self.reason = solution
        self.backend: str = self._answer.backend
        self._decode = graph._definition.codec.decode

    def _limits(self) -> dict[str, Any]:
        return self._own_limits

    @property
    def steps(self) -> list[Step]:
        """The steps so far, with their diagram sizes, peak nodes, operations and time."""
        return self._answer.steps()

    @property
    def work(self) -> dict[str, int]:
        """Totals over `steps`: their number, the operations, and the peak of live nodes."""
        steps = self.steps
        return {
            "steps": len(steps),
            "operations": sum(step.operations for step in steps),
            "peak_nodes": max((step.peak_nodes for step in steps), default=0),
        }

    @guarded
    def distance(self, u: Any, v: Any) -> int | float:
        """The length of a shortest path; ``math.inf`` if there is none. `u` and `v` may be sets."""
        if self.graph._names_a_set(u) or self.graph._names_a_set(v):
            found = self._answer.between_sets(self._set(u), self._set(v))
        else:
            found = self._answer.distance(self.graph._values(u), self.graph._values(v))
        return math.inf if found is None else found

    @guarded
    def path(self, u: Any, v: Any) -> Iterator[Any]:
        """The nodes of a simple shortest path, both ends included, lazily. `u` and `v` may be sets.

        Raises `NoPathError` at once if there is none.
        """
        if self.graph._names_a_set(u) or self.graph._names_a_set(v):
            steps = traces.trace(self._answer, self._set(u), self._set(v))
        elif self.distance(u, v) == math.inf:
            raise NoPathError(f"There is no path from {u!r} to {v!r}.")
        else:
            steps = traces.path(self._answer, self.graph._values(u), self.graph._values(v))
        return guarded_steps(map(self._decode, steps))

    @guarded
    def count_paths(self, u: Any, v: Any) -> int:
        """The number of shortest paths from `u` to `v`: 0 if there is none, and 1 if `u` is `v`.

        For sets, those from any member to any member that are as short as `distance`. Raises
        `InputError` if one of them touches a cycle of weight 0, such as an undirected edge of 0.

        >>> import symapsp as sa
        >>> sa.apsp(sa.load("grid:11,11")).count_paths((0, 0), (10, 10))
        184756
        """
        graph = self.graph._definition
        try:
            return _algorithms.counting.count_paths(graph, self._answer, self._set(u), self._set(v))
        except _algorithms.counting.ZeroCycle as found:
            raise InputError(
                f"A shortest path touches the cycle {Cycle(graph, found.cycle)} of weight 0, so "
                "the shortest walks are endless in number. Give one of its edges a positive "
                "weight, or remove one with Graph.without."
            ) from None

    @guarded
    def connected_pairs(self) -> int:
        """The number of ordered pairs u != v with a path."""
        return self._answer.pairs() - self.graph.number_of_nodes()

    @guarded
    def total(self) -> int:
        """The sum of the distances of the connected pairs."""
        return self._total

    def mean(self) -> Fraction | None:
        """The mean distance of the connected pairs; None if there are none."""
        return Fraction(self.total(), pairs) if (pairs := self.connected_pairs()) else None

    @guarded
    def diameter(self) -> int:
        """The largest distance of a connected pair; 0 if there is none."""
        return self._farthest.distance if self._farthest else 0

    @guarded
    def diameter_pair(self) -> tuple[Any, Any] | None:
        """A pair (u, v) whose distance is the diameter; None if no pair is connected."""
        far = self._farthest
        return (self._decode(far.source), self._decode(far.target)) if far else None

    @guarded
    def eccentricity(self, u: Any) -> int:
        """The largest finite distance from `u`; 0 if it reaches nothing further than itself."""
        return self._answer.eccentricity(self.graph._values(u))

    @guarded
    def closeness(self, u: Any) -> Fraction:
        """The share of the other nodes that `u` reaches, over their mean distance from `u`.

        It is 0 if that mean is not positive.
        """
        row = self._answer.row(self._answer.space.point(v=self.graph._values(u)))
        nodes, total = row.count_and_sum("vd")
        others = self.graph.number_of_nodes() - 1
        return Fraction((nodes - 1) ** 2, total * self._unit * others) if total > 0 else Fraction(0)

    @guarded
    def radius(self) -> int:
        """The least eccentricity; 0 for a graph without nodes."""
        found = self._eccentricities
        return found.extreme(largest=False) * self._unit if found else 0

    @guarded
    def center(self) -> NodeSet:
        """The nodes of least eccentricity."""
        return self._with_eccentricity(largest=False)

    @guarded
    def periphery(self) -> NodeSet:
        """The nodes of largest eccentricity."""
        return self._with_eccentricity(largest=True)

    @guarded
    def count_at(self, k: int | float) -> int:
        """The number of ordered pairs u != v at distance `k`; for inf, those without a path."""
        if not isinstance(k, numbers.Real) or k != k:
            raise InputError(f"A distance is a number, not {k!r}.")
        nodes = self.graph.number_of_nodes()
        if k in (math.inf, -math.inf):
            return nodes**2 - self._answer.pairs() if k > 0 else 0
        if (whole := int(k)) != k:
            return 0
        if (sizes := self._answer.sizes) is not None:
            return sizes.get(whole, 0)
        at = between(self._answer.relation, self._unit, whole, whole)
        return at.count("uvd") - nodes * (whole == 0)

    @guarded
    def histogram(self, bins: int | None = None) -> list[tuple[int, int, int]]:
        """Rows (low, high, count) that count the connected pairs by distance, bounds included.

        There are at most `bins` rows of equal width, 64 by default, so a row is one distance if
        they all fit.
        """
        return figures.histogram(self._answer, bins)

    @guarded
    def ball(self, u: Any, radius: int) -> NodeSet:
        """The nodes within this distance from `u`, which may be a set."""
        return self._at_distances(u, None, whole_number(radius, "The radius"))

    @guarded
    def sphere(self, u: Any, radius: int) -> NodeSet:
        """The nodes at exactly this distance from `u`, which may be a set."""
        radius = whole_number(radius, "The radius")
        return self._at_distances(u, radius, radius)

    @guarded
    def pairs(self, where: Any = None) -> PairSet:
        """The pairs with a path, u == v included, that meet a condition on ``(u, v, dist)``."""
        found = self._answer.relation
        if where is not None:
            found &= Compiler(found.space)(self._claim(where))
        return PairSet(self.graph, found.exists("d"))

    @guarded
    def check(self, claim: Any, connected_only: bool = False) -> Verdict:
        """Prove a claim on ``(u, v, dist)`` for all pairs, u == v included, or refute it.

        For a pair without a path, `dist` counts as larger than any number, unless
        `connected_only` leaves such pairs out.

        >>> import symapsp as sa
        >>> d = sa.apsp(sa.load("king:2^20,2^20"))
        >>> d.check(lambda u, v, dist: dist == sa.max(abs(u.row - v.row), abs(u.col - v.col)))
        <Verdict: proved>
        """
        S, nodes = self._answer.relation, self._answer.network.nodes
        compiled, finite = Compiler(S.space), self._claim(claim)
        if failing := S - compiled(finite):
            u, v, d = failing.pick("uvd")
            return Verdict((self._decode(u), self._decode(v), d * self._unit))
        if not connected_only and (apart := (nodes & nodes.rename(v="u")) - S.exists("d")):
            beyond = 1 << scale_bits(finite) + _BEYOND_BITS
            infinite = self._claim(claim, beyond) & self._claim(claim, beyond + 1)
            if failing := apart - compiled(infinite):
                u, v = failing.pick("uv")
                return Verdict((self._decode(u), self._decode(v), math.inf))
        return Verdict(None)

    @guarded
    def path_edges(
        self, u: Any = None, v: Any = None, *, stretch: Any = 1, slack: Any = 0
    ) -> PairSet | PathEdges:
        """The edges on shortest paths from `u` to `v`, or without these, for all pairs at once.

        With `stretch` a and `slack` b, both rational: the edges on walks whose length is at most
        a * distance + b. These are P and P^{a,b} of Sawitzki's paper.

        >>> import symapsp as sa
        >>> sa.apsp(sa.load("grid:1000,1000")).path_edges((0, 0), (1, 2)).count()
        7
        """
        a, b = _rational(stretch, "stretch"), _rational(slack, "slack")
        answer = self._answer
        if u is None and v is None:
            return PathEdges(
                self.graph, paths.edges_for_all_pairs(answer.network, answer.relation, a, b)
            )
        if v is None and None not in self.graph:
            raise InputError("path_edges takes both a source and a target, or neither.")
        if (distance := self.distance(u, v)) == math.inf:
            return PairSet(self.graph, answer.space.nothing)
        row, column = answer.row(self._set(u)), answer.column(self._set(v))
        longest = math.floor(a * distance + b)
        return PairSet(self.graph, paths.edges_between(answer.network, row, column, longest))

    @guarded
    def decrease(self, edges: Any, undirected: bool | None = None) -> "Distances":
        """The distances after edges are added or made lighter, computed from these distances.

        `edges` is a list of (u, v, weight), or rules as for `define`. They go both ways if the
        graph is undirected, unless `undirected` says otherwise. This result stays as it is.

        >>> import symapsp as sa
        >>> sa.apsp(sa.load("path:2^20")).decrease([(0, 2**20 - 1, 1)]).diameter()
        524288
        """
        undirected = not self.graph.directed if undirected is None else undirected
        graph = decreased(self.graph, self._answer.network, edges, undirected)
        with cycles_named(graph._definition):
            answer = decrease(self._answer, graph._definition.network)
        solution = Solution(answer, "decrease", "updated from earlier distances")
        return Distances(graph, solution, self._own_limits)

    @guarded
    def verify(self) -> bool:
        """Check the full relation against the graph, with none of the solver's logic."""
        return verify.holds(self._answer.network, self._answer.relation)

    @guarded
    def relation(self) -> Diagram:
        """The characteristic function S(u, v, d): the distance from u to v is d."""
        return Diagram(self._answer.relation.times(Fraction(self._unit)), "uvd")

    @guarded
    def to_numpy(self, nodes: Iterable[Any] | None = None, max_nodes: int = 5_000) -> Any:
        """The matrix of distances between these nodes; by default all, in `to_networkx`'s order.

        It is float64 with inf for no path; past 2**53 it holds Python ints instead.
        """
        if nodes is None:
            return figures.matrix(self._answer, self.graph._all_values(max_nodes, "max_nodes"))
        return figures.matrix(self._answer, [self.graph._values(node) for node in nodes])

    @guarded
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the graph and the full relation to a file that `load` reads."""
        storage.save(path, self.graph._definition, self._solution)

    def plot_histogram(self, ax: "Axes | None" = None, bins: int | None = None) -> "Axes":
        """Draw `histogram` on these Matplotlib axes or on new ones, and return the axes."""
        from explicit._base.pictures.histogram import draw

        return draw(lambda: self.histogram(bins), ax)

    @guarded
    def plot_heatmap(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the matrix as colours; beyond 256 nodes, that of a uniform sample of them."""
        from symapsp._pictures.heatmap import draw

        listed = partial(self.graph._all_values, self.graph.number_of_nodes(), "max_nodes")
        return draw(self.graph._definition, self._answer, listed, ax)

    @guarded
    def plot_path(self, u: Any, v: Any, ax: "Axes | None" = None) -> "Axes":
        """On a graph with two fields, draw a shortest path, where all of them run, and obstacles.

        `u` and `v` may be sets. A path of over 2,000 nodes is drawn as some nodes along it.
        """
        from symapsp._pictures import route

        route.check(self.graph._definition)
        steps, length, ends = self.path(u, v), int(self.distance(u, v)), map(self._set, (u, v))
        return route.draw(self.graph._definition, self._answer, tuple(ends), steps, length, ax)

    def _repr_html_(self) -> str:
        from symapsp._pictures.notebook import table_of

        known = vars(self)
        facts = {
            "method": f"{self.method} ({self.reason})",
            "steps": len(self.steps),
            "peak of diagram nodes": self.work["peak_nodes"],
            "diameter": far.distance if (far := known.get("_farthest")) else None,
            "sum of the distances": known.get("_total"),
        }
        return table_of("Distances", self.graph._definition, facts)

    def __repr__(self) -> str:
        far = self.__dict__.get("_farthest")
        known = f", diameter {far.distance:,}" if far else ""
        return f"<Distances of {self.graph.name}: by {self.method}, {len(self.steps)} steps{known}>"

    @property
    def _unit(self) -> int:
        return self._answer.unit

    @cached_property
    def _total(self) -> int:
        return self._answer.total()

    @cached_property
    def _farthest(self) -> Farthest | None:
        announce("finding the diameter")
        return self._answer.farthest()

    @cached_property
    def _eccentricities(self) -> Relation:
        return self._answer.eccentricities()

    def _with_eccentricity(self, largest: bool) -> NodeSet:
        found = self._eccentricities
        return NodeSet(self.graph, found.at(d=found.extreme(largest)) if found else found)

    def _at_distances(self, u: Any, low: int | None, high: int) -> NodeSet:
        row = self._answer.row(self._set(u))
        return NodeSet(self.graph, between(row, self._unit, low, high).exists("d"))

    def _set(self, given: Any) -> Relation:
        if self.graph._names_a_set(given):
            return self.graph.nodes(given)._in(self._answer.space)
        return self._answer.space.point(v=self.graph._values(given))

    def _claim(self, given: Any, distance: int | None = None) -> Condition:
        space = self._answer.space
        dist = number(space) * self._unit if distance is None else as_term(distance)
        scope = pair_scope(space.fields, self.graph._definition.codec)
        return read_condition(given, scope | {"dist": dist})


def _rational(value: Any, name: str) -> Fraction:
    try:
        return Fraction(str(value))  # through text, so that 1.1 is 11/10
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} must be a rational number, not {value!r}.") from None
