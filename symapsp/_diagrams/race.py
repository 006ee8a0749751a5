"""Runs several ways to one answer, when nothing cheap tells which is the fastest.

Each runs in a thread, and they take turns: the others wait at a checkpoint, which may lie inside a
diagram operation. So no work is lost. But while the one whose turn it is has left Python, for OxiDD
or a kernel that releases the GIL, the next ones go on beside it on the other cores. So no two may
share a manager, or anything else that they change.
"""

import functools
import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Generic, TypeVar

from explicit._base.threads import worker_count
from symapsp._diagrams.backends.workers import start_thread
from symapsp._diagrams.limits import checkpoint, reasons, watch

_T = TypeVar("_T")
_TURN_SECONDS = 0.1
_AWAY_SECONDS = 0.002  # without a checkpoint, after which a runner may have left Python
_PROMPT_SECONDS = 0.003  # it has if the GIL comes this soon; Python code gives it up after 0.005
_GUEST_SECONDS = 0.0005  # how long a runner keeps the GIL out of turn
_GUEST_MEMORY_SHARE = 0.25  # beyond this, the memory is kept for those whose turn it is


Share = float | Callable[[], float]


class Withdrawn(Exception):
    """A runner raises this to leave the race to the others, of which there must be one."""


class _Lost(BaseException):
    """Unwinds a runner once the race is over."""


class _Race(Generic[_T]):
    def __init__(
        self, entries: Sequence[tuple[Share, Callable[[], _T]]], restless: int | None
    ) -> None:
        self.restless = restless
        self.runners = [_Runner(self, place, *entry) for place, entry in enumerate(entries)]
        self.outer = watch.take_turns  # set if this race is itself a runner in another
        self.turn, self.cores = 0, worker_count(None)
        self.seen = time.perf_counter()  # when the one whose turn it is was last in Python
        self.outcomes: list[tuple[Any, BaseException | None]] = []
        self.over = threading.Event()
        self._threads: list[threading.Thread] = []
        self._unstarted = list(self.runners)

    def start(self) -> None:
        with suppress(IndexError):  # the runners of an inner race may come here together
            while True:
                self._threads.append(start_thread(self._unstarted.pop(0).run, deep=True))

    def run(self, head_start: float) -> _T:
        try:
            if head_start:
                self._unstarted.pop(0).run_here(head_start)
            else:
                self.start()
            while not self.over.wait(0.1):  # Windows sees Ctrl-C only in between
                pass
        finally:
            self.over.set()
            for runner in self.runners:
                runner.woken.set()
            for thread in self._threads:
                thread.join()
            self.runners, self._unstarted = [], []
        result, error = self.outcomes[0]
        self.outcomes.clear()
        if error:
            raise error
        return result


class _Runner:
    def __init__(self, race: _Race[Any], place: int, share: Share, work: Callable[[], Any]) -> None:
        self._race, self._place, self._share, self._work = race, place, share, work
        self._frames, self._stage = list(watch.frames), watch.stage
        self.woken, self.withdrawn = threading.Event(), False
        self._used, self._resumed, self._guest_until = 0.0, time.perf_counter(), 0.0
        self._alone_until = 0.0

    def run_here(self, head_start: float) -> None:
        outside = watch.frames, watch.take_turns
        self._alone_until = time.process_time() + head_start
        try:
            self.run()
        finally:
            watch.frames, watch.take_turns = outside

    def run(self) -> None:
        watch.frames, watch.stage, watch.take_turns = self._frames, self._stage, self._take_turns
        try:
            self._take_turns(False)
            with reasons():
                self._race.outcomes.append((self._work(), None))
        except Withdrawn:
            self.withdrawn = True
            if self._race.turn == self._place:
                self._pass_turn(time.perf_counter())
        except BaseException as error:
            if not self._race.over.is_set():
                self._race.outcomes.append((None, error))
            elif isinstance(error, KeyboardInterrupt):
                raise
        finally:
            if not self.withdrawn:
                self._race.over.set()

    def _pass_turn(self, now: float) -> None:
        race, after = self._race, self._place + 1
        waiting = (x for x in race.runners[after:] + race.runners[:after] if not x.withdrawn)
        following = next(waiting)
        self._used, race.seen, following._resumed = 0.0, now, now
        race.turn = following._place
        following.woken.set()
        race.start()

    def _take_turns(self, away: bool) -> None:
        """Return once this runner may go on. It is `away` if it only waits for another thread."""
        race, now = self._race, time.perf_counter()
        if race.turn == self._place:
            if self._alone_until and time.process_time() >= self._alone_until:
                self._alone_until, self._used = 0.0, math.inf
            elif not self._alone_until:
                self._used += now - self._resumed
            if not away:
                race.seen = now
            if (
                self._used
                > (self._share() if callable(self._share) else self._share) * _TURN_SECONDS
            ):
                self._pass_turn(now)
        if race.turn != self._place and not self._stays_a_guest(now):
            self._wait()
        if race.over.is_set():
            raise _Lost
        if race.outer:
            race.outer(away or race.turn != self._place)
        self._resumed = time.perf_counter()

    def _has_a_core(self) -> bool:
        race = self._race
        return (
            race.restless not in (race.turn, self._place)
            and time.perf_counter() - race.seen > _AWAY_SECONDS
            and (self._place - race.turn) % len(race.runners) < race.cores
            and watch.memory_share < _GUEST_MEMORY_SHARE
        )

    def _stays_a_guest(self, now: float) -> bool:
        if now < self._guest_until:
            return True
        return self._has_a_core() and self._gives_way(0)

    def _gives_way(self, seconds: float) -> bool:
        """Give up the GIL for a while, and say whether nobody else wanted it."""
        began = time.perf_counter()
        if not seconds:
            time.sleep(0)
        elif self.woken.wait(seconds):
            self.woken.clear()
        now = time.perf_counter()
        free = now - began < seconds + _PROMPT_SECONDS and self._has_a_core()
        self._guest_until = now + _GUEST_SECONDS * free
        return free

    def _wait(self) -> None:
        race = self._race
        while race.turn != self._place and not race.over.is_set():
            if race.runners[race.turn].withdrawn:  # it left just as the turn came to it
                race.runners[race.turn]._pass_turn(time.perf_counter())
            no_guest = race.restless in (race.turn, self._place)
            if self._gives_way(_TURN_SECONDS if no_guest else _AWAY_SECONDS):
                return


def race(
    entries: Sequence[tuple[Share, Callable[[], _T]]],
    restless: int | None = None,
    head_start: float = 0,
) -> _T:
    """The result or the error of whichever work ends first. Each comes with its share of time.

    The entry `restless` runs beside no other: like NumPy, it needs the GIL back too often. With a
    head start, in seconds of the processor, the first runs in this thread, and short work starts no
    other.
    """
    return entries[0][1]() if len(entries) == 1 else _Race(entries, restless).run(head_start)


def stand_by(seconds: float) -> None:
    """Leave this time to the other runners, one of which may win in it."""
    until = time.perf_counter() + seconds
    while time.perf_counter() < until:
        time.sleep(_AWAY_SECONDS)
        checkpoint(away=True)


class cached_property(functools.cached_property[_T]):
    """The standard one holds a lock in Python 3.11, on which two runners would deadlock."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        value = instance.__dict__[self.attrname] = self.func(instance)
        return value
