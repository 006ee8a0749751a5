"""Reads fields and rules, as `define` and model files give them, into clauses."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from explicit._base.errors import InputError
from symapsp._diagrams.order import Field
from symapsp._graphs.codec import ByField, Codec, Plain
from symapsp._terms.arrays import PICKED, Array
from symapsp._terms.names import Named
from symapsp._terms.reading import called, read_condition, read_term
from symapsp._terms.record import LabelledRecord, Record
from symapsp._terms.term import (
    Condition,
    Term,
    all_of,
    any_of,
    is_constant,
    is_sympy,
    subterms,
    truth,
    variable,
)


@dataclass(frozen=True, eq=False)
class Rule:
    """One kind of edge, for `define`. A pair ``(when, weight)`` is short for a plain one.

    Attributes
    ----------
    when : a condition on the source `u` and the target `v`. A field of `v` that it does not
        mention keeps its value; ``v.peg[u.i]`` mentions only the element that it picks.
    weight : an integer or a term.
    free : fields of `v` that may take any value even so, as terms or by name.
    name : what traces call a step by this rule; by default "rule 1", "rule 2" and so on.

    Examples
    --------
    >>> import symapsp as sa
    >>> reset = lambda u, v: [sa.Rule((u.x == 9) & (v.x == 0), weight=2, free=[v.y])]
    >>> sa.define({"x": 10, "y": 3}, reset).number_of_edges()
    9
    """

    when: Any
    weight: Any = 1
    free: Any = ()
    name: str | None = None


class Clause(NamedTuple):
    """A rule after reading. `changes` are the fields of v that need not keep their value."""

    when: Condition
    weight: Term
    changes: frozenset[int]
    name: str = ""  # shown in traces

    @classmethod
    def of(cls, when: Condition, weight: Term, free: Iterable[int], name: str = "") -> "Clause":
        loose = frozenset(free)
        mentioned = _targets(when)
        if kept := _kept_unless_picked(when, loose):
            when = all_of([when, *kept])
        return cls(when, weight, mentioned | loose, name)

    @property
    def touches(self) -> frozenset[int]:
        return self.changes | fields_of(self.when) | fields_of(self.weight)


def _kept_unless_picked(when: Condition, free: frozenset[int]) -> list[Condition]:
    """A field of v that only a computed index reaches stays as it is where that misses it."""
    named = {("v", field) for field in free}
    picks: dict[tuple[Any, ...], list[Term]] = {}
    for term in subterms(when, lambda t: t._parts[:1] if t._data == PICKED else t._parts):
        if term._op == "variable":
            named.add(term._data)
        elif term._data == PICKED:
            hit, element, _ = term._parts
            picks.setdefault((*element._data, element._high), []).append(hit)
    return [
        any_of([*hits, variable("v", field, 0, high) == variable("u", field, 0, high)])
        for (argument, field, high), hits in picks.items()
        if argument == "v" and (argument, field) not in named
    ]


def fields_of(term: Term) -> frozenset[int]:
    return frozenset(field for _, field in term._mentions)


def left_free(when: Condition, free: Iterable[int]) -> list[int]:
    """The fields of v that one branch of an `or` mentions, and that another leaves free."""
    bound = _bound(when)
    return [] if bound is None else sorted(_targets(when) - bound - frozenset(free))


def _targets(term: Term) -> frozenset[int]:
    return frozenset(field for argument, field in term._mentions if argument == "v")


def _bound(when: Term) -> frozenset[int] | None:
    """The fields of v that every way to meet the condition mentions; None if there is no way."""
    if not _targets(when):
        return None if _constant_truth(when) is False else frozenset()
    if when._op not in ("all", "any"):
        return _targets(when)
    possible = [fields for fields in map(_bound, when._parts) if fields is not None]
    if when._op == "all":
        return frozenset().union(*possible) if len(possible) == len(when._parts) else None
    return frozenset.intersection(*possible) if possible else None


def _constant_truth(when: Term) -> bool | None:
    if when._op == "not":
        return None if (inner := _constant_truth(when._parts[0])) is None else not inner
    if when._op == "==0" and is_constant(when._parts[0]):
        return when._parts[0]._low == 0
    return None


def warn_if_left_free(
    rule: str, when: Condition, free: Iterable[int], fields: Sequence[Field]
) -> bool:
    if loose := left_free(when, free):
        names = ", ".join([f"v.{fields[i].name}" for i in loose[:4]] + ["..."] * (len(loose) > 4))
        warnings.warn(
            f"{rule}: one branch of the condition mentions {names} and another does not, so that "
            "branch allows any value there. Write a rule for each branch, or name the fields in "
            "free if you mean it.",
            stacklevel=4,
        )
    return bool(loose)


def _record(label: str, argument: str, fields: Sequence[Field], codec: Codec | None) -> Record:
    if codec is None or isinstance(codec, ByField):
        record = Record(label, argument, fields, codec.domains if codec else ())
    else:
        record = LabelledRecord(label, argument, fields, codec.domains, codec.encode)
    record._kind = tuple(fields), (codec or Plain(fields)).form
    return record


def pair_scope(fields: Sequence[Field], codec: Codec | None = None) -> dict[str, Any]:
    return {name: _record(name, name, fields, codec) for name in "uv"}


def node_scope(fields: Sequence[Field], codec: Codec | None = None) -> dict[str, Any]:
    """A set of nodes is written about u, and is a function of the argument v."""
    return {"u": _record("u", "v", fields, codec)}


def free_fields(given: Any, v: Record) -> list[int]:
    """The positions of fields given as terms, as arrays or by name."""
    if isinstance(given, str):
        return free_fields(v[given.removeprefix("v.")], v)
    if isinstance(given, Named):
        given = given.index
    if isinstance(given, Term):
        own = given._parts[0] if given._op == "sum" and given._data[0] == (1,) else given
        if own._op == "variable" and own._data[0] == "v":
            return [own._data[1]]
    if isinstance(given, Array):
        given = given._items
    if isinstance(given, list | tuple | set):
        return [field for each in given for field in free_fields(each, v)]
    raise InputError(f"free takes fields of v, or their names, and not {given!r}.")


def read_rules(edges: Any, fields: Sequence[Field], codec: Codec | None = None) -> list[Clause]:
    """The clauses for one rule or several: conditions, pairs (condition, weight), or `Rule`s."""
    scope = pair_scope(fields, codec)
    given = called(edges, scope)
    if isinstance(given, Mapping):
        given = list(given.items())
    is_pair = isinstance(given, tuple) and len(given) == 2 and not _is_rule(given[1], scope)
    several = isinstance(given, Iterable) and not isinstance(given, str | Array) and not is_pair
    clauses = []
    for position, rule in enumerate(given if several else [given], 1):
        try:
            if isinstance(rule, tuple | list) and len(rule) in (1, 2):
                rule = Rule(*rule)
                if _is_rule(rule.weight, scope):
                    raise InputError(
                        "A pair is a condition and a weight. Join two conditions with &, or list "
                        "them as two rules. For a weight of 0 or 1, write sa.where(c, 1, 0)."
                    )
            elif not isinstance(rule, Rule):
                rule = Rule(rule)
            free = free_fields(rule.free, scope["v"])
            always = rule.when is True and free
            when = truth(True) if always else read_condition(rule.when, scope)
            warn_if_left_free(f"Edge rule {position}", when, free, fields)
            name = f"rule {position}" if rule.name is None else str(rule.name)
            clauses.append(Clause.of(when, read_term(rule.weight, scope), free, name))
        except InputError as error:
            raise InputError(f"Edge rule {position}: {error}") from None
    return clauses


def _is_rule(value: Any, scope: Mapping[str, Any]) -> bool:
    """Whether the second member of a tuple is another rule, and not the first one's weight."""
    if is_sympy(value):
        return bool(value.is_Relational or value.is_Boolean)
    if isinstance(value, str) or callable(value):
        value = read_term(value, scope)
    return isinstance(value, Condition | Rule | tuple | list | bool)
