"""The width profile of a diagram."""

from typing import TYPE_CHECKING

from explicit._base.pictures import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symapsp._api.diagram import Diagram


def draw(diagram: "Diagram", ax: "Axes | None", label: str | None) -> "Axes":
    canvas.check_axes(ax)
    widths = diagram.widths()
    ax = canvas.axes(ax)
    name = f"{canvas.text(label)}: " if label else ""
    facts = f"{name}width {max(widths, default=0):,}, {diagram.size:,} nodes"
    ax.plot(widths, drawstyle="steps-mid", linewidth=1.2, label=facts)
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(title="Width profile", xlabel="level, from the top", ylabel="nodes on the level")
    canvas.whole_ticks(ax.xaxis)
    canvas.whole_ticks(ax.yaxis)
    ax.legend(fontsize="small")
    return ax
