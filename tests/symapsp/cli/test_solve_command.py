"""`symapsp solve` and `symapsp list`, in this process."""

import io
import json
import re
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from command_line import facts, run

import explicit
import symapsp as sa
from symapsp._cli.output import figure

FIGURES = ("nodes", "edges", "connected_pairs", "diameter", "total")
engines = pytest.mark.parametrize("engine", ["symbolic", "explicit"])


def figures(found):
    return [found[name] for name in FIGURES]


def distances(graph):
    rows = nx.all_pairs_bellman_ford_path_length(graph)
    return [d for u, row in rows for v, d in row.items() if u != v]


def rows(out):
    return dict(re.split(r"  +", line, maxsplit=1) for line in out.split("\n\n")[0].splitlines())


def test_every_graph_file_gives_its_known_figures(shared, expected):
    folders = ("data/roads", "data/networks", "data/negative")
    cases = [r for r in expected if r["graph"].startswith(folders) and "bremen" not in r["graph"]]
    assert len(cases) >= 13
    for case in cases:
        found = facts("solve", shared / case["graph"], *["--undirected"] * ("undirected" in case))
        assert found["engine"] == "explicit"
        for name in FIGURES:
            exact = isinstance(case[name], int)
            assert found[name] == (case[name] if exact else pytest.approx(case[name])), case
            assert isinstance(found[name], int) == exact


@engines
def test_a_family_matches_networkx(engine):
    grid = nx.grid_2d_graph(3, 4)
    for u, v, data in grid.edges(data=True):
        data["weight"] = 2 if u[0] != v[0] else 5
    known = distances(grid)
    options = ["--set", "weight=2,5", "--engine", engine, "--verify", "--histogram"]
    found = facts("solve", "grid:3,2^2", *options)
    assert figures(found) == [12, 34, len(known), max(known), sum(known)]
    assert Fraction(found["mean_exact"]) == Fraction(sum(known), len(known))
    assert found["mean"] == sum(known) / len(known)
    assert {low: count for low, _, count in found["histogram"] if count} == Counter(known)
    assert nx.dijkstra_path_length(grid, *map(tuple, found["diameter_pair"])) == max(known)
    assert (found["engine"], found["verified"], found["seconds"] > 0) == (engine, True, True)


@engines
@pytest.mark.parametrize(
    ("arguments", "known"),
    [
        ("roads.csv --weight km", [3, 3, 3, 27, 54]),
        ("roads.csv --weight minutes --undirected", [3, 6, 6, 10, 40]),
        ("roads.csv --unweighted --columns to,from", [3, 3, 3, 1, 3]),
        ("negative.txt --no-header --delimiter space --format edge-list", [4, 4, 6, 6, 14]),
        ("line.toml --set k=2^1+1", [8, 7, 28, 21, 252]),
        ("line.toml --undirected --unweighted", [4, 6, 12, 3, 20]),
        ("shift.bench", [4, 6, 12, 2, 18]),
        ("cycle:3 --directed", [3, 3, 6, 2, 9]),
        ("empty:0", [0, 0, 0, 0, 0]),
    ],
)
def test_both_engines_take_every_kind_of_graph(engine, arguments, known):
    assert figures(facts("solve", *arguments.split(), "--engine", engine)) == known


def test_the_report_gives_exact_counts_with_their_magnitudes():
    status, out, err = run("solve", "path:2^32")
    n, found = 2**32, rows(out)
    assert (status, err) == (0, "")
    assert found["nodes"] == "4,294,967,296 (4.29e9)"
    assert found["total"] == f"{(n**3 - n) // 3:,} (2.64e28)"
    assert found["mean"] == "1,431,655,765.666667 (1.43e9)"
    assert re.fullmatch(r"\w+ \(.+\)", found["method"])


def test_the_report_says_how_a_file_was_read():
    found = rows(run("solve", "roads.csv", "--weight", "km")[1])
    assert 'directed, weights from column "km"' in found["graph"]
    assert (found["farthest pair"], found["engine"]) == ("Ulm to Hof", "explicit")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (999_999, "999,999"),
        (-(10**6), "-1,000,000 (-1.00e6)"),
        (10**5001, "1" + ",000" * 1667 + " (1.00e5001)"),
        (Fraction(-5, 2), "-2.5"),
        (Fraction(10), "10"),
        (1 + Fraction(1, 10**9), "1.000000"),
        (Fraction(1, 10**9), "1e-09"),
        (0.1 + 0.2, "0.3"),
        (None, "none"),
    ],
    ids=range(9),
)
def test_figures_are_readable(value, text):
    assert figure(value) == text


def test_json_takes_numbers_beyond_floats():
    found = facts("solve", "complete:2", "--set", "weight=2^1100")
    assert (found["total"], found["mean"]) == (2**1101, 2**1100)


def test_histogram_and_steps_are_tables():
    _, histogram, steps, work = run("solve", "cycle:5", "--histogram", "--steps")[1].split("\n\n")
    assert [line.split()[:2] for line in histogram.splitlines()[1:]] == [["1", "10"], ["2", "10"]]
    assert steps.split()[:5] == ["step", "size", "peak", "nodes", "operations"]
    assert int(rows(work)["steps"]) == len(steps.splitlines()) - 1
    assert facts("solve", "cycle:5", "--bins", 1)["histogram"] == [[1, 2, 20]]


@pytest.mark.parametrize("order", ["low-first", "col,row", "row+col"])
def test_method_and_order_are_obeyed(order):
    found = facts("solve", "king:3,3", "--method", "doubling", "--order", order)
    assert (found["method"], found["total"]) == ("doubling", 104)


def test_standard_input_and_warnings(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.BytesIO("Köln,Hof,2\nHof,Ulm,3\n".encode("cp1252")))
    status, out, err = run("solve", "-", "--json")
    assert (status, json.loads(out)["diameter_pair"]) == (0, ["Köln", "Ulm"])
    assert err.startswith("Warning: standard input is not UTF-8") and err.count("\n") == 1


@pytest.mark.parametrize(("engine", "name"), [("symbolic", "d.symapsp"), ("explicit", "d.zarr")])
def test_a_saved_result_is_not_solved_again(engine, name, monkeypatch):
    first = facts("solve", "hanoi:2", "--engine", engine, "-o", name)
    with monkeypatch.context() as patch:
        patch.setattr("symapsp._apsp.solve", None)
        patch.setattr("explicit._solvers.driver.plan", None)
        again = facts("solve", name, "--verify")
        assert facts("path", name, "0,0", "2,2")["distance"] == 3
    assert figures(again) == figures(first) == [9, 24, 72, 3, 144]
    assert (first["saved"], again["saved"], again["verified"]) == (False, True, True)
    other = facts("solve", name, "--engine", "symbolic", "--method", "squaring")
    assert (other["saved"], other["method"], other["total"]) == (False, "squaring", 144)


def test_a_saved_part_of_a_matrix_says_so():
    explicit.write_zarr(nx.path_graph(5), "part.zarr", sources=[0], cutoff=2)
    found = rows(run("solve", "part.zarr")[1])
    assert [found[name] for name in ("sources", "cutoff", "total")] == ["1", "2", "3"]
    status, _, err = run("path", "part.zarr", 0, 4)
    assert (status, "cutoff of 2" in err) == (1, True)


def test_matrices_and_pictures_are_written():
    facts("solve", "floats.txt", "-o", "d.npy", "--dtype", "float32", "--plot", "d.svg")
    matrix = np.load("d.npy")
    assert (matrix.dtype, matrix[0].tolist(), matrix[2, 0]) == ("float32", [0, 0.5, 0.75], np.inf)
    assert "<svg" in Path("d.svg").read_text()
    facts("solve", "floats.txt", "-o", "d.csv")
    assert Path("d.csv").read_text().splitlines()[:2] == ["source,1,2,3", "1,0.0,0.5,0.75"]


def test_a_cluster_gives_the_same_figures(cluster):
    found = facts("solve", "negative.txt", "--scheduler", cluster.scheduler.address)
    assert figures(found) == [4, 4, 6, 6, 14]


def test_a_result_that_fails_its_check_is_not_saved(monkeypatch):
    monkeypatch.setattr(sa.Distances, "verify", lambda _: False)
    status, out, _ = run("solve", "path:3", "--verify", "-o", "d.symapsp")
    assert (status, rows(out)["verified"], Path("d.symapsp").exists()) == (1, "NO", False)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("cycle.txt", 1, "1 -> 2 -> 3 -> 1"),
        ("cycle.txt --engine symbolic", 1, "1 -> 2 -> 3 -> 1"),
        ("nowhere.gr", 2, "no such file"),
        ("gird:3", 2, "Did you mean grid?"),
        ("floats.txt --engine symbolic", 2, "0.5 is not an integer"),
        ("floats.txt --set k=1", 2, "no parameter k"),
        ("floats.txt --method doubling", 2, "Add --engine symbolic"),
        ("floats.txt --method dijkstr", 2, "Did you mean dijkstra?"),
        ("floats.txt --order fields", 2, "--order is for the symbolic engine"),
        ("floats.txt -o d.symapsp", 2, "a matrix is saved as"),
        ("floats.txt -o missing/d.npy", 2, "there is no folder"),
        ("floats.txt --dtype int8", 2, "Add -o FILE"),
        ("floats.txt --plot d.doc", 2, "unknown picture format"),
        ("roads.csv --weight km -o roads.csv", 2, "is the input"),
        ("line.toml --set k", 2, "NAME=VALUE"),
        ("line.toml --set k=1 --set k=2", 2, "twice"),
        ("line.toml --set undirected=0", 2, "Use --undirected"),
        ("line.toml --weight km", 2, "--weight does not apply"),
        ("line.toml --workers 2", 2, "--workers is for the explicit engine"),
        ("line.toml --order sideways", 2, "There is no order"),
        ("line.toml -o d.npy", 2, "add --engine explicit"),
        ("line.toml -o .", 2, "is a folder"),
        ("line.toml --bins 0", 2, "positive"),
        ("line.toml --timeout 0", 2, "positive"),
        ("line.toml --max-memory lots", 2, "not an amount of memory"),
        ("path:2^32 --engine explicit", 3, "4,294,967,296 nodes"),
        ("path:2^32 --method frontier --timeout 0.2", 3, "time limit of 0.2 s"),
        ("floats.txt --timeout 1e-9", 3, "row 0 of 3. Known so far: nodes 3; edges 2."),
        ("floats.txt --max-memory 1M", 3, "memory limit of 1 MiB"),
    ],
)
def test_a_failure_is_one_line_with_its_status(arguments, status, message, folder):
    before = set(folder.iterdir())
    given, out, err = run("solve", *arguments.split())
    assert (given, out, err.count("\n"), set(folder.iterdir())) == (status, "", 1, before)
    assert message in err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "Interrupted. The run was at: adding up the distances. Known"),
        (MemoryError(), 3, "out of memory"),
        (ZeroDivisionError("oops"), 70, "a fault in symapsp: ZeroDivisionError: oops"),
    ],
)
def test_nothing_ends_in_a_traceback(error, status, message, monkeypatch):
    def fail(_):
        raise error

    monkeypatch.setattr(sa.Distances, "total", fail)
    given, _, err = run("solve", "path:3")
    assert (given, err.count("\n"), message in err) == (status, 1, True)


@pytest.mark.parametrize("error", [sa.LimitError("Enough."), MemoryError()])
def test_a_limit_does_not_cost_the_figures_so_far(error, monkeypatch):
    def fail(_):
        raise error

    monkeypatch.setattr(sa.Distances, "total", fail)
    status, out, _ = run("solve", "path:5", "--json")
    found = json.loads(out)
    assert (status, found["complete"], "total" in found) == (3, False, False)
    assert [found[name] for name in ("nodes", "connected_pairs", "diameter")] == [5, 20, 4]
    status, out, _ = run("solve", "path:5")
    assert status == 3 and "diameter         4" in out and "total" not in out


def test_list_describes_every_family_and_method():
    found, (status, out, _) = facts("list"), run("list")
    assert len(found["families"]) == len(sa.families.__all__)
    assert [row["name"] for row in found["methods"]] == [*sa.METHODS, *explicit.METHODS]
    assert status == 0
    assert all(row["usage"] in out and row["description"] in out for row in found["families"])
    assert list(facts("list", "formats")) == ["formats"]


def test_version():
    assert run("--version") == (0, f"symapsp {sa.__version__}\n", "")


def test_a_symbolic_result_may_be_gzipped():
    facts("solve", "path:4", "-o", "path.symapsp.gz")
    assert facts("solve", "path.symapsp.gz")["saved"]
