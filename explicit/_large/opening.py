"""Opens a finished store."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._base.threads import worker_count
from explicit._graph.graph import Graph
from explicit._results import storage
from explicit._results.distances import Distances
from explicit._results.passes import Runner
from explicit._results.store import layout
from explicit._results.supply import Held


def open_zarr(path: str | os.PathLike[str]) -> Distances:
    """Open a store that `write_zarr` or `Distances.save` wrote.

    The figures are ready at once. Other queries read the chunks that they need, and ``matrix`` is
    a read-only ``zarr.Array``.

    Raises
    ------
    InputError
        If the store is missing, unfinished, damaged, or of a later format. A query, or a slice of
        ``matrix``, raises it too if the store was since damaged, moved or replaced.

    Examples
    --------
    >>> import tempfile
    >>> from symapsp import explicit
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     explicit.apsp((["a", "b"], ["b", "c"], [2, 3])).save(f"{folder}/abc.zarr")
    ...     list(explicit.open_zarr(f"{folder}/abc.zarr").path("a", "c"))
    ['a', 'b', 'c']
    """
    zarr, folder = layout.zarr(), Path(path)
    from explicit._results.store.guarded import GuardedStore

    _check_finished(folder)
    document = layout.read_json(folder, layout.METADATA)
    header = layout.checked_header(folder, document)
    with layout.reading(folder):
        attributes, cutoff = document["attributes"], header["cutoff"]
        with np.load(folder / layout.COMPANION) as arrays:
            graph = _graph(arrays, layout.restored_labels(attributes["nodes"]), header)
            figures = layout.unpacked_figures(arrays, graph.integer)
        sources = None
        if "sources" in attributes:
            labels = layout.restored_labels(attributes["sources"])
            sources = np.array([graph.index(label) for label in labels], np.int64)
        store = GuardedStore(folder.absolute())
        held = _OnDisk(graph, sources, cutoff, zarr.open_array(store, mode="r"))
        held.path, rows = folder, len(held.starts)
        if (
            layout.fingerprint(graph, sources, cutoff) != header["request"]
            or held.matrix.shape != (rows, len(graph.nodes))
            or held.matrix.fill_value != storage.marker(held.dtype)
            or len(figures.totals) != rows
        ):
            raise ValueError("its graph, labels and matrix do not belong together")
        _check_chunks(folder, held.matrix)
        runner = Runner(worker_count(None))
        return Distances(held, runner, header["method"], header["reason"], figures=figures)


class _OnDisk(Held):
    path: Path

    def stored(self, index: Any) -> Any:
        with layout.reading(self.path):
            return self.matrix[index]


def _check_finished(folder: Path) -> None:
    if layout.is_finished(folder):
        return
    if os.path.exists(folder / layout.UNFINISHED):
        raise InputError(
            f"{folder}: the store is unfinished. Run the command that wrote it again, to resume."
        )
    problem = "this is not a store of distances" if os.path.exists(folder) else "no such store"
    raise InputError(f"{folder}: {problem}. Write one with `symapsp solve FILE -o NAME.zarr`.")


def _graph(arrays: Any, nodes: tuple[Any, ...], header: dict[str, Any]) -> Graph:
    """The stored graph, through the validation of any other, as kernels do not check bounds."""
    degrees, heads, weights = np.diff(arrays["indptr"]), arrays["indices"], arrays["weights"]
    if degrees.sum() != len(heads):
        raise ValueError("its graph is cut short")
    return Graph(
        np.repeat(np.arange(len(nodes)), degrees),
        heads,
        weights.astype(np.int64) if header["integer"] else weights,
        nodes=nodes,
        directed=header["directed"],
        description=header["description"],
    )


def _check_chunks(folder: Path, matrix: Any) -> None:
    """Find a missing chunk now, and not only when a query needs it."""
    down, across = (
        -(-size // step) for size, step in zip(matrix.shape, matrix.chunks, strict=True)
    )
    wanted = set(map(str, range(across)))
    for strip in range(down):
        if absent := wanted.difference(os.listdir(folder / layout.CHUNKS / str(strip))):
            raise ValueError(f"the chunk {layout.CHUNKS}/{strip}/{min(absent)} is missing")
