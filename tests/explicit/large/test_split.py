"""A graph of many components gets the same answers, for work that follows their sizes."""

import math
import pickle

import numpy as np
import pytest
from core_graphs import oracle, random_graph
from scipy import sparse
from scipy.sparse import csgraph

import explicit
from explicit import Graph, NegativeCycleError, summarize
from explicit._kernels.components import component_roots
from explicit._large import split
from explicit._solvers.driver import Plan


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(split, "_LEAST_ENTRIES", 1)
    monkeypatch.setattr(split, "_BATCH", 8)


def scattered(weights, sizes=(40, 25, 9, 7, 5, 5, 3, 3, 2, 2, 2)):
    blocks = [random_graph(size, 2, weights) for size in sizes] + [sparse.csr_array((6, 6))]
    entries = sparse.block_diag(blocks, "coo")
    shuffled = np.random.default_rng(0).permutation(entries.shape[0])
    ends = shuffled[entries.row], shuffled[entries.col]
    return sparse.csr_array((entries.data, ends), shape=entries.shape)


@pytest.mark.parametrize("weights", ["unit", "integer", "float", "negative"])
@pytest.mark.parametrize("options", [{}, {"sources": range(100, 0, -2)}, {"cutoff": 9}])
def test_every_query_is_that_of_the_whole_matrix(weights, options):
    matrix = scattered(weights)
    found, whole = summarize(matrix, **options), explicit.apsp(matrix, **options)
    assert "solved apart" in found.reason and found.verify()
    for query in ("connected_pairs", "diameter", "total", "radius", "center", "diameter_pair"):
        assert getattr(found, query)() == pytest.approx(getattr(whole, query)())
    assert type(found.total()) is type(whole.total())
    np.testing.assert_allclose(found.histogram(7), whole.histogram(7))
    assert [found.count_at(k) for k in (0, 2, math.inf)] == [
        whole.count_at(k) for k in (0, 2, math.inf)
    ]
    wanted, copy = oracle(matrix), pickle.loads(pickle.dumps(found._supply))
    wanted[wanted > options.get("cutoff", math.inf)] = math.inf
    for row, u in enumerate(found.sources):
        assert found.closeness(u) == pytest.approx(whole.closeness(u))
        np.testing.assert_allclose(copy.row(row), wanted[u])
    u, v = found.diameter_pair()
    assert next(found.path(u, v)) == u


def test_a_slice_may_span_parts_as_on_a_cluster():
    found = summarize(scattered("integer"))
    supply, everything = found._supply, slice(0, len(found.sources))
    assert supply.in_order(supply.figures(everything)).matches(found._figures, 0)


def test_a_million_nodes_and_one_arc_take_two_rows(monkeypatch):
    entries, finish = [], Plan.finish
    monkeypatch.setattr(
        Plan, "finish", lambda p, rows: (entries.append(rows.size), finish(p, rows))
    )
    found = summarize(Graph([999_999], [5], [7], nodes=10**6))
    assert (found.connected_pairs(), found.total(), sum(entries)) == (1, 7, 4)
    assert found.histogram() == [(7, 7, 1)] and found.diameter_pair() == (999_999, 5)
    assert summarize(Graph([], [], nodes=100)).connected_pairs() == 0


@pytest.mark.parametrize("cycle", [(["x", "y"], ["y", "x"]), (["x"], ["x"])])
def test_a_negative_cycle_is_found_in_a_component_without_a_source(cycle):
    tails, heads = [*range(0, 100, 2), *cycle[0]], [*range(1, 100, 2), *cycle[1]]
    with pytest.raises(NegativeCycleError) as caught:
        summarize((tails, heads, [-1] * len(tails)), sources=range(100))
    assert sorted(caught.value.cycle) == cycle[0]


def test_verify_notices_a_wrong_split(monkeypatch):
    monkeypatch.setattr("explicit._kernels.components.component_roots", lambda g: np.arange(50))
    assert not summarize(Graph([7], [9], nodes=50)).verify()


@pytest.mark.parametrize("n", [30, 300, 12_000])
def test_components_are_those_of_scipy(n):
    rng = np.random.default_rng(n)
    for arcs in (n // 2, n, 4 * n):
        graph = Graph(*rng.integers(n, size=(2, arcs)), nodes=n)
        labels = csgraph.connected_components(graph.to_scipy(), connection="weak")[1]
        assert (component_roots(graph) == np.unique(labels, return_index=True)[1][labels]).all()
