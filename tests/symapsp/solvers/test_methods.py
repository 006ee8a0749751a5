import io
import math
from itertools import islice
from random import Random

import networkx as nx
import numpy as np
import pytest
from symbolic_oracles import (
    ORDERS,
    WEIGHTS,
    assert_distances,
    assert_negative_cycle,
    assert_same_graph,
    assert_solves,
    digraph,
    methods_for,
    random_graph,
    seeds,
    solvable_graph,
    triples,
)

import symapsp as sa
from symapsp import explicit

SEARCHES = ["doubling", "sweeping", "frontier", "squaring", "sawitzki"]


def weighted(edges, kind=nx.DiGraph):
    graph = kind()
    graph.add_weighted_edges_from(edges)
    return graph


@seeds(1)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_pair_under_every_method(weights, seed):
    rng = Random(f"{weights} {seed}")
    graph, plain = solvable_graph(rng, WEIGHTS[weights], most=6, least=4)
    assert_same_graph(graph, plain)
    for method in methods_for(plain):
        d = sa.apsp(graph, method)
        assert method in ("auto", d.method)
        assert_distances(d, plain, rng if "huge" in weights or "zero" in weights else None)


@seeds(2)
@pytest.mark.parametrize("weights", [name for name in WEIGHTS if name != "huge"])
def test_every_order(weights, seed):
    rng = Random(f"{seed} {weights}")
    graph, plain = random_graph(rng, WEIGHTS[weights], most=10)
    for order in ORDERS[1:]:
        assert_solves(graph, plain, rng, rng.choice(methods_for(plain)), order)


@pytest.mark.parametrize("order", [["row", "col"], ["col", "row"], [["col", "row"]]])
def test_orders_by_field(order):
    graph = sa.load("king:3,5", diagonal=3)
    assert_solves(graph, graph.to_networkx().to_directed(), Random(0), order=order)


@seeds(4)
def test_wide_fields_with_obstacles(seed):
    rng = Random(seed)
    moves = [
        (
            f"v.x == u.x + {rng.randint(-1, 2)} and v.y == u.y + {rng.randint(-2, 1)}",
            rng.choice([1, 1, 2, 5, 0, "u.x + 1", "u.y % 3"]),
        )
        for _ in range(rng.randint(2, 4))
    ]
    sizes = {"x": rng.randint(9, 12), "y": rng.randint(9, 12)}
    wall = f"u.x != {rng.randrange(9)} or u.y > {rng.randrange(9)}"
    graph = sa.define(sizes, moves, nodes=wall, undirected=rng.random() < 0.5)
    assert_solves(graph, graph.to_networkx().to_directed(), rng, SEARCHES[(seed + 1) % 3])


@seeds(5)
def test_sweeping_misses_no_turn_around_holes(seed):
    rng = Random(f"turns {seed}")
    steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (2, 0), (-1, 2), (0, -2)]
    moves = [
        (f"v.x == u.x + {x} and v.y == u.y + {y}", rng.choice([1, 1, 1, 2, 3, 0]))
        for x, y in rng.sample(steps, rng.randint(3, 5))
    ]
    holes = (f"(u.x != {rng.randrange(6)} or u.y != {rng.randrange(6)})" for _ in range(7))
    graph = sa.define({"x": 6, "y": 6}, moves, nodes=" and ".join(holes), undirected=seed % 2 == 1)
    plain = graph.to_networkx()
    found = sa.apsp(graph, "sweeping").to_numpy(list(plain))
    assert np.array_equal(found, nx.floyd_warshall_numpy(plain))


@seeds(2)
def test_narrow_fields_with_long_distances(seed):
    """Here the variables change their order during the solve."""
    rng = Random(seed)
    rules = [
        (f"v.a[{i}] == (u.a[{i}] + 1) % 3 and u.a[{i - 1}] != {rng.randrange(3)}", weight)
        for i, weight in enumerate(rng.sample([1, 30, 301], 3))
    ]
    graph = sa.define({"a": (3, 3)}, rules)
    assert_solves(graph, graph.to_networkx(), rng, ["doubling", "sawitzki"][seed % 2])


@seeds(12)
def test_negative_cycles_have_witnesses(seed):
    rng = Random(seed)
    graph, plain = random_graph(rng, [-4, -1, 2, 3, 6], most=12, least=3)
    assert_solves(graph, plain, rng)


@seeds(3)
def test_the_explicit_engine_agrees(seed):
    graph, plain = solvable_graph(Random(seed), WEIGHTS["negative" if seed % 2 else "zero"], 12)
    d, e = sa.apsp(graph), explicit.apsp(plain)
    assert np.array_equal(d.to_numpy(e.nodes), e.matrix)
    for query in ("diameter", "connected_pairs", "total", "mean", "radius", "histogram"):
        assert getattr(d, query)() == getattr(e, query)()
    assert (d.center(), d.periphery()) == (set(e.center()), set(e.periphery()))


@pytest.mark.parametrize("method", ["auto", *SEARCHES])
@pytest.mark.parametrize("nodes", [0, 1, 3])
def test_graphs_without_edges(method, nodes):
    for graph in (sa.families.empty(nodes), sa.from_networkx(nx.empty_graph(nodes))):
        assert_distances(sa.apsp(graph, method), digraph(range(nodes), []))


@pytest.mark.parametrize("method", SEARCHES)
def test_a_cycle_adds_no_second_distance(method):
    d = sa.apsp(weighted([(0, 1, 1), (1, 0, 1), (0, 0, 5)]), method)
    assert (d.relation().count(), d.distance(0, 0)) == (4, 0)


@pytest.mark.parametrize(
    "graph",
    [
        weighted([(0, 1, 1), (1, 1, -1)]),
        weighted([(0, 1, 5), (1, 2, -1)], nx.Graph),
        weighted([(0, 1, 1), ("a", "b", 1), ("b", "c", 1), ("c", "a", -3)]),
        weighted([(i, (i + 1) % 11, -11 if i == 4 else 1) for i in range(11)]),
    ],
    ids=["loop", "undirected", "another component", "eleven edges"],
)
def test_kinds_of_negative_cycle(graph):
    assert_negative_cycle(graph, lambda: sa.apsp(graph))


def test_a_negative_cycle_too_long_to_list():
    n = 2**24
    with pytest.raises(sa.NegativeCycleError, match=f"length {-n},") as caught:
        sa.apsp(sa.families.cycle(n, weight=-1, directed=True))
    first = list(islice(caught.value.cycle, 5))
    assert first == [(first[0] + i) % n for i in range(5)]


def test_negative_weights_on_a_huge_graph():
    n = 2**24
    d = sa.apsp(sa.define({"x": n}, lambda u, v: [(v.x == u.x + 1, -2), (v.x == u.x - 1, 3)]))
    assert d.method == "squaring"
    assert (d.distance(0, n - 1), d.diameter()) == (-2 * (n - 1), 3 * (n - 1))
    assert d.total() == (n**3 - n) // 6
    assert list(islice(d.path(5, n - 1), 3)) == [5, 6, 7]
    assert d.verify()


@pytest.mark.parametrize("method", ["doubling", "sweeping", "squaring", "sawitzki"])
def test_a_huge_ring(method):
    n = 2**22 + 3
    d = sa.apsp(sa.families.cycle(n, weight=5, directed=True), method)
    assert (d.diameter(), d.distance(7, 6)) == (5 * (n - 1), 5 * (n - 1))
    assert (d.total(), d.count_at(35), d.count_at(36)) == (5 * n * n * (n - 1) // 2, n, 0)
    assert list(islice(d.path(n - 2, n - 3), 4)) == [n - 2, n - 1, 0, 1]
    assert sum(count for *_, count in d.histogram()) == n * (n - 1)
    assert d.verify()


def test_a_huge_graph_of_small_diameter():
    d = sa.apsp(sa.load("hypercube:40"), "frontier")
    assert d.histogram() == [(k, k, 2**40 * math.comb(40, k)) for k in range(1, 41)]


@pytest.mark.parametrize("order", ["high-first", "low-first"])
def test_sawitzkis_operations_grow_like_the_square_of_the_bits(order):
    small, large = (sa.apsp(sa.families.path(2**k), "sawitzki", order=order) for k in (4, 8))
    assert [step.name for step in large.steps] == [f"S_{i}" for i in range(1, 9)]
    assert 3 < large.work["operations"] / small.work["operations"] < 5
    top = large.relation().order[0]
    assert top.endswith("_0") == (order == "low-first")


def test_the_balls_answer_without_the_full_relation():
    d = sa.apsp(sa.load("hanoi:12"), "doubling")
    steps, start, goal = d.steps, (0,) * 12, (2,) * 12
    assert "diameter" not in repr(d)
    assert d.distance(start, goal) == d.eccentricity(start) == d.diameter() == 4095
    assert next(d.path(start, goal)) == start
    assert d.connected_pairs() == 3**12 * (3**12 - 1)
    assert d.steps == steps
    assert "diameter 4,095" in repr(d)
    assert all(step.size > 0 and step.operations > 0 for step in steps)


def test_exact_matrices_beside_a_heavy_edge():
    edges = [(i, i + 1, -3) for i in range(20)] + [(0, 2, 2**70)]
    plain = digraph(range(21), edges)
    assert_distances(sa.apsp(plain), plain, Random(0), sample=0)


def test_count_at_takes_any_number():
    n = 2**62
    d = sa.apsp(sa.families.path(n))
    assert d.count_at(np.int64(2**60 + 1)) == 2 * (n - 2**60 - 1)
    assert (d.count_at(2.0), d.count_at(2.5), d.count_at(10**40)) == (2 * (n - 2), 0, 0)
    assert d.count_at(np.inf) == d.count_at(-math.inf) == d.count_at(np.int64(0)) == 0


def test_labels_and_weights_from_networkx():
    graph = nx.MultiDiGraph([("a", (1, 2), {"cost": 4.0}), ("a", (1, 2), {"cost": 9})])
    graph.add_edge((1, 2), "=1+1")
    d = sa.apsp(sa.from_networkx(graph, weight="cost"))
    assert (d.distance("a", "=1+1"), list(d.path("a", "=1+1"))) == (5, ["a", (1, 2), "=1+1"])
    assert sa.apsp(sa.from_networkx(graph, weight=None)).diameter() == 2


def test_a_weight_function_may_tell_directions_apart_and_hide_edges():
    def cost(u, v, data):
        return None if v == 0 else v

    graph = nx.cycle_graph(5)
    d = sa.apsp(sa.from_networkx(graph, weight=cost))
    for u, row in nx.all_pairs_dijkstra_path_length(graph, weight=cost):
        assert [d.distance(u, v) for v in graph] == [row.get(v, math.inf) for v in graph]


def test_graph_files(shared, expected, tmp_path):
    for name in ("karate.gml", "lesmis_77.mtx", "GD01_b.mtx"):
        (row,) = (row for row in expected if row["graph"].endswith(name))
        d = sa.apsp(shared / row["graph"])
        assert (d.diameter(), d.total()) == (row["diameter"], row["total"])
    (tmp_path / "big.txt").write_text(f"a b {2**60 + 1}\nb c 1\n")
    assert sa.apsp(tmp_path / "big.txt").distance("a", "c") == 2**60 + 2


@pytest.mark.parametrize("case", ["1_2", "2_2", "10_8", "16_16"])
def test_published_cases_with_negative_weights(shared, case):
    _, *lines = (shared / f"data/negative/input_random_{case}.txt").read_text().splitlines()
    least = (shared / f"data/negative/output_random_{case}.txt").read_text().strip()
    given = weighted([[*map(int, line.split())] for line in lines], nx.MultiDiGraph)
    if least == "NULL":
        assert_negative_cycle(digraph(given, triples(given)), lambda: sa.apsp(given))
    else:
        assert sa.apsp(given).histogram()[0][0] == int(least)


def test_a_header_that_claims_a_trillion_nodes():
    with pytest.raises(sa.LimitError, match="limit"):
        sa.load(io.StringIO("p sp 1000000000000 1\na 1 2 3\n"))


@pytest.mark.parametrize("weight", [0.5, math.nan, math.inf, "3", None])
def test_unusable_weights_name_the_edge(weight):
    with pytest.raises(sa.InputError, match=r"'a' -> 'b'.*explicit engine"):
        sa.from_networkx(weighted([("a", "b", weight)]))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda g: sa.apsp(weighted([(0, 1, -1)]), "sawitzki"), "Use auto, squaring"),
        (lambda g: sa.apsp(weighted([(0, 1, -1)]), "doubling"), "Use auto, squaring"),
        (lambda g: sa.apsp(weighted([(0, 1, 0)]), "sawitzki"), "positive.*doubling"),
        (lambda g: sa.apsp(g, "dubling"), "Did you mean 'doubling'"),
        (lambda g: sa.apsp(g, "composition"), "composed graph"),
        (lambda g: sa.apsp(g, order="best"), "high-first"),
        (lambda g: sa.apsp(g, order=["row"]), "each field once"),
        (lambda g: sa.apsp(g, order=["row", "x"]), "'x'"),
        (lambda g: sa.apsp(np.ones((2, 3))), "must be square"),
        (lambda g: sa.apsp(g.nodes()), "subgraph"),
        (lambda g: sa.apsp(g).distance((0, 0), (3, 0)), r"\(3, 0\) is not in"),
        (lambda g: sa.apsp(g).distance((0, 0), np.int64(3)), "2 integers"),
        (lambda g: sa.apsp(g).distance((0, 0), {0, 1}), "node 0 is not in"),
        (lambda g: sa.apsp(g).eccentricity((0, 0.5)), "not in"),
        (lambda g: sa.apsp(g).path("a", (0, 0)), "'a' is not in"),
        (lambda g: sa.apsp(g).count_at("1"), "number"),
        (lambda g: sa.apsp(g).histogram(0), "bins"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(sa.InputError, match=words):
        call(sa.load("king:3,3"))
