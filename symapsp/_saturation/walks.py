"""The nearest member of a set in a diagram of distances, and a shortest path down to distance 0."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.space import Values
from symapsp._saturation.diagram import Diagram
from symapsp._saturation.moves import REST, Filter, Moves
from symapsp._saturation.order import Order
from symapsp._saturation.system import by_field

Changes = list[tuple[int, int, int]]  # of a step: the level, the old value and the new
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


def descend(diagram: Diagram, moves: Moves, values: Sequence[int]) -> Iterator[Changes]:
    """The steps from an assignment, each of which lowers the distance by its weight, down to 0.

    No step may weigh 0. A step costs about as much as the levels that it concerns.
    """
    tops = [(level, top) for level, top in enumerate(moves.tops()) if top]
    here, path, weights = list(values), [diagram.root], []
    for value in here:
        weight, child = _edge(diagram, path[-1], value)
        path.append(child)
        weights.append(weight)
    left, last = diagram.base + sum(weights), 0
    while left:
        checkpoint()
        for offset in range(2 * len(tops)):  # the next step tends to be near the last
            at = (last + (offset + 1) // 2 * (-1) ** offset) % len(tops)
            if found := _tight(diagram, moves, here, path, weights, *tops[at]):
                break
        assert found
        changes, last = [], at
        for level, (value, weight, child) in enumerate(found, tops[at][0]):
            if value != here[level]:
                changes.append((level, here[level], value))
            left += weight - weights[level]
            here[level], weights[level], path[level + 1] = value, weight, child
        yield changes


def replayed(values: Sequence[int], steps: Iterable[Changes], order: Order) -> Iterator[Values]:
    """The nodes of a walk from an assignment, by field."""
    node = list(by_field(order, values))
    yield tuple(node)
    for changes in steps:
        for level, _, value in changes:
            node[order[level]] = value
        yield tuple(node)


def _edge(diagram: Diagram, node: int, value: int) -> tuple[int, int]:
    values, weights, children = diagram.nodes[node]
    at = bisect_left(values, value)
    return (weights[at], children[at]) if at < len(values) and values[at] == value else (0, 0)


def _tight(
    diagram: Diagram,
    moves: Moves,
    here: list[int],
    path: list[int],
    weights: list[int],
    top: int,
    event: int,
) -> list[tuple[int, int, int]] | None:
    """A step of the event, whose weight and the distance after it add up to the distance here.

    It is given by its edges in the diagram, from the event's top until it meets the path again.
    """
    stack: list[tuple[int, int, int, int, Any]] = [(top, path[top], event, 0, None)]
    seen = set()
    while stack:
        level, node, state, excess, trail = stack.pop()
        if state == REST and node == path[level]:
            if not excess:
                edges = []
                while trail:
                    edge, trail = trail
                    edges.append(edge)
                return edges[::-1]
            continue
        for delta, cost, onward in moves.at(state, level, here[level]):
            weight, child = _edge(diagram, node, value := here[level] + delta)
            key = level + 1, child, onward, excess + cost + weight - weights[level]
            if child and key not in seen:
                seen.add(key)
                stack.append((*key, ((value, weight, child), trail)))
    return None
