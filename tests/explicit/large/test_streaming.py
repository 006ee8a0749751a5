"""The summary and the iterator of blocks."""

import subprocess
import sys
import threading
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from core_graphs import answers, assert_path, grid, oracle, random_graph

import explicit
from explicit._results import histogram, storage
from explicit._solvers.tuned.sweeps import Sweeps

CASES = [
    ("elimination", "integer"),
    ("elimination", "ties"),
    ("elimination", "huge"),
    ("lane-bellman-ford", "float"),
    ("lane-bellman-ford", "negative"),
    ("heap-dijkstra", "negative float"),
    ("bit-bfs", "unit"),
    ("numpy-floyd-warshall", "tenths"),
]


@pytest.mark.parametrize("options", [{}, {"cutoff": 4, "sources": range(290, 3, -7)}])
@pytest.mark.parametrize(("method", "kind"), CASES)
def test_compiled_reductions_answer_as_numpy_does_on_the_matrix(method, kind, options, monkeypatch):
    matrix = random_graph(301, 1.8, kind)
    whole = explicit.apsp(matrix, method, **options)
    expected, finite = answers(whole), oracle(matrix)
    monkeypatch.setattr(storage, "LARGE", 0)
    summary = explicit.summarize(matrix, method, workers=2, **options)
    assert answers(summary) == expected
    assert options or summary.total() == pytest.approx(finite[finite < np.inf].sum(), rel=1e-12)
    assert summary.verify()
    assert_path(summary, *(summary.diameter_pair() or (290, 290)))


@pytest.mark.parametrize("method", ["elimination", "heap-dijkstra"])
def test_totals_past_53_bits_are_exact(method, monkeypatch):
    monkeypatch.setattr(storage, "LARGE", 0)
    n, weight = 200, 2**45 + 1
    line = explicit.Graph(range(n - 1), range(1, n), [weight] * (n - 1))
    assert explicit.summarize(line, method).total() == weight * (n**3 - n) // 6
    with pytest.raises(explicit.LimitError, match=r"2\*\*53"):
        explicit.summarize(([0, 1], [1, 2], [2**53, 1]), method)


@pytest.mark.parametrize("width", [1e-320, 1e-16, 0.1, 1e300])
def test_entries_on_the_edge_of_a_bin(width):
    lows = np.unique((width > 1e-20) * -3 * width + (width == 1e-16) + np.arange(20) * width)
    rows = np.concatenate(([0, np.inf], lows, np.nextafter(lows[1:], -np.inf)))[None]
    counts = histogram.count((np.zeros(1, np.int64), rows), lows, compiled=True)
    assert counts.tolist() == [2] * (len(lows) - 1) + [1]


def test_closeness_is_that_of_networkx_on_the_reversed_graph():
    graph = nx.DiGraph(random_graph(60, 1.5, "integer"))
    expected = nx.closeness_centrality(graph.reverse(), distance="weight")
    for result in (explicit.summarize(graph), explicit.apsp(graph)):
        assert {u: result.closeness(u) for u in graph} == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges(n):
    graph = explicit.Graph([], [], nodes=n)
    assert answers(explicit.summarize(graph)) == answers(explicit.apsp(graph))
    assert sum(len(rows) for _, rows in explicit.blocks(graph)) == n


def test_verify_checks_the_figures_against_the_rows(monkeypatch):
    figures = Sweeps.figures
    monkeypatch.setattr(storage, "LARGE", 0)
    monkeypatch.setattr(Sweeps, "figures", lambda *given: figures(*given) + np.eye(3)[:, 1:2])
    assert not explicit.summarize(grid(8), "elimination").verify()


def test_bremen_gives_its_known_figures_in_little_memory(shared, expected):
    known = next(row for row in expected if row["graph"].endswith("bremen_dist.gr"))
    graph = explicit.read(shared / known["graph"])
    explicit.summarize(graph, sources=graph.nodes[:128])
    tracemalloc.start()
    summary = explicit.summarize(graph, workers=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    for figure in ("connected_pairs", "diameter", "total"):
        assert getattr(summary, figure)() == known[figure]
    assert peak < 2000 * known["nodes"]


def test_more_pairs_than_an_int32_holds():
    n = 46_400
    summary = explicit.summarize(explicit.Graph(range(n - 1), range(1, n), directed=False))
    assert (summary.connected_pairs(), summary.total()) == (n * (n - 1), (n**3 - n) // 3)


def test_progress_comes_in_the_calling_thread_and_can_stop_the_work(monkeypatch):
    monkeypatch.setattr(storage, "LARGE", 0)
    heard = []
    explicit.summarize(
        grid(20), workers=3, progress=lambda *rows: heard.append((threading.get_ident(), *rows))
    )
    assert heard == sorted(heard)
    assert [heard[0], heard[-1]] == [(threading.get_ident(), done, 400) for done in (0, 400)]
    with pytest.raises(ZeroDivisionError):
        explicit.summarize(grid(20), workers=1, progress=lambda done, _: 1 / (done - 64))


@pytest.mark.parametrize(
    ("method", "kind", "size", "dtype"),
    [
        ("bit-bfs", "unit", 290, np.uint8),
        ("auto", "negative", 45, np.float64),
        ("heap-dijkstra", "integer", None, np.int32),
    ],
)
def test_blocks_make_up_the_matrix(method, kind, size, dtype):
    matrix = random_graph(300, 2, kind)
    graph = explicit.Graph(*matrix.tocoo().coords, matrix.data, nodes=map(str, range(300)))
    labels, rows = zip(*explicit.blocks(graph, method, size=size, dtype=dtype), strict=True)
    assert sum(labels, ()) == graph.nodes
    assert (len(rows[0]), rows[0].dtype) == (size or 300, dtype)
    assert (storage.widen(np.vstack(rows)) == oracle(matrix)).all()


def test_blocks_refuse_at_once_and_not_at_the_first_step():
    with pytest.raises(explicit.NegativeCycleError):
        explicit.blocks([[0, 1], [-2, 0]])
    with pytest.raises(explicit.InputError, match="size"):
        explicit.blocks([[0]], size=0)
    with pytest.raises(explicit.LimitError, match="smaller size"):
        explicit.blocks(explicit.Graph([], [], nodes=10**6), "heap-dijkstra", size=10**6)


def test_without_an_address_nothing_opens_a_socket_or_loads_an_extra():
    code = """
import sys
sys.addaudithook(lambda event, _: event.startswith("socket.") and print(event))
import explicit
total = explicit.summarize([[0, 2], [3, 0]]).total()
print(total, {"numba", "distributed", "zarr"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "5 set()\n"
