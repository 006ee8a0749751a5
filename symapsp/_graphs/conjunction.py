"""The intersection of many sets that each depend on few fields."""

import heapq
from collections.abc import Collection, Sequence

from symapsp._diagrams.space import Relation

_TRIALS = 8


def intersection(nodes: Relation, sets: Sequence[tuple[Collection[int], Relation]]) -> Relation:
    """The nodes that lie in all the sets, each given with its fields.

    The order decides how large the diagram grows on the way. Next comes the set that brings in
    the fewest new fields; or, if that one makes the diagram grow, the best of a few such.
    """
    readers: dict[int, list[int]] = {}
    for i, (fields, _) in enumerate(sets):
        for field in fields:
            readers.setdefault(field, []).append(i)
    new, size = {i: len(fields) for i, (fields, _) in enumerate(sets)}, nodes.size

    def rank(i: int) -> tuple[int, int, int]:
        return new[i], -len(sets[i][0]), i

    queue = sorted(map(rank, new))
    while new and nodes:
        tried: dict[int, tuple[int, Relation]] = {}
        while queue and len(tried) < _TRIALS:
            count, _, i = heapq.heappop(queue)
            if new.get(i) == count:
                left = nodes & sets[i][1]
                tried[i] = left.size, left
                if not count or tried[i][0] <= size + sets[i][1].size:
                    break
        best = min(tried, key=lambda i: tried[i][0])
        size, nodes = tried[best]
        del new[best]
        changed = [i for field in sets[best][0] for i in readers.pop(field, ()) if i in new]
        for i in changed:
            new[i] -= 1
        for i in {*changed, *tried} - {best}:
            heapq.heappush(queue, rank(i))
    return nodes
