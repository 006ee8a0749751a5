"""One interface to `dd.cudd` and to its pure Python fallback `dd.autoref`."""

import atexit
import ctypes
import math
import os
import sys
import time
import warnings
import weakref
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

from explicit._base.errors import InputError
from symapsp._diagrams.backends import native
from symapsp._diagrams.limits import checkpoint, memory_cap, watch
from symapsp._diagrams.table import Table

Function: TypeAlias = Any  # a dd.cudd.Function or a dd.autoref.Function

_CACHE_ENTRY_BYTES = 32
_LARGEST_CACHE = 2**23
# Collecting garbage drops the cache entries that later steps would hit, so a manager starts
# collecting only when it holds this much, or the process has used this share of its cap.
_GARBAGE_BYTES = 600 * 2**20
_GARBAGE_SHARE = 0.3
_MOST_COLLECTIONS = 2  # inside one operation
_LEAST_SIFT_SECONDS = 0.5
# Sifting costs far more than the operations that made the nodes. It pays when they multiply within
# one step of a search, and hardly when they pile up over many.
_FIRST_SIFTING = 10_000
_SUDDEN_GROWTH, _SLOW_GROWTH = 3, 16
_RECURSION_DEPTH = 40_000  # dd.autoref recurses once for each level of a diagram

# A `dd` manager that dies in the same reference cycle as its functions fails an assertion and
# leaks. So each one is held here until nothing else refers to it.
_held: list[tuple[Any, native.Native | None]] = []


class _SiftedEnough(Exception):
    """Ends a search for a better order, which keeps what it has gained."""


def release_unused() -> None:
    """Free the managers that no function and no graph uses any more."""
    for entry in list(_held):
        if sys.getrefcount(entry[0]) <= 2:  # the entry, and the argument
            _held[:] = [other for other in _held if other is not entry]


@atexit.register
def _leave_to_the_system() -> None:
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(list(_held)))


@cache
def _default_backend() -> str:
    try:
        import_module("dd.cudd")
    except ImportError:
        warnings.warn(
            "dd.cudd is not available on this platform, so symapsp uses dd.autoref: the same "
            "answers, but far slower. CUDD comes with dd on Linux x86-64, Python 3.11 to 3.13; "
            "elsewhere, build dd from source with DD_FETCH=1 DD_CUDD=1.",
            RuntimeWarning,
            stacklevel=2,
        )
        return "autoref"
    return "cudd"


def new_manager(variables: Iterable[str]) -> "Manager":
    """A manager with these variables, top first."""
    name = os.environ.get("SYMAPSP_BACKEND") or _default_backend()
    if name not in ("cudd", "autoref"):
        raise InputError(f'SYMAPSP_BACKEND is "{name}". Set it to cudd or autoref, or unset it.')
    release_unused()
    manager = _Cudd() if name == "cudd" else _Autoref()
    manager.bdd.declare(*variables)
    return manager


class Manager:
    """The operations that differ between the back ends, in their portable form."""

    def __init__(self, bdd: Any, c: native.Native | None = None) -> None:
        bdd.configure(reordering=False)
        self.bdd = bdd
        self.c = c
        self._born, self._sifted, self._sift_until = time.process_time(), 0.0, math.inf
        _held.append((bdd, c))

    def and_exists(self, f: Function, g: Function, variables: Collection[str]) -> Function:
        return self.bdd.exist(variables, f & g)

    def let(self, values: Mapping[str, Any], f: Function) -> Function:
        """Replace variables by constants, or all at once by other variables."""
        return self.bdd.let(values, f) if values else f

    def copy(self, f: Function) -> Function:
        """The function of another manager that has the same variables."""
        return f.bdd.copy(f, self.bdd)

    def count(self, f: Function, variables: Collection[str]) -> int:
        """The exact number of satisfying assignments to `variables`, which cover the support."""
        if self.c:
            return self.c.count(f, len(variables))
        return Table.of(f).moments(self.in_order(variables), {})[0]

    def in_order(self, variables: Iterable[str]) -> list[str]:
        return sorted(variables, key=self.bdd.level_of_var)

    def arrange(self, variables: Sequence[str]) -> None:
        """Move the variables into this order."""
        self.bdd.reorder({name: level for level, name in enumerate(variables)})

    def sift(self, blocks: Iterable[Sequence[str]]) -> None:
        """Search for a better order in which each block of neighbours stays as it is.

        All searches together get about as much time as the manager's other work has had.
        """
        began = time.process_time()
        self._sift_until = began + max(_LEAST_SIFT_SECONDS, began - self._born - 2 * self._sifted)
        try:
            if self.c:
                self.c.sift([(self.bdd.level_of_var(block[0]), len(block)) for block in blocks])
        finally:
            self._sift_until = math.inf
            self._sifted += time.process_time() - began
        with suppress(_SiftedEnough):
            checkpoint()

    def keep_sifting(self, blocks: Iterable[Sequence[str]]) -> None:
        """From now on, sift whenever the diagrams grow fast, even inside an operation."""
        return

    def begin_step(self) -> None:
        """Tell `keep_sifting` that what is alive now is no sudden growth."""
        return

    def add_variable(self, name: str, after: str) -> None:
        """Declare a variable, if possible right below another that ends a block."""
        self.bdd.declare(name)

    def restrict(self, f: Function, care: Function) -> Function:
        """A function that agrees with f where `care` holds, with no more nodes or variables."""
        return f

    def live_nodes(self) -> int:
        return self.c.live_nodes() if self.c else len(self.bdd)

    def peak_nodes(self) -> int:
        return self.c.peak_nodes() if self.c else len(self.bdd)


class _Cudd(Manager):
    def __init__(self) -> None:
        try:
            self._cudd = import_module("dd.cudd")
        except ImportError:
            raise InputError("SYMAPSP_BACKEND is cudd, but dd.cudd is not installed.") from None
        cap = memory_cap()
        bdd = self._cudd.BDD(memory_estimate=2**29, initial_cache_size=2**14)
        me = weakref.ref(self)
        super().__init__(bdd, native.attach(bdd, lambda: _Cudd._poll(me())))
        self._collecting, self._collecting_paused = self.c is None, False
        self._thrashing_from = math.inf
        self._sift_at = self._last_sifted = 0
        bdd.configure(
            garbage_collection=self._collecting,
            max_cache_hard=int(min(_LARGEST_CACHE, cap / 8 / _CACHE_ENTRY_BYTES)),
            min_hit=1,
            loose_up_to=2**23,
        )

    def _poll(self: "_Cudd | None") -> None:
        checkpoint()
        if self is not None and time.process_time() > self._sift_until:
            raise _SiftedEnough
        if self is None or self.c is None:
            return
        if self._sift_at and (due := self.c.next_sifting()) != self._sift_at:
            self._last_sifted = due // 2
            self._sift_beyond(_SUDDEN_GROWTH * self._last_sifted)
        if not self._collecting:
            if watch.memory_share > _GARBAGE_SHARE or self.c.memory() > _GARBAGE_BYTES:
                self._collecting = True
                self.bdd.configure(garbage_collection=True)
        elif self.c.collections() >= self._thrashing_from:
            self._thrashing_from, self._collecting_paused = math.inf, True
            entries = int(memory_cap() / 4 / _CACHE_ENTRY_BYTES)
            self.bdd.configure(garbage_collection=False, max_cache_hard=min(entries, 2**30))

    def and_exists(self, f: Function, g: Function, variables: Collection[str]) -> Function:
        """An operation that keeps collecting garbage keeps redoing its work, perhaps for ever.

        So after a few collections it runs without them, until it is done or memory runs out.
        """
        self._thrashing_from = self.c.collections() + _MOST_COLLECTIONS if self.c else math.inf
        try:
            return self._cudd.and_exists(f, g, variables)
        finally:
            self._thrashing_from = math.inf
            if self._collecting_paused:
                self._collecting_paused = False
                self.bdd.configure(garbage_collection=True)

    def keep_sifting(self, blocks: Iterable[Sequence[str]]) -> None:
        if self.c:
            self.c.tie([(self.bdd.level_of_var(block[0]), len(block)) for block in blocks])
            self.bdd.configure(max_growth=1.1)
            self._sift_beyond(0)

    def begin_step(self) -> None:
        if self.c and self._sift_at:
            sudden = _SUDDEN_GROWTH * self.c.nodes_in_use()
            self._sift_beyond(min(sudden, _SLOW_GROWTH * self._last_sifted))

    def _sift_beyond(self, nodes: int) -> None:
        if self.c:
            self._sift_at = max(nodes, _FIRST_SIFTING)
            self.c.sift_at(self._sift_at)

    def add_variable(self, name: str, after: str) -> None:
        self.bdd.insert_var(name, self.bdd.level_of_var(after) + 1)

    def restrict(self, f: Function, care: Function) -> Function:
        return self._cudd.restrict(f, care)


class _Autoref(Manager):
    def __init__(self) -> None:
        super().__init__(import_module("dd.autoref").BDD())
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_DEPTH))
        core: Any = weakref.proxy(self.bdd._bdd)
        find_or_add = type(self.bdd._bdd).find_or_add

        def watched(level: int, low: int, high: int) -> int:
            checkpoint()
            return find_or_add(core, level, low, high)

        core.find_or_add = watched
