"""The width profile of a diagram."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from explicit._base.pictures import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(widths: Sequence[int], size: int, ax: "Axes | None", label: str | None) -> "Axes":
    ax = canvas.axes(ax)
    name = f"{canvas.text(label)}: " if label else ""
    facts = f"{name}width {max(widths, default=0):,}, {size:,} nodes"
    ax.plot(widths, drawstyle="steps-mid", linewidth=1.2, label=facts)
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(title="Width profile", xlabel="level, from the top", ylabel="nodes on the level")
    canvas.whole_ticks(ax.xaxis)
    canvas.whole_ticks(ax.yaxis)
    ax.legend(fontsize="small")
    return ax
