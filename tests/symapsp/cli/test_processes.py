"""The program as a real process: signals, the supervisor, pipes, a terminal, and what it loads."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX processes")

# A command that begins a file, and then sees neither signals nor limits.
STUCK = """
import signal, time
from pathlib import Path
from explicit._base.atomic import atomic_path
from symapsp._cli.app import app, main
from symapsp._cli.limits import limited
from symapsp._cli.options import Limits, grouped

@app.command()
@grouped
def stuck(limits: Limits, how: str = "sum(range(10**15))"):
    with limited(limits, [Path("out.npy")]) as progress, atomic_path("out.npy") as draft:
        draft.write_text("half")
        progress.found("nodes 7")
        progress.keep("figures so far")
        progress.stage("a long kernel")
        signal.pthread_sigmask(signal.SIG_BLOCK, [] if "sleep" in how else [signal.SIGINT])
        print("ready", flush=True)
        exec(how)

main()
"""
SMALL_DEFAULT = "import symapsp._cli.progress as p; p.default_memory = lambda: 2**20"
ACCOUNT = "The run was at: a long kernel. Known so far: nodes 7."


@contextmanager
def started(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **streams,
    ) as process:
        try:
            yield process
        except BaseException:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            raise


def finished(process):
    """The pipes close only when the worker has ended too."""
    out, err = process.communicate(timeout=60)
    assert not [*Path().glob("*out*")]
    return process.returncode, out, err


def program(*arguments):
    with started("-m", "symapsp", *arguments) as process:
        return finished(process)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--timeout", 1], "The time limit of 1 s was reached."),
        (
            ["--max-memory", "100M", "--how", "held = b'x' * 2**27; time.sleep(100)"],
            "The memory limit of 100 MiB was reached.",
        ),
        (
            ["--how", f"{SMALL_DEFAULT}; progress.uses_diagrams(); time.sleep(100)"],
            "The memory limit of 1 MiB was reached.",
        ),
        (["--how", "signal.raise_signal(9)"], "most likely for lack of memory."),
    ],
)
def test_the_supervisor_ends_work_that_cannot_stop_itself(options, message):
    with started("-c", STUCK, "stuck", *options) as process:
        status, out, err = finished(process)
    assert (status, out, err.count("\n")) == (3, "ready\nfigures so far", 1)
    assert f"{message} {ACCOUNT}" in err


@pytest.mark.parametrize(
    ("send", "number", "options"),
    [
        (os.killpg, signal.SIGINT, []),
        (os.killpg, signal.SIGINT, ["--how", "time.sleep(100)"]),
        (os.kill, signal.SIGINT, ["--how", "time.sleep(100)"]),
        (os.kill, signal.SIGTERM, []),
        (os.killpg, signal.SIGTERM, []),
    ],
)
def test_signals_stop_the_run_and_leave_no_file(send, number, options):
    with started("-c", STUCK, "stuck", *options) as process:
        assert process.stdout.readline() == "ready\n"
        send(process.pid, number)
        assert finished(process) == (128 + number, "", f"Interrupted. {ACCOUNT}\n")


def test_the_worker_does_not_outlive_a_killed_supervisor():
    with started("-c", STUCK, "stuck", "--how", "time.sleep(100)") as process:
        assert process.stdout.readline() == "ready\n"
        process.kill()
        assert finished(process) == (-signal.SIGKILL, "", "")


def test_an_irregular_circuit_ends_in_a_clear_error(shared):
    circuit = shared / "data/circuits/s1423.bench"
    status, out, err = program("solve", circuit, "--timeout", 1.5, "-o", "out.symapsp")
    assert (status, out, err.count("\n")) == (3, "", 1)
    assert err.startswith("Error: The time limit of 1.5 s was reached. The run was at: ")


def test_a_huge_path_streams_until_its_reader_leaves():
    with started("-m", "symapsp", "path", "path:2^32", 0, "2^32-1", "--all") as process:
        assert [process.stdout.readline() for _ in range(5)][3:] == ["0\n", "1\n"]
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full, started("-m", "symapsp", "--version", stdout=full) as run:
        status, _, err = finished(run)
    assert (status, err.count("\n"), "No space left" in err) == (2, 1, True)


def test_a_terminal_shows_progress_and_is_left_clean(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    shown = b""
    with started("-c", STUCK, "stuck", "--how", "time.sleep(100)", stderr=terminal) as process:
        os.close(terminal)
        while b"a long kernel" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"\n" not in shown:
            shown += os.read(screen, 4096)
        assert finished(process)[0] == 130
    os.close(screen)
    assert b"MiB" in shown
    assert f"\r\x1b[KInterrupted. {ACCOUNT}\r\n".encode() in shown


def loaded_by(*arguments):
    with started("-X", "importtime", "-m", "symapsp", *arguments) as process:
        status, out, err = finished(process)
    assert status == 0
    return out, {line.rpartition("|")[2].strip().split(".")[0] for line in err.splitlines()}


def test_help_loads_nothing_heavy():
    out, modules = loaded_by("--help")
    assert "solve" in out and "typer" in modules
    assert not modules & {"numpy", "numba", "scipy", "sympy", "networkx", "dd", "matplotlib"}


def test_symbolic_work_does_not_load_numba():
    out, modules = loaded_by("solve", "hanoi:5", "--verify", "--histogram", "--json")
    assert (json.loads(out)["diameter"], "numba" in modules) == (31, False)
    assert {"dd", "oxidd"} & set(modules)
