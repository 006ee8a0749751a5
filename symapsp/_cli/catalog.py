"""`symapsp list`: the families, the methods and the file formats."""

import inspect
from typing import Annotated, Any, Literal

import typer

from symapsp._cli.engines import method_tables
from symapsp._cli.options import AsJson
from symapsp._cli.output import print_json, print_table

_Rows = list[dict[str, Any]]
_COLUMNS = {
    "families": {"usage": "FAMILY", "parameters": "TO --set", "description": "GRAPH"},
    "methods": {"name": "METHOD", "engine": "ENGINE", "weights": "WEIGHTS", "wins": "SUITS"},
    "formats": {"name": "FORMAT", "kind": "HOLDS", "suffixes": "SUFFIXES"},
}


def catalog(
    topic: Annotated[
        Literal["families", "methods", "formats"] | None,
        typer.Argument(help="Show only this.", show_default=False),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Describe the graph families, the methods of both engines, and the file formats."""
    topics = {"families": _families, "methods": _methods, "formats": _formats}
    found = {name: rows() for name, rows in topics.items() if topic in (None, name)}
    if as_json:
        print_json(found)
        return
    for at, (name, rows) in enumerate(found.items()):
        columns = _COLUMNS[name]
        print(end="\n" * bool(at))
        print_table(
            list(columns.values()),
            ([_cell(row[key]) for key in columns] for row in rows),
        )


def _cell(value: str | list[str]) -> str:
    return value if isinstance(value, str) else " ".join(value)


def _families() -> _Rows:
    from symapsp._load import FAMILIES, family_usage

    return [
        {
            "name": name,
            "usage": family_usage(name),
            "parameters": [
                p.name
                for p in inspect.signature(build).parameters.values()
                if p.kind is p.KEYWORD_ONLY
            ],
            "description": " ".join((build.__doc__ or "").partition("\n\n")[0].split()),
        }
        for name, build in FAMILIES.items()
    ]


def _methods() -> _Rows:
    return [
        {"engine": engine} | {key: value for key, value in vars(method).items() if key[0] != "_"}
        for engine, table in method_tables().items()
        for method in table.values()
    ]


def _formats() -> _Rows:
    from explicit._base.formats import FORMATS, GRAPH

    kinds = {GRAPH: "a graph", "saved": "a symbolic graph or result", "zarr": "an explicit result"}
    return [
        {"name": f.name, "kind": kinds.get(f.kind, f"a {f.kind}"), "suffixes": list(f.suffixes)}
        for f in FORMATS.values()
    ]
