"""What the structure of a netlist tells: which latches matter, which are alike, and an order."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.space import Values
from symapsp._readers import Netlist

_ROUNDS, _GATE_VISITS = 64, 300_000  # merging gives up when it has used up both
_FORCE_ROUNDS, _FORCE_VISITS = 20, 60_000


def first_gate(netlist: Netlist) -> int:
    return 1 + len(netlist.inputs) + len(netlist.latches)


def fan_in(netlist: Netlist, literals: Iterable[int], known: Container[int] = ()) -> list[int]:
    """The variables that the literals read in one clock cycle, each after its operands."""
    gates = first_gate(netlist)
    found: dict[int, None] = {0: None}
    for literal in literals:
        stack = [literal >> 1]
        while stack:
            if (variable := stack.pop()) < 0:
                found[~variable] = None
            elif variable not in found and variable not in known:
                stack.append(~variable)
                if variable >= gates:
                    a, b = netlist.ands[variable - gates]
                    stack += b >> 1, a >> 1
    return list(found)[1:]


def influence(netlist: Netlist, literals: Iterable[int]) -> list[int]:
    """The same over any number of cycles: the cone of influence."""
    inputs, gates = len(netlist.inputs), first_gate(netlist)
    found: dict[int, None] = {}
    for root in literals:
        for literal in (queue := [root]):
            checkpoint()
            more = fan_in(netlist, [literal], found)
            found |= dict.fromkeys(more)
            queue += [netlist.latches[x - inputs - 1].next for x in more if inputs < x < gates]
    return list(found)


def _targets(netlist: Netlist) -> list[int]:
    return [*(literal for _, literal in netlist.bad + netlist.outputs), *netlist.constraints]


def _rebuilt(
    netlist: Netlist,
    inputs: Sequence[int],
    latches: Sequence[int],
    gates: Iterable[int],
    equals: Mapping[int, int],
) -> Netlist:
    """Keep these variables, read literals in place of some, and fold constant and equal gates."""
    new = {x: 2 * i for i, x in enumerate([0, *inputs, *latches])}
    old_gates, new_gates = first_gate(netlist), len(new)
    new |= {x: new[literal >> 1] ^ literal & 1 for x, literal in equals.items()}
    ands: dict[tuple[int, int], int] = {}
    for gate in gates:
        a, b = netlist.ands[gate - old_gates]
        a, b = new[a >> 1] ^ a & 1, new[b >> 1] ^ b & 1
        a, b = (a, b) if a > b else (b, a)
        if b == 0 or a ^ b == 1:
            new[gate] = 0
        elif b in (1, a):
            new[gate] = a
        else:
            new[gate] = ands.setdefault((a, b), 2 * (new_gates + len(ands)))
    checkpoint()

    def moved(literal: int) -> int:
        return new[literal >> 1] ^ literal & 1

    kept = (netlist.latches[x - len(netlist.inputs) - 1] for x in latches)
    return Netlist(
        tuple(netlist.inputs[x - 1] for x in inputs),
        tuple(replace(latch, next=moved(latch.next)) for latch in kept),
        tuple(ands),
        tuple((name, moved(literal)) for name, literal in netlist.outputs),
        tuple((name, moved(literal)) for name, literal in netlist.bad),
        tuple(map(moved, netlist.constraints)),
    )


def _cone(netlist: Netlist) -> Netlist:
    inputs, gates = len(netlist.inputs), first_gate(netlist)
    needed = sorted(influence(netlist, _targets(netlist)))
    return _rebuilt(
        netlist,
        [x for x in needed if x <= inputs],
        [x for x in needed if inputs < x < gates],
        [x for x in needed if x >= gates],
        {},
    )


def _merged(netlist: Netlist) -> Netlist:
    """Read one latch of each class that always agrees, and a constant for one that never changes.

    All latches with a reset value are first assumed to keep it. Classes then split until their
    members, given the assumptions, have the very same gate as their next value: an induction, as
    in van Eijk, "Sequential Equivalence Checking Based on Structural Similarities".
    """
    inputs, gates = len(netlist.inputs), first_gate(netlist)
    variables = range(1, inputs + 1), range(inputs + 1, gates)
    resets = {x: y.reset for x, y in enumerate(netlist.latches, inputs + 1) if y.reset is not None}
    leaders = dict.fromkeys(resets, 0)  # the literal that is 0 at reset
    for _ in range(max(_ROUNDS, _GATE_VISITS // (gates + len(netlist.ands)))):
        equals = {x: leader ^ resets[x] for x, leader in leaders.items()}
        assumed = _rebuilt(netlist, *variables, range(gates, gates + len(netlist.ands)), equals)
        classes, split = {(0, 0): 0}, {}
        for x, reset in resets.items():
            following = assumed.latches[x - inputs - 1].next ^ reset
            split[x] = classes.setdefault((leaders[x], following), 2 * x ^ reset)
        if split == leaders:
            return assumed
        leaders = split
    return netlist


def reduced(netlist: Netlist) -> Netlist:
    """A smaller netlist whose outputs, bad properties and constraints behave the same from reset.

    Its inputs and latches are among the old ones, and the others may have any values.
    """
    return _cone(_merged(_cone(netlist)))


def leaf_order(netlist: Netlist) -> list[int]:
    """The variables of the inputs and the latches, with those together that meet in the logic.

    A depth-first order of all gates, improved as in Aloul, Markov and Sakallah, "FORCE: A Fast
    and Easy-to-Implement Variable-Ordering Heuristic".
    """
    inputs, gates = len(netlist.inputs), first_gate(netlist)
    leaves = *range(inputs + 1, gates), *range(1, inputs + 1)
    order = influence(netlist, [*_targets(netlist), *(2 * x for x in leaves)])
    readers = {x: [x] for x in order}
    for x in order:
        if x > inputs:
            read = netlist.ands[x - gates] if x >= gates else [netlist.latches[x - inputs - 1].next]
            for literal in read:
                readers.get(literal >> 1, []).append(x)
    wires = [wire for wire in readers.values() if len(wire) > 1]
    for _ in range(min(_FORCE_ROUNDS, _FORCE_VISITS // (len(order) + 1))):
        checkpoint()
        place = {x: i for i, x in enumerate(order)}
        pull, weight = {x: i * 1e-3 for x, i in place.items()}, dict.fromkeys(order, 1e-3)
        for wire in wires:
            share = 1 / len(wire)
            centre = sum(map(place.__getitem__, wire)) * share * share
            for x in wire:
                pull[x] += centre
                weight[x] += share
        order.sort(key=lambda x: pull[x] / weight[x])
    return [x for x in order if x < gates]


def simulate(netlist: Netlist, state: Values, inputs: Values) -> Values:
    """The state after one clock cycle."""
    values = [value for bit in (0, *inputs, *state) for value in (bit, 1 - bit)]
    for a, b in netlist.ands:
        values += (1, 0) if values[a] and values[b] else (0, 1)
    return tuple(values[latch.next] for latch in netlist.latches)
