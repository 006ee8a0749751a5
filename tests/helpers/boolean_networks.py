"""Random Boolean networks, and their state graphs by Python's own evaluation of the rules."""

import io
import itertools

import networkx as nx

import symapsp as sa


def random_rule(rng, names, depth=3):
    if not depth or rng.random() < 0.25:
        return "!" * rng.choice((0, 0, 1, 2)) + rng.choice([*names * 5, "0", "1"])
    parts = (random_rule(rng, names, depth - 1) for _ in "ab")
    rule = rng.choice((" & ", "|")).join(parts)
    return rng.choice(("{}", "({})", "!({})")).format(rule)


def random_rules(rng, most=6):
    """The rules by target. Some names have none."""
    names = [f"x{i}" for i in range(rng.randint(1, most))]
    targets = rng.sample(names, max(1, len(names) - rng.choice((0, 0, 1, 2))))
    return {name: random_rule(rng, names, rng.randint(1, 3)) for name in targets}


def loaded(rules, **options):
    text = "".join(f"{name}, {rule}\n" for name, rule in rules.items())
    return sa.load(io.StringIO(text), format="bnet", **options)


def state_graph(rules, names, synchronous=False):
    """With its loops, and the name of each step."""
    spelled = str.maketrans({"!": " not ", "&": " and ", "|": " or "})
    code = [compile(rules.get(name, name).translate(spelled).strip(), "", "eval") for name in names]
    graph = nx.DiGraph()
    for state in itertools.product((0, 1), repeat=len(names)):
        graph.add_node(state)
        new = tuple(int(eval(rule, dict(zip(names, state, strict=True)))) for rule in code)
        if synchronous:
            graph.add_edge(state, new, name="update")
        for i, name in enumerate(names):
            if not synchronous and new[i] != state[i]:
                graph.add_edge(state, (*state[:i], new[i], *state[i + 1 :]), name=name)
    return nx.relabel_nodes(graph, lambda state: state[0]) if len(names) == 1 else graph
