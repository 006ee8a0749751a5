"""Repeats the experiments of Planken, de Weerdt and van der Krogt, and prints Markdown.

Each claim of "Computing All-Pairs Shortest Paths by Leveraging Low Treewidth" stands beside our
figures, with a verdict computed from them. Times are CPU times on one thread, with the ordering and
without compilation. Every matrix is compared in full with SciPy's.
"""

import argparse
import os
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
from _experiment import Instance, best_time
from _tables import print_table
from scipy.sparse import csr_array

from symapsp import explicit

make, treewidth = explicit.generators, explicit.treewidth

SOLVERS: dict[str, tuple[str, dict[str, Any]]] = {
    "Snowball": ("snowball", {}),
    "Chleq": ("chleq", {}),
    "separators": ("snowball-separators", {}),
    "Johnson": ("johnson", {"heap": "fibonacci"}),
    "binary heap": ("johnson", {"heap": "binary"}),
    "F–W": ("floyd-warshall", {}),
    "`auto`": ("auto", {}),
}
ALL_IN_ORDER = "Snowball < Chleq < Johnson < F–W"
HEURISTICS = ["min-degree", "min-fill", "mcs", "static-min-fill", "static-min-degree", "random"]


class Case(NamedTuple):
    name: str
    matrix: csr_array
    claim: str
    """The paper's ranking on such graphs, fastest first."""


def road_network() -> tuple[str, Any]:
    """The paper cuts its pieces from New York."""
    if shared := os.environ.get("SYMAPSP_SHARED"):
        return "roads of Bremen", explicit.read(Path(shared, "data/roads/bremen_dist.gr"))
    print("SYMAPSP_SHARED is unset, so a lattice stands in for the roads.", file=sys.stderr)
    return "hexagonal lattice", nx.hexagonal_lattice_graph(40, 40)


def cases(n: int) -> Iterator[Case]:
    """The six families, at about `n` nodes."""
    for size, width, claim in [
        (n, n // 10, ALL_IN_ORDER),
        (3 * n // 2, n // 10, ALL_IN_ORDER),
        (n, n // 2, "Snowball < F–W"),
        (n, n * 19 // 20, "F–W < Snowball < Johnson"),
    ]:
        yield Case("chordal", make.chordal(size, width, seed=0), claim)
    for attachments, claim in [
        (2, "Snowball < Johnson < F–W"),
        (n // 70 + 3, "Johnson < Snowball"),
        (n // 10, "F–W < Snowball"),
    ]:
        matrix = make.scale_free(n, attachments, seed=0)
        yield Case(f"scale-free, {attachments} attachments", matrix, claim)
    name, roads = road_network()
    for size in (n // 2, 2 * n):
        yield Case(name, make.road_piece(roads, size, seed=0), ALL_IN_ORDER)
    for size in (n // 2, 2 * n):
        yield Case("diamonds", make.diamonds(size // 11, seed=0), ALL_IN_ORDER)
    yield Case("job shop", make.job_shop(8, 8, seed=0), "F–W < Snowball")
    side = round(n**0.5)
    yield Case("job shop", make.job_shop(side, side, seed=0), "Snowball < Johnson < F–W")
    for landmarks in (0, 0.5):
        matrix = make.htn(n // 4, 5, landmarks=landmarks, seed=0)
        yield Case(f"HTN, {landmarks} landmarks a task", matrix, "Snowball < Johnson")


def verdict(holds: bool) -> str:
    return "yes" if holds else "**no**"


def upsets(claim: str, seconds: dict[str, float]) -> list[str]:
    """The neighbours in a ranking that we find the other way round."""
    return [f"**{b} < {a}**" for a, b in pairwise(claim.split(" < ")) if seconds[a] >= seconds[b]]


def run_times(graphs: list[Case]) -> None:
    timings: list[dict[str, float]] = []

    def row(case: Case) -> list[str]:
        instance = Instance(case.matrix)
        instance.run("snowball")  # so that the first column does not pay for fresh memory
        seconds = {name: instance.run(m, **options)[0] for name, (m, options) in SOLVERS.items()}
        timings.append(seconds)
        ours, *others = [*seconds.values(), instance.scipy_seconds]
        return [
            case.name,
            f"{case.matrix.shape[0]:,}",
            "{0.upper} ({0.lower})".format(treewidth.bounds(case.matrix)),
            f"{1000 * ours:.1f} ms",
            *(f"{other / ours:.2f}" for other in others),
            case.claim,
            ", ".join(upsets(case.claim, seconds)) or "the same",
        ]

    print_table(
        ["family", "n", "width (MMD+)", *SOLVERS, "SciPy", "the paper's ranking", "ours"],
        map(row, graphs),
        "Snowball's time, and the others' as multiples of it. Johnson has a Fibonacci heap.",
    )
    dense = [t for t, case in zip(timings, graphs, strict=True) if case.name == "chordal"]
    rows = []
    for where, claim, among in [
        ("always", "Snowball < Chleq", timings),
        ("always", "Snowball < separators", timings),
        ("on chordal graphs", "Johnson < binary heap", dense),
    ]:
        wins = sum(not upsets(claim, seconds) for seconds in among)
        rows.append([f"{claim}, {where}", f"{wins} of {len(among)}", verdict(wins == len(among))])
    print_table(["the paper's claim", "rows that agree", "holds"], rows, "Over those rows:")


def separator_updates(n: int) -> None:
    def row(width: int) -> list[str]:
        instance = Instance(make.chordal(n, width, separator=2, seed=0))
        (plain_time, plain), (time, work) = map(instance.run, ("snowball", "snowball-separators"))
        return [
            str(width),
            f"{plain['updates']:,}",
            f"{work['updates']:,}",
            verdict(work["updates"] < plain["updates"]),
            f"{time / plain_time:.2f}",
            verdict(time > plain_time),
        ]

    print_table(
        ["width", "Snowball's updates", "separators' updates", "fewer", "time ratio", "slower"],
        map(row, (n // 32, n // 8, n // 4, n // 2)),
        f"Chordal graphs of {n} nodes with separators of two. In the paper the separator variant "
        "always does fewer updates, and is always slower.",
    )


def orderings(graphs: list[Case]) -> None:
    general = [Instance(case.matrix) for case in graphs if case.name != "chordal"]

    def summed(name: str) -> tuple[int, float, float]:
        """The width, the time of the ordering, and that of all of Snowball."""
        runs = [instance.run("snowball", ordering=name, seed=0) for instance in general]
        alone, _ = best_time(
            lambda: [treewidth.elimination_order(x.matrix, name, seed=0) for x in general]
        )
        return sum(work["induced_width"] for _, work in runs), alone, sum(time for time, _ in runs)

    least = summed("min-degree")

    def row(name: str) -> list[str]:
        sums = least if name == "min-degree" else summed(name)
        width, alone, total = (ours / theirs for ours, theirs in zip(sums, least, strict=True))
        claim, holds = "wider, and slower in all", width > 1 and total > 1
        if name == "min-fill":
            claim, holds = "a little narrower, but slower in all", width < 1 < total
        figures = [name, f"{sums[0]:,}", *(f"{ratio:.2f}" for ratio in (width, alone, total))]
        return [*figures, "", ""] if name == "min-degree" else [*figures, claim, verdict(holds)]

    ratios = ["width ratio", "time of the ordering", "total time with Snowball"]
    print_table(
        ["ordering", "summed width", *ratios, "in the paper", "holds"],
        map(row, HEURISTICS),
        "The orderings as multiples of minimum degree, summed over the five families that are not "
        "chordal.",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small graphs, as a smoke test")
    quick = parser.parse_args().quick
    graphs = list(cases(100 if quick else 1000))
    graphs = graphs[::5] if quick else graphs
    for name in HEURISTICS:  # compile off the clock
        treewidth.induced_width(graphs[-1].matrix, name)
    run_times(graphs)
    separator_updates(64 if quick else 512)
    orderings(graphs)


if __name__ == "__main__":
    main()
