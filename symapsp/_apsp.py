"""The front door."""

from collections.abc import Callable
from typing import Any

from explicit._base.objects import Weight
from symapsp._api.distances import Distances
from symapsp._api.errors import cycles_named
from symapsp._diagrams.limits import limits
from symapsp._load import as_graph
from symapsp._solvers.auto import solve


def apsp(
    graph: Any,
    method: str = "auto",
    *,
    order: Any = "auto",
    weight: Weight = "weight",
    missing: float | None = None,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Callable[[str], object] | None = None,
) -> Distances:
    """Compute the distances between all pairs of nodes, exactly, without listing any.

    Parameters
    ----------
    graph : a `Graph`, or anything that `load` or `explicit.apsp` takes.
    method : ``"auto"``, or a key of `METHODS`.
    order : the variable order. ``"auto"`` may improve it during the run; ``"high-first"`` and
        ``"low-first"`` fix the direction of the bits; ``"fields"`` keeps each field in one piece,
        as declared. A list of field names puts them top down, and a list inside it interleaves.
    weight, missing : for graph objects, frames and matrices, as for `explicit.apsp`.
    timeout, max_memory, progress : as for `limits`. They hold for this call, and afresh for each
        query of the result.

    Raises
    ------
    InputError
        If the method or the order does not suit the graph.
    NegativeCycleError
        If there is a negative cycle anywhere in the graph. It carries the cycle.
    LimitError
        If time or memory runs out. Memory is capped by default.

    Examples
    --------
    >>> import symapsp as sa
    >>> d = sa.apsp(sa.load("hanoi:20"))
    >>> d.distance((0,) * 20, (2,) * 20)
    1048575
    """
    bounds: dict[str, Any] = {"timeout": timeout, "max_memory": max_memory, "progress": progress}
    with limits(**bounds):
        graph = as_graph(graph, weight, missing)
        with cycles_named(graph._definition):
            return Distances(graph, solve(graph._definition, method, order), bounds)
