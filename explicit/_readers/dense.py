"""The edges of a dense matrix in a file, by the rules that hold for one in memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explicit._base.errors import InputError
from explicit._base.text import quoted
from explicit._graph.dense import from_labelled, match_labels
from explicit._readers.listing import Listing, Reading


def listing_of(
    reading: Reading,
    values: np.ndarray,
    empty: np.ndarray,
    labels: tuple[Sequence[Any], Sequence[Any]],
    lines: np.ndarray | None,
    kind: str,
) -> Listing:
    """`values[i, j]` leads from row i to column j. `labels` has those of the rows and columns."""
    try:
        _, tails, heads = match_labels(*labels)
    except InputError as error:
        raise reading.error(None, str(error)) from None
    apart = tails[:, None] != heads
    zero = (values == 0) & apart & ~empty
    blanks = bool((empty & apart).any())
    if zero.any():
        i, j = divmod(int(zero.argmax()), len(heads))
        line = None if lines is None else int(lines[i])
        cell = f"the 0 from {quoted(str(labels[0][i]))} to {quoted(str(labels[1][j]))}"
        if blanks:
            reading.doubt(
                line,
                f"other cells are empty, so {cell} was read as an edge of length 0. If it is no "
                "edge, write all missing edges alike.",
            )
        elif ((values == np.inf) & apart).any():
            raise reading.error(
                line,
                f"the matrix holds inf, so {cell} could be an edge of length 0 or no edge. For "
                "the first, leave missing edges empty or NaN; for the second, write inf for it.",
            )
    reading.notes.append("an empty cell is no edge" if blanks else "0 and inf mean no edge")
    edges = from_labelled(np.ma.array(values, mask=empty), *labels, np.nan if blanks else 0)
    weights = None if reading.unweighted else edges.weights
    return Listing(edges.nodes, edges.tails, edges.heads, weights, False, kind)
