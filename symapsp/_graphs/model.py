"""Reads model files: TOML whose expressions are interpreted, never run."""

import difflib
import operator
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text, quoted
from symapsp._graphs.clauses import Clause, free_fields, node_scope, pair_scope, read_fields
from symapsp._graphs.places import place
from symapsp._graphs.rules import Rules
from symapsp._terms.expression import FUNCTIONS, Interpreter, Scope
from symapsp._terms.term import as_term, check_bits, truth

MAX_CHARACTERS = 1_000_000
MAX_RULES = 20_000
_OPTIONS = ("format", "encoding", "undirected", "unweighted")  # `load` keeps these for itself


def read_model(text: Text, overrides: Mapping[str, Any]) -> Rules:
    with place(text.name):
        if len(text.text) > MAX_CHARACTERS:
            raise LimitError(f"A model has the limit of {MAX_CHARACTERS:,} characters.")
        try:
            document = tomllib.loads(text.text.replace("\N{NO-BREAK SPACE}", " "))
        except RecursionError:
            raise LimitError("The TOML is nested deeper than the parser's limit.") from None
        except ValueError as error:
            raise InputError(f"This is not TOML: {error}.") from None
    return _Model(text.name, document, overrides).graph()


def _table(value: Any, allowed: tuple[str, ...] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError("This must be a table of keys and values.")
    for key in value:
        if allowed is not None and key not in allowed:
            close = difflib.get_close_matches(key.lower(), allowed, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"Use {', '.join(allowed)}."
            raise InputError(f"The key {quoted(key)} is unknown. {hint}")
    return value


def _text(value: Any) -> str:
    if isinstance(value, int):
        check_bits(value.bit_length())
    elif isinstance(value, float):
        return str(as_term(value)._low)
    elif not isinstance(value, str):
        raise InputError("This must be an integer, or an expression in quotes.")
    return str(value)


def _check_name(name: str) -> None:
    if not name.isidentifier() or name in ("u", "v", *FUNCTIONS, *_OPTIONS):
        raise InputError(f"{quoted(name)} cannot be used as a name. Choose another.")


class _Model:
    def __init__(self, name: str, document: dict[str, Any], overrides: Mapping[str, Any]) -> None:
        self._name, self._document = name, document
        self._interpreter = Interpreter()
        with place(name):
            _table(document, ("params", "fields", "graph", "edge"))
        self._params = self._read_params(overrides)
        self._fields = self._read_fields()

    def _at(self, where: str) -> Any:
        return place(f"{self._name}, {where}")

    def _read_params(self, overrides: Mapping[str, Any]) -> dict[str, int]:
        with self._at("[params]"):
            given = _table(self._document.get("params", {}))
            for name in overrides:
                if name not in given:
                    known = ", ".join(map(quoted, given)) or "none"
                    raise InputError(f"There is no parameter {name}. The parameters are: {known}.")
        params: dict[str, int] = {}
        for name, value in {**given, **overrides}.items():
            with self._at(f"parameter {quoted(name)}"):
                _check_name(name)
                value = operator.index(value) if hasattr(value, "__index__") else value
                params[name] = self._interpreter.constant(_text(value), params)
        return params

    def _read_fields(self) -> Any:
        sizes: dict[str, Any] = {}
        with self._at("[fields]"):
            if not (given := _table(self._document.get("fields", {}))):
                raise InputError('A model needs a field, such as x = "2**10".')
        for name, value in given.items():
            with self._at(f"field {quoted(name)}"):
                if isinstance(value, dict):
                    if len(_table(value, ("size", "count"))) < 2:
                        raise InputError("An array needs both size and count.")
                    sizes[name] = self._constant(value["size"]), self._constant(value["count"])
                else:
                    sizes[name] = self._constant(value)
        with self._at("[fields]"):
            return read_fields(sizes)

    def _constant(self, value: Any) -> int:
        return self._interpreter.constant(_text(value), self._params)

    def graph(self) -> Rules:
        with self._at("[graph]"):
            settings = _table(self._document.get("graph", {}), ("nodes", "start", "undirected"))
            if not isinstance(settings.get("undirected", False), bool):
                raise InputError("undirected must be true or false, without quotes.")
        conditions = {}
        for key in ("nodes", "start"):
            with self._at(f"[graph] {key}"):
                if key in settings:
                    if (text := _text(settings[key]).strip()).isdigit():
                        raise InputError(f'This must be a condition, such as "u[0] == {text[:9]}".')
                    scope = self._params | node_scope(self._fields)
                    conditions[key] = truth(self._interpreter.value(text, scope))
        rules = self._document.get("edge", [])
        with self._at("edge"):
            if not isinstance(rules, list):
                raise InputError("Start each rule with [[edge]], in double brackets.")
        clauses: list[Clause] = []
        scope = self._params | pair_scope(self._fields)
        for position, rule in enumerate(rules, 1):
            for clause in self._clauses(position, rule, scope):
                clauses.append(clause)
                if len(clauses) > MAX_RULES:
                    raise LimitError(
                        f"{self._name}: there are more than the limit of {MAX_RULES:,} rules."
                    )
        settings_shown = ", ".join(f"{name}={value}" for name, value in self._params.items())
        with place(self._name):
            return Rules(
                PurePath(self._name).name + f" ({settings_shown})" * bool(self._params),
                self._fields,
                clauses,
                conditions.get("nodes"),
                conditions.get("start"),
                settings.get("undirected", False),
            )

    def _clauses(self, position: int, rule: Any, scope: Scope) -> Iterator[Clause]:
        where = f"edge rule {position}"
        with self._at(where):
            if "when" not in _table(rule, ("when", "weight", "for", "free", "name")):
                raise InputError('A rule needs a condition, such as when = "v.x == u.x + 1".')
        with self._at(f"{where}, for"):
            loops = list(_table(rule.get("for", {})).items())
            repeats = [scope]
            for name, values in loops:
                _check_name(name)
                listed = (
                    f"[{', '.join(map(_text, values))}]" if isinstance(values, list) else values
                )
                repeats = [
                    {**outer, name: value}
                    for outer in repeats
                    for value in self._interpreter.values(_text(listed), outer)
                ]
                if len(repeats) > MAX_RULES:
                    raise LimitError(f"There are more than the limit of {MAX_RULES:,} rules.")
        for inner in repeats:
            here = where + "".join(f", {name:.40} = {inner[name]!s:.40}" for name, _ in loops)
            with self._at(f"{here}, when"):
                when = truth(self._interpreter.value(_text(rule["when"]), inner))
            with self._at(f"{here}, weight"):
                weight = as_term(self._interpreter.value(_text(rule.get("weight", 1)), inner))
            with self._at(f"{here}, free"):
                free = self._free(rule.get("free", []), inner)
            with self._at(f"{here}, name"):
                name = self._filled(rule["name"], inner) if "name" in rule else None
            yield Clause.of(when, weight, free, name or here.removeprefix("edge "))

    def _filled(self, template: Any, scope: Scope) -> str:
        """The text with each {expression} replaced by its value."""
        if not isinstance(template, str):
            raise InputError('This must be text in quotes, such as "move {i}".')
        return re.sub(
            r"\{([^{}]*)\}",
            lambda found: str(self._interpreter.constant(found[1], scope)),
            template,
        )

    def _free(self, names: Any, scope: Scope) -> list[int]:
        found = []
        for name in names if isinstance(names, list) else [names]:
            text = _text(name).strip().removeprefix("v.")
            field = text if text.isidentifier() else self._interpreter.value(f"v.{text}", scope)
            found += free_fields(field, scope["v"])
        return found
