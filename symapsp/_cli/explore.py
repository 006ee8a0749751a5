"""`symapsp explore`: the size, the depth and the deadlocks of a system."""

import time
import warnings
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Annotated, Any

from explicit._base.errors import InputError
from explicit._base.text import plain
from symapsp._cli.engines import is_chosen, open_for
from symapsp._cli.limits import limited
from symapsp._cli.nodes import show_node
from symapsp._cli.options import AsJson, GraphName, Limits, Reading, Solver, grouped, option
from symapsp._cli.output import figure, long_integers, print_json, print_rows, print_table
from symapsp._cli.progress import Progress

_FIGURES = "nodes", "edges", "depth", "deadlocks", "deadlock_distance"


@grouped
def explore(
    graph: GraphName,
    reading: Reading,
    solver: Solver,
    limits: Limits,
    limit: Annotated[int, option(None, "Show at most so many steps of the trace; 1,000.")] = 1000,
    as_json: AsJson = False,
) -> None:
    """Count the nodes, edges and deadlocks, and show the way from the start to the nearest one."""
    if limit < 0:
        raise InputError(f"--limit takes a number of steps, not {limit}.")
    if is_chosen(solver):
        warnings.warn("--method and --order concern only all pairs, and are ignored.", stacklevel=1)
    with limited(limits) as progress:
        opened = open_for(solver, graph, reading, progress)
        started = time.perf_counter()
        facts: dict[str, Any] = {"graph": opened.description}
        if opened.engine == "symbolic":
            facts |= _symbolic(opened.graph, limit, progress)
        else:
            raise NotImplementedError
        facts |= {"engine": opened.engine, "seconds": time.perf_counter() - started}
    with long_integers():
        if as_json:
            print_json(facts)
        else:
            _print_report(facts, opened.graph)


def _symbolic(graph: Any, limit: int, progress: Progress) -> dict[str, Any]:
    from symapsp._api.errors import cycles_named
    from symapsp._solvers.survey import survey

    with cycles_named(graph._definition):
        found = survey(graph._definition, lambda name, x: progress.found(f"{name} {figure(x)}"))
    facts = {name: getattr(found, name) for name in _FIGURES} | {"trace": None}
    if found.trace:
        progress.stage("following the way to a deadlock")
        steps = list(islice(graph._named(found.trace()), limit + 2))
        facts["trace"] = [{"rule": rule, "node": node} for rule, node in steps[: limit + 1]]
        facts["truncated"] = len(steps) > limit + 1
    return facts


def _print_report(facts: Mapping[str, Any], graph: Any) -> None:
    rows = {"graph": facts["graph"]}
    rows |= {x.replace("_", " "): figure(facts[x]) for x in _FIGURES if facts[x] is not None}
    print_rows(rows | {"engine": facts["engine"], "seconds": f"{facts['seconds']:.2f}"})
    if trace := facts["trace"]:
        print()
        names, before, lines = list(graph.fields), None, []
        for at, step in enumerate(trace):
            lines.append([at, plain(step["rule"] or "start"), _change(before, step["node"], names)])
            before = step["node"]
        print_table(["step", "rule", "what changes"], lines)
        if facts["truncated"]:
            print("...")


def _change(before: Any, node: Any, names: Sequence[str]) -> str:
    """The fields that a step sets; for the start, those that are not 0."""
    if not (isinstance(node, tuple) and len(node) == len(names)):
        return show_node(node)
    old = (0,) * len(node) if before is None else before
    changed = (
        f"{plain(name)}={show_node(b)}"
        for name, a, b in zip(names, old, node, strict=True)
        if a != b
    )
    return " ".join(changed) or "all 0"
