"""The Propagation algorithm (Algorithm 1): all pairs from n − 1 calls of any SSSP solver ψ.

Each phase adds one entry to every node's sorted list of distances. A node reloads the best entry
that its neighbours' lists offer, and ψ propagates these offers in a graph G′ with a new source ★.

Arcs are taken up in order of weight, and kept only if they are shortest paths (section 4.1.3).
G′ is built anew in each phase, from the starving arcs that pass the weight bound (4.1.5).
`solve_acyclic` is the variant of 4.1.4. Both count `essential_arcs` (m*), `phases`, the
`pointer_moves` along lists, and the `starving_arcs` and `sssp_arcs` of all phases together: those
left by size reduction, and those left for ψ by weight bounding, apart from the arcs out of ★.

Departures from the thesis:

- It runs on the reversed graph, so lists hold the distances from their node, not to it.
- A node is never viable for itself, and a pointer that stays where it is still makes its offer.
- A list ends when a phase adds nothing to it, so the graph need not be strongly connected.
- Ties and zero weights need no rule: the two ends of a starving arc have listed the same nodes,
  so whatever ψ passes along it is viable.
- ψ returns only distances. They are checked, and the second node of each path is found from them.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError
from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph.graph import Graph
from explicit._kernels.topological import sweep, topological_order
from explicit._solvers.contract import Run
from explicit._solvers.pruning import dijkstra, pairing_heap

Sssp = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""ψ: from the CSR arrays of G′ to the distances from its last node, ★."""

_FOREIGN_ROUNDING = 2.0**-44  # a user's solver may add floats in another order

# The fields of a node: the length of its list; the end of its essential arcs; its lightest arc
# that is still undecided; the node of its currently best pair; whether that pair is this arc.
_SIZE, _KEPT, _PENDING, _BEST, _DIRECT = range(5)

# A place in a neighbour's list, and the pair last read there, with the arc's weight added.
_POINTER = np.dtype([("place", np.int32), ("node", np.int32), ("offer", np.float64)])


class Lists(NamedTuple):
    """Row j holds the `sizes[j]` nodes that j reaches, nearest first, and their distances."""

    members: np.ndarray
    lengths: np.ndarray
    sizes: np.ndarray


def solve(graph: Graph, run: Run, *, sssp: Callable[[Any, int], Any] | None = None) -> np.ndarray:
    """`sssp(csr_array, source)` returns the distances from `source`; Dijkstra's by default."""
    return _matrix(sorted_lists(graph, run, sssp))


def solve_acyclic(graph: Graph, run: Run) -> np.ndarray:
    """G′ is acyclic too, so ψ is one sweep. The driver has done Johnson's reweighting."""
    n, forwards = len(graph.nodes), topological_order(graph)
    if forwards is None:
        raise InputError("The graph has a cycle. Use propagation or auto.")
    order = np.append(n, forwards[::-1])

    def by_sweep(indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray) -> np.ndarray:
        row = np.full(n + 1, np.inf)
        row[n] = 0.0
        sweep(order, indptr, indices, weights, row)
        return row

    return _matrix(_phases(graph, run, by_sweep, 0.0))


def sorted_lists(graph: Graph, run: Run, sssp: Callable[[Any, int], Any] | None = None) -> Lists:
    """The sorted distance lists of a graph without negative arcs."""
    n = len(graph.nodes)
    if sssp is None:
        return _phases(graph, run, _by_dijkstra(n), 0.0)
    return _phases(graph, run, _by_function(n, sssp), 0.0 if graph.integer else _FOREIGN_ROUNDING)


def _by_dijkstra(n: int) -> Sssp:
    row = np.empty(n + 1)
    keys, links = pairing_heap.float_keys(row), pairing_heap.empty_links(n + 1)

    def psi(indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray) -> np.ndarray:
        dijkstra.search(indptr, indices, weights, n, row, keys, links)
        return row

    return psi


def _by_function(n: int, function: Callable[[Any, int], Any]) -> Sssp:
    from scipy.sparse import csr_array

    if not callable(function):
        raise InputError(f"sssp must be a function of (csr_array, source), not {function!r}.")

    def psi(indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray) -> np.ndarray:
        arcs = weights[: indptr[-1]], indices[: indptr[-1]], indptr.astype(np.int32)
        answer = function(csr_array(arcs, shape=(n + 1, n + 1), copy=True), n)
        try:
            return np.array(answer, np.float64).reshape(n + 1)
        except (TypeError, ValueError):
            raise InputError(
                f"sssp must return one distance for each of the {n + 1} nodes of the graph that it "
                f"is given, with inf for no path, not this {type(answer).__name__}."
            ) from None

    return psi


def _phases(graph: Graph, run: Run, psi: Sssp, slack: float) -> Lists:
    n, m, indptr = len(graph.nodes), len(graph.indices), graph.indptr
    check_fits(
        12 * n * n + n * n // 8 + 64 * m,
        f"Propagation on {n:,} nodes, with a sorted list for each,",
        "Use dijkstra or auto.",
    )
    heads, weights = _lightest_first(graph)
    pointers, nodes = np.zeros(m, _POINTER), np.arange(n)
    pointers["node"] = nodes.repeat(np.diff(indptr))  # not viable, so the first use reads the list
    members, lengths = np.empty((n, n), np.int32), np.empty((n, n))
    members[:, :1], lengths[:, :1] = nodes[:, None], 0.0
    listed = np.zeros((n, (n + 7) // 8), np.uint8)  # bit a of row j: a is not viable for j
    listed[nodes, nodes >> 3] = 1 << (nodes & 7)
    state = np.zeros((n, 5), np.int64)
    state[:, _SIZE], state[:, _KEPT], state[:, _PENDING] = 1, indptr[:-1], indptr[:-1]
    arcs, lists = (indptr, heads, weights), (members, lengths, listed, state)

    best, chosen, ends = np.empty(n), np.empty((m, 2), np.int64), np.empty(n + 2, np.int64)
    prime = ends, np.empty(m + n, np.int32), np.empty(m + n)
    work = dict.fromkeys(["phases", "pointer_moves", "starving_arcs", "sssp_arcs"], 0)
    for phase in range(1, n):
        moves, starving, size = _reload(phase, *arcs, pointers, *lists, best, chosen)
        work["pointer_moves"] += moves
        _build(chosen[:size], heads, weights, best, *prime)
        if ends[n] == ends[n + 1]:
            break
        if not _propagate(phase, psi(*prime), slack, *prime, heads, weights, *lists):
            raise InputError(
                f"In phase {phase}, sssp returned numbers that are not the distances from its "
                "source. It must follow the arcs' direction, and take a stored 0 as an arc."
            )
        work["phases"] += 1
        work["starving_arcs"] += starving
        work["sssp_arcs"] += size
    run.work.update(work, essential_arcs=int((state[:, _KEPT] - indptr[:-1]).sum()))
    return Lists(members, lengths, state[:, _SIZE])


def _lightest_first(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    heads, weights = np.empty_like(graph.indices), np.empty_like(graph.weights)
    for arcs in map(slice, graph.indptr[:-1], graph.indptr[1:]):
        order = graph.weights[arcs].argsort(kind="stable")
        heads[arcs], weights[arcs] = graph.indices[arcs][order], graph.weights[arcs][order]
    return heads, weights


def _matrix(lists: Lists) -> np.ndarray:
    """Turn the lists' distances into the matrix, in place."""
    for members, row, size in zip(*lists, strict=True):
        lengths = row[:size].copy()
        row.fill(np.inf)
        row[members[:size]] = lengths
    return lists.lengths


@kernel
def _reload(
    phase: int,
    indptr: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    pointers: np.ndarray,
    members: np.ndarray,
    lengths: np.ndarray,
    listed: np.ndarray,
    state: np.ndarray,
    best: np.ndarray,
    chosen: np.ndarray,
) -> tuple[int, int, int]:
    """Find each node's currently best pair, and list as (node, arc) the arcs that G′ needs.

    Return the number of pointer moves, of starving arcs, and of arcs in `chosen`.
    """
    moves = starving = size = 0
    for j in range(len(best)):
        best[j] = np.inf
        if state[j, _SIZE] < phase:
            continue
        arc, offer, node = state[j, _PENDING], np.inf, -1
        while arc < indptr[j + 1] and _has(listed, j, heads[arc]):
            arc += 1
        state[j, _PENDING] = arc
        if arc < indptr[j + 1]:
            offer, node = weights[arc], heads[arc]
        first, direct = size, offer
        for arc in range(indptr[j], state[j, _KEPT]):
            pointer = pointers[arc]
            if _has(listed, j, pointer.node):
                i, place = heads[arc], pointer.place
                end = state[i, _SIZE]
                while place < end and _has(listed, j, members[i, place]):
                    place += 1
                moves += place - pointer.place
                pointer.place = place
                if place == end:
                    if end == phase:  # size reduction
                        chosen[size, 1] = arc
                        size += 1
                    continue
                pointer.node, pointer.offer = members[i, place], weights[arc] + lengths[i, place]
            if pointer.offer < offer:
                offer, node = pointer.offer, pointer.node
        best[j], state[j, _BEST], state[j, _DIRECT] = offer, node, offer == direct
        starving += size - first
        candidates, size = size, first
        for candidate in range(first, candidates):
            arc = chosen[candidate, 1]
            if weights[arc] + lengths[heads[arc], phase - 1] < offer:  # weight bounding
                chosen[size, 0], chosen[size, 1] = j, arc
                size += 1
    return moves, starving, size


@kernel
def _has(listed: np.ndarray, j: int, node: int) -> bool:
    return (listed[j, np.uint32(node >> 3)] >> (node & 7)) & 1 != 0


@kernel
def _build(
    chosen: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    best: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """Write G′ as CSR arrays: the chosen arcs reversed, and one from ★ for each best pair."""
    n = len(best)
    for i in range(n + 1):
        indptr[i] = 0
    for c in range(len(chosen)):
        indptr[heads[chosen[c, 1]]] += 1
    for i in range(n):
        indptr[i + 1] += indptr[i]
    for c in range(len(chosen) - 1, -1, -1):
        i = heads[chosen[c, 1]]
        indptr[i] -= 1
        indices[indptr[i]], lengths[indptr[i]] = chosen[c, 0], weights[chosen[c, 1]]
    size = len(chosen)
    for j in range(n):
        if best[j] < np.inf:
            indices[size], lengths[size] = j, best[j]
            size += 1
    indptr[n + 1] = size


@kernel
def _propagate(
    phase: int,
    found: np.ndarray,
    slack: float,
    indptr: np.ndarray,
    indices: np.ndarray,
    offers: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray,
    members: np.ndarray,
    lengths: np.ndarray,
    listed: np.ndarray,
    state: np.ndarray,
) -> bool:
    """Extend the lists along the tight arcs of G′. Say whether ψ `found` the right distances."""
    star = len(members)
    queue = np.empty(star + 1, np.int64)
    queue[0], done, size = star, 0, 1
    while done < size:
        i = queue[done]
        done += 1
        for arc in range(indptr[i], indptr[i + 1]):
            j = indices[arc]
            length = offers[arc] if i == star else offers[arc] + lengths[i, phase]
            if not found[j] <= length + slack * length:
                return False
            if state[j, _SIZE] > phase or found[j] < length - slack * length:
                continue
            node = state[j, _BEST] if i == star else members[i, phase]
            members[j, phase], lengths[j, phase] = node, length
            listed[j, node >> 3] |= 1 << (node & 7)
            state[j, _SIZE] += 1
            queue[size] = j
            size += 1
            if i == star and state[j, _DIRECT]:  # the undecided arc is essential
                heads[state[j, _KEPT]], weights[state[j, _KEPT]] = node, length
                state[j, _KEPT] += 1
                state[j, _PENDING] += 1
    for j in range(star):
        size -= found[j] != np.inf
    return size == 1
