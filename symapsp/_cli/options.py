"""The arguments and options that several commands share."""

import inspect
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from explicit._base.errors import InputError
from explicit._base.text import quoted

Engine = Literal["symbolic", "explicit"]


def option(panel: str | None, help: str, *names: str, metavar: str | None = None) -> Any:
    """An option, shown in that panel of the help."""
    return typer.Option(
        *names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False
    )


def _input(help: str, *names: str, metavar: str | None = None) -> Any:
    return option("Graph", help, *names, metavar=metavar)


GraphName = Annotated[
    str,
    typer.Argument(
        metavar="GRAPH",
        help="A family such as grid:2^32,2^32, a model, a circuit, a graph file, a saved result, "
        "or - for standard input.",
    ),
]
AsJson = Annotated[bool, option(None, "Print one JSON object.", "--json")]
Settings = Annotated[
    list[str] | None,
    _input("Set a parameter of a model or a family; repeatable.", "--set", metavar="NAME=VALUE"),
]
Directed = Annotated[
    bool | None, _input("Whether edges run one way or both.", "--directed/--undirected")
]
Unweighted = Annotated[bool, _input("Give every edge the length 1.", "--unweighted")]
Timeout = Annotated[float | None, option("Limits", "Stop after this time.", metavar="SECONDS")]
MaxMemory = Annotated[
    str | None,
    option("Limits", "Stop at this much memory, such as 500M. Diagrams: 4G.", metavar="SIZE"),
]
Scheduler = Annotated[
    str | None, option("Solver", "Work on the cluster of this Dask scheduler.", metavar="ADDRESS")
]


@dataclass(frozen=True)
class Limits:
    """The options that `limited` enforces."""

    timeout: Timeout = None
    max_memory: MaxMemory = None


@dataclass(frozen=True)
class Reading:
    """The options that say how to read GRAPH."""

    settings: Settings = None
    directed: Directed = None
    unweighted: Unweighted = False
    synchronous: Annotated[
        bool, _input("Update all variables of a Boolean network at once.", "--synchronous")
    ] = False
    weight: Annotated[str | None, _input("The column or attribute of the weights.")] = None
    format: Annotated[str | None, _input("The file's format; see symapsp list.")] = None
    columns: Annotated[str | None, _input("The columns of an edge's ends.", metavar="A,B")] = None
    header: Annotated[
        bool | None, _input("Whether an edge list has a header.", "--header/--no-header")
    ] = None
    delimiter: Annotated[str | None, _input("One character, tab or space.")] = None
    decimal: Annotated[str | None, _input("The decimal mark of the weights.")] = None
    encoding: Annotated[str | None, _input("The code page of a file that is not Unicode.")] = None

    def file_options(self) -> dict[str, Any]:
        """Those that were given, as keywords of `explicit.read`."""
        flags = {"unweighted": self.unweighted or None, "synchronous": self.synchronous or None}
        given = asdict(self) | {"settings": None} | flags
        return {name: value for name, value in given.items() if value is not None}

    def keywords(self) -> dict[str, Any]:
        """Those that were given, as keywords of `load`."""
        given = self.file_options()
        if self.directed is False:
            given["undirected"] = not given.pop("directed")
        return parameters(self.settings) | given


@dataclass(frozen=True)
class Solver:
    """The options that say who solves, and how."""

    engine: Annotated[
        Literal["auto", "symbolic", "explicit"] | None,
        option("Solver", "auto: explicit for graph files, else symbolic; searches let both try."),
    ] = None
    method: Annotated[str, option("Solver", "auto, or a method from symapsp list.")] = "auto"
    order: Annotated[
        str,
        option(
            "Solver",
            "The variable order: auto, high-first, low-first, fields, or the fields from the "
            "top down, with + to interleave them: row+col,floor.",
        ),
    ] = "auto"
    workers: Annotated[
        int | None, option("Solver", "The explicit engine's threads; by default one a core.")
    ] = None

    @property
    def forced(self) -> Engine | None:
        return None if self.engine == "auto" else self.engine


def parameters(settings: list[str] | None) -> dict[str, str]:
    """The values of --set by name, as expressions."""
    found: dict[str, str] = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not name or not value:
            raise InputError(f"--set takes NAME=VALUE, such as k=20, not {quoted(setting)}.")
        if name in ("undirected", "unweighted", "format", "encoding"):
            raise InputError(f"{name} is no parameter. Use --{name}.")
        if name in found:
            raise InputError(f"--set gives {name} twice. Drop one.")
        found[name] = value.replace("^", "**")
    return found


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each parameter whose type is a dataclass as the fields of that dataclass."""
    own = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [
        member.replace(kind=member.KEYWORD_ONLY)
        for p in own
        for member in (members[p.name].values() if p.name in groups else [p])
    ]

    @wraps(command)
    def run(**given: Any) -> None:
        made = {
            name: group(**{member: given.pop(member) for member in members[name]})
            for name, group in groups.items()
        }
        command(**given, **made)

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run


def check_output(path: Path | None) -> None:
    """Refuse, before the work begins, a place where its result could not be written."""
    if path is None:
        return
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: there is no folder {path.parent}. Check the path.")
    if os.path.isdir(path):
        if path.suffix.lower() != ".zarr":
            raise InputError(f"{path} is a folder. Name a file in it.")
    elif os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is a device or a pipe. Name a file.")
    elif not os.access(path.parent, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} cannot be written to. Choose another.")
