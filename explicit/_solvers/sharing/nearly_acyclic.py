"""All pairs from r single-sink searches, one for each feedback vertex, and n sweeps (Algorithm 7).

Line 3 is not a pass of its own: the sweep of line 5 starts with d[u] = 0 too, and so does the same
relaxations. Several sources are swept side by side.

The 1-dominator version searches towards a sink, so its structures are the backward ones, and their
roots are the feedback vertices.
"""

from collections.abc import Hashable, Iterable

import numpy as np

from explicit._base.errors import InputError
from explicit._base.memory import check_fits
from explicit._base.threads import for_blocks
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run
from explicit._solvers.sharing import dominators
from explicit._solvers.sharing.feedback import greedy_feedback_set
from explicit._solvers.sharing.sweeping import Sweeps, only_arcs, topological_order


def prepare(graph: Graph, run: Run, *, feedback: str | Iterable[Hashable] = "greedy") -> Sweeps:
    n, backward = len(graph.nodes), graph._reversed()
    # With every vertex a structure of its own, Algorithm 6 is Dijkstra's search: Algorithm 2.
    parts = dominators.Decomposition(np.arange(n), np.full(n, -1))
    if not isinstance(feedback, str) and isinstance(feedback, Iterable):
        sinks = np.unique(np.array([graph.index(node) for node in feedback], np.int64))
    elif feedback == "greedy":
        sinks = greedy_feedback_set(graph)
    elif feedback == "dominators":
        parts = dominators.decompose(backward)
        sinks = parts.roots
    else:
        raise InputError(
            f"feedback must be 'greedy', 'dominators' or a list of nodes, not {feedback!r}."
        )
    acyclic = only_arcs(graph, ~np.isin(graph.indices, sinks))
    order = topological_order(
        acyclic,
        "Without the feedback vertices the graph is still not acyclic",
        "Add one of its nodes, or pass feedback='greedy'.",
    )
    check_fits(
        8 * len(sinks) * n,
        f"The table of distances to {len(sinks):,} feedback vertices",
        "The graph is far from acyclic: use auto.",
    )
    to_feedback, searches = np.empty((len(sinks), n)), dominators.searches(backward, parts, run)

    def search(start: int, stop: int) -> None:
        searches.fill(sinks[start:stop], to_feedback[start:stop])

    for_blocks(len(sinks), searches.block, run.workers, search)
    run.work["feedback_vertices"] = len(sinks)
    return Sweeps(acyclic, order, sinks, to_feedback, run.work)
