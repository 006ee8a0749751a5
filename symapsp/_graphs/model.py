"""Reads model files: TOML whose expressions are interpreted, never run."""

import difflib
import keyword
import operator
import re
import tomllib
import warnings
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text, quoted
from symapsp._graphs.clauses import Clause, free_fields, node_scope, pair_scope, warn_if_left_free
from symapsp._graphs.fields import KEYS, read_fields
from symapsp._graphs.places import place
from symapsp._graphs.rules import Rules
from symapsp._terms.arrays import Array, is_fixed
from symapsp._terms.expression import MAX_LIST_DEPTH, Interpreter, Scope
from symapsp._terms.term import as_term, check_bits, truth

MAX_CHARACTERS = 1_000_000
MAX_RULES = 20_000
MAX_KEY_PARTS = 16
_RESERVED = ("abs", "min", "max", "all", "any", "sum", "range")
_OPTIONS = ("format", "encoding", "undirected", "unweighted")  # `load` keeps these for itself
_KEY_PART = r"""[^\S\n]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[^\S\n]*+"""
_LONG_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}\.){{{MAX_KEY_PARTS}}}", re.MULTILINE)


def read_model(text: Text, overrides: Mapping[str, Any]) -> Rules:
    with place(text.name):
        if len(text.text) > MAX_CHARACTERS:
            raise LimitError(f"A model has the limit of {MAX_CHARACTERS:,} characters.")
        if long_key := _LONG_KEY.search(text.text):  # the parser's memory grows with its square
            raise LimitError(
                f"The key on line {text.line_at(long_key.end())} passes the limit of "
                f"{MAX_KEY_PARTS} dotted parts."
            )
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
    if not name.isidentifier() or name in ("u", "v", *_RESERVED, *_OPTIONS):
        raise InputError(f"{quoted(name)} cannot be used as a name. Choose another.")


def _shown(value: Any) -> str:
    """A constant as a message or a trace shows it."""
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, Array) else str(value)


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, Array) else value


class _Model:
    def __init__(self, name: str, document: dict[str, Any], overrides: Mapping[str, Any]) -> None:
        self._name, self._document = name, document
        self._interpreter = Interpreter()
        with place(name):
            _table(document, ("params", "fields", "graph", "edge"))
        self._params = self._read_params(overrides)
        self._fields, self._codec = self._read_fields()

    def _at(self, where: str) -> Any:
        return place(f"{self._name}, {where}")

    def _read_params(self, overrides: Mapping[str, Any]) -> dict[str, Any]:
        with self._at("[params]"):
            given = _table(self._document.get("params", {}))
            for name in overrides:
                if name not in given:
                    known = ", ".join(map(quoted, given)) or "none"
                    raise InputError(f"There is no parameter {name}. The parameters are: {known}.")
        params: dict[str, Any] = {}
        for name, value in {**given, **overrides}.items():
            with self._at(f"parameter {quoted(name)}"):
                _check_name(name)
                if isinstance(value, str) and re.search(r"\b(2|10)\s*\^|\^\s*2\b", value):
                    warnings.warn(
                        f"{self._name}, parameter {quoted(name)}: ^ is exclusive or. Write ** "
                        "for a power.",
                        stacklevel=1,
                    )
                found = self._value(value, params)
                params[name] = (
                    Array(f"parameter {quoted(name)}", found) if isinstance(found, Array) else found
                )
        return params

    def _value(self, given: Any, scope: Scope, depth: int = 0) -> Any:
        """An integer, an expression or a list. In a list, a word that means nothing is a name."""
        given = given.tolist() if hasattr(given, "tolist") else given
        if isinstance(given, list | tuple | range):
            if depth == MAX_LIST_DEPTH:
                raise LimitError(f"Lists are nested deeper than the limit of {depth}.")
            items = (self._value(item, scope, depth + 1) for item in given)
            return Array("a list", map(self._interpreter.kept, items))
        is_word = isinstance(given, str) and given.isidentifier() and not keyword.iskeyword(given)
        if depth and is_word and given not in scope:
            return given
        given = operator.index(given) if hasattr(given, "__index__") else given
        if isinstance(given, int):
            self._interpreter.spend(1)
            check_bits(given.bit_length())
            return given
        found = self._interpreter.anything(_text(given), scope)
        return int(found) if isinstance(found, bool) else found

    def _read_fields(self) -> Any:
        declared: dict[str, Any] = {}
        with self._at("[fields]"):
            if not (given := _table(self._document.get("fields", {}))):
                raise InputError('A model needs a field, such as x = "2**10".')
        for name, value in given.items():
            with self._at(f"field {quoted(name)}"):
                if isinstance(value, list):
                    raise InputError("Write { values = [...] } for names, or { min = 1, max = 6 }.")
                keys = _table(value, KEYS) if isinstance(value, dict) else {"size": value}
                if set(keys) == {"size"} and isinstance(value, dict):
                    raise InputError("An array needs both size and count.")
                declared[name] = {key: self._declared(key, x) for key, x in keys.items()}
        with self._at("[fields]"):
            return read_fields(declared)

    def _declared(self, key: str, value: Any) -> Any:
        if key == "values" and isinstance(value, list):
            return value
        if "^" in str(value):
            raise InputError("^ is exclusive or. Write ** for a power.")
        return _plain(self._value(value, self._params))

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
                    scope = self._params | node_scope(self._fields, self._codec)
                    conditions[key] = truth(self._interpreter.value(text, scope))
        rules = self._document.get("edge", [])
        with self._at("edge"):
            if not isinstance(rules, list):
                raise InputError("Start each rule with [[edge]], in double brackets.")
        clauses: list[Clause] = []
        scope = self._params | pair_scope(self._fields, self._codec)
        for position, rule in enumerate(rules, 1):
            for clause in self._clauses(position, rule, scope):
                clauses.append(clause)
                if len(clauses) > MAX_RULES:
                    raise LimitError(
                        f"{self._name}: there are more than the limit of {MAX_RULES:,} rules."
                    )
        settings_shown = ", ".join(
            f"{name}={value}"
            for name, value in self._params.items()
            if not isinstance(value, Array)
        )
        with place(self._name):
            return Rules(
                PurePath(self._name).name + f" ({settings_shown})" * bool(settings_shown),
                self._fields,
                clauses,
                conditions.get("nodes"),
                conditions.get("start"),
                settings.get("undirected", False),
                codec=self._codec,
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
                repeats = [
                    {**outer, name: value}
                    for outer in repeats
                    for value in self._each(values, outer)
                ]
                if len(repeats) > MAX_RULES:
                    raise LimitError(f"There are more than the limit of {MAX_RULES:,} rules.")
        warned = False
        for inner in repeats:
            here = where + "".join(f", {name:.40} = {_shown(inner[name]):.40}" for name, _ in loops)
            with self._at(f"{here}, when"):
                when = truth(self._interpreter.value(_text(rule["when"]), inner))
            with self._at(f"{here}, weight"):
                weight = as_term(self._interpreter.value(_text(rule.get("weight", 1)), inner))
            with self._at(f"{here}, free"):
                free = self._free(rule.get("free", []), inner)
            with self._at(f"{here}, name"):
                label = self._filled(rule["name"], inner) if "name" in rule else None
            warned = warned or warn_if_left_free(f"{self._name}, {here}", when, free, self._fields)
            yield Clause.of(when, weight, free, label or here.removeprefix("edge "))

    def _filled(self, template: Any, scope: Scope) -> str:
        """The text with each {expression} replaced by its value."""
        if not isinstance(template, str):
            raise InputError('This must be text in quotes, such as "move {i}".')
        return re.sub(
            r"\{([^{}]*)\}",
            lambda found: self._spelled(found[1], scope),
            template,
        )

    def _spelled(self, text: str, scope: Scope) -> str:
        value = self._interpreter.anything(text, scope)
        if not is_fixed(value):
            raise InputError(f"{quoted(text)} depends on a field, and a rule has one name.")
        return _shown(value)

    def _each(self, values: Any, scope: Scope) -> Iterator[Any]:
        if isinstance(values, list):
            return iter(self._value(values, scope))
        return self._interpreter.values(_text(values), scope)

    def _free(self, names: Any, scope: Scope) -> list[int]:
        found = []
        for name in names if isinstance(names, list) else [names]:
            text = _text(name).strip().removeprefix("v.")
            field = text if text.isidentifier() else self._interpreter.anything(f"v.{text}", scope)
            found += free_fields(field, scope["v"])
        return found
