"""Matrices in text, in NumPy's and SciPy's files and in workbooks, as their tools write them."""

import io
import itertools
import pickle
import warnings
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from graph_files import arcs, read, saved, workbook, zipped

import explicit
from explicit import InputError, LimitError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TOWNS = ["Ulm", "Bad Tölz", "Hof", "Kiel", "Jena", "Gera"]
CHAIN = {("a", "b"): 4, ("b", "c"): 5}


def matrix_of(n, scale=1):
    rng = np.random.default_rng(n)
    matrix = rng.integers(1, 99, (n, n)) * (rng.random((n, n)) < 0.4)
    matrix[0, 1] = matrix[-1, 0] = 7
    np.fill_diagonal(matrix, 0)
    return matrix * scale


def arcs_of(matrix, labels=None):
    labels = labels or range(len(matrix))
    return {(labels[u], labels[v]): matrix[u, v] for u, v in np.argwhere(matrix)}


@pytest.mark.parametrize("n", [4, 7, 60, 210])
@pytest.mark.parametrize(
    "options",
    [{}, {"fmt": "%d"}, {"fmt": "%5.1f", "header": "roads"}, {"fmt": "%g", "delimiter": ","}],
    ids=str,
)
def test_what_savetxt_writes(n, options):
    matrix = matrix_of(n)
    for unweighted in (False, True):
        graph = read(saved(np.savetxt, matrix, **options), unweighted=unweighted)
        assert list(graph.nodes) == list(range(n))
        assert arcs(graph) == arcs_of(matrix > 0 if unweighted else matrix)


@pytest.mark.parametrize(
    "labels", [TOWNS, TOWNS[:3], TOWNS[:2], [0, 1, 2], [0, 1, 2, 3], [5, 9, 7]]
)
@pytest.mark.parametrize("absent", [0, np.nan, np.inf])
def test_what_pandas_writes(labels, absent):
    matrix = matrix_of(len(labels), 0.5)
    frame = pd.DataFrame(np.where(matrix, matrix, absent), labels, labels)
    for table in (frame, frame.iloc[::-1], frame.rename_axis("from")):
        for options in ({}, {"sep": "\t"}, {"sep": ";", "decimal": ","}, {"quoting": 1}):
            assert arcs(read(table.to_csv(**options))) == arcs_of(matrix, labels), options
    assert arcs(read(saved(frame.iloc[::-1].to_excel))) == arcs_of(matrix, labels)


@pytest.mark.parametrize("labels", [TOWNS, TOWNS[:3], [0, 1, 2], [1, 2, 3, 4, 5]])
@pytest.mark.parametrize("drop", [{"index": False}, {"header": False}], ids=str)
def test_labels_on_one_side(labels, drop):
    matrix = matrix_of(len(labels))
    text = pd.DataFrame(matrix, labels, labels).to_csv(**drop)
    assert arcs(read(text)) == arcs_of(matrix, labels)


@pytest.mark.parametrize("labels", ["abcd", [1, 2, 3, 4], [0, 1, 2, 3], list(range(300))])
def test_a_pivot_table_is_matched_by_label(labels):
    edges = {pair: at + 1 for at, pair in enumerate(itertools.pairwise(labels))}
    frame = pd.DataFrame([(*pair, w) for pair, w in edges.items()], columns=["u", "v", "w"])
    graph = read(frame.pivot(index="u", columns="v", values="w").to_csv())
    assert (list(graph.nodes), arcs(graph)) == (list(labels), edges)


@pytest.mark.parametrize(
    "content",
    [
        '"a" "b" "c"\n"a" 0 4 0\n"b" 0 0 5\n"c" 0 0 0',  # R
        "   a  b  c\na  0  4  0\nb  0  0  5\nc  0  0  0",
        ";a;b;c\na;0;4.0;0\nb;0;0;5.0\nc;0;0;0",  # Gephi
        "Roads in km\n\nfrom/to,a,b,c\na,-,4,-\nb,-,-,5\nc,-,-,-",
        "Roads,,,,\n,a,b,c,\na,0,4,,\nb,,0,5,\nc,,,0,\n,,,,",
        "3\na 0 4 0\nb 0 0 5\nc 0 0 0",  # PHYLIP
        ",a,b,c\na,0,4,∞\nb,∞,0,5\nc,∞,∞,0",
    ],
)
def test_matrices_as_people_save_them(content):
    assert arcs(read(content)) == CHAIN


def test_a_delimiter_may_end_each_row():
    text = saved(np.savetxt, matrix_of(5), fmt="%d", delimiter=",", newline=",\n")
    assert arcs(read(text)) == arcs_of(matrix_of(5))


def test_a_saved_result_reads_back(tmp_path):
    result = explicit.apsp(explicit.Graph.from_edges([1, 2], [2, 3], [4, 5]))
    for name, start in (("d.csv", 1), ("d.npy", 0)):
        result.save(tmp_path / name)
        found = {
            (u - start, v - start): w for (u, v), w in arcs(explicit.read(tmp_path / name)).items()
        }
        assert found == {(0, 1): 4, (1, 2): 5, (0, 2): 9}


def test_three_rows_of_three_numbers_name_both_readings():
    with pytest.raises(InputError, match=r"--format matrix.*--format edge-list"):
        read("0,4,20\n0,0,5\n0,0,0", unweighted=True)
    assert arcs(read("0,4,20\n0,0,5\n0,0,0", format="matrix")) == {(0, 1): 4, (0, 2): 20, (1, 2): 5}
    triangle = {(0, 1): 4, (1, 2): 5, (0, 2): 20}
    with pytest.warns(UserWarning, match="read as edges.*--format matrix"):
        assert arcs(read("0,1,4\n1,2,5\n0,2,20")) == triangle
    assert arcs(read("0,1,4\n1,2,5\n0,2,20", format="edge-list")) == triangle


@pytest.mark.parametrize(
    ("content", "message", "result"),
    [
        (",a,b,c\na,,4,0\nb,,,5\nc,,,", "line 2: .*length 0", CHAIN | {("a", "c"): 0}),
        (",a,b,c\na,0,4,NA\nb,NA,0,5\nc,NA,NA,0", '"NA" was read as an empty', CHAIN),
        (",x,y\na,1,0\nb,0,2", "no row has the label", {("a", "x"): 1, ("b", "y"): 2}),
        (
            ",a,b,c,d\na,,4,,\nb,,,5,\nc,,,,\ndd,,,,",
            '"dd" and "d" are two nodes',
            CHAIN,
        ),
        (",9,4\n9,,3\n4,3,", "--no-header", {(9, 4): 3, (4, 9): 3}),
        (",a,B\na,0,4\nb,1,0", "two nodes", {("a", "B"): 4, ("b", "a"): 1}),
    ],
)
def test_a_guess_is_never_silent(content, message, result):
    with pytest.warns(UserWarning, match=message):
        assert arcs(read(content)) == result


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 4 9 9 9\n4 0 9 9 9\n9 9 0 9 9\n9 9 9 0 9", "4 × 5.*cut short"),
        (",a,b,c\na,0,4,0\nb,0,0\nc,0,0,0", "line 3: the row has 3 cells"),
        (",a,b,c\na,0,4,0\nb,0,0,far\nc,0,0,0", 'line 3: weight "far".*leave it empty'),
        (",a,b,c\na,0,4,inf\nb,0,0,5\nc,inf,inf,0", 'line 3: .*inf, so the 0 from "b" to "a"'),
        (",a,b,a\na,0,4,0\nb,0,0,5", "Two columns have the label 'a'"),
        ("0,1,2,3,4,5,6\n" + ",9,,,,,\n" * 6 + ",,,,,,", "line 8: this empty row"),
        (",a,b,All\na,,4,4\nb,1,,1\nAll,1,4,5", 'line 4: the last row is called "All"'),
        ("#DIV/0!,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0", 'line 1: weight "#DIV/0!"'),
        ("0,far,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0", 'line 1: weight "far"'),
        ("0,1,0,0\nfar,0,1,0\n0,1,0,1\n0,0,1,0", 'line 2: weight "far"'),
        (",a,b\na,0,4\nb,0,0\nb,1,0", "Two rows have the label 'b'"),
    ],
)
def test_faults_stay_faults_without_weights(content, message, unweighted):
    with pytest.raises(InputError, match=message):
        read(content, unweighted=unweighted)


def test_large_integers_stay_exact():
    with pytest.raises(LimitError, match=r"2\*\*53"):
        read(f",a,b\na,,{2**53 + 1}\nb,,")


@pytest.mark.parametrize("dtype", ["bool", "int8", "uint64", ">i4", "float32"])
def test_what_numpy_saves(dtype):
    matrix = matrix_of(5).astype(dtype)
    for save in (np.save, np.savez, np.savez_compressed):
        assert arcs(read(saved(save, np.asfortranarray(matrix)))) == arcs_of(matrix)


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "dia", "bsr"])
def test_what_scipy_saves(kind):
    matrix = scipy.sparse.coo_array(matrix_of(6)).asformat(kind)
    assert arcs(read(saved(scipy.sparse.save_npz, matrix))) == arcs_of(matrix_of(6))


def test_stored_zeros_are_edges_and_repeats_are_not_summed():
    matrix = scipy.sparse.coo_array(([0, 5, 3], ([0, 1, 1], [1, 2, 2])), shape=(4, 4))
    graph = read(saved(scipy.sparse.save_npz, matrix))
    assert (len(graph.nodes), arcs(graph)) == (4, {(0, 1): 0, (1, 2): 3})


def test_an_array_of_edges():
    with pytest.warns(UserWarning, match="read as an edge"):
        graph = read(saved(np.save, [[1, 2, 0.5], [2, 3, 1], [3, 1, 2], [3, 7, 4]]))
    assert arcs(graph) == {(1, 2): 0.5, (2, 3): 1, (3, 1): 2, (3, 7): 4}


class Trap:
    def __reduce__(self):
        return pytest.fail, ("unpickled",)


def sparse_file(**changes):
    parts = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    return saved(np.savez, **(parts | changes))


def edited(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    assert old in contents[part]
    return zipped(contents | {part: contents[part].replace(old, new)})


ROWS = [["source", "target", "weight"], ["a", "b", 4], ["b", "c", 5]]
SHEET = "xl/worksheets/sheet1.xml"
FAULTS = {
    "never loaded": lambda: saved(np.save, np.array([Trap()])),
    "pickled objects": lambda: sparse_file(data=np.array([Trap()])),
    "a pickle": lambda: pickle.dumps(nx.Graph()),
    "4 × 5": lambda: saved(np.save, np.ones((4, 5))),
    "complex128": lambda: saved(np.save, np.ones((2, 2), complex)),
    "cut short": lambda: saved(np.save, np.ones((9, 9))).replace(
        b"(9, 9), }     ", b"(99999,99999)}"
    ),
    '"a", "b"': lambda: saved(np.savez, a=[1], b=[2]),
    "no sound sparse matrix": lambda: sparse_file(indices=[10**9]),
    "indptr": lambda: sparse_file(indptr=[0, 10**6, 0], indices=np.zeros(0, int), data=[]),
    "0 -> 1 has weight NaN": lambda: sparse_file(data=[np.nan]),
    "deflate": lambda: zipped({"a.npy": b""}, zipfile.ZIP_BZIP2),
    "no .xlsx workbook": lambda: zipped({"docProps/a.xml": b""}),
    "entities": lambda: edited(
        workbook(a=ROWS), SHEET, b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'
    ),
    "never computed": lambda: workbook(a=[[None, "a", "b"], ["a", 0, "=1+1"], ["b", 1, 0]]),
    "line 4: weight": lambda: workbook(a=[*ROWS, ["c", "d", "far"]]),
    "spreadsheet's error": lambda: workbook(a=[*ROWS, ["#REF!", "d", 1]]),
    "empty": lambda: workbook(a=[]),
}
BOMBS = {
    "npz": lambda: claiming("a.npy"),
    "xlsx": lambda: claiming("xl/workbook.xml"),
    "nodes": lambda: sparse_file(shape=[10**12, 10**12]),
    "rows": lambda: edited(workbook(a=ROWS), SHEET, b'<row r="3"', b'<row r="3000000000"'),
    "text": lambda: sharing("x" * 10**6, 100),
    "depth": lambda: edited(workbook(a=ROWS), SHEET, b"<sheetData>", b"<a>" * 200),
}


def sharing(text, times):
    """A workbook in which many cells refer to one text."""
    data = workbook(a=[["y"]] * times)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{space}"><si><t>{text}</t></si></sst>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(
        b"</Types>",
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'.encode(),
    )
    parts[SHEET] = parts[SHEET].replace(b'"inlineStr"><is><t>y</t></is>', b'"s"><v>0</v>')
    return zipped(parts)


def claiming(name):
    """An archive whose directory says that its one file unpacks to 2 GB."""
    data = zipped({name: b"x"})
    at = data.index(b"PK\x01\x02") + 24
    return data[:at] + (2 * 10**9).to_bytes(4, "little") + data[at + 4 :]


@pytest.mark.parametrize("message", FAULTS)
def test_faulty_binary_files(message):
    with pytest.raises(InputError, match=message):
        read(FAULTS[message]())


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused(name):
    with pytest.raises(LimitError, match="limit"):
        read(BOMBS[name]())


@pytest.mark.parametrize("options", [{}, {"index": False}, {"startrow": 2, "startcol": 3}], ids=str)
def test_edges_that_pandas_writes_to_a_workbook(options):
    frame = pd.DataFrame([("#1", 'a "b"', 2.5), ("x\ty", "#1", 1.125)], columns=ROWS[0])
    graph = read(saved(frame.to_excel, engine="openpyxl", **options))
    assert arcs(graph) == {("#1", 'a "b"'): 2.5, ("x y", "#1"): 1.125}


def test_the_sheet_with_the_edges_is_found():
    nodes = [["id", "size"], ["a", 1], ["b", 2]]
    assert arcs(read(workbook(Nodes=nodes, Empty=[], Roads=ROWS))) == CHAIN
    assert arcs(read(workbook(Old=ROWS[:2], Edges=ROWS))) == CHAIN
    assert arcs(read(workbook(Pasted=[[",".join(map(str, row))] for row in ROWS]))) == CHAIN
    with pytest.warns(UserWarning, match='"New" was read, and not "Old"'):
        assert arcs(read(workbook(New=ROWS, Old=ROWS[:2]))) == CHAIN
    turned = read(workbook(a=ROWS), columns="target,source", weight="weight")
    assert arcs(turned) == {(v, u): w for (u, v), w in CHAIN.items()}


def test_a_computed_formula_gives_its_value():
    data = edited(workbook(a=ROWS), SHEET, b"<v>5</v>", b"<f>2+3</f><v>5</v>")
    assert arcs(read(edited(data, "xl/workbook.xml", b'fullCalcOnLoad="1"', b""))) == CHAIN


@pytest.mark.parametrize(
    ("content", "result"),
    [
        ("1 2\n0 30\n30 0\n", {(1, 2): 30, (2, 1): 30}),
        ("10,0,7\n20,3,0\n", {(10, 20): 7, (20, 10): 3}),
        ("1;2\n0;1.5\n2.5;0\n", {(1, 2): 1.5, (2, 1): 2.5}),
        ("Ulm Hof\n1 1\n3 1\n", {("Ulm", "Hof"): 1, ("Hof", "Ulm"): 3}),
        ("Ulm 1 1\nHof 0 1\n", {("Ulm", "Hof"): 1}),
        ("1 2 3\n1 1 0\n0 1 1\n0 0 1\n", {(1, 2): 1, (2, 3): 1}),
        ("1 1\n4 0\n", {(0, 1): 1, (1, 0): 4}),
        ("10,,1\n20,3,\n", {(10, 20): 1, (20, 10): 3}),
    ],
)
def test_a_tiny_matrix_is_not_taken_for_edges_in_silence(content, result):
    with pytest.raises((UserWarning, InputError), match="--format matrix"):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            read(content)
        raise UserWarning([str(warning.message) for warning in caught])
    found = arcs(read(content, format="matrix"))
    assert {(u, v): w for (u, v), w in found.items() if u != v} == result


@pytest.mark.parametrize(
    "content",
    ["0 1\n1 2\n", "1 2\n2 3\n3 1\n", "0 1 4\n1 2 5\n", "a b 4\nb c 5\n", "u,v\n0,1\n1,0\n"],
)
def test_a_few_ordinary_edges_raise_no_doubt(content):
    assert read(content).description.startswith("edge list")


@pytest.mark.parametrize("n", [5, 70])
@pytest.mark.parametrize(("letter", "step"), [("V", 1), ("X", 10)])
def test_what_r_writes_for_a_matrix_without_names(n, letter, step):
    matrix, ids = matrix_of(n), range(step, step * n + 1, step)
    frame = pd.DataFrame(matrix, ids, [f"{letter}{i}" for i in ids])
    for content in (frame.to_csv(), frame.to_csv(sep=" ", index_label=False)):
        assert arcs(read(content)) == arcs_of(matrix, ids)
        assert arcs(read(content, unweighted=True)) == dict.fromkeys(arcs_of(matrix, ids), 1)


def test_rows_that_pandas_numbered_take_the_labels_of_the_columns():
    matrix = matrix_of(6)
    assert arcs(read(pd.DataFrame(matrix, columns=TOWNS).to_csv())) == arcs_of(matrix, TOWNS)


@pytest.mark.parametrize(
    "content", ["-1 2 3\n-1 -1 6\n-1 -1 -1\n", ",V1,V2,V3\n1,1,2,3\n2,2,3,4\n3,3,1,4\n"]
)
def test_three_rows_with_a_full_diagonal_are_doubted(content):
    with pytest.warns(UserWarning, match="read as edges. Pass --format matrix"):
        read(content, unweighted=True)
