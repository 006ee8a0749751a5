"""`symapsp path`: one shortest path, printed as it is found."""

import math
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from explicit._base.errors import InputError, NoPathError
from symapsp._cli import status
from symapsp._cli.engines import is_chosen, open_for, solve_symbolic
from symapsp._cli.graphs import Opened
from symapsp._cli.limits import limited
from symapsp._cli.nodes import parse_node, show_node
from symapsp._cli.options import (
    AsJson,
    GraphName,
    Limits,
    Reading,
    Solver,
    check_output,
    grouped,
    option,
)
from symapsp._cli.output import figure, long_integers, print_rows, to_json
from symapsp._cli.progress import Progress

_DEFAULT_LIMIT = 10_000


@grouped
def path(
    graph: GraphName,
    source: Annotated[
        str, typer.Argument(metavar="FROM", help="A label, or the fields: 3,4 or row=3,col=4.")
    ],
    target: Annotated[str, typer.Argument(metavar="TO", help="Likewise; 2^32-1,0 will do.")],
    reading: Reading,
    solver: Solver,
    limits: Limits,
    limit: Annotated[
        int | None,
        option(None, f"Print at most so many nodes. Symbolic engine: {_DEFAULT_LIMIT:,}."),
    ] = None,
    whole: Annotated[bool, option(None, "Print every node, however many.", "--all")] = False,
    plot: Annotated[
        Path | None, option(None, "Draw the path, if the nodes are pairs.", metavar="FILE")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Print the distance from one node to another, and a shortest path."""
    if limit is not None and (whole or limit < 0):
        raise InputError("--limit takes a number from 0 up, and cannot go with --all.")
    check_output(plot)
    with limited(limits, [plot]) as progress:
        opened = open_for(solver, graph, reading, progress)
        if plot:
            from symapsp._pictures import files as pictures

            pictures.check(plot, opened.graph)
        u, v = (parse_node(text, opened.original or opened.graph) for text in (source, target))
        progress.stage("searching")
        result = _result(opened, solver, u, all_pairs=bool(plot))
        distance = result.distance(u, v)
        if distance == math.inf:
            raise NoPathError(_no_path(source, target, opened))
        progress.found(f"distance {figure(distance)}")
        if plot:
            progress.stage(f"drawing {plot}")
            pictures.write_path(plot, result, u, v)
        most = limit
        if limit is None and not whole and opened.engine == "symbolic":
            most = _DEFAULT_LIMIT
        progress.stage("finding the path")
        walk = _Walk(iter([u]) if most == 0 else result.path(u, v), most, progress)
        progress.hide()
        facts = {"graph": opened.description, "engine": opened.engine, "distance": distance}
        try:
            with long_integers():
                (_print_json if as_json else _print_text)(facts, walk)
            sys.stdout.flush()
        except BrokenPipeError:  # the reader has all that it wants
            status.drop_output()
            return
    if walk.truncated and limit is None:
        status.warn(f"Only the first {most:,} nodes were printed. Use --all or --limit N.")


class _Search:
    """Distances and paths of a symbolic graph by a search, which does not pay for all pairs."""

    def __init__(self, graph: Any) -> None:
        self._graph = graph

    def distance(self, u: Any, v: Any) -> Any:
        return self._graph.nodes([u]).distance(self._graph.nodes([v]))

    def path(self, u: Any, v: Any) -> Any:
        return self._graph.nodes([u]).path(self._graph.nodes([v]))


def _result(opened: Opened, solver: Solver, source: Any, all_pairs: bool) -> Any:
    if opened.result is not None:
        return opened.result
    if opened.engine == "explicit":
        import explicit

        return explicit.apsp(opened.graph, solver.method, sources=[source], workers=solver.workers)
    if all_pairs or is_chosen(solver) or opened.graph._definition.composition:
        return solve_symbolic(opened.graph, solver)
    return _Search(opened.graph)


def _no_path(source: str, target: str, opened: Opened) -> str:
    message = f"There is no path from {source} to {target}"
    if (cutoff := getattr(opened.result, "cutoff", None)) is not None:
        return f"{message} within the saved result's cutoff of {cutoff}."
    return message + "." + " The graph is directed." * opened.graph.directed


class _Walk:
    """The first nodes of a path. Afterwards, `truncated` says whether it has more."""

    def __init__(self, nodes: Iterator[Any], most: int | None, progress: Progress) -> None:
        self._nodes, self._progress = nodes, progress
        self._most = most and min(most, sys.maxsize)
        self.truncated = True

    def __iter__(self) -> Iterator[Any]:
        for count, node in enumerate(islice(self._nodes, self._most), 1):
            yield node
            self._progress.stage(f"following the path, after {count:,} nodes")
        self.truncated = any(True for _ in self._nodes)


def _print_text(facts: dict[str, Any], walk: _Walk) -> None:
    print_rows({"graph": facts["graph"], "distance": figure(facts["distance"])})
    print(flush=True)
    for node in walk:
        print(show_node(node))
    if walk.truncated:
        print("...")


def _print_json(facts: dict[str, Any], walk: _Walk) -> None:
    """One object, which stays valid JSON if a limit or Ctrl-C ends the walk."""
    sys.stdout.write(to_json(facts)[:-1] + ', "path": [')
    try:
        for at, node in enumerate(walk):
            sys.stdout.write(", " * bool(at) + to_json(node))
    finally:
        print(f'], "truncated": {to_json(walk.truncated)}}}')
