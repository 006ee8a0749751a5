"""The picture of a path on a graph whose nodes are listed."""

import numbers
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.pictures import route

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def checked(nodes: Sequence[Any]) -> list[route.Point]:
    """The nodes as pairs of Python ints."""
    for node in nodes:
        pair = isinstance(node, tuple) and len(node) == 2
        if not pair or not all(isinstance(part, numbers.Integral) for part in node):
            raise route.not_planar(f"this one has the node {node!r}")
    return [(int(row), int(column)) for row, column in nodes]


def draw(
    labels: Sequence[Any], steps: Sequence[Any], length: int | float, ax: "Axes | None"
) -> "Axes":
    nodes, path = checked(labels), checked(steps)
    whole = _spans(nodes)
    down, across = rulers = route.rulers(whole, _spans(path))
    held = Counter((row >> down.shift, column >> across.shift) for row, column in nodes)
    counts = np.array([[held[row, column] for column in across.cells] for row in down.cells])
    places = np.outer(*map(_places, rulers, whole))
    names = "first coordinate", "second coordinate"
    return route.draw(route.Route(names, rulers, counts > 0, counts < places, length, path), ax)


def _spans(nodes: Sequence[route.Point]) -> list[route.Span]:
    return [(min(values), max(values)) for values in zip(*nodes, strict=True)]


def _places(ruler: route.Ruler, span: route.Span) -> np.ndarray:
    """How many coordinates of the span each cell holds."""
    (low, high), shift = span, ruler.shift
    sizes = [min(cell + 1 << shift, high + 1) - max(cell << shift, low) for cell in ruler.cells]
    return np.array(sizes, object)
