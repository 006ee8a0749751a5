"""Exit statuses, and the one line on standard error that goes with each failure."""

import errno
import os
import sys
import traceback
from contextlib import suppress
from typing import Any

from explicit._base.errors import InputError, LimitError, NegativeCycleError, NoPathError
from explicit._base.text import plain

NO = 1
BAD_INPUT = 2
LIMIT = 3
FAULT = 70
INTERRUPTED = 130
CLOSED_PIPE = 141


def report(status: int, message: str) -> int:
    """Print the message of a failure, and return its status."""
    _say("Error: " * (status < 128) + message)
    return status


def warn(message: object, *_: Any, **__: Any) -> None:
    """Print a warning. It can stand in for `warnings.showwarning`."""
    _say(f"Warning: {message}")


def explain(error: BaseException) -> int:
    """Say what went wrong, without a traceback unless one is asked for, and return the status."""
    if os.environ.get("SYMAPSP_TRACEBACK"):
        traceback.print_exception(error)
    notes = "".join(getattr(error, "__notes__", ()))
    match error:
        case NoPathError() | NegativeCycleError():
            return report(NO, str(error))
        case InputError():
            return report(BAD_INPUT, str(error))
        case LimitError():
            return report(LIMIT, f"{error}{notes}")
        case MemoryError():
            return report(LIMIT, f"The machine ran out of memory.{notes}")
        case KeyboardInterrupt():
            return report(INTERRUPTED, f"Interrupted.{notes}")
        case BrokenPipeError():
            drop_output()
            return CLOSED_PIPE
        case OSError(strerror=str(cause)):
            if error.errno == errno.ENOSPC:
                drop_output()
            return report(BAD_INPUT, f"{error.filename or 'Cannot read or write'}: {cause}.")
    return report(
        FAULT,
        f"This is a fault in symapsp: {type(error).__name__}: {error}. "
        "Please report it, with the output of a run under SYMAPSP_TRACEBACK=1.",
    )


def flushed(status: Any) -> int:
    """The status to exit with, once standard output has really been written."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError as error:
        drop_output()
        failure = explain(error)
        return status or failure
    return status or 0


def drop_output() -> None:
    """Send the rest of standard output nowhere, so that the last flush cannot fail."""
    with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


def _say(message: str) -> None:
    with suppress(OSError):
        if sys.stderr:
            print(plain(message), file=sys.stderr, flush=True)
