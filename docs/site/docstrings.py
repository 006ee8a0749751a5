"""Brings the short forms of our docstrings into the NumPy style that Griffe parses."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import griffe

_ENTRIES = re.compile(r"(?m)^(?:Parameters|Attributes)\n-+\n(?:.+\n?)+")
_ENTRY = re.compile(r"(?m)^(\S.*?) : (.+)(\n +\S)?")
_WRAPPED = 76  # a line this long was broken in the middle of a sentence


def _entry(found: re.Match[str]) -> str:
    """`name : A sentence.` has its description where NumPy has the type."""
    names, text, more = found[1], found[2], found[3] or ""
    prose = text.endswith(".") or (more and len(f"{names} : {text}") >= _WRAPPED)
    return f"{names}\n    {text}{more}" if prose else found[0]


def numpy_style(text: str) -> str:
    text = _ENTRIES.sub(lambda section: _ENTRY.sub(_entry, section[0]), text)
    if "Examples\n---" not in text:
        text = text.replace("\n\n>>> ", "\n\nExamples\n--------\n>>> ", 1)
    return text


def _regrouped(parameters: list[Any]) -> Iterator[Any]:
    """Griffe repeats an entry `a, b` for each name, with the type and the default of the first."""
    for description, run in groupby(parameters, lambda entry: entry.description):
        first, *others = run
        names = ", ".join(entry.name for entry in (first, *others))
        yield griffe.DocstringParameter(names, description=description) if others else first


class NumpyStyle(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """The project's own `cached_property` makes an attribute too."""
        if func.parent and any(str(d.value) == "cached_property" for d in func.decorators):
            func.parent.set_member(
                func.name, griffe.Attribute(func.name, docstring=func.docstring, lineno=func.lineno)
            )

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        self.on_object(obj=pkg)

    def on_object(self, *, obj: griffe.Object, **_: Any) -> None:
        if docstring := obj.docstring:
            docstring.value = numpy_style(docstring.value)
            docstring.parsed = griffe.parse_numpy(docstring, warnings=False)
            for section in docstring.parsed:
                if isinstance(section, griffe.DocstringSectionParameters):
                    section.value = list(_regrouped(section.value))
