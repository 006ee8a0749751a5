import io
from itertools import islice, product
from random import Random

import pytest
from circuit_simulation import depths, reset_states, step, successors
from symbolic_oracles import assert_distances, assert_same_graph, digraph, seeds

import symapsp as sa
from symapsp._graphs.machine import Machine
from symapsp._readers import read_circuit


def random_aiger(rng, inputs=2, latches=4, gates=9):
    last = inputs + latches + gates
    constraints = rng.choice([0, 1, 1, 2])
    lines = [f"aag {last} {inputs} {latches} 0 {gates} 2 {constraints}"]
    lines += [str(2 * i) for i in range(1, inputs + 1)]
    for literal in range(2 * inputs + 2, 2 * (inputs + latches) + 2, 2):
        lines.append(f"{literal} {rng.randrange(2 * last + 2)} {rng.choice([0, 0, 1, literal])}")
    lines += [str(2 * last - 2 * i) for i in range(2)]
    lines += [str(2 * (last - rng.randrange(gates)) + 1) for _ in range(constraints)]
    for literal in range(2 * (inputs + latches) + 2, 2 * last + 2, 2):
        lines.append(f"{literal} {rng.randrange(2, literal)} {rng.randrange(2, literal)}")
    return "\n".join(lines) + "\n"


def replay(netlist, stimulus):
    """Simulate. Give the last state, and each step's result."""
    state, results = tuple(stimulus.start.values()), []
    assert state in reset_states(netlist)
    for inputs in stimulus.inputs:
        results.append(step(netlist, state, [inputs[name] for name in netlist.inputs]))
        assert all(results[-1].constraints)
        state = results[-1].state
    return state, results


@seeds(15)
def test_random_circuits_against_simulation(seed, tmp_path):
    rng = Random(seed)
    text = random_aiger(rng)
    netlist, circuit = read_circuit(io.StringIO(text)), sa.load(io.StringIO(text))
    if seed % 2:
        circuit.save(tmp_path / "circuit")
        circuit = sa.load(tmp_path / "circuit")
    depth = depths(netlist)
    plain = digraph(depth, [(u, v, 1) for u in depth for v in successors(netlist, u)])
    assert_same_graph(circuit, plain)
    assert_distances(sa.apsp(circuit), plain, rng, sample=2)
    assert set(circuit.reset()) == set(reset_states(netlist))
    for goal in [max(depth, key=depth.get), tuple(rng.choices((0, 1), k=4))]:
        if goal in depth:
            state, results = replay(netlist, circuit.inputs_to(circuit.state(goal)))
            assert (state, len(results)) == (goal, depth[goal])
        else:
            with pytest.raises(sa.NoPathError):
                circuit.inputs_to(goal)
    steps = [(u, step(netlist, u, bits)) for u in depth for bits in product((0, 1), repeat=2)]
    for name, raised in ((None, any), (circuit.bad[1], lambda bad: bad[1])):
        bad = {u for u, result in steps if raised(result.bad) and all(result.constraints)}
        assert set(circuit.bad_states(name)) == bad
        if bad:
            _, results = replay(netlist, circuit.inputs_to(name))
            assert raised(results[-1].bad)
            assert len(results) == 1 + min(depth[u] for u in bad)
        else:
            with pytest.raises(sa.NoPathError):
                circuit.inputs_to(name)


@pytest.mark.parametrize(
    ("name", "states", "depth"),
    [
        ("s27.bench", 6, 2),
        ("s298.aig", 218, 18),
        ("s344.bench", 2625, 6),
        ("s382.aig", 8865, 150),
        ("s386.bench", 13, 7),
        ("s820.aig", 25, 10),
        ("counterp0.aig", 14377, 18),
        ("mutexp0.aig", 28425, 11),
    ],
)
def test_published_depths(shared, name, states, depth):
    path = shared / "data/circuits" / name
    circuit = sa.load(path)
    assert circuit.number_of_nodes() == states
    deepest = ~circuit.reset().ball(depth - 1)
    state, results = replay(read_circuit(path), circuit.inputs_to(deepest))
    assert (len(results), state in deepest) == (depth, True)
    assert circuit.reset().ball(depth) == circuit.nodes()


@pytest.mark.parametrize("name", ["counterp0.aig", "mutexp0.aig", "cnt1e.aag", "toggle-re.aag"])
def test_reachable_bad_outputs(shared, name):
    path = shared / "data/circuits" / name
    _, results = replay(read_circuit(path), sa.load(path).inputs_to())
    assert any(results[-1].bad or results[-1].outputs)


@pytest.mark.parametrize("name", ["traffic-light-cycle-prescale-bits-4", "fibonacci-08-0xb8"])
def test_unreachable_bad_outputs(shared, name):
    circuit = sa.load(shared / f"data/circuits/{name}.aag")
    assert not circuit.bad_states()
    with pytest.raises(sa.NoPathError, match="bad state"):
        circuit.inputs_to()


@pytest.mark.parametrize("name", ["empty.aag", "halfadder.aag"])
def test_a_circuit_without_latches_has_one_state(shared, name):
    assert_distances(sa.apsp(shared / "data/circuits" / name), digraph([()], []))


def test_a_goal_billions_of_steps_away(shared):
    path = shared / "data/circuits/s838.1.bench"
    circuit, ones = sa.load(path), (1,) * 32
    assert circuit.reset().distance(ones) == 2**32 - 1
    start, inputs = circuit.inputs_to(ones)
    state, _ = replay(read_circuit(path), sa.Stimulus(start, islice(inputs, 5)))
    assert circuit.reset().distance(state) == 5


def test_goals_by_name():
    text = "INPUT(go)\nOUTPUT(b)\na = DFF(go)\nb = DFF(a)\n"
    circuit = sa.load(io.StringIO(text))
    for goal in ({"b": 1}, lambda u: u.b == 1, circuit.nodes("u.b > u.a")):
        assert next(circuit.inputs_to(goal).inputs) == {"go": 1}
    assert sa.apsp(circuit).distance({"a": 0, "b": 0}, {"b": 1, "a": 1}) == 2
    for goal, words in [("c", "It has: 'b'"), ({"c": 1}, "a, b"), ({"a": 2}, "not a state")]:
        with pytest.raises(sa.InputError, match=words):
            circuit.inputs_to(goal)


def test_a_goal_may_list_states():
    shift = sa.load(io.StringIO("INPUT(go)\na = DFF(go)\nb = DFF(a)\n"), format="bench")
    for goal in ([(0, 1), (1, 0)], {(1, 1), (1, 0)}):
        assert list(shift.inputs_to(goal).inputs) == [{"go": 1}]


def test_the_one_state_without_latches_is_not_its_own_predecessor():
    circuit = sa.load(io.StringIO("INPUT(a)\nOUTPUT(b)\nb = NOT(a)\n"), format="bench")
    assert list(circuit.loops()) == [()]
    assert not circuit.nodes().predecessors()


def test_saturation_while_the_order_of_the_latches_keeps_changing(monkeypatch):
    rng = Random(0)
    monkeypatch.setattr(Machine, "latch_order", lambda _: rng.sample(range(4), 4))
    text = "INPUT(i)\nOUTPUT(d)\na = DFF(i)\nb = DFF(a)\nc = DFF(x)\nd = DFF(c)\nx = AND(a, b)\n"
    for _ in range(5):
        circuit = sa.load(io.StringIO(text), format="bench")
        found = sa.apsp(circuit, "saturation")
        assert_distances(found, circuit.to_networkx())
