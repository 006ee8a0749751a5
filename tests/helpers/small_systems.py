"""Random small graphs of every kind, with loops, each beside a plain twin that keeps the loops."""

import itertools

import networkx as nx
from boolean_networks import loaded, random_rules, state_graph

import symapsp as sa


def _add(plain, u, v, weight):
    plain.add_edge(u, v, weight=min(weight, plain.edges.get((u, v), {"weight": weight})["weight"]))


def listed(rng, weights):
    plain = nx.DiGraph() if min(weights) < 0 or rng.random() < 0.6 else nx.Graph()
    plain.add_nodes_from(labels := rng.sample(range(-5, 20), rng.randint(0, 10)))
    loops = rng.random() < 0.3
    for _ in range(rng.randint(len(labels) // 2, 2 * len(labels))):
        if (u := rng.choice(labels)) != (v := rng.choice(labels)) or loops:
            _add(plain, u, v, rng.choice(weights))
    return sa.from_networkx(plain), plain


def ruled(rng, weights):
    """Local rules, perhaps from a start."""
    sizes, loops = {"a": 3, "b": 2, "c": 3, "d": 2}, rng.random() < 0.3
    plain = nx.DiGraph() if min(weights) < 0 or rng.random() < 0.7 else nx.Graph()
    plain.add_nodes_from(itertools.product(*map(range, sizes.values())))
    moves = [
        (*rng.sample(range(4), 2), *(rng.randrange(3) for _ in "xyz"), rng.choice(weights))
        for _ in range(rng.randint(0, 20))
    ]
    moves = [move for move in moves if loops or move[2] != move[4]]
    for u, (i, j, x, y, z, weight) in itertools.product(list(plain), moves):
        if (u[i], u[j]) == (x, y) and (v := (*u[:i], z, *u[i + 1 :])) in plain:
            _add(plain, u, v, weight)
    starts = rng.sample(list(plain), rng.randrange(3))
    graph = sa.define(
        sizes,
        lambda u, v: [((u[i] == x) & (u[j] == y) & (v[i] == z), w) for i, j, x, y, z, w in moves],
        start=(lambda u: sa.any_of(u == start for start in starts)) if starts else None,
        undirected=not plain.is_directed(),
    )
    if starts:
        plain = plain.subgraph(set(starts).union(*(nx.descendants(plain, u) for u in starts)))
    return graph, plain.copy()


def synchronous(rng):
    graph = loaded(rules := random_rules(rng, most=4), synchronous=True)
    plain = state_graph(rules, list(graph.fields), True)
    plain.add_edges_from((u, u) for u in list(plain) if not plain.out_degree(u))
    nx.set_edge_attributes(plain, 1, "weight")
    return graph, plain


def random_system(rng, weights=(1,)):
    kind = rng.random()
    graph, plain = (listed if kind < 0.5 else ruled)(rng, weights)
    if kind > 0.92:
        graph, plain = synchronous(rng)
    if rng.random() < 0.25:
        kept = some(rng, plain, 0.8)
        return graph.nodes(kept).subgraph(), plain.subgraph(kept).copy()
    return graph, plain


def some(rng, plain, share):
    return [u for u in plain if rng.random() < share]
