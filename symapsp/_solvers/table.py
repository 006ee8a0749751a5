"""The table of symbolic methods. The front door, the command line and the docs all read it."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal

from explicit._base.errors import InputError

if TYPE_CHECKING:
    from symapsp._graphs.definition import Definition


@dataclass(frozen=True)
class Method:
    """One entry of `METHODS`: what a symbolic solver accepts, and where it comes from.

    Attributes
    ----------
    name : the value of ``method=``.
    weights : the weights that it accepts: "any", "non-negative" or "positive".
    complexity, source, wins : its number of steps, its origin, and the graphs that it suits.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.METHODS["sawitzki"].weights
    'positive'
    """

    name: str
    weights: Literal["any", "non-negative", "positive"]
    complexity: str
    source: str
    wins: str

    def _refusal(self, graph: "Definition") -> str | None:
        if self.name == "composition":
            if graph.composition is None:
                return "needs a composed graph, or rules that act on separate groups of fields"
            if graph.composition.kind not in ("product", "cojoin") and graph.lightest < 0:
                return f"cannot take a negative weight in a {graph.composition.kind}"
        elif self.name == "saturation" and (refusal := graph.unfit_for_saturation):
            return refusal
        elif self.weights != "any" and graph.lightest < (self.weights == "positive"):
            return f"needs {self.weights} weights, and an edge has weight {graph.lightest}"
        return None


_TABLE = [
    Method(
        "doubling",
        "non-negative",
        "2 log D compositions at diameter D",
        "ball doubling, after Sawitzki",
        "huge diameters",
    ),
    Method(
        "sweeping",
        "non-negative",
        "log D compositions for each direction, and a step for each turn",
        "Bellman and Ford, accelerated",
        "wide fields with obstacles or weights",
    ),
    Method(
        "frontier",
        "non-negative",
        "a step for each edge of the longest shortest path",
        "breadth-first search; Bellman and Ford",
        "small diameters",
    ),
    Method(
        "saturation",
        "non-negative",
        "one fixed point, reached level by level from the bottom",
        "Ciardo and Siminiceanu",
        "many small parts that meet in few rules",
    ),
    Method(
        "composition",
        "any",
        "the parts' solves, and a sum for each",
        "Sawitzki, Theorem 5",
        "products, joins and substitutions",
    ),
    Method(
        "squaring",
        "any",
        "log N sums for N nodes",
        "Sawitzki, section 6",
        "negative weights",
    ),
    Method(
        "sawitzki",
        "positive",
        "2 log D sums",
        "Sawitzki, section 4.1",
        "a reference",
    ),
]

METHODS: Mapping[str, Method] = MappingProxyType({method.name: method for method in _TABLE})


def check_accepts(name: str, graph: "Definition") -> None:
    """Refuse an unknown or unsuitable method, naming those that take the graph."""
    if not isinstance(name, str) or name not in METHODS:
        close = difflib.get_close_matches(str(name).lower(), METHODS, n=1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise InputError(
            f"There is no symbolic method {name!r}.{hint} Choose auto, {', '.join(METHODS)}."
        )
    if refusal := METHODS[name]._refusal(graph):
        others = ", ".join(other.name for other in _TABLE if not other._refusal(graph))
        raise InputError(f"The method {name!r} {refusal}. Use auto, {others}.")
