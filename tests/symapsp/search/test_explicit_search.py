"""The explicit search against the diagrams, and against a plain search in Python."""

import json
import math
import operator
import re
from itertools import pairwise, product
from random import Random
from types import SimpleNamespace

import networkx as nx
import pytest
from locations import ROOT
from plain_systems import random_model, random_net
from symbolic_oracles import random_number, random_test, seeds

import symapsp as sa
from symapsp._readers.net import Net, Transition
from symapsp._search import moves, search, steps
from symapsp._search.choice import outlook
from symapsp._search.engines import choosing
from symapsp._search.queries import Explorer
from symapsp._search.subjects import DEADLOCKS, START, Nodes, Unsuited, subject_of

pytestmark = pytest.mark.filterwarnings("ignore:.*one branch")


def plain_graph(nodes, steps, start=None):
    """The lightest of the steps (u, v, weight, name), loops included, that the start reaches."""
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    for u, v, weight, name in steps:
        if not graph.has_edge(u, v) or weight < graph[u][v]["weight"]:
            graph.add_edge(u, v, weight=weight, name=name)
    if start is None:
        return graph
    return graph.subgraph({*start, *(v for u in start for v in nx.descendants(graph, u))})


def assert_agrees(explorer, plain, start, rng):
    listing = explorer.listing(10**4, 10**6)
    assert listing.nodes == sorted(plain)
    listed = zip(*(column.tolist() for column in listing[1:]), strict=True)
    edges = {(u, v, w) for u, v, w in plain.edges(data="weight") if u != v or w < 0}
    assert sorted(edges) == [(listing.nodes[a], listing.nodes[b], w) for a, b, w in listed]
    stuck = {u for u in plain if not plain.out_degree(u)}
    figures = len(plain), sum(u != v for u, v in plain.edges), len(stuck)
    assert explorer.census(distances=False)[:3] == figures
    assert explorer.count(DEADLOCKS) == len(stuck)
    if not plain:
        return
    if any(w < 0 for _, _, w in plain.edges(data="weight")):
        with pytest.raises(Unsuited, match="negative"):
            explorer.layer_sizes(START)
        return
    if start:
        far, census = nx.multi_source_dijkstra_path_length(plain, start), explorer.census()
        assert census[:4] == (*figures, max(far.values()))
        assert (census.nearest and census.nearest.distance) == min(
            map(far.get, stuck), default=None
        )
    for _ in range(3):
        sources, goal = (
            rng.sample(sorted(plain), min(len(plain), rng.choice([1, 2]))) for _ in "uv"
        )
        far, sources = (
            nx.multi_source_dijkstra_path_length(plain, sources),
            Nodes("listed", sources),
        )
        assert explorer.contains(goal[0])
        sizes = explorer.layer_sizes(sources)
        assert sizes == {d: list(far.values()).count(d) for d in far.values()}
        assert explorer.count(explorer.within(sources, 1, 2)) == sizes[1] + sizes[2]
        for wanted, ends in ((Nodes("listed", goal), goal), (DEADLOCKS, stuck)):
            way = explorer.way(sources, wanted)
            assert (way and way.distance) == min((far[v] for v in ends if v in far), default=None)
            if way:
                hops = [plain[u][v] for u, v in pairwise(way.nodes)]
                assert way.nodes[0] in sources.given and way.nodes[-1] in ends
                assert sum(hop["weight"] for hop in hops) == way.distance
                assert explorer.names(way.nodes) == [hop["name"] for hop in hops]


def random_rule(rng, names):
    """Any relation: solved for the target, half solved, or not at all."""
    a, b = rng.sample(names, 2)
    reads = [f"u.{name}" for name in names]
    both, number = [*reads, f"v.{a}", f"v.{b}"], random_number(rng, reads, 2)
    table = [rng.randint(-1, 5) for _ in range(9)]
    parts = [
        f"v.{a} == u.{a} + {rng.choice([1, -1, 2])}",
        f"v.{a} == ({number}) % 5",
        f"v.{a} != u.{a}",
        f"v.{a} == u.{b} and v.{b} == u.{a}",
        f"{rng.choice([2, -3])} * v.{a} == {number}",
        f"v.{a} == {table}[u.{b} % 9]",
        f"{table}[(v.{a} + u.{b}) % 9] == u.{a}",
        f"abs(v.{a} - u.{a}) + abs(v.{b} - u.{b}) == 1",
        f"(v.{a} == u.{a} + 1 or v.{b} == 0)",
        f"(v.{a} ^ u.{a}) & (u.x - 9) in (1, 2, 4)",
        f"v.{a} * 2**70 + v.{b} == u.{b} * 2**70 + 1",
        f"v.{a} >= 0 <= v.{b} and {random_test(rng, both, 2)}",
    ]
    when = " and ".join([rng.choice(parts)] + [random_test(rng, reads, 1)] * (rng.random() < 0.5))
    term = random_number(rng, both, 1)
    weight = rng.choice(["0", "4", f"({term}) % 5", f"({term}) % 12 + 1", f"({term}) % 19 - 1"])
    return sa.Rule(when, weight, rng.sample(names, rng.random() < 0.15))


@seeds(60)
def test_random_models(seed, monkeypatch):
    rng = Random(seed)
    if seed % 3 == 0:  # so that small fields take the ways of wide ones, and blocks are many
        for module, name, value in [
            (moves, "_FEW_VALUES", 0),
            (moves, "_LARGEST_TABLE", 0),
            (steps, "_NARROW_BITS", 1),
            (search, "_MOST_STEPS_OF_A_BLOCK", 20),
        ]:
            monkeypatch.setattr(module, name, value)
    sizes = dict(
        zip("xyz", rng.choice([(3, 4), (9, 2), (2, 3, 2), (1, 5), (2, 2, 2)]), strict=False)
    )
    rules = [random_rule(rng, list(sizes)) for _ in range(rng.randint(1, 4))]
    if seed % 2:
        rules = [sa.Rule(rule.when, "3", rule.free) for rule in rules]
    undirected = rng.random() < 0.3
    legal = rng.choice(["u.x >= 0", "u.x >= 0", f"u.y != 2 or {random_test(rng, ['u.x'], 1)}"])
    start = rng.choice([None, "u.x == 0", "u.x == 0 and u.y == 1", "u.x + u.y == 2"])
    records = {
        values: SimpleNamespace(**dict(zip(sizes, values, strict=True)))
        for values in product(*map(range, sizes.values()))
    }
    nodes, found = [u for u in records if eval(legal, {"u": records[u]})], []
    for position, rule in enumerate(rules, 1):
        changes = {*re.findall(r"v\.(\w)", rule.when), *rule.free}
        when, weight = (compile(text, "rule", "eval") for text in (rule.when, rule.weight))
        for u, v in product(nodes, nodes):
            kept = all(a == b or name in changes for name, a, b in zip(sizes, u, v, strict=True))
            if kept and eval(when, scope := {"u": records[u], "v": records[v]}):
                found.append((u, v, eval(weight, scope), f"rule {position}"))
    found += [(v, u, w, f"{name}, backwards") for u, v, w, name in found] * undirected
    first = start and [u for u in nodes if eval(start, {"u": records[u]})]
    plain = plain_graph(nodes, found, first)
    graph = sa.define(sizes, rules, nodes=legal, start=start, undirected=undirected)
    assert_agrees(Explorer(subject_of(graph._definition)), plain, first, rng)
    with choosing("symbolic"):
        assert set(graph.edges()) == {(u, v) for u, v in plain.edges if u != v}


@pytest.mark.parametrize(
    "rule",
    [
        "v.a[u.i] == (u.a[u.i] + 1) % 3",
        "v.a[u.i] == u.a[u.j] and v.a[u.j] == u.a[u.i] and v.i == u.j",
        "v.a[u.i - 2] != u.a[u.a[0]]",
        "v.a[v.i] > u.a[v.i] and v.j != u.j",
        "distinct(v.a) and v.a[0] == u.i",
    ],
)
def test_computed_indices(rule):
    graph = sa.define({"i": 3, "j": 2, "a": (3, 3)}, rule)
    with choosing("symbolic"):
        expected = set(graph.edges())
    nodes, tails, heads, _ = Explorer(subject_of(graph._definition)).listing(10**4, 10**6)
    assert (
        expected and {(nodes[a], nodes[b]) for a, b in zip(tails, heads, strict=True)} == expected
    )


@seeds(25)
def test_random_nets(seed):
    rng = Random(seed)
    places, transitions = range(rng.choice([3, 5, 70])), []
    for number in range(rng.randint(2, 7)):
        active = [*places[:2], *places[-2:]]
        take = {p: rng.choice([1, 1, 2]) for p in rng.sample(active, rng.randint(0, 2))}
        give = {p: rng.choice([1, 1, 3]) for p in rng.sample(active, rng.randint(0, 2))}
        below = {p: rng.randint(1, 6) for p in {*give, *rng.sample(active, rng.randint(0, 1))}}
        transitions.append(Transition(f"t{number}", take, give, below))
    start = tuple(rng.choice([0, 1, 1, 2]) for _ in places)
    markings, found = [start], []
    for u in markings:
        for name, take, give, below in transitions:
            if all(take.get(p, 0) <= u[p] < below.get(p, 99) for p in {*take, *below}):
                v = tuple(u[p] - take.get(p, 0) + give.get(p, 0) for p in places)
                found.append((u, v, 1, name))
                markings += [v] * (v not in markings)
    net = Net(tuple(map(str, places)), start, tuple(transitions))
    assert_agrees(Explorer(net), plain_graph(markings, found), [start], rng)


def test_an_unbounded_net_ends_in_its_pump():
    make = Transition("make", {0: 1}, {0: 1, 1: 1}, {})
    with pytest.raises(sa.InputError, match=r'unbounded.*"stock".*make'):
        Explorer(Net(("machine", "stock"), (1, 10**9), (make,))).census()


@seeds(16)
def test_random_networks(seed, tmp_path):
    rng, names, synchronous = Random(seed), "abcde", seed % 2 == 1

    def rule(depth):
        if not depth:
            return rng.choice(["", "!"]) + rng.choice([*names, *names, "0"])
        return f"({rule(depth - 1)} {rng.choice('&|')} {rule(rng.randrange(depth))})"

    rules = {name: rule(rng.randint(0, 3)) for name in names}
    (tmp_path / "n.bnet").write_text("\n".join(f"{name}, {x}" for name, x in rules.items()))
    python = [
        x.replace("!", " not ").replace("&", "and").replace("|", "or") for x in rules.values()
    ]
    states, found = list(product((0, 1), repeat=5)), []
    for u in states:
        v = tuple(int(eval(x.strip(), dict(zip(names, u, strict=True)))) for x in python)
        flips = [(u, (*u[:i], v[i], *u[i + 1 :]), 1, names[i]) for i in range(5) if u[i] != v[i]]
        found += [(u, v, 1, "update")] if synchronous else flips
    graph, plain = sa.load(tmp_path / "n.bnet", synchronous=synchronous), plain_graph(states, found)
    assert_agrees(Explorer(subject_of(graph._definition)), plain, None, rng)
    with choosing("symbolic"):
        assert set(graph.edges()) == {(u, v) for u, v in plain.edges if u != v}


def test_wide_fields_in_several_words():
    far = 2**60
    king = "max(abs(v.x - u.x), abs(v.y - u.y)) == 1"
    box = f"abs(u.x - {far}) <= 3 and abs(u.y - 5) <= 3"
    graph = sa.define({"x": 2**61, "y": 2**40}, king, nodes=box, start=f"u == ({far}, 5)")
    assert Explorer(subject_of(graph._definition)).census()[:4] == (49, 312, 0, 3)


def test_a_rule_with_too_many_steps_backwards_is_followed_forwards():
    rules = ["u.x < 40 and v.x == u.x + 1", "u.x < 40 and v.x == u.x + 2", "v.x == 20 and u.x > 30"]
    explorer = Explorer(subject_of(sa.define({"x": 2**50}, rules)._definition))
    assert explorer.way(Nodes("listed", [(0,)]), Nodes("listed", [(20,)])).distance == 10


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (lambda: sa.load("grid:2^32,2^32"), r"more than [\d,]+ states.*--max-memory"),
        (lambda: sa.define({"x": 2**40}, nodes="u.x != 7"), "more than"),
        (lambda: sa.define({"x": 2**40}, "v.x > u.x", start="u.x == 0"), "more than"),
        (lambda: sa.load("path:2^70"), "62 bits"),
        (
            lambda: sa.define({"x": 3}, [("v.x > u.x", 1), ("v.x < u.x", 2**70)], start="u.x == 2"),
            "2\\^62",
        ),
    ],
)
def test_limits_are_refused_at_once(graph, words):
    with sa.limits(timeout=20), pytest.raises(sa.LimitError, match=words):
        Explorer(subject_of(graph()._definition)).census()


def test_the_limit_is_over_a_hundred_million_states_in_four_gigabytes():
    system = Explorer(subject_of(sa.load("grid:2^31,2^31")._definition)).system
    with sa.limits(max_memory=4 * 10**9):
        assert search.most_states(system) > 10**8


@pytest.mark.parametrize("engine", ["explicit", "symbolic", None])
@seeds(8)
def test_sets_are_combined_and_stepped_as_in_python(seed, engine):
    rng = Random(seed)
    system = random_net(rng) if seed % 2 else random_model(rng, weights=(1, 2))
    graph, some = system.load(), set(rng.sample(sorted(system.nodes), len(system.nodes) // 2))
    with choosing(engine):
        near = {v for v, d in system.distances(system.start).items() if d <= 1}
        sets = [
            (graph.nodes(), system.nodes),
            (graph.start(), system.start),
            (graph.deadlocks(), system.deadlocks),
            (graph.nodes(some), some),
            (graph.nodes(lambda u: u[0] == 1), {u for u in system.nodes if u[0] == 1}),
            (graph.start().ball(1), near),
        ]
        for made, plain in sets:
            assert set(~made) == system.nodes - plain and set(made - some) == plain - some
            assert set(made.successors()) == {v for u, v, *_ in system.steps if v != u in plain}
            assert not plain or set(made.sample(40 * len(plain))) == plain
            other, twin = rng.choice(sets)
            for how in (operator.and_, operator.or_, operator.sub, operator.xor):
                assert sorted(how(made, other)) == sorted(how(plain, twin))
            for how in (operator.eq, operator.le, operator.lt, operator.ge, operator.gt):
                assert how(made, other) is how(plain, twin)


def test_a_set_that_the_diagrams_found_can_still_be_searched():
    graph = sa.load("hanoi:4")
    with choosing("symbolic"):
        ring = graph.nodes([(0, 0, 0, 0)]).ball(1) - graph.nodes(lambda u: u.peg[0] == 0)
    with choosing("explicit") as choice:
        assert ring.layer_sizes()[0] == 2 and ring.distance((2, 2, 2, 2)) == 14
    assert choice.engine == "explicit"


def test_a_set_inside_a_condition_is_left_to_the_diagrams():
    graph = sa.load("hanoi:3")
    some = graph.nodes([(0, 0, 0), (1, 1, 1)])
    inside = graph.nodes(lambda u: some(u) & (u.peg[0] == 1))
    with choosing("explicit"), pytest.raises(Unsuited, match="a condition calls"):
        inside.count()
    assert list(inside) == [(1, 1, 1)]


def test_the_pocket_cube_has_the_published_layers():
    for half, sizes in ((0, [1, 6, 27, 120, 534, 2256]), (1, [1, 9, 54, 321, 1847, 9992])):
        cube = sa.load(ROOT / "examples/models/pocket-cube.toml", half=half)
        with choosing("explicit"):
            assert [cube.start().sphere(k).count() for k in range(6)] == sizes


def test_public_nets_and_networks_have_their_independent_figures(shared):
    rows = json.loads((shared / "systems.json").read_text())
    rows = [row for row in rows if re.search("petri|boolean", row["graph"]) and "edges" in row]
    assert len(rows) > 20
    for row in (row for row in rows if row["nodes"] < 10**4):
        census = Explorer(subject_of(sa.load(shared / row["graph"])._definition)).census()
        found = census._asdict() | {"deadlock_distance": census.nearest and census.nearest.distance}
        assert all(found[key] == row[key] for key in found if key in row), row["graph"]


def test_a_trace_names_its_steps_however_heavy_they_are():
    g = sa.define({"x": 3}, lambda u, v: [sa.Rule(v.x == u.x + 1, 10**30, name="up")])
    with choosing("explicit"):
        assert list(g.nodes([0]).trace(2)) == [(None, 0), ("up", 1), ("up", 2)]


def test_the_outlook_sees_the_end_of_a_bell_and_none_of_a_power():
    bell = [math.comb(40, k) for k in range(18)]
    assert 2**39 < outlook(bell, sum(bell)) < 2**42
    for sizes in ([k * k for k in range(1, 200)], [3**k for k in range(20)]):
        assert outlook(sizes, sum(sizes)) == math.inf
