"""The front doors for graphs whose matrix should not be in memory."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np

from explicit._base import cluster as _cluster
from explicit._base.errors import InputError
from explicit._base.memory import check_fits
from explicit._base.threads import worker_count
from explicit._graph.convert import Weight, as_graph
from explicit._graph.graph import Graph
from explicit._large.opening import open_zarr
from explicit._large.split import split
from explicit._problems.apsp import source_positions
from explicit._results import storage
from explicit._results.distances import Distances
from explicit._results.figures import RowFigures
from explicit._results.passes import Progress, Runner, slices
from explicit._results.store.draft import Draft
from explicit._results.summary import Summary
from explicit._results.supply import Computed
from explicit._solvers import driver
from explicit._solvers.contract import PIECE

_SMALL_MATRIX = 1 << 22
_ENTRIES_A_BLOCK = 1 << 23


def summarize(
    graph: Any,
    method: str = "auto",
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    unweighted: bool = False,
    missing: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    workers: int | None = None,
    count: bool = False,
    client: Any = None,
    progress: Progress | None = None,
    **options: Any,
) -> Summary:
    """Compute the figures of all distances block by block, without keeping the matrix.

    With the method "auto", the work on a large graph follows the sizes of its components.

    Parameters
    ----------
    graph, method, weight, directed, unweighted, missing, sources, cutoff, workers, count, **options
        As for `apsp`. A method that cannot compute rows by themselves holds the whole matrix.
    client : dask.distributed.Client or str, optional
        A client, or a scheduler's address. The blocks are then computed and reduced on its workers.
    progress : function, optional
        Called in the calling thread with the rows that are done and the rows in all.
        If it raises, the work stops.

    Returns
    -------
    Summary

    Raises
    ------
    InputError, NegativeCycleError, LimitError
        As `apsp` does. A scheduler that cannot be reached is an `InputError`, and one that is lost
        a `LimitError`.

    Examples
    --------
    >>> import networkx as nx
    >>> from symapsp import explicit
    >>> s = explicit.summarize(nx.cycle_graph(6))
    >>> s.connected_pairs(), s.total(), s.histogram()
    (30, 54, [(1, 1, 12), (2, 2, 12), (3, 3, 6)])
    """
    graph = as_graph(
        graph, weight=weight, directed=directed, unweighted=unweighted, missing=missing
    )
    if count and client is not None:
        raise InputError("Work is not counted on a cluster. Leave out count= or client=.")
    chosen, runner = source_positions(graph, sources), _runner(workers, client, progress)

    def prepare(part: Graph, starts: np.ndarray | None, name: str) -> Computed:
        small = _SMALL_MATRIX if part is graph else 0  # those of many parts would add up
        return _supply(part, name, starts, cutoff, runner, options, count, small)

    apart = split(graph, chosen, cutoff, prepare) if method == "auto" else None
    supply = apart or prepare(graph, chosen, method)
    figures = supply.in_order(RowFigures.joined(runner.gather(supply, supply.figures)))
    plan = supply.plan
    reason, work = plan.reason, plan.work if client is None else None
    if apart:
        reason, work = apart.reason, apart.work() if client is None else None
    return Summary(supply, runner, plan.method, reason, work, figures)


def blocks(
    graph: Any,
    method: str = "auto",
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    unweighted: bool = False,
    missing: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    size: int | None = None,
    dtype: Any = np.float64,
    workers: int | None = None,
    **options: Any,
) -> Iterator[tuple[Sequence[Any], np.ndarray]]:
    """Iterate over the distance matrix in blocks of rows.

    The graph is checked and prepared at once, and each block is computed when it is asked for.

    Parameters
    ----------
    graph, method, weight, directed, unweighted, missing, sources, cutoff, dtype, workers, **options
        As for `apsp`.
    size : int, optional
        The rows in each block but the last. By default, enough to keep every thread busy.

    Yields
    ------
    sources : sequence
        The labels of the block's rows.
    rows : numpy.ndarray
        Those rows of ``apsp(graph).matrix``. The array is yours to keep or change.

    Examples
    --------
    >>> from symapsp import explicit
    >>> for sources, rows in explicit.blocks((["a", "b"], ["b", "c"], [2, 3]), size=2):
    ...     print(sources, rows.tolist())
    ('a', 'b') [[0.0, 2.0, 5.0], [inf, 0.0, 3.0]]
    ('c',) [[inf, inf, 0.0]]
    """
    graph = as_graph(
        graph, weight=weight, directed=directed, unweighted=unweighted, missing=missing
    )
    if size is not None and not (hasattr(size, "__index__") and size >= 1):
        raise InputError(f"size must be a positive number of rows, not {size!r}.")
    stored, runner = storage.checked_dtype(dtype, graph), Runner(worker_count(workers))
    supply = _supply(graph, method, source_positions(graph, sources), cutoff, runner, options)
    n, round_ = len(graph.nodes), supply.block * runner.workers
    size = size or round_ * max(1, _ENTRIES_A_BLOCK // max(1, round_ * n))
    rows = min(size, len(supply.starts))
    check_fits(rows * n * stored.itemsize, f"A block of {rows:,} rows", "Pass a smaller size=.")
    return (
        (
            tuple(graph.nodes[start] for start in supply.starts[part].tolist()),
            supply.matrix(part, stored, runner.workers),
        )
        for part in slices(len(supply.starts), size)
    )


def write_zarr(
    graph: Any,
    path: str | os.PathLike[str],
    method: str = "auto",
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    unweighted: bool = False,
    missing: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    dtype: Any = None,
    workers: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
    **options: Any,
) -> Distances:
    """Write the distance matrix block by block to a compressed Zarr array, and open that.

    If the same call was stopped or killed before, it goes on from the blocks that were finished.
    If it ended, the store is only opened.

    Parameters
    ----------
    graph, method, weight, directed, unweighted, missing, sources, cutoff, workers, **options
        As for `apsp`.
    path : path
        The folder to make. With a `client`, every worker must see it under the same path.
    dtype : dtype, optional
        By default the smallest integer type that holds every distance, or float64 if the weights
        are floats.
    client, progress
        As for `summarize`.

    Returns
    -------
    Distances
        As from `open_zarr`.

    Raises
    ------
    InputError
        As `summarize` does, and if `path` holds anything but a store of this graph, these sources
        and this cutoff. Nothing is ever overwritten.
    LimitError
        If the disk is full, or a distance does not fit the `dtype` that was given.

    Examples
    --------
    >>> import tempfile
    >>> from symapsp import explicit
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     d = explicit.write_zarr(([0, 1], [1, 2], [200, 100]), f"{folder}/line.zarr")
    ...     d.diameter(), d.matrix[1]
    (300, array([65535,     0,   100], dtype=uint16))
    """
    graph = as_graph(
        graph, weight=weight, directed=directed, unweighted=unweighted, missing=missing
    )
    driver.checked_cutoff(cutoff)
    stored = None if dtype is None and graph.integer else storage.checked_dtype(dtype, graph)
    chosen = source_positions(graph, sources)
    draft = Draft(path, graph, chosen, cutoff, stored)
    if not draft.finished:
        runner = _runner(workers, client, progress)
        supply = _supply(graph, method, chosen, cutoff, runner, options)
        draft.complete(supply, runner, supply.plan.method, supply.plan.reason)
    return open_zarr(path)


def _runner(workers: int | None, client: Any, progress: Progress | None) -> Runner:
    """Check the client before any preprocessing, which may take long."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of (done, total), not {progress!r}.")
    with nullcontext() if client is None else _cluster.connected(client):
        return Runner(worker_count(workers), client, progress)


def _supply(
    graph: Graph,
    method: str,
    chosen: np.ndarray | None,
    cutoff: float | None,
    runner: Runner,
    options: Mapping[str, Any],
    count: bool = False,
    small: int = _SMALL_MATRIX,
) -> Computed:
    """Prepare a solver. `auto` holds a matrix only if that is small, or about the graph's size."""
    n, rows = len(graph.nodes), len(graph.nodes if chosen is None else chosen)
    at_once = min(rows, PIECE * (runner.workers if runner.client is None else 1))
    check_fits(
        2 * 8 * at_once * n, f"Working on {at_once} rows of {n:,} nodes", "Use fewer workers."
    )
    too_large = n * n > max(small, 8 * len(graph.indices))
    plan = driver.plan(
        graph,
        method,
        rows=rows,
        cutoff=cutoff,
        workers=runner.workers,
        count=count,
        streaming=runner.client is not None or (method == "auto" and too_large),
        options=options,
    )
    return Computed(graph, chosen, cutoff, plan)
