"""Which engine must answer the questions of a block of code, and which one did."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Engine = Literal["symbolic", "explicit"]
ASKED_FOR = "--engine asks for it"


@dataclass
class Choice:
    """`engine` and `reason` are those of the last answer. `most_layers` bounds a forced search."""

    forced: Engine | None = None
    most_layers: int | None = None
    engine: Engine = "symbolic"
    reason: str = "only diagrams can search this kind of graph"


current: ContextVar[Choice | None] = ContextVar("choice", default=None)


@contextmanager
def choosing(forced: Engine | None, most_layers: int | None = None) -> Iterator[Choice]:
    choice = Choice(forced, most_layers)
    if forced == "symbolic":
        choice.reason = ASKED_FOR
    outside = current.set(choice)
    try:
        yield choice
    finally:
        current.reset(outside)
