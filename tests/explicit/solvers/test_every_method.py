"""Whatever is in the table of methods: against SciPy, and on the inputs that others get wrong."""

import inspect
import math
import pickle
import re
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from locations import ROOT
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from explicit import METHODS, Graph, InputError, LimitError, NegativeCycleError, NoPathError, apsp
from explicit._base import memory
from explicit._graph.convert import as_graph
from explicit._solvers import driver

INF = math.inf
EVERY = ["auto", *METHODS]
every_method = pytest.mark.parametrize("method", EVERY)

# The numbers that weights are drawn from. Negative weights come from shifting these by potentials.
WEIGHTS = {
    "unit": st.just(1),
    "equal": st.just(0.3),
    "tied": st.integers(1, 3),
    "zero": st.integers(0, 2),
    "large": st.integers(1, 10**12),
    "float": st.floats(1e-3, 1e3),
    "tenths": st.integers(0, 8).map(lambda k: k / 10),
    "wide": st.sampled_from([1e-30, 1e-9, 0.1, 1.0, 1e9, 1e30]),
    "negative": st.integers(0, 4),
    "negative tenths": st.integers(0, 4),
}
CLASSES = [
    (shape, kind)
    for shape in ("directed", "undirected", "acyclic")
    for kind in WEIGHTS
    if not (shape == "undirected" and kind.startswith("negative"))
]


@st.composite
def graphs(draw, shape, kind):
    """A graph of one class, its matrix of weights, and SciPy's distances."""
    n = draw(st.sampled_from([13, 7, 21, 4, 2, 40]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    present = rng.random((n, n)) < draw(st.sampled_from([2.5 / n, 1 / n, 0.4, 1]))
    present &= ~np.eye(n, dtype=bool)
    if shape != "directed":
        rank = rng.permutation(n)
        present &= rank[:, None] < rank
    tails, heads = np.nonzero(present)
    plain = rng.choice(draw(st.lists(WEIGHTS[kind], min_size=12, max_size=12)), len(tails))
    height = rng.integers(0, 20, n) * kind.startswith("negative")
    weights = plain + (height[tails] - height[heads])
    ends = tails.astype(np.int32), heads.astype(np.int32)
    arcs = sparse.csr_array((plain.astype(float), ends), shape=(n, n))
    distances = shortest_path(arcs, "D", shape != "undirected") + (height[:, None] - height)
    if kind == "negative tenths":
        weights, distances = weights / 10, distances / 10
    lengths = np.full((n, n), INF)
    lengths[tails, heads] = weights
    if shape == "undirected":
        lengths[heads, tails] = weights
    return Graph(tails, heads, weights, nodes=n, directed=shape != "undirected"), lengths, distances


def solved(graph, method, **options):
    """The result, or None after checking that the method refuses what the table says it does."""
    if method != "auto" and (refusal := METHODS[method].refusal(as_graph(graph))):
        with pytest.raises(InputError) as caught:
            apsp(graph, method, **options)
        assert refusal in str(caught.value)
        return None
    return apsp(graph, method, **options)


def assert_tree_of_shortest_paths(parents, lengths, distances, **tolerance):
    sources = np.arange(len(parents))[:, None]
    assert ((parents >= 0) == ((distances < INF) & (sources != sources.T))).all()
    u, v = np.nonzero(parents >= 0)
    last = parents[u, v]
    np.testing.assert_allclose(distances[u, last] + lengths[last, v], distances[u, v], **tolerance)
    ancestors = np.where(parents < 0, sources, parents)
    for _ in range(len(parents).bit_length()):
        ancestors = np.take_along_axis(ancestors, ancestors, axis=1)
    assert (ancestors == sources).all()


@pytest.mark.parametrize(("shape", "kind"), CLASSES)
@settings(max_examples=6)
@given(data=st.data())
def test_every_method_agrees_with_scipy(shape, kind, data):
    graph, lengths, distances = data.draw(graphs(shape, kind))
    tolerance = {"rtol": 1e-12 * (not graph.integer), "atol": 1e-12 * (kind == "negative tenths")}
    u, v = np.unravel_index(np.where(distances < INF, distances, -INF).argmax(), distances.shape)
    for method in EVERY:
        if result := solved(graph, method, predecessors=True):
            np.testing.assert_allclose(result.matrix, distances, **tolerance, err_msg=method)
            assert_tree_of_shortest_paths(
                result.predecessors, lengths, distances, **tolerance, err_msg=method
            )
            path = list(apsp(graph, method, sources=[u]).path(u, v))
            assert (path[0], path[-1], len(set(path))) == (u, v, len(path)), method
            length = math.fsum(lengths[arc] for arc in pairwise(path))
            np.testing.assert_allclose(length, distances[u, v], **tolerance, err_msg=method)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_refuses_exactly_what_its_entry_says(name):
    entry = METHODS[name]

    def takes(weights, heads=(1, 2), directed=True):
        graph = Graph([0, 1], list(heads), weights, directed=directed)
        return solved(graph, name) is not None

    assert takes([1, 1], directed=not entry.undirected)
    assert takes([1, 1], heads=(1, 0)) == (not entry.acyclic and not entry.undirected)
    if not entry.undirected:
        assert takes([1, 2]) == (entry.weights != "equal")
        assert takes([1, 0]) == (entry.weights in ("any", "non-negative"))
        assert takes([1, -1]) == (entry.weights == "any")
        assert takes([0.5, 0.5]) == (not entry.integer)


@every_method
@pytest.mark.parametrize(
    ("graph", "matrix"),
    [
        pytest.param(
            sparse.csr_array(([0, 2], [1, 2], [0, 1, 2, 2]), shape=(3, 3)),
            [[0, 0, 2], [INF, 0, 2], [INF, INF, 0]],
            id="stored zero",
        ),
        pytest.param(nx.Graph([(0, 1, {"weight": 0})]), [[0, 0], [0, 0]], id="weight=0"),
        pytest.param(np.array([[0, 1e-9], [0, 0]]), [[0, 1e-9], [INF, 0]], id="tiny dense entry"),
        pytest.param(
            sparse.coo_array(([5, 3, 4], ([0, 0, 0], [1, 1, 1])), shape=(2, 2)),
            [[0, 3], [INF, 0]],
            id="parallel edges",
        ),
        pytest.param(([0, 0], [0, 1], [7, 2]), [[0, 2], [INF, 0]], id="positive self-loop"),
        pytest.param(Graph([], [], nodes=0), [], id="no node"),
        pytest.param(Graph([], [], nodes=1), [[0]], id="one node"),
        pytest.param(Graph([], [], nodes=2), [[0, INF], [INF, 0]], id="no edge"),
    ],
)
def test_small_traps(method, graph, matrix):
    if result := solved(graph, method):
        assert result.matrix.tolist() == matrix


@every_method
def test_the_input_is_never_changed(method):
    dense = np.asfortranarray(np.triu(np.ones((6, 6), np.uint8), 1)[::-1, ::-1])
    dense.flags.writeable = False
    varied = dense * np.arange(9.0, 3, -1)
    for source in (dense, sparse.csr_array(varied), as_graph(varied)):
        before = pickle.dumps(as_graph(source).edge_arrays())
        if result := solved(source, method):
            assert result.verify()
            assert pickle.dumps(as_graph(source).edge_arrays()) == before


@every_method
def test_answers_come_in_the_labels_of_the_graph(method):
    result = apsp(nx.DiGraph([(70, "a"), ("a", (1, 2)), (3, "a")]), method)
    assert result.distance(70, (1, 2)) == 2
    assert list(result.path(3, (1, 2))) == [3, "a", (1, 2)]
    with pytest.raises(NoPathError):
        result.path("a", 3)
    with pytest.raises(InputError, match="no node 'z'"):
        result.distance(3, "z")


@every_method
@pytest.mark.parametrize(
    ("graph", "cycle"),
    [
        (Graph([0, 1], [1, 1], [1, -1]), [1]),
        (Graph([0, 1], [1, 2], [1, -1], directed=False), [1, 2]),
        (Graph([0, 1], [1, 0], [1, -2]), [0, 1]),
        (Graph([0, 2, 3, 4], [1, 3, 4, 2], [1, 0.5, -2, 1]), [2, 3, 4]),
    ],
)
def test_a_negative_cycle_is_shown(method, graph, cycle):
    with pytest.raises(NegativeCycleError) as caught:
        apsp(graph, method)
    assert caught.value.cycle == cycle


@every_method
def test_a_cycle_that_is_negative_only_by_rounding(method):
    for a, b, c in permutations([0.1, 0.7, -0.8]):
        if result := solved(([0, 1, 2], [1, 2, 0], [a, b, c]), method):
            np.testing.assert_allclose(result.matrix, [[0, a, -c], [-a, 0, b], [c, -b, 0]])
            assert list(result.path(1, 0)) == [1, 2, 0]


@pytest.mark.parametrize("name", [name for name in METHODS if METHODS[name].weights != "any"])
def test_a_refused_negative_edge_names_the_methods_that_take_it(name):
    with pytest.raises(InputError, match="'a' -> 'b' has weight -1") as caught:
        apsp((["a"], ["b"], [-1]), name)
    offered = str(caught.value).partition("Use ")[2].rstrip(".").split(", ")
    assert len(offered) > 1
    assert [apsp((["a"], ["b"], [-1]), other).total() for other in offered] == [-1] * len(offered)


@every_method
def test_a_negative_edge_beside_an_unreachable_pair_in_an_integer_dtype(method):
    if result := solved(Graph([0], [1], [-5], nodes=3), method, dtype=np.int16):
        assert result.matrix.tolist() == [[0, -5, 32767], [32767, 0, 32767], [32767, 32767, 0]]


@every_method
def test_integers_are_exact_or_refused(method):
    for weight in (2**24 + 1, 2**31 + 1, 2**51 + 1):
        assert apsp(([0, 1, 2], [1, 2, 3], [weight] * 3), method).distance(0, 3) == 3 * weight
    with pytest.raises(LimitError, match=r"2\*\*53"):
        apsp(([0, 1, 2], [1, 2, 3], [2**52 + 1] * 3), method)
    with pytest.raises(LimitError, match="uint8"):
        apsp(([0, 1], [1, 2], [200, 200]), method, dtype=np.uint8)


@every_method
def test_past_46340_nodes_rows_are_right_and_a_matrix_is_refused_at_once(method, monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**9)
    n = 50_000
    graph = Graph([n - 1, n - 2, 0], [n - 2, 0, n - 3], nodes=n)
    with pytest.raises(LimitError, match=r"needs 20\.0 GB"):
        apsp(graph, method)
    try:
        result = apsp(graph, method, sources=[n - 1])
    except LimitError as error:
        assert method != "auto" and "GB are free" in str(error)
    else:
        assert (result.distance(n - 1, n - 3), result.connected_pairs()) == (3, 3)


@every_method
def test_sources_cutoff_workers_and_counting_change_no_distance(method):
    graph = nx.DiGraph(list(nx.grid_2d_graph(14, 14).edges))
    distances = shortest_path(nx.to_scipy_sparse_array(graph), "D")
    assert (apsp(graph, method, workers=2, count=True).matrix == distances).all()
    sources = [list(graph)[9], list(graph)[2]]
    near = apsp(graph, method, sources=sources, cutoff=5, workers=1)
    assert (near.matrix == np.where(distances > 5, INF, distances)[[9, 2]]).all()


def manual_table(header):
    page = (ROOT / "docs" / "reference" / "methods.md").read_text(encoding="utf-8")
    return page.partition(header)[2].partition("\n\n")[0].splitlines()[2:]


def test_the_manual_names_every_method():
    tuned = (ROOT / "docs" / "explicit" / "matrices.md").read_text(encoding="utf-8")
    text = tuned + "".join(manual_table("| source | methods |"))
    assert [name for name in METHODS if f"`{name}`" not in text] == []


def test_the_manual_names_every_option_and_all_counted_work():
    listed = {}
    for row in manual_table("| method | options |"):
        (name,), options, work = (set(re.findall("`(.+?)`", c)) for c in row.split("|")[1:-1])
        listed[name] = options, work
    actual = {}
    for name, entry in METHODS.items():
        parameters = inspect.signature(driver._entry_point(entry)).parameters.values()
        options = {p.name for p in parameters if p.kind is p.KEYWORD_ONLY}
        work = set(apsp(([0, 1], [1, 2]), name, count=True).work)
        if options or work:
            actual[name] = options, work
    assert listed == actual
    explained = {row.split("`")[1] for row in manual_table("| option | values")}
    assert explained == set().union(*(options for options, _ in actual.values()))
