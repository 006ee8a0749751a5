"""Writes a distance matrix to a single file."""

import csv
import numbers
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.atomic import atomic_path
from explicit._base.errors import InputError
from explicit._results.passes import slices
from explicit._results.storage import widen
from explicit._results.supply import Held


def save(path: str | os.PathLike[str], held: Held, sources: Sequence[Any]) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".npy", ".csv"):
        raise InputError(
            f"{path}: a matrix is saved as .npy, .csv or .zarr. Use one of these endings."
        )
    with atomic_path(path) as scratch:
        if suffix == ".npy":
            _write_npy(scratch, held)
        else:
            _write_csv(scratch, held, sources)


def _rows(held: Held) -> Iterator[np.ndarray]:
    """Row by row, so that Ctrl-C is heard."""
    for part in slices(len(held.starts), held.block):
        yield from held.stored(part)


def _write_npy(path: Path, held: Held) -> None:
    header = {"descr": held.dtype.str, "fortran_order": False, "shape": held.matrix.shape}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for row in _rows(held):
            file.write(row.tobytes())


def _write_csv(path: Path, held: Held, sources: Sequence[Any]) -> None:
    text = "{:.0f}".format if held.graph.integer else repr
    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(["source", *map(csv_label, held.graph.nodes)])
        for source, row in zip(sources, _rows(held), strict=True):
            writer.writerow([csv_label(source), *map(text, (widen(row) + 0.0).tolist())])


def csv_label(label: Any) -> str:
    """The label as text, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = str(label)
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and not isinstance(label, numbers.Real) else text
