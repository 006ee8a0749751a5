"""CUDD, through `dd.cudd`."""

import math
import time
import weakref
from collections import deque
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from dd import cudd

from symapsp._diagrams.backends import native
from symapsp._diagrams.limits import checkpoint, memory_cap, watch
from symapsp._diagrams.manager import Function, Manager, hold

_CACHE_ENTRY_BYTES = 32
_LARGEST_CACHE = 2**23
# Collecting garbage drops the cache entries that later steps would hit, so a manager starts
# collecting only when it holds this much, or the process has used this share of its cap.
_GARBAGE_BYTES = 600 * 2**20
_GARBAGE_SHARE = 0.3
_MOST_COLLECTIONS = 2  # inside one operation
_LEAST_SIFT_SECONDS = 0.5
# Sifting costs far more than the operations that made the nodes. It pays when they multiply within
# a few steps of a search, and hardly when they pile up over many. But it costs only as much as a
# step for every few variables, so a long search can afford it now and then.
_FIRST_SIFTING, _GROWTH, _RECENT_STEPS = 10_000, 3, 4
_WORTH_SIFTING = 2_000


class _SiftedEnough(Exception):
    """Ends a search for a better order, which keeps what it has gained."""


class Backend(Manager):
    name = "cudd"

    def __init__(self, variables: Iterable[str]) -> None:
        self.bdd = cudd.BDD(memory_estimate=2**29, initial_cache_size=2**14)
        me = weakref.ref(self)
        self.c = native.attach(self.bdd, lambda: Backend._poll(me()))
        hold(self.bdd, self.c)
        self._born, self._sifted, self._sift_until = time.process_time(), 0.0, math.inf
        self._collecting, self._collecting_paused = self.c is None, False
        self._thrashing_from = math.inf
        self._sift_at, self._recent = 0, deque[int](maxlen=_RECENT_STEPS)
        self._steps = self._steps_at_sifting = 0
        self.bdd.configure(
            reordering=False,
            garbage_collection=self._collecting,
            max_cache_hard=int(min(_LARGEST_CACHE, memory_cap() / 8 / _CACHE_ENTRY_BYTES)),
            min_hit=1,
            loose_up_to=2**23,
        )
        self.bdd.declare(*variables)

    def _poll(self: "Backend | None") -> None:
        checkpoint()
        if self is not None and time.process_time() > self._sift_until:
            raise _SiftedEnough
        if self is None or self.c is None:
            return
        if self._sift_at and (due := self.c.next_sifting()) != self._sift_at:
            self._recent.clear()
            self._note_size(due // 2)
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
            return cudd.and_exists(f, g, variables)
        finally:
            self._thrashing_from = math.inf
            if self._collecting_paused:
                self._collecting_paused = False
                self.bdd.configure(garbage_collection=True)

    def count(self, f: Function, variables: Collection[str]) -> int:
        return self.c.count(f, len(variables)) if self.c else super().count(f, variables)

    def sift(self, blocks: Iterable[Sequence[str]], seconds: float = 0) -> None:
        """All searches together get as much time as the manager's other work, or `seconds`."""
        began = time.process_time()
        earned = began - self._born - 2 * self._sifted
        self._sift_until = began + max(_LEAST_SIFT_SECONDS, earned, seconds)
        try:
            if self.c:
                self.c.sift([(self.bdd.level_of_var(block[0]), len(block)) for block in blocks])
        finally:
            self._sift_until = math.inf
            self._sifted += time.process_time() - began
        with suppress(_SiftedEnough):
            checkpoint()

    def keep_sifting(self, blocks: Iterable[Sequence[str]]) -> None:
        if self.c:
            self.c.tie([(self.bdd.level_of_var(block[0]), len(block)) for block in blocks])
            self.bdd.configure(max_growth=1.1)
            self._note_size(0)

    def begin_step(self) -> None:
        if self.c and self._sift_at:
            if self.c.next_sifting() != self._sift_at:
                self._recent.clear()
            self._note_size(nodes := self.c.nodes_in_use())
            self._steps += 1
            due = 4 * self._steps_at_sifting + len(self.bdd.vars) // 2
            if self._steps > due and nodes > _WORTH_SIFTING:
                self._steps_at_sifting, self._sift_at = self._steps, 1
                self.c.sift_at(self._sift_at)

    def _note_size(self, nodes: int) -> None:
        if self.c:
            self._recent.append(nodes)
            self._sift_at = max(_GROWTH * min(self._recent), _FIRST_SIFTING)
            self.c.sift_at(self._sift_at)

    def add_variable(self, name: str, after: str) -> None:
        self.bdd.insert_var(name, self.bdd.level_of_var(after) + 1)

    def restrict(self, f: Function, care: Function) -> Function:
        return cudd.restrict(f, care)

    def live_nodes(self) -> int:
        return self.c.live_nodes() if self.c else len(self.bdd)

    def peak_nodes(self) -> int:
        return self.c.peak_nodes() if self.c else len(self.bdd)
