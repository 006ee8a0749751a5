"""Tables, names, ranges, boards and the other means of the model language."""

import io
import json
import warnings
from itertools import product
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from symbolic_oracles import seeds, triples

import symapsp as sa

TABLES = {
    "t": [3, -2, 7, 0, 3, 11, 1],
    "grid": [[1, 2, 3], [6, 5, 4]],
    "ragged": [[1], [], [0, 2, 3]],
    "moods": ["idle", "done", "idle"],
}
FIELDS = """
[fields]
x = { min = -3, max = 3 }
k = 3
pc = { values = ["idle", "busy", "done"] }
board = { min = 1, max = 2, count = [2, 2] }
"""
NODES = list(product(range(-3, 4), range(3), ["idle", "busy", "done"], *[(1, 2)] * 4))
JUMPS = """
[params]
jumps = [[1, 2], [2, 1]]
[fields]
x = { min = -3, max = 3 }
pc = { values = ["idle", "busy"], count = 2 }
[[edge]]
name = "jump {j}, by {j[0]}"
for = { j = "jumps" }
when = "u.pc[0] == 'idle' and u.x in (-3, 0) and v.x == u.x + j[0]"
[[edge]]
for = { i = [0, 1], to = ["idle", "busy"] }
when = "u.x == 1 and v.pc[i] == to"
"""


def load(text, **options):
    return sa.load(io.StringIO(text), format="toml", **options)


def model(condition):
    params = "\n".join(f"{name} = {json.dumps(value)}" for name, value in TABLES.items())
    return load(f"[params]\n{params}\n{FIELDS}\n[graph]\nnodes = {json.dumps(condition)}")


def holds(condition, node):
    u = SimpleNamespace(x=node[0], k=node[1], pc=node[2], board=[list(node[3:5]), list(node[5:])])

    def distinct(*values):
        values = list(values[0] if len(values) == 1 else values)
        return all(values.count(value) == 1 for value in values)

    return eval(condition, {"u": u, "distinct": distinct, **TABLES})


@pytest.mark.parametrize(
    "condition",
    [
        "t[u.x] > u.k",
        "t[u.x + 3] + t[-1] == 4",
        "t[t[u.k] % 7] == 0",
        "grid[u.x % 2][u.k] > 3",
        "grid[u.x % 2][-1 - u.k] in (1, 5)",
        "sum(grid[u.k % 2]) == 6 + u.x",
        "grid[u.k % 2][1:] == [5, 4]",
        "u.x in ragged[u.k] or len(ragged[u.k]) == -u.x",
        "u.x not in t and u.x in range(-3, 9, 2)",
        "u.x in range(2, -3, -2) or u.k in {0}",
        "(u.k, u.x) in [(0, 1), (2, -3)]",
        "u.pc == 'busy' or u.pc != moods[u.k]",
        "u.pc in ('idle', 'done') and u.pc not in moods[1:2]",
        "u.pc == ('idle' if u.x < 0 else 'done' if u.k else u.pc)",
        "u.board[u.k % 2][u.x % 2] == 2",
        "u.board[u.board[0][0] - 1] == u.board[1][::-1]",
        "u.board[0] + u.board[1] != [1] * 3 + [2]",
        "u.board[0] == ([1, 2] if u.k else u.board[1])",
        "[u.x, 2 * u.k, u.x * u.x][u.k] == u.board[1][1]",
        "sum(x for row in u.board for x in row) == len(t) - len(u.board[0][:1])",
        "sum(x for row in u.board if row[0] == 2 for x in row if x > u.k) == 3",
        "sum([1 for i in range(9) if i < 7 if t[i] > u.x]) == 4",
        "any(u.x == a - b for a, b in [(1, 2), (3, 0)])",
        "(u.x << 2) + (u.x >> 1) > (1 << 2) - (t[5] >> 2)",
        "(u.x + 3) & 5 == u.k | 1 or (u.x + 3) ^ u.k == 6",
        "0 < (u.x & t[u.k]) + (u.x | -2) - (u.x ^ u.k) < 3",
        "(u.x > 0) & (u.k == 1) | (u.pc == 'idle') ^ (u.k == 2)",
        "distinct(u.x, u.k, u.board[0][1])",
        "distinct(u.board) and distinct(t[:4]) and not distinct(t)",
        "distinct(m for m in [u.pc, moods[u.k], 'done'])",
    ],
)
def test_conditions_mean_what_they_do_in_python(condition):
    expected = {node for node in NODES if holds(condition, node)}
    assert 0 < len(expected) < len(NODES)
    assert set(model(condition).nodes()) == expected


@seeds(10)
def test_bitwise_operators_in_lambdas(seed):
    rng = Random(seed)
    a, b = (rng.choice("&|^") for _ in range(2))
    term = eval(f"lambda x, y: ((x + {rng.randint(-9, 9)}) {a} (y << 1)) {b} (x * y >> 1) {a} 21")
    graph = sa.define({"x": 9, "y": range(-2, 5), "t": 2}, lambda u, v: [(u.t < v.t, term(*u[:2]))])
    found = {u[:2]: weight for u, _, weight in triples(graph.to_networkx())}
    assert found == {p: term(*p) for p in product(range(9), range(-2, 5))}


def jumps_by_hand():
    nodes = list(product(range(-3, 4), *[["idle", "busy"]] * 2))
    jumps = {(u, (u[0] + j, *u[1:])) for u in nodes for j in (1, 2) if u[1] == "idle"}
    switches = {
        (u, v)
        for u in nodes
        for v in nodes
        if u[0] == v[0] == 1 and (u[1] == v[1]) != (u[2] == v[2])
    }
    return {(u, v) for u, v in jumps if u[0] in (-3, 0)} | switches


def test_a_model_and_define_agree_with_a_listing():
    def rules(u, v):
        for j in (1, 2):
            yield (u.pc[0] == "idle") & ((u.x == -3) | (u.x == 0)) & (v.x == u.x + j)
        for i, to in product(range(2), ["idle", "busy"]):
            yield (u.x == 1) & (v.pc[i] == to)

    assert set(load(JUMPS).edges()) == jumps_by_hand()
    for fields in (
        {"x": range(-3, 4), "pc": (["idle", "busy"], 2)},
        {"x": {"min": -3, "max": 3}, "pc": {"values": ("idle", "busy"), "count": 2}},
    ):
        assert set(sa.define(fields, rules).edges()) == jumps_by_hand()


def test_rules_have_names():
    names = [clause.name for clause in load(JUMPS)._definition._clauses]
    assert names[:3] == ["jump [1, 2], by 1", "jump [2, 1], by 2", "rule 2, i = 0, to = idle"]
    graph = sa.define({"x": 3}, ["v.x == 0", sa.Rule("v.x == 1", name="one")])
    assert [clause.name for clause in graph._definition._clauses] == ["rule 1", "one"]


@pytest.mark.parametrize("jumps", [[[3, 0]], ((3,),), np.array([[3]]), "[[k] for k in [3]]"])
def test_a_table_can_be_overridden(jumps):
    moved = load(JUMPS, jumps=jumps).edges(lambda u, v: u.x != v.x)
    assert {(u[0], v[0]) for u, v in moved} == {(-3, 0), (0, 3)}


def test_names_and_ranges_survive_saving_and_composition(tmp_path):
    graph, light = load(JUMPS), sa.define({"light": ["red", "green"]}, "v.light != u.light")
    for made, node, condition, count in [
        (graph, (-3, "idle", "busy"), lambda u: (u.x < 0) & (u.pc[1] == "busy"), 6),
        (sa.product(graph, light), (-3, "idle", "busy", "red"), lambda u: u.light == "red", 28),
        (sa.product(light, light), ("red", "green"), lambda u: u.light[0] != u.light[1], 2),
        (sa.cojoin(light, graph), (0, "green"), lambda u: (u.side == 1) & (u.x == -3), 4),
    ]:
        made.save(tmp_path / "g.symapsp")
        for each in (made, sa.load(tmp_path / "g.symapsp")):
            assert node in each and list(each.nodes([node])) == [node]
            assert each.nodes(condition).count() == count
            assert list(each.nodes(lambda u, node=node: u == node)) == [node]
    assert {"x": -3, "pc[0]": "idle", "pc[1]": "busy"} in graph
    assert (4, "idle", "idle") not in graph and (0, 0, 0) not in graph
    assert sa.apsp(graph).check(lambda u, v, dist: dist >= v.x - u.x - 1, connected_only=True)


def test_a_picked_cell_of_a_board_is_the_only_one_that_changes():
    rule = "v.b[u.r][u.c] != u.b[u.r][u.c]"
    graph = sa.define({"r": 2, "c": range(-1, 1), "b": (["off", "on"], (2, 2))}, rule)
    assert graph.number_of_edges() == graph.number_of_nodes() == 64
    for u, v in graph.edges():
        assert [i for i in range(6) if u[i] != v[i]] == [2 + 2 * u[0] + u[1] % 2]


def test_free_takes_every_kind_of_field():
    fields = {"x": range(5, 7), "pc": ["a", "b"], "b": (2, (2, 2))}
    graph = sa.define(fields, lambda u, v: sa.Rule(True, free=[v.x, v.pc, v.b[1]]))
    assert graph.number_of_edges() == 64 * 15


def test_released_models_may_keep_a_parameter_named_like_a_new_function():
    assert load('[params]\nlen = 3\n[fields]\nx = "len + len([0, 0])"').number_of_nodes() == 5


GRID = {"r": 4, "c": 4}


def test_a_branch_that_frees_a_field_keeps_its_meaning_and_warns():
    either = "v.r == u.r + 1 or v.c == u.c + 1"
    with pytest.warns(UserWarning, match=r"rule 1: .*v\.r, v\.c .*free"):
        assert sa.define(GRID, either).number_of_edges() == 87
    with pytest.warns(UserWarning, match=r"edge rule 1, i = 0: .*v\.c and") as caught:
        load(
            f'[fields]\nr = 4\nc = 4\n[[edge]]\nfor = {{i = [0, 1]}}\nwhen = "{either}"\nfree = "r"'
        )
    assert len(caught) == 1
    with pytest.warns(UserWarning, match=r"v\.c"):
        sa.define(GRID, "v.r == 0 and (v.c == 1 if u.r else u.c == 2)")


@pytest.mark.parametrize(
    "rule",
    [
        sa.Rule("v.r == u.r + 1 or v.c == u.c + 1", free=["r", "c"]),
        "v.r == u.r + 1 or v.r == u.r - 1",
        "abs(v.r - u.r) <= 1 and abs(v.c - u.c) <= 1 and (v.r != u.r or v.c != u.c)",
        "(u.r == 0 or u.c == 0) and v.r in (1, 2)",
        "v.r == 1 or 2 < 1",
        "v != u",
    ],
)
def test_branches_that_free_nothing_by_accident_do_not_warn(rule):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sa.define(GRID, rule).number_of_edges()


def test_a_caret_that_looks_like_a_power_warns():
    with pytest.warns(UserWarning, match=r"\*\*"):
        load('[params]\nn = "2^5"\n[fields]\nx = "n"')
    with pytest.warns(UserWarning, match=r"\*\*"):
        sa.define({"x": 64}, "v.x == u.x + 2^3")


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("u.pc == 'bussy'", "never 'bussy'.*'idle', 'busy', 'done'"),
        ("u.pc == idle", "idle is unknown"),
        ("u.pc == 0", "a name, not a number"),
        ("u.pc < 'busy'", "not a number"),
        ("u.pc", "not a number"),
        ("u.x == 'idle'", "compared with a number"),
        ("t[u.x + 4] == 1", "no index 7.*in range"),
        ("ragged[u.k][0] == 1", "no index 0"),
        ("sum(ragged[u.k]) == 1", "depends on a field"),
        ("t[:u.k] == [1]", "must be a constant"),
        ("all(x == 1 for x in t if x > u.k)", "must be a constant"),
        ("t[::0] == [1]", "step of 0"),
        ("u.board[0] == 1", "not one number"),
        ("u.board[0] == t", "2 elements"),
        ("u.x == 1 & u.k == 2", "Write and"),
        ("(u.x == 1) & u.k", "parentheses"),
        ("1 << u.k == 2", "must be a constant"),
        ("u.k >> -1", "negative"),
        ("u.x in 3", "not a range"),
        ("distinct(u.x)", "not a range"),
        ("[0, 'idle'][u.k % 2] == 0", "names and numbers"),
    ],
)
def test_mistakes_in_conditions(condition, words):
    with pytest.raises(sa.InputError, match=words):
        model(condition)


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ("{ min = 1 }", "both min and max"),
        ("{ min = 2, max = 1 }", "above its max"),
        ("{ size = 2, values = ['a'] }", "size, or both"),
        ("{ values = ['a', 'a'] }", "twice"),
        ("{ values = [1, 2] }", "min and max"),
        ("{ values = [] }", "list of names"),
        ("['a', 'b']", "values ="),
        ("{ size = 2, count = [2, -1] }", "not negative"),
        ("{ mim = 0, max = 2 }", "Did you mean min"),
    ],
)
def test_mistakes_in_fields(field, words):
    with pytest.raises(sa.InputError, match=words):
        load(f"[fields]\nx = {field}")


@pytest.mark.parametrize(
    "text",
    [
        "x = { size = 2, count = [100000, 100000] }",
        'x = "1 << 10**9"',
        'x = "len([0] * 10**12)"',
        'x = "len([[[0] * 999] * 999] * 999)"',
        'x = "len([[[[[[[[[[0]]]]]]]]]])"',
    ],
)
def test_huge_lists_are_refused(text):
    with pytest.raises(sa.LimitError, match="limit"):
        load(f"[fields]\n{text}")


@pytest.mark.parametrize("values", [[1, 0], (1, 0), np.array([1, 0])])
def test_a_plain_list_in_a_lambda_points_to_tables(values):
    with pytest.raises(sa.InputError, match=r"sa\.table"):
        sa.define({"x": 2}, lambda u, v: v.x == values[u.x])
    graph = sa.define({"x": 2}, lambda u, v: v.x == sa.table(values)[u.x])
    assert set(graph.edges()) == {(0, 1), (1, 0)}
