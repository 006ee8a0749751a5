"""The files of METIS, Cytoscape, Gephi, Graphviz, KONECT, nauty and others."""

import json
import sys

import networkx as nx
import pytest
from graph_files import arcs, read

import explicit
from explicit import InputError, LimitError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CHAIN = {("a", "b"): 4, ("b", "c"): 5}
TNTP = (
    "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> {}\n<NUMBER OF LINKS> 2\n"
    "<END OF METADATA>\n\n~ \tInit node \tTerm node \tCapacity \tLength (ft) \tFree Flow Time \t;\n"
    "\t1\t2\t900.5\t6\t2\t;\n\t2\t3\t800\t4\t0.5;\n"
)
GEXF = (
    '<?xml version="1.0"?>\n<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">'
    '<graph defaultedgetype="directed">{}<nodes><node id="a" label="A"><viz:color hex="#FF7700"/>'
    '</node><node id="b"/><node id="c"/></nodes>\n<edges>{}</edges></graph></gexf>'
)


def both_ways(edges):
    return edges | {(v, u): w for (u, v), w in edges.items()}


def unit(*pairs):
    return dict.fromkeys(map(tuple, pairs), 1)


def arcs_of(graph):
    heaviest_first = sorted(
        graph.to_directed().edges(data="weight", default=1), key=lambda e: -e[2]
    )
    return {(u, v): w for u, v, w in heaviest_first if u != v}


def metis(graph, code, ncon=""):
    sizes, heavy, weighted = map(int, code.zfill(3))
    lines = [f"% a comment\n{len(graph)} {graph.number_of_edges()} {code} {ncon}"]
    for node in sorted(graph):
        near = [f"{v} {d['weight']}" if weighted else str(v) for v, d in graph[node].items()]
        lines.append(" ".join(["3"] * (sizes + heavy * int(ncon or 1)) + near))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("ncon", ["", "3"])
@pytest.mark.parametrize("code", ["0", "1", "10", "11", "001", "011", "100", "101", "110", "111"])
def test_metis_with_every_code(code, ncon):
    graph = nx.empty_graph(range(1, 9))
    graph.add_weighted_edges_from([(2, 3, 7), (2, 5, 9), (3, 5, 1), (5, 6, 12), (2, 7, 3)])
    found = read(metis(graph, code, ncon))
    assert list(found.nodes) == list(graph) and not found.directed
    assert arcs(found) == {e: w if code[-1] == "1" else 1 for e, w in arcs_of(graph).items()}


@pytest.mark.parametrize("name", ["g.graph", "g.metis", "g.txt", "g"])
@pytest.mark.parametrize(
    "graph", [nx.cycle_graph(7), nx.petersen_graph(), nx.path_graph(2)], ids=len
)
def test_regular_metis_files_are_no_edge_lists(tmp_path, name, graph):
    graph = nx.convert_node_labels_to_integers(graph, 1)
    (tmp_path / name).write_text(metis(graph, ""))
    for options in ({}, {"unweighted": True}):
        assert arcs(explicit.read(tmp_path / name, **options)) == arcs_of(graph)


def test_the_suffix_graph_is_not_only_for_metis(tmp_path):
    path = tmp_path / "g.graph"
    for text in ("1 2\n2 3\n3 4\n", "9 3\n1 2 1\n2 3 1\n3 4 1\n", "# edges\n1 2\n2 3\n3 4"):
        path.write_text(text)
        assert arcs(explicit.read(path)) == unit((1, 2), (2, 3), (3, 4))
    whole = metis(nx.convert_node_labels_to_integers(nx.petersen_graph(), 1), "0")
    path.write_text(whole[: whole.rindex("\n", 0, -1)])
    with pytest.raises(InputError, match="cut short"):
        explicit.read(path)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", ["METIS", "GraphViz", "GML", "EdgeListTabOne"])
def test_what_networkit_writes(tmp_path, name, weighted):
    networkit = pytest.importorskip("networkit")
    graph = networkit.Graph(5, weighted=weighted)
    edges = {(0, 1): 2.5, (1, 2): 4, (2, 3): 1, (0, 3): 3, (3, 4): 9}
    for (u, v), w in edges.items():
        graph.addEdge(u, v, w)
    networkit.writeGraph(graph, str(tmp_path / "g"), getattr(networkit.Format, name))
    lengths = weighted and name in ("METIS", "EdgeListTabOne")  # the others save none
    found = explicit.read(tmp_path / "g", directed=False, unweighted=weighted and not lengths)
    low = min(found.nodes)
    assert {(u - low, v - low): w for (u, v), w in arcs(found).items()} == both_ways(
        edges if lengths else unit(*edges)
    )


@pytest.mark.parametrize("name", ["dot", "adjacency", "pajek", "ncol"])
def test_what_igraph_writes(tmp_path, name):
    igraph = pytest.importorskip("igraph")
    edges = {(0, 1): 2.5, (1, 2): 4, (2, 3): 1, (3, 0): 3}
    graph = igraph.Graph(list(edges), directed=True, edge_attrs={"weight": list(edges.values())})
    options = {"adjacency": {"attribute": "weight"}, "ncol": {"names": None}}.get(name, {})
    graph.write(str(tmp_path / "g"), name, **options)
    found = explicit.read(tmp_path / "g")
    low = min(found.nodes)
    assert {(u - low, v - low): w for (u, v), w in arcs(found).items()} == edges


def as_json(convert, **options):
    return lambda graph, path: path.write_text(json.dumps(convert(graph, **options)))


WRITERS = {
    "gexf": nx.write_gexf,
    "dot": nx.nx_agraph.write_dot,
    "edges": as_json(nx.node_link_data, edges="edges"),
    "links": as_json(nx.node_link_data, edges="links"),
    "adjacency": as_json(nx.adjacency_data),
    "cytoscape": as_json(nx.cytoscape_data),
}


@pytest.mark.parametrize("labels", [["alone", "New York", "Zürich", "a&b", "c"], [4, 2, 0, 1, 3]])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", WRITERS)
def test_what_networkx_writes(tmp_path, name, kind, labels):
    original = nx.empty_graph(labels, kind)
    for u, v, w in [(1, 2, 2.5), (2, 3, 0), (1, 2, 4), (3, 4, 1e-9)]:
        original.add_edge(labels[u], labels[v], weight=w)
    WRITERS[name](original, tmp_path / "graph")
    graph = explicit.read(tmp_path / "graph")
    assert set(graph.nodes) == set(original) and graph.directed == original.is_directed()
    assert arcs(graph) == arcs_of(original)


def test_json_keeps_tuples():
    grid = nx.grid_2d_graph(2, 3)
    assert arcs(read(json.dumps(nx.node_link_data(grid, edges="edges")))) == arcs_of(grid)


@pytest.mark.parametrize("n", [1, 4, 70])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6(write, header, n):
    original = nx.gnp_random_graph(n, 0.4, seed=n)
    graph = read(write(original, header=header))
    assert (len(graph.nodes), arcs(graph)) == (n, arcs_of(original))


def test_an_adjacency_list_with_two_neighbours_each_has_no_weights(tmp_path):
    original = nx.DiGraph((u, (u + step) % 5) for u in range(5) for step in (1, 2))
    nx.write_adjlist(original, tmp_path / "g.txt")
    assert arcs(explicit.read(tmp_path / "g.txt")) == arcs_of(original)


@pytest.mark.parametrize(
    ("content", "options", "result"),
    [
        ("a pp b c\nd\nb pd c", {"format": "sif"}, both_ways(unit("ab", "ac", "bc"))),
        ("a 1\tbinds to\tb\t\n", {"format": "sif", "directed": True}, unit(("a 1", "b"))),
        ("source\ttype\ttarget\na\tpp\tb", {"format": "sif"}, both_ways(unit("ab"))),
        ("a: b c\nb:\nc: a", {"format": "adjlist"}, unit("ab", "ac", "ca")),
        ("a;b;c\nb\nc;a", {"format": "adjlist"}, unit("ab", "ac", "ca")),
        ("% asym unweighted\n% 2 3 3\n1 2 4 99\n2 3 5 98", {}, unit((1, 2), (2, 3))),
        ("% sym positive\n1 2 4\n", {}, both_ways(unit((1, 2)))),
        ("% asym unweighted\n1 2 4\n", {"weight": 3}, {(1, 2): 4}),
        ("% asym posweighted\n1 2 4 99\n2 3 5 98", {}, {(1, 2): 4, (2, 3): 5}),
        (TNTP.format(1), {}, {(1, 2): 6, (2, 3): 4}),
        (TNTP.format(1), {"weight": "Free flow time"}, {(1, 2): 2, (2, 3): 0.5}),
        (TNTP.format(1), {"weight": 3}, {(1, 2): 900.5, (2, 3): 800}),
        ("p edge 3 1\nn 1 5\nn 2 7\ne 1 2", {}, both_ways(unit((1, 2)))),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1.5D+01", {}, {(1, 2): 15}),
        (
            "%%MatrixMarket matrix array real symmetric\n2 2\n0d0\n2.D-1\n0",
            {},
            both_ways({(1, 2): 0.2}),
        ),
        ("*Vertices 3 1\n*Matrix\n2 7", {}, both_ways({(1, 2): 2, (1, 3): 7})),
        ("2024 survey\n*Vertices 2\n*Arcs\n1 2", {}, unit((1, 2))),
        ("/* x */ digraph { a -> {b c}; subgraph s { c:n -> d } }", {}, unit("ab", "ac", "cd")),
        ("digraph { edge [weight=4]; a -> b; b -> c [weight=5, label=<<b>}</b>>] }", {}, CHAIN),
        ('digraph { a -> b [label=4]; b -> c [label="5"] }', {"weight": "label"}, CHAIN),
        (
            'graph { charset="latin1"; é -- b -- c }'.encode("latin-1"),
            {"encoding": "latin-1"},
            both_ways(unit("éb", "bc")),
        ),
        (
            '[{"from": "a", "to": "b", "weight": 4}, {"from": "b", "to": "c", "weight": 5}]',
            {},
            CHAIN,
        ),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
            {"directed": True},
            unit("ba"),
        ),
        (
            GEXF.format(
                "",
                '<edge source="a" target="b" weight="4.0"/>'
                '<edge source="b" target="c" type="undirected"/>',
            ),
            {},
            {("a", "b"): 4} | unit("bc", "cb"),
        ),
        (
            GEXF.format(
                '<attributes class="edge"><attribute id="0" title="km" type="integer">'
                "<default>4</default></attribute></attributes>",
                '<edge id="1" source="a" target="b"/><edge id="1" source="b" target="c">'
                '<attvalues><attvalue for="0" value="5"/></attvalues></edge>',
            ),
            {"weight": "km"},
            CHAIN,
        ),
    ],
)
def test_dialects(content, options, result):
    assert arcs(read(content, **options)) == result


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TNTP.format(3), "line 3: the nodes 1 to 2 are zones"),
        ("3 3\n2 3\n1 3\n1 2", "--format metis"),
        ("digraph { a -> b [label=4] }", '--weight with one of "label"'),
        ("digraph { a -> b [dir=both] }", '"dir"'),
        ('{"nodes": [1, 2], "links": [{"source": 1, "target": 2}]}', "read as undirected"),
        (GEXF.format("", '<edge source="a" target="b" start="3"/>'), "changes over time"),
    ],
)
def test_a_guess_is_never_silent(content, message):
    with pytest.warns(UserWarning) as caught:
        read(content)
    assert any(message in str(warning.message) for warning in caught)


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize(
    ("content", "advice", "options", "result"),
    [
        ("a\tpp\tb\na\tpp\tc", "--format sif", {"format": "sif"}, both_ways(unit("ab", "ac"))),
        ("7 pp 8\n8 pp 9", "--format sif", {"format": "sif"}, both_ways(unit((7, 8), (8, 9)))),
        ("a,likes,b\nb,knows,c", "--columns 1,3", {"columns": "1,3"}, unit("ab", "bc")),
        ("a <- b\nb <- c", "--columns 3,1 --unweighted", {"columns": "3,1"}, unit("ba", "cb")),
        ("a -- b", "1,3 --undirected", {"columns": "1,3", "directed": False}, unit("ab", "ba")),
        (
            "1 2 3\n2 3\n3 1 2",
            "--format adjacency-list",
            {"format": "adjacency-list"},
            unit((1, 2), (1, 3), (2, 3), (3, 1), (3, 2)),
        ),
    ],
)
def test_advice_leads_to_the_right_graph(content, advice, options, result, unweighted):
    with pytest.raises(InputError, match=advice):
        read(content, unweighted=unweighted)
    assert arcs(read(content, unweighted=True, **options)) == result


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.metis", "3 2\n2\n1 3\n1", "line 3: node 2 lists 3, but 3 does not list 2|line 4"),
        ("g.metis", "2 1 1\n2 5\n1 6", "same weight"),
        ("g.metis", "2 1 1\n2 5\n1", "line 3: the format 1 asks"),
        ("g.metis", "2 1\n2\n3", "line 3: there is no node 3"),
        ("g.graph", "2 1\n2\n1\n1", "line 4: .*only 2 nodes"),
        ("g.sif", "a pp b\na pp", "line 2: expected NODE RELATION NODE"),
        ("out.g", "% sym dynamic\n1 2 +1 5\n1 2 -1 6", "add and remove"),
        ("g.tntp", TNTP.format(1).rpartition("\t2\t3")[0], "cut short"),
        ("trips.tntp", "<NUMBER OF ZONES> 2\nOrigin 1\n 2 : 5.0;", r"_net\.tntp"),
        ("g.net", "1 2\n*Vertices 2\n*Arcs\n2 1", 'line 1: expected "\\*Vertices"'),
        ("g.g6", "C~\nCF\n", "line 2: .*second graph"),
        ("g.g6", "IheA@GUA", "no sound graph6"),
        ("g.dot", "digraph {\na ->\n; }", "line 3: Graphviz reports: syntax error"),
        ("g.dot", "digraph { 1a -> 2 }", "Quote names"),
        ("g.dot", "graph { a }\ngraph { b }", "line 2: .*one graph"),
        ("g.dot", 'graph {\n"a -- b }', "line 2: .*never closed"),
        ("g.dot", "graph { a -- b", "Graphviz reports"),
        ("g.json", '{"nodes": [1],\n"links": [', "line 2: .*cut short"),
        ("g.json", '{"nodes": [1, 1], "links": []}', "two nodes"),
        ("g.json", '{"nodes": ["a"], "links": [{"source": "a", "target": "b"}]}', '"b", which'),
        ("g.gexf", GEXF.format("", '<edge source="a" target="z"/>'), 'line 3: .*"z"'),
        ("g.gexf", GEXF.format("", '<edge source="a" target="b" weight="NaN"/>'), "line 3: weight"),
        ("g.gexf", '<!DOCTYPE gexf [<!ENTITY a "aa">]><gexf/>', "entities"),
        ("g.tsp", "1 4 5\n2 6 7", "symapsp tsp"),
        ("g", "NAME: x\nNODE_COORD_SECTION\n1 4 5\n2 6 7", "symapsp tsp"),
        ("g.lgl", "# a\nb 3\nc 4", "LGL"),
        ("g", "1 a\n2 b\n#\n1 2", "Trivial Graph Format"),
        ("g", "nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR", "GDF"),
        ("g", "DL N=2\nDATA:\n0 1\n1 0", "UCINET"),
        ("g", "LEDA.GRAPH\nvoid\nvoid\n-1", "LEDA"),
        ("g", "&DI?AO?", "digraph6"),
        ("g", "MATLAB 5.0 MAT-file", "MATLAB"),
        ("g", "[fields]\nx = 3", "model file.*symapsp.load"),
    ],
)
def test_faults_name_their_place_or_the_format(tmp_path, capfd, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        explicit.read(tmp_path / name)
    assert not capfd.readouterr().err


MANY = " ".join(map(str, range(1100)))
ABSURD = {
    "metis": f"{10**12} 1\n2\n1",
    "tntp": TNTP.format(1).replace("NODES> 4", f"NODES> {10**12}"),
    "s6": ":~~~~~~~~",
    "json": "[" * 10**5,
    "gexf": "<gexf>" + "<a>" * 200,
    "dot": "graph {" + "{" * 200,
    "gv": f"graph {{ subgraph s {{ {MANY} }} subgraph s {{}} -- {{ {MANY} }} }}",
    ".dot": "graph {" + "{" * 90 + f"{{ {MANY[:1500]} }} -- {{ {MANY[:1500]} }}",
    "csv": "1," * 10**6,
    "matrix": "1 " * 10**6,
}


@pytest.mark.parametrize("format", ABSURD)
def test_absurd_sizes_are_refused(format):
    with pytest.raises(LimitError, match="limit"):
        read(ABSURD[format], format=format.lstrip("."))


def test_dot_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.raises(InputError, match=r"symapsp\[dot\]"):
        read("graph { a }")


@pytest.mark.parametrize(
    "content",
    [
        '{"directed": true, "edges": [{"source": "a", "target": "b", "weight": 1},'
        ' {"source": "b", "target": "c", "weight": "far"}]}',
        "digraph { a -> b [weight=1]; b -> c [weight=far] }",
    ],
)
def test_without_lines_a_bad_weight_is_named_by_its_edge(content):
    if content.startswith("digraph"):
        pytest.importorskip("pygraphviz")
    with pytest.raises(InputError, match='the edge from "b" to "c": weight "far" is not a number'):
        read(content)
