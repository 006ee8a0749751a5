"""The distances of a composed graph, from those of its parts.

Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths Problem", Theorem 5. In a node
substitution, two nodes of one copy may be closer by a round trip through the outer graph.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce

from symapsp._diagrams.space import Relation, Step, Values
from symapsp._graphs.composed import across, side
from symapsp._graphs.definition import Composition, Definition, Part
from symapsp._graphs.network import Network
from symapsp._solvers.answer import Answer, Farthest, NegativeCycle


def solve(
    graph: Definition,
    made: Composition,
    solve_part: Callable[[Definition], Answer],
    ordered: Callable[[Network], Network],
) -> Answer:
    """`ordered` copies the whole graph into the variable order that the answer is to have."""
    if not graph.node_count:
        return Answer(network := ordered(graph.network), network.space.nothing)
    solved: dict[Definition, Answer] = {}
    for which, part in enumerate(made.parts):
        try:
            if part.definition not in solved:
                solved[part.definition] = solve_part(part.definition)
        except NegativeCycle as cycle:
            raise _lifted(cycle, graph, made, which) from None
    answers = [solved[part.definition] for part in made.parts]
    if made.kind == "product":
        return Product(graph, made, answers, ordered)
    whole = FromParts(graph, made, answers, ordered)
    whole.space.record(f"distances of the {made.kind}", whole.relation)
    return whole


def _placed(graph: Definition, pieces: Iterable[tuple[Part, Values]], first: int = 0) -> Values:
    values = [first] + [0] * (len(graph.fields) - 1)
    for part, own in pieces:
        for place, value in zip(part.places, own, strict=True):
            values[place] = value
    return tuple(values[: len(graph.fields)])


def _any_node(part: Part) -> Values:
    return part.definition.nodes.pick("v")[0]


def _lifted(
    cycle: NegativeCycle, graph: Definition, made: Composition, which: int
) -> NegativeCycle:
    """A part's cycle as one of the whole graph."""
    rest = [(part, _any_node(part)) for part in made.parts if made.kind == "product"]

    def nodes() -> Iterator[Values]:
        for own in cycle.nodes():
            yield _placed(graph, [*rest, (made.parts[which], own)], first=which)

    return NegativeCycle(cycle.weight, cycle.length, nodes)


class FromParts(Answer):
    def __init__(
        self,
        graph: Definition,
        made: Composition,
        answers: Sequence[Answer],
        ordered: Callable[[Network], Network],
    ) -> None:
        self._graph, self._made, self._ordered = graph, made, ordered
        self.solved = list(zip(made.parts, answers, strict=True))

    @cached_property
    def network(self) -> Network:  # type: ignore[override]
        return self._ordered(self._graph.network)

    @property
    def backend(self) -> str:
        return max((answer for _, answer in self.solved), key=lambda a: len(a.steps())).backend

    def steps(self) -> list[Step]:
        parts = dict.fromkeys(answer for _, answer in self.solved)
        own = self.space.steps if "network" in self.__dict__ else []
        return [step for answer in parts for step in answer.steps()] + own

    def _adopted(self, ask: Callable[[Part, Answer], Relation], arguments: str) -> list[Relation]:
        """A relation of each part, in the fields and the unit of the whole."""
        return [
            self.space.adopt(ask(part, answer), arguments, part.places).times(
                Fraction(answer.network.unit, self.network.unit)
            )
            for part, answer in self.solved
        ]

    @cached_property
    def relation(self) -> Relation:
        space, network, (kind, parts, weight) = self.space, self.network, self._made
        own = self._adopted(lambda _, answer: answer.relation, "uvd")
        pairs = network.nodes & network.nodes.rename(v="u")
        if kind == "substitution":
            (inner, outer), in_one_copy = own, space.same("u", "v", parts[1].places)
            steps = self._adopted(lambda _, answer: answer.network.edges, "uvd")[1]
            round_trip = steps.add(outer.rename(u="v", v="u")).exists("v")
            inside = (inner | round_trip.least()) & in_one_copy
            return (inside.least() | (outer - in_one_copy)) & pairs
        sides = [network.nodes & side(space, parts, i) for i in range(len(parts))]
        found = space.union(S & on & on.rename(v="u") for S, on in zip(own, sides, strict=True))
        if kind == "cojoin" or not (crossing := across(kind, *sides)):
            return found
        found |= crossing & space.point(d=weight // network.unit)
        if kind == "two-way join":
            found = (found | (pairs & space.point(d=2 * weight // network.unit))).least()
        return found


class Product(FromParts):
    """Most questions about a product are sums over its factors, and need no relation of its own."""

    def _sum(self, ask: Callable[[Part, Answer], Relation], arguments: str) -> Relation:
        return reduce(Relation.add, reversed(self._adopted(ask, arguments)))

    @cached_property
    def relation(self) -> Relation:
        found = self._sum(lambda _, answer: answer.relation, "uvd")
        self.space.record("distances of the product", found)
        return found

    def row(self, sources: Relation) -> Relation:
        if sources.count("v") != 1:
            return super().row(sources)
        (node,) = sources.pick("v")
        return self._sum(lambda part, a: a.row(a.space.point(v=part.own(node))), "vd")

    def column(self, targets: Relation) -> Relation:
        if targets.count("v") != 1:
            return super().column(targets)
        (node,) = targets.pick("v")
        return self._sum(lambda part, a: a.column(a.space.point(v=part.own(node))), "vd")

    def eccentricities(self) -> Relation:
        return self._sum(lambda _, answer: answer.eccentricities(), "vd")

    def distance(self, source: Values, target: Values) -> int | None:
        each = [a.distance(part.own(source), part.own(target)) for part, a in self.solved]
        return None if None in each else sum(distance or 0 for distance in each)

    def eccentricity(self, source: Values) -> int:
        return sum(answer.eccentricity(part.own(source)) for part, answer in self.solved)

    def farthest(self) -> Farthest | None:
        once = {answer: answer.farthest() for answer in {answer for _, answer in self.solved}}
        found = [(part, far) for part, answer in self.solved if (far := once[answer])]
        if not found:
            return None
        moving = [x for x in found if x[1].distance > 0] or [
            max(found, key=lambda x: x[1].distance)
        ]
        rest = [(part, _any_node(part)) for part, _ in self.solved]
        return Farthest(
            sum(far.distance for _, far in moving),
            _placed(self._graph, rest + [(part, far.source) for part, far in moving]),
            _placed(self._graph, rest + [(part, far.target) for part, far in moving]),
        )

    def pairs(self) -> int:
        return math.prod(answer.pairs() for _, answer in self.solved)

    def total(self) -> int:
        pairs = self.pairs()
        return sum(answer.total() * (pairs // answer.pairs()) for _, answer in self.solved)
