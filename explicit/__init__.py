"""All-pairs shortest paths on graphs that are listed edge by edge.

Names load on first use, so importing the package loads neither NumPy nor Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explicit import acyclic as acyclic
    from explicit import generators as generators
    from explicit import temporal as temporal
    from explicit import treewidth as treewidth
    from explicit import tsp as tsp
    from explicit._base.errors import InputError as InputError
    from explicit._base.errors import LimitError as LimitError
    from explicit._base.errors import NegativeCycleError as NegativeCycleError
    from explicit._base.errors import NoPathError as NoPathError
    from explicit._graph.graph import Graph as Graph
    from explicit._interfaces.scipy import shortest_path as shortest_path
    from explicit._large.store.opening import open_zarr as open_zarr
    from explicit._large.streaming import blocks as blocks
    from explicit._large.streaming import summarize as summarize
    from explicit._large.streaming import write_zarr as write_zarr
    from explicit._problems.apsp import apsp as apsp
    from explicit._problems.bottleneck import Widths as Widths
    from explicit._problems.bottleneck import bottleneck as bottleneck
    from explicit._problems.essential import essential_arcs as essential_arcs
    from explicit._problems.essential import sorted_distances as sorted_distances
    from explicit._problems.recurrence import recurrence as recurrence
    from explicit._readers.read import read as read
    from explicit._results.distances import Distances as Distances
    from explicit._results.summary import Summary as Summary
    from explicit._solvers.table import METHODS as METHODS
    from explicit._solvers.table import Method as Method

# Public name -> the module that defines it; a public submodule maps to itself.
_HOMES = {
    "apsp": "_problems.apsp",
    "Distances": "_results.distances",
    "Graph": "_graph.graph",
    "METHODS": "_solvers.table",
    "Method": "_solvers.table",
    "shortest_path": "_interfaces.scipy",
    "summarize": "_large.streaming",
    "blocks": "_large.streaming",
    "write_zarr": "_large.streaming",
    "open_zarr": "_large.store.opening",
    "Summary": "_results.summary",
    "InputError": "_base.errors",
    "LimitError": "_base.errors",
    "NegativeCycleError": "_base.errors",
    "NoPathError": "_base.errors",
    "acyclic": "acyclic",
    "generators": "generators",
    "temporal": "temporal",
    "treewidth": "treewidth",
    "tsp": "tsp",
    "read": "_readers.read",
    "recurrence": "_problems.recurrence",
    "bottleneck": "_problems.bottleneck",
    "Widths": "_problems.bottleneck",
    "essential_arcs": "_problems.essential",
    "sorted_distances": "_problems.essential",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'explicit' has no attribute {name!r}")
    module = import_module(f"explicit.{_HOMES[name]}")
    value = module if _HOMES[name] == name else getattr(module, name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return __all__
