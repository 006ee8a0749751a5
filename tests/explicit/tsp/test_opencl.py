"""The Ant System on an OpenCL device, against the equations and against the version for threads."""

import json
import os
import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from locations import ROOT
from scipy import stats

from explicit import InputError, LimitError, tsp
from explicit.tsp import _solve, _team
from explicit.tsp._colony import Settings
from explicit.tsp._opencl import devices
from explicit.tsp._pheromone import UPDATES, Trails
from explicit.tsp._team import Team

POINTS = np.random.default_rng(0).random((45, 2))
CAPITALS = ROOT / "examples" / "capitals.csv"


@pytest.fixture
def device():
    try:
        return devices.choose("opencl")
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture
def colony(device):
    from explicit.tsp._opencl.colony import DeviceAntSystem

    def make(distances, **changes):
        usual = {"ants": len(distances), "alpha": 1.0, "beta": 2.0, "rho": 0.25}
        settings = Settings(**usual | {"roulette": "independent", "deposit": "arcs"} | changes)
        matrix = tsp.Problem(distances).distances
        return DeviceAntSystem(matrix, settings, np.random.default_rng(1), Team(1), device)

    return make


@pytest.fixture
def solve(device):
    return lambda problem, **options: tsp.solve(
        problem, **{"method": "ant-system", "device": "opencl", "seed": 1} | options
    )


def lengths(n):
    return np.random.default_rng(n).uniform(1, 50, (n, n))


def fetch(ants, name, rows, dtype=np.float32):
    return ants.program.download(getattr(ants, name), dtype, 0, rows * ants.n).reshape(rows, -1)


@pytest.mark.parametrize(("alpha", "beta"), [(1.0, 2.0), (2.5, 0.5), (0.0, 0.0)])
def test_chances_follow_equation_5_1(colony, alpha, beta):
    w, tau = lengths(9), lengths(10)[:9, :9]
    ants = colony(w, alpha=alpha, beta=beta)
    ants.tau = ants.program.upload(tau.astype(np.float32))
    ants.construct()
    wanted = tau**alpha * (1 / w) ** beta * (1 - np.eye(9))
    assert fetch(ants, "chance", 9) == pytest.approx(wanted / wanted.sum(axis=1)[:, None], rel=1e-5)


@pytest.mark.parametrize("deposit", ["arcs", "length"])
@pytest.mark.parametrize("update", UPDATES)
def test_given_the_same_tours_each_update_agrees_with_the_cpu(colony, update, deposit):
    w = lengths(37)
    ants, trails = colony(w, ants=50, update=update, deposit=deposit), Trails(37, 0.25, Team(1))
    for _ in range(3):
        ants.construct()
        ants.update()
        tours, arc = (fetch(ants, name, 50, np.int32) for name in ("tours", "arc"))
        assert (np.sort(tours) == np.arange(37)).all() and (tours[:37, 0] == np.arange(37)).all()
        assert (np.take_along_axis(arc, tours, axis=1) == np.roll(tours, 1, axis=1)).all()
        arcs = w[tours, np.roll(tours, -1, axis=1)]
        assert ants.lengths == pytest.approx(arcs.sum(axis=1), rel=1e-6)
        score = (1 / arcs).sum(axis=1) if deposit == "arcs" else 1 / arcs.sum(axis=1)
        UPDATES[update](trails, tours, arc, score)
        np.testing.assert_allclose(fetch(ants, "tau", 37) / ants.unit, trails.tau, rtol=1e-5)


@pytest.mark.parametrize(
    ("roulette", "shares"),
    [("classical", [1 / 7, 2 / 7, 4 / 7]), ("independent", [1 / 24, 11 / 48, 35 / 48])],
)
def test_each_roulette_draws_from_its_own_distribution(colony, roulette, shares):
    w = np.full((7, 7), np.inf)
    w[0, [1, 5, 6]] = 4, 2, 1  # two of them fall to one lane of four
    ants = colony(w, ants=7 * 6000, beta=1.0, roulette=roulette)
    ants.construct()
    counts = np.bincount(fetch(ants, "tours", 7 * 6000, np.int32)[::7, 1])[[1, 5, 6]]
    assert stats.chisquare(counts, np.multiply(shares, 6000)).pvalue > 0.001


@pytest.mark.parametrize("roulette", ["independent", "classical"])
def test_without_pheromone_an_ant_goes_to_the_nearest_city(colony, roulette):
    w = lengths(12)
    ants = colony(w, roulette=roulette)
    ants.tau = ants.program.filled(144)
    ants.construct()
    tour = [3]
    while left := set(range(12)) - set(tour):
        tour.append(min(left, key=w[tour[-1]].__getitem__))
    assert ants.tour(3).tolist() == tour


def test_work_groups_as_wide_as_a_gpus_give_the_same_tours(colony, monkeypatch):
    from explicit.tsp._opencl import program

    tours = []
    for lanes in (program.CPU_LANES, program.GPU_LANES):
        monkeypatch.setattr(program, "CPU_LANES", lanes)
        monkeypatch.setattr(program, "GPU_LANES", lanes)
        ants = colony(lengths(150), ants=20)
        ants.construct()
        tours.append(fetch(ants, "tours", 20, np.int32))
    assert (tours[0] == tours[1]).all()


@pytest.mark.parametrize("roulette", ["independent", "classical"])
def test_quality_over_seeds_matches_the_cpu(solve, roulette):
    def found(**options):
        runs = (
            solve(POINTS, roulette=roulette, iterations=12, seed=s, **options) for s in range(12)
        )
        return [np.mean(run.iteration_best[6:]) for run in runs]

    there, here, blind = found(), found(device="cpu"), found(alpha=0)
    assert np.mean(there) == pytest.approx(np.mean(here), rel=0.015)
    assert np.mean(there) < 0.96 * np.mean(blind)


@pytest.mark.parametrize("update", ["arc", "atomic"])
def test_a_seed_gives_one_result(solve, device, update):
    one, two, other = (solve(POINTS, update=update, iterations=8, seed=s) for s in (1, 1, 2))
    assert one.iteration_best == two.iteration_best != other.iteration_best
    assert one.length == one.problem.length(one.tour) and device.name in one.device


@pytest.mark.parametrize(
    ("given", "options", "length"),
    [
        ([[0]], {}, 0),
        (np.zeros((40, 2)), {}, 0),
        ([(0, 0), (0, 0), (3, 4), (3, 4), (0, 0)], {"rho": 1, "alpha": 100}, 10),
        (np.multiply([[0, 1, 9], [9, 0, 2], [3, 9, 0]], 1e-200), {}, 6e-200),
        (np.multiply([[0, 1, 9], [9, 0, 2], [3, 9, 0]], 1e140), {"update": "atomic"}, 6e140),
        (np.full((4, 4), 2**53 - 1), {}, 4 * (2**53 - 1)),
        (nx.cycle_graph("abcde", nx.DiGraph), {}, 5),
        ([(x, 0) for x in range(5)], {"closed": False}, 4),
        ([(x, 0) for x in range(5)], {"first": 1}, 5),
        ([(x, 0) for x in range(5)], {"last": 3}, 5),
        ([(x, 0) for x in range(5)], {"first": 1, "last": 3}, 6),
    ],
)
def test_unusual_problems(solve, given, options, length):
    result = solve(given, iterations=3, ants=40, **options)
    assert result.length == pytest.approx(length, abs=0, rel=1e-12)
    ends = {"first": result.tour[0], "last": result.tour[-1]}
    assert all(options.get(end, city) == city for end, city in ends.items())


def test_the_clock_stops_the_search_between_launches(solve, monkeypatch):
    clock = SimpleNamespace(monotonic=count().__next__)
    monkeypatch.setattr(_solve, "time", clock)
    monkeypatch.setattr(_team, "time", clock)
    result = solve(POINTS, ants=5000, seconds=0)
    assert (result.stopped, result.iterations) == ("seconds", 1)
    assert result.problem.length(result.tour) == result.length


def test_a_problem_too_large_for_the_device_is_refused(colony, device):
    with pytest.raises(LimitError, match="in one buffer"):
        colony(lengths(3)).program.check_room([device.handle.max_mem_alloc_size + 1], 0)


@pytest.mark.parametrize(
    ("wanted", "number"),
    [
        ("opencl", 1),
        ("opencl:0", 0),
        (2, 2),
        ("2", 2),
        ("opencl:CPU", 0),
        ("radeon", 2),
        ("gpu", 1),
    ],
)
def test_a_gpu_is_preferred_unless_another_device_is_named(monkeypatch, wanted, number):
    kinds = [("pthread", "CPU"), ("GeForce", "GPU"), ("Radeon", "GPU")]
    listed = [devices.Device(i, name, kind, "a driver") for i, (name, kind) in enumerate(kinds)]
    monkeypatch.setattr(devices, "installed", lambda: listed)
    assert devices.choose(wanted).number == number
    with pytest.raises(InputError, match=r"no OpenCL device matches.*opencl:2 Radeon"):
        devices.choose("opencl:3")


def test_what_is_missing_is_named(monkeypatch):
    with pytest.raises(InputError, match="Add --method ant-system"):
        tsp.solve(POINTS, device="opencl")
    monkeypatch.setitem(sys.modules, "pyopencl", None)
    with pytest.raises(InputError, match=r"pip install 'symapsp\[opencl\]'"):
        tsp.solve(POINTS, method="ant-system", device="opencl")


def command(**environment):
    options = "--method", "ant-system", "--device", "opencl", "--iterations", "2", "--json"
    arguments = [sys.executable, "-m", "symapsp", "tsp", CAPITALS, *options]
    return subprocess.run(arguments, capture_output=True, text=True, env=os.environ | environment)


def test_the_command_says_which_device_ran(device):
    assert json.loads(command().stdout)["device"] == str(device)


@pytest.mark.skipif(sys.platform != "linux", reason="hides the drivers as Linux's loader allows")
def test_without_a_driver_the_command_says_what_to_install(tmp_path):
    pytest.importorskip("pyopencl")
    done = command(OCL_ICD_VENDORS=str(tmp_path))
    assert done.returncode == 2 and "pocl-opencl-icd" in done.stderr
