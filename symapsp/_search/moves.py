"""Solves a rule, which is any relation between two states, for the fields of the second.

Most rules come apart into a few moves, each a guard and a formula for every field that changes.
Where that fails, fields stay open, and their values are searched for state by state.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from symapsp._diagrams.limits import checkpoint
from symapsp._search.formulas import Formula, Formulas, below, fields_in
from symapsp._search.packing import Packing
from symapsp._search.values import Batch, Evaluator
from symapsp._terms.arrays import PICKED

_LARGEST_TABLE = 4096
_FEW_VALUES = 32
_WORTH_A_TABLE = 8  # formulas

Substitution = dict[Formula, Formula]


class Move(NamedTuple):
    """Where the guard holds, the fields get the values, and those in `open` any that it allows."""

    guard: Formula
    values: Mapping[int, Formula]
    weight: Formula
    open: frozenset[int] = frozenset()


class _StaysOpen(Exception):
    pass


class Planner:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._inverses: dict[Formula, tuple[Formula, Formula] | None] = {}

    def moves(self, move: Move, most: int) -> list[Move]:
        """At most so many moves with the same steps, with no field open if that can be done."""
        move = self._solved(move)
        try:
            return list(self._closed(move, most))
        except _StaysOpen:
            return [move]

    def _closed(self, move: Move, most: int) -> Iterator[Move]:
        if move.guard.high and not move.open:
            yield move
        elif move.guard.high:
            if not 0 < len(cases := self._cases(move)) <= most:
                raise _StaysOpen
            for case in cases:
                yield from self._closed(self._solved(case), most // max(len(cases), 2))

    def _solved(self, move: Move) -> Move:
        """Give a value to each open field that some conjunct leaves only one."""
        make = self._formulas
        while True:
            checkpoint()
            values = {field: make.false for field in move.open if make.sizes[field] == 1}
            rest = []
            for test in move.guard.conjuncts:
                field = test.unknown.bit_length() - 1
                single = test.unknown.bit_count() == 1 and field not in values
                if single and (found := self._equated(test) or self._inverted(test, field)):
                    values[field], test = found
                    rest += [make.at_least(found[0]), make.below(found[0], make.sizes[field])]
                rest.append(test)
            if not values:
                return move
            move = self._given(move._replace(guard=make.all(rest)), values)

    def _given(self, move: Move, values: Mapping[int, Formula]) -> Move:
        by = {self._formulas.unknown(field): value for field, value in values.items()}
        guard, weight = self._formulas.replaced([move.guard, move.weight], by)
        return Move(guard, {**move.values, **values}, weight, move.open - values.keys())

    def _equated(self, test: Formula) -> tuple[Formula, Formula] | None:
        """The value that a linear equation gives its unknown, and what remains to be tested."""
        make = self._formulas
        if (bit := test.parts[0] if test.op == "not" else test).op == "unknown":
            return make.constant(int(bit is test)), make.true
        if test.op != "==0" or any(part.unknown and part.op != "unknown" for part in test.parts):
            return None
        pairs = list(zip(test.data[0], test.parts, strict=True))
        (factor,) = (factor for factor, part in pairs if part.unknown)
        sign = -1 if factor > 0 else 1
        rest = make.sum([(sign * f, x) for f, x in pairs if not x.unknown], sign * test.data[1])
        if abs(factor) == 1:
            return self._tabulated(rest), make.true
        quotient, left = (make.build(op, abs(factor), [rest]) for op in ("quotient", "remainder"))
        return quotient, make.is_zero(left)

    def _tabulated(self, value: Formula) -> Formula:
        """A long formula on few values, such as a chain of if-else, as one look in a table."""
        fields = list(fields_in(value.known))
        if len(below([value])) < _WORTH_A_TABLE or not (table := self._table(value, fields)):
            return value
        return self._looked_up(fields, table)

    def _inverted(self, test: Formula, field: int) -> tuple[Formula, Formula] | None:
        """Like `_equated` for any test on few values, by trying them all."""
        if test not in self._inverses:
            fields, size = list(fields_in(test.known)), self._formulas.sizes[field]
            table = self._table(test, fields, field)
            rows = [table[at : at + size] for at in range(0, len(table), size)]
            self._inverses[test] = None
            if rows and max(map(sum, rows)) <= 1:
                values = self._looked_up(fields, [row.index(max(row)) for row in rows])
                exists = self._looked_up(fields, list(map(max, rows)))
                self._inverses[test] = values, self._formulas.at_least(exists, 1)
        return self._inverses[test]

    def _table(
        self, formula: Formula, fields: Sequence[int], unknown: int | None = None
    ) -> list[int]:
        """The values for all those of the fields, and last of the unknown; none if too many."""
        every = [*fields, *[unknown] * (unknown is not None)]
        sizes = [self._formulas.sizes[field] for field in every]  # type: ignore[index]
        if not 0 < math.prod(sizes) <= _LARGEST_TABLE:
            return []
        own, packing = Formulas(sizes), Packing(sizes)
        done: Substitution = {}
        for each in below([formula]):
            if each.op in ("known", "unknown"):
                done[each] = own.known(len(fields) if each.unknown else fields.index(each.data))
            elif each.op == "constant":
                done[each] = own.constant(each.data)
            else:
                done[each] = own.build(each.op, each.data, [done[part] for part in each.parts])
        states = packing.pack(list(product(*map(range, sizes))))
        return list(map(int, Batch(Evaluator(packing), states)[done[formula]].tolist()))

    def _looked_up(self, fields: Sequence[int], table: Sequence[int]) -> Formula:
        make, index = self._formulas, self._formulas.false
        for field in fields:
            index = make.sum([(make.sizes[field], index), (1, make.known(field))])
        slope = table[1] - table[0] if table[1:] else 0
        if all(value == table[0] + slope * at for at, value in enumerate(table)):
            return make.sum([(slope, index)], table[0])
        return make.lookup(index, table)

    def _cases(self, move: Move) -> list[Move]:
        """Moves that together have the steps of this one, and are each easier to solve."""
        make, guard = self._formulas, move.guard
        undecided = below([guard], lambda formula: formula.unknown)
        hits = [x.parts[0] for x in undecided if x.data == PICKED and not x.parts[0].unknown]
        if hits:  # one case for each value of an index, and one for no value
            same = list(dict.fromkeys(x for x in hits if x is hits[0] or make.exclude(x, hits[0])))
            return [
                self._where(move, {x: make.constant(int(x is hit)) for x in same})
                for hit in (*same, None)
            ]
        field = min(move.open, key=lambda i: (not guard.unknown >> i & 1, make.sizes[i], i))
        size = make.sizes[field]
        choices = [test for test in guard.conjuncts if test.op == "any" and test.unknown]
        choice = min(choices, key=lambda test: len(test.parts), default=None)
        if choice and (len(choice.parts) <= size or size > _FEW_VALUES):
            rest = [test for test in guard.conjuncts if test is not choice]
            return [move._replace(guard=make.all([*rest, part])) for part in choice.parts]
        if size > _FEW_VALUES:
            return []
        return [self._given(move, {field: make.constant(value)}) for value in range(size)]

    def _where(self, move: Move, truths: Substitution) -> Move:
        make = self._formulas
        guard, weight = make.replaced([move.guard, move.weight], truths)
        assumed = [test for test, truth in truths.items() if truth.low]
        case = assumed or map(make.negation, truths)
        return move._replace(guard=make.all([guard, *case]), weight=weight)
