"""Feeds the compiled kernel, and gives it room."""

import ctypes
import mmap
from array import array
from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate, chain, pairwise
from typing import Any

from symapsp._diagrams.limits import checkpoint
from symapsp._saturation import layout
from symapsp._saturation.diagram import Diagram, Node
from symapsp._saturation.layout import LARGEST_VALUE, LARGEST_WEIGHT, RECORDS, Tables
from symapsp._saturation.machine import Kernel
from symapsp._saturation.moves import Automaton, Filter, Moves
from symapsp._saturation.search import Gauge

_ROOM, _FRAME = RECORDS.frames.room.offset // 4, ctypes.sizeof(RECORDS.frames) // 4
_FEWEST_ROWS = 2**12
_MOST_ROWS = 2**31
_PRIVATE = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}


class TooLarge(Exception):
    """A weight, a value or the number of edges does not fit the kernel's integers."""


def _table(record: Any, rows: int, content: Any = b"") -> Any:
    """Zeroed rows after the content. They take no memory until they are written to."""
    if rows >= _MOST_ROWS:
        raise TooLarge
    try:
        memory = mmap.mmap(-1, rows * ctypes.sizeof(record), **_PRIVATE)
    except OSError:
        raise MemoryError from None
    with suppress(AttributeError, OSError):
        memory.madvise(mmap.MADV_HUGEPAGE)
    memory.write(content)
    return (record * rows).from_buffer(memory)


def _numbers(rows: Iterable[Iterable[int]]) -> "array[int]":
    try:
        return array("i", chain.from_iterable(rows))
    except OverflowError:
        raise TooLarge from None


class Run:
    """One saturation, which can be paused."""

    def __init__(self, kernel: Kernel, start: Diagram, moves: Moves, within: Filter | None) -> None:
        rooms, nodes = [bound + 2 for bound in start.bounds()], start.nodes
        if max(rooms) > LARGEST_VALUE or start.largest() >= LARGEST_WEIGHT:
            raise TooLarge
        tops = moves.tops()
        self._states: list[tuple[int, int]] = [(-1, 0)] * (layout.UNSATURATED + 1)
        self._segments: list[tuple[int, int]] = []
        self._steps: list[tuple[int, int, int]] = []
        number = self._list(moves)
        allowed = self._list(within)[within.root] if within else 0
        self._states.append((-1, len(self._segments)))
        self._segments.append((0, len(self._steps)))
        firsts = list(accumulate((len(node.values) for node in nodes), initial=0))
        edges = _numbers(edge for node in nodes for edge in zip(*node, strict=True))
        slots = 1 << max(4 * len(nodes), _FEWEST_ROWS).bit_length()
        self._kernel, self._base = kernel, start.base
        self._t = t = Tables(
            registers=_table(RECORDS.registers, 1),
            frames=_table(RECORDS.frames, len(rooms) + 1),
            scratch=_table(RECORDS.scratch, 2 * sum(rooms) + _FEWEST_ROWS),
            nodes=_table(RECORDS.nodes, slots // 2 + 2, array("i", firsts)),
            edges=_table(RECORDS.edges, 2 * firsts[-1] + 8 * _FEWEST_ROWS, edges),
            unique=_table(RECORDS.unique, slots),
            fired=_table(RECORDS.fired, slots),
            merged=_table(RECORDS.merged, slots),
            states=_table(RECORDS.states, len(self._states), _numbers(self._states)),
            segments=_table(RECORDS.segments, len(self._segments), _numbers(self._segments)),
            steps=_table(RECORDS.steps, len(self._steps) + 1, _numbers(self._steps)),
            spare=_table(RECORDS.spare, 1),
        )
        for frame, room, end, top in zip(t.frames, rooms, accumulate(rooms), tops, strict=False):
            frame.place, frame.room, frame.top = end - room, room, number[top]
        first, self._registers = t.frames[0], t.registers[0]
        first.operation, first.p, first.q, first.r = (
            layout.FIRE,
            start.root,
            layout.UNSATURATED,
            allowed,
        )
        first.low, first.high = LARGEST_VALUE, -1
        self._registers.nodes, self._registers.scratch = len(nodes), sum(rooms)
        self._registers.constrained = within is not None

    def _list(self, automaton: Automaton) -> list[int]:
        """Append its states, and return their new numbers."""
        number = [0, *range(len(self._states), len(self._states) + len(automaton.level))]
        for state in range(1, len(automaton.level)):
            self._states.append((automaton.level[state], len(self._segments)))
            for bound, steps in zip(automaton.bounds[state], automaton.steps[state], strict=True):
                if bound <= 2**31 - 1:
                    self._segments.append((bound, len(self._steps)))
                    self._steps += [(delta, cost, number[onward]) for delta, cost, onward in steps]
            checkpoint()
        return number

    @property
    def work(self) -> int:
        return self._registers.work

    def gauge(self) -> Gauge:
        """Its value is a lower bound on the largest, which the rows for each level reveal."""
        rooms = memoryview(self._t.frames).cast("B").cast("i")[_ROOM::_FRAME].tolist()
        most = max(rooms)
        return Gauge(self.work, self._registers.nodes, most // 2 - 1, rooms.index(most))

    def advance(self, work: int) -> bool:
        """Do about so much more work. True once the search has ended."""
        self._registers.until = self.work + work
        while (status := self._ask(layout.RUN)) == layout.FULL:
            self._grow()
        if status == layout.TOO_LARGE:
            raise TooLarge
        return status == layout.DONE

    def _ask(self, request: int, spare: Any = None) -> int:
        t = self._t if spare is None else self._t._replace(spare=spare)
        places = (ctypes.c_void_p * len(t))(*map(ctypes.addressof, t))
        return self._kernel(places, (ctypes.c_int64 * len(t))(*map(len, t)), request)

    def _grow(self) -> None:
        t, registers = self._t, self._registers
        edges = t.nodes[registers.nodes].first
        if 2 * registers.nodes + 2 >= len(t.unique):
            slots = 2 * len(t.unique)
            self._t = t._replace(
                unique=_table(RECORDS.unique, slots),
                nodes=_table(RECORDS.nodes, slots // 2 + 2, t.nodes),
                merged=_doubled(t.merged),
            )
            self._ask(layout.REHASH_NODES, t.unique)
        elif 2 * registers.fired + 2 >= len(t.fired):
            self._t = t._replace(fired=_table(RECORDS.fired, 2 * len(t.fired)))
            self._ask(layout.REHASH_FIRED, t.fired)
        elif edges + t.frames[registers.level].room >= len(t.edges):
            self._t = t._replace(edges=_table(RECORDS.edges, 2 * len(t.edges), t.edges))
        else:
            self._t = t._replace(scratch=_table(RECORDS.scratch, 2 * len(t.scratch), t.scratch))

    def result(self) -> Diagram:
        t, registers = self._t, self._registers
        if not registers.root:
            return Diagram([], 0)
        self._ask(layout.COMPACT, _table(RECORDS.spare, registers.nodes))
        checkpoint()
        firsts = memoryview(t.nodes).cast("B").cast("i")[2 : registers.nodes + 1].tolist()
        edges = memoryview(t.edges).cast("B").cast("i")[: 3 * firsts[-1]]
        values, weights, children = (edges[column::3].tolist() for column in range(3))
        nodes = [Node(values[a:b], weights[a:b], children[a:b]) for a, b in pairwise(firsts)]
        return Diagram(nodes, registers.nodes - 1, self._base + registers.weight)


def _doubled(table: Any) -> Any:
    """A cache of twice the size. Each entry stands in both of the slots that it may now have."""
    larger = _table(table._type_, 2 * len(table), table)
    ctypes.memmove(ctypes.byref(larger, ctypes.sizeof(table)), table, ctypes.sizeof(table))
    return larger
