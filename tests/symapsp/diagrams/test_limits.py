import os
import signal
import subprocess
import sys
import textwrap
from random import Random

import pytest
from symbolic_oracles import (
    WEIGHTS,
    assert_distances,
    assert_same_graph,
    methods_for,
    solvable_graph,
)

import symapsp as sa

# Multiplication has no small diagram in any order.
IRREGULAR = "sa.define({'x': 2**40, 'y': 2**40}, ['v.x == u.x * u.y % 2**40'])"


def python(script, **options):
    command = [sys.executable, "-c", "import symapsp as sa\n" + textwrap.dedent(script)]
    environment = {name: value for name, value in os.environ.items() if name != "SYMAPSP_BACKEND"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, env=environment, **pipes, **options)


def finish(process):
    try:
        output, errors = process.communicate(timeout=60)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return output.split(), errors


@pytest.fixture(params=["cudd", "oxidd", "autoref"])
def backend(request, monkeypatch):
    pytest.importorskip("oxidd" if request.param == "oxidd" else f"dd.{request.param}")
    monkeypatch.setenv("SYMAPSP_BACKEND", request.param)
    return request.param


@pytest.mark.parametrize("weights", ["unit", "zero", "negative"])
def test_both_back_ends_give_the_same_answers(backend, weights):
    rng = Random(weights)
    graph, plain = solvable_graph(rng, WEIGHTS[weights], most=4, least=4)
    assert graph._definition.network.space.manager.name == backend
    assert type(graph.relation().bdd).__module__.startswith("dd.")
    for method in methods_for(plain):
        assert_distances(sa.apsp(graph, method), plain, rng, sample=1)


def test_both_back_ends_reach_huge_graphs_and_save_them(backend, tmp_path):
    d = sa.apsp(sa.load("grid:2^12,2^12,2^12"))
    assert (d.diameter(), d.connected_pairs()) == (3 * 4095, 2**72 - 2**36)
    small = sa.define({"x": 9}, ["v.x == u.x * 2 % 9"], start="u.x == 1")
    small.save(tmp_path / "saved")
    assert set(small.nodes()) == {1, 2, 4, 8, 7, 5}
    assert_same_graph(sa.load(tmp_path / "saved"), small.to_networkx())


def test_an_unknown_back_end(monkeypatch):
    monkeypatch.setenv("SYMAPSP_BACKEND", "buddy")
    with pytest.raises(sa.InputError, match="cudd or autoref"):
        sa.apsp("path:3")


def test_no_warning_without_cudd_and_no_numba():
    script = """
        import sys, warnings
        sys.modules["dd.cudd"] = None
        warnings.simplefilter("always")
        print(*(sa.apsp(f"hanoi:{n}").diameter() for n in (2, 3)), "numba" in sys.modules)
    """
    output, errors = finish(python(script))
    assert output == ["3", "7", "False"]
    assert not errors


def test_the_time_limit_says_how_far_the_run_got(backend):
    with pytest.raises(sa.LimitError, match=r"time limit of 0\.2 s.*building rules"):
        sa.apsp(eval(IRREGULAR), timeout=0.2)


def test_a_graph_stays_usable_after_a_limit():
    def impatient(stage):
        if "2^3" in stage:
            raise sa.LimitError("enough")

    graph = sa.load("hanoi:8")
    with pytest.raises(sa.LimitError, match="enough"):
        sa.apsp(graph, "doubling", progress=impatient)
    with pytest.raises(sa.LimitError, match="time limit"), sa.limits(timeout=0.05):
        sa.apsp(sa.load("path:2^40"), "frontier", timeout=100)
    assert sa.apsp(graph).diameter() == 255


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_the_memory_limit_and_ctrl_c():
    script = f"""
        try:
            sa.apsp({IRREGULAR}, max_memory="30M")
        except sa.LimitError as error:
            print("memory limit of 30 MiB" in str(error), flush=True)
        try:
            sa.apsp({IRREGULAR}, progress=lambda stage: print("running", flush=True))
        except KeyboardInterrupt:
            print("interrupted", sa.apsp("hanoi:3").diameter())
    """
    process = python(script, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    first = [process.stdout.readline().strip() for _ in range(2)]
    process.send_signal(signal.SIGINT)
    assert (first, finish(process)[0][-2:]) == (["True", "running"], ["interrupted", "7"])


def test_an_abandoned_operation_may_end_while_python_exits():
    script = """
        import os, sys, time
        from symapsp._diagrams.manager import new_manager

        class Lingers:
            def __del__(self, sleep=time.sleep):
                sleep(1)

        os.environ["SYMAPSP_BACKEND"] = "oxidd"
        bdd = new_manager(f"{half}{i}" for half in "xy" for i in range(36)).bdd
        parts = [bdd.true] * 4
        for i in range(36):
            parts[i % 4] &= bdd.var(f"x{i}").equiv(bdd.var(f"y{i}"))
        try:
            with sa.limits(timeout=0.1):
                parts[0] & parts[1] & parts[2] & parts[3]
        except sa.LimitError:
            sys.modules["lingers"] = Lingers()
            print("abandoned")
    """
    assert finish(python(script)) == (["abandoned"], "")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_keeps_clear_of_oxidd():
    script = """
        import gc, os
        inherited = sa.apsp("king:2^12,2^12")
        print(inherited.backend, flush=True)
        if not os.fork():
            del inherited
            gc.collect()
            d = sa.apsp("path:2^24", "doubling")
            print(d.backend == "oxidd", d.diameter(), flush=True)
            os._exit(0)
        print(os.wait()[1])
    """
    assert finish(python(script))[0] == ["oxidd", "False", str(2**24 - 1), "0"]


def test_methods_may_change_turns_anywhere():
    script = """
        from symapsp._diagrams import limits, race
        race._TURN_SECONDS = limits._SECONDS_BETWEEN_LOOKS = 0
        graphs = sa.load("hanoi:2"), sa.load("king:4,4", diagonal=3), sa.load("path:99", weight=2)
        print(*(sa.apsp(graph).diameter() for graph in graphs))
    """
    assert finish(python(script))[0] == ["3", "6", "196"]


@pytest.mark.parametrize("limit", [{"timeout": 0}, {"timeout": "9"}, {"max_memory": "lots"}])
def test_bad_limits(limit):
    with pytest.raises(sa.InputError):
        sa.apsp("path:3", **limit)


def test_progress_must_be_a_function():
    with pytest.raises(sa.InputError, match="function"):
        sa.apsp("path:3", progress=True)


def test_answers_survive_garbage_collection_inside_operations(monkeypatch):
    cudd = pytest.importorskip("symapsp._diagrams.backends.cudd", exc_type=ImportError)
    monkeypatch.setattr(cudd, "_GARBAGE_BYTES", 0)
    monkeypatch.setattr(cudd, "_MOST_COLLECTIONS", 0)
    monkeypatch.setenv("SYMAPSP_BACKEND", "cudd")
    d = sa.apsp("king:2^12,2^12")
    assert d.diameter() == 2**12 - 1 and d.verify()
    assert d.relation().bdd.configure()["garbage_collection"]
