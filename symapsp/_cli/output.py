"""Numbers, labels, tables and JSON, as the commands print them."""

import json
import math
import numbers
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

from explicit._base.text import plain

_READ_AT_A_GLANCE = 10**6
_PLACES = 6


def digits(value: Any) -> str:
    """A number with its thousands marked. An integer is exact, however long."""
    if isinstance(value, numbers.Integral):
        return f"{Decimal(int(value)):,}"
    if isinstance(value, Fraction):
        if 0 < abs(value) < 0.001:
            return digits(float(value))
        whole, part = divmod(round(abs(value) * 10**_PLACES), 10**_PLACES)
        places = f".{part:0{_PLACES}}"
        if 10**_PLACES % value.denominator == 0:
            places = places.rstrip("0").rstrip(".")
        return "-" * (value < 0) + digits(whole) + places
    return f"{value:,.12g}"


def magnitude(value: int | Fraction) -> str:
    """An exact number to three digits, such as 1.84e19."""
    return f"{Decimal(round(value)):.2e}".replace("e+", "e")


def figure(value: Any) -> str:
    """A figure in full, followed by its magnitude if it is exact and long."""
    if value is None:
        return "none"
    if isinstance(value, int | Fraction) and not -_READ_AT_A_GLANCE < value < _READ_AT_A_GLANCE:
        return f"{digits(value)} ({magnitude(value)})"
    return digits(value)


def print_rows(rows: Mapping[str, object]) -> None:
    """Print names and values in two columns."""
    width = max(map(len, rows), default=0)
    for name, value in rows.items():
        print(f"{name:<{width}}  {plain(value)}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a table with its numbers to the right. On a terminal, text in the last column wraps."""
    rows = list(rows)
    right = [any(isinstance(row[i], numbers.Real) for row in rows) for i in range(len(header))]
    cells = [
        [digits(cell) if isinstance(cell, numbers.Real) else plain(cell) for cell in row]
        for row in (header, *rows)
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    indent = sum(widths[:-1]) + 2 * len(widths[:-1])
    room = shutil.get_terminal_size().columns - indent
    for row in cells:
        padded = [
            cell.rjust(width) if to_right else cell.ljust(width)
            for cell, width, to_right in zip(row, widths, right, strict=True)
        ]
        if sys.stdout.isatty() and not right[-1] and room >= 20:
            padded[-1] = ("\n" + " " * indent).join(textwrap.wrap(row[-1], room))
        print("  ".join(padded).rstrip())


def print_json(facts: Any) -> None:
    print(to_json(facts))


def to_json(facts: Any) -> str:
    """Strict JSON: integers of any size, a fraction as its nearest number, and null for inf."""
    with long_integers():
        return json.dumps(_jsonable(facts))


@contextmanager
def long_integers() -> Iterator[None]:
    """Lift Python's limit on the digits of an integer, which is there to guard readers."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def _jsonable(value: Any) -> Any:
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Mapping):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Fraction) and abs(value) > sys.float_info.max:
        return round(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    return str(value)
