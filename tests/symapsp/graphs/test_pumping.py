"""The search for a pump raises no false alarm, and finds what a plain search would not."""

from itertools import islice
from random import Random

import pytest
from symbolic_oracles import seeds

import symapsp as sa
from symapsp._graphs import pumping
from symapsp._readers.net import Net, Transition
from symapsp._readers.pnml import read_pnml


def net_of(marking, arcs):
    transitions = (Transition(f"t{i}", *[*own, {}][:3]) for i, own in enumerate(arcs))
    return Net(tuple(f"p{i}" for i in range(len(marking))), tuple(marking), tuple(transitions))


def verdict(net, steps):
    try:
        ended = len(list(islice(pumping.search_for_pump(net), steps))) < steps
    except sa.InputError as error:
        return str(error)
    return "bounded" if ended else "open"


def has_few_markings(net, most=1500):
    queue, seen = [net.marking], {net.marking}
    for old in islice(queue, most):
        for _, take, give, below in net.transitions:
            new = tuple(n - take.get(p, 0) + give.get(p, 0) for p, n in enumerate(old))
            fits = (take.get(p, 0) <= n < below.get(p, n + 1) for p, n in enumerate(old))
            if all(fits) and new not in seen:
                seen.add(new)
                queue.append(new)
    return len(seen) < most


@seeds(60)
def test_random_nets(seed, monkeypatch):
    rng = Random(seed)

    def arcs(least, most):
        return {p: rng.randint(1, 2) for p in rng.sample(range(4), rng.randint(least, most))}

    transitions = [(arcs(1, 2), arcs(0, 2), arcs(0, seed % 2)) for _ in range(rng.randint(2, 6))]
    net = net_of([rng.randint(0, 2) for _ in range(4)], transitions)
    bounded = has_few_markings(net)
    assert (verdict(net, 200) == "bounded") == bounded
    monkeypatch.setattr(pumping, "_MOST_CELLS", 0)  # the walks alone
    found = verdict(net, 20)
    assert ("unbounded" not in found) if bounded else (seed % 2 or "unbounded" in found)


def test_a_capacity_or_an_inhibitor_stops_the_pump():
    assert verdict(net_of([0], [({}, {0: 1}, {0: 10**9})]), 5) == "bounded"
    relay = [({0: 1}, {1: 1, 2: 1}), ({1: 1}, {0: 1}, {2: 500})]
    assert verdict(net_of([1, 0, 0], relay), 500) == "bounded"


def test_a_weighting_ends_the_search():
    split = [({0: 1}, {1: 2, 2: 1}), ({1: 2, 2: 1}, {0: 1})]
    assert verdict(net_of([10**9, 0, 0], split), 1) == "bounded"


def test_a_pump_behind_a_long_prefix_in_a_large_net():
    toggles = [({p: 1}, {p ^ 1: 1}) for p in range(1000)]
    chain = [({p: 1}, {p + 1: 1}) for p in range(1000, 1500)]
    chain += [({p + 1: 1}, {p: 1}) for p in range(1000, 1500, 2)]
    pump = [({1500: 1}, {1501: 1}), ({1501: 1}, {1500: 1, 1502: 1})]
    net = net_of([1, 0] * 500 + [1] + [0] * 502, toggles + chain + pump)
    found = verdict(net, 2000)
    assert '"p1502" grows' in found
    assert "t1750" in found


def test_limits_act():
    doubling = [({0: 1, 2: 1}, {1: 2, 2: 1}), ({2: 1}, {3: 1}, {0: 1})]
    doubling += [({1: 1, 3: 1}, {0: 1, 3: 1}), ({3: 1}, {2: 1}, {1: 1})]
    with pytest.raises(sa.LimitError), sa.limits(timeout=0.05):
        pumping.refuse_unbounded(net_of([1, 0, 1, 0], doubling))


@pytest.mark.parametrize("name", ["Planning-PT-none.pnml.gz", "woped-unbounded.pnml"])
def test_published_unbounded_nets(shared, name):
    with pytest.raises(sa.InputError, match=r"unbounded: the place .* again and again"):
        pumping.refuse_unbounded(read_pnml(shared / "data/petri" / name))
