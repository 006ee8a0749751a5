"""`symapsp bottleneck`: the widest paths of a graph."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from explicit._base.errors import InputError
from symapsp._cli.graphs import open_graph
from symapsp._cli.limits import limited
from symapsp._cli.nodes import parse_node, show_word
from symapsp._cli.options import AsJson, GraphName, Limits, Reading, check_output, grouped
from symapsp._cli.output import figure, print_json, print_rows

if TYPE_CHECKING:
    from explicit import Graph, Widths


@grouped
def bottleneck(
    graph: GraphName,
    reading: Reading,
    limits: Limits,
    source: Annotated[str | None, typer.Argument(metavar="FROM", help="A path's start.")] = None,
    target: Annotated[str | None, typer.Argument(metavar="TO", help="Its end.")] = None,
    method: Annotated[str, typer.Option(help="incremental or decremental.")] = "incremental",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write all widths to .csv or .npy.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the widest paths: those whose lightest edge is as heavy as possible."""
    if source is not None and target is None:
        raise InputError("A path needs both FROM and TO. Give both, or neither for all pairs.")
    if output and output.suffix.lower() not in (".csv", ".npy"):
        raise InputError(f"{output}: --output writes .csv or .npy. Use one of these endings.")
    check_output(output)
    with limited(limits, [output]) as progress:
        import explicit

        opened = open_graph(graph, reading, "explicit")
        named = opened.original or opened.graph
        ends = [parse_node(text, named) for text in (source, target) if text is not None]
        progress.stage("computing widths")
        widths = explicit.bottleneck(opened.graph, method=method)
        if output:
            widths.save(output)
        facts: dict[str, Any] = {"graph": opened.description}
        if ends:
            facts |= {"width": widths.width(*ends), "path": list(widths.path(*ends))}
        else:
            facts |= _summary(opened.graph, widths)
    if as_json:
        print_json(facts)
    else:
        print_rows({name.replace("_", " "): _text(value) for name, value in facts.items()})


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(show_word, value))
    return value if isinstance(value, str) else figure(value)


def _summary(graph: "Graph", widths: "Widths") -> dict[str, Any]:
    """Figures over the ordered pairs of different nodes that have a path."""
    import numpy as np

    pairs, extremes = 0, []
    for u, row in zip(graph.nodes, widths.matrix, strict=True):
        if len(reached := np.flatnonzero(np.isfinite(row))):
            pairs += len(reached)
            places = reached[[row[reached].argmin(), row[reached].argmax()]]
            extremes += [widths.width(u, graph.nodes[place]) for place in places]
    return {
        "nodes": graph.number_of_nodes(),
        "edges": graph.number_of_edges(),
        "connected_pairs": pairs,
        "narrowest": min(extremes, default=None),
        "widest": max(extremes, default=None),
    }
