"""Finds out what a name or a file holds, and reads it."""

import difflib
import inspect
import io
import math
import os
import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

import explicit
from explicit._base import formats
from explicit._base.errors import InputError
from explicit._base.objects import Weight, library_of
from explicit._base.text import Source, name_of, quoted, read_bytes, read_text
from symapsp import _readers, families
from symapsp._api.circuit import Circuit
from symapsp._api.distances import Distances
from symapsp._api.graph import Graph
from symapsp._api.sets import NodeSet, PairSet, PathEdges
from symapsp._build import from_object
from symapsp._diagrams.limits import guarded
from symapsp._graphs.boolean import BooleanNetwork
from symapsp._graphs.circuit import StateGraph
from symapsp._graphs.definition import Definition
from symapsp._graphs.listed import Listed
from symapsp._graphs.model import read_model
from symapsp._graphs.petri import PetriNet
from symapsp._graphs.places import place
from symapsp._results import storage
from symapsp._terms.expression import Interpreter

FAMILIES: Mapping[str, Callable[..., Graph]] = {
    name.replace("_", "-"): getattr(families, name) for name in families.__all__
}


@guarded
def load(source: Source, /, **options: Any) -> Any:
    """Load a family, a model file, a circuit, a graph file, or what `save` wrote.

    Parameters
    ----------
    source : a family such as ``"grid:2^32,2^32"``, a path, ``"-"``, or an open file.
    **options : a model's parameters; a family's keywords such as ``weight``, and names that its
        sizes use; for a graph file, the options of `explicit.read`. ``undirected=True`` and
        ``unweighted=True`` suit every graph, and ``format=`` overrules the suffix.
        A Boolean network updates one variable in a step, or with ``synchronous=True`` all.

    Returns
    -------
    A `Graph`, a `Circuit`, or for a saved result its `Distances`.

    Raises
    ------
    InputError
        If the source is unusable. The message names the file, the place and the cause.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.load("grid:2^k,2^k", k=5, weight=(3, 5)).number_of_nodes()
    1024
    """
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(f"load takes a family's name or a file, not {type(source).__name__}.")
    source = rereadable(source)
    undirected = bool(options.pop("undirected", False))
    family = _names_a_family(source)
    format = None if family else formats.unless_graph(source, options.get("format"))
    if not family and not format:
        return Graph(_read_listed(source, options | ({"directed": False} if undirected else {})))
    unweighted = bool(options.pop("unweighted", False))
    options.pop("format", None)
    found = _read(format, source, options) if format else _family(str(source), options)._definition
    if undirected or unweighted:
        found = found.graph._definition if isinstance(found, Distances) else found
        if not isinstance(found, Definition):
            raise InputError(f"{name_of(source)} has no parameter undirected or unweighted.")
        found = found.variant(undirected, unweighted)
    return _wrapped(found) if isinstance(found, Definition) else found


def as_graph(given: Any, weight: Weight = "weight", missing: float | None = None) -> Graph:
    """The symbolic graph for whatever either engine takes, a result, or a source."""
    if isinstance(given, NodeSet | PairSet | PathEdges):
        raise InputError("A set is not a graph. For the graph on a set of nodes, use subgraph().")
    if (library := library_of(given)) and missing is None:
        return from_object(given, library, weight)
    source = isinstance(given, str | os.PathLike) or hasattr(given, "read")
    if source or isinstance(given, Graph) or hasattr(type(given), "connected_pairs"):
        if weight != "weight" or missing is not None:
            raise InputError(
                "weight= and missing= are for graph objects, frames and matrices. Give the "
                "options of a file to sa.load."
            )
        given = load(given) if source else given
        given = getattr(given, "graph", given)
    if isinstance(given, Graph):
        return given
    graph = explicit.as_graph(given, weight=weight, missing=missing)
    starts = graph.indptr.tolist()
    tails = [i for i in range(len(graph.nodes)) for _ in range(starts[i], starts[i + 1])]
    edges = [*zip(tails, graph.indices.tolist(), graph.weights.tolist(), strict=True)]
    edges += [(node, node, weight) for node, weight in graph._negative_loops.items()]
    loops = [(int(node), float(x)) for node, x in zip(*graph._loops, strict=True) if x >= 0]
    if any(weight % 1 for _, weight in loops):
        warnings.warn("The weights of loops are rounded up to integers.", stacklevel=1)
    edges += [(node, node, math.ceil(weight)) for node, weight in loops]
    return Graph(Listed(graph.description or "a graph", graph.nodes, edges, graph.directed))


def rereadable(source: Source) -> Source:
    """The source, or a copy in memory if it is a stream or a pipe, which can be read only once."""
    if isinstance(source, str | os.PathLike) and source != "-":
        if os.path.isfile(source) or os.path.isdir(source) or not os.path.exists(source):
            return source
    elif isinstance(source, _Buffered):
        return source
    return _Buffered(source)


class _Buffered(io.BytesIO):
    """A stream's content. It starts again whenever it has been read to its end."""

    def __init__(self, source: Source) -> None:
        super().__init__(read_bytes(source))
        self.name = name_of(source)

    def read(self, size: int | None = -1) -> bytes:
        if not (data := super().read(size)):
            self.seek(0)
        return data


def kind_of(source: Source, format: str | None = None) -> str:
    """What a `rereadable` source holds: "family", or the kind of its format."""
    if _names_a_family(source):
        return "family"
    found = formats.unless_graph(source, format)
    return found.kind if found else formats.GRAPH


def _names_a_family(source: Source) -> bool:
    if not isinstance(source, str) or os.path.isfile(source):
        return False
    name, colon, _ = source.partition(":")
    name = name.strip().lower().replace("_", "-")
    if name in FAMILIES:
        return True
    if colon and re.fullmatch(r"[a-z-]{2,}", name) and not os.path.exists(source):
        close = difflib.get_close_matches(name, FAMILIES, n=1)
        raise InputError(
            f"{quoted(source)} is neither a file nor a family. "
            + (f"Did you mean {close[0]}?" if close else "`symapsp list` shows the families.")
        )
    return False


def _wrapped(graph: Definition) -> Graph:
    return Circuit(graph) if isinstance(graph, StateGraph) else Graph(graph)


def _read(format: formats.Format, source: Source, options: Mapping[str, Any]) -> Any:
    if format.options is not None:
        own = [name for name in format.options if name != "encoding"]
        for name in sorted(options.keys() - set(format.options)):
            others = f"only {', '.join(own)}" if own else "nor any other"
            raise InputError(f"{name_of(source)} has no parameter {name}, {others}.")
    return format.load()(source, **options)


def read_rules(source: Source, /, encoding: str | None = None, **parameters: Any) -> Definition:
    return read_model(read_text(source, encoding=encoding), parameters)


def read_state_graph(source: Source, /, encoding: str | None = None) -> Definition:
    netlist = _readers.read_circuit(source, encoding=encoding)
    return StateGraph(PurePath(name_of(source)).name, netlist)


def read_net(source: Source, /, encoding: str | None = None) -> Definition:
    from symapsp._readers.pnml import read_pnml

    return PetriNet(PurePath(name_of(source)).name, read_pnml(source, encoding=encoding))


def read_boolean(
    source: Source, /, encoding: str | None = None, synchronous: Any = False
) -> Definition:
    from symapsp._readers.bnet import read_bnet

    if (choice := str(synchronous).lower()) not in ("0", "1", "false", "true"):
        raise InputError(f"synchronous is 0 or 1, False or True, not {quoted(str(synchronous))}.")
    netlist = read_bnet(source, encoding=encoding)
    return BooleanNetwork(PurePath(name_of(source)).name, netlist, choice in ("1", "true"))


def read_saved(source: Source, /, encoding: str | None = None) -> Definition | Distances:
    graph, solution = storage.load(read_text(source, encoding=encoding))
    return Distances(_wrapped(graph), solution) if solution else graph


def _read_listed(source: Source, options: dict[str, Any]) -> Listed:
    found = formats.exact_edges(source, **options)
    weights = [1] * len(found.tails) if found.weights is None else found.weights.tolist()
    edges = zip(found.tails.tolist(), found.heads.tolist(), weights, strict=True)
    labels = found.nodes.tolist() if hasattr(found.nodes, "tolist") else found.nodes
    with place(name_of(source)):
        name = f"{PurePath(name_of(source)).name} ({found.description})"
        return Listed(name, labels, edges, found.directed)


def family_usage(name: str) -> str:
    """How a family is written, such as complete-bipartite:M,N."""
    shown = [
        "N,..." if p.kind is p.VAR_POSITIONAL else p.name.upper()
        for p in inspect.signature(FAMILIES[name]).parameters.values()
        if p.kind is not p.KEYWORD_ONLY
    ]
    return f"{name}:{','.join(shown)}"


def _family(spec: str, options: dict[str, Any]) -> Graph:
    name, _, sizes = spec.partition(":")
    name = name.strip().lower().replace("_", "-")
    build, interpreter = FAMILIES[name], Interpreter()
    signature = inspect.signature(build)
    with place(quoted(spec)):
        if re.search(r"\b[1-9]\d*x\d|,0\d\d", sizes):  # 4x4, or 1,000
            raise InputError(f"Write it as {family_usage(name)} with commas only between sizes.")
        used = set(re.findall(r"[^\W\d]\w*", sizes))
        scope = {key: _integers(interpreter, options.pop(key), {}) for key in used & set(options)}
        arguments = _integers(interpreter, sizes + ",", scope) if sizes.strip() else []
        keywords = {key: _integers(interpreter, value, scope) for key, value in options.items()}
        try:
            signature.bind(*arguments, **keywords)
        except TypeError:
            others = [p.name for p in signature.parameters.values() if p.kind is p.KEYWORD_ONLY]
            also = f", and set {' or '.join(others)} if you like" * bool(others)
            raise InputError(f"Write it as {family_usage(name)}{also}.") from None
        return build(*arguments, **keywords)


def _integers(interpreter: Interpreter, value: Any, scope: Mapping[str, Any]) -> Any:
    """Text such as "2^10" as an integer, or with commas as a list; other values as they are."""
    if not isinstance(value, str):
        return (
            int(value) if hasattr(value, "__index__") and not hasattr(value, "__len__") else value
        )
    if any(not isinstance(x, int) for x in scope.values()):
        raise InputError("The names in a family's sizes must be set to integers.")
    text = {"true": "1", "false": "0"}.get(value.lower(), value.replace("^", "**"))
    found = list(interpreter.values(f"[{text}]", scope))
    return found if "," in text.rpartition(")")[2] or len(found) != 1 else found[0]
