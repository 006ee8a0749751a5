"""Nodes as text. What `show_node` writes, `parse_node` reads."""

import ast
import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from unicodedata import normalize

from explicit._base.errors import InputError
from explicit._base.text import plain, quoted


def show_node(node: Any) -> str:
    """A tuple of integers as 3,4. A label that could be misread is quoted, as in JSON."""
    if isinstance(node, tuple):
        flat = node and all(isinstance(part, int) for part in node)
        return ",".join(map(str, node)) if flat else plain(node)
    text = str(node)
    if text and text.isprintable() and text == text.strip() and not text.startswith('"'):
        return text
    escaped = (c if c.isprintable() and c not in '"\\' else json.dumps(c)[1:-1] for c in text)
    return f'"{"".join(escaped)}"'.replace("\x7f", r"\u007f")


def show_word(node: Any) -> str:
    """The same for a list that spaces separate."""
    text = show_node(node)
    return json.dumps(text, ensure_ascii=False) if " " in text and text[0] != '"' else text


def parse_node(text: str, graph: Any, original: Any = None, trusts: bool = False) -> Any:
    """The node of a graph of either engine that the text names. A listing has an `original`.

    If it `trusts` the text, any values of the fields will do.
    """
    codec, why = getattr(original or graph, "_codec", None), ""
    for node in _readings(text, getattr(codec, "sizes", [])):
        if codec and (values := codec.encode(node)) is None:
            continue
        node = codec.decode(values) if codec else node
        why = (original or graph)._why_no_node() if codec else ""
        if codec and not original:
            if trusts or node in graph:
                return node
            continue
        with suppress(InputError, TypeError):
            if graph.index(node) >= 0:
                return node
    raise InputError(f"The graph has no node {quoted(text)}.{why or ' ' + _hint(graph, codec)}")


def _readings(text: str, sizes: list[int]) -> Iterator[Any]:
    """What the text may mean, in the order of preference."""
    with suppress(ValueError):
        if text.startswith('"'):
            yield json.loads(text)
    yield text
    yield normalize("NFC", text)
    text = text.strip()
    if text.isdecimal() and len(text) == len(sizes) > 1 and max(sizes) <= 10:
        yield tuple(map(int, text))
    if text[:1] + text[-1:] in ("()", "[]"):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            yield tuple(ast.literal_eval(text))
        yield from _coordinates(text[1:-1])
    yield from _coordinates(text)


def _coordinates(text: str) -> Iterator[Any]:
    """Read 7, or 2^32-1,0, or row=3,col=4, or idle,2."""
    parts = [part.rpartition("=") for part in text.removesuffix(",").split(",")]
    values = [_coordinate(value.strip()) for _, _, value in parts]
    names = [name.strip() for name, _, _ in parts]
    if not any(names):
        yield values[0] if len(values) == 1 else tuple(values)
    elif len(set(names)) == len(names):
        yield dict(zip(names, values, strict=True))


def _coordinate(text: str) -> int | str:
    from symapsp._terms.expression import Interpreter

    try:
        return (
            int(text) if text.isdecimal() else Interpreter().constant(text.replace("^", "**"), {})
        )
    except ValueError:
        return text.strip("'\"")


def _hint(graph: Any, codec: Any) -> str:
    nodes = graph.nodes
    if callable(nodes):  # the start is at hand, where all nodes may take long
        nodes = graph.start() if hasattr(codec, "ranges") else nodes()
    some = [show_node(node) for node in islice(nodes, 4)]
    if not some:
        return "It has no nodes at all."
    if hasattr(codec, "ranges"):
        return f"A node gives the fields {codec.ranges()}; one is {some[0]}."
    return f"Its nodes are {'; '.join(some[:3] + ['...'] * (len(some) > 3))}"
