import math
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from symbolic_oracles import WEIGHTS, distances, seeds, solved, triples

import symapsp as sa


@seeds(2)
@pytest.mark.parametrize("weights", ["unit", "small", "many", "multiples", "zero", "negative"])
def test_edges_on_shortest_and_almost_shortest_walks(weights, seed):
    rng = Random(f"{weights} {seed}")
    plain, d = solved(rng, WEIGHTS[weights])
    S = distances(plain)
    for a, b in [(1, 0), (Fraction(rng.randint(3, 9), 3), Fraction(rng.randint(-2, 20), 2))]:
        expected = {
            (tail, head, u, v)
            for (tail, head, weight), (u, v) in product(triples(plain), S)
            if S.get((u, tail), math.inf) + weight + S.get((head, v), math.inf) <= a * S[u, v] + b
        }
        P = d.path_edges(stretch=a, slack=b)
        assert (set(P), P.count()) == (expected, len(expected))
        for pair in rng.sample(list(product(plain, plain)), 5):
            own = d.path_edges(*pair, stretch=a, slack=b)
            assert set(own) == {found[:2] for found in expected if found[2:] == pair}
            assert set(P.pairs_using(*pair)) == {
                found[2:] for found in expected if found[:2] == pair
            }


def test_a_decimal_stretch_is_exact():
    d = sa.apsp(sa.define({"x": 3}, [("v.x == u.x + 1", 50), ("v.x == u.x + 2", 115)]))
    assert (0, 2) in d.path_edges(0, 2, stretch=1.15)  # in floats, 1.15 * 100 < 115
    assert (0, 2) not in d.path_edges(0, 2, stretch="8/7")


def test_on_huge_graphs():
    n = 2**20
    grid = sa.apsp(sa.families.grid(n, n))
    assert grid.path_edges((0, 0), (n - 1, n - 1)).count() == 2 * n * (n - 1)
    line = sa.apsp(sa.families.path(n))
    assert line.path_edges().count() == (n**3 - n) // 3
    assert line.path_edges(slack=2).pairs_using(1, 0).count() == 4 * n - 4  # u < 2 or v < 2
    detours = line.path_edges(n // 2, n // 2 + 1000, stretch=Fraction(3, 2))
    assert detours.count() == 2 * (1000 + 2 * 250)


@pytest.mark.parametrize("options", [{"stretch": "much"}, {"slack": math.inf}, {"u": 1}, {"v": 1}])
def test_bad_arguments(options):
    with pytest.raises(sa.InputError):
        sa.apsp(sa.load("path:3")).path_edges(**options)
