"""Times the symbolic engine on huge graphs, beside the released commit in the same run."""

import argparse
import io
import json
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median

from _symbolic import MODELS, ROOT, Case, Timing, magnitude, python, timed
from _tables import print_table

RELEASED = "ec0f3f2"
SECONDS = 60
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
# The largest that the released commit solved in reach.py, and two that are larger still.
LARGE = [
    Case("walled-grid.toml", {"k": 80}),
    Case("walled-grid.toml", {"k": 20, "row_cost": 3, "col_cost": 5}),
    Case("hanoi.toml", {"n": 80}),
    Case("philosophers.toml", {"n": 24}),
]
LARGER = [
    Case("walled-grid.toml", {"k": 32, "row_cost": 3, "col_cost": 5}),
    Case("pillar-cube.toml", {"k": 22}),
]
QUICK = [Case("hanoi:16"), Case("walled-grid.toml", {"k": 8})]
HEADER = "graph", "nodes", "method", "figures, s", "relation, s", "check, s", "size of S", "MB"


def check_out(folder: Path) -> None:
    command = ["git", "-C", ROOT, "archive", RELEASED, "symapsp", "explicit", "examples"]
    archive = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for code in (folder, ROOT):  # as pip would
        python("-m", "compileall", "-q", "symapsp", "explicit", code=code, check=True)


def seconds(run: Timing | None) -> float:
    return run.to_relation if run else SECONDS


def speed_up(before: float, after: float) -> str:
    bound = "over " if before >= SECONDS else "under " if after >= SECONDS else ""
    return f"{bound}{before / after:.1f}" if min(before, after) < SECONDS else ""


def solves(cases: list[Case], released: Path, ratios: list[tuple[float, float]]) -> Iterator[list]:
    """Adds to `ratios` the two speed-ups of each case that counts for their means."""
    for case in filter(lambda case: case.source, cases):
        ours = timed(case, SECONDS, check=case not in LARGE + LARGER)
        old = timed(case, SECONDS, check=False, code=released)
        portable = timed(case, SECONDS, check=False, cudd=False)
        if len({run.figures for run in (ours, old, portable) if run}) > 1:
            sys.exit(f"The runs differ on {case}.")
        before, after = seconds(old), (seconds(ours), seconds(portable))
        if before > 1 and case not in LARGER:
            ratios.append((before / after[0], before / after[1]))
        row = ["", "", "", f"over {SECONDS}", "", "", ""]
        if ours:
            row = [magnitude(ours.figures[0]), f"{ours.method}, {ours.backend}"]
            row += [f"{ours.to_figures:.2f}", f"{ours.to_relation:.2f}"]
            row += ["" if case in LARGE + LARGER else f"{ours.checking:.2f}"]
            row += [f"{ours.size:,}", ours.megabytes]
        yield [f"`{case}`", *row, *(speed_up(before, each) for each in after)]


def commands(released: Path, quick: bool) -> Iterator[list[str]]:
    knight = [str(MODELS / "knight.toml"), "--set", f"k={4 if quick else 20}"]
    for arguments, repeats in ((knight, 1), (["hanoi:4"], 1 if quick else 15)):
        times, totals = {released: [], ROOT: []}, set()
        command = "-m", "symapsp", "solve", *arguments, "--json", "--timeout", str(SECONDS)
        for code in [released, ROOT] * repeats:
            start = time.perf_counter()
            run = python(*command, code=code, stderr=subprocess.PIPE)
            if run.returncode not in (0, 3):
                sys.exit(run.stderr.decode())
            times[code].append(SECONDS if run.returncode else time.perf_counter() - start)
            if not run.returncode:
                totals.add(json.loads(run.stdout)["total"])
        if len(totals) > 1:
            sys.exit(f"The runs differ on {arguments}.")
        before, after = map(median, times.values())
        name = " ".join([Path(arguments[0]).name, *arguments[1:]])
        shown = f"{after:.2f}" if after < SECONDS else f"over {SECONDS}"
        yield [f"`symapsp solve {name}`", shown, speed_up(before, after)]


def main(quick: bool) -> None:
    ratios: list[tuple[float, float]] = []
    with tempfile.TemporaryDirectory() as folder:
        check_out(released := Path(folder))
        rows = solves(QUICK if quick else CASES + LARGE + LARGER, released, ratios)
        print_table([*HEADER, "speed-up", "without `dd.cudd`"], rows)
        if ratios:
            kinds = zip(("speed-up", "without `dd.cudd`"), zip(*ratios, strict=True), strict=True)
            means = ([name, f"{geometric_mean(x):.2f}", f"{min(x):.2f}"] for name, x in kinds)
            print_table([f"{len(ratios)} cases of over 1 s", "geometric mean", "least"], means)
        print_table(["the whole process", "s", "speed-up"], commands(released, quick))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    main(parser.parse_args().quick)
