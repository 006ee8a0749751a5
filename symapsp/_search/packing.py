"""States as rows of bits in machine words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symapsp._search.subjects import Unsuited

WORD_BITS = 63
MAX_FIELD_BITS = 62

Values = tuple[int, ...]
States = list[np.ndarray]  # an array of int64 for each word, with an entry for each state


class Packing:
    """Field i has `bits[i]` bits, from bit `shifts[i]` of word `words[i]` on."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.bits = [max(size - 1, 0).bit_length() for size in sizes]
        if max(self.bits, default=0) > MAX_FIELD_BITS:
            raise Unsuited(
                f"The explicit search has the limit of {MAX_FIELD_BITS} bits for a field. "
                "Use the symbolic engine."
            )
        self.words, self.shifts = [], []
        word = used = 0
        for bits in self.bits:
            if used + bits > WORD_BITS:
                word, used = word + 1, 0
            self.words.append(word)
            self.shifts.append(used if bits else 0)
            used += bits
        self.width = word + 1
        self.ends = [0] * self.width  # for each word, the bits just above its fields
        for word, shift, bits in zip(self.words, self.shifts, self.bits, strict=True):
            self.ends[word] |= 1 << shift + bits

    def mask(self, field: int) -> int:
        return (1 << self.bits[field]) - 1 << self.shifts[field]

    def column(self, states: States, field: int) -> np.ndarray:
        return states[self.words[field]] >> self.shifts[field] & (1 << self.bits[field]) - 1

    def pack(self, rows: Sequence[Values]) -> States:
        return self.pack_columns(list(zip(*rows, strict=True)), len(rows))

    def pack_columns(self, columns: Sequence[Any], count: int) -> States:
        states = [np.zeros(count, np.int64) for _ in range(self.width)]
        for field, column in enumerate(columns):
            states[self.words[field]] |= np.asarray(column, np.int64) << self.shifts[field]
        return states

    def unpack(self, states: States) -> list[Values]:
        columns = [self.column(states, field).tolist() for field in range(len(self.sizes))]
        return list(zip(*columns, strict=True)) if columns else [()] * len(states[0])


def taken(states: States, rows: np.ndarray | slice) -> States:
    return [word[rows] if isinstance(rows, slice) else word.take(rows) for word in states]


def joined(parts: Sequence[States], width: int) -> States:
    nothing = np.empty(0, np.int64)
    return [np.concatenate([nothing, *(part[word] for part in parts)]) for word in range(width)]
