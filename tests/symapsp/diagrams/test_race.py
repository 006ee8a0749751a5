import threading
import time
from itertools import count

import pytest

import symapsp as sa
from symapsp._diagrams import race as racing
from symapsp._diagrams.limits import checkpoint, watch
from symapsp._diagrams.race import race, stand_by


def endless():
    for _ in count():
        checkpoint()


def ending(result):
    return lambda: result


def test_a_small_share_still_gets_its_turn_also_in_a_race_within_a_race():
    def inner():
        return race([(1, endless), (0.1, ending("found"))])

    before = threading.active_count()
    assert race([(1, lambda: race([(1, endless), (1, endless)])), (0.5, inner)]) == "found"
    assert threading.active_count() <= before


def test_an_error_or_a_limit_ends_the_race():
    with pytest.raises(ZeroDivisionError):
        race([(1, endless), (1, lambda: 1 / 0)])
    with pytest.raises(sa.LimitError), sa.limits(timeout=0.1):
        race([(1, endless), (1, lambda: race([(1, endless), (1, endless)]))])


@pytest.mark.parametrize(("cores", "winner"), [(2, "beside"), (1, "in turn")])
def test_another_goes_on_while_one_is_outside_python(monkeypatch, cores, winner):
    monkeypatch.setattr(racing, "worker_count", lambda _: cores)

    def outside():
        for _ in range(300 if cores > 1 else 3):
            time.sleep(0.1)
            checkpoint()
        return "in turn"

    assert race([(10**6, outside), (1, ending("beside"))]) == winner


def test_work_within_its_head_start_runs_alone_in_this_thread():
    began = []
    entries = [(1, threading.current_thread), (1, lambda: began.append(True))]
    assert race(entries, head_start=60) is threading.current_thread() and not began
    assert race([(1, endless), (1, ending("late"))], head_start=0.01) == "late"
    assert watch.take_turns is None


def test_one_that_stands_by_lets_the_others_win():
    assert race([(1, lambda: stand_by(60)), (1, ending("other"))]) == "other"
