"""The tables through which `compiled` and `kernel` talk."""

from ctypes import Structure, c_int32, c_int64
from typing import Any, NamedTuple

RUN, REHASH_NODES, REHASH_FIRED, COMPACT = range(4)  # what the kernel is asked for
DONE, PAUSED, FULL, TOO_LARGE = range(4)  # what it answers
FIRE, LEAST = range(2)  # the operations
UNSATURATED = 1  # the state that does nothing, for the nodes of the start
LARGEST_WEIGHT, LARGEST_VALUE = 2**30, 2**22


def _record(names: str, kind: Any = c_int32) -> Any:
    return type("Record", (Structure,), {"_fields_": [(name, kind) for name in names.split()]})


class Tables(NamedTuple):
    """Arrays of records. The sizes of the three hash tables are powers of two."""

    registers: Any
    frames: Any
    scratch: Any
    nodes: Any
    edges: Any
    unique: Any
    fired: Any
    merged: Any
    states: Any
    segments: Any
    steps: Any
    spare: Any


RECORDS = Tables(
    # The level at work; the work done and allowed; the rows in use; the last result.
    registers=_record("level work until nodes fired scratch weight root constrained", c_int64),
    # The operation under way on a level. LEAST takes the nodes p and q, and adds r to q. FIRE takes
    # the node p, the state q of an event, and the state r of the set that it must stay in. `place`
    # and `room` give the level's rows of the scratch table, and `top` its events.
    frames=_record("operation p q r i j count value step last low high place room top same"),
    # By value: the edges so far of a node being saturated, and whether the value is in the queue.
    # By position: that queue, and the sorted edges of a finished node.
    scratch=_record("child weight waits queued out_value out_weight out_child unused"),
    nodes=_record("first"),  # a node's edges end where those of the next begin
    edges=_record("value weight child"),
    unique=_record("node digest"),
    fired=_record("node state allowed weight image"),  # it forgets nothing
    merged=_record("p q gap node"),  # a new entry replaces the one in its slot
    states=_record("level first"),  # as in `Automaton`, with segments for its bounds
    segments=_record("low first"),
    steps=_record("delta weight onward"),
    spare=_record("number"),  # the old table while rehashing, or the nodes' new numbers
)
