"""Frames are read by label or by column name, and a doubtful table never passes in silence."""

import io
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explicit
import symapsp as sa
from explicit import InputError, LimitError, apsp, as_graph, tsp

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRIANGLE = [(0, 1, 4), (1, 2, 5), (0, 2, 20)]
CHAIN = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "weight": [1, 2, 3]})
PIVOT = CHAIN.pivot(index="source", columns="target", values="weight")
CHAIN_ARCS = {("a", "b"): 1, ("b", "c"): 2, ("c", "d"): 3}


def arcs(table, **options):
    return {(u, v): w for u, v, w in as_graph(table, **options).to_networkx().edges(data="weight")}


def reread(frame, **options):
    return pd.read_csv(io.StringIO(frame.to_csv()), **options)


@pytest.mark.parametrize("solve", [apsp, sa.apsp])
def test_both_engines_answer_in_the_labels(solve):
    graph = nx.Graph([(1, 2, {"weight": 4}), (2, 3, {"weight": 5})])
    assert solve(nx.to_pandas_adjacency(graph)).distance(1, 2) == 4
    assert (solve(PIVOT).connected_pairs(), solve(PIVOT).distance("a", "d")) == (6, 6)
    assert solve(pd.DataFrame(TRIANGLE, columns=["u", "v", "w"])).distance(0, 2) == 9
    assert solve(CHAIN, weight=None).distance("a", "d") == 3


def test_the_other_functions_take_frames():
    assert explicit.bottleneck(PIVOT).width("b", "d") == 2
    assert explicit.summarize(CHAIN).total() == 20
    assert sa.compare(PIVOT, methods=["doubling", "numpy-floyd-warshall"]).agree


@given(st.data())
def test_the_order_of_rows_and_columns_is_immaterial(data):
    labels = data.draw(
        st.sampled_from([range(5), range(1, 6), "abcde", ["source", "to", "u", "v"]])
    )
    ends = st.sampled_from(list(labels))
    pairs = st.tuples(ends, ends).filter(lambda pair: pair[0] != pair[1])
    wanted = data.draw(st.dictionaries(pairs, st.integers(1, 9), min_size=1))
    edges = pd.DataFrame([(*pair, w) for pair, w in wanted.items()], columns=["from", "to", "km"])
    graph = nx.from_pandas_edgelist(edges, "from", "to", "km", nx.DiGraph)
    adjacency = nx.to_pandas_adjacency(graph, weight="km")
    for table in (adjacency, edges.pivot(index="from", columns="to", values="km")):
        rows, columns = (data.draw(st.permutations(list(axis))) for axis in table.axes)
        assert arcs(table.loc[rows, columns]) == wanted
    assert arcs(reread(adjacency, index_col=0)) == wanted
    assert arcs(edges[data.draw(st.permutations(list(edges)))]) == wanted


@pytest.mark.parametrize(
    "table",
    [
        PIVOT.astype("Int64"),
        PIVOT.astype(object).where(PIVOT.notna(), None),
        PIVOT.fillna(0),
        PIVOT.fillna(math.inf),
        PIVOT.rename_axis(index=None, columns=None),
        reread(PIVOT),
        CHAIN.pivot(index="source", columns="target"),
        CHAIN.set_index(["source", "target"]),
        CHAIN.groupby(["source", "target"])["weight"].min(),
        CHAIN.astype({"source": "category", "weight": "Float64"}).set_axis([7, 3, 9]),
        CHAIN.set_axis(["from_city", "to_city", "Distance (km)"], axis=1).assign(year=2020),
        CHAIN.to_records(index=False),
    ],
)
def test_tables_as_pandas_leaves_them(table):
    assert arcs(table) == CHAIN_ARCS


def test_labels_on_one_side_serve_both():
    cells, wanted = [[0, 4, 0], [0, 0, 5], [0, 0, 0]], {("a", "b"): 4, ("b", "c"): 5}
    assert arcs(pd.DataFrame(cells, columns=list("abc"))) == wanted
    assert arcs(pd.DataFrame(cells, index=list("abc"))) == wanted
    assert arcs(pd.DataFrame(cells)) == arcs(pd.DataFrame(cells)[[2, 0, 1]]) == arcs(cells)
    headless = pd.read_csv(io.StringIO("0,0,4,0\n1,0,0,5\n2,0,0,0"), header=None, index_col=0)
    assert arcs(headless) == arcs(cells)
    for side in ("index", "columns"):
        with pytest.warns(UserWarning, match="numbered from 0"):
            assert arcs(pd.DataFrame(cells, **{side: [1, 2, 3]})) == {(1, 2): 4, (2, 3): 5}


def test_tuples_are_labels():
    grid = nx.grid_2d_graph(2, 3)
    assert apsp(nx.to_pandas_adjacency(grid)).distance((0, 0), (1, 2)) == 3


def test_a_zero_beside_empty_cells_is_an_edge():
    table = PIVOT.replace(2, 0)
    with pytest.warns(UserWarning, match=r"\['b', 'c'\]"):
        assert apsp(table).distance("a", "d") == 4
    assert apsp(table, missing=np.nan).distance("a", "d") == 4
    assert apsp(table, missing=0).distance("a", "d") == math.inf


def test_an_integer_column_beside_floats_is_not_rounded():
    with pytest.raises(LimitError, match="'a' -> 'b'"):
        apsp(pd.DataFrame({"a": [0, 0.5], "b": [2**53 + 1, 0]}, index=["a", "b"]))


@pytest.mark.parametrize(
    "rows",
    [
        TRIANGLE,
        [list(row) for row in TRIANGLE],
        [(0, 1), (1, 2)],
        [(0, 1, 4), (1, 0, 5), (1, 2, 0)],
    ],
)
@pytest.mark.parametrize("solve", [apsp, sa.apsp])
def test_a_list_that_fits_both_readings_is_a_matrix_with_a_warning(rows, solve):
    with pytest.warns(UserWarning, match="matrix.*from_edges") as caught:
        assert solve(rows).total() == apsp(np.array(rows)).total()
    assert caught[0].filename == __file__


def test_a_plain_matrix_gets_no_warning_and_the_advice_for_edges_holds():
    assert apsp([[0, 1, 4], [1, 0, 5], [4, 5, 0]]).total() == 20
    assert apsp(explicit.Graph.from_edges(*zip(*TRIANGLE, strict=True))).distance(0, 2) == 9


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame(TRIANGLE), "read as a matrix"),
        (pd.DataFrame(TRIANGLE, columns=list("pqr")), "read as a matrix"),
        (pd.DataFrame([[0, 1], [1, 0]], list("ab"), list("AB")), "No label names both"),
        (CHAIN.rename(columns={"weight": "toll"}), "'toll' was taken"),
    ],
)
def test_a_doubtful_frame_gets_a_warning(table, message):
    with pytest.warns(UserWarning, match=message):
        as_graph(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame([*TRIANGLE, (2, 3, 1)]), '"source", "target"'),
        (pd.DataFrame(TRIANGLE, [5, 6, 8], list("pqr")), '"source", "target"'),
        (CHAIN.assign(weight=[1, None, 3]), "'b' -> 'c'"),
        (CHAIN.assign(target=["b", None, "d"]), "end of an edge"),
        (CHAIN.rename(columns={"weight": "km"}).assign(minutes=1), "Pick one with weight="),
        (CHAIN.assign(km=1).pivot(index="source", columns="target"), "Pass one of them"),
        (PIVOT.set_axis(list("aab")), "Two rows have the label 'a'"),
        (PIVOT.astype(object).replace(2, "x"), "'b' -> 'c' has weight 'x'"),
    ],
)
def test_an_unusable_frame_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        as_graph(table)


def test_a_tour_from_each_kind_of_frame():
    ring = nx.DiGraph()
    ring.add_weighted_edges_from([(1, 2, 1), (2, 3, 2), (3, 4, 3), (4, 1, 4), (1, 3, 1)])
    table = nx.to_pandas_adjacency(ring, nonedge=np.nan)[[3, 1, 4, 2]]
    for frame in (table, nx.to_pandas_edgelist(ring)):
        found = tsp.solve(frame, iterations=2)
        assert (list(found.tour), found.length) == ([1, 2, 3, 4], 10)
    assert tsp.Problem(table).length([1, 2, 3, 4]) == 10
    with pytest.warns(UserWarning, match="read as a distance"):
        tsp.solve(nx.to_pandas_adjacency(ring), iterations=1)
    with pytest.warns(UserWarning, match="could be an edge"):
        tsp.solve(list(ring.edges(data="weight")), iterations=1)
    places = pd.DataFrame({"id": [9, 70, 500], "x": [0, 3, 3], "y": [0, 0, 4]}, index=list("pqr"))
    found = tsp.solve(places, iterations=1)
    assert (sorted(found.tour), found.length) == (list("pqr"), 12)
