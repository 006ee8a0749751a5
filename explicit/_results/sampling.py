"""Reads a heat map off a result of the explicit engine: from a matrix, a store or a solver."""

from typing import TYPE_CHECKING

import numpy as np

from explicit._base.pictures import canvas, heatmap
from explicit._results import storage
from explicit._results.supply import Computed, Held

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from explicit._results.queries import Queries

_STRIPS = 32  # a sample of a store comes from this many strips of chunks at most


def draw_heatmap(result: "Queries", ax: "Axes | None") -> "Axes":
    canvas.check_axes(ax)
    supply, count = result._supply, len(result.nodes)
    chunks = getattr(getattr(supply, "matrix", None), "chunks", (None, None))
    rows = _sample(len(result.sources), chunks[0])
    columns = rows if supply.chosen is None else _sample(count, chunks[1])
    matrix = np.empty((0, len(columns)))
    if len(rows) and isinstance(supply, Held):
        matrix = storage.widen(supply.stored(np.ix_(rows, columns)))
    elif len(rows) and isinstance(supply, Computed):
        pieces = supply.plan.pieces(supply.starts[rows])
        matrix = np.concatenate([some[:, columns] for _, some in pieces])
    sources = [result.sources[at] for at in rows.tolist()]
    return heatmap.draw(ax, matrix, sources, [result.nodes[at] for at in columns.tolist()], count)


def _sample(count: int, chunk: int | None) -> np.ndarray:
    """Rising positions, always the same. Those of a chunked axis lie in few chunks."""
    pool = np.arange(count)
    if chunk and count > heatmap.SIDE:
        strips = -(-count // chunk)
        wanted = min(strips, max(_STRIPS, heatmap.SIDE // chunk + 2))
        pool = pool[np.isin(pool // chunk, np.linspace(0, strips - 1, wanted).round())]
    return np.sort(np.random.default_rng(0).choice(pool, min(len(pool), heatmap.SIDE), False))
