"""What a data frame holds for a tour: edges, distances or coordinates."""

from typing import Any

import numpy as np

from explicit._base.doubts import doubt
from explicit._graph import dense, frames
from explicit._graph.frames import Frame
from explicit._graph.graph import Graph
from explicit.tsp._size import check_size

_AXES = (("x", "y", "z"), ("x", "y"), ("lat", "lon"))
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "long": "lon", "lng": "lon"}


def lists_edges(frame: Frame) -> bool:
    return frames.as_matrix(frame) is None and frames.edge_columns(frame) is not None


def coordinates(frame: Frame) -> tuple[np.ndarray, str] | None:
    """The points and their metric, if the columns are named as in a file, or only two or three."""
    if frame.pivoted or frames.as_matrix(frame) is not None:
        return None
    keys = [_SYNONYMS.get(key := name.strip().lower(), key) for name in frame.names]
    axes = next((axes for axes in _AXES if set(axes) <= set(keys)), None)
    if axes is None and (len(keys) not in (2, 3) or len(keys) == frame.height):
        return None
    chosen = frame.columns if axes is None else [frame.columns[keys.index(a)] for a in axes]
    points = np.array(frame._replace(columns=chosen).cells().tolist())
    return points, "great-circle" if axes == ("lat", "lon") else "euclidean"


def matched_distances(frame: Frame) -> tuple[np.ndarray, Any]:
    """The matrix with its columns in the order of its rows, and the cities.

    An empty cell is a missing arc, and 0 is a distance.
    """
    matrix = frames.as_matrix(frame) or frames.as_matrix_anyway(frame)
    check_size(n := len({*matrix.rows}), "the frame", needed=40 * n * len(matrix.columns))
    found = dense.from_labelled(*matrix, missing=np.nan)
    graph = Graph(found.tails, found.heads, found.weights, nodes=found.nodes)
    return graph._dense(), graph.nodes


def doubt_zeros(matrix: np.ndarray, cities: Any) -> None:
    """NetworkX writes 0 for a missing arc, so zeros that are no twin cities are suspect."""
    for i, j in np.argwhere(matrix == 0):
        if i != j and (matrix[i] != matrix[j]).any():
            doubt(
                f"The 0 from {cities[i]!r} to {cities[j]!r} was read as a distance. If 0 means "
                "that there is no arc, pass explicit.as_graph(frame); if not, tsp.Problem(frame)."
            )
            return


def doubt_if_edges(rows: Any) -> None:
    """Warn if rows that were read as points in space also list the edges of a graph."""
    table = np.asarray(rows)
    ends = table[:, :2]
    if table.shape[1] != 3 or (ends[:, 0] == ends[:, 1]).any():
        return
    ids = np.unique(ends)
    counted = len(ids) <= len(table) and ids[0] in (0, 1) and (np.diff(ids) == 1).all()
    if counted and len(np.unique(ends, axis=0)) == len(table):
        doubt(
            "The rows were read as coordinates, but each could be an edge. For edges pass "
            f"{dense.AS_EDGES}; for points, tsp.Problem.from_coordinates(rows)."
        )
