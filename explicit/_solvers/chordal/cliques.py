"""The clique tree of a triangulation (section 3.3); a forest if the graph is not connected."""

from typing import NamedTuple

import numpy as np

from explicit._solvers.chordal.triangulation import Triangulation


class Clique(NamedTuple):
    """A maximal clique: the `separator` that it shares with its parent, and its `new` vertices."""

    parent: int | None
    separator: np.ndarray
    new: list[int]


def clique_forest(shape: Triangulation) -> list[Clique]:
    """The maximal cliques, each after its parent, in O(n) time.

    The lower neighbours of a vertex all lie in the clique where the highest of them was new. If
    they are the whole of that clique the vertex joins it; otherwise it starts a child.
    """
    cliques: list[Clique] = []
    home: list[int] = []
    for k in range(len(shape.order)):
        lower = shape.lower[shape.indptr[k] : shape.indptr[k + 1]]
        at = home[lower[-1]] if len(lower) else None
        if at is None or len(lower) < len(cliques[at].separator) + len(cliques[at].new):
            cliques.append(Clique(at, lower, []))
            at = len(cliques) - 1
        cliques[at].new.append(k)
        home.append(at)
    return cliques
