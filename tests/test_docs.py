"""Runs everything that the manual, the examples and the docstrings show."""

import doctest
import inspect
import re
import runpy
import shlex
import shutil
import sys
from contextlib import ExitStack, redirect_stdout
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote

import pytest
from interface import PACKAGES, public

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
SOURCES = [path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))]
FENCED = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.DOTALL | re.MULTILINE)


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda p: p.relative_to(ROOT).as_posix())


def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    """A temporary current folder with a copy of examples/, and pictures without a display."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    yield tmp_path
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


def blocks(text):
    """The language of each fenced block, and its code on the lines that it has in the page."""
    for found in FENCED.finditer(text):
        code = re.sub(f"(?m)^{found[1]}", "", found[3])
        yield found[2], "\n" * text.count("\n", 0, found.start(3)) + code


def commands(code):
    """The lines of a shell block that call the program."""
    return [line for line in code.replace("\\\n", " ").splitlines() if line.startswith("symapsp ")]


def run_command(line):
    """The exit status of a line, in this process. Of a pipeline, the first command runs."""
    from symapsp._cli.app import main

    words = shlex.split(line, comments=True)[1:]
    words = words[: words.index("|")] if "|" in words else words
    with ExitStack() as stack:
        if words[-2:-1] == [">"]:
            *words, _, target = words
            stack.enter_context(redirect_stdout(stack.enter_context(open(target, "w"))))
        try:
            main(words)
        except SystemExit as end:
            return end.code or 0
    return 0


def run_page(path):
    namespace = {"__name__": "__main__"}
    for language, code in blocks(text_of(path)):
        if language == "python":
            exec(compile(code, str(path), "exec"), namespace)
        elif language == "sh":
            for line in commands(code):
                assert run_command(line) == 0, line


def anchors(path):
    """The anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"(?m)^#+ (.*)", FENCED.sub("", text_of(path)))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(path):
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", text_of(path)))
    for link in re.findall(r"\]\(([^)\s]+)[^)]*\)", prose):
        if not re.match(r"[a-z]+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = path.parent / name if name else path
            headed = anchor and target.suffix == ".md"
            if not target.exists() or (headed and anchor not in anchors(target)):
                yield link


@each(PAGES)
def test_page_runs(path, workplace):
    assert not re.search(r"(?m)^ *```", FENCED.sub("", text_of(path))), "a fence is not closed"
    run_page(path)


@each(PAGES)
def test_links_resolve(path):
    assert list(broken_links(path)) == []


def test_each_table_of_figures_stands_once_with_its_command():
    marked = [
        (n, page) for page in PAGES for n in re.findall("<!-- table: (.+) -->", text_of(page))
    ]
    assert marked and len(dict(marked)) == len(marked)
    for name, page in marked:
        script = f"benchmarks/{name.split()[0]}.py"
        assert page.parent.name == "figures" and script in text_of(page), name
        assert (ROOT / script).exists()


@each(sorted(ROOT.glob("examples/*.py")))
def test_example_runs(path, workplace, monkeypatch, capsys):
    script = str(workplace / "examples" / path.name)
    monkeypatch.setattr(sys, "argv", [script])
    runpy.run_path(script, run_name="__main__")
    assert capsys.readouterr().out


@each([path for path in SOURCES if ">>> " in text_of(path)])
def test_doctests(path, workplace):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    failed, attempted = doctest.testmod(import_module(name), verbose=False, report=False)
    assert attempted and not failed


@pytest.mark.parametrize("package", PACKAGES)
def test_public_names_have_examples(package):
    found = {name: value for name, value in public(import_module(package)) if callable(value)}
    assert f"{package}.apsp" in found
    found.pop("explicit.csgraph.NegativeCycleError", None)  # SciPy's own class
    bare = [name for name, value in found.items() if ">>> " not in (value.__doc__ or "")]
    assert not bare, f"no example in the docstring of {', '.join(bare)}"


@pytest.mark.parametrize("package", PACKAGES)
def test_public_methods_have_docstrings(package):
    bare = [
        f"{name}.{member}"
        for name, value in public(import_module(package))
        if inspect.isclass(value)
        for member, method in inspect.getmembers(value, inspect.isfunction)
        if not member.startswith("_") and not inspect.getdoc(method)
    ]
    assert not bare, f"no docstring for {', '.join(bare)}"


def test_faults_in_a_page_are_caught(workplace):
    page = workplace / "page.md"
    page.write_text("# A `b` c\n[1](#a-b-c) [2](#d) [3](examples) [4](no.md) [5](https://a.b)\n")
    assert list(broken_links(page)) == ["#d", "no.md"]
    page.write_text("```python\nx = 0\n```\n```text\nno code\n```\n```python\n1 / x\n```\n")
    with pytest.raises(ZeroDivisionError) as caught:
        run_page(page)
    assert caught.traceback[-1].lineno + 1 == 8
    page.write_text("```sh\nsymapsp --help > help.txt\nsymapsp no-such-command\n```\n")
    with pytest.raises(AssertionError, match="no-such-command"):
        run_page(page)
    assert "Usage" in text_of(workplace / "help.txt")
