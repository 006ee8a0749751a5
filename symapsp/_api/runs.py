"""The evidence that users get: verdicts, cycles and endless runs."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from symapsp._api.errors import LISTED, LongWalk
from symapsp._diagrams.limits import guarded_steps
from symapsp._diagrams.space import Values
from symapsp._graphs.codec import ByField, Plain
from symapsp._graphs.definition import Definition
from symapsp._solvers.rows import Route

_SHOWN_NODES, _SHOWN_STEPS = 6, 50
_WIDEST_NODE = 60  # characters
_MANY_FIELDS = 16


def named(graph: Definition, nodes: Iterable[Values]) -> Iterator[tuple[str | None, Any]]:
    """Each node of a walk, after the name of the step that led to it."""
    before = None
    for node in nodes:
        yield None if before is None else graph.name_of(before, node), graph.codec.decode(node)
        before = node


class Cycle:
    """A cycle of any length. Iteration gives each of its nodes once, lazily.

    Attributes
    ----------
    length : the sum of its weights; in a `Verdict`, which ignores weights, the number of its edges.

    Examples
    --------
    >>> import symapsp as sa
    >>> ring = sa.load("cycle:3", directed=True, weight=5).shortest_cycle()
    >>> ring.length, len(ring), sorted(ring)
    (15, 3, [0, 1, 2])
    """

    def __init__(self, graph: Definition, route: Route, weight: int | None = 1) -> None:
        self._graph, self._nodes, self._weight = graph, route.nodes, weight
        self.length = route.distance

    def __iter__(self) -> Iterator[Any]:
        return guarded_steps(map(self._graph.codec.decode, self._nodes()))

    def __len__(self) -> int:
        if not self._weight:
            return sum(1 for _ in self)
        if (count := self.length // self._weight) >= 2**63:
            raise OverflowError("This cycle is too long for len(), or to list. Use its length.")
        return count

    def __bool__(self) -> bool:
        return True

    def trace(self) -> Iterator[tuple[str | None, Any]]:
        """Once round, as in `NodeSet.trace`: (name of the rule, node), back to the first node."""

        def closed() -> Iterator[Values]:
            nodes = self._nodes()
            first = next(nodes)
            yield from chain([first], nodes, [first])

        return guarded_steps(named(self._graph, closed()))

    def __str__(self) -> str:
        first = [repr(node) for node in islice(self, _SHOWN_NODES + 1)]
        if len(first[0]) > _WIDEST_NODE:  # the rules say more than such nodes do
            rules = [str(name) for name, _ in islice(self.trace(), 1, _SHOWN_STEPS + 2)]
            return " -> ".join([*rules[:_SHOWN_STEPS], *["..."] * len(rules[_SHOWN_STEPS:])])
        return " -> ".join([*first[:_SHOWN_NODES], *["..."] * len(first[_SHOWN_NODES:]), first[0]])

    def __repr__(self) -> str:
        return f"<Cycle of length {self.length:,}: {self}>"


@dataclass(frozen=True)
class Verdict:
    """The outcome of `Distances.check`, `Graph.is_acyclic` or `is_bipartite`. True means proved.

    Attributes
    ----------
    counterexample : (u, v, their distance) from `check`, a `Cycle` from the others, or None.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.apsp(sa.load("path:3", directed=True)).check(lambda u, v, dist: dist < 2, True)
    <Verdict: false for u = 0, v = 2, dist = 2>
    """

    counterexample: tuple[Any, Any, int | float] | Cycle | None

    def __bool__(self) -> bool:
        return self.counterexample is None

    def __repr__(self) -> str:
        if self.counterexample is None:
            return "<Verdict: proved>"
        if isinstance(self.counterexample, Cycle):
            return f"<Verdict: false for the cycle {self.counterexample}>"
        return "<Verdict: false for u = {!r}, v = {!r}, dist = {}>".format(*self.counterexample)


class Lasso:
    """An endless run, from `NodeSet.lasso`: the stem, and then the cycle again and again.

    It unpacks as ``stem, cycle``. Printing it shows what each step changes.

    Attributes
    ----------
    stem, cycle : steps (name of the rule, node), as in `NodeSet.trace`. The stem begins with the
        first node, and both end at the same node. A deadlock repeats by a step named None. Each is
        a list, or beyond 1,000 steps a lazy iterable.

    Examples
    --------
    >>> import symapsp as sa
    >>> rules = lambda u, v: [
    ...     sa.Rule(v.x == u.x + 1, name="up"), sa.Rule((u.x == 2) & (v.x == 1), name="down")
    ... ]
    >>> print(sa.define({"x": 3}, rules).nodes([0]).lasso())
    from x = 0
      up: x = 1
    then for ever
      up: x = 2
      down: x = 1
    """

    def __init__(self, graph: Definition, stem: Route, cycle: Route) -> None:
        self._graph, self._routes = graph, (stem, cycle)

        def around() -> Iterator[tuple[str | None, Any]]:
            return islice(named(graph, cycle.nodes()), min(cycle.distance, 1), None)

        self.stem = _steps(stem, lambda: named(graph, stem.nodes()))
        self.cycle = _steps(cycle, around)

    def __iter__(self) -> Iterator[Iterable[tuple[str | None, Any]]]:
        return iter((self.stem, self.cycle))

    def __str__(self) -> str:
        stem, cycle = self._routes
        first = f"from {self._changes(None, next(guarded_steps(stem.nodes())))}"
        turn = "then for ever" if cycle.distance else "then a deadlock, for ever"
        lines = chain([first], self._lines(stem), [turn], self._lines(cycle))
        return "\n".join(guarded_steps(lines))

    def __repr__(self) -> str:
        stem, cycle = (route.distance for route in self._routes)
        return f"<Lasso: a stem of {stem:,} steps, and a cycle of {max(cycle, 1):,}>"

    def _lines(self, route: Route) -> Iterator[str]:
        before, *nodes = islice(route.nodes(), _SHOWN_STEPS + 1)
        for node in nodes:
            yield f"  {self._graph.name_of(before, node)}: {self._changes(before, node)}"
            before = node
        if route.distance > _SHOWN_STEPS:
            yield f"  and {route.distance - _SHOWN_STEPS:,} more steps"

    def _changes(self, before: Values | None, node: Values) -> str:
        codec = self._graph.codec
        if not isinstance(codec, ByField):
            return repr(codec.decode(node))
        shown = [codec.decode(node)] if codec.coordinates == 1 else codec.decode(node)
        rest = ""
        if before is None and len(node) > _MANY_FIELDS and isinstance(codec, Plain):
            if not any(node):
                return "all fields 0"
            before, rest = (0,) * len(node), "" if all(node) else ", the rest 0"
        changed = (
            f"{field.name} = {shown[i]}"
            for i, field in enumerate(self._graph.fields)
            if before is None or before[i] != node[i]
        )
        return ", ".join(changed) + rest or "no change"


def _steps(route: Route, steps: Callable[[], Iterator[Any]]) -> Iterable[tuple[str | None, Any]]:
    return list(steps()) if route.distance <= LISTED else LongWalk(steps)
