"""Repeats Figures 4.5 to 4.10 of Grgurovič's thesis as tables, at sizes that take two minutes."""

import argparse
import math
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from _experiment import Instance
from _tables import print_table

from explicit.generators import random_digraph

EXPONENTS = (1.1, 1.4, 1.7, 1.9)
FIRST_ROUND = ("dijkstra", "propagation", "hidden-paths", "uniform-paths", "floyd-warshall")
SECOND_ROUND = ("dijkstra", "propagation", "tree", "hourglass", "floyd-warshall")
KEEPING_UP = 1.5  # the most time, as a multiple of Dijkstra's; the thesis names no figure

Seconds = dict[str, float]


class Race(NamedTuple):
    """A figure of running times, the thesis's claim, and its test on the times at one exponent."""

    figure: str
    weights: Literal["uniform"] | None
    methods: tuple[str, ...]
    claim: str
    holds: Callable[[Seconds, float], bool]


def fastest(seconds: Seconds) -> str:
    return min(seconds, key=seconds.__getitem__)


def verdict(holds: bool) -> str:
    return "yes" if holds else "**no**"


RACES = [
    Race(
        "4.7",
        "uniform",
        FIRST_ROUND,
        "Propagation is the fastest, tied with Dijkstra only on large sparse graphs",
        lambda s, _: fastest(s) == "propagation",
    ),
    Race(
        "4.8",
        None,
        FIRST_ROUND,
        "Dijkstra is the fastest, but for Floyd–Warshall on very dense graphs",
        lambda s, x: fastest(s) == "dijkstra" or (x > 1.8 and fastest(s) == "floyd-warshall"),
    ),
    Race(
        "4.9",
        "uniform",
        SECOND_ROUND,
        "Propagation or Tree is the fastest at every density, and Hourglass is behind Tree",
        lambda s, _: fastest(s) in ("propagation", "tree") and s["tree"] < s["hourglass"],
    ),
    Race(
        "4.10",
        None,
        SECOND_ROUND,
        f"Tree and Hourglass keep up with Dijkstra. We allow each {KEEPING_UP} times its time",
        lambda s, _: max(s["tree"], s["hourglass"]) <= KEEPING_UP * s["dijkstra"],
    ),
]


def relaxations(instance: Instance) -> list[int]:
    return [instance.run(method)[1]["relaxations"] for method in ("tree", "hourglass")]


def complete_graphs(sizes: list[int], times: list[list[str]]) -> Iterator[list[str]]:
    """Yield the rows of relaxations, and add those of the same runs' times to `times`."""
    for n in sizes:
        instance = Instance(random_digraph(n, density=1, seed=0))
        (tree, work), (hourglass, fewer) = map(instance.run, ("tree", "hourglass"))
        counts = work["relaxations"], fewer["relaxations"], 0.6 * n**2 * math.log2(n) ** 2
        yield [f"{n:,}", *(f"{x / n**3:.2%}" for x in counts), f"{counts[0] / counts[2]:.2f}"]
        plain = instance.run("floyd-warshall", skip_infinite=True)[0]
        ratios = [other / tree for other in (plain, instance.scipy_seconds)]
        times.append(
            [
                f"{n:,}",
                *(f"{1000 * seconds:,.0f}" for seconds in (tree, hourglass, plain)),
                *(f"{r:.2f}: {verdict(r >= 3)}" if n >= 512 else f"{r:.2f}" for r in ratios),
            ]
        )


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
        scalar = {name: instance.run(name)[0] for name in race.methods if name != "floyd-warshall"}
        seconds = scalar | {"floyd-warshall": instance.run("floyd-warshall", skip_infinite=True)[0]}
        least = min(seconds.values())
        yield [
            f"{exponent}",
            *(f"{1000 * seconds[name]:,.0f}" for name in race.methods),
            *(verdict(race.holds(among, exponent)) for among in (seconds, scalar)),
            f"{instance.scipy_seconds / least:.1f}",
            f"{least / instance.run('auto')[0]:.1f}",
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
    times: list[list[str]] = []
    print_table(
        ["n", "`tree`", "`hourglass`", "the thesis's curve", "`tree` / curve"],
        complete_graphs([n // 4, n // 2, n, 2 * n], times),
        "**Figure 4.5.** Relaxations as a share of n³, on complete graphs. The thesis: Tree "
        "follows its curve of n² lg² n, and both do far fewer than Floyd–Warshall.",
    )
    ratios = ["`floyd-warshall` / `tree`", "SciPy's Floyd–Warshall / `tree`"]
    print_table(
        ["n", "`tree`", "`hourglass`", "`floyd-warshall`", *ratios],
        times,
        "Milliseconds on those graphs. The thesis: from 512 to 4,096 nodes, Tree is 3 to 5 times "
        "as fast as Floyd–Warshall.",
    )
    print_table(
        ["arcs / n²", "R / n³", "`tree`", "`hourglass`"],
        densities(n),
        f"**Figure 4.6.** Relaxations as a share of Floyd–Warshall's R, with {n:,} nodes. "
        "The thesis: there are fewer as graphs get sparser.",
    )
    for race in RACES:
        size = n // 2 if race.methods == FIRST_ROUND else n
        verdicts = ["as claimed?", "without `floyd-warshall`"]
        ratios = ["SciPy / fastest", "fastest / `auto`"]
        print_table(
            ["x", *(f"`{name}`" for name in race.methods), *verdicts, *ratios],
            running_times(race, size),
            f"**Figure {race.figure}.** Milliseconds on {race.weights or 'unweighted'} digraphs "
            f"with n = {size:,} nodes and nˣ arcs. The thesis: {race.claim}.",
        )


if __name__ == "__main__":
    main()
