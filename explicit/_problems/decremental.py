"""Bottleneck paths by decremental transitive closure: section 4.5.1 of Grgurovič's thesis.

Arcs are deleted from the lightest up. A pair's width is the weight of the arc whose deletion parts
it. The closure is kept as in Łącki, "Improved Deterministic Algorithms for Decremental Reachability
and Strongly Connected Components":

- Each strong component is a tree. A tree node is a strongly connected set, named after its least
  vertex, the pivot; its children are the strong components of the set without the pivot.
- An arc belongs to the lowest node that holds both its ends. There it joins two children, or a
  child and the pivot, and without the pivot these arcs have no cycle. So a child is still part of
  the set just if it has an arc in and an arc out. Otherwise it is lifted to the next node up.
- For each source, a component counts the arcs into it from other components that the source
  reaches. It is lost to the source when that count falls to zero.

A vertex only ever rises, so lifting takes O(mn) time in all. Łącki keeps lists where we keep
counts; dividing those when a component falls apart adds O(n² log n).
"""

from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel

_STEPS_A_CALL = 1 << 24
_TOP = -1  # above the components; also "none" in the lists of children
_GONE = -2  # the level of a deleted arc
_OUT, _IN = range(2)  # the side of an arc: its tail's or its head's
# The columns of a vertex. All but the last are about the node whose pivot it is.
_ARCS_OUT, _ARCS_IN, _PARENT, _CHILD, _NEXT, _PREVIOUS, _COMPONENT = range(7)
# The columns of an arc: the children of its level that hold its tail and head, or the pivot.
_LEVEL = 2


class _State(NamedTuple):
    """Arc a runs from `ends[a, _OUT]` to `ends[a, _IN]`.

    `incident[side, starts[side, v]:starts[side, v + 1]]` are the arcs with v on that side, the
    last to be deleted first. `widths[v, s]` is inf while s reaches v. `entering[v, s]` counts the
    arcs into v from other components that s reaches, and `support[c, s]` those into component c.
    """

    ends: np.ndarray
    starts: np.ndarray
    incident: np.ndarray
    vertices: np.ndarray
    arcs: np.ndarray
    widths: np.ndarray
    entering: np.ndarray
    support: np.ndarray
    members: np.ndarray  # this and the next three are working space
    leaving: np.ndarray
    lifted: np.ndarray
    lost: np.ndarray


def widths_by_deletion(
    n: int, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, int]:
    """Return the matrix of widths, and the number of steps taken."""
    order = np.argsort(weights, kind="stable")
    # With the arcs reversed, a row of `widths` belongs to a source of the graph.
    ends = np.column_stack((heads[order], tails[order])).astype(np.int32)
    state, weights = _nested(n, ends), weights[order]
    event, total = -n, 0
    while event < len(weights):
        event, steps = _advance(state, weights, event, _STEPS_A_CALL)
        total += steps
    return state.widths, total


def _nested(n: int, ends: np.ndarray) -> _State:
    """Pretend that every vertex v is the pivot of the set from v up. Lifting will correct that."""
    level = ends.min(axis=1)
    arcs = np.column_stack((np.minimum(ends, level[:, None] + 1), level)).astype(np.int32)
    vertices = np.zeros((n, 7), np.int32)
    vertices[:, _PARENT], vertices[:, _CHILD] = np.arange(n) - 1, np.arange(n) + 1
    vertices[:, [_NEXT, _PREVIOUS]] = vertices[-1:, _CHILD] = _TOP
    starts, incident = np.zeros((2, n + 1), np.int64), np.empty((2, len(ends)), np.int64)
    for side in (_OUT, _IN):
        vertices[:, side] = np.bincount(arcs[arcs[:, side] != level, side], minlength=n)
        starts[side, 1:] = np.cumsum(np.bincount(ends[:, side], minlength=n))
        incident[side] = len(ends) - 1 - np.argsort(ends[::-1, side], kind="stable")
    closure = np.full((n, n), np.inf), np.zeros((n, n), np.int32), np.zeros((n, n), np.int32)
    return _State(ends, starts, incident, vertices, arcs, *closure, *np.empty((4, n), np.int64))


@kernel
def _advance(state: _State, weights: np.ndarray, event: int, budget: int) -> tuple[int, int]:
    """Events -n to -1 correct the nodes from the last to the first; the others delete an arc."""
    vertices, steps = state.vertices, 0
    while event < len(weights) and steps < budget:
        if event < 0:
            node, count = -1 - event, np.intp(0)
            child = vertices[node, _CHILD]
            while child != _TOP:
                state.lifted[count], count, child = child, count + 1, vertices[child, _NEXT]
            count, work = _settle(state, node, count)
            steps += work + (_divide(state, node, count, -np.inf) if node == 0 else 0)
        else:
            steps += _delete(state, event, weights[event])
        event += 1
    return event, steps


@kernel
def _delete(state: _State, arc: int, width: float) -> int:
    vertices, arcs = state.vertices, state.arcs
    node = np.intp(arcs[arc, _LEVEL])
    arcs[arc, _LEVEL] = _GONE
    if node == _TOP:
        return _count_out(state, arc, width)
    count, steps = np.intp(0), 1
    for side in range(2):
        if arcs[arc, side] != node:
            vertices[arcs[arc, side], side] -= 1
            state.lifted[count] = arcs[arc, side]
            count += 1
    while count:
        count, work = _settle(state, node, count)
        steps += work
        if count and vertices[node, _PARENT] == _TOP:
            return steps + _divide(state, node, count, width)
        if count:
            state.lifted[count] = node
            count += 1
            node = np.intp(vertices[node, _PARENT])
    return steps


@kernel
def _settle(state: _State, node: int, suspects: int) -> tuple[int, int]:
    """Lift the children that no longer belong to `node`, starting from suspects in `lifted`.

    Afterwards `lifted` holds those that went. Returns their number and the steps taken.
    """
    vertices, arcs, leaving = state.vertices, state.arcs, state.leaving
    starts, incident, members = state.starts, state.incident, state.members
    above, count, done, steps = vertices[node, _PARENT], 0, 0, 1
    for child in state.lifted[:suspects]:
        if vertices[child, _ARCS_OUT] == 0 or vertices[child, _ARCS_IN] == 0:
            leaving[count], count = child, count + 1
    for child in leaving[:count]:
        _move(vertices, child, above)
    while done < count:
        child, done = leaving[done], done + 1
        vertices[child, _ARCS_OUT] = vertices[child, _ARCS_IN] = 0
        for v in members[: _list_members(vertices, child, members)]:
            for side in range(2):
                for at in range(starts[side, v], starts[side, v + 1]):
                    arc, steps = incident[side, at], steps + 1
                    level = arcs[arc, _LEVEL]
                    if level == _GONE:
                        break
                    if level == node:
                        other = np.intp(arcs[arc, 1 - side])
                        if other != node:
                            vertices[other, 1 - side] -= 1
                            if vertices[other, 1 - side] == 0 and vertices[other, _PARENT] == node:
                                _move(vertices, other, above)
                                leaving[count], count = other, count + 1
                        arcs[arc, 1 - side], arcs[arc, _LEVEL] = node, above
                        vertices[node, 1 - side] += 1
                        if above == _TOP:
                            steps += _count_in(state, arc, node)
                    elif level == above:
                        vertices[node, side] -= 1
                    else:
                        continue
                    arcs[arc, side] = child
                    vertices[child, side] += 1
            steps += 1
    for at in range(count):
        state.lifted[at] = leaving[at]
    return count, steps


@kernel
def _move(vertices: np.ndarray, child: int, parent: int) -> None:
    """Take a node from the list of its parent's children, and give it to another parent."""
    before, after = vertices[child, _PREVIOUS], vertices[child, _NEXT]
    if before == _TOP:
        vertices[vertices[child, _PARENT], _CHILD] = after
    else:
        vertices[before, _NEXT] = after
    if after != _TOP:
        vertices[after, _PREVIOUS] = before
    vertices[child, _PARENT] = parent
    if parent != _TOP:
        first, vertices[parent, _CHILD] = vertices[parent, _CHILD], child
        vertices[child, _PREVIOUS], vertices[child, _NEXT] = _TOP, first
        if first != _TOP:
            vertices[first, _PREVIOUS] = child


@kernel
def _list_members(vertices: np.ndarray, node: int, members: np.ndarray) -> int:
    members[0], done, count = node, 0, 1
    while done < count:
        child, done = vertices[members[done], _CHILD], done + 1
        while child != _TOP:
            members[count], count, child = child, count + 1, vertices[child, _NEXT]
    return count


@kernel
def _count_in(state: _State, arc: int, component: int) -> int:
    """Count an arc that has just come to join two parts of a component."""
    reached, entering = state.widths[state.ends[arc, _OUT]], state.entering[state.ends[arc, _IN]]
    support = state.support[component]
    for source in range(len(reached)):
        entering[source] += reached[source] == np.inf
        support[source] += reached[source] == np.inf
    return len(reached)


@kernel
def _count_out(state: _State, arc: int, width: float) -> int:
    """Forget an arc between two components."""
    tail, head, vertices = state.ends[arc, _OUT], state.ends[arc, _IN], state.vertices
    component, steps = np.intp(vertices[head, _COMPONENT]), len(vertices)
    reached, entering, support = state.widths[tail], state.entering[head], state.support[component]
    for source in range(len(reached)):
        if reached[source] == np.inf:
            entering[source] -= 1
            support[source] -= 1
            if support[source] == 0 and vertices[source, _COMPONENT] != component:
                steps += _lose(state, source, component, width)
    return steps


@kernel
def _divide(state: _State, component: int, count: int, width: float) -> int:
    """A component has lost `count` parts, listed in `lifted`. Share out its support.

    The largest part gets what the others leave, so a vertex is added up at most log n times.
    """
    vertices, members, support, n = state.vertices, state.members, state.support, len(state.lost)
    state.lifted[count] = component
    parts, largest, most, steps = state.lifted[: count + 1], component, 0, 0
    for part in parts:
        size = _list_members(vertices, part, members)
        for v in members[:size]:
            vertices[v, _COMPONENT] = part
        if size > most:
            largest, most = part, size
    for source in range(n):
        support[largest, source] = support[component, source]
    for part in parts:
        if part != largest:
            support[part] = 0
            for v in members[: _list_members(vertices, part, members)]:
                for source in range(n):
                    support[part, source] += state.entering[v, source]
                    support[largest, source] -= state.entering[v, source]
                steps += n
    for part in parts:
        for source in range(n):
            unsupported = support[part, source] == 0 and state.widths[part, source] == np.inf
            if unsupported and vertices[source, _COMPONENT] != part:
                steps += _lose(state, source, part, width)
    return steps


@kernel
def _lose(state: _State, source: int, component: int, width: float) -> int:
    """The source no longer reaches this component, nor those that only it supported."""
    vertices, members, lost = state.vertices, state.members, state.lost
    lost[0], count, steps = component, 1, 0
    while count:
        count -= 1
        for v in members[: _list_members(vertices, lost[count], members)]:
            state.widths[v, source] = width
            for at in range(state.starts[_OUT, v], state.starts[_OUT, v + 1]):
                arc, steps = state.incident[_OUT, at], steps + 1
                if state.arcs[arc, _LEVEL] == _GONE:
                    break
                if state.arcs[arc, _LEVEL] == _TOP:
                    head = state.ends[arc, _IN]
                    other = vertices[head, _COMPONENT]
                    state.entering[head, source] -= 1
                    state.support[other, source] -= 1
                    if state.support[other, source] == 0 and other != vertices[source, _COMPONENT]:
                        lost[count], count = other, count + 1
            steps += 1
    return steps
