"""The groups of places whose weighted sum of tokens no transition changes.

A diagram must remember such a sum on every level between the group's first place and its last, so
the places of a group belong together. The arithmetic is modulo a prime, which is enough for a hint.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from symapsp._diagrams.limits import checkpoint

_PRIME = 2**31 - 1
_MOST_WORK = 600_000

_Vector = dict[int, int]


def flows(places: int, effects: Iterable[Mapping[int, int]]) -> list[frozenset[int]]:
    """The places of each flow in a sparse basis; none if finding one takes too long."""
    rows: dict[int, tuple[_Vector, _Vector]] = {place: ({}, {place: 1}) for place in range(places)}
    columns: dict[int, set[int]] = defaultdict(set)
    for column, effect in enumerate(effects):
        for place, change in effect.items():
            if change % _PRIME:
                rows[place][0][column] = change % _PRIME
                columns[column].add(place)
    heap, work = [(len(users), column) for column, users in columns.items()], 0
    heapq.heapify(heap)
    while heap:
        size, column = heapq.heappop(heap)
        if len(users := columns[column]) > size:
            heapq.heappush(heap, (len(users), column))
        elif users:
            pivot = min(users, key=lambda row: len(rows[row][0]) + len(rows[row][1]))
            changes, weights = rows.pop(pivot)
            for other in changes:
                columns[other].remove(pivot)
            for row in list(users):
                own, own_weights = rows[row]
                factor = own[column] * pow(changes[column], -1, _PRIME)
                _subtract(own, changes, factor)
                _subtract(own_weights, weights, factor)
                for other in changes:
                    (columns[other].add if other in own else columns[other].discard)(row)
                work += len(changes) + len(weights)
            if work > _MOST_WORK:
                return []
            checkpoint()
    return list(map(frozenset, _thinned([weights for _, weights in rows.values()])))


def _subtract(vector: _Vector, other: _Vector, factor: int) -> None:
    for key, value in other.items():
        if rest := (vector.get(key, 0) - factor * value) % _PRIME:
            vector[key] = rest
        else:
            del vector[key]


def _thinned(basis: list[_Vector]) -> list[_Vector]:
    """Subtract one flow from another wherever that leaves fewer places."""
    work, changed = 0, True
    while changed:
        changed, users = False, defaultdict(list)
        for at, flow in enumerate(basis):
            for place in flow:
                users[place].append(at)
        for flow in basis:
            sharing = Counter(at for place in flow for at in users[place])
            if (work := work + sharing.total()) > _MOST_WORK:
                return basis
            for other in (
                basis[at] for at, shared in sharing.items() if 2 * shared > len(basis[at])
            ):
                common = flow.keys() & other.keys()
                if other is not flow and common:
                    ratios = Counter(flow[x] * pow(other[x], -1, _PRIME) % _PRIME for x in common)
                    ((factor, gone),) = ratios.most_common(1)
                    if gone > len(other) - len(common):
                        _subtract(flow, other, factor)
                        changed = True
                    work += len(common)
            checkpoint()
    return basis
