"""What every kind of graph has in common before it is compiled."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import Field
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Space, Values
from symapsp._graphs.codec import Codec, Plain
from symapsp._graphs.events import Event, Events
from symapsp._graphs.network import Network
from symapsp._graphs.reach import reach

MAX_FIELDS = 20_000
MAX_NODE_BITS = 100_000
_WIDE_BITS = 2048  # the bits of a few fields together
_NARROW_BITS = 16  # the mean bits of many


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
    if bits > (most := min(max(_WIDE_BITS, _NARROW_BITS * fields), MAX_NODE_BITS)):
        raise LimitError(f"A node would have more than the limit of {most:,} bits.")


class Definition(ABC):
    """A graph. Making one is cheap, and each of its diagrams is built when it is first asked for.

    `events` come first. `nodes` may take a search from the start, and `network` is the one
    relation of the whole graph, which may lie in a space with another order.
    """

    is_what_start_reaches = True  # if it has a start
    lost_its_loops = False  # in a file that did not keep them

    def __init__(
        self, name: str, fields: Sequence[Field], directed: bool, codec: Codec | None = None
    ) -> None:
        check_size(len(fields), sum(field.bits for field in fields))
        self.name, self.fields, self.directed = name, tuple(fields), directed
        self.codec = codec or Plain(fields)

    @abstractmethod
    def _events(self) -> Events: ...

    def _nodes(self) -> Relation:
        events = self.events
        if events.start is None or not self.is_what_start_reaches:
            return events.universe
        return reach(events, events.start)

    def _build(self) -> Network:
        nodes, whole = self.nodes, self.events.whole
        if nodes == self.events.universe:
            return whole
        return whole.induced(whole.space.adopt(nodes, "v"))

    def _decompose(self) -> Composition | None:
        return None

    @cached_property
    def events(self) -> Events:
        announce(f"building {self.name}")
        return self._events()

    @property
    def space(self) -> Space:
        """Where the events and the graph's sets lie."""
        return self.events.space

    @cached_property
    def nodes(self) -> Relation:
        return self._nodes()

    @cached_property
    def network(self) -> Network:
        return self._build()

    @cached_property
    def deadlocks(self) -> Relation:
        return self.events.stuck(self.nodes)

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
        return self.nodes.count("v")

    @cached_property
    def edge_count(self) -> int:
        if not self.node_count:
            return 0
        if self._factors:
            return sum(p.edge_count * self.node_count // p.node_count for p, _ in self._factors)
        if "network" not in self.__dict__ and self.events.local and self.events.closed:
            return self.events.count_edges(self.nodes)
        return (self.network.arcs - self.network.identity).count("uv")

    @cached_property
    def lightest(self) -> int:
        """The least weight, or 1 if that is less."""
        if self._factors and self.node_count:
            return min(part.lightest for part, _ in self._factors)
        if "network" not in self.__dict__ and self.events.lightest > 0:
            return 1
        return min(self.network.lightest * self.network.unit, 1)

    @property
    def unfit_for_saturation(self) -> str | None:
        """Why saturation cannot take the graph, weights aside."""
        return self.events.unfit_for_saturation

    def variant(self, undirected: bool, unweighted: bool) -> "Definition":
        """The graph on the same nodes, with each edge going both ways, or with weight 1."""

        def events() -> Events:
            old = self.events
            parts = [event.unweighted() if unweighted else event for event in old.parts]
            if undirected:
                parts = both_ways(parts)
            closed = old.closed and self.nodes == old.universe
            return Events(parts, self.nodes, old.start, closed)

        directed = self.directed and not undirected
        return Derived(self.name, self.fields, directed, self.codec, events)

    def contains(self, values: Values) -> bool:
        if self._factors:
            return all(part.definition.contains(part.own(values)) for part in self._factors)
        if (start := self.events.start) is not None and start.at(v=values):
            return True
        return bool(self.nodes.at(v=values))

    def warn_if_loops_are_lost(self) -> None:
        if self.lost_its_loops:
            warnings.warn(
                f"{self.name} was saved in format version 1, which keeps no loops. A node whose "
                "only step was a loop now counts as a deadlock. Load its source again.",
                stacklevel=4,
            )

    def name_of(self, source: Values, target: Values) -> str:
        """The rule or the transition that makes this step."""
        return self.events.name_of(source, target)


def both_ways(parts: Sequence[Event]) -> list[Event]:
    """The events, and then each of them backwards."""
    back = [event.reversed for event in parts]
    return [
        *parts,
        *(
            Event(f"{e.name}, backwards", e.space, e.touches, e.changes, e.weight, e.steps)
            for e in back
        ),
    ]


class Derived(Definition):
    """A graph made from another, or read from a saved file. Its nodes are its events' universe."""

    is_what_start_reaches = False

    def __init__(
        self,
        name: str,
        fields: Sequence[Field],
        directed: bool,
        codec: Codec,
        events: Callable[[], Events],
        network: Network | None = None,
    ) -> None:
        super().__init__(name, fields, directed, codec)
        self._make_events = events
        if network is not None:
            self.network = network

    def _events(self) -> Events:
        return self._make_events()
