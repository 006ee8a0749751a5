"""Limits on time and memory, and reports of progress, for the work of the current thread."""

import math
import numbers
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, wraps
from itertools import islice
from typing import ParamSpec, TypeVar

from explicit._base.errors import InputError, LimitError
from explicit._base.memory import total_bytes

_LARGEST_DEFAULT_MEMORY = 4 * 2**30
_SECONDS_BETWEEN_LOOKS = 0.02

_P = ParamSpec("_P")
_T = TypeVar("_T")


@dataclass
class _Frame:
    """One `limits` block."""

    timeout: float
    memory: float | None
    progress: Callable[[str], object] | None
    started: float
    resident: int | None  # without a cap of its own, a block measures this at its first look


class _Watch(threading.local):
    """The open `limits` blocks of one thread."""

    def __init__(self) -> None:
        self.frames: list[_Frame] = []
        self.stage = ""
        self.take_turns: Callable[[bool], None] | None = None  # set in the threads of a race
        self.next_look = 0.0
        self.memory_share = 0.0  # the used part of the tightest cap
        self.pending: BaseException | None = None  # why CUDD was told to give up


watch = _Watch()


def parse_bytes(size: int | float | str) -> int:
    """Read a size such as 4G, "512 MiB" or 2e9. K, M, G and T are powers of 1024."""
    found = re.fullmatch(r"\s*([\d.]+(?:e\+?\d+)?)\s*([kmgt]?)(?:i?b)?\s*", str(size).lower())
    try:
        value = int(float(found[1]) * 1024 ** " kmgt".index(found[2] or " ")) if found else 0
    except (ValueError, OverflowError):
        value = 0
    if value <= 0:
        raise InputError(f"{size!r} is not an amount of memory. Write it like 4G or 500M.")
    return value


def format_bytes(size: float) -> str:
    return f"{size / 2**30:.3g} GiB" if size >= 2**30 else f"{size / 2**20:.4g} MiB"


@cache
def default_memory() -> int:
    """The cap where the user sets none: 4 GiB, or half the machine's or container's memory."""
    return min(_LARGEST_DEFAULT_MEMORY, total_bytes() // 2)


def resident_bytes() -> int:
    import psutil

    return psutil.Process().memory_info().rss


@contextmanager
def limits(
    *,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Callable[[str], object] | None = None,
) -> Iterator[None]:
    """Limit all symbolic work inside a `with` block.

    The limits and Ctrl-C act inside a long diagram operation too. Graphs and results stay
    usable afterwards. Blocks nest, and each one's limits hold.

    Parameters
    ----------
    timeout : seconds for the whole block.
    max_memory : how much the process may grow in the block, in bytes or like "500M". Where no
        block sets it, each call may grow by 4 GiB or half the machine's or container's memory,
        whichever is less.
    progress : called with a line of text as each step begins.

    Raises
    ------
    LimitError
        When a limit is reached. It says how far the work got.

    Examples
    --------
    >>> import symapsp as sa
    >>> with sa.limits(timeout=60, max_memory="1G"):
    ...     sa.apsp(sa.load("hanoi:10")).diameter()
    1023
    """
    if timeout is not None and not (isinstance(timeout, numbers.Real) and float(timeout) > 0):
        raise InputError(f"The timeout must be a positive number of seconds, not {timeout!r}.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function such as print, not {progress!r}.")
    memory = None if max_memory is None else parse_bytes(max_memory)
    if not watch.frames:
        watch.stage, watch.pending, watch.memory_share = "", None, 0.0
        watch.next_look = time.monotonic() + min(timeout or math.inf, _SECONDS_BETWEEN_LOOKS)
    resident = resident_bytes() if memory else None
    watch.frames.append(_Frame(timeout or math.inf, memory, progress, time.monotonic(), resident))
    try:
        with reasons():
            yield
    finally:
        watch.frames.pop()


@contextmanager
def reasons() -> Iterator[None]:
    """Raise the reason for which CUDD gave up in place of `dd`'s error about a null pointer."""
    try:
        yield
    except (ValueError, RuntimeError):
        if watch.pending is None:
            raise
    if watch.pending is not None:
        reason, watch.pending = watch.pending, None
        raise reason from None


def guarded(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Run a public function under the default memory cap, and under its object's `_limits`."""

    @wraps(function)
    def run(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        own = getattr(type(arguments[0]), "_limits", None) if arguments else None
        with limits(**(own(arguments[0]) if own else {})):
            return function(*arguments, **keywords)

    return run


def guarded_steps(steps: Iterator[_T]) -> Iterator[_T]:
    """Run each step of a lazy answer like a call of its own."""
    while True:
        with limits():
            found = list(islice(steps, 1))
        if not found:
            return
        yield found[0]


def announce(stage: str) -> None:
    """Name the step that begins, for the progress display and for the message of a limit."""
    watch.stage = stage
    for frame in watch.frames:
        if frame.progress:
            frame.progress(stage)
    checkpoint()


def checkpoint(away: bool = False) -> None:
    """Raise if a limit has been reached. Cheap enough for inner loops.

    A thread is `away` while it only waits for another that does its work outside Python.
    """
    if watch.pending is not None:
        reason, watch.pending = watch.pending, None
        raise reason
    if watch.take_turns:
        watch.take_turns(away)
    now = time.monotonic()
    if now < watch.next_look or not watch.frames:
        return
    watch.next_look = now + _SECONDS_BETWEEN_LOOKS
    for frame in watch.frames:
        if now - frame.started > frame.timeout:
            raise LimitError(f"The time limit of {frame.timeout:g} s was reached.{_where()}")
    resident = resident_bytes()
    first = watch.frames[0]
    first.resident = first.resident or resident
    caps = [(frame.memory, frame.resident or 0) for frame in watch.frames if frame.memory]
    watch.memory_share, cap = max(
        ((resident - before) / cap, cap)
        for cap, before in caps or [(default_memory(), first.resident)]
    )
    if watch.memory_share > 1:
        raise out_of_memory(cap)


def _where() -> str:
    return f" The run was at: {watch.stage}." if watch.stage else ""


def out_of_memory(cap: float | None = None) -> LimitError:
    return LimitError(
        f"The memory limit of {format_bytes(cap or memory_cap())} was reached.{_where()} The graph "
        "may be too irregular for decision diagrams: raise the limit (--max-memory, max_memory=), "
        "or use the explicit engine if its nodes can be listed."
    )


def memory_cap() -> float:
    """The tightest cap in force."""
    return min((frame.memory for frame in watch.frames if frame.memory), default=default_memory())
