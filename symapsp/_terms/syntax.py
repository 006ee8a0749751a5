"""Parses an expression of a model file, within limits, and words the refusal of one."""

import ast
import warnings
from collections.abc import Iterator

from explicit._base.errors import InputError, LimitError
from explicit._base.text import quoted

MAX_LENGTH = 20_000
MAX_NESTING = 100

_HINTS = {ast.Div: "Use // to divide.", ast.Invert: "Write not."}
_BITWISE = ast.BitAnd | ast.BitOr | ast.BitXor


def parse(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise LimitError(f"An expression has more than the limit of {MAX_LENGTH:,} characters.")
    if not text.strip():
        raise InputError("The expression is empty.")
    too_deep = LimitError(f"An expression is nested deeper than the limit of {MAX_NESTING}.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source := f"({text.strip()}\n)", mode="eval").body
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
    _check_precedence(tree, source)
    return tree


def _check_precedence(tree: ast.expr, source: str) -> None:
    """Refuse ``a == 1 & b == 2``, which Python reads as a chain of comparisons."""
    lines = source.encode().splitlines()
    for node in ast.walk(tree):
        for middle in node.comparators[:-1] if isinstance(node, ast.Compare) else ():
            if isinstance(middle, ast.BinOp) and isinstance(middle.op, _BITWISE):
                before = [
                    *lines[: middle.lineno - 1],
                    lines[middle.lineno - 1][: middle.col_offset],
                ]
                if not b"".join(before).rstrip().endswith(b"("):
                    raise InputError(
                        f"{shown(middle)} is read first, since & | ^ bind more tightly than "
                        "comparisons. Write and or or between conditions, or add parentheses."
                    )


def _children(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, ast.BinOp):
        yield from ast.iter_child_nodes(node)
    while isinstance(node, ast.BinOp):  # a + b + c + ... is long, not deep
        yield node.right
        node = node.left
        if not isinstance(node, ast.BinOp):
            yield node


def shown(node: ast.AST) -> str:
    try:
        return quoted(ast.unparse(node), 60)
    except (RecursionError, ValueError):
        return "This expression"


def refusal(node: ast.expr) -> InputError:
    hint = _HINTS.get(type(getattr(node, "op", None))) or (  # type: ignore[arg-type]
        "Use integers, fields, names in quotes, lists, + - * // % ** << >> & | ^, comparisons, "
        "in, and, or, not, if-else, abs, min, max, len, distinct, all, any, sum and range."
    )
    return InputError(f"{shown(node)} is not allowed. {hint}")
