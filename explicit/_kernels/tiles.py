"""Matrices whose rows are interleaved in tiles, so that one vector holds a column of `ROWS` rows.

Entry (i, j) of a tiled matrix is `tiles[i // ROWS, j, i % ROWS]`. A set of a tile's rows is a
number with a bit for each. Nothing here checks bounds.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from explicit._kernels.lanes import address, intrinsic, spread
from explicit._kernels.scratch import aligned

ROWS = 32


def tiled(n: int, value: float, dtype: type) -> np.ndarray:
    """An n × n matrix of one value."""
    count = -(-n // ROWS)
    tiles = aligned((count * n, ROWS), dtype).reshape(count, n, ROWS)
    tiles.fill(value)
    return tiles


def untiled(tiles: np.ndarray) -> np.ndarray:
    """The square matrix, in the memory of its tiles."""
    n = tiles.shape[1]
    for tile in tiles:
        tile.reshape(ROWS, n)[:] = tile.T.copy()
    return tiles.reshape(-1, n)[:n]


def _column(context: Any, builder: Any, kinds: Any, values: Any, tile: int, j: int) -> Any:
    """A pointer to a tile's column, from the places of the two among an intrinsic's arguments."""
    located = values[tile], values[j], ir.IntType(64)(0)
    return address(context, builder, (kinds[tile], kinds[j], types.int64), located, ROWS)


@intrinsic
def gaining(typing: Any, tile: Any, k: Any, j: Any, length: Any) -> Any:
    """The rows in which column k plus `length` is less than column j."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        at = (_column(context, builder, signature.args, values, 0, i) for i in (1, 2))
        through, old = (builder.load(column, align=1) for column in at)
        less = builder.fcmp_ordered(
            "<", builder.fadd(through, spread(builder, values[3], ROWS)), old
        )
        return builder.zext(builder.bitcast(less, ir.IntType(ROWS)), ir.IntType(64))

    return types.uint64(tile, k, j, types.float64), generate


def _blend(builder: Any, column: Any, rows: Any, new: Any) -> None:
    """Store `new` in these rows of a column.

    The 1 passes through empty assembly, so that LLVM sees no choice. It would else store under a
    mask, which is slow on many of AMD's processors.
    """
    whole = ir.IntType(64 if new.type.element == ir.DoubleType() else 32)
    lanes, word = ir.VectorType(whole, ROWS), ir.IntType(32)
    one = builder.zext(
        builder.asm(ir.FunctionType(word, [word]), "", "=r,0", [word(1)], False), whole
    )
    rows = spread(builder, builder.trunc(rows, whole) if whole.width < 64 else rows, ROWS)
    bits = builder.lshr(rows, ir.Constant(lanes, list(range(ROWS))))
    mask = builder.sub(ir.Constant(lanes, None), builder.and_(bits, spread(builder, one, ROWS)))
    old = builder.bitcast(builder.load(column, align=1), lanes)
    change = builder.and_(builder.xor(old, builder.bitcast(new, lanes)), mask)
    builder.store(builder.bitcast(builder.xor(old, change), new.type), column, align=1)


@intrinsic
def lower(typing: Any, tile: Any, k: Any, j: Any, length: Any, rows: Any) -> Any:
    """In these `rows`, set column j to column k plus `length`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        through, into = (_column(context, builder, signature.args, values, 0, i) for i in (1, 2))
        new = builder.fadd(builder.load(through, align=1), spread(builder, values[3], ROWS))
        _blend(builder, into, values[4], new)

    return types.void(tile, k, j, types.float64, types.uint64), generate


@intrinsic
def assign(typing: Any, tile: Any, j: Any, value: Any, rows: Any) -> Any:
    """In these `rows`, set column j to `value`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        into = _column(context, builder, signature.args, values, 0, 1)
        _blend(builder, into, values[3], spread(builder, values[2], ROWS))

    return types.void(tile, j, types.int32, types.uint64), generate


@intrinsic
def size(typing: Any, rows: Any) -> Any:
    """The number of rows in a set."""
    return types.int64(types.uint64), lambda _, builder, __, values: builder.ctpop(values[0])
