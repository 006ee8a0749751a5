"""The formats that declare their layout, and what all formats share."""

import gzip
import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from graph_files import ARCS, SAMPLES, arcs, read
from scipy.sparse.csgraph import shortest_path

import explicit
from explicit import InputError, LimitError, NegativeCycleError
from explicit._base.text import Text, read_text
from explicit._readers.listing import Reading
from explicit._readers.read import read_edges

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BANNER = "%%MatrixMarket matrix "
GRAPHML = '<graphml><graph edgedefault="{}"><node id="a"/><node id="b"/>{}</graph></graphml>'


def test_public_files_give_their_known_answers(shared, expected):
    cases = [row for row in expected if row["graph"].startswith(("data/roads", "data/networks"))]
    assert len(cases) >= 14
    for case in cases:
        directed = False if case.get("undirected") else None
        graph = explicit.read(shared / case["graph"], directed=directed)
        assert (graph.number_of_nodes(), graph.number_of_edges()) == (case["nodes"], case["edges"])
        if case["nodes"] < 2500:  # the solvers' tests take the larger ones
            distances = shortest_path(graph.to_scipy(), "D")
            assert distances[np.isfinite(distances)].sum() == pytest.approx(
                case["total"], rel=1e-12
            )


def test_public_files_with_negative_weights(shared):
    paths = sorted((shared / "data/negative").glob("input*"))
    assert paths
    for path in paths:
        answer = path.with_name(path.name.replace("input", "output")).read_text().strip()
        graph = explicit.read(path)
        assert graph.number_of_nodes() == int(path.read_text().split()[0])
        if answer == "NULL":
            assert nx.negative_edge_cycle(graph.to_networkx())
        else:
            distances = shortest_path(graph.to_scipy(), "J")
            np.fill_diagonal(distances, np.inf)
            assert distances.min() == int(answer)


def test_public_files_without_a_stated_answer(shared):
    with pytest.warns(UserWarning) as caught:
        graph = explicit.read(shared / "data/networks/ca-netscience.mtx")
    assert ["banner" in str(warning.message) for warning in caught] == [True, False]
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (379, 2 * 914)
    path = shared / "data/networks/dolphins.net"
    dolphins = explicit.read(path)
    assert (len(dolphins.nodes), dolphins.number_of_edges()) == (62, 2 * 159)
    assert set(arcs(dolphins)) == set(nx.DiGraph(nx.read_pajek(path)).edges)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_way_of_saving_gives_the_same_graph(tmp_path, monkeypatch, name):
    text = SAMPLES[name]
    forms = [text.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")]
    forms += [text.replace("\n", end).encode() for end in ("\r\n", "\r", " \n", "\n\n")]
    forms += [f"\n{text}".encode(), text.rstrip().encode(), gzip.compress(text.encode())]
    for data in forms:
        (tmp_path / name).write_bytes(data)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        for graph in (explicit.read(tmp_path / name), explicit.read("-")):
            assert arcs(graph) == ARCS
            assert graph.integer and "directed, weight" in graph.description


@pytest.mark.parametrize("name", SAMPLES)
def test_options_that_every_format_has(name):
    graph = read(SAMPLES[name].replace("12", "n/a"), unweighted=True, directed=False)
    assert arcs(graph) == {pair: 1 for u, v in ARCS for pair in ((u, v), (v, u))}
    assert "undirected, unweighted" in graph.description


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "roads.edgelist"])
@pytest.mark.parametrize("bad", ["n/a", "NaN", "1e999", "1_2"])
def test_a_bad_weight_names_its_line(name, bad):
    line = SAMPLES[name].partition("12")[0].count("\n") + 1
    with pytest.raises(InputError, match=f'line {line}: weight "{bad}"'):
        read(SAMPLES[name].replace("12", bad))


@pytest.mark.parametrize("name", SAMPLES)
def test_integer_weights_are_never_rounded(name):
    if name == "roads.tsv" or name == "roads.edgelist":  # these hold floats too
        with pytest.raises(LimitError, match=r"2\*\*53"):
            read(SAMPLES[name].replace("12", str(2**53 + 1)))
        return
    assert arcs(read(SAMPLES[name].replace("12", str(2**53 - 1))))[2, 3] == 2**53 - 1
    for weight in (2**53 + 1, 10**30 + 1):
        text = SAMPLES[name].replace("12", str(weight))
        with pytest.raises(LimitError, match=r"2\*\*53"):
            read(text)
        edges = read_edges(Reading(Text(name, text)), name.partition(".")[2])
        assert edges.weights.tolist() == [7, weight, 40, 5]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_graphml_xml, nx.write_gml, nx.write_pajek])
def test_what_networkx_writes(tmp_path, kind, write):
    original = kind()
    original.add_node("alone")
    original.add_weighted_edges_from(
        [
            ("New York", "Zürich", 2.5),
            ("Zürich", "a&b", 0),
            ("New York", "Zürich", 4),
            ("a&b", "c", 1e-9),
        ]
    )
    write(original, tmp_path / "graph")
    graph = explicit.read(tmp_path / "graph")
    assert list(graph.nodes) == list(original) and graph.directed == original.is_directed()
    heaviest_first = sorted(original.to_directed().edges(data="weight"), key=lambda e: -e[2])
    assert arcs(graph) == {(u, v): w for u, v, w in heaviest_first}


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("sign", [0, 1, -1])
@pytest.mark.parametrize("scale", [1, 0.125])
def test_what_scipy_writes(dense, sign, scale):
    upper = np.triu(np.random.default_rng(1).integers(0, 4, (6, 6)), 1) * scale
    matrix = upper + sign * upper.T
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix if dense else scipy.sparse.coo_array(matrix))
    assert (read(file.getvalue()).to_scipy().toarray() == matrix).all()


@pytest.mark.parametrize(
    ("content", "nodes", "result"),
    [
        ("p sp 2 3\na 1 2 5\na 1 2 0\na 1 1 4", [1, 2], {(1, 2): 0}),
        ("p sp 3 1\nA 0 2 5", [0, 1, 2], {(0, 2): 5}),
        ("p sp 2 0", [1, 2], {}),
        ("a 10 0 5", [0, 10], {(10, 0): 5}),
        ("p edge 2 1\ne 1 2", [1, 2], {(1, 2): 1, (2, 1): 1}),
        ("p tw 2 1\n1 2", [1, 2], {(1, 2): 1, (2, 1): 1}),
        (BANNER + "coordinate real general\n2 2 2\n1 2 3\n1 2 .5", [1, 2], {(1, 2): 0.5}),
        (BANNER + "coordinate real general\n2 2 1\n2 1 0", [1, 2], {(2, 1): 0}),
        (BANNER + "coordinate pattern general\n0 0 0", [], {}),
        ("*Vertices 3\n*Arcs\n1 2 4\n*Edges\n2 3", [1, 2, 3], {(1, 2): 4, (2, 3): 1, (3, 2): 1}),
        ("*Network x\n*Vertices 3\n*Arcslist\n1 2 3", [1, 2, 3], {(1, 2): 1, (1, 3): 1}),
        ("*Vertices 2\n1 a\n2 b\n*Matrix\n0 3\n0 0", ["a", "b"], {("a", "b"): 3}),
        ("*Vertices 2\n1 a\n2 a\n*Arcs\n2: 1 2 c Red", [1, 2], {(1, 2): 1}),
        ("*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1", [1, 2], {(1, 2): 1}),
        ('graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]', [1, 2], {}),
        (
            GRAPHML.format("undirected", '<edge source="a" target="b" directed="true"/>'),
            ["a", "b"],
            {("a", "b"): 1},
        ),
        (
            GRAPHML.format(
                "directed",
                '<node id="g"><graph><node id="c"/><edge source="c" target="a"/></graph></node>',
            ),
            ["a", "b", "g", "c"],
            {("c", "a"): 1},
        ),
    ],
)
def test_dialects(content, nodes, result):
    graph = read(content)
    assert (list(graph.nodes), arcs(graph)) == (nodes, result)


def test_a_negative_loop_survives_reading():
    with pytest.raises(NegativeCycleError):
        explicit.apsp(read("p sp 2 2\na 1 2 5\na 2 2 -1"))


def test_directed_does_not_halve_an_undirected_file():
    graph = read(BANNER + "coordinate pattern symmetric\n2 2 1\n2 1", directed=True)
    assert graph.directed and arcs(graph) == {(1, 2): 1, (2, 1): 1}


def test_attributes_are_chosen_by_name():
    text = SAMPLES["roads.gml"].replace("weight", "length")
    with pytest.warns(UserWarning, match='--weight with one of "length"'):
        assert set(arcs(read(text)).values()) == {1}
    assert arcs(read(text, weight="Length")) == ARCS
    with pytest.raises(InputError, match=r'called "time".*"length"'):
        read(text, weight="time")
    with pytest.raises(InputError, match='line 10: 1 of 4 edges have no "length"'):
        read(text.replace("length 12", ""), weight="length")
    with pytest.warns(UserWarning, match="given weight 1"):
        assert arcs(read(SAMPLES["roads.gml"].replace("weight 12", "")))[2, 3] == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "empty"),
        ("p sp 3 2\na 1 2 5", "line 1: .*promises 2 edges"),
        ("p sp 3 1\na 1 4 5", "line 2: there is no node 4"),
        ("p sp 3 2\na 1 2 5\na 1 2", "line 3: .*has 3 cells"),
        ("p sp 3 2\na 1 2 5\nv 1 2 3", "line 3: expected"),
        ("p sp 3 1\na 1 2.5 5", 'line 2: "2.5" is not'),
        ("p max 2 1\na 1 2 5", '"max" problem'),
        (BANNER + "coordinate real general\n2 3 0", "2 × 3"),
        (BANNER + "coordinate real general\n2 2 2\n1 2 3", "promises 2"),
        (BANNER + "coordinate pattern general\n2 2 1\n1 2 3", "line 3: .*has 3 cells"),
        (BANNER + "coordinate pattern general\n2 2 1\n0 1", "no node 0"),
        (BANNER + "coordinate complex general\n2 2 1\n1 2 3 4", "--unweighted"),
        (BANNER + "array real general\n2 2\n0\ninf\n0\n0", "line 5: .*both inf"),
        ("*Vertices 2\n1 a\n2 b\n1 2 5", 'line 4: .*"\\*Arcs" missing'),
        ("*Vertices 2\n*Arcs\n1 3", "line 3: there is no node 3"),
        ("*Vertices 1\n*Network b\n*Vertices 1", "second network"),
        ("graph [\nnode [ id 1 ]", "line 1: .*never closed"),
        ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", 'line 2: .*"2"'),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes"),
        ("graph [ ] graph [ ]", "second graph"),
        (GRAPHML.format("directed", "<hyperedge/>"), "hyperedge"),
        (GRAPHML.format("directed", '<edge source="a"/>'), "lacks the attribute 'target'"),
        (GRAPHML.format("directed", "")[:-5], "cut short"),
        ('<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "aa">]><graphml/>', "entities"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
        ('{"nodes": [1, 2]}', "JSON"),
        ("NAME: x\nNODE_COORD_SECTION\n1 4 5\n2 6 7", "TSPLIB"),
        (b"PK\x03\x04....", "spreadsheet"),
        (b"1 2\n\x00\x00\x00\x00", "line 2: a zero byte"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "cut short"),
    ],
)
def test_faults_name_their_place(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        f"p sp {10**12} 1\na 1 2 3",
        f"{BANNER}coordinate pattern general\n{10**12} {10**12} 0",
        f"*Vertices {10**12}",
        f"{10**12} 1\n1 2 3",
        "graph [" + "a [" * 200,
        "<graphml>" + "<a>" * 200,
    ],
    ids=range(6),
)
def test_absurd_sizes_are_refused(content):
    with pytest.raises(LimitError, match="limit"):
        read(content)


def test_a_gzip_bomb_is_refused():
    with pytest.raises(LimitError, match="unpack to more than the limit"):
        read(gzip.compress(bytes(2**20)) * 200)
    with pytest.raises(LimitError, match="limit of 3 bytes"):
        read_text(io.BytesIO(b"1 2\n"), limit=3)


def test_missing_files_and_wrong_options(tmp_path):
    for path, message in [("x.gr", "no such file"), ("y/x.gr", "no folder"), ("", "is a folder")]:
        with pytest.raises(InputError, match=message):
            explicit.read(tmp_path / path)
    for options, message in [
        ({"format": "dog"}, "Unknown format"),
        ({"format": "gml"}, "expected a key"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"encoding": "ascii"}, "line 1: .*not valid ascii"),
        ({"weight": "time"}, "no named weights"),
        ({"header": True}, "for edge lists"),
        ({"decimal": ";"}, "--decimal takes"),
        ({"weight": "weight", "unweighted": True}, "contradict"),
    ]:
        with pytest.raises(InputError, match=message):
            read(SAMPLES["roads.gr"], **options)


def test_code_pages():
    data = "from,to\nМосква,Тверь\n".encode("cp1251")
    with pytest.warns(UserWarning, match="--encoding"):
        assert read(data).number_of_edges() == 1
    assert arcs(read(data, encoding="cp1251")) == {("Москва", "Тверь"): 1}
    declared = '<?xml version="1.0" encoding="koi8-r"?>' + GRAPHML.format(
        "directed", '<node id="я"/>'
    )
    assert read(declared.encode("koi8-r")).nodes == ("a", "b", "я")


def test_reading_loads_nothing_heavy():
    code = (
        "import io, sys, explicit\n"
        f"for text in {list(SAMPLES.values())!a}: explicit.read(io.StringIO(text))\n"
        "print([name for name in ('numba', 'scipy', 'networkx') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
