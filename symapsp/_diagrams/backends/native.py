"""The few functions of CUDD that `dd.cudd` links but does not wrap.

They stop an operation from inside, count exactly, sift blocks of variables and read counters.
`attach` returns None for a build of `dd` that hides them; everything then still works, but a
limit acts only between operations.
"""

import ctypes
from collections.abc import Callable, Generator, Sequence
from ctypes import POINTER, byref, c_int, c_long, c_size_t, c_uint, c_uint32, c_void_p
from functools import cache
from typing import Any

from symapsp._diagrams.limits import watch

_Callback = ctypes.PYFUNCTYPE(c_int, c_void_p)
_SIFT = 4  # CUDD_REORDER_SIFT
_FIXED = 4  # MTR_FIXED: the members of a block keep their order
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "Cudd_ApaCountMinterm": (POINTER(c_uint32), c_void_p, c_void_p, c_int, POINTER(c_int)),
    "Cudd_AutodynEnable": (None, c_void_p, c_int),
    "Cudd_FreeApaNumber": (None, c_void_p),
    "Cudd_FreeTree": (None, c_void_p),
    "Cudd_MakeTreeNode": (c_void_p, c_void_p, c_uint, c_uint, c_uint),
    "Cudd_ReadDead": (c_uint, c_void_p),
    "Cudd_ReadGarbageCollections": (c_int, c_void_p),
    "Cudd_ReadInvPerm": (c_int, c_void_p, c_int),
    "Cudd_ReadKeys": (c_uint, c_void_p),
    "Cudd_ReadMemoryInUse": (c_size_t, c_void_p),
    "Cudd_ReadNextReordering": (c_uint, c_void_p),
    "Cudd_ReadPeakLiveNodeCount": (c_int, c_void_p),
    "Cudd_ReadNodeCount": (c_long, c_void_p),
    "Cudd_ReduceHeap": (c_int, c_void_p, c_int, c_int),
    "Cudd_RegisterTerminationCallback": (None, c_void_p, _Callback, c_void_p),
    "Cudd_SetNextReordering": (None, c_void_p, c_uint),
    "Cudd_UnregisterTerminationCallback": (None, c_void_p),
}


@cache
def _library() -> Any:
    import dd
    import dd.cudd

    # The manager's address is read from the object, whose layout is known for this series only:
    # the object header, Cython's table of methods, the address, and three attributes.
    word = ctypes.sizeof(c_void_p)
    known = dd.cudd.BDD.__basicsize__ == object.__basicsize__ + 5 * word
    if not (known and str(dd.__version__).startswith("0.6.")):
        return None
    try:
        library = ctypes.PyDLL(dd.cudd.__file__)
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return library


def _answers(poll: Callable[[], None]) -> Generator[int, Any, None]:
    """Answer CUDD's question whether to give up.

    This is a generator so that it resumes inside the `try`: a function would meet a waiting
    Ctrl-C before its first line, and ctypes would swallow it.
    """
    give_up = 0
    while True:
        try:
            while True:
                yield give_up
                give_up = 0
                poll()
        except GeneratorExit:
            return
        except BaseException as reason:
            watch.pending = reason
            give_up = 1


class Native:
    """One CUDD manager, seen from C. It must not outlive the `dd.cudd.BDD`."""

    def __init__(self, bdd: Any, poll: Callable[[], None]) -> None:
        self._c = _library()
        offset = object.__basicsize__ + ctypes.sizeof(c_void_p)
        self._manager = c_void_p.from_address(id(bdd) + offset).value
        answers = _answers(poll)
        next(answers)
        self._callback = _Callback(answers.send)
        self._c.Cudd_RegisterTerminationCallback(self._manager, self._callback, None)

    def detach(self) -> None:
        self._c.Cudd_UnregisterTerminationCallback(self._manager)

    def count(self, function: Any, variables: int) -> int:
        """The satisfying assignments to this many variables, which include the support."""
        length = c_int()
        address = int(function) - 2  # dd keeps 0 and 1 for the constants
        digits = self._c.Cudd_ApaCountMinterm(self._manager, address, variables, byref(length))
        if not digits:
            raise MemoryError
        total = 0
        for digit in digits[: length.value]:
            total = total << 32 | digit
        self._c.Cudd_FreeApaNumber(digits)
        return total

    def sift(self, blocks: Sequence[tuple[int, int]]) -> None:
        """Sift, moving each block (first level, size) as one."""
        self.tie(blocks)
        self._c.Cudd_ReduceHeap(self._manager, _SIFT, 1)
        self._c.Cudd_FreeTree(self._manager)

    def tie(self, blocks: Sequence[tuple[int, int]]) -> None:
        for level, size in blocks:
            if size > 1:
                first = self._c.Cudd_ReadInvPerm(self._manager, level)
                self._c.Cudd_MakeTreeNode(self._manager, first, size, _FIXED)

    def sift_at(self, nodes: int) -> None:
        """Have CUDD sift once this many nodes are alive, and then begin its operation again."""
        self._c.Cudd_AutodynEnable(self._manager, _SIFT)
        self._c.Cudd_SetNextReordering(self._manager, min(nodes, 2**32 - 1))

    def next_sifting(self) -> int:
        """What `sift_at` has set; after a sifting, twice the nodes that it left."""
        return self._c.Cudd_ReadNextReordering(self._manager)

    def nodes_in_use(self) -> int:
        """About `live_nodes`, in constant time."""
        return self._c.Cudd_ReadKeys(self._manager) - self._c.Cudd_ReadDead(self._manager)

    def memory(self) -> int:
        return self._c.Cudd_ReadMemoryInUse(self._manager)

    def collections(self) -> int:
        return self._c.Cudd_ReadGarbageCollections(self._manager)

    def peak_nodes(self) -> int:
        return self._c.Cudd_ReadPeakLiveNodeCount(self._manager)

    def live_nodes(self) -> int:
        return self._c.Cudd_ReadNodeCount(self._manager)


def attach(bdd: Any, poll: Callable[[], None]) -> Native | None:
    """Make CUDD call `poll` often; an exception from it stops the operation."""
    return Native(bdd, poll) if _library() else None
