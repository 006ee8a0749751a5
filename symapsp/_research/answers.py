"""The distances of all pairs as one method found them, and the first pair where two differ."""

import math
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from symapsp._api.distances import Distances
from symapsp._diagrams.order import Slot
from symapsp._diagrams.space import Relation
from symapsp._diagrams.table import Table
from symapsp._research.subject import Subject
from symapsp._results import figures, verify
from symapsp._solvers.answer import Answer

TOLERANCE = 1e-9
_CANCELLATION = 1e-12  # of the longest possible path, where negative weights cancel others
_ENTRIES_A_BLOCK = 2**20

Pair = tuple[Any, Any, Any, Any]
"""Two nodes, and their distance in each of two answers."""


class Packed(NamedTuple):
    """A distance relation on its way between processes."""

    table: Table
    order: list[Slot]


def pack(graph: Any, result: Any) -> dict[str, Any]:
    if not isinstance(result, Distances):
        return {"answer": result.matrix}
    answer = result._answer
    return {"answer": Packed(Table.of(answer.relation.function), answer.space.order())}


def as_result(graph: Any, matrix: Any, method: str = "", work: Any = None) -> Any:
    """A float64 matrix with the queries of the explicit engine."""
    import explicit

    return explicit.Distances._holding(graph, matrix, method, work)


class Found:
    """A matrix, a packed relation, or None for the finding that there is a negative cycle."""

    def __init__(self, subject: Subject, content: Any) -> None:
        self._subject, self._content = subject, content

    def first_difference(self, other: "Found") -> Pair | None:
        """The first pair, in the order of the nodes, on which the two differ."""
        if self._content is None or other._content is None:
            kinds = [
                "a negative cycle" if x._content is None else "distances" for x in (self, other)
            ]
            return None if self._content is other._content else (None, None, kinds[0], kinds[1])
        if isinstance(self._content, Packed) and isinstance(other._content, Packed):
            return self._between_diagrams(other)
        return self._between_matrices(other)

    def portable(self) -> "Found":
        """The same with no more of the graph than `verify` needs."""
        engine = "symbolic" if isinstance(self._content, Packed) else "explicit"
        return Found(self._subject.only(engine), self._content)

    def verify(self) -> bool:
        """Check the distances against the graph itself."""
        if isinstance(self._content, Packed):
            return verify.holds(self._answer.network, self._answer.relation)
        return as_result(self._subject.listed, self._content).verify()

    @cached_property
    def _answer(self) -> Answer:
        table, order = self._content
        network = self._subject.symbolic._definition.network.copy(order)
        space = network.space
        variables = {name: space.bdd.var(name) for name in space.variables("uvd")}
        return Answer(network, Relation(space, table.build(space.bdd, variables)))

    @cached_property
    def _matrix(self) -> Any:
        if not isinstance(self._content, Packed):
            return self._content
        nodes = self._subject.symbolic._all_values(len(self._subject.listed.nodes), "max_memory")
        return figures.matrix(self._answer, nodes)

    def _between_diagrams(self, other: "Found") -> Pair | None:
        space, ours = self._answer.space, self._answer.relation
        theirs = space.adopt(other._answer.relation, "uvd")
        if not (apart := (ours - theirs) | (theirs - ours)):
            return None
        for argument in "uv":
            for field in range(len(space.fields)):
                for name in reversed(space.bits(argument, field)):
                    ones = Relation(space, space.bdd.var(name))
                    apart = (apart - ones) or apart
        u, v, _ = apart.pick("uvd")
        decode = self._subject.symbolic._definition.codec.decode
        distances = (found._answer.distance(u, v) for found in (self, other))
        first, second = (math.inf if x is None else x for x in distances)
        return decode(u), decode(v), first, second

    def _lone_node(self, other: "Found") -> Pair | None:
        """A node that only one engine has, since each reads the rules by itself."""
        in_diagrams = [isinstance(found._content, Packed) for found in (self, other)]
        if not any(in_diagrams):
            return None
        graph, listed = self._subject.symbolic._definition, set(self._subject.listed.nodes)
        own = islice(graph.nodes.tuples("v"), len(listed) + 1)
        nodes = {graph.codec.decode(values) for (values,) in own}
        for node in nodes - listed or listed - nodes:
            first, second = (0 if packed == (node in nodes) else math.inf for packed in in_diagrams)
            return node, node, first, second
        return None

    def _between_matrices(self, other: "Found") -> Pair | None:
        import numpy as np

        graph = self._subject.listed
        if lone := self._lone_node(other):
            return lone
        n, slack = len(graph.nodes), _CANCELLATION * graph._path_bound * (graph._lightest < 0)
        step = _ENTRIES_A_BLOCK // max(n, 1) + 1
        for start in range(0, n, step):
            ours, theirs = (found._matrix[start : start + step] for found in (self, other))
            if graph.integer:
                same = ours == theirs
            else:
                same = np.isclose(ours.astype(float), theirs.astype(float), TOLERANCE, slack)
            if not same.all():
                row, column = divmod(int(same.argmin()), n)
                first, second = (_number(rows[row, column]) for rows in (ours, theirs))
                return graph.nodes[start + row], graph.nodes[column], first, second
        return None


def _number(entry: Any) -> int | float:
    whole = isinstance(entry, int) or (entry.is_integer() and abs(entry) <= 2**53)
    return int(entry) if whole else float(entry)
