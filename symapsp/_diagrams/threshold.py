"""Multivariate threshold functions, built node by node.

Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths Problem", Definition 2 and
Theorem 3.
"""

import math
from bisect import bisect_left, insort
from collections.abc import Mapping
from typing import Any

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.manager import Function

_FEW = 6  # variables


def at_least(bdd: Any, weights: Mapping[str, int], threshold: int) -> Function:
    """The function "the weights of the true variables sum to `threshold` or more".

    On each level, the thresholds that give one and the same function form an interval. Keeping
    the intervals means that every node is built once, whatever the order of the variables, so
    the time is proportional to the size of the complete OBDD.
    """
    names = sorted((name for name in weights if weights[name]), key=bdd.level_of_var)
    # Per level, sorted: (largest threshold, smallest threshold, function).
    known: list[list[tuple[Any, Any, Function]]] = []
    least = most = 0
    for name in [*names, None][::-1]:
        weight = weights[name] if name else 0
        least, most = least + min(weight, 0), most + max(weight, 0)
        known.append([(least, -math.inf, bdd.true), (math.inf, most + 1, bdd.false)])
    known.reverse()

    def lookup(level: int, wanted: int) -> tuple[Any, Any, Function] | None:
        entry = known[level][bisect_left(known[level], wanted, key=_largest)]
        return entry if entry[1] <= wanted else None

    stack = [(0, threshold)]
    while (result := lookup(0, threshold)) is None:
        level, wanted = stack[-1]
        weight = weights[names[level]]
        if (low := lookup(level + 1, wanted)) is None:
            stack.append((level + 1, wanted))
        elif (high := lookup(level + 1, wanted - weight)) is None:
            stack.append((level + 1, wanted - weight))
        else:
            stack.pop()
            largest = min(low[0], _shift(high[0], weight))
            smallest = max(low[1], _shift(high[1], weight))
            function = bdd.ite(bdd.var(names[level]), high[2], low[2])
            insort(known[level], (largest, smallest, function), key=_largest)
            checkpoint()
    return result[2]


def equal_to(bdd: Any, weights: Mapping[str, int], total: int) -> Function:
    """The function "the weights of the true variables sum to `total`"."""
    if len(weights) > _FEW:
        return at_least(bdd, weights, total) & ~at_least(bdd, weights, total + 1)
    # Models have thousands of small equations, for which the intervals cost more than they save.
    names, false = sorted(weights, key=bdd.level_of_var), bdd.false
    sums = [{0}]  # those that the last variables can make
    for name in reversed(names):
        sums.append(sums[-1] | {each + weights[name] for each in sums[-1]})

    def build(level: int, wanted: int) -> Function:
        if wanted not in sums[-1 - level]:
            return false
        if level == len(names):
            return bdd.true
        high, low = build(level + 1, wanted - weights[names[level]]), build(level + 1, wanted)
        return bdd.ite(bdd.var(names[level]), high, low)

    return build(0, total)


def _largest(entry: tuple[Any, Any, Function]) -> Any:
    return entry[0]


def _shift(bound: int | float, by: int) -> int | float:
    return bound if isinstance(bound, float) else bound + by  # huge ints overflow a float
