"""The table that a notebook shows for a graph or a result."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from html import escape
from typing import Any

from explicit._base.text import quoted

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


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Fraction) and value.denominator > 1:
        return f"≈ {Decimal(value.numerator) / value.denominator:,.10g}"
    if isinstance(value, int | Fraction):
        return f"{int(value):,}"
    return escape(quoted(str(value), _WIDTH)[1:-1])
