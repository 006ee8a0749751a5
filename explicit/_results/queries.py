"""The questions that every result answers, wherever its rows come from."""

import math
import numbers
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.errors import InputError, NegativeCycleError, NoPathError
from explicit._results import histogram, storage
from explicit._results.figures import Number, RowFigures
from explicit._results.passes import Runner
from explicit._results.supply import Supply

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Queries:
    """The common part of `Distances` and `Summary`."""

    def __init__(
        self,
        supply: Supply,
        runner: Runner,
        method: str,
        reason: str,
        work: Mapping[str, Number] | None = None,
        figures: RowFigures | None = None,
    ) -> None:
        self._supply, self._runner, self._known = supply, runner, figures
        self.graph, self.cutoff = supply.graph, supply.cutoff
        self.method, self.reason, self.work = method, reason, dict(work or {})
        self.nodes: Sequence[Any] = self.graph.nodes
        self.sources: Sequence[Any] = self.graph.nodes
        self._rows: dict[int, int] | None = None
        if supply.chosen is not None:
            self._rows = {start: row for row, start in enumerate(supply.starts.tolist())}
            self.sources = tuple(self.nodes[start] for start in self._rows)
        self._last_row: tuple[int, np.ndarray] | None = None
        self._last_tree: tuple[int, np.ndarray] | None = None
        self._histograms: dict[int, list[int]] = {}

    def distance(self, u: Hashable, v: Hashable) -> Number:
        """The length of a shortest path from `u` to `v`; ``math.inf`` if there is none."""
        value = self._entry(self._row_of(u), self.graph.index(v))
        return math.inf if value == math.inf else self._number(value)

    def path(self, u: Hashable, v: Hashable) -> Iterator[Any]:
        """The nodes of a simple shortest path from `u` to `v`, both included.

        Raises `NoPathError` at once if there is none.
        """
        if self.distance(u, v) == math.inf:
            within = "" if self.cutoff is None else f" within the cutoff {self.cutoff}"
            raise NoPathError(f"There is no path from {u!r} to {v!r}{within}.")
        parents, steps = self._tree(self._row_of(u)), [self.graph.index(v)]
        while parents[steps[-1]] >= 0:
            steps.append(int(parents[steps[-1]]))
        return (self.nodes[step] for step in reversed(steps))

    def connected_pairs(self) -> int:
        """The number of ordered pairs u != v with a path."""
        return int(self._figures.reached.sum())

    def total(self) -> Number:
        """The sum of the distances of the connected pairs."""
        return (sum if self.graph.integer else math.fsum)(self._figures.totals)

    def mean(self) -> Fraction | float | None:
        """The mean distance of the connected pairs; None if there are none."""
        total, pairs = self.total(), self.connected_pairs()
        if not pairs:
            return None
        return Fraction(total, pairs) if isinstance(total, int) else total / pairs

    def diameter(self) -> Number:
        """The largest distance of a connected pair; 0 if there is none."""
        return self._number(self._figures.most.max() if self.connected_pairs() else 0)

    def diameter_pair(self) -> tuple[Any, Any] | None:
        """A pair (u, v) whose distance is the diameter; None if no pair is connected."""
        if not self.connected_pairs():
            return None
        row = int(self._figures.most.argmax())
        others = np.where(self._row(row) < np.inf, self._row(row), -np.inf)
        others[self._supply.starts[row]] = -np.inf
        return self.sources[row], self.nodes[int(others.argmax())]

    def eccentricity(self, u: Hashable) -> Number:
        """The largest finite distance from `u`; 0 if it reaches nothing further than itself."""
        figures, at = self._figures_of(u)
        return self._number(max(figures.most[at], 0))

    def closeness(self, u: Hashable) -> float:
        """The share of the other nodes that `u` reaches, over their mean distance from `u`.

        It is 0 if that mean is not positive. NetworkX's ``closeness_centrality`` is the same for
        an undirected graph; for a directed one it takes the distances to `u`.
        """
        figures, at = self._figures_of(u)
        reached, total = int(figures.reached[at]), figures.totals[at]
        return reached / total * reached / (len(self.nodes) - 1) if total > 0 else 0.0

    def radius(self) -> Number:
        """The least eccentricity; 0 for a graph without nodes."""
        return self._number(self._figures.eccentricities.min() if len(self.sources) else 0)

    def center(self) -> list[Any]:
        """The nodes of least eccentricity."""
        return self._with_eccentricity(self.radius())

    def periphery(self) -> list[Any]:
        """The nodes of largest eccentricity."""
        return self._with_eccentricity(self._figures.eccentricities.max(initial=0))

    def count_at(self, k: Number) -> int:
        """The number of ordered pairs u != v at distance `k`; for inf, those without a path."""
        if not isinstance(k, numbers.Real) or k != k:
            raise InputError(f"A distance is a number, not {k!r}.")
        if k == math.inf:
            return len(self.sources) * (len(self.nodes) - 1) - self.connected_pairs()
        least, most = self._figures.extremes
        if k == -math.inf or (self.graph.integer and not (least <= k <= most and k % 1 == 0)):
            return 0
        if self._tally is not None:
            return int(self._tally[int(k) - int(least)])
        equal = self._runner.gather(self._supply, partial(self._supply.matching, float(k)))
        return sum(equal) - len(self.sources) * int(k == 0)

    def histogram(self, bins: int | None = None) -> list[tuple[Number, Number, int]]:
        """Rows (low, high, count) that count the connected pairs by distance.

        There are at most `bins` rows of equal width, 64 by default. With integer weights both
        bounds are included, and a row is one distance if they all fit. With float weights only
        the last row includes its upper bound.
        """
        bounds = histogram.bounds(*self._figures.extremes, bins, self.graph.integer)
        if not bounds:
            return []
        lows, key = np.array([low for low, _ in bounds], np.float64), int(bins or 0)
        if key not in self._histograms:
            if self._tally is None:
                counts = self._binned(lows)
            else:
                counts = np.add.reduceat(self._tally, (lows - lows[0]).astype(np.int64))
            self._histograms[key] = counts.tolist()
        return [(*bound, count) for bound, count in zip(bounds, self._histograms[key], strict=True)]

    def verify(self) -> bool:
        """Check every row against Bellman's equations, without the solver that made it.

        No arc may shorten a distance, every finite distance must be the length of a path, and the
        figures must be those of the rows. The check is exact for integer weights, and to a
        relative 1e-12 for floats (to the dtype's precision, if that is narrower than float64).
        """
        supply = self._supply
        try:
            parts = self._runner.gather(supply, supply.checker(self._potential))
        except NegativeCycleError:
            return False
        if not all(parts):
            return False
        tolerance = 0.0 if self.graph.integer else storage.precision(np.dtype(np.float64))
        found = supply.in_order(RowFigures.joined(filter(None, parts)))
        return self._known is None or self._known.matches(found, tolerance)

    def plot_histogram(self, ax: "Axes | None" = None, bins: int | None = None) -> "Axes":
        """Draw `histogram` on these Matplotlib axes or on new ones, and return the axes."""
        from explicit._base.pictures.histogram import draw

        return draw(lambda: self.histogram(bins), ax)

    def plot_heatmap(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the matrix as colours; beyond 256 nodes, a sample of its rows and columns."""
        from explicit._results.sampling import draw_heatmap

        return draw_heatmap(self._supply, self.sources, ax)

    def plot_path(self, u: Hashable, v: Hashable, ax: "Axes | None" = None) -> "Axes":
        """Draw a shortest path and the obstacles, if the nodes are pairs of integers."""
        from explicit._base.pictures.points import draw

        return draw(self.nodes, list(self.path(u, v)), self.distance(u, v), ax)

    def _repr_html_(self) -> str:
        """The figures appear once a query has computed them."""
        from explicit._base.pictures.notebook import table

        facts = self.graph._facts() | {
            "sources": None if self._rows is None else len(self.sources),
            "cutoff": self.cutoff,
            "method": f"{self.method} ({self.reason})",
        }
        if self._known is not None:
            facts["connected pairs"] = self.connected_pairs()
            facts |= {"diameter": self.diameter(), "mean distance": self.mean()}
        return table(type(self).__name__, facts)

    def _describe(self, kind: str, dtype: str = "") -> str:
        within = "" if self.cutoff is None else f", cutoff {self.cutoff}"
        return (
            f"<{kind}: {len(self.sources):,} x {len(self.nodes):,}{dtype}{within}, "
            f"{self.graph.number_of_edges():,} arcs, by {self.method}>"
        )

    def _number(self, value: Any) -> Number:
        return int(value) if self.graph.integer else float(value)

    def _row_of(self, node: Hashable) -> int:
        start = self.graph.index(node)
        if self._rows is None:
            return start
        if start not in self._rows:
            raise InputError(f"The node {node!r} is not among the sources. Add it to sources=.")
        return self._rows[start]

    def _entry(self, row: int, column: int) -> Any:
        return self._row(row)[column]

    def _row(self, row: int) -> np.ndarray:
        """One row as float64. The last is kept, as questions often come row by row."""
        if not (last := self._last_row) or last[0] != row:
            last = self._last_row = row, self._supply.row(row)
        return last[1]

    @property
    def _figures(self) -> RowFigures:
        if self._known is None:
            self._known = RowFigures.joined(self._runner.gather(self._supply, self._supply.figures))
        return self._known

    def _figures_of(self, node: Hashable) -> tuple[RowFigures, int]:
        """Figures that cover the node's row, and its place in them."""
        row = self._row_of(node)
        if self._known is None:
            return self._supply.figures(slice(row, row + 1)), 0
        return self._known, row

    @cached_property
    def _tally(self) -> np.ndarray | None:
        """The pairs at each whole distance from the least on, if these are few beside the nodes."""
        least, most = self._figures.extremes
        if not self.graph.integer or most - least > 4096 + 4 * len(self.nodes):
            return None
        return self._binned(np.arange(int(least), int(most) + 1).astype(np.float64))

    def _binned(self, lows: np.ndarray) -> np.ndarray:
        counts, supply = np.zeros(len(lows), np.int64), self._supply
        self._runner.run(
            supply, partial(supply.binned, lows), lambda _, more: np.add(counts, more, out=counts)
        )
        return counts

    def _with_eccentricity(self, value: float) -> list[Any]:
        rows = np.flatnonzero(self._supply.near(self._figures.eccentricities, value))
        return [self.sources[row] for row in rows.tolist()]

    @cached_property
    def _potential(self) -> np.ndarray | None:
        from explicit._kernels.potentials import potentials

        return potentials(self.graph)

    def _tree(self, row: int) -> np.ndarray:
        """The predecessors of one row. The last are kept, as paths are often asked for by row."""
        from explicit._results import paths

        if (last := self._last_tree) and last[0] == row:
            return last[1]
        start = self._supply.starts[row : row + 1]
        if self._has_gaps or not (self.graph.integer or self._supply.dtype == np.float64):
            distances = paths.fresh_rows(self.graph, self._potential, start)
        else:
            distances = self._row(row)[None]
        parents = np.empty(distances.shape, np.int32)
        paths.fill_predecessors(self.graph, self._potential, start, distances, parents)
        self._last_tree = row, parents[0]
        return parents[0]

    @property
    def _has_gaps(self) -> bool:
        from explicit._results.paths import cutoff_leaves_gaps

        return self.cutoff is not None and cutoff_leaves_gaps(self.graph)
