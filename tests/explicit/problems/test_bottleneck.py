import math
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import explicit
from explicit import Graph
from explicit._problems import bottleneck as _bottleneck
from explicit._problems import decremental

INF = math.inf


def max_min_closure(direct):
    widths = direct.copy()
    np.fill_diagonal(widths, INF)
    for k in range(len(widths)):
        widths = np.maximum(widths, np.minimum(widths[:, k, None], widths[k]))
    return widths


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("tied", [True, False])
@pytest.mark.parametrize("budget", [1, 10**6])
@pytest.mark.parametrize("method", ["incremental", "decremental"])
def test_widths_and_paths_with_repeats_loops_and_any_sign(
    directed, tied, budget, method, monkeypatch
):
    monkeypatch.setattr(decremental, "_STEPS_A_CALL", budget)
    monkeypatch.setattr(_bottleneck, "_STEPS_A_CALL", budget)
    rng = np.random.default_rng(budget)
    for n, m in product([1, 5, 19], [0, 4, 25, 200]):
        tails, heads = rng.integers(0, n, (2, m))
        weights = rng.integers(-2, 3, m) if tied else rng.normal(size=m)
        direct = np.full((n, n), -INF)
        np.maximum.at(direct, (tails, heads), weights)
        if not directed:
            direct = np.maximum(direct, direct.T)
        result = explicit.bottleneck(
            Graph(tails, heads, weights, nodes=n), directed=directed, method=method
        )
        assert (result.matrix == max_min_closure(direct)).all()
        for u, v in np.argwhere(result.matrix > -INF).tolist():
            path = list(result.path(u, v))
            assert (path[0], path[-1], len(set(path))) == (u, v, len(path))
            assert min((direct[arc] for arc in pairwise(path)), default=INF) == result.width(u, v)


@pytest.mark.parametrize("budget", [1, 10**6])
def test_an_undirected_graph_keeps_a_spanning_tree_whatever_the_ties(budget, monkeypatch):
    monkeypatch.setattr(_bottleneck, "_STEPS_A_CALL", budget)
    assert explicit.bottleneck(nx.complete_bipartite_graph(30, 30)).work == {"essential_arcs": 118}


def test_deletion_agrees_with_insertion_on_deeply_nested_components():
    rng = np.random.default_rng(0)
    for _ in range(150):
        n, reach = rng.integers(2, 70), rng.choice([1, 3, 70])
        tails = rng.integers(0, n, n * rng.integers(1, 7))
        heads = (tails + rng.integers(-reach, reach + 1, len(tails))) % n
        names = rng.permutation(n) if rng.random() < 0.5 else np.arange(n)
        graph = Graph(names[tails], names[heads], rng.random(len(tails)), nodes=int(n))
        deleted = explicit.bottleneck(graph, method="decremental")
        assert (deleted.matrix == explicit.bottleneck(graph).matrix).all()


@pytest.mark.parametrize("n", [100, 400])
def test_the_work_of_deletion_is_bounded_by_nodes_times_arcs(n):
    rising = Graph(range(n - 1), range(1, n), range(n - 1), directed=False)
    scattered = Graph(*np.random.default_rng(n).integers(0, n, (3, 8 * n)), nodes=n)
    for graph in (rising, scattered):
        steps = explicit.bottleneck(graph, method="decremental").work["steps"]
        assert steps < 5 * n * len(graph.indices)


def test_labels_and_missing_paths():
    pipes = nx.MultiDiGraph([("a", (1, 2), {"flow": 3}), ("a", (1, 2), {"flow": 2**53})])
    result = explicit.bottleneck(pipes, weight="flow")
    assert repr(result.width("a", (1, 2))) == str(2**53)
    assert (result.width((1, 2), "a"), result.width("a", "a")) == (-INF, INF)
    with pytest.raises(explicit.NoPathError, match=r"\(1, 2\) to 'a'"):
        result.path((1, 2), "a")
    with pytest.raises(explicit.InputError, match="no node 'z'"):
        result.width("a", "z")


@pytest.mark.parametrize("widest", [7, 7.5])
def test_saved_widths_are_those_of_the_widest_parallel_edge(widest, tmp_path):
    result = explicit.bottleneck((["=a", "=a"], ["b", "b"], [2, widest]))
    result.save(tmp_path / "w.csv")
    lines = (tmp_path / "w.csv").read_text().splitlines()
    assert lines == ["source,'=a,b", f"'=a,inf,{widest}", "b,-inf,inf"]
    result.save(tmp_path / "w.npy")
    assert np.load(tmp_path / "w.npy").tolist() == [[INF, widest], [-INF, INF]]
    with pytest.raises(explicit.InputError, match=r"\.npy or \.csv"):
        result.save(tmp_path / "w.zarr")


@pytest.mark.parametrize("method", ["incremental", "decremental"])
def test_nothing_and_too_much(method):
    with pytest.raises(explicit.InputError, match="Choose incremental or decremental"):
        explicit.bottleneck(Graph([0], [1]), method=method.upper())
    assert explicit.bottleneck(Graph([], [], nodes=0), method=method).matrix.shape == (0, 0)
    with pytest.raises(explicit.LimitError, match="GB"):
        explicit.bottleneck(Graph([], [], nodes=2_000_000), method=method)
