"""The CSV and JSON files of a sweep. docs/reference/stored-files.md describes them."""

import csv
import io
import json
import math
import os
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, NamedTuple

from explicit._base.atomic import atomic_path
from explicit._base.errors import InputError
from explicit._base.text import Source, Text, quoted, read_text
from symapsp._research.runs import CYCLE, Run

FORMAT, VERSION = "symapsp-sweep", 1

_STATUSES = ("ok", CYCLE, "unsuitable", "limit", "failed", "skipped")
_TEXTS = ("method", "engine", "status", "algorithm", "note", "solver")
_REALS = ("seconds", "timeout")
_FIGURES = ("nodes", "edges", "connected_pairs", "diameter", "total")
_SUMMED = ("value", "method", "status", *_FIGURES, "width_c", "width_s")
_RUN = tuple(field.name for field in fields(Run))
_LARGEST_COST = 2**128
_FORMULA_SIGNS = ("=", "+", "-", "@", "'")


class Heading(NamedTuple):
    """What was swept. The fingerprint covers the model's text, the options and the threads."""

    graph: str
    parameter: str
    fingerprint: str


class Entry(NamedTuple):
    """A row, with what a resumed sweep needs to know whether it still stands."""

    run: Run
    solver: str
    timeout: float | None
    max_memory: int


_ROW = ("value", *(name for name in _RUN if name != "value"), *Entry._fields[1:], "checksum")
_COLUMNS = ("graph", "parameter", *_ROW, "fingerprint", "format", "version")


def check_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".csv", ".json"):
        raise InputError(f"{path}: a sweep is saved as .csv or .json. Use one of these endings.")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: there is no folder {Path(path).parent}. Check the path.")


def document(heading: Heading, entries: Sequence[Entry]) -> dict[str, Any]:
    rows = [asdict(entry.run) | entry._asdict() for entry in entries]
    rows = [{name: row.get(name) for name in _ROW} | {"checksum": _checksum(row)} for row in rows]
    return {"format": FORMAT, "version": VERSION, **heading._asdict(), "rows": rows}


def write(path: str | os.PathLike[str], heading: Heading, entries: Sequence[Entry]) -> None:
    check_path(path)
    content = document(heading, entries)
    with atomic_path(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        if scratch.suffix.lower() == ".json":
            file.write(json.dumps(content, indent=1) + "\n")
            return
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_COLUMNS)
        for row in content["rows"]:
            writer.writerow(_cell((content | row)[name]) for name in _COLUMNS)


def read(source: Source) -> tuple[Heading, list[Entry]]:
    text = read_text(source)
    headings: set[Heading] = set()
    entries: dict[tuple[Any, str], Entry] = {}
    for place, row in (_json_rows if text.text.lstrip().startswith("{") else _csv_rows)(text):
        try:
            headings.add(_heading(row))
            entry = _entry(row)
            if len(headings) > 1:
                raise InputError("this row belongs to another sweep. Keep each in its own file.")
            if entries.setdefault((entry.run.value, entry.run.method), entry) != entry:
                raise InputError("an earlier row has this value and method. Delete one of them.")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if not headings:
        raise text.error(None, "there is no row of a sweep in it. Delete it, or name another file.")
    text.warn_if_guessed([*next(iter(headings)), *(x.run.note for x in entries.values())])
    return headings.pop(), list(entries.values())


def _checksum(row: Mapping[str, Any]) -> str:
    """Spreadsheets round long integers. The letter keeps them from taking this for a number."""
    return f"c{zlib.crc32(json.dumps([row[name] for name in _SUMMED]).encode()):08x}"


def _cell(value: Any) -> Any:
    if isinstance(value, dict):
        return " ".join(f"{name}={count}" for name, count in value.items())
    risky = isinstance(value, str) and value.lstrip().startswith(_FORMULA_SIGNS)
    return f"'{value}" if risky else value


def _json_rows(text: Text) -> Iterator[tuple[str, dict[str, Any]]]:
    try:
        content = json.loads(text.text)
    except (ValueError, RecursionError):
        raise text.error(
            None, "the JSON is cut short or damaged. Delete it to start again."
        ) from None
    try:
        _check_version(content)
    except InputError as error:
        raise text.error(None, str(error)) from None
    rows = content.get("rows")
    for number, row in enumerate(rows if isinstance(rows, list) else [], 1):
        yield f"{text.name}, row {number}", content | (row if isinstance(row, dict) else {})


def _csv_rows(text: Text) -> Iterator[tuple[str, dict[str, Any]]]:
    header = re.search(r"(?im)^.*\bfingerprint\b[\" ]*([,;\t|]?).*", text.text)
    if not header:
        raise text.error(None, "this is not the file of a sweep. Name another file.")
    above, names = text.line_at(header.start()) - 1, None
    body = io.StringIO(text.text[header.start() :])
    reader = csv.reader(body, delimiter=header[1] or ",", skipinitialspace=True)
    try:
        for cells in ([cell.strip() for cell in cells] for cells in reader):
            if names is None:
                names = [cell.lower() for cell in cells]
            elif any(cells):
                row = dict(zip(names, (cell.removeprefix("'") for cell in cells), strict=False))
                yield text.place(above + reader.line_num), row
    except csv.Error as error:
        raise text.error(above + reader.line_num, f"this is not CSV: {error}.") from None


def _check_version(row: Mapping[str, Any]) -> None:
    if row.get("format") != FORMAT:
        raise InputError(
            "this is not from a sweep, or is cut short. Mend it, or name another file."
        )
    if (version := str(row.get("version")).removesuffix(".0")) != str(VERSION):
        raise InputError(
            f"the format version is {quoted(version)}, and this release reads version {VERSION}. "
            "Upgrade symapsp."
        )


def _heading(row: Mapping[str, Any]) -> Heading:
    _check_version(row)
    if missing := [name for name in _COLUMNS if name not in row]:
        raise InputError(
            f"there is no {missing[0]}. Restore the file, or delete it to start again."
        )
    return Heading(*(str(row[name]) for name in Heading._fields))


def _entry(row: Mapping[str, Any]) -> Entry:
    values = {name: _parsed(name, row[name]) for name in _ROW[:-1]}
    needed = ["value", "max_memory", *["seconds", *_FIGURES] * (values["status"] == "ok")]
    if (
        _checksum(values) != row["checksum"]
        or values["status"] not in _STATUSES
        or values["engine"] not in ("symbolic", "explicit")
        or any(values[name] is None for name in needed)
    ):
        raise InputError(
            "the row has been changed; a spreadsheet may have rounded its figures. Delete the "
            "row, and the sweep computes it again."
        )
    return Entry(Run(**{name: values.pop(name) for name in _RUN}), **values)


def _parsed(name: str, cell: Any) -> Any:
    if name in _TEXTS:
        return "" if cell is None else str(cell)
    try:
        if name == "work":
            pairs = cell.items() if isinstance(cell, dict) else (x.split("=") for x in cell.split())
            return {key: _number(str(count)) for key, count in pairs}
        if cell is None or cell == "":
            return None
        number = _number(str(cell))
        whole = isinstance(number, int)
        if name in ("diameter", "total") or (whole and name in ("value", *_FIGURES)):
            return number
        if name in _REALS and 0 <= number < math.inf:
            return float(number)
        if whole and 0 <= number < _LARGEST_COST:
            return number
    except (ValueError, AttributeError, OverflowError):
        pass
    raise InputError(
        f"{name} cannot be {quoted(str(cell))}. Delete the row, and the sweep computes it again."
    )


def _number(text: str) -> int | float:
    return int(text) if re.fullmatch(r"-?\d+", text) else float(text.replace(",", "."))
