"""Runs any solver of the table, and does once what none of them should have to."""

import inspect
import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.memory import check_fits
from explicit._base.threads import worker_count
from explicit._graph.graph import Graph
from explicit._graph.validate import EXACT
from explicit._kernels.scratch import Scratch
from explicit._solvers import auto, table
from explicit._solvers.contract import PIECE, Rows, Run


@dataclass(frozen=True)
class Finished:
    """The rows of a solver that computes the whole matrix at once."""

    matrix: np.ndarray
    predecessors: np.ndarray | None = None
    block: int = 32

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        out[:] = self.matrix[sources]


@dataclass(frozen=True)
class Plan:
    """A solver that is ready to give final rows. It pickles, and threads may share it."""

    method: str
    reason: str
    solver: Rows
    _buffers: Scratch
    potential: np.ndarray | None = None
    """The potentials of the graph, if it has a negative arc."""
    reweighted: bool = False
    cutoff: float = math.inf
    exact_below: float = math.inf
    """Integer distances from this size on may have been rounded; inf if none can get there."""
    work: dict[str, int | float] = field(default_factory=dict)

    @property
    def block(self) -> int:
        """The number of sources that is best passed to `fill` at once, or a multiple of it."""
        return self.solver.block

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        """Write the distances from any number of `sources` into C-ordered float64 rows."""
        sources = np.ascontiguousarray(sources, np.int64)
        self.solve(sources, out)
        self.restore(sources, out)
        self.finish(out)

    def solve(self, sources: np.ndarray, out: np.ndarray) -> None:
        """Write the solver's own rows, which `restore` and `finish` then make final."""
        for start in range(0, len(sources), self.block):
            self.solver.fill(sources[start : start + self.block], out[start : start + self.block])

    def pieces(self, sources: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield a few of the sources at a time, with their rows. The next piece overwrites them."""
        in_turn = getattr(self.solver, "fill_in_turn", None)
        step = self.block if in_turn else min(self.block, PIECE)
        with self._buffers.borrow() as out:
            for start in range(0, len(sources), step):
                block = sources[start : start + step]
                if not in_turn:
                    self.solver.fill(block, out[: len(block)])
                for first in in_turn(block, out) if in_turn else (0,):
                    some = block[first : first + PIECE]
                    self.restore(some, out[: len(some)])
                    self.finish(out[: len(some)])
                    yield some, out[: len(some)]

    def figures(self, sources: np.ndarray) -> np.ndarray | None:
        """The solver's own reduction of one block, if it has one and its distances are final."""
        reduce = getattr(self.solver, "figures", None)
        if not reduce or self.potential is not None or self.exact_below < math.inf:
            return None
        return reduce(sources, self.cutoff)

    def restore(self, sources: np.ndarray, rows: np.ndarray) -> None:
        """Undo the reweighting of the solver's rows."""
        if self.reweighted and self.potential is not None:
            from explicit._kernels.potentials import restore

            restore(rows, sources, self.potential)

    def finish(self, rows: np.ndarray) -> None:
        """Apply the cutoff, and refuse integers that may have been rounded."""
        if self.cutoff < math.inf:
            np.putmask(rows, rows > self.cutoff, np.inf)
        if self.exact_below < math.inf and ((rows >= self.exact_below) & (rows < np.inf)).any():
            raise LimitError(
                f"A distance reaches 2**{math.log2(self.exact_below):.0f}, the explicit engine's "
                "limit for exact sums of these weights. Scale the weights down, or pass floats "
                "to accept rounding."
            )


def plan(
    graph: Graph,
    method: str = "auto",
    *,
    rows: int | None = None,
    cutoff: float | None = None,
    workers: int | None = None,
    count: bool = False,
    predecessors: bool = False,
    streaming: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Plan:
    """Check the request, find negative cycles, choose the solver and do its preprocessing.

    `rows` says how many sources will be asked for; all by default. With `streaming`, no solver
    that holds the whole matrix is used, unless the graph is tiny.
    """
    n, options = len(graph.nodes), dict(options or {})
    limit = checked_cutoff(cutoff)
    run = Run(worker_count(workers), count, predecessors=predecessors)
    entry = None if method == "auto" else table.find(method)
    _check_options(entry, options)
    _check_range(graph)
    potential = _potentials(graph)
    if entry:
        table.check_accepts(entry, graph)
    # Rounding can make a zero cycle of floats negative, so no solver ever sees such arcs.
    reweighted = potential is not None and (not entry or entry._reweight or not graph.integer)
    exact_below = EXACT if potential is None else EXACT // 4
    safe = not graph.integer or graph._path_bound < exact_below
    if reweighted:
        from explicit._kernels import potentials

        graph = potentials.reweighted(graph, potential)
    else:
        run.potential = potential
    if potential is None:
        run.cutoff = max(limit, 0.0)

    reason, solver = "it was asked for", None
    if entry is None:
        method, reason, solver, _ = auto.choose(graph, run, n if rows is None else rows, streaming)
    if n == 0:
        solver = Finished(np.empty((0, 0)))
    elif solver is None:
        solver = _start(table.find(method), graph, run, options, streaming and entry is not None)
    return Plan(
        method,
        reason,
        solver,
        Scratch((PIECE, n), np.float64),
        potential,
        reweighted,
        limit,
        math.inf if safe else exact_below,
        run.work,
    )


def _potentials(graph: Graph) -> np.ndarray | None:
    if graph._lightest >= 0 and not graph._negative_loops:
        return None  # without loading Numba
    from explicit._kernels.potentials import potentials

    return potentials(graph)


def checked_cutoff(cutoff: Any) -> float:
    if cutoff is None:
        return math.inf
    if not isinstance(cutoff, numbers.Real) or cutoff != cutoff or cutoff < 0:
        raise InputError(f"cutoff must be a number that is not negative, not {cutoff!r}.")
    return float(cutoff)


def _check_range(graph: Graph) -> None:
    if 4 * graph._path_bound == math.inf:
        raise LimitError(
            "The weights are so large that their sums could overflow a float64. Scale them down; "
            "if the largest stands for a missing edge, use inf."
        )


def _entry_point(method: table.Method) -> Callable[..., Any]:
    module, _, function = method._module.partition(":")
    loaded = import_module(module)
    return getattr(loaded, function or ("prepare" if hasattr(loaded, "prepare") else "solve"))


def _check_options(method: table.Method | None, options: Mapping[str, Any]) -> None:
    if not options:
        return
    parameters = inspect.signature(_entry_point(method)).parameters.values() if method else ()
    known = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    for name in options:
        if name not in known:
            raise InputError(
                f"The method {method.name if method else 'auto'!r} has no option {name!r}. "
                + (f"Its options are {', '.join(known)}." if known else "It has none of its own.")
            )


def _start(
    method: table.Method, graph: Graph, run: Run, options: Mapping[str, Any], streaming: bool
) -> Rows:
    function, n = _entry_point(method), len(graph.nodes)
    if function.__name__.startswith("prepare"):
        return function(graph, run, **options)
    if streaming:
        raise InputError(
            f"The method {method.name!r} needs the whole matrix in memory, so it cannot work "
            "block by block on a cluster. Use auto."
        )
    check_fits(
        8 * n * n,
        f"The method {method.name!r} holds the matrix of all {n:,} nodes, which",
        "Use auto, which computes only the rows that are asked for.",
    )
    answer = function(graph, run, **options)
    return Finished(*answer) if isinstance(answer, tuple) else Finished(answer)
