"""The graph with an edge for each path."""

from symapsp._algorithms.closure import closure
from symapsp._algorithms.lassos import one_of
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Event, Events
from symapsp._graphs.reach import reach


def transitive_closure(graph: Definition) -> Events:
    """One event of weight 1 for the paths of one step or more.

    The paths through one pivot need only sets of nodes, and in many systems they are nearly all.
    """
    space, events, nodes = graph.space, graph.events, graph.nodes
    pairs = space.nothing
    if nodes:
        pivot = one_of(graph, nodes)
        ahead, behind = reach(events, pivot), reach(events, pivot, nodes, backward=True)
        pairs = (behind.rename(v="u") & ahead) | closure(events, nodes - (ahead & behind))
    identity = space.same("u", "v")
    apart = pairs - identity
    returning = apart.join(apart.rename(u="v", v="u"), "u") | (events.loops() & nodes)
    every = range(len(space.fields))
    paths = Event("path", space, every, every, steps=apart | (identity & returning))
    return Events([paths], nodes, events.start)
