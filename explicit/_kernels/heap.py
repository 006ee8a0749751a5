"""A binary min-heap of (key, item) pairs in two arrays, and Dijkstra's search over it.

There is no decrease-key: push the item again, and skip entries whose key is out of date.
"""

import numpy as np

from explicit._base.jit import kernel


@kernel
def push(keys: np.ndarray, items: np.ndarray, size: int, key: float, item: int) -> int:
    """Add an entry to a heap of `size` entries, and return the new size."""
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] <= key:
            break
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item
    return size + 1


@kernel
def pop(keys: np.ndarray, items: np.ndarray, size: int) -> int:
    """Remove the least entry, which is at position 0, and return the new size."""
    size -= 1
    key, item = keys[size], items[size]
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]  # at worst the entry that is being moved
        if key <= keys[child]:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item
    return size


@kernel
def dijkstra_rows(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    sources: np.ndarray,
    cutoff: float,
    out: np.ndarray,
) -> None:
    """Fill `out[i]` with the distances up to `cutoff` from `sources[i]`. No weight is negative."""
    keys = np.empty(len(indices) + 1, np.float64)
    items = np.empty(len(indices) + 1, np.int32)
    for i in range(len(sources)):
        row = out[i]
        for v in range(len(row)):
            row[v] = np.inf
        row[sources[i]] = keys[0] = 0.0
        items[0] = sources[i]
        size = np.int64(1)
        while size:
            reached, u = keys[0], items[0]
            size = pop(keys, items, size)
            if reached > row[u]:
                continue
            for arc in range(indptr[u], indptr[u + 1]):
                v, length = indices[arc], reached + weights[arc]
                if length < row[v] and length <= cutoff:
                    row[v] = length
                    size = push(keys, items, size, length, v)
