"""Concrete shortest paths, one node at a time.

Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths Problem", section 4.3.
"""

from collections.abc import Iterator

from explicit._base.errors import NoPathError
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.network import Network
from symapsp._solvers.answer import Answer
from symapsp._solvers.auto import search
from symapsp._solvers.composition import Product
from symapsp._solvers.paths import tight_arcs
from symapsp._solvers.rows import Route
from symapsp._solvers.saturation import Saturated

NO_PATH = "There is no path from the one set of nodes to the other."


def path(answer: Answer, source: Values, target: Values) -> Iterator[Values]:
    """A simple shortest path, which must exist."""
    if isinstance(answer, Product):
        return _factor_by_factor(answer, source, target)
    if isinstance(answer, Saturated) and answer.can_walk:
        return answer.walk(source, target)
    return trace(answer, answer.space.point(v=source), answer.space.point(v=target))


def trace(answer: Answer, sources: Relation, targets: Relation) -> Iterator[Values]:
    if isinstance(answer, Saturated) and answer.can_walk:
        if not (ends := answer.closest(sources, targets)):
            raise NoPathError(NO_PATH)
        return answer.walk(ends.source, ends.target)
    return _follow(answer.network, answer.column(targets), sources, targets)


def shortest_route(network: Network, sources: Relation, targets: Relation) -> Route | None:
    """A shortest path between two sets, without the distances of all pairs."""
    if not sources:
        return None
    column = search(network, targets, goal=sources, backward=True)
    space = column.space
    ends = space.adopt(sources, "v"), space.adopt(targets, "v")
    if not (starts := column & ends[0]):
        return None
    distance = starts.extreme(largest=False) * network.unit
    return Route(distance, lambda: _follow(network.into(space), column, *ends))


def _factor_by_factor(product: Product, source: Values, target: Values) -> Iterator[Values]:
    yield (here := source)
    for part, answer in product.solved:
        if part.own(source) != part.own(target):
            steps = path(answer, part.own(source), part.own(target))
            next(steps)
            for own in steps:
                moved = dict(zip(part.places, own, strict=True))
                yield (here := tuple(moved.get(i, value) for i, value in enumerate(here)))


def _follow(
    network: Network, column: Relation, sources: Relation, targets: Relation
) -> Iterator[Values]:
    """Walk along tight arcs, where `column` is the distance d from v to the targets."""
    if not (starts := column & sources):
        raise NoPathError(NO_PATH)
    (source,) = starts.at(d=starts.extreme(largest=False)).pick("v")
    ends = targets & column.at(d=0)
    arcs = tight_arcs(network, column)
    if network.lightest <= 0:  # tight arcs may form cycles, so count the arcs as well
        tight = Network.unweighted(network.nodes, arcs)
        hops = search(tight, ends, goal=network.space.point(v=source), backward=True)
        arcs = tight_arcs(tight, network.space.adopt(hops, "vd"))
    return _walk(arcs - ends.rename(v="u"), source)


def _walk(arcs: Relation, node: Values) -> Iterator[Values]:
    yield node
    while onward := arcs.at(u=node):
        (node,) = onward.pick("v")
        yield node
