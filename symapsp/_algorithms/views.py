"""A graph with some of its parts left out, or with its weights or directions ignored."""

from collections.abc import Iterable

from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation
from symapsp._graphs.definition import Definition, Derived, both_ways
from symapsp._graphs.events import Event, Events, joined


def unweighted(graph: Definition, within: Relation, undirected: bool = False) -> Definition:
    """The subgraph on some of the nodes, with each weight 1. Its sets are those of the graph."""
    parts = [event if event.weight == 1 else event.unweighted() for event in graph.events.parts]
    parts = both_ways(parts) if undirected and graph.directed else parts
    return _like(graph, parts, within, graph.directed and not undirected)


def without(graph: Definition, pairs: Relation) -> Definition:
    """The graph without the steps between these pairs, nor the opposite ones if it is undirected.

    An event comes to depend only on the fields that tell its lost steps from the others.
    """
    space, tails = graph.space, graph.nodes.rename(v="u")
    pairs = pairs if graph.directed else pairs | pairs.rename(u="v", v="u")
    announce("removing edges")

    def kept(event: Event) -> Event:
        others = set(range(len(space.fields))) - event.changes
        if not (lost := joined(pairs, event.arcs(), "v", others)):
            return event
        care = tails & event.arcs(())
        lost = Relation(space, space.manager.restrict(lost.function, care.function))
        support = lost.function.support
        read = (i for i in others if not support.isdisjoint(space.bits("u", i)))
        touches = event.touches.union(read)
        return Event(event.name, space, touches, event.changes, event.weight, event.steps - lost)

    return _like(graph, map(kept, graph.events.parts), graph.nodes, graph.directed)


def _like(graph: Definition, parts: Iterable[Event], nodes: Relation, directed: bool) -> Definition:
    old = graph.events
    start = None if old.start is None else old.start & nodes
    events = Events(parts, nodes, start, old.closed and nodes == old.universe)
    return Derived(graph.name, graph.fields, directed, graph.codec, lambda: events)
