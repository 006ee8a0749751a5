"""Checks the options of --engine, --method and --order against each other."""

import difflib
from collections.abc import Mapping
from typing import Any

from explicit._base.errors import InputError
from explicit._base.text import quoted
from symapsp._cli.graphs import Opened, open_graph
from symapsp._cli.options import Reading, Solver
from symapsp._cli.progress import Progress


def open_for(
    solver: Solver,
    name: str,
    reading: Reading,
    progress: Progress,
    *,
    searches: bool = False,
    **explicit_only: Any,
) -> Opened:
    """Open GRAPH for this solver. A saved result is kept unless a method or order is asked for.

    For a command that only `searches`, rules are not listed for the explicit engine.
    """
    progress.stage("reading the graph")
    lists = not searches or is_chosen(solver) or solver.workers is not None
    opened = open_graph(name, reading, solver.forced, lists)
    _check_method(solver.method, opened.engine)
    if opened.engine == "symbolic":
        progress.uses_diagrams()
        for option, value in {"workers": solver.workers, **explicit_only}.items():
            if value is not None:
                raise InputError(
                    f"--{option} is for the explicit engine. Drop it, or add --engine explicit."
                )
    elif solver.order != "auto":
        raise InputError("--order is for the symbolic engine. Drop it, or add --engine symbolic.")
    return opened._replace(result=None) if is_chosen(solver) else opened


def is_chosen(solver: Solver) -> bool:
    return solver.method != "auto" or solver.order != "auto"


def solve_symbolic(graph: Any, solver: Solver) -> Any:
    from symapsp._apsp import apsp
    from symapsp._solvers.auto import ORDERS

    order: Any = solver.order
    if order not in ORDERS:
        groups = [[name.strip() for name in group.split("+")] for group in order.split(",")]
        if not any(field.startswith(groups[0][0]) for field in graph.fields):
            raise InputError(
                f"There is no order {order!r}. Choose {', '.join(ORDERS)}, or list the fields."
            )
        order = [group if len(group) > 1 else group[0] for group in groups]
    return apsp(graph, solver.method, order=order)


def _check_method(method: str, engine: str) -> None:
    """Refuse a wrong name at once: building the graph's diagrams may take long."""
    tables = method_tables()
    if method == "auto" or method in tables[engine]:
        return
    for other, methods in tables.items():
        if method in methods:
            raise InputError(f"{method} is a method of the {other} engine. Add --engine {other}.")
    close = difflib.get_close_matches(method.lower(), ["auto", *tables[engine]], n=1)
    hint = f"Did you mean {close[0]}?" if close else "`symapsp list methods` shows them."
    raise InputError(f"The {engine} engine has no method {quoted(method)}. {hint}")


def method_tables() -> dict[str, Mapping[str, Any]]:
    from explicit import METHODS as explicit_methods
    from symapsp._solvers.table import METHODS as symbolic_methods

    return {"symbolic": symbolic_methods, "explicit": explicit_methods}
