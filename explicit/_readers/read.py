"""The front door for graph files: it finds the format, and says how the file was read."""

import inspect
import warnings
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.formats import (
    FORMATS,
    GRAPH,
    GRAPH_FORMATS,
    SUFFIXES,
    VAGUE_SUFFIXES,
    Format,
    named,
    recognised,
)
from explicit._base.text import Source, Text, decode, name_of, quoted, read_content, suffix_of
from explicit._graph.graph import Graph
from explicit._readers.foreign import refuse_foreign
from explicit._readers.listing import Listing, Reading
from explicit._readers.matrix_or_edges import EITHER


class Edges(NamedTuple):
    """A file's edges before validation. Integer weights are exact, however large."""

    nodes: Sequence[Any]
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray | None
    directed: bool
    description: str


def read(
    source: Source,
    *,
    format: str | None = None,
    weight: str | int | None = None,
    unweighted: bool = False,
    directed: bool | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
) -> Graph:
    """Read a graph from a file in any of the formats that `symapsp list formats` shows.

    Where a file can be read in two ways, an error or a warning names the option that decides.
    Messages spell the options as the command line does: ``--no-header`` is ``header=False``.

    Parameters
    ----------
    source : path, "-" for standard input, or open file
        It may be gzipped.
    format : str, optional
        A format's name, such as "edge-list", "matrix" or "metis", or one of its suffixes. By
        default the content decides, and then the suffix.
    weight : str or int, optional
        The column (by name, or by number from 1) or the attribute that holds the weights.
    unweighted : bool
        Give every edge weight 1, whatever the file says.
    directed : bool, optional
        False lets every edge run both ways. True reads edges one way, except those that the
        format declares undirected. By default the file decides; an edge list is directed.
    encoding : str, optional
        The code page of a file that is neither UTF-8 nor UTF-16.
    delimiter : str, optional
        What separates the cells of a table: one character, "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark of the weights.
    header : bool, optional
        Whether a table starts with a row of column names or of counts.
    columns : pair of str or int, optional
        The columns of an edge list that hold the source and the target.

    Returns
    -------
    Graph
        Its nodes are ints if every label is an integer, else strings. Its `description` says
        how the file was read.

    Raises
    ------
    InputError
        If the file is missing, faulty or ambiguous. The message gives the line.
    LimitError
        If the file is too large or too deeply nested, or an integer weight passes 2**53.

    Examples
    --------
    >>> import io
    >>> from symapsp import explicit
    >>> graph = explicit.read(io.StringIO("km;from;to\\n2,5;Ulm;Aalen\\n4;Aalen;Hof\\n"))
    >>> graph.nodes, graph.weights.tolist()
    (('Aalen', 'Hof', 'Ulm'), [4.0, 2.5])
    >>> graph.description
    'edge list from "from" to "to", directed, weights from column "km"; decimal commas'
    """
    edges = exact_edges(
        source,
        format=format,
        weight=weight,
        unweighted=unweighted,
        directed=directed,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        columns=columns,
    )
    try:
        return Graph(
            edges.tails,
            edges.heads,
            edges.weights,
            nodes=edges.nodes,
            directed=edges.directed,
            description=edges.description,
        )
    except (InputError, LimitError) as error:
        raise type(error)(f"{name_of(source)}: {error}") from None


def exact_edges(source: Source, /, **options: Any) -> Edges:
    """Read a file with the options of `read`, but leave its weights as they are."""
    known = list(inspect.signature(read).parameters)[1:]
    if unknown := [name for name in options if name not in known]:
        raise InputError(
            f"{name_of(source)} is a graph file, so it has no parameter {unknown[0]}. "
            f"Its options are: {', '.join(known)}."
        )
    content, name, suffix = read_content(source), name_of(source), suffix_of(source)
    encoding, format = options.pop("encoding", None), options.pop("format", None)
    binary = named(format) if format else _binary_format(content)
    if binary and binary.binary:
        if isinstance(content, str):
            raise InputError(f"{name}: a {binary.name} file must be opened in binary mode.")
        return read_edges(Reading(Text(name, ""), **options, data=content), binary.name)
    reading = Reading(decode(content, name, encoding=encoding), **options, suffix=suffix)
    del content
    format = format or detect_format(reading)
    unsure = any(EITHER in doubt for doubt in reading.doubts)
    try:
        return read_edges(reading, format)
    except InputError as error:
        if unsure and "--format" not in str(error):
            raise InputError(f"{error} {EITHER}") from None
        raise


def _binary_format(content: bytes | str) -> Format | None:
    start = "" if isinstance(content, str) else content[: 2**16].decode("latin-1")
    return recognised(start, (format for format in GRAPH_FORMATS.values() if format.binary))


def detect_format(reading: Reading) -> str:
    """Name the format by a signature, else the suffix, else the rows. The rest are edge lists."""
    text, suffix = reading.text, reading.suffix
    if not text.text or text.text.isspace():
        raise text.error(None, "the file is empty.")
    others = (format for format in FORMATS.values() if format.kind != GRAPH)
    texts = [format for format in GRAPH_FORMATS.values() if not format.binary]
    if found := recognised(text.text[: 2**12], others) or recognised(text.text[: 2**16], texts):
        return found.name
    refuse_foreign(text, suffix)
    if suffix in SUFFIXES and suffix not in VAGUE_SUFFIXES and not SUFFIXES[suffix].binary:
        return SUFFIXES[suffix].name
    if reading.columns is None and reading.weight in (None, "weight"):  # else edges are meant
        for format in texts:
            if format.probe and resolve_name(format.probe)(reading):
                return format.name
    return "edge-list"


def read_edges(reading: Reading, format: str) -> Edges:
    """Parse the file, apply the options, and pass on the parser's doubts as warnings."""
    listing: Listing = _checked_format(reading, format).load()(reading)
    tails, heads, weights = listing.tails, listing.heads, listing.weights
    both_ways = np.asarray(listing.both_ways)
    directed = reading.directed
    if directed is None:
        directed = not both_ways.all()
    direction = "directed" if directed else "undirected"
    if directed and both_ways.any():
        back = np.broadcast_to(both_ways, tails.shape)
        tails, heads = np.append(tails, heads[back]), np.append(heads, tails[back])
        weights = None if weights is None else np.append(weights, weights[back])
        reading.notes.append("the file's undirected edges run both ways")
    if reading.text.encoding != "utf-8":
        reading.notes.append(f"decoded as {reading.text.encoding}")
    origin = "unweighted" if weights is None else listing.weights_from
    description = "; ".join(
        [f"{listing.kind}, {direction}, {origin}", *dict.fromkeys(reading.notes)]
    )
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=4)
    reading.text.warn_if_guessed(listing.nodes)
    return Edges(listing.nodes, tails, heads, weights, bool(directed), description)


def _checked_format(reading: Reading, given: str) -> Format:
    """Return the format that a name or a suffix stands for, if the options suit it."""
    format = named(given)
    if format.kind != GRAPH:
        raise reading.error(
            None, f"this is a {format.name} file, which lists no edges. Open it with symapsp.load."
        )
    if reading.decimal not in (None, ".", ","):
        raise InputError(f'--decimal takes "." or ",", not {quoted(str(reading.decimal))}.')
    if reading.unweighted and reading.weight is not None:
        raise InputError("--weight and --unweighted contradict each other. Pass one of them.")
    taken = format.options or ()
    for option in ("delimiter", "header", "columns"):
        if getattr(reading, option) is not None and option not in taken:
            raise reading.error(None, f"--{option} is for edge lists, and this is {format.name}.")
    if reading.weight not in (None, "weight") and "weight" not in taken:
        raise reading.error(None, f"a {format.name} file has no named weights. Drop --weight.")
    return format
