"""The ISCAS'85 and ISCAS'89 `.bench` format (Brglez, Bryan and Kozminski).

The format has no reset values: every flip-flop starts at 0, as is the custom. A wide XOR is the
parity of its inputs. Keywords have any letter case; signal names keep theirs.
"""

import re
from functools import reduce
from typing import NamedTuple

from explicit._base.text import Text, quoted
from symapsp._readers.netlist import (
    TRUE,
    Latch,
    Netlist,
    describe_cycle,
    in_dependency_order,
)

_NAME = r"[^\s(),=\x00-\x1f\x7f-\x9f]++"
_PORT = re.compile(rf"(INPUT|OUTPUT)\s*+\(\s*+({_NAME})\s*+\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*+=\s*+(\w++)\s*+(?:\(([^()]*+)\))?")

# Gate type -> the operation, whether it negates the result, and the fan-in where that is fixed.
_TYPES: dict[str, tuple[str, bool, int | None]] = {
    "AND": ("and", False, None),
    "NAND": ("and", True, None),
    "OR": ("or", False, None),
    "NOR": ("or", True, None),
    "XOR": ("xor", False, None),
    "XNOR": ("xor", True, None),
    "BUF": ("and", False, 1),
    "BUFF": ("and", False, 1),
    "NOT": ("and", True, 1),
    "INV": ("and", True, 1),
    "VDD": ("and", False, 0),
    "GND": ("and", True, 0),
    "DFF": ("latch", False, 1),
}


class _Statement(NamedTuple):
    line: int
    operation: str
    negated: bool = False
    operands: tuple[str, ...] = ()


class _Gates:
    """Two-input AND gates, numbered from the first variable after the inputs and latches."""

    def __init__(self, first: int) -> None:
        self.first = first
        self.ands: list[tuple[int, int]] = []

    def both(self, a: int, b: int) -> int:
        self.ands.append((a, b))
        return 2 * (self.first + len(self.ands) - 1)

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: int, b: int) -> int:
        return self.either(self.both(a, b ^ 1), self.both(a ^ 1, b))

    def add(self, operation: str, literals: list[int]) -> int:
        combine = {"and": self.both, "or": self.either, "xor": self.differ}[operation]
        return reduce(combine, literals) if literals else TRUE


def parse_bench(text: Text) -> Netlist:
    """Translate a `.bench` file, whose gates may stand in any order."""
    signals, outputs = _statements(text)
    for statement in (*signals.values(), *outputs):
        for name in statement.operands:
            if name not in signals:
                twin = next((s for s in signals if s.lower() == name.lower()), None)
                advice = f"Is it {quoted(twin)}?" if twin else "Define it, or declare it an INPUT."
                raise text.error(statement.line, f"signal {quoted(name)} is undefined. {advice}")

    inputs = [name for name, s in signals.items() if s.operation == "input"]
    latches = [name for name, s in signals.items() if s.operation == "latch"]
    literal = {name: 2 * v for v, name in enumerate(inputs + latches, 1)}
    gates = _Gates(first=len(literal) + 1)
    for name in in_dependency_order(
        {name: s.operands for name, s in signals.items() if name not in literal},
        lambda cycle: text.error(signals[cycle[0]].line, describe_cycle(map(quoted, cycle))),
    ):
        gate = signals[name]
        literal[name] = gates.add(gate.operation, [literal[s] for s in gate.operands])
        literal[name] ^= gate.negated
    return Netlist(
        inputs=tuple(inputs),
        latches=tuple(Latch(name, literal[signals[name].operands[0]], 0) for name in latches),
        ands=tuple(gates.ands),
        outputs=tuple((s.operands[0], literal[s.operands[0]]) for s in outputs),
    )


def _statements(text: Text) -> tuple[dict[str, _Statement], list[_Statement]]:
    """Return the definition of each signal, and the OUTPUT lines."""
    signals: dict[str, _Statement] = {}
    outputs = []
    for number, line in _joined_lines(text):
        if port := _PORT.fullmatch(line):
            if port[1].upper() == "OUTPUT":
                outputs.append(_Statement(number, "output", operands=(port[2],)))
                continue
            name, statement = port[2], _Statement(number, "input")
        elif gate := _GATE.fullmatch(line):
            name, statement = gate[1], _gate(text, number, gate[2], gate[3] or "")
        else:
            raise text.error(
                number,
                f"cannot read {quoted(line)}. A line of a .bench file is INPUT(a), OUTPUT(a) or "
                "a gate such as c = AND(a, b).",
            )
        if name in signals:
            raise text.error(
                number,
                f"signal {quoted(name)} is already defined on line {signals[name].line}. "
                "Rename or remove one of the two.",
            )
        signals[name] = statement
    if not signals and not outputs:
        raise text.error(None, "there is no INPUT, OUTPUT or gate in the file.")
    return signals, outputs


def _joined_lines(text: Text) -> list[tuple[int, str]]:
    """Drop comments and blank lines. A line that ends in a comma goes on in the next."""
    statements: list[tuple[int, list[str]]] = []
    for number, raw in enumerate(text.text.split("\n"), 1):
        if line := raw.partition("#")[0].strip():
            if statements and statements[-1][1][-1].endswith(","):
                statements[-1][1].append(line)
            else:
                statements.append((number, [line]))
    return [(number, " ".join(pieces)) for number, pieces in statements]


def _gate(text: Text, line: int, kind: str, arguments: str) -> _Statement:
    if kind.upper() not in _TYPES:
        raise text.error(line, f"unknown gate type {quoted(kind)}. Use {', '.join(_TYPES)}.")
    operation, negated, fan_in = _TYPES[kind.upper()]
    operands = tuple(name.strip() for name in arguments.split(",")) if arguments.strip() else ()
    if fan_in is None and not operands:
        raise text.error(line, f"{kind} needs at least one input.")
    if fan_in not in (None, len(operands)):
        wanted = "one input" if fan_in else "no input"
        raise text.error(line, f"{kind} takes {wanted}, not {len(operands)}.")
    return _Statement(line, operation, negated, operands)
