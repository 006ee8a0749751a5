"""CTL and lassos against a plain evaluator, and at depths that single steps never cover."""

from itertools import islice, pairwise
from random import Random

import networkx as nx
import pytest
from locations import ROOT
from small_systems import random_system, some
from symbolic_oracles import seeds

import symapsp as sa
from symapsp._algorithms import lassos, recurrence


@pytest.fixture(params=["rounds", "closure"])
def method(request, monkeypatch):
    """Let each of the two methods win the race."""
    monkeypatch.setattr(recurrence, "_HEAD_START", -1)
    monkeypatch.setattr(recurrence, "_FREE_ROUNDS", 1)
    monkeypatch.setattr(
        recurrence, "race", lambda entries: entries[request.param == "closure"][1]()
    )


def endless(plain):
    plain = plain.to_directed()
    plain.add_edges_from([(u, u) for u in plain if not plain[u]])
    return plain


def leading_to(plain, within, goal):
    part = plain.subgraph(within | goal)
    return goal.union(*(nx.ancestors(part, u) for u in goal))


def staying(plain, within, fair):
    parts = nx.strongly_connected_components(plain.subgraph(within))
    good = (c for c in parts if plain.subgraph(c).edges and all(c & goal for goal in fair))
    return leading_to(plain, within, set().union(*good))


def case(seed):
    rng = Random(seed)
    graph, plain = random_system(rng, [-1, 0, 3] if seed % 4 == 0 else [1])
    p, q, *fair = (set(some(rng, plain, share)) for share in [0.8, 0.2, 0.6, 0.4][: 2 + seed % 3])
    return graph, endless(plain), p, q, fair


@seeds(25)
def test_operators(seed, method):
    graph, plain, p, q, fair = case(seed)
    every = set(plain)
    live = staying(plain, every, fair)
    escaping = leading_to(plain, every - q, (every - p - q) & live)
    truths = {
        "EX": {u for u in plain if set(plain[u]) & live & p},
        "AX": {u for u in plain if set(plain[u]) & live <= p},
        "EF": leading_to(plain, every, p & live),
        "AF": every - staying(plain, every - p, fair),
        "EG": staying(plain, p, fair),
        "AG": {u for u in plain if {u, *nx.descendants(plain, u)} & live <= p},
        "EU": leading_to(plain, p, q & live),
        "AU": every - escaping - staying(plain, every - q, fair),
    }
    for name, truth in truths.items():
        sets = map(graph.nodes, [p, q] if "U" in name else [p])
        assert set(getattr(sa.ctl, name)(*sets, fair=map(graph.nodes, fair))) == truth, name


@seeds(36)
def test_lassos(seed, method, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(lassos, "_LARGEST_BALL", 0)
        monkeypatch.setattr(lassos, "_WALKED", 1)
    graph, plain, within, sources, fair = case(seed)
    if not sources & staying(plain, within, fair):
        with pytest.raises(sa.NoPathError):
            graph.nodes(sources).lasso(within, fair)
        return
    stem, cycle = run = graph.nodes(sources).lasso(within, fair)
    nodes = [node for _, node in stem + cycle]
    assert nodes[0] in sources and set(nodes) <= within and stem[-1][1] == cycle[-1][1]
    assert all(plain.has_edge(*step) for step in pairwise(nodes))
    assert all(any(node in goal for _, node in cycle) for goal in fair)
    assert all(name or node in graph.deadlocks() for name, node in stem[1:] + cycle)
    assert "for ever" in str(run)


def test_huge_depths():
    n = 2**24
    rho = sa.define({"x": n}, lambda u, v: [v.x == u.x + 1, (u.x == n - 1) & (v.x == n - 3)])
    start, last = rho.nodes([0]), rho.nodes([n - 1])
    assert sa.ctl.AF(last) == rho.nodes() and sa.ctl.EG(~rho.nodes([5])).count() == n - 6
    run = start.lasso(fair=last)
    assert list(islice(run.stem, 2)) == [(None, 0), ("rule 1", 1)]
    assert sorted(node for _, node in run.cycle) == [n - 3, n - 2, n - 1]
    assert "more steps" in str(run)


def test_a_deep_chain_of_unfair_cycles():
    rungs = lambda u, v: [v.x == u.x + 1, (u.x % 2 == 1) & (v.x == u.x - 1)]  # noqa: E731
    ladder = sa.define({"x": 2**40}, rungs)
    fair = [lambda u: u.x % 4 == 0, lambda u: (u.x % 4 == 2) | (u.x == 1001)]
    assert sa.ctl.EG(ladder.nodes(), fair) == ladder.nodes(lambda u: u.x <= 1001)


def test_philosophers_can_starve():
    table = sa.load(ROOT / "examples/models/philosophers.toml", n=12)
    eats = [table.nodes(f"u.state[{i}] == 2") for i in range(3)]
    assert not table.start() <= sa.ctl.AF(eats[1], fair=[eats[0], eats[2]])
    _, cycle = table.start().lasso(~eats[1], [eats[0], eats[2]])
    assert len(cycle) == 6


def test_peterson(shared):
    for bug in (0, 1):
        g = sa.load(shared / "models/peterson.toml", bug=bug)
        waiting, critical = g.nodes("u.pc[0] == 2"), g.nodes("u.pc[0] == 3")
        both = critical & g.nodes("u.pc[1] == 3")
        assert (g.start() <= sa.ctl.AG(~both)) == (not bug)
        assert (waiting <= sa.ctl.AF(critical)) == (not bug)


def test_bad_arguments_and_limits():
    path, stages = sa.load("cycle:2^60", directed=True), []
    with pytest.raises(sa.InputError, match="sets of nodes"):
        sa.ctl.EF(lambda u: u.x == 0)
    with pytest.raises(sa.InputError, match="different nodes"):
        sa.ctl.EU(path.nodes(), sa.load("path:3").nodes())
    with pytest.raises(sa.LimitError), sa.limits(timeout=0.1, progress=stages.append):
        sa.ctl.AF(path.nodes([0]))
    assert stages


def test_long_nodes_give_way_to_the_rules_names():
    def rules(u, v):
        return [sa.Rule(v.x[3] > u.x[3], name="on"), sa.Rule(v.x[3] < u.x[3], name="off")]

    g = sa.define({"x": (2, 30)}, rules, start=lambda u: u == (1, *[0] * 29))
    assert str(g.is_acyclic().counterexample) in ("on -> off", "off -> on")
    assert str(g.start().lasso()).splitlines() == [
        "from x[0] = 1, the rest 0",
        "then for ever",
        "  on: x[3] = 1",
        "  off: x[3] = 0",
    ]
