"""Fredman and Tarjan's Fibonacci heap of nodes, keyed by an array of the caller's.

A heap is the table from `new_heap` and its least node `top`, which is NONE while it is empty.
Every operation returns the new `top`.
"""

from typing import Any

import numpy as np

from explicit._base.jit import kernel

NONE = -1
_LEFT, _RIGHT, _PARENT, _CHILD, _RANK, _MARKED = range(6)
_RANKS = 48  # a tree of this rank has over 2**31 nodes


@kernel
def new_heap(n: int) -> np.ndarray:
    """A row for each node; the rows after them hold the tree of each rank during `delete_min`."""
    return np.full((n + _RANKS, 6), NONE, np.int32)


@kernel
def insert(heap: np.ndarray, keys: np.ndarray, top: int, v: int) -> int:
    """Add the node `v`, whose key is set."""
    heap[v, _CHILD], heap[v, _RANK] = NONE, 0
    return _plant(heap, keys, top, v)


@kernel
def decrease(heap: np.ndarray, keys: np.ndarray, top: int, v: int) -> int:
    """Restore the order after the key of `v` was lowered."""
    parent: Any = np.int64(heap[v, _PARENT])
    if parent == NONE or keys[parent] <= keys[v]:
        return v if keys[v] < keys[top] else top
    while True:
        left, right = heap[v, _LEFT], heap[v, _RIGHT]
        heap[left, _RIGHT], heap[right, _LEFT] = right, left
        heap[parent, _CHILD] = NONE if right == v else right
        heap[parent, _RANK] -= 1
        top = _plant(heap, keys, top, v)
        v, parent = parent, np.int64(heap[parent, _PARENT])
        if parent == NONE or not heap[v, _MARKED]:
            heap[v, _MARKED] = 1
            return top


@kernel
def delete_min(heap: np.ndarray, keys: np.ndarray, top: int) -> int:
    """Remove `top`, and link its children and the other roots until their ranks all differ."""
    slots, ranks = len(heap) - _RANKS, 0
    for first in (np.int64(heap[top, _CHILD]), top):
        following = first
        while following != NONE:
            v, following = following, np.int64(heap[following, _RIGHT])
            if following == first:
                following = NONE
            if v == top:
                continue
            rank = np.int64(heap[v, _RANK])
            while heap[slots + rank, 0] != NONE:
                other, heap[slots + rank, 0] = np.int64(heap[slots + rank, 0]), NONE
                if keys[other] < keys[v]:
                    v, other = other, v
                _join(heap, np.int64(heap[v, _CHILD]), other)
                rank += 1
                heap[v, _CHILD], heap[v, _RANK] = other, rank
                heap[other, _PARENT], heap[other, _MARKED] = v, 0
            heap[slots + rank, 0], ranks = v, max(ranks, int(rank) + 1)
    least = np.int64(NONE)
    for slot in range(slots, slots + ranks):
        if heap[slot, 0] != NONE:
            least, heap[slot, 0] = _plant(heap, keys, least, np.int64(heap[slot, 0])), NONE
    return int(least)


@kernel
def _plant(heap: np.ndarray, keys: np.ndarray, top: int, v: int) -> int:
    heap[v, _PARENT] = NONE
    _join(heap, top, v)
    return v if top == NONE or keys[v] < keys[top] else top


@kernel
def _join(heap: np.ndarray, member: int, v: int) -> None:
    """Put `v` into the ring of `member`, or into a ring of its own."""
    left = v if member == NONE else member
    right = v if member == NONE else np.int64(heap[member, _RIGHT])
    heap[v, _LEFT], heap[v, _RIGHT] = left, right
    heap[left, _RIGHT] = heap[right, _LEFT] = v
