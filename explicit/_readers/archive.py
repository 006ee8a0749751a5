"""Zip archives from a stranger."""

import io
import zipfile

from explicit._base.errors import LimitError
from explicit._base.text import allowance
from explicit._readers.listing import Reading

MAX_MEMBERS = 10_000


def members(reading: Reading) -> dict[str, bytes]:
    """Unpack the archive, within the limits that hold for gzip data."""
    with reading.faults("zip archive"), zipfile.ZipFile(io.BytesIO(reading.data)) as archive:
        listed, allowed = archive.infolist(), allowance(len(reading.data))
        if len(listed) > MAX_MEMBERS or sum(member.file_size for member in listed) > allowed:
            raise LimitError(
                f"{reading.text.name}: {len(reading.data):,} bytes of zip data unpack to more than "
                f"the limit of {allowed:,} bytes or {MAX_MEMBERS:,} files. If you trust the file, "
                "save it without compression, or as text."
            )
        found = {}
        for member in listed:
            # Only these two methods stop at the size that was asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise reading.error(None, "it is not packed with deflate. Save it again.")
            with archive.open(member) as file:
                found[member.filename] = file.read(member.file_size)
        return found


def repacked(contents: dict[str, bytes]) -> io.BytesIO:
    """An archive without compression, in which a library finds only what has been checked."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    file.seek(0)
    return file
