"""The table that a notebook shows for a graph or a result."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any

from explicit._base.text import quoted

if TYPE_CHECKING:
    from explicit._graph.graph import Graph
    from explicit._results.queries import Queries

_WIDTH = 200
_LEFT = 'style="text-align: left"'


def table(title: str, facts: Mapping[str, Any]) -> str:
    """HTML for the facts other than None. Everything is escaped."""
    rows = "".join(
        f"<tr><th {_LEFT}>{_cell(name)}</th><td {_LEFT}>{_cell(value)}</td></tr>"
        for name, value in facts.items()
        if value is not None
    )
    head = f'<thead><tr><th colspan="2" {_LEFT}>{_cell(title)}</th></tr></thead>'
    # These classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{rows}</tbody></table>'


def graph_table(graph: "Graph") -> str:
    return table("Graph", _graph_facts(graph))


def result_table(result: "Queries") -> str:
    """The figures appear once a query has computed them."""
    facts = _graph_facts(result.graph) | {
        "sources": None if result._rows is None else len(result.sources),
        "cutoff": result.cutoff,
        "method": f"{result.method} ({result.reason})",
    }
    if result._known is not None:
        facts["connected pairs"] = result.connected_pairs()
        facts |= {"diameter": result.diameter(), "mean distance": result.mean()}
    return table(type(result).__name__, facts)


def _graph_facts(graph: "Graph") -> dict[str, Any]:
    return {
        "graph": graph.description or None,
        "nodes": len(graph.nodes),
        "arcs": len(graph.indices),
        "directed": bool(graph.directed),
        "weights": "integer" if graph.integer else "float",
    }


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Fraction) and value.denominator > 1:
        return f"≈ {Decimal(value.numerator) / value.denominator:,.10g}"
    if isinstance(value, int | Fraction):
        return f"{int(value):,}"
    return escape(quoted(str(value), _WIDTH)[1:-1])
