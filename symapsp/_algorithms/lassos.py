"""Cycles and endless runs, as the nodes on them."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from symapsp._algorithms.recurrence import hull, on_fair_cycles, recurring
from symapsp._algorithms.views import unweighted
from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Event, Events
from symapsp._graphs.reach import reach
from symapsp._solvers.rows import Route
from symapsp._solvers.searches import route

_RADII = (2, 4, 8)
_LARGEST_BALL = 200_000  # diagram nodes, times the events
_SIMPLE_REGION = 500  # diagram nodes
_LONGEST_RING = 12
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
    if not (sources and (events.parts or resting)):
        return graph.space.nothing

    def among(events: Events, region: Relation) -> Relation:
        if found := region & resting:
            return found
        return (found := hull(events, region, fair)) and on_fair_cycles(events, found, fair)

    # A short run may lie near one source, or take only a few of the events. Both are cheap to try.
    for ball in _balls(graph, sources, within):
        if found := among(events, ball):
            return found
    region = within if sources == within else reach(graph.events, sources, within)
    if events.local and not fair and region.size < _SIMPLE_REGION:
        for few in _feedback(events):
            if found := among(Events(few, events.universe, closed=events.closed), region):
                return found
    return among(events, region)


def _balls(graph: Definition, sources: Relation, within: Relation) -> Iterator[Relation]:
    ball = one_of(graph, sources)
    for radius in range(1, _RADII[-1] + 1):
        announce(f"looking for a cycle within {radius} steps")
        wider = ball | (graph.events.image(ball) & within)
        if wider == ball or wider.size * max(len(graph.events.parts), 10) > _LARGEST_BALL:
            yield ball
            return
        ball = wider
        if radius in _RADII:
            yield ball


def _feedback(events: Events) -> Iterator[list[Event]]:
    """For each event, a shortest ring in which each reads a field that the next one changes."""
    tried = set()
    for first in events.parts:
        chains, seen = deque([[first]]), {first}
        while chains and len(ring := chains.popleft()) <= _LONGEST_RING:
            if len(ring) > 1 and ring[-1].touches & first.changes:
                if frozenset(ring) not in tried:
                    tried.add(frozenset(ring))
                    yield ring
                break
            for field in sorted(ring[-1].touches):
                chains += ([*ring, event] for event in events.changing[field] if event not in seen)
                seen.update(events.changing[field])
