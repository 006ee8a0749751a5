"""Runs NetworkX's own tests on our back end, and shows that they reached it.

The run fails if a test was given up, a call was left to NetworkX, or a function was never called.
"""

import os
import sys
from collections import Counter, defaultdict
from functools import wraps

import networkx as nx
import pytest

from explicit._interfaces.networkx import FUNCTIONS, backend

MODULES = [
    *(
        f"networkx.algorithms.shortest_paths.tests.test_{name}"
        for name in ("dense", "dense_numpy", "generic", "unweighted", "weighted")
    ),
    "networkx.algorithms.tests.test_wiener",
    # These call our functions through others.
    "networkx.algorithms.tests.test_efficiency",
    "networkx.algorithms.tests.test_vitality",
]


class Witness:
    """A pytest plugin that counts the calls which each test makes to the back end."""

    def __init__(self):
        self.calls, self.tests, self.not_passed = Counter(), defaultdict(set), set()
        self.current = None

    def pytest_collection_finish(self):
        assert not nx.config.fallback_to_nx
        for name in FUNCTIONS:
            setattr(backend, name, self.counted(getattr(backend, name)))

    def counted(self, function):
        @wraps(function)
        def call(*args, **kwargs):
            self.calls[function.__name__] += 1
            self.tests[function.__name__].add(self.current)
            return function(*args, **kwargs)

        return call

    def pytest_runtest_logstart(self, nodeid):
        self.current = nodeid

    def pytest_runtest_logreport(self, report):
        if report.failed or hasattr(report, "wasxfail"):
            self.not_passed.add(report.nodeid)


def main():
    if os.environ.get("NETWORKX_TEST_BACKEND") != "symapsp":
        return "Set NETWORKX_TEST_BACKEND=symapsp, or run `make test-networkx`."
    if "NETWORKX_FALLBACK_TO_NX" in os.environ:
        return "Unset NETWORKX_FALLBACK_TO_NX: any value turns the fallback on."
    witness = Witness()
    options = ["-q", "-c", os.devnull, "-p", "no:cacheprovider", "-W", "error:symapsp leaves"]
    status = pytest.main([*options, "--pyargs", *MODULES], plugins=[witness])
    print(f"\n{'function':42}{'tests':>6}{'calls':>7}")
    for name in FUNCTIONS:
        print(f"{name:42}{len(witness.tests[name]):6}{witness.calls[name]:7}")
    reached = set().union(*witness.tests.values())
    print(f"{len(reached)} tests of NetworkX {nx.__version__} ran on symapsp.")
    if faults := [*witness.not_passed, *(name for name in FUNCTIONS if not witness.calls[name])]:
        return f"Not passed, or never called: {', '.join(faults)}"
    return status


if __name__ == "__main__":
    sys.exit(main())
