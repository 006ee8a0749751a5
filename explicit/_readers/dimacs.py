"""DIMACS: arcs `a u v w` or undirected edges `e u v [w]`, under an optional `p KIND n m`.

The PACE challenges write undirected edges without the `e`.
"""

import numpy as np

from explicit._base.text import quoted
from explicit._readers.labels import declared_range, number_ends
from explicit._readers.listing import Listing, Reading
from explicit._readers.numerals import is_count, parse_ids, parse_weights, positions_in
from explicit._readers.table import SPACE, Rows, columns_of


def parse(reading: Reading) -> Listing:
    rows = Rows.of(reading.text)
    other = rows.starting_with("cCpP#%")
    problems, rows = rows.where(other).without_comments("cC#%"), rows.where(~other)
    if len(problems) > 1:
        raise problems.error(1, 'a second "p" line. Keep one graph in a file.')
    size = _size(reading, problems) if problems else None
    if size and rows and problems.lines[0].lower().split()[1] in ("edge", "edges", "col"):
        rows = rows.where(~rows.starting_with("nNdDvVxX"))  # the nodes' weights and places
    if not rows and not size:
        raise reading.error(None, 'there is no "p" line and no arc in the file.')

    first = rows.lines[0].lower().split() if rows else ["a", "u", "v", "w"]
    letter = "" if size and is_count(first[0]) else first[0]
    start = len(letter)
    if letter not in ("a", "e", "") or len(first) - start not in (2, 3):
        raise rows.error(0, f'expected an arc "a FROM TO WEIGHT", found {quoted(rows.lines[0])}.')
    expected = f"Every arc needs {len(first)}, like the first."
    if letter and not (alike := rows.starting_with(letter + letter.upper())).all():
        row = int(alike.argmin())
        raise rows.error(row, f'expected a line "{letter} ...", found {quoted(rows.lines[row])}.')
    columns = columns_of(rows, SPACE, len(first), expected)
    tails, heads = (parse_ids(rows, column) for column in columns[start : start + 2])
    weighted = len(columns) > start + 2 and not reading.unweighted
    weights = parse_weights(reading, columns[-1], rows.numbers) if weighted else None

    if size is None:
        reading.notes.append('no "p" line, so the nodes are the ids that occur')
        return Listing(*number_ends(tails, heads), weights, letter != "a", "DIMACS")
    count, arcs = size
    if letter == "a" or arcs != 2 * len(rows):  # some colouring instances count each edge twice
        reading.check_edge_count(problems.number(0), arcs, len(rows))
    ids = np.concatenate((tails, heads))
    nodes = declared_range(count, ids.min(initial=1), ids.max(initial=0)) or range(1, count + 1)
    tails, heads = (positions_in(nodes, rows, ends) for ends in (tails, heads))
    return Listing(nodes, tails, heads, weights, letter != "a", "DIMACS")


def _size(reading: Reading, problems: Rows) -> tuple[int, int]:
    words, line = problems.lines[0].lower().split(), problems.number(0)
    if words[0] != "p" or len(words) not in (3, 4) or not all(map(is_count, words[-2:])):
        raise reading.error(line, f'expected "p sp NODES ARCS", found {quoted(problems.lines[0])}.')
    if words[1] in ("max", "min", "asn", "cnf"):
        raise reading.error(
            line, f'this is a "{words[1]}" problem. Shortest-path files start with "p sp".'
        )
    return reading.claimed(line, words[-2]), reading.claimed(line, words[-1], "edges")
