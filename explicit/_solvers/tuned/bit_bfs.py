"""Breadth-first search from 256 sources at once, one in each bit of a vector.

A node's vector says which sources have reached it, and one level is an OR over its arcs. After
Then and others, "The More the Merrier: Efficient Multi-Source Graph Traversal". Levels are kept
in binary, one plane of vectors a digit, so no step handles a single bit.
"""

import math
from collections.abc import Iterator

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.lanes import LANES, differ, either, flipped, load, splat, store
from explicit._kernels.scratch import Scratch
from explicit._solvers.contract import Run

_STEPS_A_CALL = 1 << 26
_STEPS_A_NODE = 16
_LEVEL, _FRONTIER, _STEPS = range(3)


class BitSearch:
    """The prepared solver. All edges have one length."""

    block = 8 * LANES

    def __init__(self, graph: Graph) -> None:
        self._n, self._length = len(graph.nodes), graph._lightest
        self._outgoing = graph.indptr.view(np.uint64), graph.indices.view(np.uint32)
        reverse = graph._reversed()
        self._incoming = reverse.indptr.view(np.uint64), reverse.indices.view(np.uint32)
        # Planes that no level needs are never touched, and so take no memory.
        self._tables = Scratch(((2 + (self._n + 1).bit_length()) * self._n, LANES), np.uint8)

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        for _ in self.fill_in_turn(sources, out):
            pass

    def fill_in_turn(self, sources: np.ndarray, out: np.ndarray) -> Iterator[int]:
        with self._tables.borrow() as table:
            levels, _ = self._search(sources, table, math.inf)
            words = table.view(np.uint32).reshape(-1, self._n, LANES // 4)
            planes = words[2 : 2 + levels.bit_length()]
            for start in range(0, len(sources), len(out)):
                _write(words[0], planes, start // 32, self._length, out[: len(sources) - start])
                yield start

    def probe(self, limit: float) -> float:
        """The steps for one block of spread-out sources; inf if they pass `limit`."""
        with self._tables.borrow() as table:
            return self._search(np.arange(self.block) * self._n // self.block, table, limit)[1]

    def _search(self, sources: np.ndarray, table: np.ndarray, limit: float) -> tuple[int, float]:
        n = self._n
        seen, grown, planes = table[:n], table[n : 2 * n], table[2 * n :]
        # Bits without a source count as having reached every node.
        seen[:] = np.packbits(np.arange(self.block) >= len(sources), bitorder="little")
        bits = np.arange(len(sources))
        np.bitwise_or.at(seen, (sources, bits >> 3), (1 << (bits & 7)).astype(np.uint8))
        frontier = np.empty(max(n, len(sources)) + 1, np.uint32)
        frontier[: len(sources)] = sources
        tally = np.array([0, len(sources), 0], np.int64)
        while tally[_FRONTIER]:
            if tally[_STEPS] > limit:
                return 0, math.inf
            stop = int(min(tally[_STEPS] + _STEPS_A_CALL, limit)) + 1
            _expand(*self._incoming, *self._outgoing, seen, grown, planes, frontier, tally, stop)
        return int(tally[_LEVEL]), int(tally[_STEPS])


def prepare(graph: Graph, run: Run) -> BitSearch:
    return BitSearch(graph)


@kernel
def _expand(
    indptr: np.ndarray,
    tails: np.ndarray,
    out_indptr: np.ndarray,
    heads: np.ndarray,
    seen: np.ndarray,
    grown: np.ndarray,
    planes: np.ndarray,
    frontier: np.ndarray,
    tally: np.ndarray,
    stop: int,
) -> None:
    """Add levels until the frontier is empty or the steps reach `stop`."""
    n, everyone = len(seen), splat(np.uint8(255))
    candidates, listed = np.empty(n + 1, np.uint32), np.zeros(n, np.uint8)
    level, size, steps = tally[_LEVEL], tally[_FRONTIER], tally[_STEPS]
    while size and steps < stop:
        level += 1
        if level & (level - 1) == 0:
            digit = 0
            while level >> (digit + 1):
                digit += 1
            for v in range(n):
                store(planes, digit * n + v, 0, splat(np.uint8(0)))
        count = 0
        if 4 * size > n:
            for v in range(n):
                candidates[v] = v
            count = n
        else:
            for i in range(size):
                for arc in range(out_indptr[frontier[i]], out_indptr[frontier[i] + 1]):
                    candidates[count] = heads[arc]
                    count += 1 - listed[heads[arc]]
                    listed[heads[arc]] = 1
        size = 0
        for i in range(count):
            node = candidates[i]
            listed[node] = 0
            before = after = load(seen, node, 0)
            if differ(before, everyone):
                for arc in range(indptr[node], indptr[node + 1]):
                    after = either(after, load(seen, tails[arc], 0))
                steps += np.int64(indptr[node + 1] - indptr[node]) + _STEPS_A_NODE
                store(grown, size, 0, flipped(before, after))
                frontier[size] = node
                size += differ(before, after)
        for i in range(size):
            store(seen, frontier[i], 0, either(load(seen, frontier[i], 0), load(grown, i, 0)))
        digit = 0
        while level >> digit:
            if level >> digit & 1:
                for i in range(size):
                    at = digit * n + frontier[i]
                    store(planes, at, 0, either(load(planes, at, 0), load(grown, i, 0)))
            digit += 1
    tally[_LEVEL], tally[_FRONTIER], tally[_STEPS] = level, size, steps


@kernel
def _write(
    seen: np.ndarray, planes: np.ndarray, first: int, length: float, out: np.ndarray
) -> None:
    """Read the levels off the planes. The last level was empty, so all ones can mean "no path".

    The levels of several sources are put together side by side, in the fields of one word.
    The rows start with the sources of the word `first`.
    """
    digits, (rows, n) = len(planes), out.shape
    field, ones = (8, 0x01010101) if digits <= 8 else (16, 0x00010001) if digits <= 16 else (32, 1)
    absent = np.int32((1 << digits) - 1)
    words, packed = np.empty((digits, n), np.uint32), np.empty(n, np.uint32)
    for word in range((rows + 31) // 32):
        for digit in range(digits):
            for v in range(n):
                words[digit, v] = planes[digit, v, first + word] | ~seen[v, first + word]
        for shift in range(field):
            for v in range(n):
                packed[v] = 0
            for digit in range(digits):
                for v in range(n):
                    bits = np.uint32(words[digit, v] >> np.uint32(shift & 31)) & np.uint32(ones)
                    packed[v] |= np.uint32(bits << np.uint32(digit & 31))
            for bit in range(shift, 32, field):
                row = 32 * word + bit
                if row < rows:
                    for v in range(n):
                        level = np.int32(
                            np.int32(packed[v] >> np.uint32((bit - shift) & 31)) & absent
                        )
                        out[row, v] = np.inf if level == absent else level * length
