"""Threads for calls that nothing interrupts, so that the caller stays free to walk away."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

_STACK_BYTES = 16 * 2**20
_DEEP_STACK_BYTES = 255 * 2**20  # the most that Windows grants
_starting = threading.Lock()
_idle: dict[bool, list["Worker"]] = {False: [], True: []}


def _run_as_daemon(target: Callable[[], object]) -> None:
    """Before 3.14, a Python that is exiting ends each thread that comes back from a library.

    glibc then unwinds the thread's stack, which crashes in OxiDD. So the thread sleeps instead.
    """
    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if libc is None or not hasattr(libc, "_pthread_cleanup_push"):
        target()
        return
    handler = (ctypes.c_void_p * 4)()  # not being on the stack, it runs before any unwinding
    libc._pthread_cleanup_push(handler, libc.pause, None)
    try:
        target()
    finally:
        libc._pthread_cleanup_pop(handler, 0)


def start_thread(target: Callable[[], object], deep: bool = False) -> threading.Thread:
    """Start a daemon with room for a recursion over thousands of levels, or if `deep` 500,000."""
    thread = threading.Thread(target=_run_as_daemon, args=(target,), daemon=True)
    with _starting:
        usual = threading.stack_size(_DEEP_STACK_BYTES if deep else _STACK_BYTES)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    return thread


class Worker:
    """A thread that makes one call at a time. It is `released` after each, or else `dismissed`."""

    def __init__(self, deep: bool) -> None:
        self._deep = deep
        self._calls: SimpleQueue[Any] = SimpleQueue()
        self._outcomes: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()
        self._thread = start_thread(self._serve, deep)

    @classmethod
    def calling(cls, function: Callable[..., Any], arguments: Any, deep: bool = False) -> "Worker":
        try:
            worker = _idle[deep].pop()
        except IndexError:
            worker = cls(deep)
        worker._calls.put((function, arguments))
        return worker

    def outcome(self, seconds: float) -> tuple[Any, BaseException | None] | None:
        """The call's result and its error; None if it has not ended in this time."""
        try:
            return self._outcomes.get(timeout=seconds)
        except Empty:
            return None

    def release(self) -> None:
        _idle[self._deep].append(self)

    def dismiss(self) -> threading.Thread:
        """Let the thread end with its call."""
        self._calls.put(None)
        return self._thread

    def _serve(self) -> None:
        while call := self._calls.get():
            try:
                self._outcomes.put((call[0](*call[1]), None))
            except BaseException as error:
                self._outcomes.put((None, error.with_traceback(None)))
            del call  # or an idle thread would keep a manager alive


def _forget_threads() -> None:
    global _starting
    _starting = threading.Lock()
    for workers in _idle.values():
        workers.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_threads)
