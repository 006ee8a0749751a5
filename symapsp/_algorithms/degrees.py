"""How many nodes have each degree.

The degree is a binary number whose digits are sets of nodes, and counting is adding such numbers.
"""

from collections.abc import Iterator
from itertools import zip_longest

from explicit._base.errors import LimitError
from symapsp._algorithms.sizes import tally
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.space import Relation
from symapsp._graphs.definition import Definition
from symapsp._graphs.events import Events, bits_of, renamed

_MOST_DEGREES = 2**16


def histogram(graph: Definition, inward: bool) -> dict[int, int]:
    """The number of nodes for each number of other nodes that they have an edge to, or from."""
    if graph.events.local:
        events, nodes = graph.events.reversed if inward else graph.events, graph.nodes
        stays = graph.events.closed and (not inward or nodes == events.universe)
        digits = _total(list(_by_field(events, nodes, stays)), nodes.rename(v="u"))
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
    """For each field from the top down, the number of successors that differ first in it.

    `stays` says that no step leaves the nodes.
    """
    space, tails = events.space, nodes.rename(v="u")
    fields = list(dict.fromkeys(field for field, _ in space.order() if field != NUMBER))
    left = {event: event.arcs(()) for event in events.parts}
    for done, field in enumerate(fields, 1):
        announce(f"degrees, in field {done:,} of {len(fields):,}")
        kept, parts = space.same("u", "v", [field]), {}
        for event in events.changing[field]:
            if part := left[event] - kept:
                parts[event], left[event] = part, left[event] & kept
        if not parts:
            continue
        spread = {i for event in parts for i in event.changes}
        arcs = space.union(parts[e] & space.same("u", "v", spread - e.changes) for e in parts)
        if not stays:
            heads = renamed(nodes, set(events.changing) - spread, v="u")
            care = tails & arcs
            if leaving := care - heads:
                arcs -= Relation(space, space.manager.restrict(leaving.function, care.function))
        yield tally(arcs, bits_of(space, "v", spread))


def _total(numbers: list[list[Relation]], tails: Relation) -> list[Relation]:
    """Their sum on these nodes, taken in pairs so that the operands stay alike in size."""
    if len(numbers) < 2:
        return numbers[0] if numbers else []
    middle = len(numbers) // 2
    halves = _total(numbers[:middle], tails), _total(numbers[middle:], tails)
    carry = zero = tails.space.nothing
    digits = []
    for a, b in zip_longest(*halves, fillvalue=zero):
        odd = a.choose(~b, b)
        digits.append(odd.choose(~carry, carry))
        carry = odd.choose(carry, a)
    digits += [carry] if carry else []
    # Most values of the fields may be no nodes, and have sums that are far less regular.
    return [x & tails for x in digits] if sum(x.size for x in digits) > tails.size else digits
