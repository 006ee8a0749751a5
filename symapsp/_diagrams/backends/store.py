"""One OxiDD manager, whose tables have a fixed size and whose operations nothing interrupts.

Variable i is always on level i. So the nodes of one store mean the same in another.
"""

import ctypes
import os
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any, NamedTuple, TypeAlias

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDDMPFile, DDMemoryError

from symapsp._diagrams.backends.workers import Worker, start_thread
from symapsp._diagrams.limits import checkpoint, memory_cap
from symapsp._diagrams.manager import unsafe

Node: TypeAlias = Any  # an oxidd.bcdd.BCDDFunction


class Size(NamedTuple):
    nodes: int
    cache: int

    @property
    def bytes(self) -> int:
        return self.nodes * _NODE_BYTES + self.cache * _ENTRY_BYTES


# An operation slows down without bound once its cache is too small, so the two grow together.
SIZES = [
    Size(2**15, 2**14),
    Size(2**20, 2**18),
    Size(2**22, 2**21),
    Size(2**24, 2**22),
    *(Size(2**bits, 2 ** (bits - 2)) for bits in range(25, 31)),
]
_NODE_BYTES, _ENTRY_BYTES = 32, 20
_SHARE_FOR_SPEED = 0.2  # of the memory cap
_DEEP = 3_000  # levels; a recursion over more may overflow the stack of an ordinary thread
_PAIRS, _SPARE = 13, 46  # variables below all others, for `_starve`
_SECONDS_BETWEEN_LOOKS = 0.002
_SECONDS_AN_ENTRY = 2e-6  # work that takes longer has outgrown the cache
_CHEAP_CACHE, _SECONDS_FOR_CHEAP = 2**21, 0.1  # a cache up to this size pays even for short work
_MOST_COLLECTIONS = 2  # inside one operation; each empties the cache
_GRACE_SECONDS, _SECONDS_WHILE_FULL = 0.25, 0.01
_creating = threading.Lock()
_stores: "weakref.WeakSet[Store]" = weakref.WeakSet()


class Full(Exception):
    """An operation needs larger tables."""


def larger(size: Size, needed: bool = True) -> Size | None:
    """The next size, cut down to its part of the memory cap; None if that leaves little to gain.

    The part is small unless the room is `needed`: a race has several managers, and a move two.
    """
    following = next((each for each in SIZES if each.nodes >= 1.5 * size.nodes), size)
    room = max(_SHARE_FOR_SPEED * memory_cap(), 2 * size.bytes if needed else 0)
    share = min(1, min(room, memory_cap()) / following.bytes)
    if following.nodes * share < 1.2 * size.nodes:
        return None
    cache = 1 << int(following.cache * share).bit_length() - 1
    return Size(int(following.nodes * share), max(cache, size.cache))


def _manager(size: Size) -> BCDDManager:
    """Each manager starts a thread that we never use, by default with a stack of 1 GiB."""
    with _creating:
        ours = "OXIDD_STACK_SIZE" not in os.environ
        os.environ.setdefault("OXIDD_STACK_SIZE", str(2**20))
        try:
            return BCDDManager(size.nodes, size.cache, 1)
        finally:
            if ours:
                del os.environ["OXIDD_STACK_SIZE"]


class Store:
    def __init__(self, size: Size, levels: int) -> None:
        self.size, self.levels = size, levels
        self.manager = _manager(size)
        _stores.add(self)
        self.manager.add_vars(levels + _SPARE)
        self.abandoned = False  # an operation that nobody waits for may still be running
        self.waited = 0.0  # for all operations that were not brief
        self.made: dict[Any, Any] = {}  # the sets of variables, and the substitutions

    @property
    def deep(self) -> bool:
        return self.levels > _DEEP

    def outgrown_in(self, seconds: float) -> bool:
        """Whether work of this length would gain from a larger cache, which is easy to afford."""
        allowed = _SECONDS_AN_ENTRY * self.size.cache
        if self.size.cache < _CHEAP_CACHE:
            allowed = min(allowed, _SECONDS_FOR_CHEAP)
        return seconds > allowed and larger(self.size, needed=False) is not None

    def _stuck_after(self, seconds: float) -> bool:
        """Whether an operation of this length should start again with any larger cache."""
        stuck = seconds > 2 * _SECONDS_AN_ENTRY * self.size.cache and larger(self.size) is not None
        return stuck or self.outgrown_in(seconds)

    def call(self, function: Callable[..., Any], *arguments: Any, patient: bool = True) -> Any:
        """Call OxiDD in another thread, and keep to the limits in this one.

        Raises Full if the table fills, and unless `patient` also if a larger one would be faster.
        """
        worker = Worker.calling(function, arguments, self.deep)
        try:
            outcome = worker.outcome(_SECONDS_BETWEEN_LOOKS) or self._await(worker, patient)
        except BaseException:
            self.abandoned, thread = True, worker.dismiss()
            start_thread(lambda: self._starve(thread))
            raise
        worker.release()
        result, error = outcome
        if error:
            raise Full if isinstance(error, DDMemoryError) else error
        return result

    def _await(self, worker: Worker, patient: bool) -> tuple[Any, BaseException | None]:
        collections, before, clock = self.manager.gc_count(), self.waited, time.process_time()
        while not (outcome := worker.outcome(_SECONDS_BETWEEN_LOOKS)):
            checkpoint(away=True)
            last, clock = clock, time.process_time()
            self.waited += min(clock - last, 2 * _SECONDS_BETWEEN_LOOKS)
            thrashing = self.manager.gc_count() > collections + _MOST_COLLECTIONS
            if not patient and (thrashing or self._stuck_after(self.waited - before)):
                raise Full
        return outcome

    def _starve(self, operation: threading.Thread) -> None:
        """End an abandoned operation in the only way there is: leave it no room for a node.

        It has room of its own to use up first, so the table must stay full for a while.
        """
        operation.join(_GRACE_SECONDS)
        held: list[Node] = []
        waited, patience = 0.0, _GRACE_SECONDS
        while operation.is_alive():
            try:
                held.append(held[0] & self._spelled(len(held)) if held else self._equal())
            except DDMemoryError:
                operation.join(_SECONDS_WHILE_FULL)
                waited += _SECONDS_WHILE_FULL
                if waited > patience and operation.is_alive():
                    self.manager.gc()  # it may find all that it needs among the garbage
                    waited, patience = 0.0, 1.5 * patience

    def _equal(self) -> Node:
        """Thousands of nodes, which a conjunction with a function of lower variables copies."""
        equal = self.manager.true()
        for x in range(self.levels, self.levels + _PAIRS):
            equal &= self.manager.var(x).equiv(self.manager.var(x + _PAIRS))
        return equal

    def _spelled(self, number: int) -> Node:
        """The lowest variables are the bits of the number."""
        cube = self.manager.true()
        for place in range(_SPARE - 2 * _PAIRS):
            bit = self.manager.var(self.levels + _SPARE - 1 - place)
            cube &= bit if number >> place & 1 else ~bit
        return cube

    def add_level(self) -> None:
        self.manager.add_vars(1)
        self.levels += 1

    def take(
        self,
        nodes: Sequence[Node],
        source: "Store",
        levels: Callable[[list[int]], list[int]] = list,
    ) -> list[Node]:
        """The nodes of another store, in this one. `levels` says where their levels go."""
        if not nodes:
            return []

        def carry() -> list[Node]:
            with tempfile.TemporaryDirectory(prefix="symapsp-") as folder:
                path = os.path.join(folder, "nodes.dddmp")
                source.manager.export_dddmp(path, nodes)
                with closing(DDDMPFile(path)) as file:
                    wanted = levels(file.support_var_order)
                    taken = self.manager.import_dddmp(file, sorted(wanted))
            if wanted == sorted(wanted):
                return taken
            pairs = zip(sorted(wanted), map(self.manager.var, wanted), strict=True)
            renaming = BCDDFunction.make_substitution(pairs)
            return [node.substitute(renaming) for node in taken]

        return self.call(carry)


def _after_fork() -> None:
    """OxiDD's locks still point to the parent's threads: making or freeing a manager may crash."""
    global _creating
    _creating = threading.Lock()
    unsafe.add("oxidd")
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(list(_stores)))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
