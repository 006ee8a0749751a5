"""A graph node by node and edge by edge, from its rules or from its diagrams."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import limits
from symapsp._diagrams.space import Values
from symapsp._graphs.definition import Definition
from symapsp._search.choice import either
from symapsp._search.engines import choosing
from symapsp._search.subjects import Unsuited, codec_of

if TYPE_CHECKING:
    from symapsp._search.queries import Explorer

_MOST_LAYERS = 25_000  # a layer costs as much as a thousand states, so diagrams list deeper graphs
_SECONDS_TO_COUNT = 2


class Listed(NamedTuple):
    """The labels, and the edges by position, in order; undirected ones once."""

    labels: list[Any]
    tails: Sequence[int]
    heads: Sequence[int]
    weights: Sequence[int]


def too_large(graph: Definition, what: str, most: int, cure: str) -> LimitError:
    count = f"more {what} than"
    with suppress(LimitError), limits(timeout=_SECONDS_TO_COUNT):
        count = f"{graph.node_count if what == 'nodes' else graph.edge_count:,} {what}, over"
    cure = cure.format(what)
    return LimitError(f"{graph.name} has {count} the limit of {most:,} for listing them. {cure}")


def all_values(graph: Definition, most: int, cure: str) -> list[Values]:
    if graph.node_count > most:
        raise too_large(graph, "nodes", most, cure)
    return sorted(values for (values,) in graph.nodes.tuples("v"))


def listed(graph: Definition, most_nodes: int, most_edges: int, cure: str) -> Listed:
    """By whichever engine is done first. In `cure`, {} stands for "nodes" or "edges"."""

    def from_diagrams() -> Listed | str:
        if graph.node_count > most_nodes:
            return "nodes"
        if graph.edge_count > most_edges:
            return "edges"
        places = {x: i for i, x in enumerate(all_values(graph, most_nodes, cure))}
        network = graph.network
        edges = sorted(
            (places[u], places[v], d * network.unit)
            for u, v, d in network.edges.tuples("uvd")
            if graph.directed or u <= v
        )
        columns = ([edge[i] for edge in edges] for i in range(3))
        return Listed(list(map(graph.codec.decode, places)), *columns)

    def from_rules(explorer: "Explorer") -> Listed | str:
        if isinstance(found := explorer.listing(most_nodes, most_edges), str):
            return found
        kept = graph.directed | (found.tails <= found.heads)
        columns = (column[kept].tolist() for column in (found.tails, found.heads, found.weights))
        return Listed(list(map(codec_of(graph).decode, found.nodes)), *columns)

    if isinstance(found := either(graph, from_diagrams, from_rules), str):
        raise too_large(graph, found, most_nodes if found == "nodes" else most_edges, cure)
    return found


def listed_from_rules(graph: Definition, most_nodes: int, most_edges: int, cure: str) -> Listed:
    """Without diagrams wherever that can be done, so that the two engines check each other."""
    with suppress(Unsuited), choosing("explicit", _MOST_LAYERS):
        return listed(graph, most_nodes, most_edges, cure)
    with choosing("symbolic"):
        return listed(graph, most_nodes, most_edges, cure)
