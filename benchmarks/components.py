"""Attractors of Boolean networks beside AEON, and components that are too many or too deep."""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from _symbolic import SHARED, magnitude
from _tables import print_table
from systems import known, name, ours, ratio, run

import symapsp as sa

LEAST_VARIABLES = 40
STAGES = [(0, 1), (0, 3), (1, 2), (2, 1), (3, 4), (4, 3)]


def networks(seconds: float, most: int | None) -> None:
    rows, gains, both = [], [], []
    for row in [row for row in known(r"\.bnet") if row["nodes"] >= 2**LEAST_VARIABLES][:most]:
        path = Path(SHARED, row["graph"])
        truth = {"graph": row["graph"]}
        if "attracting" in row:
            truth |= {"components": row["attracting"]}
            truth |= {"nodes_in_components": row["attracting_nodes"]}
        peer = run([sys.executable, f"{SHARED}/baselines/aeon.py", path], seconds).checked(truth)
        own = ours("components", path, "--kind=attracting", seconds=seconds)
        own.checked(truth | json.loads(peer.printed or "{}"))
        if peer.seconds > 1 and (own.printed or peer.printed):
            gains.append(peer.seconds / own.seconds)
            both += gains[-1:] if peer.printed else []
        count = magnitude(json.loads(own.printed)["components"]) if own.printed else "–"
        rows.append([name(row), row["nodes"].bit_length() - 1, count, own, peer, ratio(peer, own)])
    title = ""
    if both:
        title = (
            f"On the {len(both)} networks that AEON solves in over 1 s, the geometric mean of the "
            f"speed-up is {geometric_mean(both):.1f}. With those that only symapsp solves, counted "
            f"as {seconds:g} s, it is {geometric_mean(gains):.1f}."
        )
    header = ["network", "variables", "attractors", "symapsp, s", "AEON, s", "speed-up"]
    print_table(header, rows, title)


def parts(count: int) -> sa.Graph:
    """A part enters one of two cycles, and moves only once the part before it has entered."""

    def rules(u: Any, v: Any) -> Iterator[Any]:
        for i in range(count):
            step = sa.any_of((u[i] == a) & (v[i] == b) for a, b in STAGES)
            yield step & (u[i - 1] != 0) if i else step

    return sa.define({f"p{i}": 5 for i in range(count)}, lambda u, v: list(rules(u, v)))


def huge(most: int | None) -> Iterator[list[str]]:
    rows, ring = {"row": 3 * 2**40, "col": 2**40}, {"x": 2**32}
    # The strong components by their last part. After one that waits, a cycle's 2 nodes are apart.
    waiting, entered = 1, 2
    for _ in range(99):
        waiting, entered = waiting + entered, 4 * waiting + 2 * entered
    graphs = {
        "3 × 2^40 rows of a grid": (
            lambda: sa.define(rows, lambda u, v: [v.col == u.col + 1, v.col == u.col - 1]),
            (3 * 2**40,) * 3,
        ),
        "a directed path of 2^60 nodes": (
            lambda: sa.define({"x": 2**60}, lambda u, v: v.x == u.x + 1),
            (2**60, 1, 1),
        ),
        "a directed cycle of 2^32 nodes": (
            lambda: sa.define(ring, lambda u, v: v.x == (u.x + 1) % 2**32),
            (1, 1, 1),
        ),
        "a chain of 100 parts": (lambda: parts(100), (waiting + entered, 1, 2**100)),
    }
    kinds = "strongly_connected_components", "weakly_connected_components", "attracting_components"
    sa.load("path:2").weakly_connected_components()  # imports stay off the clock
    for label, (build, counts) in list(graphs.items())[:most]:
        cells = []
        for kind, count in zip(kinds, counts, strict=True):
            began = time.perf_counter()
            if getattr(build(), kind)().count() != count:
                sys.exit(f"{label}: {kind} differs from the formula.")
            cells.append(f"{magnitude(count)} in {time.perf_counter() - began:.2f} s")
        yield [label, *cells]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["networks", "huge"])
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seconds", type=float, default=15)
    given = parser.parse_args()
    subprocess.run([sys.executable, "-m", "symapsp._saturation.machine"], check=True)
    if given.table == "huge":
        print_table(["graph", "strong", "weak", "attracting"], huge(1 if given.quick else None))
    elif SHARED:
        networks(given.seconds, 1 if given.quick else None)
    else:
        sys.exit("Set SYMAPSP_SHARED to the folder of the public data.")
