"""AIGER in text and binary (Biere, Heljanko and Wieringa, "AIGER 1.9 and Beyond").

Justice and fairness properties speak of infinite runs. They are checked and then dropped.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from explicit._base.errors import InputError, LimitError
from explicit._base.text import decode, quoted
from symapsp._readers.netlist import FALSE, Latch, Netlist, describe_cycle, in_dependency_order

MAX_VARIABLES = 10**7
MAX_INPUTS = 10**5  # a binary file claims them for free

_SYMBOL = re.compile(rb"([ilobcjf])(\d{1,9})[ \t](.*)")


class _Header(NamedTuple):
    variables: int
    inputs: int
    latches: int
    outputs: int
    ands: int
    bad: int = 0
    constraints: int = 0
    justice: int = 0
    fairness: int = 0


class _Cursor:
    """A place in the file, which mixes lines of numbers with packed binary gates."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        self.offset = 0
        self.line: int | None = 0  # None from the binary gates on

    def error(self, message: str, line: int | None = None) -> InputError:
        line = line or self.line
        place = f"byte {self.offset}" if line is None else f"line {max(line, 1)}"
        return InputError(f"{self.name}, {place}: {message}")

    def next_line(self) -> bytes:
        """Return the next line that is not blank, or nothing at the end of the file."""
        while self.offset < len(self.data):
            end = self.data.find(b"\n", self.offset) + 1 or len(self.data)
            line, self.offset = self.data[self.offset : end].strip(), end
            if self.line is not None:
                self.line += 1
            if line:
                return line
        return b""

    def numbers(self, what: str, *counts: int) -> list[int]:
        """Read a line of numbers, as many as one of `counts`."""
        line = self.next_line()
        if not line:
            raise self.error(f"the file ends where the header promises {what}. Is it cut short?")
        words = line.split()
        if len(words) not in counts or not all(w.isdigit() and len(w) < 20 for w in words):
            raise self.error(f"expected {what}, found {_shown(line)}. Check the header's counts.")
        return [int(word) for word in words]

    def packed(self) -> int:
        """Read a number stored seven bits to a byte, low bits first."""
        self.line = None
        value = 0
        for index, byte in enumerate(self.data[self.offset : self.offset + 5]):
            value |= (byte & 127) << 7 * index
            if byte < 128:
                self.offset += index + 1
                return value
        raise self.error("the binary gates are damaged or cut short. Fetch the file again.")


class _Parser:
    """Reads the sections in order, and remembers where each variable is defined and used."""

    def __init__(self, cursor: _Cursor, binary: bool) -> None:
        self.cursor, self.binary = cursor, binary
        self.header = _header(cursor, binary)
        self.defined: dict[int, int | None] = {0: None}  # variable -> line
        self.used: dict[int, int | None] = {}

    def define(self, literal: int) -> int:
        variable = self.use(literal) >> 1
        if literal & 1 or not literal:
            raise self.cursor.error(f"cannot define literal {literal}: it must be even, and not 0.")
        if variable in self.defined:
            raise self.cursor.error(
                f"literal {literal} is already defined on line {self.defined[variable]}."
            )
        self.defined[variable] = self.cursor.line
        return variable

    def use(self, literal: int) -> int:
        if literal >> 1 > self.header.variables:
            raise self.cursor.error(
                f"literal {literal} is beyond the header's {self.header.variables} variables."
            )
        self.used.setdefault(literal >> 1, self.cursor.line)
        return literal

    def literals(self, count: int, what: str) -> list[int]:
        return [self.use(*self.cursor.numbers(f"the literal of {what}", 1)) for _ in range(count)]

    def next_literal(self) -> int:
        """Return what a binary file leaves out: it defines its variables in order."""
        return 2 * len(self.defined)

    def input(self) -> int:
        if self.binary:
            return self.define(self.next_literal())
        return self.define(*self.cursor.numbers("the literal of an input", 1))

    def latch(self) -> tuple[int, int, int | None]:
        if self.binary:
            row = [self.next_literal(), *self.cursor.numbers("a latch: next [reset]", 1, 2)]
        else:
            row = self.cursor.numbers("a latch: literal next [reset]", 2, 3)
        literal, following, reset = [*row, 0][:3]
        if reset not in (0, 1, literal):
            raise self.cursor.error(
                f"the reset value is {reset}. It must be 0, 1, or the latch's own literal "
                f"{literal} if it may start at either value."
            )
        return self.define(literal), self.use(following), reset if reset < 2 else None

    def gate(self) -> tuple[int, tuple[int, int]]:
        if self.binary:
            literal = self.next_literal()
            left = literal - self.cursor.packed()
            right = left - self.cursor.packed()
            if left == literal or right < 0:
                raise self.cursor.error(f"binary gate {literal} is damaged. Fetch the file again.")
        else:
            literal, left, right = self.cursor.numbers("an AND gate of three literals", 3)
        return self.define(literal), (self.use(left), self.use(right))

    def check_definitions(self) -> None:
        for variable, line in self.used.items():
            if variable not in self.defined:
                raise self.cursor.error(
                    f"literal {2 * variable} is used, but is no input, latch or gate.", line
                )


def parse_aiger(data: bytes, name: str, *, binary: bool, encoding: str | None = None) -> Netlist:
    """Translate an AIGER file. What the symbol table leaves unnamed is called i0, l0, o0 or b0."""
    cursor = _Cursor(data, name)
    parser = _Parser(cursor, binary)
    header = parser.header
    inputs = [parser.input() for _ in range(header.inputs)]
    latches = [parser.latch() for _ in range(header.latches)]
    outputs = parser.literals(header.outputs, "an output")
    bad = parser.literals(header.bad, "a bad state")
    constraints = parser.literals(header.constraints, "a constraint")
    sizes = [cursor.numbers("the size of a justice property", 1)[0] for _ in range(header.justice)]
    parser.literals(sum(sizes), "a justice property")
    parser.literals(header.fairness, "a fairness constraint")
    gates = dict(parser.gate() for _ in range(header.ands))
    parser.check_definitions()
    symbols = _symbols(cursor, header, encoding)

    order = list(
        in_dependency_order(
            {gate: (left >> 1, right >> 1) for gate, (left, right) in gates.items()},
            lambda cycle: cursor.error(
                describe_cycle(str(2 * gate) for gate in cycle), parser.defined[cycle[0]]
            ),
        )
    )
    variables = [FALSE, *inputs, *(variable for variable, _, _ in latches), *order]
    position = {variable: index for index, variable in enumerate(variables)}

    def renumbered(literal: int) -> int:
        return 2 * position[literal >> 1] | literal & 1

    def names(kind: str, count: int) -> list[str]:
        return [symbols.get(f"{kind}{index}", f"{kind}{index}") for index in range(count)]

    # Latches choose first, because users give their names.
    unique = list(_unique(names("l", len(latches)) + names("i", len(inputs))))
    return Netlist(
        inputs=tuple(unique[len(latches) :]),
        latches=tuple(
            Latch(label, renumbered(following), reset)
            for label, (_, following, reset) in zip(unique, latches, strict=False)
        ),
        ands=tuple((renumbered(gates[g][0]), renumbered(gates[g][1])) for g in order),
        outputs=tuple(zip(names("o", len(outputs)), map(renumbered, outputs), strict=True)),
        bad=tuple(zip(names("b", len(bad)), map(renumbered, bad), strict=True)),
        constraints=tuple(map(renumbered, constraints)),
    )


def _header(cursor: _Cursor, binary: bool) -> _Header:
    line = cursor.next_line()
    magic, *words = line.split() or [b""]
    if magic != (b"aig" if binary else b"aag") or not (
        5 <= len(words) <= 9 and all(word.isdigit() for word in words)
    ):
        raise cursor.error(
            f'expected an AIGER header, "aag M I L O A" or "aig M I L O A", found {_shown(line)}.'
        )
    if binary and cursor.data[: cursor.offset].endswith(b"\r\n"):
        raise cursor.error("this binary file was copied as text, which damages it. Fetch it again.")
    if any(len(word) > 19 or int(word) > MAX_VARIABLES for word in words):
        raise LimitError(
            f"{cursor.name}: the header {_shown(line)} passes the limit of {MAX_VARIABLES:,} "
            "variables or properties."
        )
    header = _Header(*map(int, words))
    if header.inputs > MAX_INPUTS:
        raise LimitError(
            f"{cursor.name}: {header.inputs:,} inputs pass the limit of {MAX_INPUTS:,}."
        )
    total = header.inputs + header.latches + header.ands
    if total > header.variables or (binary and total != header.variables):
        raise cursor.error(
            f"the header has M = {header.variables}, but its inputs, latches and gates make "
            f"{total}. Correct the header."
        )
    return header


def _symbols(cursor: _Cursor, header: _Header, encoding: str | None) -> dict[str, str]:
    """Read the symbol table, up to the comments, as names by keys such as `l3`."""
    counts = dict(zip("ilobcjf", (*header[1:4], *header[5:]), strict=True))
    symbols = {}
    while line := cursor.next_line():
        symbol = _SYMBOL.fullmatch(line)
        if not symbol and line.startswith(b"c"):
            break
        if not symbol or int(symbol[2]) >= counts[symbol[1].decode()]:
            raise cursor.error(
                f"{_shown(line)} follows the last gate, but names no input, latch, output or "
                "property. Check the header's counts."
            )
        text = decode(symbol[3].strip(), cursor.name, encoding=encoding)
        text.warn_if_guessed([text.text])
        symbols[f"{symbol[1].decode()}{int(symbol[2])}"] = text.text
    return symbols


def _unique(names: list[str]) -> Iterator[str]:
    """Yield the names, with _2, _3, ... added to those that came before."""
    taken = set(names)
    copies: dict[str, int] = {}
    for name in names:
        copies[name] = copies.get(name, 0) + 1
        if copies[name] == 1:
            yield name
            continue
        while f"{name}_{copies[name]}" in taken:
            copies[name] += 1
        taken.add(f"{name}_{copies[name]}")
        yield f"{name}_{copies[name]}"


def _shown(line: bytes) -> str:
    return quoted(line[:200].decode(errors="replace"))
