"""Reads a heat map off a result of the explicit engine: from a matrix, a store or a solver."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.pictures import canvas, heatmap
from explicit._results import storage
from explicit._results.supply import Computed, Held, Supply

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STRIPS = 32  # a sample of a store comes from this many strips of chunks at most


def draw_heatmap(supply: Supply, sources: Sequence[Any], ax: "Axes | None") -> "Axes":
    canvas.check_axes(ax)
    nodes, count = supply.graph.nodes, len(supply.graph.nodes)
    chunks = getattr(getattr(supply, "matrix", None), "chunks", (None, None))
    rows = _sample(len(sources), chunks[0])
    columns = rows if supply.chosen is None else _sample(count, chunks[1])
    matrix = np.empty((0, len(columns)))
    if len(rows) and isinstance(supply, Held):
        matrix = storage.widen(supply.stored(np.ix_(rows, columns)))
    elif len(rows) and isinstance(supply, Computed):
        pieces = supply.plan.pieces(supply.starts[rows])
        matrix = np.concatenate([some[:, columns] for _, some in pieces])
    shown = [sources[at] for at in rows.tolist()]
    return heatmap.draw(ax, matrix, shown, [nodes[at] for at in columns.tolist()], count)


def _sample(count: int, chunk: int | None) -> np.ndarray:
    """Rising positions, always the same. Those of a chunked axis lie in few chunks."""
    pool = np.arange(count)
    if chunk and count > heatmap.SIDE:
        strips = -(-count // chunk)
        wanted = min(strips, max(_STRIPS, heatmap.SIDE // chunk + 2))
        pool = pool[np.isin(pool // chunk, np.linspace(0, strips - 1, wanted).round())]
    return np.sort(np.random.default_rng(0).choice(pool, min(len(pool), heatmap.SIDE), False))
