"""The methods that take part in a comparison or a sweep, and how each is called."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from explicit import METHODS as EXPLICIT
from explicit._base.errors import InputError
from symapsp._api.distances import Distances
from symapsp._apsp import apsp
from symapsp._solvers.table import METHODS as SYMBOLIC

Method = str | Callable[[Any], Any]
Methods = Method | Iterable[Method] | Mapping[str, Method]

_TABLES: dict[str, Mapping[str, Any]] = {"symbolic": SYMBOLIC, "explicit": EXPLICIT}
_GROUPS = {
    "all": [*SYMBOLIC, *EXPLICIT],
    **{f"all-{engine}": list(table) for engine, table in _TABLES.items()},
}


class Contender(NamedTuple):
    """`solver` is a method of the engine, or a user's function of an explicit graph."""

    name: str
    engine: str
    solver: Method

    @property
    def built_in(self) -> bool:
        return isinstance(self.solver, str)

    @property
    def group(self) -> str | None:
        """Our methods share a process. A user's function, which may do anything, has its own."""
        return None if self.built_in else self.name

    def refusal(self, graph: Any) -> str | None:
        if not isinstance(self.solver, str) or self.solver == "auto":
            return None
        if self.engine == "symbolic":
            return SYMBOLIC[self.solver]._refusal(graph._definition)
        return EXPLICIT[self.solver].refusal(graph)

    def solve(self, graph: Any, workers: int) -> Any:
        """Compute all distances, leaving nothing for later."""
        if not isinstance(self.solver, str):
            result = self.solver(graph)
        elif self.engine == "symbolic":
            result = apsp(graph, self.solver)
        else:
            import explicit

            result = explicit.apsp(graph, self.solver, workers=workers, count=True)
        if isinstance(result, Distances):
            result.relation()
        elif isinstance(result, Iterator):
            result = list(result)
            with suppress(TypeError, ValueError):  # rows, unless they come as in NetworkX
                result = {source: {**row} for source, row in result}
        return result


def contenders(methods: Methods | None) -> list[Contender]:
    if methods is None:
        methods = list(_TABLES)
    elif isinstance(methods, str):
        methods = methods.split(",")
    elif callable(methods) or not isinstance(methods, Iterable):
        methods = [methods]
    if isinstance(methods, Mapping):
        found = [_contender(method)._replace(name=str(name)) for name, method in methods.items()]
    else:
        found = [_contender(one) for method in methods for one in _members(method)]
    named: dict[str, Contender] = {}
    for contender in found:
        if named.setdefault(contender.name, contender) != contender:
            raise InputError(
                f"Two methods are called {contender.name!r}. Pass a dict that gives each a name."
            )
    if not named:
        raise InputError("There is no method to run. Name one, such as symbolic or explicit.")
    return list(named.values())


def _members(method: Any) -> list[Any]:
    return _GROUPS.get(method.strip(), [method]) if isinstance(method, str) else [method]


def _contender(method: Any) -> Contender:
    if callable(method):
        named = getattr(method, "func", method)
        return Contender(getattr(named, "__name__", type(named).__name__), "explicit", method)
    name = str(method).strip()
    for engine, table in _TABLES.items():
        if name == engine or name in table:
            return Contender(name, engine, name if name in table else "auto")
    close = difflib.get_close_matches(name.lower(), [*_TABLES, *_GROUPS, *_GROUPS["all"]], n=1)
    raise InputError(
        f"There is no method {method!r}. "
        + (f"Did you mean {close[0]!r}? " if close else "")
        + f"Choose {', '.join([*_TABLES, *_GROUPS])}, or a method that `symapsp list` shows."
    )
