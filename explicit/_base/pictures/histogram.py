"""The histogram of a result of either engine."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from explicit._base.pictures import canvas
from explicit._base.pictures.canvas import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 256  # more bins become one outline


def draw(count: Callable[[], Sequence[tuple[Any, Any, int]]], ax: "Axes | None") -> "Axes":
    """Draw the rows (low, high, pairs) of `count`, which runs only once drawing is sure to work."""
    canvas.check_axes(ax)
    rows = count()
    ax = canvas.axes(ax)
    if not rows:
        ax.set(title="No pair is connected", xlabel="distance", ylabel="pairs")
        return ax
    lows, highs, counts = zip(*rows, strict=True)
    across, up = Scale.of(lows[0], highs[-1]), Scale.of(0, max(counts))
    edges, heights = [across(low) for low in lows], [up(pairs) for pairs in counts]
    per_bin = "pairs"
    if isinstance(lows[0], int):
        half = across(across.origin + 1) / 2
        edges = [edge - half for edge in (*edges, across(highs[-1] + 1))]
        canvas.whole_ticks(ax.xaxis)
        if (width := highs[0] - lows[0] + 1) > 1:
            per_bin = f"pairs in each bin of {canvas.figure_text(width)}"
    elif lows[0] < highs[-1]:
        edges.append(across(highs[-1]))
    else:
        edges = [edges[0] + side * (abs(edges[0]) or 1) / 20 for side in (-1, 1)]
    if len(rows) > _MOST_BARS:
        ax.stairs(heights, edges, fill=True)
    else:
        widths = [right - left for left, right in pairwise(edges)]
        ax.bar(edges[:-1], heights, widths, align="edge", edgecolor="white", linewidth=0.4)
    canvas.whole_ticks(ax.yaxis)
    title = f"Distances of {canvas.figure_text(sum(counts))} connected pairs"
    ax.set(title=title, xlabel=across.label("distance"), ylabel=up.label(per_bin))
    return ax
