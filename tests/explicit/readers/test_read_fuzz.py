"""Damaged graph files end in a sound graph or in a clear error."""

import gzip
import io
import zipfile

import numpy as np
import pytest
import scipy.sparse
from fuzzing import fuzz
from graph_files import SAMPLES, read, saved, workbook, zipped

FURTHER = {
    "labels.csv": 'Map\n\nfrom;to;km;Type\nUlm;"Aalen; Nord";2,5;Directed\nHof;Ulm;4;Undirected\n',
    "words.txt": '% sym\n# from to\nUlm Hof  # new\nHof "Bad Tölz"\n#tag Ulm\nUlm Aalen\n',
    "plain.txt": "3 3\n1 2\n2 3\n3 1\n",
    "hinted.csv": 'sep=|\ncity_a|city_b|toll\na|b|1.5\nb|"c\nd"|2\n',
    "bare.gr": "p tw 3 2\n1 2\n2 3\n",
    "array.mtx": "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1.5\n0\n-2\n",
    "matrix.net": '*Network n\n*Vertices 2\n1 "a b"\n2 c\n*Matrix\n0 3\n1.5 0\n*Arcslist\n1 2 1\n',
    "packed.gz": gzip.compress(SAMPLES["roads.gr"].encode(), mtime=0),
    "wide.txt": SAMPLES["snap.txt"].encode("utf-16"),
}
OTHER_TOOLS = {
    "metis": "% c\n4 3 011\n4 2 14 3 15\n4 1 14 3 22\n1 1 15 2 22\n4\n",
    "matrix": "Roads\n,a,b,c\na,0,4.5,\nb,,0,5\nc,inf,,0\n",
    "bare": "4\n0 1 0 2\n1 0 3 0\n0 0 0 4\n5 0 0 0\n",
    "sif": "a\tpp\tb\tc\nd\nb\tpd\tc\n",
    "adjlist": "# c\n1 2 3\n2 3\n3\n",
    "konect": "% asym posweighted\n% 2 3 3\n1 2 4 99\n2 3 5 98\n",
    "tntp": "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n~ from to c length ;\n"
    "1 2 9 6 ;\n2 3 8 4.5 ;\n",
    "pajek": "Title\n*Vertices 3 1\n*Matrix\n2 7\n",
    "gexf": '<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" '
    'title="km"><default>4</default></attribute></attributes><nodes><node id="a"/><node id="b"/>'
    '</nodes><edges><edge source="a" target="b" weight="2" type="mutual"><attvalues>'
    '<attvalue for="0" value="5"/></attvalues></edge></edges></graph></gexf>',
    "json": '{"directed": true, "nodes": [{"id": 1}, {"id": [2, "b"]}], '
    '"links": [{"source": 1, "target": [2, "b"], "weight": 2.5, "data": {"x": null}}]}',
    "dot": 'strict digraph g { edge [weight=4]; a:n -> {b "c d"} // x\n subgraph s { b -> 1 '
    "[weight=5, label=<<b>x</b>>] } }",
    "g6": ">>graph6<<IheA@GUAo\n",
    "s6": ":Fa@x^\n",
    "npy": saved(np.save, np.array([[0, 2.5], [1, 0]])),
}
OPTIONS = [
    {"header": True},
    {"header": False},
    {"columns": "2,1", "weight": 3},
    {"delimiter": "space", "decimal": ",", "directed": False},
]


def read_and_check(data, **options):
    graph = read(data, **options)
    assert len(graph.indptr) == len(graph.nodes) + 1
    assert ((graph.indices >= 0) & (graph.indices < len(graph.nodes))).all()
    assert np.isfinite(graph.weights).all()
    assert graph.description.isprintable()


@pytest.mark.parametrize("name", SAMPLES | FURTHER)
def test_damaged_files(name):
    fuzz(read_and_check, (SAMPLES | FURTHER)[name])


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_damaged_edge_lists_with_options(options):
    fuzz(lambda data: read_and_check(data, **options), "1 2 7\n2 3 12\n3 1 4\n")


@pytest.mark.parametrize("name", ["roads.gr", "roads.mtx", "roads.net", "roads.gml"])
def test_damaged_files_of_a_stated_format(name):
    fuzz(lambda data: read_and_check(data, format=name[6:]), SAMPLES[name], count=100, seed=1)


@pytest.mark.parametrize("name", OTHER_TOOLS)
def test_damaged_files_of_other_tools(name):
    if name not in ("sif", "adjlist"):  # these go by their suffix alone
        fuzz(
            read_and_check,
            OTHER_TOOLS[name],
            count=100,
            words=["{}", "[]", "null", "--", "subgraph"],
        )
    if name not in ("bare", "konect"):
        fuzz(lambda data: read_and_check(data, format=name), OTHER_TOOLS[name], count=100, seed=1)


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("npz", "indices.npy"),
        ("npz", "indptr.npy"),
        ("npz", "shape.npy"),
        ("npz", None),
        ("xlsx", "xl/worksheets/sheet1.xml"),
        ("xlsx", "xl/workbook.xml"),
        ("xlsx", None),
    ],
)
def test_damaged_archives(name, part):
    """Damage to the whole is caught by checksums, so each part is damaged before it is packed."""
    whole = workbook(a=[["from", "to", "km"], ["a", "b", 4], ["b", 7, 2.5]])
    if name == "npz":
        whole = saved(scipy.sparse.save_npz, scipy.sparse.csr_array([[0, 2], [3, 0]]))
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    if part is None:
        fuzz(read_and_check, whole, count=40)
    else:
        fuzz(lambda data: read_and_check(zipped(parts | {part: data})), parts[part], count=40)
