"""What every kind of graph has in common before it is compiled."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Literal, NamedTuple

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import Field
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Values
from symapsp._graphs.codec import Codec, Plain
from symapsp._graphs.network import Network

MAX_NODE_BITS = 2048
MAX_FIELDS = 2048


class Part(NamedTuple):
    """A graph inside another one, where its field i is field `places[i]`."""

    definition: "Definition"
    places: Sequence[int]

    def own(self, values: Values) -> Values:
        return tuple(values[place] for place in self.places)


class Composition(NamedTuple):
    """How a graph is made of others. A join's edges have the weight `weight`."""

    kind: Literal["product", "substitution", "cojoin", "join", "two-way join"]
    parts: Sequence[Part]
    weight: int = 0


def check_size(fields: int, bits: int) -> None:
    if fields > MAX_FIELDS:
        raise LimitError(f"A node would have more than the limit of {MAX_FIELDS:,} fields.")
    if bits > MAX_NODE_BITS:
        raise LimitError(f"A node would have more than the limit of {MAX_NODE_BITS:,} bits.")


class Definition(ABC):
    """A graph. Making one is cheap: diagrams are built when `network` is first asked for."""

    def __init__(
        self, name: str, fields: Sequence[Field], directed: bool, codec: Codec | None = None
    ) -> None:
        check_size(len(fields), sum(field.bits for field in fields))
        self.name, self.fields, self.directed = name, tuple(fields), directed
        self.codec = codec or Plain(fields)

    @abstractmethod
    def _build(self) -> Network: ...

    def _decompose(self) -> Composition | None:
        return None

    @cached_property
    def network(self) -> Network:
        announce(f"building {self.name}")
        return self._build()

    @cached_property
    def composition(self) -> Composition | None:
        return self._decompose()

    @property
    def _factors(self) -> Sequence[Part]:
        """A product answers from its factors, so its own diagrams may never be needed."""
        made = self.composition
        return made.parts if made and made.kind == "product" else ()

    @cached_property
    def node_count(self) -> int:
        if self._factors:
            return math.prod(part.node_count for part, _ in self._factors)
        return self.network.nodes.count("v")

    @cached_property
    def edge_count(self) -> int:
        if not self.node_count:
            return 0
        if self._factors:
            return sum(p.edge_count * self.node_count // p.node_count for p, _ in self._factors)
        return (self.network.arcs - self.network.identity).count("uv")

    @cached_property
    def lightest(self) -> int:
        """The least weight, or 1 if that is less."""
        if self._factors and self.node_count:
            return min(part.lightest for part, _ in self._factors)
        return min(self.network.lightest * self.network.unit, 1)

    def variant(self, undirected: bool, unweighted: bool) -> "Definition":
        """The graph with each edge going both ways, or with weight 1."""
        network = self.network
        edges = network.true_edges
        if unweighted:
            edges = network.arcs & network.space.point(d=1)
        if undirected:
            edges |= edges.rename(u="v", v="u")
        directed = self.directed and not undirected
        return Compiled(self.name, Network.of(network.nodes, edges), directed, self.codec)

    def contains(self, values: Values) -> bool:
        if self._factors:
            return all(part.definition.contains(part.own(values)) for part in self._factors)
        return bool(self.network.nodes.at(v=values))


class Compiled(Definition):
    """A graph whose diagrams exist already."""

    def __init__(self, name: str, network: Network, directed: bool, codec: Codec) -> None:
        super().__init__(name, network.space.fields, directed, codec)
        self.network = network

    def _build(self) -> Network:
        return self.network
