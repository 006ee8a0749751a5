"""All-pairs shortest paths on graphs held as decision diagrams.

>>> import symapsp as sa
>>> sa.apsp(sa.load("king:2^32,2^32")).diameter()
4294967295

Names load on first use, so importing the package loads nothing heavy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explicit._base.errors import InputError as InputError
    from explicit._base.errors import LimitError as LimitError
    from explicit._base.errors import NegativeCycleError as NegativeCycleError
    from explicit._base.errors import NoPathError as NoPathError
    from symapsp import explicit as explicit
    from symapsp import families as families
    from symapsp._api.circuit import Circuit as Circuit
    from symapsp._api.circuit import Stimulus as Stimulus
    from symapsp._api.diagram import Diagram as Diagram
    from symapsp._api.distances import Distances as Distances
    from symapsp._api.distances import Verdict as Verdict
    from symapsp._api.graph import Graph as Graph
    from symapsp._api.sets import NodeSet as NodeSet
    from symapsp._api.sets import PairSet as PairSet
    from symapsp._api.sets import PathEdges as PathEdges
    from symapsp._apsp import apsp as apsp
    from symapsp._build import cojoin as cojoin
    from symapsp._build import define as define
    from symapsp._build import from_networkx as from_networkx
    from symapsp._build import join as join
    from symapsp._build import product as product
    from symapsp._build import substitution as substitution
    from symapsp._diagrams.limits import limits as limits
    from symapsp._diagrams.space import Step as Step
    from symapsp._graphs.clauses import Rule as Rule
    from symapsp._load import load as load
    from symapsp._research.compare import Comparison as Comparison
    from symapsp._research.compare import Difference as Difference
    from symapsp._research.compare import compare as compare
    from symapsp._research.formulas import Formula as Formula
    from symapsp._research.formulas import find_formula as find_formula
    from symapsp._research.runs import Run as Run
    from symapsp._research.sweep import sweep as sweep
    from symapsp._research.sweep_result import Sweep as Sweep
    from symapsp._solvers.table import METHODS as METHODS
    from symapsp._solvers.table import Method as Method
    from symapsp._terms.term import Condition as Condition
    from symapsp._terms.term import Term as Term
    from symapsp._terms.term import all_of as all_of
    from symapsp._terms.term import any_of as any_of
    from symapsp._terms.term import max as max
    from symapsp._terms.term import min as min
    from symapsp._terms.term import threshold as threshold
    from symapsp._terms.term import where as where

# Each module's public names. A public submodule lists its own name.
_EXPORTS = {
    "explicit._base.errors": ["InputError", "LimitError", "NegativeCycleError", "NoPathError"],
    "symapsp._apsp": ["apsp"],
    "symapsp._build": ["define", "from_networkx", "product", "substitution", "cojoin", "join"],
    "symapsp._diagrams.limits": ["limits"],
    "symapsp._diagrams.space": ["Step"],
    "symapsp._graphs.clauses": ["Rule"],
    "symapsp._load": ["load"],
    "symapsp._research.compare": ["compare", "Comparison", "Difference"],
    "symapsp._research.formulas": ["find_formula", "Formula"],
    "symapsp._research.runs": ["Run"],
    "symapsp._research.sweep": ["sweep"],
    "symapsp._research.sweep_result": ["Sweep"],
    "symapsp._solvers.table": ["METHODS", "Method"],
    "symapsp._terms.term": [
        "Term",
        "Condition",
        "all_of",
        "any_of",
        "where",
        "min",
        "max",
        "threshold",
    ],
    "symapsp._api.circuit": ["Circuit", "Stimulus"],
    "symapsp._api.diagram": ["Diagram"],
    "symapsp._api.distances": ["Distances", "Verdict"],
    "symapsp._api.graph": ["Graph"],
    "symapsp._api.sets": ["NodeSet", "PairSet", "PathEdges"],
    "symapsp.explicit": ["explicit"],
    "symapsp.families": ["families"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(set(_HOMES) - {"min", "max"})  # a star import must not hide Python's own


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("symapsp")
    if name not in _HOMES:
        raise AttributeError(f"module 'symapsp' has no attribute {name!r}")
    module = import_module(_HOMES[name])
    value = module if _HOMES[name] == f"symapsp.{name}" else getattr(module, name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(_HOMES)
