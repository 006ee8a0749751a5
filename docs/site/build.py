"""Builds build/site from the manual and from pages made of the code. Any warning fails it."""

import inspect
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import typer.main

DOCS = Path(__file__).resolve().parents[1]
BUILD = DOCS.parent / "build"
PACKAGES = ("symapsp", "explicit")
SECTIONS = {"symbolic": "Symbolic engine", "explicit": "Explicit engine", "api": "Python API"}


def public_names(module: ModuleType) -> list[str]:
    if module.__name__ in PACKAGES:
        return dir(module)
    own = (
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", None) == module.__name__ and not name.startswith("_")
    )
    return list(getattr(module, "__all__", own))


def api_pages(module: ModuleType) -> Iterator[tuple[str, str]]:
    """The page of a module, and those of its public submodules."""
    title = module.__name__
    members = {name: getattr(module, name) for name in public_names(module)}
    text = (
        f"# {title}\n\n::: {title}\n    options: {{members: false, show_root_heading: false}}\n\n"
    )
    for name, value in members.items():
        if name == "METHODS":
            text += f"## {title}.METHODS\n\n{methods_table(value.values())}\n"
        elif title == "symapsp" and getattr(value, "__module__", "").startswith("explicit."):
            text += f"## {title}.{name}\n\nThe same as [explicit.{name}][].\n\n"
        elif not inspect.ismodule(value):
            text += f"::: {title}.{name}\n\n"
    yield f"api/{title}.md", text
    for value in members.values():
        if inspect.ismodule(value) and value.__name__ not in PACKAGES:
            yield from api_pages(value)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    escaped = ((re.sub(r"[*|]", r"\\\g<0>", cell) for cell in line) for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in escaped)


def methods_table(methods: Iterable[Any]) -> str:
    def row(method: Any) -> list[str]:
        needs = [name for name, value in vars(method).items() if value is True and name[0] != "_"]
        accepts = ", ".join([f"{method.weights} weights", *needs])
        return [f"`{method.name}`", accepts, method.complexity, method.source, method.wins]

    return table(["method", "accepts", "complexity", "source", "when it wins"], map(row, methods))


def options_page() -> str:
    program: Any = typer.main.get_command(import_module("symapsp._cli.app").app)
    text = "# Options of the commands\n"
    for name, command in program.commands.items():
        rows = [
            (", ".join(f"`{flag}`" for flag in p.opts + p.secondary_opts), p.help or "")
            for p in command.params
        ]
        text += f"\n## symapsp {name}\n\n{command.help}\n\n{table(['argument', 'meaning'], rows)}"
    return text


def navigation(pages: Iterable[str]) -> str:
    """A section for each folder, as TOML. Pages come in the order of the links in README.md."""
    linked = re.findall(r"\]\((.+?\.md)\)", (DOCS / "README.md").read_text(encoding="utf-8"))
    folders: dict[str, list[str]] = {}
    for page in dict.fromkeys(["README.md", *linked, *pages]):
        folders.setdefault(page.rpartition("/")[0], []).append(page)
    entries = [json.dumps(page) for page in folders.pop("")]
    for name, own in folders.items():
        entries.append(f'{{"{SECTIONS.get(name, name.title())}" = {json.dumps(own)}}}')
    return f"nav = [{', '.join(entries)}]\n"


def all_pages() -> dict[str, str]:
    # The site has no copy of examples/, so a link there becomes its text.
    outside = re.compile(r"\[([^]]+)\]\((?:\.\./)+examples/[^)]*\)")
    pages = {
        path.relative_to(DOCS).as_posix(): outside.sub(r"\1", path.read_text(encoding="utf-8"))
        for path in sorted(DOCS.rglob("*.md"))
    }
    api = dict(page for package in PACKAGES for page in api_pages(import_module(package)))
    pages["reference/api.md"] += "\n" + "".join(f"- [{Path(uri).stem}](../{uri})\n" for uri in api)
    pages["reference/api.md"] += "- [The options of the commands](options.md)\n"
    return pages | api | {"reference/options.md": options_page()}


def main() -> int:
    shutil.rmtree(BUILD / "pages", ignore_errors=True)
    shutil.copytree(DOCS / "images", BUILD / "pages" / "images")
    pages = all_pages()
    for uri, text in pages.items():
        (BUILD / "pages" / uri).parent.mkdir(exist_ok=True)
        (BUILD / "pages" / uri).write_text(text, encoding="utf-8")
    settings = (DOCS / "site" / "zensical.toml").read_text(encoding="utf-8")
    settings = settings.replace("[project]\n", f"[project]\n{navigation(pages)}")
    (BUILD / "zensical.toml").write_text(settings, encoding="utf-8")
    command = [sys.executable, "-m", "zensical", "build", "--clean", "--strict"]
    return subprocess.run(command, cwd=BUILD).returncode


if __name__ == "__main__":
    sys.exit(main())
