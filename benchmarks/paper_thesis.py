"""Repeats Figures 4.5 to 4.10 of Grgurovič's thesis as tables, at sizes that take two minutes."""

import argparse
import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from _experiment import Instance
from _tables import print_table

from explicit.generators import random_digraph

EXPONENTS = (1.1, 1.4, 1.7, 1.9)
FIRST_ROUND = ("dijkstra", "propagation", "hidden-paths", "uniform-paths", "floyd-warshall")
SECOND_ROUND = ("dijkstra", "propagation", "tree", "hourglass", "floyd-warshall")


class Race(NamedTuple):
    """A figure of running times, and the methods of which the thesis finds one the fastest."""

    figure: str
    weights: Literal["uniform"] | None
    methods: tuple[str, ...]
    claim: str
    winners: tuple[str, ...]


RACES = [
    Race(
        "4.7",
        "uniform",
        FIRST_ROUND,
        "Propagation is the fastest, tied with Dijkstra only on large sparse graphs",
        ("propagation",),
    ),
    Race(
        "4.8",
        None,
        FIRST_ROUND,
        "Dijkstra is the fastest, but for Floyd–Warshall on very dense graphs",
        ("dijkstra",),
    ),
    Race(
        "4.9",
        "uniform",
        SECOND_ROUND,
        "Propagation or Tree is the fastest at every density, and Hourglass is behind Tree",
        ("propagation", "tree"),
    ),
    Race(
        "4.10",
        None,
        SECOND_ROUND,
        "Tree and Hourglass keep up with Dijkstra and sometimes beat it; Propagation does not",
        ("dijkstra", "tree", "hourglass"),
    ),
]


def relaxations(instance: Instance) -> list[int]:
    return [instance.run(method)[1]["relaxations"] for method in ("tree", "hourglass")]


def complete_graphs(sizes: list[int]) -> Iterator[list[str]]:
    for n in sizes:
        tree, hourglass = relaxations(Instance(random_digraph(n, density=1, seed=0)))
        curve = 0.6 * n**2 * math.log2(n) ** 2
        shares = (f"{count / n**3:.2%}" for count in (tree, hourglass, curve))
        yield [f"{n:,}", *shares, f"{tree / curve:.2f}"]


def densities(n: int) -> Iterator[list[str]]:
    for tenths in (1, 2, 4, 8):
        instance = Instance(random_digraph(n, tenths * n * n // 10, seed=0))
        plain = instance.run("floyd-warshall", skip_infinite=True)[1]["relaxations"]
        shares = (f"{count / plain:.2%}" for count in relaxations(instance))
        yield [f"{tenths / 10}", f"{plain / n**3:.1%}", *shares]


def running_times(race: Race, n: int) -> Iterator[list[str]]:
    for exponent in EXPONENTS:
        arcs = round(n**exponent)
        instance = Instance(random_digraph(n, arcs, weights=race.weights, seed=0))
        seconds = {name: instance.run(name)[0] for name in race.methods if name != "floyd-warshall"}
        best = min(seconds, key=seconds.__getitem__)
        seconds["floyd-warshall"] = instance.run("floyd-warshall", skip_infinite=True)[0]
        fastest = min(seconds, key=seconds.__getitem__)
        dense_unweighted = race.weights is None and exponent == EXPONENTS[-1]
        expected = (*race.winners, "floyd-warshall") if dense_unweighted else race.winners
        auto = instance.run("auto")[0]
        yield [
            f"{exponent}",
            *(f"{1000 * seconds[name]:,.0f}" for name in race.methods),
            *(f"`{name}`: {'yes' if name in expected else '**no**'}" for name in (fastest, best)),
            f"{instance.scipy_seconds / seconds[fastest]:.1f}",
            f"{seconds[fastest] / auto:.1f}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="the same as --nodes 96")
    parser.add_argument(
        "--nodes", type=int, default=1024, help="of Figures 4.6, 4.9 and 4.10; the others scale"
    )
    arguments = parser.parse_args()
    n = 96 if arguments.quick else arguments.nodes
    if n < 16:
        parser.error("--nodes must be at least 16")
    print_table(
        ["n", "`tree`", "`hourglass`", "the thesis's curve", "`tree` / curve"],
        complete_graphs([n // 4, n // 2, n, 3 * n // 2]),
        "**Figure 4.5.** Relaxations as a share of n³, on complete graphs. The thesis: Tree "
        "follows its curve of n² lg² n, and both do far fewer than Floyd–Warshall.",
    )
    print_table(
        ["arcs / n²", "R / n³", "`tree`", "`hourglass`"],
        densities(n),
        f"**Figure 4.6.** Relaxations as a share of Floyd–Warshall's R, with {n:,} nodes. "
        "The thesis: there are fewer as graphs get sparser.",
    )
    for race in RACES:
        size = n // 2 if race.methods == FIRST_ROUND else n
        verdicts = ["fastest: as claimed?", "without `floyd-warshall`"]
        ratios = ["SciPy / fastest", "fastest / `auto`"]
        print_table(
            ["x", *(f"`{name}`" for name in race.methods), *verdicts, *ratios],
            running_times(race, size),
            f"**Figure {race.figure}.** Milliseconds on {race.weights or 'unweighted'} digraphs "
            f"with n = {size:,} nodes and nˣ arcs. The thesis: {race.claim}.",
        )


if __name__ == "__main__":
    main()
