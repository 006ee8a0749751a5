"""Runs a kernel over a range on several threads, in pieces short enough to stop between."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from explicit._base.threads import for_blocks

# Work is counted in steps of about a nanosecond.
WORTH_A_THREAD = 400_000
LONGEST_PIECE = 20_000_000  # a deadline or Ctrl-C waits for a piece to end
SHORTEST_PIECE = 100_000


class OutOfTime(Exception):
    """The deadline passed before every piece was done."""


@dataclass
class Team:
    """A number of threads, and their deadline on the clock `time.monotonic`."""

    workers: int
    deadline: float = math.inf
    uncounted: float = 0.0  # seconds
    _failed = False

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """For compiling, which is no part of the search."""
        began = time.monotonic()
        yield
        self.uncounted += time.monotonic() - began

    def check(self) -> None:
        """Raise if the deadline has passed, or another thread has met an error or Ctrl-C."""
        if self._failed or time.monotonic() >= self.deadline:
            raise OutOfTime

    def run(self, kernel: Callable[..., None], count: int, steps: int, *arguments: Any) -> None:
        """Call `kernel(first, last, *arguments)` on pieces of `count` items of `steps` each.

        Pieces shrink towards the end, so that threads finish together. The first piece runs
        whatever the deadline.
        """
        workers = max(min(self.workers, count * steps // WORTH_A_THREAD), 1)
        shares = 1 if workers == 1 else 2 * workers
        least, most = max(SHORTEST_PIECE // steps, 1), max(LONGEST_PIECE // steps, 1)
        ends = [0]
        while left := count - ends[-1]:
            ends.append(ends[-1] + min(max(left // shares, least), most, left))

        def work(piece: int, _: int) -> None:
            try:
                if piece:
                    self.check()
                kernel(ends[piece], ends[piece + 1], *arguments)
            except OutOfTime:
                if not self._failed:  # or else it could hide that failure
                    raise
            except BaseException:
                self._failed = True
                raise

        for_blocks(len(ends) - 1, 1, workers, work)
