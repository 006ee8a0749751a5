import csv
import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
import sympy
from command_line import facts, run
from fuzzing import fuzz
from locations import SAMPLES

import symapsp as sa
from symapsp._research.sweep_file import Entry, Heading

MODELS = SAMPLES.parents[1] / "examples" / "models"
SUFFIXES = [".csv", ".json"]

pytestmark = pytest.mark.filterwarnings("error:.* cannot be sent")


@pytest.fixture(scope="module")
def hanoi():
    return sa.sweep("hanoi:n", "n", range(1, 13), methods="doubling")


def ran(*arguments, **keywords):
    """A sweep, and the values that it had to run."""
    new = []
    return sa.sweep(*arguments, progress=lambda row: new.append(row.value), **keywords), new


def made_up(symbolic, explicit, widths=None, growth=4):
    """A sweep with these times; None stands for a limit."""
    rows = []
    for value, times in enumerate(zip(symbolic, explicit, strict=True), 1):
        for engine, seconds in zip(("symbolic", "explicit"), times, strict=True):
            row = sa.Run(engine, engine, "ok" if seconds else "limit", value, seconds=seconds)
            row = replace(row, nodes=growth**value)
            if engine == "symbolic" and widths:
                row = replace(row, size_s=99, width_s=widths[value - 1])
            rows.append(Entry(row, engine, 60, 2**30))
    return sa.Sweep(Heading("made up", "n", ""), rows)


def test_the_wiener_index_of_the_grid_is_rediscovered():
    found = facts("sweep", "grid:n,n", "n=1..8", "-m", "symbolic", "--formula", "wiener,mean")
    n, wiener = sympy.Symbol("n"), found["formulas"]["wiener"]
    assert sympy.expand(sympy.sympify(wiener["closed_form"]) - n**3 * (n**2 - 1) / 3) == 0
    assert (wiener["status"], wiener["confirmed"]) == ("conjecture", [7, 8])
    assert found["formulas"]["mean"]["closed_form"] == "2*n/3"


def test_the_recurrence_of_hanoi_is_rediscovered(hanoi):
    formula = hanoi.formula("wiener")
    assert formula.coefficients == (35, -395, 1761, -2916, 972)  # OEIS A290004
    assert formula.confirmed == (11, 12)
    assert 2 * formula.predict(15) == sa.apsp(sa.load("hanoi:15")).total()
    for discs in (1, 2, 3, 4):
        graph = sa.families.hanoi(discs).to_networkx()
        assert hanoi.values("wiener")[discs] == nx.wiener_index(graph)
    assert hanoi.values("mean")[2] == Fraction(2)


def test_widths_are_those_of_the_diagrams(hanoi):
    graph = sa.load("hanoi:6")
    assert hanoi.values("width_c")[6] == graph.relation().width()
    assert hanoi.values("width_s")[6] == sa.apsp(graph, "doubling").relation().width()
    assert hanoi.looks_bounded("C") and hanoi.looks_bounded("S")
    assert "The width of S looks bounded" in str(hanoi)


@pytest.mark.parametrize(
    ("widths", "growth", "bounded"),
    [
        ([3, 9, 9, 8], 4, True),
        ([3, 5, 9, 9], 4, False),
        ([9] * 3, 4, None),
        ([9] * 4, 1, None),
        ([3, 900, 10, 20, 40, 80], 4, False),
        ([3, 900, 10, 10, 10, 10], 4, True),
    ],
)
def test_what_looks_bounded(widths, growth, bounded):
    times = [1] * len(widths)
    assert made_up(times, times, widths, growth).looks_bounded() is bounded


@pytest.mark.parametrize(
    ("symbolic", "explicit", "value", "words"),
    [
        ([1, 3, 3, 3], [2, 2, 4, None], 3, "from n = 3 (64 nodes) on."),
        ([3, 3, None], [2, None, None], 2, "where explicit reaches a limit"),
        ([1, None], [2, 9], None, "Explicit is still ahead at n = 2"),
        ([1, 1], [2, 2], 1, "at every size"),
    ],
)
def test_the_crossover(symbolic, explicit, value, words):
    found = made_up(symbolic, explicit)
    assert found.crossover() == value and words in str(found)


def test_a_wrong_method_keeps_its_size_out_of_the_figures():
    def wrong(graph):
        return sa.explicit.apsp(graph).matrix * (2 if len(graph.nodes) == 3 else 1)

    found = sa.sweep(nx.path_graph, "n", [4, 3, 2], methods=["frontier", wrong])
    assert found.disagreements == (3,) and found.values("total") == {2: 2, 4: 20}
    assert "DIFFER at n = 3: diameter is 2 for frontier and 4 for wrong" in str(found)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_interrupted_sweep_resumes(tmp_path, suffix):
    def interrupt(row):
        if row.value == 2:
            raise KeyboardInterrupt

    path = tmp_path / f"paths{suffix}"
    keywords = {"methods": {"=a": "frontier"}, "output": path, "weight": 10**20}
    with pytest.raises(KeyboardInterrupt):
        sa.sweep("path:n", "n", range(1, 5), progress=interrupt, **keywords)
    found, new = ran("path:n", "n", range(2, 5), **keywords)
    assert new == [3, 4] and found.values("diameter") == {n: (n - 1) * 10**20 for n in (2, 3, 4)}
    assert sa.Sweep.read(path).rows[1:] == found.rows and os.listdir(tmp_path) == [path.name]
    assert ",=a" not in path.read_text()
    before = path.read_bytes()
    for graph, changes in ("cycle:n", {}), ("path:n", {"weight": 1}), ("path:n", {"workers": 2}):
        with pytest.raises(sa.InputError, match="holds another sweep"):
            sa.sweep(graph, "n", [2], **keywords | changes)
    assert path.read_bytes() == before


def test_an_edited_model_or_function_is_another_sweep(tmp_path):
    model = Path(shutil.copy(MODELS / "toll-road.toml", tmp_path))
    sa.sweep(model, "k", [1], methods="frontier", output=tmp_path / "a.csv")
    model.write_text(model.read_text().replace("+ 1", "+ 2"))
    with pytest.raises(sa.InputError, match="holds another sweep"):
        sa.sweep(model, "k", [1], output=tmp_path / "a.csv")

    def paths(weight):
        return lambda n: sa.families.path(n, weight=weight)

    keywords = {"methods": "frontier", "output": tmp_path / "b.csv"}
    assert [ran(paths(3), "n", [2], **keywords)[1] for _ in range(2)] == [[2], []]
    with pytest.raises(sa.InputError, match="holds another sweep"):
        sa.sweep(paths(4), "n", [2], **keywords)


def test_limits_skip_larger_values_until_they_are_raised(tmp_path):
    sizes, keywords = [40, 41, 42], {"methods": "explicit", "output": tmp_path / "a.csv"}
    found = sa.sweep("path:2^k", "k", sizes, max_memory="1G", **keywords)
    assert [row.status for row in found] == ["limit", "limit", "skipped"]
    assert found.values("nodes") == {40: 2**40, 41: 2**41} and not found.formula()
    assert ran("path:2^k", "k", sizes[:2], max_memory="1G", **keywords)[1] == []
    assert ran("path:2^k", "k", sizes[:2], max_memory="2G", **keywords)[1] == [40, 41]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_file_of_version_1_resumes(tmp_path, suffix):
    path = shutil.copy(SAMPLES / f"sweep-version-1{suffix}", tmp_path)
    found, new = ran("path:2^k", "k", [1, 2, 40], output=path, max_memory="1G", weight=3)
    assert new == [] and found.values("total") == {k: 8**k - 2**k for k in (1, 2, 40)}
    assert [row.status for row in found] == ["ok"] * 5 + ["limit"]


def test_a_table_from_a_spreadsheet_reads_the_same():
    path = SAMPLES / "sweep-version-1.csv"
    text = io.StringIO("My sweep\r\n\r\n")
    text.seek(0, io.SEEK_END)
    rows = csv.reader(path.read_text().splitlines())
    csv.writer(text, delimiter=";").writerows([x.replace("0.", "0,") for x in row] for row in rows)
    assert (
        sa.Sweep.read(io.BytesIO(text.getvalue().encode("utf-16"))).rows == sa.Sweep.read(path).rows
    )


@pytest.mark.parametrize(
    ("suffix", "old", "new", "message"),
    [
        (".csv", str(8**40 - 2**40), "1.32923E+36", "line 6: .* rounded"),
        (".csv", "symapsp-sweep,1", "symapsp-sweep,2", "Upgrade"),
        (".csv", "fingerprint", "other", "not the file of a sweep"),
        (".json", '"version": 1', '"version": 2', "Upgrade"),
        (".json", '"total": 60', '"total": 61', "row 3: .* changed"),
        (".json", "]", "", "cut short"),
    ],
)
def test_changed_files_are_refused(tmp_path, suffix, old, new, message):
    path = tmp_path / f"a{suffix}"
    path.write_text((SAMPLES / f"sweep-version-1{suffix}").read_text().replace(old, new))
    with pytest.raises(sa.InputError, match=message):
        sa.sweep("path:2^k", "k", [1], output=path, weight=3)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damaged_files(suffix):
    def parse(data):
        found = sa.Sweep.read(io.BytesIO(data))
        assert all(total == 8**k - 2**k for k, total in found.values("total").items())
        assert str(found)

    fuzz(parse, (SAMPLES / f"sweep-version-1{suffix}").read_bytes())


def test_the_picture(hanoi, tmp_path):
    pytest.importorskip("matplotlib")
    time, size, width = hanoi.plot(tmp_path / "a.svg")
    assert 10 ** time.lines[0].get_xdata() == pytest.approx([3**n for n in range(1, 13)])
    assert 10 ** size.lines[0].get_ydata()[-1] == pytest.approx(hanoi.values("size_s")[12])
    assert list(width.lines[0].get_ydata()) == list(hanoi.values("width_s").values())
    huge = made_up([3, 3, 3], [1, 9, None], growth=10**200).plot(tmp_path / "b.svg")[0]
    assert huge.patches[0].get_label() == "symbolic overtakes"
    assert "<svg" in (tmp_path / "b.svg").read_text()


def test_points_run_on_a_cluster(cluster, tmp_path):
    arguments = ["sweep", MODELS / "walled-grid.toml", "k=2,3", "-m", "frontier"]
    found = facts(*arguments, "--scheduler", cluster.scheduler.address, "-o", tmp_path / "a.json")
    for row in found["rows"]:
        graph = sa.load(arguments[1], k=row["value"]).to_networkx()
        assert row["total"] == 2 * nx.wiener_index(graph)
    assert json.loads((tmp_path / "a.json").read_text())["rows"] == found["rows"]
    away = sa.sweep(
        lambda _: sa.families.path(os.getppid()), "n", [1], methods="doubling", client=cluster
    )
    assert away.rows[0].nodes in cluster.run(os.getpid).values()


def test_a_symbolic_sweep_loads_no_numba():
    script = "import sys, symapsp as sa; sa.sweep('path:n', 'n', [2], methods='symbolic'); "
    assert not subprocess.call([sys.executable, "-c", script + "exit('numba' in sys.modules)"])


def test_the_forms_of_values():
    found = facts("sweep", "empty:n", "n=1..2,10..15:5,2^5..2^7x4", "-m", "frontier")
    assert [row["nodes"] for row in found["rows"]] == [1, 2, 10, 15, 32, 128]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["path:n", "1..3"], "names no parameter"),
        (["path:n", "n=3..1"], "does not rise"),
        (["path:n", "n=1..9x1"], "does not rise"),
        (["path:n", "n=a"], "neither a whole number"),
        (["path:n", "n=1..2^99"], "1,000 values"),
        (["path:n", "n=-1"], "At n = -1: "),
        (["hanoi", "n=1"], "hanoi:n"),
        (["path:n", "n=1", "--set", "n=2"], "both swept and set"),
        (["path:n", "n=1", "-o", "a.txt"], ".csv or .json"),
        (["path:n", "n=1", "--formula", "girth"], "no figure"),
        ([MODELS / "hanoi.toml", "k=1"], "no parameter k"),
        ([MODELS.parent / "capitals.csv", "k=1"], "no parameter to sweep"),
        (["absent.toml", "k=1"], "absent.toml"),
    ],
)
def test_bad_input(arguments, message):
    status, out, err = run("sweep", *arguments)
    assert (status, out) == (2, "") and message in err


def test_a_family_may_be_directed():
    found = facts("sweep", "cycle:n", "n=5", "--directed", "--method", "symbolic")
    assert [row["diameter"] for row in found["rows"]] == [4]
