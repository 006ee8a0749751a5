"""The shortest-path algorithms of Grgurovič's thesis: counted work, options and by-products."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import bellman_ford, dijkstra, shortest_path

import explicit
from explicit import Graph, InputError, LimitError, apsp, generators
from explicit._solvers.pruning import hourglass, tree


def count_essential(graph):
    arcs = graph.tocoo()
    return int((shortest_path(graph)[arcs.row, arcs.col] == arcs.data).sum())


def test_tree_and_hourglass_skip_most_relaxations():
    n = 1024
    graph = generators.random_digraph(n, density=1, seed=0)
    by_tree, by_hourglass = apsp(graph, "tree"), apsp(graph, "hourglass")
    assert by_hourglass.work["relaxations"] <= by_tree.work["relaxations"] <= n**3 / 10
    some = dijkstra(graph, indices=range(0, n, 64))
    np.testing.assert_allclose(by_tree.matrix[::64], some, rtol=1e-13)
    np.testing.assert_allclose(by_hourglass.matrix, by_tree.matrix, rtol=1e-13)


def printed_algorithm(graph, with_in_tree):
    """Count the relaxations of Algorithm 3, or of Algorithms 5 and 6, with sets and recursion."""
    nodes, tried = range(graph.shape[0]), []
    arcs = graph.todok()
    w = {(i, j): 0 if i == j else arcs.get((i, j), math.inf) for i in nodes for j in nodes}
    pi, phi = {arc: arc[0] for arc in arcs.keys()}, {arc: arc[1] for arc in arcs.keys()}  # noqa: SIM118

    def visit(k, i, allowed):
        stack, improved = [k], set()
        while stack:
            x = stack.pop()
            for j in (j for j in allowed if pi.get((k, j)) == x):
                tried.append(j)
                if w[i, k] + w[k, j] < w[i, j]:
                    w[i, j], pi[i, j], phi[i, j] = w[i, k] + w[k, j], pi[k, j], phi[i, k]
                    stack.append(j)
                    improved.add(j)
        for child in (y for y in nodes if phi.get((y, k)) == i):
            visit(k, child, improved if with_in_tree else nodes)

    for k in nodes:
        for i in (y for y in nodes if phi.get((y, k)) == k):
            visit(k, i, nodes)
    return len(tried)


@pytest.mark.parametrize("arcs", [30, 100, 552])
def test_the_arrays_skip_exactly_what_the_trees_would(arcs, monkeypatch):
    monkeypatch.setattr(tree, "_STEPS_A_CALL", 100)
    monkeypatch.setattr(hourglass, "_STEPS_A_CALL", 5)
    graph = generators.random_digraph(24, arcs, connected=False, weights=(0, 30), seed=arcs)
    for method in ("tree", "hourglass"):
        result = apsp(graph, method)
        assert (result.matrix == dijkstra(graph)).all()
        assert result.work["relaxations"] == printed_algorithm(graph, method == "hourglass")


@pytest.mark.parametrize("weights", ["uniform", (0, 40), None])
def test_work_follows_the_essential_arcs(weights):
    n = 200
    graph = generators.random_digraph(n, density=0.3, weights=weights, seed=1)
    distances, essential = dijkstra(graph), count_essential(graph)
    work = {}
    for method in ("propagation", "hidden-paths", "uniform-paths", "dijkstra"):
        result = apsp(graph, method)
        np.testing.assert_allclose(result.matrix, distances, rtol=1e-13)
        work[method] = result.work
    assert work["dijkstra"]["relaxations"] == n * graph.nnz
    assert work["propagation"]["essential_arcs"] == essential
    assert work["propagation"]["phases"] == n - 1
    assert work["propagation"]["pointer_moves"] <= n * essential
    assert work["hidden-paths"]["relaxations"] <= n * work["hidden-paths"]["essential_arcs"]
    assert work["hidden-paths"]["essential_arcs"] == essential
    assert work["uniform-paths"]["uniform_paths"] <= work["hidden-paths"]["relaxations"]
    assert explicit.essential_arcs(graph).number_of_edges() == essential


def test_both_optimisations_shrink_the_graphs_that_a_users_solver_is_given():
    n, sizes = 60, []
    graph = generators.random_digraph(n, density=1, seed=2)

    def solver(arcs, source):
        assert arcs.shape == (n + 1, n + 1) and source == n
        sizes.append(arcs.indptr[source])
        return bellman_ford(arcs, indices=source)

    result = apsp(graph, "propagation", sssp=solver)
    np.testing.assert_allclose(result.matrix, dijkstra(graph), rtol=1e-13)
    work = result.work
    assert len(sizes) == n - 1
    assert 0 < sum(sizes) == work["sssp_arcs"] < work["starving_arcs"]
    assert work["starving_arcs"] < n * work["essential_arcs"] / 10


@pytest.mark.parametrize("weights", ["uniform", (0, 3)])
def test_a_users_solver_may_add_in_any_order(weights):
    graph = generators.random_digraph(30, 60, connected=False, weights=weights, seed=3)
    result = apsp(graph, "propagation", sssp=lambda g, source: dijkstra(g.T)[:, source])
    np.testing.assert_allclose(result.matrix, dijkstra(graph), rtol=1e-13)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        ("dijkstra", "must be a function"),
        (lambda g, source: {0: 1}, "one distance for each of the 21 nodes"),
        (lambda g, source: dijkstra(g), "one distance for each"),
        (lambda g, source: dijkstra(g, indices=source) * 2, "not the distances"),
        (lambda g, source: dijkstra(g, indices=source) / 2, "not the distances"),
        (lambda g, source: dijkstra(g.T, indices=source), "not the distances"),
        (lambda g, source: g[[source]].toarray(), "not the distances"),
        (lambda g, source: np.full(21, math.nan), "not the distances"),
    ],
)
def test_a_wrong_solver_is_an_error_and_never_a_wrong_answer(solver, message):
    graph = generators.random_digraph(20, 30, connected=False, seed=4)
    with pytest.raises(InputError, match=message):
        apsp(graph, "propagation", sssp=solver)


def test_the_acyclic_variant_takes_negative_weights():
    graph = generators.nearly_acyclic(150, 4000, 0, weights=(-50, 50), seed=5)
    result = apsp(graph, "propagation-acyclic")
    assert (result.matrix == shortest_path(graph, "J")).all()
    assert result.work["essential_arcs"] == count_essential(graph) < graph.nnz / 2


def test_uniform_paths_reach_every_pair_when_rounding_breaks_ties_both_ways():
    rng = np.random.default_rng(6)
    grid = nx.to_scipy_sparse_array(nx.grid_2d_graph(9, 9), dtype=float)
    for values in ([0.1, 0.2, 0.3, 0.7], [0, 1e-17, 1], [5e-324, 1e-200, 1e300]):
        grid.data[:] = rng.choice(values, grid.nnz)
        np.testing.assert_allclose(apsp(grid, "uniform-paths").matrix, dijkstra(grid), rtol=1e-13)


def test_essential_arcs_keep_ties_labels_and_direction():
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [("a", "b", 0.1), ("b", "c", 0.7), ("a", "c", 0.8), ("c", "d", 1), ("a", "d", 1.81)]
    )
    kept = explicit.essential_arcs(graph).to_networkx()
    graph.remove_edge("a", "d")
    assert nx.utils.graphs_equal(kept, graph)
    negative = explicit.essential_arcs(([0, 1, 0], [1, 2, 2], [5, -4, 2]))
    assert negative.weights.tolist() == [5, -4]
    assert explicit.essential_arcs(Graph([], [], nodes=0)).number_of_nodes() == 0


@pytest.mark.parametrize("weights", ["uniform", (0, 3)])
def test_sorted_distances(weights):
    arcs = generators.random_digraph(40, 70, connected=False, weights=weights, seed=7)
    graph = nx.relabel_nodes(nx.DiGraph(arcs), str)
    lists = explicit.sorted_distances(graph)
    for node, lengths in nx.all_pairs_dijkstra_path_length(graph):
        assert lists[node][0] == (node, 0) and len(lists[node]) == len(lengths)
        assert dict(lists[node]) == pytest.approx(lengths, rel=1e-13)
        assert lists[node] == sorted(lists[node], key=lambda pair: pair[1])


def test_sorted_distances_at_the_edges():
    assert explicit.sorted_distances(Graph([], [], nodes=0)) == {}
    with pytest.raises(InputError, match="negative edge"):
        explicit.sorted_distances(([0], [1], [-1]))
    with pytest.raises(explicit.NegativeCycleError):
        explicit.sorted_distances(([0], [0], [-1]))
    for weights in ([2**53, 1], [1e308, 1e308]):
        with pytest.raises(LimitError, match="Scale"):
            explicit.sorted_distances(([0, 1], [1, 2], weights))
