"""Damaged graph files end in a sound graph or in a clear error."""

import gzip

import numpy as np
import pytest
from fuzzing import fuzz
from graph_files import SAMPLES, read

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
