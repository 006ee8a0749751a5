"""One line of progress on a terminal, drawn by the supervisor while the worker prints as usual."""

import io
import os
import sys
from contextlib import suppress
from typing import Any, Protocol

from explicit._base.text import plain
from symapsp._diagrams.limits import format_bytes

_ERASE = "\r\x1b[K"
_BAR_WIDTH = 20
_PATIENCE = 0.5
_SECONDS_A_FRAME = 0.1


class Shown(Protocol):
    """What the line needs to know of a run."""

    done: int
    total: int
    hidden: bool

    def place(self) -> str: ...


def wanted() -> bool:
    return os.isatty(2) and os.environ.get("TERM") not in ("dumb", "unknown")


class Display:
    """The supervisor's side. Each frame is a single write, so nothing can cut it in two."""

    def __init__(self) -> None:
        self._due = _PATIENCE if wanted() else float("inf")
        self._visible = False

    def frame(self, state: Shown, seconds: float, resident: int) -> str | None:
        """The next picture, if one is due."""
        if state.hidden or seconds < self._due:
            return None
        self._due = seconds + _SECONDS_A_FRAME
        return _render(state, seconds, resident)

    def draw(self, frame: str) -> None:
        self._visible = True
        _write(f"\r{frame}\x1b[K\r")

    def erase(self) -> None:
        if self._visible:
            self._visible = False
            _write(_ERASE)


def _write(text: str) -> None:
    with suppress(OSError):  # the terminal has gone
        os.write(2, text.encode(sys.stderr.encoding, "replace"))


def _render(state: Shown, seconds: float, resident: int) -> str:
    from rich.console import Console
    from rich.progress_bar import ProgressBar
    from rich.text import Text

    console = Console(stderr=True, highlight=False)
    bar = ProgressBar(state.total or None, state.done, _BAR_WIDTH, animation_time=seconds)
    pieces = [(piece.text, piece.style or "") for piece in console.render(bar)]
    line = Text.assemble(*pieces)
    line.pad_right(_BAR_WIDTH - len(line))
    line.append(f" {seconds:.0f} s, {format_bytes(resident)}  ", "dim")
    line.append(plain(state.place()))
    line.truncate(console.width - 1, overflow="ellipsis")
    with console.capture() as captured:
        console.print(line, end="", no_wrap=True)
    return captured.get()


class _Erasing(io.TextIOWrapper):
    """The worker's side: a stream that writes whole lines, each over the display."""

    active = False
    _line_starts = True

    def write(self, text: str) -> int:
        if text:
            super().write(_ERASE * (_Erasing.active and self._line_starts) + text)
            self._line_starts = text.endswith("\n")
        return len(text)


def share_terminal() -> None:
    """Make this process's own lines replace the display, which is then drawn below them."""
    if not wanted():
        return
    _Erasing.active = True
    for name in ("stdout", "stderr"):
        stream: Any = getattr(sys, name)
        if stream.isatty():
            file = open(stream.fileno(), "wb", closefd=False)  # noqa: SIM115
            setattr(sys, name, _Erasing(file, stream.encoding, stream.errors, line_buffering=True))


def give_way() -> None:
    """Erase the display from the worker's side, for good."""
    if _Erasing.active:
        _Erasing.active = False
        _write(_ERASE)
