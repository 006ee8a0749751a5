# The public names. `lazy_loader` reads this file, and takes only relative imports.

from . import explicit as explicit
from . import families as families
from ._api.circuit import Circuit as Circuit
from ._api.circuit import Stimulus as Stimulus
from ._api.diagram import Diagram as Diagram
from ._api.distances import Distances as Distances
from ._api.distances import Verdict as Verdict
from ._api.graph import Graph as Graph
from ._api.sets import NodeSet as NodeSet
from ._api.sets import PairSet as PairSet
from ._api.sets import PathEdges as PathEdges
from ._apsp import apsp as apsp
from ._build import cojoin as cojoin
from ._build import define as define
from ._build import from_networkx as from_networkx
from ._build import join as join
from ._build import product as product
from ._build import substitution as substitution
from ._diagrams.limits import limits as limits
from ._diagrams.space import Step as Step
from ._graphs.clauses import Rule as Rule
from ._load import load as load
from ._research.compare import Comparison as Comparison
from ._research.compare import Difference as Difference
from ._research.compare import compare as compare
from ._research.formulas import Formula as Formula
from ._research.formulas import find_formula as find_formula
from ._research.runs import Run as Run
from ._research.sweep import sweep as sweep
from ._research.sweep_result import Sweep as Sweep
from ._solvers.table import METHODS as METHODS
from ._solvers.table import Method as Method
from ._terms.term import Condition as Condition
from ._terms.term import Term as Term
from ._terms.term import all_of as all_of
from ._terms.term import any_of as any_of
from ._terms.term import max as max
from ._terms.term import min as min
from ._terms.term import threshold as threshold
from ._terms.term import where as where
from .explicit import InputError as InputError
from .explicit import LimitError as LimitError
from .explicit import NegativeCycleError as NegativeCycleError
from .explicit import NoPathError as NoPathError

__version__: str
