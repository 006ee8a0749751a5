"""Drops arcs of a dense graph that no shortest path needs.

Distances to and from a few hubs, over the lightest arcs alone, bound every distance from above.
An arc that is longer than such a way round is needless. With random weights nearly all are.
"""

import math

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._kernels.lanes import LANES, any_within, load
from explicit._solvers.tuned.sweeps import Sweeps

_SAMPLE = 1 << 13
_ARCS_A_CALL = 1 << 17
_ROUNDING = 1 + 2.0**-30


def thinned(graph: Graph) -> Graph:
    """A graph with the same distances and far fewer arcs, or else `graph` itself."""
    n, m = len(graph.nodes), len(graph.indices)
    wanted = int(1.5 * n * math.log(n + 1))
    if m < 3 * wanted or graph._lightest == graph._heaviest:
        return graph
    sample = graph.weights[np.random.default_rng(0).integers(m, size=_SAMPLE)]
    threshold = float(np.quantile(sample, wanted / m, method="higher"))
    nowhere = np.full((n, LANES), np.inf)
    light = _selected(graph, np.full(n, threshold), nowhere, nowhere, threshold)
    if light is None:
        return graph
    hubs = np.arange(LANES) * n // LANES
    from_hub, to_hub = np.empty((LANES, n)), np.empty((LANES, n))
    Sweeps.plain(light).fill(hubs, from_hub)
    Sweeps.plain(light._reversed()).fill(hubs, to_hub)
    ceilings = (to_hub + from_hub.max(axis=1, keepdims=True)).min(axis=0) * _ROUNDING
    return _selected(graph, ceilings, to_hub.T.copy(), from_hub.T.copy(), threshold) or graph


def _selected(
    graph: Graph, ceilings: np.ndarray, to_hub: np.ndarray, from_hub: np.ndarray, threshold: float
) -> Graph | None:
    """The arcs that `_select` keeps, or None once they are too many to be worth it."""
    n, m = len(graph.nodes), len(graph.indices)
    arcs, bounds = (graph.indptr, graph.indices, graph.weights), (ceilings, to_hub, from_hub)
    step = max(1, min(n // 8, _ARCS_A_CALL * n // m))
    degrees, chosen, kept = np.empty(n, np.int64), [], 0
    for start in range(0, n, step):
        stop = min(start + step, n)
        found = np.empty(graph.indptr[stop] - graph.indptr[start], np.int64)
        count = _select(*arcs, start, stop, *bounds, threshold, degrees, found)
        chosen.append(found[:count].copy())
        kept += count
        if kept > graph.indptr[stop] // 2 + m // 16:
            return None
    indptr, found = np.concatenate(([0], np.cumsum(degrees))), np.concatenate(chosen)
    return Graph._from_csr(
        indptr, graph.indices[found], graph.weights[found], nodes=graph.nodes, whole=graph.integer
    )


@kernel
def _select(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    start: int,
    stop: int,
    ceilings: np.ndarray,
    to_hub: np.ndarray,
    from_hub: np.ndarray,
    threshold: float,
    degrees: np.ndarray,
    found: np.ndarray,
) -> int:
    """List the arcs that are within their tail's ceiling and that no way by a hub replaces.

    A light arc may be part of that very way, so it goes only if it is clearly longer.
    """
    kept = 0
    for u in range(start, stop):
        ceiling, outward, before = ceilings[u], load(to_hub, u, 0), kept
        for arc in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
            weight = weights[arc]
            if weight <= ceiling:
                bound = weight / _ROUNDING if weight <= threshold else weight
                tiny = bound == weight <= threshold
                if tiny or not any_within(outward, load(from_hub, indices[arc], 0), bound):
                    found[kept] = arc
                    kept += 1
        degrees[u] = kept - before
    return kept
