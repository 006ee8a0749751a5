"""The one validation: edges in any state go in, sorted arcs without repeats come out."""

import numbers
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.memory import check_fits

EXACT = 2**53
"""A float64 holds every integer up to this size."""

MAX_NODES = 2**31 - 1
_PIECE = 1 << 16
_GAPS = "If the ids have gaps, use them as labels with Graph.from_edges."

EdgeNamer = Callable[[int], str]
Real = numbers.Real | Decimal | np.bool_


def check_node_count(count: int) -> None:
    if count < 0:
        raise InputError(f"A graph cannot have {count} nodes.")
    if count > MAX_NODES:
        raise LimitError(
            f"The graph has {count:,} nodes, and the explicit engine's limit is {MAX_NODES:,}. "
            + _GAPS
        )
    check_fits(24 * count, f"A graph of {count:,} nodes", _GAPS)


def positions(values: Any, what: str) -> np.ndarray:
    """`values` as a flat array of whole numbers."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{what} must be a flat array, but its shape is {array.shape}.")
    if array.size and array.dtype.kind not in "iu":
        raise InputError(
            f"{what} must hold whole positions, not {array.dtype}. "
            "For edges between labels, use Graph.from_edges."
        )
    return array.astype(np.int64, copy=False)


def pieces(array: np.ndarray) -> Iterator[np.ndarray]:
    """Slices so short that temporaries stay in the cache."""
    return (array[start : start + _PIECE] for start in range(0, len(array), _PIECE))


def checked_weights(values: Any, count: int, edge: EdgeNamer) -> tuple[np.ndarray, bool]:
    """The weights as float64, and whether their type was an integer one."""
    if isinstance(values, list | tuple):
        if len(values) != count:
            raise InputError(f"There are {count} edges but {len(values)} weights.")
        return _from_objects(values, edge)
    if np.ma.isMaskedArray(values):
        return checked_weights(values.tolist(), count, edge)
    array = np.asarray(values)
    if array.shape != (count,):
        raise InputError(f"There are {count} edges, but the weights have shape {array.shape}.")
    if array.dtype.kind not in "biuf":
        return _from_objects(array.tolist(), edge)
    whole = array.dtype.kind != "f"
    if count and whole:
        for at in (int(array.argmin()), int(array.argmax())):
            _check_exact(int(array[at]), at, edge)
    weights = np.ascontiguousarray(array, dtype=np.float64)
    if count and not weights.min() > -np.inf:
        at = int(np.argmin(weights > -np.inf))
        raise InputError(
            f"The edge {edge(at)} has weight {weights[at]}, which is not a length. "
            "Fix it, drop the edge, or pass unweighted=True."
        )
    return weights, whole


def _from_objects(values: list[Any] | tuple[Any, ...], edge: EdgeNamer) -> tuple[np.ndarray, bool]:
    kinds = set(map(type, values))
    wrong = {kind for kind in kinds if not issubclass(kind, Real)}
    if wrong:
        at = next(at for at, value in enumerate(values) if type(value) in wrong)
        raise InputError(
            f"The edge {edge(at)} has weight {values[at]!r}, which is not a real number. "
            "Fix it, or pass unweighted=True."
        )
    whole = {kind for kind in kinds if issubclass(kind, numbers.Integral)}
    if whole:
        for at, value in enumerate(values):
            if type(value) in whole and not -EXACT <= value <= EXACT:
                _check_exact(int(value), at, edge)
    weights, _ = checked_weights(np.array(values, dtype=np.float64), len(values), edge)
    if whole and whole != kinds:  # inf is no edge, so it does not make floats of the others
        return weights, all(type(value) in whole or value == np.inf for value in values)
    return weights, whole == kinds


def _check_exact(weight: int, at: int, edge: EdgeNamer) -> None:
    if abs(weight) > EXACT:
        raise LimitError(
            f"The edge {edge(at)} has an integer weight beyond 2**53, the explicit engine's limit "
            "for exact sums. Scale the weights down, or pass floats to accept rounding."
        )


def all_whole(weights: np.ndarray) -> bool:
    return all((np.rint(piece) == piece).all() for piece in pieces(weights))


def sorted_arcs(
    n: int, tails: np.ndarray, heads: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray | None]:
    """CSR arrays of the arcs, sorted by tail and head. Of parallel arcs the lightest stays.

    The fourth array holds the heaviest weights, if any differ from the lightest.
    """
    heaviest = None
    keys = tails.astype(np.int64) * n + heads
    if not (keys[1:] > keys[:-1]).all():
        order = np.argsort(keys)
        keys = keys[order]
        firsts = np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1])))
        given = weights[order]
        weights = np.minimum.reduceat(given, firsts)
        if len(firsts) < len(given):
            heaviest = np.maximum.reduceat(given, firsts)
            heaviest = heaviest if (heaviest != weights).any() else None
        kept = order[firsts]
        tails, heads = tails[kept], heads[kept]
    indptr = np.zeros(n + 1, np.int64)
    np.cumsum(np.bincount(tails, minlength=n), out=indptr[1:])
    return indptr, heads.astype(np.int32), weights, heaviest
