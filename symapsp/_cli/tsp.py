"""`symapsp tsp`: a short round trip through the cities of a file."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from explicit._base.errors import InputError, NoPathError
from symapsp._cli.nodes import show_word
from symapsp._cli.options import AsJson, check_output, option

if TYPE_CHECKING:
    from explicit.tsp import Problem, Result

_SECONDS_BETWEEN_LINES = 5.0


_search = partial(option, "Search")
_ants = partial(option, "Ants")
_input = partial(option, "Input")


def tsp(
    file: Annotated[
        str, typer.Argument(help="A TSPLIB file, a CSV table, a graph file, or - for stdin.")
    ],
    method: Annotated[str, _search("max-min (the default) or ant-system.")] = "max-min",
    seconds: Annotated[float | None, _search("Stop after so many seconds.")] = None,
    iterations: Annotated[int | None, _search("Stop after so many iterations.")] = None,
    target: Annotated[float | None, _search("Stop at a tour this short.")] = None,
    seed: Annotated[int | None, _search("Makes the run repeatable.")] = None,
    workers: Annotated[int | None, _search("Threads; by default one for each core.")] = None,
    ants: Annotated[int | None, _ants("Ants in each iteration.")] = None,
    alpha: Annotated[float | None, _ants("The exponent of pheromone.")] = None,
    beta: Annotated[float | None, _ants("The exponent of nearness.")] = None,
    rho: Annotated[float | None, _ants("The share of pheromone that evaporates.")] = None,
    candidates: Annotated[int | None, _ants("max-min: neighbours tried from a city.")] = None,
    roulette: Annotated[str | None, _ants("ant-system: independent or classical.")] = None,
    update: Annotated[
        str | None, _ants("ant-system: arc, atomic, scatter-gather or sequential.")
    ] = None,
    deposit: Annotated[str | None, _ants("ant-system: arcs or length.")] = None,
    shortest_paths: Annotated[
        bool, _input("Travel by shortest paths, passing cities again.", "--shortest-paths")
    ] = False,
    format: Annotated[str | None, _input("Read a graph in this format, e.g. edge-list.")] = None,
    weight: Annotated[str | None, _input("A graph's column or attribute of lengths.")] = None,
    undirected: Annotated[
        bool, _input("Let a graph's edges run both ways.", "--undirected")
    ] = False,
    unweighted: Annotated[bool, _input("Give a graph's edges length 1.", "--unweighted")] = False,
    columns: Annotated[str | None, _input("The columns of coordinates or ends: A,B.")] = None,
    metric: Annotated[str | None, _input("euclidean, great-circle, EUC_2D, ...")] = None,
    decimal: Annotated[str | None, _input("The decimal mark of a table.")] = None,
    delimiter: Annotated[str | None, _input("What separates an edge list's cells.")] = None,
    header: Annotated[
        bool | None, _input("Whether an edge list has a header.", "--header/--no-header")
    ] = None,
    encoding: Annotated[str | None, _input("The code page of a file that is not Unicode.")] = None,
    tour: Annotated[Path | None, typer.Option(help="Measure this .tour file; no search.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the tour as a .tour file.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw the tour and its convergence.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find a short round trip through all cities. Ctrl-C gives the best one so far."""
    from explicit._base.pictures import canvas
    from explicit.tsp import solve
    from explicit.tsp._inputs import as_problem

    if tour and (output or plot):
        raise InputError("--tour only measures a tour. Drop --output and --plot.")
    check_output(output)
    check_output(plot)
    if plot:
        canvas.check(plot)
    for_graphs = {"weight": weight, "delimiter": delimiter, "header": header}
    for_graphs |= {"undirected": undirected or None, "unweighted": unweighted or None}
    given = _read(
        file, format, metric, for_graphs, encoding=encoding, columns=columns, decimal=decimal
    )
    problem = as_problem(given, weight="weight", shortest_paths=shortest_paths)
    if tour:
        _print(_measured(problem, tour), as_json)
        return
    with _progress() as progress:
        result = solve(
            problem,
            method=method,
            iterations=iterations,
            seconds=seconds,
            target=target,
            seed=seed,
            workers=workers,
            progress=progress,
            ants=ants,
            alpha=alpha,
            beta=beta,
            rho=rho,
            candidates=candidates,
            roulette=roulette,
            update=update,
            deposit=deposit,
        )
    try:
        if output:
            result.save(output)
        if plot:
            result.plot(plot)
    finally:  # a file that cannot be written must not cost the tour
        _print(_facts(result, shortest_paths), as_json)


def _read(
    file: str, format: str | None, metric: str | None, for_graphs: dict[str, Any], **common: Any
) -> Any:
    """Return the graph or the problem in the file, and say how it was read."""
    import explicit
    from explicit.tsp._inputs import names_a_graph

    options = {name: value for name, value in for_graphs.items() if value is not None}
    if format or names_a_graph(file):
        if metric:
            raise InputError(f"--metric is for coordinates, and {file} is a graph. Drop it.")
        directed = False if options.pop("undirected", False) else None
        graph = explicit.read(file, format=format, directed=directed, **options, **common)
        print(f"Read {len(graph.nodes):,} nodes: {graph.description}.", file=sys.stderr)
        return graph
    for name in options:
        raise InputError(f"--{name} is for graphs. If {file} lists edges, add --format edge-list.")
    problem = explicit.tsp.read(file, metric=metric, **common)
    print(f"Read {len(problem):,} cities: {problem._description}.", file=sys.stderr)
    return problem


@contextmanager
def _progress() -> Iterator[Callable[[int, int | float], None]]:
    """Show a live line on a terminal, and elsewhere a plain line every few seconds."""
    from rich.console import Console

    console = Console(stderr=True, highlight=False)
    pause = 0.1 if console.is_terminal else _SECONDS_BETWEEN_LINES
    due = time.monotonic() + pause

    with console.status("Searching") as status:

        def show(iteration: int, length: int | float) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + pause
                line = f"Iteration {iteration:,}: best length {length:,.10g}. Ctrl-C keeps it."
                (status.update if console.is_terminal else console.print)(line)

        yield show


def _measured(problem: "Problem", path: Path) -> dict[str, Any]:
    from explicit.tsp import read_tour

    tour = read_tour(path, problem)
    length = problem.length(tour)
    if length == float("inf"):
        raise NoPathError(f"{path} is no tour of this problem: it needs a missing arc.")
    return {"length": length, "cities": len(tour), "tour": tour}


def _facts(result: "Result", with_walk: bool) -> dict[str, Any]:
    facts: dict[str, Any] = {"length": result.length, "cities": len(result.tour)}
    for name in ("method", "seed", "iterations", "seconds", "stopped", "tour"):
        facts[name] = getattr(result, name)
    if with_walk:
        facts["walk"] = result.walk
    facts["history"] = [None if length == float("inf") else length for length in result.history]
    return facts


def _print(facts: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(facts))
        return
    for name, value in facts.items():
        if name in ("tour", "walk"):
            value = " ".join(map(show_word, value))
        if name != "history":
            print(f"{name:<11}{f'{value:.2f}' if name == 'seconds' else value}")
