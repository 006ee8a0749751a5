"""The compact graph that every solver reads."""

import operator
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._graph import validate


class Graph:
    """A validated graph in compressed sparse rows, with the user's labels.

    Of parallel edges the lightest stays. A self-loop is dropped; a negative one is remembered, as
    it is a negative cycle. An edge of infinite weight is no edge. Treat a graph as read-only.

    Parameters
    ----------
    tails, heads : array_like of int
        The ends of each edge, as positions in `nodes`. For labels, see `from_edges`.
    weights : array_like, optional
        The length of each edge; 1 by default.
    nodes : int or sequence of hashable, optional
        The labels, or their number. By default 0 up to the largest position.
    directed : bool
        If false, every edge can be used both ways.
    description : str
        Where the graph came from and how it was read.

    Attributes
    ----------
    indptr, indices, weights : numpy.ndarray of int64, int32 and float64
        Node ``i`` has arcs to ``indices[indptr[i]:indptr[i + 1]]``, in rising order.
        An undirected edge is two arcs.
    integer : bool
        Whether all weights are whole numbers, so that results are exact.

    Raises
    ------
    InputError
        If a weight is not a number, a position is out of range or a label is repeated.
    LimitError
        If there are 2**31 nodes or more, or an integer weight is beyond 2**53.

    Examples
    --------
    >>> from symapsp import explicit
    >>> g = explicit.Graph([0, 0, 1], [1, 1, 2], [5, 2, 4], nodes=["a", "b", "c"])
    >>> g.number_of_edges(), g.weights.tolist()
    (2, [2.0, 4.0])
    """

    nodes: Sequence[Any]
    directed: bool
    description: str
    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray
    integer: bool
    _negative_loops: dict[int, float]
    _loops: tuple[Any, Any] = (), ()
    """The node and the weight of every loop. Distances ignore them, but deadlocks do not."""
    _widest: np.ndarray | None = None
    """For bottleneck paths: the heaviest of each arc's parallels, if any differ."""

    def __init__(
        self,
        tails: Any,
        heads: Any,
        weights: Any = None,
        *,
        nodes: int | Iterable[Hashable] | None = None,
        directed: bool = True,
        description: str = "",
    ) -> None:
        tails, heads = validate.positions(tails, "tails"), validate.positions(heads, "heads")
        if len(tails) != len(heads):
            raise InputError(f"There are {len(tails)} tails but {len(heads)} heads.")
        top = int(max(tails.max(initial=-1), heads.max(initial=-1)))
        self._set_nodes(top + 1 if nodes is None else nodes)
        n = len(self.nodes)
        if top >= n or min(tails.min(initial=0), heads.min(initial=0)) < 0:
            at = np.argmax((np.minimum(tails, heads) < 0) | (np.maximum(tails, heads) >= n))
            raise InputError(
                f"Edge {at} joins the positions {tails[at]} and {heads[at]}, but the graph's "
                f"{n} nodes are counted from 0. For edges between labels, use Graph.from_edges."
            )
        lengths, whole = validate.checked_weights(
            np.ones(len(tails), np.int8) if weights is None else weights,
            len(tails),
            lambda at: f"{self.nodes[tails[at]]!r} -> {self.nodes[heads[at]]!r}",
        )
        loops = tails == heads
        self._loops = tails[real := loops & (lengths < np.inf)], lengths[real]
        self._negative_loops = {}
        for at in np.flatnonzero(loops & (lengths < 0)):
            node = int(tails[at])
            self._negative_loops[node] = min(float(lengths[at]), self._negative_loops.get(node, 0))
        kept = ~loops & (lengths < np.inf)
        arcs = tails[kept], heads[kept], lengths[kept]
        if not directed:
            arcs = np.concatenate(arcs[:2]), np.concatenate(arcs[1::-1]), np.tile(arcs[2], 2)
        self.directed, self.description = bool(directed), description
        indptr, indices, lengths, self._widest = validate.sorted_arcs(n, *arcs)
        self._set_arcs(indptr, indices, lengths, whole)

    def _set_nodes(self, nodes: int | Iterable[Hashable]) -> None:
        if isinstance(nodes, int | np.integer):
            validate.check_node_count(int(nodes))
            self.nodes = range(nodes)
        elif isinstance(nodes, range):
            validate.check_node_count(len(nodes))
            self.nodes = nodes
        else:
            self.nodes = tuple(nodes.tolist() if isinstance(nodes, np.ndarray) else nodes)
            try:
                repeated = len(self._positions) < len(self.nodes)
            except TypeError as error:
                raise InputError(f"Node labels must be hashable: {error}.") from None
            if repeated:
                label = next(u for at, u in enumerate(self.nodes) if self._positions[u] != at)
                raise InputError(f"Two nodes have the label {label!r}. Labels must differ.")

    def _set_arcs(
        self, indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, whole: bool
    ) -> None:
        self.indptr, self.indices, self.weights = indptr, indices, weights
        self._lightest = float(weights.min()) if len(weights) else 1.0
        self._heaviest = float(weights.max()) if len(weights) else 1.0
        # Whole floats count as integers only where that can never turn into a refusal.
        self.integer = whole or (self._path_bound < 2**51 and validate.all_whole(weights))

    @classmethod
    def _from_csr(
        cls,
        indptr: np.ndarray,
        indices: np.ndarray,
        weights: np.ndarray,
        *,
        nodes: Sequence[Any],
        directed: bool = True,
        whole: bool = False,
        description: str = "",
    ) -> "Graph":
        """Wrap arrays that already are what validation would make of them."""
        graph = cls.__new__(cls)
        graph.nodes, graph.directed, graph.description = nodes, directed, description
        graph._negative_loops = {}
        graph._set_arcs(indptr, indices, weights, whole)
        return graph

    @classmethod
    def from_edges(
        cls,
        tails: Any,
        heads: Any,
        weights: Any = None,
        *,
        directed: bool = True,
        description: str = "",
    ) -> "Graph":
        """Build a graph from edges between labels of any hashable kind.

        The nodes are the labels that occur: sorted if they can be, else in order of appearance.

        Examples
        --------
        >>> from symapsp import explicit
        >>> explicit.Graph.from_edges([70, 10], [10, 40], [1.5, 2]).nodes
        (10, 40, 70)
        """
        nodes, tails, heads = number_labels(tails, heads)
        return cls(tails, heads, weights, nodes=nodes, directed=directed, description=description)

    def number_of_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    def number_of_edges(self) -> int:
        """The number of ordered pairs u != v joined by an edge: undirected edges count twice."""
        return len(self.indices)

    def index(self, node: Hashable) -> int:
        """The position of a label in `nodes`. Raises `InputError` for an unknown one."""
        try:
            if not isinstance(self.nodes, range):
                return self._positions[node]
            whole = isinstance(node, float) and node.is_integer()
            return self.nodes.index(int(node) if whole else operator.index(node))  # type: ignore[arg-type, call-overload]
        except (KeyError, TypeError, ValueError):
            some = ", ".join(map(repr, self.nodes[:3])) + (", ..." if len(self.nodes) > 3 else "")
            raise InputError(f"The graph has no node {node!r}. Its nodes are [{some}].") from None

    def edge_arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The tail's position, the head's position and the weight of every arc."""
        tails = np.repeat(np.arange(len(self.nodes), dtype=np.int32), np.diff(self.indptr))
        return tails, self.indices, self.weights

    def to_scipy(self) -> Any:
        """A new ``scipy.sparse.csr_array``, in which a stored zero is an edge of length 0."""
        from scipy.sparse import csr_array

        n = len(self.nodes)
        tails, heads, weights = self._arcs_and_loops()
        return csr_array((weights, (tails, heads)), shape=(n, n))

    def to_networkx(self) -> Any:
        """A new NetworkX `DiGraph` or `Graph`, with the lengths in the attribute ``weight``."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_weighted_edges_from(
            (self.nodes[u], self.nodes[v], int(w) if self.integer and w.is_integer() else w)
            for u, v, w in zip(*(part.tolist() for part in self._arcs_and_loops()), strict=True)
        )
        return graph

    def _facts(self) -> dict[str, Any]:
        return {
            "graph": self.description or None,
            "nodes": len(self.nodes),
            "arcs": len(self.indices),
            "directed": bool(self.directed),
            "weights": "integer" if self.integer else "float",
        }

    def _repr_html_(self) -> str:
        from explicit._base.pictures.notebook import table

        return table("Graph", self._facts())

    def __repr__(self) -> str:
        return (
            f"<Graph: {len(self.nodes):,} nodes, {len(self.indices):,} arcs, "
            f"{'directed' if self.directed else 'undirected'}, "
            f"{'integer' if self.integer else 'float'} weights>"
        )

    @cached_property
    def _positions(self) -> dict[Any, int]:
        return {node: at for at, node in enumerate(self.nodes)}

    @property
    def _path_bound(self) -> float:
        """No simple path is longer than this, or shorter than its negative."""
        return max(self._heaviest, -self._lightest) * max(len(self.nodes) - 1, 0)

    def _arcs_and_loops(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        tails, heads, weights = self.edge_arrays()
        loops = np.array(list(self._negative_loops), np.int32)
        lengths = list(self._negative_loops.values())
        return np.append(tails, loops), np.append(heads, loops), np.append(weights, lengths)

    def _dense(self) -> np.ndarray:
        """A new matrix of the weights, with inf for no arc and 0 on the diagonal."""
        n = len(self.nodes)
        matrix = np.full((n, n), np.inf)
        for u, row in enumerate(matrix):
            arcs = slice(self.indptr[u], self.indptr[u + 1])
            row[self.indices[arcs]] = self.weights[arcs]
            row[u] = 0.0
        return matrix

    def _with_weights(self, weights: np.ndarray, *, whole: bool = False) -> "Graph":
        return Graph._from_csr(
            self.indptr,
            self.indices,
            weights,
            nodes=self.nodes,
            directed=self.directed,
            whole=whole,
            description=self.description,
        )

    def _reversed(self) -> "Graph":
        """The graph with every arc turned round."""
        if not self.directed:
            return self
        from scipy.sparse import csr_array

        n, index = len(self.nodes), np.int32 if len(self.indices) < 2**31 else np.int64
        turned = csr_array((self.weights, self.indices, self.indptr.astype(index)), (n, n)).tocsc()
        arcs = turned.indptr.astype(np.int64), turned.indices.astype(np.int32), turned.data
        return Graph._from_csr(*arcs, nodes=self.nodes, whole=self.integer)


def number_labels(tails: Any, heads: Any) -> tuple[list[Any], np.ndarray, np.ndarray]:
    """The labels that occur, and the edges' ends as positions among them."""
    if all(isinstance(ends, np.ndarray) for ends in (tails, heads)):
        if tails.ndim != 1 or heads.ndim != 1:
            raise InputError("Tails and heads must be flat arrays.")
        if tails.dtype == heads.dtype and tails.dtype.kind in "iuU":
            labels, inverse = np.unique(np.concatenate((tails, heads)), return_inverse=True)
            return labels.tolist(), inverse[: len(tails)], inverse[len(tails) :]
    try:
        first, second = (e.tolist() if hasattr(e, "tolist") else list(e) for e in (tails, heads))
        nodes = list(dict.fromkeys(first + second))
    except TypeError as error:
        raise InputError(f"Tails and heads must be lists of hashable labels: {error}.") from None
    if any(isinstance(node, float) and node != node for node in nodes):
        raise InputError("An end of an edge is NaN. Drop the edges with a missing end.")
    with suppress(TypeError):
        nodes = sorted(nodes)
    position = {node: at for at, node in enumerate(nodes)}
    ends = np.array([position[node] for node in first + second], np.int64)
    return nodes, ends[: len(first)], ends[len(first) :]
