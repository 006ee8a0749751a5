"""GEXF, through NetworkX. Nodes go by their ids, and an edge without a weight has weight 1."""

from array import array
from typing import Any
from xml.etree.ElementTree import TreeBuilder

import numpy as np

from explicit._base.markup import Markup
from explicit._base.text import Text, quoted
from explicit._readers.attributes import Attributes, declared_positions
from explicit._readers.labels import typed
from explicit._readers.listing import Listing, Reading

_BOTH_WAYS = {"directed": False, "undirected": True, "mutual": True}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
# What NetworkX gets to see of each element. Drawings and times would only give it cause to fail.
_KEPT = {"node": ("id",), "edge": ("source", "target"), "attvalue": ("for", "value")}
_KEPT |= {"attributes": ("class",), "attribute": ("id",)}
_KEPT |= dict.fromkeys(("graph", "edges", "nodes", "attvalues", "default"), ())


class _Tree(Markup):
    """Builds the tree for NetworkX under our guards, and keeps what NetworkX would lose or refuse.

    That is each edge's line, its direction in a mixed graph, and the digits of its weight.
    """

    def __init__(self, text: Text, namespace: str) -> None:
        super().__init__(text)
        self.builder, self.namespace = TreeBuilder(), namespace
        self.parser.CharacterDataHandler = self.builder.data
        self.open: list[str] = []
        self.graphs: list[Any] = []
        self.nodes: dict[str, int] = {}
        self.edges: list[tuple[str | None, str | None]] = []  # the type and the weight
        self.lines = array("q")
        self.direction: str | None = None
        self.timed = False

    def start(self, tag: str, given: dict[str, str]) -> None:
        if not self.open and tag != "gexf":
            raise self.error(f"the document is {quoted(tag)}, not GEXF.")
        if tag == "attvalue" and "id" in given:  # version 1.0
            given.setdefault("for", given["id"])
        try:
            kept = {name: given[name].strip() for name in _KEPT.get(tag, ())}
        except KeyError as missing:
            raise self.error(f"<{tag}> lacks the attribute {missing}.") from None
        self.timed |= tag != "graph" and not _TIMES.isdisjoint(given)
        if tag == "edge":
            kept["id"] = str(len(self.edges))
            self.edges.append((given.get("type"), given.get("weight")))
            self.lines.append(self.line())
        elif tag == "node":
            if kept["id"] in self.nodes:
                raise self.error(f"two nodes have the id {quoted(kept['id'])}.")
            self.nodes[kept["id"]] = len(self.nodes)
        elif tag == "attribute":  # the mark keeps a title from meaning anything to NetworkX
            kept |= {"type": "string", "title": "=" + (given.get("title") or kept["id"])}
        elif tag == "attvalue" and kept["for"] == "weight" and not _TIMES.isdisjoint(given):
            raise self.error("the weights change over time. Export the graph at one moment.")
        elif tag == "graph":
            if self.graphs:
                raise self.error("the file holds a second graph. Keep one graph in a file.")
            self.direction, kept["defaultedgetype"] = given.get("defaultedgetype"), "directed"
        self.open.append(f"{{{self.namespace}}}{tag}" if tag in _KEPT else "ignored")
        element = self.builder.start(self.open[-1], kept)
        self.graphs += [element] * (tag == "graph")

    def end(self) -> None:
        self.builder.end(self.open.pop())


def parse(reading: Reading) -> Listing:
    from networkx.readwrite.gexf import GEXFReader

    reader = GEXFReader()
    tree = _Tree(reading.text, reader.NS_GEXF)
    tree.read()
    if not tree.graphs:
        raise reading.error(None, "there is no <graph> in the file.")
    with reading.faults("GEXF file"):
        graph = reader.make_graph(tree.graphs[0])
    edges = sorted(graph.edges(data=True), key=lambda edge: int(edge[2]["id"]))
    if len(edges) < len(tree.edges):
        raise reading.error(None, "all edges must stand in one <edges>, directly in <graph>.")
    if tree.timed:
        reading.doubt(None, "the graph changes over time. The edges of all times were joined.")

    attributes, both_ways = Attributes(reading), []
    usual = tree.direction or ("directed" if reading.directed else "undirected")
    for (*_, data), (word, weight), line in zip(edges, tree.edges, tree.lines, strict=True):
        if (word := (word or usual).strip().lower()) not in _BOTH_WAYS:
            raise reading.error(line, f"{quoted(word)} says neither directed nor undirected.")
        both_ways.append(_BOTH_WAYS[word])
        attributes.add_edge(line)
        for name, value in (_named(data) | ({"weight": weight} if weight else {})).items():
            attributes.set(name, value)
    attributes.defaults = _named(graph.graph["edge_default"])
    if "weight" in attributes.values:
        attributes.defaults.setdefault("weight", "1")  # Gephi leaves out a weight of 1
    tails, heads = (
        declared_positions(reading, tree.nodes, [edge[end] for edge in edges], tree.lines)
        for end in (0, 1)
    )
    weights, origin = attributes.weights()
    directions = np.array(both_ways) if edges else usual != "directed"
    return Listing(typed(list(tree.nodes)), tails, heads, weights, directions, "GEXF", origin)


def _named(data: dict[str, Any]) -> dict[str, str]:
    return {name.removeprefix("="): str(value) for name, value in data.items() if name != "id"}
