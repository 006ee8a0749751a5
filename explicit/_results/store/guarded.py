"""Reads a store's files for Zarr, and fails where Zarr would make up an answer.

Zarr fills a chunk that it cannot find with "no path", and does not notice when another store has
taken the place of the one that it opened. This module imports Zarr, which is an extra.
"""

import hashlib
from pathlib import Path
from typing import Any

from zarr.storage import LocalStore

from explicit._results.store import layout


class GuardedStore(LocalStore):
    """A folder in which every chunk exists and `zarr.json` stays what it was."""

    def __init__(self, root: Path, *, read_only: bool = True) -> None:
        super().__init__(root, read_only=read_only)
        self._stamp, self._digest = self._present_stamp(), self._present_digest()

    async def get(self, key: str, *args: Any, **options: Any) -> Any:
        return self._checked(key, await super().get(key, *args, **options))

    def get_sync(self, key: str, *args: Any, **options: Any) -> Any:
        return self._checked(key, super().get_sync(key, *args, **options))

    def _checked(self, key: str, content: Any) -> Any:
        if not key.startswith(f"{layout.CHUNKS}/"):
            return content
        with layout.reading(self.root):
            if not self.root.is_dir():
                raise layout.StoreError(
                    f"{self.root}: the store was moved or deleted after it was opened. Open it "
                    "where it is now."
                )
            if content is None:
                raise ValueError(f"the chunk {key} is missing")
            if (stamp := self._present_stamp()) != self._stamp:
                if self._present_digest() != self._digest:
                    raise layout.StoreError(
                        f"{self.root}: the store was replaced after it was opened. Open it again."
                    )
                self._stamp = stamp
        return content

    def _present_stamp(self) -> tuple[int, ...]:
        facts = (self.root / layout.METADATA).stat()
        return facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns

    def _present_digest(self) -> bytes:
        return hashlib.sha256((self.root / layout.METADATA).read_bytes()).digest()
