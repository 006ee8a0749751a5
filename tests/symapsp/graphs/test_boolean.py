"""Boolean networks against Python's own evaluation, and against published figures."""

import io
import json
from random import Random

import networkx as nx
import pytest
from boolean_networks import loaded, random_rules, state_graph
from symbolic_oracles import assert_distances, assert_same_graph, digraph, seeds, triples

import symapsp as sa


@seeds(20)
@pytest.mark.parametrize("synchronous", [False, True])
def test_random_networks(seed, synchronous):
    rng = Random(seed)
    rules = random_rules(rng, most=5)
    graph = loaded(rules, synchronous=synchronous)
    truth = state_graph(rules, list(graph.fields), synchronous)
    assert set(graph.deadlocks()) == {u for u in truth if not truth[u]}
    assert set(graph.loops()) == set(nx.nodes_with_selfloops(truth))
    plain = digraph(truth, triples(truth))
    for u, v in list(plain.edges)[:3]:
        assert list(graph.nodes([u]).trace([v])) == [(None, u), (truth[u][v]["name"], v)]
    assert_same_graph(graph, plain)
    if seed < 4:
        assert_distances(sa.apsp(graph), plain, rng)


def test_conditions_name_variables():
    graph = loaded({"a": "!A", "A": "a & light"})
    assert graph.fields == {"a": 2, "A": 2, "light": 2}
    assert list(graph.deadlocks() & graph.nodes(lambda u: u.light == 0)) == [(1, 0, 0)]


def test_the_header_tells_the_format():
    assert sa.load(io.StringIO("# c\ntargets, factors\na, !a\n")).number_of_edges() == 2


def test_a_wrong_update():
    with pytest.raises(sa.InputError, match="synchronous is 0 or 1"):
        loaded({"a": "a"}, synchronous="sometimes")


def test_published_networks(shared):
    for row in json.loads((shared / "systems.json").read_text()):
        if row["graph"].endswith(".bnet") and row["nodes"] < 2**200:
            graph = sa.load(shared / row["graph"])
            found = graph.number_of_nodes(), graph.deadlocks().count()
            assert found == (row["nodes"], row["deadlocks"])
            assert "edges" not in row or graph.number_of_edges() == row["edges"]
