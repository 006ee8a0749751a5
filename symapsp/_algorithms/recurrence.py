"""Where a run can go on for ever, and visit each of some `fair` sets again and again.

A *hull* holds every fair cycle of a set, and each of its nodes leads to one inside it. Emerson and
Lei's fixed point finds one with sets of nodes alone ("Efficient Model Checking in Fragments of the
Propositional Mu-Calculus"), but takes a round for each node of a dead end. So if it does not end
soon, it has to race the transitive closure.
"""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache
from random import Random

from symapsp._algorithms.closure import closure
from symapsp._diagrams.limits import announce
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation
from symapsp._graphs.clock import Clock
from symapsp._graphs.events import Event, Events
from symapsp._graphs.reach import reach

_HEAD_START = 0.3  # seconds
_FREE_ROUNDS = 3


def has_rules(events: Events) -> bool:
    """Whether the events' own relations are at hand. A circuit's may be too large to build."""
    return not any(isinstance(event, Clock) for event in events.parts)


def recurring(events: Events) -> Events:
    """Events with the same cycles. No cycle changes a field that only rises, or only falls."""
    if not has_rules(events):
        return events
    space, steps = events.space, {event: event.steps for event in events.parts}
    rises = cache(space.rises)
    pending = set(events.changing)
    while pending:
        changers = events.changing[field := pending.pop()]
        ways = rises(field), rises(field).rename(u="v", v="u")
        if sum(any(steps[event] & way for event in changers) for way in ways) == 1:
            for event in changers:
                steps[event] &= space.same("u", "v", [field])
                pending |= event.changes
    if all(kept == event.steps for event, kept in steps.items()):
        return events
    parts = (
        Event(e.name, space, e.touches, e.changes, e.weight, kept)
        for e, kept in steps.items()
        if kept
    )
    return Events(parts, events.universe, events.start, events.closed)


def hull(events: Events, within: Relation, fair: Sequence[Relation]) -> Relation:
    """Some nodes with a fair run inside the set, among them all that lie on a fair cycle there."""
    if not all(within & goal for goal in fair):
        return events.space.nothing
    return _or_by_closure(_emerson_lei(events, within, fair), events, fair)


def on_fair_cycles(events: Events, hull: Relation, fair: Sequence[Relation]) -> Relation:
    """One or more of a hull's strong components that hold a fair cycle."""
    return _or_by_closure(_descent(events, hull, fair), events, fair)


def _emerson_lei(events: Events, nodes: Relation, fair: Sequence[Relation]) -> Iterator[Relation]:
    """Yield ever smaller sets, and last of all a hull."""
    before = None
    while nodes != before:
        yield nodes
        while ends := _dead_ends(events, nodes):
            yield (nodes := nodes - ends)
        before = nodes
        for goal in fair:
            nodes = reach(events, nodes & goal, nodes, backward=True)


def _dead_ends(events: Events, nodes: Relation) -> Relation:
    ends = nodes
    for event in events.parts:
        if ends:
            ends -= event.preimage(nodes)
    return ends


def _descent(events: Events, nodes: Relation, fair: Sequence[Relation]) -> Iterator[Relation]:
    """Yield ever smaller hulls, and last of all a fair component.

    Below a random pivot lie at most half of the nodes, on average.
    """
    space, chance = events.space, Random(0)
    pivot = space.point(v=nodes.pick("v")[0])
    while True:
        ahead = reach(events, pivot, nodes)
        component = reach(events, pivot, ahead, backward=True)
        if all(component & goal for goal in [events.image(pivot), *fair]):
            yield component
            return
        yield (nodes := ahead - component)
        pivot = space.point(v=next(nodes.samples("v", chance))[0])


def _by_closure(events: Events, nodes: Relation, *fair: Relation) -> Relation:
    """All nodes on fair cycles."""
    joined = closure(events, nodes)
    mutual = joined & joined.rename(u="v", v="u")
    found = (mutual - events.space.same("u", "v")).exists("u") | (events.loops() & nodes)
    for goal in fair:
        found &= mutual.join(goal.rename(v="u"), "u")
    return found


def _or_by_closure(
    rounds: Iterator[Relation], events: Events, fair: Sequence[Relation]
) -> Relation:
    """The last of the rounds, or the fair cycles of an earlier one if those are known sooner."""

    def announced() -> Iterator[tuple[int, Relation]]:
        for done, nodes in enumerate(rounds, 1):
            announce(f"endless runs, in round {done:,} ({nodes.size:,} diagram nodes)")
            yield done, nodes

    space, search, until = events.space, announced(), time.thread_time() + _HEAD_START
    for done, nodes in search:
        if not nodes:
            return nodes
        if done >= _FREE_ROUNDS and time.thread_time() > until and events.worth_joining(done):
            break
    else:
        return nodes

    def finish() -> Relation:
        return last.pop()[1] if (last := deque(search, maxlen=1)) else nodes

    other = space.twin()
    copy, sets = events.into(other), [other.adopt(each, "v") for each in (nodes, *fair)]
    return space.adopt(race([(1, finish), (1, lambda: _by_closure(copy, *sets))]), "v")
