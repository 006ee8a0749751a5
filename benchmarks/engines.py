"""`symapsp explore` by each engine, and by the choice between them, as whole processes."""

import argparse
import json
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from _symbolic import MODELS, SHARED, magnitude
from _tables import print_table

FIGURES = "nodes", "edges", "depth", "deadlocks", "deadlock_distance"
PUZZLES = [
    ("models/sliding-puzzle.toml", {}),
    ("models/pocket-cube.toml", {"half": 0}),
    ("models/pocket-cube.toml", {"half": 1}),
    ("models/pancake.toml", {"n": 10}),
    ("models/lights-out.toml", {}),
    ("models/hanoi-4-pegs.toml", {"n": 12}),
]
REGULAR = [
    ("models/philosophers.toml", {"n": 100}),
    ("models/hanoi.toml", {"n": 32}),
    ("models/philosophers.toml", {"n": 200}),
    ("data/petri/Kanban-PT-00005.pnml.gz", {}),
    ("data/petri/Kanban-PT-00050.pnml.gz", {}),
    ("data/boolean/dahlhaus_neuroplastoma.bnet", {}),
]


def explore(graph: str, options: dict[str, int], engine: str, seconds: float) -> Any:
    """The report and the time; None if a limit ends the run."""
    words = [f"--set={name}={value}" for name, value in options.items()]
    words += [f"--engine={engine}", f"--timeout={seconds}", "--json"]
    command = [sys.executable, "-m", "symapsp", "explore", f"{SHARED}/{graph}", *words]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, 3):
        sys.exit(done.stderr)
    return None if done.returncode else (json.loads(done.stdout), time.perf_counter() - began)


def cube_by_hand(half: int) -> tuple[int, int]:
    """The states and the depth, by a search in NumPy that knows the cube and counts no edges."""
    model = tomllib.loads((MODELS / "pocket-cube.toml").read_text())
    turns = [np.array(turn) for turn in model["params"]["turn"]]
    moves = [*turns, *map(np.argsort, turns), *(turn[turn] for turn in turns if half)]
    moves = [np.resize(move, 32) for move in moves]
    at = np.arange(2**15)
    triples = [m[at & 31] | m[at >> 5 & 31] << 5 | m[at >> 10] << 10 for m in moves]
    layer = np.array([sum(3 * i << 5 * i for i in range(7))])
    before, states, depth = layer[:0], 0, -1
    while layer.size:
        states, depth = states + layer.size, depth + 1
        low, middle, high = layer & 2**15 - 1, layer >> 15 & 2**15 - 1, layer >> 30
        found = [t[low] | t[middle] << 15 | (t[high] & 31) << 30 for t in triples]
        # With the last bit set, a new state sorts behind its copy in the two layers before.
        keys = np.sort(np.concatenate([before << 1, layer << 1, *(x << 1 | 1 for x in found)]))
        first = keys[np.diff(keys >> 1, prepend=-1) != 0]
        before, layer = layer, first[first & 1 == 1] >> 1
    return states, depth


def rows(cases: list[tuple[str, dict[str, int]]], seconds: float) -> Iterator[list[str]]:
    known = json.loads(Path(f"{SHARED}/systems.json").read_text())
    for graph, options in cases:
        runs = {x: explore(graph, options, x, seconds) for x in ("symbolic", "explicit")}
        auto = explore(graph, options, "auto", 4 * seconds)
        reports = [run[0] for run in (auto, *runs.values()) if run]
        changed = {name: value for name, value in options.items() if value}
        reports += [row for row in known if (row["graph"], row.get("set", {})) == (graph, changed)]
        if any(len({report[key] for report in reports if key in report}) > 1 for key in FIGURES):
            sys.exit(f"The answers for {graph} differ.")
        times = [run[1] for run in runs.values() if run]
        by_hand = ""
        if auto and "half" in options:
            began = time.perf_counter()
            if cube_by_hand(options["half"]) != (auto[0]["nodes"], auto[0]["depth"]):
                sys.exit("The search by hand differs.")
            by_hand = f"{time.perf_counter() - began:.1f}"
        name = " ".join([Path(graph).name, *(f"{k}={v}" for k, v in options.items())])
        yield [
            f"`{name}`",
            magnitude(reports[0]["nodes"]) if reports else "",
            *(f"{run[1]:.1f}" if run else "–" for run in (*runs.values(), auto)),
            auto[0]["engine"] if auto else "",
            f"{auto[1] / min(times):.2f}" if auto and times else "",
            by_hand,
        ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seconds", type=float, default=8, help="the limit for one engine")
    asked = parser.parse_args()
    if not SHARED:
        sys.exit("Set SYMAPSP_SHARED to the folder with the models.")
    cases = [PUZZLES[1], REGULAR[1]] if asked.quick else PUZZLES + REGULAR
    header = ["graph", "nodes", "symbolic, s", "explicit, s", "auto, s", "answered"]
    print_table([*header, "auto / faster", "by hand, s"], rows(cases, asked.seconds))
