"""Times the symbolic engine on huge graphs, beside plain ball doubling in the same run."""

import argparse
from collections.abc import Iterator

from _symbolic import Case, magnitude, timed
from _tables import print_table

CASES = [
    Case("hanoi:64"),
    Case("king:2^32,2^32"),
    Case("grid:2^32,2^32"),
    Case("grid:2^32,2^32", {"weight": (3, 5)}),
    Case("grid:1000003,1000003"),
    Case("grid:2^20,2^20,2^20"),
    Case("torus:2^32,2^32"),
    Case("hypercube:100"),
    Case("fibonacci-cube:64"),
    Case("express-line.toml", {"k": 32}),
    Case("toll-road.toml", {"k": 32}),
    Case("walled-grid.toml", {"k": 30}),
    Case("walled-grid.toml", {"k": 60}),
    Case("walled-grid.toml", {"k": 16, "row_cost": 3, "col_cost": 5}),
    Case("pillar-cube.toml", {"k": 12}),
    Case("hanoi.toml", {"n": 32}),
    Case("philosophers.toml", {"n": 20}),
    Case("s838.1.bench"),
    Case("s382.bench"),
    Case("s382.aig"),
    Case("s344.bench"),
    Case("s344.aig"),
]
QUICK = [Case("hanoi:16"), Case("walled-grid.toml", {"k": 8})]
PEER_SECONDS = 15
HEADER = "graph", "nodes", "method", "figures, s", "relation, s", "check, s", "size of S", "MB"


def rows(cases: list[Case]) -> Iterator[list[str]]:
    for case in filter(lambda case: case.source, cases):
        if not (ours := timed(case, 120)):
            yield [f"`{case}`", *[""] * 3, "over 120", *[""] * 4]
            continue
        peer = timed(case, PEER_SECONDS, check=False, method="doubling", order="high-first")
        ratio = (peer.to_relation if peer else PEER_SECONDS) / ours.to_relation
        yield [
            f"`{case}`",
            magnitude(ours.figures[0]),
            ours.method,
            *(f"{t:.2f}" for t in (ours.to_figures, ours.to_relation, ours.checking)),
            f"{ours.size:,}",
            str(ours.megabytes),
            f"{'' if peer else 'over '}{ratio:.1f}",
        ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    print_table([*HEADER, "speed-up"], rows(QUICK if parser.parse_args().quick else CASES))
