"""A parent process that stops the work where the work cannot stop itself.

A garbage collection, the resizing of a table, a compilation and a kernel see neither a signal nor
a deadline. So the program forks: the child carries on with the command, and the parent watches.
"""

import math
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from explicit._base.atomic import remove_drafts
from symapsp._cli import display, status
from symapsp._cli.progress import Progress

# How long the worker may take to stop by itself.
_GRACE_AFTER_CTRL_C = 0.5
_GRACE_AFTER_DEADLINE = 0.3
_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_BETWEEN_CENSUSES = 0.5


@dataclass
class _Process:
    may_fork: bool = False
    is_worker: bool = False


_this = _Process()


def allow(may_fork: bool) -> None:
    """Say whether this process is the program itself, and not a caller of `main`."""
    _this.may_fork = may_fork and hasattr(os, "fork") and sys.stderr is not None


def leave(code: int) -> NoReturn:
    """Exit. A worker does so at once: freeing gigabytes of diagrams one by one takes long."""
    if _this.is_worker:
        os._exit(status.flushed(code))
    sys.exit(code)


def supervise(
    progress: Progress, timeout: float | None, memory: int | None, outputs: Sequence[Path]
) -> None:
    """Fork if that is allowed. Only the worker returns; the parent exits with its status."""
    if not _this.may_fork:
        return
    _this.may_fork = False
    sys.stdout.flush()
    sys.stderr.flush()
    stops = [
        number
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN
    ]
    # Nothing is sent through these pipes. Each closes when the process that holds it ends.
    parent_gone, parent_lives = os.pipe()
    worker_gone, worker_lives = os.pipe()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, the status is lost
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    try:
        if pid := os.fork():
            os.close(worker_lives)
            watcher = _Watcher(pid, progress, timeout or math.inf, memory, outputs)
            for number in stops:
                signal.signal(number, watcher.on_signal)
        else:
            os.close(parent_lives)
            _become_worker(parent_gone, outputs, signal.SIGINT in stops)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    if pid:
        sys.exit(watcher.watch(worker_gone))


def _become_worker(parent_gone: int, outputs: Sequence[Path], interruptible: bool) -> None:
    def follow_parent() -> None:
        os.read(parent_gone, 1)
        _remove_drafts(outputs, os.getpid())
        os._exit(status.INTERRUPTED)

    def interrupt_once(*_: Any) -> None:
        """Ctrl-C arrives twice: from the terminal, and from the parent."""
        signal.signal(signal.SIGINT, lambda *_: None)
        raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        """Ctrl-C is lost in a destructor or a callback from C. The parent then ends the work."""
        if not issubclass(event.exc_type, KeyboardInterrupt):
            sys.__unraisablehook__(event)

    _this.is_worker = True
    sys.unraisablehook = unraisable
    if interruptible:
        signal.signal(signal.SIGINT, interrupt_once)
    display.share_terminal()
    threading.Thread(target=follow_parent, daemon=True).start()


def _remove_drafts(outputs: Sequence[Path], pid: int) -> None:
    for path in outputs:
        remove_drafts(path, pid)


class _Watcher:
    """The parent's side."""

    def __init__(
        self,
        pid: int,
        progress: Progress,
        timeout: float,
        memory: int | None,
        outputs: Sequence[Path],
    ) -> None:
        self._pid, self._progress, self._outputs = pid, progress, outputs
        self._timeout, self._memory = timeout, memory
        self._started = time.monotonic()
        self._signal, self._signal_acts = 0, math.inf
        self._family: list[Any] = []
        self._next_census = 0.0
        self._display = display.Display()

    def on_signal(self, number: int, _: Any) -> None:
        gentle = number == signal.SIGINT and not self._signal
        grace = math.inf if self._progress.read().winds_up else _GRACE_AFTER_CTRL_C
        self._signal, self._signal_acts = number, time.monotonic() + (grace if gentle else 0)
        if gentle:
            with suppress(ProcessLookupError):
                os.kill(self._pid, number)

    def watch(self, worker_gone: int) -> int:
        """Wait until the worker ends or must be ended, and return the exit status."""
        try:
            while True:
                gone, _, _ = select.select([worker_gone], [], [], _SECONDS_BETWEEN_LOOKS)
                pid, wait_status = os.waitpid(self._pid, 0 if gone else os.WNOHANG)
                if pid:
                    return self._ended(os.waitstatus_to_exitcode(wait_status))
                if verdict := self._look():
                    self._kill()
                    self._display.erase()
                    return self._report(*verdict)
        finally:
            _remove_drafts(self._outputs, self._pid)

    def _look(self) -> tuple[int, str] | None:
        """Update the display, and return a status and a message if the worker must stop."""
        resident, state = self._resident(), self._progress.read()
        seconds = time.monotonic() - self._started
        if time.monotonic() >= self._signal_acts:
            return 128 + self._signal, f"Interrupted. {state.account()}"
        if state.settled:
            return None
        if seconds > self._timeout + _GRACE_AFTER_DEADLINE:
            return status.LIMIT, state.out_of_time(self._timeout)
        if (cap := self._memory or state.diagram_memory) and resident > cap:
            return status.LIMIT, state.out_of_memory(cap)
        frame = self._display.frame(state, seconds, resident)
        if frame and not self._progress.read().hidden:  # drawing it took a while
            self._display.draw(frame)
        return None

    def _resident(self) -> int:
        """The memory of the worker and of all that it started."""
        import psutil

        if time.monotonic() >= self._next_census:
            self._next_census = time.monotonic() + _SECONDS_BETWEEN_CENSUSES
            with suppress(psutil.Error):
                worker = psutil.Process(self._pid)
                self._family = [worker, *worker.children(recursive=True)]
        total = 0
        for process in self._family:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def _kill(self) -> None:
        import psutil

        self._next_census = 0.0
        self._resident()
        os.kill(self._pid, signal.SIGKILL)
        for process in self._family[1:]:
            with suppress(psutil.Error):
                process.kill()
        os.waitpid(self._pid, 0)

    def _report(self, code: int, message: str) -> int:
        if code == status.LIMIT and not self._progress.read().settled:
            self._progress.print_kept()
        return status.report(code, message)

    def _ended(self, code: int) -> int:
        """Pass the worker's status on, and speak for a worker that a signal ended."""
        if code >= 0:
            return code
        self._display.erase()
        account = self._progress.read().account()
        if -code in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            return status.report(128 - code, f"Interrupted. {account}")
        if -code == signal.SIGKILL:
            cause = "The system killed the run, most likely for lack of memory."
            return self._report(status.LIMIT, f"{cause} {account}")
        limit = -code in (signal.SIGXCPU, signal.SIGXFSZ)
        message = f"The run ended by a signal: {signal.strsignal(-code)}. {account}"
        return self._report(status.LIMIT if limit else status.FAULT, message)
