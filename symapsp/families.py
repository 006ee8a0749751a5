"""Well-known graphs of any size. Each is only a set of rules: no solver knows it.

`load` and the command line name them like ``grid:2^32,2^32`` or ``de-bruijn:8``.
"""

from collections.abc import Callable, Sequence
from typing import Any

from explicit._base.errors import InputError
from symapsp._api.errors import whole_number
from symapsp._api.graph import Graph
from symapsp._build import define
from symapsp._graphs.definition import check_size
from symapsp._terms.term import all_of, any_of, check_bits

__all__ = [
    "binary_tree",
    "complete",
    "complete_bipartite",
    "cube_connected_cycles",
    "cycle",
    "de_bruijn",
    "empty",
    "fibonacci_cube",
    "grid",
    "hanoi",
    "hypercube",
    "king",
    "path",
    "shuffle_exchange",
    "torus",
]

_MOST_KING_AXES = 8

_Weights = int | Sequence[int]


def _graph(
    family: str,
    sizes: Sequence[int],
    fields: Callable[[], dict[str, Any]],
    edges: Any = (),
    *,
    nodes: Any = None,
    directed: bool = False,
) -> Graph:
    for size in sizes:
        if whole_number(size, f"A size of {family}") < 0:
            raise InputError(f"A size of {family} cannot be negative, and this is {size}.")
        check_bits(int(size).bit_length())
    name = f"{family}:{','.join(map(_short, map(int, sizes)))}"
    return define(fields(), edges, nodes=nodes, undirected=not directed, name=name)


def _short(size: int) -> str:
    return f"2^{size.bit_length() - 1}" if size > 1024 and size.bit_count() == 1 else str(size)


def _each(weight: _Weights, count: int) -> list[Any]:
    several = isinstance(weight, Sequence) or getattr(weight, "ndim", 0) > 0
    if not several or isinstance(weight, str):
        return [weight] * count
    weights = list(weight)  # type: ignore[arg-type]
    if len(weights) != count:
        raise InputError(f"Give one weight or {count}, not {len(weights)}.")
    return weights


def _axes(sizes: Sequence[int]) -> dict[str, int]:
    if not sizes:
        raise InputError("Give the size of at least one axis.")
    names = {1: ["x"], 2: ["row", "col"], 3: ["x", "y", "z"]}.get(len(sizes))
    return dict(zip(names or [f"x{i}" for i in range(len(sizes))], sizes, strict=True))


def _round(a: Any, b: Any, size: int) -> Any:
    """b follows a on a cycle."""
    return (b == a + 1) | ((a + 1 == size) & (b == 0))


def empty(n: int) -> Graph:
    """n nodes x, and no edge.

    >>> empty(10**30).number_of_edges()
    0
    """
    return _graph("empty", [n], lambda: {"x": n})


def path(n: int, *, weight: int = 1, directed: bool = False) -> Graph:
    """n nodes x in a row.

    >>> path(5).number_of_edges(), path(5, directed=True).number_of_edges()
    (8, 4)
    """
    return _graph(
        "path", [n], lambda: {"x": n}, lambda u, v: [(v.x == u.x + 1, weight)], directed=directed
    )


def cycle(n: int, *, weight: int = 1, directed: bool = False) -> Graph:
    """n nodes x in a ring.

    >>> cycle(5, weight=3).weight(4, 0)
    3
    """

    def rules(u: Any, v: Any) -> list[Any]:
        return [(_round(u.x, v.x, n) & (u.x != v.x), weight)]

    return _graph("cycle", [n], lambda: {"x": n}, rules, directed=directed)


def complete(n: int, *, weight: int = 1) -> Graph:
    """n nodes x, each joined to every other.

    >>> complete(10).number_of_edges()
    90
    """
    return _graph("complete", [n], lambda: {"x": n}, lambda u, v: [(u.x < v.x, weight)])


def complete_bipartite(m: int, n: int, *, weight: int = 1) -> Graph:
    """Each of the first m nodes x is joined to each of the other n.

    >>> complete_bipartite(2, 3).number_of_edges()
    12
    """

    def rules(u: Any, v: Any) -> list[Any]:
        return [((u.x < m) & (v.x >= m), weight)]

    return _graph("complete-bipartite", [m, n], lambda: {"x": int(m) + int(n)}, rules)


def grid(*sizes: int, weight: _Weights = 1) -> Graph:
    """A grid of any dimension, with one weight or one for each axis.

    The fields are x; row and col; x, y and z; or x0, x1 and so on.

    >>> grid(4, 4, weight=(3, 5)).weight((0, 0), (0, 1))
    5
    """

    def rules(u: Any, v: Any) -> list[Any]:
        return [(b == a + 1, w) for a, b, w in zip(u, v, _each(weight, len(u)), strict=True)]

    return _graph("grid", sizes, lambda: _axes(sizes), rules)


def torus(*sizes: int, weight: _Weights = 1) -> Graph:
    """A grid that wraps round on every axis.

    >>> torus(3, 4, 5).number_of_edges()
    360
    """

    def rules(u: Any, v: Any) -> list[Any]:
        axes = zip(u, v, sizes, _each(weight, len(u)), strict=True)
        return [(_round(a, b, size), w) for a, b, size, w in axes]

    return _graph("torus", sizes, lambda: _axes(sizes), rules)


def king(*sizes: int, weight: int = 1, diagonal: int | None = None) -> Graph:
    """A grid with the moves of a chess king; diagonal moves may have their own weight.

    >>> king(8, 8, weight=2, diagonal=3).weight((0, 0), (1, 1))
    3
    """
    if len(sizes) > _MOST_KING_AXES:
        raise InputError(f"A king's graph has at most {_MOST_KING_AXES} axes.")

    def rules(u: Any, v: Any) -> list[Any]:
        near = all_of((a - 1 <= b) & (b <= a + 1) for a, b in zip(u, v, strict=True))
        changed = sum(a != b for a, b in zip(u, v, strict=True))
        slanted = weight if diagonal is None else diagonal
        return [(near & (changed == 1), weight), (near & (changed > 1), slanted)]

    return _graph("king", sizes, lambda: _axes(sizes), rules)


def _flips(weight: _Weights) -> Callable[[Any, Any], list[Any]]:
    return lambda u, v: [(a != b, w) for a, b, w in zip(u, v, _each(weight, len(u)), strict=True)]


def hypercube(n: int, *, weight: _Weights = 1) -> Graph:
    """The tuples of n bits, joined where one bit differs; each bit may have its own weight.

    >>> hypercube(100).number_of_nodes() == 2**100
    True
    """
    return _graph("hypercube", [n], lambda: {"bit": (2, n)}, _flips(weight))


def fibonacci_cube(n: int, *, weight: _Weights = 1) -> Graph:
    """The part of the hypercube in which no two neighbouring bits are both 1.

    >>> fibonacci_cube(10).number_of_nodes()
    144
    """

    def sparse(u: Any) -> Any:
        return all_of(u[i] + u[i + 1] < 2 for i in range(len(u) - 1))

    return _graph("fibonacci-cube", [n], lambda: {"bit": (2, n)}, _flips(weight), nodes=sparse)


def hanoi(n: int, *, weight: _Weights = 1) -> Graph:
    """The Towers of Hanoi with n discs, smallest first; each disc may have its own weight.

    >>> hanoi(3).weight((0, 0, 0), (1, 0, 0))
    1
    """

    def rules(u: Any, v: Any) -> list[Any]:
        found = []
        smaller_on = [all_of([])] * 3  # for each peg: all the smaller discs lie there
        for a, b, w in zip(u, v, _each(weight, n), strict=True):
            moves = (smaller_on[peg] & (a + b == 3 - peg) & (a != b) for peg in range(3))
            found.append((any_of(moves), w))
            smaller_on = [before & (a == peg) for peg, before in enumerate(smaller_on)]
        return found

    return _graph("hanoi", [n], lambda: {"peg": (3, n)}, rules)


def de_bruijn(n: int, symbols: int = 2, *, weight: int = 1) -> Graph:
    """The words of n symbols; a directed edge drops the first and appends any.

    >>> de_bruijn(3).weight((0, 1, 1), (1, 1, 0))
    1
    """

    def rules(u: Any, v: Any) -> list[Any]:
        return [((v[:-1] == u[1:]) & (v[-1] >= 0), weight)] if n else []

    return _graph("de-bruijn", [n, symbols], lambda: {"digit": (symbols, n)}, rules, directed=True)


def shuffle_exchange(n: int, *, weight: _Weights = 1) -> Graph:
    """The tuples of n bits, joined by rotating them or by flipping the last; two weights at most.

    >>> shuffle_exchange(3, weight=(2, 1)).weight((0, 0, 1), (0, 1, 0))
    2
    """

    def rules(u: Any, v: Any) -> list[Any]:
        moves = [v == [*u[1:], u[0]], v[-1] != u[-1]] if n else []
        return list(zip(moves, _each(weight, 2), strict=False))

    return _graph("shuffle-exchange", [n], lambda: {"bit": (2, n)}, rules)


def cube_connected_cycles(n: int, *, weight: _Weights = 1) -> Graph:
    """A place on a ring of n, then n bits: move on the ring, or flip the bit at the place.

    The two kinds of edge may have their own weights.

    >>> cube_connected_cycles(3).number_of_edges()
    72
    """

    def rules(u: Any, v: Any) -> list[Any]:
        ring, cube = _each(weight, 2)
        flips = [((u.place == i) & (v.bit[i] != u.bit[i]), cube) for i in range(n)]
        return [(_round(u.place, v.place, n), ring), *flips]

    return _graph("cube-connected-cycles", [n], lambda: {"place": n, "bit": (2, n)}, rules)


def binary_tree(height: int, *, weight: int = 1) -> Graph:
    """The full binary tree with 2^height leaves. Its nodes x are numbered from left to right.

    >>> sorted(binary_tree(2).nodes([3]).successors())
    [1, 5]
    """

    def rules(u: Any, v: Any) -> list[Any]:
        halves = [2**level for level in range(height)]
        return [
            ((u.x % (4 * half) == 2 * half - 1) & (v.x == u.x + step), weight)
            for half in halves
            for step in (-half, half)
        ]

    def fields() -> dict[str, int]:
        check_size(1, height)
        return {"x": (2 << int(height)) - 1}

    return _graph("binary-tree", [height], fields, rules)
