"""Orderings, clique trees, DPC, P3C, Min-path and Snowball, against NetworkX and SciPy."""

import math
from functools import cache
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from core_graphs import assert_distances, grid, oracle, random_graph
from scipy.sparse.csgraph import shortest_path

from explicit import (
    Graph,
    InputError,
    LimitError,
    NegativeCycleError,
    NoPathError,
    apsp,
    generators,
    treewidth,
)
from explicit._kernels import pieces, potentials
from explicit._solvers.chordal import consistency, greedy, orderings, triangulation

HEURISTICS = [
    "auto",
    "min-degree",
    "min-fill",
    "static-min-degree",
    "static-min-fill",
    "mcs",
    "random",
]
KINDS = ["ties", "float", "negative", "negative float"]
SHAPES = [
    nx.empty_graph(0),
    nx.empty_graph(3),
    nx.complete_graph(6),
    nx.wheel_graph(12),
    nx.complete_bipartite_graph(3, 9),
    nx.barabasi_albert_graph(60, 2, seed=1),
    *(nx.gnp_random_graph(24, p / 40, seed=p) for p in range(1, 16)),
]


def missing_pairs(graph, node):
    return sum(b not in graph[a] for a, b in combinations(graph[node], 2))


def degree(graph, node):
    return len(graph[node])


def eliminations(graph, order):
    """Each node, with the graph that is left just before it goes."""
    left = graph.copy()
    for node in order:
        yield node, left
        left.add_edges_from(combinations(left[node], 2))
        left.remove_node(node)


@pytest.mark.parametrize(("name", "score"), [("min-degree", degree), ("min-fill", missing_pairs)])
def test_the_greedy_orderings_always_take_a_least_node(name, score):
    for graph in SHAPES:
        order = treewidth.elimination_order(graph, name)
        assert sorted(order) == list(graph)
        for node, left in eliminations(graph, order):
            assert score(left, node) == min(score(left, other) for other in left)
        static = [score(graph, u) for u in treewidth.elimination_order(graph, f"static-{name}")]
        assert static == sorted(score(graph, u) for u in graph)


def test_maximum_cardinality_search_takes_a_node_with_the_most_numbered_neighbours():
    for graph in SHAPES:
        numbered = set()
        for node in reversed(treewidth.elimination_order(graph, "mcs")):
            counts = {u: len(numbered & set(graph[u])) for u in graph if u not in numbered}
            assert counts[node] == max(counts.values())
            numbered.add(node)
        assert numbered == set(graph)


def test_a_random_ordering_follows_its_seed():
    first, again, other = (
        treewidth.elimination_order(nx.path_graph(20), "random", seed=seed) for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("name", HEURISTICS)
def test_width_chordality_and_clique_tree_match_the_elimination_game(name):
    for graph in SHAPES[1:]:
        order, filled, width = treewidth.elimination_order(graph, name, seed=3), graph.copy(), 0
        for node, left in eliminations(graph, order):
            filled.add_edges_from(left.edges(node))
            width = max(width, len(left[node]))
        tree = treewidth.clique_tree(graph, order)
        assert treewidth.induced_width(graph, name, seed=3) == tree.width == width
        assert treewidth.is_chordal(graph) == nx.is_chordal(graph)
        assert treewidth.is_chordal(filled) and treewidth.induced_width(filled) == width
        assert sorted(map(sorted, tree.cliques)) == sorted(map(sorted, nx.find_cliques(filled)))
        assert tree.parents.count(None) == nx.number_connected_components(graph)
        seen = set()
        for clique, parent, shared in zip(tree.cliques, tree.parents, tree.separators, strict=True):
            assert (
                shared
                == clique & seen
                == clique & set(() if parent is None else tree.cliques[parent])
            )
            seen |= clique


def exact_treewidth(graph):
    """The best order of elimination, by dynamic programming over the sets that have gone."""

    @cache
    def best(gone):
        def degree(v):
            merged = nx.node_connected_component(graph.subgraph(gone | {v}), v)
            return len(nx.node_boundary(graph, merged))

        return min((max(degree(v), best(gone | {v})) for v in set(graph) - gone), default=0)

    return best(frozenset())


def test_the_bounds_enclose_the_treewidth():
    for seed in range(14):
        graph = nx.gnm_random_graph(7, 4 + seed, seed=seed)
        found = treewidth.bounds(graph)
        assert found.lower <= exact_treewidth(graph) <= found.upper == found.lower + found.gap


def test_the_lower_bound_contracts_a_least_node_into_its_least_alike_neighbour():
    for seed in range(10):
        graph = left = nx.gnm_random_graph(30, 20 * seed, seed=seed)
        bound = 0
        while left.number_of_edges():
            v = min((left.degree(v), v) for v in left if left.degree(v))[1]
            u = min((len(set(left[v]) & set(left[u])), u) for u in left[v])[1]
            bound = max(bound, left.degree(v))
            left = nx.contracted_nodes(left, u, v, self_loops=False)
        assert treewidth.bounds(graph).lower == bound >= max(nx.core_number(graph).values())


def test_the_lower_bound_sees_through_subdivided_edges():
    subdivided = nx.Graph((end, edge) for edge in combinations(range(7), 2) for end in edge)
    assert treewidth.bounds(subdivided) == (6, 6)
    assert treewidth.bounds(nx.empty_graph(0)) == (0, 0)


def test_a_graph_without_nodes():
    graph = nx.Graph()
    assert treewidth.is_chordal(graph) and treewidth.induced_width(graph) == 0
    assert treewidth.clique_tree(graph).cliques == ()
    assert treewidth.p3c(graph).number_of_nodes() == treewidth.MinPath(graph).width == 0


def test_directions_are_ignored_and_the_keywords_of_apsp_apply():
    square = nx.DiGraph([(0, 1), (2, 1), (2, 3), (0, 3)])
    nx.set_edge_attributes(square, "text", "weight")
    nx.set_edge_attributes(square, 4, "km")
    assert not treewidth.is_chordal(square, unweighted=True)
    assert treewidth.MinPath(square, weight="km", directed=False).distance(1, 3) == 8
    assert not treewidth.p3c(square, weight="km", directed=False).directed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ordering": "min_degree"}, "no ordering 'min_degree'. Choose auto, min-degree"),
        ({"ordering": [0, 1]}, "node 2 0 times"),
        ({"ordering": [0, 1, 1, 2]}, "node 1 2 times"),
        ({"ordering": [0, 1, 7]}, "no node 7"),
        ({"ordering": 3}, "list of nodes"),
        ({"ordering": "random", "seed": -1}, "seed"),
    ],
)
def test_a_bad_ordering_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        apsp(nx.path_graph(3), "snowball", **options)


@pytest.mark.parametrize("kind", KINDS)
def test_dpc_weighs_an_arc_by_the_paths_through_earlier_nodes(kind):
    matrix = random_graph(16, 2.5, kind)
    order = np.random.default_rng(0).permutation(16).tolist()
    found = treewidth.dpc(matrix, order).to_networkx()
    given = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
    for u in order:
        for v in set(order) - {u}:
            part = given.subgraph([u, v, *order[: min(order.index(u), order.index(v))]])
            assert found.has_edge(u, v) == nx.has_path(part, u, v)
            if found.has_edge(u, v):
                length = nx.bellman_ford_path_length(part, u, v)
                assert found[u][v]["weight"] == pytest.approx(length)


@pytest.mark.parametrize("kind", KINDS)
def test_p3c_and_min_path_find_distances(kind):
    matrix = random_graph(30, 2, kind)
    distances, given = oracle(matrix), apsp(matrix).graph.to_networkx()
    partial, routes = treewidth.p3c(matrix), treewidth.MinPath(matrix)
    tails, heads, weights = partial.edge_arrays()
    np.testing.assert_allclose(weights, distances[tails, heads], atol=1e-12)
    assert set(given.edges) < set(partial.to_networkx().edges)
    for (u, v), distance in np.ndenumerate(distances):
        assert routes.distance(u, v) == pytest.approx(distance)
        if distance == math.inf:
            with pytest.raises(NoPathError):
                routes.path(u, v)
        elif u % 5 == 0:
            path = list(routes.path(u, v))
            assert (path[0], path[-1], len(set(path))) == (u, v, len(path))
            assert sum(given[a][b]["weight"] for a, b in pairwise(path)) == pytest.approx(distance)


def test_min_path_needs_no_matrix():
    n = 100_000
    ring = Graph(np.arange(n), np.roll(np.arange(n), -1), np.tile([3, -1], n // 2))
    routes = treewidth.MinPath(ring)
    assert (routes.width, routes.distance(2, 0), routes.distance(n - 1, 0)) == (2, n - 2, -1)
    assert list(routes.path(n - 2, 1)) == [n - 2, n - 1, 0, 1]


@pytest.mark.parametrize(
    ("graph", "cycle"),
    [
        (Graph([0, 1], [1, 1], [1, -1]), [1]),
        (Graph([0, 1], [1, 0], [1, -2]), [0, 1]),
        (Graph([0, 2, 3, 4, 5], [1, 3, 4, 5, 2], [1, 1, -4, 1, 1]), [2, 3, 4, 5]),
        (Graph([0, 1, 2], [1, 2, 0], [0.5, 0.25, -1]), [0, 1, 2]),
    ],
)
def test_dpc_finds_every_negative_cycle(graph, cycle):
    with pytest.raises(NegativeCycleError):  # by its own test, without Bellman-Ford
        consistency.dpc(graph, orderings.triangulated(graph, "auto", None))
    for function in (treewidth.dpc, treewidth.p3c, treewidth.MinPath):
        with pytest.raises(NegativeCycleError) as caught:
            function(graph)
        assert caught.value.cycle == cycle


@pytest.fixture
def no_bellman_ford(monkeypatch):
    monkeypatch.delattr(potentials, "_bellman_ford")


@pytest.mark.parametrize("unit", [1, 0.1, math.pi])
def test_dpc_alone_decides_and_finds_a_simple_cycle(no_bellman_ford, unit):
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(60):
        tails, heads = np.divmod(rng.choice(144, 30, replace=False), 12)
        tails, heads = tails[tails != heads], heads[tails != heads]
        whole = rng.integers(-4, 9, len(tails))
        exact = nx.DiGraph()
        exact.add_weighted_edges_from(zip(tails, heads, whole, strict=True))
        graph = Graph(tails, heads, whole * unit, nodes=12)
        verdicts.add(negative := nx.negative_edge_cycle(exact))
        if negative:
            with pytest.raises(NegativeCycleError) as refusal:
                treewidth.MinPath(graph)
            cycle = list(refusal.value.cycle)
            assert len(set(cycle)) == len(cycle)
            assert nx.path_weight(exact, [*cycle, cycle[0]], "weight") < 0
        else:
            routes, u = treewidth.MinPath(graph), tails[0]
            for v, length in nx.single_source_bellman_ford_path_length(exact, u).items():
                assert routes.distance(u, v) == pytest.approx(length * unit, abs=1e-12)
                assert nx.path_weight(exact, list(routes.path(u, v)), "weight") == length
    assert verdicts == {True, False}


@pytest.mark.parametrize("ordering", ["auto", "random"])
def test_rounding_does_not_build_up_where_every_cycle_has_length_zero(no_bellman_ford, ordering):
    rng = np.random.default_rng(0)
    ends = np.array(nx.gnm_random_graph(150, 900, seed=0).to_directed().edges).T
    height = rng.integers(-(10**6), 10**6, 150)
    weights = (height[ends[1]] - height[ends[0]]) / 10
    tails, heads, found = treewidth.p3c(Graph(*ends, weights), ordering, seed=0).edge_arrays()
    assert found == pytest.approx((height[heads] - height[tails]) / 10, abs=1e-8, rel=0)
    weights[0] -= 1e-6
    with pytest.raises(NegativeCycleError, match="negative length -"):
        treewidth.dpc(Graph(*ends, weights), ordering, seed=0)


def test_min_path_is_exact_or_refuses():
    routes = treewidth.MinPath(([0, 1, 2], [1, 2, 3], [2**52 + 1, 2, 2**52]))
    assert routes.distance(0, 2) == 2**52 + 3
    with pytest.raises(LimitError, match=r"2\*\*53"):
        routes.distance(0, 3)
    with pytest.raises(LimitError, match="overflow"):
        treewidth.MinPath(([0, 1], [1, 2], [1e308, 1e308]))
    rounded = treewidth.MinPath(([0, 1, 2], [1, 2, 0], [0.1, 0.7, -0.8]))
    assert rounded.distance(1, 0) == pytest.approx(-0.1)


@pytest.mark.parametrize("method", ["chleq", "snowball", "snowball-separators"])
def test_any_ordering_gives_the_same_distances(method):
    for matrix in (random_graph(70, 1.5, "negative"), random_graph(50, 4, "float"), grid(8)):
        for ordering in [*HEURISTICS, range(matrix.shape[0])]:
            assert_distances(apsp(matrix, method, ordering=ordering, seed=0), oracle(matrix))


def test_work_that_is_cut_into_many_calls_gives_the_same(monkeypatch):
    matrix = random_graph(80, 3, "negative")
    whole = apsp(matrix, "snowball-separators", ordering="min-fill")
    for module in (pieces, greedy, triangulation):
        monkeypatch.setattr(module, "STEPS_A_CALL", 50)
    cut = apsp(matrix, "snowball-separators", ordering="min-fill")
    assert cut.work == whole.work
    assert_distances(cut, oracle(matrix))


def updates(graph, method):
    return apsp(graph, method, count=True).work["updates"]


def test_the_counts_are_those_of_the_pseudocode():
    # Four nodes in a clique: vertex k has k lower neighbours, and each line is one update.
    graph, dpc = nx.complete_graph(4), 2 * (3 + 1)
    assert updates(graph, "snowball") == dpc + 2 * (1 * 1 + 2 * 2 + 3 * 3)
    assert updates(graph, "snowball-separators") == 3 * dpc
    assert updates(graph, "chleq") == dpc + (0 + 1 + 3 + 6) + 4 * 6
    assert apsp(graph, "floyd-warshall", count=True).work == {"relaxations": 4**3}


def test_snowballs_updates_grow_as_n_squared_at_fixed_treewidth():
    sizes = [125, 250, 500, 1000]
    graphs = [generators.chordal(n, 6, seed=n) for n in sizes]
    counts = [updates(graph, "snowball") for graph in graphs]
    assert np.polyfit(np.log(sizes), np.log(counts), 1)[0] == pytest.approx(2, abs=0.03)
    assert counts[-1] == pytest.approx(6 * 1000**2, rel=0.02)
    assert counts[-1] < updates(graphs[-1], "chleq")


@pytest.mark.parametrize("width", [8, 32, 128])
def test_the_separator_variant_does_fewer_updates_where_separators_are_small(width):
    graph = generators.chordal(512, width, separator=2, seed=width)
    work = apsp(graph, "snowball-separators", count=True).work
    assert (work["induced_width"], work["largest_separator"]) == (width, 2)
    assert work["updates"] < updates(graph, "snowball") / 2


def test_the_largest_separator_goes_first():
    # A clique of four, a leaf on it, and a node that adjoins three of it.
    graph = nx.complete_graph(4)
    graph.add_edges_from([(4, 0), (5, 0), (5, 1), (5, 2)])
    work = apsp(graph, "snowball-separators", ordering=[5, 4, 3, 2, 1, 0]).work
    traversal = work["updates"] - work["dpc_updates"] - work["p3c_updates"]
    assert traversal == 2 * (3 * (4 - 3) + 1 * (5 - 1))


@pytest.mark.parametrize("kind", ["ties", "float", "negative"])
def test_johnsons_heaps_settle_each_pair_once(kind):
    matrix = random_graph(150, 12, kind)
    distances = oracle(matrix)
    for heap in ("binary", "fibonacci"):
        result = apsp(matrix, "johnson", heap=heap, count=True)
        assert_distances(result, distances)
        assert result.work["delete_mins"] == np.isfinite(distances).sum()
        assert result.work["decrease_keys"] > 0
    with pytest.raises(InputError, match="'binary' or 'fibonacci'"):
        apsp(matrix, "johnson", heap="pairing")


def test_floyd_warshall_can_skip_rows_that_miss_the_pivot():
    matrix = random_graph(40, 1, "integer")
    result = apsp(matrix, "floyd-warshall", skip_infinite=True)
    assert_distances(result, shortest_path(matrix, "D"))
    assert result.work["relaxations"] < 40**3 / 2
