"""Cycles and endless runs, as the nodes on them."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from symapsp._algorithms.recurrence import hull, on_fair_cycles, recurring
from symapsp._algorithms.views import unweighted
from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.definition import Definition
from symapsp._graphs.reach import reach
from symapsp._solvers.rows import Route
from symapsp._solvers.searches import route

_RADII = (2, 4, 8, 16)
_LARGEST_BALL = 200_000  # diagram nodes, times the events
_WALKED = 1_000


def one_of(graph: Definition, nodes: Relation) -> Relation:
    """A set of one of the nodes, from the start if possible."""
    start = graph.events.start
    return graph.space.point(v=((start and start & nodes) or nodes).pick("v")[0])


def any_cycle(graph: Definition) -> Route | None:
    """A simple directed cycle, without its first node at the end."""
    if not (found := _recurrent(graph, graph.nodes, graph.nodes, [], graph.events.loops())):
        return None
    node = one_of(graph, found)
    back = way(unweighted(graph, found), graph.events.image(node) & found, node)
    return Route(back.distance + 1, back.nodes)


def lasso(
    graph: Definition, sources: Relation, within: Relation, fair: Sequence[Relation]
) -> tuple[Route, Route] | None:
    """A fair run from a source: a path, and a closed walk from its end, with both ends of each.

    The walk is one node, and no step, if the run stays in a deadlock.
    """
    events, sources = graph.events, sources & within
    resting = (events.loops() | graph.deadlocks) & within
    for goal in fair:
        resting &= goal
    if not (found := _recurrent(graph, sources, within, fair, resting)):
        return None
    stem, entry = _towards(unweighted(graph, within), sources, found | resting)
    here = home = graph.space.point(v=entry)
    if home <= resting:
        steps = 0 if home <= graph.deadlocks else 1
        return stem, Route(steps, lambda: iter([entry] * (steps + 1)))
    component = unweighted(graph, reach(events, home, found, backward=True) if fair else found)
    legs = []
    for goal in fair:
        leg, end = _towards(component, here, goal & component.nodes)
        legs.append(leg)
        here = graph.space.point(v=end)
    back = way(component, events.image(here) & component.nodes, home)
    if here != home or not any(leg.distance for leg in legs):
        legs.append(Route(back.distance + 1, lambda: chain([entry], back.nodes())))

    def around() -> Iterator[Values]:
        return chain([entry], chain.from_iterable(islice(leg.nodes(), 1, None) for leg in legs))

    return stem, Route(sum(leg.distance for leg in legs), around)


def way(graph: Definition, sources: Relation, goal: Relation) -> Route:
    """A shortest path, which must exist."""
    found = route(graph, sources, goal, walk=True)
    assert found
    return found


def _towards(graph: Definition, sources: Relation, goal: Relation) -> tuple[Route, Values]:
    """A path to the goal, and its last node. It is a shortest one unless that is long too."""
    if (found := way(graph, sources, goal)).distance <= _WALKED:
        nodes = list(found.nodes())
        return Route(found.distance, lambda: iter(nodes)), nodes[-1]
    (end,) = (goal & reach(graph.events, sources)).pick("v")
    return way(graph, sources, graph.space.point(v=end)), end


def _recurrent(
    graph: Definition,
    sources: Relation,
    within: Relation,
    fair: Sequence[Relation],
    resting: Relation,
) -> Relation:
    """Some fair components or `resting` nodes that the sources reach; nothing if there are none."""
    events = recurring(graph.events)
    for region in _regions(graph, sources, within):
        if found := region & resting:
            return found
        if found := hull(events, region, fair):
            return on_fair_cycles(events, found, fair)
    return graph.space.nothing


def _regions(graph: Definition, sources: Relation, within: Relation) -> Iterator[Relation]:
    """Small balls around one source, where a short run may be, and then all that they reach."""
    if not sources:
        return
    ball = one_of(graph, sources)
    for radius in range(1, _RADII[-1] + 1):
        announce(f"looking for a cycle within {radius} steps")
        wider = ball | (graph.events.image(ball) & within)
        if wider == ball or wider.size * max(len(graph.events.parts), 10) > _LARGEST_BALL:
            yield ball
            break
        ball = wider
        if radius in _RADII:
            yield ball
    yield within if sources == within else reach(graph.events, sources, within)
