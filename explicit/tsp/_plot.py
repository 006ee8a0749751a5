"""The picture of a tour and its convergence. Matplotlib loads only when it is needed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.text import quoted
from explicit.tsp._problem import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELLED = 30  # more cities than this go without their labels
_LANDMARKS = 50


def draw(
    problem: Problem, walk: Sequence[Any], history: Sequence[float], iteration_best: Sequence[float]
) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(11, 5), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    _draw_walk(left, problem, walk)
    name = f"{quoted(problem.name)[1:-1]}: " if problem.name else ""
    length = f"{history[-1]:,}" if isinstance(history[-1], int) else f"{history[-1]:,.7g}"
    left.set_title(f"{name}{len(problem):,} cities, length {length}", parse_math=False)

    iterations = np.arange(1, len(history) + 1)
    own, best = np.array(iteration_best, float), np.array(history, float)
    right.plot(iterations, own, ".", color="0.65", markersize=3, label="best of the iteration")
    right.step(iterations, best, "o-", where="post", markevery=[-1], label="best so far")
    right.set(title="Convergence", xlabel="iteration", ylabel="length")
    right.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    right.ticklabel_format(axis="y", useOffset=False)
    right.legend(loc="upper right")
    return figure


def _draw_walk(axes: "Axes", problem: Problem, walk: Sequence[Any]) -> None:
    aspect = 1.0
    if problem.coordinates is None or problem.coordinates.shape[1] < 2:
        x, y = _layout(problem.distances)
        axes.set(xticks=[], yticks=[], xlabel="places estimated from the distances")
    elif problem._geographic:
        y, x = problem.coordinates.T
        axes.set(xlabel="longitude", ylabel="latitude")
        aspect = 1 / max(np.cos(np.radians(y.mean())), 0.2)
    else:
        x, y = problem.coordinates.T[:2]
    order = [problem._index[city] for city in walk]
    scale = min(1.0, (100 / len(problem)) ** 0.3)
    axes.plot(x[order], y[order], linewidth=1.4 * scale)
    axes.plot(x, y, "o", color="0.15", markersize=3.5 * scale, markeredgewidth=0)
    axes.plot(x[order[0]], y[order[0]], "s", color="C3", markersize=6)
    axes.set_aspect(aspect, adjustable="datalim")
    if len(problem) <= _LABELLED:
        axes.margins(0.1)
        for city, *place in zip(problem.cities, x, y, strict=True):
            label = quoted(str(city), 20)[1:-1]
            axes.annotate(
                label, tuple(place), (4, 4), textcoords="offset points", size=8, parse_math=False
            )


def _layout(distances: np.ndarray) -> np.ndarray:
    """Place cities in the plane by classical scaling of their distances to a few landmarks."""
    n = len(distances)
    landmarks = np.linspace(0, n - 1, min(n, _LANDMARKS)).astype(int)
    apart = (distances[:, landmarks] + distances[landmarks].T) / 2
    farthest = apart.max(where=np.isfinite(apart), initial=0) or 1.0
    squares = np.minimum(apart / farthest, 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    places = np.zeros((2, n))
    places[:n] = (vectors[:, :2] * np.sqrt(sizes[:2])).T
    return places
