"""The graph objects of other libraries, in both engines."""

import math
import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import explicit
import symapsp as sa
from explicit import InputError, tsp

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
both = pytest.mark.parametrize("solve", [explicit.apsp, sa.apsp])
EDGES = [(0, 1, 4), (1, 2, 5), (0, 2, 20), (0, 1, 3), (2, 2, 1), (3, 0, 0), (2, 3, 7)]


def from_igraph(directed):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph(5, [edge[:2] for edge in EDGES], directed=directed)
    graph.es["weight"] = [edge[2] for edge in EDGES]
    return graph, graph.distances(weights="weight")


def from_rustworkx(directed):
    rx = pytest.importorskip("rustworkx")
    graph = rx.PyDiGraph() if directed else rx.PyGraph()
    graph.add_nodes_from("abcde")
    graph.add_edges_from(EDGES)
    return graph, rx.floyd_warshall_numpy(graph, weight_fn=float).tolist()


def from_networkit(directed):
    nk = pytest.importorskip("networkit")
    graph = nk.Graph(5, weighted=True, directed=directed)
    for edge in EDGES:
        graph.addEdge(*edge)
    found = np.array(nk.distance.APSP(graph).run().getDistances())
    return graph, np.where(found > 1e300, np.inf, found).tolist()


@both
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("build", [from_igraph, from_rustworkx, from_networkit])
def test_distances_are_the_librarys_own(build, directed, solve):
    graph, wanted = build(directed)
    found = solve(graph)
    assert [[found.distance(u, v) for v in range(5)] for u in range(5)] == wanted
    assert solve(graph, weight=None).distance(0, 2) == 1
    assert solve(graph, weight=lambda u, v, data: None if v == 2 else 1).distance(0, 2) == math.inf
    with pytest.raises(InputError, match="No edge has the attribute 'km'"):
        solve(graph, weight="km")


@both
def test_igraph_vertices_go_by_their_names(solve):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.TupleList([("a", "b", 4), ("b", "c", None)], weights=True)
    with pytest.warns(UserWarning, match="1 of 2 edges"):
        assert solve(graph).distance("c", "a") == 5
    graph.vs["name"] = ["a", "a", "b"]
    with pytest.warns(UserWarning, match="indices"):
        assert solve(graph, weight=None).distance(2, 0) == 2


def test_removed_nodes_leave_the_others_their_indices():
    first, second = from_rustworkx(False)[0], from_networkit(False)[0]
    first.remove_node(1)
    second.removeNode(1)
    for graph in (first, second):
        found = explicit.apsp(graph)
        assert (list(found.nodes), found.distance(0, 2)) == ([0, 2, 3, 4], 7)


def test_payloads_of_rustworkx():
    graph = pytest.importorskip("rustworkx").generators.cycle_graph(3)
    assert tsp.solve(graph, iterations=1).length == 3
    for payload in (2, {"weight": 2}, SimpleNamespace(weight=2)):
        for edge in graph.edge_indices():
            graph.update_edge_by_index(edge, payload)
        assert explicit.bottleneck(graph).width(0, 1) == 2
    graph.update_edge_by_index(0, "far")
    with pytest.raises(InputError, match="0 -> 1 has weight 'far'"):
        explicit.apsp(graph)


@both
def test_weights_that_count_1_for_want_of_an_attribute_get_a_warning(solve):
    some = nx.Graph([("a", "b", {"weight": 4}), ("b", "c", {})])
    with pytest.warns(UserWarning, match="1 of 2 edges have no 'weight', such as 'b' -> 'c'"):
        assert solve(some).distance("a", "c") == 5
    other = nx.MultiDiGraph([("a", "b", {"length": 4}), ("b", "c", {"length": 5, "id": 1})])
    with pytest.warns(UserWarning, match='every edge counts 1.* "length", or') as caught:
        assert solve(other).distance("a", "c") == 2
    assert caught[0].filename == __file__
    assert solve(other, weight="length").distance("a", "c") == 9
    assert solve(other, weight=None).distance("a", "c") == 2
    assert solve(nx.Graph([(0, 1, {"colour": "red", "year": 1999})])).distance(0, 1) == 1


def test_no_library_is_loaded_to_recognise_its_graphs():
    script = (
        "import sys, explicit; explicit.as_graph([[0]]);"
        "assert not {'igraph', 'rustworkx', 'networkit', 'networkx', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
