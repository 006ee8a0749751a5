"""Orders of the fields in which those that meet in events are near one another.

A tie is a set of fields with a strength. An order costs the sum of the ties' strengths times their
spans. Clustering finds the coarse structure, and moving single fields mends the details.
"""

import heapq
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import permutations

from symapsp._diagrams.limits import checkpoint

Order = tuple[int, ...]  # the fields from the top level down
Ties = Mapping[frozenset[int], float]

_LARGEST_CLIQUE = 64  # a larger tie says little about which of its fields are neighbours
_MOST_PAIRS = 500_000
_WINDOW = 48
_MOST_LOOKS = 1_500_000
_CLEAR_GAIN = 0.85


@lru_cache(maxsize=8)
def levels_of(order: Order) -> Mapping[int, int]:
    return {field: level for level, field in enumerate(order)}


def tied(*kinds: tuple[float, Iterable[Collection[int]]]) -> Ties:
    """Each kind of tie has a total strength, which its different sets share."""
    ties: dict[frozenset[int], float] = {}
    for strength, sets in kinds:
        distinct = dict.fromkeys(frozenset(each) for each in sets if len(each) > 1)
        for tie in distinct if strength else ():
            ties[tie] = ties.get(tie, 0) + strength / len(distinct)
    return ties


def arranged(count: int, ties: Ties) -> Order:
    """A cheap order. It is the declared one unless that is clearly worse."""
    declared, found = tuple(range(count)), _sifted(_clustered(count, ties), ties)
    return found if cost(found, ties) < _CLEAR_GAIN * cost(declared, ties) else declared


def cost(order: Order, ties: Ties) -> float:
    at = levels_of(order).__getitem__
    return sum(strength * (max(map(at, tie)) - min(map(at, tie))) for tie, strength in ties.items())


def facing(order: Order, events: Collection[Collection[int]], gain: float = 1) -> Order:
    """The order or its reverse: that in which the events begin lower, by the factor `gain`."""
    at = levels_of(order).__getitem__
    heights = sum(len(order) - min(map(at, event)) for event in events if event)
    reversed_heights = sum(max(map(at, event)) + 1 for event in events if event)
    return order[::-1] if reversed_heights < gain * heights else order


def _clustered(count: int, ties: Ties) -> list[int]:
    """Join the two rows with the strongest mean tie, their closest ends together, until done."""
    pull: list[dict[int, float]] = [{} for _ in range(count)]
    pairs = 0
    for tie in sorted(ties, key=len):
        if len(tie) > _LARGEST_CLIQUE or (pairs := pairs + len(tie) ** 2) > _MOST_PAIRS:
            break
        share = ties[tie] / (len(tie) * (len(tie) - 1))
        for a, b in permutations(tie, 2):
            pull[a][b] = pull[a].get(b, 0) + share
        checkpoint()
    rows = {field: [field] for field in range(count)}
    heap = [(-pull[a][b], a, b) for a in range(count) for b in pull[a] if a < b]
    heapq.heapify(heap)

    def lean(row: Sequence[int], other: Sequence[int]) -> float:
        """Positive if the row's end is more strongly tied to the other row than its start."""
        others = set(other)
        return sum(
            (2 * at + 1 - len(row)) * sum(map(pull[field].__getitem__, others & pull[field].keys()))
            for at, field in enumerate(row)
        )

    while heap:
        _, a, b = heapq.heappop(heap)
        if a in rows and b in rows:
            first, second, joined = rows.pop(a), rows.pop(b), len(pull)
            row = first[:: 1 if lean(first, second) >= 0 else -1]
            row += second[:: 1 if lean(second, first) <= 0 else -1]
            near = (k for k in {**pull[a], **pull[b]} if k in rows)
            pull.append({k: pull[a].get(k, 0) + pull[b].get(k, 0) for k in near})
            for other, strength in pull[joined].items():
                pull[other][joined] = strength
                heapq.heappush(heap, (-strength / (len(row) * len(rows[other])), other, joined))
            rows[joined] = row
            checkpoint()
    return [field for row in sorted(rows.values(), key=min) for field in row]


def _sifted(row: list[int], ties: Ties) -> Order:
    """Move each field to the cheapest place nearby, while that gains and there is time."""
    level = {field: at for at, field in enumerate(row)}
    own: dict[int, list[frozenset[int]]] = {field: [] for field in row}
    opening = dict.fromkeys(row, 0.0)  # the strength of the ties that begin there, less what ends

    def open_tie(tie: frozenset[int], sign: int) -> None:
        opening[min(tie, key=level.__getitem__)] += sign * ties[tie]
        opening[max(tie, key=level.__getitem__)] -= sign * ties[tie]

    for tie in ties:
        open_tie(tie, 1)
        for field in tie:
            own[field].append(tie)
    looks, moved = 0, True
    while moved:
        moved = False
        for field in row.copy():
            if (looks := looks + 2 * _WINDOW + sum(map(len, own[field]))) > _MOST_LOOKS:
                return tuple(row)
            here = level[field]
            # An own tie pulls the field towards its other members, until it passes the nearest,
            # and pulls it back once it has passed the farthest. A foreign tie is one longer while
            # the field lies inside it.
            firsts: dict[int, float] = {}
            lasts: dict[int, float] = {}
            slope = 0.0
            for tie in own[field]:
                open_tie(tie, -1)
                levels = [level[other] for other in tie if other != field]
                low, high = min(levels), max(levels)
                firsts[low] = firsts.get(low, 0) + ties[tie]
                lasts[high] = lasts.get(high, 0) + ties[tie]
                slope += ties[tie] * ((low < here) + (high < here) - 1)
            best, least = here, -1e-9
            for way, end in ((1, min(here + _WINDOW, len(row))), (-1, max(here - _WINDOW, -1))):
                change, now = 0.0, way * slope
                before, after = (firsts, lasts)[::way]
                for at in range(here + way, end, way):
                    now += before.get(at, 0)
                    change += now + way * opening[row[at]]
                    now += after.get(at, 0)
                    if change < least:
                        best, least = at, change
            row.insert(best, row.pop(here))
            level.update((row[at], at) for at in range(min(here, best), max(here, best) + 1))
            for tie in own[field]:
                open_tie(tie, 1)
            moved |= best != here
            checkpoint()
    return tuple(row)
