import math
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import explicit
from explicit import Graph
from explicit._problems import bottleneck as _bottleneck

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
def test_widths_and_paths_with_repeats_loops_and_any_sign(directed, tied, budget, monkeypatch):
    monkeypatch.setattr(_bottleneck, "_STEPS_A_CALL", budget)
    rng = np.random.default_rng(budget)
    for n, m in product([1, 5, 19], [0, 4, 25, 200]):
        tails, heads = rng.integers(0, n, (2, m))
        weights = rng.integers(-2, 3, m) if tied else rng.normal(size=m)
        direct = np.full((n, n), -INF)
        np.maximum.at(direct, (tails, heads), weights)
        if not directed:
            direct = np.maximum(direct, direct.T)
        result = explicit.bottleneck(Graph(tails, heads, weights, nodes=n), directed=directed)
        assert (result.matrix == max_min_closure(direct)).all()
        for u, v in np.argwhere(result.matrix > -INF).tolist():
            path = list(result.path(u, v))
            assert (path[0], path[-1], len(set(path))) == (u, v, len(path))
            assert min((direct[arc] for arc in pairwise(path)), default=INF) == result.width(u, v)


@pytest.mark.parametrize("budget", [1, 10**6])
def test_an_undirected_graph_keeps_a_spanning_tree_whatever_the_ties(budget, monkeypatch):
    monkeypatch.setattr(_bottleneck, "_STEPS_A_CALL", budget)
    assert explicit.bottleneck(nx.complete_bipartite_graph(30, 30)).work == {"essential_arcs": 118}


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


def test_nothing_and_too_much():
    assert explicit.bottleneck(Graph([], [], nodes=0)).matrix.shape == (0, 0)
    with pytest.raises(explicit.LimitError, match="GB"):
        explicit.bottleneck(Graph([], [], nodes=2_000_000))
