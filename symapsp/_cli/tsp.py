"""`symapsp tsp`: a short round trip, or open path, through the cities of a file."""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from explicit._base.errors import InputError, LimitError, NoPathError
from explicit._base.text import quoted
from symapsp._cli import display
from symapsp._cli.limits import limited
from symapsp._cli.nodes import show_node, show_word
from symapsp._cli.options import AsJson, Limits, Timeout, check_output, option
from symapsp._cli.progress import Progress

if TYPE_CHECKING:
    from explicit.tsp import Problem, Result

_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_BETWEEN_LOOKS = 0.1


_search = partial(option, "Search")
_route = partial(option, "Route")
_ants = partial(option, "Ants")
_input = partial(option, "Input")


def tsp(
    file: Annotated[
        str, typer.Argument(help="A TSPLIB file, a CSV table, a graph file, or - for stdin.")
    ],
    first: Annotated[str | None, _route("An open path that begins here.", metavar="CITY")] = None,
    last: Annotated[str | None, _route("An open path that ends here.", metavar="CITY")] = None,
    open_path: Annotated[bool, _route("An open path, even with free ends.", "--open")] = False,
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
    device: Annotated[
        str | None, _ants("ant-system: cpu, opencl, or an OpenCL device's number or name.")
    ] = None,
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
    timeout: Timeout = None,
    max_memory: Annotated[
        str | None, option("Limits", "Stop at this much memory, such as 500M.", metavar="SIZE")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find a short round trip or open path through all cities. Ctrl-C gives the best so far."""
    if tour and (output or plot):
        raise InputError("--tour only measures a tour. Drop --output and --plot.")
    check_output(output)
    check_output(plot)
    for_graphs = {"weight": weight, "delimiter": delimiter, "header": header}
    for_graphs |= {"undirected": undirected or None, "unweighted": unweighted or None}
    began = time.monotonic()
    with limited(Limits(timeout, max_memory), [output, plot]) as progress:
        progress.advise_on_memory(
            "Raise --max-memory. The method max-min on coordinates needs the least."
        )
        from explicit._base.pictures import canvas
        from explicit.tsp import solve
        from explicit.tsp._inputs import as_problem, is_closed

        if plot:
            canvas.check(plot)
        progress.stage("reading")
        given = _read(
            file, format, metric, for_graphs, encoding=encoding, columns=columns, decimal=decimal
        )
        ends = _city(given, first, "--first"), _city(given, last, "--last")
        closed = is_closed(False if open_path else None, *ends)
        problem = as_problem(given, weight="weight", shortest_paths=shortest_paths, closed=closed)
        if tour:
            _print(_measured(problem, tour, closed, *ends), as_json)
            return
        progress.stage("searching for a first tour")
        progress.winds_up()
        result = solve(
            problem,
            method=method,
            iterations=iterations,
            seconds=seconds,
            target=target,
            timeout=timeout and max(began + timeout - time.monotonic(), 0),
            first=ends[0],
            last=ends[1],
            closed=closed,
            seed=seed,
            workers=workers,
            progress=_reporter(progress),
            ants=ants,
            alpha=alpha,
            beta=beta,
            rho=rho,
            candidates=candidates,
            roulette=roulette,
            update=update,
            deposit=deposit,
            device=device,
        )
    try:
        if output:
            result.save(output)
        if plot:
            result.plot(plot)
    finally:  # a file that cannot be written must not cost the tour
        _print(_facts(result, shortest_paths), as_json)
    if result.stopped == "timeout":
        raise LimitError(
            f"The time limit of {timeout:g} s was reached. The tour is the best one so far; "
            "--seconds ends a search without an error."
        )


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


def _city(given: Any, text: str | None, flag: str) -> Any:
    """The city of a problem or a graph that the text names, as the output would show it."""
    if text is None:
        return None
    cities = given.cities if hasattr(given, "cities") else given.nodes
    for show in (str, show_node, show_word):
        for city in cities:
            if show(city) == text:
                return city
    examples = ", ".join(show_word(city) for city in islice(cities, 3))
    raise InputError(f"{flag}: there is no city {quoted(text)}. The first are {examples}.")


def _reporter(progress: Progress) -> Callable[[int, int | float], None]:
    """Keep the live line of a terminal up to date; elsewhere print a line every few seconds."""
    live, next_look, next_line = display.wanted(), 0.0, time.monotonic() + _SECONDS_BETWEEN_LINES

    def report(iteration: int, length: int | float) -> None:
        nonlocal next_look, next_line
        if (now := time.monotonic()) < next_look:
            return
        next_look = now + _SECONDS_BETWEEN_LOOKS
        line = f"{iteration:,}: best length {length:,.10g}"
        progress.stage(f"iteration {line}")
        if not live and now >= next_line:
            next_line = now + _SECONDS_BETWEEN_LINES
            print(f"Iteration {line}. Ctrl-C keeps it.", file=sys.stderr, flush=True)

    return report


def _measured(
    problem: "Problem", path: Path, closed: bool, first: Any, last: Any
) -> dict[str, Any]:
    from explicit.tsp import read_tour

    tour = read_tour(path, problem)
    for wanted, found, verb in ((first, tour[0], "begins"), (last, tour[-1], "ends")):
        if not closed and wanted not in (None, found):
            raise InputError(f"{path} {verb} at {show_word(found)}, not at {show_word(wanted)}.")
    length = problem.length(tour, closed=closed)
    if length == float("inf"):
        raise NoPathError(f"{path} is no tour of this problem: it needs a missing arc.")
    return {"length": length, "cities": len(tour), "closed": closed, "tour": tour}


def _facts(result: "Result", with_walk: bool) -> dict[str, Any]:
    facts: dict[str, Any] = {"length": result.length, "cities": len(result.tour)}
    for name in ("closed", "method", "device", "seed", "iterations", "seconds", "stopped", "tour"):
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
        elif name == "closed":
            value = "yes" if value else "no"
        if name != "history":
            print(f"{name:<11}{f'{value:.2f}' if name == 'seconds' else value}")
