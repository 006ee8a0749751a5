"""Strong, weak and attracting components.

Each kind has two methods. A search from pivots needs only sets of nodes, but takes a turn for
each component of a colour. The transitive closure needs pairs of nodes, but does not mind how many
components there are, or how deep. A search that does not end soon has to race the closure.
"""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from random import Random

from symapsp._algorithms.batches import Batch, alike, first, varying
from symapsp._algorithms.closure import accelerated, closure
from symapsp._algorithms.recurrence import recurring
from symapsp._algorithms.reduction import Reduced, is_boolean, settled
from symapsp._algorithms.traps import Traps
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation
from symapsp._graphs.clock import Clock
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Events
from symapsp._graphs.reach import reach

_HEAD_START = 0.2  # seconds
_FEW_NODES, _SHARE_AMONG_FEW = 2**24, 4  # a search is sure to end then, so it gets more time
_LATE_STEPS = 128
_IDLE_SWEEPS = 2
_WALKS = (4, 16)  # idle sweeps of the doubtful candidates, before each further test


def strong(graph: Definition) -> list[Batch]:
    """The largest sets in which every node reaches every other."""

    def by_closure(events: Events, nodes: Relation) -> Relation:
        joined = closure(events, nodes)
        return joined & joined.rename(u="v", v="u")

    if not graph.directed:
        return weak(graph)
    events, nodes = accelerated(graph.events, graph.nodes), graph.nodes
    return _either(_forward_backward(events, nodes, _root(graph)), by_closure, events, nodes)


def weak(graph: Definition) -> list[Batch]:
    """The strong components, were every edge to go both ways."""
    events, nodes = graph.events, graph.nodes
    if root := _root(graph):
        return [Batch.coloured(root, nodes, varying(events))]
    events = accelerated(events, nodes)
    if graph.directed:
        closed = events.closed and nodes == events.universe
        events = Events([*events.parts, *events.reversed.parts], nodes, closed=closed)
    return _either(_flooding(events, nodes), closure, events, nodes)


def attracting(graph: Definition) -> list[Batch]:
    """The strong components that no edge leaves."""
    if not graph.directed:
        return weak(graph)
    events, nodes, space = accelerated(graph.events, graph.nodes), graph.nodes, graph.space
    if root := _root(graph):
        return _attracting(events, nodes, root)
    if nodes == space.everything and is_boolean(events):
        core = Reduced(events)
        found = _attracting(core.events, settled(core.events, nodes, _IDLE_SWEEPS), space.nothing)
        nodes = core.lifted(space.union(batch.leaders for batch in found))
        return _either(_trapped(events, nodes), _mutual_for_good, events, nodes)
    if len(events.parts) == 1 and not wide_fields(space.fields):
        nodes = _late(events, nodes)
    return _attracting(events, nodes, space.nothing)


def _attracting(events: Events, candidates: Relation, root: Relation) -> list[Batch]:
    return _either(_basins(events, candidates, root), _mutual_for_good, events, candidates)


def _mutual_for_good(events: Events, candidates: Relation) -> Relation:
    """The pairs that share an attractor."""
    joined = closure(events, reach(events, candidates))
    return joined - (joined - joined.rename(u="v", v="u")).exists("v")


def _root(graph: Definition) -> Relation:
    """The start, if it is one node and the graph is what that reaches; or else nothing."""
    start = graph.events.start
    if start is None or graph.nodes == graph.events.universe or start.count("v") != 1:
        return graph.space.nothing
    return start


def _late(events: Events, nodes: Relation) -> Relation:
    """Where a run can be after many steps. If there is no choice of steps, those are few nodes."""
    stuck = events.stuck(nodes)
    for done in range(_LATE_STEPS):
        announce(f"the nodes left after {done} steps")
        if (later := events.image(nodes) | stuck) == nodes:
            break
        nodes = later
    return nodes


def _flooding(events: Events, left: Relation) -> Iterator[Batch]:
    fields = varying(events)
    alone = events.moving.stuck(left)
    yield Batch.singles(alone)
    left -= alone
    while left:
        pivots = first(left, fields)
        found = reach(events, pivots)
        left -= found
        yield Batch.coloured(pivots, found, fields)


def _forward_backward(events: Events, nodes: Relation, root: Relation) -> Iterator[Batch]:
    """A pivot's component is what it reaches and is reached by. Any other lies on one side.

    The smaller a part, the fewer events have a cycle in it, and so the more colours it has.
    """
    if root:
        found = reach(events, root, nodes, backward=True)
        yield Batch.coloured(root, found, varying(events))
        nodes -= found
    pending, chance = [(nodes, recurring(events.moving))], Random(0)
    while pending:
        part, events = pending.pop()
        while part:
            events, inner = _trimmed(events, part)
            if inner == part:
                fields = varying(events)
                pivots = first(part, fields, chance)
                ahead = reach(events, pivots, part)
                found = reach(events, pivots, ahead, backward=True)
                yield Batch.coloured(pivots, found, fields)
                pending.append((part - ahead, events))
                part = ahead - found
            else:
                yield Batch.singles(part - inner)
                part = inner


def _trimmed(events: Events, nodes: Relation) -> tuple[Events, Relation]:
    """Events with the same cycles among the nodes, and the nodes with a step in and a step out."""
    heads = {event: found for event in events.parts if (found := event.image(nodes) & nodes)}
    if len(heads) < len(events.parts):
        return _trimmed(recurring(Events(heads, events.universe, closed=events.closed)), nodes)
    ends = inner = events.space.union(heads.values())
    for event in events.parts:
        if ends:
            ends -= event.preimage(inner)
    return events, inner - ends


def _trapped(events: Events, candidates: Relation) -> Iterator[Batch]:
    """The attractors of a Boolean network, given few nodes among which each has a member.

    If the trap space around a candidate holds no other, the candidate lies in its one attractor.
    The others walk on, so that they may meet or be caught, and the last are searched from.
    """
    traps, fields = Traps(events), varying(events)
    caught = events.moving.stuck(candidates)
    yield Batch.singles(caught)
    candidates -= caught
    for sweeps in _WALKS:
        left = candidates
        while left:
            pivots = first(left, fields)
            trap, _ = traps.around(pivots)
            doubtful = alike(trap & (caught | (candidates - pivots)), fields)
            sure = pivots - doubtful
            yield Batch(sure, partial(traps.attractors, sure), fields)
            left, candidates, caught = left - pivots, candidates - sure, caught | (trap - doubtful)
        candidates = settled(events, candidates, sweeps) - caught
    yield from _basins(events, candidates, events.space.nothing)


def _basins(events: Events, candidates: Relation, root: Relation) -> Iterator[Batch]:
    """The attractors that have a member among the candidates (Xie and Beerel).

    A pivot lies in an attractor if all that it reaches leads back to it. Either way, what leads to
    it lies in no other. If there is a root, the candidates are what it reaches.
    """
    fields = varying(events)
    stuck = events.moving.stuck(candidates)
    yield Batch.singles(stuck)
    left, ahead = candidates - stuck, root
    if stuck and left:
        left -= reach(events, stuck, left, backward=True)
    while left:
        deeper = left & ahead
        pivots = first(deeper | (left - alike(deeper, fields)), fields)
        ahead = candidates if pivots == root else reach(events, pivots)
        behind = reach(events, pivots, ahead | left, backward=True)
        left -= behind
        yield Batch.coloured(pivots, ahead - alike(ahead - behind, fields), fields)


def _either(
    search: Iterator[Batch],
    equivalence: Callable[[Events, Relation], Relation],
    events: Events,
    nodes: Relation,
) -> list[Batch]:
    """What the search finds, or the classes of an equivalence if that is ready sooner."""
    space = events.space
    singles, batches = space.nothing, []

    def searched(until: float = math.inf) -> list[Batch] | None:
        nonlocal singles
        for batch in search:
            if batch.is_singles:
                singles |= batch.leaders
            elif batch.leaders:
                batches.append(batch)
                announce(f"components, after pivot {len(batches):,}")
            if time.thread_time() > until:
                return None
        return [Batch.singles(singles), *batches]

    if found := searched(time.thread_time() + _HEAD_START):
        return found
    other = space.twin(purpose="speed")
    parts = (e.anew(other) if isinstance(e, Clock) else e.into(other) for e in events.parts)
    universe = other.adopt(events.universe, "v")
    copies = Events(parts, universe, closed=events.closed), other.adopt(nodes, "v")

    def closed() -> list[Batch] | None:
        return [Batch.classes(equivalence(*copies))]

    share = _SHARE_AMONG_FEW if nodes.count("v") <= _FEW_NODES else 1
    found = race([(share, lambda: searched()), (1, closed)])
    return [batch.into(space) for batch in found or ()]
