"""Takes a function over slices of rows, on threads or on a cluster."""

import threading
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from explicit._base import cluster as _cluster
from explicit._base.threads import for_blocks
from explicit._results.supply import Supply

Answer = TypeVar("Answer")
Progress = Callable[[int, int], object]

_PAIRS_A_TASK = 1 << 30
_TASKS_A_THREAD = 8
_MOST_TASKS = 20_000


@dataclass(frozen=True)
class Runner:
    """Where passes run, and who hears how far they are."""

    workers: int = 1
    client: Any = None
    progress: Progress | None = None

    def gather(self, supply: Supply, function: Callable[[slice], Answer]) -> list[Answer]:
        """The answers for all the rows, in their order."""
        answers: dict[int, Answer] = {}
        self.run(supply, function, answers.__setitem__)
        return [answers[start] for start in sorted(answers)]

    def run(
        self,
        supply: Supply,
        function: Callable[[slice], Answer],
        collect: Callable[[int, Answer], object],
        parts: Sequence[slice] | None = None,
    ) -> None:
        """Call `collect(part.start, function(part))` for each part, one call at a time.

        By default the parts are the supply's blocks. Rows outside of them count as done.
        """
        total = len(supply.starts)
        parts = supply.slices() if parts is None else parts
        done = total - sum(part.stop - part.start for part in parts)
        lock, caller = threading.Lock(), threading.current_thread()

        def accept(part: slice, answer: Answer) -> None:
            nonlocal done
            with lock:
                collect(part.start, answer)
                done += part.stop - part.start

        def report() -> None:
            if self.progress and threading.current_thread() is caller:
                self.progress(done, total)

        def work(at: int, _: int) -> None:
            accept(parts[at], function(parts[at]))
            report()

        report()
        if self.client is None:
            for_blocks(len(parts), 1, self.workers if supply.large else 1, work)
        elif parts:
            with _cluster.connected(self.client) as client:
                tasks = _tasks(parts, len(supply.graph.nodes), _cluster.thread_count(client))
                with closing(_cluster.completed(client, partial(_each, function), tasks)) as ends:
                    for at, answers in ends:
                        for part, answer in zip(tasks[at], answers, strict=True):
                            accept(part, answer)
                        report()
        report()


def slices(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def _tasks(parts: Sequence[slice], columns: int, threads: int) -> list[list[slice]]:
    """Group the parts into tasks that are long beside a message, yet several for each thread.

    Within a task, adjacent parts become one, so that they are reduced where they are computed.
    """
    pairs = (parts[0].stop - parts[0].start) * columns
    size = min(_PAIRS_A_TASK // pairs, len(parts) // (_TASKS_A_THREAD * threads))
    tasks = []
    for group in slices(len(parts), max(size, -(-len(parts) // _MOST_TASKS))):
        task: list[slice] = []
        for part in parts[group]:
            if task and task[-1].stop == part.start:
                part = slice(task.pop().start, part.stop)
            task.append(part)
        tasks.append(task)
    return tasks


def _each(function: Callable[[slice], Answer], task: list[slice]) -> list[Answer]:
    return [function(part) for part in task]
