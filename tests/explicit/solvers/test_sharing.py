"""The bucket searches and the methods for nearly acyclic graphs."""

import pickle

import networkx as nx
import numpy as np
import pytest
from core_graphs import assert_distances, assert_path, oracle, random_graph

from explicit import InputError, acyclic, apsp, generators
from explicit._graph.convert import as_graph
from explicit._solvers import driver
from explicit._solvers.sharing import buckets

DIGRAPHS = [
    nx.DiGraph(),
    nx.cycle_graph(7, nx.DiGraph),
    nx.path_graph(5).to_directed(),
    *(nx.gnm_random_graph(14, 10 + seed % 20, seed, directed=True) for seed in range(80)),
]


@pytest.mark.parametrize("method", ["buckets", "bucket-dijkstra"])
@pytest.mark.parametrize(
    ("costs", "band"), [((0, 0), 1), ((0, 1), 2), ((7, 7), 8), ((0, 30), 31), ((0, 10**13), 0)]
)
def test_there_are_c_plus_one_buckets_or_else_a_radix_heap(method, costs, band, monkeypatch):
    monkeypatch.setattr(buckets, "_STEPS", 100)  # so that the queue is left and resumed
    for arcs in (90, 600):
        matrix = generators.random_digraph(60, arcs, connected=False, weights=costs, seed=2)
        result, distances = apsp(matrix, method, count=True), oracle(matrix)
        assert_distances(result, distances)
        assert result.work["buckets"] == band
        diagonal = 60 * (method == "buckets")
        assert result.work["delete_mins"] == np.isfinite(distances).sum() - diagonal


def test_one_shared_queue_is_scanned_once():
    matrix = generators.random_digraph(80, 800, weights=(1, 500), seed=0)
    distances, arcs = oracle(matrix), matrix.tocoo()
    shared, apart = (apsp(matrix, m, count=True).work for m in ("buckets", "bucket-dijkstra"))
    assert shared["bucket_scans"] == distances.max()
    assert apart["bucket_scans"] == distances.max(axis=1).sum()
    assert shared["optimal_edges"] == (arcs.data == distances[arcs.row, arcs.col]).sum() < 800
    assert shared["updates"] <= 2 * shared["optimal_edges"] * 80


def structure(graph, root):
    """The paper's definition of A_v, as a fixed point."""
    members, size = {root}, 0
    while size < len(members):
        size = len(members)
        members |= {w for w in graph if graph.pred[w] and set(graph.pred[w]) <= members}
    return frozenset(members)


def test_the_decomposition_is_the_maximal_acyclic_structures():
    for graph in DIGRAPHS:
        found, every = acyclic.decomposition(graph), {structure(graph, v) for v in graph}
        maximal = {part for part in every if not any(part < other for other in every)}
        assert set(map(frozenset, found.values())) == maximal
        assert sum(map(len, found.values())) == len(graph)
        for root, members in found.items():
            assert members[0] == root and structure(graph, root) == set(members)
            assert all(set(graph.pred[w]) <= set(members[:i]) for i, w in enumerate(members) if i)
        assert acyclic.decomposition(graph, backward=True) == acyclic.decomposition(graph.reverse())


def test_a_feedback_set_meets_every_cycle_and_has_no_spare_node():
    for graph in [*DIGRAPHS, nx.gnp_random_graph(40, 0.15, 0, directed=True)]:
        taken = acyclic.feedback_set(graph)
        rest = set(graph) - set(taken)
        assert nx.is_directed_acyclic_graph(graph.subgraph(rest))
        assert not any(nx.is_directed_acyclic_graph(graph.subgraph(rest | {v})) for v in taken)


def test_the_heuristic_finds_a_planted_feedback_set():
    assert len(acyclic.feedback_set(generators.nearly_acyclic(300, 3000, 6, seed=0))) <= 6


def test_topological_order_or_a_cycle():
    matrix = generators.nearly_acyclic(50, 200, 0, seed=0)
    place = np.argsort(acyclic.topological_order(matrix))
    assert (place[matrix.tocoo().row] < place[matrix.tocoo().col]).all()
    with pytest.raises(InputError, match="cycle 'b' -> 'c' -> 'd' -> 'b'"):
        acyclic.topological_order((list("abcd"), list("bcdb")))


def test_a_sweep_takes_negative_weights_and_no_cycle():
    matrix = generators.nearly_acyclic(40, 200, 0, weights=(-9, 9), seed=1)
    distances = oracle(matrix)
    for source in range(40):
        result = acyclic.sweep(matrix, source)
        assert_distances(result, distances[[source]])
        assert result.work == {"swept_arcs": 200}
    with pytest.raises(InputError, match="without cycles"):
        acyclic.sweep(nx.cycle_graph(3, nx.DiGraph), 0)


@pytest.mark.parametrize("kind", ["ties", "float", "negative"])
def test_the_search_queues_only_roots_and_its_source(kind):
    matrix = random_graph(60, 1.6, kind)
    distances, roots = oracle(matrix), list(acyclic.decomposition(matrix))
    assert len(roots) < 45
    for source, row in enumerate(distances):
        result = acyclic.sssp(matrix, source)
        assert_distances(result, row[None])
        assert_path(result, source, int(np.where(row < np.inf, row, -np.inf).argmax()))
        assert result.work["delete_mins"] == np.isfinite(row[list({source, *roots})]).sum()


@pytest.mark.parametrize("weights", [(0, 2), "uniform"])
def test_nearly_acyclic_takes_any_feedback_set(weights):
    matrix = generators.nearly_acyclic(90, 250, 8, weights=weights, seed=4)
    distances, backward = oracle(matrix), acyclic.decomposition(matrix, backward=True)
    for feedback, size in [
        ("greedy", len(acyclic.feedback_set(matrix))),
        ("dominators", len(backward)),
        ([*range(8), 0], 8),
        (range(90), 90),
    ]:
        result = apsp(matrix, "nearly-acyclic", feedback=feedback, count=True)
        assert_distances(result, distances)
        assert result.work["feedback_vertices"] == size
        assert result.work["delete_mins"] <= size * (size if feedback == "dominators" else 90)


@pytest.mark.parametrize(
    ("feedback", "message"),
    [
        (["a"], "still not acyclic: it has the cycle 'b' -> 'c' -> 'b'"),
        (["z"], "no node 'z'"),
        ("b", "'greedy', 'dominators' or a list"),
        (None, "'greedy', 'dominators' or a list"),
    ],
)
def test_a_wrong_feedback_set_is_refused(feedback, message):
    with pytest.raises(InputError, match=message):
        apsp((list("abbc"), list("bacb")), "nearly-acyclic", feedback=feedback)


@pytest.mark.parametrize("method", ["bucket-dijkstra", "sweep", "dominators", "nearly-acyclic"])
def test_a_prepared_solver_can_go_to_another_process(method):
    matrix, rows = generators.nearly_acyclic(20, 60, 0, seed=0), np.empty((20, 20))
    pickle.loads(pickle.dumps(driver.plan(as_graph(matrix), method))).fill(np.arange(20), rows)
    assert (rows == oracle(matrix)).all()
