"""The first questions about a system: its size, its depth and its deadlocks."""

from collections.abc import Callable
from typing import NamedTuple

from symapsp._diagrams.limits import announce
from symapsp._graphs.definition import Definition
from symapsp._graphs.petri import PetriNet
from symapsp._saturation.moves import Filter
from symapsp._saturation.walks import nearest
from symapsp._solvers import searches
from symapsp._solvers.rows import Route, Row, Valued


class Survey(NamedTuple):
    """Distances count from the start. `route` leads to the nearest deadlock."""

    nodes: int
    edges: int
    depth: int | None
    deadlocks: int
    deadlock_distance: int | None
    route: Route | None


def survey(graph: Definition, tell: Callable[[str, int], object] = lambda *_: None) -> Survey:
    """`tell` hears each figure as it is found, in case a limit ends the rest."""

    def told(name: str, find: Callable[[], int]) -> int:
        announce(f"finding the {name}")
        tell(name, found := find())
        return found

    graph.warn_if_loops_are_lost()
    row: Row | None = None
    route = None
    if isinstance(graph, PetriNet):
        row = Valued(graph, graph.system, graph.distances)
    elif (start := graph.events.start) is not None:
        row = searches.row(graph, start)
        if graph.is_what_start_reaches and "nodes" not in graph.__dict__:
            graph.nodes = graph.space.adopt(row.between(None, row.depth()), "v")
    nodes = told("nodes", lambda: graph.node_count)
    depth = told("depth", row.depth) if row else None
    if isinstance(graph, PetriNet) and isinstance(row, Valued):
        announce("finding the deadlocks")
        dead = graph.system.dead(graph.distances)
        deadlocks = told("deadlocks", dead.count)
        route = row.route_to(nearest(dead, Filter(len(graph.net.places))))
    elif (deadlocks := told("deadlocks", lambda: graph.deadlocks.count("v"))) and row:
        route = row.route(graph.deadlocks)
    edges = told("edges", lambda: graph.edge_count)
    return Survey(nodes, edges, depth, deadlocks, route.distance if route else None, route)
