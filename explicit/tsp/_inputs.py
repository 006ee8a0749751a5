"""Turns whatever `solve` accepts into a problem."""

import os
import sys
from collections.abc import Hashable
from typing import Any

import numpy as np

from explicit._base.errors import InputError, NoPathError
from explicit._base.formats import GRAPH, SUFFIXES
from explicit._base.objects import library_of
from explicit._base.text import Source, suffix_of
from explicit._graph.convert import as_graph
from explicit._graph.frames import Frame, as_frame
from explicit._graph.graph import Graph
from explicit._problems.apsp import apsp
from explicit._readers.read import read as read_graph
from explicit.tsp._frames import coordinates, doubt_if_edges, doubt_zeros, lists_edges
from explicit.tsp._problem import Problem, as_numbers
from explicit.tsp._read import read
from explicit.tsp._size import check_size

SHORTEST_PATHS = "let the tour pass cities again with --shortest-paths (shortest_paths=True)"


def as_problem(given: Any, *, weight: str | None, shortest_paths: bool, closed: bool) -> Problem:
    """Return the problem, or raise NoPathError if it is plain that it has no tour."""
    frame = as_frame(given)
    if _is_graph(given) or (frame and lists_edges(frame)):
        graph = as_graph(given, weight=weight)
        check_size(len(graph.nodes), "the graph", needed=17 * len(graph.nodes) ** 2)
        problem = Problem(graph._dense(), cities=graph.nodes)
    elif isinstance(given, str | os.PathLike) or hasattr(given, "read"):
        if names_a_graph(given):
            named = None if weight == "weight" else weight
            graph = read_graph(given, weight=named, unweighted=weight is None)
            return as_problem(graph, weight="weight", shortest_paths=shortest_paths, closed=closed)
        problem = read(given)
    elif isinstance(given, Problem):
        problem = given
    else:
        problem = _from_frame(given, frame) if frame else _from_array(given)
        in_doubt = shortest_paths and problem.coordinates is None
        if in_doubt and np.count_nonzero(problem.distances == 0) > len(problem):
            raise InputError(
                "a 0 off the diagonal could be a distance or a missing arc. Write inf for a "
                "missing arc, or pass tsp.Problem(array) if 0 is a distance."
            )
        if frame and problem.coordinates is None:
            doubt_zeros(problem.distances, problem.cities)
    if shortest_paths:
        return _closure(problem, closed)
    if closed and problem._lacks_arcs():
        _refuse_dead_ends(problem)
    return problem


def is_closed(closed: bool | None, first: Hashable | None, last: Hashable | None) -> bool:
    """By default, a fixed end means an open path, and two equal ends mean a round trip."""
    if closed is None:
        return first == last
    if None not in (first, last) and closed != (first == last):
        raise InputError(
            f"a round trip cannot begin at {first!r} and end at {last!r}. Drop closed=True."
            if closed
            else f"an open path cannot both begin and end at {first!r}. Drop one of its ends."
        )
    return bool(closed)


def names_a_graph(source: Source) -> bool:
    """Tell whether the suffix is that of a graph format, and of no table of cities."""
    suffix = suffix_of(source)
    listed = suffix in SUFFIXES and SUFFIXES[suffix].kind == GRAPH
    return listed and suffix not in (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".npy")


def _refuse_dead_ends(problem: Problem) -> None:
    present = np.isfinite(problem.distances)  # with the diagonal
    for axis, way in enumerate(("into", "out of")):
        for i in np.flatnonzero(present.sum(axis=axis) == 1)[:1]:
            raise NoPathError(f"there is no tour: no arc leads {way} {problem.cities[i]!r}.")
    if len(problem) > 2:
        for i in np.flatnonzero((present | present.T).sum(axis=1) == 2)[:1]:
            raise NoPathError(
                f"no tour visits every city just once: {problem.cities[i]!r} has only one "
                f"neighbour. You can {SHORTEST_PATHS}."
            )


def _is_graph(given: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return bool(
        isinstance(given, Graph) or library_of(given) or (sparse and sparse.issparse(given))
    )


def _from_frame(given: Any, frame: Frame) -> Problem:
    if frame.rows is None and frame.numbered:
        return _from_array(frame.cells().tolist())
    if (found := coordinates(frame)) is None:
        return Problem(given)
    return Problem.from_coordinates(found[0], metric=found[1], cities=frame.rows)


def _from_array(given: Any) -> Problem:
    table = as_numbers(given, "the problem")
    if table.size == 0:
        return Problem(np.zeros((0, 0)))
    if table.ndim != 2 or table.shape[1] not in (2, 3, len(table)):
        raise InputError(
            f"an array of shape {table.shape} is no problem. Give a square matrix of distances, "
            "or two or three coordinates for each city."
        )
    if len(table) != table.shape[1]:
        problem = Problem.from_coordinates(table)
        if isinstance(given, list):
            doubt_if_edges(table)
        return problem
    if len(table) in (2, 3) and not np.isin(np.ma.filled(table, 0).diagonal(), (0, np.inf)).all():
        raise InputError(
            f"an array of shape {table.shape} could hold distances or coordinates. "
            "Say which, with tsp.Problem(array) or tsp.Problem.from_coordinates(array)."
        )
    return Problem(table)


def _closure(problem: Problem, round_trip: bool) -> Problem:
    """The same cities at their shortest-path distances, with the paths behind those."""
    tails, heads = np.nonzero(np.isfinite(problem.distances))
    paths = apsp(Graph(tails, heads, problem.distances[tails, heads], nodes=problem.cities))
    i, j = divmod(int(paths.matrix.argmax()), len(problem))
    if round_trip and np.isinf(paths.matrix[i, j]):
        raise NoPathError(
            f"there is no tour: no path leads from {problem.cities[i]!r} to "
            f"{problem.cities[j]!r}. Keep one strongly connected component of the graph."
        )
    matrix = paths.matrix
    if (problem.distances == problem.distances.T).all():
        matrix = np.minimum(matrix, matrix.T)  # float sums can differ with the direction
    closed = Problem(matrix, cities=problem.cities, name=problem.name)
    closed.coordinates, closed._geographic = problem.coordinates, problem._geographic
    closed._path = paths.path
    return closed
