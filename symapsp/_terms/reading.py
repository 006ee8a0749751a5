"""Reads a condition or a term in any form that users give one: a function, SymPy, or text."""

import inspect
from collections.abc import Iterator, Mapping
from typing import Any

from explicit._base.errors import InputError
from symapsp._terms.expression import Interpreter
from symapsp._terms.term import (
    NO_INDEX,
    Condition,
    Term,
    as_term,
    is_bool,
    is_sympy,
    met_sympy,
    truth,
)


def called(given: Any, scope: Mapping[str, Any]) -> Any:
    """What a function gives for the scope's values; anything else as it is."""
    if not callable(given) or is_sympy(given):
        return given
    try:
        inspect.signature(given).bind(*scope.values())
    except TypeError:
        raise InputError(f"The function must take ({', '.join(scope)}).") from None
    outside = met_sympy.set(False)
    try:
        value = given(*scope.values())
        return list(value) if isinstance(value, Iterator) else value
    except IndexError as error:
        if "only integers, slices" in str(error):  # NumPy's words for a term as an index
            raise InputError(NO_INDEX) from error
        raise
    finally:
        met_sympy.reset(outside)


def read_term(given: Any, scope: Mapping[str, Any]) -> Term:
    value = called(given, scope)
    if isinstance(value, str):
        return as_term(Interpreter().value(value, scope))
    if is_sympy(value):
        from symapsp._terms.sympy_input import from_sympy

        return from_sympy(value, scope)
    return as_term(value)


def read_condition(given: Any, scope: Mapping[str, Any]) -> Condition:
    value = called(given, scope)
    if is_bool(value) or (is_sympy(value) and value.is_Boolean and not value.free_symbols):
        raise InputError(
            f"The condition is just {bool(value)}, whatever the nodes. Between SymPy's terms, "
            "== and != compare the formulas: write Eq(a, b) or Ne(a, b). If you do mean a "
            f"constant, write sa.{'all_of' if value else 'any_of'}([])."
        )
    if isinstance(value, str):
        return truth(read_term(value, scope))
    if isinstance(value, Term) or is_sympy(value):
        if isinstance(condition := read_term(value, scope), Condition):
            return condition
        raise InputError("A condition is needed, and this is a number. Compare it with something.")
    raise InputError(f"{value!r} is not a condition, such as (v.x == u.x + 1) & (u.y < 5).")
