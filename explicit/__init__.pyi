# The public names. `lazy_loader` reads this file, and takes only relative imports.

from . import acyclic as acyclic
from . import generators as generators
from . import temporal as temporal
from . import treewidth as treewidth
from . import tsp as tsp
from ._base.errors import InputError as InputError
from ._base.errors import LimitError as LimitError
from ._base.errors import NegativeCycleError as NegativeCycleError
from ._base.errors import NoPathError as NoPathError
from ._graph.graph import Graph as Graph
from ._interfaces.scipy import shortest_path as shortest_path
from ._large.store.opening import open_zarr as open_zarr
from ._large.streaming import blocks as blocks
from ._large.streaming import summarize as summarize
from ._large.streaming import write_zarr as write_zarr
from ._problems.apsp import apsp as apsp
from ._problems.bottleneck import Widths as Widths
from ._problems.bottleneck import bottleneck as bottleneck
from ._problems.essential import essential_arcs as essential_arcs
from ._problems.essential import sorted_distances as sorted_distances
from ._problems.recurrence import recurrence as recurrence
from ._readers.read import read as read
from ._results.distances import Distances as Distances
from ._results.summary import Summary as Summary
from ._solvers.table import METHODS as METHODS
from ._solvers.table import Method as Method
