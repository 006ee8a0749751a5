"""Where a route begins and ends, and how an open path is searched for as a round trip."""

from typing import NamedTuple

import numpy as np

from explicit.tsp._points import Costs, Points


class Ends(NamedTuple):
    """`first` and `last` are the numbers of cities, or -1 where any city will do."""

    closed: bool = True
    first: int = -1
    last: int = -1


def with_gap(cost: Costs, ends: Ends, symmetric: bool) -> Costs:
    """Add a city, the gap, through which a round trip gets from the path's end to its beginning.

    Its arcs cost nothing. Those to a fixed end cost -inf, so no move that removes one can gain.
    """
    if isinstance(cost, Points):
        return cost._replace(first=ends.first, last=ends.last)
    matrix = np.pad(cost, (0, 1))
    if ends.first >= 0:
        matrix[-1, ends.first] = -np.inf
    if ends.last >= 0:
        matrix[ends.last, -1] = -np.inf
    if symmetric:
        matrix[-1] = matrix[:, -1] = np.minimum(matrix[-1], matrix[:, -1])
    matrix.flags.writeable = cost.flags.writeable  # one signature for the kernels
    return matrix
