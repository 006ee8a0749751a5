"""`symapsp path`: one shortest path, printed as it is found."""

import math
import sys
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from explicit._base.errors import InputError, NoPathError
from symapsp._cli import status
from symapsp._cli.engines import is_chosen, open_for, solve_symbolic
from symapsp._cli.graphs import MOST_LISTED_NODES, Opened, as_listed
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
from symapsp._search.engines import choosing

_DEFAULT_LIMIT = 10_000
_MOST_LAYERS = 2_000  # a small graph that is deeper is faster to list than to search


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
        opened = open_for(solver, graph, reading, progress, searches=not plot)
        if plot:
            from symapsp._pictures import files as pictures

            pictures.check(plot, opened.graph)
        find = partial(_find, source, target, solver, progress, bool(plot), walk=limit != 0)
        try:
            u, v, distance, result, origin = find(opened)
        except _MustList:
            u, v, distance, result, origin = find(opened := as_listed(opened))
        if distance == math.inf:
            raise NoPathError(_no_path(source, target, opened))
        progress.found(f"distance {figure(distance)}")
        if plot:
            progress.stage(f"drawing {plot}")
            pictures.write_path(plot, result, u, v)
        most = limit
        if limit is None and not whole and "explicit" not in (opened.engine, solver.engine):
            most = _DEFAULT_LIMIT
        progress.stage("finding the path")
        walk = _Walk(iter([u]) if most == 0 else result.path(u, v), most, progress)
        progress.hide()
        facts = {"graph": opened.description, **origin, "distance": distance}
        try:
            with long_integers():
                if as_json:
                    _print_json(facts, walk)
                else:
                    _print_text(facts, walk, facts["engine"] != (solver.forced or opened.engine))
            sys.stdout.flush()
        except BrokenPipeError:  # the reader has all that it wants
            status.drop_output()
            return
    if walk.truncated and limit is None:
        status.warn(f"Only the first {most:,} nodes were printed. Use --all or --limit N.")


class _MustList(Exception):
    """The explicit engine was asked for, and needs the graph edge by edge."""


class _Search:
    """One search, which does not pay for all pairs, with the interface of a result."""

    def __init__(self, graph: Any, u: Any, v: Any, walk: bool) -> None:
        self._decode = graph._codec.decode
        self._route = graph.nodes([u])._route_to_values(graph._codec.encode(v), walk)

    def distance(self, u: Any, v: Any) -> Any:
        return self._route.distance if self._route else math.inf

    def path(self, u: Any, v: Any) -> Any:
        return map(self._decode, self._route.nodes())


def _find(
    source: str,
    target: str,
    solver: Solver,
    progress: Progress,
    plot: bool,
    opened: Opened,
    walk: bool,
) -> tuple[Any, Any, Any, Any, dict[str, str]]:
    """The two nodes, their distance, what has the path, and which engine answered and why."""
    from symapsp._search.subjects import Unsuited

    graph, result = opened.graph, opened.result
    searches = opened.engine == "symbolic" and result is None and not (plot or is_chosen(solver))
    if searches and solver.engine != "explicit" and graph._definition.composition:
        searches = False  # the parts of a composition are solved apart
    forced = solver.forced if searches else "symbolic"
    can_list = forced == "explicit" and _can_list(graph)
    try:
        with choosing(forced, _MOST_LAYERS if can_list else None) as choice:
            u = parse_node(source, graph, opened.original)
            v = parse_node(target, graph, opened.original, trusts=searches)
            progress.stage("searching")
            if searches and (result := _Search(graph, u, v, walk)).distance(u, v) == math.inf:
                parse_node(target, graph)
    except Unsuited:
        raise _MustList from None
    if result is None and opened.engine == "explicit":
        import explicit

        result = explicit.apsp(graph, solver.method, sources=[u], workers=solver.workers)
    elif result is None:
        result = solve_symbolic(graph, solver)
    origin: dict[str, str] = {"engine": opened.engine}
    if searches:
        origin = {"engine": choice.engine, "reason": choice.reason}
    return u, v, result.distance(u, v), result, origin


def _can_list(graph: Any) -> bool:
    from symapsp._search.subjects import Model, subject_of

    subject = subject_of(graph._definition)
    return isinstance(subject, Model) and math.prod(subject.sizes) <= MOST_LISTED_NODES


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


def _print_text(facts: dict[str, Any], walk: _Walk, names_engine: bool) -> None:
    engine = {"engine": f"{facts['engine']}: {facts['reason']}"} if names_engine else {}
    print_rows({"graph": facts["graph"], **engine, "distance": figure(facts["distance"])})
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
