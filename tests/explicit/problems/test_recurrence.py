import math

import numpy as np
import pytest

import explicit


def naive(x, g):
    return np.array([(x[: i + 1] + g[i::-1]).min() for i in range(len(x))])


def check(x, g):
    found = explicit.recurrence(x, g)
    np.testing.assert_allclose(found.values, naive(x, g), rtol=1e-13, atol=1e-13)
    for i, k in enumerate(found.argmin):
        if found.values[i] == math.inf:
            assert k == -1
        else:
            assert 0 <= k <= i and x[k] + g[i - k] == found.values[i]
    return found


@pytest.mark.parametrize("pieces", [1, 2, 5, 40])
@pytest.mark.parametrize("kind", ["tied", "float", "forbidden"])
def test_equals_the_naive_minimum(pieces, kind):
    rng = np.random.default_rng(pieces)
    for _ in range(100):
        n = int(rng.integers(1, 60))
        slopes = rng.integers(-4, 5, n) if kind == "tied" else rng.normal(size=n)
        runs = np.split(slopes, np.sort(rng.integers(0, n, pieces - 1)))
        g = np.concatenate([np.sort(run)[:: rng.choice([1, -1])] for run in runs]).cumsum()
        x = rng.integers(-9, 9, n) if kind == "tied" else rng.normal(size=n) * 5
        if kind == "forbidden":
            x[rng.random(n) < 0.4] = g[rng.random(n) < 0.05] = math.inf
        found = check(x, g)
        assert found.values.dtype == (np.int64 if kind == "tied" else np.float64)
        assert kind == "forbidden" or found.blocks <= pieces


@pytest.mark.parametrize(
    ("gap", "blocks"),
    [
        (lambda d: d * d / 500, 1),
        (math.log, 1),
        (lambda d: 3 + 0.1 * d, 1),
        (lambda d: (d - 900) ** 3 / 1e6, 2),
        (lambda d: math.sin(d * math.pi / 128), 16),
    ],
)
def test_work_follows_the_number_of_blocks(gap, blocks):
    n = 2048
    x = np.random.default_rng(0).normal(size=n)
    found = check(x, np.array([gap(d) for d in range(1, n + 1)]))
    assert found.blocks == blocks
    assert found.comparisons <= 2 * blocks * n * (math.log2(n / blocks) + 2)
    assert np.array_equal(explicit.recurrence(x, gap).values, found.values)


@pytest.mark.parametrize("penalty", [1e20, 1e300])
def test_huge_penalties_do_not_blur_the_small_values(penalty):
    rng = np.random.default_rng(0)
    values = [1, 2, 3, 7, penalty, np.nextafter(penalty, 0), 2 * penalty, 3 * penalty]
    for _ in range(300):
        check(rng.choice(values, 24), rng.choice(values, 24).repeat(rng.integers(1, 4, 24))[:24])


def test_large_integers_are_exact_and_nothing_is_an_answer():
    assert explicit.recurrence([2**52, 2**52 - 2], [2**52 - 1, 2**52]).values.tolist() == [
        2**53 - 1,
        2**53 - 3,
    ]
    assert explicit.recurrence([], []).values.size == 0


@pytest.mark.parametrize(
    ("x", "gap", "message"),
    [
        ([1, 2], [1], "x has 2 values and gap has 1"),
        ([1, math.nan], [1, 2], "x has nan at index 1"),
        ([1, 2], [-math.inf, 2], "gap has -inf at index 0"),
        ([1, 2], [1, np.finfo(float).max], "at index 1.* inf to rule it out"),
        ([2**52 + 1], [1], "exact up to 2"),
        (["a"], [1], "flat sequence"),
        ([[1], [1, 2]], [1, 2], "flat sequence"),
    ],
)
def test_bad_input_is_named(x, gap, message):
    with pytest.raises(explicit.InputError, match=message):
        explicit.recurrence(x, gap)
