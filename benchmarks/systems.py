"""Petri nets and circuits, beside a plain saturation and ABC. Every time is a whole process."""

import argparse
import gzip
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from _symbolic import MODELS, SHARED, magnitude
from _tables import print_table

SECONDS, PATIENCE, LONG_SECONDS = 10, 30, 60
KANBANS = 10, 15, 20, 22, 24, 26, 28, 30
ABC_ENGINES = "reach -F 10000000 -B 100000000", "&get; &reachy"
INPUTS_TO = """
import json, sys, symapsp as sa
try:
    length = sum(1 for _ in sa.load(sys.argv[1]).inputs_to().inputs)
except sa.NoPathError:
    length = None
print(json.dumps({"inputs_to_bad": length}))
"""


class Run(NamedTuple):
    """`printed` is None if it failed, or took too long."""

    seconds: float
    printed: str | None

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.printed else "–"

    def checked(self, known: dict[str, Any]) -> "Run":
        for key, figure in json.loads(self.printed or "{}").items():
            if key != "graph" and known.get(key, figure) != figure:
                sys.exit(f"{known['graph']}: {key} differs from the independent answer.")
        return self


def run(command: Sequence[Any], seconds: float = SECONDS) -> Run:
    began = time.perf_counter()
    try:
        done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return Run(seconds, None)
    return Run(time.perf_counter() - began, None if done.returncode else done.stdout)


def ours(*arguments: Any, seconds: float = SECONDS) -> Run:
    return run([sys.executable, "-m", "symapsp", *arguments, "--json", "--max-memory=4G"], seconds)


def baseline(pnml: str, *options: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "net.pnml")).write_text(pnml, encoding="utf-8")
        return run([sys.executable, f"{SHARED}/baselines/saturation.py", path, *options], PATIENCE)


def known(pattern: str) -> list[dict[str, Any]]:
    rows = json.loads(Path(SHARED, "systems.json").read_text())
    return [row for row in rows if re.search(pattern, row["graph"]) and "refused" not in row]


def unpacked(row: dict[str, Any]) -> str:
    return gzip.decompress(Path(SHARED, row["graph"]).read_bytes()).decode()


def name(row: dict[str, Any]) -> str:
    return Path(row["graph"]).name.split(".")[0]


def ratio(peer: Run, own: Run) -> str:
    if not own.printed:
        return "–"
    return f"{'' if peer.printed else 'over '}{peer.seconds / own.seconds:.1f}"


def nets(most: int | None) -> None:
    runs = [
        (
            row,
            ours("explore", Path(SHARED, row["graph"]), seconds=PATIENCE),
            baseline(unpacked(row)),
        )
        for row in known("-PT-")[:most]
    ]
    for row, own, peer in runs:
        own.checked(row), peer.checked(row)
    long = [(row, own, peer) for row, own, peer in runs if max(own.seconds, peer.seconds) > 1]
    solved = [
        sum(x[side].seconds < SECONDS and bool(x[side].printed) for x in runs) for side in (1, 2)
    ]
    title = f"Of {len(runs)} nets, symapsp explores {solved[0]} in {SECONDS} s each, and the "
    title += f"baseline {solved[1]}."
    if gains := [peer.seconds / own.seconds for _, own, peer in long if peer.seconds > 1]:
        title += f" On the {len(gains)} that take the baseline over 1 s, the geometric mean of the "
        title += (
            f"speed-up is {geometric_mean(gains):.1f}, with a time-out counted as {PATIENCE} s."
        )
    rows = ([name(x), magnitude(x["nodes"]), own, peer, ratio(peer, own)] for x, own, peer in long)
    print_table(["net", "nodes", "symapsp, s", "baseline, s", "speed-up"], rows, title)


def philosophers(n: int) -> str:
    """The model of that name as a net, with its places in the order of the ring."""
    parts = []
    for i in range(n):
        for place, tokens in (
            (f"fork{i}", 1),
            (f"thinks{i}", 1),
            (f"waits{i}", 0),
            (f"eats{i}", 0),
        ):
            marking = f"<initialMarking><text>{tokens}</text></initialMarking>"
            parts.append(f'<place id="{place}">{marking}</place>')
    for i in range(n):
        left, right, thinks, waits = f"fork{i}", f"fork{(i + 1) % n}", f"thinks{i}", f"waits{i}"
        steps = [([thinks, left], [waits]), ([waits, right], [f"eats{i}"])]
        for k, (take, give) in enumerate([*steps, ([f"eats{i}"], [thinks, left, right])]):
            arcs = [(x, f"t{i}_{k}") for x in take] + [(f"t{i}_{k}", x) for x in give]
            parts.append(f'<transition id="t{i}_{k}"/>')
            parts += [f'<arc id="{a}-{b}" source="{a}" target="{b}"/>' for a, b in arcs]
    return f'<pnml><net id="ring">{"".join(parts)}</net></pnml>'


def pair_rows(quick: bool) -> Iterator[list[Any]]:
    def both(label: str, own: Run, pnml: str, row: dict[str, Any] | None) -> list[Any]:
        peer = baseline(pnml, "--all-pairs") if row else None
        figures = json.loads(own.checked(row or {}).printed or '{"nodes": 0, "diameter": "–"}')
        sides = [peer.checked(row), ratio(peer, own)] if peer and row else ["", ""]
        return [label, magnitude(figures["nodes"]), figures["diameter"], own, *sides]

    for row in known("philosophers.toml")[: 1 if quick else None]:
        n = row["set"]["n"]
        own = ours("solve", MODELS / "philosophers.toml", "--set", f"n={n}")
        yield both(f"`philosophers.toml n={n}`", own, philosophers(n), row)
    (row,) = known("Kanban-PT-00005")
    yield both("Kanban 5", ours("solve", Path(SHARED, row["graph"])), text := unpacked(row), row)
    with tempfile.TemporaryDirectory() as folder:
        for cards in () if quick else KANBANS:
            path = Path(folder, "kanban.pnml")
            path.write_text(text.replace("<text>5</text>", f"<text>{cards}</text>"))
            if not (own := ours("solve", path, seconds=LONG_SECONDS)).printed:
                yield [f"Kanban {cards}", "", "", own, "", ""]
                return
            yield both(f"Kanban {cards}", own, "", None)


def abc(row: dict[str, Any], engine: str) -> Run:
    program = shutil.which("berkeley-abc") or shutil.which("abc") or sys.exit("Install ABC.")
    found = run([program, "-c", f"read {Path(SHARED, row['graph'])}; fold; {engine}"])
    verdict = re.search(r"asserted in frame (\d+)|proved unreachable", found.printed or "")
    if not verdict:
        return Run(found.seconds, None)
    length = verdict[1] and int(verdict[1]) + 1
    return Run(found.seconds, json.dumps({"inputs_to_bad": length})).checked(row)


def circuit_rows(most: int | None) -> Iterator[list[Any]]:
    solved = [0] * (1 + len(ABC_ENGINES))
    for row in known("hwmcc")[:most]:
        own = run([sys.executable, "-c", INPUTS_TO, Path(SHARED, row["graph"])]).checked(row)
        runs = [own, *(abc(row, engine) for engine in ABC_ENGINES)]
        solved = [count + bool(each.printed) for count, each in zip(solved, runs, strict=True)]
        yield [name(row), row["inputs_to_bad"] or "none", *runs]
    yield [f"solved in {SECONDS} s", "", *solved]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["nets", "pairs", "circuits"])
    parser.add_argument("--quick", action="store_true")
    given = parser.parse_args()
    if not SHARED:
        sys.exit("Set SYMAPSP_SHARED to the folder of the public data.")
    subprocess.run([sys.executable, "-m", "symapsp._saturation.machine"], check=True)
    if given.table == "nets":
        nets(3 if given.quick else None)
    elif given.table == "pairs":
        header = ["all pairs of", "nodes", "diameter", "symapsp, s", "baseline, s", "speed-up"]
        print_table(header, pair_rows(given.quick))
    else:
        header = ["circuit", "inputs", "symapsp, s", "ABC `reach`, s", "ABC `&reachy`, s"]
        print_table(header, circuit_rows(2 if given.quick else None))
