from pathlib import Path

import pytest
from command_line import facts, run

ENGINES = pytest.mark.parametrize("engine", ["symbolic", "explicit"])


@ENGINES
@pytest.mark.parametrize(
    ("kind", "sizes"), [("strong", [3, 2, 1, 1]), ("weak", [6, 1]), ("attracting", [2, 1, 1])]
)
def test_both_engines(engine, kind, sizes):
    edges = ["a,b,0", "b,c,1", "c,a,1", "c,d,0", "d,e,1", "e,d,1", "a,f,2", "g,g,1"]
    Path("g.csv").write_text("\n".join(["from,to,km", *edges]))
    found = facts("components", "g.csv", "--directed", "--kind", kind, "--engine", engine)
    assert (found["components"], found["nodes_in_components"]) == (len(sizes), sum(sizes))
    assert [row["nodes"] for row in found["largest"]] == sizes
    assert found["largest"][0]["member"] in {"strong": "abc", "weak": "abcdef"}.get(kind, "de")


@ENGINES
def test_the_two_updates_of_a_switch(engine):
    Path("switch.bnet").write_text("a, !b\nb, !a\n")
    command = "components", "switch.bnet", "--kind", "attracting", "--engine", engine
    assert facts(*command)["components"] == 2
    assert facts(*command, "--synchronous")["nodes_in_components"] == 4
    assert facts(*command, "--set", "synchronous=1")["components"] == 3


def test_the_report():
    status, out, _ = run("components", "line.toml", "--largest", 1)
    assert status == 0
    assert "strong components  4" in out
    assert out.splitlines()[-2:] == ["nodes  the component of", "    1  0"]


@pytest.mark.parametrize("option", [("--largest", -1), ("--synchronous",), ("--kind", "odd")])
def test_wrong_options(option):
    status, _, err = run("components", "roads.csv", *option)
    assert status == 2
    assert option[0] in err
