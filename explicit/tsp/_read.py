"""Opens the files of problems and tours, and picks their reader."""

import re
from collections.abc import Sequence
from typing import Any

from explicit._base.text import Source, read_text, suffix_of
from explicit.tsp._problem import Problem
from explicit.tsp._table import parse_table
from explicit.tsp._tsplib import parse_problem, parse_tour

MAX_FILE_BYTES = 2**29

_TSPLIB = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*[:\s]\s*\d+[ \t]*$|EDGE_WEIGHT_|[A-Z_]+_SECTION)", re.M
)


def read(
    source: Source,
    *,
    encoding: str | None = None,
    columns: str | Sequence[str] | None = None,
    decimal: str | None = None,
    metric: str | None = None,
) -> Problem:
    """Read a TSPLIB problem, or a CSV table of coordinates or of distances.

    Parameters
    ----------
    source : path or open file
        "-" is standard input. It may be compressed with gzip.
    encoding : str, optional
        Needed only for text that is neither Unicode nor Windows-1252.
    columns : sequence of str, optional
        For a table: the names of the columns of coordinates, if not x and y, or lat and lon.
    decimal : {".", ","}, optional
        For a table: the decimal mark, if the numbers leave it in doubt.
    metric : str, optional
        For a table of coordinates: a metric of `Problem.from_coordinates`. By default it is
        "great-circle" for columns named lat and lon, and else "euclidean".

    Raises
    ------
    InputError
        If the file is cut short or inconsistent. The message names the line.
    LimitError
        If it has more than 512 MiB or 200,000 cities, or holds a matrix that has more than
        50,000 or does not fit in memory.

    Examples
    --------
    >>> import io
    >>> from explicit import tsp
    >>> tsp.read(io.StringIO("name,x,y\\nmill,0,0\\nford,3,4\\n")).length(["mill", "ford"])
    10
    """
    text = read_text(source, encoding=encoding, limit=MAX_FILE_BYTES)
    if suffix_of(source) in (".tsp", ".atsp") or _TSPLIB.search(text.text, 0, 2**16):
        if columns or decimal or metric:
            raise text.error(None, "--columns, --decimal and --metric are not for TSPLIB files.")
        return parse_problem(text)
    return parse_table(text, columns, decimal, metric)


def read_tour(source: Source, problem: Problem | None = None) -> list[Any]:
    """Read a TSPLIB .tour file: its numbers, or with `problem` the cities that they stand for.

    Raises
    ------
    InputError
        If the file is cut short, or does not visit every city once.

    Examples
    --------
    >>> import io
    >>> from explicit import tsp
    >>> problem = tsp.Problem([[0, 2], [3, 0]], cities="ab")
    >>> tsp.read_tour(io.StringIO("TOUR_SECTION\\n2 1 -1\\n"), problem)
    ['b', 'a']
    """
    text = read_text(source, limit=MAX_FILE_BYTES)
    numbering, tour = parse_tour(text, None if problem is None else len(problem))
    return tour if problem is None else [problem.cities[numbering.index(i)] for i in tour]
