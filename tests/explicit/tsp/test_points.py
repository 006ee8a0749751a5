"""Searching from coordinates, without a matrix."""

import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

from explicit import LimitError, tsp
from explicit.tsp import _max_min, _solve, _team
from explicit.tsp._metrics import METRICS
from explicit.tsp._points import costs_between, nearest_free, neighbourhoods


@pytest.fixture
def no_matrix(monkeypatch):
    monkeypatch.setattr(_solve, "LARGEST_MATRIX", 0)


@pytest.mark.parametrize("name", METRICS)
def test_costs_and_neighbours_are_those_of_the_matrix(name):
    rng, metric, cities = np.random.default_rng(0), METRICS[name], np.arange(200)
    places = rng.uniform(-80, 80, (200, metric.dimensions or 5))
    points, matrix = metric.for_kernels(places), metric.matrix(places)
    assert costs_between(points, cities[:, None], cities) == pytest.approx(matrix, abs=1e-6)
    np.fill_diagonal(matrix, np.inf)
    near, boxes = neighbourhoods(points, 7, rng, 1)
    assert matrix[cities[:, None], near] == pytest.approx(np.sort(matrix)[:, :7])
    free, bounds, here = np.ones(200), np.zeros(len(boxes.members)), 0
    for _ in range(199):
        free[here] = 0
        here, row = nearest_free(points, boxes, here, free, bounds), matrix[here]
        assert free[here] and row[here] == pytest.approx(row[free > 0].min())


@pytest.mark.parametrize(
    ("name", "optimum"), [("att48", 10628), ("ulysses22", 7013), ("kroC100", 20749)]
)
def test_published_optima_are_reached(shared, no_matrix, name, optimum):
    result = tsp.solve(shared / f"data/tsplib/{name}.tsp", target=optimum, seed=1)
    assert result.length == optimum and "distances" not in vars(result.problem)


@pytest.mark.parametrize(
    ("points", "length"),
    [([(1.5, 2.5)], 0), (np.zeros((300, 2)), 0), ([(0, 0), (3, 4), (6, 8)] * 100, 20)],
)
def test_cities_at_one_point(no_matrix, points, length):
    found = tsp.solve(points, iterations=5, seed=1).length
    assert (found, type(found)) == (length, int)


def test_memory_follows_the_number_of_cities(tmp_path):
    n, path = 6000, tmp_path / "many.csv"
    np.savetxt(path, np.random.default_rng(0).random((n, 2)), delimiter=",", header="x,y")
    tsp.solve(path, iterations=1, ants=1)  # compiles
    tracemalloc.start()
    result = tsp.solve(path, iterations=1, ants=2, seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < n * n
    assert result.length < 1.1 * 0.7124 * n**0.5  # Beardwood, Halton and Hammersley's constant


def test_only_a_matrix_is_limited_to_50_000_cities():
    problem = tsp.Problem.from_coordinates([(x, 0) for x in range(60_000)])
    assert problem.length(problem.cities) == 2 * 59_999
    with pytest.raises(LimitError, match="max-min takes up to 200,000"):
        tsp.solve(problem, method="ant-system")


def test_local_search_in_slices_stops_at_the_deadline_or_goes_on(monkeypatch):
    monkeypatch.setattr(_max_min, "SLICE", 300)
    points = np.random.default_rng(0).random((300, 2))
    cut, whole = (tsp.solve(points, ants=1, seed=1, iterations=1, seconds=s) for s in (0, None))
    assert cut.problem.length(cut.tour) == cut.length > 1.05 * whole.length


@pytest.mark.parametrize(
    ("limits", "stopped"),
    [({"seconds": 5}, "seconds"), ({"seconds": 8}, "iterations"), ({"timeout": 50}, "timeout")],
)
def test_preparing_counts_as_search_and_compiling_does_not(monkeypatch, limits, stopped):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(_solve, "time", clock)
    monkeypatch.setattr(_team, "time", clock)

    def taking(seconds, work):
        def slowly(*arguments):
            clock.now += seconds
            return work(*arguments)

        return slowly

    monkeypatch.setattr(_max_min, "nearest", taking(7, _max_min.nearest))
    monkeypatch.setattr(_max_min.MaxMin, "compile", taking(100, _max_min.MaxMin.compile))
    result = tsp.solve(np.random.default_rng(0).random((30, 2)), iterations=3, **limits)
    assert (result.seconds, result.stopped) == (7, stopped)
