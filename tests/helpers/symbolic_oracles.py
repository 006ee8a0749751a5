"""Small random graphs and expressions, and what NetworkX and plain Python say about them.

SYMAPSP_FUZZ multiplies the number of random cases.
"""

import math
import os
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest

import symapsp as sa

ORDERS = ("auto", "high-first", "low-first", "fields")
WEIGHTS = {
    "unit": [1],
    "small": [1, 2, 3, 7],
    "many": range(1, 40),
    "multiples": [6, 9, 15],
    "zero": [0, 0, 1, 4],
    "only zero": [0],
    "huge": [1, 2**54 + 1],
    "huge unit": [10**20, 3 * 10**20],
    "negative": [-2, 0, 3, 5, 8],
}


def seeds(count):
    return pytest.mark.parametrize("seed", range(count * int(os.environ.get("SYMAPSP_FUZZ", 1))))


def digraph(nodes, edges):
    """The graph with the lightest of parallel edges, and only the negative loops."""
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    for u, v, weight in sorted(edges, key=lambda edge: -edge[2]):
        if u in graph and v in graph and (u != v or weight < 0):
            graph.add_edge(u, v, weight=weight)
    return graph


def triples(graph):
    return set(graph.to_directed().edges(data="weight", default=1))


def random_graph(rng, weights, most=7, least=0):
    """A symbolic graph with shuffled labels, and its plain twin."""
    labels = rng.sample(range(-5, 20), rng.randint(least, most))
    given = nx.MultiDiGraph() if min(weights) < 0 or rng.random() < 0.7 else nx.MultiGraph()
    given.add_nodes_from(labels)
    for _ in range(rng.randint(len(labels) // 2, 2 * len(labels))):
        given.add_edge(rng.choice(labels), rng.choice(labels), weight=rng.choice(weights))
    return sa.from_networkx(given), digraph(labels, triples(given))


def has_negative_cycle(plain):
    return len(plain) > 0 and nx.negative_edge_cycle(plain.copy())


def solvable_graph(rng, weights, most=7, least=2):
    while has_negative_cycle((made := random_graph(rng, weights, most, least))[1]):
        pass
    return made


def solved(rng, weights, most=9):
    """A random graph's plain twin, and its result by some method. A third are products."""
    if rng.random() < 1 / 3:
        graph = sa.product(*(solvable_graph(rng, weights, most=3)[0] for _ in range(2)))
        return graph.to_networkx().to_directed(), sa.apsp(graph)
    graph, plain = solvable_graph(rng, weights, most, least=5)
    return plain, sa.apsp(graph, rng.choice(methods_for(plain)))


def distances(plain):
    """The distance of each pair that has one."""
    rows = nx.all_pairs_bellman_ford_path_length(plain)
    return {(u, v): length for u, row in rows for v, length in row.items()}


def length_of(plain, nodes):
    return sum(plain[a][b]["weight"] for a, b in pairwise(nodes))


def methods_for(plain):
    lightest = min((weight for *_, weight in triples(plain)), default=1)
    return (
        ["auto", "squaring"]
        + ["doubling", "sweeping", "frontier", "saturation"] * (lightest >= 0)
        + ["sawitzki"] * (lightest > 0)
    )


def assert_same_graph(graph, plain):
    listed = graph.to_networkx()
    assert (set(listed), triples(listed)) == (set(plain), triples(plain))
    assert graph.number_of_nodes() == len(plain)
    assert graph.number_of_edges() == sum(u != v for u, v in plain.edges)


def assert_path(plain, nodes, sources, targets, length):
    nodes = list(nodes)
    assert nodes[0] in sources
    assert nodes[-1] in targets
    assert len(set(nodes)) == len(nodes)
    assert length_of(plain, nodes) == length


def assert_negative_cycle(plain, solve):
    with pytest.raises(sa.NegativeCycleError) as caught:
        solve()
    cycle = list(caught.value.cycle)
    assert len(set(cycle)) == len(cycle)
    length = length_of(plain, [*cycle, cycle[0]])
    assert length < 0
    assert f"length {length}," in str(caught.value)


def assert_distances(d, plain, rng=None, sample=4):
    """Compare every figure, and every pair. With `rng`, only a sample is asked for one by one."""
    truth, nodes = distances(plain), list(plain)
    apart = [length for (u, v), length in truth.items() if u != v]
    pairs = [(u, v) for u in nodes for v in nodes]
    for u, v in pairs if rng is None else rng.sample(pairs, min(sample, len(pairs))):
        assert d.distance(u, v) == truth.get((u, v), math.inf)
        if (u, v) in truth:
            assert_path(plain, d.path(u, v), [u], [v], truth[u, v])
        else:
            with pytest.raises(sa.NoPathError):
                d.path(u, v)
    far = dict.fromkeys(nodes, 0)
    for (u, _), length in truth.items():
        far[u] = max(far[u], length)
    assert [d.eccentricity(u) for u in nodes[:3]] == [far[u] for u in nodes[:3]]
    assert d.diameter() == max(apart, default=0)
    if apart:
        u, v = d.diameter_pair()
        assert (u != v, truth[u, v]) == (True, max(apart))
    else:
        assert d.diameter_pair() is None
    assert (d.connected_pairs(), d.total()) == (len(apart), sum(apart))
    assert d.mean() == (Fraction(sum(apart), len(apart)) if apart else None)
    assert d.radius() == min(far.values(), default=0)
    assert set(d.center()) == {u for u in nodes if far[u] == min(far.values())}
    assert set(d.periphery()) == {u for u in nodes if far[u] == max(far.values())}
    assert d.to_numpy(nodes).ravel().tolist() == [truth.get(pair, math.inf) for pair in pairs]
    counts = Counter(apart)
    assert all(d.count_at(k) == counts[k] for k in [0, 1, *apart[:2]])
    assert d.count_at(math.inf) == len(pairs) - len(truth)
    rows = d.histogram(3)
    assert sum(count for *_, count in rows) == len(apart)
    assert all(count == sum(low <= x <= high for x in apart) for low, high, count in rows)
    assert d.verify()


def assert_solves(graph, plain, rng, method="auto", order="auto"):
    if has_negative_cycle(plain):
        assert_negative_cycle(plain, lambda: sa.apsp(graph, method, order=order))
    else:
        assert_distances(sa.apsp(graph, method, order=order), plain, rng)


def random_number(rng, names, depth):
    """An integer expression in Python's syntax."""
    if depth == 0:
        return rng.choice([*names, *names, f"({rng.randint(-9, 9)})"])
    a, b = (random_number(rng, names, rng.randrange(depth)) for _ in "ab")
    test, k = random_test(rng, names, depth - 1), rng.choice([-8, -3, -1, 1, 2, 3, 4, 5, 7, 100])
    big = rng.choice([2**64, 1 - 3**50])
    return rng.choice(
        f"({a} + {b});({a} - {b});({a} * {b});({k} * {a});({a} // {k});({a} % {k});(-{a});"
        f"abs({a});min({a}, {b});max({a}, {b}, {k});({a} if {test} else {b});({a} ** {k % 4});"
        f"({a} and {b});({a} or {b});({test} + {a});(({a} + {big}) % {k});"
        f"(({a} * {big} + {b}) // {big});sum({a} * i for i in range({k % 4}))".split(";")
    )


def random_test(rng, names, depth):
    """A condition in Python's syntax."""
    a, b, c = (random_number(rng, names, rng.randint(0, depth)) for _ in "abc")
    first, second = rng.choices(["<", "<=", "==", "!=", ">", ">="], k=2)
    if depth == 0 or rng.random() < 0.5:
        return f"({a} {first} {b})"
    p, q = (random_test(rng, names, depth - 1) for _ in "pq")
    return rng.choice(
        f"({a} {first} {b} {second} {c});({p} and {q});({p} or {q});(not {p});(not {a});"
        f"all({a} {first} i for i in range(2));any({a} == i for i in range(1, 9, 3))".split(";")
    )
