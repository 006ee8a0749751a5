"""Costs that kernels work out from coordinates, where a matrix of them would be too large.

Every metric is a growing function of a norm: places on a sphere become points in space, and the
norm gives their chord. So a k-d tree finds neighbours, and boxes bound the distance to what they
hold. These costs steer the search only. The length of a tour comes from `Metric.between`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import overload

from explicit._base.jit import kernel

EXACT, HALF_UP, UP, ATT, GEO, GREAT_CIRCLE = range(6)  # how a norm becomes a distance
EARTH_RADIUS = 6371.0088  # the mean, in kilometres
TSPLIB_RADIUS = 6378.388


class Points(NamedTuple):
    """A row of `places` for each city, with a `norm` of 1, 2 or infinity.

    The city after the last row is the gap of an open path (see `with_gap`), and is tied to the
    cities `first` and `last` unless these are -1.
    """

    places: np.ndarray
    norm: float
    rule: int
    first: int = -1
    last: int = -1


Costs = np.ndarray | Points


class Boxes(NamedTuple):
    """Row b of `members` lists cities that lie between the corners `low[b]` and `high[b]`."""

    members: np.ndarray
    low: np.ndarray
    high: np.ndarray


def between(cost: Any, i: Any, j: Any) -> float:
    """In a kernel: the cost from city i to city j, whichever way the costs are held."""
    raise TypeError("between is for kernels; use costs_between")


@overload(between, jit_options={"forceinline": True})
def _between(cost: Any, i: Any, j: Any) -> Any:
    def look_up(cost: Any, i: Any, j: Any) -> Any:
        return cost[i, j]

    def work_out(cost: Any, i: Any, j: Any) -> Any:
        n = len(cost.places)
        if i == n or j == n:
            return -np.inf if i + j - n == cost.first or i + j - n == cost.last else 0.0
        size = 0.0
        for axis in range(cost.places.shape[1]):
            size = _grow(size, cost.places[i, axis] - cost.places[j, axis], cost.norm)
        return _distance(size, cost.norm, cost.rule)

    return look_up if isinstance(cost, types.Array) else work_out


@kernel
def _grow(size: float, step: float, norm: float) -> float:
    """Take one more axis into the size of a vector. For the norm 2, that is its square."""
    if norm == 2:
        return size + step * step
    return size + abs(step) if norm == 1 else max(size, abs(step))


@kernel
def _distance(size: float, norm: float, rule: int) -> float:
    if rule == ATT:
        size /= 10
    if norm == 2:
        size = np.sqrt(size)
    if rule == EXACT:
        return size
    if rule == HALF_UP:
        return np.floor(size + 0.5)
    if rule in (UP, ATT):
        return np.ceil(size)
    angle = 2 * np.arcsin(min(size / 2, 1.0))
    return np.floor(TSPLIB_RADIUS * angle + 1) if rule == GEO else EARTH_RADIUS * angle


def costs_between(cost: Costs, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """The cost of each arc. The two arrays are broadcast."""
    if isinstance(cost, np.ndarray):
        return cost[tails, heads]
    arcs = np.array(np.broadcast_arrays(tails, heads), np.int32)
    return _costs_of(cost, arcs.reshape(2, -1)).reshape(arcs.shape[1:])


@kernel
def _costs_of(cost: Points, arcs: np.ndarray) -> np.ndarray:
    found = np.empty(arcs.shape[1])
    for at in range(len(found)):
        found[at] = between(cost, arcs[0, at], arcs[1, at])
    return found


def neighbourhoods(
    points: Points, count: int, rng: np.random.Generator, workers: int
) -> tuple[np.ndarray, Boxes]:
    """Return the `count` nearest other cities from each, nearest first, and about √n boxes.

    The places are shaken a little, or else all the cities at one point would share the same few.
    """
    from scipy.spatial import cKDTree

    places, n = points.places, len(points.places)
    shaken = places - places.min(axis=0)
    shaken += rng.random(places.shape) * (shaken.max() * 1e-12 or 1.0)
    tree = cKDTree(shaken)
    near = tree.query(shaken, range(2, count + 2), p=points.norm, workers=workers)[1]
    side = math.isqrt(n - 1) + 1
    members = np.pad(tree.indices, (0, -n % side), "edge").reshape(-1, side).astype(np.int32)
    inside = places[members]
    return near.astype(np.int32), Boxes(members, inside.min(axis=1), inside.max(axis=1))


@kernel
def nearest_free(
    points: Points, boxes: Boxes, here: int, free: np.ndarray, bounds: np.ndarray
) -> int:
    """The city nearest to `here` of those that are `free`, of which there must be one.

    `bounds` has an entry for each box. It starts at 0, and is inf once the box is known to have
    no free city left.
    """
    places, norm = points.places, points.norm
    for box in range(len(bounds)):
        if bounds[box] < np.inf:
            size = 0.0
            for axis in range(places.shape[1]):
                x = places[here, axis]
                outside = max(boxes.low[box, axis] - x, x - boxes.high[box, axis], 0.0)
                size = _grow(size, outside, norm)
            bounds[box] = size
    best, least = -1, np.inf
    while True:
        box, bound = -1, least
        for other in range(len(bounds)):
            if 0 <= bounds[other] < bound:
                box, bound = other, bounds[other]
        if box < 0:
            return best
        bounds[box] = np.inf
        for city in boxes.members[box]:
            if free[city]:
                bounds[box], size = -1.0, 0.0  # searched, and not empty
                for axis in range(places.shape[1]):
                    size = _grow(size, places[here, axis] - places[city, axis], norm)
                if size < least:
                    best, least = city, size
