"""Times `explicit.apsp` beside SciPy, rustworkx, igraph and NetworKit, and prints Markdown.

Every library may use all cores. Ours is timed from a CSR matrix to the float64 result, with
validation and ordering but without compilation. The peers' graph objects are built outside the
clock. Every peer that takes a graph runs on it. Our matrices are compared in full with SciPy's, and
the other peers' in a sample of rows.
"""

import argparse
import math
import os
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkit
import networkx as nx
import numpy as np
import rustworkx
from _tables import print_table
from scipy.sparse import csgraph, csr_array

from symapsp import explicit

Solver = Callable[[], Any]
PEERS = ["SciPy", "rustworkx", "igraph", "NetworKit"]


def uniform(n: int, degree: int | None, rng: np.random.Generator) -> csr_array:
    """Weights uniform in (0, 1) on random arcs, or on all arcs if `degree` is None."""
    if degree is None:
        return csr_array(rng.random((n, n)) * ~np.eye(n, dtype=bool))
    tails, heads = rng.integers(n, size=(2, n * degree))
    return explicit.Graph(tails, heads, rng.random(n * degree), nodes=n).to_scipy()


def with_negative_arcs(matrix: csr_array, spread: int, rng: np.random.Generator) -> csr_array:
    """Shift whole weights by random potentials, which leaves every cycle's length alone."""
    arcs, height = matrix.tocoo(), rng.integers(spread, size=matrix.shape[0])
    return explicit.Graph(
        arcs.row, arcs.col, arcs.data + height[arcs.row] - height[arcs.col], nodes=len(height)
    ).to_scipy()


def piece(matrix: csr_array, n: int) -> csr_array:
    """The first `n` nodes that a breadth-first search reaches in the largest component."""
    _, component = csgraph.connected_components(matrix, connection="strong")
    start = int(np.argmax(component == np.bincount(component).argmax()))
    nodes = np.sort(csgraph.breadth_first_order(matrix, start, directed=False)[0][:n])
    return matrix[nodes][:, nodes]


def graphs(data: Path | None, quick: bool) -> Iterator[tuple[str, csr_array]]:
    """Yield a name and the graph."""
    rng = np.random.default_rng(0)
    n, cube = (512, 9) if quick else (4096, 12)

    def read(name: str, **options: bool) -> csr_array:
        assert data is not None
        graph = explicit.read(data / name)
        return explicit.apsp(graph, sources=[], **options).graph.to_scipy()

    def unweighted(graph: nx.Graph) -> csr_array:
        return nx.to_scipy_sparse_array(graph, dtype=float, format="csr")

    if data:
        bremen = read("roads/bremen_dist.gr")
        yield "roads: piece of Bremen", piece(bremen, 512 if quick else 2000)
    if data and not quick:
        yield "roads: graph_23rd", read("roads/graph_23rd.gr")
        yield "roads: rome99", read("roads/rome99.gr")
        yield "roads: piece of Bremen", piece(bremen, 8000)
    for size in (256,) if quick else (1024, 2048):
        yield "complete, uniform", uniform(size, None, rng)
    yield f"{cube}-cube", unweighted(nx.hypercube_graph(cube))
    yield "scale-free", unweighted(nx.barabasi_albert_graph(n, 3, seed=0))
    if data and not quick:
        yield "facebook_combined", read("networks/facebook_combined.txt", directed=False)
        yield "power grid", read("networks/USpowerGrid_4941.mtx", unweighted=True)
    yield "random, degree 8, float", uniform(n, 8, rng)
    whole = (uniform(n, 4, rng) * 100).ceil()
    yield "negative: random, degree 4", with_negative_arcs(whole, 100, rng)
    if data and not quick:
        yield "negative: rome99", with_negative_arcs(read("roads/rome99.gr"), 2000, rng)


def peers(matrix: csr_array) -> Iterator[tuple[str, Solver]]:
    """Each peer's suitable routines. None is left out that could be the fastest."""
    n, arcs = matrix.shape[0], matrix.tocoo()
    plain, negative = bool((arcs.data == 1).all()), bool((arcs.data < 0).any())
    dense, ends = matrix.nnz > n * n // 4, np.column_stack((arcs.row, arcs.col))
    method = "FW" if dense else "J" if negative else "D"
    yield "SciPy", partial(csgraph.shortest_path, matrix, method, unweighted=plain)

    rust = rustworkx.PyDiGraph()
    rust.add_nodes_from(range(n))
    rust.extend_from_weighted_edge_list(
        list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True))
    )
    if plain:
        yield "rustworkx", partial(rustworkx.distance_matrix, rust, null_value=np.inf)
    elif dense:
        yield "rustworkx", partial(rustworkx.floyd_warshall_numpy, rust, float)
    elif negative:
        yield "rustworkx", partial(rustworkx.all_pairs_bellman_ford_path_lengths, rust, float)
    else:
        yield "rustworkx", partial(rustworkx.all_pairs_dijkstra_path_lengths, rust, float)
    del rust

    weights = None if plain else arcs.data.tolist()
    algorithm = "floyd_warshall" if dense else "auto"
    yield (
        "igraph",
        partial(igraph_distances, igraph.Graph(n, ends, directed=True), weights, algorithm),
    )

    if not negative:
        kit = networkit.Graph(n, weighted=not plain, directed=True)
        kit.addEdges((arcs.data, (arcs.row.astype(np.uint64), arcs.col.astype(np.uint64))))
        yield "NetworKit", lambda: networkit.distance.APSP(kit).run().getDistances(asarray=True)


def igraph_distances(graph: Any, weights: list[float] | None, algorithm: str) -> Any:
    try:
        return graph.distances(weights=weights, algorithm=algorithm)
    except ValueError:  # not every release offers Floyd-Warshall
        return graph.distances(weights=weights)


def row_of(answer: Any, u: int, n: int) -> np.ndarray:
    """One row of any peer's answer, with inf for no path."""
    row = answer[u]
    if hasattr(row, "keys"):
        lengths, row = row, np.full(n, np.inf)
        row[np.fromiter(lengths.keys(), int)] = np.fromiter(lengths.values(), float)
        row[u] = 0
    row = np.asarray(row, float)
    return np.where(row > 1e308, np.inf, row)


def check(name: str, answer: Any, expected: np.ndarray, step: int = 1) -> None:
    for u in range(0, n := len(expected), step):
        if not np.allclose(row_of(answer, u, n), expected[u], rtol=1e-12, atol=0):
            sys.exit(f"{name} and SciPy differ in row {u}.")


def timed(solver: Solver, patience: float = 0.5) -> tuple[float, Any]:
    """The best of up to seven runs, as many as start within `patience` seconds."""
    best, began = math.inf, time.perf_counter()
    for _ in range(7):
        answer = None
        start = time.perf_counter()
        answer = solver()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began > patience:
            break
    return best, answer


def our_methods(matrix: csr_array, chosen: str) -> list[str]:
    """The tuned methods, without those that would take many seconds to lose."""
    n, degree = matrix.shape[0], matrix.nnz / matrix.shape[0]
    suitable = {
        "elimination": degree < 3 or n <= 512,
        "bit-bfs": (matrix.data == 1).all(),
        "lane-bellman-ford": True,
        "blocked-floyd-warshall": n <= 2048,
    }
    return [name for name, fits in suitable.items() if fits or name == chosen]


def measure(name: str, matrix: csr_array) -> list[str]:
    """One row of the table."""
    matrix = csr_array(
        (matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape
    )
    n, seconds, expected = matrix.shape[0], {}, None
    for peer, solver in peers(matrix):
        seconds[peer], answer = timed(solver)
        expected = answer if expected is None else expected
        check(peer, answer, expected, step=50)
        del answer, solver
    assert expected is not None

    chosen, ours = explicit.apsp(matrix).method, {}
    for method in ["auto", *our_methods(matrix, chosen)]:
        check(method, explicit.apsp(matrix, method).matrix, expected)  # and compile
        ours[method] = timed(partial(explicit.apsp, matrix, method))[0]
    tracemalloc.start()
    explicit.apsp(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [
        name,
        f"{n:,}",
        *(f"{seconds[peer]:.2f}" if peer in seconds else "" for peer in PEERS),
        f"{ours['auto']:.3f}",
        f"{timed(lambda: np.full((n, n), 1.0))[0]:.3f}",
        f"**{min(seconds.values()) / ours['auto']:.1f}×**",
        f"`{chosen}`",
        f"{ours['auto'] / min(ours.values()):.2f}",
        f"{peak / expected.nbytes:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small graphs, as a smoke test")
    parser.add_argument("--only", default="", help="only the rows whose name contains this")
    arguments = parser.parse_args()
    shared = os.environ.get("SYMAPSP_SHARED")
    if not shared:
        print("SYMAPSP_SHARED is unset, so only generated graphs are run.", file=sys.stderr)
    header = ["graph", "nodes", *PEERS, "`auto`", "floor", "speed-up", "chosen"]
    header += ["`auto` / our best", "peak / result"]
    cases = graphs(Path(shared, "data") if shared else None, arguments.quick)
    print_table(header, (measure(name, m) for name, m in cases if arguments.only in name))


if __name__ == "__main__":
    main()
