import operator
from itertools import product
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from symbolic_oracles import random_number, random_test, seeds, triples

import symapsp as sa

SIZES = {"x": 7, "y": 8, "z": 3}
POINTS = list(product(*map(range, SIZES.values())))
NAMES = [f"u.{name}" for name in SIZES]
X, Y, Z = sympy.symbols("u_x u_y u_z", integer=True)


@pytest.fixture(scope="module")
def box():
    return sa.define(SIZES)


def evaluate(text, point):
    return eval(text, {"u": SimpleNamespace(**dict(zip(SIZES, point, strict=True)))})


def values_of(weight):
    """The value of a term at each point, read off the weights of edges."""
    graph = sa.define({**SIZES, "t": 2}, [("u.t < v.t", weight)])
    return {u[:3]: value for u, _, value in triples(graph.to_networkx())}


@seeds(40)
def test_random_terms_have_pythons_values(seed):
    text = random_number(Random(seed), NAMES, 3)
    assert values_of(text) == {point: evaluate(text, point) for point in POINTS}, text


@seeds(10)
def test_random_conditions_have_pythons_truth(box, seed):
    rng = Random(seed)
    for text in (random_test(rng, NAMES, 3) for _ in range(10)):
        assert set(box.nodes(text)) == {p for p in POINTS if evaluate(text, p)}, text


@pytest.mark.parametrize(
    "term",
    [
        lambda x, y, z: 3 - x * y + (-z) ** 3,
        lambda x, y, z: (x - 2 * y) // -3 + (x - y) % -5,
        lambda x, y, z: abs(x - y) * np.int64(3) + np.int8(2) * +z,
        lambda x, y, z: ((x < y) ^ (z == 1)) + 2 * ((x > 2) | (y != z)) - (x >= 3) * (y <= 3),
        lambda x, y, z: (x + 2**200) % 7 + 2**100 * y,
    ],
)
def test_operators_on_terms(term):
    expected = {p: term(*p) for p in POINTS}
    assert values_of(lambda u, v: term(u.x, u.y, u.z)) == expected


@seeds(8)
def test_threshold_functions(box, seed):
    rng = Random(seed)
    weights, bound = [rng.randint(-9, 9) for _ in SIZES], rng.randint(-20, 20)
    expected = {p for p in POINTS if sum(map(operator.mul, weights, p)) >= bound}
    assert set(box.nodes(lambda u: sa.threshold(weights, u, bound))) == expected


def test_threshold_functions_have_bounded_width():
    def diagram(bits):
        space = sa.define(dict.fromkeys("xyz", 2**bits))
        return space.nodes(lambda u: sa.threshold([3, -5, 2], u, 17)).relation()

    small, medium, large = map(diagram, (20, 40, 60))
    assert small.width() == large.width()
    assert large.size - medium.size == medium.size - small.size


def test_nothing_wraps_at_any_width():
    n = 2**70
    line = sa.define({"x": n})
    assert line.nodes(lambda u: u.x + 1 == 0).count() == 0
    assert list(line.nodes(lambda u: 3 * u.x > 3 * n - 4)) == [n - 1]
    assert line.nodes(lambda u: u.x % 7 == 3).count() == (n - 4) // 7 + 1
    assert line.nodes(lambda u: (u.x - n) // 10 == -1).count() == 10
    assert line.nodes(lambda u: abs(u.x - 10**21) <= 10**20).count() == 2 * 10**20 + 1


@pytest.mark.parametrize(
    "condition",
    [
        sympy.Eq(X, Y + 1),
        sympy.And(sympy.Ne(X, Y), sympy.Or(X < 2, sympy.Not(sympy.And(Y >= 5, Z > 0)))),
        sympy.Eq(sympy.Mod(X - 2 * Y, 3), 1),
        sympy.Abs(X - Y) <= Z,
        sympy.Xor(X > 3, Y > 3, Z > 1),
        sympy.Implies(X > 3, Y < 2),
        sympy.Equivalent(X > 3, Y > 3, Z > 1),
        sympy.ITE(X > 3, Y > 3, Z > 1),
        X / 2 + sympy.Rational(1, 3) < Y / 3,
        sympy.Mod(X / 2, sympy.Rational(3, 2)) > 0,
    ],
    ids=str,
)
def test_sympy_conditions(box, condition):
    holds = sympy.lambdify((X, Y, Z), condition, "math")
    assert set(box.nodes(condition)) == {p for p in POINTS if holds(*p)}


@pytest.mark.parametrize(
    "weight",
    [
        sympy.Piecewise((X * Y, X < 2), (-Z, Y > X), (7, True)),
        sympy.floor((X - Y) / 2) + sympy.ceiling((Z - Y) / 4) - sympy.floor(Y / 3),
        sympy.Max(X, Y, 3) - sympy.Min(Y, Z) ** 2 + sympy.Mod(X, -4),
    ],
    ids=str,
)
def test_sympy_weights(weight):
    value = sympy.lambdify((X, Y, Z), weight, "math")
    assert values_of(weight) == {p: value(*p) for p in POINTS}


def test_sympy_functions_take_fields(box):
    found = box.nodes(lambda u: sympy.And(sympy.Eq(sympy.Mod(u.x, 3), 1), u.y < 2) & (u.z == 0))
    assert set(found) == {(x, y, 0) for x in (1, 4) for y in (0, 1)}


def test_pythons_own_truth_values_may_join_conditions(box):
    found = box.nodes(lambda u: sa.any_of((i != 1) & (u.x == i) for i in range(3)))
    assert {x for x, _, _ in found} == {0, 2}


def test_sympy_rules_on_a_huge_graph():
    u, v = sympy.symbols("u_x v_x")
    toll = sympy.Piecewise((3, sympy.Eq(sympy.Mod(u, 2), 0)), (1, True))
    d = sa.apsp(sa.define({"x": 2**20}, [(sympy.Eq(v, u + 1), toll)]))
    assert d.distance(0, 2**20 - 2) == 2 * (2**20 - 2)


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        (X == Y, "Eq"),
        (X != Y, "Ne"),
        (sympy.And(X == Y, X < 3), "Eq"),
        (lambda u, v: (u.x < 3) and (v.x == 1), "&"),
        (lambda u, v: not u.x < 3, "~"),
        (lambda u, v: 1 < u.x < 3, "chained"),
        (lambda u, v: u.x in (1, 2), "any_of"),
        (lambda u, v: (v.x == 1) & (u.x in {1, 2}), "any_of"),
        (lambda u, v: v.x == {0: 1}.get(u.x, 0), "sa.where"),
        (lambda u, v: (v.x == 1) & (sympy.Mod(u.x, 2) == 0), "Eq"),
        (lambda u, v: (sa.any_of([v.x == i, sympy.Abs(u.x - 1) != i]) for i in (1, 2)), "Ne"),
        (lambda u, v: max(u.x, u.y) == 1, "sa.max"),
        (lambda u, v: u.x == 1 & v.x == 2, "parentheses"),
        (lambda u, v: u.x / 2 == 1, "//"),
        (lambda u, v: u.x // u.y == 1, "constant"),
        (lambda u, v: u.x % 0 == 1, "zero"),
        (lambda u, v: 2**u.x == 1, "constant"),
        (lambda u, v: u.x**-1 == 1, "negative"),
        (lambda u, v: u.x == 0.5, "not an integer"),
        (lambda u, v: u.x + 1, "condition is needed"),
        (lambda u, v: u.w == 1, "x, y, z"),
        (lambda u, v: u < 1, "not one number"),
        (lambda u, v: u == (1, 2), "3 elements"),
        (lambda u, v: u[u.x] == 1, "no index 6"),
        (lambda u, v: sa.all_of(u.x == 1), "list"),
        (lambda u, v: sa.threshold([1], [u.x, u.y], 1), "1 weights for 2"),
        (lambda u: u.x == 1, r"\(u, v\)"),
        (lambda u, v: [(v.x == 1, 0.5)], "explicit engine"),
        ([(X > 1, X / 2)], "floor"),
        ([(X > 1, sympy.Piecewise((1, X > 2)))], "True"),
        (sympy.Symbol("x") > 1, "u_row"),
        (sympy.sin(X) > 0, "sin"),
        (None, "not a condition"),
    ],
)
def test_mistakes_are_explained(condition, words):
    with pytest.raises(sa.InputError, match=words):
        sa.define(SIZES, condition)
