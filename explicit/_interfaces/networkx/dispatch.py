"""What NetworkX asks of a back end beside its functions, and how errors cross over to it."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import networkx as nx

from explicit._base.errors import NegativeCycleError
from explicit._interfaces.networkx import FUNCTIONS

_FEW_NODES = 32
_MANY_NODES = 5000


class Unsuited(Exception):
    """The engine could not give NetworkX's answer exactly. The message says why."""


def convert_from_nx(graph: Any, *_args: Any, **_options: Any) -> Any:
    """Keep the graph as it is, and out of NetworkX's cache.

    Each call reads the weights afresh. A cached copy would miss `G[u][v]["weight"] = 5`.
    """
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("symapsp", None)
    return graph


def convert_to_nx(result: Any, **_options: Any) -> Any:
    """Results already have NetworkX's types."""
    return result


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Tell NetworkX, where the choice is left to it, why its own code would be faster."""
    given = inspect.signature(getattr(nx, name)).bind(*args, **kwargs).arguments
    if len(given["G"]) < _FEW_NODES:
        return "the graph is too small to repay its conversion"
    if given.get("cutoff") is not None and len(given["G"]) > _MANY_NODES:
        return "whole rows of distances would be computed for a few nodes within the cutoff"
    return True


def on_start_tests(_items: list[Any]) -> None:
    """Have NetworkX's test suite send us our functions, without a fallback, and no others.

    Otherwise it gives up on each test that calls a function we lack, if only to build its graph.
    """
    priority = nx.config.backend_priority
    priority.algos, priority.generators = [], []
    for name in FUNCTIONS:
        priority[name] = ["symapsp"]


def as_in_networkx(function: Callable[..., Any]) -> Callable[..., Any]:
    """Raise NetworkX's error for a negative cycle, and leave `Unsuited` calls to its own code."""

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        with _translated(function.__name__):
            return function(*args, **kwargs)
        return getattr(nx, function.__name__)(*args, **kwargs, backend="networkx")

    @wraps(function)
    def iterate(*args: Any, **kwargs: Any) -> Iterator[Any]:
        with _translated(function.__name__):
            yield from function(*args, **kwargs)  # it is unsuited before its first item, or never
            return
        yield from getattr(nx, function.__name__)(*args, **kwargs, backend="networkx")

    return iterate if inspect.isgeneratorfunction(function) else call


@contextmanager
def _translated(name: str) -> Iterator[None]:
    """Pass errors on in NetworkX's terms, but turn `Unsuited` into a warning and carry on."""
    try:
        yield
    except NegativeCycleError as error:
        raise nx.NetworkXUnbounded("Negative cycle detected.") from error
    except Unsuited as reason:
        warnings.warn(f"symapsp leaves {name} to NetworkX's own code: {reason}.", stacklevel=1)
