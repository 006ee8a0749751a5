"""The picture of a sweep. It plots logarithms, since a count of nodes may not fit a float."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from explicit._base.errors import InputError
from explicit._base.pictures import canvas
from symapsp._research.runs import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (11.0, 3.6)
_COLOURS = {"symbolic": ["C0", "C9", "C4", "C2"], "explicit": ["C1", "C3", "C5", "C8", "C6"]}
_MARKERS = "os^vD<>"


class Curves(NamedTuple):
    """What the picture shows."""

    title: str | None
    rows: Sequence[Run]
    values: Callable[[str], Mapping[int, Any]]
    """A figure by its name, at each value of the parameter."""
    crossover: tuple[int, int, str] | None
    """The last value at which explicit is ahead, the next, and what happens between them."""


def plot(sweep: Curves, path: str | os.PathLike[str] | None, axes: Any) -> Any:
    if path is not None and axes is not None:
        raise InputError("Give a path or axes, not both.")
    if path is not None:
        with canvas.picture(path, SIZE) as figure:
            return _draw(sweep, figure.subplots(1, 3), titled=True)
    if axes is None:
        canvas.check()
        from matplotlib import pyplot

        return _draw(sweep, pyplot.subplots(1, 3, figsize=SIZE, layout="constrained")[1], True)
    if not hasattr(axes, "__len__") or len(axes) != 3:
        raise InputError("A sweep is drawn on three axes, such as those of pyplot.subplots(1, 3).")
    for each in axes:
        canvas.check_axes(each)
    return _draw(sweep, axes, titled=False)


def _draw(sweep: Curves, axes: Any, titled: bool) -> Any:
    time, size, width = axes
    places = {value: math.log10(n) for value, n in sweep.values("nodes").items() if n}

    def line(ax: "Axes", heights: Mapping[Any, Any], label: str, **style: Any) -> None:
        scale = float if ax is width else math.log10
        points = sorted((places[at], scale(y)) for at, y in heights.items() if y and at in places)
        if points:
            ax.plot(*zip(*points, strict=True), label=label, markersize=4, **style)

    for engine, colours in _COLOURS.items():
        rows = [row for row in sweep.rows if row.engine == engine]
        for i, method in enumerate(dict.fromkeys(row.method for row in rows)):
            seconds = {row.value: row.seconds for row in rows if row.method == method}
            look = {"color": colours[i % len(colours)], "marker": _MARKERS[i % len(_MARKERS)]}
            line(time, seconds, canvas.text(method, 30), **look)
    if sweep.crossover:
        behind, ahead, event = sweep.crossover
        time.axvspan(places[behind], places[ahead], color="0.85", zorder=0, label=event)
    listed = [row for row in sweep.rows if row.engine == "explicit" and row.status == "ok"]
    entries = {row.value: (row.nodes or 0) ** 2 for row in listed}
    line(size, entries, "matrix", color="C1", marker="o")
    for letter, what, colour, marker in (
        ("s", "S, the distances", "C0", "o"),
        ("c", "C, the edges", "C2", "s"),
    ):
        line(size, sweep.values(f"size_{letter}"), what, color=colour, marker=marker)
        line(width, sweep.values(f"width_{letter}"), what, color=colour, marker=marker)

    time.set(title="Time for all pairs", ylabel="seconds")
    size.set(title="Size", ylabel="entries or diagram nodes")
    width.set(title="Width of the diagrams", ylabel="nodes on the widest level")
    width.set_ylim(0, 1.1 * width.get_ylim()[1])
    canvas.whole_ticks(width.yaxis)
    for ax in axes:
        ax.set_xlabel("nodes of the graph")
        _as_powers(ax.xaxis)
        if ax is not width:
            _as_powers(ax.yaxis)
        ax.grid(alpha=0.25)
        if ax.get_legend_handles_labels()[0]:
            ax.legend(fontsize="small")
    if titled and sweep.title:
        time.figure.suptitle(canvas.text(sweep.title, 100))
    return axes


def _as_powers(axis: Any) -> None:
    """Label logarithms as the numbers that they stand for, over at least one power of ten."""
    low, high = axis.get_view_interval()
    if math.floor(high) - math.ceil(low) < 1:
        axis.set_view_interval(math.floor(low), math.ceil(high))
    canvas.whole_ticks(axis)
    axis.set_major_formatter(lambda power, _: f"$10^{{{round(power)}}}$")
