"""Seeded random graphs of the families on which the shortest-path papers were measured.

Every function returns a :class:`scipy.sparse.csr_array` with nodes 0 to n − 1, in which a stored
entry is an arc, also where it is zero. The same arguments and seed give the same graph.

`weights` is one of:

- ``(low, high)``: integers drawn uniformly from low to high, both included;
- ``"uniform"``: floats drawn uniformly from (0, 1];
- ``None``: every arc weighs 1.

The two arcs of an edge are weighed independently. The three temporal families (`diamonds`,
`job_shop`, `htn`) choose their own integer weights: some are negative, but no cycle is.
"""

from itertools import combinations, pairwise
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from explicit._base.errors import InputError
from explicit._graph.convert import as_graph

__all__ = [
    "chordal",
    "diamonds",
    "htn",
    "job_shop",
    "nearly_acyclic",
    "random_digraph",
    "road_piece",
    "scale_free",
]

_Weights: TypeAlias = tuple[int, int] | Literal["uniform"] | None
_Seed: TypeAlias = int | np.random.Generator | None
_Arcs: TypeAlias = NDArray[np.int64]  # one row (tail, head) an arc


def chordal(
    n: int,
    treewidth: int,
    *,
    separator: int | None = None,
    weights: _Weights = (1, 100),
    seed: _Seed = None,
) -> csr_array:
    """Return a connected chordal graph of exactly the given treewidth.

    The graph grows from one clique of ``treewidth + 1`` nodes. Each further clique of that size
    shares `separator` random nodes with a random earlier one; the last may be smaller. By default
    `separator` is the treewidth, which gives a random k-tree.

    Examples
    --------
    >>> chordal(10, 2, seed=0).nnz  # 17 edges, both ways
    34
    """
    _require("n", n, 1)
    _require("treewidth", treewidth, min(1, n - 1), n - 1)
    shared = treewidth if separator is None else separator
    _require("separator", shared, min(1, treewidth), treewidth)
    rng = _random(seed)
    cliques = [np.arange(treewidth + 1)]
    edges = [np.column_stack(np.triu_indices(treewidth + 1, 1))]
    for first in range(treewidth + 1, n, treewidth + 1 - shared):
        old = rng.choice(cliques[rng.integers(len(cliques))], shared, replace=False)
        clique = np.append(old, np.arange(first, min(n, first + treewidth + 1 - shared)))
        cliques.append(clique)
        for size in range(shared, len(clique)):
            edges.append(np.column_stack((clique[:size], np.full(size, clique[size]))))
    return _weighed(n, _both_ways(rng.permutation(n)[np.concatenate(edges)]), weights, rng)


def scale_free(
    n: int, attachments: int, *, weights: _Weights = (1, 100), seed: _Seed = None
) -> csr_array:
    """Return a Barabási–Albert graph: each new node joins `attachments` nodes, chosen by degree.

    Examples
    --------
    >>> scale_free(100, 2, seed=0).nnz
    392
    """
    import networkx as nx

    _require("n", n, 2)
    _require("attachments", attachments, 1, n - 1)
    rng = _random(seed)
    graph = nx.barabasi_albert_graph(n, attachments, seed=int(rng.integers(2**63)))
    return _weighed(n, _both_ways(list(graph.edges)), weights, rng)


def diamonds(count: int, size: int = 5, *, seed: _Seed = None) -> csr_array:
    """Return a circular chain of diamonds (Strichman, Seshia and Bryant), of treewidth 2.

    A diamond is two parallel directed paths with `size` inner nodes each. It ends where the next
    one starts, and one arc joins the last node to the first. There are
    ``count * (2 * size + 1) + 1`` nodes. Both paths are kept, where Planken et al. keep one
    random inequality of each disjunction of the original problem.

    Examples
    --------
    >>> diamonds(10, seed=0).shape
    (111, 111)
    """
    _require("count", count, 1)
    _require("size", size, 1)
    step = 2 * size + 1
    n = count * step + 1
    arcs = [(n - 1, 0)]
    for start in range(0, n - 1, step):
        for first in (start + 1, start + 1 + size):
            arcs.extend(pairwise([start, *range(first, first + size), start + step]))
    return _consistent(n, np.array(arcs), _random(seed))


def job_shop(jobs: int, machines: int, *, seed: _Seed = None) -> csr_array:
    """Return the temporal network of a job shop in which every machine's order is decided.

    Node 0 is the origin, and node ``1 + job * machines + step`` the start of an operation. Each
    job visits each machine once, in a random order, for 1 to 100 units. Any two operations on one
    machine are joined by one arc. Planken et al. direct these arcs at random and then repair the
    weights; here they follow a random feasible schedule, whose length is the deadline.

    Examples
    --------
    >>> job_shop(6, 5, seed=0).shape
    (31, 31)
    """
    _require("jobs", jobs, 1)
    _require("machines", machines, 1)
    rng = _random(seed)
    n = jobs * machines + 1
    machine = np.append(0, [rng.permutation(machines) for _ in range(jobs)])
    duration = np.append(0, rng.integers(1, 101, n - 1))
    end = np.zeros(n, np.int64)
    latest = [0] * jobs  # each job's last operation so far; the origin before its first
    queues: list[list[int]] = [[] for _ in range(machines)]
    waits: list[tuple[int, int]] = []  # (operation, one that must end before it starts)
    for job in rng.permutation(np.repeat(np.arange(jobs), machines)):
        operation = (latest[job] or job * machines) + 1
        earlier = [latest[job], *queues[machine[operation]]]
        waits.extend((operation, other) for other in earlier)
        end[operation] = end[earlier].max() + duration[operation]
        queues[machine[operation]].append(operation)
        latest[job] = operation
    arcs = np.array(waits + [(0, last) for last in latest])
    deadline = np.where(arcs[:, 0] == 0, end.max(), 0)
    return _matrix(n, arcs, deadline - duration[arcs[:, 1]])


def htn(
    tasks: int,
    branching: int = 4,
    *,
    depth: int | None = None,
    landmarks: float = 0.1,
    siblings: float = 0.25,
    seed: _Seed = None,
) -> csr_array:
    """Return the sibling-restricted temporal network of a random hierarchical task network.

    Task t starts at node 2t and ends at node 2t + 1; the landmarks come after them.

    Parameters
    ----------
    tasks, branching, depth
        The number of tasks, the most children of one, and the most levels below the root.
    landmarks
        Landmarks per task. Each ties the end of one random task to the start of another.
    siblings
        The probability of a constraint between two children of one task.

    Examples
    --------
    >>> htn(250, landmarks=0.5, seed=0).shape
    (625, 625)
    """
    _require("tasks", tasks, 1)
    _require("branching", branching, 1)
    _require_fraction("landmarks", landmarks)
    _require_fraction("siblings", siblings)
    if depth is not None:
        _require("depth", depth, 0)
    rng = _random(seed)
    edges = [(2 * task, 2 * task + 1) for task in range(tasks)]
    level, leaves = [0], [0]
    while len(level) < tasks:
        if not leaves or depth == 0:
            raise InputError(
                f"A tree of branching {branching} and depth {depth} holds only {len(level)} of "
                f"the {tasks} tasks. Raise branching or depth."
            )
        parent = leaves.pop(rng.integers(len(leaves)))
        children = range(len(level), min(tasks, len(level) + branching))
        level.extend([level[parent] + 1] * len(children))
        if level[-1] != depth:
            leaves.extend(children)
        edges.extend((2 * parent + side, 2 * task + side) for task in children for side in (0, 1))
        edges.extend(
            (2 * a + 1, 2 * b) for a, b in combinations(children, 2) if rng.random() < siblings
        )
    n = 2 * tasks + int(landmarks * tasks)
    for landmark in range(2 * tasks, n):
        before, after = rng.integers(tasks, size=2).tolist()
        edges += [(2 * before + 1, landmark), (landmark, 2 * after)]
    return _consistent(n, _both_ways(edges), rng)


def road_piece(graph: Any, n: int, *, seed: _Seed = None) -> csr_array:
    """Return the subgraph on the first `n` nodes of a breadth-first search from a random node.

    `graph` is anything that `explicit.apsp` takes, and keeps its weights. The search ignores the
    direction of arcs, starts in a component that is large enough, and numbers the nodes.

    Examples
    --------
    >>> road_piece(scale_free(100, 2, seed=0), 30, seed=0).shape
    (30, 30)
    """
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    checked = as_graph(graph)
    whole = checked.to_scipy()
    if checked.integer:
        whole.data = whole.data.astype(np.int64)
    component = connected_components(whole, directed=False)[1]
    size = np.bincount(component)[component]
    _require("n", n, 1)
    if n > size.max(initial=0):
        raise InputError(
            f"The largest connected part of the graph has {size.max(initial=0)} nodes, "
            f"so it has no piece of {n}. Ask for fewer."
        )
    start = _random(seed).choice(np.flatnonzero(size >= n))
    piece = breadth_first_order(whole, start, directed=False, return_predecessors=False)[:n]
    return whole[piece][:, piece].sorted_indices()


def random_digraph(
    n: int,
    arcs: int | None = None,
    *,
    density: float | None = None,
    connected: bool = True,
    weights: _Weights = "uniform",
    seed: _Seed = None,
) -> csr_array:
    """Return a random digraph with exactly `arcs` arcs, or the share `density` of all n(n − 1).

    As in Grgurovič's thesis, n of the arcs form a random Hamiltonian cycle, so that the graph is
    strongly connected; ``connected=False`` leaves that out. ``weights=None`` gives the unweighted
    family, and ``density=1`` the complete graph.

    Examples
    --------
    >>> random_digraph(100, 800, seed=0).nnz
    800
    >>> random_digraph(10, density=1, weights=None).toarray().sum().item()
    90
    """
    _require("n", n, 1)
    if arcs is None and density is not None:
        _require_fraction("density", density)
        arcs = round(density * n * (n - 1))
    elif arcs is None or density is not None:
        raise InputError("Give either the number of arcs or density=, and not both.")
    cycle = n if connected and n > 1 else 0
    _require("the number of arcs", arcs, 0, n * (n - 1))
    if arcs < cycle:
        raise InputError(
            f"{arcs} arcs cannot connect {n} nodes strongly. Ask for more, or pass connected=False."
        )
    rng = _random(seed)
    # The arc u -> u + step (mod n) has the code (step - 1) * n + u: the cycle's codes come first.
    others = cycle + rng.choice(n * (n - 1) - cycle, arcs - cycle, replace=False)
    step, tail = np.divmod(np.append(np.arange(cycle), others), n)
    pairs = np.column_stack((tail, (tail + step + 1) % n))
    return _weighed(n, rng.permutation(n)[pairs], weights, rng)


def nearly_acyclic(
    n: int, arcs: int, feedback: int, *, weights: _Weights = (1, 100), seed: _Seed = None
) -> csr_array:
    """Return a digraph in which every cycle meets one of the nodes 0 to ``feedback - 1``.

    The arcs are a uniform sample of those that touch a feedback node or go forward in a hidden
    order of the other nodes. ``feedback=0`` gives an acyclic graph.

    Examples
    --------
    >>> nearly_acyclic(100, 400, 5, seed=0).nnz
    400
    """
    _require("n", n, 1)
    _require("feedback", feedback, 0, n)
    # A node's possible tails: all the others for a feedback node, else the nodes before it.
    tails = np.where(np.arange(n) < feedback, n - 1, np.arange(n))
    ends = np.cumsum(tails)
    _require("arcs", arcs, 0, int(ends[-1]))
    rng = _random(seed)
    codes = rng.choice(ends[-1], arcs, replace=False)
    head = np.searchsorted(ends, codes, side="right")
    tail = codes - (ends - tails)[head]
    name = np.append(np.arange(feedback), feedback + rng.permutation(n - feedback))
    return _weighed(n, name[np.column_stack((tail + (tail >= head), head))], weights, rng)


def _require(name: str, value: int, least: int, most: int | None = None) -> None:
    if not isinstance(value, Integral) or value < least or (most is not None and value > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise InputError(f"{name} must be an integer {span}, not {value!r}.")


def _require_fraction(name: str, value: float) -> None:
    if not isinstance(value, Real) or not 0 <= value <= 1:
        raise InputError(f"{name} must lie between 0 and 1, not {value!r}.")


def _random(seed: _Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed must be a whole number from 0 up or a NumPy Generator, not {seed!r}."
        ) from None


def _both_ways(edges: ArrayLike) -> _Arcs:
    arcs = np.asarray(edges, np.int64).reshape(-1, 2)
    return np.concatenate((arcs, arcs[:, ::-1]))


def _weighed(n: int, arcs: _Arcs, weights: _Weights, rng: np.random.Generator) -> csr_array:
    match weights:
        case None:
            return _matrix(n, arcs, np.ones(len(arcs), np.int64))
        case "uniform":
            return _matrix(n, arcs, 1 - rng.random(len(arcs)))
        case (int() | np.integer() as low, int() | np.integer() as high) if low <= high:
            return _matrix(n, arcs, rng.integers(low, high, len(arcs), endpoint=True))
    raise InputError(
        f'weights must be (low, high) with integers low ≤ high, "uniform" or None, not {weights!r}.'
    )


def _consistent(n: int, arcs: _Arcs, rng: np.random.Generator) -> csr_array:
    """Weigh the arcs as constraints that a hidden schedule meets with some slack."""
    time = rng.integers(0, 100, n)
    return _matrix(n, arcs, time[arcs[:, 1]] - time[arcs[:, 0]] + rng.integers(0, 50, len(arcs)))


def _matrix(n: int, arcs: _Arcs, weights: NDArray[Any]) -> csr_array:
    tails, heads = arcs.T.astype(np.int32)  # scipy.sparse.csgraph wants 32-bit indices
    return csr_array((weights, (tails, heads)), shape=(n, n))
