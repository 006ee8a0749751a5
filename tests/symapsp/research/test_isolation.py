"""Runs take place in a fresh process, whatever they need, and no limit is lifted for ever."""

import os
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import symapsp as sa
from symapsp._research import meter, shipping
from symapsp._research.isolation import Workers

pytestmark = pytest.mark.filterwarnings("error:.* cannot be sent")

SCRIPT = """
import functools, multiprocessing, sys, threading
import numpy as np
import symapsp as sa
import helper

print("started")
helper.STEP = 2
lock = threading.Lock()
sys.setrecursionlimit(20_000)

@functools.cache
def count(n):
    return n and count(n - 1) + 1

def depth(n):
    return n and depth(n - 1) + 1

def row(u):
    return [helper.length(abs(u - v)) for v in range(3)]

def solver(graph):
    with lock:
        print("solving", count(5), depth(5000))
        return list(map(row, graph.nodes))

def pooled(graph):
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.map(depth, [0, 2, 4, 2, 0, 2, 4, 2, 0], 9) and solver(graph)

last = pooled if sys.platform == "linux" else solver
print(sa.compare("path:3", {"a": lambda graph: last(graph), "b": "doubling"}, weight=2).agree)
"""


def test_a_script_without_a_main_guard_runs_once_and_its_state_reaches_the_solver(tmp_path):
    (tmp_path / "helper.py").write_text("STEP = 1\ndef length(hops):\n    return STEP * hops\n")
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    first, *printed, last = done.stdout.splitlines()
    assert (first, set(printed), last, done.stderr) == ("started", {"solving 5 5000"}, "True", "")


def test_another_thread_may_hold_the_compiler_throughout():
    import numba
    from numba.core.compiler_lock import global_compiler_lock

    def compiled(graph):
        return np.zeros((numba.njit(lambda: 1)(), 1))

    with ThreadPoolExecutor(1) as pool, global_compiler_lock:
        found = pool.submit(sa.compare, "empty:1", compiled, timeout=2).result(120)
    assert found["compiled"].status == "ok" and found.verified


def test_compiling_has_a_limit_of_its_own():
    def job(report):
        from numba.core.compiler_lock import global_compiler_lock

        def stuck():
            with global_compiler_lock:
                time.sleep(1000)

        meter._LEAST_UNTIMED_SECONDS = 0.5
        meter.measure(stuck, meter.Budget.of(0.3, None, 1), report, built_in=False)

    with Workers() as processes:
        assert "Compiling and importing" in processes.run(job, "job")["note"]


def test_imports_are_not_timed_and_printing_does_not_stop_the_clock(tmp_path, monkeypatch, capsys):
    (tmp_path / "slow_to_import.py").write_text("import time\ntime.sleep(1.3)\n")
    monkeypatch.syspath_prepend(tmp_path)

    def importing(graph):
        import slow_to_import  # noqa: F401

        return [[0]]

    def chatty(graph):
        while True:
            print("still here")

    found = sa.compare("empty:1", [importing, chatty], timeout=0.5)
    assert [row.status for row in found] == ["ok", "limit"]
    assert "still here" in capsys.readouterr().out


def test_a_solver_that_cannot_be_sent_runs_here_within_its_limit():
    database = sqlite3.connect(":memory:")

    def asks(graph):
        return database.execute("select 0").fetchall()

    def waits(graph):
        database.execute("select 0")
        threading.Event().wait()

    with pytest.warns(UserWarning, match="cannot be sent.*Connection"):
        found = sa.compare("empty:1", [asks, lambda g: asks(g), waits], timeout=0.5)
    database.close()
    assert [row.status for row in found] == ["ok", "ok", "limit"]


def test_the_process_is_no_fork_and_serves_again():
    def job(report):
        report({"pid": os.getpid(), "fresh": "pytest" not in sys.modules})

    with Workers() as processes:
        first, second = (processes.run(job, "job") for _ in range(2))
    assert first == second and first["fresh"] and first["pid"] != os.getpid()


def graphs(shared):
    grid = sa.load("grid:3,4", weight=(2, 3))
    yield grid
    yield sa.product(grid, sa.load("cycle:3"))
    yield sa.load("hanoi:3", undirected=True, unweighted=True)
    yield grid.nodes(lambda u: u.row > 0).subgraph()
    yield sa.define({"x": 9}, edges=lambda u, v: [v.x == u.x + 2], start=lambda u: u.x == 1)
    yield sa.apsp([[0, 2], [3, 0]]).graph
    yield sa.load(shared / "models/philosophers.toml", n=3)
    for suffix in ("bench", "pnml", "bnet"):
        yield sa.load(min(shared.glob(f"data/**/*.{suffix}"), key=os.path.getsize))


def test_every_kind_of_symbolic_graph_can_be_sent(shared):
    for graph in graphs(shared):
        if small := graph.number_of_nodes() < 5000:
            graph.relation()
        copy = shipping.unpack(shipping.pack(graph, with_modules=True))
        assert copy.number_of_edges() == graph.number_of_edges()
        assert not small or sa.apsp(copy).total() == sa.apsp(graph).total()
