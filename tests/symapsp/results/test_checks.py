import math
from itertools import product
from random import Random
from types import SimpleNamespace

import pytest
import sympy
from symbolic_oracles import WEIGHTS, digraph, distances, random_test, seeds, solvable_graph

import symapsp as sa
from symapsp._results import verify


@seeds(3)
def test_random_claims(seed):
    rng = Random(seed)
    up, down = rng.choice([(2, 4), (1, 3), (-1, 2)])
    graph = sa.define({"x": 6}, [("v.x == u.x + 1", up), ("v.x == u.x - 2 and u.x > 2", 2 * down)])
    d, S = sa.apsp(graph), distances(graph.to_networkx())
    for claim in (random_test(rng, ["u.x", "v.x", "dist"], 2) for _ in range(10)):
        holding = {
            (u, v)
            for (u, v), dist in S.items()
            if eval(claim, {"u": SimpleNamespace(x=u), "v": SimpleNamespace(x=v), "dist": dist})
        }
        assert set(d.pairs(claim)) == holding
        verdict = d.check(claim, connected_only=True)
        assert bool(verdict) == (holding == set(S))
        if not verdict:
            u, v, dist = verdict.counterexample
            assert (S[u, v], (u, v) in holding) == (dist, False)


@pytest.mark.parametrize(
    "claim",
    ["dist <= 9", "dist <= 10**100", "dist // 2**500 // 2**500 < 2**500", "dist % 2 < 9 - dist"],
)
def test_a_pair_without_a_path_refutes_any_bound(claim):
    d = sa.apsp(sa.families.path(4, directed=True))
    u, v, dist = d.check(claim).counterexample
    assert (u > v, dist) == (True, math.inf)
    assert d.check(claim, connected_only=True)
    assert d.check(f"({claim}) == (u.x <= v.x)")


def test_claims_on_a_huge_graph():
    n = 2**30
    d = sa.apsp(sa.families.grid(n, 10))
    assert d.check(lambda u, v, dist: dist <= abs(u.row - v.row) + 9)
    verdict = d.check(lambda u, v, dist: dist < abs(u.row - v.row) + 9)
    u, v, dist = verdict.counterexample
    assert (abs(u[1] - v[1]), dist) == (9, abs(u[0] - v[0]) + 9)
    assert f"dist = {dist}" in repr(verdict)
    assert d.check(sympy.Symbol("dist") >= sympy.Abs(sympy.Symbol("u_col") - sympy.Symbol("v_col")))


def accepted(graph, entries):
    """Whether the check takes these (u, v, distance) for the graph's distances."""
    network, encode = graph._definition.network, graph._definition.codec.encode
    listed = ((encode(u), encode(v), length // network.unit) for u, v, length in entries)
    return verify.holds(network, network.space.listed(listed, "uvd"))


@seeds(1)
@pytest.mark.parametrize("weights", ["unit", "many", "multiples", "zero", "only zero", "negative"])
def test_verify_rejects_every_wrong_entry(weights, seed):
    rng = Random(f"{weights} {seed}")
    graph, plain = solvable_graph(rng, WEIGHTS[weights], most=5, least=4)
    S, unit = distances(plain), graph._definition.network.unit
    right = {(*pair, length) for pair, length in S.items()}
    assert accepted(graph, right)
    for u, v in product(plain, plain):
        others = {entry for entry in right if entry[:2] != (u, v)}
        if (u, v) not in S:
            assert not accepted(graph, others | {(u, v, rng.randint(-2, 5) * unit)})
            continue
        wrong = (u, v, S[u, v] + rng.choice([-unit, unit]))
        assert not any(accepted(graph, x) for x in (others, others | {wrong}, right | {wrong}))


@pytest.mark.parametrize("around", [(0, 0, 0), (2, -2, 0)])
@pytest.mark.parametrize("entrance", [[(0, 1, 5)], []], ids=["too small", "invented"])
def test_verify_rejects_values_that_a_zero_cycle_supports(around, entrance):
    cycle = list(zip((1, 2, 3), (2, 3, 1), around, strict=True))
    plain = digraph(range(4), cycle + entrance)
    lowered = distances(plain) | {(0, 1): 4, (0, 2): 4 + around[0], (0, 3): 4}
    assert not accepted(sa.from_networkx(plain), [(*pair, x) for pair, x in lowered.items()])


def test_verify_on_a_huge_zero_cycle():
    n = 2**20
    rules = [(f"u.side == 1 and v.x == (u.x + 1) % {n}", 0), ("v.side > u.side and u.x == 0", 1)]
    d = sa.apsp(sa.define({"side": 2, "x": n}, rules))
    assert (d.verify(), d.total()) == (True, n)
    network, S = d._answer.network, d._answer.relation
    across = S & S.space.point(d=1)
    assert not verify.holds(network, (S - across) | across.plus(-1))
    assert not verify.holds(network, S - S.space.point(u=(1, 12345), v=(1, 54321)))
