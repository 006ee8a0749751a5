import json
import math
import os
import signal
import time

import networkx as nx
import numpy as np
import psutil
import pytest
from command_line import run
from scipy.sparse import csgraph

import symapsp as sa
from symapsp import explicit
from symapsp._research import contenders

pytestmark = pytest.mark.filterwarnings("error:.* cannot be sent")


def scipy(graph):
    return csgraph.bellman_ford(graph.to_scipy())


def networkx(graph):
    return nx.all_pairs_bellman_ford_path_length(graph.to_networkx())


def spoiled(*entries):
    def wrong(graph):
        matrix = scipy(graph)
        for u, v, distance in entries:
            matrix[graph.index(u), graph.index(v)] = distance
        return matrix

    return wrong


def solve_with(monkeypatch, apsp):
    """Put a function in place of the symbolic engine, in whatever process a method runs."""

    class Faulty(contenders.Contender):
        def solve(self, graph, workers):
            if self.engine == "symbolic":
                return apsp(graph, self.solver)
            return super().solve(graph, workers)

    monkeypatch.setattr(contenders, "Contender", Faulty)


def statuses(comparison):
    return {row.method: row.status for row in comparison}


def digraph(*edges):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges)
    return graph


def test_both_engines_and_two_peers_agree_on_a_family():
    found = sa.compare("grid:n,4", ["symbolic", "explicit", scipy, networkx], n=3, weight=(3, 6))
    assert found and found.difference is None and (found.nodes, found.edges) == (12, 34)
    assert found["symbolic"].algorithm == "composition" and found["symbolic"].work["operations"]
    assert found["symbolic"].size_s == sa.apsp(sa.load("grid:3,4", weight=(3, 6))).relation().size
    assert all(row.seconds > 0 and row.memory >= 0 for row in found)
    assert "4 methods agree on all 144 pairs" in str(found)


def test_a_listed_graph_is_converted_and_unsuitable_methods_become_rows():
    graph = digraph(("b", "a", 4), ("a", "c", -2), ("b", "c", 3))
    graph.add_node("alone")
    found = sa.compare(graph, ["squaring", "doubling", "bfs", scipy])
    assert found.agree and list(statuses(found).values()) == ["ok", *["unsuitable"] * 2, "ok"]
    assert "non-negative" in found["doubling"].note


@pytest.mark.parametrize("distance", [3, math.inf, 2 + 1e-12])
def test_a_wrong_solver_is_caught_at_its_first_pair(distance):
    wrong = spoiled(((2, 0), (0, 0), 7), ((1, 1), (0, 2), distance))
    found = sa.compare("grid:3,3", [wrong, "doubling"])
    assert found.agree is False and statuses(found) == {"wrong": "differs", "doubling": "ok"}
    assert found.difference == ((1, 1), (0, 2), ("doubling", "wrong"), (2, distance))
    assert "From (1, 1) to (0, 2), doubling finds 2" in str(found)


def test_the_majority_is_right_and_a_tie_blames_both():
    wrong = spoiled((0, 0, math.nan))
    found = sa.compare(np.ones((2, 2)), [wrong, scipy, networkx])
    assert statuses(found) == {"wrong": "differs", "scipy": "ok", "networkx": "ok"}
    assert set(statuses(sa.compare(np.ones((2, 2)), [wrong, scipy])).values()) == {"differs"}


def test_a_wrong_symbolic_method_is_caught_among_too_many_pairs_to_list(monkeypatch):
    def apsp(graph, method):
        found = sa.apsp(graph, "doubling")
        return found.decrease([(700, 702, 1)]) if method == "sweeping" else found

    assert sa.compare("path:2^20", ["doubling", "sweeping"]).agree
    solve_with(monkeypatch, apsp)
    found = sa.compare("path:2^20", ["doubling", "sweeping", "explicit"])
    assert found.difference == (0, 702, ("doubling", "sweeping"), (702, 701))
    assert found["explicit"].status == "limit"
    assert sa.compare("path:2^20", "sweeping").verified is False


def test_a_lone_answer_is_checked_against_the_graph():
    found = sa.compare(digraph((0, 1, 0.5), (1, 2, 0.25)))
    assert statuses(found) == {"symbolic": "unsuitable", "explicit": "ok"}
    assert (found.agree, found.verified, bool(found)) == (None, True, False)
    assert sa.compare("path:3", spoiled((0, 2, 1))).verified is False


def test_floats_may_differ_by_rounding_only():
    graph = digraph((0, 1, 0.1), (1, 2, 0.7), (2, 3, -0.8))
    assert sa.compare(graph, [scipy, spoiled((0, 2, 0.8), (0, 3, 0.0))]).agree
    assert sa.compare(graph, [scipy, spoiled((0, 2, 0.800001))]).agree is False


def test_weights_beyond_floats_stay_exact(tmp_path):
    (path := tmp_path / "huge.csv").write_text(f"from,to,weight\na,b,{2**60 + 1}\nb,c,1\n")
    for graph in (path, digraph((0, 1, 2**60 + 1), (1, 2, 1))):
        found = sa.compare(graph, ["frontier", "squaring", "explicit"])
        assert found.agree and found["explicit"].status == "limit"


def test_a_negative_cycle_is_an_answer():
    graph = digraph((0, 1, 1), (1, 0, -2))
    found = sa.compare(graph, ["symbolic", scipy, networkx])
    assert found.agree and set(statuses(found).values()) == {"negative cycle"}
    blind = sa.compare(graph, {"squaring": "squaring", "blind": lambda _: np.zeros((2, 2))})
    assert str(blind.difference) == "squaring finds a negative cycle and blind finds distances."


@pytest.mark.parametrize("graph", ["empty:0", "empty:1", "empty:3"])
def test_graphs_without_edges(graph):
    assert sa.compare(graph).agree


def test_results_of_either_engine_are_read_by_their_labels():
    def shuffled(graph):
        return explicit.apsp(graph, sources=graph.nodes[::-1], dtype=np.int16)

    assert sa.compare(digraph(("x", "a", 2), ("a", "m", 3)), [shuffled, sa.apsp, scipy])


def test_slow_greedy_and_broken_solvers_become_rows():
    def slow(graph):
        sum(range(10**13))  # holds the GIL, and hears no signal

    def greedy(graph):
        np.ones(2**23).sum()
        return scipy(graph)

    solvers = {
        "slow": slow,
        "raises": lambda graph: 1 / 0,
        "dies": lambda graph: os.kill(os.getpid(), signal.SIGKILL),
        "exits": lambda graph: exit(4),
        "shape": lambda graph: np.zeros(3),
    }
    children = psutil.Process().children()
    found = sa.compare("path:3", solvers, timeout=0.5)
    assert statuses(found) == dict.fromkeys(solvers, "failed") | {"slow": "limit"}
    assert "0.5 s" in found["slow"].note and "ZeroDivisionError" in found["raises"].note
    assert "3 x 3" in found["shape"].note and psutil.Process().children() == children
    assert "memory limit" in sa.compare("path:3", greedy, max_memory="20M")["greedy"].note
    found = sa.compare("path:3", [greedy, scipy, solvers["raises"]])
    assert 60 < found["greedy"].memory / 2**20 < 70 and found["scipy"].memory < 2**22
    assert found.agree and not found


def test_a_symbolic_method_stops_at_its_limit():
    assert sa.compare("path:2^40", "frontier", timeout=0.2)["frontier"].status == "limit"


def test_compilation_is_neither_timed_nor_limited():
    import numba
    from numba.core.compiler_lock import global_compiler_lock

    kernel = numba.njit(lambda x: x)

    def compiled(graph):
        if not kernel.signatures:
            with global_compiler_lock:
                time.sleep(1.5)
        return np.zeros((kernel(1), 1))

    assert sa.compare("empty:1", compiled, timeout=1)["compiled"].status == "ok"


def test_groups_name_every_method():
    names = [contender.name for contender in contenders.contenders("all")]
    assert names == [*sa.METHODS, *explicit.METHODS] and len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("graph", "keywords", "message"),
    [
        ("path:3", {"methods": "dubling"}, "Did you mean 'doubling'"),
        ("path:3", {"methods": []}, "no method to run"),
        ("path:3", {"methods": [lambda g: 0, lambda g: 1]}, "Two methods"),
        ("path:3", {"timeout": 0}, "positive"),
        ("path:3", {"max_memory": "lots"}, "amount of memory"),
        (np.ones((2, 2)), {"k": 3}, "no option k"),
        (7, {}, "not a graph"),
    ],
)
def test_bad_input(graph, keywords, message):
    with pytest.raises(sa.InputError, match=message):
        sa.compare(graph, **keywords)


def test_names_stay_text():
    found = sa.compare("path:2", {"<b>\x1b": scipy})
    assert "\x1b" not in str(found) and "<b>" not in found._repr_html_()


def test_the_command(tmp_path, monkeypatch):
    (path := tmp_path / "g.csv").write_text("from,to,weight\na,b,2\nb,c,-1\n")
    status, out, _ = run("compare", path, "--json", "-m", "squaring,doubling", "-m", "explicit")
    found = json.loads(out)
    assert (status, found["agree"], found["nodes"]) == (0, True, 3)
    assert [row["status"] for row in found["rows"]] == ["ok", "unsuitable", "ok"]
    assert run("compare", path, "--undirected")[0] == 1
    assert run("compare", path, "-m", "doubling")[0] == 2
    assert run("compare", "path:2^40", "-m", "explicit")[0] == 3
    solve_with(monkeypatch, lambda graph, _: sa.apsp(sa.load("cycle:4")))
    status, out, _ = run("compare", "path:4")
    assert status == 1 and "From 0 to 3, symbolic finds 1 and explicit finds 3" in out
