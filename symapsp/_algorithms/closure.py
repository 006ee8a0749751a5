"""The pairs that a path joins."""

from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation
from symapsp._graphs.events import Events


def closure(events: Events, nodes: Relation) -> Relation:
    """The pairs (u, v) with a path among the nodes, of no steps or more.

    Squaring copes with any depth. Local events are chained first, which often leaves it no work.
    """
    space = events.space
    joined = space.same("u", "v") & nodes
    if events.local:
        joined = joined.rename(u="m")  # an image leaves m alone
        for done in range(2 * len(space.fields)):
            announce(f"connected pairs, in round {done + 1:,}")
            before = joined
            for event in events.parts[:: -1 if done % 2 else 1]:
                joined |= event.image(joined) & nodes
            if joined == before:
                return joined.rename(m="u")
        joined = joined.rename(m="u")
    else:
        joined |= space.union(event.arcs() for event in events.parts) & nodes & nodes.rename(v="u")
    power = 0
    while (doubled := joined @ joined) != joined:
        joined, power = doubled, power + 1
        announce(f"connected pairs, at depth 2^{power}")
    return joined
