"""What `symapsp compare` and `symapsp sweep` share: the methods, their limits, and progress."""

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from explicit._base.text import plain
from symapsp._cli.options import option

if TYPE_CHECKING:
    from symapsp._research.meter import Budget
    from symapsp._research.runs import Run


@dataclass(frozen=True)
class Trials:
    """The options that say which methods run, and what each run may take."""

    method: Annotated[
        list[str] | None,
        option(
            "Solver",
            "symbolic, explicit, a method from symapsp list, all-symbolic, all-explicit or all. "
            "Repeat it, or use commas. By default symbolic,explicit.",
            "--method",
            "--methods",
            "-m",
            metavar="NAMES",
        ),
    ] = None
    workers: Annotated[int, option("Solver", "An explicit method's threads; by default 1.")] = 1
    timeout: Annotated[
        float, option("Limits", "The time for each run; by default 60.", metavar="SECONDS")
    ] = 60
    max_memory: Annotated[
        str | None, option("Limits", "The memory for each run; by default 4G.", metavar="SIZE")
    ] = None

    def methods(self) -> str | None:
        return ",".join(self.method) if self.method else None

    def budget(self) -> "Budget":
        from symapsp._research.meter import Budget

        return Budget.of(self.timeout, self.max_memory, self.workers)


def show_progress(row: "Run", place: str = "") -> None:
    """A line for each finished run, if somebody is watching."""
    if sys.stderr.isatty():
        outcome = row.status if row.seconds is None else f"{row.seconds:.4f} s"
        print(plain(f"{place}{row.method}: {outcome}"), file=sys.stderr)
