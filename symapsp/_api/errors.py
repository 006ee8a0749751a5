"""Turns the solvers' findings and unusable arguments into the errors that users see."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from explicit._base.errors import InputError, NegativeCycleError
from symapsp._diagrams.limits import guarded_steps
from symapsp._graphs.definition import Definition
from symapsp._solvers.answer import NegativeCycle

LISTED = 1_000
_SHOWN = 6


def whole_number(value: Any, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {value!r}.") from None


class LongWalk:
    """A walk too long to list. It can be iterated over any number of times."""

    def __init__(self, nodes: Callable[[], Iterator[Any]]) -> None:
        self._nodes = nodes

    def __iter__(self) -> Iterator[Any]:
        return guarded_steps(self._nodes())

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()  # diagrams do not pickle


@contextmanager
def cycles_named(graph: Definition) -> Iterator[None]:
    """Raise NegativeCycleError, in the graph's own names."""
    try:
        yield
    except NegativeCycle as found:
        cycle = found

        def nodes() -> Iterator[Any]:
            return map(graph.codec.decode, cycle.nodes())

        first = [repr(node) for node in islice(nodes(), _SHOWN)]
        shown = " -> ".join([*first, *["..."] * (cycle.length > _SHOWN), first[0]])
        raise NegativeCycleError(
            f"The graph has a cycle of length {cycle.weight}, so some distances do not exist: "
            f"{shown} ({cycle.length:,} edge{'s' * (cycle.length > 1)}).",
            list(nodes()) if cycle.length <= LISTED else LongWalk(nodes),
        ) from None
