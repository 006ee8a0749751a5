"""DPC and P3C for callers other than the driver: in the user's weights, exact or refused."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explicit._base.errors import LimitError, NegativeCycleError
from explicit._graph.graph import Graph
from explicit._graph.validate import EXACT
from explicit._kernels.potentials import reweighted
from explicit._solvers.chordal.certificate import dpc_potentials
from explicit._solvers.chordal.chleq import min_path
from explicit._solvers.chordal.consistency import Network
from explicit._solvers.chordal.triangulation import Triangulation

SAFE_SUM = EXACT // 4
"""Whole weights of any sign add up exactly if no simple path is as long as this."""


@dataclass(frozen=True)
class Consistent:
    """A graph without negative cycles, and its network after DPC or P3C."""

    graph: Graph
    network: Network
    potential: np.ndarray | None
    """Johnson's potentials, if the network holds reduced weights."""

    def distance(self, source: int, target: int) -> float:
        s, t = self.network.shape.number[[source, target]]
        found = min_path(*self.network.arrays, s, t)[t : t + 1]
        return float(self._restored(source, target, found)[0])

    def row(self, node: int, *, towards: bool = False) -> np.ndarray:
        """The distances from `node` to all nodes, or those `towards` it."""
        indptr, lower, down, up = self.network.arrays
        number, others = self.network.shape.number, np.arange(len(self.graph.nodes))
        weights = (up, down) if towards else (down, up)
        found = min_path(indptr, lower, *weights, number[node], len(number) - 1)[number]
        if towards:
            return self._restored(others, node, found)
        return self._restored(node, others, found)

    def arcs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The tails, heads and weights of both arcs of every edge of the triangulation."""
        higher, lower = (self.network.shape.order[ends] for ends in self.network.shape.edge_ends())
        tails, heads = np.append(higher, lower), np.append(lower, higher)
        weights = np.append(self.network.down, self.network.up)
        return tails, heads, self._restored(tails, heads, weights)

    def _restored(
        self, tails: np.ndarray | int, heads: np.ndarray | int, lengths: np.ndarray
    ) -> np.ndarray:
        if self.potential is not None:
            lengths = lengths + (self.potential[heads] - self.potential[tails])
        limit = EXACT if self.potential is None else SAFE_SUM
        if self.graph.integer and ((lengths >= limit) & (lengths < np.inf)).any():
            raise LimitError(
                f"A length reaches 2**{limit.bit_length() - 1}, the limit for exact sums of these "
                "weights. Scale the weights down, or pass floats to accept rounding."
            )
        return lengths


def enforce(
    algorithm: Callable[[Graph, Triangulation], Network], graph: Graph, shape: Triangulation
) -> Consistent:
    """Run `dpc` or `p3c`. A `NegativeCycleError` carries its cycle.

    Where sums are exact, the algorithm decides, and DPC runs again only to find the cycle.
    Elsewhere rounding could turn a cycle of length zero negative, so a more careful DPC comes
    first, and its potentials remove the negative arcs.
    """
    if 4 * graph._path_bound == np.inf:
        raise LimitError("Sums of these weights could overflow a float64. Scale them down.")
    exact = graph.integer and graph._path_bound < SAFE_SUM
    potential = None if exact else dpc_potentials(graph, shape)
    try:
        return Consistent(graph, algorithm(reweighted(graph, potential), shape), potential)
    except NegativeCycleError as error:
        without_cycle = error
    dpc_potentials(graph, shape)
    raise without_cycle
