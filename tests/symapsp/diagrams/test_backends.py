"""One class of tests for every back end, against truth tables; and what only OxiDD needs."""

import threading
import time
from itertools import product
from random import Random

import pytest

import symapsp as sa
from symapsp._diagrams.backends.store import SIZES, larger
from symapsp._diagrams.manager import new_manager
from symapsp._diagrams.table import Table, first_assignment

NAMES = list("abcde")
POINTS = [dict(zip(NAMES, bits, strict=True)) for bits in product((False, True), repeat=5)]
LIBRARIES = {"cudd": "dd.cudd", "oxidd": "oxidd", "autoref": "dd.autoref"}


def holds(f, point):
    negated = False
    while f.var is not None:
        f, negated = f.high if point[f.var] else f.low, negated ^ f.negated
    return (f == f.bdd.true) ^ negated


def truth(f):
    return [holds(f, point) for point in POINTS]


def drawn(bdd, seed):
    """A random function, and its truth table."""
    rng, f = Random(seed), bdd.false
    table = [rng.random() < 0.5 for _ in POINTS]
    for point, value in zip(POINTS, table, strict=True):
        if value:
            f |= bdd.cube(point)
    return f, table


def value(table, point):
    return table[POINTS.index(point)]


def halves_agree(bdd, bits):
    """x == y. With all of x above all of y, it has 3 * 2^bits - 3 nodes."""
    f = bdd.true
    for i in range(bits):
        f &= bdd.var(f"x{i}").equiv(bdd.var(f"y{i}"))
    return f


def halves(bits):
    return [f"{half}{i}" for half in "xy" for i in range(bits)]


@pytest.fixture
def use(monkeypatch):
    def force(name):
        pytest.importorskip(LIBRARIES[name], exc_type=ImportError)
        monkeypatch.setenv("SYMAPSP_BACKEND", name)

    return force


@pytest.mark.parametrize("name", LIBRARIES)
class TestEveryBackEnd:
    @pytest.fixture
    def manager(self, name, use):
        use(name)
        return new_manager(NAMES)

    def test_a_forced_back_end_serves_every_purpose(self, name, manager):
        assert manager.name == new_manager(NAMES, "speed").name == name

    def test_connectives(self, manager):
        (f, x), (g, y), (h, z) = (drawn(manager.bdd, seed) for seed in range(3))
        rows = list(zip(x, y, z, strict=True))
        assert truth(f) == x and truth(~f) == [not a for a in x]
        assert truth(f & g) == [a and b for a, b, _ in rows]
        assert truth(f | g) == [a or b for a, b, _ in rows]
        assert truth(f.equiv(g)) == [a == b for a, b, _ in rows]
        assert truth(f.implies(g)) == [a <= b for a, b, _ in rows]
        assert truth(manager.bdd.ite(f, g, h)) == [b if a else c for a, b, c in rows]

    def test_quantifiers(self, manager):
        (f, x), (g, y) = (drawn(manager.bdd, seed) for seed in range(2))
        near = [
            [p | {"b": b, "d": d} for b in (False, True) for d in (False, True)] for p in POINTS
        ]
        some = [any(value(x, q) for q in each) for each in near]
        every = [all(value(x, q) for q in each) for each in near]
        both = [any(value(x, q) and value(y, q) for q in each) for each in near]
        assert truth(manager.bdd.exist(["b", "d"], f)) == some
        assert truth(manager.bdd.forall(["b", "d"], f)) == every
        assert truth(manager.and_exists(f, g, ["b", "d"])) == both
        assert manager.and_exists(f, g, []) == f & g

    def test_replacements(self, manager):
        (f, x), (g, y) = (drawn(manager.bdd, seed) for seed in range(2))
        fixed = {"a": True, "d": False}
        assert truth(manager.let(fixed, f)) == [value(x, p | fixed) for p in POINTS]
        swapped = [value(x, p | {"a": p["e"], "e": p["a"]}) for p in POINTS]
        assert truth(manager.let({"a": "e", "e": "a"}, f)) == swapped
        composed = [value(x, p | {"c": value(y, p)}) for p in POINTS]
        assert truth(manager.let({"c": g}, f)) == composed

    def test_structure(self, manager):
        bdd = manager.bdd
        f, x = drawn(bdd, 0)
        assert manager.count(f, NAMES) == sum(x) and value(x, POINTS[0] | first_assignment(f))
        assert Table.of(f).build(bdd, {name: bdd.var(name) for name in NAMES}) == f
        g = bdd.var("b") & ~bdd.var("d")
        assert (g.support, g.var, g.level, len(g)) == ({"b", "d"}, "b", 1, 3)
        assert manager.count(g, ["b", "d"]) == 1
        again = ~(~bdd.var("b") | bdd.var("d"))
        assert int(g) == int(again) != int(~g) and {g: 1}[again] == 1

    def test_a_variable_is_added(self, manager):
        f, x = drawn(manager.bdd, 0)
        manager.add_variable("z", after="b")
        assert truth(manager.and_exists(f, manager.bdd.var("z"), ["z"])) == x

    def test_counts_are_exact(self, manager):
        names = [f"x{i}" for i in range(300)]
        wide = new_manager(names)
        assert wide.count(~wide.bdd.cube(dict.fromkeys(names, True)), names) == 2**300 - 1

    def test_a_new_order_keeps_every_function(self, manager):
        f, x = drawn(manager.bdd, 0)
        manager.arrange(list("caebd"))
        assert manager.in_order(NAMES) == list("caebd")
        assert truth(f) == x and f == drawn(manager.bdd, 0)[0]
        manager.sift([[name] for name in NAMES])
        assert truth(f) == x

    @pytest.mark.parametrize("other", LIBRARIES)
    @pytest.mark.parametrize("order", ["abcde", "caebd", "xaybcdze", "zcaxebd"])
    def test_copies(self, manager, use, other, order):
        f, x = drawn(manager.bdd, 0)
        use(other)
        target = new_manager(order)
        assert truth(target.copy(f)) == x
        assert target.copy(manager.bdd.false) == target.bdd.false

    def test_diagrams_are_objects_of_dd(self, manager):
        graph = sa.load("path:5")
        edges, nodes = graph.relation(), graph.nodes().relation()
        assert type(edges.function).__module__.startswith("dd.")
        assert edges.bdd is nodes.bdd is edges.function.bdd
        assert edges.bdd.count(edges.function, len(edges.order)) == 8


def test_functions_and_their_numbers_outlive_a_move_to_larger_tables(use):
    use("oxidd")
    manager = new_manager(NAMES + halves(15))
    f, x = drawn(manager.bdd, 0)
    numbers, known, first = (int(f), int(f.low)), {f: "f"}, manager.bdd.store.size
    large = halves_agree(manager.bdd, 15)
    assert manager.bdd.store.size > first and len(large) == 3 * 2**15 - 3
    again = drawn(manager.bdd, 0)[0]
    assert truth(f) == x and known[again] == "f" and (int(again), int(again.low)) == numbers


def test_an_abandoned_operation_ends_and_its_manager_goes_on(use):
    use("oxidd")
    manager = new_manager(halves(40))
    bdd = manager.bdd
    few, parts = halves_agree(bdd, 3), [bdd.true] * 4
    for i in range(40):
        parts[i % 4] &= bdd.var(f"x{i}").equiv(bdd.var(f"y{i}"))
    before = set(threading.enumerate())
    with pytest.raises(sa.LimitError, match="time limit"), sa.limits(timeout=0.1):
        parts[0] & parts[1] & parts[2] & parts[3]
    assert few == halves_agree(bdd, 3) and manager.count(parts[0], halves(40)) == 2**70
    deadline = time.monotonic() + 60
    while len(set(threading.enumerate()) - before) > 1:  # one may wait for the next operation
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_tables_of_oxidd_keep_to_the_memory_cap(use):
    use("oxidd")
    manager = new_manager(halves(30))
    with pytest.raises(sa.LimitError, match="memory limit of 8 MiB"), sa.limits(max_memory="8M"):
        halves_agree(manager.bdd, 30)
    assert manager.bdd.store.size.nodes <= 2**18
    assert len(halves_agree(manager.bdd, 4)) == 45


@pytest.mark.parametrize("megabytes", [8, 70, 170, 300, 800, 2900, 4096])
def test_tables_take_most_of_the_cap_only_when_they_must(megabytes):
    cap, reached = megabytes << 20, []
    with sa.limits(max_memory=cap):
        for needed in (False, True):
            size = SIZES[0]
            while following := larger(size, needed):
                size = following
            reached.append(size.bytes / cap)
    assert reached[0] < 0.25 and 0.6 < reached[1] < 1.1
