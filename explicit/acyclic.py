"""Acyclic and nearly acyclic graphs: their structure, and the searches that exploit it.

Algorithms are numbered as in the paper on sharing information among single-source searches. For all
pairs, see the methods ``"sweep"``, ``"dominators"`` and ``"nearly-acyclic"`` of `explicit.apsp`.

`graph` is anything that `explicit.apsp` takes, read with its keywords ``weight``, ``directed``,
``unweighted`` and ``missing``. An undirected edge is a cycle of two arcs.
"""

from collections.abc import Hashable
from typing import Any, Unpack

from explicit._graph.convert import as_graph
from explicit._graph.reading import Reading
from explicit._problems.apsp import apsp
from explicit._results.distances import Distances
from explicit._solvers.sharing import sweeping
from explicit._solvers.sharing.dominators import decompose
from explicit._solvers.sharing.feedback import greedy_feedback_set

__all__ = ["decomposition", "feedback_set", "sssp", "sweep", "topological_order"]


def topological_order(graph: Any, **reading: Unpack[Reading]) -> list[Any]:
    """Return the nodes so that every arc points forwards. Self-loops are ignored.

    Raises
    ------
    InputError
        If the graph has a cycle. The message shows one.

    Examples
    --------
    >>> topological_order((["b", "c"], ["a", "b"]))
    ['c', 'b', 'a']
    """
    graph = as_graph(graph, **reading)
    order = sweeping.topological_order(graph, advice="feedback_set finds nodes to remove.")
    return [graph.nodes[u] for u in order.tolist()]


def sweep(graph: Any, source: Hashable, **reading: Unpack[Reading]) -> Distances:
    """Return the distances from `source` in an acyclic graph (Algorithm 4), in O(n + m) time.

    Weights may be negative, so negated weights give longest paths.

    Raises
    ------
    InputError
        If the graph has a cycle.

    Examples
    --------
    >>> d = sweep((["a", "b", "a"], ["b", "c", "c"], [2, -1, 5]), "a")
    >>> d.distance("a", "c"), list(d.path("a", "c"))
    (1, ['a', 'b', 'c'])
    """
    return apsp(graph, "sweep", sources=[source], count=True, **reading)


def decomposition(
    graph: Any, *, backward: bool = False, **reading: Unpack[Reading]
) -> dict[Any, list[Any]]:
    """Return the 1-dominator decomposition (Algorithm 5), in O(n + m) time.

    It splits the nodes into maximal acyclic structures. A structure is entered only at its root,
    and without the root it has no cycle. With `backward`, all arcs are turned round first.

    Returns
    -------
    dict
        For each root its structure: the root itself, then the rest in topological order.

    Examples
    --------
    >>> decomposition((["a", "b", "c", "c", "d"], ["b", "c", "a", "d", "c"]))
    {'c': ['c', 'a', 'd', 'b']}
    """
    graph = as_graph(graph, **reading)
    parts = decompose(graph._reversed() if backward else graph)
    following, structures = parts.following.tolist(), {}
    for member in parts.roots.tolist():
        members = []
        while member >= 0:
            members.append(graph.nodes[member])
            member = following[member]
        structures[members[0]] = members
    return structures


def sssp(graph: Any, source: Hashable, **reading: Unpack[Reading]) -> Distances:
    """Return the distances from `source` in any graph, queueing only roots (Algorithm 6).

    With r roots in the `decomposition` this takes O(n + m + r log r) time. Negative weights are
    first removed by Bellman–Ford.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle. It carries the cycle.

    Examples
    --------
    >>> import networkx as nx
    >>> d = sssp(nx.cycle_graph(100, nx.DiGraph), 50)
    >>> d.distance(50, 49), d.work
    (99, {'roots': 1, 'delete_mins': 2})
    """
    return apsp(graph, "dominators", sources=[source], count=True, **reading)


def feedback_set(graph: Any, **reading: Unpack[Reading]) -> list[Any]:
    """Return nodes that meet every cycle. Self-loops are ignored.

    The set is found greedily. None of its nodes can be spared, but a smaller set may exist.

    Examples
    --------
    >>> feedback_set((["a", "b", "c", "c", "d"], ["b", "c", "a", "d", "c"]))
    ['c']
    """
    graph = as_graph(graph, **reading)
    return [graph.nodes[u] for u in greedy_feedback_set(graph).tolist()]
