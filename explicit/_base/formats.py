"""The one table of file formats, for both engines. A new format is one module and one entry.

Readers are named by string and loaded on use, so this module is light. `explicit` loads only
those of graph files, and never one that belongs to `symapsp`.
"""

import re
from collections.abc import Callable, Iterable
from pkgutil import resolve_name
from typing import Any, NamedTuple

from explicit._base.errors import InputError
from explicit._base.text import Source, quoted, start_of, suffix_of

GRAPH = "graph file"


class Format(NamedTuple):
    """How to recognise a kind of file, and what reads it.

    The reader of a graph file turns a `Reading` into a `Listing`. Any other is called as
    ``reader(source, **options)``, and returns a `Definition` or a saved result.
    """

    name: str
    kind: str  # GRAPH, or what messages call any other file: "model", "circuit", ...
    suffixes: tuple[str, ...]
    reader: str  # "module:function"
    signature: str | None = None  # searched for in the file's start, line by line, in any case
    # Those that the reader takes, or None for any. A graph file has the common ones as well.
    options: tuple[str, ...] | None = ()

    # For a graph file with no signature: "module:function" that tells it by its `Reading`.
    probe: str | None = None
    binary: bool = False  # whether a graph file's reader takes bytes

    def load(self) -> Callable[..., Any]:
        """Import the reader."""
        return resolve_name(self.reader)


_COMMENTS = r"\A(?:\s++|[%#].*+)*+"

# Of two signatures that match, the earlier wins.
_TABLE = (
    Format(
        "matrix-market",
        GRAPH,
        (".mtx", ".mm"),
        "explicit._readers.matrix_market:parse",
        r"\A(?:\s*+[%#].*+)*?\s*+%++[ \t]*+MatrixMarket\s",
    ),
    Format(
        "gexf",
        GRAPH,
        (".gexf",),
        "explicit._readers.gexf:parse",
        r"\A(?:\s++|<[?!][^>]*+>)*+<(?:\w++:)?gexf\b",
        ("weight",),
    ),
    Format(
        "graphml",
        GRAPH,
        (".graphml", ".xml"),
        "explicit._readers.graphml:parse",
        r"\A\s*+<(?:\?xml|!--|!DOCTYPE\s++graphml|(?:\w++:)?graphml)",
        ("weight",),
    ),
    Format(
        "pajek",
        GRAPH,
        (".net", ".pajek", ".paj"),
        "explicit._readers.pajek:parse",
        _COMMENTS + r"(?:\*(?:vertices|network)\b|(?:.*+\n){1,40}?\*vertices[ \t]++\d)",
    ),
    Format(
        "gml",
        GRAPH,
        (".gml",),
        "explicit._readers.gml:parse",
        _COMMENTS + r'(?:(?!graph\b)\w++\s++(?:"[^"]*+"|[\w.]++)\s++){0,9}graph\s*+\[',
        ("weight",),
    ),
    Format(
        "dimacs",
        GRAPH,
        (".gr", ".dimacs", ".col"),
        "explicit._readers.dimacs:parse",
        r"\A(?:\s++|[%#].*+|c(?!\S).*+)*+"
        r"(?:p[ \t]++[a-z]++(?:[ \t]++\d++){2}|a(?:[ \t]++\d++){2}[ \t]++\S++)[ \t]*+$",
    ),
    Format(
        "dot",
        GRAPH,
        (".dot", ".gv"),
        "explicit._readers.dot:parse",
        r"\A(?:\s++|//.*+|#.*+|/\*(?s:.*?)\*/)*+(?:strict\s++)?(?:di)?graph\b"
        r'\s*+(?:"[^"]*+"|[^\s{]*+)\s*+\{(?!\')',
        ("weight",),
    ),
    Format(
        "json",
        GRAPH,
        (".json", ".cyjs"),
        "explicit._readers.node_link:parse",
        r'\A\s*+(?:\{\s*+"|\[\s*+[\[{])',
        ("weight",),
    ),
    Format(
        "tntp",
        GRAPH,
        (".tntp",),
        "explicit._readers.tntp:parse",
        r"\A(?:.*+\n){0,40}?[ \t]*+<NUMBER OF (?:ZONES|NODES|LINKS)>",
        ("weight",),
    ),
    Format(
        "metis",
        GRAPH,
        (".graph", ".metis", ".chaco"),
        "explicit._readers.metis:parse",
        probe="explicit._readers.metis:fits",
    ),
    Format(
        "graph6",
        GRAPH,
        (".g6", ".s6", ".graph6", ".sparse6"),
        "explicit._readers.graph6:parse",
        r"\A\s*+>>(?:graph|sparse)6<<",
        probe="explicit._readers.graph6:fits",
    ),
    Format("sif", GRAPH, (".sif",), "explicit._readers.neighbours:parse_sif", None, ("delimiter",)),
    Format(
        "adjacency-list",
        GRAPH,
        (".adjlist",),
        "explicit._readers.neighbours:parse_adjacency",
        r"\A#.*+\n# GMT \w{3} \w{3} [ \d]\d \d\d:.*+\n#",  # as NetworkX starts it
        ("delimiter",),
    ),
    Format(
        "matrix",
        GRAPH,
        (),
        "explicit._readers.matrix:parse",
        options=("delimiter", "header"),
        probe="explicit._readers.matrix_or_edges:fits",
    ),
    Format(
        "npy", GRAPH, (".npy",), "explicit._readers.arrays:parse_npy", r"\A\x93NUMPY", binary=True
    ),
    Format(
        "npz",
        GRAPH,
        (".npz",),
        "explicit._readers.arrays:parse_npz",
        r"\APK\x03\x04(?s:.{26})[^\0/]{1,200}\.npy",
        binary=True,
    ),
    Format(
        "xlsx",
        GRAPH,
        (".xlsx", ".xlsm"),
        "explicit._readers.workbook:parse",
        r"\APK\x03\x04(?s:.{26})(?:\[Content_Types\]|_rels/|docProps/|xl/)",
        ("weight", "header", "columns"),
        binary=True,
    ),
    Format(
        "edge-list",
        GRAPH,
        (".txt", ".csv", ".tsv", ".edges", ".edgelist", ".el"),
        "explicit._readers.edge_list:parse",
        options=("weight", "delimiter", "header", "columns"),
    ),
    Format(
        "symapsp",
        "saved",
        (".symapsp",),
        "symapsp._load:read_saved",
        r'\A\s*+\{\s*+"format"\s*+:\s*+"symapsp"',
        ("encoding",),
    ),
    Format("zarr", "zarr", (".zarr",), "explicit:open_zarr"),
    Format(
        "aiger",
        "circuit",
        (".aag", ".aig", ".aiger"),
        "symapsp._load:read_state_graph",
        r"\Aa[ai]g( \d++){5}",
        ("encoding",),
    ),
    Format(
        "bench",
        "circuit",
        (".bench",),
        "symapsp._load:read_state_graph",
        r"^[ \t]*+INPUT[ \t]*+\(",
        ("encoding",),
    ),
    Format(
        "pnml",
        "Petri net",
        (".pnml",),
        "symapsp._load:read_net",
        r"\A\s*+(?:<[?!][^>]*+>\s*+)*+<(?:\w++:)?pnml[\s>]",
        ("encoding",),
    ),
    Format(
        "bnet",
        "Boolean network",
        (".bnet",),
        "symapsp._load:read_boolean",
        _COMMENTS + r"targets[ \t]*+,[ \t]*+(?:factors|functions)[ \t\r]*+$",
        ("encoding", "synchronous"),
    ),
    Format("model", "model", (".toml", ".model"), "symapsp._load:read_rules", r"^\[fields\]", None),
)
FORMATS = {format.name: format for format in _TABLE}
SUFFIXES = {suffix: format for format in _TABLE for suffix in format.suffixes}
VAGUE_SUFFIXES = (".txt", ".csv", ".tsv", ".graph")  # several formats go by each
GRAPH_FORMATS = {format.name: format for format in _TABLE if format.kind == GRAPH}


def named(name: str) -> Format:
    """The format that a name, or a suffix without its dot, stands for."""
    key = str(name).lower()
    if found := FORMATS.get(key) or SUFFIXES.get(f".{key}"):
        return found
    raise InputError(f"Unknown format {quoted(key)}. Use one of {', '.join(FORMATS)}.")


def recognised(start: str, formats: Iterable[Format]) -> Format | None:
    """The first of the formats whose signature is found in the start of a file."""
    flags = re.IGNORECASE | re.MULTILINE
    return next((f for f in formats if f.signature and re.search(f.signature, start, flags)), None)


def unless_graph(source: Source, format: str | None = None) -> Format | None:
    """The format by name, else by suffix, else by the source's start; None for a graph file."""
    found = named(format) if format else SUFFIXES.get(suffix_of(source))
    if found and found.kind != GRAPH:
        return found
    return None if format else recognised(start_of(source), (f for f in _TABLE if f.kind != GRAPH))


def exact_edges(source: Source, /, **options: Any) -> Any:
    """The `Edges` of a graph file, whose integer weights are exact, however large."""
    return resolve_name("explicit._readers.read:exact_edges")(source, **options)
