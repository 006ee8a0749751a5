"""Counts and tables that are read off the distance relation."""

import operator
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from explicit._base.errors import InputError
from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.space import Relation, Values
from symapsp._diagrams.table import Table
from symapsp._solvers.answer import Answer
from symapsp._solvers.rows import between

_DEFAULT_BINS = 64
_MOST_BINS = 2**20
_FEW_PAIRS = 20_000


def histogram(answer: Answer, bins: int | None) -> list[tuple[int, int, int]]:
    if bins is not None and not (hasattr(bins, "__index__") and 1 <= bins <= _MOST_BINS):
        raise InputError(f"bins must be a whole number from 1 to {_MOST_BINS:,}, not {bins!r}.")
    if (sizes := answer.sizes) is not None:
        rows = _bins(min(sizes), max(sizes), bins) if sizes else []
        counts, lows = [0] * len(rows), [low for low, _ in rows]
        for distance, count in sizes.items():
            counts[bisect_right(lows, distance) - 1] += count
        return [(*row, count) for row, count in zip(rows, counts, strict=True)]
    apart, unit = answer.relation - answer.network.identity, answer.unit
    if not apart:
        return []
    rows = _bins(apart.extreme(largest=False) * unit, apart.extreme(largest=True) * unit, bins)
    return [(*row, between(apart, unit, *row).count("uvd")) for row in rows]


def _bins(first: int, last: int, most: int | None) -> list[tuple[int, int]]:
    width = -(-(last - first + 1) // operator.index(most or _DEFAULT_BINS))
    return [(low, min(low + width - 1, last)) for low in range(first, last + 1, width)]


def matrix(answer: Answer, nodes: Sequence[Values]) -> Any:
    """The distances between the nodes: float64, or Python ints where that would round."""
    import numpy as np

    S, space, unit = answer.relation, answer.space, answer.network.unit
    least, most = (S.extreme(largest=False), S.extreme(largest=True)) if S else (0, 0)
    exact = max(most, -least) * unit <= 2**53
    found = np.full((len(nodes), len(nodes)), np.inf, np.float64 if exact else object)
    if found.size <= min(_FEW_PAIRS, S.size):
        for i, source in enumerate(nodes):
            row = S.at(u=source)
            for j, target in enumerate(nodes):
                if entry := row.at(v=target):
                    found[i, j] = entry.pick("d")[0] * unit
        return found
    names = space.variables("uv")
    spelled = [space.assignment({"u": node, "v": node}) for node in nodes]
    bits = np.array([[each[name] for name in names] for each in spelled], bool)
    bits = bits.reshape(len(nodes), len(names))
    places = {name: at for at, name in enumerate(names)}
    found[evaluate(S.exists("d"), places, bits)] = least * unit
    above = S.plus(-least)  # not negative, so that no partial sum is larger than a distance
    for bit in range((most - least).bit_length()):
        if ones := above.join(space.bit("d", bit), "d"):
            found[evaluate(ones, places, bits)] += unit << bit
    return found


def evaluate(pairs: Relation, places: dict[str, int], bits: Any) -> Any:
    """A Boolean matrix: walk the diagram for all pairs at once. The first half of `bits` is u.

    Nodes that agree in the bits read so far share a row or a column, so only the last levels
    cost as much as the whole matrix.
    """
    import numpy as np

    table = Table.of(pairs.function)
    variable = np.array([-1, -1, *(places[name] for name, _, _ in table.rows)])[:, None]
    child = np.array([(0, 0), (1, 1), *(row[1:] for row in table.rows)], np.int32)
    itself = np.arange(len(child), dtype=np.int32)[:, None]
    node = np.array([[table.root]], np.int32)
    groups = [np.zeros(len(bits), np.intp)] * 2
    for place in map(places.__getitem__, pairs.space.manager.in_order(places)):
        axis = int(2 * place >= bits.shape[1])
        keys, groups[axis] = np.unique(2 * groups[axis] + bits[:, place], return_inverse=True)
        node = (2 * node).take(keys >> 1, axis)
        node += np.expand_dims(keys & 1, 1 - axis).astype(np.int32)
        node = np.where(variable == place, child, itself).ravel()[node]
        checkpoint()
    return (node == 1).take(groups[0], 0).take(groups[1], 1)
