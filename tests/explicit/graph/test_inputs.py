"""The one validation, through every kind of input."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from core_graphs import oracle, random_graph
from scipy import sparse

import explicit
from explicit import Graph, InputError, LimitError, NegativeCycleError, apsp

INF = math.inf


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("family", [sparse.csr_array, sparse.csr_matrix])
def test_every_sparse_format(family, layout):
    matrix = random_graph(13, 2, "integer")
    assert (apsp(family(matrix).asformat(layout)).matrix == oracle(matrix)).all()


def test_the_padding_of_blocks_is_no_edge():
    matrix = random_graph(12, 2, "integer")
    assert (apsp(matrix.tobsr((2, 2))).matrix == oracle(matrix)).all()


@pytest.mark.parametrize(
    "dtype", [bool, "u1", "i2", "u8", "f2", "f4", ">f8", np.longdouble, object]
)
def test_dense_arrays_of_any_dtype_and_order_stay_unchanged(dtype):
    dense = np.asfortranarray(random_graph(9, 2, "unit").toarray().astype(dtype))
    dense.flags.writeable = False
    assert (apsp(dense).matrix == oracle(sparse.csr_array(dense.astype(float)))).all()


def test_read_only_unsorted_csr_with_int64_indices_and_repeats():
    parts = np.array([9.0, 4, 2, 7, 0]), np.array([2, 1, 1, 1, 2]), np.array([0, 3, 5, 5])
    matrix = sparse.csr_array(parts, shape=(3, 3))
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    assert apsp(matrix).matrix.tolist() == [[0, 2, 2], [INF, 0, 0], [INF, INF, 0]]
    assert matrix.indices.tolist() == [2, 1, 1, 1, 2]


def test_a_result_outlives_changes_to_a_sparse_input():
    matrix = random_graph(30, 3, "float")
    result = apsp(matrix)
    matrix.data[:] = 1
    assert result.verify()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_answer_in_their_labels(kind):
    graph = kind()
    graph.add_node("alone")
    graph.add_weighted_edges_from(
        [("a", (1, 2), 5), ("a", (1, 2), 3), ((1, 2), 70, 0), (70, 70, 4)]
    )
    graph.add_edge(70, "z", weight=1)
    result = apsp(graph)
    for u, lengths in nx.all_pairs_dijkstra_path_length(graph):
        assert [result.distance(u, v) for v in graph] == [lengths.get(v, INF) for v in graph]
    assert list(result.path("a", "z")) == ["a", (1, 2), 70, "z"]
    assert apsp(result.graph.to_networkx()).total() == result.total()


def test_weight_names_an_attribute_or_is_a_function():
    graph = nx.Graph(
        [(0, 1, {"km": 4}), (1, 2, {"km": Fraction(1, 2)}), (0, 2, {"km": Decimal(9)})]
    )
    assert apsp(graph, weight="km").distance(0, 2) == 4.5
    assert apsp(graph, weight=None).distance(0, 2) == 1
    assert apsp(graph, weight=lambda u, v, d: None if u > v else d["km"]).distance(2, 0) == INF
    with pytest.raises(InputError, match="No edge has the attribute 'miles'"):
        apsp(graph, weight="miles")


def test_repeated_coo_entries_give_the_lightest():
    matrix = sparse.coo_array(([5, 3, 4], ([0, 0, 0], [1, 1, 1])), shape=(2, 2))
    assert apsp(matrix).distance(0, 1) == 3


def test_what_means_no_edge_in_a_dense_matrix():
    assert apsp([[0, 1e-9], [0, 0]]).matrix.tolist() == [[0, 1e-9], [INF, 0]]
    assert apsp([[0, INF], [2, 0]]).matrix.tolist() == [[0, INF], [2, 0]]
    with pytest.raises(InputError, match="missing="):
        apsp([[0, INF], [0, 0]])
    assert apsp([[0, INF], [0, 0]], missing=INF).distance(1, 0) == 0
    assert apsp([[0, INF], [0, 0]], missing=0).distance(1, 0) == INF
    for marker in (-1, math.nan):
        assert apsp([[marker, marker], [0, 0]], missing=marker).matrix.tolist() == [
            [0, INF],
            [0, 0],
        ]
    masked = np.ma.masked_equal([[0, 7], [0, 0]], 7)
    assert apsp(masked).connected_pairs() == 0
    assert apsp(masked, missing=INF).matrix.tolist() == [[0, INF], [0, 0]]


@pytest.mark.parametrize("weight", [math.nan, "n/a", "3", None, -INF, 1j])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(InputError, match="'b' -> 'c'"):
        apsp(nx.DiGraph([("a", "b", {"weight": 1}), ("b", "c", {"weight": weight})]))


def test_nan_in_a_matrix_names_its_edge():
    dense = np.array([[0, 1], [math.nan, 0]])
    for matrix in (dense, sparse.csr_array(dense)):
        with pytest.raises(InputError, match="1 -> 0"):
            apsp(matrix)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: apsp("roads.gr"), "explicit.read"),
        (lambda: apsp(np.ones((4, 3))), "square"),
        (lambda: apsp([[0, 1], [1]]), "differ in length"),
        (lambda: apsp(((0, 1), (1, 0))), "could be a matrix"),
        (lambda: apsp(([0, 1], [1])), "2 tails but 1 heads"),
        (lambda: apsp(([0], [1], [1, 2])), "1 edges but 2 weights"),
        (lambda: apsp(([0], [1]), missing=0), "dense"),
        (lambda: apsp([[0]], "eliminaton"), "Did you mean 'elimination'"),
        (lambda: apsp([[0]], heap="binary"), "no option 'heap'"),
        (lambda: apsp([[0]], workers=0), "workers"),
        (lambda: apsp([[0]], cutoff=-1), "cutoff"),
        (lambda: apsp([[0]], sources=0), "list of nodes"),
        (lambda: apsp([[0]], sources=[0, 0]), "twice"),
        (lambda: apsp([[0]], dtype=str), "dtype"),
        (lambda: apsp([[0, 0.5], [0, 0]], dtype=int), "float weights"),
        (lambda: apsp([[0, -1], [2, 0]], "bit-bfs"), "negative edge.*0 -> 1.*elimination"),
        (lambda: Graph([0], [2], nodes=2), "positions 0 and 2"),
        (lambda: Graph([0], [1], nodes="aa"), "label 'a'"),
    ],
)
def test_bad_arguments_say_what_is_wrong(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_direction_and_weights_can_be_ignored():
    graph = Graph.from_edges([10, 30, 30], [30, 10, 99], [8, 2, 5])
    assert apsp(graph, directed=False).distance(10, 99) == 7
    assert apsp(graph, unweighted=True).distance(10, 99) == 2
    assert pickle.loads(pickle.dumps(graph)).nodes == (10, 30, 99)


@pytest.mark.parametrize(
    ("edges", "directed", "cycle"),
    [
        ((["a", "b"], ["b", "b"], [1, -1]), True, ["b"]),
        ((["a", "b"], ["b", "c"], [1, -1]), False, ["b", "c"]),
        (([0, 5, 6, 7], [1, 6, 7, 5], [1, 2, -4, 1]), True, [5, 6, 7]),
        (([0, 1], [1, 0], [1, -1 - 1e-12]), True, [0, 1]),
    ],
)
def test_a_negative_cycle_is_shown(edges, directed, cycle):
    with pytest.raises(NegativeCycleError) as caught:
        apsp(edges, directed=directed)
    assert caught.value.cycle == cycle


def test_a_negative_cycle_in_a_large_graph_is_real():
    matrix = random_graph(500, 3, "negative")
    matrix.data -= 2
    with pytest.raises(NegativeCycleError) as caught:
        apsp(matrix, sources=[0])
    cycle = caught.value.cycle
    assert nx.path_weight(nx.DiGraph(matrix), [*cycle, cycle[0]], "weight") < 0


@pytest.mark.parametrize("seed", range(12))
def test_rounding_makes_no_cycle_negative(seed):
    rng = np.random.default_rng(seed)
    tenths = np.array([1, 7]) if seed == 0 else rng.integers(-50, 50, 400)
    weights = np.append(tenths, -tenths.sum()) / 10
    ring = np.arange(len(weights))
    result = apsp((ring, np.roll(ring, -1), weights))
    np.testing.assert_allclose(result.matrix[0, 1:], np.cumsum(tenths) / 10, atol=1e-9)
    assert len(list(result.path(1, 0))) == len(ring)
    assert result.verify()


def test_a_long_shuffled_chain_of_negative_arcs():
    chain = np.random.default_rng(0).permutation(3000)
    result = apsp((chain[:-1], chain[1:], np.full(2999, -2)), sources=[chain[0]])
    assert result.distance(chain[0], chain[-1]) == -5998


def test_integers_are_exact_or_refused():
    assert apsp(([0, 1], [1, 2], [2**52, 2**52 - 1])).total() == 2**54 - 2
    for weights in ([2**53, 1], [2**53 + 1, 1], [10**400, 1], [-(2**52), -(2**52) - 1]):
        with pytest.raises(LimitError, match=r"2\*\*5"):
            apsp(([0, 1], [1, 2], weights))
    assert apsp(([0, 1], [1, 2], [1e300, 1e300])).distance(0, 2) == 2e300
    with pytest.raises(LimitError, match="overflow"):
        apsp(([0, 1], [1, 2], [1e308, 1e308]))


def test_what_cannot_fit_is_refused_at_once():
    with pytest.raises(LimitError, match=r"32,000\.0 GB.*sources="):
        apsp(Graph([], [], nodes=2_000_000))
    with pytest.raises(LimitError, match="limit"):
        Graph([0], [10**12])


def test_the_table_of_methods_is_read_only():
    with pytest.raises(TypeError):
        explicit.METHODS["mine"] = None


def test_an_infinite_weight_does_not_turn_integers_into_floats(tmp_path):
    large, file = 2**53 - 1, tmp_path / "edges.txt"
    file.write_text(f"0 1 {large}\n1 2 2\n2 0 inf\n")
    for graph in (
        [[0, large, INF], [INF, 0, 2], [INF, INF, 0]],
        ([0, 1, 2], [1, 2, 0], [large, 2, INF]),
        explicit.read(file),
    ):
        with pytest.raises(LimitError, match="exact sums"):
            apsp(graph)
        assert repr(apsp(graph, cutoff=large).total()) == str(2**53 + 1)


@pytest.mark.parametrize("cell", [math.nan, None, "0"])
def test_a_dense_cell_that_is_no_number_is_never_taken_for_an_edge(cell):
    with pytest.raises(InputError, match=r"0 -> 1 .* missing=np\.nan"):
        apsp([[0, cell], [1, 0]], unweighted=True)


def test_the_marker_of_a_missing_edge_is_a_number_in_the_precision_of_the_matrix():
    matrix = np.array([[0, 1e30], [1, 0]], np.float32)
    assert apsp(matrix, missing=np.float64(1e30)).distance(0, 1) == INF
    with pytest.raises(InputError, match="missing must be a number"):
        apsp(matrix, missing="0")
