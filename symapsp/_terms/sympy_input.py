"""Reads SymPy's expressions as terms, and lets terms stand inside SymPy's expressions."""

import math
import operator
import re
from collections.abc import Mapping
from functools import reduce
from typing import Any

import sympy

from explicit._base.errors import InputError
from symapsp._terms import term as terms
from symapsp._terms.record import Record
from symapsp._terms.term import Condition, Term, all_of, any_of, as_term, choice, truth

_LAST_INDEX = r"_(\d+)((?:\[\d+\])*)$"  # the 2 of board_1_2, and then the 1
_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_LOGIC = {
    sympy.And: all_of,
    sympy.Or: any_of,
    sympy.Not: lambda c: ~c[0],
    sympy.Xor: lambda c: reduce(operator.xor, c),
    sympy.Implies: lambda c: ~c[0] | c[1],
    sympy.Equivalent: lambda c: all_of(other == c[0] for other in c[1:]),
    sympy.ITE: lambda c: choice(*c),
}


class _Holder(sympy.Dummy):
    """A symbol that stands for a term."""

    term: Term


def symbol_for(term: Term) -> Any:
    symbol = _Holder("term") if isinstance(term, Condition) else _Holder("term", integer=True)
    symbol.term = term
    return symbol


def from_sympy(expression: Any, scope: Mapping[str, Any]) -> Term:
    """The term for an expression whose symbols are named like u_row, v.peg[3] or dist."""
    top, bottom = _Reader(scope).fraction(expression)
    if bottom != 1:
        raise InputError(f"{expression} may not be an integer. Put it in floor(), or scale it.")
    return top


class _Reader:
    def __init__(self, scope: Mapping[str, Any]) -> None:
        self._scope = scope

    def fraction(self, e: Any) -> tuple[Term, int]:
        """A term and a positive divisor, whose quotient is the expression."""
        if e.is_Rational:
            return as_term(int(e.p)), int(e.q)
        if e is sympy.true or e is sympy.false:
            return truth(bool(e)), 1
        if isinstance(e, _Holder):
            return e.term, 1
        if e.is_Symbol or isinstance(e, sympy.Indexed):
            return self._symbol(str(e)), 1
        if e.is_Relational:
            (left, right), _ = self._common([e.lhs, e.rhs])
            return _COMPARISONS[e.rel_op](left, right), 1
        if e.func in _LOGIC:
            return _LOGIC[e.func]([self._condition(part) for part in e.args]), 1
        if e.is_Mul:
            tops, bottoms = zip(*map(self.fraction, e.args), strict=True)
            return reduce(operator.mul, tops), math.prod(bottoms)
        if e.is_Pow and e.exp.is_Integer and 0 <= e.exp <= terms.MAX_BITS:
            top, bottom = self.fraction(e.base)
            return top ** int(e.exp), bottom ** int(e.exp)
        if e.func in (sympy.floor, sympy.ceiling):
            top, bottom = self.fraction(e.args[0])
            return top // bottom if e.func is sympy.floor else -(-top // bottom), 1
        if e.func is sympy.Piecewise:
            if e.args[-1].cond is not sympy.true:
                raise InputError(f"{e} has no value in some cases. End it with (value, True).")
            values, bottom = self._common([case.expr for case in e.args])
            result = values[-1]
            for value, case in zip(values[-2::-1], e.args[-2::-1], strict=True):
                result = choice(self._condition(case.cond), value, result)
            return result, bottom
        combine = {
            sympy.Add: lambda parts: terms.linear((1, part) for part in parts),
            sympy.Abs: lambda parts: abs(parts[0]),
            sympy.Mod: lambda parts: parts[0] % parts[1],
            sympy.Min: terms.min,
            sympy.Max: terms.max,
        }.get(e.func)
        if combine is None:
            raise InputError(
                f"SymPy's {e} is no integer term. Use integers, sums, products, Mod and floor by "
                "constants, Abs, Min, Max, Piecewise, relations, And, Or and Not."
            )
        parts, bottom = self._common(e.args)
        return combine(parts), bottom

    def _condition(self, e: Any) -> Condition:
        return truth(self.fraction(e)[0])

    def _common(self, expressions: Any) -> tuple[list[Term], int]:
        fractions = [self.fraction(e) for e in expressions]
        bottom = math.lcm(*(own for _, own in fractions))
        return [top * (bottom // own) for top, own in fractions], bottom

    def _symbol(self, name: str) -> Term:
        found = re.fullmatch(r"([a-z]+)[._](.+)", name)
        if found and isinstance(record := self._scope.get(found[1]), Record):
            field = found[2]
            while field not in record._named and (index := re.search(_LAST_INDEX, field)):
                field = field[: index.start()] + f"[{index[1]}]{index[2]}"
            return as_term(record[field])
        if name in self._scope and not isinstance(self._scope[name], Record):
            return as_term(self._scope[name])
        raise InputError(
            f"The SymPy symbol {name} names no field. Name symbols like u_row and v_row, or "
            "apply SymPy's functions to the fields of a lambda: sympy.Mod(u.row, 3)."
        )
