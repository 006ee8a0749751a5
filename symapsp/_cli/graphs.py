"""Turns the argument GRAPH into a graph for one of the engines."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from explicit._base.errors import InputError
from explicit._base.text import name_of
from symapsp._cli.options import Engine, Reading, parameters

if TYPE_CHECKING:
    import explicit
    import symapsp

MOST_LISTED_NODES = 2**20
MOST_LISTED_EDGES = 2**24

_FILE_OPTIONS = ("columns", "header", "delimiter", "decimal")


class Opened(NamedTuple):
    """A graph of this engine, its saved result if GRAPH was one, and how it was read."""

    engine: Engine
    graph: Any
    result: Any
    description: str
    original: Any = None  # the symbolic graph, if `graph` lists one


def open_graph(
    name: str, reading: Reading, engine: Engine | None = None, lists: bool = True
) -> Opened:
    """Read GRAPH, and convert it if `engine` is not the one that it would go to.

    Without `lists`, a graph that the explicit engine can search by its rules stays as it is.
    """
    from symapsp._load import as_graph
    from symapsp._search.subjects import subject_of

    opened = _read(name, reading, engine)
    if engine in (None, opened.engine):
        return opened
    if engine == "explicit":
        stays = not lists and subject_of(opened.graph._definition)
        return opened if stays else as_listed(opened)
    return Opened("symbolic", as_graph(opened.graph), None, opened.description)


def as_listed(opened: Opened) -> Opened:
    return Opened("explicit", listed(opened.graph), None, opened.description, opened.graph)


def listed(graph: "symapsp.Graph") -> "explicit.Graph":
    """A symbolic graph edge by edge, with the same nodes."""
    cure = "Use the symbolic engine, or a smaller graph."
    return graph._explicit(MOST_LISTED_NODES, MOST_LISTED_EDGES, cure)


def _read(name: str, reading: Reading, engine: Engine | None) -> Opened:
    import explicit
    from symapsp._load import kind_of, load, rereadable

    if not name:
        raise InputError("GRAPH is empty. Name a family or a file.")
    source = rereadable(name)
    kind, name = kind_of(source, reading.format), name_of(source)
    _check_options(name, kind, reading)
    if kind == "graph file" and engine != "symbolic":
        read = explicit.read(source, **reading.file_options())
        return Opened("explicit", read, None, f"{name} ({read.description})")
    loaded = load(source, **reading.keywords())
    graph = getattr(loaded, "graph", loaded)
    if kind == "graph file":
        return Opened("symbolic", graph, None, graph.name)
    if kind == "zarr":
        of = f": {graph.description}" * bool(graph.description)
        return Opened("explicit", graph, loaded, f"{name} (saved result{of})")
    result = None if graph is loaded else loaded
    saved = f"saved {'graph' if result is None else 'result of'} {graph.name}"
    facts = [saved if kind == "saved" else kind, "directed" if graph.directed else "undirected"]
    facts += ["unweighted"] * reading.unweighted + ["synchronous"] * reading.synchronous
    facts += reading.settings or []
    return Opened("symbolic", graph, result, f"{name} ({', '.join(facts)})")


def _check_options(name: str, kind: str, reading: Reading) -> None:
    """Refuse an option that would have no effect, in the command line's own terms."""
    if reading.synchronous and kind != "Boolean network":
        raise InputError(f"--synchronous is for Boolean networks, and {name} is none. Drop it.")
    if kind == "graph file":
        for parameter in parameters(reading.settings):
            raise InputError(f"{name} is a graph file, so it has no parameter {parameter}.")
        return
    given = replace(reading, settings=None).keywords().keys()
    unfit = {
        "family": [*_FILE_OPTIONS, "encoding", "format"],
        "zarr": [*(given - {"format"})],
    }.get(kind, [*_FILE_OPTIONS, "weight", "directed"])
    for option in sorted(given & unfit):
        what = "saved file" if kind in ("saved", "zarr") else kind
        raise InputError(f"--{option} does not apply to {name}, which is a {what}. Drop it.")
