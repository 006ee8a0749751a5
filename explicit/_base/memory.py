"""How much memory this process may still take."""

from contextlib import suppress
from pathlib import Path

from explicit._base.errors import LimitError

_CONTROL_GROUP = Path("/sys/fs/cgroup")


def available_bytes() -> int:
    """Free memory, or less where a container or a limit on the address space says so."""
    import psutil

    free = psutil.virtual_memory().available
    process = psutil.Process()
    with suppress(OSError, ValueError):
        allowed = int((_CONTROL_GROUP / "memory.max").read_text())
        free = min(free, allowed - process.memory_info().rss)
    if hasattr(psutil, "RLIMIT_AS") and (allowed := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free = min(free, allowed - process.memory_info().vms)
    return max(free, 0)


def check_fits(size: int, what: str, ways_out: str) -> None:
    """Refuse at once to allocate `size` bytes that the machine does not have."""
    if size < 1 << 26:
        return
    if size > (free := available_bytes()):
        raise LimitError(
            f"{what} needs {size / 1e9:,.1f} GB, and {free / 1e9:,.1f} GB are free. {ways_out}"
        )
