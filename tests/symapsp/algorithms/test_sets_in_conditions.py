"""A set that is called inside a condition, against Python's sets."""

import io
from itertools import product
from random import Random

import networkx as nx
import pytest
from small_systems import random_system, some
from symbolic_oracles import seeds

import symapsp as sa
from symapsp._search.engines import choosing


@seeds(12)
def test_random_sets(seed):
    rng = Random(seed)
    graph, plain = random_system(rng)
    a, b = some(rng, plain, 0.5), some(rng, plain, 0.5)
    A, B, edges = graph.nodes(a), graph.nodes(b), graph.edges()
    assert set(graph.nodes(lambda u: A(u) & ~B(u))) == set(a) - set(b)
    assert set(graph.pairs(lambda u, v: A(v) & B(u))) == set(product(b, a))
    assert set(graph.pairs(lambda u, v: edges(v, u))) == {(v, u) for u, v in edges}


def test_in_rules_weights_and_claims():
    line = sa.load("path:2^30")
    stops = line.nodes([0, 7, 2**29])
    assert sa.apsp(line).check(lambda u, v, dist: ~(stops(u) & stops(v)) | (dist != 1))
    slow = sa.define(line.fields, lambda u, v: [(v.x == u.x + 1, 1 + 9 * stops(v))])
    assert slow.nodes([0]).distance(10) == 19
    jumps = sa.define(line.fields, lambda u, v: stops(u) & stops(v), start=line.nodes([7]))
    assert (set(jumps.nodes()), jumps.number_of_edges()) == ({0, 7, 2**29}, 6)


def test_a_target_in_a_set_is_mentioned_whole():
    grid = sa.load("grid:3,3")
    top = grid.nodes("u.row == 0")
    assert sa.define(grid.fields, lambda u, v: (u == (2, 2)) & top(v)).number_of_edges() == 3


def test_the_explicit_search_leaves_it_to_the_diagrams():
    odd = sa.load("path:6").nodes([1, 3, 5])
    graph = sa.define({"x": 6}, lambda u, v: odd(u) & (v.x == u.x - 1))
    assert graph._explicit(10, 10).number_of_edges() == 3
    with pytest.raises(sa.LimitError, match="cannot look into"), choosing("explicit"):
        graph.nodes([1]).distance(0)


def test_mistakes():
    abc, xyz = (sa.from_networkx(nx.path_graph(names)) for names in ("abc", "xyz"))
    first = abc.nodes(["a"])
    for holder in (first, abc.nodes(), abc, ~first):
        with pytest.raises(sa.InputError, match=r"write S\(u\)"):
            abc.nodes(lambda u: (u in holder) | (u == "b"))  # noqa: B023
    with pytest.raises(sa.InputError, match=r"write S\(u\)"):
        abc.pairs(lambda u, v: (u, v) in abc.edges())
    with pytest.raises(sa.InputError, match="different nodes"):
        xyz.nodes(lambda u: first(u))
    with pytest.raises(sa.InputError, match="whole nodes"):
        first("a")


def test_text_is_a_condition_wherever_a_set_or_a_node_will_do():
    ring = sa.load("cycle:8")
    d, zero = sa.apsp(ring), ring.nodes([0])
    assert zero.distance("u.x == 3") == d.distance("u.x <= 1", "u.x == 4") == 3
    assert list(zero.path("u.x in (2, 3)")) == list(d.path(0, "u.x == 2")) == [0, 1, 2]
    assert d.count_paths("u.x == 0", "u.x == 4") == 2
    assert set(d.ball("u.x == 0", 1)) == {7, 0, 1}
    assert set(ring.minimum_cut("u.x < 2", "u.x == 4")) == {(0, 7), (1, 2)}
    assert {node for _, node in zero.lasso(within="u.x < 2").cycle} == {0, 1}
    circuit = sa.load(
        io.StringIO("INPUT(go)\nOUTPUT(b)\na = DFF(go)\nb = DFF(a)\n"), format="bench"
    )
    assert list(circuit.inputs_to("u.b > u.a").inputs) == [{"go": 1}, {"go": 0}]


def test_labels_and_named_values_stay_nodes():
    towns = sa.from_networkx(nx.path_graph(["Ulm", "Bonn", "u.index == 0"]))
    assert sa.apsp(towns).distance("Ulm", "u.index == 0") == 2
    assert towns.nodes(["Ulm"]).distance("u == 'Bonn'") == 1
    named = sa.define({"pc": ["u", "u.pc"]}, lambda u, v: v.pc == "u.pc")
    assert named.nodes(["u"]).distance("u.pc") == 1
    for mistyped in ("Ulmm", "u", "St. Gallen", "u-bahn"):
        with pytest.raises(sa.InputError, match="is not in the graph"):
            towns.nodes(["Ulm"]).distance(mistyped)
