"""NumPy's `.npy` and SciPy's `.npz`. Nothing in them is unpickled."""

import io
import math
from typing import Any

import numpy as np

from explicit._base.errors import LimitError
from explicit._base.names import listed
from explicit._graph.convert import edges_of
from explicit._graph.dense import could_be_edges
from explicit._readers.archive import members, repacked
from explicit._readers.dense import listing_of
from explicit._readers.labels import number_ends
from explicit._readers.listing import Listing, Reading


def parse_npy(reading: Reading) -> Listing:
    return _dense(reading, _array(reading, reading.data))


def parse_npz(reading: Reading) -> Listing:
    contents = members(reading)
    arrays = {name.removesuffix(".npy"): _array(reading, data) for name, data in contents.items()}
    if len(arrays) == 1:
        return _dense(reading, *arrays.values())
    if not {"format", "shape", "data"} <= arrays.keys():
        raise reading.error(
            None,
            f"it holds the arrays [{listed(list(arrays))}]. Save a sparse matrix with "
            "scipy.sparse.save_npz, or one square array with numpy.save.",
        )
    from scipy.sparse import load_npz

    with reading.faults("sparse matrix"):
        count = _side(reading, tuple(map(int, arrays["shape"].tolist())))
        _real(reading, arrays["data"])
        matrix: Any = load_npz(repacked(contents))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # SciPy's compiled code trusts the indices
            if (np.diff(matrix.indptr) < 0).any():
                raise ValueError("indptr must not fall")
        edges = edges_of(matrix)
    tails, heads = edges.tails.astype(np.int64), edges.heads.astype(np.int64)
    weights = None if reading.unweighted else _real(reading, edges.weights)
    for at in np.flatnonzero(np.isnan(weights))[:1] if weights is not None else ():
        raise reading.error(None, f"the edge {tails[at]} -> {heads[at]} has weight NaN. Fix it.")
    return Listing(range(count), tails, heads, weights, False, "SciPy sparse matrix")


def _array(reading: Reading, data: bytes) -> np.ndarray:
    """Load one array, after making sure that the file backs the size in its header."""
    file, npy = io.BytesIO(data), np.lib.format
    with reading.faults("NumPy array"):
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        if dtype.hasobject:
            raise reading.error(
                None, "it holds pickled objects, which are never loaded. Save an array of numbers."
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - file.tell():
            raise reading.error(None, "the array is shorter than its header says. Is it cut short?")
        if max(shape, default=0) > max(len(data), 2**31):
            raise LimitError(f"{reading.text.name}: an array's shape passes the limit of 2**31.")
        return np.load(io.BytesIO(data), allow_pickle=False)


def _real(reading: Reading, values: np.ndarray) -> np.ndarray:
    """The values in a type that a `Listing` has."""
    if values.dtype.kind not in "biuf":
        raise reading.error(None, f"it holds {values.dtype.name}, and weights are real numbers.")
    if values.dtype.kind == "f":
        return values.astype(np.float64, copy=False)
    return values.astype(object if int(values.max(initial=0)) >= 2**63 else np.int64, copy=False)


def _side(reading: Reading, shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        size = " × ".join(map(str, shape[:9])) or "one number"
        raise reading.error(None, f"the array is {size}, but a graph's matrix is square.")
    return reading.claimed(None, str(shape[0]))


def _dense(reading: Reading, array: np.ndarray) -> Listing:
    values = _real(reading, array)
    if values.ndim == 2 and len(values) > values.shape[1] and values.shape[1] in (2, 3):
        ends = values[:, :2]
        if (abs(ends) < 2**53).all() and (ends % 1 == 0).all():
            return _rows_of_edges(reading, values)
    nodes = range(_side(reading, values.shape))
    if len(nodes) <= 3 and could_be_edges(values.tolist()):
        reading.doubt(None, "it was read as a matrix. If each row is an edge, save it as text.")
    if array.dtype.kind in "iu" and (array == (top := np.iinfo(array.dtype).max)).any():
        reading.doubt(None, f"{top} was read as a length. If it means no edge, save inf instead.")
    empty = values != values
    if empty.any():
        reading.doubt(None, "NaN was read as an empty cell.")
    return listing_of(reading, values, empty, (nodes, nodes), None, "NumPy matrix")


def _rows_of_edges(reading: Reading, values: np.ndarray) -> Listing:
    reading.doubt(None, "the array is not square, so each of its rows was read as an edge.")
    weights = values[:, 2] if values.shape[1] == 3 and not reading.unweighted else None
    for row in np.flatnonzero(weights != weights)[:1] if weights is not None else ():
        raise reading.error(None, f"the edge in row {row} has weight NaN. Fix it.")
    ends = number_ends(*values[:, :2].astype(np.int64).T)
    return Listing(*ends, weights, False, "NumPy array of edges")
