"""Numba's cache of compiled kernels, made to survive what happens to its files.

A file that is empty, cut short, altered or unreadable counts as absent and is written anew. If it
cannot be written, the kernel still runs.
"""

import logging
import pickle
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_SEAL = b"crc:"


class _SealedFiles(IndexDataCacheFile):
    """Ends each file with a checksum, which pickle ignores. Damaged machine code would crash."""

    def _dump(self, content: Any) -> bytes:
        data = super()._dump(content)
        return data + _SEAL + _checksum(data)

    def _load_data(self, name: str) -> Any:
        data = Path(self._data_path(name)).read_bytes()
        if data[-8:-4] == _SEAL and data[-4:] != _checksum(data[:-8]):
            return None
        return pickle.loads(data)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


class ForgivingCache(FunctionCache):
    """Raises `RuntimeError` at once if Numba finds no folder that it may write to."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(
            self.cache_path, self._impl.filename_base, self._impl.locator.get_source_stamp()
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:
            return None
        # Two processes that compile for different types at once may give their files one name.
        wanted = tuple(getattr(signature, "args", signature))
        return found if found is not None and tuple(found.signature.args) == wanted else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            try:
                super().save_overload(signature, compiled)
            except Exception:
                self.flush()  # saving reads the index first
                super().save_overload(signature, compiled)
        except OSError:
            _say_unwritable()


@cache
def _say_unwritable() -> None:
    logging.getLogger("explicit").warning(
        "Compiled kernels could not be cached, so the next run compiles them again. "
        "Name a folder that may be written to in NUMBA_CACHE_DIR."
    )
