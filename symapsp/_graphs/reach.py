"""Reachability, at any depth."""

from itertools import count

from symapsp._diagrams.limits import announce
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation
from symapsp._graphs.events import Events

_FEW_ROUNDS = 48


def reach(
    events: Events, sources: Relation, within: Relation | None = None, backward: bool = False
) -> Relation:
    """The sources, and what they reach by steps that end `within` a set; or what reaches them."""
    if within is None and not events.closed:
        within = events.universe
    return _by_chaining(events, sources, within, backward)


def _by_chaining(
    events: Events, seen: Relation, within: Relation | None, backward: bool
) -> Relation:
    """Each event in turn, on the growing set. A search that goes on and on may be very deep."""
    space, fresh = events.space, seen
    for done in count():
        if done >= max(_FEW_ROUNDS, 2 * len(space.fields)) and events.worth_joining(done):
            break
        announce(f"reachable nodes, in round {done + 1:,}")
        before = seen
        for event in events.parts:
            found = event.preimage(fresh) if backward else event.image(fresh)
            fresh |= found if within is None else found & within
        if (seen := before | fresh) == before:
            return seen
        fresh = min(seen, seen - before, key=lambda nodes: nodes.size)
    other, arcs = events.whole.space, events.whole.arcs
    arcs = arcs.rename(u="v", v="u") if backward else arcs
    arcs = arcs if within is None else arcs & other.adopt(within, "v")
    return space.adopt(reachable(other.adopt(seen, "v"), arcs), "v")


def reachable(start: Relation, arcs: Relation) -> Relation:
    """The nodes that the arcs lead to from `start`, those of `start` included.

    Layers are cheap but may be 2^32 in number; squaring takes few steps but relates all pairs.
    """
    other = arcs.space.twin()
    copies = other.adopt(start, "v"), other.adopt(arcs, "uv")
    found = race([(1, lambda: _by_layers(start, arcs)), (1, lambda: _by_squaring(*copies))])
    return arcs.space.adopt(found, "v")


def _by_layers(start: Relation, arcs: Relation) -> Relation:
    seen = layer = start
    depth = 0
    while layer := (layer.rename(v="u").join(arcs, "u") - seen):
        seen |= layer
        depth += 1
        announce(f"reachable nodes, at depth {depth:,}")
    return seen


def _by_squaring(seen: Relation, arcs: Relation) -> Relation:
    ball = arcs | arcs.space.same("u", "v")
    power = 0
    while (further := seen @ ball) != seen:
        announce(f"reachable nodes, at depth 2^{power}")
        seen, ball, power = further, ball @ ball, power + 1
    return seen
