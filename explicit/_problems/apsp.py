"""The front door."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._base.memory import check_fits
from explicit._base.threads import for_blocks, worker_count
from explicit._graph.convert import Weight, as_graph
from explicit._graph.graph import Graph
from explicit._results import storage
from explicit._results.distances import Distances
from explicit._results.passes import Runner
from explicit._results.supply import Computed, Held
from explicit._solvers import driver
from explicit._solvers.contract import NO_PREDECESSOR, PIECE


def apsp(
    graph: Any,
    method: str = "auto",
    *,
    weight: Weight = "weight",
    directed: bool | None = None,
    unweighted: bool = False,
    missing: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    dtype: Any = np.float64,
    predecessors: bool = False,
    workers: int | None = None,
    count: bool = False,
    **options: Any,
) -> Distances:
    """Compute the distances between all pairs of nodes.

    Parameters
    ----------
    graph : Graph, graph object, data frame, SciPy sparse matrix, square array, or tuple
        A graph object is from NetworkX, igraph, rustworkx or NetworKit. igraph's vertices go by
        their names if they have any; the nodes of the last two go by their indices.
        A frame is a table of edges if two columns are named like "source" and "target", and else
        a matrix whose rows and columns are matched by label; an empty cell is no edge.
        A tuple is ``(tails, heads)`` or ``(tails, heads, weights)``, with labels as ends.
        The input is never changed.
    method : str
        ``"auto"``, or a key of `METHODS`.
    weight : str, function or None
        For a graph object, as in NetworkX: the edge attribute (1, with a warning, where an edge
        lacks it), or a function of ``(u, v, data)``. A number as an edge's payload in rustworkx
        is its "weight". For a table of edges, the column. None means `unweighted`.
    directed : bool, optional
        If False, every edge can be used both ways. Otherwise the graph decides; matrices,
        frames and edge arrays are directed.
    unweighted : bool
        Give every edge the length 1.
    missing : float, optional
        What means "no edge" in a dense matrix, beside inf and masked entries. By default 0.
    sources : iterable of nodes, optional
        Compute only these rows, in this order.
    cutoff : float, optional
        Treat pairs that are further apart than this as having no path.
    dtype : dtype
        The type of the matrix. In an integer type, the largest value means "no path".
    predecessors : bool
        Also build the matrix of predecessors. `Distances.path` does not need it.
    workers : int, optional
        The number of threads; by default one for each core.
    count : bool
        Have the method count the work that its paper counts, into `Distances.work`.
    **options
        The method's own options, such as ``ordering=`` or ``heap=``.

    Returns
    -------
    Distances

    Raises
    ------
    InputError
        If the graph or an argument is unusable, or the method does not take this graph.
    NegativeCycleError
        If there is a negative cycle anywhere in the graph. It carries the cycle.
    LimitError
        If the matrix will not fit in memory, or a distance fits neither `dtype` nor, for
        integer weights, the 53 bits in which sums are exact.

    Examples
    --------
    >>> from symapsp import explicit
    >>> d = explicit.apsp((["a", "b", "a"], ["b", "c", "c"], [2, -1, 5]))
    >>> d.distance("a", "c"), list(d.path("a", "c")), d.distance("c", "a")
    (1, ['a', 'b', 'c'], inf)
    """
    graph = as_graph(
        graph, weight=weight, directed=directed, unweighted=unweighted, missing=missing
    )
    n, chosen = len(graph.nodes), source_positions(graph, sources)
    stored, threads = storage.checked_dtype(dtype, graph), worker_count(workers)
    rows = n if chosen is None else len(chosen)
    check_fits(
        rows * n * (stored.itemsize + 4 * bool(predecessors)),
        f"A {rows:,} x {n:,} matrix of {stored}" + " with predecessors" * bool(predecessors),
        "Ask for some rows with sources=, or for a smaller dtype=. Or work block by block: "
        "explicit.summarize and `symapsp solve` give the figures, explicit.write_zarr and "
        "`-o FILE.zarr` put the matrix on disk.",
    )
    plan = driver.plan(
        graph,
        method,
        rows=rows,
        cutoff=cutoff,
        workers=threads,
        count=count,
        predecessors=predecessors,
        options=options,
    )
    if predecessors or isinstance(plan.solver, driver.Finished):
        matrix, parents = _collect(graph, plan, chosen, stored, predecessors, threads)
    else:
        supply = Computed(graph, chosen, cutoff, plan)
        matrix, parents = supply.matrix(slice(0, rows), stored, threads), None
    held = Held(graph, chosen, cutoff, matrix)
    return Distances(held, Runner(threads), plan.method, plan.reason, plan.work, None, parents)


def source_positions(graph: Graph, sources: Iterable[Hashable] | None) -> np.ndarray | None:
    """The positions of the labels in `sources`, which must all differ."""
    if sources is None:
        return None
    if isinstance(sources, str) or not isinstance(sources, Iterable):
        raise InputError(f"sources must be a list of nodes, such as [{sources!r}].")
    chosen = np.array([graph.index(node) for node in sources], np.int64)
    values, counts = np.unique(chosen, return_counts=True)
    if len(values) < len(chosen):
        raise InputError(f"sources names the node {graph.nodes[values[counts.argmax()]]!r} twice.")
    return chosen


def _collect(
    graph: Graph,
    plan: driver.Plan,
    chosen: np.ndarray | None,
    dtype: np.dtype,
    predecessors: bool,
    workers: int,
) -> tuple[np.ndarray, np.ndarray | None]:
    """Gather the plan's rows in a matrix of `dtype`, and their predecessors if wanted.

    A solver's own matrix is kept, if it is what was asked for.
    """
    n, solver = len(graph.nodes), plan.solver
    sources = np.arange(n, dtype=np.int64) if chosen is None else chosen
    whole = solver if isinstance(solver, driver.Finished) else None
    adopted = whole is not None and chosen is None and dtype == whole.matrix.dtype == np.float64
    matrix = whole.matrix if whole and adopted else np.empty((len(sources), n), dtype)
    parents = np.empty(matrix.shape, np.int32) if predecessors else None
    given, derived = whole.predecessors if whole else None, None
    gaps = False
    if predecessors:
        from explicit._results.paths import Predecessors, cutoff_leaves_gaps

        gaps = plan.cutoff < np.inf and cutoff_leaves_gaps(graph)
        if given is None:
            derived = Predecessors(graph, plan.potential, len(sources))

    def work(start: int, stop: int) -> None:
        block = sources[start:stop]
        rows = matrix[start:stop] if dtype == np.float64 else np.empty((len(block), n))
        if not adopted:
            plan.solve(block, rows)
        plan.restore(block, rows)
        if derived and parents is not None:
            derived.fill(block, rows, parents[start:stop])
        elif given is not None and parents is not None:
            parents[start:stop] = given[block]
            parents[np.arange(start, stop), block] = NO_PREDECESSOR
        plan.finish(rows)
        if parents is not None and (given is not None or plan.cutoff < np.inf):
            _drop_unreached(parents[start:stop], rows, gaps)
        if dtype != np.float64:
            storage.narrow(rows, matrix[start:stop], graph.integer, matrix.size >= storage.LARGE)

    for_blocks(
        len(sources),
        max(plan.block, PIECE * bool(derived)),
        workers if matrix.size > 1 << 15 else 1,
        work,
    )
    return matrix, parents


def _drop_unreached(parents: np.ndarray, rows: np.ndarray, gaps: bool) -> None:
    """Clear the parents of nodes without a distance, unless a path to another passes them.

    By a negative arc or by rounding, a path may leave the cutoff and come back within it.
    """
    dropped = rows == np.inf
    if gaps:
        i, v = np.nonzero(~dropped)
        while len(i):
            v = parents[i, v]
            passed = (v >= 0) & dropped[i, np.maximum(v, 0)]
            i, v = i[passed], v[passed]
            dropped[i, v] = False
    np.putmask(parents, dropped, NO_PREDECESSOR)
