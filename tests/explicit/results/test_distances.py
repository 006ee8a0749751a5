"""The queries of a result, and the options that shape it."""

import csv
import math
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from core_graphs import assert_distances, assert_path, oracle, random_graph
from scipy.sparse import csgraph

from explicit import (
    Graph,
    InputError,
    LimitError,
    NegativeCycleError,
    NoPathError,
    apsp,
    shortest_path,
)
from explicit._results import tight

KINDS = ["ties", "float", "tenths", "negative", "negative float"]


def test_figures_agree_with_networkx():
    graph = nx.les_miserables_graph()
    result, far = apsp(graph), nx.eccentricity(graph, weight="weight")
    assert result.total() == 2 * nx.wiener_index(graph, weight="weight")
    assert result.mean() == Fraction(result.total(), 77 * 76)
    assert {u: result.eccentricity(u) for u in graph} == far
    assert (result.radius(), result.diameter()) == (min(far.values()), max(far.values()))
    assert (result.center(), result.periphery()) == (
        nx.center(graph, far),
        nx.periphery(graph, far),
    )
    assert result.distance(*result.diameter_pair()) == result.diameter()
    assert type(result.total()) is type(result.diameter()) is type(result.radius()) is int


@pytest.mark.parametrize("kind", ["ties", "negative", "integer", "huge"])
def test_counts_leave_out_the_diagonal_and_unconnected_pairs(kind):
    matrix = random_graph(300, 1.5, kind)
    others = oracle(matrix)[~np.eye(300, dtype=bool)]
    finite, result = others[others < np.inf].astype(np.int64), apsp(matrix)
    counts = Counter(finite.tolist())
    assert (result.connected_pairs(), result.total()) == (len(finite), sum(finite.tolist()))
    assert [result.count_at(k) for k in (0, 3, 2.5)] == [counts[0], counts[3], 0]
    assert result.count_at(math.inf) == len(others) - len(finite)
    for bins in (None, 5):
        rows = result.histogram(bins)
        assert len(rows) <= (bins or 64)
        assert sum(count for *_, count in rows) == len(finite)
        assert all(count == ((low <= finite) & (finite <= high)).sum() for low, high, count in rows)


def test_float_figures():
    result = apsp(([0, 1, 3], [1, 2, 4], [0.1, 0.2, 0.3]))
    assert result.count_at(0.3) == 2
    assert [count for *_, count in result.histogram(3)] == [1, 1, 2]
    assert result.mean() == pytest.approx(0.225)
    assert apsp(([0], [1], [0.5])).histogram() == [(0.5, 0.5, 1)]


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    result = apsp(Graph([], [], nodes=n), predecessors=True)
    assert result.matrix.shape == (n, n)
    assert result.diameter() == result.total() == result.radius() == result.connected_pairs() == 0
    assert result.mean() is result.diameter_pair() is None
    assert (result.histogram(), result.center(), result.verify()) == ([], list(range(n)), True)


def test_missing_nodes_and_paths():
    result = apsp((["a"], ["b"]), sources=["b"])
    with pytest.raises(InputError, match="no node 'x'"):
        result.distance("b", "x")
    with pytest.raises(InputError, match="'a' is not among the sources"):
        result.distance("a", "b")
    with pytest.raises(NoPathError, match="'b' to 'a'"):
        result.path("b", "a")
    assert list(result.path("b", "b")) == ["b"]
    with pytest.raises(InputError, match="no node -1"):
        apsp([[0]]).distance(0, -1)


def assert_predecessors_lead_home(result):
    """Exactly the nodes on the paths have one, and each path goes back to its source."""
    for source, row, parents in zip(
        result.sources, result.matrix, result.predecessors, strict=True
    ):
        passed = {source}
        for node in np.flatnonzero(row < np.inf):
            while node not in passed:
                passed.add(node)
                node = parents[node]
                assert node >= 0
        assert set(np.flatnonzero(parents >= 0)) == passed - {source}


@pytest.mark.parametrize("method", ["auto", "tree"])
def test_predecessors_follow_a_path_that_leaves_the_cutoff_and_returns(method):
    graph = Graph([0, 1, 2, 2], [1, 2, 3, 4], [5, 5, -9, 1])
    result = apsp(graph, method, cutoff=2, predecessors=True)
    assert result.matrix[0].tolist() == [0, np.inf, np.inf, 1, np.inf]
    assert result.predecessors[0].tolist() == [-9999, 0, 1, 2, -9999]


@pytest.mark.parametrize("first", [1, -1])
def test_predecessors_beside_distances_too_large_to_be_exact(first):
    order, weights = np.random.default_rng(0).permutation(30), [first, *range(2**52, 2**52 + 28)]
    graph = Graph(order[:-1], order[1:], weights)
    with pytest.raises(LimitError, match="exact sums"):
        apsp(graph, predecessors=True)
    near = apsp(graph, cutoff=9, predecessors=True)
    assert near.connected_pairs() == 1 and near.verify()
    assert list(near.path(*order[:2])) == order[:2].tolist()
    assert_predecessors_lead_home(near)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("cutoff", [None, 0.3, 4])
@pytest.mark.parametrize("method", ["elimination", "heap-dijkstra", "blocked-floyd-warshall"])
def test_sources_cutoff_and_paths(method, cutoff, kind):
    matrix, sources = random_graph(90, 3, kind), [88, 3, 41]
    expected = oracle(matrix, indices=sources)
    result = apsp(matrix, method, sources=sources, cutoff=cutoff, predecessors=True)
    if cutoff is not None:
        borderline = (abs(expected - cutoff) < 1e-12) & (not result.graph.integer)
        expected = np.where(
            borderline, result.matrix, np.where(expected > cutoff, np.inf, expected)
        )
    assert_distances(result, expected)
    assert result.verify()
    rows, columns = np.nonzero(result.predecessors >= 0)
    assert_predecessors_lead_home(result)
    full, parents = oracle(matrix, indices=sources), result.predecessors[rows, columns]
    lengths = full[rows, parents] + matrix.toarray()[parents, columns]
    np.testing.assert_allclose(lengths, full[rows, columns], atol=1e-12)
    for row, column in np.argwhere(result.matrix < np.inf)[::9]:
        assert_path(result, sources[row], column)


@pytest.mark.parametrize("dtype", [np.int16, np.int64, np.float32])
def test_compact_dtypes_answer_alike(dtype):
    matrix = random_graph(200, 1.5, "negative")
    wide, compact = apsp(matrix), apsp(matrix, dtype=dtype)
    assert compact.matrix.dtype == dtype
    assert ((compact.matrix == compact.unreachable) == np.isinf(wide.matrix)).all()
    assert (compact.total(), compact.histogram()) == (wide.total(), wide.histogram())
    assert compact.verify()
    assert_path(compact, *compact.diameter_pair())


def test_rounded_floats_still_give_paths():
    result = apsp(random_graph(200, 3, "float"), dtype=np.float32)
    assert result.verify()
    assert_path(result, *result.diameter_pair(), tolerance=1e-6)


@pytest.mark.parametrize(
    ("weight", "dtype"), [(255, "u1"), (-1, "u4"), (2**24 + 1, "f4"), (1e39, "f4"), (-129, "i1")]
)
def test_a_distance_that_does_not_fit_is_refused(weight, dtype):
    with pytest.raises(LimitError, match="wider dtype"):
        apsp(([0], [1], [weight]), dtype=dtype)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("change", [1, -1, math.inf, -math.inf, math.nan])
def test_verify_catches_one_wrong_entry(kind, change):
    result = apsp(random_graph(170, 3, kind))
    assert result.verify()
    result.matrix[result.diameter_pair()] += change if result.graph.integer else change * 1e-8
    assert not result.verify()


@pytest.mark.parametrize("steps", [0, math.inf])
def test_verify_catches_a_zero_cycle_that_supports_itself(steps, monkeypatch):
    monkeypatch.setattr(tight, "_MANY_STEPS", steps)
    result = apsp(Graph([0, 1, 2], [1, 2, 1], [5, 0, 0], nodes=8))
    result.matrix[0, 1:3] = 4
    assert not result.verify()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("cutoff", [None, 4])
def test_predecessors_and_verify_in_vector_lanes(kind, cutoff, monkeypatch):
    monkeypatch.setattr(tight, "_MANY_STEPS", 0)
    matrix = random_graph(75, 3, kind)
    result, full = apsp(matrix, cutoff=cutoff, predecessors=True), oracle(matrix)
    rows, columns = np.nonzero(result.predecessors >= 0)
    parents = result.predecessors[rows, columns]
    assert_predecessors_lead_home(result)
    lengths = full[rows, parents] + matrix.toarray()[parents, columns]
    np.testing.assert_allclose(lengths, full[rows, columns], atol=1e-12)
    for u in range(75):
        tree = nx.DiGraph(zip(parents[rows == u], columns[rows == u], strict=True))
        assert nx.is_directed_acyclic_graph(tree)
    assert result.verify()
    rows, columns = np.nonzero((result.predecessors >= 0) & (result.matrix < np.inf))
    for at in range(0, len(rows), len(rows) // 20):
        pair = rows[at], columns[at]
        right = result.matrix[pair]
        for change in (1, -1) if result.graph.integer else (1e-8, -1e-8):
            result.matrix[pair] = right + change
            assert not result.verify()
        result.matrix[pair] = right


def test_a_long_chain_of_zero_arcs_in_vector_lanes(monkeypatch):
    monkeypatch.setattr(tight, "_MANY_STEPS", 0)
    result = apsp(Graph(range(39), range(1, 40), [0] * 39, directed=False), predecessors=True)
    assert list(result.path(39, 0)) == list(range(39, -1, -1))
    assert result.verify()


def test_saving(tmp_path):
    result = apsp((["=1+1", 'a"b'], ['a"b', "é"], [2, -3]), dtype=np.int8)
    result.save(tmp_path / "d.npy")
    assert (np.load(tmp_path / "d.npy") == result.matrix).all()
    result.save(tmp_path / "d.csv")
    rows = list(csv.reader((tmp_path / "d.csv").read_text("utf-8").splitlines()))
    assert rows[:2] == [["source", "'=1+1", 'a"b', "é"], ["'=1+1", "0", "2", "-1"]]
    assert rows[3] == ["é", "inf", "inf", "0"]
    for name in ("d.txt", "absent/d.csv"):
        with pytest.raises(InputError, match=name):
            result.save(tmp_path / name)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("indices", [None, 4, [], [5, -1, 5], [[0, 3], [2, 1]]])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("method", ["auto", "D", "BF", "J", "FW"])
def test_shortest_path_returns_what_scipy_returns(method, directed, indices):
    matrix = random_graph(40, 2, "float")
    ours = shortest_path(matrix, method, directed, True, indices=indices)
    theirs = csgraph.shortest_path(matrix, "D", directed, True, indices=indices)
    for mine, expected in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(mine, expected, rtol=1e-13, strict=True)


@pytest.mark.parametrize("unweighted", [False, True])
def test_shortest_path_reads_dense_arrays_as_scipy_does(unweighted):
    dense = np.array([[0, 2, np.inf], [np.nan, 0, 3], [0, 7, 0]])
    for matrix in (dense, np.ma.masked_invalid(dense)):
        expected = csgraph.shortest_path(matrix, "D", unweighted=unweighted)
        assert (shortest_path(matrix, unweighted=unweighted) == expected).all()


def test_shortest_path_raises_what_scipy_raises():
    for error in (csgraph.NegativeCycleError, NegativeCycleError):
        with pytest.raises(error):
            shortest_path([[0, 1], [-2, 0]])
    with pytest.raises(ValueError, match="out of range"):
        shortest_path([[0]], indices=1)
