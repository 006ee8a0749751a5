"""Matrices of natural numbers of any size, with a row and a column for each node.

A matrix is a factor times a block. A block has four such quarters, one for each value of the next
bit of the row and the column, and their factors have no common divisor. So blocks that differ by a
factor are one (Tafertshofer and Pedram, "Factored Edge-Valued Binary Decision Diagrams").
"""

import math
import sys
from typing import TypeAlias

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.space import Relation, copies
from symapsp._diagrams.table import Table


class Block:
    __slots__ = ("quarters",)

    def __init__(self, quarters: tuple["Matrix", ...]) -> None:
        self.quarters = quarters


Matrix: TypeAlias = tuple[int, Block]

_ENTRY = Block(())
ZERO: Matrix = 0, _ENTRY


def indicator(relation: Relation) -> Matrix:
    """1 for the pairs (u, v) of a relation, and 0 for the others."""
    slots = [copies(slot) for slot in relation.space.order() if slot[0] != NUMBER]
    table, work = Table.of(relation.function), _Work()
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * len(slots) + 1000))

    def halves(node: int, variable: str) -> tuple[int, int]:
        tested = node > 1 and table.rows[node - 2][0] == variable
        return table.rows[node - 2][1:] if tested else (node, node)

    levels, nodes = [], {table.root}
    for row, *_, column in slots:
        levels.append({x: [z for y in halves(x, row) for z in halves(y, column)] for x in nodes})
        nodes = {node for quarters in levels[-1].values() for node in quarters}
    assert nodes <= {0, 1}
    made = {0: ZERO, 1: (1, _ENTRY)}
    for level in reversed(levels):
        made = {node: work.joined(*(made[x] for x in below)) for node, below in level.items()}
    return made[table.root]


def product(a: Matrix, b: Matrix) -> Matrix:
    return _Work().product(a, b)


def plus_product(a: Matrix, b: Matrix) -> Matrix:
    """a + a b."""
    work = _Work()
    return work.sum(a, work.product(a, b))


class _Work:
    """The tables of one operation."""

    def __init__(self) -> None:
        self._blocks: dict[tuple[Matrix, ...], Block] = {}
        self._sums: dict[tuple[int, Block, int, Block], Matrix] = {}
        self._products: dict[tuple[Block, Block], Matrix] = {}

    def joined(self, a: Matrix, b: Matrix, c: Matrix, d: Matrix) -> Matrix:
        if not (factor := math.gcd(a[0], b[0], c[0], d[0])):
            return ZERO
        checkpoint()
        quarters: tuple[Matrix, ...] = a, b, c, d
        if factor > 1:
            quarters = tuple((own // factor, block) for own, block in quarters)
        if (block := self._blocks.get(quarters)) is None:
            block = self._blocks[quarters] = Block(quarters)
        return factor, block

    def sum(self, first: Matrix, second: Matrix) -> Matrix:
        (x, left), (y, right) = first, second
        if not (x and y):
            return first if x else second
        if left is right:
            return x + y, left
        common = math.gcd(x, y)
        x, y = x // common, y // common
        if (found := self._sums.get((x, left, y, right))) is None:
            quarters = []
            for (p, a), (q, b) in zip(left.quarters, right.quarters, strict=True):
                quarters.append(self.sum((x * p, a), (y * q, b)) if p or q else ZERO)
            found = self._sums[x, left, y, right] = self.joined(*quarters)
        return common * found[0], found[1]

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        (x, left), (y, right) = first, second
        if not (x and y):
            return ZERO
        if left is _ENTRY:
            return x * y, _ENTRY
        if (found := self._products.get((left, right))) is None:
            (a, b, c, d), (e, f, g, h) = left.quarters, right.quarters
            add, times = self.sum, self.product
            found = self._products[left, right] = self.joined(
                add(times(a, e), times(b, g)),
                add(times(a, f), times(b, h)),
                add(times(c, e), times(d, g)),
                add(times(c, f), times(d, h)),
            )
        return x * y * found[0], found[1]
