"""Runs saturation: in Python while it is short, then compiled, and in several orders at once.

No cheap measure tells which of a few good orders is best, and the best may be a hundred times
faster. So they share the time, and the first to end wins.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import count, islice
from typing import NamedTuple

from symapsp._diagrams.limits import checkpoint, watch
from symapsp._diagrams.race import race
from symapsp._saturation import machine, search
from symapsp._saturation.compiled import Run, TooLarge
from symapsp._saturation.diagram import END, Diagram
from symapsp._saturation.moves import Filter, Moves
from symapsp._saturation.order import Order
from symapsp._saturation.search import Gauge

_SHORT = 20_000  # work that Python does in less time than the kernel takes to load
_WORTH_COMPILING = 400_000
_SLICE = 1_500_000  # of the kernel's work: about 50 ms
_HEAD_START = 3  # slices for the first order, before the others are made
_TURNS_OF_FAVOURITES = 8  # of which one goes to the orders after the first two
_CROWDED = 0.5  # the share of the memory beyond which only one order goes on


class Problem(NamedTuple):
    """A search in one order of the fields."""

    order: Order
    start: Diagram
    moves: Moves
    within: Filter | None = None


class Found(NamedTuple):
    order: Order
    diagram: Diagram
    work: int = 0
    nodes: int = 0  # that were made on the way


Observer = Callable[[Problem, Gauge], None]


class _Compiled(Exception):
    """Ends the search in Python, since the kernel is ready."""


class _Spent(Exception):
    """Ends a trial."""


def saturate(problems: Iterable[Problem], observe: Observer) -> Found:
    """The result of whichever problem ends first. The likeliest comes first; others may be lazy."""
    waiting = iter(problems)
    made = [next(waiting)]
    if made[0].start.root <= END:
        return Found(made[0].order, made[0].start)
    try:
        return _in_python(made, waiting, observe, until_compiled=True)
    except _Compiled:
        pass
    with suppress(TooLarge):
        return _in_kernel(made, waiting, observe)
    return _in_python(made, waiting, observe, until_compiled=False)


def trial(problem: Problem, most: int) -> int | None:
    """The work that a problem takes, if that is at most about so much."""
    if kernel := machine.kernel(compile=False):
        with suppress(TooLarge):
            run = Run(kernel, *problem[1:])
            return run.work if run.advance(most) else None
    last = Gauge()

    def tick(gauge: Gauge) -> None:
        checkpoint()
        last.work = gauge.work
        if gauge.work > min(most, _SHORT):
            raise _Spent

    with suppress(_Spent):
        search.closure(*problem[1:], tick)
        return last.work
    return None


def _in_python(
    made: list[Problem], waiting: Iterator[Problem], observe: Observer, until_compiled: bool
) -> Found:
    def solve(problem: Problem, most: float) -> Found:
        last = Gauge()

        def tick(gauge: Gauge) -> None:
            last.work, last.nodes, work = gauge.work, gauge.nodes, gauge.work
            observe(problem, gauge)
            if until_compiled and work > _SHORT and machine.kernel(work > _WORTH_COMPILING):
                raise _Compiled
            if work > most:
                raise _Spent

        return Found(problem.order, search.closure(*problem[1:], tick), last.work, last.nodes)

    with suppress(_Spent):
        return solve(made[0], 4 * _SHORT)
    made += islice(waiting, max(2 - len(made), 0))
    return race([(1, partial(solve, problem, float("inf"))) for problem in made[:2]])


def _in_kernel(made: list[Problem], waiting: Iterator[Problem], observe: Observer) -> Found:
    """Two orders at a time, one of them on another core, since the kernel does not hold the GIL."""
    kernel = machine.kernel(compile=False)
    assert kernel
    runs: dict[int, Run] = {}
    others = 0
    with ThreadPoolExecutor(1) as other_core:
        for turn in count():
            if watch.memory_share > _CROWDED:
                runs, chosen = {at: run for at, run in runs.items() if not at}, [0]
                made[1:], waiting = [], iter(())
            elif turn < _HEAD_START:
                chosen = [0]
            elif turn % _TURNS_OF_FAVOURITES != _HEAD_START - 1:
                made += islice(waiting, max(2 - len(made), 0))
                chosen = [0, 1][: len(made)]
            else:
                made += islice(waiting, 2)
                pairs = range(2, len(made), 2) or [0]
                first, others = pairs[others % len(pairs)], others + 1
                chosen = [first, first + 1][: len(made) - first]
            runs |= {at: Run(kernel, *made[at][1:]) for at in chosen if at not in runs}
            beside = [other_core.submit(runs[at].advance, _SLICE) for at in chosen[1:]]
            ended = [runs[chosen[0]].advance(_SLICE), *(each.result() for each in beside)]
            if any(ended):
                break
            observe(made[chosen[0]], runs[chosen[0]].gauge())
    winner = chosen[ended.index(True)]
    run, gauge = runs[winner], runs[winner].gauge()
    runs.clear()
    return Found(made[winner].order, run.result(), gauge.work, gauge.nodes)
