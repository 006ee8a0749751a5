"""Blocks and other calls on a real cluster of worker processes."""

import os
import signal
import socket
import sys
import uuid
from functools import partial

import pytest
from core_graphs import answers, random_graph
from dask_cluster import loopback_cluster

import explicit
from explicit import InputError, LimitError
from explicit._base import cluster as _cluster
from explicit._results import storage

GRAPH = random_graph(700, 2, "negative")


@pytest.fixture(scope="module")
def expected_answers():
    return answers(explicit.apsp(GRAPH))


def test_a_summary_by_address(cluster, expected_answers, monkeypatch):
    monkeypatch.setattr(storage, "LARGE", 0)
    summary = explicit.summarize(GRAPH, client=cluster.scheduler.address)
    assert answers(summary) == expected_answers
    assert cluster.status == "running"


def test_a_store_survives_a_killed_worker(cluster, expected_answers, tmp_path):
    cluster.wait_for_workers(2)
    victims = list(cluster.run(os.getpid).values())[:1]

    def progress(done, total):
        if done and victims:
            assert done < total
            os.kill(victims.pop(), signal.SIGKILL)

    stored = explicit.write_zarr(GRAPH, tmp_path / "d.zarr", client=cluster, progress=progress)
    assert not victims
    assert answers(stored) == expected_answers
    assert stored.verify()
    cluster.wait_for_workers(2)


def test_workers_can_ask_for_a_wider_dtype(cluster, tmp_path):
    graph = explicit.Graph([41, 91], [42, 92], [300, -1], nodes=100)
    stored = explicit.write_zarr(graph, tmp_path / "d.zarr", client=cluster)
    assert (stored.matrix.dtype, stored.total(), stored.verify()) == ("int16", 299, True)


def test_what_the_function_holds_reaches_each_worker_once(cluster):
    class Stamp:
        def __reduce__(self):
            return uuid.uuid4, ()

    call = partial(lambda stamp, item: (item**2, os.getpid(), stamp), Stamp())
    ends = dict(_cluster.completed(cluster, call, range(60)))
    assert [ends[at][0] for at in range(60)] == [at**2 for at in range(60)]
    assert len({end[2] for end in ends.values()}) == len({end[1] for end in ends.values()})


def test_items_arrive_as_they_are_and_errors_come_back(cluster):
    items = [(len, "abc"), {"k": [1]}, "x"]
    assert dict(_cluster.completed(cluster, lambda item: item, items)) == dict(enumerate(items))
    with pytest.raises(explicit.NegativeCycleError) as caught:
        list(_cluster.completed(cluster, explicit.apsp, [[[0]], [[-1]]]))
    assert caught.value.cycle == [0]


def test_a_lost_scheduler_is_an_error_and_no_hang(monkeypatch):
    monkeypatch.setattr(_cluster, "_SECONDS_OF_SILENCE", 0.05)
    with loopback_cluster(workers=0) as client:
        monkeypatch.setattr(_cluster._LOG, "warning", lambda *_: client.cluster.close())
        with pytest.raises(LimitError, match="lost"):
            explicit.summarize([[0]], client=client.scheduler.address)


def test_bad_clients(cluster, monkeypatch):
    monkeypatch.setattr(_cluster, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="Cannot reach"):
            explicit.summarize([[0]], client=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    for client in ("", 8786):
        with pytest.raises(InputError, match="neither"):
            explicit.summarize([[0]], client=client)
    with pytest.raises(InputError, match="whole matrix"):
        explicit.summarize([[0]], "blocked-floyd-warshall", client=cluster)
    with pytest.raises(InputError, match="not counted"):
        explicit.summarize([[0]], count=True, client=cluster)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"symapsp\[dask\]"):
        explicit.summarize([[0]], client=cluster)
