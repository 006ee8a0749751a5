"""A travelling salesman problem: cities and the distances between them."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from explicit._base.errors import InputError
from explicit._graph.frames import as_frame
from explicit.tsp._frames import matched_distances
from explicit.tsp._metrics import MAX_COORDINATE, METRICS, Metric
from explicit.tsp._size import MAX_DISTANCE, MAX_EXACT, check_count, check_size

_PROBES = 2**22  # distances between points that are tried, to tell whether all are whole


class Problem:
    """Cities and the distances between them.

    Parameters
    ----------
    distances : square array
        Entry (i, j) is the distance from city i to city j. Zero is a distance; infinity or a
        masked entry is a missing arc. The diagonal is ignored. The array is copied. A data
        frame is matched by label, and its empty cells are missing arcs.
    cities : iterable, optional
        The cities' labels, by default 0 to n − 1.
    name : str, optional

    Attributes
    ----------
    name : str
    cities : tuple
    distances : ndarray
        Read-only, of float64, with zeros on the diagonal. A problem made from coordinates builds
        this matrix only when it is asked for.
    coordinates : ndarray or None
        One row for each city, if their places are known.

    Raises
    ------
    InputError
        If the matrix is not square, or a distance is negative or no number.
    LimitError
        If there are more than 50,000 cities, or the matrix does not fit in memory.

    Examples
    --------
    >>> from explicit import tsp
    >>> problem = tsp.Problem([[0, 1, 9], [9, 0, 2], [3, 9, 0]], cities="abc")
    >>> problem.length("abc"), problem.length("cba")
    (6, 27)
    """

    coordinates: np.ndarray | None = None
    _description = "a matrix of distances"
    _geographic = False
    _metric: Metric | None = None  # set if the distances follow from `_places`
    _places: np.ndarray
    _path: Callable[[Any, Any], Iterable[Any]] | None = None  # the walk behind a distance

    def __init__(
        self, distances: ArrayLike, *, cities: Iterable[Hashable] | None = None, name: str = ""
    ) -> None:
        if frame := as_frame(distances):
            distances, labels = matched_distances(frame)
            cities = labels if cities is None else cities
        given = as_numbers(distances, "distances")
        if given.ndim != 2 or given.shape[0] != given.shape[1]:
            raise InputError(f"a matrix of distances must be square, not of shape {given.shape}.")
        check_size(len(given), name or "the problem")
        self._label(len(given), cities, name)
        matrix = np.array(given, dtype=np.float64, order="C")
        if np.ma.is_masked(given):
            matrix[np.ma.getmaskarray(given)] = np.inf
        self._adopt(matrix, MAX_EXACT if given.dtype.kind in "iu" else MAX_DISTANCE)

    @classmethod
    def from_coordinates(
        cls,
        points: ArrayLike,
        *,
        metric: str = "euclidean",
        cities: Iterable[Hashable] | None = None,
        name: str = "",
    ) -> Self:
        """Return the problem of visiting `points`, an array with one row for each city.

        `metric` is "euclidean" (not rounded), "great-circle" (kilometres, from latitude and
        longitude in degrees), or a TSPLIB weight type such as "EUC_2D". There may be up to
        200,000 points.

        Examples
        --------
        >>> from explicit import tsp
        >>> tsp.Problem.from_coordinates([(0, 0), (1.5, 2)]).length([0, 1])
        5.0
        """
        if metric not in METRICS:
            raise InputError(f"unknown metric {metric!r}. Choose from {', '.join(METRICS)}.")
        measure = METRICS[metric]
        places = np.ma.filled(as_numbers(points, "coordinates").astype(np.float64), np.nan)
        places = np.asarray(places)
        if places.ndim != 2 or places.shape[1] != (measure.dimensions or max(places.shape[1], 1)):
            raise InputError(
                f"coordinates of shape {places.shape} do not suit the metric {metric}. "
                f"Give a row of {measure.dimensions or 'one or more'} numbers for each city."
            )
        check_count(len(places), name or "the problem")
        problem = cls.__new__(cls)
        problem._label(len(places), cities, name)
        limits = (90, 360) if metric == "great-circle" else MAX_COORDINATE
        for i, axis in np.argwhere(~(np.abs(places) <= limits))[:1]:
            limit = np.broadcast_to(limits, places.shape[1])[axis]
            raise InputError(
                f"city {problem.cities[i]!r} has the coordinate {places[i, axis]:g}. "
                f"It must lie between {-limit:g} and {limit:g}."
            )
        problem._metric, problem._places = measure, places
        problem.coordinates, problem._geographic = places.copy(), measure.radians is not None
        probes = places[:: -(-(len(places) ** 2) // _PROBES)]
        rows = (measure.between(probe[:, None], places.T) for probe in probes)
        problem._whole = all(map(_is_whole, rows))
        problem._description = f"{places.shape[1]} coordinates each, {metric} distances"
        return problem

    def _label(self, n: int, cities: Iterable[Hashable] | None, name: str) -> None:
        if n == 0:
            raise InputError("there are no cities. A tour needs at least one.")
        self.name = name
        self.cities: tuple[Any, ...] = tuple(range(n) if cities is None else cities)
        if len(self.cities) != n:
            raise InputError(f"{len(self.cities)} labels were given for {n} cities.")
        self._index = {city: i for i, city in enumerate(self.cities)}
        if len(self._index) != n:
            twice = Counter(self.cities).most_common(1)[0][0]
            raise InputError(f"two cities have the label {twice!r}. Give each its own.")

    def _adopt(self, matrix: np.ndarray, limit: float) -> None:
        np.fill_diagonal(matrix, 0)
        self._whole = True
        for i, row in enumerate(matrix):
            usable = (row >= 0) & (row < limit)
            for j in np.flatnonzero(~usable & (row != np.inf))[:1]:
                raise InputError(
                    f"the distance from {self.cities[i]!r} to {self.cities[j]!r} is {row[j]:g}. "
                    f"It must be at least 0 and below {limit:.4g}, or inf for a missing arc."
                )
            self._whole = self._whole and _is_whole(row[usable])
        matrix.flags.writeable = False
        self.distances = matrix

    @cached_property
    def distances(self) -> np.ndarray:
        """The matrix of distances."""
        assert self._metric
        check_size(len(self), self.name or "the problem")
        matrix = self._metric.matrix(self._places)
        np.fill_diagonal(matrix, 0)
        matrix.flags.writeable = False
        return matrix

    def _lacks_arcs(self) -> bool:
        return not self._metric and bool(np.isinf(self.distances.max()))

    def __len__(self) -> int:
        return len(self.cities)

    def __repr__(self) -> str:
        return f"<Problem {self.name + ' ' if self.name else ''}of {len(self):,} cities>"

    def length(self, tour: Iterable[Hashable], *, closed: bool = True) -> int | float:
        """Return the length of a round trip that names every city once.

        It is an exact int if all distances are whole numbers, and inf if an arc is missing.
        With `closed=False`, the way back from the last city to the first is left out.

        Examples
        --------
        >>> from explicit import tsp
        >>> tsp.Problem([[0, 2], [3, 0]]).length([1, 0])
        5
        """
        return self._length(np.array(self._order(tour)), closed)

    def _number(self, city: Hashable | None, role: str) -> int:
        """The position of a city among `cities`, or -1 for None."""
        if city is None:
            return -1
        if not isinstance(city, Hashable) or city not in self._index:
            raise InputError(
                f"the {role} city, {city!r}, is no city of the problem. Give a label such as "
                f"{self.cities[0]!r}."
            )
        return self._index[city]

    def _order(self, tour: Iterable[Hashable]) -> list[int]:
        order: dict[int, None] = {}
        for city in tour:
            if city not in self._index:
                raise InputError(f"the tour visits {city!r}, which is no city of the problem.")
            if self._index[city] in order:
                raise InputError(f"the tour visits {city!r} twice. Name every city once.")
            order[self._index[city]] = None
        if len(order) < len(self):
            missed = next(city for city, i in self._index.items() if i not in order)
            raise InputError(f"the tour misses {missed!r}. Name every city once.")
        return list(order)

    def _length(self, order: np.ndarray, closed: bool = True) -> int | float:
        tails = order if closed and len(order) > 1 else order[:-1]
        heads = np.roll(order, -1)[: len(tails)]
        if self._metric:
            arcs = self._metric.between(self._places[tails].T, self._places[heads].T)
        else:
            arcs = self.distances[tails, heads]
        if self._whole and _is_whole(arcs):
            return sum(arcs.astype(np.int64).tolist())
        return math.fsum(arcs.tolist())


def _is_whole(distances: np.ndarray) -> bool:
    return bool((distances == np.floor(distances)).all() and distances.max(initial=0) < MAX_EXACT)


def as_numbers(values: ArrayLike, what: str) -> np.ndarray:
    """Return `values` as an array of real numbers, with its mask if it has one."""
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise InputError(f"the rows of {what} differ in length.") from None
    if array.dtype.kind not in "iuf":
        raise InputError(
            f"{what} must be an array of floats or 64-bit integers, not of {array.dtype}."
        )
    return array
