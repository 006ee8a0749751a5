"""Seeded graphs and an oracle for the tests of the explicit core."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csgraph, csr_array


def matrix_of(n, tails, heads, weights):
    """A CSR matrix of the first of each repeated arc, without loops. It keeps stored zeros."""
    _, first = np.unique(tails * n + heads, return_index=True)
    first = first[tails[first] != heads[first]]
    ends = tails[first].astype(np.int32), heads[first].astype(np.int32)
    return csr_array((np.asarray(weights, float)[first], ends), shape=(n, n))


def random_graph(n, degree, kind, seed=0):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(n, size=(2, int(n * degree)))
    m, height = len(tails), rng.integers(30, size=n)
    weights = {
        "unit": np.ones(m),
        "ties": rng.integers(3, size=m),
        "integer": rng.integers(1, 1000, size=m),
        "huge": rng.integers(1, 2**38, size=m),
        "float": rng.random(m),
        "tenths": rng.integers(4, size=m) / 10,
        "negative": rng.integers(9, size=m) + height[tails] - height[heads],
        "negative float": rng.random(m) + (height[tails] - height[heads]) / 7,
    }[kind]
    return matrix_of(n, tails, heads, weights)


def grid(side, seed=0):
    """A grid with a random length in each direction."""
    node = np.arange(side * side).reshape(side, side)
    first = np.concatenate((node[:-1].ravel(), node[:, :-1].ravel()))
    second = np.concatenate((node[1:].ravel(), node[:, 1:].ravel()))
    weights = np.random.default_rng(seed).integers(1, 99, 2 * len(first))
    return matrix_of(side * side, np.append(first, second), np.append(second, first), weights)


def oracle(matrix, **options):
    return csgraph.shortest_path(matrix, "J" if (matrix.data < 0).any() else "D", **options)


def assert_distances(result, expected):
    tolerance = 0 if result.graph.integer else 1e-12
    np.testing.assert_allclose(result.matrix, expected, rtol=tolerance, atol=tolerance)


def assert_path(result, u, v, tolerance=1e-12):
    path, edges = list(result.path(u, v)), result.graph.to_networkx()
    assert (path[0], path[-1], len(set(path))) == (u, v, len(path))
    length = sum(edges[a][b]["weight"] for a, b in itertools.pairwise(path))
    assert length == pytest.approx(result.distance(u, v), rel=tolerance, abs=tolerance)


def answers(result):
    """All that a result says without showing its matrix. Float sums are rounded."""
    exact, some = result.graph.integer, result.sources[:: max(1, len(result.sources) // 7)]
    return {
        "pairs": (result.connected_pairs(), result.count_at(np.inf), result.count_at(3)),
        "total": result.total() if exact else f"{result.total():.9g}",
        "extremes": (result.diameter(), result.diameter_pair(), result.radius()),
        "nodes": (result.center(), result.periphery(), list(result.sources), list(result.nodes)),
        "histograms": (result.histogram(), result.histogram(5)),
        "rows": [(result.eccentricity(u), f"{result.closeness(u):.9g}") for u in some],
        "entries": [result.distance(u, v) for u in some for v in result.nodes[:3]],
    }
