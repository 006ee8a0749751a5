"""A tour, how it was found, and the ways to write it down."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from explicit._base.atomic import atomic_path
from explicit._base.pictures import canvas
from explicit.tsp import _plot
from explicit.tsp._problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The best tour that `solve` found. It need not be the shortest there is.

    Attributes
    ----------
    tour : list
        Every city once, in the order of the visits.
    length : int or float
        An exact int if all distances are whole numbers.
    closed : bool
        Whether the tour is a round trip, whose length includes the way back to its first city.
    walk : list
        The tour, with its first city again at the end if it is closed. Over shortest paths, it
        also has every node passed on the way.
    history : list
        The best length so far after each iteration; inf while every tour lacked an arc.
    iteration_best : list
        The length of each iteration's own best tour.
    method : str
    device : str
        "cpu" for threads, or the number, name and kind of the OpenCL device that ran.
    seed : int
        The one given, or else the one drawn.
    seconds : float
    stopped : {"iterations", "seconds", "target", "timeout", "interrupt"}
    problem : Problem

    Examples
    --------
    >>> from explicit import tsp
    >>> result = tsp.solve([[0, 1, 9], [9, 0, 2], [3, 9, 0]], iterations=2)
    >>> result.tour, result.walk, result.history
    ([0, 1, 2], [0, 1, 2, 0], [6, 6])
    """

    length: int | float
    tour: list[Any] = field(repr=False)
    walk: list[Any] = field(repr=False)
    history: list[int | float] = field(repr=False)
    iteration_best: list[int | float] = field(repr=False)
    method: str
    seed: int
    seconds: float
    stopped: str
    problem: Problem
    closed: bool = True
    device: str = "cpu"

    @property
    def iterations(self) -> int:
        """The number of iterations. A time limit or Ctrl-C may have cut the last one short."""
        return len(self.history)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TSPLIB .tour file, which numbers the problem's cities from 1.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from explicit import tsp
        >>> result = tsp.solve([[0, 1, 9], [9, 0, 2], [3, 9, 0]], iterations=2)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result.save(pathlib.Path(folder, "best.tour"))
        ...     tsp.read_tour(pathlib.Path(folder, "best.tour"))
        [1, 2, 3]
        """
        what = "length" if self.closed else "open path, length"
        lines = [
            f"NAME : {' '.join(self.problem.name.split()) or 'unnamed'}.tour",
            f"COMMENT : {what} {self.length}, method {self.method}, seed {self.seed}",
            "TYPE : TOUR",
            f"DIMENSION : {len(self.tour)}",
            "TOUR_SECTION",
            *(str(i + 1) for i in self.problem._order(self.tour)),
            "-1",
            "EOF\n",
        ]
        with atomic_path(path) as scratch:
            scratch.write_text("\n".join(lines), encoding="utf-8", errors="replace")

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the tour and its convergence, and save the picture if `path` is given.

        Cities without coordinates are placed so as to reflect their distances.

        Raises
        ------
        InputError
            If Matplotlib is missing, or knows no format by the suffix of `path`.

        Examples
        --------
        >>> from explicit import tsp
        >>> figure = tsp.solve([(0, 0), (4, 3), (4, 0), (0, 3)], iterations=5).plot()
        >>> len(figure.axes)
        2
        """
        canvas.check(path)
        figure = _plot.draw(self.problem, self.walk, self.history, self.iteration_best)
        if path is not None:
            canvas.save(figure, path)
        return figure
