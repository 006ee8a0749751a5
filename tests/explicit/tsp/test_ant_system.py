"""The plain Ant System against the equations of the thesis."""

import numpy as np
import pytest
from scipy import stats

from explicit import tsp
from explicit.tsp import _team
from explicit.tsp._ant_system import AntSystem, classical_roulette, independent_roulette
from explicit.tsp._colony import Settings
from explicit.tsp._pheromone import UPDATES
from explicit.tsp._team import Team


@pytest.fixture(autouse=True)
def threads_even_for_little_work(monkeypatch):
    monkeypatch.setattr(_team, "WORTH_A_THREAD", 1)


def lengths(n):
    return np.random.default_rng(n).uniform(1, 50, (n, n))


def colony(distances, workers=3, **changes):
    usual = {"ants": len(distances), "alpha": 1.0, "beta": 2.0, "rho": 0.25}
    settings = Settings(**usual | {"roulette": "independent", "deposit": "arcs"} | changes)
    problem = tsp.Problem(distances)
    return AntSystem(problem.distances, settings, np.random.default_rng(1), Team(workers))


@pytest.mark.parametrize(("alpha", "beta"), [(1.0, 2.0), (2.5, 0.5), (0.0, 0.0)])
def test_chances_follow_equation_5_1(alpha, beta):
    w = lengths(9)
    ants = colony(w, alpha=alpha, beta=beta)
    ants.trails.tau[:] = tau = lengths(10)[:9, :9]
    ants.construct()
    wanted = tau**alpha * (1 / w) ** beta * (1 - np.eye(9))
    assert ants.chance[:, :9] == pytest.approx(wanted / wanted.sum(axis=1)[:, None], rel=1e-6)


@pytest.mark.parametrize("deposit", ["arcs", "length"])
@pytest.mark.parametrize("update", UPDATES)
def test_every_update_computes_equation_5_3(update, deposit):
    w = lengths(37)
    ants, tau = colony(w, update=update, deposit=deposit), np.ones((37, 37))
    for _ in range(3):
        ants.construct()
        ants.update()
        tau *= 0.75
        for tour in ants.tours:
            arcs = tour, np.roll(tour, -1)
            tau[arcs] += (1 / w[arcs]).sum() if deposit == "arcs" else 1 / w[arcs].sum()
        np.testing.assert_allclose(ants.trails.tau, tau, rtol=1e-13)


@pytest.mark.parametrize("update", UPDATES)
def test_threads_do_not_change_a_bit_of_the_pheromone(update):
    alone, together = (
        colony(lengths(250 if update != "scatter-gather" else 40), workers, update=update)
        for workers in (1, 4)
    )
    for ants in (alone, together):
        ants.construct()
        ants.update()
    assert (alone.trails.tau == together.trails.tau).all()


@pytest.mark.parametrize("roulette", ["independent", "classical"])
def test_ant_k_starts_in_city_k_and_notes_how_it_reached_each_city(roulette):
    w = lengths(33)
    ants = colony(w, roulette=roulette)
    ants.construct()
    for k, tour in enumerate(ants.tours):
        assert tour[0] == k and sorted(tour) == list(range(33))
        assert (ants.arc[k, tour] == np.roll(tour, 1)).all()
        assert ants.lengths[k] == pytest.approx(w[np.roll(tour, 1), tour].sum())


def test_each_roulette_draws_from_its_own_distribution():
    chance, tabu = np.float32([0.1, 0.2, 0.3, 0.4]), np.float32([1, 1, 0, 1])
    spins, scratch = np.random.default_rng(0).random(20_000), np.empty(4, np.int32)
    classical = np.bincount([classical_roulette(chance, tabu, spin) for spin in spins])
    independent = np.bincount([independent_roulette(chance, tabu, spin, scratch) for spin in spins])
    # For the largest of U, 2 U' and 4 U'', integrate the other two's distribution functions.
    for counts, shares in (
        (classical, [1 / 7, 2 / 7, 4 / 7]),
        (independent, [1 / 24, 11 / 48, 35 / 48]),
    ):
        assert counts[2] == 0
        assert stats.chisquare(counts[[0, 1, 3]], np.multiply(shares, len(spins))).pvalue > 0.001


@pytest.mark.parametrize("roulette", ["independent", "classical"])
def test_tours_stay_valid_when_all_pheromone_has_underflowed(roulette):
    ants = colony(lengths(12), roulette=roulette)
    ants.trails.tau[:] = 0
    ants.construct()
    assert (np.sort(ants.tours) == np.arange(12)).all()


@pytest.mark.parametrize("roulette", ["independent", "classical"])
def test_pheromone_leads_to_better_tours_than_nearness_alone(shared, roulette):
    problem = tsp.read(shared / "data/tsplib/berlin52.tsp")
    options = {"method": "ant-system", "roulette": roulette, "seed": 1, "workers": 1}
    guided, blind = (tsp.solve(problem, alpha=alpha, **options) for alpha in (1, 0))
    assert 7542 <= guided.length < 1.12 * 7542
    assert np.mean(guided.iteration_best[50:]) < 0.97 * np.mean(blind.iteration_best[50:])
