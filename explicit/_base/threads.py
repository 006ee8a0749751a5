"""Spreads blocks of work over threads. Kernels release the GIL, so plain threads suffice."""

import os
import threading
from collections.abc import Callable

from explicit._base.errors import InputError


def worker_count(workers: int | None) -> int:
    """The number of threads: by default, or for -1, the cores that this process may use."""
    if workers is None or workers == -1:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if not hasattr(workers, "__index__") or workers < 1:
        raise InputError(f"workers must be a positive whole number or None, not {workers!r}.")
    return int(workers)


def for_blocks(count: int, size: int, workers: int, work: Callable[[int, int], object]) -> None:
    """Call `work(start, stop)` on consecutive blocks of `range(count)`, from several threads.

    The calling thread takes part. After an error or Ctrl-C no further block starts, and the error
    is raised once the running ones have ended.
    """
    starts = iter(range(0, count, size))
    lock = threading.Lock()
    failures: list[BaseException] = []

    def drain() -> None:
        try:
            while not failures:
                with lock:
                    start = next(starts, None)
                if start is None:
                    return
                work(start, min(start + size, count))
        except BaseException as failure:
            failures.append(failure)

    helpers = [threading.Thread(target=drain) for _ in range(min(workers, -(-count // size)) - 1)]
    try:
        for helper in helpers:
            helper.start()
        drain()
        for helper in helpers:
            helper.join()
    except BaseException as failure:
        failures.append(failure)
        raise
    if failures:
        raise failures[0]
