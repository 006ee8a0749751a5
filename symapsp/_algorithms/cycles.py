"""Whether there is a cycle, and the shortest one.

A loop is a cycle. In an undirected graph, going to and fro along one edge is none. A cycle is a
`Route` whose last node leads back to its first.
"""

from collections.abc import Iterator

from symapsp._algorithms import components
from symapsp._algorithms.choices import nearest
from symapsp._algorithms.lassos import any_cycle, way
from symapsp._algorithms.views import unweighted, without
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import widen
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.definition import Definition, Derived
from symapsp._graphs.events import Event, Events, joined, renamed
from symapsp._graphs.network import Network, number_bits
from symapsp._solvers.auto import solve
from symapsp._solvers.paths import tight_arcs
from symapsp._solvers.rows import Route

_HOPS = (1, 2, 4, 8, 16)


def some_cycle(graph: Definition) -> Route | None:
    """Any cycle, with the number of its edges as its distance."""
    if graph.events.loops() and (loop := _lightest_loop(graph)):
        return Route(1, loop.nodes)
    if graph.directed:
        return any_cycle(graph)
    return None if _is_forest(graph) else _through_edge(unweighted(graph, graph.nodes))


def shortest_cycle(graph: Definition) -> Route | None:
    """A cycle of least weight."""
    loop = _lightest_loop(graph)
    if loop and graph.lightest >= 0 and loop.distance <= graph.events.lightest:
        return loop
    if graph.lightest >= 0 and not (any_cycle(graph) if graph.directed else not _is_forest(graph)):
        return loop
    found = [cycle for cycle in (loop, _through_edge(graph)) if cycle]
    return min(found, key=lambda cycle: cycle.distance, default=None)


def _is_forest(graph: Definition) -> bool:
    """A forest has one node more than edges in each component."""
    surplus = graph.node_count - graph.edge_count // 2
    if surplus <= 0:
        return not graph.node_count
    return surplus == sum(batch.leaders.count("v") for batch in components.weak(graph))


def _lightest_loop(graph: Definition) -> Route | None:
    space, found = graph.space, []
    for event in graph.events.parts:
        if nodes := event.loops & graph.nodes:
            if (weight := event.weight) is None:
                loops = joined(event.steps, space.same("u", "v", event.changes), "v", event.changes)
                nodes &= renamed(loops, event.touches, u="v")
                weight = nodes.extreme(largest=False)
                nodes = nodes.at(d=weight)
            found.append((weight, *nodes.pick("v")))
    if not found:
        return None
    weight, node = min(found)
    return Route(weight, lambda: iter([node]))


def _through_edge(graph: Definition) -> Route | None:
    """The shortest cycle that is no loop: one of its edges, and the way back without that."""
    counted = graph if graph.directed or graph.lightest != 0 else _counting_edges(graph)
    if not (edge := _closing_edge(counted)):
        return None
    space, network, (tail, head) = graph.space, graph.network, edge
    rest = graph if graph.directed else without(graph, space.point(u=tail, v=head))
    back = way(rest, space.point(v=head), space.point(v=tail))
    (weight,) = network.edges.at(u=tail, v=head).pick("d")
    return Route(back.distance + weight * network.unit, back.nodes)


def _closing_edge(graph: Definition) -> tuple[Values, Values] | None:
    """An edge of a shortest cycle. Short distances are tried first, as they are cheap."""
    network = graph.network
    for radius, S in _near(network):
        cycles = _cycles(network, S, graph.directed)
        certain = radius + network.lightest if graph.directed else 2 * radius + 1
        if cycles and (least := cycles.extreme(largest=False)) <= certain:
            return cycles.at(d=least).pick("uv")
    answer = solve(graph).answer
    cycles = _cycles(answer.network, answer.relation, graph.directed)
    return cycles.at(d=cycles.extreme(largest=False)).pick("uv") if cycles else None


def _near(network: Network) -> Iterator[tuple[int, Relation]]:
    """Some radii, each with the distances up to it."""
    space = network.space
    S = network.identity & space.point(d=0)
    for hops in _HOPS if network.lightest > 0 else ():
        if not space.holds(2 * (radius := hops * network.lightest) + network.heaviest):
            return
        announce(f"cycles, from the distances up to {radius * network.unit:,}")
        near, inner = (space.at_most(x, d=1) for x in (radius, radius - network.lightest))
        while (more := (S | (S & inner).extend(network.edges)).least() & near) != S:
            S = more
        yield radius, S


def _cycles(network: Network, S: Relation, directed: bool) -> Relation:
    """Edges (u, v) with the weight d of a closed walk. Those of least d lie on shortest cycles.

    An undirected edge closes a cycle in the tree of shortest paths to a root m if it is not in it.
    """
    if directed:
        return network.edges.add(S.rename(u="v", v="u") & network.arcs)
    column = S.rename(u="m")
    reached = column.exists("d")
    tree = nearest(tight_arcs(network, column), "u", "v")
    closing = (network.arcs & reached & reached.rename(v="u")) - tree - tree.rename(u="v", v="u")
    return (network.edges & closing).add(column).add(column.rename(v="u"))


def _counting_edges(graph: Definition) -> Definition:
    """A graph without weights of 0, in which of two paths of one weight the longer weighs more."""
    old = graph.network
    scale = 2 << graph.node_count.bit_length()
    bits = number_bits(graph.fields, old.heaviest * scale + 1)
    space = old.space.twin(widen(old.space.order(), bits))
    weights = (d for (d,) in old.edges.exists("uv").tuples("d"))
    edges = space.union(
        space.adopt(old.edges.at(d=d), "uv") & space.point(d=d * scale + 1) for d in weights
    )
    events = Events([Event.whole("edge", edges)], space.adopt(old.nodes, "v"))
    return Derived(graph.name, graph.fields, False, graph.codec, lambda: events)
