"""Interprets the expressions of model files from a whitelist of syntax. No code is run."""

import ast
import operator
import warnings
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Any

from explicit._base.errors import InputError, LimitError
from symapsp._diagrams.limits import checkpoint
from symapsp._terms import term as terms
from symapsp._terms.arrays import Array, distinct, equal, is_fixed, negated, where
from symapsp._terms.record import Record
from symapsp._terms.syntax import MAX_NESTING, parse, refusal, shown
from symapsp._terms.term import Condition, Term, all_of, any_of, as_term, check_bits, truth

MAX_LIST_DEPTH = 8
MAX_STEPS = 1_000_000

Scope = Mapping[str, Any]

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_OF_ONE = ("abs", "len", "all", "any", "sum")
_OF_SEVERAL = ("min", "max", "distinct")


class Interpreter:
    """Evaluates the expressions of one model, within one budget of steps."""

    def __init__(self) -> None:
        self._steps = 0
        self._trees: dict[str, ast.expr] = {}

    def value(self, text: str, scope: Scope) -> int | Term:
        """An integer, or a term if the expression depends on fields."""
        return self._number(self._tree(text), scope)

    def anything(self, text: str, scope: Scope) -> Any:
        """The same, or a name or a list."""
        return self._evaluate(self._tree(text), scope)

    def constant(self, text: str, scope: Scope) -> int:
        return self._constant(self._tree(text), scope)

    def values(self, text: str, scope: Scope) -> Iterator[Any]:
        """The members of a range or a list."""
        return self._members(self._tree(text), scope)

    def spend(self, steps: int) -> None:
        self._steps += steps
        checkpoint()
        if self._steps > MAX_STEPS:
            raise LimitError(f"The model expands to more than the limit of {MAX_STEPS:,} terms.")

    def _tree(self, text: str) -> ast.expr:
        if text not in self._trees:
            self._trees[text] = parse(text)
        return self._trees[text]

    def _number(self, node: ast.expr, scope: Scope) -> Any:
        return _as_number(self._evaluate(node, scope))

    def _constant(self, node: ast.expr, scope: Scope) -> int:
        value = self._number(node, scope)
        if isinstance(value, Term):
            raise InputError(f"{shown(node)} must be a constant, but depends on a field.")
        return int(value)

    def _evaluate(self, node: ast.expr, scope: Scope) -> Any:
        self.spend(1)
        match node:
            case ast.Constant(value=int() | str() as value):
                return value
            case ast.List() | ast.Tuple() | ast.ListComp() | ast.Call(func=ast.Name(id="range")):
                return Array("a list", self._members(node, scope))
            case ast.Name(id=name):
                if name not in scope:
                    known = ", ".join(scope) or "none"
                    raise InputError(f"The name {name} is unknown. The names here are: {known}.")
                return scope[name]
            case ast.Attribute(value=owner, attr=name):
                if isinstance(record := self._evaluate(owner, scope), Record):
                    return record[name]
            case ast.Subscript(value=owner, slice=index):
                if isinstance(array := self._evaluate(owner, scope), Array):
                    return self._element(array, index, scope)
                raise InputError(f"{shown(owner)} is not an array, so it takes no index.")
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                value = self._number(operand, scope)
                return ~truth(value) if isinstance(value, Term) else not value
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return self._number(operand, scope) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp():
                return self._chain(node, scope)
            case ast.BoolOp(op=op, values=operands):
                return _connect(isinstance(op, ast.And), (self._number(x, scope) for x in operands))
            case ast.Compare():
                return _connect(True, self._comparisons(node, scope))
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                if not isinstance(value := self._number(test, scope), Term):
                    return self._evaluate(body if value else otherwise, scope)
                options = self._evaluate(body, scope), self._evaluate(otherwise, scope)
                self.spend(_size(options[0]))
                return where(value, *options)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if arguments:
                if name in _OF_SEVERAL or (name in _OF_ONE and len(arguments) == 1):
                    return self._call(name, arguments, scope)
        raise refusal(node)

    def _element(self, array: Any, index: ast.expr, scope: Scope) -> Any:
        if isinstance(index, ast.Tuple):
            for part in index.elts:
                if not isinstance(array, Array):
                    raise InputError(f"{shown(index)} has more indices than the array.")
                array = self._element(array, part, scope)
            return array
        at: Any
        if isinstance(index, ast.Slice):
            bounds = index.lower, index.upper, index.step
            at = slice(*(bound and self._constant(bound, scope) for bound in bounds))
        elif isinstance(at := self._evaluate(index, scope), str) and not isinstance(array, Record):
            raise InputError(f"{array} takes integers as indices, and not {at!r}.")
        self.spend(0 if isinstance(at, int) else array._size() // 4)
        return array[at]

    def _chain(self, node: ast.expr, scope: Scope) -> Any:
        links = []
        while isinstance(node, ast.BinOp):
            links.append(node)
            node = node.left
        value = self._evaluate(node, scope)
        for link in reversed(links):
            if type(link.op) not in _OPERATORS:
                raise refusal(link)
            right = self._evaluate(link.right, scope)
            if isinstance(value, Array) or isinstance(right, Array):
                value = self._joined(link.op, value, right)
                continue
            if scope.get("u") is not None and _looks_like_power(link) and isinstance(right, int):
                warnings.warn(
                    f"In {shown(link)}, ^ is exclusive or. Write ** for a power.", stacklevel=1
                )
            value = _arithmetic(link.op, _as_number(value), _as_number(right))
            self.spend(len(value._parts) // 16 if isinstance(value, Term) else 0)
        return value

    def _joined(self, op: ast.operator, left: Any, right: Any) -> Array:
        """Two lists one after the other, or one several times."""
        array, other = (left, right) if isinstance(left, Array) else (right, left)
        if isinstance(op, ast.Mult) and isinstance(other, int):
            self.spend(max(array._size(), 1) * abs(other))
            return Array("a list", list(array) * other)
        if not (isinstance(op, ast.Add) and isinstance(other, Array)):
            array._no_number()
        self.spend(left._size() + right._size())
        return Array("a list", [*left, *right])

    def _comparisons(self, node: ast.Compare, scope: Scope) -> Iterator[Any]:
        left = self._evaluate(node.left, scope)
        for op, operand in zip(node.ops, node.comparators, strict=True):
            if isinstance(op, ast.In | ast.NotIn):
                right = self._collection(operand, scope)
                self.spend(_size(right))
                found = _within(left, right) if isinstance(right, range) else right._has(left)
            else:
                right = self._evaluate(operand, scope)
                self.spend(_size(left))
                if isinstance(op, ast.Eq | ast.NotEq):
                    whole = isinstance(left, Record) and not isinstance(right, int | Term)
                    found = left == right if whole else equal(left, right)
                elif type(op) in _OPERATORS:
                    found = _OPERATORS[type(op)](_as_number(left), _as_number(right))
                else:
                    raise refusal(node)
            yield negated(found) if isinstance(op, ast.NotEq | ast.NotIn) else found
            left = right

    def _collection(self, node: ast.expr, scope: Scope) -> range | Array:
        """What stands after `in`. A range stays one, since it may be too long to list."""
        match node:
            case ast.Call(func=ast.Name(id="range"), args=bounds, keywords=[]):
                numbers = [self._constant(bound, scope) for bound in bounds]
                if not 1 <= len(numbers) <= 3 or numbers[2:] == [0]:
                    raise InputError("range takes one to three integers, and no step of 0.")
                return range(*numbers)
            case ast.List(elts=elements) | ast.Tuple(elts=elements) | ast.Set(elts=elements):
                return Array("a list", (self._evaluate(element, scope) for element in elements))
            case ast.GeneratorExp() | ast.ListComp():
                return Array("a list", self._members(node, scope))
            case ast.Call(func=ast.Name(id="range")):
                raise refusal(node)
        if not isinstance(array := self._evaluate(node, scope), Array):
            raise InputError(f"{shown(node)} is not a range, a list or an array.")
        return array

    def _call(self, name: str, arguments: list[ast.expr], scope: Scope) -> Any:
        if name == "abs":
            return abs(self._number(arguments[0], scope))
        if name == "len":
            whole = self._collection(arguments[0], scope)
            if isinstance(whole, range):
                return max(-((whole.start - whole.stop) // whole.step), 0)
            return whole._length()
        given = arguments[0] if len(arguments) == 1 else ast.List(arguments)
        members = self._members(given, scope, summed=name == "sum")
        if name == "distinct":
            items = Array("a list", members)
            self.spend(min(len(items), 500) * items._size() // 2)
            return _all_differ(items) if is_fixed(items) else distinct(items)
        members = map(_as_number, members)
        if name in ("all", "any"):
            tests = (truth(x) if isinstance(x, Term) else bool(x) for x in members)
            return _connect(name == "all", tests)
        values = list(members)
        if not values and name != "sum":
            raise InputError(f"{name} needs at least one value.")
        if all(isinstance(value, int) for value in values):
            return {"sum": sum, "min": min, "max": max}[name](values)  # type: ignore[operator]
        if name == "sum":
            return terms.linear((1, as_term(value)) for value in values)
        self.spend(len(values) ** 2 // 64)
        return terms.min(values) if name == "min" else terms.max(values)

    def _members(self, node: ast.expr, scope: Scope, summed: bool = False) -> Iterator[Any]:
        """Where they are `summed`, a filter may depend on fields: what it drops counts as 0."""
        match node:
            case ast.List(elts=elements) | ast.Tuple(elts=elements):
                for element in elements:
                    yield self.kept(self._evaluate(element, scope))
            case ast.GeneratorExp() | ast.ListComp():
                if len(node.generators) > MAX_NESTING:
                    raise LimitError(f"A generator has more than the limit of {MAX_NESTING} loops.")
                for inner, tests in self._scopes(node.generators, scope, summed):
                    member = self.kept(self._evaluate(node.elt, inner))
                    yield where(all_of(tests), _as_number(member), 0) if tests else member
            case ast.Set():
                raise refusal(node)
            case _:
                whole = self._collection(node, scope)
                if isinstance(whole, range) and whole[MAX_STEPS:]:
                    self.spend(MAX_STEPS + 1)
                for member in whole:
                    self.spend(1)
                    yield member

    def kept(self, member: Any) -> Any:
        """A list in a list counts in full, so that sharing cannot make one of any size."""
        self.spend(_size(member))
        if isinstance(member, Array) and member._depth() >= MAX_LIST_DEPTH:
            raise LimitError(f"Lists are nested deeper than the limit of {MAX_LIST_DEPTH}.")
        return member

    def _scopes(
        self, loops: list[ast.comprehension], scope: Scope, summed: bool
    ) -> Iterator[tuple[Scope, list[Condition]]]:
        """The names of each turn, and its filters that depend on fields."""
        if not loops:
            yield scope, []
            return
        if loops[0].is_async:
            raise refusal(loops[0].target)
        read = self._number if summed else self._constant
        for member in self._members(loops[0].iter, scope):
            inner, tests = {**scope, **_unpacked(loops[0].target, member)}, []
            for test in loops[0].ifs:
                if isinstance(value := read(test, inner), Term):
                    tests.append(truth(value))
                elif not value:
                    break
            else:
                for innermost, further in self._scopes(loops[1:], inner, summed):
                    yield innermost, tests + further


def _unpacked(target: ast.expr, value: Any) -> dict[str, Any]:
    if isinstance(target, ast.Name):
        return {target.id: value}
    if not isinstance(target, ast.Tuple | ast.List):
        raise refusal(target)
    if not isinstance(value, Array) or len(value) != len(target.elts):
        raise InputError(f"{shown(target)} needs lists of {len(target.elts)} values.")
    return {
        k: x for pair in zip(target.elts, value, strict=True) for k, x in _unpacked(*pair).items()
    }


def _as_number(value: Any) -> Any:
    if isinstance(value, int):
        check_bits(value.bit_length())
        return value
    return as_term(value)


def _size(value: Any) -> int:
    return value._size() if isinstance(value, Array) else 0


def _all_differ(constants: Array) -> bool:
    return not any(equal(a, b) for a, b in combinations(constants, 2))


def _within(value: Any, span: range) -> Any:
    if isinstance(number := _as_number(value), int):
        return number in span
    rising = span if span.step > 0 else span[::-1]
    bounds = (number >= rising.start) & (number < rising.stop)
    return bounds if rising.step == 1 else bounds & ((number - rising.start) % rising.step == 0)


def _looks_like_power(node: ast.BinOp) -> bool:
    base = node.left.right if isinstance(node.left, ast.BinOp) else node.left
    return (
        isinstance(node.op, ast.BitXor) and isinstance(base, ast.Constant) and base.value in (2, 10)
    )


def _arithmetic(op: ast.operator, left: Any, right: Any) -> Any:
    if isinstance(left, int) and isinstance(right, int):
        if isinstance(op, ast.Pow):
            if right < 0:
                raise InputError(f"The exponent {right} is negative, so the power is no integer.")
            check_bits(max(abs(left).bit_length() - 1, 0) * right)
        elif isinstance(op, ast.LShift | ast.RShift):
            if right < 0:
                raise InputError("The right side of << and >> must not be negative.")
            check_bits(right)
        elif right == 0 and isinstance(op, ast.FloorDiv | ast.Mod):
            raise InputError("There is a division by zero.")
    elif isinstance(op, ast.Pow) and isinstance(right, int):
        check_bits(right)
    value = _OPERATORS[type(op)](left, right)
    if isinstance(value, int):
        check_bits(value.bit_length())
    return value


def _connect(conjunction: bool, operands: Iterator[Any]) -> Any:
    """Python's `and` or `or`. As there, a constant that settles the matter ends the evaluation."""
    kept: list[Any] = []
    last: Any = conjunction
    for last in operands:
        if isinstance(last, Term):
            kept.append(last)
        elif bool(last) != conjunction:
            break
    if kept and not isinstance(last, Term):
        kept.append(last)
    if not kept:
        return last
    if all(isinstance(value, Condition | bool) for value in kept):
        return all_of(kept) if conjunction else any_of(kept)
    result = kept[-1]
    for value in reversed(kept[:-1]):
        result = where(value, result, 0) if conjunction else where(value, value, result)
    return result
