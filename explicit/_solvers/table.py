"""The table of methods. The front door, the command line and the docs all read it."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

from explicit._base.errors import InputError

if TYPE_CHECKING:
    from explicit._graph.graph import Graph


@dataclass(frozen=True)
class Method:
    """One entry of `METHODS`: what a solver accepts, what it costs and where it comes from.

    Attributes
    ----------
    name : str
        The value of ``method=``.
    weights : {"any", "non-negative", "positive", "equal"}
        The weights that it accepts; "equal" means that all edges have one positive length.
    integer, undirected, acyclic : bool
        Whether it needs whole weights, an undirected graph, or a graph without cycles.
    complexity, source, wins : str
        Its running time, its origin, and the graphs on which it is the one to use.

    Examples
    --------
    >>> from symapsp import explicit
    >>> explicit.METHODS["heap-dijkstra"].weights
    'any'
    """

    name: str
    _module: str
    weights: Literal["any", "non-negative", "positive", "equal"]
    complexity: str
    source: str
    wins: str
    integer: bool = False
    undirected: bool = False
    acyclic: bool = False
    _reweight: bool = False
    """Whether the driver removes negative arcs first, by Johnson's potentials."""

    def refusal(self, graph: "Graph") -> str | None:
        """Why the method cannot take this `Graph`, or None if it can."""
        lightest, heaviest = graph._lightest, graph._heaviest
        if self.weights != "any" and lightest < 0:
            return f"cannot take a negative edge, and {_lightest_edge(graph)}"
        if self.weights in ("positive", "equal") and lightest == 0:
            return f"needs positive weights, and {_lightest_edge(graph)}"
        if self.weights == "equal" and lightest != heaviest:
            return (
                f"needs an unweighted graph, and the weights go from {lightest:g} to {heaviest:g}"
            )
        if self.integer and not graph.integer:
            return "needs whole numbers as weights"
        if self.undirected and graph.directed:
            return "needs an undirected graph"
        if self.acyclic and _has_cycle(graph):
            return "needs a graph without cycles"
        return None


def _has_cycle(graph: "Graph") -> bool:
    from explicit._kernels.topological import topological_order

    return topological_order(graph) is None


def _lightest_edge(graph: "Graph") -> str:
    arc = int(graph.weights.argmin())
    tail = graph.nodes[int(graph.indptr.searchsorted(arc, side="right")) - 1]
    return f"{tail!r} -> {graph.nodes[graph.indices[arc]]!r} has weight {graph._lightest:g}"


_TABLE = [
    Method(
        "elimination",
        "explicit._solvers.tuned.elimination",
        weights="any",
        complexity="O(n²w) at induced width w",
        source="Chleq; Planken, de Weerdt and van der Krogt",
        wins="roads, grids and other graphs of low treewidth",
        _reweight=True,
    ),
    Method(
        "bit-bfs",
        "explicit._solvers.tuned.bit_bfs",
        weights="equal",
        complexity="O(nm · min(1, D / 256) + n² log D) at diameter D",
        source="Then and others",
        wins="unweighted graphs of small diameter",
    ),
    Method(
        "lane-bellman-ford",
        "explicit._solvers.tuned.lane_bellman_ford",
        weights="any",
        complexity="O(nmh) if shortest paths have up to h arcs",
        source="Bellman; Ford; Yen",
        wins="sparse graphs of high treewidth; dense ones with random weights",
        _reweight=True,
    ),
    Method(
        "lane-sweep",
        "explicit._solvers.tuned.lane_sweep",
        weights="any",
        complexity="O(n(n + m))",
        source="Sharing Information, Algorithm 4",
        wins="acyclic graphs",
        acyclic=True,
        _reweight=True,
    ),
    Method(
        "blocked-floyd-warshall",
        "explicit._solvers.tuned.blocked_floyd_warshall",
        weights="any",
        complexity="O(n³)",
        source="Venkataraman, Sahni and Mukhopadhyaya",
        wins="dense graphs in which most arcs matter",
    ),
    Method(
        "heap-dijkstra",
        "explicit._solvers.tuned.heap_dijkstra",
        weights="any",
        complexity="O(nm log n)",
        source="Dijkstra; Johnson",
        wins="a few sources, or a small cutoff",
        _reweight=True,
    ),
    Method(
        "numpy-floyd-warshall",
        "explicit._solvers.tuned.numpy_floyd_warshall",
        weights="any",
        complexity="O(n³)",
        source="Floyd; Warshall",
        wins="tiny graphs, as nothing is compiled",
    ),
    # The papers' algorithms and their baselines.
    Method(
        "snowball",
        "explicit._solvers.chordal.snowball",
        weights="any",
        complexity="O(n²w) at induced width w; O(nm) if chordal",
        source="Planken, de Weerdt and van der Krogt, Algorithm 4",
        wins="fewer updates than chleq, on graphs of low treewidth",
    ),
    Method(
        "snowball-separators",
        "explicit._solvers.chordal.snowball_separators",
        weights="any",
        complexity="O(nw² + n²s) for separators of up to s nodes",
        source="Planken, de Weerdt and van der Krogt, Algorithm 6",
        wins="fewest updates where large cliques share few nodes",
    ),
    Method(
        "chleq",
        "explicit._solvers.chordal.chleq",
        weights="any",
        complexity="O(n²w) at induced width w; O(nm) if chordal",
        source="Planken, de Weerdt and van der Krogt, Algorithm 3",
        wins="some rows of a graph of low treewidth, along your own ordering",
    ),
    Method(
        "johnson",
        "explicit._solvers.chordal.johnson",
        weights="any",
        complexity="O(nm log n); O(nm + n² log n) with a Fibonacci heap",
        source="Johnson; baseline of Planken and others",
        wins="a baseline",
        _reweight=True,
    ),
    Method(
        "floyd-warshall",
        "explicit._solvers.chordal.floyd_warshall",
        weights="any",
        complexity="O(n³)",
        source="Floyd; Warshall",
        wins="a baseline",
    ),
    Method(
        "buckets",
        "explicit._solvers.sharing.buckets",
        weights="non-negative",
        complexity="O(m*n + nc) for costs up to c",
        source="Sharing Information, Algorithm 3",
        wins="fewest bucket scans, as all sources share one queue",
        integer=True,
    ),
    Method(
        "bucket-dijkstra",
        "explicit._solvers.sharing.buckets:prepare_searches",
        weights="non-negative",
        complexity="O(nm + n²c) for costs up to c",
        source="Sharing Information, Algorithm 1",
        wins="a few sources, with small whole costs",
        integer=True,
    ),
    Method(
        "sweep",
        "explicit._solvers.sharing.sweeping",
        weights="any",
        complexity="O(n(n + m))",
        source="Sharing Information, Algorithm 4",
        wins="one source of an acyclic graph, in linear time",
        acyclic=True,
    ),
    Method(
        "dominators",
        "explicit._solvers.sharing.dominators",
        weights="any",
        complexity="O(n(n + m) + nr log r) for r roots",
        source="Sharing Information, Algorithms 5 and 6",
        wins="a few sources of a graph with few 1-dominator roots",
        _reweight=True,
    ),
    Method(
        "nearly-acyclic",
        "explicit._solvers.sharing.nearly_acyclic",
        weights="any",
        complexity="O(n(n + m) + rn log n) for r feedback vertices",
        source="Sharing Information, Algorithm 7",
        wins="graphs whose cycles all meet a few nodes",
        _reweight=True,
    ),
    Method(
        "pst",
        "explicit._solvers.unweighted.pst",
        weights="equal",
        complexity="O(αn²), with α at most m/n",
        source="Yamane and Kobayashi",
        wins="fewest accesses to neighbours, on unweighted graphs with deep trees",
    ),
    Method(
        "bfs",
        "explicit._solvers.unweighted.bfs",
        weights="equal",
        complexity="O(n(n + m))",
        source="Moore; baseline of Yamane and Kobayashi",
        wins="a baseline",
    ),
    Method(
        "propagation",
        "explicit._solvers.pruning.propagation",
        weights="non-negative",
        complexity="O(m log n + n · SSSP(m*, n))",
        source="Grgurovič, 4.1",
        wins="less work than dijkstra where few arcs are essential; takes your SSSP solver",
    ),
    Method(
        "propagation-acyclic",
        "explicit._solvers.pruning.propagation:solve_acyclic",
        weights="any",
        complexity="O(m*n + m log n + n²)",
        source="Grgurovič, 4.1.4",
        wins="little work on acyclic graphs in which few arcs are essential",
        acyclic=True,
        _reweight=True,
    ),
    Method(
        "tree",
        "explicit._solvers.pruning.tree",
        weights="any",
        complexity="O(n³); expected O(n² log² n) if complete and uniform",
        source="Grgurovič, 4.3.1",
        wins="few relaxations on dense graphs with random weights",
        _reweight=True,
    ),
    Method(
        "hourglass",
        "explicit._solvers.pruning.hourglass",
        weights="any",
        complexity="O(n³); never more relaxations than tree",
        source="Grgurovič, 4.3.2",
        wins="fewest relaxations among the Floyd–Warshall variants",
        _reweight=True,
    ),
    Method(
        "dijkstra",
        "explicit._solvers.pruning.dijkstra",
        weights="non-negative",
        complexity="O(n² log n + nm · o(log n)), with a pairing heap",
        source="Dijkstra; baseline of Grgurovič",
        wins="a baseline",
    ),
    Method(
        "hidden-paths",
        "explicit._solvers.pruning.hidden_paths",
        weights="non-negative",
        complexity="O(n² log n + m*n · o(log n)), with a pairing heap",
        source="Karger, Koller and Phillips",
        wins="a baseline",
    ),
    Method(
        "uniform-paths",
        "explicit._solvers.pruning.uniform_paths",
        weights="non-negative",
        complexity="O(n² log n + U · o(log n)) for U uniform paths",
        source="Demetrescu and Italiano",
        wins="a baseline",
    ),
]

METHODS: Mapping[str, Method] = MappingProxyType({method.name: method for method in _TABLE})


def find(name: str) -> Method:
    """The entry called `name`."""
    if isinstance(name, str) and name in METHODS:
        return METHODS[name]
    close = difflib.get_close_matches(str(name).lower(), METHODS, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"There is no method {name!r}.{hint} Choose auto, {', '.join(METHODS)}.")


def check_accepts(method: Method, graph: "Graph") -> None:
    """Refuse an unsuitable graph, naming the methods that take it."""
    if refusal := method.refusal(graph):
        others = ", ".join(name for name, other in METHODS.items() if not other.refusal(graph))
        raise InputError(f"The method {method.name!r} {refusal}. Use auto, {others}.")
