"""`symapsp explore`: the size, the depth and the deadlocks of a system."""

import time
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Annotated, Any

from explicit._base.errors import InputError
from explicit._base.text import plain
from symapsp._cli.engines import is_chosen, open_for
from symapsp._cli.graphs import Opened
from symapsp._cli.limits import limited
from symapsp._cli.nodes import show_node
from symapsp._cli.options import AsJson, GraphName, Limits, Reading, Solver, grouped, option
from symapsp._cli.output import figure, long_integers, print_json, print_rows, print_table
from symapsp._cli.progress import Progress
from symapsp._search.engines import choosing

_FIGURES = "nodes", "edges", "depth", "deadlocks", "deadlock_distance"

Steps = Iterable[tuple[str | None, Any]]  # each node of a walk, after the rule that led to it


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
        opened = open_for(Solver(solver.engine), graph, reading, progress, searches=True)
        started = time.perf_counter()
        facts: dict[str, Any] = {"graph": opened.description}
        if opened.engine == "symbolic":
            with choosing(solver.forced) as choice:
                facts |= _searched(opened.graph, limit, progress)
            facts |= {"engine": choice.engine, "reason": choice.reason}
        else:
            facts |= _listed(opened, limit)
            facts |= {"engine": "explicit", "reason": "the graph is listed"}
        facts["seconds"] = time.perf_counter() - started
    with long_integers():
        if as_json:
            print_json(facts)
        else:
            _print_report(facts, opened.original or opened.graph)


def _facts(figures: Sequence[Any], steps: Steps | None, limit: int) -> dict[str, Any]:
    facts = dict(zip(_FIGURES, figures, strict=True)) | {"trace": None}
    if steps is not None:
        shown = [{"rule": rule, "node": node} for rule, node in islice(steps, limit + 2)]
        facts |= {"trace": shown[: limit + 1], "truncated": len(shown) > limit + 1}
    return facts


def _searched(graph: Any, limit: int, progress: Progress) -> dict[str, Any]:
    from symapsp._api.errors import cycles_named
    from symapsp._search.choice import either
    from symapsp._search.subjects import codec_of
    from symapsp._solvers.survey import survey

    definition = graph._definition

    def facts_of(figures: Sequence[Any], steps: Steps | None) -> dict[str, Any]:
        if steps is not None:
            progress.stage("following the way to a deadlock")
        return _facts(figures, steps, limit)

    def by_diagrams() -> dict[str, Any]:
        found = survey(definition, lambda name, x: progress.found(f"{name} {figure(x)}"))
        return facts_of(found[:-1], graph._named(found.route) if found.route else None)

    def by_states(explorer: Any) -> dict[str, Any]:
        nodes, edges, deadlocks, depth, way = explorer.census()
        if way is None:
            return facts_of((nodes, edges, depth, deadlocks, None), None)
        walk = way.nodes[: limit + 2]
        steps = zip(
            [None, *explorer.names(walk)], map(codec_of(definition).decode, walk), strict=True
        )
        return facts_of((nodes, edges, depth, deadlocks, way.distance), steps)

    with cycles_named(definition):
        return either(definition, by_diagrams, by_states)


def _listed(opened: Opened, limit: int) -> dict[str, Any]:
    """A graph that was listed from diagrams has its start and its loops in the original."""
    import numpy as np

    from symapsp._solvers.rows import Route

    graph, original = opened.graph, opened.original
    stuck = np.diff(graph.indptr) == 0
    looping = map(graph.index, original.loops()) if original else graph._loops[0]
    stuck[[*graph._negative_loops, *looping]] = False
    if opened.result is not None and stuck.any():
        message = (
            "A store keeps no loops, so a node whose only step is a loop counts as a deadlock."
        )
        warnings.warn(message, stacklevel=1)
    size = graph.number_of_nodes(), graph.number_of_edges()
    if not original or original._definition.events.start is None:
        return _facts((*size, None, int(stuck.sum()), None), None, limit)
    root, found = _search_from(list(map(graph.index, original.start())), graph)
    distances = np.array([found.distance(root, at) for at in range(root)], object)
    depth = max(distances[distances != np.inf], default=0)
    if not (ends := np.flatnonzero(stuck & (distances != np.inf))).size:
        return _facts((*size, depth, int(stuck.sum()), None), None, limit)
    end = int(ends[distances[ends].argmin()])
    walk = (
        original._codec.encode(graph.nodes[at]) for at in islice(found.path(root, end), 1, None)
    )
    steps = original._named(Route(distances[end], lambda: walk))
    return _facts((*size, depth, int(stuck.sum()), distances[end]), steps, limit)


def _search_from(sources: Sequence[int], graph: Any) -> tuple[int, Any]:
    """A further node with an edge of length 0 to each source, and the distances from it."""
    import numpy as np

    import explicit

    root = graph.number_of_nodes()
    tails, heads, weights = graph._arcs_and_loops()
    rooted = explicit.Graph(
        np.append(tails, np.full(len(sources), root)),
        np.append(heads, np.array(sources, np.intp)),
        np.append(weights, np.zeros(len(sources))).astype(np.int64),
        nodes=root + 1,
    )
    return root, explicit.apsp(rooted, sources=[root])


def _print_report(facts: Mapping[str, Any], graph: Any) -> None:
    rows = {"graph": facts["graph"]}
    rows |= {x.replace("_", " "): figure(facts[x]) for x in _FIGURES if facts[x] is not None}
    print_rows(
        rows
        | {"engine": f"{facts['engine']}: {facts['reason']}", "seconds": f"{facts['seconds']:.2f}"}
    )
    if trace := facts["trace"]:
        print()
        names, before, lines = _names(graph), None, []
        for at, step in enumerate(trace):
            lines.append([at, plain(step["rule"] or "start"), _change(before, step["node"], names)])
            before = step["node"]
        print_table(["step", "rule", "what changes"], lines)
        if facts["truncated"]:
            print("...")


def _names(graph: Any) -> Sequence[str]:
    """Those of the fields, without a search for the bounds of a net's places."""
    net = getattr(graph._definition, "net", None)
    return net.places if net else list(graph.fields)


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
