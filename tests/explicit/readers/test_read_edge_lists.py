"""Edge lists give the clean file's graph, or a message that names the ambiguity."""

import csv
import io
import warnings

import networkx as nx
import numpy as np
import pytest
from graph_files import arcs, read
from hypothesis import given, settings
from hypothesis import strategies as st

from explicit import InputError
from explicit._readers.labels import _MIXER

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NUMBERED = {(1, 2): 2.5, (2, 3): 1200}
NAMED = {("New York", "Boston"): 2.5, ("Boston", "Troy"): 1200}
PLAIN = {(1, 2): 1, (2, 3): 1}


@pytest.mark.parametrize(
    ("content", "result"),
    [
        ("1 2 2.5\n2 3 1200", NUMBERED),
        ("  1   2\t2.5  \n\n2\t3\t1.2e3 # bridge\n// end", NUMBERED),
        ("1 2\t2.5\n2 3\t1200", NUMBERED),
        ("1\t\t2\t2.5\n2\t\t3\t1200", NUMBERED),
        ("1 2 2,5\n2 3 1200,0", NUMBERED),
        ("1;2;2,5\n2;3;1.200", NUMBERED),
        ("1;2;2,5;\n;;;\n2;3;1 200;", NUMBERED),
        ("1;2;2.5\n2;3;1200", NUMBERED),
        ('1, 2, 2.5\n2, 3, "1,200"', NUMBERED),
        ("1|2|+2.5\n2|3|1'200", NUMBERED),
        ('"1","2","2.5"\n"2","3","1200"', NUMBERED),
        ("1.0,2.0,2.5\n2,3.000e+00,1200", NUMBERED),
        ("sep=;\nu;v;w\n1;2;2,5\n2;3;1200", NUMBERED),
        ("Roads, 2024\n\nWEIGHT,To,From\n2.5,2,1\n,,\n1200,3,2", NUMBERED),
        ("Roads,,\n,,\nfrom,to,cost\n1,2,2.5\nfrom,to,cost\n2,3,1200", NUMBERED),
        (",source,target,weight\n0,1,2,2.5\n1,2,3,1200", NUMBERED),
        ("edge_id,a,b,length,lanes\n8,1,2,2.5,4\n9,2,3,1200,2", NUMBERED),
        ("Distance (km);to_city;from_city\n2,5;2;1\n1200;3;2", NUMBERED),
        ("# target source weight\n2 1 2.5\n3 2 1200", NUMBERED),
        ("#weight,source,target\n2.5,1,2\n1200,2,3", NUMBERED),
        ("3 2\n1 2 2.5\n2 3 1200", NUMBERED),
        ("3,2,\n1,2,2.5\n2,3,1200", NUMBERED),
        ("3\n2\n1 2 2.5\n2 3 1200", NUMBERED),
        ("3 3 2\n1 2 2.5\n2 3 1200", NUMBERED),
        ("1 2 2.5\n2 3 1200\n1 3 inf\n1 2 9\n3 3 1", NUMBERED),
        ("New York,Boston,2.5\nBoston,Troy,1200", NAMED),
        ("New York\tBoston\t2.5\nBoston \tTroy\t1200", NAMED),
        ('"New York" Boston 2.5\nBoston "Troy" 1200', NAMED),
        ("km,von,nach\n2.5,New York,Boston\n1200,Boston,Troy", NAMED),
        ('from,to,w,note\nNew York,Boston,2.5,"two\nlines"\nBoston,Troy,1200', NAMED),
        ("1 2\n2 3", PLAIN),
        ("von,nach\n1,2\n2,3", PLAIN),
        ("source,target,timestamp,kind\n1,2,1700000000,x\n2,3,1700000001,y", PLAIN),
        ("# Undirected graph\n1 2", {(1, 2): 1, (2, 1): 1}),
        ("Source,Target,Type\n1,2,Directed\n2,3,Undirected", PLAIN | {(3, 2): 1}),
        ("a b\nc d", {("a", "b"): 1, ("c", "d"): 1}),
        ("a b 1\nc d 2\np q 3", {("a", "b"): 1, ("c", "d"): 2, ("p", "q"): 3}),
        ("02139,10001\n10001,00501", {("02139", "10001"): 1, ("10001", "00501"): 1}),
        ('from,to\n=1+1,a"b\n"#x","y, ""z"""', {("=1+1", 'a"b'): 1, ("#x", 'y, "z"'): 1}),
        (f"{2**70} -1 −3", {(2**70, -1): -3}),
        (f"{10**15} 5 0", {(10**15, 5): 0}),
        ("source,target,weight", {}),
    ],
)
def test_files_as_people_save_them(content, result):
    assert arcs(read(content)) == result


@pytest.mark.parametrize(
    ("content", "message", "options", "result"),
    [
        ("1;2;1.200", "line 1: .*--decimal", {"decimal": ","}, {(1, 2): 1200}),
        ("1\t2\t1,200", "--decimal", {"decimal": ","}, {(1, 2): 1.2}),
        ('1,2,"1,200"', "--decimal", {"decimal": "."}, {(1, 2): 1200}),
        ("1 2 9 2.5\n2 3 9 1200", "columns 3, 4.*--weight", {"weight": 4}, NUMBERED),
        ("u,v,km,cost\n1,2,9,2.5\n2,3,9,1200", '"km", "cost"', {"weight": "COST"}, NUMBERED),
        ("1,2,road\n2,3,rail", '"road" is not a number', {"unweighted": True}, PLAIN),
        ("u,v,w\n1,2,\n2,3,4", "line 2: the weight is missing", {"unweighted": True}, PLAIN),
        ("1 -> 2\n2 -> 3", "--columns", {"columns": "1,3", "unweighted": True}, PLAIN),
        ("2.5,New York,Boston\n1200,Boston,Troy", "line 1", {"columns": (2, 3)}, NAMED),
        ("p,q,r,s\n9,2,9,1\n9,3,9,2", "--columns", {"columns": "s,q", "unweighted": True}, PLAIN),
        ("Person,Friend\nAnn,Bob", "--header", {"header": True}, {("Ann", "Bob"): 1}),
        ("u v\nv w", "--no-header", {"header": False}, {("u", "v"): 1, ("v", "w"): 1}),
        ("a,b;c\nc;d,e", "--delimiter", {"delimiter": ";"}, {("a,b", "c"): 1, ("c", "d,e"): 1}),
        ("1:2\n2:3", "--delimiter", {"delimiter": ":"}, PLAIN),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(content, message, options, result):
    with pytest.raises(InputError, match=message):
        read(content)
    assert arcs(read(content, **options)) == result


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3\n2 3\n3 4 5", "line 2: .*has 2 cells"),
        ("1 2\n2 3 4\n3 4 5\n4 5 6", "line 1: .*does not fit"),
        ("a b\nb c 4\nc a 5", "line 1: .*starts like an edge"),
        ("a,b,x\nb,c,4\nc,a,5", "line 1: .*also a node"),
        ("a,b,n/a\nc,d,4\nd,e,5", "line 1: .*not a number"),
        ("4 3\n1 2 5\n2 3 6", "cut short"),
        ("2 2\n1 2 5\n2 3 6", "declares 2 nodes"),
        ("u,v,w\n1,2,2,5", "line 2: .*has 4 cells"),
        ("u,v,w\n1,2,3\nTotal,,3", "line 3: .*empty"),
        ("1;2;2,5\n2;3;2.5", "decimal comma.*decimal point"),
        ('u,v\n1,"2\n2,3', "line 2: a quote is never closed"),
        ("a,#b\n#b,c\nc,a", "line 2: .*an edge or a comment"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1", "matrix is 3 × 4"),
        ("% bip unweighted\n1 1\n1 2", "bip"),
        ("# nothing", "no edge"),
        ("u,v,w\n1,2,3\n#REF!,1,4", "line 3: .*spreadsheet's error"),
        ("w,u,v\n#DIV/0!,1,2\n4,2,3", 'line 2: weight "#DIV/0!"'),
        ("source,weight\nUlm,3\nHof,4", "line 1: cannot tell the ends"),
    ],
)
def test_faults_name_their_line(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message", "result"),
    [
        ("3 2\n1 2\n2 3", "--no-header if it is an edge", PLAIN),
        ("My roads\n1 2 2.5\n2 3 1200", "skipped as a title", NUMBERED),
        ("from,to,toll\n1,2,2.5\n2,3,1200", '"toll" was taken for the weights', NUMBERED),
        ("# Nodes: 3 Edges: 9\n1 2\n2 3", "promises 9 edges", PLAIN),
        ("1,2\n2,NA\n1,2\n1,2", '"NA" was read as the label', {("1", "2"): 1, ("2", "NA"): 1}),
        ("Roads,,Tolls\n1,2,2.5\n2,3,1200", "first two|taken for the weights", NUMBERED),
        ("u,v\nUlm,Hof\nHOF,Ulm", "two nodes", {("Ulm", "Hof"): 1, ("HOF", "Ulm"): 1}),
        ("01,2\n2,1", "two nodes", {("01", "2"): 1, ("2", "1"): 1}),
        ("a,b\n#c,a\nb,a", "skipped as a comment", {("a", "b"): 1, ("b", "a"): 1}),
    ],
)
def test_a_guess_is_never_silent(content, message, result):
    with pytest.warns(UserWarning, match=message):
        assert arcs(read(content)) == result


def test_an_accent_is_the_same_however_it_is_stored():
    assert read("u,v\nZu\u0308rich,Bern\nBern,Z\u00fcrich").nodes == ("Bern", "Z\u00fcrich")


def test_counts_add_the_nodes_without_edges():
    assert list(read("4 1\n1 2 5").nodes) == [1, 2, 3, 4]
    assert list(read("4 1\n0 2 5").nodes) == [0, 1, 2, 3]
    assert list(read("4 2\n1 2\n2 3", header=True).nodes) == [1, 2, 3, 4]
    assert arcs(read("3 2\n1 2\n2 3", header=False)) == PLAIN | {(3, 2): 1}


@pytest.mark.parametrize("late", ["7 8 2.5", "x 8 2", "007 8 2", f"{2**64} 8 2"])
def test_one_odd_row_among_many_plain_ones(late):
    warnings.simplefilter("ignore", UserWarning)
    rows = [f"{u} {u + 1} {u % 9}" for u in range(1000, 3000)]
    rows.insert(1001, late)
    found = {(str(u), str(v)): w for (u, v), w in arcs(read("\n".join(rows))).items()}
    assert found == {(u, v): float(w) for u, v, w in map(str.split, rows)}


def test_what_networkx_and_numpy_write():
    graph = nx.DiGraph(
        (u, v, {"weight": np.float64(w), "c": "x, y"}) for (u, v), w in NUMBERED.items()
    )
    assert arcs(read("\n".join(nx.generate_edgelist(graph)))) == NUMBERED
    file = io.BytesIO()
    np.savetxt(file, [(*pair, w) for pair, w in NUMBERED.items()])
    assert arcs(read(file.getvalue())) == NUMBERED


labels = st.text("abé1 ,;|'\"", max_size=4).map(lambda middle: f"n{middle}z")


@settings(max_examples=100)
@given(
    st.dictionaries(
        st.tuples(labels, labels).filter(lambda pair: pair[0] != pair[1]),
        st.integers(-99, 10**12) | st.floats(-1e9, 1e9),
        min_size=1,
    ),
    st.sampled_from(",\t;|"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
    st.permutations(["Source", "target", "WEIGHT"]),
)
def test_what_the_csv_module_writes(edges, delimiter, quoting, order):
    file = io.StringIO()
    writer = csv.DictWriter(file, order, delimiter=delimiter, quoting=quoting)
    writer.writeheader()
    writer.writerows({"Source": u, "target": v, "WEIGHT": w} for (u, v), w in edges.items())
    assert arcs(read(file.getvalue(), decimal=".")) == edges


@pytest.mark.parametrize("mixer", [_MIXER, np.uint64(0)], ids=["hashed", "clashing"])
@pytest.mark.parametrize("longest", [7, 8, 9, 16, 17, 39, 60])
def test_labels_that_differ_in_one_letter_stay_apart(longest, mixer, monkeypatch):
    monkeypatch.setattr("explicit._readers.labels._MIXER", mixer)
    names = ["a" * size for size in range(1, longest + 1)]
    names += ["a" * at + "é" + "a" * (longest - at - 2) for at in range(longest - 1)]
    edges = dict.fromkeys(zip(names, names[3:] + names[:3], strict=True), 1)
    assert arcs(read("from,to\n" + "".join(f"{u},{v}\n" for u, v in edges))) == edges


def test_lines_are_counted_in_a_file_that_is_mostly_blank():
    content = "\n" * 500 + "a b 1\n \n" + "\n" * 500 + "  b c 2\nc d 3\n"
    assert arcs(read(content)) == {("a", "b"): 1, ("b", "c"): 2, ("c", "d"): 3}
    with pytest.raises(InputError, match='line 1005: weight "x"'):
        read(content + "d e x")
