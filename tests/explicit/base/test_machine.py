"""Scratch files, a container's memory, and the cache of kernels."""

import logging
import os
import runpy
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import explicit
from explicit._base import atomic, cache, jit, memory
from symapsp._diagrams.limits import default_memory

GIB = 2**30


def test_threads_that_save_to_one_path_each_write_it_whole(tmp_path):
    path, together = tmp_path / ("long" * 60 + ".txt"), threading.Barrier(4)

    def save(text):
        with atomic.atomic_path(path) as scratch:
            scratch.write_text(text)
            together.wait(30)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(save, "abcd"))
    assert list(tmp_path.iterdir()) == [path] and path.read_text() in list("abcd")


def test_a_process_with_our_id_in_another_container_keeps_its_drafts(tmp_path):
    path = tmp_path / "[out].csv"
    ours, theirs = atomic.scratch_path(path), runpy.run_path(atomic.__file__)["scratch_path"](path)
    ours.touch()
    theirs.touch()
    atomic.remove_drafts(path, os.getpid())
    assert list(tmp_path.iterdir()) == [theirs]


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/", {"memory.max": GIB, "memory.stat": f"anon {GIB - 2**20}"}),
        ("0::/job/step", {"job/memory.max": GIB, "job/step/memory.max": "max"}),
        ("4:memory:/docker/abc\n0::/", {"memory/memory.limit_in_bytes": GIB}),
        (
            "5:cpu:/other\n4:hugetlb,memory:/job",
            {"memory/job/memory.limit_in_bytes": GIB, "memory/memory.limit_in_bytes": 2**63},
        ),
    ],
)
def test_both_engines_respect_a_containers_limit(tmp_path, monkeypatch, membership, files):
    for name, content in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    assert default_memory.__wrapped__() == GIB // 2
    assert memory.available_bytes() <= (2**20 if "memory.stat" in files else GIB)
    with pytest.raises(explicit.LimitError, match="GB are free"):
        explicit.apsp(explicit.Graph([], [], nodes=12_000))


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Gives one cached kernel as each new process would find it."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    return lambda: jit.kernel(double)


def double(x):
    return 2 * x


def flip_a_byte(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 3] ^= 0xFF
    file.write_bytes(data)


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda file: file.write_bytes(b"")),
        ("nbc", lambda file: file.write_bytes(b"")),
        ("nbc", flip_a_byte),
        ("nbc", Path.unlink),
    ],
)
def test_a_damaged_cache_is_compiled_afresh_and_mended(tmp_path, fresh_kernel, suffix, damage):
    fresh_kernel()(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    damage(file)
    for hits in (0, 1):
        kernel = fresh_kernel()
        assert (kernel(21), sum(kernel.stats.cache_hits.values())) == (42, hits)


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, fresh_kernel, caplog):
    fresh_kernel()(1)
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()  # which stops even root
    cache._say_unwritable.cache_clear()
    assert fresh_kernel()(21) == 42 and "NUMBA_CACHE_DIR" in caplog.text


def test_code_that_was_cached_for_other_types_is_not_run(tmp_path, fresh_kernel):
    kernel = fresh_kernel()
    kernel(1), kernel(1.0)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert fresh_kernel()(np.float64(0.25)) == 0.5


@pytest.mark.parametrize("module", ["explicit._some", "symapsp._some", "theirs"])
def test_the_notice_covers_the_kernels_of_both_packages(module, monkeypatch, caplog):
    import numba
    from numba.core import event

    def function():
        pass

    function.__module__ = module
    monkeypatch.setattr(jit, "_PATIENCE", 0)
    notice, started = jit._Notice(), event.Event("numba:compile", event.EventStatus.START)
    started._data = {"dispatcher": numba.njit(function)}
    with caplog.at_level(logging.WARNING):
        notice.on_start(started)
        if notice._timer:
            notice._timer.join()
    assert ("Compiling kernels" in caplog.text) == (module != "theirs")
