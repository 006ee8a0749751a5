"""Monotone priority queues of buckets: a circular array for small costs, else a radix heap.

No key may be below the last one taken, or more than the largest cost above it. The keys are the
caller's floats, read as `keys[item]`. A queue is an array of (next, previous) links: first one row
an item, then the head of each bucket's ring, then two rows of state.
"""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from explicit._base.jit import kernel

_NEXT, _PREVIOUS = 0, 1
_SIZE, _CURSOR = (-1, 0), (-1, 1)  # the cursor is the last key taken; for the radix heap its bits
_BAND, _SCANNED = (-2, 0), (-2, 1)  # the number of circular buckets; 0 for the radix heap
_RADIX_BUCKETS = 64


def band_for(sources: int, largest_cost: float) -> int:
    """The number of circular buckets for whole costs up to c, or 0 for the radix heap.

    There are c + 1, since both ends of the band can be occupied. Scanning them takes up to nc
    steps, however many `sources` share them. So beyond c = 1024 + 16 * sources the radix heap
    stands in, at O(log c) an item.
    """
    return int(largest_cost) + 1 if largest_cost <= 1024 + 16 * sources else 0


def new_queue(items: int, band: int) -> np.ndarray:
    """An empty queue for the items 0 to `items` - 1."""
    heads = np.arange(items, items + (band or _RADIX_BUCKETS))
    queue = np.empty((heads[-1] + 3, 2), np.int64)
    queue[heads] = heads[:, None]
    queue[-2:] = 0
    queue[_BAND] = band
    return queue


def scanned(queue: np.ndarray) -> int:
    """The number of empty buckets passed so far."""
    return int(queue[_SCANNED])


@kernel
def lower(queue: np.ndarray, keys: np.ndarray, item: int, key: float) -> None:
    """Set a lower key: an insert if the old one is inf, else a decrease-key."""
    if keys[item] == np.inf:
        queue[_SIZE] += 1
    else:
        _unlink(queue, item)
    keys[item] = key + 0.0  # never -0.0, whose bits sort last
    _file(queue, keys, item)


@kernel
def delete_min(queue: np.ndarray, keys: np.ndarray) -> int:
    """Remove and return an item of least key, or -1 if there is none."""
    if queue[_SIZE] == 0:
        return -1
    first, band = len(keys), queue[_BAND]
    head = first + queue[_CURSOR] % band if band else first
    passed = 0
    while queue[head, _NEXT] == head:
        head = first if head + 1 == first + band else head + 1
        passed += 1
    queue[_SCANNED] += passed
    if band:
        queue[_CURSOR] += passed
    elif head != first:
        _spread(queue, keys, head)
        head = first
    item = queue[head, _NEXT]
    _unlink(queue, item)
    queue[_SIZE] -= 1
    return item


@kernel
def _spread(queue: np.ndarray, keys: np.ndarray, head: int) -> None:
    """Move the radix heap's cursor to the least key of a bucket, and refile that bucket."""
    least, item = np.inf, queue[head, _NEXT]
    while item != head:
        least, item = min(least, keys[item]), queue[item, _NEXT]
    queue[_CURSOR] = np.float64(least).view(np.int64)
    while queue[head, _NEXT] != head:
        item = queue[head, _NEXT]
        _unlink(queue, item)
        _file(queue, keys, item)


@kernel
def _file(queue: np.ndarray, keys: np.ndarray, item: int) -> None:
    if queue[_BAND]:
        bucket = np.int64(keys[item]) % queue[_BAND]
    else:  # floats that are not negative sort as their bits do
        bucket = 64 - leading_zeros(np.float64(keys[item]).view(np.int64) ^ queue[_CURSOR])
    head = len(keys) + bucket
    last = queue[head, _PREVIOUS]
    queue[item, _NEXT], queue[item, _PREVIOUS] = head, last
    queue[last, _NEXT] = queue[head, _PREVIOUS] = item


@kernel
def _unlink(queue: np.ndarray, item: int) -> None:
    following, previous = queue[item, _NEXT], queue[item, _PREVIOUS]
    queue[previous, _NEXT], queue[following, _PREVIOUS] = following, previous
