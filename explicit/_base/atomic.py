"""Writes a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from explicit._base.errors import InputError


def scratch_path(path: str | os.PathLike[str], pid: int) -> Path:
    """Where process `pid` drafts `path`. The suffix is kept, for writers that go by it."""
    target = Path(path)
    if not target.name:
        raise InputError(f"{os.fspath(path)!r} is not the name of a file.")
    return target.with_name(f".{target.stem}.{pid}.part{target.suffix}")


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file's path, and move that file to `path` if the block ends well."""
    scratch = scratch_path(path, os.getpid())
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
