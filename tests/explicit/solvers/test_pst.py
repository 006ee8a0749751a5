"""The work that Yamane and Kobayashi count."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from explicit import Graph, InputError, apsp, generators


def cube(dimension):
    nodes = np.arange(2**dimension).repeat(dimension)
    return Graph(nodes, nodes ^ np.tile(1 << np.arange(dimension), 2**dimension))


@pytest.mark.parametrize(
    ("dimension", "pst", "bfs"),
    [(6, 1.71, 5.42), (8, 1.60, 7.75), (10, 1.54, 9.90), (12, 1.52, 11.96)],
)
def test_alpha_on_hypercubes(dimension, pst, bfs):
    graph, nodes = cube(dimension), np.arange(2**dimension, dtype=np.uint16)
    pruned = apsp(graph, "pst")
    assert (pruned.matrix == np.bitwise_count(nodes[:, None] ^ nodes)).all()
    assert 1 <= pruned.work["alpha"] <= pst
    assert pruned.work["alpha"] == pruned.work["accesses"] / 4**dimension
    assert apsp(graph, "bfs").work["alpha"] == pytest.approx(bfs, abs=0.005)
    if dimension < 12:
        assert round(apsp(graph, "pst", neighbours="ascending").work["alpha"], 2) == pst


@pytest.mark.parametrize("neighbours", ["degree", "ascending"])
@pytest.mark.parametrize("seed", range(4))
def test_pruning_is_safe_among_many_ties(neighbours, seed):
    torus = nx.to_scipy_sparse_array(nx.grid_graph([4, 5, 6], periodic=True))
    shuffle = np.random.default_rng(seed).permutation(120)
    loose = generators.random_digraph(150, 100 * 2**seed, connected=False, weights=None, seed=seed)
    for graph in (torus[shuffle][:, shuffle], loose):
        pruned = apsp(graph, "pst", neighbours=neighbours)
        assert (pruned.matrix == shortest_path(graph, "D")).all()


def test_a_search_that_cannot_finish_early_reads_every_arc_it_reaches():
    graph = Graph([0, 0, 1, 2], [1, 2, 3, 3], nodes=5)
    assert apsp(graph, "bfs").work["accesses"] == 4 + 1 + 1
    assert apsp(graph, "bfs", sources=[0]).work == {"accesses": 4, "alpha": 4 / 5}


def test_threads_change_no_count():
    for method in ("pst", "bfs"):
        assert apsp(cube(10), method, workers=1).work == apsp(cube(10), method, workers=3).work


def test_an_unknown_order_is_refused():
    with pytest.raises(InputError, match="'degree' or 'ascending'"):
        apsp(cube(2), "pst", neighbours="random")
