"""Changes to the variable order during a solve, for graphs whose fields are all narrow.

Wide fields are interleaved with the distance by significance from the start, and stay so.
"""

import time
from collections.abc import Sequence
from itertools import groupby

from symapsp._diagrams.manager import backend_for
from symapsp._diagrams.order import NUMBER, Slot, wide_fields
from symapsp._diagrams.space import Relation, Space, copies

_SIFT_FROM = 4_000
_SIFT_WIDTH = 100  # nodes for each variable; a narrower diagram has little to gain
_SIFT_UP_TO = 400_000
_GAIN = 0.7


def _sift(space: Space, seconds: float = 0) -> None:
    runs = groupby(space.order(), key=lambda slot: slot[0])
    space.manager.sift([[x for slot in run for x in copies(slot)] for _, run in runs], seconds)


class Tuner:
    """Does nothing unless it is allowed to. A new order must suit the `operands` too."""

    def __init__(
        self,
        space: Space,
        sift: bool = False,
        align: bool = False,
        operands: Sequence[Relation] = (),
    ) -> None:
        self._operands, self._born, self._sifted = operands, time.process_time(), 0.0
        narrow = not wide_fields(space.fields)
        self._space, self._sift, self._align = space, sift and narrow, align and narrow
        self.adapts = sift  # so the steps may differ from run to run
        self._sift_at = max(_SIFT_FROM, _SIFT_WIDTH * len(space.variables("uv")))

    def watch(self, relation: Relation) -> None:
        """Sift if the relation has grown much since the last time, and while that pays."""
        if self._sift and self._sift_at < (before := relation.size) < _SIFT_UP_TO:
            if self._space.manager.name == "cudd":
                _sift(self._space)
            elif backend_for("home") == "cudd":
                self._sift_in_cudd(relation)
            after = relation.size
            self._sift_at = after * (2 if after < _GAIN * before else 16)

    def _sift_in_cudd(self, relation: Relation) -> None:
        """Only CUDD sifts. It gets copies of what matters, and we take its order if that pays."""
        began, twin = time.process_time(), self._space.twin()
        kept = [twin.adopt(each, "uvd") for each in (relation, *self._operands)]
        before = sum(each.size for each in kept)
        _sift(twin, seconds=(began - self._born - 2 * self._sifted) / 2)
        if sum(each.size for each in kept) < _GAIN * before:
            self._space.arrange(twin.order())
        self._sifted += time.process_time() - began

    def align(self, balls: Sequence[Relation]) -> None:
        """Put bit i of the distance above the slot that ball i, of radius 2^i, first changes.

        That is the highest slot at which half of the ball's pairs have begun to differ.
        """
        if not self._align:
            return
        space = self._space
        balls = balls[: space.number_bits]
        slots = [slot for slot in space.order() if slot[0] != NUMBER]
        agree = [space.everything]  # in the first 0, 1, 2, ... slots
        for slot in slots:
            agree.append(agree[-1] & space.same_slots("u", "v", [slot]))
        apart = ~agree[-1]
        level, above = len(slots), {}
        for bit, ball in enumerate(balls):
            moved = ball & apart
            pairs = moved.count("uv")
            while level:
                if 2 * (moved & agree[level]).count("uv") >= pairs:
                    break
                level -= 1
            above[bit] = level
        order: list[Slot] = [
            (NUMBER, bit) for bit in range(space.number_bits - 1, len(balls) - 1, -1)
        ]
        for level in range(len(slots) + 1):
            order += [(NUMBER, bit) for bit in reversed(above) if above[bit] == level]
            order += slots[level : level + 1]
        space.arrange(order)

    def lower(self, bits: int) -> None:
        """Move the lowest bits of the numbers to the bottom, where a countdown belongs."""
        if self._align:
            low = [(NUMBER, bit) for bit in reversed(range(bits))]
            self._space.arrange([slot for slot in self._space.order() if slot not in low] + low)
