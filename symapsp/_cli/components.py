"""`symapsp components`: the strong, weak or attracting components."""

import time
import warnings
from typing import Annotated, Any, Literal

from explicit._base.errors import InputError
from symapsp._cli.engines import is_chosen, open_for
from symapsp._cli.limits import limited
from symapsp._cli.nodes import show_node
from symapsp._cli.options import AsJson, GraphName, Limits, Reading, Solver, grouped, option
from symapsp._cli.output import figure, long_integers, print_json, print_rows, print_table
from symapsp._cli.progress import Progress

Kind = Literal["strong", "weak", "attracting"]
_Found = tuple[int, int, list[tuple[int, Any]]]  # components, their nodes, the largest


@grouped
def components(
    graph: GraphName,
    reading: Reading,
    solver: Solver,
    limits: Limits,
    kind: Annotated[Kind, option(None, "Which components; strong unless given.")] = "strong",
    largest: Annotated[int, option(None, "How many of the largest to show; 5.", metavar="N")] = 5,
    as_json: AsJson = False,
) -> None:
    """Count the components or the attractors, and show the largest."""
    if largest < 0:
        raise InputError(f"--largest takes a number of components, not {largest}.")
    if is_chosen(solver):
        warnings.warn("--method and --order concern only distances, and are ignored.", stacklevel=1)
    with limited(limits) as progress:
        opened = open_for(solver, graph, reading, progress)
        started = time.perf_counter()
        progress.stage("counting the nodes")
        nodes = opened.graph.number_of_nodes()
        progress.found(f"nodes {figure(nodes)}")
        progress.stage(f"finding the {kind} components")
        if opened.engine == "symbolic":
            count, covered, some = _symbolic(opened.graph, kind, largest, progress)
        else:
            count, covered, some = _explicit(opened.graph, kind, largest)
        facts = {
            "graph": opened.description,
            "nodes": nodes,
            "kind": kind,
            "components": count,
            "nodes_in_components": covered,
            "engine": opened.engine,
            "seconds": time.perf_counter() - started,
            "largest": [{"nodes": size, "member": node} for size, node in some],
        }
    with long_integers():
        (print_json if as_json else _print_report)(facts)


def _symbolic(graph: Any, kind: Kind, largest: int, progress: Progress) -> _Found:
    found = {
        "strong": graph.strongly_connected_components,
        "weak": graph.weakly_connected_components,
        "attracting": graph.attracting_components,
    }[kind]()
    progress.found(f"components {figure(count := found.count())}")
    progress.stage("counting the nodes in them")
    progress.found(f"nodes in components {figure(covered := found.nodes().count())}")
    progress.stage("finding the largest")
    return count, covered, found._largest(largest)


def _explicit(graph: Any, kind: Kind, largest: int) -> _Found:
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    if not (n := graph.number_of_nodes()):
        return 0, 0, []
    arcs = csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=(n, n))
    _, labels = connected_components(arcs, connection="weak" if kind == "weak" else "strong")
    _, members, sizes = np.unique(labels, return_index=True, return_counts=True)
    if kind == "attracting":
        tails = np.repeat(labels, np.diff(graph.indptr))
        sizes[tails[tails != labels[graph.indices]]] = 0
    chosen = np.argsort(-sizes, kind="stable")[:largest]
    some = [(int(sizes[i]), graph.nodes[members[i]]) for i in chosen if sizes[i]]
    return int(np.count_nonzero(sizes)), int(sizes.sum()), some


def _print_report(facts: dict[str, Any]) -> None:
    print_rows(
        {
            "graph": facts["graph"],
            "nodes": figure(facts["nodes"]),
            f"{facts['kind']} components": figure(facts["components"]),
            "nodes in them": figure(facts["nodes_in_components"]),
            "engine": facts["engine"],
            "seconds": f"{facts['seconds']:.2f}",
        }
    )
    if facts["largest"]:
        print()
        rows = ([row["nodes"], show_node(row["member"])] for row in facts["largest"])
        print_table(["nodes", "the component of"], rows)
