"""Axes to draw on, picture files, and axes for numbers that floats cannot hold."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from explicit._base.atomic import atomic_path
from explicit._base.errors import InputError
from explicit._base.text import quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SAFE_BITS = 400  # Matplotlib multiplies coordinates, so they stay far below the largest float
_SCALED_BITS = 7  # a scaled axis is long enough for whole ticks
_RESOLVED_BITS = 30


def check(path: str | os.PathLike[str] | None = None) -> None:
    """Raise now what drawing to `path` would raise later."""
    try:
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError:
        raise InputError(
            'a picture needs Matplotlib. Install it with: pip install "symapsp[plot]"'
        ) from None
    formats = FigureCanvasBase.get_supported_filetypes()
    if path is not None and PurePath(path).suffix[1:].lower() not in formats:
        raise InputError(f"{path}: unknown picture format. End the name in .png, .svg or .pdf.")


def check_axes(ax: Any) -> None:
    """Raise before any work what `axes` would raise after it."""
    check()
    from matplotlib.axes import Axes

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be a Matplotlib Axes or None, not {type(ax).__name__}.")


def axes(ax: "Axes | None") -> "Axes":
    """The given axes, or those of a new pyplot figure."""
    check_axes(ax)
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(layout="compressed").add_subplot()


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as scratch:
        figure.savefig(scratch, dpi=150)


@contextmanager
def picture(path: str | os.PathLike[str], size: tuple[float, float]) -> Iterator["Figure"]:
    """Yield a figure that needs no display, and write it if the block ends well."""
    check(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    yield figure
    save(figure, path)


def text(value: Any, width: int = 60) -> str:
    """A user's name as Matplotlib should show it: short, printable, and not as mathematics."""
    return quoted(str(value), width)[1:-1].replace("$", r"\$")


def figure_text(value: int | float) -> str:
    """A number for a title: in full up to 15 digits, and rounded beyond."""
    if isinstance(value, float):
        return f"{value:,.7g}"
    return f"{value:,}" if abs(value) < 10**15 else f"{Decimal(value):.4g}"


class Scale(NamedTuple):
    """Maps numbers to floats. It changes them only if they are too large or too close for that."""

    origin: Any = 0
    shift: int = 0

    @classmethod
    def of(cls, low: int | float, high: int | float) -> "Scale":
        size = max(abs(low), abs(high))
        span = high - low or int(isinstance(low, int))
        origin = low if span and size > span * 2**_RESOLVED_BITS else 0
        bits = int(span or size).bit_length()
        return cls(origin, bits - _SCALED_BITS if bits > _SAFE_BITS else 0)

    def __call__(self, value: int | float) -> float:
        return (value - self.origin) / 2**self.shift

    def label(self, name: str) -> str:
        if self.origin:
            name = f"{name} {'−' if self.origin > 0 else '+'} {self._origin_text()}"
        if self.shift:
            name = f"({name})" if self.origin else name
            name = f"{name} / $2^{{{self.shift}}}$"
        return name

    def _origin_text(self) -> str:
        digits = str(abs(self.origin))
        return digits if len(digits) <= 30 else f"{digits[:8]}…{digits[-8:]} ({len(digits)} digits)"


def whole_ticks(axis: Any, most: Any = "auto") -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(most, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
