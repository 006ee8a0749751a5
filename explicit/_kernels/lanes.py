"""Vectors of 32 numbers as values inside kernels, one lane for each source or column.

LLVM keeps such a value in vector registers and lowers its operations to whatever the processor
has. Numba's own loops would write an accumulator back to memory after every arc.
Nothing here checks bounds.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic
from numba.extending import models, register_model

from explicit._kernels import scratch

LANES = 32
TILE = 8
"""The number of columns that `transpose` writes: one cache line of float64."""

intrinsic: Callable[[Callable[..., Any]], Any] = _intrinsic


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


def address(context: Any, builder: Any, kinds: Any, values: Any, lanes: int = LANES) -> Any:
    """A pointer to `lanes` entries, from the types and values of (array, row, column)."""
    array = context.make_array(kinds[0])(context, builder, values[0])
    at = [context.cast(builder, values[i], kinds[i], types.intp) for i in (1, 2)]
    entry = cgutils.get_item_pointer(context, builder, kinds[0], array, at)
    element = context.get_value_type(kinds[0].dtype)
    return builder.bitcast(entry, ir.VectorType(element, lanes).as_pointer())


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(first, second, mask)


def spread(builder: Any, scalar: Any, lanes: int = LANES) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, 1), ir.Undefined)
    one = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return _shuffle(builder, one, one, [0] * lanes)


@intrinsic
def load(typing: Any, array: Any, row: Any, column: Any) -> Any:
    """The vector `array[row, column : column + LANES]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, signature.args, values), align=1)

    return Vector(array.dtype)(array, row, column), generate


@intrinsic
def store(typing: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    """Set `array[row, column : column + LANES]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], address(context, builder, signature.args, values), align=1)

    return types.void(array, row, column, Vector(array.dtype)), generate


@intrinsic
def splat(typing: Any, scalar: Any) -> Any:
    """The vector with `scalar` in every lane."""
    return Vector(scalar)(scalar), lambda _, builder, __, values: spread(builder, values[0])


@intrinsic
def relax(typing: Any, best: Any, reached: Any, weight: Any) -> Any:
    """Lane by lane, min(best, reached + weight). Integers are unsigned."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old, step = values[0], spread(builder, values[2])
        if isinstance(best.dtype, types.Float):
            new = builder.fadd(values[1], step)
            return builder.select(builder.fcmp_ordered("<", old, new), old, new)
        new = builder.add(values[1], step)
        return builder.select(builder.icmp_unsigned("<", old, new), old, new)

    return best(best, best, best.dtype), generate


@intrinsic
def any_within(typing: Any, first: Any, second: Any, bound: Any) -> Any:
    """Whether first + second <= bound in some lane, for floats."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        within = builder.fcmp_ordered("<=", builder.fadd(*values[:2]), spread(builder, values[2]))
        mask = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(within, mask), mask(0))

    return types.boolean(first, first, first.dtype), generate


@intrinsic
def widened(typing: Any, vector: Any) -> Any:
    """The vector as float64. Integers must be below 2**31."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if vector.dtype == types.float64:
            return values[0]
        return builder.sitofp(values[0], ir.VectorType(ir.DoubleType(), LANES))

    return Vector(types.float64)(vector), generate


@intrinsic
def plus(typing: Any, first: Any, second: Any) -> Any:
    """The sum, for floats."""
    return first(first, first), lambda _, builder, __, values: builder.fadd(*values)


@intrinsic
def at_most(typing: Any, first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, `then` if first <= second, else `otherwise`, for floats that are not NaN."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), values[3], values[2])

    return first(first, first, first, first), generate


@intrinsic
def either(typing: Any, first: Any, second: Any) -> Any:
    """The bitwise or."""
    return first(first, first), lambda _, builder, __, values: builder.or_(*values)


@intrinsic
def flipped(typing: Any, first: Any, second: Any) -> Any:
    """The bitwise exclusive or."""
    return first(first, first), lambda _, builder, __, values: builder.xor(*values)


@intrinsic
def differ(typing: Any, first: Any, second: Any) -> Any:
    """Whether any bit differs."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word = ir.IntType(64)
        count = LANES * first.dtype.bitwidth // 64
        words = builder.xor(*(builder.bitcast(v, ir.VectorType(word, count)) for v in values))
        reduce = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(word, [words.type]),
            f"llvm.vector.reduce.or.v{count}i64",
        )
        return builder.icmp_unsigned("!=", builder.call(reduce, [words]), word(0))

    return types.boolean(first, first), generate


@intrinsic
def transpose(typing: Any, table: Any, rows: Any, lane: Any, out: Any, column: Any) -> Any:
    """Set `out[lane + i, column + j] = table[rows[column + j], lane + i]` for i < 4, j < TILE.

    `out` is float64. From a uint32 table, 2**31 - 1 becomes inf.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        index, doubles = context.get_value_type(types.intp), ir.VectorType(ir.DoubleType(), 4)
        first_lane = context.cast(builder, values[2], lane, types.intp)
        first_column = context.cast(builder, values[4], column, types.intp)
        listed = context.make_array(rows)(context, builder, values[1]).data
        quads = []
        for j in range(TILE):
            row = builder.load(builder.gep(listed, [builder.add(first_column, index(j))]))
            kinds, at = (table, rows.dtype, types.intp), (values[0], row, first_lane)
            quad = builder.load(address(context, builder, kinds, at, 4), align=1)
            if table.dtype != types.float64:
                quad = builder.sitofp(quad, doubles)
                absent = builder.fcmp_ordered("==", quad, ir.Constant(doubles, [2.0**31 - 1] * 4))
                quad = builder.select(absent, ir.Constant(doubles, [np.inf] * 4), quad)
            quads.append(quad)
        for i in range(4):
            parts = [_shuffle(builder, *quads[j : j + 2], [i, i + 4]) for j in range(0, TILE, 2)]  # type: ignore[call-arg]
            for j in (0, 2):
                at = (
                    values[3],
                    builder.add(first_lane, index(i)),
                    builder.add(first_column, index(2 * j)),
                )
                target = address(context, builder, (out, types.intp, types.intp), at, 4)
                builder.store(
                    _shuffle(builder, parts[j], parts[j + 1], [0, 1, 2, 3]), target, align=1
                )

    return types.void(table, rows, lane, out, column), generate


def aligned(rows: int, dtype: Any) -> np.ndarray:
    """An uninitialised table of `rows` vectors, none of which straddles a cache line needlessly."""
    return scratch.aligned((rows, LANES), dtype)
