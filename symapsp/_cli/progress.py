"""How far a run has got, kept where the supervising process can read it at any moment."""

import json
import mmap
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from explicit._base.errors import LimitError
from symapsp._cli import display
from symapsp._diagrams.limits import default_memory, format_bytes, watch

_BOARD_BYTES = 2**16
_FINDINGS_BYTES = 2**22
_LONGEST_TEXT = 200
_MOST_FACTS = 8


@dataclass
class State:
    """What the worker last said about itself."""

    stage: str = "starting"
    done: int = 0
    total: int = 0
    known: list[str] = field(default_factory=list)
    diagram_memory: int | None = None  # the default cap, once the work is known to be symbolic
    resumable: bool = False
    winds_up: bool = False  # Ctrl-C is a request for the result so far
    memory_advice: str = ""
    findings: tuple[int, int] = (0, 0)  # where the output so far lies
    hidden: bool = False
    settled: bool = False  # the limited part is over

    def place(self) -> str:
        return self.stage + f", row {self.done:,} of {self.total:,}" * bool(self.total)

    def out_of_time(self, timeout: float) -> str:
        return f"The time limit of {timeout:g} s was reached. {self.account()}"

    def out_of_memory(self, cap: int) -> str:
        advice = self.memory_advice or (
            "The graph may be too irregular for decision diagrams: raise --max-memory, or use "
            "--engine explicit if its nodes can be listed."
            if self.diagram_memory
            else "Raise --max-memory, use fewer --workers, or write a matrix with -o FILE.zarr."
        )
        return f"The memory limit of {format_bytes(cap)} was reached. {self.account()} {advice}"

    def account(self) -> str:
        return f"The run was at: {self.place()}.{self.salvage()}"

    def salvage(self) -> str:
        known = f" Known so far: {'; '.join(self.known)}." * bool(self.known)
        resumes = self.resumable and self.done > 0
        return known + " The same command goes on from the finished blocks." * resumes


class Progress:
    """Takes the reports of a run. They lie in shared memory, which a fork does not copy."""

    def __init__(self) -> None:
        self.state = State()
        self.overrun: Callable[[], str | None] = lambda: None
        self._board = mmap.mmap(-1, _BOARD_BYTES)
        self._findings = mmap.mmap(-1, 2 * _FINDINGS_BYTES)
        self._post()

    def stage(self, text: str) -> None:
        """Name the step that begins."""
        watch.stage = text
        self._post(stage=text[:_LONGEST_TEXT], done=0, total=0)

    def rows(self, done: int, total: int) -> None:
        """Count the rows of the present step, and raise if a limit has been reached."""
        self._post(done=done, total=total)
        if done < total and (message := self.overrun()):
            raise LimitError(message)

    def found(self, fact: str) -> None:
        """Note a result, to be named if the run is stopped."""
        self._post(known=[*self.state.known, fact[:_LONGEST_TEXT]][-_MOST_FACTS:])

    def keep(self, output: str) -> None:
        """Note what is to be printed if a limit is reached. What it replaces stays whole."""
        if len(data := output.encode(errors="backslashreplace")) <= _FINDINGS_BYTES:
            start = 0 if self.state.findings[0] else _FINDINGS_BYTES
            self._findings[start : start + len(data)] = data
            self._post(findings=(start, start + len(data)))

    def print_kept(self) -> None:
        start, end = self.read().findings
        with suppress(OSError):
            print(self._findings[start:end].decode(), end="", flush=True)

    def uses_diagrams(self) -> None:
        """Bring the default cap on memory into force."""
        self._post(diagram_memory=default_memory())

    def resumable(self, can_resume: bool) -> None:
        self._post(resumable=can_resume)

    def winds_up(self) -> None:
        """Leave it to the worker to end the run after one Ctrl-C, however long that takes."""
        self._post(winds_up=True)

    def advise_on_memory(self, advice: str) -> None:
        """Say what would help if the limit on memory is reached."""
        self._post(memory_advice=advice)

    def hide(self) -> None:
        """Take the display off the terminal, as another program may now write there."""
        self._post(hidden=True)
        display.give_way()

    def settle(self) -> None:
        """End the limits."""
        self._post(settled=True)
        self.hide()

    def read(self) -> State:
        """The state that the worker posted last, or the one before if it is writing just now."""
        with suppress(ValueError, TypeError):
            self.state = State(**json.loads(self._board[: self._board.find(b"\0", 0)]))
        return self.state

    def _post(self, **changes: object) -> None:
        vars(self.state).update(changes)
        text = json.dumps(vars(self.state)).encode() + b"\0"
        self._board[: len(text)] = text
