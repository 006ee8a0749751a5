"""The process in which jobs run. It takes them from standard input, and reports on its output."""

import ctypes
import enum
import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from symapsp._research import shipping

GREETING = b"symapsp worker\n"
_SET_PARENT_DEATH_SIGNAL = 1

unpacking = threading.Event()
"""Set while a job's modules are imported, one of which might start the same work again."""


class Mark(enum.Enum):
    """The last message about a job."""

    DONE = enum.auto()
    REFUSED = enum.auto()  # it could not be unpacked
    DIED = enum.auto()


def serve() -> NoReturn:
    """Run jobs until the process that started this one closes the pipe, or is gone."""
    if sys.platform == "linux":
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2 if sys.stderr else nothing, 1)
    outgoing.write(GREETING)
    lock = threading.RLock()

    def report(message: Any) -> None:
        with lock:
            pickle.dump(message, outgoing, pickle.HIGHEST_PROTOCOL)
            outgoing.flush()

    sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Printed(report)), "utf-8", line_buffering=True)
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, jobs), daemon=True).start()
    while True:
        report(_run(jobs, report))


def _listen(incoming: IO[bytes], jobs: SimpleQueue[bytes]) -> None:
    try:
        while True:
            jobs.put(pickle.load(incoming))
    finally:
        os._exit(1)


def _run(jobs: SimpleQueue[bytes], report: Callable[[Any], None]) -> Mark:
    unpacking.set()
    try:
        job = shipping.unpack(jobs.get())
    except (Exception, SystemExit) as error:
        report({"refusal": f"{type(error).__name__}: {error}"})
        return Mark.REFUSED
    finally:
        unpacking.clear()
    job(report)
    sys.stdout.flush()
    return Mark.DONE


class _Printed(io.RawIOBase):
    """Hands on what a solver prints, so that it shows in a notebook too."""

    def __init__(self, report: Callable[[Any], None]) -> None:
        self._report, self._pid = report, os.getpid()

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1

    def write(self, data: Any) -> int:
        if os.getpid() != self._pid:  # a solver's own fork must not write into the reports
            return os.write(1, data)
        self._report(bytes(data).decode(errors="replace"))
        return len(data)
