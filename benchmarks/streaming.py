"""Times the summary, the Zarr store and Dask on graphs beyond memory, and prints Markdown.

Every summary is checked against SciPy's Dijkstra on a sample of sources, which also gives SciPy's
time, and Bremen's against its known figures. Compilation is not counted. The clusters listen on
loopback only.
"""

import argparse
import json
import logging
import math
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from _tables import print_table
from scipy.sparse import csgraph

from symapsp import explicit

BREMEN = "data/roads/bremen_dist.gr"
SAMPLED_BLOCKS, SOURCES_A_BLOCK = 8, 32
MILLION = 10**6


class Measured(NamedTuple):
    nodes: int
    figures: list[int]
    reason: str
    seconds: float
    scipy_seconds: float
    peak_bytes: int
    preparation: float

    @property
    def per_pair(self) -> float:
        return self.seconds / self.nodes**2


def road_like(n: int, shuffled: bool = True) -> explicit.Graph:
    """A jittered lattice with 62% of its streets, so 2.5 at a node; shuffled, or row by row."""
    rng, side = np.random.default_rng(0), math.ceil(1.05 * math.sqrt(n))
    node = np.arange(side * side).reshape(side, side)
    pairs = [(node[:-1], node[1:]), (node[:, :-1], node[:, 1:])]
    ends = np.hstack([(tails.ravel(), heads.ravel()) for tails, heads in pairs])
    ends = ends[:, rng.random(ends.shape[1]) < 0.62]
    place = np.column_stack(divmod(node.ravel(), side)) + rng.uniform(-0.4, 0.4, (node.size, 2))
    metres = np.ceil(100 * np.hypot(*(place[ends[0]] - place[ends[1]]).T))
    streets = explicit.Graph(*ends, metres, nodes=node.size, directed=False).to_scipy()
    _, component = csgraph.connected_components(streets)
    largest = np.flatnonzero(component == np.bincount(component).argmax())
    kept = csgraph.breadth_first_order(streets, largest[len(largest) // 2])[0][:n]
    kept = rng.permutation(kept) if shuffled else np.sort(kept)
    arcs = streets[kept][:, kept].tocoo()
    return explicit.Graph(arcs.row, arcs.col, arcs.data, nodes=len(kept), directed=False)


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    began = time.perf_counter()
    answer = function(*arguments, **options)
    return time.perf_counter() - began, answer


def figures(result: Any) -> list[int]:
    return [result.connected_pairs(), result.diameter(), result.total()]


def require(what: str, ours: Any, theirs: Any) -> None:
    if ours != theirs:
        sys.exit(f"{what}: {ours} differs from {theirs}.")


def scipy_seconds(summary: explicit.Summary) -> float:
    """SciPy's time for all sources, from evenly spread blocks, whose rows check the summary."""
    matrix, n, spent = summary.graph.to_scipy(), len(summary.nodes), 0.0
    for start in np.linspace(0, n - SOURCES_A_BLOCK, SAMPLED_BLOCKS).astype(int):
        sources = np.arange(start, start + SOURCES_A_BLOCK)
        seconds, rows = timed(csgraph.dijkstra, matrix, indices=sources)
        spent += seconds
        for source, row in zip(sources, rows, strict=True):
            node, finite = summary.nodes[source], row[row < np.inf]
            others, total = len(finite) - 1, finite.sum()
            closeness = others / total * others / (n - 1) if total else 0.0
            ours = summary.eccentricity(node), summary.closeness(node)
            require(f"Node {node}", ours, (finite.max(), closeness))
    return spent * n / (SAMPLED_BLOCKS * SOURCES_A_BLOCK)


def measure(source: Path | int) -> Measured:
    """Run in a process of its own, whose peak includes the imports and making the graph."""
    graph = explicit.read(source) if isinstance(source, Path) else road_like(source)
    explicit.summarize(road_like(2500))
    runs = [timed(explicit.summarize, graph) for _ in range(3 if len(graph.nodes) < 10**5 else 1)]
    seconds, summary = min(runs, key=lambda run: run[0])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    times = seconds, scipy_seconds(summary)
    preparation, _ = timed(explicit.blocks, graph)
    return Measured(len(graph.nodes), figures(summary), summary.reason, *times, peak, preparation)


def on_cluster(graph: explicit.Graph, workers: int, expected: list[int]) -> float:
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            host="127.0.0.1",
            n_workers=workers,
            threads_per_worker=1,
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster) as client,
    ):
        explicit.summarize(road_like(2500), client=client)
        seconds, summary = timed(explicit.summarize, graph, client=client)
    require(f"{workers} workers", figures(summary), expected)
    return seconds


def on_disk(graph: explicit.Graph, expected: list[int]) -> tuple[float, str, int]:
    """The seconds, the dtype and the bytes of a store."""
    with tempfile.TemporaryDirectory() as folder:
        explicit.write_zarr(graph, Path(folder, "warm.zarr"), sources=range(2048))
        path = Path(folder, "all.zarr")
        seconds, stored = timed(explicit.write_zarr, graph, path)
        require("The store", (figures(stored), stored.verify()), (expected, True))
        size = sum(file.stat().st_size for file in path.rglob("*") if file.is_file())
        return seconds, str(stored.matrix.dtype), size


def table(header: str, rows: list[str]) -> None:
    print_table(header.split(" | "), (row.split(" | ") for row in rows))


def summaries(sizes: tuple[int, int], shared: Path | None) -> tuple[Measured, Measured]:
    names = ["road-like", "road-like"] + ["Bremen"] * bool(shared)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        runs = list(pool.map(measure, [*sizes, shared / BREMEN] if shared else sizes))
    if shared:
        answers = json.loads((shared / "expected.json").read_text())
        known = next(row for row in answers if row["graph"] == BREMEN)
        wanted = [known[name] for name in ("connected_pairs", "diameter", "total")]
        require("Bremen", runs[2].figures, wanted)
    table(
        "graph | nodes | width | seconds | ns a pair | peak GB | matrix GB | SciPy, s | speed-up",
        [
            f"{name} | {run.nodes:,} | {run.reason.partition('has width ')[2]} | {run.seconds:.2f}"
            f" | {run.per_pair * 1e9:.2f} | {run.peak_bytes / 1e9:.2f}"
            f" | {8 * run.nodes**2 / 1e9:.1f} | {run.scipy_seconds:,.0f}"
            f" | **{run.scipy_seconds / run.seconds:.0f}×**"
            for name, run in zip(names, runs, strict=True)
        ],
    )
    small, large = runs[:2]
    print(
        f"A pair takes **{large.per_pair / small.per_pair:.2f}×** as long at {large.nodes:,} nodes "
        f"as at {small.nodes:,}.\nSciPy runs on one core; its time is scaled up from "
        f"{SAMPLED_BLOCKS} evenly spread blocks of {SOURCES_A_BLOCK} sources.\n"
    )
    return small, large


def estimate(small: Measured, large: Measured, one: float, two: float, entry: float) -> None:
    """Carry on to a million nodes how the preparation and the time a pair have grown."""
    steps = math.log(MILLION / large.nodes, large.nodes / small.nodes)
    growth = max(large.per_pair / small.per_pair, 1) ** steps
    serial = large.preparation * (large.preparation / small.preparation) ** steps
    alone = (one - large.preparation) * (MILLION / large.nodes) ** 2 * growth
    efficiency = min((one - large.preparation) / (two - large.preparation) / 2, 1)
    print(
        "**An estimate, not a measurement**, for the summary of a million road-like nodes. It "
        f"assumes that\nthe preparation grows to {serial:.0f} s, that a pair takes {growth:.2f}× "
        f"as long as at {large.nodes:,} nodes, and that each\nof many workers keeps the "
        f"{efficiency:.0%} of its speed that each of two did. A store would take about "
        f"{entry * MILLION**2 / 1e12:.1f} TB.\n"
    )
    table(
        "one-thread workers | estimated seconds",
        [f"{k} | {serial + alone / (k * efficiency if k > 1 else 1):,.0f}" for k in (1, 8, 32)],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small graphs, as a smoke test")
    quick, shared = parser.parse_args().quick, os.environ.get("SYMAPSP_SHARED")
    if not shared:
        print("SYMAPSP_SHARED is unset, so only generated graphs are run.", file=sys.stderr)
    sizes = (2500, 5000) if quick else (20_000, 200_000)
    small, large = summaries(sizes, Path(shared) if shared and not quick else None)

    seconds, dtype, size = on_disk(road_like(sizes[0], shuffled=False), small.figures)
    entry = size / small.nodes**2
    table(
        "Zarr store | nodes | seconds | dtype | GB | bytes a pair | speed-up over SciPy",
        [
            f"road-like, row by row | {small.nodes:,} | {seconds:.2f} | {dtype} | {size / 1e9:.2f}"
            f" | {entry:.2f} | {small.scipy_seconds / seconds:.0f}×"
        ],
    )

    graph = road_like(sizes[1])
    one, two = (on_cluster(graph, workers, large.figures) for workers in (1, 2))
    table(
        "one-thread Dask workers | nodes | seconds | speed-up",
        [f"{k} | {large.nodes:,} | {t:.1f} | **{one / t:.2f}×**" for k, t in ((1, one), (2, two))],
    )
    estimate(small, large, one, two, entry)


if __name__ == "__main__":
    main()
