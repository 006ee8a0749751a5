"""Picks one partner for each node at once. The relation must leave the argument n free."""

from weakref import WeakKeyDictionary

from symapsp._diagrams.manager import Function
from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.space import Relation, Space

_priorities: WeakKeyDictionary[Space, dict[tuple[str | None, str], Function]] = WeakKeyDictionary()


def nearest(relation: Relation, given: str | None, chosen: str) -> Relation:
    """For each value of the other arguments, the one `chosen` node that is most like the `given`.

    This is the "relative proximity" of Hachtel and Somenzi, "A Symbolic Algorithm for Maximum Flow
    in 0-1 Networks": the exclusive or of the two is least. Different nodes tend to choose
    different partners.
    """
    space = relation.space
    if (given, chosen) not in (known := _priorities.setdefault(space, {})):
        known[given, chosen] = _closer(space, given, chosen).function
    closer = Relation(space, known[given, chosen])
    return relation - relation.rename(**{chosen: "n"}).join(closer, "n")


def lowest(relation: Relation, chosen: str) -> Relation:
    """The same for the node that is most like all zeros. Neighbours tend to choose alike."""
    return nearest(relation, None, chosen)


def _closer(space: Space, given: str | None, chosen: str) -> Relation:
    """The node n is more like the given one than the chosen one is."""
    closer = space.nothing
    for field, bit in reversed([slot for slot in space.order() if slot[0] != NUMBER]):
        a, b, rival = (
            Relation(space, space.bdd.var(space.bits(x, field)[bit])) if x else space.nothing
            for x in (given, chosen, "n")
        )
        differs = a.choose(~b, b)
        closer = a.choose(~rival, rival).choose(differs & closer, differs | closer)
    return closer
