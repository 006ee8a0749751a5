"""What `solve` accepts, when it stops, and what it returns."""

import math
from itertools import accumulate, count, pairwise
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from explicit import InputError, LimitError, NoPathError, tsp
from explicit.tsp import _size, _solve, _team

POINTS = np.random.default_rng(0).random((150, 2))
ONE_WAY = [[0, 1, 9], [9, 0, 2], [3, 9, 0]]
both_methods = pytest.mark.parametrize("method", ["max-min", "ant-system"])


@both_methods
def test_the_result_is_consistent(method):
    result = tsp.solve(POINTS, method=method, iterations=7)
    assert result.tour[0] == 0 and sorted(result.tour) == list(range(150))
    assert result.walk == [*result.tour, 0]
    legs = (math.dist(POINTS[u], POINTS[v]) for u, v in pairwise(result.walk))
    assert result.length == pytest.approx(sum(legs))
    assert result.history == list(accumulate(result.iteration_best, min))
    assert (result.history[-1], result.iterations, result.stopped) == (
        result.length,
        7,
        "iterations",
    )
    assert tsp.solve(POINTS, method=method, iterations=7, seed=result.seed).tour == result.tour


@both_methods
def test_a_seed_gives_one_result_on_any_number_of_threads(method, monkeypatch):
    monkeypatch.setattr(_team, "WORTH_A_THREAD", 1)
    one, two, five, other = (
        tsp.solve(POINTS, method=method, iterations=6, seed=seed, workers=workers)
        for seed, workers in ((1, 1), (1, 2), (1, 5), (2, 1))
    )
    assert one.tour == two.tour == five.tour
    assert one.iteration_best == two.iteration_best == five.iteration_best != other.iteration_best


@both_methods
@pytest.mark.parametrize(
    ("given", "length"),
    [
        ([[0]], 0),
        ([(1.5, 2.5)], 0),
        ([[0, 1], [2, 0]], 3),
        (np.zeros((40, 2)), 0),
        ([(0, 0), (0, 0), (3, 4), (3, 4), (0, 0)], 10),
        (np.asfortranarray(ONE_WAY, np.uint8), 6),
        (np.ma.masked_equal(ONE_WAY, 2), 27),
        (np.multiply(ONE_WAY, 1e-200), 6e-200),
        (np.full((4, 4), 2**53 - 1), 4 * (2**53 - 1)),
        (sparse.coo_array(([0, 5, 2, 7], ([0, 1, 1, 2], [1, 2, 2, 0]))), 9),
        (nx.cycle_graph("abcde", nx.DiGraph), 5),
    ],
)
def test_unusual_problems(method, given, length):
    found = tsp.solve(given, method=method, iterations=5, seed=1).length
    assert found == (length if isinstance(length, int) else pytest.approx(length, abs=0, rel=1e-12))
    assert type(found) is type(length)


@both_methods
@pytest.mark.parametrize(
    "extreme", [{"rho": 1}, {"rho": 0}, {"alpha": 100, "beta": 100}, {"ants": 1}]
)
def test_extreme_parameters_still_give_a_tour(method, extreme):
    result = tsp.solve(POINTS[:30], method=method, iterations=30, seed=1, **extreme)
    assert result.problem.length(result.tour) == result.length < math.inf


def test_the_input_is_not_changed():
    matrix = np.full((4, 4), 7.0)
    tsp.solve(matrix, iterations=1)
    assert (matrix == 7).all() and matrix.flags.writeable


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_tour_over_shortest_paths_expands_to_a_walk(kind):
    graph = kind(nx.lollipop_graph(5, 6))
    for i, (u, v) in enumerate(graph.edges):
        graph[u][v]["km"] = i * 7 % 5
    graph = nx.relabel_nodes(graph, lambda node: ("town", node))
    result = tsp.solve(graph, shortest_paths=True, weight="km", iterations=5, seed=1)
    assert result.walk[0] == result.walk[-1] and set(result.walk) == set(graph)
    assert nx.path_weight(graph, result.walk, "km") == result.length
    legs = pairwise([*result.tour, result.tour[0]])
    assert sum(nx.shortest_path_length(graph, u, v, "km") for u, v in legs) == result.length


def test_a_graph_file_is_known_by_its_suffix(tmp_path):
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, 3, "km")
    nx.set_edge_attributes(graph, 5, "weight")
    nx.write_graphml(graph, path := tmp_path / "ring.graphml")
    lengths = [tsp.solve(path, weight=name, iterations=1).length for name in ("weight", "km", None)]
    assert lengths == [20, 12, 4]


@both_methods
@pytest.mark.parametrize(
    ("graph", "shortest_paths", "message"),
    [
        (nx.petersen_graph(), False, "no tour was found in 5 iterations.*--shortest-paths"),
        (nx.path_graph("abc"), False, "'a' has only one neighbour.*--shortest-paths"),
        (nx.path_graph("abc", nx.DiGraph), False, "no arc leads into 'a'"),
        (nx.Graph(["ab", "cd"]), True, "no path leads from 'a' to 'c'"),
    ],
)
def test_without_a_tour_the_error_says_so(method, graph, shortest_paths, message):
    with pytest.raises(NoPathError, match=message):
        tsp.solve(graph, method=method, shortest_paths=shortest_paths, iterations=5)


@both_methods
@pytest.mark.parametrize("seconds", [0, 20])
def test_the_clock_stops_the_search(method, seconds, monkeypatch):
    clock = SimpleNamespace(monotonic=count().__next__)
    monkeypatch.setattr(_solve, "time", clock)
    monkeypatch.setattr(_team, "time", clock)
    monkeypatch.setattr(_team, "LONGEST_PIECE", 200_000)
    result = tsp.solve(POINTS, method=method, seconds=seconds, workers=1)
    assert result.stopped == "seconds" and 1 <= result.iterations <= seconds + 1
    assert result.problem.length(result.tour) == result.length


@both_methods
def test_ctrl_c_returns_the_best_tour_so_far(method):
    seen = []

    def progress(iteration, length):
        seen.append(length)
        if iteration == 4:
            raise KeyboardInterrupt

    result = tsp.solve(POINTS, method=method, seed=1, progress=progress)
    assert (result.stopped, result.history) == ("interrupt", seen)
    assert result.tour == tsp.solve(POINTS, method=method, seed=1, iterations=4).tour


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ([], {}, "no cities"),
        (np.ones((5, 4)), {}, r"shape \(5, 4\)"),
        ([(1, 2), (3, 4)], {}, "distances or coordinates"),
        ([[0, 1], [1]], {}, "differ in length"),
        ([["a", "b"]], {}, "floats or 64-bit integers"),
        ([[0, -1], [1, 0]], {}, "from 0 to 1 is -1"),
        ([[0, 1], [math.nan, 0]], {}, "from 1 to 0 is nan"),
        ([[0, 2**53 + 1], [1, 0]], {}, "from 0 to 1"),
        ([(0, 0), (1, 1), (2, math.inf)], {}, "city 2 has the coordinate inf"),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], {"shortest_paths": True}, "0 off the diagonal"),
        (ONE_WAY, {"method": "bees"}, "Choose from max-min, ant-system"),
        (ONE_WAY, {"update": "atomic"}, "option of the method ant-system"),
        (ONE_WAY, {"rho": 1.5}, "rho must be a finite number from 0 to 1"),
        (ONE_WAY, {"iterations": 0}, "iterations must be a whole number"),
        (ONE_WAY, {"seconds": math.nan}, "seconds must be"),
        (ONE_WAY, {"seed": -1}, "seed must be"),
        (ONE_WAY, {"workers": 0}, "workers must be"),
    ],
)
def test_bad_input_is_named(given, options, message):
    with pytest.raises(InputError, match=message):
        tsp.solve(given, **options)


@pytest.mark.parametrize(
    ("tour", "message"), [("ab", "misses 'c'"), ("aba", "'a' twice"), ("abx", "'x'")]
)
def test_only_a_whole_tour_has_a_length(tour, message):
    with pytest.raises(InputError, match=message):
        tsp.Problem(ONE_WAY, cities="abc").length(tour)


def test_a_method_that_will_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(_size, "available_bytes", lambda: 20 * 150**2)
    assert tsp.solve(POINTS, iterations=1).iterations == 1
    with pytest.raises(LimitError, match="max-min with few ants"):
        tsp.solve(POINTS, method="ant-system")


def test_the_picture_shows_the_walk_and_the_history(tmp_path):
    pytest.importorskip("matplotlib")
    result = tsp.solve(POINTS, iterations=9, seed=1)
    left, right = result.plot(tmp_path / "tour.png").axes
    assert (left.lines[0].get_xydata() == POINTS[result.walk]).all()
    assert right.lines[1].get_ydata().tolist() == result.history
    assert (tmp_path / "tour.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="unknown picture format"):
        result.plot(tmp_path / "tour.doc")


def test_cities_without_coordinates_are_drawn_at_their_distances():
    pytest.importorskip("matplotlib")
    distances = tsp.Problem.from_coordinates(POINTS[:8]).distances
    result = tsp.solve(tsp.Problem(distances, cities=[*"abcdefg", "$^{$"]), iterations=1)
    figure = result.plot()
    figure.draw_without_rendering()
    drawn = tsp.Problem.from_coordinates(figure.axes[0].lines[1].get_xydata()).distances
    assert drawn / drawn.max() == pytest.approx(distances / distances.max())
