"""Searches from a set of nodes. They work on the events, and build the whole relation only to go
very deep, or for weights that breadth-first search cannot take.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TypeVar

from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Events
from symapsp._graphs.network import Network
from symapsp._graphs.petri import PetriNet
from symapsp._solvers import frontier
from symapsp._solvers.auto import search
from symapsp._solvers.rows import Layers, Numbered, Route, Row, Valued
from symapsp._solvers.traces import shortest_route

_T = TypeVar("_T")
_SHARE, _SHARE_IF_STOPPING = 0.25, 0.75  # of the other search, where saturation has 1
_FEW_HOPS = 32
_LAYERS_IF_WIDE, _LAYERS_IF_NARROW = 48, 200
_IMAGES = 2048  # with few events, there may be more layers


def row(graph: Definition, sources: Relation, radius: int | None = None) -> Row:
    """The distances from the sources. With a radius, those beyond it may be missing or wrong."""

    def by_steps() -> Row:
        return _layered(graph.events, sources, radius=radius) or _numbered(graph, sources, radius)

    return _or_saturation(graph, sources, by_steps, stops_early=radius is not None)


def route(graph: Definition, sources: Relation, goal: Relation, walk: bool) -> Route | None:
    """The way to the nearest node of the goal, which may hold more than nodes.

    The search stops when it gets there. `walk` says whether the nodes will be asked for.
    """
    if not (sources and goal):
        return None

    def by_steps() -> Route | None:
        if layers := _layered(graph.events, sources, goal):
            return layers.route(goal)
        if walk:
            ends = _in_network(graph, sources), _in_network(graph, goal)
            return shortest_route(graph.network, *ends)
        return _numbered(graph, sources, goal=goal).route(goal)

    found = _or_saturation(graph, sources, by_steps, stops_early=True)
    return found.route(goal) if isinstance(found, Valued) else found


def _or_saturation(
    graph: Definition, sources: Relation, by_steps: Callable[[], _T], stops_early: bool
) -> _T | Valued:
    """On local events, saturation runs beside the other search. It finds all distances at once."""
    events = graph.events
    if not (events.local and sources and events.lightest >= 0):
        return by_steps()
    if isinstance(graph, PetriNet) and sources == events.start:
        net = graph
        if "distances" in net.__dict__:
            return Valued(net, net.system, net.distances)

        def by_saturation() -> Valued:
            return Valued(net, net.system, net.distances)

    else:
        system = events.system
        start, bound = (
            system.nodes(sources),
            system.within(None if events.closed else events.universe),
        )
        trace = None if events.lightest else partial(_trace, graph, sources)

        def by_saturation() -> Valued:
            return Valued(graph, system, system.search(start, bound), trace)

    entries: list[tuple[float, Callable[[], _T | Valued]]]
    entries = [(_SHARE_IF_STOPPING if stops_early else _SHARE, by_steps), (1, by_saturation)]
    return race(entries)


def _trace(graph: Definition, sources: Relation, goal: Relation) -> Iterator[Values]:
    found = shortest_route(graph.network, _in_network(graph, sources), _in_network(graph, goal))
    assert found
    return found.nodes()


def _layered(
    events: Events, sources: Relation, goal: Relation | None = None, radius: int | None = None
) -> Layers | None:
    """Breadth-first search; None if the weights differ, or if it is too deep for that."""
    if (weight := events.weight) is None or weight <= 0:
        return None
    most = max(_LAYERS_IF_NARROW, 2 * len(events.space.fields), _IMAGES // (len(events.parts) + 1))
    if wide_fields(events.space.fields):
        most = _LAYERS_IF_WIDE
    layers: list[Relation] = []
    ball = layer = sources
    while layer:
        layers.append(layer)
        if (goal is not None and layer & goal) or (
            radius is not None and len(layers) * weight > radius
        ):
            break
        if len(layers) > most and events.worth_joining(len(layers)):
            return None
        announce(f"searching, at depth {len(layers):,}")
        layer = events.image(min(layer, ball, key=lambda nodes: nodes.size)) - ball
        ball |= layer
    return Layers(events, layers, weight)


def _in_network(graph: Definition, nodes: Relation) -> Relation:
    return graph.network.space.adopt(nodes, "v") & graph.network.nodes


def _numbered(
    graph: Definition, sources: Relation, radius: int | None = None, goal: Relation | None = None
) -> Numbered:
    network = near = graph.network
    start = _in_network(graph, sources)
    lightest = network.lightest * network.unit
    if radius is not None and lightest > 0 and (hops := max(radius // lightest, 0)) <= _FEW_HOPS:
        tails = network.space.union(islice(frontier.layers(start, network.arcs), hops))
        near = Network(network.nodes, network.edges & tails.rename(v="u"), network.unit)
    found = search(near, start, goal and _in_network(graph, goal))
    return Numbered(found, network.unit, partial(_trace, graph, sources))
