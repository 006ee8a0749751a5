"""The pairing heap that all priority queues in the thesis's experiments use.

Items are row numbers of `keys`, whose rows of int64 are compared lexicographically. Floats that
are not negative can be passed as their bits, which have the same order. The caller holds the
root, which is the least item, or EMPTY.
"""

import numpy as np

from explicit._base.jit import kernel

EMPTY = -1
BYTES_AN_ITEM = 24
_CHILD, _NEXT, _PREVIOUS = range(3)  # the previous of a first child is its parent


def empty_links(items: int) -> np.ndarray:
    """The links of a heap that holds none of its items. Emptying a heap restores them."""
    return np.full((items, 3), EMPTY, np.int64)


def float_keys(values: np.ndarray) -> np.ndarray:
    """A view of non-negative floats as keys."""
    return values.view(np.int64).reshape(-1, 1)


@kernel
def offer(keys: np.ndarray, links: np.ndarray, root: int, item: int) -> int:
    """Insert `item`, or note that its key has decreased. Return the root."""
    if root in (EMPTY, item):
        return item
    before, after = links[item, _PREVIOUS], links[item, _NEXT]
    if before != EMPTY:
        links[before, _CHILD if links[before, _CHILD] == item else _NEXT] = after
        if after != EMPTY:
            links[after, _PREVIOUS] = before
    return _meld(keys, links, root, item)


@kernel
def pop(keys: np.ndarray, links: np.ndarray, root: int) -> int:
    """Remove the root: pair its children from the left, then meld the pairs from the right."""
    first, pairs = links[root, _CHILD], EMPTY
    links[root, _CHILD] = links[root, _NEXT] = links[root, _PREVIOUS] = EMPTY
    while first != EMPTY:
        second, rest = links[first, _NEXT], EMPTY
        if second != EMPTY:
            rest = links[second, _NEXT]
            first = _meld(keys, links, first, second)
        links[first, _NEXT] = pairs
        pairs, first = first, rest
    root = pairs
    if root != EMPTY:
        pairs = links[root, _NEXT]
    while pairs != EMPTY:
        rest = links[pairs, _NEXT]
        root = _meld(keys, links, root, pairs)
        pairs = rest
    return root


@kernel
def _meld(keys: np.ndarray, links: np.ndarray, a: int, b: int) -> int:
    """Make the greater of two roots the first child of the other, and return that."""
    word = 0
    while keys[a, word] == keys[b, word] and word + 1 < keys.shape[1]:
        word += 1
    if keys[b, word] < keys[a, word]:
        a, b = b, a
    child = links[a, _CHILD]
    if child != EMPTY:
        links[child, _PREVIOUS] = b
    links[b, _NEXT], links[b, _PREVIOUS], links[a, _CHILD] = child, a, b
    return a
