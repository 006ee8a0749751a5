"""--timeout, --max-memory and Ctrl-C, for both engines."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from explicit._base.errors import InputError, LimitError
from symapsp._cli.options import Limits
from symapsp._cli.progress import Progress
from symapsp._cli.supervisor import supervise
from symapsp._diagrams.limits import limits as diagram_limits
from symapsp._diagrams.limits import parse_bytes, resident_bytes
from symapsp._search.engines import choosing


@contextmanager
def limited(limits: Limits, outputs: Iterable[Path | None] = ()) -> Iterator[Progress]:
    """Run the block under the limits, with a display of its progress on a terminal.

    The work stops by itself where it can. Where it cannot, a supervisor ends it and removes the
    drafts of `outputs`. Import heavy modules inside the block, since it may run in a fork.
    A command that lets both engines try says so inside.
    """
    timeout = limits.timeout
    if timeout is not None and not timeout > 0:
        raise InputError(f"--timeout takes a positive number of seconds, not {timeout:g}.")
    memory = None if limits.max_memory is None else parse_bytes(limits.max_memory)
    progress, started = Progress(), time.monotonic()

    def overrun() -> str | None:
        if timeout and time.monotonic() - started > timeout:
            return progress.state.out_of_time(timeout)
        if memory and resident_bytes() > memory:
            return progress.state.out_of_memory(memory)
        return None

    progress.overrun = overrun
    supervise(progress, timeout, memory, [path for path in outputs if path])
    reached = False
    try:
        with (
            diagram_limits(timeout=timeout, max_memory=memory, progress=progress.stage),
            choosing("symbolic"),
        ):
            yield progress
    except (KeyboardInterrupt, MemoryError) as error:
        error.add_note(f" {progress.state.account()}")
        reached = isinstance(error, MemoryError)
        raise
    except LimitError as error:
        if (salvage := progress.state.salvage()) not in str(error):
            error.add_note(salvage)
        reached = True
        raise
    finally:
        progress.settle()
        if reached:
            progress.print_kept()
