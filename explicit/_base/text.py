"""The one place where a path, standard input or an open file becomes bytes or text."""

import codecs
import gzip
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import IO, Any

from explicit._base.errors import InputError, LimitError

Source = str | os.PathLike[str] | IO[Any]

MAX_BYTES = 2**31
# Gzip data may grow to the larger of these two. Edge lists shrink about 5-fold, GraphML 30-fold.
GZIP_ALLOWANCE = 2**26
GZIP_RATIO = 100
MAX_DEPTH = 100

_CHUNK = 2**22
_START = 2**14
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or another office document. Save it as CSV",
    b"1AY&SY": "compressed with bzip2. Unpack it, or use gzip",
    b"\xfd7zXZ\x00": "compressed with xz. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it",
    b"Rar!\x1a": "a RAR archive. Unpack it",
    b"\x93NUMPY": "a NumPy array. Load it with numpy.load",
    b"MATLAB 5": "a MATLAB file. Load it with scipy.io.loadmat",
    b"MATLAB 7": "a MATLAB file. Save the matrix as CSV",
    b"\x89HDF": "an HDF5 file. Save the graph in it as CSV",
    b"PAR1\x15": "a Parquet table. Load it with pandas, or save it as CSV",
    b"ARROW1\0": "an Arrow or Feather table. Load it with pandas, or save it as CSV",
    b"SQLite f": "an SQLite database. Save the table of edges as CSV",
    b"X\n\0\0\0": "R data. Save the table as CSV",
    b"RDX3\nX\n": "R data. Save the table as CSV",
    b"nkbg00": "in NetworKit's binary format. Save it as GraphML or METIS",
    b"\xe2\x9b\xbe gt": "in graph-tool's binary format. Save it as GraphML",
    b"%PDF-": "a PDF document. Name the file with the data",
    b"\x89PNG": "a picture. Name the file with the data",
    b"\xff\xd8\xff": "a picture. Name the file with the data",
} | {
    bytes([0x80, version]): "a pickle, which is never loaded. Save the graph as GraphML or CSV"
    for version in range(2, 6)
}
# Windows-1252, with its five unassigned bytes kept as control characters, as Windows does.
_WESTERN = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))


@dataclass(frozen=True)
class Text:
    """A decoded file: no byte-order mark, and every line ends in a plain newline."""

    name: str
    text: str
    encoding: str = "utf-8"
    guessed: bool = False  # nothing named the code page, so letters beyond ASCII may be wrong

    def error(self, line: int | None, message: str) -> InputError:
        """Return an error that names the file and the line, counted from 1."""
        return InputError(f"{self.place(line)}: {message}")

    def place(self, line: int | None) -> str:
        return self.name if not line else f"{self.name}, {self.spot(line)}"

    def spot(self, line: int) -> str:
        return f"line {line}"

    def is_mostly_blank(self) -> bool:
        """Whether `filled_lines` is quicker than cutting the text into all its lines."""
        return "\n" * 5 in self.text and 5 * self.text.count("\n\n") > 2 * self.text.count("\n")

    def filled_lines(self) -> Iterator[tuple[int, str]]:
        """Yield the lines that are not blank, with their numbers. Blank ones cost nothing."""
        text, number, end = self.text, 1, 0
        for found in re.finditer(r"\S.*", text):
            start = text.rfind("\n", 0, found.start()) + 1
            number += text.count("\n", end, start)
            end = found.end()
            yield number, text[start:end]

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds `text[offset]`."""
        return self.text.count("\n", 0, offset) + 1

    def check_depth(self, line: int, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise LimitError(
                f"{self.place(line)}: nested deeper than the limit of {MAX_DEPTH} levels."
            )

    def warn_if_guessed(self, kept: Iterable[object]) -> None:
        """Warn if one of the names `kept` from the file depends on a guessed code page."""
        if not self.guessed:
            return
        doubtful = next((s for s in kept if isinstance(s, str) and not s.isascii()), None)
        if doubtful is not None:
            warnings.warn(
                f"{self.name} is not UTF-8 and was read as Windows-1252, which gives "
                f"{quoted(doubtful)}. If that is wrong, name the code page with --encoding.",
                stacklevel=2,
            )


def plain(text: object) -> str:
    """The text with its control characters spelled out, so that no terminal obeys them."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(value: str, width: int = 40) -> str:
    """Quote a piece of a file for a message: short, and free of control characters."""
    shown = plain(value[:width])
    return f'"{shown}..."' if len(value) > width else f'"{shown}"'


def name_of(source: Source) -> str:
    """Return what messages call `source`."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the input"


def suffix_of(source: Source) -> str:
    """Return the suffix in lower case, looking past `.gz`: `.gr` for `Rome.GR.gz`."""
    return PurePath(name_of(source).lower().removesuffix(".gz")).suffix


def read_bytes(source: Source, *, limit: int = MAX_BYTES) -> bytes:
    """Return at most `limit` bytes of `source`, unpacked if they are gzip data."""
    content = read_content(source, limit)
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def start_of(source: Source) -> str:
    """The first lines, roughly decoded, by which to recognise a source that can be read again."""
    if isinstance(source, str | os.PathLike) and not os.fspath(source).lower().endswith(".gz"):
        try:
            with open(source, "rb") as file:
                start = file.read(_START)
        except (OSError, ValueError):
            return ""  # the reader says what is wrong
    else:
        start = read_bytes(source)[:_START]
    marked = next((codec for mark, codec in _MARKS if start.startswith(mark)), "latin-1")
    return start.decode(marked, "replace").removeprefix("\ufeff")


def read_text(source: Source, *, encoding: str | None = None, limit: int = MAX_BYTES) -> Text:
    """Read and decode `source`; see `read_bytes` and `decode`."""
    return decode(read_content(source, limit), name_of(source), encoding=encoding)


def decode(data: bytes | str, name: str, *, encoding: str | None = None) -> Text:
    """Decode by the byte-order mark, else `encoding`, else as UTF-16, UTF-8 or Windows-1252."""
    guessed = False
    if isinstance(data, str):
        text, encoding = data, "utf-8"
    else:
        _refuse_other_formats(data, name)
        marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
        named = marked or encoding or _wide_encoding(data) or _declared_encoding(data)
        encoding = named or "utf-8"
        try:
            text = data.decode(encoding)
        except LookupError:
            raise InputError(
                f"{name}: unknown encoding {quoted(encoding)}. Pass --encoding with a name such "
                "as utf-8, cp1252 or shift_jis."
            ) from None
        except ValueError as error:
            if named:
                line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise InputError(
                    f"{name}, line {line}: the text is not valid {quoted(encoding)[1:-1]}. "
                    "Save the file as UTF-8, or name its encoding with --encoding."
                ) from None
            text = codecs.charmap_decode(data, "strict", _WESTERN)[0]  # type: ignore[arg-type]
            encoding, guessed = "cp1252", True
    # Files that were joined carry marks in the middle; DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    result = Text(name, text, encoding, guessed)
    if "\0" in text:
        raise result.error(
            result.line_at(text.index("\0")),
            "a zero byte, so this is no text file. If it is, name its encoding with --encoding.",
        )
    return result


def read_content(source: Source, limit: int = MAX_BYTES) -> bytes | str:
    """As `read_bytes`, but a file that is open as text gives its text."""
    name = name_of(source)
    try:
        if source == "-":
            data = _drain(getattr(sys.stdin, "buffer", sys.stdin), limit)
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                fits = os.fstat(file.fileno()).st_size <= limit
                data = _drain(file, limit) if fits else None
        elif hasattr(source, "read"):
            data = _drain(source, limit)
        else:
            raise InputError(f"expected a path or an open file, not {type(source).__name__}.")
    except FileNotFoundError:
        folder = os.path.dirname(name)
        missing = folder and not os.path.isdir(folder)
        cause = f"there is no folder {folder}" if missing else "no such file"
        raise InputError(f"{name}: {cause}. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name a file in it.") from None
    except InputError:
        raise
    except (OSError, EOFError, ValueError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name} cannot be read: {cause}.") from None
    if data is None:
        raise LimitError(f"{name} is larger than the limit of {limit:,} bytes.")
    if isinstance(data, bytes) and data.startswith(b"\x1f\x8b"):
        return _unpack(data, name, limit)
    return data


def _drain(file: IO[Any] | gzip.GzipFile, limit: int) -> Any:
    """Return the rest of `file`, or None as soon as that is longer than `limit`."""
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            return None
        chunks.append(chunk)
    return chunks[0][:0].join(chunks) if chunks else b""


def allowance(packed: int) -> int:
    """How many bytes that many compressed ones may unpack to."""
    return min(MAX_BYTES, max(GZIP_ALLOWANCE, GZIP_RATIO * packed))


def _unpack(packed: bytes, name: str, limit: int) -> bytes:
    allowed = min(limit, allowance(len(packed)))
    try:
        data = _drain(gzip.GzipFile(fileobj=io.BytesIO(packed)), allowed)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{name}: the gzip data is damaged or cut short ({error}). Fetch the file again."
        ) from None
    if data is None:
        advice = "" if allowed == limit else " If you trust the file, unpack it first."
        raise LimitError(
            f"{name}: {len(packed):,} bytes of gzip data unpack to more than the limit of "
            f"{allowed:,} bytes.{advice}"
        )
    return data


def _refuse_other_formats(data: bytes, name: str) -> None:
    start = data[4:10] if data.startswith(b"BZh") else data[:8]
    for magic, what in _NOT_TEXT.items():
        if start.startswith(magic):
            raise InputError(f"{name} is {what}.")
    if data[257:262] == b"ustar" and b"\0" in data[:100]:
        raise InputError(f"{name} is a tar archive. Unpack it.")


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 without a mark: digits and separators leave every other byte zero."""
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 4 * high.count(0) > len(high) and 4 * low.count(0) < high.count(0):
            return codec
    return None


def _declared_encoding(data: bytes) -> str | None:
    """Return the code page that an XML declaration names, unless the bytes contradict it."""
    if not data.startswith(b"<?xml"):
        return None
    words = data[:200].partition(b"?>")[0].replace(b"'", b'"').partition(b"encoding")[2].split(b'"')
    declared = words[1].decode("ascii", "replace") if len(words) > 2 else ""
    return None if declared.lower().startswith("utf") else declared or None
