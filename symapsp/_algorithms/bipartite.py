"""Odd cycles, with the edges' directions ignored.

Without one, no edge joins two nodes at the same distance from a root of their component. Often the
parity of a few bits already tells the two sides apart, which takes no search at all.
"""

from itertools import chain, count, takewhile

from symapsp._algorithms import components
from symapsp._algorithms.lassos import one_of, way
from symapsp._algorithms.recurrence import has_rules
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._diagrams.table import first_assignment
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Event, bits_of, joined, renamed
from symapsp._solvers.auto import search
from symapsp._solvers.rows import Route

_Clash = tuple[int, Values, Values]  # a distance, and an edge between two nodes that have it
_FEW_LAYERS = 48


def odd_cycle(graph: Definition, both_ways: Definition) -> Route | None:
    """A simple cycle of odd length in `both_ways`, the graph's undirected, unweighted view."""
    space = graph.space
    if loops := graph.events.loops() & graph.nodes:
        return Route(1, lambda: iter(loops.pick("v")))
    if not graph.nodes or (has_rules(graph.events) and _has_parity(graph)):
        return None
    root = one_of(graph, graph.nodes)
    if not (clash := _clash(both_ways, root, deep=False)):
        leaders = space.union(batch.leaders for batch in components.weak(graph))
        if not (clash := _clash(both_ways, leaders)):
            return None
        root = space.point(v=clash[1])
        clash = _clash(both_ways, root)
    # If the two ways from the root meet again, an end of the edge lies on a shorter odd walk.
    assert clash
    while (other := _clash(both_ways, space.point(v=clash[1]))) and other[0] < clash[0]:
        root, clash = space.point(v=clash[1]), other
    depth, a, b = clash
    out, back = way(both_ways, root, space.point(v=a)), way(both_ways, space.point(v=b), root)
    (first,) = root.pick("v")
    return Route(2 * depth + 1, lambda: chain(out.nodes(), takewhile(first.__ne__, back.nodes())))


def _clash(graph: Definition, roots: Relation, deep: bool = True) -> _Clash | None:
    """The nearest edge within a layer. Unless `deep`, only the first layers are searched."""
    events, space = graph.events, graph.space
    earlier, layer, most = space.nothing, roots, _few_layers(space)
    for depth in count():
        announce(f"odd cycles, at depth {depth:,}")
        beside = events.image(layer)
        if ends := beside & layer:
            (a,) = ends.pick("v")
            return depth, a, (events.image(space.point(v=a)) & layer).pick("v")[0]
        earlier, layer = layer, beside - earlier
        if not layer or (depth > most and not deep):
            return None
        if depth > most and events.worth_joining(depth):
            break
    row = search(graph.network, graph.network.space.adopt(roots, "v"))
    arcs, odd = row.space.adopt(graph.network.arcs, "uv"), row.join(row.space.bit("d", 0), "d")
    level = arcs & odd.rename(v="u").choose(odd, ~odd)
    if not (ends := row & level.exists("u")):
        return None
    depth = ends.extreme(largest=False)
    a, b = (level & ends.at(d=depth)).pick("uv")
    return depth, a, b


def _few_layers(space: Space) -> int:
    return _FEW_LAYERS if wide_fields(space.fields) else max(_FEW_LAYERS, 2 * len(space.fields))


def _has_parity(graph: Definition) -> bool:
    """Whether there are bits of which each step flips an odd number.

    Each step that refutes a guess is one more linear equation, so the guesses are few.
    """
    space, nodes, tails = graph.space, graph.nodes, graph.nodes.rename(v="u")
    place = {name: 1 << at for at, name in enumerate(space.variables("v"))}
    equations: dict[int, tuple[int, bool]] = {}  # bits and their sum, by a bit that no other has
    announce("looking for a parity")

    def among_nodes(event: Event) -> Relation:
        others = set(range(len(space.fields))) - event.changes
        heads = space.everything if graph.events.closed else renamed(nodes, others, v="u")
        return joined(event.arcs(()) & heads, tails, "u", others)

    def refutation(event: Event, steps: Relation) -> int | None:
        """The bits that a step flips, if the guess has an even number of them."""
        names = list(zip(*(bits_of(space, x, event.changes) for x in "uv"), strict=True))
        even = space.everything
        for old, new in names:
            if equations.get(place[new], (0, False))[1]:
                kept = Relation(space, space.bdd.var(old).equiv(space.bdd.var(new)))
                even = kept.choose(even, ~even)
        if not (wrong := steps & even):
            return None
        bit = first_assignment(wrong.function)
        return sum(place[new] for old, new in names if bit.get(old, False) != bit.get(new, False))

    steps, known = {event: among_nodes(event) for event in graph.events.parts}, -1
    while known < len(equations):
        known = len(equations)
        for event in steps:
            while (flipped := refutation(event, steps[event])) is not None:
                if not _add_equation(equations, flipped):
                    return False
    return True


def _add_equation(equations: dict[int, tuple[int, bool]], bits: int) -> bool:
    """Gauss and Jordan's step for "an odd number of these bits is chosen"; False if it fails."""
    odd = True
    for own, (others, total) in equations.items():
        if bits & own:
            bits, odd = bits ^ others, odd ^ total
    if not (lowest := bits & -bits):
        return False
    for own, (others, total) in equations.items():
        if others & lowest:
            equations[own] = others ^ bits, total ^ odd
    equations[lowest] = bits, odd
    return True
