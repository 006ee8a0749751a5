"""The pictures that the command line writes, for results of either engine."""

import os
from typing import Any

from explicit._base.pictures import canvas, points


def check(path: str | os.PathLike[str], graph: Any = None) -> None:
    """Raise before solving what drawing would raise after it; with `graph`, for a path."""
    canvas.check(path)
    if hasattr(graph, "_definition"):
        from symapsp._pictures import route

        route.check(graph._definition)
    elif graph is not None:
        points.checked(graph.nodes)


def write_overview(path: str | os.PathLike[str], result: Any) -> None:
    """The histogram beside the heat map."""
    with canvas.picture(path, (11, 4.5)) as figure:
        left, right = figure.subplots(1, 2)
        result.plot_histogram(left)
        result.plot_heatmap(right)


def write_path(path: str | os.PathLike[str], result: Any, u: Any, v: Any) -> None:
    with canvas.picture(path, (7.5, 5.5)) as figure:
        figure.set_layout_engine("compressed")
        result.plot_path(u, v, figure.add_subplot())
