"""Repeats the tables of Yamane and Kobayashi: PST against breadth-first search, in α and time."""

import argparse
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import networkx as nx
from _experiment import Instance
from _tables import print_table

SIZES = (64, 256, 1024, 4096)


class Family(NamedTuple):
    """A family of the paper, and its printed figures for each of the `SIZES`."""

    title: str
    build: Callable[[int], nx.Graph]
    pst_alpha: tuple[float, ...]
    bfs_alpha: tuple[float, ...]
    speed_up: tuple[float, ...]


def scale_free(n: int, attachments: int) -> nx.Graph:
    """Preferential attachment that starts, as in the paper, from a complete graph."""
    start = nx.complete_graph(attachments)
    return nx.barabasi_albert_graph(n, attachments, seed=0, initial_graph=start)


FAMILIES = [
    Family(
        "Hypercubes (Tables 4.1 and 4.2)",
        lambda n: nx.hypercube_graph(n.bit_length() - 1),
        (1.71, 1.60, 1.54, 1.52),
        (5.42, 7.75, 9.90, 11.96),
        (1.64, 2.12, 2.52, 3.08),
    ),
    Family(
        "Sparse scale-free graphs, n′ = 2 (Tables 4.3 and 4.4)",
        lambda n: scale_free(n, 2),
        (1.38, 1.25, 1.21, 1.19),
        (3.15, 3.53, 3.71, 3.88),
        (1.24, 1.28, 1.31, 1.38),
    ),
    Family(
        "Dense scale-free graphs, n′ = √n (the last two tables)",
        lambda n: scale_free(n, math.isqrt(n)),
        (3.50, 4.47, 5.36, 6.23),
        (4.58, 7.52, 10.02, 12.12),
        (0.98, 1.25, 1.35, 1.42),
    ),
]

HEADER = [
    "n",
    "α of `pst` (paper)",
    "α of `bfs` (paper)",
    "α of `pst`, default order",
    "`pst`, ms",
    "`bfs` / `pst` (paper)",
    "same winner",
    "SciPy / `pst`",
    "`pst` / `auto`",
]


def rows(family: Family, sizes: tuple[int, ...]) -> Iterator[list[str]]:
    printed = family.pst_alpha, family.bfs_alpha, family.speed_up
    for n, pst_alpha, bfs_alpha, speed_up in zip(sizes, *printed, strict=False):
        graph = family.build(n)
        instance = Instance(nx.to_scipy_sparse_array(graph, sorted(graph)))
        pst, pruned = instance.run("pst", neighbours="ascending")
        bfs, plain = instance.run("bfs")
        yield [
            f"{n:,}",
            f"{pruned['alpha']:.2f} ({pst_alpha:.2f})",
            f"{plain['alpha']:.2f} ({bfs_alpha:.2f})",
            f"{instance.run('pst')[1]['alpha']:.2f}",
            f"{1000 * pst:,.1f}",
            f"{bfs / pst:.2f} ({speed_up:.2f})",
            "yes" if (bfs > pst) == (speed_up > 1) else "**no**",
            f"{instance.scipy_seconds / pst:.1f}",
            f"{pst / instance.run('auto')[0]:.1f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the two smallest sizes")
    sizes = SIZES[:2] if parser.parse_args().quick else SIZES
    for family in FAMILIES:
        print_table(HEADER, rows(family, sizes), f"**{family.title}.**")


if __name__ == "__main__":
    main()
