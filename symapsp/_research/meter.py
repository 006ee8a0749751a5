"""Times a solver and measures its memory, under limits, with compilation left out."""

import gc
import math
import sys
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
)
from symapsp._diagrams.manager import release_unused
from symapsp._research.isolation import Allowance, Report, on_compilation, watch_growth

_LEAST_UNTIMED_SECONDS = 30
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
        report(Allowance())


def measure(solver: Callable[[], Any], budget: Budget, report: Report) -> tuple[Any, float, int]:
    """The solver's result, its best time, and the most that the process grew in a run.

    A run that compiles or loads a kernel does not count, and a short one is repeated.
    """
    times: list[float] = []
    peaks: list[int] = []
    for runs_left in reversed(range(_MOST_RUNS)):
        result = None
        gc.collect()
        release_unused()
        growth, modules, clock = watch_growth(), len(sys.modules), _Clock(budget, report)
        with on_compilation(clock.pause, clock.resume), budget.enforced(report):
            began = time.perf_counter()
            result = solver()
            seconds = time.perf_counter() - began - clock.paused
        if seconds > budget.timeout:
            raise LimitError(budget.allowance(0).late)
        if clock.paused and runs_left:
            continue
        times.append(seconds)
        last = not runs_left or sum(times) > _SHORT
        if last or len(sys.modules) == modules:  # an import is not the solver's memory
            peaks.append(growth())
        if last:
            break
    if max(peaks) > budget.memory:
        raise LimitError(budget.allowance(0).large)
    return result, min(times), max(peaks)


class _Clock:
    """Lifts the limits while Numba works, and does not charge the solver for that."""

    def __init__(self, budget: Budget, report: Report) -> None:
        self._budget, self._report = budget, report
        self._base, self.paused = resident_bytes(), 0.0
        self._began = time.perf_counter()

    def pause(self) -> None:
        self._at = time.perf_counter(), resident_bytes()
        self._report(Allowance())

    def resume(self) -> None:
        now, (since, size) = time.perf_counter(), self._at
        self.paused += now - since
        self._base += max(resident_bytes() - size, 0)
        self._report(self._budget.allowance(self._base, now - self._began - self.paused))
