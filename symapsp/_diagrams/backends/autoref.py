"""`dd.autoref`, in pure Python."""

import sys
import weakref
from collections.abc import Iterable
from typing import Any

from dd import autoref

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.manager import Manager, hold

_RECURSION_DEPTH = 40_000  # it recurses once for each level of a diagram


class Backend(Manager):
    name = "autoref"

    def __init__(self, variables: Iterable[str]) -> None:
        self.bdd = autoref.BDD()
        hold(self.bdd)
        self.bdd.configure(reordering=False)
        self.bdd.declare(*variables)
        sys.setrecursionlimit(
            max(sys.getrecursionlimit(), _RECURSION_DEPTH, 4 * len(self.bdd.vars))
        )
        core: Any = weakref.proxy(self.bdd._bdd)
        plain = type(self.bdd._bdd)

        def watched(level: int, low: int, high: int) -> int:
            checkpoint()
            return plain.find_or_add(core, level, low, high)

        def swap(*arguments: Any) -> Any:
            """Half a swap of two levels would leave the tables broken."""
            checkpoint()
            del core.find_or_add
            try:
                return plain.swap(core, *arguments)
            finally:
                core.find_or_add = watched

        core.find_or_add, core.swap = watched, swap
