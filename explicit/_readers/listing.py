"""What every parser starts from, and what it hands back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text, plain

# A header may claim this many nodes, or one for each character of the file if that is more.
FREE_NODES = 10**6


class Listing(NamedTuple):
    """The edges as a file lists them, with their repeats and self-loops."""

    nodes: Sequence[Any]
    tails: np.ndarray  # positions in `nodes`
    heads: np.ndarray
    weights: np.ndarray | None  # int64, float64, or Python numbers where neither is exact
    both_ways: bool | np.ndarray  # for the whole file, or edge by edge
    kind: str  # the format, for the description
    weights_from: str = "weighted"


@dataclass
class Reading:
    """A file, the options of `read`, and what the parser has to tell about the two."""

    text: Text
    weight: str | int | None = None
    unweighted: bool = False
    directed: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: str | Sequence[str | int] | None = None
    suffix: str = ""
    data: bytes = b""  # of a binary format, whose `text` has only the name
    notes: list[str] = field(default_factory=list)  # these join the description
    doubts: list[str] = field(default_factory=list)  # these become warnings

    def error(self, line: int | None, message: str) -> InputError:
        return self.text.error(line, message)

    def doubt(self, line: int | None, message: str) -> None:
        self.doubts.append(f"{self.text.place(line)}: {message}")

    @contextmanager
    def faults(self, what: str) -> Iterator[None]:
        """Another library's parser raises whatever it likes on a faulty file. Say which file."""
        try:
            yield
        except (InputError, LimitError, MemoryError):
            raise
        except Exception as error:
            cause = plain(f"{type(error).__name__}: {error}"[:200])
            raise self.error(None, f"this is no sound {what} ({cause}). Save it again.") from None

    def claimed(self, line: int | None, count: str, what: str = "nodes") -> int:
        """Return a count that a header states, unless the file could not possibly back it."""
        limit = max(FREE_NODES, len(self.text.text), len(self.data))
        if len(count) > 18 or (what == "nodes" and int(count) > limit):
            raise LimitError(
                f"{self.text.place(line)}: the header claims {count[:40]} {what}. The limit for a "
                f"file of this size is {limit:,}."
            )
        return int(count)

    def check_edge_count(self, line: int, claimed: int, found: int) -> None:
        """Fewer edges than the header states are an error, and more of them a doubt."""
        counts = f"the header promises {claimed:,} edges, but the file has {found:,}."
        if found < claimed:
            raise self.error(line, f"{counts} If it is not cut short, correct the header.")
        if found > claimed:
            self.doubt(line, f"{counts} All were read.")
