import math
from itertools import islice, product
from random import Random

import networkx as nx
import pytest
from symbolic_oracles import (
    WEIGHTS,
    assert_distances,
    assert_negative_cycle,
    assert_same_graph,
    assert_solves,
    digraph,
    methods_for,
    random_graph,
    seeds,
    triples,
)

import symapsp as sa


def row(node):
    return node if isinstance(node, tuple) else (node,)


def multiplied(inner, outer, fully):
    """Definition 5: the product, or with `fully` the node substitution."""
    edges = [(row(t) + row(u), row(v) + row(u), w) for t, v, w in triples(inner) for u in outer]
    edges += [
        (row(t) + row(u), row(v) + row(x), w)
        for u, x, w in triples(outer)
        for t, v in product(inner, inner)
        if fully or t == v
    ]
    return digraph([row(t) + row(u) for t in inner for u in outer], edges)


def side_by_side(parts, weight=None, both_ways=False):
    """Definition 5: the cojoin, or with a weight the join."""
    edges = [((i, u), (i, v), w) for i, part in enumerate(parts) for u, v, w in triples(part)]
    if weight is not None:
        across = [((0, u), (1, v), weight) for u, v in product(*parts)]
        edges += across + [(v, u, w) for u, v, w in across] * both_ways
    return digraph([(i, u) for i, part in enumerate(parts) for u in part], edges)


def random_composition(rng, weights, depth):
    if depth == 0 and rng.random() < 0.7:
        return random_graph(rng, weights, most=3, least=rng.random() < 0.9)
    if depth == 0:
        spec = rng.choice(["path:3", "grid:2,1", "hypercube:1", "hypercube:0", "cycle:3"])
        graph = sa.load(spec, weight=abs(rng.choice(weights)))
        return graph, graph.to_networkx().to_directed()
    (a, first), (b, second) = rng.sample(
        [random_composition(rng, weights, d) for d in (depth - 1, rng.randrange(depth))], 2
    )
    kind = rng.choice(["product", "substitution", "cojoin", "join", "join"])
    if kind in ("product", "substitution") and len(first) * len(second) <= 24:
        plain = multiplied(first, second, kind == "substitution")
        if len(plain) and len(next(iter(plain))) == 1:
            plain = nx.relabel_nodes(plain, {node: node[0] for node in plain})
        return getattr(sa, kind)(a, b), plain
    if kind == "cojoin":
        return sa.cojoin(a, b, a), side_by_side([first, second, first])
    weight, both_ways = rng.choice(weights), rng.random() < 0.5
    return sa.join(a, b, weight, both_ways), side_by_side([first, second], weight, both_ways)


@seeds(36)
def test_nested_compositions_equal_a_direct_solve(seed, tmp_path):
    rng = Random(seed)
    weights = WEIGHTS[rng.choice(["small", "many", "multiples", "zero", "negative", "huge unit"])]
    graph, plain = random_composition(rng, weights, 1 + seed % 3)
    assert_solves(graph, plain, rng)
    assert_same_graph(graph, plain)
    graph.save(tmp_path / "saved")
    assert_solves(sa.load(tmp_path / "saved"), plain, rng, rng.choice(methods_for(plain)))


def test_a_round_trip_through_the_outer_graph_may_be_shorter():
    inner, outer = sa.families.path(4, weight=5), sa.families.cycle(3, weight=2, directed=True)
    d = sa.apsp(sa.substitution(inner, outer))
    assert (d.method, d.distance((0, 0), (1, 0)), d.distance((0, 0), (3, 0))) == (
        "composition",
        5,
        6,
    )


@pytest.mark.parametrize("fully", [False, True])
def test_a_negative_loop_in_either_part_is_a_negative_cycle(fully):
    looped, line = digraph([0, 1], [(1, 1, -1)]), digraph([0, 1], [(0, 1, 3)])
    compose = sa.substitution if fully else sa.product
    for parts in ((looped, line), (line, looped)):
        graph, plain = compose(*map(sa.from_networkx, parts)), multiplied(*parts, fully)
        assert_same_graph(graph, plain)
        assert_negative_cycle(plain, lambda graph=graph: sa.apsp(graph))


def test_rules_on_separate_fields_are_a_product():
    def rules(u, v):
        return [(v.a == u.a + 1, 2), (v.c != u.c, u.b + 1), (v.b == u.b + 1, 4)]

    graph = sa.define({"b": 2, "a": 3, "c": 2}, rules, nodes=lambda u: (u.b + u.c < 2) & (u.a > 0))
    d = sa.apsp(graph)
    assert (d.method, d.reason) == ("composition", "the graph is a product of 2 parts")
    assert_distances(d, graph.to_networkx())


def test_a_huge_weighted_grid():
    n = 2**32
    d = sa.apsp(sa.families.grid(n, n, weight=(3, 5)))
    assert (d.method, d.diameter()) == ("composition", 8 * (n - 1))
    assert (d.distance((9, 0), (0, n - 1)), d.total()) == (
        27 + 5 * (n - 1),
        8 * n**3 * (n**2 - 1) // 3,
    )


def test_huge_nested_compositions():
    n = 2**16
    line, ring = sa.families.path(n), sa.families.cycle(n, directed=True)
    d = sa.apsp(sa.join(sa.substitution(line, ring), sa.cojoin(line, sa.load("hanoi:2")), 7))
    assert d.method == "composition"
    assert d.distance((0, (0, 5)), (0, (n - 1, 5))) == n - 1
    assert d.distance((0, (0, 5)), (0, (n - 1, 8))) == 3
    assert d.distance((0, (3, 3)), (1, (1, (2, 2)))) == 7
    assert d.distance((1, (0, 0)), (0, (0, 0))) == math.inf
    assert list(islice(d.path((1, (0, 5)), (1, (0, n - 1))), 2)) == [(1, (0, 5)), (1, (0, 6))]
    assert d.connected_pairs() == n**4 + n**2 * (n + 9) + n**2 + 81 - (n**2 + n + 9)


def test_a_shared_field_name_becomes_an_array():
    graph = sa.product(sa.load("path:3"), sa.load("grid:2,2"), sa.load("cycle:5"))
    assert graph.fields == {"x[0]": 3, "row": 2, "col": 2, "x[1]": 5}
    assert graph.nodes(lambda u: u.x[1] > u.x[0] + u.row + 2).count() == 8


def test_bad_parts():
    line = sa.load("path:3")
    for call in (sa.product, lambda: sa.cojoin(line, 3), lambda: sa.join(line, line, 0.5)):
        with pytest.raises(sa.InputError):
            call()
    with pytest.raises(sa.InputError, match="Use auto, squaring"):
        sa.apsp(sa.join(line, line, -1), "composition")


def test_a_node_of_a_product_may_name_its_fields():
    d = sa.apsp(sa.product(sa.load("path:3"), sa.load("grid:2,4")))
    assert d.distance((0, 0, 0), {"col": 3, "x": 2, "row": 0}) == 5


@pytest.mark.parametrize("order", ["high-first", "low-first", "fields"])
@pytest.mark.parametrize("method", ["auto", "composition"])
def test_a_composition_is_solved_in_the_order_asked_for(method, order):
    for graph in (sa.load("grid:16,16"), sa.join(sa.load("grid:8,8"), sa.load("path:16"))):
        composed, whole = (sa.apsp(graph, how, order=order) for how in (method, "doubling"))
        assert composed.method == "composition"
        assert composed.relation().order == whole.relation().order
        assert composed.relation().size == whole.relation().size
