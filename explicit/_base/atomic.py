"""Writes a file whole or not at all."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from explicit._base.errors import InputError

# Processes in different containers can share an id. A fork inherits this, but has another id.
_FAMILY = os.urandom(5).hex()
_serial = count()


def _prefix(target: Path, pid: int) -> str:
    return f".{target.stem[:40]}.{pid}-{_FAMILY}-"


def scratch_path(path: str | os.PathLike[str]) -> Path:
    """A new name for a draft of `path`. The suffix is kept, for writers that go by it."""
    target = Path(path)
    if not target.name:
        raise InputError(f"{os.fspath(path)!r} is not the name of a file.")
    return target.with_name(f"{_prefix(target, os.getpid())}{next(_serial)}.part{target.suffix}")


def remove_drafts(path: str | os.PathLike[str], pid: int) -> None:
    """Delete the drafts of `path` that this process, or a fork of it, has under way."""
    target = Path(path)
    with suppress(OSError, ValueError):
        for file in target.parent.iterdir():
            if file.name.startswith(_prefix(target, pid)):
                file.unlink(missing_ok=True)


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file's path, and move that file to `path` if the block ends well."""
    scratch = scratch_path(path)
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror or error}.") from error
    finally:
        if scratch.exists():
            scratch.unlink()


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Wait until no other thread or process holds the folder, where the system can tell."""
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
                held.callback(os.close, descriptor)
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    logging.getLogger("explicit").warning(
                        "Waiting for another writer of %s.", folder
                    )
                    fcntl.flock(descriptor, fcntl.LOCK_EX)
                held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)
        yield
