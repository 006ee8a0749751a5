"""One interface to the back ends, and the choice between them."""

import atexit
import ctypes
import os
import sys
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Literal, TypeAlias

from explicit._base.errors import InputError
from symapsp._diagrams.table import Table

Function: TypeAlias = Any  # a function of `dd`, or one of OxiDD that behaves like it
Purpose: TypeAlias = Literal["home", "speed", "dd"]

# What each purpose runs on: the first back end that is installed.
_PREFERENCES: dict[Purpose, tuple[str, ...]] = {
    "home": ("cudd", "oxidd", "autoref"),
    "speed": ("oxidd", "cudd", "autoref"),
    "dd": ("cudd", "autoref"),
}
_LIBRARIES = {"cudd": "dd.cudd", "oxidd": "oxidd", "autoref": "dd.autoref"}

_held: dict[int, tuple[Any, ...]] = {}
unsafe: set[str] = set()  # the back ends whose threads a fork has left behind


def hold(bdd: Any, *needed: object) -> None:
    """Keep a `dd` manager, and what it needs, until nothing else refers to it.

    One that dies in the same reference cycle as its functions fails an assertion and leaks.
    """
    _held[id(bdd)] = bdd, *needed


def release_unused() -> None:
    """Free the managers that no function and no graph uses any more."""
    for entry in list(_held.values()):
        if sys.getrefcount(entry[0]) <= 2:  # the entry, and the argument
            _held.pop(id(entry[0]), None)


@atexit.register
def _leave_to_the_system() -> None:
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(list(_held.values())))


@cache
def _installed(name: str) -> bool:
    try:
        import_module(_LIBRARIES[name])
    except ImportError:
        return False
    return True


def backend_for(purpose: Purpose) -> str:
    """The back end for graphs and sets, for long work without sifting, or for `dd` objects."""
    if forced := os.environ.get("SYMAPSP_BACKEND"):
        if forced not in _LIBRARIES:
            raise InputError(
                f'SYMAPSP_BACKEND is "{forced}". Set it to oxidd, cudd or autoref, or unset it.'
            )
        if not _installed(forced):
            raise InputError(
                f"SYMAPSP_BACKEND is {forced}, but {_LIBRARIES[forced]} is not installed."
            )
        if forced in _PREFERENCES[purpose]:
            return forced
    found = next(x for x in _PREFERENCES[purpose] if x not in unsafe and _installed(x))
    if unsafe and found == "autoref" and purpose != "dd":
        warnings.warn(
            "This process is a fork of one that used OxiDD, so it runs on the far slower "
            "dd.autoref. Start processes with the method 'spawn' or 'forkserver'.",
            RuntimeWarning,
            stacklevel=1,
        )
    return found


def new_manager(variables: Iterable[str], purpose: Purpose = "home") -> "Manager":
    """A manager with these variables, top first."""
    module = import_module(f"symapsp._diagrams.backends.{backend_for(purpose)}")
    release_unused()
    return module.Backend(variables)


class Manager:
    """The operations that differ between the back ends, in their portable form.

    `bdd` has `dd`'s `var`, `true`, `false`, `ite`, `cube`, `exist`, `forall`, `let`, `support` and
    `level_of_var`. Its functions have `& | ~`, `equiv`, `implies`, `len`, `int`, `support`, and
    `var`, `level`, `low`, `high` and `negated`.
    """

    name: ClassVar[str]
    bdd: Any

    def and_exists(self, f: Function, g: Function, variables: Collection[str]) -> Function:
        return self.bdd.exist(variables, f & g)

    def let(self, values: Mapping[str, Any], f: Function) -> Function:
        """Replace variables by constants, or all at once by other variables."""
        return self.bdd.let(values, f) if values else f

    def copy(self, f: Function) -> Function:
        """The function of another manager, of any back end, that has the same variables."""
        if type(f.bdd) is type(self.bdd):
            return f.bdd.copy(f, self.bdd)
        table = Table.of(f)
        variables = {name: self.bdd.var(name) for name in {row[0] for row in table.rows}}
        return table.build(self.bdd, variables)

    def count(self, f: Function, variables: Collection[str]) -> int:
        """The exact number of satisfying assignments to `variables`, which cover the support."""
        return Table.of(f).moments(self.in_order(variables), {})[0]

    def in_order(self, variables: Iterable[str]) -> list[str]:
        return sorted(variables, key=self.bdd.level_of_var)

    def arrange(self, variables: Sequence[str]) -> None:
        """Move the variables into this order."""
        self.bdd.reorder({name: level for level, name in enumerate(variables)})

    def sift(self, blocks: Iterable[Sequence[str]], seconds: float = 0) -> None:
        """Search for a better order in which each block of neighbours stays as it is, if able."""

    def keep_sifting(self, blocks: Iterable[Sequence[str]]) -> None:
        """From now on, sift whenever the diagrams grow fast, even inside an operation."""

    def begin_step(self) -> None:
        """Tell `keep_sifting` that a search takes its next step."""

    def add_variable(self, name: str, after: str) -> None:
        """Declare a variable, if possible right below another that ends a block."""
        self.bdd.declare(name)

    def restrict(self, f: Function, care: Function) -> Function:
        """A function that agrees with f where `care` holds, with no more nodes or variables."""
        return f

    def live_nodes(self) -> int:
        return len(self.bdd)

    def peak_nodes(self) -> int:
        return len(self.bdd)
