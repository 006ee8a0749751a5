"""Imports point one way, as docs/architecture.md says."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_diagrams",
    "_terms",
    "_readers",
    "_graphs",
    "_solvers",
    "_results",
    "_api",
    "_build",
    "families",
    "_load",
    "_apsp",
    "_pictures",
    "_research",
    "_cli",
]


def imports(part):
    paths = [*(ROOT / part).rglob("*.py"), *ROOT.glob(f"{part}.py")]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)


def test_the_explicit_side_shares_nothing_with_the_symbolic_one():
    assert not {name[0] for name in imports("explicit")} & {"symapsp", "dd"}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_no_later_one(layer):
    used = {name[1] for name in imports(f"symapsp/{layer}") if name[0] == "symapsp" and name[1:]}
    on_request = {"_pictures"} if layer == "_api" else set()
    assert not used & set(LAYERS[LAYERS.index(layer) + 1 :]) - on_request
