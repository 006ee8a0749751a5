"""The largest size of each hard model that three solvers finish in a fixed time."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from _symbolic import Case, magnitude, timed
from _tables import print_table

import symapsp as sa
from symapsp import explicit

MOST_LISTED_EDGES = 1_500_000
BITS = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 32, 40, 48, 60, 80, 100, 128]
MODELS = [
    ("walled-grid.toml", "k", BITS, {}),
    ("walled-grid.toml", "k", BITS, {"row_cost": 3, "col_cost": 5}),
    ("pillar-cube.toml", "k", BITS, {}),
    ("hanoi.toml", "n", [*range(2, 15), 16, 24, 32, 48, 64, 80, 96, 128], {}),
    ("philosophers.toml", "n", [*range(4, 17), *range(18, 41, 2)], {}),
]

Solver = Callable[[Case, float], tuple[int, ...] | None]


def symbolic(method: str) -> Solver:
    def solve(case: Case, seconds: float) -> tuple[int, ...] | None:
        found = timed(case, seconds, check=False, method=method)
        return found and found.figures

    return solve


def listed(case: Case, seconds: float) -> tuple[int, ...] | None:
    """`explicit.summarize` on both cores. Listing the edges and compiling are not timed."""
    graph = sa.load(case.source, **case.options)
    if graph.number_of_edges() > MOST_LISTED_EDGES:
        return None
    edges = graph._explicit(MOST_LISTED_EDGES, MOST_LISTED_EDGES)
    explicit.summarize(edges, sources=edges.nodes[:256])
    deadline = time.perf_counter() + seconds

    def watch(done: int, total: int) -> None:
        if time.perf_counter() > deadline:
            raise sa.LimitError

    try:
        s = explicit.summarize(edges, progress=watch)
    except sa.LimitError:
        return None
    return len(s.nodes), edges.number_of_edges(), s.connected_pairs(), s.diameter(), s.total()


def largest(cases: Sequence[Case], solver: Solver, seconds: float, known: dict) -> int | None:
    """Bisect for the last case that is solved. Solvers must agree wherever they meet."""
    low, high = -1, len(cases)
    while high - low > 1:
        middle = (low + high) // 2
        if figures := solver(cases[middle], seconds):
            if known.setdefault(middle, figures) != figures:
                sys.exit(f"The solvers differ on {cases[middle]}.")
            low = middle
        else:
            high = middle
    return low if low >= 0 else None


def rows(seconds: float, most: int | None) -> Iterator[list[str]]:
    for model, parameter, sizes, options in MODELS:
        cases = [Case(model, {parameter: size, **options}) for size in sizes[:most]]
        row, known = [f"`{Case(model, options)}`"], {}
        for solver in (symbolic("auto"), symbolic("sawitzki"), listed):
            if (last := largest(cases, solver, seconds, known)) is None:
                row.append("none")
                continue
            sign = "≥" if last == len(cases) - 1 else "="
            row.append(f"{parameter} {sign} {sizes[last]} ({magnitude(known[last][0])} nodes)")
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seconds", type=float, default=3)
    given = parser.parse_args()
    header = [f"solved in {given.seconds:g} s", "`auto`", "`sawitzki`", "explicit `auto`"]
    print_table(header, rows(given.seconds, 1 if given.quick else None))
