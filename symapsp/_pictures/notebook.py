"""What a notebook shows of a graph or a result: only what is known already."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from explicit._base.pictures.notebook import table
from symapsp._graphs.definition import Definition
from symapsp._terms.record import base_name


def table_of(title: str, definition: Definition, more: Mapping[str, Any] | None = None) -> str:
    return table(title, {**_graph_facts(definition), **(more or {})})


def _graph_facts(definition: Definition) -> dict[str, Any]:
    known, fields = vars(definition), []
    for (name, size), run in groupby((base_name(x), size) for x, size in definition.fields):
        count = len(list(run))
        fields.append(f"{name} < {size:,}" + f" ({count} fields)" * (count > 1))
    return {
        "graph": definition.name,
        "fields": "; ".join(fields),
        "nodes": known.get("node_count"),
        "arcs": known.get("edge_count"),
        "directed": bool(definition.directed),
    }
