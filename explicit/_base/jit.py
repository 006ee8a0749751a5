"""Compiles kernels on first use, caches them, and says so when that takes long."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import event

from explicit._base.cache import ForgivingCache

_PATIENCE = 2.0
_FEW_STEPS = 20_000


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without the GIL, and cache wherever Numba finds a folder that it may write to."""
    compiled = numba.njit(nogil=True)(function)
    with suppress(RuntimeError):
        compiled._cache = ForgivingCache(function)  # what cache=True does, with Numba's own class
    return compiled


def sized(compiled: Any, steps: int) -> Any:
    """The kernel, or its Python source if so few `steps` would not repay loading it."""
    return getattr(compiled, "py_func", compiled) if steps <= _FEW_STEPS else compiled


class _Notice(event.Listener):
    """Logs one line once the kernels of either package have kept the user waiting."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._began = self._spent = 0.0
        self._timer: threading.Timer | None = None
        self._said = False

    def on_start(self, started: Any) -> None:
        if self._is_ours(started):
            with self._lock:
                self._depth += 1
                if self._depth == 1 and not self._said:
                    self._began = time.monotonic()
                    self._timer = threading.Timer(max(_PATIENCE - self._spent, 0), self._say)
                    self._timer.daemon = True
                    self._timer.start()

    def on_end(self, ended: Any) -> None:
        if self._is_ours(ended):
            with self._lock:
                self._depth -= 1
                if self._depth == 0 and self._timer:
                    self._timer.cancel()
                    self._spent += time.monotonic() - self._began

    @staticmethod
    def _is_ours(compilation: Any) -> bool:
        module = str(compilation.data["dispatcher"].py_func.__module__)
        return module.startswith(("explicit.", "symapsp."))

    def _say(self) -> None:
        self._said = True
        logging.getLogger("explicit").warning(
            "Compiling kernels for this processor; later runs load them from a cache."
        )


event.register("numba:compile", _Notice())
