"""How much memory this process may still take."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from explicit._base.errors import LimitError

_CONTROL_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def total_bytes() -> int:
    """The machine's memory, or a container's or a batch job's limit if that is less."""
    import psutil

    return min([psutil.virtual_memory().total, *(limit for limit, _ in _group_limits())])


def available_bytes() -> int:
    """Free memory, or less where a container or a limit on the address space says so."""
    import psutil

    free = psutil.virtual_memory().available
    process = psutil.Process()
    for allowed, folder in _group_limits():
        free = min(free, allowed - max(_held_by_group(folder), process.memory_info().rss))
    if hasattr(psutil, "RLIMIT_AS") and (allowed := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free = min(free, allowed - process.memory_info().vms)
    return max(free, 0)


def _group_limits() -> Iterator[tuple[int, Path]]:
    """The limits of this process's control group and of those above it, in version 2 or 1."""
    try:
        membership = _MEMBERSHIP.read_text()
    except (OSError, ValueError):
        return
    for controllers, group in re.findall(r"^\d+:([^:\n]*):/(.*)", membership, re.MULTILINE):
        if not controllers:
            root, name = _CONTROL_GROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = _CONTROL_GROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        # A container often sees its own group at the root, whatever the path says.
        for level in (PurePosixPath(group), *PurePosixPath(group).parents):
            with suppress(OSError, ValueError):  # no such group, or "max"
                yield int((root / level / name).read_text()), root / level


def _held_by_group(folder: Path) -> int:
    """What all the group's processes hold, without the cache of files, which gives way."""
    with suppress(OSError, ValueError):
        if found := re.search(
            r"(?m)^(?:anon|total_rss) (\d+)", (folder / "memory.stat").read_text()
        ):
            return int(found[1])
    return 0


def check_fits(size: int, what: str, ways_out: str) -> None:
    """Refuse at once to allocate `size` bytes that the machine does not have."""
    if size < 1 << 26:
        return
    if size > (free := available_bytes()):
        raise LimitError(
            f"{what} needs {size / 1e9:,.1f} GB, and {free / 1e9:,.1f} GB are free. {ways_out}"
        )
