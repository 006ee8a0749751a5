"""Decides which columns of an edge list hold the source, the target and the weight."""

from explicit._base import names
from explicit._base.text import quoted
from explicit._readers.listing import Reading
from explicit._readers.numerals import MISSING, is_count, is_number
from explicit._readers.table import Column, cell

OTHER_ROWS = (
    "For a matrix pass --format matrix, and for a node with its neighbours --format adjacency-list."
)
_NAME_THE_ENDS = "If each row is one edge, name the source and the target with --columns FROM,TO."


class Roles:
    """The columns of a table, with their names if it has a header."""

    def __init__(
        self, reading: Reading, columns: list[Column], header: list[str], line: int | None
    ) -> None:
        self.reading, self.columns, self.header, self.line = reading, columns, header, line
        self.used = [i for i, column in enumerate(columns) if self._has_content(i, column)]

    def label(self, index: int) -> str:
        return quoted(self.header[index]) if self.header and self.header[index] else str(index + 1)

    def choose(self) -> tuple[int, int, int | None]:
        """Return the columns of the source, the target and the weight."""
        reading = self.reading
        weight = None if reading.weight is None else self.find(reading.weight)
        if reading.columns is not None:
            source, target = map(self.find, reading.columns)
        else:
            source, target = self._ends([i for i in self.used if i != weight])
        if len({source, target, weight}) < 3:
            raise reading.error(None, "source, target and weight need a column each.")
        if weight is None and not reading.unweighted:
            weight = self._weight((source, target))
        return source, target, weight

    def _has_content(self, index: int, column: Column) -> bool:
        named = bool(self.header and self.header[index])
        return named or not isinstance(column, list) or any(map(str.strip, column))

    def find(self, wanted: str | int) -> int:
        """Return the column that an option gives by name, or by its number from 1."""
        header, width = self.header, len(self.columns)
        found = names.find(header, wanted) if isinstance(wanted, str) else []
        if len(found) == 1:
            return found[0]
        text = str(wanted).strip()
        if is_count(text) and len(text) < 9 and 1 <= int(text) <= width:
            return int(text) - 1
        fault = "several columns are called" if found else "there is no column"
        choice = f"The columns are {names.listed(header)}" if header else "The file has no header"
        raise self.reading.error(
            None, f"{fault} {quoted(text)}. {choice}; a number from 1 to {width} also names one."
        )

    def _labels(self, indices: list[int]) -> str:
        return ", ".join(map(self.label, indices[:12])) + ", ..." * (len(indices) > 12)

    def _is_numeric(self, index: int) -> bool:
        """Tell whether numbers are at least half of what a sample of the column holds."""
        column = self.columns[index]
        rows = range(0, len(column), max(1, len(column) // 200))
        sample = [text for row in rows if (text := cell(column, row)).lower() not in MISSING]
        return bool(sample) and 2 * sum(map(is_number, sample)) >= len(sample)

    def _numbers_the_rows(self, index: int) -> bool:
        """Tell whether a column is called id or the like, or is pandas' unnamed first one."""
        name = " ".join(names.words(self.header[index]))
        return name in names.INDEX and (bool(name) or index == 0)

    def _ends(self, free: list[int]) -> tuple[int, int]:
        reading = self.reading
        if len(free) < 2:
            raise reading.error(
                self.line,
                "an edge needs a source and a target, but the rows have one column for the two. "
                "If another character separates the cells, name it with --delimiter.",
            )
        if not self.header:
            return free[0], free[1]
        if ends := names.named_ends(self.header):
            return ends
        sources, targets = ([i for i in end if i in free] for end in names.hinted_ends(self.header))
        if len(sources) == len(targets) == 1 and sources != targets:
            return sources[0], targets[0]
        lengths = names.weight_names(self.header)
        plain = [i for i in free if i not in lengths and not self._numbers_the_rows(i)]
        weight = names.find(self.header, "weight")
        rest = [i for i in free if i not in weight] if len(free) == 2 else plain
        if len(rest) == 2 and (rest[0] in targets or rest[1] in sources):
            return rest[1], rest[0]
        if len(rest) == 2:
            return rest[0], rest[1]
        if len(rest) == 3 and not sources and not targets:
            text = [i for i in rest if not self._is_numeric(i)]
            first, second = text if len(text) == 2 else rest[:2]
            if len(text) != 2:
                reading.doubt(
                    self.line,
                    f"edges were read from column {self.label(first)} to column "
                    f"{self.label(second)}, the first two. If that is wrong, pass --columns.",
                )
            return first, second
        raise reading.error(
            self.line,
            f"cannot tell the ends of an edge among {self._labels(free)}. {_NAME_THE_ENDS} "
            + OTHER_ROWS,
        )

    def _weight(self, ends: tuple[int, int]) -> int | None:
        reading, free = self.reading, [i for i in self.used if i not in ends]
        if self.header:
            named = names.weight_names([self.header[i] for i in free])
            certain = [free[i] for i in named]
            numeric = [
                i for i in free if names.may_be_length(self.header[i]) and self._is_numeric(i)
            ]
            if len(certain) > 1:
                certain = [i for i in certain if i in numeric] or certain
            free = certain or numeric
            if len(free) == 1 and not certain:
                reading.doubt(
                    self.line,
                    f"column {self.label(free[0])} was taken for the weights. "
                    "Confirm that with --weight, or pass --unweighted.",
                )
        if len(free) > 1:
            raise reading.error(
                self.line,
                f"the weights could be in any of the columns {self._labels(free)}. If each row "
                f"is one edge from column {self.label(ends[0])} to column {self.label(ends[1])}, "
                f"pick one with --weight, or pass --unweighted. {OTHER_ROWS}",
            )
        return free[0] if free else None
