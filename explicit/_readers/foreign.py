"""Files that we do not read, but that could pass for an edge list. Each gets its name."""

import re

from explicit._base.formats import GRAPH_FORMATS
from explicit._base.text import Text

_EXPORT = "Export the graph as GraphML or as an edge list."
_TOUR = "For a tour through its cities, use `symapsp tsp` or explicit.tsp.read."

# What it is, its suffixes, its signature, and what to do.
_FOREIGN = (
    (
        "a TSPLIB file",
        ".tsp .atsp .hcp .sop .vrp .tour",
        r"^[ \t]*+(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION",
        _TOUR,
    ),
    ("a web page", ".html .htm", r"\A\s*+<(?:!DOCTYPE\s++)?html", "Download the file itself."),
    ("a Git LFS pointer", "", r"\Aversion https://git-lfs", "Fetch the data with git lfs pull."),
    ("a LEDA graph", ".leda .gw .lgr", r"^LEDA\.GRAPH", _EXPORT),
    ("a UCINET DL file", ".dl", r"\A\s*+dl\b[\s,]*+(?:n[rcm]?\b[ =]*+\d|format\b)", _EXPORT),
    ("a GUESS GDF file", ".gdf", r"\A\s*+nodedef>", _EXPORT),
    ("a NetDraw VNA file", ".vna", r"\A\s*+\*(?:node|tie) data", _EXPORT),
    ("a Tulip file", ".tlp", r"\A\s*+\(tlp\b", _EXPORT),
    ("a Trivial Graph Format file", ".tgf", r"\A(?:\d++ [^\W\d].*+\n)++#\n\d++ \d", _EXPORT),
    ("an LGL file", ".lgl", None, _EXPORT),
    ("a SteinLib file", ".stp", r"\A\s*+33D32945|^SECTION Graph\nNodes \d", _EXPORT),
    ("an hMETIS hypergraph", ".hgr", None, "Write its edges as pairs of nodes."),
    ("a digraph6 file", ".d6", r"\A(?:>>digraph6<<|&[?-~]++$)", _EXPORT),
    ("a Harwell-Boeing matrix", ".hb .rb .rua .rsa .psa", None, "Convert it to Matrix Market."),
    ("a Mermaid diagram", ".mmd", r"\A\s*+(?:graph|flowchart) (?:T[DB]|BT|LR|RL);?$", _EXPORT),
    ("RDF", ".nt .ttl .n3 .nq", r"\A\s*+(?:@prefix\s|<https?://)", _EXPORT),
    ("YAML", ".yaml .yml", None, _EXPORT),
    ("a pickle, which is never loaded", ".pkl .pickle .gpickle", None, _EXPORT),
    ("an SQL script", ".sql", None, _EXPORT),
    (
        "a multiline adjacency list",
        ".multiline_adjlist .multiline-adjlist",
        None,
        "Save the graph with write_edgelist.",
    ),
)


def refuse_foreign(text: Text, suffix: str) -> None:
    """Raise if the start or the suffix of the file is that of a format that we do not read."""
    start = text.text[: 2**12]
    for what, suffixes, signature, cure in _FOREIGN:
        marked = signature and re.search(signature, start, re.IGNORECASE | re.MULTILINE)
        if marked or suffix in suffixes.split():
            others = f" The graph formats are {', '.join(GRAPH_FORMATS)}." * (cure is _EXPORT)
            raise text.error(None, f"this is {what}. {cure}{others}")
