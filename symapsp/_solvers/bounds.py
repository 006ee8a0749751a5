"""Upper bounds on the distances, which the relaxing solvers lower."""

from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation
from symapsp._graphs.network import Move, Network
from symapsp._solvers.answer import Answer


class Ways:
    """Ways to v of length d, to be made longer by one edge."""

    def __init__(self, lengths: Relation) -> None:
        self.lengths = lengths
        self._longer: dict[int, Relation] = {}

    def to_middle(self, added: int) -> Relation:
        if added not in self._longer:
            self._longer[added] = self.lengths.plus(added).rename(v="m")
        return self._longer[added]


class Bounds:
    """`within` holds for the best known length d of a way to v, and for every larger number.

    The start may depend on u.
    """

    def __init__(self, start: Relation) -> None:
        self.first = Ways(start & start.space.point(d=0))
        self.within = start & start.space.at_least(0, d=1)

    def improvements(self, ways: Ways, move: Move) -> Relation:
        """The ways, made longer by one edge of the move, that beat the best known."""
        if move.weight is None:
            return ways.lengths.extend(move.edges) - self.within
        # Testing before m is quantified keeps every diagram near the size of `ways`.
        return (ways.to_middle(move.weight) & move.arcs.rename(u="m")).join(~self.within, "m")

    def lower(self, within: Relation) -> Ways:
        """Take in new ways, given like `within`, and return the shortest of them."""
        self.within |= within
        return Ways(within.onset())


class Within(Answer):
    """Distances as the pairs within d, for every d. Two counts give their sum."""

    def __init__(self, network: Network, within: Relation) -> None:
        super().__init__(network)
        self._within, self._end = within, 1 << network.space.number_bits - 1

    @cached_property
    def relation(self) -> Relation:
        found = self._within.onset()
        self.space.record("distance relation", found)
        return found

    def pairs(self) -> int:
        return self._within.at(d=self._end - 1).count("uv")

    def total(self) -> int:
        """A pair at distance k is within all numbers but the first k."""
        return (self.pairs() * self._end - self._within.count("uvd")) * self.network.unit
