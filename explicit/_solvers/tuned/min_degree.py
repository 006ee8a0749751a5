"""Minimum-degree elimination with directed path consistency (DPC), in stages that can be undone.

Eliminating a node joins its neighbours by shortcuts, so the distances among the remaining nodes,
the core, stay as they were. See Planken, de Weerdt and van der Krogt, "Computing All-Pairs
Shortest Paths by Leveraging Low Treewidth". Here ordering and DPC are one pass, weights are not
negative, and the elimination may stop at any point.
"""

import copy
from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._kernels.lanes import LANES

_STEPS_A_CALL = 1 << 26

# The entries of the tally that the kernel keeps between calls.
_DONE, _USED, _DEGREE, _STEPS, _CORE_LINKS, _UPPER_LINKS, _WIDTH, _NEEDED = range(8)
_OUT, _IN = 0, 1


class Arcs(NamedTuple):
    """Arcs grouped by one end; `ends` holds the other."""

    indptr: np.ndarray
    ends: np.ndarray
    weights: np.ndarray


class Elimination:
    """A graph, part of which has been eliminated.

    Each node has a list of links in a shared pool. A link names a neighbour and holds the lengths
    to it and from it, one of which may be inf. An eliminated node's list no longer changes: it
    holds the neighbours that were left at the time, its upper neighbours.
    """

    def __init__(self, graph: Graph) -> None:
        n = self.n = len(graph.nodes)
        tails, heads, weights = graph.edge_arrays()
        keys = np.concatenate((tails * np.int64(n) + heads, heads * np.int64(n) + tails))
        pairs, link = np.unique(keys, return_inverse=True)
        self._near = np.empty(4 * len(pairs) + 64, np.uint32)
        self._length = np.empty((len(self._near), 2))
        self._near[: len(pairs)], self._length[: len(pairs)] = pairs % n, np.inf
        self._length[link[: len(tails)], _OUT] = self._length[link[len(tails) :], _IN] = weights
        self._size = np.bincount(pairs // n, minlength=n)
        self._start, self._room = np.cumsum(self._size) - self._size, self._size.copy()
        self._order = np.empty(n, np.int64)
        self._tally = np.zeros(8, np.int64)
        self._tally[_USED], self._tally[_CORE_LINKS] = len(pairs), len(pairs) // 2
        self._tally[_DEGREE], self._first_links = self._size.min(), len(pairs) // 2
        # Entry n + d heads a circular list of the remaining nodes of degree d.
        ring = np.argsort(np.concatenate((2 * self._size + 1, 2 * np.arange(n))), kind="stable")
        firsts = np.flatnonzero(ring >= n)
        following = np.roll(ring, -1)
        following[np.append(firsts[1:], 2 * n) - 1] = ring[firsts]
        self._next, self._previous = np.empty(2 * n, np.int64), np.empty(2 * n, np.int64)
        self._next[ring], self._previous[following] = following, ring

    @property
    def core(self) -> int:
        """The number of nodes that are left."""
        return self.n - int(self._tally[_DONE])

    @property
    def degree(self) -> int:
        """The least degree in the core."""
        return int(self._tally[_DEGREE])

    @property
    def width(self) -> int:
        """The largest degree at which a node was eliminated."""
        return int(self._tally[_WIDTH])

    @property
    def steps(self) -> int:
        return int(self._tally[_STEPS])

    @property
    def core_links(self) -> int:
        return int(self._tally[_CORE_LINKS])

    @property
    def upper_links(self) -> int:
        return int(self._tally[_UPPER_LINKS])

    def advance(self, degree: int, steps: float = np.inf) -> None:
        """Eliminate nodes of up to this degree, until `steps` have been spent in all."""
        while self.core and self.degree <= degree and self.steps < steps:
            if self._tally[_NEEDED] > len(self._near):
                self._resize(2 * int(self._tally[_NEEDED]))
            stop = int(min(steps, self.steps + _STEPS_A_CALL)) + 1
            lists = self._start, self._size, self._room, self._near, self._length
            _eliminate(*lists, self._next, self._previous, self._order, self._tally, degree, stop)

    def complete_within(self, steps: float) -> bool:
        """Eliminate everything, or give up as soon as that looks like more than `steps` in all.

        It also gives up once the core has four times the links that the graph had. Such a core
        has no small separators, and the links would go on to fill the memory.
        """
        while self.core:
            if self.core_links > 4 * self._first_links:
                return False
            # Degrees seldom fall again before the core has become a clique.
            if self.steps + 2 * self.degree**2 * (self.core - 2 * self.degree / 3) >= steps:
                return False
            self.advance(self.degree + 1 + self.degree // 4, steps)
        return True

    def fringe(self, steps: float) -> "Elimination":
        """Go on while that leaves less for a search of the core, and return the best stage."""
        best = self._snapshot()
        while self.core and self.steps < steps:
            self.advance(self.degree + 1 + self.degree // 4, steps)
            if self.core_links + 3 * self.core >= best.core_links + 3 * best.core:
                break
            best = self._snapshot()
        return best

    def _snapshot(self) -> "Elimination":
        """A copy that further stages leave alone."""
        twin = copy.copy(self)
        twin._resize(int(self._tally[_USED]))
        for name in ("_start", "_size", "_room", "_order", "_tally", "_next", "_previous"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    def finish(self) -> tuple[np.ndarray, Arcs, Arcs]:
        """End the elimination. Return each node's new position, and its arcs out and in.

        Eliminated nodes come first, in a postorder of the elimination tree, so that a sweep
        finds its neighbours in the cache. If it pays, they list only the arcs that a path needs.
        """
        done, lists = self.n - self.core, (self._start, self._size, self._near)
        order = self._order[:done]
        needless = np.zeros((int(self._tally[_USED]), 2), np.bool_)
        # Pruning takes about as long as eliminating did, and saves about every second arc.
        left = done if self.steps < self.upper_links * (self.n / LANES) / 2 else 0
        while left:
            left = _prune(*lists, self._length, order, left, needless, _STEPS_A_CALL)
        position = np.full(self.n, self.n, np.int64)
        position[order] = np.arange(done)
        core = np.flatnonzero(position == self.n)
        if done:
            _postorder(*lists, order, position)
        position[core] = np.arange(done, self.n)
        node = np.argsort(position)
        sizes = self._size[node]
        bounds = np.concatenate(([0], np.cumsum(sizes)))
        links = np.repeat(self._start[node] - bounds[:-1], sizes) + np.arange(bounds[-1])

        def arcs(way: int) -> Arcs:
            kept = np.flatnonzero((self._length[links, way] < np.inf) & ~needless[links, way])
            chosen = links[kept]
            return Arcs(
                kept.searchsorted(bounds), position[self._near[chosen]], self._length[chosen, way]
            )

        return position, arcs(_OUT), arcs(_IN)

    def _resize(self, links: int) -> None:
        check_fits(20 * links, f"An elimination of width {self.degree:,}", "Use another method.")
        used, near, length = self._tally[_USED], self._near, self._length
        self._near, self._length = np.empty(links, np.uint32), np.empty((links, 2))
        self._near[:used], self._length[:used] = near[:used], length[:used]


@kernel
def _eliminate(
    start: np.ndarray,
    size: np.ndarray,
    room: np.ndarray,
    near: np.ndarray,
    length: np.ndarray,
    following: np.ndarray,
    previous: np.ndarray,
    order: np.ndarray,
    tally: np.ndarray,
    widest: int,
    stop: int,
) -> None:
    """Eliminate until the least degree passes `widest`, the steps `stop`, or the pool is full."""
    n = len(start)
    slot = np.zeros(n, np.uint64)  # in the list being updated; stale values are recognised
    while tally[_DONE] < n:
        degree = tally[_DEGREE]
        while following[n + degree] >= n:
            degree += 1
        v = following[n + degree]
        first, last = np.uint64(start[v]), np.uint64(start[v] + degree)
        needed = tally[_USED]
        for link in range(first, last):
            if size[near[link]] + degree - 2 > room[near[link]]:
                needed += 2 * (size[near[link]] + degree)
        tally[_DEGREE], tally[_NEEDED] = degree, needed
        if degree > widest or tally[_STEPS] >= stop or needed > len(near):
            return
        following[n + degree], previous[following[v]] = following[v], n + degree
        order[tally[_DONE]] = v
        tally[_DONE] += 1
        added = 0
        for link in range(first, last):
            a = near[link]
            count = size[a]
            if count + degree - 2 > room[a]:
                for i in range(count):
                    old, new = start[a] + i, tally[_USED] + i
                    near[new] = near[old]
                    length[new, _OUT], length[new, _IN] = length[old, _OUT], length[old, _IN]
                start[a], room[a] = tally[_USED], 2 * (count + degree)
                tally[_USED] += room[a]
            low, end = np.uint64(start[a]), np.uint64(start[a] + count - 1)
            for at in range(low, end):
                slot[near[at]] = at
            if near[end] != v:
                at = slot[near[end]] = slot[v]
                near[at] = near[end]
                length[at, _OUT], length[at, _IN] = length[end, _OUT], length[end, _IN]
            from_v, to_v = length[link, _OUT], length[link, _IN]
            for other in range(first, last):
                if other == link:
                    continue
                b = near[other]
                out, back = to_v + length[other, _OUT], length[other, _IN] + from_v
                at = slot[b]
                if at < low or at >= end or near[at] != b:
                    near[end], length[end, _OUT], length[end, _IN] = b, out, back
                    end += np.uint64(1)
                else:
                    there, here = length[at, _OUT], length[at, _IN]
                    length[at, _OUT] = out if out < there else there
                    length[at, _IN] = back if back < here else here
            size[a] = end - low
            added += size[a] - count + 1
            tally[_STEPS] += count + degree
            following[previous[a]], previous[following[a]] = following[a], previous[a]
            head = n + size[a]
            following[a], previous[a] = following[head], head
            previous[following[head]] = a
            following[head] = a
            if size[a] < tally[_DEGREE]:
                tally[_DEGREE] = size[a]
        tally[_CORE_LINKS] += added // 2 - degree
        tally[_UPPER_LINKS] += degree
        if degree > tally[_WIDTH]:
            tally[_WIDTH] = degree


@kernel
def _prune(
    start: np.ndarray,
    size: np.ndarray,
    near: np.ndarray,
    length: np.ndarray,
    order: np.ndarray,
    left: int,
    needless: np.ndarray,
    steps: int,
) -> int:
    """Go down the order as P3C does, marking upper arcs that a way by a nearer neighbour matches.

    Return how many nodes are still to do.
    """
    slot = np.zeros(len(start), np.uint64)  # in the current list; stale values are recognised
    around = np.empty((len(start), 2))
    while left and steps > 0:
        left -= 1
        base, count = np.uint64(start[order[left]]), np.uint64(size[order[left]])
        for a in range(count):
            slot[near[base + a]] = a
            around[a, _OUT] = around[a, _IN] = np.inf
        for a in range(count):
            low, links = np.uint64(start[near[base + a]]), size[near[base + a]]
            steps -= links
            to_a, from_a = length[base + a, _OUT], length[base + a, _IN]
            out, back = around[a, _OUT], around[a, _IN]
            for between in range(low, low + np.uint64(links)):
                b = slot[near[between]]
                if b < count and near[base + b] == near[between]:
                    a_to_b, b_to_a = length[between, _OUT], length[between, _IN]
                    around[b, _OUT] = _detour(around[b, _OUT], to_a, a_to_b)
                    around[b, _IN] = _detour(around[b, _IN], from_a, b_to_a)
                    out = _detour(out, length[base + b, _OUT], b_to_a)
                    back = _detour(back, length[base + b, _IN], a_to_b)
            around[a, _OUT], around[a, _IN] = out, back
        for a in range(count):
            for way in range(2):
                if around[a, way] <= length[base + a, way]:
                    length[base + a, way], needless[base + a, way] = around[a, way], True
    return left


@kernel
def _detour(best: float, first: float, second: float) -> float:
    """min(best, first + second), unless `second` adds nothing: arcs must not oust each other."""
    total = first + second
    total = total if total > first else np.inf
    return total if total < best else best


@kernel
def _postorder(
    start: np.ndarray, size: np.ndarray, near: np.ndarray, order: np.ndarray, position: np.ndarray
) -> None:
    """Replace the ranks in `position`. A node's parent is its upper neighbour of least rank."""
    done = len(order)
    parent, below = np.empty(done, np.int64), np.zeros(done + 1, np.int64)
    for rank in range(done):
        v, least = order[rank], done
        for link in range(start[v], start[v] + size[v]):
            if position[near[link]] < least:
                least = position[near[link]]
        parent[rank] = least
        below[least] += below[rank] + 1
    # Once a node is placed, its entry of `below` is the end of the room left for its children.
    for rank in range(done - 1, -1, -1):
        place = below[parent[rank]] - 1
        below[parent[rank]] = place - below[rank]
        position[order[rank]] = below[rank] = place
