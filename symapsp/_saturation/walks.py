"""The nearest member of a set in a diagram of distances, and a shortest path down to distance 0."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from symapsp._diagrams.limits import checkpoint
from symapsp._saturation.diagram import END, Diagram
from symapsp._saturation.moves import REST, Filter, Moves

_Place = tuple[int, tuple[int, ...]]  # a node, and a state of each filter


def nearest(diagram: Diagram, *sets: Filter) -> tuple[int, list[int]] | None:
    """The least distance of a member, and its values. Several sets take the levels in turn."""
    layer: dict[_Place, int] = {(diagram.root, tuple(each.root for each in sets)): diagram.base}
    origins: list[dict[_Place, tuple[_Place, int]]] = []
    for level in range(diagram.heights[diagram.root]):
        own, which = divmod(level, len(sets))
        below: dict[_Place, int] = {}
        origins.append(origin := {})
        for (node, states), distance in layer.items():
            for value, weight, child in zip(*diagram.nodes[node], strict=True):
                for _, _, onward in sets[which].at(states[which], own, value):
                    place = child, (*states[:which], onward, *states[which + 1 :])
                    if place not in below or distance + weight < below[place]:
                        below[place], origin[place] = distance + weight, ((node, states), value)
            checkpoint()
        layer = below
    if not (diagram and layer):
        return None
    ((place, distance),) = layer.items()
    values = []
    for origin in reversed(origins):
        place, value = origin[place]
        values.append(value)
    return distance, values[::-1]


def descend(diagram: Diagram, moves: Moves, values: Sequence[int]) -> Iterator[list[int]]:
    """The assignment, and then each time one whose distance is less by the weight of a step to it.

    No step may weigh 0.
    """
    tops = [(level, top) for level, top in enumerate(moves.tops()) if top]
    here = list(values)
    while True:
        yield here
        path, left = [diagram.root], [diagram.base]
        for value in here:
            weight, child = _edge(diagram, path[-1], value)
            path.append(child)
            left.append(left[-1] + weight)
        if not left[-1]:
            return
        rest = [left[-1] - above for above in left]  # the weights on and below each level
        steps = (_tight(diagram, moves, here, path, rest, *top) for top in tops)
        here = next(filter(None, steps))


def _edge(diagram: Diagram, node: int, value: int) -> tuple[int, int]:
    values, weights, children = diagram.nodes[node]
    at = bisect_left(values, value)
    return (weights[at], children[at]) if at < len(values) and values[at] == value else (0, 0)


def _tight(
    diagram: Diagram,
    moves: Moves,
    here: list[int],
    path: list[int],
    rest: list[int],
    top: int,
    event: int,
) -> list[int] | None:
    """A step of the event, whose weight and the distance after it add up to the distance here."""
    stack: list[tuple[int, int, int, int, tuple[tuple[int, int], ...]]]
    stack, seen = [(top, path[top], event, rest[top], ())], set()
    checkpoint()
    while stack:
        level, node, state, owed, changes = stack.pop()
        if state == REST and (node == path[level] or node == END):
            if owed == rest[level]:
                changed = dict(changes)
                return [changed.get(at, value) for at, value in enumerate(here)]
            continue
        for delta, cost, onward in moves.at(state, level, here[level]):
            weight, child = _edge(diagram, node, value := here[level] + delta)
            key = level + 1, child, onward, owed - cost - weight
            if child and key[3] >= 0 and key not in seen:
                seen.add(key)
                stack.append((*key, (*changes, (level, value)) if delta else changes))
    return None
