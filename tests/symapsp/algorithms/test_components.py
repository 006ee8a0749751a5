"""Components against NetworkX, published figures, and counts that nothing could list."""

import itertools
import json
from random import Random

import networkx as nx
import pytest
from boolean_networks import loaded, random_rules, state_graph
from symbolic_oracles import random_graph, seeds

import symapsp as sa
from symapsp._algorithms import batches, components, reduction, traps
from symapsp._algorithms.closure import closure

KINDS = ("strongly_connected_components", "weakly_connected_components", "attracting_components")


@pytest.fixture(params=["search", "closure"])
def method(request, monkeypatch):
    """Let each of the two methods win the race."""
    monkeypatch.setattr(components, "_HEAD_START", -1)
    winner = request.param == "closure"
    monkeypatch.setattr(components, "race", lambda entries: entries[winner][1]())
    monkeypatch.setattr(batches, "_COUNTED_ONE_BY_ONE", 1)


def assert_components(graph, plain):
    for kind in KINDS:
        found, truth = getattr(graph, kind)(), list(getattr(nx, kind)(plain))
        assert found.count() == len(found) == len(truth)
        assert bool(found) == bool(truth)
        assert {frozenset(part) for part in found} == set(map(frozenset, truth))
        assert set(found.nodes()) == set().union(*truth)
        for part in truth[:4]:
            assert set(found.of(max(part))) == part
        largest = found._largest(3)
        assert [size for size, _ in largest] == sorted(map(len, truth), reverse=True)[:3]
        assert all(found.of(node).count() == size for size, node in largest)


@seeds(15)
def test_listed_graphs(seed, method):
    assert_components(*random_graph(Random(seed), [0, 1, 5], most=9))


@seeds(15)
def test_boolean_networks(seed, method, monkeypatch):
    rng = Random(seed)
    monkeypatch.setattr(reduction, "_LARGEST_RULE", rng.choice((1, 2000)))
    rules, synchronous = random_rules(rng), seed % 4 == 0
    graph = loaded(rules, synchronous=synchronous)
    assert_components(graph, state_graph(rules, list(graph.fields), synchronous))


@pytest.mark.parametrize(
    "text",
    [
        "a, !a&b&c | a&!b; b, !a&b | a&!b&!c; c, !c&b | c&(a&!b | a&b)",
        "a, !a&!c | a&c; b, 0; c, !c&!a | !c&a&b | c&a&b",
        "b, a; c, !b&!d | a&d&!b | b&!a&d; d, !e | d&!a; e, e&d | !e&!d",
        "a, !a; b, a & i; c, b | c & j; d, !e & b; e, d; f, d & !f | c",
        "a, !b | c; b, !a | c; c, a & b",
    ],
)
@pytest.mark.parametrize("rounds", [0, 32])
def test_attractors_that_share_a_trap_space_or_drive_others(text, rounds, monkeypatch):
    monkeypatch.setattr(traps, "_ROUNDS_PER_EVENT", rounds)
    rules = dict(line.strip().split(",") for line in text.split(";"))
    graph = loaded(rules)
    truth = nx.attracting_components(state_graph(rules, list(graph.fields)))
    assert set(map(frozenset, graph.attracting_components())) == set(map(frozenset, truth))


def test_switches_are_put_in_order():
    """In the order of its lines, the diagram of the fixed points would have 2^60 nodes."""
    rules = {f"x{i}": f"y{i}" for i in range(60)} | {f"y{i}": f"x{i}" for i in range(60)}
    with sa.limits(timeout=60):
        assert loaded(rules).attracting_components().nodes().count() == 2**60


@seeds(15)
def test_rules_with_starts_and_subgraphs(seed, method):
    rng, sizes = Random(seed), {"a": 3, "b": 2, "c": 3, "d": 2}
    nodes = list(itertools.product(*map(range, sizes.values())))
    moves = [
        (*rng.sample(range(4), 2), *(rng.randrange(3) for _ in "xyz"))
        for _ in range(rng.randint(0, 25))
    ]
    plain = nx.DiGraph()
    plain.add_nodes_from(nodes)
    for u, (i, j, x, y, z) in itertools.product(nodes, moves):
        if (u[i], u[j]) == (x, y) and (v := (*u[:i], z, *u[i + 1 :])) in plain:
            plain.add_edge(u, v)
    starts = rng.sample(nodes, seed % 3)
    graph = sa.define(
        sizes,
        lambda u, v: [(u[i] == x) & (u[j] == y) & (v[i] == z) for i, j, x, y, z in moves],
        start=(lambda u: sa.any_of(u == start for start in starts)) if starts else None,
    )
    if starts:
        plain = plain.subgraph(set(starts).union(*(nx.descendants(plain, u) for u in starts)))
    assert_components(graph, plain)
    kept = [u for u in plain if rng.random() < 0.7]
    assert_components(graph.nodes(kept).subgraph(), plain.subgraph(kept))


@seeds(10)
def test_closure(seed):
    rules = random_rules(Random(seed), most=5)
    graph = loaded(rules)
    truth = nx.transitive_closure(state_graph(rules, list(graph.fields)), reflexive=True)
    found = closure(graph._definition.events, graph._definition.nodes)
    assert set(sa.PairSet(graph, found)) == set(truth.edges)


def counts(graph):
    return [getattr(graph, kind)().count() for kind in KINDS]


def test_no_nodes():
    assert counts(sa.from_networkx(nx.DiGraph())) == [0, 0, 0]


def test_a_path_of_2_to_the_60_nodes():
    path = sa.define({"x": 2**60}, lambda u, v: v.x == u.x + 1)
    assert counts(path) == [2**60, 1, 1]
    assert list(path.attracting_components().nodes()) == [2**60 - 1]
    with pytest.raises(sa.InputError, match="no attracting component"):
        path.attracting_components().of(5)
    with pytest.raises(sa.InputError, match="not in the graph"):
        path.weakly_connected_components().of(-1)


def test_rows_of_many_lengths():
    rows = sa.define(
        {"row": 3 * 2**40, "col": 2**32},
        lambda u, v: [v.col == u.col + 1, v.col == u.col - 1],
        nodes=lambda u: u.col <= u.row,
    )
    found = rows.strongly_connected_components()
    assert (found.count(), found.of((9, 2)).count()) == (3 * 2**40, 10)
    assert [size for size, _ in found._largest(2)] == [2**32, 2**32]


def test_a_hundred_parts_with_two_attractors_each():
    steps = [(0, 1), (0, 3), (1, 2), (2, 1), (3, 4), (4, 3)]
    graph = sa.define(
        {f"p{i}": 5 for i in range(100)},
        lambda u, v: [sa.any_of((u[i] == a) & (v[i] == b) for a, b in steps) for i in range(100)],
    )
    found = graph.strongly_connected_components()
    assert (found.count(), found._largest(1)[0][0]) == (3**100, 2**100)
    attractors = graph.attracting_components()
    assert attractors.count() == 2**100
    with pytest.raises(OverflowError, match="count"):
        len(attractors)


def test_limits_act():
    stages = []
    orbits = sa.define({"x": 2**40}, lambda u, v: v.x == (77 * u.x + 1) % 2**40)
    with pytest.raises(sa.LimitError), sa.limits(timeout=0.2, progress=stages.append):
        orbits.strongly_connected_components()
    assert stages


def test_published_systems(shared):
    rows = json.loads((shared / "systems.json").read_text())
    rows = [r for r in rows if "attracting" in r and r["nodes"] <= 2_048]
    for row in rows:
        graph = sa.load(shared / row["graph"])
        attractors = graph.attracting_components()
        found = {
            "strong": graph.strongly_connected_components().count(),
            "attracting": attractors.count(),
            "attracting_nodes": attractors.nodes().count(),
        }
        if "synchronous_attracting" in row:
            graph = sa.load(shared / row["graph"], synchronous=True)
            found["synchronous_attracting"] = graph.attracting_components().count()
        assert all(row.get(key, value) == value for key, value in found.items()), row["graph"]
