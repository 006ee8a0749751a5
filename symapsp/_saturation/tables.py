"""Events whose steps are OBDDs, for saturation."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.space import Relation, Space
from symapsp._diagrams.table import Table
from symapsp._saturation.bits import Reader, order_of
from symapsp._saturation.moves import Moves
from symapsp._saturation.order import Order, arranged, facing, levels_of, tied
from symapsp._saturation.system import InOrder, System, Within, anywhere

MOST_VALUES = 2**12  # of a field, since each gets an edge of its own


class Piece(NamedTuple):
    """Steps of one weight: a function of u in the fields touched, and of v in those changed."""

    steps: Table
    touches: Collection[int]
    changes: Collection[int]
    weight: int


class TableSystem(System):
    """Its sets are copied when they are given, so a search may run beside their manager."""

    def __init__(self, space: Space, pieces: Sequence[Piece], unit: int) -> None:
        super().__init__()
        self._pieces, self.unit = pieces, unit
        self._order = order_of(space.order(), len(space.fields))
        if wide_fields(space.fields):  # the space interleaves them, and keeps them below the rest
            touched = [piece.touches for piece in pieces]
            ties = tied((1, (piece.changes for piece in pieces)), (1, touched))
            self._order = facing(arranged(len(space.fields), ties), touched)
        self._reader = Reader(space, self._order)
        self._last: tuple[Relation, Within] | None = None

    def orders(self) -> Iterator[Order]:
        return iter((self._order, self._order[::-1]))

    def events(self, order: Order) -> Moves:
        moves = Moves(len(order))
        for steps, touches, changes, weight in self._pieces:
            touched = sorted(touches, key=levels_of(order).__getitem__)
            if event := self._reader.event(
                moves, steps, order, touched, changes, weight // self.unit
            ):
                moves.add(event)
        return moves

    def nodes(self, nodes: Relation) -> InOrder:
        return cache(partial(self._reader.diagram, Table.of(nodes.function)))

    def within(self, nodes: Relation | None) -> Within:
        """The set, which may not be empty, as a bound on a search."""
        if nodes is None:
            return anywhere
        if self._last is None or self._last[0] != nodes:
            self._last = nodes, cache(partial(self._reader.filter, Table.of(nodes.function)))
        return self._last[1]
