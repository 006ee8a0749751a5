import math
import sys
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from locations import ROOT

import explicit
import symapsp as sa
from symapsp._pictures import files

Figure = pytest.importorskip("matplotlib.figure").Figure
WALLED = ROOT / "examples/models/walled-grid.toml"
SOLVERS = {"symbolic": sa.apsp, "explicit": explicit.apsp, "summary": explicit.summarize}
each_solver = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def walled():
    return sa.apsp(sa.load(WALLED, k=3, col_cost=2))


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label() == label)
    return [(round(y), round(x)) for x, y in found.get_xydata()]


def marked(image):
    return {tuple(cell) for cell in np.argwhere(image.get_array()[..., 3]).tolist()}


@each_solver
def test_histogram_and_heat_map_show_the_distances(solve):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("$^", "b", 2), ("b", "c\n", -1), ("c\n", "d", 2)])
    result, (left, right) = solve(graph), Figure().subplots(1, 2)
    assert result.plot_histogram(left) is left and result.plot_heatmap(right) is right
    bars = {bar.get_center()[0]: bar.get_height() for bar in left.patches}
    assert bars == {-1: 1, 0: 0, 1: 2, 2: 2, 3: 1}
    assert np.array_equal(
        right.images[0].get_array().filled(np.inf), nx.floyd_warshall_numpy(graph)
    )
    assert [label.get_text() for label in right.get_yticklabels()] == [r"\$^", "b", r"c\n", "d"]
    left.figure.draw_without_rendering()


@each_solver
@pytest.mark.parametrize("count", [0, 1, 2])
def test_graphs_without_edges(solve, count):
    result, (left, right) = solve(nx.empty_graph(count)), Figure().subplots(1, 2)
    assert result.plot_histogram(left).get_title() == "No pair is connected"
    assert sum(image.get_array().count() for image in result.plot_heatmap(right).images) == count


@pytest.mark.parametrize("weights", [[0.5, 0.5], [0.5, -0.25], [0.5, 1e300]])
def test_float_histograms(weights, ax):
    result = explicit.apsp(explicit.Graph([0, 2], [1, 3], weights))
    bars = result.plot_histogram(ax, bins=4).patches
    assert sum(bar.get_height() for bar in bars) == result.connected_pairs()
    assert all(0 < bar.get_width() < math.inf for bar in bars)


@pytest.mark.parametrize("kind", [*SOLVERS, "store", "sources"])
def test_a_sample_holds_the_true_distances_of_its_nodes(kind, ax, tmp_path):
    graph, method = nx.path_graph(300), "heap-dijkstra"  # little to compile
    if kind == "store":
        pytest.importorskip("zarr")
        explicit.apsp(graph, method=method).save(tmp_path / "a.zarr")
        result = explicit.open_zarr(tmp_path / "a.zarr")
    elif kind == "sources":
        result = explicit.apsp(graph, method=method, sources=[7, 200])
    elif kind == "symbolic":
        result = sa.apsp(sa.families.path(300))
    else:
        result = SOLVERS[kind](graph, method=method)
    shown = result.plot_heatmap(ax).images[0].get_array()
    assert ax.get_title() == "A sample of 256 of 300 nodes"
    rows, columns = (
        {int(tick.get_loc()): int(tick.label1.get_text()) for tick in axis.get_major_ticks()}
        for axis in (ax.yaxis, ax.xaxis)
    )
    assert len(rows) > 1 and len(columns) > 1
    assert all(shown[i, j] == abs(u - v) for i, u in rows.items() for j, v in columns.items())


def test_a_sample_of_a_store_lies_in_few_chunks():
    from explicit._results.sampling import _sample

    rows = _sample(10**6, 128)
    assert len(set(rows)) == 256 and len(set(rows // 128)) <= 32 and rows[-1] > 900_000


@pytest.mark.parametrize("kind", [*SOLVERS, "fields"])
def test_a_path_goes_round_the_wall(kind, walled, ax):
    graph, u, v = walled.graph.to_networkx(), (1, 2), (7, 0)
    (walled if kind == "fields" else SOLVERS[kind](graph)).plot_path(u, v, ax)
    path, length = line(ax, "path"), nx.dijkstra_path_length(graph, u, v)
    assert (path[0], path[-1]) == (u, v) and nx.path_weight(graph, path, "weight") == length
    assert marked(ax.images[-1]) == {(4, column) for column in range(6)}
    if kind == "fields":
        there, back = (nx.single_source_dijkstra_path_length(graph, end) for end in (u, v))
        assert marked(ax.images[0]) == {x for x in graph if there[x] + back[x] == length}


def test_a_path_between_sets(walled, ax):
    walled.plot_path(lambda u: (u.row == 0) & (u.col < 3), lambda u: u.row == 7, ax)
    assert (line(ax, "start"), line(ax, "end")) == ([(0, 2)], [(7, 6)])


def test_a_path_too_long_to_list():
    side, (far, near) = 2**12, Figure().subplots(1, 2)
    d, wall, gap = sa.apsp(sa.load(WALLED, k=12)), side // 2, 3 * side // 4
    u, v = (0, 16), (side - 1, 0)
    dots = line(d.plot_path(u, v, far), "nodes along one path")
    assert len(dots) == 49 and (dots[0], dots[-1]) == (u, v)
    assert sum(d.distance(a, b) for a, b in pairwise(dots)) == side - 1 + 2 * gap - 16
    assert marked(far.images[1]) == {(128, column) for column in range(192)}
    assert marked(far.images[0]) == {(r, c) for r in range(256) for c in range(r < 128, 193)}

    d.plot_path((wall - 1, gap - 2), (wall + 1, gap - 2), near)
    assert len(line(near, "path")) == 7 and np.ptp(near.get_xlim()) < 30


def test_a_long_path_with_free_edges_shows_its_ends(ax):
    sa.apsp(sa.families.grid(4000, 4, weight=(3, 0))).plot_path((0, 0), (3999, 1), ax)
    assert [line(ax, each.get_label()) for each in ax.lines] == [[(0, 0)], [(3999, 1)]]


def test_numbers_beyond_floats():
    heavy, axes = 2**410, Figure().subplots(1, 3)
    d = sa.apsp(sa.families.grid(2**56, 2))
    d.plot_path((2**55, 0), (2**55 + 2, 1), axes[0])
    assert axes[0].get_ylabel() == f"row − {2**55 - 8}" and line(axes[0], "end") == [(10, 1)]
    d = sa.apsp(sa.families.path(3, weight=heavy))
    assert "2^{404}" in d.plot_histogram(axes[1], 2).get_xlabel()
    assert d.plot_heatmap(axes[2]).images[0].get_array()[0].tolist() == [0, 32, 64]


def test_width_profile(walled, ax):
    diagram = walled.relation()
    assert list(diagram.plot_widths(ax, "S").lines[0].get_ydata()) == diagram.widths()


def test_refusals(walled, ax, tmp_path, monkeypatch):
    for graph in (
        sa.load("grid:2,2,2"),
        sa.from_networkx(nx.path_graph(2)),
        explicit.Graph([0], [1]),
    ):
        with pytest.raises(sa.InputError, match="pairs of integers"):
            files.check("a.png", graph)
    with pytest.raises(sa.NoPathError):
        sa.apsp(sa.define({"a": 2, "b": 2})).plot_path((0, 0), (1, 1), ax)
    with pytest.raises(sa.InputError, match="ax must be"):
        walled.plot_histogram(20)
    with pytest.raises(sa.InputError, match="unknown picture format"):
        files.write_overview(tmp_path / "a.doc", walled)
    with pytest.raises(sa.InputError, match="not in the graph"):
        files.write_path(tmp_path / "a.png", walled, (0, 0), (4, 0))
    assert not list(tmp_path.iterdir())
    monkeypatch.setitem(sys.modules, "matplotlib.backend_bases", None)
    for draw in (walled.plot_histogram, walled.plot_heatmap, walled.relation().plot_widths):
        with pytest.raises(sa.InputError, match=r"symapsp\[plot\]"):
            draw()


def test_files(walled, tmp_path):
    files.write_overview(tmp_path / "a.svg", walled)
    files.write_path(tmp_path / "b.PNG", walled, (0, 0), (7, 0))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.svg", "b.PNG"]
    assert "Distance matrix" in (tmp_path / "a.svg").read_text()
    assert (tmp_path / "b.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("engine", ["symbolic", "explicit"])
def test_a_notebook_table_is_escaped_and_computes_nothing(engine):
    name = "<script>&"
    if engine == "symbolic":
        graph = sa.define({"x": 1235}, lambda u, v: [v.x == u.x + 1], name=name)
        assert "1,235" in graph._repr_html_() and "network" not in vars(graph._definition)
    else:
        graph = explicit.Graph([0], [1], [1234], description=name)
    result = SOLVERS[engine](graph)
    for html in (graph._repr_html_(), result._repr_html_()):
        assert "&lt;script&gt;&amp;" in html and name not in html and "diameter" not in html
    result.diameter()
    assert "diameter" in result._repr_html_() and "1,234" in result._repr_html_()
