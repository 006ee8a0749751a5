"""A path among obstacles, on a graph whose nodes are pairs of integers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError
from explicit._base.pictures import canvas
from explicit._base.pictures.canvas import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = tuple[int, ...]
Span = tuple[int, int]
"""The least and the largest value of a coordinate."""

_CELLS = 256
_CLOSE_UP = 8  # a path that spans less than this part of a large graph is shown from close by
_MARGIN = 8


def not_planar(why: str) -> InputError:
    return InputError(
        f"A path is drawn on a graph whose nodes are pairs of integers, like a grid's, but {why}. "
        "List the path instead, or draw a heat map."
    )


class Ruler(NamedTuple):
    """One axis of the picture: cell c holds the coordinates x with x >> shift == c."""

    cells: range
    shift: int

    @classmethod
    def over(cls, low: int, high: int) -> "Ruler":
        shift = ((high - low) // _CELLS).bit_length()
        return cls(range(low >> shift, (high >> shift) + 1), shift)

    @property
    def ends(self) -> Span:
        """The first coordinate of the first cell, and the first after the last."""
        return self.cells.start << self.shift, self.cells.stop << self.shift


def rulers(whole: Sequence[Span], used: Sequence[Span]) -> list[Ruler]:
    """The axes for a graph that spans `whole`, whose shortest paths span `used`."""
    reach = max(high - low for low, high in used)
    side = max(high - low for low, high in whole)
    margin = side if side < _CELLS or reach * _CLOSE_UP >= side else max(reach // 2, _MARGIN)
    return [
        Ruler.over(max(first, low - margin), min(last, high + margin))
        for (first, last), (low, high) in zip(whole, used, strict=True)
    ]


@dataclass(frozen=True)
class Route:
    """What the picture shows. The first coordinate runs down, and the second across."""

    names: Sequence[str]
    rulers: Sequence[Ruler]
    occupied: np.ndarray
    """For each cell: whether it holds a node."""
    blocked: np.ndarray
    """For each cell: whether it holds a place that is no node."""
    length: int | float
    points: Sequence[Point]
    """Nodes of one shortest path in their order, with both ends."""
    complete: bool = True
    """Whether `points` is the whole path."""
    region: np.ndarray | None = None
    """For each cell: whether any shortest path meets it."""


def draw(route: Route, ax: "Axes | None") -> "Axes":
    from matplotlib.colors import to_rgba
    from matplotlib.patches import Patch

    ax = canvas.axes(ax)
    down, across = scales = [Scale.of(*ruler.ends) for ruler in route.rulers]
    (top, bottom), (left, right) = (
        [scale(end) - scale(scale.origin + 1) / 2 for end in ruler.ends]
        for scale, ruler in zip(scales, route.rulers, strict=True)
    )
    height, width = (ruler.ends[1] - ruler.ends[0] for ruler in route.rulers)
    alike = down.shift == across.shift and max(height, width) <= 8 * min(height, width)
    layers = [
        (route.region, to_rgba("C0", 0.25), "on a shortest path"),
        (route.blocked & route.occupied, to_rgba("black", 0.6), "some nodes missing"),
        (route.blocked & ~route.occupied, to_rgba("0.15"), "no node"),
    ]
    keys: list[Any] = []
    for cells, colour, meaning in layers:
        if cells is not None and cells.any():
            pixels = cells[..., None] * np.array(colour)
            ax.imshow(pixels, extent=(left, right, bottom, top), interpolation="nearest")
            keys.append(Patch(color=colour, linewidth=0, label=meaning))
    y, x = ([scale(point[i]) for point in route.points] for i, scale in enumerate(scales))
    if route.complete:
        keys += ax.plot(x, y, color="C3", linewidth=1.8, clip_on=False, label="path")
    elif len(x) > 2:
        keys += ax.plot(x, y, ".", color="C3", clip_on=False, label="nodes along one path")
    for at, marker, meaning in ((0, "o", "start"), (-1, "*", "end")):
        style: dict[str, Any] = {
            "color": "C3",
            "markeredgecolor": "white",
            "markersize": 9 - 6 * at,
        }
        keys += ax.plot(x[at], y[at], marker, clip_on=False, zorder=3, label=meaning, **style)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal" if alike else "auto")
    ax.set_ylabel(down.label(canvas.text(route.names[0])))
    ax.set_xlabel(across.label(canvas.text(route.names[1])))
    ax.set_title(f"Shortest path of length {canvas.figure_text(route.length)}", pad=14)
    canvas.whole_ticks(ax.xaxis, 6)
    canvas.whole_ticks(ax.yaxis)
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.02, 1), fontsize="small")
    return ax
