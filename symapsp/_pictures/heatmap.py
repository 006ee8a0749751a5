"""The heat map of a symbolic result: of all nodes, or of a uniform sample."""

from collections.abc import Callable
from random import Random
from statistics import median_low
from typing import TYPE_CHECKING

import numpy as np

from explicit._base.pictures import canvas, heatmap
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.definition import Definition
from symapsp._results import figures
from symapsp._solvers.answer import Answer

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(
    definition: Definition, answer: Answer, listed: Callable[[], list[Values]], ax: "Axes | None"
) -> "Axes":
    """`listed` gives all nodes in their order, and is called only if they are few."""
    canvas.check_axes(ax)
    if (count := definition.node_count) <= heatmap.SIDE:
        nodes = listed()
    else:
        nodes = _sample(answer.network.nodes)
    matrix, order = figures.matrix(answer, nodes), list(range(len(nodes)))
    if len(nodes) < count:  # either the first field or the last may be the one that counts most
        by_last = sorted(order, key=lambda at: nodes[at][::-1])
        order = min(order, by_last, key=lambda chain: median_low(matrix[chain[:-1], chain[1:]]))
    labels = [definition.codec.decode(nodes[at]) for at in order]
    return heatmap.draw(ax, matrix[np.ix_(order, order)], labels, labels, count)


def _sample(nodes: Relation) -> list[Values]:
    """Different nodes, always the same for one variable order."""
    drawn: set[Values] = set()
    samples = nodes.samples("v", Random(0))
    while len(drawn) < heatmap.SIDE:
        drawn.update(next(samples))
    return sorted(drawn)
