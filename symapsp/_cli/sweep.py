"""`symapsp sweep`: a family or a model over the values of a parameter."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from explicit._base.errors import InputError
from explicit._base.text import quoted
from symapsp._cli.options import (
    AsJson,
    Directed,
    Reading,
    Scheduler,
    Settings,
    Unweighted,
    check_output,
    grouped,
    option,
)
from symapsp._cli.output import print_json
from symapsp._cli.trials import Trials, show_progress

_NUMBER = r"(-?\d{1,300})(?:\^(\d{1,3}))?"
_SPAN = re.compile(rf"{_NUMBER}(?:\.\.{_NUMBER}(?:([:x])(\d{{1,300}}))?)?")
_FORMS = "Write the values like n=1..12, n=10..50:5 (steps), n=2..2^20x2 (factors) or n=3,5,8."


@grouped
def sweep(
    graph: Annotated[
        str, typer.Argument(metavar="GRAPH", help="A family such as grid:n,n, or a model file.")
    ],
    values: Annotated[str, typer.Argument(metavar="NAME=VALUES", help=_FORMS)],
    trials: Trials,
    scheduler: Scheduler = None,
    settings: Settings = None,
    directed: Directed = None,
    unweighted: Unweighted = False,
    output: Annotated[
        Path | None, option(None, "Write, or resume, a .csv or .json file.", "--output", "-o")
    ] = None,
    plot: Annotated[Path | None, option(None, "Draw time, size and width.")] = None,
    formula: Annotated[
        list[str] | None,
        option(
            None,
            "Conjecture a formula for total, wiener, diameter, nodes, edges, connected_pairs, "
            "mean, size_c, size_s, width_c or width_s; repeatable.",
            metavar="FIGURE",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Solve a family or a model over a range of a parameter; plot it, and look for formulas."""
    from explicit._base.pictures import canvas
    from symapsp._research.runs import CYCLE
    from symapsp._research.sweep import Family, sweep_family
    from symapsp._research.sweep_result import check_figure

    name, equals, spans = values.replace(" ", "").partition("=")
    if not equals:
        raise InputError(f"{quoted(values)} names no parameter. {_FORMS}")
    figures = [figure.strip() for given in formula or () for figure in given.split(",")]
    for figure in figures:
        check_figure(figure)
    check_output(output)
    if plot:
        check_output(plot)
        canvas.check(plot)
    found = sweep_family(
        Family.of(graph, name, Reading(settings, directed, unweighted).keywords()),
        (value for span in spans.split(",") for value in _values(span)),
        trials.methods(),
        trials.budget(),
        output,
        scheduler,
        lambda row: show_progress(row, f"{name} = {row.value}, "),
    )
    formulas = {figure: found.formula(figure) for figure in figures}
    if as_json:
        print_json(found.to_dict() | {"formulas": {x: f.to_dict() for x, f in formulas.items()}})
    else:
        print(found, *(f"\n{figure}\n{f}" for figure, f in formulas.items()), sep="\n")
    if plot:
        found.plot(plot)
    statuses = {row.status for row in found}
    if found.disagreements or statuses & {"failed", CYCLE}:
        raise typer.Exit(1)
    if "ok" not in statuses:
        raise typer.Exit(3 if "limit" in statuses else 2)


def _values(span: str) -> Iterator[int]:
    if not (found := _SPAN.fullmatch(span)):
        raise InputError(f"{quoted(span)} is neither a whole number nor a range. {_FORMS}")
    value = _power(found[1], found[2])
    last = _power(found[3], found[4]) if found[3] else value
    step, by_factor = int(found[6] or 1), found[5] == "x"
    if value > last or step <= by_factor or (by_factor and value <= 0):
        raise InputError(f"The range {quoted(span)} does not rise. {_FORMS}")
    while value <= last:
        yield value
        value = value * step if by_factor else value + step


def _power(base: str, exponent: str | None) -> int:
    return (-1 if base.startswith("-") else 1) * abs(int(base)) ** int(exponent or 1)
