"""Graphviz's DOT, read by Graphviz's own parser through PyGraphviz.

That parser has no limits, and stops silently after the first graph, so the text is checked first.
"""

import os
import re
import tempfile
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from explicit._base.errors import LimitError
from explicit._base.text import MAX_DEPTH, plain, quoted
from explicit._readers.attributes import Attributes, by_edge
from explicit._readers.labels import typed
from explicit._readers.listing import FREE_NODES, Listing, Reading

MAX_ATTRIBUTES = 200  # Graphviz keeps a slot for each in every edge

_TOKEN = re.compile(
    r'(?:\s++|//.*+|\#.*+|/\*(?s:.*?)\*/)*+(?:(--|->|[{}\[\];,=:+])|("(?:[^"\\]++|\\(?s:.))*+"'
    r"|<(?:[^<>]++|<[^<>]*+>)*+>|-?(?:[\w.]|[^\0-\x7f])++)|(\S)|\Z)"
)
_DRAWING = {"penwidth", "arrowsize", "fontsize", "minlen", "labeldistance", "labelangle", "color"}
_ONE_AT_A_TIME = threading.Lock()  # the parser's state and the standard error stream are shared


@dataclass
class _Group:
    """An open pair of braces, and the sizes of the two sides of its latest edge statement."""

    name: str
    nodes: int
    left: int = 0
    right: int = 0


def parse(reading: Reading) -> Listing:
    _check(reading)
    graph = _graph(reading)
    ends: list[int] = []
    placed = by_edge(reading, lambda at: (list(position)[end] for end in ends[2 * at : 2 * at + 2]))
    attributes = Attributes(placed, also=("label",))
    with reading.faults("DOT file"):
        position = {str(node): at for at, node in enumerate(graph.nodes_iter())}
        drawn = False
        for edge in graph.edges_iter():
            ends += [position[edge[0]], position[edge[1]]]
            attributes.add_edge(len(ends) // 2)
            for name, value in edge.attr.to_dict().items():
                if value and name not in _DRAWING:
                    attributes.set(name, value)
                    drawn |= name == "dir" and value != ("forward" if graph.directed else "none")
    if drawn and reading.directed is None:
        reading.doubt(None, 'the attribute "dir" only draws arrowheads, and was ignored.')
    tails, heads = np.array(ends, np.int64).reshape(-1, 2).T
    weights, origin = attributes.weights()
    return Listing(typed(list(position)), tails, heads, weights, not graph.directed, "DOT", origin)


def _graph(reading: Reading) -> Any:
    try:
        import pygraphviz
    except ImportError:
        raise reading.error(
            None, "DOT files need PyGraphviz. Install it with: pip install 'symapsp[dot]'"
        ) from None
    # The text is decoded already, so a stated charset no longer holds.
    text = re.sub(r'\bcharset(?="?\s*+=)', "char_set", reading.text.text)
    with _ONE_AT_A_TIME, tempfile.TemporaryFile() as messages:
        stream = os.dup(2)  # Graphviz prints its errors, and tells Python only that there was one
        os.dup2(messages.fileno(), 2)
        try:
            graph = pygraphviz.AGraph(string=text.encode(errors="replace").decode())
        except pygraphviz.DotError:
            graph = None
        finally:
            os.dup2(stream, 2)
            os.close(stream)
        messages.seek(0)
        said = plain(messages.readline(200).decode(errors="replace").strip().partition(": ")[2])
    line = int(found[1]) if (found := re.search(r" in line (\d+)", said)) else None
    said = re.sub(r" in line \d+( of input)?", "", said) or "there is no graph in the file"
    if graph is None or found:
        raise reading.error(line, f"Graphviz reports: {said}. Quote names that are no plain words.")
    return graph


def _check(reading: Reading) -> None:
    """Bound the nesting, the attributes, and the edges that `{a b} -> {c d}` multiplies out to."""
    text = reading.text
    allowed, edges, deepest = max(FREE_NODES, len(text.text)), 0, 0
    groups, sizes, attributes = [_Group("", 0)], {"": 0}, set()
    last = before = name = ""  # two tokens back, and the name of a subgraph that is about to open
    listing = naming = closed = False
    for token in _TOKEN.finditer(text.text):
        mark, word, stray = token.groups()
        if not (mark or word or stray):
            break
        if stray or closed:
            fault = "the file goes on after the graph. Keep one graph in a file."
            if not closed:
                fault = f"{quoted(stray)} is out of place or never closed. Quote such names."
            raise text.error(text.line_at(token.end() - 1), fault)
        if mark == "=":
            attributes.add(last)
        if mark in ("[", "]") or listing:
            listing = mark != "]"
        elif naming and word:
            name += word.strip('"')
        elif word and word.lower() == "subgraph":
            naming, name, before = True, "", last
        elif word and word.startswith('"%') and last != "=":
            line = text.line_at(token.end() - 1)
            raise text.error(line, f"Graphviz drops names that start with %, such as {word[:40]}.")
        elif mark in ("--", "->"):
            groups[-1].left, groups[-1].right = groups[-1].right, 0
        elif mark == "}" and len(groups) > 1:
            inner = groups.pop()
            sizes[inner.name] = inner.nodes if inner.name else 0
            edges += _operand(groups[-1], inner.nodes)
            closed = len(groups) == 1
        elif mark == "{" or (word and last not in (":", "+", "=")):
            if (before if naming else last) not in ("--", "->", ","):
                groups[-1].left = groups[-1].right = 0
            if mark:
                name = name if naming else ""
                groups.append(_Group(name, sizes.get(name, 0)))
                naming = False
                if len(groups) > MAX_DEPTH:
                    text.check_depth(text.line_at(token.end()), len(groups))
            else:
                edges += _operand(groups[-1], 1)
        # An edge is stored with every attribute, and in every subgraph around it.
        deepest = max(deepest, len(groups))
        most = 4 * allowed // max(4, len(attributes) + deepest)
        if edges > most or len(attributes) > MAX_ATTRIBUTES:
            raise LimitError(
                f"{text.place(text.line_at(token.end()))}: this DOT file has the limit of "
                f"{most:,} edges and {MAX_ATTRIBUTES} different attributes. Save it as GraphML."
            )
        last = mark or word


def _operand(group: _Group, nodes: int) -> int:
    """Count nodes on the right of an edge statement, and return the edges that they bring."""
    group.nodes += nodes
    group.right += nodes
    return group.left * nodes
