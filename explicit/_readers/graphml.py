"""GraphML, streamed through expat. Nested graphs are flattened, and ports ignored."""

import numpy as np

from explicit._base.markup import Markup
from explicit._base.text import quoted
from explicit._readers.attributes import Attributes, declared_positions
from explicit._readers.labels import typed
from explicit._readers.listing import Listing, Reading

_BOTH_WAYS = {"undirected": True, "directed": False, "false": True, "true": False}
_BOTH_WAYS |= {"0": True, "1": False}


class _Document(Markup):
    """Collects nodes and edges as the parser meets their elements."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.text)
        self.reading = reading
        self.open = [""]  # the enclosing elements; "" for all within a value or an unknown one
        self.keys: dict[str, str] = {}  # id -> name, of the edges' attributes
        self.key: str | None = None
        self.value: list[str] = []
        self.nodes: dict[str, int] = {}
        self.tails: list[str] = []
        self.heads: list[str] = []
        self.both_ways: list[bool] = []
        self.edge_defaults: list[bool] = []  # of the enclosing graphs
        self.undirected: bool | None = None  # of the outermost graph
        self.attributes = Attributes(reading)

    def start(self, tag: str, given: dict[str, str]) -> None:
        parent = self.open[-1]
        try:
            if (parent, tag) in (("edge", "data"), ("key", "default")):
                if tag == "data":
                    self.key = self.keys.get(given["key"], given["key"])
                self.value = []
                self.parser.CharacterDataHandler = self.value.append
                tag = f"{parent} value"
            elif parent == "graph" and tag == "edge":
                self._edge(given)
            elif parent == "graph" and tag == "node":
                if given["id"].strip() in self.nodes:
                    raise self.error(f"two nodes have the id {quoted(given['id'])}.")
                self.nodes[given["id"].strip()] = len(self.nodes)
            elif parent in ("graphml", "node") and tag == "graph":
                self._graph(given, outermost=parent == "graphml")
            elif parent == "graphml" and tag == "key":
                self.key = None
                if given.get("for", "all") in ("edge", "all"):
                    self.key = self.keys[given["id"]] = given.get("attr.name", given["id"])
            elif (
                parent and parent != "edge value" and tag in ("hyperedge", "edge", "node", "graph")
            ):
                raise self.error(f"<{tag}> inside <{parent}> is not supported.")
            elif len(self.open) > 1:
                tag = ""
            elif tag != "graphml":
                raise self.error(f"the document is {quoted(tag)}, not GraphML.")
        except KeyError as missing:
            raise self.error(f"<{tag}> lacks the attribute {missing}.") from None
        self.open.append(tag)

    def end(self) -> None:
        tag = self.open.pop()
        if tag == "graph":
            self.edge_defaults.pop()
        elif tag in ("edge value", "key value"):
            self.parser.CharacterDataHandler = None
            if self.key is not None and tag == "edge value":
                self.attributes.set(self.key, "".join(self.value))
            elif self.key is not None:
                self.attributes.defaults[self.key] = "".join(self.value)

    def _edge(self, given: dict[str, str]) -> None:
        self.tails.append(given["source"].strip())
        self.heads.append(given["target"].strip())
        own = given.get("directed")
        self.both_ways.append(self.edge_defaults[-1] if own is None else self._direction(own))
        self.attributes.add_edge(self.line())

    def _graph(self, given: dict[str, str], outermost: bool) -> None:
        if outermost and self.undirected is not None:
            raise self.error("the file holds a second graph. Keep one graph in a file.")
        if "edgedefault" in given:
            both_ways = self._direction(given["edgedefault"])
        elif not outermost:
            both_ways = self.edge_defaults[-1]
        else:
            both_ways = not self.reading.directed
            if self.reading.directed is None:
                self.reading.doubt(
                    self.line(),
                    "<graph> has no edgedefault and was read as undirected. "
                    "Pass --directed or --undirected.",
                )
        self.edge_defaults.append(both_ways)
        if outermost:
            self.undirected = both_ways

    def _direction(self, word: str) -> bool:
        both_ways = _BOTH_WAYS.get(word.strip().lower())
        if both_ways is None:
            raise self.error(f"{quoted(word)} says neither directed nor undirected.")
        return both_ways


def parse(reading: Reading) -> Listing:
    document = _Document(reading)
    document.read()
    if document.undirected is None:
        raise reading.error(None, "there is no <graph> in the file.")
    tails, heads = (
        declared_positions(reading, document.nodes, ends, document.attributes.lines)
        for ends in (document.tails, document.heads)
    )
    both_ways = np.array(document.both_ways) if document.both_ways else document.undirected
    weights, origin = document.attributes.weights()
    return Listing(typed(list(document.nodes)), tails, heads, weights, both_ways, "GraphML", origin)
