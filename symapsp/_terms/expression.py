"""Interprets the expressions of model files from a whitelist of syntax. No code is run."""

import ast
import operator
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from explicit._base.errors import InputError, LimitError
from explicit._base.text import quoted
from symapsp._diagrams.limits import checkpoint
from symapsp._terms import term as terms
from symapsp._terms.record import Array, Record
from symapsp._terms.term import Condition, Term, all_of, any_of, check_bits, truth, where

MAX_LENGTH = 20_000
MAX_NESTING = 100
MAX_STEPS = 1_000_000

Scope = Mapping[str, Any]

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_HINTS = {
    ast.Div: "Use // to divide.",
    ast.BitXor: "Write ** for a power, and != for exclusive or.",
    ast.BitAnd: "Write and.",
    ast.BitOr: "Write or.",
    ast.Invert: "Write not.",
}
FUNCTIONS = ("abs", "min", "max", "all", "any", "sum", "range")


def _parse(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise LimitError(f"An expression has more than the limit of {MAX_LENGTH:,} characters.")
    if not text.strip():
        raise InputError("The expression is empty.")
    too_deep = LimitError(f"An expression is nested deeper than the limit of {MAX_NESTING}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(f"({text.strip()}\n)", mode="eval").body
    except (RecursionError, MemoryError):
        raise too_deep from None
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", str(error)).partition(". Perhaps")[0]
        if "too many nested" in cause:
            raise too_deep from None
        raise InputError(f"{quoted(text, 60)} is not an expression: {cause}.") from None
    level: list[ast.AST] = [tree]
    for _ in range(MAX_NESTING):
        level = [child for node in level for child in _children(node)]
    if level:
        raise too_deep
    return tree


def _children(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, ast.BinOp):
        yield from ast.iter_child_nodes(node)
    while isinstance(node, ast.BinOp):  # a + b + c + ... is long, not deep
        yield node.right
        node = node.left
        if not isinstance(node, ast.BinOp):
            yield node


class Interpreter:
    """Evaluates the expressions of one model, within one budget of steps."""

    def __init__(self) -> None:
        self._steps = 0
        self._trees: dict[str, ast.expr] = {}

    def value(self, text: str, scope: Scope) -> int | Term:
        """An integer, or a term if the expression depends on fields."""
        return self._number(self._tree(text), scope)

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
            self._trees[text] = _parse(text)
        return self._trees[text]

    def _number(self, node: ast.expr, scope: Scope) -> Any:
        value = self._evaluate(node, scope)
        if isinstance(value, Array):
            value._no_number()
        if isinstance(value, int):
            check_bits(value.bit_length())
        return value

    def _constant(self, node: ast.expr, scope: Scope) -> int:
        value = self._number(node, scope)
        if isinstance(value, Term):
            raise InputError(f"{_shown(node)} must be a constant, but depends on a field.")
        return int(value)

    def _evaluate(self, node: ast.expr, scope: Scope) -> Any:
        self.spend(1)
        match node:
            case ast.Constant(value=int() as value):
                return value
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
                    at = self._number(index, scope)
                    self.spend(len(array) if isinstance(at, Term) else 0)
                    return array[at]
                raise InputError(f"{_shown(owner)} is not an array, so it takes no index.")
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
                    return self._number(body if value else otherwise, scope)
                return where(value, self._number(body, scope), self._number(otherwise, scope))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if arguments:
                if name in FUNCTIONS[:-1] and (len(arguments) == 1 or name in ("min", "max")):
                    return self._call(name, arguments, scope)
        raise _refusal(node)

    def _chain(self, node: ast.expr, scope: Scope) -> Any:
        links = []
        while isinstance(node, ast.BinOp):
            links.append(node)
            node = node.left
        value = self._number(node, scope)
        for link in reversed(links):
            if type(link.op) not in _OPERATORS:
                raise _refusal(link)
            value = _arithmetic(link.op, value, self._number(link.right, scope))
            self.spend(len(value._parts) // 16 if isinstance(value, Term) else 0)
        return value

    def _comparisons(self, node: ast.Compare, scope: Scope) -> Iterator[Any]:
        left = self._evaluate(node.left, scope)
        for op, operand in zip(node.ops, node.comparators, strict=True):
            if type(op) not in _OPERATORS:
                raise _refusal(node)
            right = self._evaluate(operand, scope)
            if isinstance(left, Array) != isinstance(right, Array):
                (left if isinstance(left, Array) else right)._no_number()
            self.spend(len(left) if isinstance(left, Array) else 0)
            yield _OPERATORS[type(op)](left, right)
            left = right

    def _call(self, name: str, arguments: list[ast.expr], scope: Scope) -> Any:
        if name == "abs":
            return abs(self._number(arguments[0], scope))
        members = self._members(arguments[0] if len(arguments) == 1 else ast.List(arguments), scope)
        if name in ("all", "any"):
            tests = (truth(x) if isinstance(x, Term) else bool(x) for x in members)
            return _connect(name == "all", tests)
        values = list(members)
        if not values and name != "sum":
            raise InputError(f"{name} needs at least one value.")
        if all(isinstance(value, int) for value in values):
            return {"sum": sum, "min": min, "max": max}[name](values)  # type: ignore[operator]
        if name == "sum":
            return terms.linear((1, terms.as_term(value)) for value in values)
        self.spend(len(values) ** 2 // 64)
        return terms.min(values) if name == "min" else terms.max(values)

    def _members(self, node: ast.expr, scope: Scope) -> Iterator[Any]:
        match node:
            case ast.Call(func=ast.Name(id="range"), args=bounds, keywords=[]):
                numbers = [self._constant(bound, scope) for bound in bounds]
                if not 1 <= len(numbers) <= 3 or numbers[2:] == [0]:
                    raise InputError("range takes one to three integers, and no step of 0.")
                if range(*numbers)[MAX_STEPS:]:
                    self.spend(MAX_STEPS + 1)
                for member in range(*numbers):
                    self.spend(1)
                    yield member
            case ast.List(elts=elements) | ast.Tuple(elts=elements):
                yield from (self._number(element, scope) for element in elements)
            case ast.GeneratorExp() | ast.ListComp():
                if len(node.generators) > MAX_NESTING:
                    raise LimitError(f"A generator has more than the limit of {MAX_NESTING} loops.")
                for inner in self._scopes(node.generators, scope):
                    yield self._number(node.elt, inner)
            case _:
                if not isinstance(array := self._evaluate(node, scope), Array):
                    raise InputError(f"{_shown(node)} is not a range, a list or an array.")
                self.spend(len(array))
                yield from array

    def _scopes(self, loops: list[ast.comprehension], scope: Scope) -> Iterator[Scope]:
        if not loops:
            yield scope
            return
        if not isinstance(target := loops[0].target, ast.Name) or loops[0].is_async:
            raise _refusal(target)
        for member in self._members(loops[0].iter, scope):
            inner = {**scope, target.id: member}
            if all(self._constant(test, inner) for test in loops[0].ifs):
                yield from self._scopes(loops[1:], inner)


def _arithmetic(op: ast.operator, left: Any, right: Any) -> Any:
    if isinstance(left, int) and isinstance(right, int):
        if isinstance(op, ast.Pow):
            if right < 0:
                raise InputError(f"The exponent {right} is negative, so the power is no integer.")
            check_bits(max(abs(left).bit_length() - 1, 0) * right)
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


def _shown(node: ast.AST) -> str:
    try:
        return quoted(ast.unparse(node), 60)
    except (RecursionError, ValueError):
        return "This expression"


def _refusal(node: ast.expr) -> InputError:
    hint = _HINTS.get(type(getattr(node, "op", None))) or (  # type: ignore[arg-type]
        "Use integers, fields, + - * // % **, comparisons, and, or, not, if-else, abs, min, max, "
        "and all, any and sum over a range."
    )
    return InputError(f"{_shown(node)} is not allowed. {hint}")
