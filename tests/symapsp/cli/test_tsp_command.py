"""`symapsp tsp`, as a user runs it."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from locations import ROOT

from symapsp._cli.app import main

CAPITALS = ROOT / "examples" / "capitals.csv"
STAR = "from,to,km\nhub,a,1\nhub,b,2\nhub,c,3\n"


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run the command in a scratch folder, and return its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("star.csv").write_text(STAR)

    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["tsp", *map(str, arguments)])
        return stop.value.code or 0, *capsys.readouterr()

    return command


def test_a_found_tour_is_saved_and_measures_the_same(run, shared):
    problem = shared / "data/tsplib/berlin52.tsp"
    status, out, _ = run(problem, "--seed", 1, "--target", 7542, "--json", "-o", "best.tour")
    found = json.loads(out)
    assert (status, found["length"], found["stopped"]) == (0, 7542, "target")
    assert sorted(found["tour"]) == list(range(1, 53))
    measured = json.loads(run(problem, "--tour", "best.tour", "--json")[1])
    assert (measured["length"], measured["tour"]) == (7542, found["tour"])


def test_an_edge_list_gives_a_walk(run):
    options = "--format", "edge-list", "--undirected", "--shortest-paths", "--iterations", 2
    status, out, err = run("star.csv", *options, "--json")
    found = json.loads(out)
    assert (status, found["length"], found["walk"].count("hub")) == (0, 12, 3)
    assert 'weights from column "km"' in err


def test_an_open_path_is_saved_and_measures_the_same(run):
    ends = "--first", "Lisbon", "--last", "Helsinki"
    found = json.loads(run(CAPITALS, *ends, "--iterations", 5, "--json", "-o", "way.tour")[1])
    assert (found["tour"][0], found["tour"][-1], found["closed"]) == ("Lisbon", "Helsinki", False)
    measured = json.loads(run(CAPITALS, "--open", "--tour", "way.tour", "--json")[1])
    assert measured["length"] == found["length"]
    assert "begins at Lisbon" in run(CAPITALS, "--first", "Rome", "--tour", "way.tour")[2]


def test_a_timeout_is_an_error_that_keeps_the_tour(run):
    status, out, err = run(CAPITALS, "--seconds", 100, "--timeout", 0.1, "--json", "-o", "a.tour")
    assert (status, json.loads(out)["stopped"]) == (3, "timeout")
    assert "time limit of 0.1 s" in err and Path("a.tour").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a supervising process")
def test_the_memory_limit_ends_the_run():
    limit = "--seconds", "100", "--max-memory", "80M"
    command = [sys.executable, "-m", "symapsp", "tsp", CAPITALS, *limit]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 3 and "max-min on coordinates needs the least" in done.stderr


def test_labels_stay_text(run):
    Path("odd.csv").write_text('name,x,y\n[red]a,0,0\n"b c",3,0\n\x1b[2Jd,3,4\n')
    _, out, _ = run("odd.csv", "--iterations", 1)
    assert out.split()[:2] == ["length", "12"]
    assert "[red]a" in out and '"b c"' in out and "\x1b" not in out


def test_the_tour_is_printed_even_if_its_file_cannot_be_written(run, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    status, out, _ = run(CAPITALS, "--iterations", 1, "-o", "taken.tour")
    assert status == 2 and "Amsterdam" in out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["star.csv"], 2, "edge-list"),
        (["star.csv", "--format", "edge-list", "--undirected"], 1, "--shortest-paths"),
        (["absent.tsp"], 2, "absent.tsp"),
        ([CAPITALS, "--undirected"], 2, "is for graphs"),
        ([CAPITALS, "--method", "bees"], 2, "ant-system"),
        ([CAPITALS, "--first", "Atlantis"], 2, "no city"),
        ([CAPITALS, "--timeout", "0"], 2, "positive number"),
        ([CAPITALS, "-o", "absent/best.tour"], 2, "no folder"),
    ],
)
def test_failures_have_a_status_and_a_sentence(run, arguments, status, message):
    given, out, err = run(*arguments)
    assert (given, out) == (status, "")
    assert message in " ".join(err.split())


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_prints_the_best_tour_so_far():
    program = (
        "import signal; from symapsp._cli import app, tsp; tsp._SECONDS_BETWEEN_LINES = 0; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); app.main()"
    )
    command = [sys.executable, "-c", program, "tsp", CAPITALS, "--seconds", "100", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert any(b"best length" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    assert (process.returncode, found["stopped"], len(set(found["tour"]))) == (0, "interrupt", 26)
