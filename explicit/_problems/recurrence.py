"""The minimum recurrence of dynamic programming with a gap function.

Grgurovič's thesis, chapter 3. The convex and the concave case are those of Galil and Giancarlo.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explicit._base.errors import InputError
from explicit._base.jit import kernel

_LARGEST_INTEGER = 2**52  # sums and differences of two such numbers are exact in float64
_LARGEST_FLOAT = 1e307  # sums and differences of four such numbers do not overflow
_EPSILON = float(np.finfo(np.float64).eps)


class Minima(NamedTuple):
    """What `recurrence` found. Entry i − 1 of each array belongs to Y_i."""

    values: np.ndarray
    argmin: np.ndarray
    blocks: int
    comparisons: int


def recurrence(x: ArrayLike, gap: ArrayLike | Callable[[int], float]) -> Minima:
    """Compute Y_i = min over 0 ≤ k < i of x[k] + g(i − k), for i = 1, …, n.

    The gap function g is cut into B blocks, each convex or concave, which takes
    O(B n log(n / B)) time in all: O(n log n) for a convex or a concave g, and never more than
    O(n²). Unlike in the thesis, g need not be nondecreasing.

    Parameters
    ----------
    x : array_like
        The n numbers X_0, …, X_{n−1}. Infinity rules a candidate out.
    gap : array_like or callable
        The n numbers g(1), …, g(n), or the function g. Infinity forbids a gap.

    Returns
    -------
    Minima
        A named tuple. ``values[i - 1]`` is Y_i: int64 if `x` and `gap` are both integers, else
        float64. ``argmin[i - 1]`` is a k that attains it, or −1 where Y_i is infinite. `blocks`
        is B, and `comparisons` counts how often two candidates were compared.

    Raises
    ------
    InputError
        If the lengths differ, or a value is NaN, an integer beyond ±2**52, or a float beyond
        ±1e307 other than inf.

    Notes
    -----
    A bend in a floating-point g that is no larger than the rounding of its values starts no new
    block, so ``0.1 * d`` is one block. Y_i is then the minimum to within n such roundings.

    Examples
    --------
    >>> from symapsp import explicit
    >>> found = explicit.recurrence([0, 5, 1, 9], lambda d: d * d)
    >>> found.values.tolist(), found.argmin.tolist(), found.blocks
    ([1, 4, 2, 5], [0, 0, 2, 2], 1)
    """
    starts, whole_starts = _numbers(x, "x")
    n = len(starts)
    gaps, whole_gaps = _numbers([gap(d) for d in range(1, n + 1)] if callable(gap) else gap, "gap")
    if len(gaps) != n:
        raise InputError(f"x has {n} values and gap has {len(gaps)}. Give g(1), ..., g({n}).")

    values = np.full(n, np.inf)
    argmin = np.full(n, -1, np.int64)
    blocks = comparisons = first = 0
    while first < n:
        if gaps[first] == np.inf:
            first += 1
            continue
        stop, convex = _block(gaps, first, 0.0 if whole_gaps else _EPSILON)
        comparisons += _solve_block(
            starts[: n - first], gaps[first:stop], convex, values[first:], argmin[first:]
        )
        blocks += 1
        first = stop
    if whole_starts and whole_gaps:
        return Minima(values.astype(np.int64), argmin, blocks, comparisons)
    return Minima(values, argmin, blocks, comparisons)


def _numbers(given: ArrayLike, name: str) -> tuple[np.ndarray, bool]:
    """Return a checked float64 copy, and whether it was made from integers."""
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{name} must be a flat sequence of numbers.") from error
    if array.ndim != 1 or array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a flat sequence of floats or of integers up to 2**52.")
    numbers = array.astype(np.float64)
    whole = array.dtype.kind != "f"
    usable = np.abs(numbers) <= (_LARGEST_INTEGER if whole else _LARGEST_FLOAT)
    usable |= numbers == np.inf
    if not usable.all():
        place = int(usable.argmin())
        advice = (
            "Integers are exact up to 2**52; pass floats"
            if whole
            else "Use a number within ±1e307, or inf to rule it out"
        )
        raise InputError(f"{name} has {array[place]} at index {place}. {advice}.")
    return numbers, whole


@kernel
def _block(gaps: np.ndarray, first: int, epsilon: float) -> tuple[int, bool]:
    """Return the end of the longest convex or concave run from `first`, and if it is convex."""
    convex = concave = True
    steepest, flattest = -np.inf, np.inf
    stop = first + 1
    while stop < len(gaps) and gaps[stop] < np.inf:
        slope = gaps[stop] - gaps[stop - 1]
        noise = epsilon * (abs(gaps[stop]) + abs(gaps[stop - 1]))
        rises = convex and slope + noise >= steepest
        falls = concave and slope - noise <= flattest
        if not (rises or falls):
            break
        convex, concave = rises, falls
        steepest = max(steepest, slope - noise)
        flattest = min(flattest, slope + noise)
        stop += 1
    return stop, convex


@kernel
def _solve_block(
    x: np.ndarray, g: np.ndarray, convex: bool, values: np.ndarray, argmin: np.ndarray
) -> int:
    """Lower each values[t] to the least x[k] + g[t − k], and return the comparisons made.

    The pairs (k, t) form a band as wide as the block. Each stretch of that many candidates covers
    two triangles of the band. The first is the special case itself, and so is the second when it
    is read backwards, since reversal keeps a function convex or concave.
    """
    n, width = len(x), len(g)
    stretch, gaps = np.empty(width), np.empty(width)
    owner, edge = np.empty(width, np.int64), np.empty(width, np.int64)
    best = np.empty(width, np.int64)
    comparisons = 0
    for base in range(0, n, width):
        for step in (1, -1):
            k_origin = base if step == 1 else base + width - 1
            t_origin = base if step == 1 else base + 2 * width - 2
            for s in range(width):
                k = k_origin + step * s
                stretch[s] = x[k] if k < n else np.inf
                gaps[s] = g[s] if step == 1 else g[width - 1 - s]
            if convex:
                comparisons += _convex(stretch, gaps, best, owner, edge)
            else:
                comparisons += _concave(stretch, gaps, best, owner, edge)
            for s in range(width):
                k, t = k_origin + step * best[s], t_origin + step * s
                if best[s] >= 0 and t < n and x[k] + g[t - k] < values[t]:
                    values[t] = x[k] + g[t - k]
                    argmin[t] = k
    return comparisons


@kernel
def _convex(
    x: np.ndarray, g: np.ndarray, best: np.ndarray, owner: np.ndarray, since: np.ndarray
) -> int:
    """ConvexCaseMin: a new candidate takes over a suffix of the targets.

    `owner[head:tail]` is the queue of candidates, each the best from its `since` on.
    """
    n = len(x)
    head = tail = comparisons = 0
    for k in range(n):
        if x[k] < np.inf:
            takeover = k
            while head < tail:
                j, start = owner[tail - 1], max(since[tail - 1], k)
                comparisons += 1
                if x[k] - x[j] <= g[start - j] - g[start - k]:
                    takeover = start
                    tail -= 1
                    continue
                takeover, count = _crossing(x, g, j, k, start, n, np.bool_(True))
                comparisons += count
                break
            if takeover < n:
                owner[tail], since[tail] = k, takeover
                tail += 1
        while head + 1 < tail and since[head + 1] <= k:
            head += 1
        best[k] = owner[head] if head < tail else -1
    return comparisons


@kernel
def _concave(
    x: np.ndarray, g: np.ndarray, best: np.ndarray, owner: np.ndarray, until: np.ndarray
) -> int:
    """The concave case: a new candidate takes over a prefix of the remaining targets.

    `owner[:top]` is the stack of candidates, each the best before its `until`.
    """
    n = len(x)
    top = comparisons = 0
    for k in range(n):
        if top and until[top - 1] == k:
            top -= 1
        if x[k] < np.inf:
            won = k if top else n
            while top:
                j, last = owner[top - 1], until[top - 1] - 1
                comparisons += 1
                if x[k] - x[j] <= g[last - j] - g[last - k]:
                    won = last + 1
                    top -= 1
                    continue
                won, count = _crossing(x, g, j, k, won - 1, last, np.bool_(False))
                comparisons += count
                break
            if won > k:
                owner[top], until[top] = k, won
                top += 1
        best[k] = owner[top - 1] if top else -1
    return comparisons


@kernel
def _crossing(
    x: np.ndarray, g: np.ndarray, j: int, k: int, low: int, high: int, k_later: np.bool_
) -> tuple[int, int]:
    """Bisect (low, high] for the first target where k has overtaken j, or else j has k."""
    comparisons = 0
    while high - low > 1:
        middle = (low + high) // 2
        comparisons += 1
        if (x[k] - x[j] <= g[middle - j] - g[middle - k]) == k_later:
            high = middle
        else:
            low = middle
    return high, comparisons
