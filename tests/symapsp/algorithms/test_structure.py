"""Cycles, sides, degrees, closures and removals, against NetworkX and at huge sizes."""

import math
from collections import Counter
from itertools import islice, pairwise
from random import Random

import networkx as nx
import pytest
from small_systems import random_system, some
from symbolic_oracles import seeds

import symapsp as sa
from symapsp._algorithms import bipartite, cycles, degrees, lassos


def weight_of(cycle, plain):
    """The weight of what must be a simple cycle."""
    nodes = list(cycle)
    assert len(set(nodes)) == len(nodes) == len(cycle)
    assert len(nodes) != 2 or plain.is_directed()
    assert [node for _, node in cycle.trace()] == [*nodes, nodes[0]]
    return sum(plain[u][v]["weight"] for u, v in pairwise([*nodes, nodes[0]]))


def girth(plain):
    def through(u, v, weight):
        rest = nx.restricted_view(plain, [], [(u, v)])
        return weight + nx.single_source_bellman_ford_path_length(rest, v).get(u, math.inf)

    return min((through(*edge) for edge in plain.edges(data="weight")), default=math.inf)


@seeds(40)
def test_acyclic(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(lassos, "_LARGEST_BALL", 0)
    graph, plain = random_system(Random(seed), [0, 1, 5])
    verdict = graph.is_acyclic()
    assert bool(verdict) == (next(nx.simple_cycles(plain), None) is None)
    if not verdict:
        weight_of(verdict.counterexample, plain)
        assert "false for the cycle" in repr(verdict)


@seeds(40)
def test_bipartite(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(bipartite, "_has_parity", lambda graph: False)
    if seed % 4 > 1:
        monkeypatch.setattr(bipartite, "_few_layers", lambda space: -1)
    graph, plain = random_system(Random(seed), [0, 1, 5])
    verdict = graph.is_bipartite()
    assert bool(verdict) == nx.is_bipartite(plain.to_undirected())
    if not verdict:
        weight_of(verdict.counterexample, plain.to_undirected())
        assert verdict.counterexample.length % 2


@seeds(48)
def test_shortest_cycle(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(cycles, "_HOPS", (1,))
    weights = [[1], [2, 3, 7], [0, 1, 4], [-1, 3, 4, 6]][seed % 4]
    graph, plain = random_system(Random(seed), weights)
    if plain and nx.negative_edge_cycle(plain.copy()):
        with pytest.raises(sa.NegativeCycleError):
            graph.shortest_cycle()
    elif (cycle := graph.shortest_cycle()) is None:
        assert girth(plain) == math.inf
    else:
        assert cycle.length == weight_of(cycle, plain) == girth(plain)


@seeds(30)
def test_degrees_and_closure(seed):
    graph, plain = random_system(Random(seed), [-1, 2] if seed % 5 == 0 else [1, 2])
    plain = plain.to_directed()
    for direction, neighbours in (("out", plain.succ), ("in", plain.pred)):
        truth = Counter(len(set(neighbours[u]) - {u}) for u in plain)
        assert list(graph.degree_histogram(direction).items()) == sorted(truth.items())
    closure, truth = graph.transitive_closure(), nx.transitive_closure(plain)
    assert set(closure.nodes()) == set(plain)
    assert set(closure.edges()) | {(u, u) for u in closure.loops()} == set(truth.edges)


@seeds(25)
def test_without(seed):
    rng = Random(seed)
    graph, plain = random_system(rng, [1, 2])
    edges, nodes = [e for e in plain.edges if rng.random() < 0.3], some(rng, plain, 0.2)
    graph = graph.without(edges).without(nodes)
    plain.remove_edges_from(edges)
    plain.remove_nodes_from(nodes)
    assert set(graph.loops()) == set(nx.nodes_with_selfloops(plain))
    assert set(graph.deadlocks()) == {u for u in plain if not plain[u]}
    plain.remove_edges_from(list(nx.selfloop_edges(plain)))
    ours, theirs = (x.to_directed().edges(data="weight") for x in (graph.to_networkx(), plain))
    assert (set(graph.nodes()), set(ours)) == (set(plain), set(theirs))
    for u in islice(plain, 3):
        assert set(graph.nodes([u]).predecessors()) == set(plain.to_directed().pred[u])
        assert set(graph.nodes([u]).reachable()) == {u, *nx.descendants(plain, u)}


def test_to_and_fro_is_no_cycle_beside_a_loop():
    plain = nx.path_graph(30)
    plain.add_edge(29, 29)
    assert list(sa.from_networkx(plain).is_acyclic().counterexample) == [29]


def test_every_way_to_say_what_goes():
    grid = sa.load("grid:3,3")
    corner, edge = (0, 0), ((0, 0), (0, 1))
    for given in (corner, [corner], lambda u: u.row + u.col == 0, "u.row + u.col == 0"):
        assert set(~grid.nodes(grid.without(given).nodes())) == {corner}
    at_corner = "u.row + u.col + v.row == 0"
    for given in (edge, [edge], lambda u, v: u.row + u.col + v.row == 0, at_corner):
        assert set(grid.edges() - grid.without(given).edges()) == {edge, edge[::-1]}
    with pytest.raises(sa.InputError, match="not in the graph"):
        grid.without([(5, 5)])
    with pytest.raises(sa.InputError, match='"out" or "in"'):
        grid.degree_histogram("up")


def test_huge_depths():
    n = 2**24
    ring = sa.load("cycle:2^24", directed=True)
    assert ring.is_acyclic().counterexample.length == ring.shortest_cycle().length == n
    a, b = islice(ring.shortest_cycle(), 2)
    assert b == (a + 1) % n
    assert ring.without([(7, 8)]).is_acyclic()
    path = sa.load("path:2^60", directed=True)
    assert path.is_acyclic() and path.is_bipartite() and path.shortest_cycle() is None
    assert path.transitive_closure().number_of_edges() == 2**59 * (2**60 - 1)
    assert sa.load("path:2^20").is_acyclic()
    odd = sa.families.cycle(2**14 + 1)
    assert odd.is_bipartite().counterexample.length == odd.shortest_cycle().length == 2**14 + 1


def test_huge_degrees(monkeypatch):
    assert sa.load("complete:2^40").degree_histogram() == {2**40 - 1: 2**40}
    cube = sa.define({"x": (2, 40)}, lambda u, v: [v.x[i] > u.x[i] for i in range(40)])
    assert cube.degree_histogram("in") == {k: math.comb(40, k) for k in range(41)}
    assert cube.is_acyclic() and cube.is_bipartite()
    monkeypatch.setattr(degrees, "_MOST_DEGREES", 100)
    with pytest.raises(sa.LimitError, match="different degrees"):
        sa.define({"x": 2**17}, lambda u, v: v.x < u.x).degree_histogram()


def test_a_cycle_far_from_the_first_node_of_a_large_network(shared):
    network = sa.load(shared / "data/boolean/jaoude_thdiff.bnet")
    nodes = list(network.is_acyclic().counterexample)
    for u, v in pairwise([*nodes, nodes[0]]):
        assert v in network.nodes([u]).successors()
