from random import Random

import numpy as np
import pytest
from symbolic_oracles import (
    WEIGHTS,
    assert_distances,
    assert_negative_cycle,
    assert_same_graph,
    digraph,
    has_negative_cycle,
    seeds,
    solved,
    triples,
)

import symapsp as sa


@seeds(16)
def test_random_changes_equal_a_new_solve(seed):
    rng = Random(seed)
    weights = WEIGHTS[rng.choice(["small", "many", "multiples", "zero", "negative"])]
    before, first = plain, d = solved(rng, weights)
    for _ in range(2):
        changes = []
        for _ in range(rng.randint(0, 4)):
            u, v = rng.choices(list(plain), k=2)
            weight = rng.choice([*weights[:6], 2, 10**6])
            changes.append((u, v, min(weight, plain[u][v]["weight"]) if v in plain[u] else weight))
        back = [(v, u, weight) for u, v, weight in changes] * (not d.graph.directed)
        plain = digraph(plain, [*triples(plain), *changes, *back])
        if has_negative_cycle(plain):
            assert_negative_cycle(plain, lambda d=d, changes=changes: d.decrease(changes))
            break
        d = d.decrease(changes)
        assert_same_graph(d.graph, plain)
        assert_distances(d, plain, rng, sample=2)
    assert_distances(first, before, rng, sample=0)


def test_the_common_divisor_may_grow():
    edges = [(0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 0, 2)]
    d = sa.apsp(digraph(range(4), edges)).decrease([(1, 2, 2)])
    assert_distances(d, digraph(range(4), [*edges, (1, 2, 2)]))


def test_paths_with_millions_of_changed_edges():
    n = 2**22
    d = sa.apsp(sa.families.path(n, weight=2, directed=True))
    faster = d.decrease(lambda u, v: [((v.x == u.x + 1) & (u.x % 2 == 0), 1)])
    assert (faster.distance(0, n - 2), d.distance(0, n - 2)) == (3 * (n - 2) // 2, 2 * (n - 2))
    assert faster.verify()


def test_one_way_changes_make_a_graph_directed():
    d = sa.apsp(sa.load("grid:4,4")).decrease([((0, 0), (3, 3), 1)], undirected=False)
    assert (d.distance((0, 0), (3, 3)), d.distance((3, 3), (0, 0))) == (1, 6)
    assert d.graph.directed


@pytest.mark.parametrize(
    ("edges", "words"),
    [([(0, 1, 4)], "increase"), ([(0, 9, 1)], "9 is not in"), ([(0, 2, 0.5)], "0 -> 2")],
)
def test_bad_changes(edges, words):
    with pytest.raises(sa.InputError, match=words):
        sa.apsp(sa.families.path(3, weight=3)).decrease(edges)


def test_the_forms_of_changes():
    d = sa.apsp("path:9")
    assert d.decrease({"u.x == 0 and v.x == 8": 5}).distance(0, 8) == 5
    assert d.decrease(np.array([[0, 8, 5]])).distance(0, 8) == 5
    with pytest.raises(sa.InputError, match=r"\(u, v, weight\)"):
        d.decrease([(0, 8)])
