"""A diagram as plain lists, and what is read off it: exact counts, samples, widths, copies."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symapsp._diagrams.limits import checkpoint


class TooLarge(Exception):
    """A diagram outgrew the size that its caller allowed."""


def branches(function: Any) -> tuple[Any, Any]:
    """The cofactors by the top variable, with a complemented edge resolved."""
    low, high = function.low, function.high
    return (~low, ~high) if function.negated else (low, high)


def first_assignment(function: Any) -> dict[str, bool]:
    """Values that satisfy the function, whatever the variables not named are. It is not false."""
    assignment, false = {}, function.bdd.false
    while (name := function.var) is not None:
        low, high = branches(function)
        assignment[name] = low == false
        function = high if assignment[name] else low
    return assignment


@dataclass
class Table:
    """A reduced OBDD without complemented edges.

    Nodes 0 and 1 are the sinks. Node i + 2 is `rows[i]`: its variable, and the earlier nodes
    that follow when the variable is 0 and 1.
    """

    rows: list[tuple[str, int, int]]
    root: int

    @classmethod
    def of(cls, function: Any) -> "Table":
        if hasattr(function, "table"):
            return function.table()
        number = {int(function.bdd.false): 0, int(function.bdd.true): 1}
        rows: list[tuple[str, int, int]] = []
        stack = [function] if function.var is not None else []
        while stack:
            node = stack[-1]
            low, high = branches(node)
            if (if_low := number.get(int(low))) is None:
                stack.append(low)
            elif (if_high := number.get(int(high))) is None:
                stack.append(high)
            else:
                number[int(stack.pop())] = len(rows) + 2
                rows.append((node.var, if_low, if_high))
                if not len(rows) % 4096:
                    checkpoint()
        return cls(rows, number[int(function)])

    def build(self, bdd: Any, replacements: Mapping[str, Any], most: int | None = None) -> Any:
        """The same function in manager `bdd`, with a function in place of each variable.

        Raises TooLarge once a part of it has more than `most` nodes.
        """
        built = [bdd.false, bdd.true]
        for variable, low, high in self.rows:
            built.append(bdd.ite(replacements[variable], built[high], built[low]))
            sampled = len(built) % 16 == 0 or len(built) > self.root
            if most and sampled and len(built[-1]) > most:
                raise TooLarge
            if not len(built) % 4096:
                checkpoint()
        return built[self.root]

    def _levels(self, variables: Sequence[str]) -> list[int]:
        position = {name: level for level, name in enumerate(variables)}
        return [len(variables)] * 2 + [position[row[0]] for row in self.rows]

    def moments(self, variables: Sequence[str], values: Mapping[str, int]) -> tuple[int, int]:
        """Count the satisfying assignments, and sum the `values` of their true variables.

        `variables` covers the support and is in the diagram's order.
        """
        # Each node holds its share of all 2^n assignments, so skipped levels need no care in
        # the count. The sum is taken about the mean, where a skipped variable adds nothing.
        counts, sums = [0, 1 << len(variables)], [0, 0]
        for variable, low, high in self.rows:
            counts.append((counts[low] + counts[high]) >> 1)
            tilt = values.get(variable, 0) * (counts[high] - counts[low])
            sums.append((sums[low] + sums[high] + tilt) >> 1)
        count = counts[self.root]
        return count, (sums[self.root] + count * sum(values.values())) >> 1

    def samples(self, variables: Sequence[str], rng: random.Random) -> Iterator[dict[str, bool]]:
        """Satisfying assignments, independent and uniform, without end."""
        counts = [0, 1 << len(variables)]
        for _, low, high in self.rows:
            counts.append((counts[low] + counts[high]) >> 1)
        while self.root:
            values = {name: bool(rng.getrandbits(1)) for name in variables}
            node = self.root
            while node > 1:
                variable, low, high = self.rows[node - 2]
                values[variable] = rng.randrange(counts[low] + counts[high]) >= counts[low]
                node = high if values[variable] else low
            yield values

    def assignments(self, variables: Sequence[str]) -> Iterator[dict[str, bool]]:
        """Every satisfying assignment, lazily. `variables` is in the diagram's order."""
        values = dict.fromkeys(variables, False)
        stack = [(self.root, -1, False)] if self.root else []
        while stack:
            node, level, value = stack.pop()
            if level >= 0:
                values[variables[level]] = value
            level += 1
            if level == len(variables):
                yield dict(values)
                continue
            low = high = node
            if node > 1 and self.rows[node - 2][0] == variables[level]:
                _, low, high = self.rows[node - 2]
            stack += [(child, level, bit) for child, bit in ((high, True), (low, False)) if child]

    def widths(self, variables: Sequence[str]) -> list[int]:
        """The nodes on each level of the minimal complete OBDD (Sawitzki, Definition 3)."""
        levels = self._levels(variables)
        first = [len(variables)] * len(levels)  # the first level on which a node's function lives
        first[self.root] = 0
        for node, (_, low, high) in enumerate(self.rows, 2):
            for child in (low, high):
                first[child] = min(first[child], levels[node] + 1)
        changes = [0] * (len(variables) + 2)
        for start, end in zip(first, levels, strict=True):
            changes[start] += 1
            changes[end + 1] -= 1
        widths, width = [], 0
        for change in changes[: len(variables)]:
            width += change
            widths.append(width)
        return widths

    def gcd(self, values: Mapping[str, int]) -> int:
        """The greatest common divisor of the sums of `values` over the satisfying assignments.

        `values` covers the support and is in the diagram's order.
        """
        levels, worth = self._levels(list(values)), list(values.values())
        # For each node: one sum, and the divisor of the differences between its sums.
        found: list[tuple[int, int] | None] = [None, (0, 0)]

        def below(level: int, node: int, added: int) -> list[tuple[int, int]]:
            if (entry := found[node]) is None:
                return []
            return [(entry[0] + added, math.gcd(entry[1], *worth[level + 1 : levels[node]]))]

        for node, (variable, low, high) in enumerate(self.rows, 2):
            ways = below(levels[node], low, 0) + below(levels[node], high, values[variable])
            found.append((ways[0][0], math.gcd(ways[0][1], ways[-1][1], ways[0][0] - ways[-1][0])))
        return math.gcd(*(part for way in below(-1, self.root, 0) for part in way))
