"""Formulas from values that our solvers computed, and from sequences with a known rule."""

import json
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symapsp as sa
from explicit import InputError, LimitError, apsp

n = sympy.Symbol("n")


def found(rule, sizes, **options):
    return sa.find_formula(sizes, map(rule, sizes), **options)


def at(formula, size):
    """The closed form's value: exact, or numeric where roots have no radicals."""
    value = formula.closed_form.subs(n, size)
    if value.has(sympy.RootSum, sympy.log):
        return pytest.approx(complex(value.evalf(40)), rel=1e-14, abs=1e-9)
    return sympy.expand(value)


def test_the_wiener_index_of_the_grid():
    formula = found(lambda k: apsp(nx.grid_2d_graph(k, k)).total() // 2, range(1, 9))
    assert sympy.expand(formula.closed_form - n**3 * (n**2 - 1) / 3) == 0
    assert (formula.kind, formula.recurrence) == ("polynomial", None)
    assert (formula.fitted, formula.confirmed) == ((1, 2, 3, 4, 5, 6), (7, 8))
    assert formula.predict(2**32) == 2**96 * (2**64 - 1) // 3
    assert str(formula).startswith("Conjecture")


def test_the_recurrence_of_hanoi():
    formula = found(lambda k: sa.apsp(sa.load(f"hanoi:{k}")).total() // 2, range(1, 13))
    assert (len(formula.coefficients), formula.confirmed) == (5, (11, 12))
    far = sa.apsp(sa.load("hanoi:16")).total()
    assert 2 * formula.predict(16) == 2 * at(formula, 16) == far
    # The mean distance approaches 466/885 * 2**n, over 9**n ordered pairs.
    assert 2 * formula.closed_form.coeff(18**n) == sympy.Rational(466, 885)


def test_cycles_depend_on_parity():
    formula = found(lambda k: apsp(nx.cycle_graph(k)).total(), range(3, 15))
    assert formula.kind == "quasi-polynomial"
    assert [formula.predict(k) for k in (100, 101)] == [100**3 // 4, (101**3 - 101) // 4]
    assert at(formula, 101) == formula.predict(101)


def test_hypercubes_and_exact_means():
    formula = found(lambda k: apsp(nx.hypercube_graph(k)).total(), range(1, 7))
    assert (formula.closed_form, formula.coefficients) == (n * 4**n / 2, (8, -16))
    a = sympy.Function("a")
    assert formula.recurrence == sympy.Eq(a(n), 8 * a(n - 1) - 16 * a(n - 2))
    mean = found(lambda k: apsp(nx.path_graph(k)).mean(), [40, 2, 9, 17], variable="k")
    assert str(mean.closed_form) == "(k + 1)/3" and mean.predict(4) == Fraction(5, 3)


def test_irregular_first_terms_are_named():
    formula = found(lambda k: apsp(nx.wheel_graph(k)).total(), range(1, 10))
    assert formula.irregular == (1, 2, 3) and "leaves out n = 1..3" in str(formula)
    assert formula.predict(30) == 2 * nx.wiener_index(nx.wheel_graph(30))
    with pytest.raises(InputError, match="says nothing of n = 3"):
        formula.predict(3)
    assert sa.find_formula(range(7), [5, 7, 9, 27, 81, 243, 729]).closed_form == 3**n


@pytest.mark.parametrize(
    ("rule", "sizes", "further"),
    [
        (lambda k: 3**k - k, [*range(1, 7), 20, 64], 100),
        (lambda k: 3**k - 2**k, [1, 3, *range(10, 14)], 2),
        (lambda k: 2**k + 1, range(5, 23, 3), 50),
        (lambda k: k**3 - k, [2**i for i in range(1, 7)], 1000),
        (lambda k: k * k.bit_length(), [3 * 2**i for i in range(1, 7)], 3 * 2**20),
        (lambda k: 1 - Fraction(1, 2) ** k, range(-2, 4), 9),
        (lambda k: 2 ** (k - 10**9), range(10**9, 10**9 + 4), 10**9 + 50),
        (lambda k: k // 7, [*range(16), 2**40, 2**50], 50),
        (lambda k: int(sympy.fibonacci(k)) * k, range(1, 11), 30),
        (lambda k: int(sympy.tribonacci(k)), range(1, 9), 30),
        (lambda k: 0, range(3), 7),
    ],
)
def test_sizes_with_gaps_and_roots_of_every_kind(rule, sizes, further):
    formula = found(rule, sizes)
    assert sorted(formula.fitted + formula.confirmed) == list(sizes)
    assert formula.predict(further) == rule(further) == at(formula, further)


@settings(max_examples=12)
@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(-9, 9)), min_size=1, max_size=3))
def test_any_recurrence_is_recovered(pairs):
    terms = [start for _, start in pairs]
    while len(terms) < 21:
        terms.append(sum(c * terms[-i] for i, (c, _) in enumerate(pairs, 1)))
    formula = sa.find_formula(range(14), terms[:14])
    assert formula.predict(20) == at(formula, 20) == terms[20]


@pytest.mark.parametrize(
    ("rule", "sizes"),
    [
        (sympy.prime, range(1, 21)),
        (math.factorial, range(1, 15)),
        (lambda k: random.Random(k).getrandbits(64), range(30)),
        (lambda k: k**2 + (k == 12), range(1, 13)),
        (lambda k: 2**k + (k == 6), range(1, 13)),
        (lambda k: 2 ** min(k, 10), [1, 2, 3, 4, 5, 2**40]),
        (lambda k: 3**k * 2 ** (8 - k), range(9)),
        (lambda k: k**5, range(1, 8)),  # fitted by six values, confirmed by only one
        (lambda k: 1, range(2)),
        (lambda k: 1, []),
    ],
)
def test_none_found(rule, sizes):
    formula = found(rule, sizes)
    assert not formula and formula.closed_form is None
    assert str(formula).startswith("No formula found")
    assert formula.to_dict()["status"] == "none found"
    with pytest.raises(InputError, match="No formula"):
        formula.predict(3)


def test_the_statement_and_its_limits():
    formula = found(lambda k: 2**k - 1, np.arange(2, 14, 2))
    assert str(formula).splitlines() == [
        "Conjecture: a(n) = 2**n - 1 for n >= 2 in steps of 2",
        "  recurrence of order 2: a(n) = 5*a(n - 2) - 4*a(n - 4)",
        "  fitted to n = 2, 4, 6, 8; confirmed on n = 10, 12",
    ]
    assert json.loads(json.dumps(formula.to_dict()))["confirmed"] == [10, 12]
    with pytest.raises(InputError, match="says nothing"):
        formula.predict(15)
    with pytest.raises(LimitError, match="bits"):
        found(lambda k: 2**k, range(4)).predict(2**40)
    assert not found(lambda k: 2**k - 1, range(6), confirm=3)


@pytest.mark.parametrize(
    ("sizes", "values", "options", "message"),
    [
        ([1, 2], [1], {}, "2 sizes but 1 values"),
        ([1, 2], [1, 2.5], {}, "2.5 at size 2 is not exact"),
        ([1.5], [1], {}, "whole number"),
        ([1, 1], [1, 2], {}, "two different values"),
        ([1], [1], {"confirm": 0}, "confirm must be"),
    ],
)
def test_bad_input(sizes, values, options, message):
    with pytest.raises(InputError, match=message):
        sa.find_formula(sizes, values, **options)
