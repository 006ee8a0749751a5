"""The heat map of a symbolic result: of all nodes, or of a uniform sample."""

from random import Random
from statistics import median_low
from typing import TYPE_CHECKING

import numpy as np

from explicit._base.pictures import canvas, heatmap
from symapsp._diagrams.space import Relation, Values
from symapsp._results import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symapsp._api.distances import Distances


def draw(result: "Distances", ax: "Axes | None") -> "Axes":
    canvas.check_axes(ax)
    count = result.graph.number_of_nodes()
    if count <= heatmap.SIDE:
        nodes = result.graph._all_values(count, "max_nodes")
    else:
        nodes = _sample(result._answer.network.nodes)
    matrix, order = figures.matrix(result._answer, nodes), list(range(len(nodes)))
    if len(nodes) < count:  # either the first field or the last may be the one that counts most
        by_last = sorted(order, key=lambda at: nodes[at][::-1])
        order = min(order, by_last, key=lambda chain: median_low(matrix[chain[:-1], chain[1:]]))
    labels = [result._decode(nodes[at]) for at in order]
    return heatmap.draw(ax, matrix[np.ix_(order, order)], labels, labels, count)


def _sample(nodes: Relation) -> list[Values]:
    """Different nodes, always the same for one variable order."""
    drawn: set[Values] = set()
    samples = nodes.samples("v", Random(0))
    while len(drawn) < heatmap.SIDE:
        drawn.update(next(samples))
    return sorted(drawn)
