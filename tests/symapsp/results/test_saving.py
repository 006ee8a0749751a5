import gzip
import hashlib
import io
import json
from random import Random

import networkx as nx
import pytest
from fuzzing import fuzz
from locations import SAMPLES
from symbolic_oracles import (
    WEIGHTS,
    assert_distances,
    assert_same_graph,
    digraph,
    methods_for,
    solvable_graph,
)

import symapsp as sa

KEPT = SAMPLES / "version-1"


def canonical(content):
    return json.dumps(content, separators=(",", ":"), sort_keys=True)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_a_loaded_result_answers_without_solving(weights, tmp_path):
    rng = Random(weights)
    graph, plain = solvable_graph(rng, WEIGHTS[weights], most=5)
    d = sa.apsp(graph, rng.choice(methods_for(plain)), order=rng.choice(["auto", "low-first"]))
    d.save(tmp_path / "result")
    loaded = sa.load(tmp_path / "result")
    assert_same_graph(loaded.graph, plain)
    assert_distances(loaded, plain, rng, sample=2)
    assert (loaded.method, loaded.steps) == (d.method, d.steps)


def test_a_huge_result(tmp_path):
    n = 2**20
    sa.apsp(sa.families.grid(n, n, weight=6)).save(tmp_path / "grid.symapsp")
    d = sa.load(io.BytesIO(gzip.compress((tmp_path / "grid.symapsp").read_bytes())))
    assert (d.diameter(), d.mean()) == (12 * (n - 1), 4 * n)
    assert d.check(lambda u, v, dist: dist >= 6 * (u.row - v.row))
    assert d.verify()


def test_labels_survive(tmp_path):
    labels = ["é\n", (1, ("a", 2.5)), frozenset([1, 2]), -(10**30), ()]
    sa.from_networkx(nx.path_graph(labels)).save(tmp_path / "labels")
    assert list(sa.apsp(tmp_path / "labels").path(labels[0], ())) == labels


def test_files_of_version_1():
    d = sa.load(KEPT / "result.symapsp")
    edges = [
        ((0, "a"), (0, ("b", 1)), -2),
        ((1, (0, 0)), (1, (1, 0)), 6),
        ((1, (1, 0)), (1, (0, 0)), 6),
    ]
    edges += [((0, u), (1, (x, 0)), 4) for u in ("a", ("b", 1)) for x in (0, 1)]
    assert_distances(d, digraph({u for u, _, _ in edges}, edges))
    with pytest.warns(UserWarning, match="keeps no loops"):
        assert not d.graph.loops()
    circuit = sa.load(KEPT / "circuit.symapsp")
    assert list(circuit.inputs_to({"a": 0, "b": 1}).inputs) == [{"go": 1}, {"go": 0}]


def test_files_of_version_2():
    d = sa.load(SAMPLES / "version-2" / "result.symapsp")
    edges = [((x, 0), (x + 1, 0), 2) for x in range(3)] + [((1, 0), (1, 1), 3), ((1, 1), (2, 1), 2)]
    assert_distances(d, digraph({u for edge in edges for u in edge[:2]}, edges))
    graph = d.graph
    assert (set(graph.loops()), set(graph.deadlocks())) == ({(1, 1)}, {(3, 0), (2, 1)})
    assert [name for name, _ in graph.start().trace((2, 1))] == [None, "up", "set", "up"]
    net = sa.load(SAMPLES / "version-2" / "net.symapsp")
    trace = [(None, (2, 0, 0)), ("t0", (1, 1, 0)), ("t0", (0, 2, 0)), ("t1", (0, 0, 1))]
    assert list(net.start().trace(net.deadlocks())) == trace


def test_a_failed_save_keeps_the_old_file(tmp_path):
    (tmp_path / "kept").write_text("old")
    with pytest.raises(sa.InputError, match="cannot be saved"):
        sa.from_networkx(nx.path_graph([object()])).save(tmp_path / "kept")
    with pytest.raises(sa.InputError, match="cannot write"):
        sa.load("path:3").save(tmp_path / "missing" / "file")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]


def test_truncation_damage_and_later_versions_are_detected(tmp_path):
    text, path = (KEPT / "result.symapsp").read_text(), tmp_path / "damaged.symapsp"
    cases = [(text[:length], "cut short") for length in range(0, len(text) - 1, 97)]
    cases += [(text.replace('"unit":2', '"unit":3'), "checksum")]
    cases += [(text.replace('"version": 1', '"version": 3'), "version 3.*Upgrade")]
    for damaged, words in cases:
        path.write_text(damaged)
        with pytest.raises(sa.InputError, match=f"damaged.symapsp.*{words}"):
            sa.load(path)


@pytest.mark.parametrize("name", ["result.symapsp", "circuit.symapsp"])
def test_damaged_content_under_a_right_checksum(name):
    def parse(data):
        try:
            content = json.loads(data)
            digest = hashlib.sha256(canonical(content).encode()).hexdigest()
        except (ValueError, RecursionError):
            content = digest = None
        document = {"format": "symapsp", "version": 1, "sha256": digest, "content": content}
        loaded = sa.load(io.StringIO(json.dumps(document)))
        graph = getattr(loaded, "graph", loaded)
        assert len(list(graph.nodes())) == len(graph.to_networkx())
        if graph is not loaded and loaded.verify():
            assert loaded.total() == sa.apsp(graph).total()

    content = json.loads((KEPT / name).read_text())["content"]
    fuzz(parse, json.dumps(content, indent=0), count=100, words=["null", "true", "[]", "{}", "-1"])
    fuzz(
        lambda data: sa.load(io.BytesIO(data), format="symapsp"),
        (KEPT / name).read_text(),
        count=30,
    )


def test_sets_pass_between_a_graph_and_its_saved_result(tmp_path):
    path, named = sa.load("path:3"), sa.from_networkx(nx.path_graph("ab"))
    for graph in (sa.product(path, path), named, sa.cojoin(sa.product(named, path), path)):
        d = sa.apsp(graph)
        d.save(tmp_path / "d.symapsp")
        loaded = sa.load(tmp_path / "d.symapsp")
        assert loaded.center() == d.center()
        assert loaded.ball(d.periphery(), 1) == d.periphery().ball(1)
    with pytest.raises(sa.InputError, match="different nodes"):
        named.nodes() & sa.from_networkx(nx.path_graph("ba")).nodes()


def test_a_name_in_gz_is_gzipped(tmp_path):
    sa.load("path:3").save(file := tmp_path / "g.symapsp.gz")
    assert json.loads(gzip.decompress(file.read_bytes()))["format"] == "symapsp"
    assert sa.load(file).number_of_edges() == 4


def test_a_weight_that_reads_a_field_which_does_not_fill_its_bits(tmp_path):
    g = sa.define({"x": 2, "toll": 5}, lambda u, v: [(v.x == u.x + 1, u.toll + 1)])
    g.save(tmp_path / "g.symapsp")
    sa.apsp(g).save(tmp_path / "d.symapsp")
    assert sa.load(tmp_path / "g.symapsp").weight((0, 4), (1, 4)) == 5
    assert sa.load(tmp_path / "d.symapsp").total() == 15
