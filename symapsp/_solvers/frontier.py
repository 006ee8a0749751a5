"""Search from all sources at once, one edge in each step: for small diameters.

With equal weights this is breadth-first search, and otherwise Bellman and Ford's algorithm.
"""

from collections.abc import Iterator

from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space
from symapsp._graphs.network import Network
from symapsp._solvers.answer import Answer, Farthest
from symapsp._solvers.bounds import Bounds, Within
from symapsp._solvers.tuning import Tuner

_SIMILAR = 1.2


def layers(start: Relation, arcs: Relation) -> Iterator[Relation]:
    """Yield what lies 0, 1, 2, ... arcs from the start.

    Where the whole ball is about as small as its last layer, the ball is advanced, with staying
    put as one more arc. The unions inside that image absorb one another, which is much faster.
    """
    onward = arcs.rename(u="m")
    onward_or_stay = onward | arcs.space.same("m", "v")
    ball = layer = start
    while layer:
        yield layer
        if ball.size <= _SIMILAR * layer.size:
            layer = ball.rename(v="m").join(onward_or_stay, "m") - ball
        else:
            layer = layer.rename(v="m").join(onward, "m") - ball
        ball |= layer


def _breadth_first(
    network: Network, start: Relation, tuner: Tuner, goal: Relation | None = None
) -> list[Relation]:
    space, found = network.space, []
    for depth, layer in enumerate(layers(start, network.arcs)):
        tuner.watch(layer)
        space.record(f"layer {depth:,}", layer)
        found.append(layer)
        if goal is not None and layer & goal:
            break
    if goal is None and len(found) > 2 * len(space.variables("v")):  # deep, as a counter is
        radii = (2**bit for bit in range((len(found) - 1).bit_length()))
        tuner.align([space.union(found[: radius + 1]) for radius in radii])
    return found


def _numbered(space: Space, found: list[Relation]) -> Relation:
    return space.union(layer & space.point(d=depth) for depth, layer in enumerate(found))


def _relax(network: Network, start: Relation, tuner: Tuner) -> Relation:
    """The nodes v within each distance d from the start."""
    space, bounds = network.space, Bounds(start)
    ways, edges = bounds.first, 0
    while better := space.union(bounds.improvements(ways, move) for move in network.moves):
        ways = bounds.lower(better.or_more())
        edges += 1
        tuner.watch(bounds.within)
        space.record(f"paths of up to {edges:,} edges", bounds.within)
    return bounds.within


class Layered(Answer):
    """The pairs at each distance. The summary figures need only their counts."""

    def __init__(self, network: Network, found: list[Relation]) -> None:
        super().__init__(network)
        self._layers = found

    @cached_property
    def relation(self) -> Relation:
        found = _numbered(self.space, self._layers)
        self.space.record("distance relation", found)
        return found

    @cached_property
    def _counts(self) -> list[int]:
        return [layer.count("uv") for layer in self._layers]

    def farthest(self) -> Farthest | None:
        if (depth := len(self._layers) - 1) < 1:
            return None
        return Farthest(depth * self.network.unit, *self._layers[-1].pick("uv"))

    def pairs(self) -> int:
        return sum(self._counts)

    def total(self) -> int:
        return sum(depth * count for depth, count in enumerate(self._counts)) * self.network.unit


def search(
    network: Network, start: Relation, tuner: Tuner, goal: Relation | None = None
) -> Relation:
    """The distances from the start; perhaps only as far as the nearest node of `goal`."""
    if network.has_unit_weights:
        return _numbered(network.space, _breadth_first(network, start, tuner, goal))
    return _relax(network, start, tuner).onset()


def solve(network: Network, tuner: Tuner) -> Answer:
    if network.has_unit_weights:
        return Layered(network, _breadth_first(network, network.identity, tuner))
    return Within(network, _relax(network, network.identity, tuner))
