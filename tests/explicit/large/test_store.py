"""The Zarr store: what it holds, how it resumes, and what it refuses."""

import errno
import json
import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from core_graphs import answers, assert_path, oracle, random_graph
from fuzzing import fuzz
from locations import SAMPLES

import explicit
from explicit import InputError, LimitError, open_zarr, write_zarr
from explicit._results import storage
from explicit._results.store import strips

zarr = pytest.importorskip("zarr")

VERSION_1 = SAMPLES / "version-1.zarr"
GRAPH = random_graph(150, 2, "integer")


class Stop(Exception):
    pass


def stop_after(rows):
    def progress(done, total):
        if done >= rows:
            raise Stop

    return progress


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.zarr"


@pytest.mark.parametrize(
    ("method", "kind", "dtype"),
    [
        ("bit-bfs", "unit", "uint8"),
        ("heap-dijkstra", "integer", "uint16"),
        ("auto", "negative", "int8"),
        ("auto", "huge", "uint64"),
        ("auto", "float", "float64"),
    ],
)
def test_a_store_answers_as_the_matrix_does(path, method, kind, dtype, monkeypatch):
    monkeypatch.setattr(strips, "_MOST_COLUMNS", 64)
    matrix = random_graph(70, 2, kind)
    stored = write_zarr(matrix, path, method)
    assert stored.matrix.dtype == dtype
    np.testing.assert_allclose(storage.widen(stored.matrix[:]), oracle(matrix), rtol=1e-14)
    assert answers(stored) == answers(explicit.apsp(matrix, method))
    assert stored.verify()
    assert_path(stored, *stored.diameter_pair())
    assert {file.name for file in path.iterdir()} == {"c", "zarr.json", "symapsp.npz"}


def test_plain_zarr_and_dask_open_it(path):
    write_zarr((["a", "b"], ["b", "c"], [2, 3]), path, sources=["b", "a"])
    array, expected = zarr.open(path, mode="r"), [[255, 0, 3], [0, 2, 5]]
    assert (array[:].tolist(), array.fill_value) == (expected, 255)
    assert (array.attrs["sources"], array.attrs["nodes"]) == (["b", "a"], ["a", "b", "c"])
    assert array.attrs["symapsp"]["format"] == 1
    lazy = pytest.importorskip("dask.array").from_zarr(str(path))
    assert lazy.compute(scheduler="synchronous").tolist() == expected


def test_format_version_1_still_opens_and_is_recognised(path):
    shutil.copytree(VERSION_1, path)
    edges = ["a", ("b", 1), 3, "é"], [("b", 1), 3, "a", "a"], [200, -50, 7, 1000]
    stored = write_zarr(edges, path, progress=stop_after(0))
    assert answers(stored) == answers(explicit.apsp(edges))
    assert list(stored.path("é", 3)) == ["é", "a", ("b", 1), 3]
    assert (stored.matrix.dtype, stored.verify()) == (np.int16, True)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_saving_to_a_store_and_from_it(path, dtype):
    graph = nx.grid_2d_graph(6, 7)
    nx.set_edge_attributes(graph, 0.1, "weight")
    result = explicit.apsp(graph, dtype=dtype, cutoff=0.55, sources=list(graph)[:0:-1])
    result.save(path)
    stored = open_zarr(path)
    assert (answers(stored), stored.cutoff, stored.verify()) == (answers(result), 0.55, True)
    stored.save(path.with_suffix(".npy"))
    np.testing.assert_array_equal(np.load(path.with_suffix(".npy")), result.matrix, strict=True)


@pytest.mark.parametrize(("n", "sources"), [(0, None), (1, None), (3, [])])
def test_empty_matrices(path, n, sources):
    stored = write_zarr(explicit.Graph([], [], nodes=n), path, sources=sources)
    assert (stored.total(), stored.histogram(), stored.verify()) == (0, [], True)


@pytest.mark.parametrize(
    ("weights", "dtype"),
    [([254, 1], "u1"), ([255, 1], "u2"), ([-1, 126], "i1"), ([-1, 200], "i2"), ([1, 2**32], "u8")],
)
def test_the_dtype_is_the_smallest_also_where_the_sample_misses_the_extremes(path, weights, dtype):
    stored = write_zarr(explicit.Graph([41, 91], [42, 92], weights, nodes=100), path)
    assert stored.matrix.dtype == dtype
    assert [stored.distance(41, 42), stored.distance(91, 92)] == weights
    assert stored.verify()


def test_a_dtype_that_is_too_narrow_can_be_followed_by_a_wider_one(path):
    with pytest.raises(LimitError, match="wider dtype"):
        write_zarr(GRAPH, path, dtype="u1")
    assert write_zarr(GRAPH, path, dtype="i4").verify()
    with pytest.raises(InputError, match="as int32, not int64"):
        write_zarr(GRAPH, path, dtype="i8")


def test_a_killed_run_reads_as_unfinished_and_resumes(path):
    code = """
import os, signal, sys, explicit
def progress(done, total):
    if done >= 64:
        os.kill(os.getpid(), signal.SIGKILL)
explicit.write_zarr(explicit.Graph(range(149), range(1, 150)), sys.argv[1], progress=progress)
"""
    assert subprocess.run([sys.executable, "-c", code, path]).returncode == -signal.SIGKILL
    with pytest.raises((FileNotFoundError, ValueError)):
        zarr.open(path, mode="r")
    assert not isinstance(zarr.open(path), zarr.Array)
    with pytest.raises(InputError, match="unfinished"):
        open_zarr(path)
    first, heard = next(path.glob("*/c/0/0")).stat().st_ino, []
    line = explicit.Graph(range(149), range(1, 150))
    stored = write_zarr(line, path, progress=lambda done, _: heard.append(done))
    assert (heard[0], heard[-1], (path / "c/0/0").stat().st_ino) == (64, 150, first)
    assert answers(stored) == answers(explicit.apsp(line))


def test_a_run_that_stops_at_its_very_last_step_resumes(path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(Stop):
        patch.setattr(strips.Strips, "metadata", lambda *_: stop_after(0)(0, 0))
        write_zarr(GRAPH, path)
    assert write_zarr(GRAPH, path).verify()


@pytest.mark.parametrize("rows", [32, 999])
def test_another_request_is_refused(path, rows):
    try:
        write_zarr(GRAPH, path, progress=stop_after(rows))
    except Stop:
        assert rows == 32
    other = GRAPH.copy()
    other.data[17] += 1
    before = sorted(path.rglob("*"))
    for graph, options in (other, {}), (GRAPH, {"cutoff": 9}), (GRAPH, {"sources": [1]}):
        with pytest.raises(InputError, match="another graph"):
            write_zarr(graph, path, **options)
    assert sorted(path.rglob("*")) == before


def test_a_full_disk_is_a_clear_error_and_loses_nothing(path, monkeypatch):
    write = Path.write_bytes

    def write_until_full(file, content):
        if file.parent.name == "2":
            write(file, content[:9])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(file, content)

    with monkeypatch.context() as patch, pytest.raises(LimitError, match=r"disk is full.*resume"):
        patch.setattr(Path, "write_bytes", write_until_full)
        write_zarr(GRAPH, path)
    heard = []
    assert write_zarr(GRAPH, path, progress=lambda done, _: heard.append(done)).verify()
    assert heard[0] == 64


def test_what_is_not_a_store_is_left_alone(tmp_path):
    (tmp_path / "file.zarr").write_text("mine")
    zarr.create_array(tmp_path / "theirs.zarr", shape=(2, 2), dtype="u1")
    for name in ("file.zarr", "theirs.zarr", ".", "absent/out.zarr"):
        with pytest.raises(InputError, match=r"not a store|not written by|no folder"):
            write_zarr(GRAPH, tmp_path / name)
        with pytest.raises(InputError, match=r"not a store|not written by|no such"):
            open_zarr(tmp_path / name)
    with pytest.raises(InputError, match="label frozenset"):
        write_zarr(([frozenset()], [1]), tmp_path / "new.zarr")
    with pytest.raises(explicit.NegativeCycleError):
        write_zarr([[-1]], tmp_path / "new.zarr")
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("name", ["c/0/0", "symapsp.npz", "zarr.json"])
@pytest.mark.parametrize("damage", ["cut", "flip", "remove"])
def test_damage_is_reported(path, name, damage):
    shutil.copytree(VERSION_1, path)
    content = bytearray((path / name).read_bytes())
    (path / name).unlink()
    if damage != "remove":
        content[70 if name == "symapsp.npz" else 20] ^= 128
        (path / name).write_bytes(content if damage == "flip" else content[:19])
    with pytest.raises(InputError, match=r"damaged|not a store"):
        open_zarr(path).distance("a", 3)


@pytest.mark.parametrize("name", ["c/0/0", "symapsp.npz", "zarr.json"])
def test_any_damage_gives_an_error_or_the_right_answer(path, name):
    shutil.copytree(VERSION_1, path)

    def parse(content):
        (path / name).write_bytes(content)
        stored = open_zarr(path)
        assert (stored.total(), stored.distance("a", 3)) == (3821, 150)

    fuzz(parse, (VERSION_1 / name).read_bytes(), count=60)


def test_a_later_format_is_refused(path):
    shutil.copytree(VERSION_1, path)
    document = json.loads((path / "zarr.json").read_text())
    document["attributes"]["symapsp"]["format"] = 2
    (path / "zarr.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"version 2.*Upgrade"):
        open_zarr(path)


def test_the_missing_extra_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(InputError, match=r"symapsp\[zarr\]"):
        write_zarr(GRAPH, path)


@pytest.mark.parametrize("fate", ["chunk deleted", "chunk emptied", "moved", "replaced"])
def test_a_store_that_changes_after_opening_never_answers_wrongly(tmp_path, fate):
    path = tmp_path / "line.zarr"
    opened = write_zarr(([0, 1], [1, 2], [2, 3]), path)
    if fate == "chunk deleted":
        (path / "c/0/0").unlink()
    elif fate == "chunk emptied":
        (path / "c/0/0").write_bytes(b"")
    else:
        path.rename(tmp_path / "away.zarr")
    if fate == "replaced":
        write_zarr(([1, 2], [0, 1], [2, 3]), path)
    queries = [lambda: opened.distance(0, 2), opened.histogram, opened.verify]
    queries += [lambda: opened.save(tmp_path / "copy.npy"), lambda: opened.path(0, 2)]
    if fate != "chunk emptied":  # Zarr has an error of its own for that
        queries += [lambda: opened.matrix[0], lambda: pickle.loads(pickle.dumps(opened.matrix))[0]]
    for query in queries:
        with pytest.raises(InputError, match="damaged" if "chunk" in fate else fate):
            query()


def test_a_store_that_is_restored_answers_again(tmp_path):
    opened = write_zarr(([0, 1], [1, 2], [2, 3]), path := tmp_path / "line.zarr")
    shutil.copytree(path.rename(tmp_path / "away.zarr"), path)
    assert opened.distance(0, 2) == 5


def test_threads_that_write_one_store_take_turns(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(write_zarr, [GRAPH] * 4, [tmp_path / "shared.zarr"] * 4))
    assert all((storage.widen(found.matrix[:]) == oracle(GRAPH)).all() for found in results)
