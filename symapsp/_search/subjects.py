"""What the explicit search is asked about, as plain data. This module loads no NumPy."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from explicit._base.errors import LimitError
from symapsp._graphs.boolean import BooleanNetwork
from symapsp._graphs.clauses import Clause
from symapsp._graphs.definition import Definition
from symapsp._graphs.rules import Rules
from symapsp._readers.net import Net
from symapsp._readers.netlist import Netlist
from symapsp._terms.term import Condition


class Unsuited(LimitError):
    """The explicit search cannot hold this graph's numbers, whatever its size."""


class Model(NamedTuple):
    sizes: Sequence[int]
    clauses: Sequence[Clause]
    nodes: Condition | None
    start: Condition | None
    directed: bool


class Switches(NamedTuple):
    """A Boolean network."""

    netlist: Netlist
    synchronous: bool


Subject = Model | Net | Switches


def subject_of(graph: Definition) -> Subject | None:
    """None for a graph that is given by diagrams alone."""
    if isinstance(graph, Rules) and not graph._places:
        sizes = [field.size for field in graph.fields]
        return Model(sizes, graph._clauses, graph._legal, graph._start, graph.directed)
    if isinstance(graph, BooleanNetwork):
        return Switches(graph.netlist, graph.synchronous)
    return net if isinstance(net := getattr(graph, "net", None), Net) else None


class Nodes(NamedTuple):
    """A set of nodes: the start, those that meet a condition, or some that are known to be nodes.

    These are given as rows of values, or as an array of them for each field.
    """

    kind: Literal["all", "start", "deadlocks", "where", "listed", "columns"]
    given: Any = None


ALL, START, DEADLOCKS = Nodes("all"), Nodes("start"), Nodes("deadlocks")
