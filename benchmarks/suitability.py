"""How the distance diagram grows with the graph, for graphs that suit diagrams and others."""

import argparse
from collections.abc import Iterator

import networkx as nx
from _symbolic import MODELS, magnitude
from _tables import print_table

import symapsp as sa

GRAPHS = [
    ("`king:2^k,2^k`", lambda k: sa.load("king:2^k,2^k", k=k), [4, 8, 16]),
    ("`walled-grid.toml`", lambda k: sa.load(MODELS / "walled-grid.toml", k=k), [4, 8, 16]),
    ("`hanoi:k`", sa.families.hanoi, [8, 16, 32]),
    ("`fibonacci-cube:k`", sa.families.fibonacci_cube, [16, 32, 64]),
    ("`binary-tree:k`", sa.families.binary_tree, [6, 12, 24]),
    ("`philosophers.toml`", lambda k: sa.load(MODELS / "philosophers.toml", n=k), [4, 8, 16]),
    ("`de-bruijn:k`", sa.families.de_bruijn, [8, 11, 14]),
    ("`shuffle-exchange:k`", sa.families.shuffle_exchange, [5, 7, 9]),
    ("random, degree 6", lambda k: nx.gnm_random_graph(2**k, 3 * 2**k, seed=1), [6, 7, 8]),
]


def rows(most: int | None) -> Iterator[list[str]]:
    for name, make, sizes in GRAPHS:
        row = [name]
        for k in sizes[:most]:
            d = sa.apsp(make(k))
            if not d.verify():
                raise SystemExit(f"{name} fails its check at k = {k}.")
            row.append(f"{magnitude(d.graph.number_of_nodes())} → {d.relation().size:,}")
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    most = 1 if parser.parse_args().quick else None
    print_table(["nodes → size of S", *["small", "larger", "largest"][:most]], rows(most))
