import time

import pytest

from symapsp._graphs import reach
from symapsp._saturation import machine, running
from symapsp._saturation.system import System
from symapsp._search.engines import choosing
from symapsp._solvers import searches


@pytest.fixture(autouse=True)
def diagrams_only():
    with choosing("symbolic"):
        yield


@pytest.fixture(scope="session")
def kernel():
    while not (found := machine.kernel(compile=True)):
        assert not machine.kernel.__self__._failed
        time.sleep(0.1)
    return found


@pytest.fixture(params=["in Python", "compiled"])
def saturating(request, monkeypatch):
    """Saturation wins every race that it enters. The compiled one also turns the order over."""
    monkeypatch.setattr(reach, "_QUICK_SECONDS", -1)
    monkeypatch.setattr(reach, "race", lambda entries: entries[0][1]())
    monkeypatch.setattr(searches, "race", lambda entries: entries[-1][1]())
    if request.param == "compiled":
        request.getfixturevalue("kernel")
        monkeypatch.setattr(running, "_SHORT", -1)
        monkeypatch.setattr(running, "_SLICE", 200)
        ranked = System._ranked
        monkeypatch.setattr(System, "_ranked", lambda *x: (order[::-1] for order in ranked(*x)))
    else:
        monkeypatch.setattr(machine, "kernel", lambda compile: None)
