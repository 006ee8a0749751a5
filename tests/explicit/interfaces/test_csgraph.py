"""`explicit.csgraph` against the module that it stands in for."""

import inspect
import sys
from importlib import import_module

import numpy as np
import pytest
from core_graphs import random_graph
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph as theirs

import explicit
from explicit import csgraph as ours

SEARCHES = ["shortest_path", "dijkstra", "bellman_ford", "johnson", "floyd_warshall"]
FORMS = [np.array, np.ndarray.tolist, sparse.csr_array, sparse.coo_matrix, sparse.lil_array]
WEIGHTS = [
    st.integers(0, 4),
    st.sampled_from([0, 0, 0.1, 0.2, 0.7, 3.5]),
    st.sampled_from([0, 1, 2, sys.maxsize]),
    st.sampled_from([0, 1.5, 2, sys.float_info.max]),
    st.sampled_from([0, 0, 0, 0, -1, 2, 3]),
]


@st.composite
def requests(draw, name):
    n, cell = (
        draw(st.integers(1, 6)),
        draw(st.sampled_from(WEIGHTS[: 4 if name == "dijkstra" else 5])),
    )
    dense = np.array(draw(st.lists(cell, min_size=n * n, max_size=n * n))).reshape(n, n)
    np.fill_diagonal(dense, 0)
    options = {"directed": draw(st.booleans()), "unweighted": draw(st.integers(0, 4)) == 4}
    if name != "floyd_warshall":
        node = st.integers(-n, n - 1)
        options["indices"] = draw(st.none() | node | st.lists(node, max_size=3))
    if name == "dijkstra":
        options["limit"] = draw(st.sampled_from([np.inf, 0, 0.3, 2, 1e19]))
    return draw(st.sampled_from(FORMS))(dense), dense, options


def outcome(module, name, graph, **options):
    try:
        return getattr(module, name)(
            np.array(graph) if isinstance(graph, list) else graph, **options
        )
    except theirs.NegativeCycleError:
        return None


def assert_tree(dense, options, distances, before):
    """Each node that has a predecessor is as far as that and their edge together."""
    lengths = np.where(dense == 0, np.inf, 1.0 if options["unweighted"] else dense)
    lengths = lengths if options["directed"] else np.minimum(lengths, lengths.T)
    for row, parents in zip(*(x.reshape(-1, len(dense)) for x in (distances, before)), strict=True):
        (v,) = np.nonzero(parents >= 0)
        np.testing.assert_allclose(row[parents[v]] + lengths[parents[v], v], row[v], 1e-13)


@pytest.mark.parametrize("name", SEARCHES)
@settings(max_examples=60)
@given(data=st.data())
def test_results_are_those_of_scipy(name, data):
    graph, dense, options = data.draw(requests(name))
    wanted = outcome(theirs, name, sparse.csr_array(dense), return_predecessors=True, **options)
    found = outcome(ours, name, graph, return_predecessors=True, **options)
    assert (found is None) == (wanted is None)
    if wanted is not None:
        np.testing.assert_allclose(found[0], wanted[0], 1e-13 * (name != "dijkstra"), strict=True)
        np.testing.assert_array_equal(found[1] == -9999, wanted[1] == -9999, strict=True)
        assert found[1].dtype == wanted[1].dtype
        assert_tree(dense, options, *found)


@settings(max_examples=60)
@given(requests("dijkstra"))
def test_the_nearest_source(request):
    graph, dense, options = request
    distances, before, nearest = ours.dijkstra(
        graph, min_only=True, return_predecessors=True, **options
    )
    named = {"indices": range(len(dense))} if options["indices"] is None else {}  # for SciPy 1.13
    wanted = theirs.dijkstra(sparse.csr_array(dense), min_only=True, **options | named)
    np.testing.assert_array_equal(distances, wanted, strict=True)
    assert_tree(dense, options, distances, before)
    (reached,) = np.nonzero(distances < np.inf)
    whole = theirs.dijkstra(sparse.csr_array(dense), **(options | {"indices": None}))
    assert (whole[nearest[reached], reached] == distances[reached]).all()
    assert ((nearest == -9999) == (distances == np.inf)).all() and nearest.dtype == np.int32


@given(requests("dijkstra"))
def test_trees_and_lengths_from_predecessors(request):
    graph, dense, options = request
    matrix, directed = sparse.csr_matrix(dense), options["directed"]
    before = theirs.dijkstra(matrix, directed, return_predecessors=True)[1]
    tree = ours.reconstruct_path(graph, before[0], directed)
    assert (tree != theirs.reconstruct_path(matrix, before[0], directed)).nnz == 0
    assert sparse.isspmatrix(tree) == sparse.isspmatrix(graph) and tree.format == "csr"
    np.testing.assert_array_equal(
        ours.construct_dist_matrix(graph, before, directed, -1),
        theirs.construct_dist_matrix(matrix, before, directed, -1),
    )


@pytest.mark.parametrize("marker", [sys.maxsize, sys.float_info.max])
@pytest.mark.parametrize("method", ["auto", "FW", "D", "BF"])
def test_a_huge_number_for_no_edge_in_the_compiled_solvers(marker, method):
    dense = random_graph(260, 2, "integer").toarray().astype(type(marker))
    dense[dense == 0] = marker
    distances, before = ours.shortest_path(dense, method, return_predecessors=True)
    np.testing.assert_array_equal(distances, theirs.dijkstra(dense))
    assert_tree(dense, {"directed": True, "unweighted": False}, distances, before)


def test_a_negative_cycle_counts_where_it_does_in_scipy():
    graph = np.array([[0, 1, 0, 0], [0, 0, 0, 0], [1, 0, 0, 1], [0, 0, -2, 0]])
    for search in (ours.bellman_ford, ours.dijkstra):
        assert search(graph, indices=0).tolist() == [0, 1, np.inf, np.inf]
        with pytest.raises(explicit.NegativeCycleError) as caught:
            search(graph, indices=[0, 3])
        assert caught.value.cycle == [2, 3]
    with pytest.raises(ours.NegativeCycleError):
        ours.johnson(graph, indices=0)


def test_the_listed_differences():
    repeated = sparse.coo_array(([5, 3], ([0, 0], [1, 1])), shape=(2, 2))
    distances, before = ours.dijkstra(repeated, return_predecessors=True)
    assert distances[0, 1] == ours.construct_dist_matrix(repeated, before)[0, 1] == 3
    assert ours.floyd_warshall([[0, 1e-9], [0, 0]])[0, 1] == 1e-9
    assert ours.dijkstra([[0, 1, 2], [0, 0, 0], [0, -2, 0]], indices=0, limit=1)[1] == 0
    free = sparse.csr_array(([0.0], ([0], [1])), shape=(2, 2))
    assert ours.reconstruct_path(free, [1, -9999], directed=False).data.tolist() == [0]
    with pytest.raises(ValueError, match="0 -> 1"):
        ours.dijkstra(free * np.nan)
    with pytest.raises(ValueError, match="limit"):
        ours.dijkstra(free, limit=-1)
    frame = pytest.importorskip("pandas").DataFrame([[1, 0], [0, 1]], list("ab"), list("ba"))
    with pytest.warns(UserWarning, match="by position"):
        ours.dijkstra(frame)


def test_one_import_is_enough():
    assert all(hasattr(ours, name) for name in theirs.__all__)
    assert ours.laplacian is theirs.laplacian
    for name in set(ours.__all__) - {"NegativeCycleError"}:
        documented = " ".join(getattr(theirs, name).__doc__.split())
        parameters = inspect.signature(getattr(ours, name)).parameters.values()
        spelled = ", ".join(str(p.replace(annotation=p.empty)) for p in parameters)
        assert f"{name}({spelled})".replace("=inf", "=np.inf") in documented


def scipy_tests():
    """Each test of SciPy's shortest paths, with each combination of its parameters."""
    try:
        module = import_module("scipy.sparse.csgraph.tests.test_shortest_path")
    except ImportError:
        return
    for name, test in vars(module).items():
        if name.startswith("test_") and "yen" not in name:
            cases = [{}]
            for mark in getattr(test, "pytestmark", ()):
                if mark.name == "parametrize":
                    keys = mark.args[0].replace(" ", "").split(",")
                    rows = [row if len(keys) > 1 else [row] for row in mark.args[1]]
                    cases = [c | dict(zip(keys, row, strict=True)) for c in cases for row in rows]
            yield pytest.param(module, test, cases, id=name)


@pytest.mark.parametrize(("module", "test", "cases"), list(scipy_tests()))
def test_scipys_own_tests_pass(module, test, cases, monkeypatch):
    for name in ours.__all__:
        monkeypatch.setattr(module, name, getattr(ours, name), raising=False)
    for case in cases:
        test(**case)
