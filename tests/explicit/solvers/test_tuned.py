"""The tuned solvers and `auto`, at sizes that cross their block boundaries."""

import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from core_graphs import assert_distances, grid, matrix_of, oracle, random_graph
from scipy.sparse import csr_array, triu

import explicit
from explicit._base.threads import for_blocks
from explicit._graph.convert import as_graph
from explicit._solvers import driver
from explicit._solvers.tuned import bit_bfs, min_degree, sweeps
from explicit._solvers.tuned.thinning import thinned

WEIGHTED = ["elimination", "lane-bellman-ford", "blocked-floyd-warshall", "heap-dijkstra", "auto"]
KINDS = ["unit", "ties", "integer", "huge", "float", "tenths", "negative", "negative float"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("n", "degree"), [(1, 0), (2, 1), (7, 2), (33, 0), (65, 1.2), (131, 3), (270, 1.5), (203, 150)]
)
def test_every_tuned_solver_agrees_with_scipy(n, degree, kind):
    matrix = random_graph(n, degree, kind, seed=n)
    expected = oracle(matrix)
    for method in WEIGHTED + ["bit-bfs"] * (kind == "unit"):
        assert_distances(explicit.apsp(matrix, method, workers=2), expected)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 128, 129, 255, 256, 257, 600])
def test_bit_search_counts_levels_past_each_power_of_two(n):
    matrix = matrix_of(n, np.arange(n - 1), np.arange(1, n), np.full(n - 1, 2.5))
    assert_distances(explicit.apsp(matrix, "bit-bfs"), oracle(matrix))


@pytest.mark.parametrize("method", ["elimination", "lane-bellman-ford", "bit-bfs", "auto"])
def test_more_nodes_than_a_squared_int32_holds(method):
    n = 70_000
    path = explicit.Graph(np.arange(n - 1), np.arange(1, n), directed=False)
    sources = range(n - 1, 0, -7000)
    result = explicit.apsp(path, method, sources=sources)
    assert (result.matrix == abs(np.arange(n) - np.array(sources)[:, None])).all()


@pytest.mark.parametrize("total", [2**31 - 2, 2**31 - 1, 2**31, 2**32])
@pytest.mark.parametrize("method", ["elimination", "lane-bellman-ford"])
def test_distances_at_the_limit_of_narrow_lanes(method, total):
    result = explicit.apsp(([0, 1], [1, 2], [total - 5, 5]), method)
    assert (result.distance(0, 2), result.distance(2, 0)) == (total, np.inf)


def test_kernels_resume_after_each_piece(monkeypatch):
    for module in (bit_bfs, min_degree, sweeps):
        monkeypatch.setattr(module, "_STEPS_A_CALL", 50)
    matrix = random_graph(200, 4, "unit")
    for method in ("elimination", "lane-bellman-ford", "bit-bfs"):
        assert_distances(explicit.apsp(matrix, method), oracle(matrix))


@pytest.mark.parametrize("kind", ["float", "integer", "tenths"])
def test_thinning_keeps_the_distances_also_around_outliers(kind):
    matrix = random_graph(300, 600, kind).toarray()
    matrix[7] *= 1000
    matrix[:, 9] = 0
    matrix = csr_array(matrix)
    thin = thinned(as_graph(matrix))
    assert thin.number_of_edges() < matrix.nnz / 2
    np.testing.assert_allclose(oracle(thin.to_scipy()), oracle(matrix), rtol=1e-14)


def acyclic(n, degree, kind):
    shuffled = np.random.default_rng(0).permutation(n)
    return triu(random_graph(n, 2 * degree, kind), format="csr")[shuffled][:, shuffled]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "degree"), [(1, 0), (9, 1), (170, 6)])
def test_the_sweep_of_an_acyclic_graph(n, degree, kind):
    matrix = acyclic(n, degree, kind)
    assert_distances(explicit.apsp(matrix, "lane-sweep"), oracle(matrix))


def plane(n):
    points = np.random.default_rng(0).random((n, 2))
    return csr_array(np.hypot(*(points[:, None] - points).T))


@pytest.mark.parametrize(
    ("make", "options", "method", "why"),
    [
        (lambda: grid(5), {}, "numpy-floyd-warshall", "tiny"),
        (lambda: grid(40), {}, "elimination", "width"),
        (lambda: grid(40), {"sources": [3]}, "heap-dijkstra", "few sources"),
        (lambda: grid(40), {"cutoff": 40}, "heap-dijkstra", "cutoff"),
        (lambda: random_graph(1000, 8, "unit"), {}, "bit-bfs", "one length"),
        (lambda: random_graph(1000, 8, "float"), {}, "lane-bellman-ford", "too wide"),
        (lambda: random_graph(600, 600, "float"), {}, "lane-bellman-ford", "dropped"),
        (lambda: acyclic(500, 9, "negative"), {}, "lane-sweep", "no cycle"),
        (
            lambda: explicit.Graph(range(999), range(1, 1000), directed=False),
            {},
            "elimination",
            "1",
        ),
        (lambda: grid(14), {}, "blocked-floyd-warshall", "small"),
        (lambda: plane(500), {}, "blocked-floyd-warshall", "dense"),
    ],
)
def test_auto_says_what_it_chose_and_why(make, options, method, why):
    result = explicit.apsp(make(), **options)
    assert result.method == method
    assert why in result.reason


def test_auto_takes_the_papers_method_where_few_nodes_meet_every_cycle():
    matrix = explicit.generators.nearly_acyclic(2500, 25_000, 8, weights="uniform", seed=0)
    result = explicit.apsp(matrix)
    assert result.method == "nearly-acyclic"
    some = oracle(matrix, indices=range(0, 2500, 50))
    np.testing.assert_allclose(result.matrix[::50], some, rtol=1e-13)


@pytest.mark.parametrize("kind", ["unit", "negative", "float"])
def test_a_plan_pickles_and_gives_any_rows(kind):
    matrix, sources = random_graph(400, 2, kind), np.array([399, 0, 7, 7] * 9 + [5])
    plan = pickle.loads(pickle.dumps(driver.plan(as_graph(matrix), streaming=True)))
    rows = np.empty((len(sources), 400))
    plan.fill(sources, rows)
    np.testing.assert_allclose(rows, oracle(matrix)[sources], rtol=1e-13)


def test_streaming_never_holds_the_matrix():
    graph = as_graph(plane(300))
    assert not isinstance(driver.plan(graph, streaming=True).solver, driver.Finished)
    with pytest.raises(explicit.InputError, match="whole matrix"):
        driver.plan(graph, "blocked-floyd-warshall", streaming=True)


@pytest.mark.parametrize("make", [lambda: grid(40), lambda: random_graph(1024, 2000, "float")])
def test_peak_memory_is_near_the_result(make):
    matrix = make()
    explicit.apsp(matrix)
    tracemalloc.start()
    result = explicit.apsp(matrix, workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * result.matrix.nbytes


def test_a_road_network_gives_its_known_answer(shared, expected):
    known = next(row for row in expected if row["graph"].endswith("rome99.gr"))
    arcs = np.loadtxt(shared / known["graph"], int, comments=("c", "p"), usecols=(1, 2, 3))
    result = explicit.apsp(tuple(arcs.T))
    assert result.method == "elimination"
    assert (result.total(), result.diameter()) == (known["total"], known["diameter"])


def test_an_interrupt_stops_all_threads_between_blocks():
    begun, threads = [], threading.active_count()
    interrupted = threading.Event()

    def work(start, stop):
        begun.append(start)
        if threading.current_thread() is threading.main_thread():
            interrupted.set()
            signal.raise_signal(signal.SIGINT)
        interrupted.wait()
        threading.Event().wait(0.01)

    with pytest.raises(KeyboardInterrupt):
        for_blocks(1000, 1, 3, work)
    assert len(begun) < 1000
    assert threading.active_count() <= threads


def test_a_tiny_graph_loads_no_compiler():
    code = "import explicit, sys\nd = explicit.apsp([[0, 2], [3, 0]])\n"
    code += "print(d.total(), 'numba' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "5 False\n"


def test_the_result_does_not_depend_on_the_workers():
    graph = nx.gnm_random_graph(300, 900, seed=1)
    nx.set_edge_attributes(graph, {edge: 1 / (3 + sum(edge)) for edge in graph.edges}, "weight")
    one, three = (explicit.apsp(graph, workers=workers).matrix for workers in (1, 3))
    assert (one == three).all()
