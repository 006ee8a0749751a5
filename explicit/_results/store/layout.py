"""What a store's folder holds, for the code that writes it and the code that reads it.

A finished store is a Zarr 3 array, `zarr.json` and the chunks in `c`, beside `symapsp.npz` with
the graph and the figures of each row. An unfinished one has no `zarr.json`, so that no reader of
Zarr takes it for an array.
"""

import hashlib
import json
import math
import numbers
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._graph.graph import Graph
from explicit._results.figures import RowFigures

VERSION = 1
METADATA, CHUNKS, COMPANION, UNFINISHED = "zarr.json", "c", "symapsp.npz", "unfinished.json"
OURS = "symapsp"
"""The attribute that holds the format's version and the request."""


def zarr() -> Any:
    """The Zarr package, which is an extra."""
    try:
        package = import_module("zarr")
    except ImportError:
        package = None
    if package is None or package.__version__.startswith("2."):
        raise InputError("A .zarr store needs Zarr 3. Run: pip install 'symapsp[zarr]'")
    return package


class StoreError(InputError):
    """It names the store and the cure already."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a damaged file makes JSON, zip or Zarr raise into one error."""
    try:
        yield
    except StoreError:
        raise
    except Exception as error:
        cause = "".join(filter(str.isprintable, str(error)[:200])).rstrip(".")
        raise StoreError(
            f"{path}: the store is damaged or unreadable ({cause}). "
            "Copy it again, or delete it and solve again."
        ) from error


def checked_header(path: Path, document: Any) -> dict[str, Any]:
    """Our part of the attributes of `zarr.json` or `unfinished.json`, in a version that we read."""
    attributes = document.get("attributes") if isinstance(document, dict) else None
    header = attributes.get(OURS) if isinstance(attributes, dict) else None
    if not isinstance(header, dict) or not isinstance(header.get("format"), int):
        raise InputError(f"{path}: this Zarr store was not written by symapsp. Name another.")
    if header["format"] != VERSION:
        raise InputError(
            f"{path}: the store has format version {header['format']}, and this release reads "
            f"version {VERSION}. Upgrade symapsp."
        )
    return header


def is_finished(path: Path) -> bool:
    """`zarr.open` in its default mode turns a draft into an empty group, which does not count."""
    if not os.path.exists(path / METADATA):
        return False
    if not os.path.exists(path / UNFINISHED):
        return True
    with reading(path):
        return json.loads((path / METADATA).read_bytes())["node_type"] == "array"


def read_json(path: Path, name: str) -> Any:
    with reading(path):
        return json.loads((path / name).read_bytes())


def fingerprint(graph: Graph, sources: np.ndarray | None, cutoff: float | None) -> str:
    """A hash of all that decides the matrix and its labels."""
    sizes = len(graph.indices), None if sources is None else len(sources)
    facts = [plain_labels(graph.nodes), graph.directed, graph.integer, sizes, plain_cutoff(cutoff)]
    digest = hashlib.sha256(json.dumps(facts).encode())
    for array in (graph.indptr, graph.indices, np.empty(0) if sources is None else sources):
        digest.update(array.astype("<i8").tobytes())
    digest.update((graph.weights + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()


def plain_cutoff(cutoff: float | None) -> float | None:
    if cutoff is None or cutoff == math.inf:
        return None
    return int(cutoff) if cutoff % 1 == 0 else float(cutoff)


def plain_labels(labels: Sequence[Any]) -> list[Any]:
    """The labels as JSON values. A tuple becomes a list, which no label is."""
    return list(labels) if isinstance(labels, range) else [_plain(label) for label in labels]


def _plain(label: Any) -> Any:
    if label is None or isinstance(label, str | bool):
        return label
    if isinstance(label, numbers.Integral):
        return int(label)
    if isinstance(label, float | np.floating) and math.isfinite(label):
        return float(label)
    if isinstance(label, tuple):
        return [_plain(part) for part in label]
    raise InputError(
        f"A .zarr store cannot hold the node label {label!r}. "
        "Relabel the nodes with numbers, strings or tuples of these."
    )


def restored_labels(plain: list[Any]) -> tuple[Any, ...]:
    return tuple(restored_labels(label) if isinstance(label, list) else label for label in plain)


def packed_figures(figures: RowFigures) -> dict[str, np.ndarray]:
    """The figures as arrays. Totals are text, as integer ones can pass 64 bits."""
    totals = np.array([repr(total) for total in figures.totals], np.bytes_)
    return {**vars(figures), "totals": totals}


def unpacked_figures(arrays: Any, integer: bool) -> RowFigures:
    totals = list(map(int if integer else float, arrays["totals"].tolist()))
    return RowFigures(arrays["reached"], totals, arrays["least"], arrays["most"])  # type: ignore[arg-type]
