"""A matrix of distances as colours."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.pictures import canvas
from explicit._base.pictures.canvas import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIDE = 256
"""The most rows and columns of a heat map. A graph with more nodes is sampled."""
_ALL_LABELLED = 24
_SOME_LABELS = 6
_NO_PATH = "0.85"


def draw(
    ax: "Axes | None", matrix: np.ndarray, sources: Sequence[Any], targets: Sequence[Any], of: int
) -> "Axes":
    """Draw `matrix`, of floats or Python ints with inf, whose targets are among `of` nodes."""
    from matplotlib import colormaps

    ax = canvas.axes(ax)
    ax.set(xlabel="to", ylabel="from")
    if not matrix.size:
        ax.set(title="There is no pair of nodes", xticks=[], yticks=[])
        return ax
    finite = matrix != np.inf
    values = matrix[finite].tolist()
    scale = Scale.of(min(values, default=0), max(values, default=0))
    shown = np.ma.masked_array(np.zeros(matrix.shape), ~finite)
    shown[finite] = [scale(value) for value in values]
    colours = colormaps["viridis"].with_extremes(bad=_NO_PATH)
    square = len(sources) == len(targets)
    image = ax.imshow(shown, colours, aspect="equal" if square else "auto", interpolation="nearest")
    label = scale.label("distance") + ("" if finite.all() else " (grey: no path)")
    bar = ax.figure.colorbar(image, ax=ax, label=label)
    if all(value % 1 == 0 for value in values):
        canvas.whole_ticks(bar.ax.yaxis)
    _label(ax.yaxis, sources)
    if max(map(len, _label(ax.xaxis, targets))) > 3:
        ax.tick_params("x", labelrotation=90)
    sampled = f"A sample of {len(targets)} of {canvas.figure_text(of)} nodes"
    ax.set_title(sampled if len(targets) < of else "Distance matrix")
    return ax


def _label(axis: Any, nodes: Sequence[Any]) -> list[str]:
    count = len(nodes) if len(nodes) <= _ALL_LABELLED else _SOME_LABELS
    places = np.linspace(0, len(nodes) - 1, count).round().astype(int).tolist()
    names = [str(nodes[at]) for at in places]
    if count < len(nodes) and max(map(len, names)) > 16:  # cut short, these would tell nothing
        axis.set_ticks([])
        return [""]
    axis.set_ticks(places, [canvas.text(name, 16) for name in names], fontsize="small")
    return names
