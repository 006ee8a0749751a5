"""Counts of shortest paths and minimum cuts, against NetworkX and closed forms."""

import math
from itertools import pairwise, product
from random import Random

import networkx as nx
import pytest
from small_systems import random_system, some
from symbolic_oracles import seeds

import symapsp as sa
from symapsp._algorithms import counting, cuts


def shortest_paths(plain, sources, targets):
    """By trying every simple path that can still arrive in time; None if a zero cycle is met."""
    dist = nx.floyd_warshall(plain)
    least = min((dist[u][v] for u, v in product(sources, targets)), default=math.inf)

    def onward(path, length):
        if length + min(dist[path[-1]][v] for v in targets) == least < math.inf:
            if path[-1] in path[:-1]:
                raise RecursionError
            yield path[-1] in targets and length == least
            for v in set(plain[path[-1]]) - {path[-1]}:
                yield from onward([*path, v], length + plain[path[-1]][v]["weight"])

    try:
        return sum(sum(onward([u], 0)) for u in sources) if targets else 0
    except RecursionError:
        return None


@seeds(36)
def test_count_paths(seed, monkeypatch):
    monkeypatch.setattr(counting, "race", lambda entries: entries[seed % 2][1]())
    rng = Random(seed)
    graph, plain = random_system(rng, [[1], [2, 4, 6], [0, 1, 2, 3], [-1, 1, 2, 2]][seed // 2 % 4])
    if plain and nx.negative_edge_cycle(plain.copy()):
        with pytest.raises(sa.NegativeCycleError):
            sa.apsp(graph).count_paths([], [])
        return
    d = sa.apsp(graph)
    for share in (0.1, 0.1, 0.2, 0.4):
        sources = some(rng, plain, share)
        targets = [u for u in some(rng, plain, share) if u not in sources or seed % 3 == 0]
        if (truth := shortest_paths(plain, sources, targets)) is None:
            with pytest.raises(sa.InputError, match="of weight 0"):
                d.count_paths(graph.nodes(sources), graph.nodes(targets))
        else:
            assert d.count_paths(graph.nodes(sources), graph.nodes(targets)) == truth


@pytest.mark.parametrize("method", [0, 1])
def test_paths_with_different_numbers_of_edges(method, monkeypatch):
    monkeypatch.setattr(counting, "race", lambda entries: entries[method][1]())
    stairs = sa.define({"x": 101}, lambda u, v: [(v.x == u.x + k, k) for k in (1, 2)])
    assert sa.apsp(stairs).count_paths(0, 100) == 573147844013817084101  # Fibonacci's 101st


def test_huge_counts():
    n = 2**32
    assert sa.apsp(sa.load("grid:301,201")).count_paths((0, 0), (300, 200)) == math.comb(500, 200)
    strip = sa.apsp(sa.load("grid:2^32,3"))
    assert strip.count_paths((0, 0), (n - 1, 2)) == math.comb(n + 1, 2)
    assert strip.count_paths(lambda u: u.col == 0, lambda u: u.col == 2) == n
    assert strip.count_paths((5, 1), (5, 1)) == 1
    assert sa.apsp(sa.load("hypercube:25")).count_paths((0,) * 25, (1,) * 25) == math.factorial(25)


def test_only_a_zero_cycle_on_the_way_is_refused():
    plain = nx.Graph()
    plain.add_weighted_edges_from([("a", "b", 1), ("b", "c", 1), ("c", "d", 0)])
    d = sa.apsp(sa.from_networkx(plain))
    assert d.count_paths("a", "b") == 1
    with pytest.raises(sa.InputError, match=r"cycle '[cd]' -> '[cd]' -> '[cd]' of weight 0"):
        d.count_paths("a", "c")


@seeds(40)
def test_minimum_cut(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(cuts, "_LAYERS_IF_WIDE", 0)
        monkeypatch.setattr(cuts, "_LAYERS_IF_NARROW", 0)
    rng = Random(seed)
    graph, plain = random_system(rng, [1, 5])
    if seed % 4 > 1:
        plain = nx.gnm_random_graph(24, 70, seed, directed=seed % 8 > 3)
        graph = sa.from_networkx(plain)
    sources = some(rng, plain, 0.2)
    targets = [u for u in some(rng, plain, 0.25) if u not in sources]
    cut = graph.minimum_cut(graph.nodes(sources), graph.nodes(targets))
    flows = nx.DiGraph([(u, v, {"capacity": 1}) for u, v in plain.to_directed().edges])
    flows.add_nodes_from("st")
    flows.add_edges_from([*product("s", sources), *product(targets, "t")])
    size, (_, near) = nx.minimum_cut(flows.reverse(), "t", "s")
    assert cut.count() == size
    assert set(cut) == {(u, v) for u, v in flows.edges if u in near and v not in near}
    assert graph.without(cut).nodes(sources).reachable() & set(targets) == set()


def test_a_cut_that_takes_a_path_back():
    plain = nx.DiGraph([*pairwise("sabt"), *pairwise("scdb"), *pairwise("aeft")])
    assert sa.from_networkx(plain).minimum_cut("s", "t") == {("s", "a"), ("s", "c")}


def test_huge_cuts():
    n = 2**12
    grid = sa.load("grid:2^12,2^12")
    assert grid.minimum_cut(lambda u: u.row == 0, lambda u: u.row == n - 1).count() == n
    clique = sa.load("complete:2^30")
    assert clique.minimum_cut(lambda u: u.x < 1000, 2**29).count() == 2**30 - 1
    assert clique.minimum_cut(range(64), range(64, 128)).count() == 64 * (2**30 - 64)
    with pytest.raises(sa.InputError, match="node 3 is a source and a target"):
        clique.minimum_cut([1, 3], 3)


@pytest.mark.parametrize(
    "ask",
    [
        lambda g: g.is_acyclic(),
        lambda g: g.is_bipartite(),
        lambda g: g.shortest_cycle(),
        lambda g: g.transitive_closure(),
        lambda g: g.degree_histogram(),
        lambda g: g.without([(0, 1)]),
        lambda g: g.minimum_cut(0, 5),
        lambda g: g.nodes([0]).lasso(),
        lambda g: sa.ctl.AF(g.nodes([0])),
        lambda g: g.solved.count_paths(0, 5),
    ],
)
def test_each_reports_its_progress_and_can_be_stopped(ask):
    def stop(stage):
        raise KeyboardInterrupt(stage)

    ring = sa.load("cycle:9", directed=True)
    ring.solved = sa.apsp(ring)
    ring.solved.relation(), ring.nodes().relation(), ring.relation()
    with pytest.raises(KeyboardInterrupt), sa.limits(progress=stop):
        ask(ring)
    with pytest.raises(sa.LimitError, match="time limit"), sa.limits(timeout=1e-9):
        ask(ring)
    assert ask(ring) is not None
