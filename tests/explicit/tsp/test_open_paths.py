"""Open paths, with ends that are fixed or free."""

from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

from explicit import InputError, NoPathError, tsp
from explicit.tsp import _solve

every_kind_of_ends = pytest.mark.parametrize(
    "ends", [{"closed": False}, {"first": 1}, {"last": 0}, {"first": 0, "last": 1}], ids=str
)


def fits(order, ends):
    return ends.get("first", order[0]) == order[0] and ends.get("last", order[-1]) == order[-1]


def length_of(order, w):
    return sum(w[u, v] for u, v in pairwise(order))


@every_kind_of_ends
@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "sparse", "points", "ant-system"])
def test_small_problems_are_solved_as_well_as_by_trying_every_path(kind, ends, monkeypatch):
    monkeypatch.setattr(_solve, "LARGEST_MATRIX", 0)
    rng = np.random.default_rng(1)
    options = {"method": kind, "ants": 500, "beta": 0.1} if kind == "ant-system" else {}
    for n in list(range(2, 6 if options else 8)) * 3:
        w = rng.integers(1, 100, (n, n)).astype(float)
        if kind == "sparse":
            w[w > 50] = np.inf
        problem = tsp.Problem(np.minimum(w, w.T) if kind in ("symmetric", "sparse") else w)
        if kind == "points":
            problem = tsp.Problem.from_coordinates(rng.integers(0, 99, (n, 2)), metric="EUC_2D")
        w = problem.distances
        best = min(length_of(order, w) for order in permutations(range(n)) if fits(order, ends))
        if best == np.inf:
            with pytest.raises(NoPathError):
                tsp.solve(problem, iterations=5, **ends)
            continue
        result = tsp.solve(problem, iterations=20, seed=n, **ends, **options)
        assert sorted(result.tour) == list(range(n)) and fits(result.tour, ends)
        assert result.length == length_of(result.tour, w) == best
        assert (result.closed, result.walk) == (False, result.tour)


@every_kind_of_ends
@pytest.mark.parametrize("options", [{}, {"alpha": 100, "rho": 1}, {"method": "ant-system"}])
def test_ends_hold_where_breaking_them_would_gain_most(ends, options):
    points = [(50, 0), (51, 0), *((x, 1) for x in range(102))]
    result = tsp.solve(points, iterations=8, seed=1, **ends, **options)
    assert fits(result.tour, ends)
    assert result.length == result.problem.length(result.tour, closed=False)


def test_a_path_between_neighbours_on_an_optimal_tour_is_the_rest_of_that_tour(shared):
    problem = tsp.read(shared / "data/tsplib/kroC100.tsp")
    u, v = tsp.solve(problem, target=20749, seed=1).tour[:2]
    rest = 20749 - problem.distances[u - 1, v - 1]
    assert tsp.solve(problem, first=u, last=v, target=rest, seed=1).length == rest


def test_a_hamiltonian_path_is_found_where_there_is_no_cycle():
    grid = nx.grid_2d_graph(9, 9)
    result = tsp.solve(grid, first=(4, 4), last=(0, 0), target=80, seed=1)
    assert (result.tour[0], result.tour[-1], result.length) == ((4, 4), (0, 0), 80)
    assert nx.is_path(grid, result.walk)


def test_a_path_over_shortest_paths_needs_no_way_back():
    graph = nx.DiGraph(["sh", "ha", "ah", "ht"])
    assert "".join(tsp.solve(graph, shortest_paths=True, closed=False).walk) == "shaht"


@pytest.mark.parametrize("ends", [{"first": 2, "last": 2}, {"first": 2, "closed": True}])
def test_a_round_trip_may_begin_anywhere(ends):
    result = tsp.solve([[0, 1, 9], [9, 0, 2], [3, 9, 0]], iterations=2, **ends)
    assert (result.walk, result.length, result.closed) == ([2, 0, 1, 2], 6, True)


def test_one_city_is_a_path():
    assert tsp.solve([[0]], first=0, iterations=1).walk == [0]


@pytest.mark.parametrize(
    ("ends", "message"),
    [
        ({"first": "x"}, "the first city, 'x', is no city"),
        ({"last": [0]}, "the last city"),
        ({"first": 0, "last": 1, "closed": True}, "a round trip cannot"),
        ({"first": 0, "last": 0, "closed": False}, "an open path cannot"),
    ],
)
def test_impossible_ends_are_refused(ends, message):
    with pytest.raises(InputError, match=message):
        tsp.solve([[0, 1], [1, 0]], **ends)
