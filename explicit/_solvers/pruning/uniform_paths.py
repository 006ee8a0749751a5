"""The Uniform Paths algorithm of Demetrescu and Italiano, a baseline of section 4.4.2.

All pairs share one heap. A path is tried only if it is uniform: without its first arc it is a
shortest path, and so it is without its last. It counts these `uniform_paths` of two arcs or more.

That needs shortest paths to be unique, and a pair may never be reached if they are not. So a tie
goes to the path with fewer arcs, then to the one with the earlier second node. Rounding would
break ties inconsistently, so lengths are compared exactly, as integers of several words.
"""

import math

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._graph.validate import pieces
from explicit._solvers.contract import Run
from explicit._solvers.pruning import pairing_heap
from explicit._solvers.pruning.pairing_heap import EMPTY, offer, pop

# The fields of a pair: its path's second and penultimate node; the first of the nodes that extend
# it to a shortest path on the left, and the next such node of its suffix; the same on the right.
_SECOND, _PENULTIMATE, _LEFT, _NEXT_LEFT, _RIGHT, _NEXT_RIGHT = range(6)
_BITS = 62
_STEPS_A_CALL = 1 << 16


def solve(graph: Graph, run: Run) -> np.ndarray:
    n, shifts = len(graph.nodes), _word_shifts(graph)
    check_fits(
        (32 + 8 * len(shifts) + pairing_heap.BYTES_AN_ITEM) * n * n,
        f"Uniform Paths on {n:,} nodes, with a heap of all pairs,",
        "Use propagation or auto.",
    )
    matrix, pairs = graph._dense(), np.full((n, n, 6), -1, np.int32)
    keys, links = np.full((n * n, len(shifts)), 2**_BITS), pairing_heap.empty_links(n * n)
    keys[:: n + 1] = 0
    root = EMPTY
    for u in range(n):
        arcs = slice(graph.indptr[u], graph.indptr[u + 1])
        heads = graph.indices[arcs]
        keys[u * n : (u + 1) * n][heads] = _exact(graph.weights[arcs], shifts)
        root = _insert_arcs(u, heads, pairs, keys, links, root)
    examined = 0
    while root != EMPTY:
        root, tried = _settle(matrix, pairs, keys, links, root)
        examined += tried
    run.work["uniform_paths"] = examined
    return matrix


def _word_shifts(graph: Graph) -> range:
    """The power of two that each word counts. Below the weights' bits is room to count arcs."""
    count_bits = len(graph.nodes).bit_length()
    lowest = highest = math.frexp(graph._heaviest)[1]
    for weights in pieces(graph.weights):
        fractions, exponents = np.frexp(weights[weights > 0])
        mantissas = np.ldexp(fractions, 53).astype(np.int64)
        last_bits = exponents - 54 + np.frexp(mantissas & -mantissas)[1]
        lowest = int(last_bits.min(initial=lowest))
    return range(highest + count_bits - _BITS, lowest - count_bits - _BITS, -_BITS)


def _exact(weights: np.ndarray, shifts: range) -> np.ndarray:
    """The keys of single arcs, most significant word first."""
    words = np.empty((len(weights), len(shifts)), np.int64)
    for word, shift in enumerate(shifts):
        words[:, word] = digits = np.floor(np.ldexp(weights, -shift))
        weights = weights - np.ldexp(digits, shift)
    words[:, -1] += 1
    return words


@kernel
def _insert_arcs(
    u: int, heads: np.ndarray, pairs: np.ndarray, keys: np.ndarray, links: np.ndarray, root: int
) -> int:
    for v in heads:
        pairs[u, v, _SECOND], pairs[u, v, _PENULTIMATE] = v, u
        root = offer(keys, links, root, u * len(pairs) + v)
    return root


@kernel
def _settle(
    matrix: np.ndarray, pairs: np.ndarray, keys: np.ndarray, links: np.ndarray, root: int
) -> tuple[int, int]:
    """Settle pairs for a moment. Return the heap's root and the number of paths tried."""
    n, key = len(matrix), np.empty(keys.shape[1], np.int64)
    steps = examined = 0
    while root != EMPTY and steps + examined < _STEPS_A_CALL:
        u, v = root // n, root % n
        root = pop(keys, links, root)
        steps += 1
        p, q = np.int64(pairs[u, v, _SECOND]), np.int64(pairs[u, v, _PENULTIMATE])
        pairs[u, v, _NEXT_LEFT], pairs[p, v, _LEFT] = pairs[p, v, _LEFT], u
        pairs[u, v, _NEXT_RIGHT], pairs[u, q, _RIGHT] = pairs[u, q, _RIGHT], v
        x = np.int64(pairs[u, q, _LEFT])
        while x >= 0:
            if _improves(matrix, pairs, keys, key, x, u, v):
                root = offer(keys, links, root, x * n + v)
            x = np.int64(pairs[x, q, _NEXT_LEFT])
            examined += 1
        y = np.int64(pairs[p, v, _RIGHT])
        while y >= 0:
            if _improves(matrix, pairs, keys, key, u, p, y):
                root = offer(keys, links, root, u * n + y)
            y = np.int64(pairs[p, y, _NEXT_RIGHT])
            examined += 1
    return root, examined


@kernel
def _improves(
    matrix: np.ndarray, pairs: np.ndarray, keys: np.ndarray, key: np.ndarray, a: int, b: int, c: int
) -> bool:
    """Try the arc (a, b) before the shortest path from b to c, and keep it if it is better."""
    n, carry = len(matrix), 0
    better = b < pairs[a, c, _SECOND]
    for word in range(len(key) - 1, -1, -1):
        total = keys[a * n + b, word] + keys[b * n + c, word] + carry
        key[word], carry = total & (2**_BITS - 1), total >> _BITS
        if key[word] != keys[a * n + c, word]:
            better = key[word] < keys[a * n + c, word]
    if better:
        for word in range(len(key)):
            keys[a * n + c, word] = key[word]
        matrix[a, c] = matrix[a, b] + matrix[b, c]
        pairs[a, c, _SECOND], pairs[a, c, _PENULTIMATE] = b, pairs[b, c, _PENULTIMATE]
    return better
