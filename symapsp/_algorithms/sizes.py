"""How many values of some variables satisfy a relation, for each value of the others."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.space import Relation
from symapsp._diagrams.table import Table

_BITS = (False, True)


def tally(relation: Relation, variables: Sequence[str]) -> list[Relation]:
    """How many values of these variables satisfy a relation, as a function of all others.

    The result has a relation for each binary digit of that number, the lowest first.
    """
    space, digits = relation.space, [relation]
    for name in reversed(space.manager.in_order(variables)):
        carry, sums = space.nothing, []
        for digit in digits:
            a, b = (Relation(space, space.manager.let({name: x}, digit.function)) for x in _BITS)
            odd = a.choose(~b, b)
            sums.append(odd.choose(~carry, carry))
            carry = odd.choose(carry, a)
        digits = [*sums, carry] if carry else sums
    return digits


def fullest(
    relation: Relation, chosen: Sequence[str], counted: Sequence[str], most: int
) -> Iterator[tuple[int, dict[str, bool]]]:
    """The values of the `chosen` variables with the highest counts, the highest first.

    A best-first search down the diagram. A choice of the upper variables leaves some of its nodes,
    each reached in a number of ways. The bound lets each of them choose the rest for itself.
    """
    table, names = Table.of(relation.function), relation.space.manager.in_order([*chosen, *counted])
    rows, summed = [("", 0, 0), ("", 1, 1), *table.rows], set(counted)
    bounds = [0, 1 << len(counted)]  # as if no counted variable were above the node
    for name, low, high in table.rows:
        both = bounds[low], bounds[high]
        bounds.append(sum(both) >> 1 if name in summed else max(both))

    def below(ways: dict[int, int], name: str, bits: Sequence[bool]) -> dict[int, int]:
        found: dict[int, int] = {}
        for node, number in ways.items():
            tested, low, high = rows[node]
            for bit in bits:
                if child := (high if bit else low) if tested == name else node:
                    found[child] = found.get(child, 0) + number // len(bits)
        return found

    ticket, visits, wanted = count(), Counter[object](), most
    heap = [(0, 0, next(ticket), 0, {table.root: bounds[1]})] if table.root else []
    while heap and most:
        checkpoint()
        priority, height, _, choice, ways = heapq.heappop(heap)
        if (level := -height) == len(names):
            yield (
                -priority,
                {x: bool(choice >> i & 1) for i, x in enumerate(names) if x not in summed},
            )
            most -= 1
            continue
        # Multiples of one another have the same best rest, and the larger come here first.
        unit = math.gcd(*ways.values())
        visits[key := (level, frozenset((x, n // unit) for x, n in ways.items()))] += 1
        if visits[key] > wanted:
            continue
        for bits in [_BITS] if names[level] in summed else [(False,), (True,)]:
            if left := below(ways, names[level], bits):
                bound = sum(number * bounds[x] for x, number in left.items()) >> len(counted)
                heapq.heappush(
                    heap, (-bound, height - 1, next(ticket), choice | bits[0] << level, left)
                )
