import io
import json
import re
from itertools import product
from random import Random
from types import SimpleNamespace

import networkx as nx
import pytest
from fuzzing import fuzz
from symbolic_oracles import (
    ORDERS,
    assert_same_graph,
    assert_solves,
    digraph,
    methods_for,
    random_number,
    random_test,
    seeds,
    triples,
)

import symapsp as sa

MODEL = """# Two counters, and lamps.
[params]
n = 2
top = "n + 1"

[fields]
x = "top"
lamp = { size = 2, count = "n" }

[graph]
nodes = "sum(u.lamp) <= u.x"
start = "u.x == 0"
undirected = true

[[edge]]
when = "v.x == (u.x + 1) % top"
weight = "1 + abs(u.x - 1) if u.lamp[0] else 2"

[[edge]]
for = { i = "range(n)" }
when = "v.lamp[i] != u.lamp[i] and all(u.lamp[j] == 1 for j in range(i))"
free = ["x"]
"""


def load(text, **options):
    return sa.load(io.StringIO(text), format="toml", **options)


def random_rule(rng, names):
    """A move of some fields under a guard, as the texts of a model file."""
    seen = rng.sample(names, rng.choice([1, 1, len(names)]))
    reads = [f"u.{name}" for name in seen]
    moves = [
        rng.choice(
            [
                f"v.{name} == u.{name} + {rng.choice([1, 1, -1, 2])}",
                f"v.{name} == {random_number(rng, reads, 1)} % 4",
                f"v.{name} != u.{name}",
            ]
        )
        for name in rng.sample(seen, rng.randint(1, len(seen)))
    ]
    # In front of a guard, since a guard that is a false constant ends the evaluation.
    when = " and ".join(moves + [random_test(rng, reads, 1)] * (rng.random() < 0.4))
    term = random_number(rng, [*reads, f"v.{seen[0]}"], 1)
    weight = rng.choice(
        ["1", "1", "4", "6", "0", f"{term} % 5", f"{term} % 12 + 1", f"{term} % 7 - 1"]
    )
    return {"when": when, "weight": weight, "free": rng.sample(names, rng.random() < 0.15)}


def by_brute_force(sizes, rules, settings):
    records = {
        values: SimpleNamespace(**dict(zip(sizes, values, strict=True)))
        for values in product(*map(range, sizes.values()))
    }
    nodes = [u for u in records if eval(settings.get("nodes", "True"), {"u": records[u]})]
    edges = []
    for rule in rules:
        changes = {*re.findall(r"v\.(\w)", rule["when"]), *rule["free"]}
        when, weight = (compile(rule[key], key, "eval") for key in ("when", "weight"))
        for u, v in product(nodes, nodes):
            kept = all(a == b or name in changes for name, a, b in zip(sizes, u, v, strict=True))
            if kept and eval(when, scope := {"u": records[u], "v": records[v]}):
                edges.append((u, v, eval(weight, scope)))
    plain = digraph(nodes, edges + [(v, u, w) for u, v, w in edges] * settings["undirected"])
    if "start" not in settings:
        return plain
    start = [u for u in nodes if eval(settings["start"], {"u": records[u]})]
    return digraph({*start, *(v for u in start for v in nx.descendants(plain, u))}, triples(plain))


@seeds(40)
def test_random_rule_sets(seed):
    rng = Random(seed)
    sizes = dict(zip("xyz", rng.choice([(3, 4), (4, 4), (9, 2), (2, 3, 2), (1, 5)]), strict=False))
    rules = [random_rule(rng, list(sizes)) for _ in range(rng.randint(1, 4))]
    settings = {"undirected": rng.random() < 0.3}
    if rng.random() < 0.4:
        settings["nodes"] = (
            f"u.y != 2 and {random_test(rng, ['u.x', rng.choice(['u.x', 'u.y'])], 0)}"
        )
    if rng.random() < 0.3:
        settings["start"] = rng.choice(["u.x == 0", "u.x == 0 and u.y == 1", "u.x + u.y == 2"])
    plain = by_brute_force(sizes, rules, settings)
    if seed % 2:
        graph = sa.define(sizes, [sa.Rule(**rule) for rule in rules], **settings)
    else:
        tables = [("[fields]", sizes), ("[graph]", settings), *(("[[edge]]", r) for r in rules)]
        graph = load(
            "\n".join(
                line
                for head, table in tables
                for line in [head, *(f"{key} = {json.dumps(x)}" for key, x in table.items())]
            )
        )
    assert_same_graph(graph, plain)
    assert_solves(graph, plain, rng if seed % 3 else None)
    assert_solves(graph, plain, rng, rng.choice(methods_for(plain)[1:]), rng.choice(ORDERS))


def test_the_small_models(shared, expected):
    rows = [row for row in expected if row["source"] == "brute force with SciPy"]
    assert len({row["graph"] for row in rows}) >= 6
    for row in rows:
        graph = sa.load(shared / row["graph"], **row["set"])
        d = sa.apsp(graph)
        assert (graph.number_of_nodes(), graph.number_of_edges()) == (row["nodes"], row["edges"])
        for figure in ("connected_pairs", "diameter", "total"):
            assert getattr(d, figure)() == row[figure]


def test_a_model_means_the_same_as_define():
    def rules(u, v):
        yield v.x == (u.x + 1) % 4, sa.where(u.lamp[0] != 0, 1 + abs(u.x - 1), 2)
        for i in range(3):
            lit = sa.all_of(lamp == 1 for lamp in u.lamp[:i])
            yield sa.Rule((v.lamp[i] != u.lamp[i]) & lit, free=[v.x])

    graph = sa.define(
        {"x": 4, "lamp": (2, 3)},
        rules,
        nodes=lambda u: sum(u.lamp) <= u.x,
        start=lambda u: u.x == 0,
        undirected=True,
    )
    assert graph.number_of_nodes() == 1 + 4 + 7 + 8
    assert_same_graph(load(MODEL, n=3), graph.to_networkx().to_directed())


@pytest.mark.parametrize(
    "edges",
    [
        lambda u, v: (v.x == u.x + 1, u.x + 2),
        lambda u, v: {v.x == u.x + 1: u.x + 2},
        ("v.x == u.x + 1", "u.x + 2"),
        (("v.x == u.x + 1", 3), ("v.x == u.x + 1 == 1", 2)),
    ],
)
def test_no_spelling_of_a_rule_loses_its_weight(edges):
    assert triples(sa.define({"x": 3}, edges).to_networkx()) == {(0, 1, 2), (1, 2, 3)}


def test_a_computed_index_changes_only_the_element_that_it_picks():
    graph = sa.define({"i": 3, "a": (2, 3)}, ["v.a[u.i] != u.a[u.i]"])
    nodes = list(product(range(3), *[range(2)] * 3))
    flips = [(u, tuple(x ^ (at == 1 + u[0]) for at, x in enumerate(u)), 1) for u in nodes]
    assert_same_graph(graph, digraph(nodes, flips))
    freed = sa.define({"i": 3, "a": (2, 3)}, [sa.Rule("v.a[u.i] != u.a[u.i]", free="a")])
    assert freed.number_of_edges() == 4 * len(nodes)


def test_reachability_at_a_depth_of_billions():
    graph = sa.define({"x": 2**33}, lambda u, v: v.x == u.x + 2, start=lambda u: u.x == 3)
    assert (graph.number_of_nodes(), 2**33 - 1 in graph, 1 in graph) == (2**32 - 1, True, False)


def test_undirected_and_unweighted_suit_every_kind_of_graph(tmp_path):
    sa.families.path(4, weight=7, directed=True).save(tmp_path / "line.symapsp")
    (tmp_path / "line.txt").write_text("u v w\n0 1 7\n1 2 7\n2 3 7\n")
    (tmp_path / "line").write_text('[fields]\nx = 4\n[[edge]]\nwhen = "v.x == u.x + 1"\nweight = 7')
    for file in tmp_path.iterdir():
        assert sa.apsp(sa.load(file, undirected=True)).distance(3, 0) == 21
        assert sa.apsp(sa.load(file, unweighted=True)).distance(0, 3) == 3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[params]", "[params", "not TOML.*line 2"),
        ("[[edge]]\nwhen", "[[edges]]\nwhen", "Did you mean edge"),
        ("weight =", "wieght =", "edge rule 1: .*Did you mean weight"),
        ("v.x == (", "v.x = (", "edge rule 1, when: .*not an expression"),
        ("v.x == (", "v.y == (", "edge rule 1, when: .*no field 'y'"),
        ("% top", "% tip", "edge rule 1, when: .*tip is unknown"),
        ("% top", "/ top", "Use //"),
        ("% top", "% u.x", "must be a constant"),
        ("% top", "% (n - 2)", "zero"),
        ("else 2", "else 2.5", "edge rule 1, weight: .*2.5"),
        ('"range(n)"', '"range(n + 1)"', "edge rule 2, i = 2, when: .*no index 2"),
        ('["x"]', '["y"]', "edge rule 2, i = 0, free: .*no field 'y'"),
        ('x = "top"', 'x = "-top"', "not negative"),
        ('x = "top"', 'x = "2^3"', r'field "x": .*\*\*'),
        (', count = "n"', "", "both size and count"),
        ("u.x == 0", "v.x == 0", "start: .*v is unknown"),
        ('"u.x == 0"', "0", "start: .*must be a condition"),
        ("n = 2", "format = 2", "cannot be used as a name"),
        ("u.x == 0", " ", "start: .*empty"),
        ("= true", '= "yes"', "true or false"),
        ("n = 2", "n = [2]", 'parameter "n"'),
        ("u.x == 0", "__import__('os').getcwd()", "not allowed"),
        ("u.x == 0", "u.__class__", "no field"),
        ("u.x == 0", "(lambda: 1)()", "not allowed"),
        ("u.x == 0", "u.lamp", "not one number"),
    ],
)
def test_errors_name_the_file_the_rule_and_the_cause(tmp_path, old, new, words):
    assert old in MODEL
    (tmp_path / "lamps.toml").write_text(MODEL.replace(old, new))
    with pytest.raises(sa.InputError, match=rf"lamps\.toml.*{words}"):
        sa.load(tmp_path / "lamps.toml")


def test_unknown_and_unusable_parameters():
    with pytest.raises(sa.InputError, match=r'no parameter k.*"n", "top"'):
        load(MODEL, k=3)
    with pytest.raises(sa.InputError, match="integer"):
        load(MODEL, n=2.5)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("n + 1", "2**2**40"),
        ("n + 1", "2**3000"),
        ("n = 2", "n = 1000000000000"),
        ("u.x == 0", "(" * 500 + "1" + ")" * 500),
        ("u.x == 0", "-" * 5000 + "1"),
        ("u.x == 0", "u.x**2**40"),
        ("u.x == 0", "any(u.x == i for i in range(10**12))"),
        ('"range(n)"', '"range(10**5)"'),
        ("n = 2", "n = " + "[" * 50_000),
    ],
    ids=range(9),
)
def test_huge_models_are_refused(old, new):
    with pytest.raises(sa.LimitError, match="limit"):
        load(MODEL.replace(old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_models_as_windows_saves_them(tmp_path, encoding):
    pasted = MODEL.replace(" ", "\N{NO-BREAK SPACE}")
    (tmp_path / "m.toml").write_text(f"# é\n{pasted}", encoding=encoding, newline="\r\n")
    assert_same_graph(sa.load(tmp_path / "m.toml"), load(MODEL).to_networkx().to_directed())


def test_damaged_models():
    def parse(data):
        graph = sa.load(io.BytesIO(data), format="toml")
        with sa.limits(timeout=2):
            assert graph.number_of_edges() <= graph.number_of_nodes() ** 2

    words = ["**", "2**2**40", " lambda ", " if ", "[u.x]", "u", "v.", " not ", "range(", "\\u001b"]
    fuzz(parse, MODEL, count=150, words=words)


def test_a_second_condition_is_not_taken_for_a_weight():
    with pytest.raises(sa.InputError, match="Join two conditions with &"):
        sa.define({"x": 2, "y": 2}, lambda u, v: [(v.x == u.x + 1, v.y == u.y + 1)])


def test_a_misspelt_attribute_is_not_taken_for_weight_1():
    with pytest.raises(sa.InputError, match="No edge has the attribute 'wieght'"):
        sa.from_networkx(nx.karate_club_graph(), weight="wieght")
