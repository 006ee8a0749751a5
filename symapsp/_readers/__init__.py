"""Sequential circuits in ISCAS `.bench` and AIGER files, read into one and-inverter netlist."""

import re

from explicit._base.text import Source, decode, name_of, read_bytes, suffix_of
from symapsp._readers.aiger import parse_aiger
from symapsp._readers.bench import parse_bench
from symapsp._readers.netlist import Latch, Netlist

__all__ = ["Latch", "Netlist", "read_circuit"]

MAX_BYTES = 2**26


def read_circuit(source: Source, *, encoding: str | None = None) -> Netlist:
    """Read a circuit, gzipped or not. The content tells the format; the suffix only breaks ties.

    Raises `InputError` with the line for a faulty file, and `LimitError` for a huge one.
    """
    name = name_of(source)
    data = read_bytes(source, limit=MAX_BYTES)
    if re.match(rb"aig +\d", data):
        return parse_aiger(data, name, binary=True, encoding=encoding)
    text = decode(data, name, encoding=encoding)
    if re.match(r"\s*aag\s+\d", text.text) or suffix_of(source) in (".aag", ".aig"):
        netlist = parse_aiger(text.text.encode(errors="replace"), name, binary=False)
    else:
        netlist = parse_bench(text)
    text.warn_if_guessed([*netlist.inputs, *(latch.name for latch in netlist.latches)])
    return netlist
