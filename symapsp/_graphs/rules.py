"""Graphs given by rules on the fields of two nodes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from symapsp._diagrams.order import Field, Slot, lay_out, wide_fields
from symapsp._diagrams.space import Space
from symapsp._graphs.clauses import Clause, fields_of
from symapsp._graphs.codec import Codec
from symapsp._graphs.definition import Composition, Definition, Part, both_ways
from symapsp._graphs.events import Event, Events, joined, renamed
from symapsp._graphs.network import number_bits
from symapsp._saturation.order import arranged, facing, tied
from symapsp._terms.compiler import Compiler, Shapes, number
from symapsp._terms.term import (
    Condition,
    all_of,
    as_term,
)

_CLEAR_GAIN = 0.8


def heaviest(clauses: Iterable[Clause]) -> int:
    """A bound on the size of the weights."""
    return max((max(c.weight._high, -c.weight._low) for c in clauses), default=1)


def compile_events(
    space: Space,
    clauses: Iterable[Clause],
    nodes: Sequence[Condition] = (),
    places: Mapping[int, int] | None = None,
) -> list[Event]:
    """An event for each clause, which stays in range, and keeps the conditions on the nodes."""
    compiled, d = Compiler(space, places), number(space)
    guards: dict[int, list[Condition]] = {}
    for condition in nodes:
        for field in fields_of(condition):
            guards.setdefault(field, []).append(condition)

    def placed(fields: Iterable[int]) -> set[int]:
        return {places[field] if places else field for field in fields}

    def event(clause: Clause) -> Event:
        met = {id(c): c for field in sorted(clause.changes) for c in guards.get(field, ())}
        changes = placed(clause.changes)
        touches = placed(clause.touches.union(*map(fields_of, met.values())))
        steps, weight = compiled(clause.when), clause.weight
        if not (constant := weight._low == weight._high):
            kept = space.same("u", "v", touches - changes)
            steps &= joined(compiled(d == weight), kept, "v", touches - changes)
            steps &= space.in_range("u", touches)  # beyond, the weight may exceed its bound
        legal = space.in_range("v", changes) & compiled(all_of(met.values()))
        steps &= renamed(legal, touches, v="u") & renamed(legal, touches - changes, v="u")
        return Event(clause.name, space, touches, changes, weight._low if constant else None, steps)

    return [event(clause) for clause in clauses]


class Rules(Definition):
    """A graph from clauses. `own` lists the fields of the terms that it has, if not all."""

    def __init__(
        self,
        name: str,
        fields: Sequence[Field],
        clauses: Sequence[Clause],
        nodes: Condition | None = None,
        start: Condition | None = None,
        undirected: bool = False,
        own: Sequence[int] | None = None,
        codec: Codec | None = None,
    ) -> None:
        super().__init__(name, fields, not undirected, codec)
        self._clauses, self._legal, self._start = clauses, nodes, start
        self._places = {field: place for place, field in enumerate(own or ())}

    def variant(self, undirected: bool, unweighted: bool) -> "Rules":
        one = as_term(1)
        clauses = [c._replace(weight=one) if unweighted else c for c in self._clauses]
        both_ways = undirected or not self.directed
        return Rules(
            self.name, self.fields, clauses, self._legal, self._start, both_ways, codec=self.codec
        )

    def _order(self, bits: int) -> list[Slot]:
        """Narrow fields go where the rules tie them, unless they are declared about as well."""

        def own(sets: Iterable[frozenset[int]]) -> list[set[int]]:
            return [{self._places.get(field, field) for field in each} for each in sets]

        touched = own(clause.touches for clause in self._clauses)
        changed = own(clause.changes for clause in self._clauses)
        ties = tied((1, changed), (1, touched), (1, own(map(fields_of, _conjuncts(self._legal)))))
        order = facing(arranged(len(self.fields), ties), touched, _CLEAR_GAIN)
        wide = wide_fields(self.fields)
        return lay_out(self.fields, [*([i] for i in order if i not in wide), wide], bits)

    def _events(self) -> Events:
        bits = number_bits(self.fields, heaviest(self._clauses))
        space = Space(self.fields, self._order(bits))
        compiled, nodes = Compiler(space, self._places), _conjuncts(self._legal)
        universe = space.in_range("v") & compiled(all_of(nodes))
        parts = compile_events(space, self._clauses, nodes, self._places)
        start = None if self._start is None else compiled(self._start) & universe
        return Events(parts if self.directed else both_ways(parts), universe, start)

    def _decompose(self) -> Composition | None:
        """Rules and conditions that act on disjoint groups of fields make a product."""
        if self._places or len(self.fields) < 2:
            return None
        nodes, start = _conjuncts(self._legal), _conjuncts(self._start)
        ties = [*(clause.touches for clause in self._clauses), *map(fields_of, nodes + start)]
        groups = _connected(len(self.fields), ties)
        if len(groups) < 2:
            return None
        group_of = {field: at for at, group in enumerate(groups) for field in group}
        shares: list[list[Any]] = [[[], [], []] for _ in groups]
        items = [(kind, x) for kind, xs in enumerate((self._clauses, nodes, start)) for x in xs]
        for (kind, item), tie in zip(items, ties, strict=True):
            shares[group_of[min(tie, default=0)]][kind].append(item)
        numbers: dict[Any, int] = {}
        alike: dict[Any, Rules] = {}  # equal factors are one object, and so are solved once
        parts = []
        for group, (clauses, own_nodes, own_start) in zip(groups, shares, strict=True):
            fields = [self.fields[i] for i in group]
            conditions = all_of(own_nodes), all_of(own_start)
            factor = Rules(
                f"a factor of {self.name}",
                fields,
                clauses,
                conditions[0],
                conditions[1] if own_start else None,
                not self.directed,
                group,
            )
            shape = Shapes(factor._places, numbers)
            key = (
                tuple(field.size for field in fields),
                *map(shape, conditions),
                *(
                    (shape(c.when), shape(c.weight), *sorted(map(group.index, c.changes)))
                    for c in clauses
                ),
            )
            parts.append(Part(alike.setdefault(key, factor), group))
        return Composition("product", parts)


def _conjuncts(condition: Condition | None) -> list[Any]:
    if condition is None:
        return []
    return list(condition._parts) if condition._op == "all" else [condition]


def _connected(count: int, ties: Iterable[frozenset[int]]) -> list[list[int]]:
    """The finest groups of the numbers below `count` that split no tie."""
    group_of = [frozenset([i]) for i in range(count)]
    for tie in ties:
        if len(groups := {group_of[i] for i in tie}) > 1:
            merged = frozenset().union(*groups)
            for i in merged:
                group_of[i] = merged
    return [sorted(group) for group in dict.fromkeys(group_of)]
