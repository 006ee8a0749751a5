"""Writes strips of rows into a draft's folder. This is the part that runs on workers.

Zarr encodes the chunks in memory. They are put on disk here, each whole or not at all, and a
strip counts as done only when the file of its figures has followed them.
"""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.atomic import atomic_path
from explicit._base.errors import InputError, LimitError
from explicit._results import storage
from explicit._results.figures import RowFigures
from explicit._results.store import layout
from explicit._results.supply import Supply
from explicit._solvers.contract import PIECE

DONE = "done"
_MOST_COLUMNS = 1 << 16


class TooNarrowError(Exception):
    """The dtype that was guessed cannot hold distances that go from args[0] to args[1]."""


@dataclass(frozen=True)
class Strips:
    """The rows of a supply, `PIECE` to a strip, in one dtype."""

    supply: Supply
    folder: Path
    dtype: np.dtype
    guessed: bool

    def done(self) -> set[int]:
        """The numbers of the strips that are on disk."""
        return {int(file.stem) for file in (self.folder / DONE).glob("[0-9]*.npz")}

    def figures(self, strip: int) -> RowFigures:
        with np.load(self.folder / DONE / f"{strip}.npz") as arrays:
            return layout.unpacked_figures(arrays, self.supply.graph.integer)

    def write(self, part: slice) -> None:
        """Compute and write the rows in `part`, which starts with a strip."""
        if not self.folder.is_dir():
            raise InputError(
                f"{self.folder.parent}: the store was removed, or a worker cannot see it. "
                "Choose a folder that every worker has under the same path."
            )
        supply, strip = self.supply, part.start // PIECE
        stored, filled = np.empty((PIECE, len(supply.graph.nodes)), self.dtype), 0
        figures, left = [], part.stop - part.start
        for sources, rows in supply.pieces(part):
            while len(sources):  # a supply's pieces may be of any size
                take = min(PIECE - filled, len(sources))
                figures.append(self._narrow(sources[:take], rows[:take], stored[filled:][:take]))
                sources, rows = sources[take:], rows[take:]
                filled, left = filled + take, left - take
                if filled == PIECE or not left:
                    self._put(strip, stored[:filled], RowFigures.joined(figures))
                    strip, filled, figures = strip + 1, 0, []

    def metadata(self, attributes: dict[str, Any]) -> bytes:
        """The text of `zarr.json`."""
        files: dict[str, Any] = {}
        self._array(files, len(self.supply.starts), attributes)
        return files[layout.METADATA].to_bytes()

    def _narrow(self, sources: np.ndarray, rows: np.ndarray, out: np.ndarray) -> RowFigures:
        """Store the rows in `out`, and return the figures of what was stored."""
        supply = self.supply
        try:
            storage.narrow(rows, out, supply.graph.integer, supply.large)
        except LimitError:
            if not self.guessed:
                raise
            raise TooNarrowError(*supply.figures_of((sources, rows)).extremes) from None
        return supply.figures_of((sources, rows if supply.graph.integer else storage.widen(out)))

    def _put(self, strip: int, rows: np.ndarray, figures: RowFigures) -> None:
        files: dict[str, Any] = {}
        self._array(files, len(rows), {})[:] = rows
        del files[layout.METADATA]
        chunks = self.folder / layout.CHUNKS / str(strip)
        with writing(self.folder.parent):
            chunks.mkdir(exist_ok=True)
            for key, encoded in files.items():
                with atomic_path(chunks / key.rpartition("/")[2]) as scratch:
                    scratch.write_bytes(encoded.as_numpy_array())
            with atomic_path(self.folder / DONE / f"{strip}.npz") as scratch:
                np.savez(scratch, **layout.packed_figures(figures))  # type: ignore[arg-type]

    def _array(self, files: dict[str, Any], rows: int, attributes: dict[str, Any]) -> Any:
        """A Zarr array with the store's chunks and codecs, which keeps its files in `files`."""
        zarr, n = layout.zarr(), len(self.supply.graph.nodes)
        across = max(1, -(-n // _MOST_COLUMNS))
        size = self.dtype.itemsize
        shuffle = "shuffle" if size > 1 else "bitshuffle"
        blosc = zarr.codecs.BloscCodec(typesize=size, cname="lz4", clevel=5, shuffle=shuffle)
        return zarr.create_array(
            zarr.storage.MemoryStore(files),
            shape=(rows, n),
            chunks=(PIECE, max(1, -(-n // across))),
            dtype=self.dtype,
            fill_value=storage.marker(self.dtype),
            compressors=[blosc, zarr.codecs.Crc32cCodec()],
            dimension_names=("source", "target"),
            attributes=attributes,
            zarr_format=3,
            config={"write_empty_chunks": True},  # so that a missing chunk can be told
        )


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Say what a failure to write means for the store at `path`."""
    try:
        yield
    except (OSError, InputError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        if not isinstance(cause, OSError):
            raise
        reason = os.strerror(cause.errno) if cause.errno else cause
        if cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise LimitError(
                f"{path}: the disk is full ({reason}). The finished blocks are kept: "
                "make room and run the same again to resume."
            ) from error
        raise InputError(f"{path}: cannot write the store: {reason}.") from error
