"""Saturation on random nets and models, against a plain search."""

import math
from collections import Counter
from itertools import pairwise
from random import Random

import networkx as nx
import pytest
from plain_systems import random_model, random_net
from symbolic_oracles import assert_distances, assert_same_graph, seeds

import symapsp as sa
from symapsp._solvers.survey import survey

KINDS = {
    "net": random_net,
    "unit": random_model,
    "weighted": lambda rng: random_model(rng, [2, 4, 10]),
    "zero": lambda rng: random_model(rng, [0, 0, 1, 3]),
    "huge": lambda rng: random_model(rng, [1, 2**29, 2**70]),
}
kinds = pytest.mark.parametrize("kind", KINDS)


def assert_trace(system, trace, sources, goal, length):
    trace = list(trace)
    assert trace[0][0] is None
    assert trace[0][1] in sources
    assert trace[-1][1] in goal
    weights = {step[:3]: step[3] for step in system.steps}
    assert sum(weights[u, v, name] for (_, u), (name, v) in pairwise(trace)) == length


@kinds
@seeds(4)
def test_the_survey(kind, seed, saturating):
    system = KINDS[kind](Random(f"survey {seed}"))
    graph = system.load()
    found = survey(graph._definition)
    assert (found.nodes, found.edges) == (len(system.nodes), system.plain.number_of_edges())
    assert found.deadlocks == len(system.deadlocks)
    if graph._definition.events.start is not None:
        truth = system.distances(system.start)
        assert found.depth == max(truth.values())
        assert found.deadlock_distance == min(map(truth.get, system.deadlocks), default=None)
    if found.route:
        trace = graph._named(found.route)
        assert_trace(system, trace, system.start, system.deadlocks, found.deadlock_distance)


@kinds
@seeds(4)
def test_searches_from_sets(kind, seed, saturating):
    system = KINDS[kind](rng := Random(f"sets {seed}"))
    graph, nodes = system.load(), sorted(system.nodes)
    assert set(graph.start()) == system.start
    assert set(graph.deadlocks()) == system.deadlocks
    assert set(graph.loops()) == {u for u, v, *_ in system.steps if u == v}
    assert_same_graph(graph, system.plain)
    for sources in (system.start, set(rng.choices(nodes, k=2))):
        chosen, truth = graph.nodes(sources), system.distances(sources)
        assert set(chosen.reachable()) == set(truth)
        behind = sources.union(*(nx.ancestors(system.plain, u) for u in sources))
        assert set(chosen.reachable(backward=True)) == behind
        assert chosen.depth() == max(truth.values())
        if kind != "huge":
            counts = Counter(truth.values())
            assert chosen.layer_sizes() == [counts[d] for d in range(max(counts) + 1)]
        radius = rng.choice(list(truth.values())) + rng.randrange(2)
        assert set(chosen.ball(radius)) == {u for u in truth if truth[u] <= radius}
        assert set(chosen.sphere(radius)) == {u for u in truth if truth[u] == radius}
        goal = rng.choices(nodes, k=2)
        length = min(truth.get(u, math.inf) for u in goal)
        assert chosen.distance(goal) == length
        if length < math.inf:
            assert_trace(system, chosen.trace(graph.nodes(goal)), sources, goal, length)


@kinds
@seeds(3)
def test_all_pairs(kind, seed, saturating, tmp_path):
    system = KINDS[kind](rng := Random(f"pairs {seed}"))
    graph, nodes = system.load(), sorted(system.nodes)
    d = sa.apsp(graph, "saturation", order=rng.choice(["auto", "auto", "fields", "low-first"]))
    assert d.method == "saturation"
    sources, targets = rng.choices(nodes, k=2), rng.choices(nodes, k=2)
    truth = system.distances(set(sources))
    assert d.distance(sources, targets) == min(truth.get(v, math.inf) for v in targets)
    assert_distances(d, system.plain, rng)
    d.save(tmp_path / "saved")
    loaded = sa.load(tmp_path / "saved")
    assert (loaded.total(), set(loaded.graph.start())) == (d.total(), system.start)
    assert set(loaded.graph.deadlocks()) == system.deadlocks


@kinds
def test_subgraphs_and_undirected_graphs(kind, saturating):
    system = KINDS[kind](rng := Random("derived"))
    kept = rng.sample(sorted(system.nodes), len(system.nodes) - 2)
    part = system.load().nodes(kept).subgraph()
    assert_distances(sa.apsp(part, "saturation"), system.plain.subgraph(kept), rng)
    both = sa.Graph(system.load()._definition.variant(undirected=True, unweighted=True))
    plain = system.plain.to_undirected().to_directed()
    nx.set_edge_attributes(plain, 1, "weight")
    assert_distances(sa.apsp(both, "saturation"), plain, rng)
