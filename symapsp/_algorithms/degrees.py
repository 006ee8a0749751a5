"""How many nodes have each degree.

The degree is a binary number whose digits are sets of nodes, and counting is adding such numbers.
"""

from collections.abc import Iterator
from itertools import zip_longest

from explicit._base.errors import LimitError
from symapsp._algorithms.batches import tally
from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Events, bits_of, renamed

_MOST_DEGREES = 2**16


def histogram(graph: Definition, inward: bool) -> dict[int, int]:
    """The number of nodes for each number of other nodes that they have an edge to, or from."""
    if graph.events.local:
        events, nodes = graph.events.reversed if inward else graph.events, graph.nodes
        stays = graph.events.closed and (not inward or nodes == events.universe)
        digits = _total(list(_by_field(events, nodes, stays)))
    else:
        network = graph.network
        arcs, nodes = network.arcs - network.identity, network.nodes
        digits = tally(arcs.rename(u="v", v="u") if inward else arcs, network.space.variables("v"))
    announce("counting the nodes of each degree")
    classes = {0: nodes.rename(v="u")} if nodes else {}
    for digit in reversed(digits):
        classes = {
            2 * degree + bit: part
            for degree, members in classes.items()
            for bit, part in enumerate((members - digit, members & digit))
            if part
        }
        if len(classes) > _MOST_DEGREES:
            raise LimitError(
                f"There are more than the limit of {_MOST_DEGREES:,} different degrees."
            )
    return {degree: members.count("u") for degree, members in classes.items()}


def _by_field(events: Events, nodes: Relation, stays: bool) -> Iterator[list[Relation]]:
    """For each field, the number of successors that differ first in it.

    `stays` says that no step leaves the nodes.
    """
    space, tails = events.space, nodes.rename(v="u")
    for field, changers in events.changing.items():
        announce(f"degrees, in field {field + 1:,} of {len(space.fields):,}")
        spread = {i for event in changers for i in event.changes}
        first = space.same("u", "v", (i for i in spread if i < field))
        first -= space.same("u", "v", [field])
        if arcs := space.union(event.arcs(spread) & first for event in changers):
            if not stays:
                heads = renamed(nodes, set(events.changing) - spread, v="u")
                care = tails & arcs
                if leaving := care - heads:
                    arcs -= Relation(space, space.manager.restrict(leaving.function, care.function))
            yield tally(arcs, bits_of(space, "v", spread))


def _total(numbers: list[list[Relation]]) -> list[Relation]:
    """Their sum, taken in pairs so that the operands stay alike in size."""
    if len(numbers) < 2:
        return numbers[0] if numbers else []
    halves = _total(numbers[: len(numbers) // 2]), _total(numbers[len(numbers) // 2 :])
    carry = zero = halves[0][0].space.nothing
    digits = []
    for a, b in zip_longest(*halves, fillvalue=zero):
        odd = a.choose(~b, b)
        digits.append(odd.choose(~carry, carry))
        carry = odd.choose(carry, a)
    return [*digits, carry] if carry else digits
