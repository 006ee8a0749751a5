"""Distances between points: two unrounded metrics, and those of Reinelt's "TSPLIB 95"."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explicit.tsp import _points
from explicit.tsp._points import EARTH_RADIUS, TSPLIB_RADIUS, Points

MAX_COORDINATE = 1e15  # keeps every rounded distance below 2**53, where floats are exact

_CELLS_AT_ONCE = 2**16


@dataclass(frozen=True)
class Metric:
    """`between` takes two arrays that hold one coordinate in each row, and broadcasts them.

    `norm` and `rule` describe the same distances to kernels. Where the coordinates are latitude
    and longitude, `radians` converts them.
    """

    between: Callable[[np.ndarray, np.ndarray], np.ndarray]
    rule: int
    norm: float = 2.0
    dimensions: int | None = 2
    radians: Callable[[np.ndarray], np.ndarray] | None = None

    def for_kernels(self, points: np.ndarray) -> Points:
        if self.radians:
            lat, lon = self.radians(points).T
            ring = np.cos(lat)
            points = np.column_stack([ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)])
        return Points(np.array(points, order="C"), self.norm, self.rule)

    def matrix(self, points: np.ndarray) -> np.ndarray:
        n, axes = len(points), np.ascontiguousarray(points.T)
        distances = np.empty((n, n))
        rows = max(_CELLS_AT_ONCE // n, 1)
        for top in range(0, n, rows):
            block = axes[:, top : top + rows, None]
            distances[top : top + rows] = self.between(block, axes[:, None, :])
        return distances


def _nint(values: np.ndarray) -> np.ndarray:
    """Round halves up; NumPy's own rounding takes them to the even neighbour."""
    return np.floor(values + 0.5)


def _squared(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    return np.square(p - q).sum(axis=0)


def _euclidean(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    return np.sqrt(_squared(p, q))


def _great_circle(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    north, east = np.sin(np.radians(np.abs(p - q)) / 2) ** 2
    haversine = north + east * (np.cos(np.radians(p[0])) * np.cos(np.radians(q[0])))
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def _geo_radians(x: np.ndarray) -> np.ndarray:
    """Coordinates are degrees.minutes. The published optima need this π, and truncation."""
    return 3.141592 * (np.trunc(x) + 5 * (x - np.trunc(x)) / 3) / 180


def _geo(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    p, q = _geo_radians(p), _geo_radians(q)
    north, east = np.cos(np.abs(p - q))
    cosine = 0.5 * ((1 + east) * north - (1 - east) * np.cos(p[0] + q[0]))
    return np.floor(TSPLIB_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


TSPLIB_METRICS = {
    **{
        f"{name}_{dimensions}D": Metric(between, rule, norm, dimensions)
        for name, (between, rule, norm) in {
            "EUC": (lambda p, q: _nint(_euclidean(p, q)), _points.HALF_UP, 2.0),
            "CEIL": (lambda p, q: np.ceil(_euclidean(p, q)), _points.UP, 2.0),
            "MAN": (lambda p, q: _nint(np.abs(p - q).sum(axis=0)), _points.HALF_UP, 1.0),
            "MAX": (lambda p, q: _nint(np.abs(p - q).max(axis=0)), _points.HALF_UP, np.inf),
        }.items()
        for dimensions in (2, 3)
    },
    "ATT": Metric(lambda p, q: np.ceil(np.sqrt(_squared(p, q) / 10)), _points.ATT),
    "GEO": Metric(_geo, _points.GEO, radians=_geo_radians),
}
METRICS = {
    "euclidean": Metric(_euclidean, _points.EXACT, dimensions=None),
    "great-circle": Metric(_great_circle, _points.GREAT_CIRCLE, radians=np.radians),
    **TSPLIB_METRICS,
}
