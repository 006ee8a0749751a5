"""Picks one partner for each node at once."""

from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.space import Relation


def nearest(relation: Relation, given: str, chosen: str) -> Relation:
    """For each value of the other arguments, the one `chosen` node that is most like the `given`.

    This is the "relative proximity" of Hachtel and Somenzi, "A Symbolic Algorithm for Maximum Flow
    in 0-1 Networks": the exclusive or of the two is least. Different nodes tend to choose
    different partners. The relation must leave the argument n free.
    """
    space, closer = relation.space, relation.space.nothing
    for field, bit in reversed([slot for slot in space.order() if slot[0] != NUMBER]):
        a, b, rival = (
            Relation(space, space.bdd.var(space.bits(x, field)[bit])) for x in (given, chosen, "n")
        )
        differs = a.choose(~b, b)
        closer = a.choose(~rival, rival).choose(differs & closer, differs | closer)
    return relation - relation.rename(**{chosen: "n"}).join(closer, "n")
