"""The components of a graph, however many."""

import heapq
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from explicit._base.errors import InputError
from symapsp._api.sets import NodeSet
from symapsp._diagrams.limits import guarded, guarded_steps

if TYPE_CHECKING:
    from symapsp._algorithms.batches import Batch
    from symapsp._api.graph import Graph


class Components:
    """A graph's strong, weak or attracting components. They are counted without being listed.

    Iteration gives each as a `NodeSet`, lazily and in no fixed order.

    Examples
    --------
    >>> import symapsp as sa
    >>> rows = sa.define({"row": 3 * 2**40, "col": 8}, lambda u, v: v.col == (u.col + 1) % 8)
    >>> c = rows.strongly_connected_components()
    >>> c.count() == 3 * 2**40, c.of((7, 0)).count(), next(iter(c)).count()
    (True, 8, 8)
    """

    def __init__(self, graph: "Graph", kind: str, batches: Sequence["Batch"]) -> None:
        self.graph, self._kind, self._batches = graph, kind, batches

    @guarded
    def count(self) -> int:
        """The exact number of components."""
        return sum(batch.leaders.count("v") for batch in self._batches)

    @guarded
    def nodes(self) -> NodeSet:
        """Their union, which is all nodes unless the components are the attracting ones."""
        if self._kind != "attracting":
            return self.graph.nodes()
        return NodeSet(
            self.graph, self.graph._definition.space.union(b.nodes for b in self._batches)
        )

    @guarded
    def of(self, node: Any) -> NodeSet:
        """The component that holds a node. Raises `InputError` if it lies in no attractor."""
        values = self.graph._values(node)
        for batch in self._batches:
            if found := batch.holding(values):
                return NodeSet(self.graph, found)
        raise InputError(
            f"The node {node!r} lies in no attracting component. nodes() has those that do."
        )

    def __iter__(self) -> Iterator[NodeSet]:
        return guarded_steps(
            NodeSet(self.graph, batch.holding(leader))
            for batch in self._batches
            for (leader,) in batch.leaders.tuples("v")
        )

    def __bool__(self) -> bool:
        return any(batch.leaders for batch in self._batches)

    def __len__(self) -> int:
        if (count := self.count()) >= 2**63:
            raise OverflowError("There are too many components for len(), or to list. Use count().")
        return count

    def __repr__(self) -> str:
        return f"<Components of {self.graph.name}: {self._kind}>"

    @guarded
    def _largest(self, count: int) -> list[tuple[int, Any]]:
        """The sizes of the largest components, each with one of its nodes."""
        found = (x for batch in self._batches for x in batch.largest(count))
        decode = self.graph._definition.codec.decode
        return [(size, decode(node)) for size, node in heapq.nlargest(count, found)]
