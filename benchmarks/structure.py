"""Components, acyclicity, bipartiteness and degrees, beside igraph where it can hold the graph."""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from _symbolic import MODELS, SHARED, magnitude
from _tables import print_table

import symapsp as sa

MOST_LISTED = 500_000

# Each question for a symbolic graph, and for one of igraph.
QUESTIONS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "strong components": (
        lambda g: g.strongly_connected_components().count(),
        lambda g: len(g.connected_components()),
    ),
    "acyclic": (lambda g: bool(g.is_acyclic()), lambda g: g.is_acyclic()),
    "bipartite": (lambda g: bool(g.is_bipartite()), lambda g: g.is_bipartite()),
    "degrees": (lambda g: g.degree_histogram(), lambda g: Counter(g.outdegree())),
}


def graphs(quick: bool) -> Iterator[tuple[str, str, dict[str, int]]]:
    for k in [4] if quick else [8, 30]:
        yield f"walled grid, k = {k}", str(MODELS / "walled-grid.toml"), {"k": k}
    if SHARED and not quick:
        yield "Kanban 50", f"{SHARED}/data/petri/Kanban-PT-00050.pnml.gz", {}


def symbolic(source: str, options: dict[str, int], question: str, seconds: float) -> Any:
    """The seconds from the start of loading, and the answer; None if the time runs out."""
    QUESTIONS[question][0](sa.load("cycle:3"))  # imports stay off the clock
    start = time.process_time()
    try:
        with sa.limits(timeout=seconds):
            answer = QUESTIONS[question][0](sa.load(source, **options))
    except sa.LimitError:
        return None
    return time.process_time() - start, answer


def rows(quick: bool, seconds: float) -> Iterator[list[str]]:
    import igraph

    for name, source, options in graphs(quick):
        graph, listed = sa.load(source, **options), None
        if (nodes := graph.number_of_nodes()) <= MOST_LISTED:
            listed = igraph.Graph.from_networkx(graph.to_networkx(MOST_LISTED, 10 * MOST_LISTED))
        cells = []
        for question, (_, peer) in QUESTIONS.items():
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                found = fresh.submit(symbolic, source, options, question, seconds).result()
            cells.append(f"{found[0]:.2g}" if found else f"over {seconds:g}")
            if found and listed:
                start = time.perf_counter()
                truth = peer(listed)  # only once, as igraph keeps some answers
                taken = time.perf_counter() - start
                if found[1] != truth:
                    sys.exit(f"igraph differs on {name}: {question}.")
                cells[-1] += f" ({found[0] / taken:,.1f}×)"
        yield [name, magnitude(nodes), *cells]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--seconds", type=float, default=30)
    given = parser.parse_args()
    print_table(["seconds", "nodes", *QUESTIONS], rows(given.quick, given.seconds))
