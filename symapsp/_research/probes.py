"""What the meter observes of its process: how it grows, and when it compiles or imports."""

import ctypes
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import _bootstrap  # type: ignore[attr-defined]
from pathlib import Path
from typing import Any

from symapsp._diagrams.limits import resident_bytes

# Python has no hook for the end of an import. Every import of a new module calls this function.
_LOAD = "_find_and_load"


def watch_growth() -> Callable[[], int]:
    """Return a function that gives the most that this process has grown since now.

    Pages of libraries do not count. Only Linux knows the peak; elsewhere it is the present size.
    """
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)  # else freed memory would be used again unseen
    try:
        Path("/proc/self/clear_refs").write_text("5")
        size = _peak_without_files
        before = size()
    except (OSError, KeyError):
        size, before = resident_bytes, resident_bytes()
    return lambda: max(size() - before, 0)


def _peak_without_files() -> int:
    status = dict(re.findall(r"(\w+):\s+(\d+) kB", Path("/proc/self/status").read_text()))
    return 1024 * (int(status["VmHWM"]) - int(status["RssFile"]))


class Loading:
    """Calls `begin` and `end` around each stretch in which code is imported or compiled."""

    def __init__(self, begin: Callable[[], None], end: Callable[[], None]) -> None:
        self._begin, self._end = begin, end
        self._lock, self._depth = threading.RLock(), 0
        self.compiled = False
        """Whether Numba compiled or loaded a kernel."""

    @contextmanager
    def observed(self) -> Iterator[None]:
        load, listening = getattr(_bootstrap, _LOAD), False

        def listen() -> None:
            nonlocal listening
            event = sys.modules.get("numba.core.event")
            if not listening and event and hasattr(event, "trigger_event"):
                listening = True
                undo.enter_context(event.install_listener("numba:compiler_lock", self._ear(event)))

        def paused_load(name: str, *rest: Any) -> Any:
            if name in sys.modules:
                return load(name, *rest)
            self._enter()
            try:
                return load(name, *rest)
            finally:
                if self._depth == 1:
                    listen()
                self._leave()

        with ExitStack() as undo:
            listen()
            undo.callback(setattr, _bootstrap, _LOAD, load)
            setattr(_bootstrap, _LOAD, paused_load)
            yield

    def _ear(self, event: Any) -> Any:
        def on_start(*_: Any) -> None:
            self.compiled = True
            self._enter()

        methods = {"on_start": on_start, "on_end": lambda *_: self._leave()}
        return type("Ear", (event.Listener,), methods)()

    def _enter(self) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                self._begin()

    def _leave(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._end()
            self._depth = max(self._depth - 1, 0)
