"""Graphs made of others.

Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths Problem", Definition 5. As there,
a join has edges from the first graph to the second only, unless it is two-way.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from symapsp._diagrams.order import NUMBER, Field, merge
from symapsp._diagrams.space import Relation, Space
from symapsp._graphs.codec import Either, chained
from symapsp._graphs.definition import Composition, Definition, Part
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import Network, number_bits
from symapsp._terms.record import base_name

_SIDED = ("cojoin", "join", "two-way join")


class Composed(Definition):
    is_what_start_reaches = False

    def __init__(self, kind: Any, graphs: Sequence[Definition], weight: int = 0) -> None:
        sided = kind in _SIDED
        fields = [Field("side", len(graphs))] if sided else []
        parts = []
        for graph in graphs:
            parts.append(Part(graph, range(len(fields), len(fields) + len(graph.fields))))
            fields += [Field(name, max(size, int(sided))) for name, size in graph.fields]
        owners = Counter(base for g in graphs for base in {base_name(f.name) for f in g.fields})
        owners["side"] += sided
        name = f"{kind}({', '.join(graph.name for graph in graphs)})"
        fields = _renamed(fields, {base for base, count in owners.items() if count > 1}, sided)
        codecs = [graph.codec for graph in graphs]
        super().__init__(
            name if len(name) < 200 else f"{kind} of {len(graphs)} graphs",
            fields,
            kind == "join" or any(graph.directed for graph in graphs),
            Either(codecs) if sided else chained(codecs, fields),
        )
        self._made = Composition(kind, parts, weight)

    def _decompose(self) -> Composition:
        return self._made

    def _space(self, spaces: Sequence[Space], heaviest: int) -> Space:
        """One in which each part keeps the order of its own space."""
        kind, parts, weight = self._made
        order = merge(
            [
                [(i if i == NUMBER else part.places[i], bit) for i, bit in space.order()]
                for part, space in zip(parts, spaces, strict=True)
            ],
            number_bits(self.fields, max(abs(weight), heaviest)),
        )
        sides = [(0, bit) for bit in reversed(range(self.fields[0].bits))] if kind in _SIDED else []
        return Space(self.fields, sides + order)

    def _events(self) -> Events:
        kind, parts, weight = self._made
        own = [part.definition.events for part in parts]
        space = self._space([each.space for each in own], max(each.heaviest for each in own))

        def placed(nodes: Relation, which: int) -> Relation:
            found = space.adopt(nodes, "v", parts[which].places)
            return found & side(space, parts, which) if kind in _SIDED else found

        def combined(sets: Sequence[Relation]) -> Relation:
            return space.union(sets) if kind in _SIDED else ~space.union(~each for each in sets)

        nodes = [placed(part.definition.nodes, i) for i, part in enumerate(parts)]
        start = None
        if any(each.start is not None for each in own):
            starts = enumerate(each.start for each in own)
            start = combined([nodes[i] if s is None else placed(s, i) for i, s in starts])
        events = [
            self._lifted(event, which, space)
            for which, each in enumerate(own)
            for event in (each.moving if kind == "substitution" and which else each).parts
        ]
        if kind in ("join", "two-way join"):
            events.append(Event.whole("join", across(kind, *nodes) & space.point(d=weight)))
        closed = kind != "substitution" and all(
            each.closed and part.definition.nodes == each.universe
            for part, each in zip(parts, own, strict=True)
        )
        return Events(events, combined(nodes), start, closed)

    def _lifted(self, event: Event, which: int, space: Space) -> Event:
        """The event of a part as one of the whole."""
        kind, parts, _ = self._made
        event = event.into(space, parts[which].places)
        touches, changes, steps = event.touches, event.changes, event.steps
        if kind in _SIDED:
            bits = {name: bool(which >> at & 1) for at, name in enumerate(space.bits("u", 0))}
            touches, steps = touches | {0}, steps & Relation(space, space.bdd.cube(bits))
        elif kind == "substitution" and which:
            changes = changes.union(parts[0].places)
        return Event(f"part {which}: {event.name}", space, touches, changes, event.weight, steps)

    def _build(self) -> Network:
        """From the parts' networks, which the method `composition` has built already."""
        kind, parts, weight = self._made
        networks = [part.definition.network for part in parts]
        heaviest = max(max(n.heaviest, -n.lightest) * n.unit for n in networks)
        space = self._space([network.space for network in networks], heaviest)
        nodes = [space.adopt(n.nodes, "v", p.places) for p, n in zip(parts, networks, strict=True)]
        edges = [
            space.adopt(network.true_edges, "uvd", part.places)
            for part, network in zip(parts, networks, strict=True)
        ]
        if kind in _SIDED:
            nodes = [own & side(space, parts, i) for i, own in enumerate(nodes)]
            edges = [own & n & n.rename(v="u") for own, n in zip(edges, nodes, strict=True)]
            if kind != "cojoin":
                edges.append(across(kind, nodes[0], nodes[1]) & space.point(d=weight))
            return Network.of(space.union(nodes), space.union(edges))
        staying = [others_stay(space, part) for part in parts]
        if kind == "substitution":
            staying[1] = space.everything
        moving = (own & stay for own, stay in zip(edges, staying, strict=True))
        return Network.of(~space.union(~own for own in nodes), space.union(moving))


def others_stay(space: Space, part: Part) -> Relation:
    return space.same("u", "v", (i for i in range(len(space.fields)) if i not in part.places))


def side(space: Space, parts: Sequence[Part], which: int) -> Relation:
    """The node v lies on this side, and the other sides' fields are 0."""
    marked = space.point(v=(which, *[0] * (len(space.fields) - 1)))
    own = [name for i in parts[which].places for name in space.bits("v", i)]
    return Relation(space, space.bdd.exist(own, marked.function))


def across(kind: str, first: Relation, second: Relation) -> Relation:
    """The pairs that a join connects."""
    forth = first.rename(v="u") & second
    return forth | forth.rename(u="v", v="u") if kind == "two-way join" else forth


def _renamed(fields: Sequence[Field], shared: set[str], sided: bool) -> list[Field]:
    """A name that several parts use becomes an array."""
    seen: Counter[str] = Counter()
    result = list(fields[:sided])
    for name, size in fields[sided:]:
        if (base := base_name(name)) in shared:
            name = f"{base}[{seen[base]}]"
            seen[base] += 1
        result.append(Field(name, size))
    return result
