"""The states found so far, numbered from 1 in the order of their finding."""

import numpy as np

from symapsp._diagrams.limits import checkpoint
from symapsp._search.packing import Packing, States, taken

_MULTIPLIER = 0x9E3779B97F4A7C15 - 2**64
_DIRECT_BITS = 27
_CHUNK = 2**17


class Table:
    """Open addressing, for a whole array of states at a time. A slot holds a number, or 0.

    Once the states are many for their bits, a state is its own slot.
    """

    def __init__(self, packing: Packing) -> None:
        self.count = 0
        self.states: States = [np.full(256, -1, np.int64) for _ in range(packing.width)]
        self.parents = np.zeros(256, np.int32)
        self._state_bits = sum(packing.bits)
        self._slots = np.zeros(0, np.int32)
        self._direct = False
        self._reserve(1)

    def add(self, states: States, parents: np.ndarray | None = None, first: int = 0) -> np.ndarray:
        """The numbers of the states. A new one gets `first` plus its entry of `parents`."""
        self._reserve(len(states[0]))
        return self._probe(states, (parents, first))

    def find(self, states: States) -> np.ndarray:
        """The numbers of the states, and 0 for those that it lacks."""
        return self._probe(states, None)

    def _places(self, states: States) -> np.ndarray:
        if self._direct:
            return states[0]
        mixed = states[0] * _MULTIPLIER
        for word in (*states[1:], None):
            mixed ^= mixed >> 29 if word is None else (mixed >> 29) + word
            mixed *= _MULTIPLIER
        unsigned = mixed.view(np.uint64)
        unsigned >>= 65 - self._slots.size.bit_length()
        return mixed

    def _probe(self, states: States, new: tuple[np.ndarray | None, int] | None) -> np.ndarray:
        slots, places = self._slots, self._places(states)
        result = numbers = slots.take(places, mode="wrap")
        waiting, stride = None, 0
        while True:
            if new and (empty := (numbers == 0).nonzero()[0]).size:
                wanted = places.take(empty)
                slots[wanted] = empty  # of several that want one slot, one finds its mark there
                winners = empty[slots.take(wanted) == empty]
                own = slice(self.count + 1, self.count + 1 + winners.size)
                slots[places.take(winners)] = np.arange(own.start, own.stop, dtype=np.int32)
                for store, word in zip(self.states, states, strict=True):
                    word.take(winners, out=store[own], mode="wrap")
                if (parents := new[0]) is not None:
                    at = winners if waiting is None else waiting.take(winners)
                    self.parents[own] = parents.take(at) + new[1]
                self.count += winners.size
                numbers[empty] = slots.take(wanted)
            if self._direct:
                return result
            if waiting is not None:
                result[waiting] = numbers
            index = numbers.astype(np.intp)
            differ = self.states[0].take(index, mode="wrap") != states[0]
            for store, word in zip(self.states[1:], states[1:], strict=True):
                differ |= store.take(index, mode="wrap") != word
            if not (again := (differ if new else differ & (numbers != 0)).nonzero()[0]).size:
                return result
            waiting, stride = again if waiting is None else waiting.take(again), stride + 1
            states, places = taken(states, again), places.take(again) + stride & slots.size - 1
            numbers = slots.take(places, mode="wrap")

    def _reserve(self, more: int) -> None:
        if (needed := self.count + more + 1) > self.parents.size:
            for at, old in enumerate(self.states):
                self.states[at] = self._longer(old, np.empty(2 * needed, np.int64))
            self.parents = self._longer(self.parents, np.zeros(2 * needed, np.int32))
        if self._direct or 2 * needed <= self._slots.size:
            return
        bits = (2 * needed).bit_length()
        bits += 2 if bits < 23 else 0
        self._direct = self._state_bits <= min(bits + 3, max(_DIRECT_BITS, bits))
        del self._slots
        slots = self._slots = np.zeros(1 << (self._state_bits if self._direct else bits), np.int32)
        for start in range(1, self.count + 1, _CHUNK):
            checkpoint()
            end = min(start + _CHUNK, self.count + 1)
            places = self._places(taken(self.states, slice(start, end)))
            numbers, stride = np.arange(start, end, dtype=np.int32), 0
            while numbers.size:
                free = (slots.take(places) == 0).nonzero()[0]
                slots[places.take(free)] = numbers.take(free)
                again, stride = (slots.take(places) != numbers).nonzero()[0], stride + 1
                numbers, places = numbers.take(again), places.take(again) + stride & slots.size - 1

    def _longer(self, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        new[: self.count + 1] = old[: self.count + 1]
        return new
