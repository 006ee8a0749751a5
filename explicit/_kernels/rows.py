"""The inner loop of the matrix algorithms, written so that it compiles to vector instructions."""

import numpy as np

from explicit._base.jit import kernel


@kernel
def relax_row(row: np.ndarray, weight: float, onward: np.ndarray) -> None:
    """Lower each `row[i]` to `weight + onward[i]` where that is less."""
    for i in range(len(row)):
        length = weight + onward[i]
        # Without the + 0.0, LLVM stores under a mask, which is slow on many of AMD's processors.
        row[i] = (length if length < row[i] else row[i]) + 0.0
