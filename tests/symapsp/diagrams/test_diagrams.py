import re
from itertools import product
from random import Random

import networkx as nx
import pytest
from symbolic_oracles import WEIGHTS, distances, seeds, solvable_graph, triples

import symapsp as sa


def widths_by_definition(diagram):
    """The number of different subfunctions after each prefix of the order."""
    level, widths = {diagram.function}, []
    for name in diagram.order:
        widths.append(len(level))
        level = {diagram.bdd.let({name: bit}, f) for f in level for bit in (False, True)}
    return widths


def members(diagram):
    """The tuples of a relation, read with `dd` alone."""
    for bits in diagram.bdd.pick_iter(diagram.function, set(diagram.order)):
        values = {
            key: sum(bits[name] << i for i, name in enumerate(names))
            for key, names in diagram.variables.items()
        }
        values["d"] -= bits[diagram.variables["d"][-1]] << len(diagram.variables["d"])
        yield tuple(values.values())


@seeds(6)
def test_relations_and_their_widths(seed):
    rng = Random(seed)
    graph, plain = solvable_graph(rng, WEIGHTS[rng.choice(["multiples", "zero", "negative"])])
    d, at = sa.apsp(graph, order=rng.choice(["auto", "low-first"])), list(plain).index
    assert set(members(graph.relation())) == {(at(u), at(v), w) for u, v, w in triples(plain)}
    S = distances(plain)
    assert set(members(d.relation())) == {(at(u), at(v), S[u, v]) for u, v in S}
    for holder in (graph, d, d.path_edges(), d.center(), graph.nodes(), graph.pairs([])):
        diagram = holder.relation()
        assert diagram.widths() == widths_by_definition(diagram)


def test_widths_against_a_truth_table():
    chosen = set(Random(0).sample(range(64), 20))
    diagram = sa.families.empty(64).nodes(chosen).relation()
    assert diagram.order == diagram.variables["v.x"][::-1]
    table = [x in chosen for x in range(64)]
    pieces = [{tuple(table[i : i + n]) for i in range(0, 64, n)} for n in (64, 32, 16, 8, 4, 2)]
    assert diagram.widths() == [len(level) for level in pieces]


def test_bounded_width_shows():
    def widths(spec):
        graph = sa.load(spec)
        return graph.relation().width(), sa.apsp(graph).relation().width()

    assert widths("cycle:2^10") == widths("cycle:2^30")
    assert widths("hypercube:4")[1] < widths("hypercube:12")[1]


def test_a_diagram_in_dot_computes_its_function():
    chosen = {1, 2, 7, 11}
    text = sa.families.empty(16).nodes(chosen).relation().to_dot()
    labels = dict(re.findall(r'(n\d+) \[.*label="(.*)"', text))
    child = {(a, not dashed): b for a, b, dashed in re.findall(r"(n\d+) -> (n\d+)( \[)?", text)}
    (root,) = set(labels) - set(child.values())
    for x in range(16):
        node = root
        while labels[node].startswith("v.x bit"):
            node = child[node, bool(x >> int(labels[node][-1]) & 1)]
        assert labels[node] == str(int(x in chosen))


def test_a_graph_in_dot_keeps_its_labels_as_text():
    graph = nx.Graph([('a"b', "c\\N", {"weight": 3}), ("c\\N", "=1+1\n&lt;")])
    assert sa.from_networkx(graph).to_dot().splitlines() == [
        "graph {",
        r'  n0 [label="a\"b"];',
        r'  n1 [label="c\\N"];',
        r'  n2 [label="=1+1\\n&amp;lt;"];',
        '  n0 -- n1 [label="3"];',
        "  n1 -- n2;",
        "}",
    ]
    assert "n0 -> n1;" in sa.families.path(2, directed=True).to_dot()


def test_listing_has_guards():
    huge = sa.load("grid:2^32,2^32")
    assert huge.relation().to_dot().count("->") > huge.relation().size
    for call, option in [
        (huge.to_networkx, "max_nodes"),
        (huge.to_dot, "max_nodes"),
        (sa.apsp(huge).to_numpy, "max_nodes"),
        (sa.load("complete:5000").to_networkx, "max_edges"),
        (lambda: huge.relation().to_dot(max_size=10), "max_size"),
    ]:
        with pytest.raises(sa.LimitError, match=option):
            call()


def test_a_matrix_of_many_nodes():
    nodes = list(product(range(20), range(13)))
    matrix = sa.apsp(sa.load("king:20,13")).to_numpy()
    assert matrix.tolist() == [[max(abs(a - c), abs(b - d)) for c, d in nodes] for a, b in nodes]


def test_a_deep_frontier_search_ends_in_the_order_that_doubling_finds():
    by_layers, by_balls = (sa.apsp("hanoi:6", how).relation() for how in ("frontier", "doubling"))
    assert by_layers.width() == by_balls.width()


def test_the_explicit_engine_says_how_to_list_a_symbolic_graph():
    with pytest.raises(sa.InputError, match="to_networkx"):
        sa.explicit.apsp(sa.load("path:3"))
