"""Any number of components in one diagram.

No path changes a field that no event changes, such as an input of a Boolean network. The values
of those fields are a node's *colour*. A search from one pivot of each colour finds as many
components at once, and their colours tell them apart (Beneš, Brim, Pastva and Šafránek, "Symbolic
Coloured SCC Decomposition").
"""

import heapq
from collections.abc import Callable, Sequence
from itertools import islice
from random import Random

from symapsp._algorithms.sizes import fullest
from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._graphs.events import Events, bits_of, joined

_COUNTED_ONE_BY_ONE = 64


def varying(events: Events) -> list[int]:
    """The fields that are no part of the colour."""
    return [field for field, changers in events.changing.items() if changers]


def alike(nodes: Relation, fields: Sequence[int]) -> Relation:
    """All that differ from one of the nodes only in these fields."""
    return joined(nodes, nodes.space.everything, "v", fields)


def first(nodes: Relation, fields: Sequence[int], chance: Random | None = None) -> Relation:
    """One of the nodes for each value of the other fields: the first, or any by `chance`."""
    space = nodes.space
    if nodes and len(fields) == len(space.fields):
        return space.point(v=(next(nodes.samples("v", chance)) if chance else nodes.pick("v"))[0])
    for name in space.manager.in_order(bits_of(space, "v", fields)):
        one = Relation(space, space.bdd.var(name))
        one = ~one if chance and chance.getrandbits(1) else one
        nodes -= one & joined(nodes, ~one, "v", fields)
    return nodes


class Batch:
    """Components, each with one of the `leaders` in it.

    They are the `members` that differ from their leader only in the `fields`. Without `fields`,
    `members` is a relation from the leader u to the member v. It is made when it is first needed.
    """

    def __init__(
        self, leaders: Relation, members: Callable[[], Relation], fields: Sequence[int] | None
    ) -> None:
        self.space, self.leaders, self._make, self._fields = leaders.space, leaders, members, fields

    @classmethod
    def singles(cls, nodes: Relation) -> "Batch":
        return cls(nodes, lambda: nodes, ())

    @classmethod
    def coloured(cls, pivots: Relation, members: Relation, fields: Sequence[int]) -> "Batch":
        return cls(pivots & members, lambda: members, fields)

    @classmethod
    def classes(cls, equivalent: Relation) -> "Batch":
        """The classes of an equivalence, each led by its least member."""
        space, earlier = equivalent.space, equivalent.space.nothing
        for field, bit in reversed([slot for slot in space.order() if slot[0] != NUMBER]):
            a, b = (Relation(space, space.bdd.var(space.bits(x, field)[bit])) for x in "uv")
            earlier = a.choose(b & earlier, b | earlier)
        leaders = equivalent.exists("u") - equivalent.join(earlier, "u")
        return cls(leaders, lambda: equivalent & leaders.rename(v="u"), None)

    @cached_property
    def members(self) -> Relation:
        return self._make()

    @property
    def is_singles(self) -> bool:
        return self._fields is not None and not self._fields

    @property
    def nodes(self) -> Relation:
        return self.members.exists("u")

    def into(self, space: Space) -> "Batch":
        if space is self.space:
            return self
        members = space.adopt(self.members, "uv")
        return Batch(space.adopt(self.leaders, "v"), lambda: members, self._fields)

    def holding(self, node: Values) -> Relation:
        """The component of a node; nothing if it is in none of these."""
        if not (leader := self.members.at(v=node)):
            return self.space.nothing
        if self._fields is None:
            return self.members.at(u=leader.pick("u")[0])
        return self.members & alike(self.space.point(v=node), self._fields)

    def largest(self, most: int) -> list[tuple[int, Values]]:
        """The sizes and the leaders of so many of the largest components."""
        space, leaders = self.space, (leader for (leader,) in self.leaders.tuples("v"))
        if self.is_singles:
            return [(1, leader) for leader in islice(leaders, most)]
        if self.leaders.count("v") <= _COUNTED_ONE_BY_ONE:
            return heapq.nlargest(most, ((self.holding(x).count("v"), x) for x in leaders))
        if self._fields is None:
            found = fullest(self.members, space.variables("u"), space.variables("v"), most)
            return [(size, space.read(leader, "u")[0]) for size, leader in found]
        inside = bits_of(space, "v", self._fields)
        found = fullest(self.members, [*{*space.variables("v")} - {*inside}], inside, most)
        return [
            (size, (self.leaders & Relation(space, space.bdd.cube(colour))).pick("v")[0])
            for size, colour in found
        ]
