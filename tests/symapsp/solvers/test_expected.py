"""The independent answers of expected.json, through the command line."""

import json
import os
from pathlib import Path

import pytest
from command_line import run

FOLDER = os.environ.get("SYMAPSP_SHARED")
ROWS = json.loads((Path(FOLDER) / "expected.json").read_text()) if FOLDER else []
SYMBOLIC = [
    row for row in ROWS if ":" in row["graph"] or row["graph"].startswith(("models", "data/circ"))
]
FIGURES = ("nodes", "edges", "connected_pairs", "diameter", "total")


def settings(row):
    return [f"{name}={value}" for name, value in row.get("set", {}).items()]


@pytest.mark.skipif(not FOLDER, reason="SYMAPSP_SHARED does not name the folder of shared data")
@pytest.mark.parametrize(
    "row", SYMBOLIC or [None], ids=lambda row: row and " ".join([row["graph"], *settings(row)])
)
def test_figures(row):
    graph = row["graph"] if ":" in row["graph"] else str(Path(FOLDER) / row["graph"])
    options = [word for setting in settings(row) for word in ("--set", setting)]
    status, out, _ = run("solve", graph, *options, "--json")
    found = json.loads(out)
    assert (status, found["engine"]) == (0, "symbolic")
    assert [found[name] for name in FIGURES] == [row[name] for name in FIGURES]
