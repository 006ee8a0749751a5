"""Road networks of the Transportation Networks collection: `<TAG> value` lines, then links."""

import re

from explicit._base import names
from explicit._base.text import quoted
from explicit._readers.labels import number_ends
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import is_count, parse_ids, parse_weights, positions_in
from explicit._readers.roles import Roles
from explicit._readers.table import SPACE, Rows, columns_of

_COLUMNS = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
_COLUMNS += ["b", "power", "speed", "toll", "link_type"]
_TAG = re.compile(r"\s*+<([^>]*+)>\s*+([0-9]++(?![^\s;~]))?")


def parse(reading: Reading) -> Listing:
    rows = Rows.of(reading.text)
    tags = rows.where(rows.starting_with("<"))
    stated = {
        " ".join(tag[1].upper().split()): (tags.number(row), tag[2])
        for row, line in enumerate(tags.lines)
        if (tag := _TAG.match(line)) and tag[2]
    }
    if "NUMBER OF LINKS" not in stated:
        raise reading.error(
            None, "there is no <NUMBER OF LINKS>. Of the TNTP files, read the one named *_net.tntp."
        )
    comments, rows = rows.where(rows.starting_with("~")), rows.without_comments("<~")
    rows = Rows(rows.text, [line.partition(";")[0] for line in rows.lines], rows.numbers)
    rows = rows.where_filled()
    line, links = stated["NUMBER OF LINKS"]
    reading.check_edge_count(line, reading.claimed(line, links, "edges"), len(rows))
    width = len(rows.lines[0].split(maxsplit=100)) if rows else len(_COLUMNS)
    if not 4 <= width <= 100:
        raise rows.error(0, f"expected FROM TO CAPACITY LENGTH ..., found {quoted(rows.lines[0])}.")
    columns = columns_of(rows, SPACE, width, f"Every link needs {width}, like the first.")
    tails, heads = (parse_ids(rows, column) for column in columns[:2])

    weights, origin = None, ""
    if not reading.unweighted:
        header = _header(comments, width)
        roles = Roles(reading, columns, header, None)
        lengths = [i for i, name in enumerate(header) if "length" in name]
        wanted = reading.weight
        if isinstance(wanted, str) and not is_count(wanted):
            wanted = "_".join(names.words(wanted))
        index = (lengths or [3])[0] if wanted is None else roles.find(wanted)
        weights = parse_weights(reading, columns[index], rows.numbers)
        origin = f"weights from column {roles.label(index)}"

    line, first = stated.get("FIRST THRU NODE", (0, "1"))
    if (zones := reading.claimed(line, first, "zones") - 1) > 0:
        reading.doubt(
            line,
            f"the nodes 1 to {zones:,} are zones, which traffic may not pass through. They are "
            "not barred here, so a shortest path may pass through one.",
        )
    if "NUMBER OF NODES" in stated:
        nodes = range(1, reading.claimed(*stated["NUMBER OF NODES"]) + 1)
        if all(((ids >= 1) & (ids < nodes.stop)).all() for ids in (tails, heads)):
            ends = [positions_in(nodes, rows, ids) for ids in (tails, heads)]
            return Listing(nodes, ends[0], ends[1], weights, False, "TNTP", origin)
    reading.notes.append("the nodes are the ids that occur")
    return Listing(*number_ends(tails, heads), weights, False, "TNTP", origin)


def _header(comments: Rows, width: int) -> list[str]:
    """The names in a comment, spelled as `free_flow_time` is; else the usual ones."""
    for line in comments.lines[:100]:
        for mark in ("\t", None):
            cells = line[:10_000].strip("~; \t").split(mark)
            header = ["_".join(words) for cell in cells if (words := names.words(cell))]
            if len(header) == width and names.named_ends(header) == (0, 1):
                return header
    return (_COLUMNS + [""] * width)[:width]
