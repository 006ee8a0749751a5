"""The algorithm of `search`, for Numba to compile. Only `machine` imports this, in a child process.

It does not recurse: a level has one operation under way at most, whose frame holds its place. An
operation that needs a result from below starts that one, and later repeats its own step, which then
finds the result in a cache. So the kernel can stop at any point, for a limit or for more room.
"""

from typing import Any

import numpy as np
from numba import carray, njit, types

from symapsp._saturation.layout import (
    COMPACT,
    DONE,
    FIRE,
    FULL,
    LARGEST_VALUE,
    LARGEST_WEIGHT,
    LEAST,
    PAUSED,
    RECORDS,
    REHASH_FIRED,
    REHASH_NODES,
    TOO_LARGE,
    Tables,
)

SIGNATURE = types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64), types.int64)

_GO_ON, _DOWN, _FINISHED = -1, -2, -3  # how an operation stops, if not with an answer
_NEWEST = 64  # the nearest of so many waiting values is fired next
_TYPES = tuple(np.dtype(record) for record in RECORDS)
_REGISTERS, _FRAME, _SCRATCH, _NODE, _EDGE, _UNIQUE, _FIRED, _MERGED = _TYPES[:8]
_STATE, _SEGMENT, _STEP, _SPARE = _TYPES[8:]
_at = np.uint64  # an index of this type is not tested for its sign

_piece = njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


@_piece
def _mix(a: int, b: int, c: int) -> Any:
    mixed = _at(a) * _at(0x9E3779B97F4A7C15) + _at(b) * _at(0xC2B2AE3D27D4EB4F) + _at(c)
    return np.int64((mixed * _at(0xD6E8FEB86659FD93)) >> _at(33))


@_piece
def _steps(states: Any, segments: Any, state: int, value: int) -> Any:
    """The range of the steps that a state takes from a value."""
    low, high = np.int64(states[_at(state)].first), states[_at(state + 1)].first - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if segments[_at(middle)].low <= value:
            low = middle
        else:
            high = middle - 1
    return segments[_at(low)].first, segments[_at(low + 1)].first


@_piece
def _fired(fired: Any, node: int, state: int, allowed: int) -> Any:
    """The entry with this key, or the empty one where it belongs."""
    slot = _mix(node, state, allowed)
    while True:
        entry = fired[_at(slot & len(fired) - 1)]
        if not entry.node or (
            entry.node == node and entry.state == state and entry.allowed == allowed
        ):
            return entry
        slot += 1


@_piece
def _begin(frame: Any, operation: int, p: int, q: int, r: int) -> None:
    frame.operation, frame.p, frame.q, frame.r = operation, p, q, r
    frame.i = frame.j = frame.count = frame.step = frame.last = 0
    frame.low, frame.high, frame.same = LARGEST_VALUE, -1, 1


@_piece
def _merged(merged: Any, below: Any, p: int, q: int, gap: int) -> int:
    """The least of p and of q + gap. If that is not known, 0, and `below` is set to find it."""
    if p == q:
        return p
    if gap < 0 or (gap == 0 and q < p):
        p, q, gap = q, p, -gap
    entry = merged[_at(_mix(p, q, gap) & len(merged) - 1)]
    if entry.p == p and entry.q == q and entry.gap == gap:
        return entry.node
    _begin(below, LEAST, p, q, gap)
    return 0


@_piece
def _make(t: Any, place: int, count: int, least: int) -> int:
    """The node with the finished edges of a level, from whose weights `least` is taken."""
    registers, edges = t.registers[0], t.edges
    first, digest = t.nodes[_at(registers.nodes)].first, 0
    for at in range(count):
        row, edge = t.scratch[_at(place + at)], edges[_at(first + at)]
        edge.value, edge.weight, edge.child = row.out_value, row.out_weight - least, row.out_child
        digest += _mix(edge.value, edge.weight, edge.child)
    slot = digest = digest & 0x7FFFFFFF
    while True:
        entry = t.unique[_at(slot & len(t.unique) - 1)]
        if not entry.node:
            entry.node, entry.digest = registers.nodes, digest
            registers.nodes += 1
            t.nodes[_at(registers.nodes)].first = first + count
            return entry.node
        if entry.digest == digest:
            other = t.nodes[_at(entry.node)].first
            equal = t.nodes[_at(entry.node + 1)].first - other == count
            for at in range(count * equal):
                a, b = edges[_at(first + at)], edges[_at(other + at)]
                equal &= (a.value == b.value) & (a.weight == b.weight) & (a.child == b.child)
            if equal:
                return entry.node
        slot += 1


@_piece
def _least(t: Any, frame: Any, below: Any) -> int:
    """Merge the edges of p and q."""
    p_first, q_first = t.nodes[_at(frame.p)].first, t.nodes[_at(frame.q)].first
    i, i_end = p_first + frame.i, t.nodes[_at(frame.p + 1)].first
    j, j_end = q_first + frame.j, t.nodes[_at(frame.q + 1)].first
    place, count, gap, same = frame.place, np.int64(frame.count), frame.r, frame.same != 0
    outcome = _FINISHED
    while i < i_end or j < j_end:
        a, b = t.edges[_at(i)], t.edges[_at(j)]
        if j == j_end or (i < i_end and a.value < b.value):
            value, weight, child = a.value, np.int64(a.weight), np.int64(a.child)
            i += 1
        elif i == i_end or b.value < a.value:
            value, weight, child = b.value, b.weight + gap, np.int64(b.child)
            j, same = j + 1, False
            if weight >= LARGEST_WEIGHT:
                return TOO_LARGE
        else:
            child = _merged(t.merged, below, a.child, b.child, b.weight + gap - a.weight)
            if not child:
                outcome = _DOWN
                break
            value, weight = a.value, min(a.weight, b.weight + gap)
            i, j, same = i + 1, j + 1, same & (child == a.child) & (weight == a.weight)
        row = t.scratch[_at(place + count)]
        row.out_value, row.out_weight, row.out_child = value, weight, child
        count += 1
    t.registers[0].work += count - frame.count
    frame.i, frame.j, frame.count, frame.same = i - p_first, j - q_first, count, same
    return outcome


@_piece
def _next_source(t: Any, frame: Any, level: int) -> bool:
    """Turn to the next edge of p; after those (then j is 1), to the nearest waiting value."""
    scratch, place, state = t.scratch, frame.place, frame.q
    at = t.nodes[_at(frame.p)].first + frame.i
    if at < t.nodes[_at(frame.p + 1)].first:
        frame.value = t.edges[_at(at)].value
        frame.i += 1
    elif frame.count:
        frame.count -= 1
        end = best = place + frame.count
        nearest = scratch[_at(place + scratch[_at(end)].queued)].weight
        for row in range(max(end - _NEWEST, place), end):
            weight = scratch[_at(place + scratch[_at(row)].queued)].weight
            if weight < nearest:
                best, nearest = row, weight
        frame.value, frame.j, state = scratch[_at(best)].queued, 1, frame.top
        scratch[_at(best)].queued = scratch[_at(end)].queued
        scratch[_at(place + frame.value)].waits = 0
    else:
        return False
    if t.states[_at(state)].level == level:
        frame.step, frame.last = _steps(t.states, t.segments, state, frame.value)
    else:
        frame.step, frame.last = -1, 0
    return True


@_piece
def _widen(t: Any, frame: Any, room: int) -> int:
    """Move the level's scratch rows to a larger place."""
    registers = t.registers[0]
    if registers.scratch + room > len(t.scratch):
        return FULL
    for at in range(frame.room):
        old, new = t.scratch[_at(frame.place + at)], t.scratch[_at(registers.scratch + at)]
        new.child, new.weight, new.waits, new.queued = old.child, old.weight, old.waits, old.queued
    frame.place, frame.room = registers.scratch, room
    registers.scratch += room
    return _GO_ON


@_piece
def _fire(t: Any, frame: Any, below: Any, level: int) -> int:
    """Take the image, and saturate it."""
    registers = t.registers[0]
    while True:
        registers.work += 1
        if frame.step == frame.last:
            if registers.work > registers.until:
                return _GO_ON
            if not _next_source(t, frame, level):
                return _FINISHED
            continue
        if frame.j:
            source = t.scratch[_at(frame.place + frame.value)]
            weight, child = np.int64(source.weight), np.int64(source.child)
        else:
            edge = t.edges[_at(t.nodes[_at(frame.p)].first + frame.i - 1)]
            weight, child = np.int64(edge.weight), np.int64(edge.child)
        target, onward, allowed = np.int64(frame.value), frame.q, frame.r
        if frame.step >= 0:
            step = t.steps[_at(frame.step)]
            target, weight, onward = target + step.delta, weight + step.weight, step.onward
        if allowed and t.states[_at(allowed)].level == level:
            first, last = _steps(t.states, t.segments, allowed, target)
            allowed, child = t.steps[_at(first)].onward, child * (first < last)
        if child > 1 and (onward or registers.constrained):
            entry = _fired(t.fired, child, onward, allowed)
            if not entry.node:
                _begin(below, FIRE, child, onward, allowed)
                return _DOWN
            weight, child = weight + entry.weight, entry.image
        if child:
            if weight >= LARGEST_WEIGHT or target >= LARGEST_VALUE:
                return TOO_LARGE
            if target >= frame.room:
                return _widen(t, frame, 2 * target)
            row = t.scratch[_at(frame.place + target)]
            if row.child:
                child = _merged(t.merged, below, row.child, child, weight - row.weight)
                if not child:
                    return _DOWN
                weight = min(weight, row.weight)
            if child != row.child or weight != row.weight:
                row.child, row.weight = child, weight
                frame.low, frame.high = min(frame.low, target), max(frame.high, target)
                if frame.top and not row.waits:
                    row.waits, t.scratch[_at(frame.place + frame.count)].queued = 1, target
                    frame.count += 1
        frame.step += 1


@_piece
def _sort(t: Any, frame: Any) -> int:
    """Finish the edges of a saturated node, and return their least weight."""
    least = LARGEST_WEIGHT
    for value in range(frame.low, frame.high + 1):
        row = t.scratch[_at(frame.place + value)]
        if row.child:
            out = t.scratch[_at(frame.place + frame.count)]
            out.out_value, out.out_weight, out.out_child = value, row.weight, row.child
            least, row.child = min(least, row.weight), 0
            frame.count += 1
    t.registers[0].work += max(frame.high - frame.low, 0) >> 3
    return least


@_piece
def _run(t: Any) -> int:
    registers = t.registers[0]
    while registers.level >= 0:
        level = registers.level
        frame, below = t.frames[_at(level)], t.frames[_at(level + 1)]
        if registers.work > registers.until:
            return PAUSED
        if (
            2 * registers.nodes + 2 >= len(t.unique)
            or 2 * registers.fired + 2 >= len(t.fired)
            or t.nodes[_at(registers.nodes)].first + frame.room >= len(t.edges)
        ):
            return FULL
        registers.work += 4
        merging = frame.operation == LEAST
        outcome = _least(t, frame, below) if merging else _fire(t, frame, below, level)
        if outcome == _DOWN:
            if below.r >= LARGEST_WEIGHT:
                return TOO_LARGE
            registers.level += 1
        elif outcome == _FINISHED:
            least = 0 if merging else _sort(t, frame)
            made = np.int64(0)
            if merging and frame.same:
                made = frame.p
            elif frame.count:
                made = _make(t, frame.place, frame.count, least)
            if merging:
                known = t.merged[_at(_mix(frame.p, frame.q, frame.r) & len(t.merged) - 1)]
                known.p, known.q, known.gap, known.node = frame.p, frame.q, frame.r, made
            else:
                entry = _fired(t.fired, frame.p, frame.q, frame.r)
                entry.node, entry.state, entry.allowed = frame.p, frame.q, frame.r
                entry.weight, entry.image = registers.weight, registers.root = least, made
                registers.fired += 1
            registers.level -= 1
        elif outcome != _GO_ON:
            return outcome
    return DONE


@_piece
def _compact(t: Any) -> int:
    """Keep only the nodes of the result, in their order."""
    registers, nodes, new = t.registers[0], t.nodes, t.spare
    new[1].number = new[_at(registers.root)].number = 1
    for node in range(registers.root, 1, -1):
        if new[_at(node)].number:
            for at in range(nodes[_at(node)].first, nodes[_at(node + 1)].first):
                new[_at(t.edges[_at(at)].child)].number = 1
    kept, used = 2, 0
    for node in range(2, registers.root + 1):
        if new[_at(node)].number:
            first, end = nodes[_at(node)].first, nodes[_at(node + 1)].first
            new[_at(node)].number, nodes[_at(kept)].first = kept, used
            kept += 1
            for at in range(first, end):
                old, edge = t.edges[_at(at)], t.edges[_at(used)]
                edge.value, edge.weight = old.value, old.weight
                edge.child = new[_at(old.child)].number
                used += 1
    nodes[_at(kept)].first, registers.nodes = used, kept
    return DONE


def serve(places: Any, sizes: Any, request: int) -> int:
    """The entry point. It gets the address and the number of rows of each table."""
    t = Tables(
        carray(places[0], 1, _REGISTERS),
        carray(places[1], sizes[1], _FRAME),
        carray(places[2], sizes[2], _SCRATCH),
        carray(places[3], sizes[3], _NODE),
        carray(places[4], sizes[4], _EDGE),
        carray(places[5], sizes[5], _UNIQUE),
        carray(places[6], sizes[6], _FIRED),
        carray(places[7], sizes[7], _MERGED),
        carray(places[8], sizes[8], _STATE),
        carray(places[9], sizes[9], _SEGMENT),
        carray(places[10], sizes[10], _STEP),
        carray(places[11], sizes[11], _SPARE),
    )
    if request == COMPACT:
        return _compact(t)
    if request == REHASH_NODES:
        old_nodes = carray(places[11], sizes[11], _UNIQUE)
        for at in range(sizes[11]):
            known = old_nodes[_at(at)]
            if known.node:
                slot = np.int64(known.digest)
                while t.unique[_at(slot & len(t.unique) - 1)].node:
                    slot += 1
                free = t.unique[_at(slot & len(t.unique) - 1)]
                free.node, free.digest = known.node, known.digest
        return DONE
    if request == REHASH_FIRED:
        old_fired = carray(places[11], sizes[11], _FIRED)
        for at in range(sizes[11]):
            old = old_fired[_at(at)]
            if old.node:
                new = _fired(t.fired, old.node, old.state, old.allowed)
                new.node, new.state, new.allowed = old.node, old.state, old.allowed
                new.weight, new.image = old.weight, old.image
        return DONE
    return _run(t)
