import math
import operator
from collections import Counter
from itertools import islice, product
from random import Random

import networkx as nx
import pytest
from symbolic_oracles import (
    WEIGHTS,
    assert_path,
    assert_same_graph,
    distances,
    random_graph,
    seeds,
    solved,
)

import symapsp as sa

OPERATORS = [operator.and_, operator.or_, operator.sub, operator.xor]
RELATIONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]


def some(rng, members):
    return {member for member in members if rng.random() < 0.35}


@seeds(5)
def test_sets_behave_like_pythons(seed):
    rng = Random(seed)
    graph, plain = random_graph(rng, [1, 2], least=3)
    for make, universe in ((graph.nodes, set(plain)), (graph.pairs, set(product(plain, plain)))):
        a, b = some(rng, universe), some(rng, universe)
        for x, y in ((a, b), (a, a), (a & b, a)):
            assert all(set(op(make(x), make(y))) == op(x, y) for op in OPERATORS)
            assert all(op(make(x), make(y)) == op(x, y) for op in RELATIONS)
            assert (make(x) == y, y != make(x)) == (x == y, x != y)
        found = make(a)
        assert (set(~found), len(found), bool(found)) == (universe - a, len(a), bool(a))
        assert {x for x in [*universe, 99, "a", (1, 2, 3), None] if x in found} == a
    edges = {edge for edge in plain.edges if edge in a}
    assert set(graph.edges(found)) == edges
    assert set(found.reversed()) == {(v, u) for u, v in a}
    assert (found.sources(), found.targets()) == ({u for u, _ in a}, {v for _, v in a})


@seeds(3)
@pytest.mark.parametrize(
    "weights", ["unit", "small", "multiples", "zero", "only zero", "negative", "huge unit"]
)
def test_queries_between_sets(weights, seed):
    rng = Random(f"{weights} {seed}")
    plain, d = solved(rng, WEIGHTS[weights])
    S, graph = distances(plain), d.graph
    a, b = some(rng, plain), some(rng, plain)
    b -= a if seed % 3 else set()
    A, B = graph.nodes(a), graph.nodes(b)
    assert set(A.successors()) == {v for u, v in plain.edges if u in a}
    assert set(A.predecessors()) == {u for u, v in plain.edges if v in a}
    assert set(A.reachable()) == {v for u, v in S if u in a}
    assert set(A.reachable(backward=True)) == {u for u, v in S if v in a}
    assert_same_graph((~A).subgraph(), plain.subgraph(set(plain) - a))
    near = {v: min((S.get((u, v), math.inf) for u in a), default=math.inf) for v in plain}
    best = min((near[v] for v in b), default=math.inf)
    assert A.distance(B) == d.distance(A, B) == d.distance(a, list(b)) == best
    for path in (A.path, lambda B: d.path(A, B)):
        if best < math.inf:
            assert_path(plain, path(B), a, b, best)
        else:
            with pytest.raises(sa.NoPathError):
                path(B)
    for radius in (-1, 7, max((x for x in near.values() if x < math.inf), default=0), 10**30):
        assert A.ball(radius) == d.ball(A, radius) == {v for v in plain if near[v] <= radius}
        assert A.sphere(radius) == d.sphere(A, radius) == {v for v in plain if near[v] == radius}


def test_samples_are_uniform_and_seeded():
    lopsided = sa.load("grid:8,8").nodes(lambda u: (u.row == 0) | ((u.row == 7) & (u.col == 3)))
    drawn = lopsided.sample(1800, seed=1)
    assert drawn == lopsided.sample(1800, seed=1) != lopsided.sample(1800, seed=2)
    assert set(drawn) == set(lopsided)
    assert all(150 < count < 250 for count in Counter(drawn).values())


def test_samples_do_not_depend_on_the_solver():
    graph = sa.load("king:9,9")
    balls = (sa.apsp(graph, order=order).ball((4, 4), 2) for order in ("low-first", "fields"))
    assert len({tuple(ball.sample(9, seed=0)) for ball in balls}) == 1


def test_huge_sets():
    n = 2**40
    grid = sa.families.grid(n, n + 1)
    upper = grid.nodes(lambda u: u.row < u.col)
    assert (upper.count(), (~upper).count()) == (n * (n + 1) // 2, n * (n + 1) // 2)
    assert all(row < col for row, col in [*islice(upper, 5), *upper.sample(20, seed=0)])
    assert (upper.successors() - upper) == grid.nodes(lambda u: u.row == u.col)
    assert grid.edges(grid.pairs(lambda u, v: u.row < v.row)).count() == (n - 1) * (n + 1)
    assert upper.subgraph().number_of_edges() == 2 * n * (n - 1)
    with pytest.raises(OverflowError, match="count"):
        len(upper)


def test_searches_on_a_huge_graph():
    n = 2**16
    king = sa.families.king(n, n)
    top, corner = king.nodes(lambda u: u.row == 0), (n - 1, 7)
    assert top.distance(corner) == n - 1
    assert [row for row, _ in islice(top.path(corner), 3)] == [0, 1, 2]
    assert king.nodes([(n // 2, n // 2)]).sphere(1000).count() == 8000
    d = sa.apsp(king)
    assert (d.radius(), d.center().count(), d.periphery().count()) == (n // 2, 4, 4 * n - 4)


def test_no_path_leads_to_or_from_the_empty_set():
    line = sa.load("path:3")
    for a, b in ((line.nodes(), line.nodes([])), (line.nodes([]), line.nodes())):
        assert a.distance(b) == sa.apsp(line).distance(a, b) == math.inf
        with pytest.raises(sa.NoPathError):
            a.path(b)


def test_a_search_meets_a_negative_cycle():
    with pytest.raises(sa.NegativeCycleError):
        sa.families.path(5, weight=-1).nodes([0]).distance(4)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda g: g.nodes([9]), "9 is not in"),
        (lambda g: g.pairs([1]), "not a pair"),
        (lambda g: g.pairs(g.nodes()), "wrong kind"),
        (lambda g: g.nodes(g.edges()), "wrong kind"),
        (lambda g: g.nodes() & sa.load("path:6").nodes(), "different nodes"),
        (lambda g: g.nodes([]).sample(), "set of 0"),
        (lambda g: g.nodes().sample(seed="x"), "seed"),
        (lambda g: g.nodes().ball(0.5), "radius"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(sa.InputError, match=words):
        call(sa.load("path:5"))


@pytest.mark.parametrize("name", ["grid:3,4", "hanoi:3", "de-bruijn:3", "empty:2"])
def test_closeness(name):
    graph = sa.load(name) if name.startswith("empty") else sa.load(name, weight=3)
    d, listed = sa.apsp(graph), graph.to_networkx().to_directed()
    wanted = nx.closeness_centrality(listed.reverse(), distance="weight")
    assert {u: float(d.closeness(u)) for u in listed} == pytest.approx(wanted)


def test_operators_take_pythons_sets():
    g = sa.load("path:5")
    for make, a, b in ((g.nodes, {0, 1}, {1, 4}), (g.pairs, {(0, 1), (2, 2)}, {(2, 2)})):
        for op in OPERATORS + RELATIONS:
            assert op(make(a), b) == op(a, make(b)) == op(a, b)
    assert g.nodes([0]).distance(range(3, 5)) == 3
    with pytest.raises(sa.InputError, match="not a tuple of 2 nodes"):
        g.edges() - {1}


def test_a_small_ball_does_not_search_the_whole_graph():
    scrambled = sa.define(
        {"x": 2**60},
        lambda u, v: [(v.x == (3 * u.x + 1) % 2**60, 2), (v.x == u.x // 2, 3)],
    )
    with sa.limits(timeout=30):
        assert scrambled.nodes([7]).ball(5) == {7, 22, 3, 67, 11, 10}


def test_conditions_on_a_labelled_graph_speak_of_labels():
    g = sa.from_networkx(nx.path_graph([2, 1, 0, "end"]))
    assert g.nodes(lambda u: u == 0) == g.nodes(lambda u: u.index == 2) == {0}
    assert g.edges(lambda u, v: (u != 1) & (v == "end")) == {(0, "end")}
    d = sa.apsp(g)
    assert d.check(lambda u, v, dist: (u == v) | (u == 2) | (v == 2) | (dist < 3))
    assert d.decrease(lambda u, v: (u == 2) & (v == "end")).diameter() == 2
    sided = sa.cojoin(sa.load("path:3"), sa.load("path:3"))
    assert sided.nodes(lambda u: u == (1, 2)) == {(1, 2)}
    for graph, condition in product((g, sided), (lambda u: u[0] == 0, lambda u: sum(u) == 0)):
        with pytest.raises(sa.InputError, match="cannot look inside"):
            graph.nodes(condition)
    with pytest.raises(sa.InputError, match="3, which is not a node"):
        g.nodes(lambda u: u == 3)


def test_infinity_in_a_claim_names_the_way_out():
    with pytest.raises(sa.InputError, match="connected_only"):
        sa.apsp("path:2").check(lambda u, v, dist: dist < math.inf)
