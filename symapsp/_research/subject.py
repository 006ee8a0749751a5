"""One graph in the forms that the two engines take. Both list its nodes in the same order."""

import copy
import inspect
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import explicit
from explicit._base.errors import InputError, LimitError
from explicit._base.objects import library_of
from explicit._base.text import name_of
from symapsp._api.graph import MAX_LISTED_EDGES, Graph
from symapsp._diagrams.limits import format_bytes
from symapsp._load import as_graph, kind_of, load, rereadable


class Subject:
    """Converts when asked, and remembers a conversion that failed."""

    def __init__(self, given: Any, options: Mapping[str, Any]) -> None:
        own = _opened(given, dict(options))
        self._own: Any = own
        self._forms: dict[str, Any] = {}
        self._counts: dict[str, int] = {}
        self.name: str = own.name if isinstance(own, Graph) else own.description or "a graph"
        if is_source(given) and not isinstance(own, Graph):
            self.name = name_of(given)

    def counts(self) -> dict[str, int]:
        if not self._counts:
            own = self._own
            self._counts = {"nodes": own.number_of_nodes(), "edges": own.number_of_edges()}
        return self._counts

    def only(self, engine: str) -> "Subject":
        """What another process needs of it, once `form` has been asked for this engine."""
        small = copy.copy(self)
        if engine in self._forms:
            small._counts, small._own = self.counts(), None
            small._forms = {engine: self._forms[engine]}
        return small

    def form(self, engine: str, memory: int) -> Any:
        """The graph for an engine, with nothing left to build before it is solved."""
        if engine not in self._forms:
            try:
                self._forms[engine] = (
                    self._symbolic() if engine == "symbolic" else self._listed(memory)
                )
            except (InputError, LimitError) as error:
                self._forms[engine] = error
        if isinstance(self._forms[engine], Exception):
            raise self._forms[engine]
        return self._forms[engine]

    @property
    def symbolic(self) -> Graph:
        """The symbolic form, once a symbolic method has answered."""
        return self._forms["symbolic"]

    @property
    def listed(self) -> "explicit.Graph":
        """The explicit form, once an explicit method has answered."""
        return self._forms["explicit"]

    def _symbolic(self) -> Graph:
        graph = as_graph(self._own)
        graph._definition.edge_count  # noqa: B018  # builds the factors of a product
        graph.relation()
        return graph

    def _listed(self, memory: int) -> "explicit.Graph":
        nodes = self._own.number_of_nodes()
        if 8 * nodes**2 > memory:
            raise LimitError(f"The matrix would pass the memory limit of {format_bytes(memory)}.")
        if not isinstance(self._own, Graph):
            return self._own
        if self._own.number_of_edges() > MAX_LISTED_EDGES:
            raise LimitError(f"There are over {MAX_LISTED_EDGES:,} edges to list.")
        return self._own._explicit(nodes, MAX_LISTED_EDGES)


def is_source(given: Any) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "read")


def _opened(given: Any, options: dict[str, Any]) -> Any:
    """An explicit graph for what is listed, unless only the symbolic engine holds its weights."""
    if is_source(given):
        given = rereadable(given)
        if kind_of(given, options.get("format")) == "graph file":
            from explicit import read

            wanted = _with_directed(options)
            if wanted.keys() <= inspect.signature(read).parameters.keys():
                with suppress(LimitError):
                    return read(given, **wanted)
        given, options = load(given, **options), {}
    if hasattr(given, "connected_pairs"):
        given = given.graph
    if isinstance(given, Graph):
        _check_known(options, ())
        return given
    _check_known(
        options := _with_directed(options), ("weight", "directed", "unweighted", "missing")
    )
    try:
        return explicit.as_graph(given, **options)
    except LimitError:
        if options or not library_of(given):
            raise
        return as_graph(given)


def _with_directed(options: dict[str, Any]) -> dict[str, Any]:
    rest = {name: value for name, value in options.items() if name != "undirected"}
    return rest | ({"directed": False} if options.get("undirected") else {})


def _check_known(options: Mapping[str, Any], known: tuple[str, ...]) -> None:
    if unknown := [name for name in options if name not in known]:
        advice = f"It takes {', '.join(known)}." if known else "Set it where the graph is made."
        raise InputError(f"This graph has no option {unknown[0]}. {advice}")
