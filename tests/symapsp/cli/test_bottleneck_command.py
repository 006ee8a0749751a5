import json
from pathlib import Path

import pytest

from symapsp._cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("pipes.csv").write_text(
        "from,to,cost,flow\nwell,pump,1,9\n"
        "pump,old town,1,3\npump,old town,1,4\nwell,old town,5,2\n"
    )
    Path("ids.gr").write_text("p sp 3 2\na 1 2 -1.5\na 2 3 7\n")
    Path("empty.gr").write_text("p sp 2 0\n")

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["bottleneck", *arguments])
        return stopped.value.code, *capsys.readouterr()

    return run


def test_a_widest_path(run):
    status, out, err = run("pipes.csv", "well", "old town", "--weight", "flow")
    assert (status, err) == (0, "") and 'weights from column "flow"' in out
    assert out.splitlines()[1:] == ["width  4", 'path   well pump "old town"']


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        ("1 3", {"width": -1.5, "path": [1, 2, 3]}),
        ("3 2 --undirected", {"width": 7, "path": [3, 2]}),
        ("2 2", {"width": None, "path": [2]}),
    ],
)
def test_numbered_nodes_in_json(run, arguments, answer):
    assert json.loads(run("ids.gr", *arguments.split(), "--json")[1]).items() >= answer.items()


def test_all_pairs(run):
    out = run("pipes.csv", "--weight", "4", "--json", "-o", "w.csv")[1]
    figures = {"nodes": 3, "edges": 3, "connected_pairs": 3, "narrowest": 4, "widest": 9}
    assert json.loads(out).items() >= figures.items()
    assert "well,4,9,inf" in Path("w.csv").read_text().splitlines()
    assert run("empty.gr")[1].split()[-4:] == ["narrowest", "none", "widest", "none"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("ids.gr 3 1", 1, "no path from 3 to 1"),
        ("ids.gr 1 x", 2, 'no node "x"'),
        ("ids.gr 1", 2, "both FROM and TO"),
        ("ids.gr -o w.txt", 2, ".csv or .npy"),
        ("ids.gr -o nowhere/w.csv", 2, "nowhere"),
        ("absent.gr", 2, "absent.gr"),
    ],
)
def test_failures(run, arguments, status, message):
    code, out, err = run(*arguments.split())
    assert (code, out) == (status, "") and message in err
