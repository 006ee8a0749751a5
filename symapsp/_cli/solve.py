"""`symapsp solve`: the figures of all distances."""

import io
import os
import time
from collections.abc import Iterator
from contextlib import redirect_stdout
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

from explicit._base.errors import InputError
from symapsp._cli import status
from symapsp._cli.engines import open_for, solve_symbolic
from symapsp._cli.graphs import Opened
from symapsp._cli.limits import limited
from symapsp._cli.options import (
    AsJson,
    GraphName,
    Limits,
    Reading,
    Scheduler,
    Solver,
    check_output,
    grouped,
    option,
)
from symapsp._cli.output import figure, long_integers, print_json
from symapsp._cli.progress import Progress
from symapsp._cli.report import print_report

_MATRICES = (".npy", ".csv", ".zarr")


@grouped
def solve(
    graph: GraphName,
    reading: Reading,
    solver: Solver,
    limits: Limits,
    scheduler: Scheduler = None,
    verify: Annotated[
        bool, option(None, "Check the result against the graph.", "--verify")
    ] = False,
    histogram: Annotated[bool, option(None, "Count the pairs by distance.", "--histogram")] = False,
    bins: Annotated[int | None, option(None, "The most rows of the histogram; 64.")] = None,
    steps: Annotated[bool, option(None, "Show the solver's steps and work.", "--steps")] = False,
    output: Annotated[
        Path | None,
        option(
            None,
            "Save the result: .symapsp if symbolic; .npy, .csv or .zarr if explicit.",
            "--output",
            "-o",
            metavar="FILE",
        ),
    ] = None,
    dtype: Annotated[str | None, option(None, "The type of a saved matrix, such as int32.")] = None,
    plot: Annotated[
        Path | None, option(None, "Draw the histogram and a heat map.", metavar="FILE")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compute all distances, and print their count, largest, sum and mean."""
    if dtype and not output:
        raise InputError("--dtype is the type of a saved matrix. Add -o FILE, or drop it.")
    if bins is not None and bins < 1:
        raise InputError(f"--bins takes a positive number, not {bins}.")
    for path in (output, plot):
        check_output(path)
    with limited(limits, [output, plot]) as progress:
        if plot:
            from symapsp._pictures import files as pictures

            pictures.check(plot)
        opened = open_for(solver, graph, reading, progress, scheduler=scheduler, dtype=dtype)
        if output:
            _check_saving(output, graph, opened, scheduler, dtype)
        started = time.perf_counter()
        facts = {"graph": opened.description, "directed": opened.graph.directed}
        origin: dict[str, Any] = {}

        def keep() -> None:
            """The message of a limit names the nodes and edges, so they alone make no report."""
            if as_json or "connected_pairs" in facts:
                so_far = {"seconds": time.perf_counter() - started, "complete": False}
                with redirect_stdout(io.StringIO()) as printed:
                    _print(facts | origin | so_far, as_json)
                progress.keep(printed.getvalue())

        for name in ("nodes", "edges"):
            progress.stage(f"counting the {name}")
            facts[name] = getattr(opened.graph, f"number_of_{name}")()
            progress.found(f"{name} {figure(facts[name])}")
            keep()
        result = opened.result
        if result is None:
            progress.stage("computing distances")
            if opened.engine == "symbolic":
                result = solve_symbolic(opened.graph, solver)
            else:
                result = _solve_explicit(
                    opened.graph, solver, progress, output, dtype, scheduler, count=steps
                )
        origin = _origin(result, opened)
        for found in _figures(result, progress):
            facts |= found
            keep()
        facts |= origin
        facts["seconds"] = time.perf_counter() - started
        if histogram or bins:
            progress.stage("counting the pairs by distance")
            facts["histogram"] = result.histogram(bins)
            keep()
        if verify:
            progress.stage("verifying")
            facts["verified"] = result.verify()
        sound = facts.get("verified", True)
        if sound:
            facts |= _write(result, opened, output, plot, progress)
        if steps:
            facts["steps"] = [step._asdict() for step in getattr(result, "steps", ())]
            facts["work"] = result.work
    _print(facts, as_json)
    if not sound:
        raise typer.Exit(status.report(status.NO, "These are not the distances of the graph."))


def _print(facts: dict[str, Any], as_json: bool) -> None:
    with long_integers():
        (print_json if as_json else print_report)(facts)


def _is_store(path: Path) -> bool:
    return path.suffix.lower() == ".zarr"


def _write(
    result: Any, opened: Opened, output: Path | None, plot: Path | None, progress: Progress
) -> dict[str, str]:
    """Save and draw. A file that cannot be written must not cost the figures."""
    try:
        if output:
            progress.stage(f"writing {output}")
            if opened.result is not None or not _is_store(output):
                result.save(output)
            progress.found(f"saved to {output}")
        if plot:
            from symapsp._pictures.files import write_overview

            progress.stage(f"drawing {plot}")
            write_overview(plot, result)
    except InputError as error:
        raise InputError(f"{error}{progress.state.salvage()}") from None
    return {name: str(path) for name, path in (("output", output), ("plot", plot)) if path}


def _check_saving(
    output: Path, source: str, opened: Opened, scheduler: str | None, dtype: str | None
) -> None:
    from explicit._base.formats import SUFFIXES

    suffix = output.suffix.lower()
    if os.path.exists(source) and os.path.exists(output) and output.samefile(source):
        raise InputError(f"{output} is the input, which -o would overwrite. Choose another name.")
    if opened.engine == "symbolic":
        foreign = suffix in {*_MATRICES, *SUFFIXES, ".gz"} - {".symapsp", ".json", ".graph"}
        if foreign and not output.name.lower().endswith(".symapsp.gz"):
            raise InputError(
                f"{output}: a symbolic result is saved as .symapsp. For a matrix in "
                f"{', '.join(_MATRICES)}, add --engine explicit."
            )
    elif suffix not in _MATRICES:
        raise InputError(
            f"{output}: a matrix is saved as {', '.join(_MATRICES)}. For a .symapsp file, "
            "add --engine symbolic."
        )
    elif scheduler and not _is_store(output):
        raise InputError(f"{output}: a cluster writes only .zarr stores. Use that ending.")
    elif dtype and opened.result is not None:
        raise InputError("A saved matrix keeps its type. Drop --dtype.")


def _solve_explicit(
    graph: Any,
    solver: Solver,
    progress: Progress,
    output: Path | None,
    dtype: Any,
    scheduler: str | None,
    count: bool,
) -> Any:
    """Hold the matrix only if it is to be written to a single file."""
    import explicit

    common: dict[str, Any] = {"method": solver.method, "workers": solver.workers}
    if output and not _is_store(output):
        return explicit.apsp(graph, **common, dtype=dtype or "float64", count=count)
    common |= {"client": scheduler, "progress": progress.rows}
    if not output:
        return explicit.summarize(graph, **common, count=count and not scheduler)
    progress.resumable(True)
    result = explicit.write_zarr(graph, output, **common, dtype=dtype)
    progress.resumable(False)
    return result


def _figures(result: Any, progress: Progress) -> Iterator[dict[str, Any]]:
    """The figures, the cheapest first."""

    def find(name: str, stage: str) -> dict[str, Any]:
        progress.stage(stage)
        value = getattr(result, name)()
        progress.found(f"{name.replace('_', ' ')} {figure(value)}")
        return {name: value}

    yield find("connected_pairs", "counting the connected pairs")
    yield find("diameter", "finding the diameter") | {"diameter_pair": result.diameter_pair()}
    total, mean = find("total", "adding up the distances"), result.mean()
    with long_integers():
        exact = str(mean) if isinstance(mean, Fraction) else None
    yield total | {"mean": mean, "mean_exact": exact}


def _origin(result: Any, opened: Opened) -> dict[str, Any]:
    """Who made the result, and for a saved one, which pairs it leaves out."""
    facts = {"engine": opened.engine, "method": result.method, "reason": result.reason}
    if opened.engine == "symbolic":
        facts["backend"] = result.backend
    else:
        if result.cutoff is not None:
            facts["cutoff"] = result.cutoff
        if len(result.sources) < len(result.nodes):
            facts["sources"] = len(result.sources)
    return facts | {"saved": opened.result is not None}
