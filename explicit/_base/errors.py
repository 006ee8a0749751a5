"""The errors that both engines raise, one for each way a command can fail."""

from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A graph, file or argument is unusable. The message names the place and the cause.

    Examples
    --------
    >>> from symapsp import explicit
    >>> try:
    ...     explicit.apsp(([0], [1])).distance(0, "z")
    ... except explicit.InputError as error:
    ...     print("'z'" in str(error))
    True
    """


class LimitError(RuntimeError):
    """A limit on time, memory or size was reached. The message says how far the work got.

    Examples
    --------
    >>> import symapsp as sa
    >>> try:
    ...     sa.load("path:2^40").to_networkx()
    ... except sa.LimitError as error:
    ...     print("max_nodes" in str(error))
    True
    """


class NoPathError(LookupError):
    """A path was asked for between nodes that have none.

    Examples
    --------
    >>> from symapsp import explicit
    >>> try:
    ...     explicit.apsp(explicit.Graph([0], [1])).path(1, 0)
    ... except explicit.NoPathError as error:
    ...     print(error)
    There is no path from 1 to 0.
    """


class NegativeCycleError(ValueError):
    """The graph has a cycle of negative length, so some distances do not exist.

    `cycle` holds the cycle's nodes in order; the last one has an edge to the first.

    Examples
    --------
    >>> from symapsp import explicit
    >>> try:
    ...     explicit.apsp(explicit.Graph([0, 1], [1, 0], [1, -2]))
    ... except explicit.NegativeCycleError as error:
    ...     print(sorted(error.cycle))
    [0, 1]
    """

    def __init__(self, message: str, cycle: Iterable[Any] = ()) -> None:
        super().__init__(message)
        self.cycle = cycle

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.cycle)
