"""JSON with a list of nodes and a list of edges, as NetworkX, D3 and Cytoscape write it."""

import json
from typing import Any

import numpy as np

from explicit._base import names
from explicit._base.errors import LimitError
from explicit._base.text import MAX_DEPTH, quoted
from explicit._readers.attributes import Attributes, by_edge
from explicit._readers.labels import typed
from explicit._readers.listing import Listing, Reading

Record = dict[str, Any]

_WRAPPERS = frozenset({"data", "attributes", "metadata"})


def parse(reading: Reading) -> Listing:
    document = _document(reading)
    nodes, edges = document.get("nodes"), document.get("edges", document.get("links"))
    if edges is None and _is_list_of(document.get("adjacency"), list) and isinstance(nodes, list):
        edges = _from_adjacency(reading, _records(reading, nodes), document["adjacency"])
    if not isinstance(edges, list):
        raise reading.error(
            None, 'this JSON is not node-link data, which has the lists "nodes" and "edges".'
        )
    edges = _records(reading, edges)
    keys = list(edges[0]) if edges else []
    named = ["source", "target"]
    if not set(named) <= set(keys) and (others := names.named_ends(keys)):
        named = [keys[at] for at in others]
    ends: list[Any] = []
    attributes = Attributes(by_edge(reading, lambda at: ends[2 * at : 2 * at + 2]))
    for at, edge in enumerate(edges):
        if named[0] not in edge or named[1] not in edge:
            raise reading.error(None, f'edge {at + 1} lacks its "source" or its "target".')
        ends += _label(reading, edge[named[0]]), _label(reading, edge[named[1]])
        attributes.add_edge(at + 1)
        for key, value in edge.items():
            if key not in named and value is not None:
                attributes.set(key, "[...]" if isinstance(value, list | dict) else str(value))
    labels, positions = _positions(reading, nodes, ends)
    if all(isinstance(label, str) for label in labels):
        labels = typed(labels)
    weights, origin = attributes.weights()
    both_ways = _both_ways(reading, document, edges, listed=nodes is not None)
    tails, heads = positions[::2], positions[1::2]
    return Listing(labels, tails, heads, weights, both_ways, "node-link JSON", origin)


def _document(reading: Reading) -> Record:
    try:
        document = json.loads(reading.text.text)
    except json.JSONDecodeError as error:
        cause = f"the JSON is faulty or cut short ({error.msg})."
        raise reading.error(error.lineno, cause) from None
    except (RecursionError, ValueError):
        raise LimitError(
            f"{reading.text.name}: the JSON passes the parser's limit on nesting or on digits."
        ) from None
    if not isinstance(document, dict):
        return {"edges": document} if _is_list_of(document, dict) else {}
    for wrapper in ("elements", "graph"):  # Cytoscape, and the JSON Graph Format
        inner = document.get(wrapper)
        if "nodes" not in document and isinstance(inner, dict):
            return document | inner
    return document


def _is_list_of(value: Any, kind: type) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


def _records(reading: Reading, items: list[Any]) -> list[Record]:
    """The objects, with those lifted out in which some programs wrap the attributes."""
    if not _is_list_of(items, dict):
        raise reading.error(None, "in node-link JSON, each edge is an object {...}.")
    for item in items:
        for wrapper in () if _WRAPPERS.isdisjoint(item) else sorted(_WRAPPERS):
            if isinstance(item.get(wrapper), dict):
                item.update(item.pop(wrapper) | item)
    return items


def _from_adjacency(reading: Reading, nodes: list[Record], lists: list[Any]) -> list[Record]:
    if len(nodes) != len(lists):
        raise reading.error(None, '"nodes" and "adjacency" differ in length.')
    return [
        edge | {"source": node.get("id"), "target": edge.get("id")}
        for node, edges in zip(nodes, lists, strict=True)
        for edge in _records(reading, edges)
    ]


def _label(reading: Reading, value: Any, depth: int = 0) -> Any:
    """A node's id. NetworkX writes a tuple as a list, and D3 puts the whole node for an end."""
    if type(value) in (str, int):
        return value
    if isinstance(value, dict) and not depth:
        value = value.get("id")
    if isinstance(value, list) and depth < MAX_DEPTH:
        return tuple(_label(reading, part, depth + 1) for part in value)
    if not isinstance(value, str | int | float) or value != value:
        raise reading.error(None, "the id of a node must be a string, a number or a list.")
    return value


def _positions(reading: Reading, nodes: Any, ends: list[Any]) -> tuple[list[Any], np.ndarray]:
    """The nodes' labels, and where the ends are among them: by id, else as D3's indices."""
    keyed = True
    if not isinstance(nodes, list | dict):
        labels = list(dict.fromkeys(ends))
    elif nodes and _is_list_of(nodes, dict):
        records = _records(reading, list(nodes))
        key = next((k for k in ("id", "key", "name") if all(k in r for r in records)), None)
        labels = [_label(reading, r[key]) for r in records] if key else list(range(len(nodes)))
        keyed = key != "name"
    else:
        labels = [_label(reading, node) for node in nodes]
    position = {label: at for at, label in enumerate(labels)}
    indices = all(type(end) is int and 0 <= end < len(labels) for end in ends)
    if indices and not (keyed and any(type(label) is not str for label in labels)):
        if keyed and position.keys() >= set(map(str, ends)):
            return labels, np.array([position[str(end)] for end in ends], np.int64)
        distinct = len(position) == len(labels)
        return labels if distinct else list(range(len(labels))), np.array(ends, np.int64)
    if len(position) < len(labels):
        twice = next(label for at, label in enumerate(labels) if position[label] != at)
        raise reading.error(None, f"two nodes have the id {quoted(str(twice))}.")
    # Cytoscape's ids are strings, while NetworkX writes the ends beside them as numbers.
    position = {str(label): at for label, at in position.items()} | position
    found = [position[end] if end in position else position.get(str(end), -1) for end in ends]
    if -1 in found:
        unknown = quoted(str(ends[found.index(-1)]))
        raise reading.error(None, f"an edge ends at {unknown}, which is no node's id. Declare it.")
    return labels, np.array(found, np.int64)


def _both_ways(
    reading: Reading, document: Record, edges: list[Record], listed: bool
) -> bool | np.ndarray:
    stated = document.get("directed")
    options = document.get("options")
    if isinstance(options, dict) and "type" in options:  # graphology
        stated = options["type"] != "undirected"
    if stated is None:
        stated = not listed if reading.directed is None else reading.directed
        if listed and reading.directed is None:
            reading.doubt(
                None,
                'the JSON has no "directed" and was read as undirected. Pass --directed or '
                "--undirected.",
            )
    if stated not in (True, False):
        raise reading.error(None, '"directed" must be true or false.')
    own = [e.get("undirected") is True or e.get("directed", stated) in (False,) for e in edges]
    return np.array(own) if own else not stated
