"""McKay's graph6 and sparse6, through NetworkX."""

import re

import numpy as np

from explicit._readers.listing import Listing, Reading
from explicit._readers.table import Rows

_LINE = re.compile(r"\s*+(?:>>(?:graph|sparse)6<<\s*+)?(:?)((?:~~[?-~]{6}|~[?-~]{3}|[?-}])[?-~]*+)")


def parse(reading: Reading) -> Listing:
    import networkx as nx

    rows = Rows.of(reading.text)
    found = _LINE.match(reading.text.text)
    rest = reading.text.text[found.end() :] if found else "?"
    if not found or rest.partition("\n")[0].strip():
        raise reading.error(None, "graph6 and sparse6 have only the characters from ? to ~.")
    if rest.strip():
        raise rows.error(1, "the file holds a second graph. Keep one graph in a file.")
    sparse, code = found.groups()
    reading.claimed(rows.number(0), str(_size(code)[0]))
    kind = "sparse6" if sparse else "graph6"
    with reading.faults(f"{kind} file"):
        read = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
        graph = read((sparse + code).encode())
    tails, heads = np.array(list(graph.edges()), np.int64).reshape(-1, 2).T
    return Listing(range(len(graph)), tails, heads, None, True, kind)


def fits(reading: Reading) -> bool:
    """Tell whether the first line is one word, and as long as its first characters say."""
    text = reading.text.text
    found = _LINE.match(text)
    if not found or text[found.end() : found.end() + 1].strip():
        return False
    count, digits = _size(found[2])
    if found[1] or len(found[2]) - digits == (count * (count - 1) // 2 + 5) // 6:
        others = text[found.end() : found.end() + 2**12].split()
        return all(map(_LINE.fullmatch, others)) and (count > 2 or not others)
    return False


def _size(code: str) -> tuple[int, int]:
    """The number of nodes, and how many characters spell it."""
    start, stop = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    return sum(ord(c) - 63 << 6 * at for at, c in enumerate(code[start:stop][::-1])), stop
