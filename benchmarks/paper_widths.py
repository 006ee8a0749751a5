"""The widths that Sawitzki's Theorems 4 and 5 speak of, and the operations of P in Theorem 1."""

import argparse
import sys
from collections.abc import Callable, Iterator

from _tables import print_table

import symapsp as sa

SERIES = [
    ("path:2^k", "low-first", [8, 16, 32]),
    ("path:2^k", "high-first", [8, 16, 32]),
    ("grid:2^k,2^k", "low-first", [2, 3, 4, 5]),
    ("grid:2^k,2^k", "high-first", [4, 8, 16]),
]
# Each with the bound on the width of S. That of C is O(b²) for all.
COMPOSITIONS: dict[str, tuple[Callable[..., sa.Graph], str]] = {
    "product": (sa.product, "2^O(b²)"),
    "substitution": (sa.substitution, "2^O(b²)"),
    "cojoin": (sa.cojoin, "O(b²)"),
    "join": (sa.join, "O(b²)"),
}


def widths(graph: sa.Graph, order: str) -> tuple[int, int, sa.Distances]:
    """Those of C and S, both in the order asked for."""
    d = sa.apsp(graph, order=order)
    if d.histogram(bins=4) != sa.apsp(graph).histogram(bins=4):
        sys.exit(f"The distances of {graph} depend on the order.")
    edges = sa.Diagram(d._answer.network.edges, "uvd")
    return edges.width(), d.relation().width(), d


def families(most: int | None) -> Iterator[list[object]]:
    for family, order, sizes in SERIES:
        for k in sizes[:most]:
            C, S, d = widths(graph := sa.load(family, k=k), order)
            n, space = (graph.number_of_nodes() - 1).bit_length(), d._answer.space
            before = space.operations
            P = d.path_edges()
            operations = space.operations - before
            yield [f"`{family}`", order, k, C, S, P.relation().width(), f"{operations / n:.1f}"]


def compositions(sizes: list[int]) -> Iterator[list[object]]:
    def row(name: str, bound: str, make: Callable[[int], sa.Graph]) -> list[object]:
        found = [widths(make(2**k), "low-first")[:2] for k in sizes]
        levelled = "yes" if all(a >= b for a, b in zip(*found[-2:], strict=True)) else "**no**"
        return [name, bound, *(f"{C}, {S}" for C, S in found), levelled]

    yield row("path", "b", sa.families.path)
    yield row("cycle", "b", sa.families.cycle)
    for name, (compose, bound) in COMPOSITIONS.items():
        yield row(name, bound, lambda n, of=compose: of(sa.families.path(n), sa.families.cycle(n)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    print_table(
        ["graph", "order", "k", "width of C", "of S", "of P", "operations of P / n"],
        families(2 if quick else None),
    )
    sizes = [2, 3] if quick else [4, 8, 12]
    print_table(
        ["graph", "bound for S", *(f"k = {k}" for k in sizes), "stops growing"],
        compositions(sizes),
        "**Theorem 5.** The widths of C and S, low bits first, for a path and a cycle of 2ᵏ nodes "
        "and their compositions.",
    )
