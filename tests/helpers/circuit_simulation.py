"""A plain simulator for netlists: the oracle for everything that reads or solves circuits."""

from itertools import product
from typing import NamedTuple


class Step(NamedTuple):
    state: tuple
    outputs: tuple
    bad: tuple
    constraints: tuple


def step(netlist, state, inputs):
    """Run one clock step. `state` and `inputs` are bits in the netlist's order."""
    assert (len(state), len(inputs)) == (len(netlist.latches), len(netlist.inputs))
    values = [0, *map(int, inputs), *map(int, state)]

    def value(literal):
        return values[literal >> 1] ^ (literal & 1)

    for left, right in netlist.ands:
        values.append(value(left) & value(right))
    return Step(
        tuple(value(latch.next) for latch in netlist.latches),
        tuple(value(literal) for _, literal in netlist.outputs),
        tuple(value(literal) for _, literal in netlist.bad),
        tuple(map(value, netlist.constraints)),
    )


def reset_states(netlist):
    choices = [(0, 1) if latch.reset is None else (latch.reset,) for latch in netlist.latches]
    return list(product(*choices))


def successors(netlist, state):
    """The states one step away, under every input that meets the constraints."""
    steps = (step(netlist, state, bits) for bits in product((0, 1), repeat=len(netlist.inputs)))
    return {result.state for result in steps if all(result.constraints)}


def depths(netlist):
    """Map each reachable state to its distance from reset."""
    depth = dict.fromkeys(reset_states(netlist), 0)
    queue = list(depth)
    for state in queue:
        for following in sorted(successors(netlist, state)):
            if following not in depth:
                depth[following] = depth[state] + 1
                queue.append(following)
    return depth
