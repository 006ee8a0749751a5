"""GML (Himsolt, "GML: A portable Graph File Format").

Nodes take their labels where all have one and no two the same, and their ids otherwise.
"""

import html
import re
from collections.abc import Iterator

from explicit._base.text import quoted
from explicit._readers.attributes import Attributes, declared_positions
from explicit._readers.labels import typed
from explicit._readers.listing import Listing, Reading

# A key with its value or an opening bracket; a closing bracket; the end; or anything else.
_SKIP = r"(?:\s++|\#[^\n]*+)*+"
_KEY, _VALUE = r"[^\W\d][\w.-]*+", r'\[|"[^"]*+"|[^\s\[\]"#]++'
_ITEM = re.compile(rf"{_SKIP}(?:({_KEY}){_SKIP}({_VALUE})|(\])|\Z|(.))")
_ENTITY = re.compile(r"&#?\w{1,30};")

Record = list[tuple[str, str]]


def parse(reading: Reading) -> Listing:
    nodes: dict[str, int] = {}
    labels, tails, heads = [], [], []
    attributes = Attributes(reading)
    directed = None
    for kind, line, record in _records(reading):
        if kind == "edge":
            tails.append(_only(reading, line, record, "source"))
            heads.append(_only(reading, line, record, "target"))
            attributes.add_edge(line)
            for key, value in record:
                if key.lower() not in ("source", "target"):
                    attributes.set(key, value)
        elif kind == "node":
            node = _only(reading, line, record, "id")
            if node in nodes:
                raise reading.error(line, f"two nodes have the id {quoted(node)}.")
            nodes[node] = len(nodes)
            labels += [value for key, value in record if key.lower() == "label"][:1]
        elif directed is not None:
            raise reading.error(line, "the file holds a second graph. Keep one graph in a file.")
        else:
            stated = any(key.lower() == "directed" for key, _ in record)
            word = _only(reading, line, record, "directed") if stated else "0"
            if word.lower() not in ("0", "1", "false", "true"):
                raise reading.error(line, f"directed must be 0 or 1, not {quoted(word)}.")
            directed = word.lower() in ("1", "true") if stated else bool(reading.directed)
    if directed is None:
        raise reading.error(None, 'there is no "graph [ ... ]" in the file.')
    if len(set(labels)) != len(nodes):
        if labels:
            reading.notes.append("nodes go by their ids, since labels repeat or are missing")
        labels = list(nodes)
    ends = [declared_positions(reading, nodes, end, attributes.lines) for end in (tails, heads)]
    weights, origin = attributes.weights()
    return Listing(typed(labels), ends[0], ends[1], weights, not directed, "GML", origin)


def _only(reading: Reading, line: int, record: Record, wanted: str) -> str:
    values = [value for key, value in record if key.lower() == wanted]
    if len(values) != 1:
        raise reading.error(line, f'expected one "{wanted}" here, found {len(values)}.')
    return values[0]


def _records(reading: Reading) -> Iterator[tuple[str, int, Record]]:
    """Yield each node, edge and graph as it closes: its kind, first line and plain values."""
    text = reading.text.text
    stack: list[tuple[str, int, Record]] = [("", 1, [])]
    line, counted = 1, 0
    for item in _ITEM.finditer(text):
        key, value, closing, stray = item.groups()
        if value == "[":
            line, counted = line + text.count("\n", counted, item.start(1)), item.start(1)
            stack[-1][2].extend([] if key.lower() in ("node", "edge") else [(key, "[...]")])
            stack.append((key.lower(), line, []))
            reading.text.check_depth(line, len(stack) - 1)
            if stack[-1][0] in ("node", "edge") and [s[0] for s in stack[1:-1]] != ["graph"]:
                raise reading.error(line, f'"{key}" must stand directly in "graph [ ... ]".')
        elif value:
            if value[0] == '"':
                value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1]).strip()
            stack[-1][2].append((key, value))
        elif closing and len(stack) > 1:
            record = stack.pop()
            if record[0] in ("node", "edge") or (record[0], len(stack)) == ("graph", 1):
                yield record
        elif closing or stray:
            at = item.end() - 1
            found = quoted(text[at : at + 50].partition("\n")[0])
            raise reading.error(reading.text.line_at(at), f"expected a key and a value at {found}.")
    if len(stack) > 1:
        raise reading.error(stack[-1][1], 'this "[" is never closed. Is the file cut short?')
