"""Reachability, at any depth."""

import time
from collections.abc import Iterator
from itertools import count
from typing import Any

from symapsp._diagrams.limits import announce
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation
from symapsp._graphs.events import Events
from symapsp._saturation.bits import Writer

_FEW_ROUNDS = 48
_QUICK_SECONDS = 0.02
_SATURATION_SHARE = 3


def reach(
    events: Events, sources: Relation, within: Relation | None = None, backward: bool = False
) -> Relation:
    """The sources, and what they reach by steps that end `within` a set; or what reaches them."""
    if within is None and not events.closed:
        within = events.universe
    rounds = _by_chaining(events, sources, within, backward)
    # Saturation has to copy the sets, which a search that ends at once would not repay.
    began = time.perf_counter()
    for found in rounds:
        if found is not None:
            return found
        if events.local and time.perf_counter() - began > _QUICK_SECONDS:
            break
    system = events.system
    start, bound = (
        system.nodes(sources),
        system.within(within if within is None else within | sources),
    )
    first: Any = race(
        [
            (
                _SATURATION_SHARE,
                lambda: system.search(start, bound, weighted=False, backward=backward),
            ),
            (1, lambda: next(found for found in rounds if found is not None)),
        ]
    )
    if isinstance(first, Relation):
        return first
    return Writer(first.diagram, first.order, events.space).between()


def _by_chaining(
    events: Events, seen: Relation, within: Relation | None, backward: bool
) -> Iterator[Relation | None]:
    """Each event in turn, on the growing set. It yields None after each, and at last the result."""
    space, fresh = events.space, seen
    for done in count():
        if done >= max(_FEW_ROUNDS, 2 * len(space.fields)) and events.worth_joining(done):
            break  # a search that goes on and on may be very deep
        announce(f"reachable nodes, in round {done + 1:,}")
        before = seen
        for event in events.parts:
            found = event.preimage(fresh) if backward else event.image(fresh)
            fresh |= found if within is None else found & within
            yield None
        if (seen := before | fresh) == before:
            yield seen
        fresh = min(seen, seen - before, key=lambda nodes: nodes.size)
    other, arcs = events.whole.space, events.whole.arcs
    arcs = arcs.rename(u="v", v="u") if backward else arcs
    arcs = arcs if within is None else arcs & other.adopt(within, "v")
    yield space.adopt(reachable(other.adopt(seen, "v"), arcs), "v")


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
