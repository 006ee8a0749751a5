"""`symapsp explore` gives the same figures by either engine, and says which answered."""

from itertools import pairwise
from pathlib import Path

import pytest
from command_line import facts, run

import symapsp as sa

FIGURES = "nodes", "edges", "depth", "deadlocks", "deadlock_distance"
ENGINES = pytest.mark.parametrize("engine", ["symbolic", "explicit"])
BRIDGE = """
[params]
time = [1, 2, 5, 10]
[fields]
torch = 2
side = { size = 2, count = 4 }
[graph]
start = "u.torch == 0 and sum(u.side) == 0"
[[edge]]
name = "{i} and {j}"
for = { i = "range(4)", j = "range(i, 4)" }
when = '''sum(u.side) < 4 and u.side[i] == u.side[j] == u.torch
    and v.torch == v.side[i] == v.side[j] == 1 - u.torch'''
weight = "max(time[i], time[j])"
"""
PANCAKES = """
[params]
n = 8
[fields]
p = { size = "n", count = "n" }
[graph]
start = "u.p == range(n)"
[[edge]]
for = { k = "range(2, n + 1)" }
when = "v.p[:k] == u.p[:k][::-1]"
"""


def figures(*arguments):
    found = facts("explore", *arguments)
    return tuple(found[key] for key in FIGURES)


@ENGINES
@pytest.mark.parametrize("name", ["bridge.toml", "bridge.symapsp"])
def test_four_people_cross_the_bridge_in_17_minutes(engine, name):
    Path("bridge.toml").write_text(BRIDGE)
    (graph := sa.load("bridge.toml")).save("bridge.symapsp")
    found = facts("explore", name, "--engine", engine)
    assert [found[key] for key in ("engine", "nodes", "edges", "deadlocks")] == [engine, 26, 98, 1]
    if name == "bridge.toml":
        walk = [tuple(step["node"]) for step in found["trace"]]
        assert walk[0] == (0,) * 5 and walk[-1] == (1,) * 5
        assert sum(graph.weight(u, v) for u, v in pairwise(walk)) == 17
        assert found["deadlock_distance"] == 17
        assert "2 and 3" in [step["rule"] for step in found["trace"]]


@ENGINES
@pytest.mark.parametrize(
    ("name", "text", "deadlocks"),
    [
        ("loops.txt", "1 2 1\n2 2 3\n1 3 1\n1 4 1\n4 4 0\n", 1),
        ("zeros.csv", ",a,b,c,d\na,0,1,1,1\nb,0,0,0,0\nc,0,0,5,0\nd,0,0,0,0\n", 2),
        ("blanks.csv", ",a,b,c,d\na,0,1,1,1\nb,,0,,\nc,,,5,\nd,,,,0\n", 2),
    ],
)
def test_a_loop_in_a_file_is_a_step_and_a_zero_on_the_diagonal_is_none(
    engine, name, text, deadlocks
):
    Path(name).write_text(text)
    assert figures(name, "--directed", "--engine", engine) == (4, 3, None, deadlocks, None)


@ENGINES
def test_a_circuit_keeps_its_start_and_its_loops(engine):
    Path("stays.bench").write_text("INPUT(go)\nOUTPUT(b)\nn = OR(go, a)\na = DFF(n)\nb = DFF(a)\n")
    assert figures("stays.bench", "--engine", engine) == (3, 2, 2, 0, None)


@ENGINES
def test_a_constraint_can_stop_a_circuit(engine):
    Path("stops.aag").write_text("aag 2 0 2 0 0 0 1\n2 1\n4 2\n5\n")
    found = facts("explore", "stops.aag", "--engine", engine)
    assert [found[key] for key in FIGURES] == [3, 2, 2, 1, 2]
    assert [step["node"] for step in found["trace"]] == [[0, 0], [1, 0], [1, 1]]
    assert run("explore", "stops.aag", "--engine", engine)[0] == 0


def test_a_puzzle_goes_to_the_explicit_search_and_a_huge_grid_to_the_diagrams():
    Path("pancakes.toml").write_text(PANCAKES)
    found = facts("explore", "pancakes.toml", "--set", "n=9")
    assert [found[key] for key in ("engine", "nodes", "depth")] == ["explicit", 362_880, 10]
    assert "finished first" in found["reason"]
    found = facts("explore", "grid:2^32,2^32")
    assert (found["engine"], found["nodes"]) == ("symbolic", 2**64) and found["reason"]


def test_a_path_among_more_states_than_fit_is_found_from_both_ends():
    Path("pancakes.toml").write_text(PANCAKES)
    goal = [1, 3, 0, 2, 5, 4, *range(6, 14)]
    ends = ",".join(map(str, range(14))), ",".join(map(str, goal))
    found = facts("path", "pancakes.toml", "--set", "n=14", *ends)
    with_few = facts("path", "pancakes.toml", "--set", "n=6", "012345", "130254")
    assert found["engine"] == "explicit" and found["path"][-1] == goal
    assert found["distance"] == with_few["distance"] == len(found["path"]) - 1


@ENGINES
def test_a_path_to_a_node_takes_one_search_and_to_other_values_says_why(engine, monkeypatch):
    Path("bridge.toml").write_text(BRIDGE)
    status, _, message = run("path", "bridge.toml", "00000", "10000", "--engine", engine)
    assert status == 2 and "start does not reach it" in message
    assert run("path", "bridge.toml", "11111", "00000", "--engine", engine)[0] == 1
    with pytest.raises(sa.InputError, match="start does not reach it"):
        sa.load("bridge.toml").start().distance((1, 0, 0, 0, 0))
    asked, contains = [], sa.Graph._contains
    monkeypatch.setattr(sa.Graph, "_contains", lambda g, x: asked.append(x) or contains(g, x))
    assert facts("path", "bridge.toml", "00000", "11111", "--engine", engine)["distance"] == 17
    assert set(asked) == {(0,) * 5}


def test_more_states_than_fit_are_refused_by_their_number():
    Path("pancakes.toml").write_text(PANCAKES)
    options = "--set", "n=13", "--engine", "explicit"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("symapsp._search.search.memory_cap", lambda: 2**24)
        status, _, message = run("explore", "pancakes.toml", *options)
    assert status == 3 and "more than 74,898 states" in message
