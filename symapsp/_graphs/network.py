"""A graph as its characteristic functions, in one space."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symapsp._diagrams.order import Field, Slot, wide_fields
from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import NODES, SMALL, Relation, Space
from symapsp._diagrams.table import Table

_MOST_MOVES = 32
_MOST_WEIGHTS = 8
_WORTH_MOVING = 3_000  # the nodes of the edges' diagram, times the bits of a node


class Move(NamedTuple):
    """A part of the edges, with its weight if they all have the same."""

    edges: Relation
    arcs: Relation
    weight: int | None


def number_bits(fields: Sequence[Field], heaviest: int) -> int:
    """Bits for the sign and for the sum of a few path lengths."""
    return (math.prod(max(field.size, 1) for field in fields) * max(heaviest, 1)).bit_length() + 3


class Network:
    """The nodes, as a function of v, and C(u, v, d), with the weights in multiples of `unit`.

    There is one edge for each pair at most, and no loop unless it is negative.
    """

    def __init__(self, nodes: Relation, edges: Relation, unit: int = 1) -> None:
        self.space, self.nodes, self.edges, self.unit = nodes.space, nodes, edges, unit

    @classmethod
    def of(cls, nodes: Relation, edges: Relation) -> "Network":
        """Keep the lightest edges between the nodes, and divide the weights by their gcd."""
        space = nodes.space
        edges = edges & nodes & nodes.rename(v="u")
        edges = (edges - (space.same("u", "v") & space.at_least(0, d=1))).least()
        worth = space.worth("d")
        in_order = {name: worth[name] for name in space.manager.in_order(worth)}
        unit = Table.of(edges.exists(NODES).function).gcd(in_order) or 1
        if unit > SMALL and edges.numbers(SMALL) is None:
            unit = 1
        return cls(nodes, edges.times(Fraction(1, unit)), unit)

    @classmethod
    def unweighted(cls, nodes: Relation, arcs: Relation) -> "Network":
        return cls.of(nodes, arcs & nodes.space.point(d=1))

    def into(self, space: Space) -> "Network":
        return Network(space.adopt(self.nodes, "v"), space.adopt(self.edges, "uvd"), self.unit)

    def copy(self, order: Sequence[Slot] | None = None) -> "Network":
        """The same in a manager of its own."""
        return self.into(self.space.twin(order))

    def for_solving(self, order: Sequence[Slot] | None = None) -> "Network":
        """A copy on the fastest back end, unless the solve is over before that would have begun."""
        small = self.edges.size * len(self.space.variables("v")) < _WORTH_MOVING
        return self.into(self.space.twin(order, "home" if small else "speed"))

    def reversed(self) -> "Network":
        return Network(self.nodes, self.edges.rename(u="v", v="u"), self.unit)

    def induced(self, nodes: Relation) -> "Network":
        return Network(nodes, self.edges & nodes & nodes.rename(v="u"), self.unit)

    @property
    def true_edges(self) -> Relation:
        return self.edges.times(Fraction(self.unit))

    @cached_property
    def arcs(self) -> Relation:
        return self.edges.exists("d")

    @cached_property
    def identity(self) -> Relation:
        return self.space.same("u", "v") & self.nodes

    @cached_property
    def lightest(self) -> int:
        return self.edges.extreme(largest=False) if self.edges else 1

    @cached_property
    def heaviest(self) -> int:
        return self.edges.extreme(largest=True) if self.edges else 1

    @property
    def has_unit_weights(self) -> bool:
        return self.lightest == self.heaviest == 1

    @cached_property
    def moves(self) -> list[Move]:
        """The edges, split by weight and by the direction in which each wide field goes.

        One such move is nearly a function, so following it does not merge diagrams.
        """
        space = self.space
        weights = self.edges.numbers(_MOST_WEIGHTS)
        parts = (
            [self.edges] if weights is None else [self.edges & space.point(d=w) for w in weights]
        )
        for field in wide_fields(space.fields)[::-1]:
            rises = space.rises(field)
            ways = [rises, rises.rename(u="v", v="u"), space.same("u", "v", [field])]
            split = [
                piece for way in (ways[2], *ways[:2]) for part in parts if (piece := part & way)
            ]
            if len(split) > _MOST_MOVES:
                break
            parts = split
        return [
            Move(part, part.exists("d"), min(part.numbers(1) or [], default=None)) for part in parts
        ]
