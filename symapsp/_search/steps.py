"""Applies moves to a block of packed states."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symapsp._diagrams.limits import checkpoint
from symapsp._search.formulas import Formula, Formulas, below
from symapsp._search.moves import Move
from symapsp._search.packing import Packing, States, joined, taken
from symapsp._search.subjects import Unsuited
from symapsp._search.values import Batch, Bounds, Evaluator, Ranges

MAX_WEIGHT = 2**62
_CHUNK = 2**16
_NARROW_BITS = 4
_FEW_WRITERS = 16


class TooMany(Exception):
    """There are more steps than were allowed."""


class Overflow(Exception):
    """A step would take these fields beyond their bits."""

    def __init__(self, fields: list[int]) -> None:
        self.fields = fields


class Steps(NamedTuple):
    """Step i goes from the state `rows[i]` of a block to `targets[i]`. Pairs may repeat."""

    rows: np.ndarray
    targets: States
    weights: np.ndarray | None  # None where all moves have one weight


class _Change(NamedTuple):
    """What a move does to one word: ((word & keep) ^ flip) + add, and values at their shifts."""

    word: int
    keep: int
    flip: int
    add: int
    rise: int  # the part of `add` for the fields that grow
    values: tuple[tuple[Formula, int], ...]


def _changes(move: Move, packing: Packing) -> tuple[_Change, ...]:
    changes: dict[int, _Change] = {}
    for field in sorted({*move.values, *move.open}):
        word, shift, value = packing.words[field], packing.shifts[field], move.values.get(field)
        _, keep, flip, add, rise, values = changes.get(word) or _Change(word, -1, 0, 0, 0, ())
        on_itself = value and value.known == 1 << field and [x.op for x in value.parts] == ["known"]
        if value is None or value.op == "constant":
            keep, flip = keep & ~packing.mask(field), flip | (value.low << shift if value else 0)
        elif value.op == "known" and value.data == field:
            continue
        elif on_itself and value.op == "sum" and value.data[0] == (1,):
            add, rise = add + (value.data[1] << shift), rise + (max(value.data[1], 0) << shift)
        elif (
            on_itself and value.data == ((-1,), packing.mask(field) >> shift) and value.op == "sum"
        ):
            flip |= packing.mask(field)
        else:
            keep, values = keep & ~packing.mask(field), (*values, (value, shift))
        changes[word] = _Change(word, keep, flip, add, rise, values)
    return tuple(changes.values())


def _are_offsets(moves: Sequence[Sequence[_Change]]) -> bool:
    """Whether the moves all add constants or all flip bits, so that none does what another does."""
    changes = [change for own in moves for change in own]
    mixed = any(change.add for change in changes) and any(change.flip for change in changes)
    return all(moves) and all(change.keep == -1 for change in changes) and not mixed


def _surely_differ(make: Formulas, moves: Sequence[Move]) -> bool:
    """Whether each move must change a field, which each other leaves alone or sets otherwise."""
    writers: dict[int, list[tuple[Move, Formula]]] = {}
    for move in moves:
        for field, value in move.values.items():
            writers.setdefault(field, []).append((move, value))

    def differ(a: Formula, b: Formula, *guards: Formula) -> bool:
        same = make.is_zero(make.sum([(1, a), (-1, b)]))
        tests = [test for guard in guards for test in guard.conjuncts]
        return not same.high or any(make.exclude(test, same) for test in tests)

    def is_alone(move: Move, field: int, value: Formula) -> bool:
        checkpoint()
        others = ((other, x) for other, x in writers[field] if other is not move)
        return differ(value, make.known(field), move.guard) and all(
            differ(value, x, move.guard, other.guard) for other, x in others
        )

    return max(map(len, writers.values()), default=0) <= _FEW_WRITERS and all(
        any(is_alone(move, *change) for change in move.values.items()) for move in moves
    )


class Stepper:
    """Some moves, and a condition that their targets must meet.

    If they are `unbounded`, their guards do not keep the sums within the fields.
    """

    def __init__(
        self,
        formulas: Formulas,
        evaluator: Evaluator,
        moves: Sequence[Move],
        legal: Formula,
        unbounded: bool = False,
    ) -> None:
        self._unbounded = unbounded
        self._evaluator, self._packing, self._legal = evaluator, evaluator.packing, legal
        alike: dict[tuple[tuple[_Change, ...], Formula], list[Formula]] = {}
        self._open = [(move, _changes(move, self._packing)) for move in moves if move.open]
        for move in moves:
            if not move.open:
                key = _changes(move, self._packing), move.weight
                alike.setdefault(key, []).append(move.guard)
        self._closed = [(formulas.any(guards), *key) for key, guards in alike.items()]
        weights = {move.weight for move in moves} or {formulas.true}
        self.lightest = min(weight.low for weight in weights)
        self.heaviest = max(weight.high for weight in weights)
        self.is_closed = not self._open
        roots = (x for move in moves for x in (move.guard, move.weight, *move.values.values()))
        self.cost = len(below(roots)) + 8 * len(moves)  # bytes for each state of a block, roughly

        self._guards = below(guard for guard, _, _ in self._closed)
        # Whether no step is a loop, and no two join the same pair.
        self.is_simple = self.is_closed and (
            (len(weights) == 1 and _are_offsets([changes for _, changes, _ in self._closed]))
            or _surely_differ(formulas, moves)
        )

    def steps(self, batch: Batch, most: int) -> Steps:
        """Raises `TooMany` if open moves have more than `most` steps."""
        parts = []
        for part in self.parts(batch, most):
            parts.append(part)
            if len(parts) > 1 and (most := most - len(part.rows)) < 0:
                raise TooMany
        if len(parts) == 1:
            return parts[0]
        weights = [part.weights for part in parts if part.weights is not None]
        return Steps(
            np.concatenate([part.rows for part in parts]),
            joined([part.targets for part in parts], self._packing.width),
            np.concatenate(weights) if weights else None,
        )

    def weights(self, steps: Steps) -> np.ndarray:
        if steps.weights is not None:
            return steps.weights
        return _narrowed(np.array([self.lightest], object)).repeat(steps.rows.size)

    def parts(self, batch: Batch, most: int) -> Iterator[Steps]:
        yield self._kept(self._closed_steps(batch))
        for move, changes in self._open:
            yield from map(self._kept, self._open_steps(batch, move, changes, most))

    def _kept(self, steps: Steps) -> Steps:
        if self._legal.low:
            return steps
        kept = Batch(self._evaluator, steps.targets).holds(self._legal).nonzero()[0]
        weights = None if steps.weights is None else steps.weights.take(kept)
        return Steps(steps.rows.take(kept), taken(steps.targets, kept), weights)

    def _closed_steps(self, batch: Batch) -> Steps:
        every = np.arange(batch.size)
        batch.work_out(self._guards)
        fired = []
        for guard, changes, weight in self._closed:
            if (rows := every if guard.low else batch.holds(guard).nonzero()[0]).size:
                fired.append((rows, changes, weight))
        rows = np.concatenate([every[:0], *(own for own, _, _ in fired)])
        targets = [word.take(rows, mode="wrap") for word in batch.states]
        start = 0
        for own, changes, _ in fired:
            _apply(changes, batch, own, [word[start : start + own.size] for word in targets])
            start += own.size
        if self._unbounded and fired:
            self._check_carries(targets, [(own.size, changes) for own, changes, _ in fired])
        if self.lightest == self.heaviest:
            return Steps(rows, targets, None)
        weights = [_narrowed(batch[weight].take(own)) for own, _, weight in fired]
        return Steps(rows, targets, np.concatenate([every[:0], *weights]))

    def _check_carries(
        self, targets: States, runs: Sequence[tuple[int, Sequence[_Change]]]
    ) -> None:
        packing, rises = self._packing, np.zeros((len(targets), len(runs)), np.int64)
        for at, (_, changes) in enumerate(runs):
            for change in changes:
                rises[change.word, at] = change.rise
        counts, carries = np.array([count for count, _ in runs]), []
        for word, own in zip(targets, rises, strict=True):
            rise = own.repeat(counts)
            carries.append(int(np.bitwise_or.reduce(word - rise ^ rise ^ word)))
        if any(carry & ends for carry, ends in zip(carries, packing.ends, strict=True)):
            places = enumerate(zip(packing.words, packing.shifts, packing.bits, strict=True))
            raise Overflow([i for i, (word, at, bits) in places if carries[word] >> at + bits & 1])

    def _open_steps(
        self, batch: Batch, move: Move, changes: Sequence[_Change], most: int
    ) -> Iterator[Steps]:
        """Branch and prune: split a box of values, and drop the parts where the guard must fail.

        A target holds the lower corner of its box, and all boxes of a level have the same sides.
        """
        packing, tests = self._packing, move.guard.conjuncts
        possible = np.ones(batch.size, bool)
        for test in tests:
            if not test.unknown:
                possible &= batch.holds(test)
        targets = taken(batch.states, rows := possible.nonzero()[0])
        _apply(changes, batch, rows, targets)

        def ranges(rows: np.ndarray, targets: States, sides: dict[int, int]) -> Ranges:
            def box(field: int) -> Bounds:
                low = packing.column(targets, field)
                return low, np.minimum(low + ((1 << sides[field]) - 1), packing.sizes[field] - 1)

            return Ranges(batch, rows, box)

        stack = [(rows, targets, {field: packing.bits[field] for field in move.open})]
        while stack:
            checkpoint()
            rows, targets, sides = stack.pop()
            if not rows.size:
                continue
            if not any(sides.values()):
                weights = None
                if self.lightest != self.heaviest:
                    weights = _narrowed(ranges(rows, targets, sides)[move.weight][0])
                yield Steps(rows, targets, weights)
                continue
            field, bits = _next_split(sides, packing, move.guard)
            if rows.size << bits > _CHUNK:
                halves = slice(rows.size // 2, None), slice(rows.size // 2)
                stack += [(rows[half], taken(targets, half), sides) for half in halves]
                continue
            if sum(sides.values()) > most.bit_length():
                _check_count(ranges(rows, targets, sides), move, most, packing, targets, sides)
            sides = {**sides, field: sides[field] - bits}
            offsets = np.tile(
                np.arange(1 << bits) << packing.shifts[field] + sides[field], rows.size
            )
            rows, targets = rows.repeat(1 << bits), [word.repeat(1 << bits) for word in targets]
            targets[packing.words[field]] += offsets
            kept = (packing.column(targets, field) < packing.sizes[field]).nonzero()[0]
            rows, targets = rows.take(kept), taken(targets, kept)
            bounds, possible = ranges(rows, targets, sides), np.ones(rows.size, bool)
            for test in tests:
                if test.unknown >> field & 1:
                    possible &= bounds[test][1] != 0
            kept = possible.nonzero()[0]
            stack.append((rows.take(kept), taken(targets, kept), sides))


def _next_split(sides: dict[int, int], packing: Packing, guard: Formula) -> tuple[int, int]:
    """Narrow fields whole and in order, then the longest side, and last what the guard ignores."""

    def rank(field: int) -> tuple[bool, int, int]:
        length = -sides[field] if packing.bits[field] > _NARROW_BITS else -64
        return not guard.unknown >> field & 1, length, field

    field = min((field for field in sides if sides[field]), key=rank)
    whole = packing.bits[field] <= _NARROW_BITS or not guard.unknown >> field & 1
    return field, min(sides[field], _NARROW_BITS if whole else 1)


def _check_count(
    bounds: Ranges, move: Move, most: int, packing: Packing, targets: States, sides: dict[int, int]
) -> None:
    """Give up at once if a box in which the guard must hold has too many values."""
    if (sure := (bounds[move.guard][0] != 0).nonzero()[0]).size:
        (corner,) = packing.unpack(taken(targets, sure[:1]))
        if math.prod(min(1 << n, packing.sizes[i] - corner[i]) for i, n in sides.items()) > most:
            raise TooMany


def _apply(changes: Sequence[_Change], batch: Batch, rows: np.ndarray, targets: States) -> None:
    for word, keep, flip, add, _, values in changes if rows.size else ():
        own = targets[word]
        if keep != -1:
            own &= keep
        if flip:
            own ^= flip
        if add:
            own += add
        for formula, shift in values:
            value = batch[formula] if rows.size == batch.size else batch[formula].take(rows)
            value = value.astype(np.int64)
            value <<= shift
            own |= value


def _narrowed(weights: np.ndarray) -> np.ndarray:
    if weights.size and not -MAX_WEIGHT < weights.min() <= weights.max() < MAX_WEIGHT:
        raise too_heavy()
    return weights.astype(np.int64)


def too_heavy() -> Unsuited:
    return Unsuited(
        "The explicit search has the limit of 2^62 for a distance. Use the symbolic engine."
    )
