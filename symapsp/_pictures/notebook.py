"""What a notebook shows of a graph or a result: only what is known already."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

from explicit._base.pictures.notebook import table
from symapsp._terms.record import base_name

if TYPE_CHECKING:
    from symapsp._api.distances import Distances
    from symapsp._api.graph import Graph


def graph_table(graph: "Graph") -> str:
    return table(type(graph).__name__, _graph_facts(graph))


def result_table(result: "Distances") -> str:
    known = vars(result)
    facts = _graph_facts(result.graph) | {
        "method": f"{result.method} ({result.reason})",
        "steps": len(result.steps),
        "peak of diagram nodes": result.work["peak_nodes"],
        "diameter": far.distance if (far := known.get("_farthest")) else None,
        "sum of the distances": known.get("_total"),
    }
    return table("Distances", facts)


def _graph_facts(graph: "Graph") -> dict[str, Any]:
    known, fields = vars(graph._definition), []
    for (name, size), run in groupby((base_name(x), size) for x, size in graph.fields.items()):
        count = len(list(run))
        fields.append(f"{name} < {size:,}" + f" ({count} fields)" * (count > 1))
    return {
        "graph": graph.name,
        "fields": "; ".join(fields),
        "nodes": known.get("node_count"),
        "arcs": known.get("edge_count"),
        "directed": bool(graph.directed),
    }
