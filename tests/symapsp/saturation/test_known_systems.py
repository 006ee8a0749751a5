"""Saturation on systems whose figures are published, or follow from a formula."""

import json
import math
import subprocess
import sys
from random import Random

import pytest
from command_line import facts, run
from locations import ROOT
from plain_systems import load_net, pnml

import symapsp as sa
from symapsp._diagrams import race
from symapsp._saturation import machine, nets, running

SLOW = ("Kanban-PT-01000", "Peterson-PT-3", "CircularTrains-PT-192", "Angiogenesis-PT-05")
PHILOSOPHERS = ROOT / "examples" / "models" / "philosophers.toml"


def rows_of(shared, folder):
    rows = json.loads((shared / "systems.json").read_text())
    return [row for row in rows if folder in row["graph"]]


def assert_agree(found, row):
    keys = found.keys() & row.keys() - {"graph"}
    assert "nodes" in keys
    assert {key: found[key] for key in keys} == {key: row[key] for key in keys}, row["graph"]


def test_explore_gives_the_figures_of_every_net(shared, kernel):
    for row in rows_of(shared, "petri"):
        if "refused" in row:
            status, _, error = run("explore", shared / row["graph"])
            assert (status, row["refused"] in error) == (2, True), error
        elif not any(name in row["graph"] for name in SLOW):
            found = facts("explore", shared / row["graph"], "--engine", "symbolic")
            assert_agree(found | {"has_deadlock": found["deadlocks"] > 0}, row)


def test_solve_gives_the_figures_of_nets_and_philosophers(shared, kernel):
    for row in rows_of(shared, "petri") + rows_of(shared, "philosophers.toml")[:1]:
        if "total" in row:
            settings = [f"--set={name}={value}" for name, value in row.get("set", {}).items()]
            found = facts("solve", shared / row["graph"], *settings)
            assert found["method"] == "saturation"
            assert_agree(found, row)


def test_the_order_owes_nothing_to_the_file():
    n = 60
    at = Random(0).sample(range(2 * n), 2 * n)  # a buffer, whose cell i is the places 2i and 2i + 1
    moves = [({at[0]: 1}, {at[1]: 1}, {}), ({at[-1]: 1}, {at[-2]: 1}, {})]
    moves += [
        ({at[i + 1]: 1, at[i + 2]: 1}, {at[i]: 1, at[i + 3]: 1}, {}) for i in range(0, 2 * n - 2, 2)
    ]
    net = load_net([1 - at.index(place) % 2 for place in range(2 * n)], moves)
    assert (net.number_of_nodes(), net.start().depth()) == (2**n, n * (n + 1) // 2)
    assert net.nodes().relation().size < 10 * n


def test_ten_thousand_places(kernel):
    n = 5000
    net = load_net([1, 0] * n, [({2 * i: 1}, {2 * i + 1: 1}, {}) for i in range(n)])
    assert net.number_of_nodes() == 2**n
    assert len(net.fields) == 2 * n


def test_conditions_name_places_and_a_long_trace_is_lazy(kernel):
    n = 30_000
    net = load_net([n, 0], [({0: 1}, {1: 1}, {})])
    assert net.start().depth() == n
    trace = net.start().trace(lambda u: u.p1 >= n - 1)
    assert [next(trace), next(trace)] == [(None, (n, 0)), ("t0", (n - 1, 1))]


def test_layers_are_binomial():
    net = load_net([1, 0] * 70, [({2 * i: 1}, {2 * i + 1: 1}, {}) for i in range(70)])
    assert net.start().layer_sizes() == [math.comb(70, k) for k in range(71)]


def test_the_summary_does_not_wait_for_the_relation():
    d = sa.apsp(sa.load(PHILOSOPHERS, n=30), "saturation")
    ends = d.diameter_pair()
    assert d.diameter() == d.distance(*ends) == 88
    assert len(list(d.path(*ends))) == 89
    assert sum(count for *_, count in d.histogram()) == d.connected_pairs()
    assert "relation" not in vars(d._answer)
    assert "network" not in vars(d.graph._definition)


def test_auto_leaves_a_deep_graph_to_doubling():
    d = sa.apsp(sa.load("hanoi:14"))
    assert (d.method, d.diameter()) == ("doubling", 2**14 - 1)


def test_what_saturation_refuses():
    with pytest.raises(sa.InputError, match=r"at most 4,096 values.*doubling"):
        sa.apsp("path:5000", "saturation")
    with pytest.raises(sa.InputError, match="non-negative"):
        sa.apsp(sa.define({"x": 3}, lambda u, v: sa.Rule(v.x == u.x + 1, -1)), "saturation")


@pytest.mark.parametrize("limit", [{"timeout": 0.5}, {"max_memory": "30M"}])
def test_limits_and_progress_act_inside(limit, kernel):
    places = range(8)
    ring = [({p: 1}, {(p + step) % 8: 1}, {}) for p in places for step in (1, 3)]
    net, stages = load_net([60] + [0] * 7, ring), []
    assert net.number_of_nodes() == math.comb(67, 7)
    with pytest.raises(sa.LimitError), sa.limits(progress=stages.append, **limit):
        sa.apsp(net, "saturation")
    assert any("saturati" in str(stage) for stage in stages)
    assert net.start().depth() == 60 * 3


def test_a_damaged_kernel_is_not_loaded(tmp_path, monkeypatch, kernel):
    (damaged := tmp_path / "kernel").write_bytes(machine._path().read_bytes()[:-9])
    monkeypatch.setattr(machine, "_path", lambda: damaged)
    assert machine._Supply().kernel(compile=False) is None


def test_short_work_loads_no_numba(tmp_path):
    (path := tmp_path / "net.pnml").write_text(pnml([3, 0], [({0: 1}, {1: 1}, {})]))
    code = (
        f"import sys, symapsp as sa; print(sa.apsp({str(path)!r}).total(), 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "10",
        "False",
    ]


def test_a_buffer_with_thousands_of_tokens():
    room = 4000
    net = load_net([room, 0], [({0: 1}, {1: 1}, {})])
    assert net.strongly_connected_components().count() == room + 1
    assert net.minimum_cut(net.start(), net.deadlocks()).count() == 1


def test_two_orders_race_in_python_while_a_pump_is_sought(monkeypatch):
    monkeypatch.setattr(machine, "kernel", lambda compile: None)
    monkeypatch.setattr(running, "_SHORT", 0)
    monkeypatch.setattr(race, "_TURN_SECONDS", 0)
    monkeypatch.setattr(nets, "_PUMP_SHARE", 100)
    ring = [({i: 1}, {(i + 1) % 5: 1}, {}) for i in range(5)]
    dead_pump = {5: 1}, {5: 1, 6: 1}, {}
    net = load_net([40, 0, 0, 0, 0, 0, 0], [*ring, dead_pump])
    assert net.number_of_nodes() == math.comb(44, 4)
