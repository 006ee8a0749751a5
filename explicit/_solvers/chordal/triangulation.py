"""The chordal graph that a vertex ordering induces, without weights (section 2.1)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explicit._base.jit import kernel
from explicit._base.memory import check_fits
from explicit._graph import validate
from explicit._graph.graph import Graph
from explicit._kernels.pieces import STEPS_A_CALL


class Skeleton(NamedTuple):
    """The neighbours of every node, whatever the direction of the arcs."""

    indptr: np.ndarray
    indices: np.ndarray


def skeleton_of(graph: Graph) -> Skeleton:
    if not graph.directed:
        return Skeleton(graph.indptr, graph.indices)
    tails, heads, _ = graph.edge_arrays()
    ends = np.concatenate((tails, heads)), np.concatenate((heads, tails))
    return Skeleton(*validate.sorted_arcs(len(graph.nodes), *ends, np.zeros(2 * len(tails)))[:2])


@dataclass(frozen=True)
class Triangulation:
    """Vertex k of the paper is the node `order[k]`, and node u is the vertex `number[u]`.

    The lower-numbered neighbours of k are ``lower[indptr[k]:indptr[k + 1]]``, in rising order.
    """

    order: np.ndarray
    number: np.ndarray
    indptr: np.ndarray
    lower: np.ndarray

    @property
    def degrees(self) -> np.ndarray:
        return np.diff(self.indptr)

    @property
    def width(self) -> int:
        return int(self.degrees.max(initial=0))

    def edge_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The higher and the lower vertex of every edge."""
        return np.repeat(np.arange(len(self.order)), self.degrees), self.lower


def inverse(permutation: np.ndarray) -> np.ndarray:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


def triangulate(skeleton: Skeleton, order: np.ndarray) -> Triangulation:
    """Add the fill edges of an ordering, in time linear in the result."""
    indptr = np.append(0, np.cumsum(lower_degrees(skeleton, order)))
    check_fits(
        48 * int(indptr[-1]),
        f"The triangulated graph has {indptr[-1]:,} edges, which",
        "Try another ordering, or a method that does not depend on treewidth.",
    )
    lower = np.empty(indptr[-1], np.int32)
    _list_edges(skeleton, order, indptr[1:].copy(), lower, len(lower))
    return Triangulation(order, inverse(order), indptr, lower)


def lower_degrees(skeleton: Skeleton, order: np.ndarray) -> np.ndarray:
    """The number of lower-numbered neighbours of each vertex, fill included, in O(n) memory."""
    ends = np.zeros(len(order), np.int64)
    _list_edges(skeleton, order, ends, np.empty(0, np.int32), len(order) ** 2)
    return -ends


def is_perfect(skeleton: Skeleton, order: np.ndarray) -> bool:
    """Whether the ordering needs no fill edge, in O(n + m) time."""
    ends = np.zeros(len(order), np.int64)
    return _list_edges(skeleton, order, ends, np.empty(0, np.int32), len(skeleton.indices) // 2)


def _list_edges(
    skeleton: Skeleton, order: np.ndarray, ends: np.ndarray, lower: np.ndarray, most: int
) -> bool:
    """Run `_climb` for all vertices. Give up, and say so, once there are over `most` edges."""
    j, number = len(order), inverse(order)
    parent, seen = np.full(j, -1, np.int64), np.full(j, -1, np.int64)
    while j and most >= 0:
        budget = min(most, STEPS_A_CALL)
        j, found = _climb(*skeleton, order, number, parent, seen, ends, lower, j, budget)
        most -= found
    return most >= 0


@kernel
def _climb(
    indptr: np.ndarray,
    indices: np.ndarray,
    order: np.ndarray,
    number: np.ndarray,
    parent: np.ndarray,
    seen: np.ndarray,
    ends: np.ndarray,
    lower: np.ndarray,
    j: int,
    budget: int,
) -> tuple[int, int]:
    """For vertices below `j`, enter each into the lists of its higher neighbours, from the end.

    Eliminating k hands its neighbours on to its parent, the highest of them. So the higher
    neighbours of j are its original ones and their ancestors.
    """
    found = 0
    while j and found <= budget:
        j -= 1
        for arc in range(indptr[order[j]], indptr[order[j] + 1]):
            k = number[indices[arc]]
            while k > j and seen[k] != j:
                seen[k] = j
                ends[k] -= 1
                found += 1
                if len(lower):
                    lower[ends[k]] = j
                if parent[k] < 0:
                    parent[k] = j
                k = parent[k]
    return j, found
