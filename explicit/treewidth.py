"""Elimination orderings, clique trees, and shortest paths along them.

After Planken, de Weerdt and van der Krogt, "Computing All-Pairs Shortest Paths by Leveraging Low
Treewidth". Nothing here builds a distance matrix; for that, see the methods ``"snowball"``,
``"snowball-separators"`` and ``"chleq"`` of `explicit.apsp`.

`graph` is anything that `explicit.apsp` takes, read with its keywords ``weight``, ``directed``,
``unweighted`` and ``missing``. Two nodes are neighbours if an arc joins them either way.

`ordering` lists all nodes in the order of elimination, the reverse of the paper's numbering. Or it
names a heuristic: ``"min-degree"``, ``"min-fill"``, ``"static-min-degree"``, ``"static-min-fill"``,
``"mcs"`` (maximum cardinality search), ``"random"`` (which takes `seed`), or ``"auto"``, which is
``"mcs"`` on a chordal graph and ``"min-degree"`` on any other.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from explicit._base.errors import NoPathError
from explicit._graph.convert import as_graph
from explicit._graph.graph import Graph
from explicit._graph.reading import Reading
from explicit._results.paths import Predecessors
from explicit._solvers.chordal import consistency, triangulation
from explicit._solvers.chordal.cliques import clique_forest
from explicit._solvers.chordal.contraction import mmd_plus
from explicit._solvers.chordal.orderings import Ordering, triangulated, vertex_order
from explicit._solvers.chordal.queries import Consistent, enforce

__all__ = [
    "Bounds",
    "CliqueTree",
    "MinPath",
    "bounds",
    "clique_tree",
    "dpc",
    "elimination_order",
    "induced_width",
    "is_chordal",
    "p3c",
]


def elimination_order(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> list[Any]:
    """Return the nodes in the order in which a heuristic eliminates them.

    Examples
    --------
    >>> import networkx as nx
    >>> elimination_order(nx.star_graph(["hub", "a", "b", "c"]), "static-min-degree")
    ['a', 'b', 'c', 'hub']
    """
    graph = as_graph(graph, **reading)
    order = vertex_order(graph, triangulation.skeleton_of(graph), ordering, seed)
    return [graph.nodes[u] for u in order[::-1].tolist()]


def induced_width(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> int:
    """Return the most neighbours that a node has when it is eliminated, fill edges included.

    This is an upper bound on the treewidth. With ``"auto"`` it is exact for a chordal graph.
    `bounds` says how far off it can be.

    Examples
    --------
    >>> import networkx as nx
    >>> induced_width(nx.star_graph(5)), induced_width(nx.star_graph(5), range(6))
    (1, 5)
    """
    graph = as_graph(graph, **reading)
    skeleton = triangulation.skeleton_of(graph)
    order = vertex_order(graph, skeleton, ordering, seed)
    return int(triangulation.lower_degrees(skeleton, order).max(initial=0))


class Bounds(NamedTuple):
    """The treewidth is at least `lower` and at most `upper`.

    Examples
    --------
    >>> Bounds(4, 6).gap
    2
    """

    lower: int
    upper: int

    @property
    def gap(self) -> int:
        """The most by which `upper` can exceed the treewidth."""
        return self.upper - self.lower


def bounds(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> Bounds:
    """Return the MMD+ (least-c) lower bound on the treewidth, and the ordering's `induced_width`.

    The lower bound is at most 5 on a planar graph, however large its treewidth.

    Examples
    --------
    >>> import networkx as nx
    >>> bounds(nx.petersen_graph()), bounds(nx.grid_2d_graph(8, 8)).gap
    (Bounds(lower=3, upper=4), 6)
    """
    graph = as_graph(graph, **reading)
    upper = induced_width(graph, ordering, seed=seed)
    return Bounds(mmd_plus(triangulation.skeleton_of(graph)), upper)


def is_chordal(graph: Any, **reading: Unpack[Reading]) -> bool:
    """Say whether every cycle of four or more nodes has a chord, in linear time.

    Examples
    --------
    >>> import networkx as nx
    >>> is_chordal(nx.cycle_graph(3)), is_chordal(nx.cycle_graph(4))
    (True, False)
    """
    graph = as_graph(graph, **reading)
    skeleton = triangulation.skeleton_of(graph)
    return triangulation.is_perfect(skeleton, vertex_order(graph, skeleton, "mcs", None))


@dataclass(frozen=True, repr=False)
class CliqueTree:
    """A tree decomposition into maximal cliques; one tree for each connected part of the graph.

    Attributes
    ----------
    cliques : tuple of frozenset
        The maximal cliques of the triangulated graph, each after its parent.
    parents : tuple of int or None
        The position of each clique's parent; None for a root.
    separators : tuple of frozenset
        What each clique shares with its parent; empty for a root.

    Examples
    --------
    >>> import networkx as nx
    >>> tree = clique_tree(nx.barbell_graph(4, 0))
    >>> tree.width, tree.largest_separator, [len(shared) for shared in tree.separators]
    (3, 1, [0, 1, 1])
    """

    cliques: tuple[frozenset[Any], ...]
    parents: tuple[int | None, ...]
    separators: tuple[frozenset[Any], ...]

    @property
    def width(self) -> int:
        """The induced width: one less than the size of the largest clique."""
        return max(map(len, self.cliques), default=1) - 1

    @property
    def largest_separator(self) -> int:
        """The size of the largest separator."""
        return max(map(len, self.separators), default=0)

    def __repr__(self) -> str:
        return (
            f"<CliqueTree: {len(self.cliques):,} cliques, width {self.width}, "
            f"largest separator {self.largest_separator}>"
        )


def clique_tree(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> CliqueTree:
    """Triangulate the graph along an ordering, and return the clique tree of the result.

    Examples
    --------
    >>> import networkx as nx
    >>> clique_tree(nx.cycle_graph(6))
    <CliqueTree: 4 cliques, width 2, largest separator 2>
    """
    graph = as_graph(graph, **reading)
    shape = triangulated(graph, ordering, seed)
    forest, labels = clique_forest(shape), [graph.nodes[u] for u in shape.order.tolist()]
    separators = tuple(frozenset(labels[k] for k in c.separator.tolist()) for c in forest)
    cliques = tuple(
        shared.union(labels[k] for k in clique.new)
        for shared, clique in zip(separators, forest, strict=True)
    )
    return CliqueTree(cliques, tuple(clique.parent for clique in forest), separators)


def dpc(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> Graph:
    """Enforce directed path consistency (Algorithm 1), in O(nw²) time at induced width w.

    Returns
    -------
    Graph
        The triangulated graph, which has the same distances. Each arc weighs as much as the
        shortest path whose inner nodes go before both its ends; without one, the arc is left out.

    Raises
    ------
    NegativeCycleError
        If the graph is inconsistent. It carries the cycle.

    Examples
    --------
    >>> dpc((["a", "b"], ["b", "c"], [2, -1]), ["b", "a", "c"]).to_networkx()["a"]["c"]
    {'weight': 1}
    """
    graph = as_graph(graph, **reading)
    return _as_graph(enforce(consistency.dpc, graph, triangulated(graph, ordering, seed)))


def p3c(
    graph: Any, ordering: Ordering = "auto", *, seed: int | None = None, **reading: Unpack[Reading]
) -> Graph:
    """Enforce partial path consistency (Algorithm 5), in O(nw²) time at induced width w.

    Returns
    -------
    Graph
        The triangulated graph, in which every arc weighs the distance between its ends. Where
        there is no path, the arc is left out.

    Raises
    ------
    NegativeCycleError
        If the graph is inconsistent. It carries the cycle.

    Examples
    --------
    >>> p3c((["a", "b", "a"], ["b", "c", "c"], [2, -1, 5])).to_networkx()["a"]["c"]
    {'weight': 1}
    """
    graph = as_graph(graph, **reading)
    return _as_graph(enforce(consistency.p3c, graph, triangulated(graph, ordering, seed)))


def _as_graph(solved: Consistent) -> Graph:
    graph, (tails, heads, weights) = solved.graph, solved.arcs()
    kept = weights < np.inf
    lengths = weights[kept].astype(np.int64 if graph.integer else np.float64)
    return Graph(tails[kept], heads[kept], lengths, nodes=graph.nodes, directed=graph.directed)


class MinPath:
    """Point-to-point queries by Chleq's Min-path (Algorithm 2), without the distance matrix.

    Building one runs DPC. Memory, and the time of a query, are linear in the size of the
    triangulated graph. Weights may be negative.

    Raises
    ------
    NegativeCycleError
        If the graph has a negative cycle. It carries the cycle.

    Examples
    --------
    >>> routes = MinPath((["a", "b", "a"], ["b", "c", "c"], [2, -1, 5]))
    >>> routes.distance("a", "c"), list(routes.path("a", "c")), routes.distance("c", "a")
    (1, ['a', 'b', 'c'], inf)
    """

    def __init__(
        self,
        graph: Any,
        ordering: Ordering = "auto",
        *,
        seed: int | None = None,
        **reading: Unpack[Reading],
    ) -> None:
        graph = as_graph(graph, **reading)
        self._solved = enforce(consistency.dpc, graph, triangulated(graph, ordering, seed))

    @property
    def width(self) -> int:
        """The induced width of the ordering."""
        return self._solved.network.shape.width

    def distance(self, u: Hashable, v: Hashable) -> int | float:
        """The length of a shortest path from `u` to `v`; ``math.inf`` if there is none."""
        graph = self._solved.graph
        length = self._solved.distance(graph.index(u), graph.index(v))
        return int(length) if graph.integer and length < math.inf else length

    def path(self, u: Hashable, v: Hashable) -> Iterator[Any]:
        """The nodes of a simple shortest path. Raises `NoPathError` if there is none."""
        graph = self._solved.graph
        source, steps = graph.index(u), [graph.index(v)]
        row, parents = self._solved.row(source), np.empty(len(graph.nodes), np.int32)
        if row[steps[0]] == math.inf:
            raise NoPathError(f"There is no path from {u!r} to {v!r}.")
        Predecessors(graph, self._solved.potential, 1).fill(
            np.array([source]), row[None], parents[None]
        )
        while steps[-1] != source:
            steps.append(int(parents[steps[-1]]))
        return (graph.nodes[step] for step in reversed(steps))

    def __repr__(self) -> str:
        return f"<MinPath: {len(self._solved.graph.nodes):,} nodes, width {self.width}>"
