"""The back end against NetworkX's own code: answers, types and exceptions."""

import inspect
import math
import random
import subprocess
import sys
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from explicit import InputError
from explicit._interfaces.networkx import FUNCTIONS, backend

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
WEIGHTS = {
    "absent": None,
    "ints": lambda chance: chance.randint(1, 4),
    "zeros": lambda chance: chance.randint(0, 1),
    "whole floats": lambda chance: float(chance.randint(1, 4)),
    "tenths": lambda chance: chance.randint(1, 4) / 10,
    "large": lambda chance: chance.randint(1, 10**13),
}
WEIGHTED = [name for name in FUNCTIONS if not name.startswith("all_pairs_shortest")]
DIJKSTRA = [name for name in FUNCTIONS if "dijkstra" in name]
NEGATIVE = [name for name in FUNCTIONS if any(s in name for s in ("floyd", "bellman", "johnson"))]


def sample(kind, weights, seed, n=9, m=16):
    """Labels of mixed types, loops and parallel edges. Even seeds are strongly connected."""
    chance = random.Random(seed)
    nodes = [(i, f"n{i}", (i, 0))[i % 3] for i in range(n)]
    chance.shuffle(nodes)
    G = nx.empty_graph(nodes, kind)
    ring = [] if seed % 2 else list(pairwise([*nodes, nodes[0]]))
    for u, v in ring + [chance.choices(nodes, k=2) for _ in range(m // (1 + seed % 2))]:
        G.add_edge(u, v, **({"weight": WEIGHTS[weights](chance)} if WEIGHTS[weights] else {}))
    return G


def outcome(name, G, **options):
    try:
        result = getattr(nx, name)(G, **options)
        return ("items", dict(result)) if isinstance(result, Iterator) else ("value", result)
    except (nx.NetworkXException, ValueError, TypeError) as error:
        return "error", type(error)


def length(G, path, weight):
    def step(u, v):
        if callable(weight):
            return weight(u, v, G[u][v])
        return min(d.get(weight, 1) for d in (G[u][v].values() if G.is_multigraph() else [G[u][v]]))

    return sum(step(u, v) for u, v in pairwise(path))


def assert_alike(ours, theirs, G, weight):
    """Equal, with equal types, but for rounding and for the choice among shortest paths."""
    assert type(ours) is type(theirs)
    if isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        for key in ours:
            assert_alike(ours[key], theirs[key], G, weight)
    elif isinstance(ours, tuple):
        for pair in zip(ours, theirs, strict=True):
            assert_alike(*pair, G, weight)
    elif isinstance(ours, list) and isinstance(ours[0], list):
        assert sorted(ours, key=str) == sorted(theirs, key=str)
    elif isinstance(ours, list):
        assert (ours[0], ours[-1], len(set(ours))) == (theirs[0], theirs[-1], len(ours))
        assert length(G, ours, weight) == pytest.approx(length(G, theirs, weight), rel=1e-13)
    elif isinstance(ours, float | np.ndarray):
        assert np.shape(ours) == np.shape(theirs) and np.allclose(ours, theirs, 1e-13, 1e-13)
    else:
        assert ours == theirs


def compare(name, G, **options):
    ours, theirs = (outcome(name, G, **options, backend=b) for b in ("symapsp", "networkx"))
    weight = options.get("weight", "weight") if name in WEIGHTED else None
    if "predecessor" in name and ours[0] == "value":
        assert {u: row.keys() for u, row in ours[1][0].items()} == {
            u: row.keys() for u, row in theirs[1][0].items()
        }
        ours, theirs = ((traced(result[0]), result[1]) for _, result in (ours, theirs))
    assert_alike(ours, theirs, G, weight)


def traced(predecessors):
    """The paths. NetworkX also records a node with a loop as its own predecessor."""
    pairs = [(u, v) for u, row in predecessors.items() for v in row if u != v]
    return {pair: nx.reconstruct_path(*pair, predecessors) for pair in pairs}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_answers_and_types_are_those_of_networkx(name):
    signatures = [inspect.signature(getattr(module, name)).parameters for module in (backend, nx)]
    ours, theirs = ([(p.name, p.default) for p in s.values()] for s in signatures)
    assert ours == theirs[: len(ours)]
    options = {"weight": "weight"} if name in WEIGHTED else {}
    for kind in KINDS:
        for n in range(3):
            compare(name, nx.empty_graph(n, kind), **options)
        for weights in WEIGHTS.keys() - ({"zeros"} if "all_shortest" in name else set()):
            for seed in range(2):
                compare(name, sample(kind, weights, seed), **options)


@pytest.mark.parametrize("name", [*DIJKSTRA, *sorted(set(FUNCTIONS) - set(WEIGHTED))])
@pytest.mark.parametrize("cutoff", [-1, 0, 0.3, 0.6, 1.5, 2, math.inf])
def test_cutoffs(name, cutoff):
    for weights in ("ints", "zeros", "tenths"):
        compare(name, sample(nx.DiGraph, weights, 2), cutoff=cutoff)


@pytest.mark.parametrize("name", WEIGHTED)
def test_other_attributes_and_weight_functions(name):
    G = sample(nx.Graph, "ints", 4)
    compare(name, G, weight=None)
    compare(name, G, weight="unknown")
    if "floyd" not in name:
        compare(name, G, weight=lambda u, v, d: d["weight"] + isinstance(u, str))
    if name in DIJKSTRA:
        compare(name, G, weight=lambda u, v, d: None if d["weight"] > 2 else 1)


@pytest.mark.parametrize("name", NEGATIVE)
@pytest.mark.parametrize("weights", ["ints", "zeros", "tenths"])
def test_negative_weights_and_cycles(name, weights):
    G = sample(nx.DiGraph, weights, 6)
    for u, v, data in G.edges(data=True):
        data["weight"] += 2 * (len(str(u)) - len(str(v)))
    assert nx.is_negatively_weighted(G)
    if weights == "tenths" and "bellman" in name:
        # Rounding makes NetworkX 3.6 miss a shortest path here, as its Floyd-Warshall shows.
        exact = nx.floyd_warshall(G)
        for u, row in getattr(nx, name)(G, backend="symapsp"):
            found = {v: x if "length" in name else length(G, x, "weight") for v, x in row.items()}
            assert found == pytest.approx(exact[u])
    else:
        compare(name, G)
    for H in (G.to_undirected(), nx.DiGraph([(0, 0, {"weight": -1})])):
        assert outcome(name, H, backend="symapsp") == ("error", nx.NetworkXUnbounded)


def test_rows_come_nearest_first_and_unweighted_paths_are_the_same():
    G = sample(nx.DiGraph, "zeros", 8, n=20, m=40)
    for _, (lengths, paths) in nx.all_pairs_dijkstra(G, backend="symapsp"):
        assert list(lengths.values()) == sorted(lengths.values()) and list(paths) == list(lengths)
    assert dict(nx.all_pairs_shortest_path(G, backend="symapsp")) == dict(
        nx.all_pairs_shortest_path(G)
    )


def test_graphs_large_enough_for_the_compiled_solvers():
    G = sample(nx.DiGraph, "absent", 0, n=170, m=300)
    for name in ("all_pairs_shortest_path_length", "wiener_index"):
        assert outcome(name, G, backend="symapsp") == outcome(name, G)


def test_totals_beyond_the_range_of_floats_stay_exact():
    G = nx.cycle_graph(40, nx.DiGraph)
    nx.set_edge_attributes(G, 2**45 + 1, "weight")
    assert nx.wiener_index(G, "weight", backend="symapsp") == 40 * 780 * (2**45 + 1)


def test_methods_and_node_lists():
    G = sample(nx.Graph, "ints", 0)
    for method in ("unweighted", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy", "x"):
        compare("average_shortest_path_length", G, weight="weight", method=method)
        compare("all_pairs_all_shortest_paths", G, weight="weight", method=method)
    nodes = sorted(G, key=str)
    for nodelist in (nodes, nodes[1:], [*nodes[1:], "x"], [*nodes[1:], nodes[1]]):
        compare("floyd_warshall_numpy", G, nodelist=nodelist)
    assert nx.floyd_warshall(G, backend="symapsp")[0]["x"] == math.inf


@pytest.mark.parametrize("name", ["all_pairs_dijkstra", "wiener_index"])
@pytest.mark.parametrize("odd", [Fraction(1, 3), Decimal(2), 2**53 + 1, math.inf, -3, "3"], ids=str)
def test_what_floats_cannot_do_is_left_to_networkx(name, odd):
    G = nx.DiGraph([(0, 1), (0, 2, {"weight": 2}), (2, 1, {"weight": odd}), (1, 0, {"weight": 5})])
    with pytest.warns(UserWarning, match=f"leaves {name} to NetworkX"):
        ours = outcome(name, G, weight="weight", backend="symapsp")
    assert ours == outcome(name, G, weight="weight")


def handed_back(name, G, **options):
    with pytest.warns(UserWarning, match=f"leaves {name} to NetworkX"):
        ours = outcome(name, G, **options, backend="symapsp")
    np.testing.assert_equal(ours, outcome(name, G, **options))
    return ours[1]


@pytest.mark.parametrize("kind", [np.float32, np.float16])
def test_narrow_floats_add_as_in_networkx(kind):
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, kind(0.1)), (1, 2, kind(0.2))])
    assert 2 in handed_back("all_pairs_dijkstra_path_length", G, cutoff=0.3)[0]
    G.add_edge(0, 2, weight=kind(0.1) + kind(0.2))
    assert len(handed_back("all_pairs_all_shortest_paths", G, weight="weight")[0][2]) == 2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", NEGATIVE)
@pytest.mark.parametrize("weight", [-math.inf, 1e308])
def test_weights_at_the_ends_of_the_floats(name, weight):
    handed_back(name, nx.DiGraph([(0, 1, {"weight": weight}), (1, 2, {"weight": 1.0})]))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_narrow_integers_and_cutoffs_that_are_no_floats():
    name, G = "all_pairs_dijkstra_path_length", nx.path_graph(3, nx.DiGraph)
    nx.set_edge_attributes(G, np.uint8(200), "weight")
    handed_back(name, G)
    nx.set_edge_attributes(G, 0.1, "weight")
    for cutoff in (Fraction(1, 10), Decimal("0.2"), 10**400):
        compare(name, G, cutoff=cutoff)
    for cutoff in (np.float32(0.1), math.nan):
        handed_back(name, G, cutoff=cutoff)


def test_loops_and_infinite_edges_have_predecessors():
    G = nx.DiGraph([(0, 0, {"weight": 2}), (1, 2, {"weight": math.inf})])
    found = nx.floyd_warshall_predecessor_and_distance(G, backend="symapsp")
    assert found == nx.floyd_warshall_predecessor_and_distance(G)
    assert found[0] == {0: {0: 0}, 1: {2: 1}}


def test_infinite_and_undefined_weights():
    G = nx.DiGraph([(0, 1, {"weight": 2}), (1, 2, {"weight": math.inf})])
    assert nx.floyd_warshall(G, backend="symapsp") == nx.floyd_warshall(G)
    G[1][2]["weight"] = math.nan
    with pytest.raises(InputError, match="1 -> 2"):
        nx.floyd_warshall_numpy(G, backend="symapsp")


def test_a_changed_weight_is_seen_by_the_next_call():
    G = nx.path_graph(2)
    for weight in (3, 4):
        G[0][1]["weight"] = weight
        assert nx.wiener_index(G, "weight", backend="symapsp") == weight


def test_by_priority_only_calls_that_gain_come_to_us(monkeypatch):
    seen = []
    monkeypatch.setattr(backend, "all_pairs_shortest_path", lambda G, cutoff: seen.append(len(G)))
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["symapsp"])
    for n, cutoff in [(5, None), (50, 2), (6000, 2), (6001, None)]:
        nx.all_pairs_shortest_path(nx.empty_graph(n), cutoff)
    assert seen == [50, 6001]


def test_importing_networkx_loads_next_to_nothing_of_ours():
    code = (
        "import sys, networkx\n"
        "assert 'symapsp' in networkx.johnson.backends\n"
        "heavy = ('explicit', 'symapsp', 'numpy', 'numba', 'scipy', 'dd', 'sympy')\n"
        "print(*sorted(name for name in sys.modules if name.partition('.')[0] in heavy))"
    )
    loaded = subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True)
    assert loaded.split() == ["explicit", "explicit._interfaces", "explicit._interfaces.networkx"]
