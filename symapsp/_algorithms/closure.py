"""The pairs that a path joins, and events that take many steps at once."""

from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.space import Relation
from symapsp._graphs.events import Event, Events, joined

_MOST_DIRECTIONS = 32
_ALLOWED_GROWTH = 16
_ROUNDS_IF_WIDE = 6


def closure(events: Events, nodes: Relation) -> Relation:
    """The pairs (u, v) with a path among the nodes, of no steps or more.

    Squaring copes with any depth. Several events are chained first, which often leaves it no work.
    """
    space = events.space
    pairs = space.same("u", "v") & nodes
    if len(events.parts) > 1 and (events.local or wide_fields(space.fields)):
        pairs = pairs.rename(u="m")  # an image leaves m alone
        for done in range(2 * len(space.fields) if events.local else _ROUNDS_IF_WIDE):
            announce(f"connected pairs, in round {done + 1:,}")
            before = pairs
            for event in events.parts[:: -1 if done % 2 else 1]:
                pairs |= event.image(pairs) & nodes
            if pairs == before:
                return pairs.rename(m="u")
        pairs = pairs.rename(m="u")
    else:
        pairs |= space.union(event.arcs() for event in events.parts) & nodes & nodes.rename(v="u")
    power = 0
    while (doubled := pairs @ pairs) != pairs:
        pairs, power = doubled, power + 1
        announce(f"connected pairs, at depth 2^{power}")
    return pairs


def accelerated(events: Events, nodes: Relation) -> Events:
    """Events with the same paths among the nodes, which cross a wide field in one step.

    What goes straight on, such as along a row of a grid up to a wall, has a small closure, where
    the balls of the whole graph are large.
    """
    space, wide = events.space, set(wide_fields(events.space.fields))
    if not any(wide & event.changes for event in events.parts):
        return events
    announce("following each rule to its end")
    inside, parts = space.everything if events.closed else nodes & nodes.rename(v="u"), []
    for event in events.parts:
        if not wide & event.changes:
            parts.append(event)
            continue
        kept = [i for i in range(len(space.fields)) if i not in event.changes]
        for arcs in _by_direction(event.arcs() & inside, sorted(wide & event.changes)):
            steps = joined(_repeated(arcs), space.everything, "v", kept)
            touches = event.touches if events.closed else kept
            parts.append(Event(event.name, space, touches, event.changes, steps=steps))
    return Events(parts, events.universe, events.start, events.closed)


def _by_direction(arcs: Relation, fields: list[int]) -> list[Relation]:
    space, pieces = arcs.space, [arcs]
    for field in fields:
        rises = space.rises(field)
        ways = rises, rises.rename(u="v", v="u"), space.same("u", "v", [field])
        split = [part for piece in pieces for way in ways if (part := piece & way)]
        if len(split) > _MOST_DIRECTIONS:
            break
        pieces = split
    return pieces


def _repeated(arcs: Relation) -> Relation:
    """The pairs that one step or more join, as far as their diagram stays small."""
    most = _ALLOWED_GROWTH * arcs.size
    while (further := arcs | arcs @ arcs) != arcs and further.size <= most:
        arcs = further
    return arcs
