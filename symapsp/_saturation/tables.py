"""Events whose steps are OBDDs, for saturation."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space
from symapsp._diagrams.table import Table
from symapsp._saturation.bits import Reader, order_of
from symapsp._saturation.moves import Filter, Moves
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
        self._reader, self._pieces, self.unit = Reader(space), pieces, unit
        self._order = order_of(space.order(), len(space.fields))
        self._interleaved = bool(wide_fields(space.fields))
        self._last: tuple[Relation, Within] | None = None

    def orders(self) -> Iterator[Order]:
        """The space's own comes first, unless it interleaves fields, as we cannot here."""
        if not self._interleaved:
            yield from (self._order, self._order[::-1])
        yield from (self._arranged, self._arranged[::-1])

    @cached_property
    def _arranged(self) -> Order:
        touched = [piece.touches for piece in self._pieces]
        ties = tied((1, (piece.changes for piece in self._pieces)), (1, touched))
        return facing(arranged(len(self._order), ties), touched)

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
        return partial(self._reader.diagram, Table.of(nodes.function))

    def within(self, nodes: Relation | None) -> Within:
        """The set, which may not be empty, as a bound on a search."""
        if nodes is None:
            return anywhere
        if self._last is None or self._last[0] != nodes:
            table, made = Table.of(nodes.function), dict[Order, Filter | None]()

            def in_order(order: Order) -> Filter | None:
                if order not in made:
                    made[order] = self._reader.filter(table, order)
                return made[order]

            self._last = nodes, in_order
        return self._last[1]
