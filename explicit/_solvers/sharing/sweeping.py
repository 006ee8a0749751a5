"""Topological order, and the sweeping algorithm for acyclic graphs (Algorithm 4)."""

from dataclasses import dataclass

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run
from explicit._solvers.per_source import add_work


@dataclass(frozen=True)
class Sweeps:
    """Sweeps for several sources side by side, from known distances to the feedback vertices."""

    acyclic: Graph
    """G_A: the graph without the arcs into feedback vertices."""
    order: np.ndarray
    feedback: np.ndarray
    to_feedback: np.ndarray
    """`to_feedback[i, u]` is the distance from `u` to `feedback[i]`."""
    work: dict[str, int | float]
    block: int = 32

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        d = np.full((len(self.order), len(sources)), np.inf)
        d[sources, np.arange(len(sources))] = 0.0
        d[self.feedback] = self.to_feedback[:, sources]
        sweep(self.acyclic.indptr, self.acyclic.indices, self.acyclic.weights, self.order, d)
        for start in range(0, len(d), 512):  # in tiles that stay in the cache
            out[:, start : start + 512] = d[start : start + 512].T
        add_work(self.work, {"swept_arcs": len(sources) * len(self.acyclic.indices)})


def prepare(graph: Graph, run: Run) -> Sweeps:
    """Algorithm 4 from each source of an acyclic graph."""
    none = np.empty(0, np.int64), np.empty((0, len(graph.nodes)))
    return Sweeps(graph, topological_order(graph), *none, run.work)


def topological_order(
    graph: Graph, problem: str = "The graph is not acyclic", advice: str = ""
) -> np.ndarray:
    """The nodes in an order in which every arc goes forward, or an error that shows a cycle."""
    order, parent, tail, head = depth_first(graph.indptr, graph.indices)
    if tail < 0:
        return order
    cycle = [tail]
    while cycle[-1] != head:
        cycle.append(parent[cycle[-1]])
    names = [repr(graph.nodes[u]) for u in reversed(cycle)]
    shown = " -> ".join(names[:8] + ["..."] * (len(names) > 8) + names[:1])
    raise InputError(f"{problem}: it has the cycle {shown}. {advice}".rstrip())


def only_arcs(graph: Graph, kept: np.ndarray) -> Graph:
    """The directed graph of the arcs that a mask keeps."""
    indptr = np.append(0, np.cumsum(kept))[graph.indptr]
    return Graph._from_csr(
        indptr, graph.indices[kept], graph.weights[kept], nodes=graph.nodes, whole=graph.integer
    )


@kernel
def depth_first(indptr: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray, int, int]:
    """The reverse postorder, the search's parents, and the ends of a back arc or (-1, -1)."""
    n = len(indptr) - 1
    order, parent = np.empty(n, np.int64), np.empty(n, np.int64)
    arc, state = np.empty(n, np.int64), np.zeros(n, np.int8)  # 0 new, 1 open, 2 finished
    left, tail, head = n, -1, -1
    for u in range(n):
        if state[u]:
            continue
        state[u], parent[u], arc[u] = 1, -1, indptr[u]
        while u >= 0:
            if arc[u] == indptr[u + 1]:
                left -= 1
                order[left], state[u] = u, 2
                u = parent[u]
                continue
            v = indices[arc[u]]
            arc[u] += 1
            if state[v] == 0:
                state[v], parent[v], arc[v] = 1, u, indptr[v]
                u = v
            elif state[v] == 1:
                tail, head = u, v
    return order, parent, tail, head


@kernel
def sweep(
    indptr: np.ndarray, indices: np.ndarray, costs: np.ndarray, order: np.ndarray, d: np.ndarray
) -> None:
    """Relax every arc once, in `order`, from whatever values `d` starts with.

    This is the generalised (GSS) version. Each column of `d` is a problem of its own.
    """
    for v in order:
        for vw in range(indptr[v], indptr[v + 1]):
            w, cost = indices[vw], costs[vw]
            for column in range(d.shape[1]):
                length = d[v, column] + cost
                old = d[w, column]
                d[w, column] = (length if length < old else old) + 0.0  # as in relax_row
