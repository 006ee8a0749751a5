"""Simple temporal networks, against linear programming."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from explicit import InputError, LimitError, NegativeCycleError
from explicit._kernels import potentials
from explicit.temporal import Constraint, Network

INF = math.inf
EVENTS = "abcdef"


def random_network(seed, unit):
    rng, network = np.random.default_rng(seed), Network()
    times = rng.integers(30, size=len(EVENTS))
    for _ in range(9):
        u, v = rng.integers(len(EVENTS), size=2)
        low = int(times[v] - times[u] - rng.integers(-1, 7))
        bounds = [None if rng.random() < 0.25 else b * unit for b in (low, low + 6)]
        network.add(EVENTS[u], EVENTS[v], *bounds)
    return network


def difference(first, second):
    return [(event == second) - (event == first) for event in EVENTS]


def least(constraints, first="a", second="a"):
    """The least second - first by linear programming, or None if there is no schedule."""
    rows = [([0] * len(EVENTS), 0)]
    rows += [(difference(c.first, c.second), c.high) for c in constraints if c.high < INF]
    rows += [(difference(c.second, c.first), -c.low) for c in constraints if c.low > -INF]
    answer = linprog(difference(first, second), *zip(*rows, strict=True), bounds=(None, None))
    return {0: answer.fun, 2: None, 3: -INF}[answer.status]


@pytest.mark.parametrize("unit", [1, 0.25, math.pi])
def test_answers_and_conflicts_agree_with_linear_programming(unit):
    verdicts = set()
    for seed in range(14):
        network = random_network(seed, unit)
        verdicts.add(network.is_consistent())
        assert network.is_consistent() == (least(network.constraints) is not None)
        if conflict := network.conflict():
            assert set(conflict) <= set(network.constraints) and least(conflict) is None
            assert all(least(set(conflict) - {spared}) == 0 for spared in conflict)
            continue
        origin, minimal = network.events[0], network.minimal()
        earliest, latest = network.earliest(origin), network.latest(origin)
        for event in network.events:
            bounds = least(network.constraints, origin, event)
            bounds = bounds, -least(network.constraints, event, origin)
            assert (earliest[event], latest[event]) == pytest.approx(bounds, abs=1e-9)
        assert len(minimal) == len(network.events) * (len(network.events) - 1)
        for pair, bounds in minimal.items():
            assert network.interval(*pair) == pytest.approx(bounds, abs=1e-9)
        for given, tight in zip(network.constraints, network.tightened(), strict=True):
            assert tight[:2] == given[:2]
            assert tight[2:] == pytest.approx(network.interval(*given[:2]), abs=1e-9)
    assert verdicts == {True, False}


@pytest.mark.parametrize("number", [float, Decimal, Fraction, np.float32])
def test_bounds_are_read_as_written(number):
    a, b, c = map(number, ("0.1", "0.2", "0.3"))
    network = Network([(0, 1, a, a), (1, 2, b, b), (0, 2, c, c)])
    assert network.interval(0, 2) == (0.3, 0.3)
    assert repr(network.earliest(0)) == "{0: 0.0, 1: 0.1, 2: 0.3}"


def test_a_conflict_of_a_millisecond_is_seen_beside_clock_times():
    network = Network([("epoch", 0, 1_700_000_000.001, None)])
    for step in range(3000):
        network.add(step, step + 1, 0.001, 1)
    assert network.earliest("epoch")[3000] == 1_700_000_003.001
    network.add(0, 3000, high=2.999)
    assert len(network.conflict()) == 3001


@pytest.mark.parametrize("unit", [1, math.pi])
def test_a_shuffled_chain_needs_no_bellman_ford(monkeypatch, unit):
    monkeypatch.delattr(potentials, "_bellman_ford")
    steps = np.random.default_rng(0).permutation(2000).tolist()
    network = Network((i, i + 1, unit, 2 * unit) for i in steps)
    assert network.interval(0, 2000) == pytest.approx((2000 * unit, 4000 * unit))
    network.add(0, 2000, high=1999.5 * unit)
    assert not network.is_consistent() and len(network.conflict()) == 2001


def test_whole_bounds_give_exact_ints_or_a_refusal():
    network = Network([("a", "b", 2**50 + 1, None), ("b", "c", 2.0, None)])
    assert repr(network.interval("a", "c")) == f"({2**50 + 3}, inf)"
    with pytest.raises(LimitError):
        Network([("a", "b", 2**52 + 1, None), ("b", "c", 2**52 + 2, None)]).interval("a", "c")


def test_a_new_constraint_changes_the_answers():
    network = Network([("a", "b", 1, 9), ("a", "b", 0, 5)])
    assert network.interval("a", "b") == (1, 5)
    late = network.add("b", "a", high=-6)
    assert set(network.conflict()) == {Constraint("a", "b", 0, 5), late}
    for query in (network.minimal, network.tightened, lambda: network.earliest("a")):
        with pytest.raises(NegativeCycleError, match="0 <= 'b' - 'a' <= 5; 'a' - 'b' <= -6"):
            query()


def test_empty_and_open_networks():
    assert Network().is_consistent() and Network().minimal() == {} and Network().tightened() == []
    network = Network([("a", "b", None, None)])
    assert network.tightened() == [("a", "b", -INF, INF)]
    assert network.earliest("a") == {"a": 0, "b": -INF}
    with pytest.raises(InputError, match="event 'c'"):
        network.interval("a", "c")


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        (("a", "b", 5, 3), "from 'a' to 'b' allows no time"),
        (("a", "b", INF, None), "allows no time"),
        (("a", "b", math.nan, 3), "bound nan"),
        (("a", "b", "5", None), "bound '5'"),
        (("a", "b", np.timedelta64(5, "m"), None), "Give a number"),
        (("a", "b", 0.5, 10**400), "beyond 1e300"),
        ((["a"], "b", 0, 1), "not hashable"),
        (("a", "b", 5), r"\(first, second, low, high\)"),
    ],
)
def test_a_bad_constraint_is_refused(constraint, message):
    with pytest.raises(InputError, match=message):
        Network([constraint])
