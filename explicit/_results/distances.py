"""The result of `apsp`."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from explicit._graph.graph import Graph
from explicit._results import storage
from explicit._results.figures import Number, RowFigures
from explicit._results.passes import Runner
from explicit._results.queries import Queries
from explicit._results.supply import Held


class Distances(Queries):
    """A distance matrix that answers in the graph's labels. `apsp` and `open_zarr` return one.

    With integer weights every figure is an exact Python int, and the mean a Fraction. Figures
    range over the ordered pairs u != v that have a path: with ``sources=`` over those that start
    at a source, with ``cutoff=`` over those within it.

    Attributes
    ----------
    matrix : numpy.ndarray
        ``matrix[i, j]`` is the distance from ``sources[i]`` to ``nodes[j]``, or `unreachable`.
        Of a store on disk it is a ``zarr.Array``, which reads only what is sliced.
    nodes, sources : sequence
        The labels of the columns and of the rows.
    unreachable : float or int
        inf, or the largest value of an integer dtype.
    predecessors : numpy.ndarray or None
        If asked for: the position of the node before ``nodes[j]`` on a shortest path from
        ``sources[i]``; -9999, as in SciPy, for the source itself and where there is no path.
        A node beyond the cutoff keeps its entry if a path to a node within it passes there.
    graph : Graph
        The graph that was solved.
    cutoff : float or None
        The cutoff that was asked for.
    method, reason : str
        The solver that ran, and why it was chosen.
    work : dict
        What the solver counted, by name.

    Examples
    --------
    >>> import networkx as nx
    >>> from symapsp import explicit
    >>> d = explicit.apsp(nx.path_graph("abcd"))
    >>> d.diameter(), d.diameter_pair(), d.mean(), d.center()
    (3, ('a', 'd'), Fraction(5, 3), ['b', 'c'])
    >>> d.histogram()
    [(1, 1, 6), (2, 2, 4), (3, 3, 2)]
    """

    def __init__(
        self,
        held: Held,
        runner: Runner,
        method: str,
        reason: str,
        work: Mapping[str, Number] | None = None,
        figures: RowFigures | None = None,
        predecessors: np.ndarray | None = None,
    ) -> None:
        super().__init__(held, runner, method, reason, work, figures)
        self._held, self.predecessors = held, predecessors
        self.matrix: np.ndarray = held.matrix
        self.unreachable = storage.marker(held.dtype)

    @classmethod
    def _holding(cls, graph: Graph, matrix: np.ndarray, method: str, work: Any) -> "Distances":
        """A float64 matrix that was computed elsewhere, as in a comparison."""
        return cls(Held(graph, None, None, matrix), Runner(1), method, "", work)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the matrix to ``.npy``, or with its labels to ``.csv`` or a ``.zarr`` store.

        A store has the smallest dtype that changes no entry; see `write_zarr`.
        """
        if Path(path).suffix.lower() != ".zarr":
            from explicit._results.files import save

            save(path, self._held, self.sources)
            return
        from explicit._results.store.draft import Draft

        dtype = None if self.graph.integer else self._held.dtype
        draft = Draft(path, self.graph, self._held.chosen, self.cutoff, dtype)
        if not draft.finished:
            draft.complete(self._held, self._runner, self.method, self.reason)

    def __repr__(self) -> str:
        return self._describe("Distances", f" {self._held.dtype}")

    def _entry(self, row: int, column: int) -> Any:
        if not isinstance(self.matrix, np.ndarray):
            return super()._entry(row, column)
        value = self.matrix[row, column]
        return math.inf if value == self.unreachable else value

    def _tree(self, row: int) -> np.ndarray:
        if self.predecessors is None or self._has_gaps:
            return super()._tree(row)
        return self.predecessors[row]
