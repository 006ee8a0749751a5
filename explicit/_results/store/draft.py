"""Takes a store from nothing, or from wherever an earlier run stopped, to its end.

Strips collect in a folder that is named after the request and the dtype, so a task that outlives
its run cannot spoil another's. Their chunks move into place when all are there, and `zarr.json`
is written last.
"""

import json
import math
import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.atomic import atomic_path, folder_lock
from explicit._base.errors import InputError
from explicit._graph.graph import Graph
from explicit._results import storage
from explicit._results.figures import RowFigures
from explicit._results.passes import Runner, slices
from explicit._results.store import layout
from explicit._results.store.strips import DONE, Strips, TooNarrowError, writing
from explicit._results.supply import Supply
from explicit._solvers.contract import PIECE


class Draft:
    """The store at a path, as far as it has got. Making one changes nothing on disk.

    It refuses a path that holds anything but a store of this very request. A `dtype` of None
    stands for the smallest that holds all distances, which are integers.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        graph: Graph,
        sources: np.ndarray | None,
        cutoff: float | None,
        dtype: np.dtype | None,
    ) -> None:
        layout.zarr()
        self._path, self._dtype = Path(path), dtype
        self._request = layout.fingerprint(graph, sources, cutoff)
        self.finished = False
        if os.path.exists(self._path):
            with folder_lock(self._path):
                self._inspect()
        elif not os.path.isdir(self._path.parent):
            raise InputError(f"{path}: there is no folder {self._path.parent}. Make it first.")

    def _inspect(self) -> None:
        with writing(self._path):
            self.finished = layout.is_finished(self._path)
            if self.finished or (self._path / layout.UNFINISHED).exists():
                self._check_same()
            elif not self._is_empty_folder():
                raise InputError(
                    f"{self._path}: this exists and is not a store. Choose another name."
                )

    def complete(self, supply: Supply, runner: Runner, method: str, reason: str) -> None:
        """Write the strips that are missing, and then all that makes them a store.

        Of several writers to one path, each waits for the one before, and goes on from its work.
        """
        with writing(self._path):
            self._path.mkdir(exist_ok=True)
        with folder_lock(self._path):
            self._inspect()
            if not self.finished:
                self._fill(supply, runner, method, reason)

    def _fill(self, supply: Supply, runner: Runner, method: str, reason: str) -> None:
        with writing(self._path):
            self._write(layout.UNFINISHED, json.dumps({"attributes": self._header()}).encode())
        dtype = self._first_dtype(supply)
        while True:
            strips = self._strips(supply, dtype)
            try:
                runner.run(supply, strips.write, lambda *_: None, _missing(strips))
                break
            except TooNarrowError as error:
                least, most = error.args
                dtype = storage.smallest_dtype(least, most, after=dtype)
                shutil.rmtree(strips.folder, ignore_errors=True)
        with writing(self._path):
            self._finish(strips, method, reason)

    def _is_empty_folder(self) -> bool:
        """Empty, but for what a run that was killed during its first write may have left."""
        return self._path.is_dir() and all(
            file.match(".unfinished.*.part.json") for file in self._path.iterdir()
        )

    def _check_same(self) -> None:
        name = layout.METADATA if self.finished else layout.UNFINISHED
        document = layout.read_json(self._path, name)
        if layout.checked_header(self._path, document).get("request") != self._request:
            state = "a finished" if self.finished else "an unfinished"
            raise InputError(
                f"{self._path}: this is {state} store of another graph, or of other sources or "
                "another cutoff. Delete it, or choose another name."
            )
        stored = document.get("data_type")
        if self.finished and self._dtype is not None and self._dtype.name != stored:
            raise InputError(
                f"{self._path}: this store holds the distances as {stored}, not {self._dtype}. "
                "Delete it, or choose another name."
            )

    def _folder(self, dtype: Any) -> Path:
        how = "guessed" if self._dtype is None else "given"
        return self._path.absolute() / f"unfinished-{self._request[:16]}-{how}-{dtype}"

    def _first_dtype(self, supply: Supply) -> np.dtype:
        """What was asked for, or what an earlier run had come to, or what a sample needs."""
        if self._dtype is not None:
            return self._dtype
        for dtype in reversed(storage.INTEGERS):
            if self._folder(dtype).is_dir():
                return dtype
        return storage.smallest_dtype(*_sampled_extremes(supply))

    def _strips(self, supply: Supply, dtype: np.dtype) -> Strips:
        folder = self._folder(dtype)
        with writing(self._path):
            moved = self._path / layout.CHUNKS
            if (folder / DONE).is_dir() and moved.is_dir() and not (folder / moved.name).exists():
                moved.rename(folder / moved.name)  # the last run was killed while finishing
            for name in (layout.CHUNKS, DONE):
                (folder / name).mkdir(parents=True, exist_ok=True)
        return Strips(supply, folder, dtype, self._dtype is None)

    def _finish(self, strips: Strips, method: str, reason: str) -> None:
        supply, graph = strips.supply, strips.supply.graph
        with layout.reading(self._path):
            count = -(-len(supply.starts) // PIECE)
            figures = RowFigures.joined(map(strips.figures, range(count)))
        arrays = {"indptr": graph.indptr, "indices": graph.indices, "weights": graph.weights}
        with atomic_path(self._path / layout.COMPANION) as scratch:
            arrays.update(layout.packed_figures(figures))
            np.savez_compressed(scratch, **arrays)  # type: ignore[arg-type]
        attributes = self._header(
            directed=graph.directed,
            integer=graph.integer,
            description=graph.description,
            cutoff=layout.plain_cutoff(supply.cutoff),
            method=method,
            reason=reason,
        )
        nodes = attributes["nodes"] = layout.plain_labels(graph.nodes)
        if supply.chosen is not None:
            attributes["sources"] = [nodes[start] for start in supply.chosen.tolist()]
        for pattern in (".*.part*", f"{strips.folder.name}/{layout.CHUNKS}/*/.*.part"):
            for leftover in self._path.glob(pattern):
                leftover.unlink(missing_ok=True)
        shutil.rmtree(self._path / layout.CHUNKS, ignore_errors=True)  # of a draft in another dtype
        (strips.folder / layout.CHUNKS).rename(self._path / layout.CHUNKS)
        self._write(layout.METADATA, strips.metadata(attributes))
        for folder in self._path.glob(f"unfinished-{self._request[:16]}-*"):
            shutil.rmtree(folder, ignore_errors=True)
        (self._path / layout.UNFINISHED).unlink(missing_ok=True)

    def _header(self, **facts: Any) -> dict[str, Any]:
        return {layout.OURS: {"format": layout.VERSION, "request": self._request, **facts}}

    def _write(self, name: str, content: bytes) -> None:
        with atomic_path(self._path / name) as scratch:
            scratch.write_bytes(content)


def _missing(strips: Strips) -> list[slice]:
    """Parts of whole strips, about one of the solver's blocks each, that cover what is missing."""
    done, size = strips.done(), max(1, strips.supply.block // PIECE) * PIECE
    return [
        part
        for part in slices(len(strips.supply.starts), size)
        if not done.issuperset(range(part.start // PIECE, -(-part.stop // PIECE)))
    ]


def _sampled_extremes(supply: Supply) -> tuple[float, float]:
    """Distances that occur, and are likely near the least and the largest: by double sweeps."""
    least, most, count = math.inf, -math.inf, len(supply.starts)
    for at in sorted({count * eighth // 8 for eighth in range(8)}) if count else ():
        for _ in range(2):
            row = supply.row(at)
            finite = np.where(row < np.inf, row, 0)
            least, most = min(least, finite.min()), max(most, finite.max())
            at = int(finite[supply.starts].argmax())
    return least, most
