"""Text in Graphviz's DOT language."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from explicit._base.text import plain
from symapsp._diagrams.table import Table


def _label(value: Any) -> str:
    """A quoted string in which nothing has a special meaning."""
    return '"' + plain(value).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def graph_dot(labels: Sequence[Any], edges: Iterable[tuple[int, int, int]], directed: bool) -> str:
    lines = [f"  n{i} [label={_label(label)}];" for i, label in enumerate(labels)]
    for tail, head, weight in edges:
        shown = f" [label={_label(weight)}]" * (weight != 1)
        lines.append(f"  n{tail} {'->' if directed else '--'} n{head}{shown};")
    return "\n".join(["digraph {" if directed else "graph {", *lines, "}\n"])


def diagram_dot(table: Table, names: Mapping[str, str]) -> str:
    """The edge for 0 is dashed."""
    used = {table.root, *(child for row in table.rows for child in row[1:])}
    lines = [f'  n{sink} [shape=box, label="{sink}"];' for sink in (0, 1) if sink in used]
    ranks: dict[str, list[str]] = {}
    for node, (variable, low, high) in enumerate(table.rows, 2):
        ranks.setdefault(variable, []).append(f"n{node};")
        lines.append(f"  n{node} [label={_label(names[variable])}];")
        lines += [f"  n{node} -> n{low} [style=dashed];", f"  n{node} -> n{high};"]
    lines += [f"  {{ rank=same; {' '.join(nodes)} }}" for nodes in ranks.values()]
    return "\n".join(["digraph {", *lines, "}\n"])
