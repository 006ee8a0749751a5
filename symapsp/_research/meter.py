"""Times a solver and measures its memory, under limits, with compilation left out."""

import gc
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from explicit._base.errors import LimitError
from explicit._base.threads import worker_count
from symapsp._diagrams.limits import (
    default_memory,
    format_bytes,
    limits,
    parse_bytes,
    resident_bytes,
    watch,
)
from symapsp._diagrams.manager import release_unused
from symapsp._research.isolation import Allowance, Report
from symapsp._research.probes import Loading, watch_growth

_LEAST_UNTIMED_SECONDS = 30
_LEAST_SECONDS_FOR_OUR_KERNELS = 300
_LEAST_UNTIMED_MEMORY = 2**30
_MOST_RUNS = 3
_SHORT = 0.3
# The symbolic engine stops by itself and says where it was. These margins let it be first.
_GRACE_SECONDS = 0.2
_GRACE_MEMORY = 1.1


@dataclass(frozen=True)
class Budget:
    """What one run may take."""

    timeout: float
    memory: int
    workers: int

    @classmethod
    def of(cls, timeout: float | None, memory: int | str | None, workers: int | None) -> "Budget":
        with limits(timeout=timeout):  # refuses a bad one
            cap = default_memory() if memory is None else parse_bytes(memory)
        return cls(float(timeout or math.inf), cap, worker_count(workers))

    def untimed(self) -> "Budget":
        """For converting a graph and for reading a result, which a tight budget must not stop."""
        seconds = max(self.timeout, _LEAST_UNTIMED_SECONDS)
        return Budget(seconds, max(self.memory, _LEAST_UNTIMED_MEMORY), self.workers)

    def allowance(self, base: int, spent: float = 0.0) -> Allowance:
        return Allowance(
            self.timeout - spent + _GRACE_SECONDS,
            base + self.memory * _GRACE_MEMORY,
            f"The time limit of {self.timeout:g} s was reached.",
            f"The memory limit of {format_bytes(self.memory)} was reached.",
        )

    @contextmanager
    def enforced(self, report: Report = lambda _: None) -> Iterator[None]:
        report(self.allowance(resident_bytes()))
        with limits(timeout=self.timeout, max_memory=self.memory):
            yield
        report(self.untimed().allowance(resident_bytes()))


def measure(
    solver: Callable[[], Any], budget: Budget, report: Report, *, built_in: bool
) -> tuple[Any, float, int]:
    """The solver's result, its best time, and the most that the process grew in a run.

    A run that compiles or loads a kernel does not count, and a short one is repeated.
    """
    times: list[float] = []
    peaks: list[int] = []
    patience = max(budget.untimed().timeout, _LEAST_SECONDS_FOR_OUR_KERNELS * built_in)
    for runs_left in reversed(range(_MOST_RUNS)):
        result = None
        gc.collect()
        release_unused()
        growth = watch_growth()
        with budget.enforced(report):
            clock = _Clock(budget, patience, report)
            loading = Loading(clock.pause, clock.resume)
            with loading.observed():
                began = time.perf_counter()
                result = solver()
                seconds = time.perf_counter() - began - clock.paused
        if seconds > budget.timeout:
            raise LimitError(budget.allowance(0).late)
        if loading.compiled and runs_left:
            continue
        times.append(seconds)
        last = not runs_left or sum(times) > _SHORT
        if last or not clock.paused:
            peaks.append(max(growth() - clock.loaded, 0))
        if last:
            break
    if max(peaks) > budget.memory:
        raise LimitError(budget.allowance(0).large)
    return result, min(times), max(peaks)


class _Clock:
    """Does not charge the solver for loading code, which has limits of its own.

    It is made inside the `limits` block of the run, and moves that block's start as well.
    """

    def __init__(self, budget: Budget, patience: float, report: Report) -> None:
        self._budget, self._patience, self._report = budget, patience, report
        self._frame, self._base = watch.frames[-1], resident_bytes()
        self._began = time.perf_counter()
        self.paused, self.loaded = 0.0, 0

    def pause(self) -> None:
        self._at = time.perf_counter(), resident_bytes()
        memory = self._budget.memory + _LEAST_UNTIMED_MEMORY
        self._frame.timeout, self._frame.memory = self._budget.timeout + self._patience, memory
        self._report(
            Allowance(
                self._patience - self.paused,
                self._base + memory,
                f"Compiling and importing reached their time limit of {self._patience:g} s.",
                f"Compiling and importing reached their memory limit of {format_bytes(memory)}.",
            )
        )

    def resume(self) -> None:
        now, (since, size) = time.perf_counter(), self._at
        grown = max(resident_bytes() - size, 0)
        self.paused, self.loaded = self.paused + now - since, self.loaded + grown
        self._frame.started += now - since
        self._frame.resident = (self._frame.resident or 0) + grown
        self._frame.timeout, self._frame.memory = self._budget.timeout, self._budget.memory
        spent = now - self._began - self.paused
        self._report(self._budget.allowance(self._base + self.loaded, spent))
