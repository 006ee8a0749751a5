import json
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it


@pytest.fixture(scope="session")
def shared():
    """The folder of public data, models and independent answers."""
    folder = os.environ.get("SYMAPSP_SHARED")
    if not folder:
        pytest.skip("SYMAPSP_SHARED does not name the folder of shared data")
    return Path(folder)


@pytest.fixture(scope="session")
def expected(shared):
    """The rows of expected.json."""
    return json.loads((shared / "expected.json").read_text())


@pytest.fixture(scope="module")
def cluster():
    """A client of two worker processes on loopback."""
    from dask_cluster import loopback_cluster

    with loopback_cluster() as client:
        yield client
