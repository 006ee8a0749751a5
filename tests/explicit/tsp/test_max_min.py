"""The default method: its moves, its trails, and the tours that it finds."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from explicit import tsp
from explicit.tsp._colony import Settings
from explicit.tsp._local_search import improve
from explicit.tsp._max_min import MaxMin, nearest
from explicit.tsp._team import Team


def random_problem(rng, n, symmetric, most=100):
    w = rng.integers(0, most, (n, n))
    return tsp.Problem(np.minimum(w, w.T) if symmetric else w)


@pytest.mark.parametrize("symmetric", [True, False])
def test_local_search_ends_where_no_move_of_its_kinds_helps(symmetric):
    rng = np.random.default_rng(0)
    for n in list(range(2, 14)) * 8:
        problem = random_problem(rng, n, symmetric)
        cost, tour = problem.distances, rng.permutation(n).astype(np.int32)
        near = nearest(cost, n - 1, rng)
        near_cost = np.take_along_axis(cost, near, axis=1)
        before = None
        while before != (before := problem.length(tour)):
            improve(cost, symmetric, near, near_cost, tour, np.ones(n, bool))
            assert problem.length(tour) <= before
        t = tour.tolist()
        moved = [t[:i] + t[j:k] + t[i:j] + t[k:] for i, j, k in combinations(range(n), 3)]
        turned = [t[:i] + t[i:j][::-1] + t[j:] for i, j in combinations(range(n), 2)]
        assert all(problem.length(other) >= before for other in moved + turned * symmetric)


@pytest.mark.parametrize("symmetric", [True, False])
def test_small_problems_are_solved_as_well_as_by_trying_every_tour(symmetric):
    rng = np.random.default_rng(1)
    for n in list(range(1, 8)) * 3:
        problem = random_problem(rng, n, symmetric, most=int(rng.choice([2, 100])))
        best = min(problem.length((0, *rest)) for rest in permutations(range(1, n)))
        assert tsp.solve(problem, iterations=20, seed=n).length == best


def test_trails_stay_between_the_bounds_and_gather_on_the_best_tour():
    problem = tsp.Problem.from_coordinates(np.random.default_rng(2).random((60, 2)))
    settings = Settings(ants=4, alpha=1.0, beta=2.0, rho=0.3, candidates=3)
    ants = MaxMin(problem.distances, settings, np.random.default_rng(0), Team(1))
    for _ in range(90):
        ants.construct()
        ants.update()
        assert ants.floor <= ants.tau.min() and ants.tau.max() <= 1
    on_leader = ants.options[ants.leader] == np.roll(ants.leader, -1)[:, None]
    assert on_leader.any(axis=1).all()
    assert ants.tau[ants.leader][on_leader].min() > 10 * ants.floor


@pytest.mark.parametrize(
    ("name", "optimum", "gap"),
    [
        ("br17.atsp", 39, 0),
        ("ulysses22.tsp", 7013, 0),
        ("gr24.tsp", 1272, 0),
        ("att48.tsp", 10628, 0),
        ("kroC100.tsp", 20749, 0),
        ("a280.tsp", 2579, 0.01),
        ("pcb442.tsp", 50778, 0.01),
        ("d657.tsp", 48912, 0.02),
        ("pr1002.tsp", 259045, 0.02),
        ("pr2392.tsp", 378032, 0.04),
    ],
)
def test_published_optima_are_approached(shared, name, optimum, gap):
    target = optimum * (1 + gap)
    result = tsp.solve(shared / "data/tsplib" / name, target=target, seed=1, workers=1)
    assert optimum <= result.length <= target
    assert result.stopped == "target"


@pytest.mark.parametrize(
    "graph",
    [nx.grid_2d_graph(16, 16), nx.dodecahedral_graph(), nx.hypercube_graph(7), nx.cycle_graph(50)],
    ids=["grid", "dodecahedron", "cube", "cycle"],
)
def test_a_hamiltonian_cycle_is_found_in_a_sparse_graph(graph):
    result = tsp.solve(graph, target=len(graph), seed=1)
    assert result.length == len(graph) == len(set(result.tour))
    assert nx.is_path(graph, result.walk)
