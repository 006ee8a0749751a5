"""A graph with some edges added or made lighter."""

from collections.abc import Mapping
from typing import Any

from explicit._base.errors import InputError
from symapsp._api.graph import Graph
from symapsp._diagrams.order import widen
from symapsp._graphs.clauses import read_rules
from symapsp._graphs.events import Event, Events
from symapsp._graphs.listed import whole_weight
from symapsp._graphs.network import Network, number_bits
from symapsp._graphs.rules import compile_events, heaviest


def decreased(graph: Graph, network: Network, edges: Any, undirected: bool) -> Graph:
    """The graph, in a space of its own, with edges given as triples or as rules."""
    fields = network.space.fields
    if not callable(edges) and not isinstance(edges, str | Mapping) and hasattr(edges, "__iter__"):
        edges = [edge.tolist() if hasattr(edge, "tolist") else edge for edge in edges]
    listed = isinstance(edges, list) and all(
        isinstance(e, tuple | list) and len(e) == 3 for e in edges
    )
    triples = [(*graph._pair(e[:2]), whole_weight(*e)) for e in edges] if listed else []
    try:
        clauses = [] if listed else read_rules(edges, fields, graph._definition.codec)
    except InputError as error:
        hint = " To list edges, write [(u, v, weight), ...]." * isinstance(edges, list)
        raise InputError(f"{error}{hint}") from None
    bound = max([heaviest(clauses), *(abs(weight) for _, _, weight in triples)])
    space = network.space.twin(widen(network.space.order(), number_bits(fields, bound)))
    nodes, old = space.adopt(network.nodes, "v"), space.adopt(network.true_edges, "uvd")
    ruled = space.union(event.edges() for event in compile_events(space, clauses))
    new = (space.listed(triples, "uvd") | ruled) & nodes
    new &= nodes.rename(v="u")
    if undirected:
        new |= new.rename(u="v", v="u")
    if heavier := new.least() & old.plus(1).or_more():
        u, v, weight = heavier.pick("uvd")
        u, v = map(graph._definition.codec.decode, (u, v))
        raise InputError(
            f"The edge {u!r} -> {v!r} has the weight {graph.weight(u, v)}, so {weight} is an "
            "increase. Only a decrease can reuse the distances: solve the changed graph anew."
        )

    def events() -> Events:
        before = graph._definition.events
        wider = before.space.twin(widen(before.space.order(), space.number_bits))
        kept = before.within(graph._definition.nodes).into(wider)
        added = Event.whole("added edge", wider.adopt(new, "uvd"))
        return Events([*kept.parts, added], kept.universe, kept.start, closed=False)

    changed = Network.of(nodes, old | new)
    return graph._derived(f"{graph.name}, changed", events, changed, directed=not undirected)
