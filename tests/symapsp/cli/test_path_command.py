"""`symapsp path`, in this process."""

import json
from pathlib import Path

import networkx as nx
import pytest
from command_line import facts, run
from hypothesis import given
from hypothesis import strategies as st

import explicit
from symapsp._cli.nodes import parse_node, show_node

engines = pytest.mark.parametrize("engine", ["symbolic", "explicit"])


@pytest.mark.parametrize(
    "options", ["", "--engine symbolic", "--engine symbolic --method doubling"]
)
def test_paths_are_shortest(options):
    graph = nx.gnm_random_graph(9, 24, seed=1, directed=True)
    for u, v, data in graph.edges(data=True):
        data["weight"] = (3 * u + v) % 5
    nx.write_weighted_edgelist(graph, "random.txt")
    for v, distance in nx.single_source_dijkstra_path_length(graph, 0).items():
        found = facts("path", "random.txt", 0, v, *options.split())
        assert found["distance"] == distance == nx.path_weight(graph, found["path"], "weight")
        assert (found["path"][0], found["path"][-1], found["truncated"]) == (0, v, False)


@engines
@pytest.mark.parametrize("text", ["1,2", "(1, 2)", "[1,2]", "col=2, row=1", "2^0,2**2-2", "12"])
def test_spellings_of_a_node(engine, text):
    assert facts("path", "grid:3,3", "1,1", text, "--engine", engine)["path"] == [[1, 1], [1, 2]]


def test_states_of_a_circuit_and_negative_labels():
    assert facts("path", "shift.bench", "00", "a=0,b=1")["path"] == [[0, 0], [1, 0], [0, 1]]
    out = run("path", "negative.txt", "--", -1, 3)[1]
    assert out.splitlines()[1:] == ["distance  3", "", "-1", "1", "2", "3"]


def test_a_huge_path_is_cut_short_with_a_warning(monkeypatch):
    monkeypatch.setattr("symapsp._cli.path._DEFAULT_LIMIT", 3)
    status, out, err = run("path", "path:2^32", 0, "2^32-1")
    assert out.splitlines()[1:] == ["distance  4,294,967,295 (4.29e9)", "", "0", "1", "2", "..."]
    assert (status, "first 3 nodes" in err) == (0, True)
    assert facts("path", "path:5", 0, 4, "--all")["path"] == [0, 1, 2, 3, 4]
    assert not facts("path", "path:5", 0, 4, "--engine", "explicit")["truncated"]


@pytest.mark.parametrize("limit", [0, 3, 4, 5])
def test_limit(limit):
    found = facts("path", "line.toml", 0, 3, "--limit", limit)
    assert (found["distance"], found["truncated"]) == (9, limit < 4)
    assert found["path"] == [0, 1, 2, 3][:limit]


def test_json_stays_valid_when_the_walk_is_stopped(monkeypatch):
    def walk(*_):
        yield from (0, 1)
        raise KeyboardInterrupt

    monkeypatch.setattr("symapsp._cli.path._Search.path", walk)
    status, out, err = run("path", "line.toml", 0, 3, "--json")
    assert (status, json.loads(out)["path"], json.loads(out)["truncated"]) == (130, [0, 1], True)
    assert "after 2 nodes. Known so far: distance 9." in err


@engines
@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("line.toml 3 0", 1, "no path from 3 to 0. The graph is directed."),
        ("cycle.txt 1 2", 1, "cycle"),
        ("line.toml 0 4", 2, 'no node "4". A node gives the fields x < 4'),
        ("grid:11,11 0,0 12", 2, 'no node "12"'),
        ("roads.csv Ulm Bonn --weight km", 2, "Its nodes are Aalen; Hof; Ulm"),
        ("empty:0 0 0", 2, "no nodes at all"),
        ("line.toml 0 1 --limit -1", 2, "--limit"),
    ],
)
def test_failures(engine, arguments, status, message):
    given, out, err = run("path", *arguments.split(), "--engine", engine)
    assert (given, out) == (status, "")
    assert message in err


def test_control_characters_stay_text():
    Path("odd\x1b.csv").write_text('from,to\n"\x1b[2Ja",[red]b\n[red]b,"c\x9bd"\n', "utf-8")
    _, out, _ = run("path", "odd\x1b.csv", "\x1b[2Ja", r'"c\u009bd"')
    assert out.splitlines()[3:] == [r'"\u001b[2Ja"', "[red]b", r'"c\u009bd"']
    out += run("solve", "odd\x1b.csv")[1] + run("path", "odd\x1b.csv", "[red]b", "\x1b[2Ja")[2]
    assert out.replace("\n", "").isprintable()


@given(st.lists(st.text() | st.text('"\\ 1,\x7f'), min_size=1, unique=True))
def test_a_printed_label_names_its_node(labels):
    graph = explicit.Graph([], [], nodes=labels)
    for label in labels:
        assert show_node(label).isprintable()
        assert parse_node(show_node(label), graph) == label


def test_plot():
    facts("path", "grid:4,4", "0,0", "3,3", "--plot", "route.svg")
    assert "<svg" in Path("route.svg").read_text()
