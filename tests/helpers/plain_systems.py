"""Random nets and models of local rules, and their graphs by a plain search."""

import io
from itertools import product
from typing import NamedTuple

import networkx as nx
from symbolic_oracles import digraph

import symapsp as sa


class System(NamedTuple):
    """`steps` has (source, target, name, weight) for every step, loops included."""

    load: object
    start: set
    nodes: set
    steps: set

    @property
    def plain(self):
        return digraph(self.nodes, [(u, v, weight) for u, v, _, weight in self.steps])

    @property
    def deadlocks(self):
        return self.nodes - {u for u, *_ in self.steps}

    def distances(self, sources):
        return nx.multi_source_dijkstra_path_length(self.plain, sources)


def searched(load, start, successors, most):
    nodes, steps, stack = set(start), set(), list(start)
    while stack and len(nodes) <= most:
        for target, name, weight in successors(source := stack.pop()):
            steps.add((source, target, name, weight))
            if target not in nodes:
                nodes.add(target)
                stack.append(target)
    return System(load, set(start), nodes, steps) if len(nodes) <= most else None


def pnml(marking, transitions):
    """Each transition is (take, give, inhibit), which map places to weights."""
    parts = [
        f'<place id="p{i}"><initialMarking><text>{tokens}</text></initialMarking></place>'
        for i, tokens in enumerate(marking)
    ]
    for t, (take, give, inhibit) in enumerate(transitions):
        arcs = [(f"p{p}", f"t{t}", weight, "") for p, weight in take.items()]
        arcs += [(f"t{t}", f"p{p}", weight, "") for p, weight in give.items()]
        arcs += [(f"p{p}", f"t{t}", weight, ' type="inhibitor"') for p, weight in inhibit.items()]
        parts.append(f'<transition id="t{t}"/>')
        parts += [
            f'<arc id="a{t}_{i}" source="{a}" target="{b}"{kind}>'
            f"<inscription><text>{weight}</text></inscription></arc>"
            for i, (a, b, weight, kind) in enumerate(arcs)
        ]
    return f'<pnml><net id="net">{"".join(parts)}</net></pnml>'


def load_net(marking, transitions):
    return sa.load(io.BytesIO(pnml(marking, transitions).encode()))


def random_net(rng, most=40):
    while True:
        places = range(rng.randint(2, 6))

        def arcs(*counts, places=places):
            return {p: rng.choice([1, 1, 1, 2]) for p in rng.sample(places, rng.choice(counts))}

        marking = tuple(rng.choice([0, 1, 1, 2, 4]) for _ in places)
        transitions = [
            (arcs(0, 1, 1, 1, 1, 2), arcs(0, 1, 1, 1, 2), arcs(0, 0, 0, 1))
            for _ in range(rng.randint(1, 7))
        ]

        def successors(tokens, transitions=transitions):
            for t, (take, give, inhibit) in enumerate(transitions):
                enough = all(tokens[p] >= weight for p, weight in take.items())
                if enough and all(tokens[p] < weight for p, weight in inhibit.items()):
                    after = (x - take.get(p, 0) + give.get(p, 0) for p, x in enumerate(tokens))
                    yield tuple(after), f"t{t}", 1

        def load(net=(marking, transitions)):
            return load_net(*net)

        found = searched(load, [marking], successors, most)
        if found and (len(found.nodes) > 5 or rng.random() < 0.02):
            return found


def random_model(rng, weights=(1,), most=40):
    """Each rule tests one field, and shifts another. Some nodes are barred, and weights vary."""
    while True:
        sizes = [rng.randint(2, 4) for _ in range(rng.randint(2, 4))]
        fields = range(len(sizes))
        rules = [
            (
                *rng.choices(fields, k=2),
                rng.randrange(3),
                rng.randrange(3),
                rng.choices(weights, k=2),
            )
            for _ in range(rng.randint(2, 6))
        ]
        barred = rng.choice([-1, 3, 4])
        legal = {x for x in product(*map(range, sizes)) if x[0] + x[-1] != barred}
        first = rng.choice([None, 0, 1])
        start = {x for x in legal if first is None or (x[0] <= first and not any(x[1:]))}

        def successors(node, sizes=sizes, rules=rules, legal=legal):
            for at, (test, moved, value, shift, costs) in enumerate(rules):
                after = (*node[:moved], (node[moved] + shift) % sizes[moved], *node[moved + 1 :])
                if node[test] != value and after in legal:
                    yield after, f"rule {at}", costs[0] + costs[1] * (at == 0) * node[test]

        def load(sizes=sizes, rules=rules, barred=barred, first=first):
            def edges(u, v):
                return [
                    sa.Rule(
                        (u[f"x{test}"] != value)
                        & (v[f"x{moved}"] == (u[f"x{moved}"] + shift) % sizes[moved]),
                        weight=costs[0] + costs[1] * (at == 0) * u[f"x{test}"],
                        name=f"rule {at}",
                    )
                    for at, (test, moved, value, shift, costs) in enumerate(rules)
                ]

            def begins(u):
                return (u.x0 <= first) & (sum(u[f"x{i}"] for i in range(1, len(sizes))) == 0)

            return sa.define(
                {f"x{i}": size for i, size in enumerate(sizes)},
                edges,
                nodes=lambda u: u.x0 + u[f"x{len(sizes) - 1}"] != barred,
                start=None if first is None else begins,
            )

        if (found := searched(load, start, successors, most)) and len(found.nodes) > 3:
            return found
