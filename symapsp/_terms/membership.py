"""The condition that a node lies in a set which is given as a diagram."""

from collections.abc import Mapping, Sequence
from typing import Any

from explicit._base.errors import InputError
from symapsp._diagrams.space import Relation
from symapsp._diagrams.table import Table
from symapsp._terms.record import Record
from symapsp._terms.term import Condition


class Members:
    """A diagram as plain data. `places` gives the part of the term and the bit for a variable."""

    def __init__(self, table: Table, places: Mapping[str, tuple[int, int]]) -> None:
        self.table, self.places = table, places


def membership(relation: Relation, arguments: str, kind: Any, nodes: Sequence[Any]) -> Condition:
    """The condition that these records, which must be of this kind, meet the relation."""
    if len(nodes) != len(arguments) or not all(isinstance(node, Record) for node in nodes):
        shown = "S(u) or S(v)" if len(arguments) == 1 else f"S({', '.join(arguments)})"
        raise InputError(
            f"A set is called inside a condition, with whole nodes: {shown}. "
            "To look up one member, use `in`."
        )
    if any(node._kind != kind for node in nodes):
        raise InputError("The set in this condition is of a graph that has different nodes.")
    space = relation.space
    fields = [(argument, i) for argument in arguments for i in range(len(space.fields))]
    places = {
        name: (part, bit)
        for part, field in enumerate(fields)
        for bit, name in enumerate(space.bits(*field))
    }
    members = Members(Table.of(relation.function), places)
    return Condition("member", [field for node in nodes for field in node._raw], members)


def refuse_record(member: Any) -> None:
    """Python's `in` gives a bool, which would silently stand for all nodes."""
    if any(isinstance(x, Record) for x in (member if isinstance(member, tuple) else [member])):
        raise InputError("Inside a condition, write S(u) in place of `u in S`, with S a set.")
