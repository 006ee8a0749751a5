from itertools import product
from random import Random

import networkx as nx
import numpy as np
import pytest
from fuzzing import fuzz
from symbolic_oracles import (
    ORDERS,
    assert_distances,
    assert_same_graph,
    digraph,
    methods_for,
    triples,
)

import symapsp as sa


def joined(sizes, weight, keep=lambda u: True):
    """The tuples below `sizes`, with an edge wherever `weight` gives a true number."""
    nodes = list(filter(keep, product(*map(range, sizes))))
    return digraph(nodes, [(u, v, int(w)) for u in nodes for v in nodes if (w := weight(u, v))])


def plain(graph, weight=1):
    return digraph(graph, [(u, v, weight) for u, v, _ in triples(graph)])


def changed(u, v):
    return [i for i in range(len(u)) if u[i] != v[i]]


def along_one_axis(weights, near=lambda a, b, axis: abs(a - b) == 1):
    def weight(u, v):
        axes = changed(u, v)
        return len(axes) == 1 and near(u[axes[0]], v[axes[0]], axes[0]) and weights[axes[0]]

    return weight


def king(u, v):
    return (
        max(abs(a - b) for a, b in zip(u, v, strict=True)) == 1 and min(len(changed(u, v)), 2) + 1
    )


def hanoi(u, v):
    discs = changed(u, v)
    return len(discs) == 1 and not {u[discs[0]], v[discs[0]]} & {*u[: discs[0]]} and discs[0] + 1


def shuffle_exchange(u, v):
    return 1 if u[:-1] == v[:-1] else 2 * (v == u[1:] + u[:1] or u == v[1:] + v[:1])


def cube_connected_cycles(u, v):
    if u[1:] == v[1:]:
        return 2 * ((u[0] - v[0]) % 3 in (1, 2))
    return changed(u, v) == [1 + u[0]]


def in_order_tree(low, high):
    """The edges of the search tree on range(low, high)."""
    root = (low + high) // 2
    for part in ((low, root), (root + 1, high)):
        if part[0] < part[1]:
            yield root, sum(part) // 2
            yield from in_order_tree(*part)


MEMBERS = {
    "empty:3": ({}, plain(nx.empty_graph(3))),
    "path:6": ({"weight": 4}, plain(nx.path_graph(6), 4)),
    "cycle:7": ({}, plain(nx.cycle_graph(7))),
    "cycle:5": ({"directed": True}, plain(nx.cycle_graph(5, nx.DiGraph))),
    "complete:5": ({"weight": 0}, plain(nx.complete_graph(5), 0)),
    "complete-bipartite:2,3": ({}, plain(nx.complete_bipartite_graph(2, 3))),
    "grid:3,5": ({}, plain(nx.grid_2d_graph(3, 5))),
    "grid:2,3,2": ({"weight": "3,5,1"}, joined((2, 3, 2), along_one_axis((3, 5, 1)))),
    "torus:5,2": ({}, plain(nx.grid_2d_graph(5, 2, periodic=True))),
    "king:3,4": ({"weight": 2, "diagonal": 3}, joined((3, 4), king)),
    "hypercube:3": ({"weight": (1, 2, 4)}, joined([2] * 3, along_one_axis((1, 2, 4)))),
    "fibonacci-cube:4": (
        {},
        joined([2] * 4, along_one_axis([1] * 4), lambda u: "1, 1" not in str(u)),
    ),
    "hanoi:2": ({"weight": [1, 2]}, joined([3] * 2, hanoi)),
    "de-bruijn:2,3": ({}, joined([3] * 2, lambda u, v: u[1:] == v[:-1])),
    "shuffle-exchange:3": ({"weight": (2, 1)}, joined([2] * 3, shuffle_exchange)),
    "cube-connected-cycles:3": ({"weight": (2, 1)}, joined((3, 2, 2, 2), cube_connected_cycles)),
    "binary-tree:3": ({}, plain(nx.Graph(in_order_tree(0, 15)))),
}


def test_every_family_has_a_member_here():
    assert {spec.split(":")[0].replace("-", "_") for spec in MEMBERS} == {*sa.families.__all__}


@pytest.mark.parametrize("spec", MEMBERS)
def test_small_members(spec):
    options, expected = MEMBERS[spec]
    graph, rng = sa.load(spec, **options), Random(spec)
    assert_same_graph(graph, expected)
    assert_distances(sa.apsp(graph), expected)
    for method in methods_for(expected)[1:]:
        assert_distances(sa.apsp(graph, method, order=rng.choice(ORDERS)), expected, rng, sample=8)


@pytest.mark.parametrize("name", sa.families.__all__)
@pytest.mark.parametrize("size", [0, 1, 2])
def test_the_smallest_members(name, size):
    sizes = [size] * (2 if name in ("complete_bipartite", "grid", "torus", "king") else 1)
    graph = getattr(sa.families, name)(*sizes)
    assert_distances(sa.apsp(graph), graph.to_networkx().to_directed(), Random(0), sample=1)


@pytest.mark.parametrize(
    ("spec", "nodes", "edges"),
    [
        ("path:10^30", 10**30, 2 * 10**30 - 2),
        ("cycle:10^30", 10**30, 2 * 10**30),
        ("complete:10^30", 10**30, 10**60 - 10**30),
        ("complete-bipartite:10^20,7", 10**20 + 7, 14 * 10**20),
        ("torus:10^9,10^9,10^9,5", 5 * 10**27, 40 * 10**27),
        ("de-bruijn:30,3", 3**30, 3**31 - 3),
        ("cube-connected-cycles:30", 30 * 2**30, 90 * 2**30),
        ("binary-tree:40", 2**41 - 1, 2**42 - 4),
    ],
)
def test_huge_members(spec, nodes, edges):
    graph = sa.load(spec)
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (nodes, edges)


def test_numpy_sizes_do_not_overflow():
    assert sa.families.binary_tree(np.int8(9)).number_of_nodes() == 1023
    assert sa.families.complete_bipartite(np.int8(99), np.int8(99)).number_of_nodes() == 198


@pytest.mark.parametrize(
    ("spec", "options", "words"),
    [
        ("hanio:3", {}, "Did you mean hanoi"),
        ("hanoi", {}, "hanoi:N"),
        ("hanoi:3,4", {}, "hanoi:N"),
        ("hanoi:3", {"colour": 1}, "set weight"),
        ("grid:", {}, "at least one axis"),
        ("grid:3,-4", {}, "negative"),
        ("grid:3 4", {}, "not an expression"),
        ("grid:3x4", {}, "commas only between sizes"),
        ("grid:1,000", {}, "commas only between sizes"),
        ("grid:2.5", {}, "not allowed"),
        ("grid:k,k", {}, "k is unknown"),
        ("grid:3,4", {"weight": (1, 2, 3)}, "one weight or 2"),
        ("path:3", {"weight": 0.5}, "not an integer"),
    ],
)
def test_bad_names(spec, options, words):
    with pytest.raises(sa.InputError, match=words):
        sa.load(spec, **options)


@pytest.mark.parametrize("spec", ["path:2^2^40", "hanoi:10^12", "binary-tree:10^12", "path:2^5000"])
def test_absurd_sizes_are_refused(spec):
    with pytest.raises(sa.LimitError, match="limit"):
        sa.load(spec)


@pytest.mark.parametrize("spec", ["king:2^3,(4+1)*2", "de-bruijn:3,2"])
def test_damaged_names(spec):
    def parse(data):
        assert sa.load(spec.split(":")[0] + ":" + data.decode("latin-1")).fields is not None

    fuzz(parse, spec.split(":")[1], count=80, words=["^", ",", "[", "]", "k", "range(3)", "-"])
