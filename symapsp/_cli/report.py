"""The findings of `symapsp solve`, for people."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from symapsp._cli.nodes import show_node
from symapsp._cli.output import digits, figure, print_rows, print_table

_BAR_WIDTH = 30


def print_report(facts: Mapping[str, Any]) -> None:
    rows = {"graph": facts["graph"]}
    for name in ("nodes", "edges", "sources", "cutoff", "connected_pairs", "diameter"):
        if name in facts:
            rows[name.replace("_", " ")] = figure(facts[name])
    if facts["edges"] and not facts["directed"]:
        rows["edges"] += ", counting both directions"
    if pair := facts.get("diameter_pair"):
        rows["farthest pair"] = " to ".join(map(show_node, pair))
    rows |= {name: figure(facts[name]) for name in ("total", "mean") if name in facts}
    rows["engine"] = facts["engine"] + ", from the saved result" * facts["saved"]
    rows["method"] = facts["method"] + f" ({facts['reason']})" * bool(facts["reason"])
    if "backend" in facts:
        rows["back end"] = facts["backend"]
    rows["seconds"] = f"{facts['seconds']:.2f}"
    if "complete" in facts:
        rows["complete"] = "no, a limit was reached"
    if "verified" in facts:
        rows["verified"] = "yes" if facts["verified"] else "NO"
    for name, label in (("output", "saved to"), ("plot", "drawn to")):
        if name in facts:
            rows[label] = facts[name]
    print_rows(rows)
    if facts.get("histogram"):
        print()
        _print_histogram(facts["histogram"])
    if "steps" in facts:
        print()
        _print_steps(facts["steps"], facts["work"])


def _print_histogram(histogram: Sequence[tuple[Any, Any, int]]) -> None:
    most = max(count for _, _, count in histogram)
    mark = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    single = all(low == high for low, high, _ in histogram)
    print_table(
        [*(["distance"] if single else ["from", "to"]), "pairs", ""],
        (
            [*([low] if single else [low, high]), count, mark * -(-_BAR_WIDTH * count // most)]
            for low, high, count in histogram
        ),
    )


def _print_steps(steps: Sequence[Mapping[str, Any]], work: Mapping[str, Any]) -> None:
    if steps:
        rows = [
            [*others, round(1000 * seconds)] for *others, seconds in (s.values() for s in steps)
        ]
        print_table(["step", "size", "peak nodes", "operations", "ms"], rows)
        print()
    counted = {name.replace("_", " "): digits(value) for name, value in work.items()}
    print_rows(counted or {"work": "not counted by this run"})
