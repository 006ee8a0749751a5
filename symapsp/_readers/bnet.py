"""Boolean networks in the `.bnet` format of BoolNet and PyBoolNet: lines of `target, rule`.

A rule has names, 0, 1, brackets, and `!`, `&`, `|` in falling precedence. Names keep their letter
case. A name without a line is an input, which keeps its value; `true` and `false` without one are
constants. Published rules nest brackets 10,000 deep, so nothing here recurses.
"""

import re

from explicit._base.errors import InputError
from explicit._base.text import Source, Text, quoted, read_text
from symapsp._readers.netlist import FALSE, TRUE, Latch, Netlist

MAX_BYTES = 2**25

_NAME = re.compile(r"\w[\w.]*+")
_TOKEN = re.compile(rf"{_NAME.pattern}|&&?|\|\|?|\S")
_HEADER = re.compile(r"targets?\s*+,\s*+(factors?|functions?)(\s*+,\s*+probabilities)?", re.I)
_CONSTANTS = {"0": FALSE, "1": TRUE, "false": FALSE, "true": TRUE}


class _Rules:
    """Turns rules into AND gates, of which no two are alike."""

    def __init__(self, text: Text, literals: dict[str, int]) -> None:
        self.text, self.literals = text, literals
        self.gates: dict[tuple[int, int], int] = {}

    def both(self, a: int, b: int) -> int:
        a, b = min(a, b), max(a, b)
        if a in (FALSE, b ^ 1):
            return FALSE
        if a in (TRUE, b):
            return b
        return self.gates.setdefault((a, b), 2 * (len(self.literals) + len(self.gates) + 1))

    def literal(self, line: int, rule: str) -> int:
        # Within the innermost bracket: that no finished term holds, and the term being read.
        none, term, negated = TRUE, TRUE, 0
        outer: list[tuple[int, int, int]] = []
        wants_operand = True
        for token in _TOKEN.finditer(rule):
            word = token[0]
            if wants_operand and word == "!":
                negated ^= 1
            elif wants_operand and word == "(":
                outer.append((none, term, negated))
                none, term, negated = TRUE, TRUE, 0
            elif wants_operand:
                operand = self.literals.get(word, _CONSTANTS.get(word.lower()))
                if operand is None:
                    raise self._misplaced(line, token, "a name, 0, 1, ! or (")
                term, negated, wants_operand = self.both(term, operand ^ negated), 0, False
            elif word[0] == "&":
                wants_operand = True
            elif word[0] == "|":
                none, term, wants_operand = self.both(none, term ^ 1), TRUE, True
            elif word == ")" and outer:
                inner = self.both(none, term ^ 1) ^ 1
                none, term, negated = outer.pop()
                term, negated = self.both(term, inner ^ negated), 0
            else:
                raise self._misplaced(line, token, "&, | or )" if outer else "& or |")
        if wants_operand or outer:
            lacking = "an operand" if wants_operand else "a closing bracket"
            raise self.text.error(line, f"the rule ends, but lacks {lacking}. Is it cut short?")
        return self.both(none, term ^ 1) ^ 1

    def _misplaced(self, line: int, token: re.Match[str], expected: str) -> InputError:
        rest = token.string[token.start() :]
        advice = "Rules have only names, 0, 1, brackets, !, & and |."
        if re.fullmatch(r",\s*[\d.]+", rest):
            advice = "Probabilistic networks are not supported: keep one rule, without a number."
        return self.text.error(line, f"expected {expected} at {quoted(rest, 30)}. {advice}")


def _is_name(word: str) -> bool:
    return bool(_NAME.fullmatch(word)) and not word.replace(".", "").isdigit()


def _rules(text: Text) -> dict[str, tuple[int, str]]:
    """The line and the rule of each target."""
    rules: dict[str, tuple[int, str]] = {}
    for number, raw in enumerate(text.text.split("\n"), 1):
        line = raw.partition("#")[0].strip()
        if not line or _HEADER.fullmatch(line):
            continue
        target, comma, rule = (part.strip() for part in line.partition(","))
        if not (comma and _is_name(target)):
            raise text.error(
                number,
                f"cannot read {quoted(line)}. A line of a .bnet file is a name, a comma and a "
                "rule, such as: c, a & !b",
            )
        if target in rules:
            raise text.error(
                number,
                f"{quoted(target)} already has a rule, on line {rules[target][0]}. Keep one.",
            )
        rules[target] = number, rule
    if not rules:
        raise text.error(None, "there is no rule in the file.")
    return rules


def read_bnet(source: Source, *, encoding: str | None = None) -> Netlist:
    """Read a network, gzipped or not, as a latch for each variable: the targets, then the inputs.

    Raises `InputError` with the line for a faulty file, and `LimitError` beyond `MAX_BYTES`.
    """
    text = read_text(source, encoding=encoding, limit=MAX_BYTES)
    rules = _rules(text)
    words = dict.fromkeys(word[0] for _, rule in rules.values() for word in _NAME.finditer(rule))
    inputs = (word for word in words if _is_name(word) and word.lower() not in _CONSTANTS)
    literals = {name: 2 * v for v, name in enumerate(dict.fromkeys([*rules, *inputs]), 1)}
    built = _Rules(text, literals)
    nexts = literals | {name: built.literal(*rule) for name, rule in rules.items()}
    text.warn_if_guessed(literals)
    return Netlist((), tuple(Latch(name, nexts[name], None) for name in nexts), tuple(built.gates))
