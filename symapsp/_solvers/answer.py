"""What a solver returns. Subclasses answer some questions without the full relation."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from symapsp._diagrams.manager import backend_for
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Step, Values
from symapsp._graphs.network import Network


class Farthest(NamedTuple):
    distance: int
    source: Values
    target: Values


class NegativeCycle(Exception):
    """A solver's finding. `nodes()` yields the `length` nodes of a simple cycle."""

    def __init__(self, weight: int, length: int, nodes: Callable[[], Iterator[Values]]) -> None:
        self.weight, self.length, self.nodes = weight, length, nodes


class Answer:
    """Distances in a network. Ints are true distances; a relation's d counts the network's unit."""

    def __init__(self, network: Network, relation: Relation | None = None) -> None:
        self.network = network
        if relation is not None:
            self.relation = relation

    @cached_property
    def relation(self) -> Relation:
        """S(u, v, d)."""
        raise NotImplementedError

    @property
    def space(self) -> Space:
        return self.network.space

    @property
    def backend(self) -> str:
        """The library that ran the solve, or for a solver without diagrams, that will hold them."""
        return self.space.manager.name if "network" in self.__dict__ else backend_for("home")

    @property
    def unit(self) -> int:
        return self.network.unit

    @property
    def sizes(self) -> dict[int, int] | None:
        """The pairs u != v at each distance, if that is known without the relation."""
        return None

    def between_sets(self, sources: Relation, targets: Relation) -> int | None:
        arrived = self.row(sources) & targets
        return arrived.extreme(largest=False) * self.unit if arrived else None

    def steps(self) -> list[Step]:
        return list(self.space.steps)

    def row(self, sources: Relation) -> Relation:
        """The distance d of v from the nearest source."""
        return self.relation.join(sources.rename(v="u"), "u").least()

    def column(self, targets: Relation) -> Relation:
        """The distance d from v to the nearest target."""
        return self.relation.join(targets, "v").rename(u="v").least()

    def distance(self, source: Values, target: Values) -> int | None:
        found = self.relation.at(u=source, v=target)
        return found.pick("d")[0] * self.network.unit if found else None

    def eccentricity(self, source: Values) -> int:
        return self.relation.at(u=source).extreme(largest=True) * self.network.unit

    def eccentricities(self) -> Relation:
        """The eccentricity d of v."""
        return self.relation.exists("v").most().rename(u="v")

    def farthest(self) -> Farthest | None:
        """Two different nodes at the largest finite distance."""
        if not (apart := self.relation - self.network.identity):
            return None
        largest = apart.extreme(largest=True)
        return Farthest(largest * self.network.unit, *apart.at(d=largest).pick("uv"))

    def pairs(self) -> int:
        """The connected pairs, those of a node with itself included."""
        return self.relation.count("uvd")

    def total(self) -> int:
        return self.relation.count_and_sum("uvd")[1] * self.network.unit
