"""Runs jobs in another process, which can be measured, and stopped whatever it is doing.

That process starts afresh. A fork would inherit the locks that other threads hold, such as that of
Numba's compiler, and is unsafe on macOS.
"""

import ctypes
import json
import math
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple, Self

import psutil

from explicit._base.doubts import doubt
from explicit._base.errors import LimitError
from explicit._base.text import quoted
from symapsp._diagrams.limits import checkpoint
from symapsp._research import shipping, worker
from symapsp._research.worker import Mark

_SECONDS_BETWEEN_LOOKS = 0.01
_SECONDS_TO_START = 120
_START = (
    "import json, signal, sys;"
    "signal.signal(signal.SIGINT, signal.SIG_IGN);"  # the parent hears it, and ends this process
    "sys.path[:] = json.loads(sys.argv.pop());"
    "from symapsp._research.worker import serve;"
    "serve()"
)


class Allowance(NamedTuple):
    """From now on: the seconds left, the largest resident size, and what to say at each."""

    seconds: float
    resident: float
    late: str
    large: str


Facts = dict[str, Any]
Report = Callable[[Allowance | Facts], None]
Job = Callable[[Report], None]


class Workers:
    """The processes of one comparison or sweep. Jobs of one `group` use the same while it lasts."""

    def __init__(self) -> None:
        self._idle: dict[Hashable, _Worker] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for group in list(self._idle):
            self.dismiss(group)

    def dismiss(self, group: Hashable) -> None:
        if group in self._idle:
            self._idle.pop(group).stop()

    def run(self, job: Job, name: str, group: Hashable = None) -> Facts:
        """Run the job, and return the facts that it reported. It may also report an `Allowance`.

        If the job is stopped or dies, the facts `status` and `note` say so. A job that cannot be
        sent runs in this process, with a warning that calls it by `name`.
        """
        if worker.unpacking.is_set():
            raise RuntimeError("A module starts a comparison when it is imported.")
        reasons = []
        for with_modules in (True, False):
            try:
                packed = shipping.pack(job, with_modules=with_modules)
                if group not in self._idle:
                    self._idle[group] = _Worker()
            except (LimitError, MemoryError):
                raise
            except Exception as error:
                reasons.append(str(error))
                continue
            facts: Facts = {}
            if self._idle[group].run(packed, facts) is Mark.DONE:
                return facts
            self.dismiss(group)
            if "status" in facts:
                return facts
            reasons.append(facts["refusal"])
        reason = quoted(reasons[0].rstrip("."), 200)[1:-1]
        doubt(
            f"{name} cannot be sent to a process of its own ({reason}), so it runs in this one, "
            "where a limit cannot stop compiled code. Make such objects inside the function."
        )
        return _run_here(job)


class _Worker:
    def __init__(self) -> None:
        if getattr(sys, "frozen", False):
            raise OSError("a frozen program has no Python to start")
        root, paths = str(Path(__file__).parents[2]), [x for x in sys.path if isinstance(x, str)]
        paths = paths if root in paths else [root, *paths]
        self._process = subprocess.Popen(
            [sys.executable or "", "-P", "-c", _START, json.dumps(paths)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self._messages: SimpleQueue[Any] = SimpleQueue()
        self._jobs: SimpleQueue[bytes | None] = SimpleQueue()
        # Either pipe can block for ever, and the watch must not.
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()

    def run(self, packed: bytes, facts: Facts) -> Mark | None:
        self._jobs.put(packed)
        end = _watch(self._process.pid, self._messages, facts)
        if end is Mark.DIED:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)  # the pipe closes a moment before the process ends
            code = self.stop()
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            facts |= {"status": "failed", "note": f"The process died: {how}."}
        return end

    def stop(self) -> int:
        if self._process.poll() is None:
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        child.kill()
        self._process.kill()
        self._jobs.put(None)
        return self._process.wait()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(Exception):
            next(line for line in pipe if line.endswith(worker.GREETING))
            while True:
                self._messages.put(pickle.load(pipe))
        self._messages.put(Mark.DIED)

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            for packed in iter(self._jobs.get, None):
                pickle.dump(packed, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()


def _watch(pid: int | None, messages: SimpleQueue[Any], facts: Facts) -> Mark | None:
    """Gather facts until the job ends. None if it oversteps its allowance first."""
    late = f"The process did not start within {_SECONDS_TO_START} s."
    allowed, since = Allowance(_SECONDS_TO_START, math.inf, late, ""), time.monotonic()
    while True:
        with suppress(Empty):
            message = messages.get(timeout=_SECONDS_BETWEEN_LOOKS)
            if isinstance(message, Mark):
                return message
            if isinstance(message, Allowance):
                allowed, since = message, time.monotonic()
                continue
            if isinstance(message, dict):
                facts.update(message)
                continue
            print(message, end="")
        checkpoint()  # the limits that the caller has set around the whole
        try:
            process = psutil.Process(pid)
            if process.status() == psutil.STATUS_ZOMBIE and messages.empty():
                return Mark.DIED  # a process of its own making may hold the pipe open
            resident = process.memory_info().rss
        except psutil.Error:
            return Mark.DIED
        overdue = time.monotonic() - since > allowed.seconds
        if overdue or resident > allowed.resident:
            facts.update(status="limit", note=allowed.late if overdue else allowed.large)
            return None


class _Overstepped(BaseException):
    """Ends a job that runs in the caller's own thread."""


def _run_here(job: Job) -> Facts:
    facts: Facts = {}
    messages: SimpleQueue[Any] = SimpleQueue()
    with _interruptible() as interrupt:
        watcher = threading.Thread(
            target=lambda: _watch(None, messages, facts) or interrupt(), daemon=True
        )
        watcher.start()
        try:
            job(messages.put)
        finally:
            messages.put(Mark.DONE)
            watcher.join()
    return facts


@contextmanager
def _interruptible() -> Iterator[Callable[[], object]]:
    """Yield a function by which another thread ends the block. A signal also ends a wait."""

    def overstepped(*_: object) -> None:
        raise _Overstepped

    thread = threading.get_ident()
    with suppress(_Overstepped):
        if sys.platform == "win32" or thread != threading.main_thread().ident:
            arguments = ctypes.c_ulong(thread), ctypes.py_object(_Overstepped)
            yield lambda: ctypes.pythonapi.PyThreadState_SetAsyncExc(*arguments)
        else:
            before = signal.signal(signal.SIGUSR2, overstepped)
            try:
                yield lambda: signal.pthread_kill(thread, signal.SIGUSR2)
            finally:
                signal.signal(signal.SIGUSR2, before or signal.SIG_DFL)
