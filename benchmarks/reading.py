"""Times `explicit.read` on a million edges in each format, beside a peer's reader of the same file.

Ours is timed from the path to the validated graph, and every arc and weight is checked.
"""

import argparse
import gzip
import json
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.io

from symapsp import explicit

Peer = tuple[str, Callable[[Path], Any]] | None
Case = tuple[str, str, str, float, Peer]  # title, file name, content, unit of the weights, peer

GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="edge" attr.name="weight" attr.type="int"/>\n<graph edgedefault="directed">\n'
)
NODE_JSON = ',{{"id": {}}}'


def cases(n: int, edges: list[list[int]]) -> Iterator[Case]:
    def rows(pattern: str, unit: float = 1) -> str:
        return "".join([pattern.format(u, v, w * unit) + "\n" for u, v, w in edges])

    def nodes(pattern: str) -> str:
        return "".join([pattern.format(u) + "\n" for u in range(1, n + 1)])

    def edge_list(**options: Any) -> Peer:
        return "NetworkX", partial(nx.read_weighted_edgelist, create_using=nx.DiGraph, **options)

    m, plain = len(edges), rows("{} {} {}")
    yield "edge list", "g.txt", plain, 1, edge_list(nodetype=int)
    yield "edge list, gzipped", "g.txt.gz", plain, 1, edge_list(nodetype=int)
    text = "#source,target,weight\n" + rows("n{},n{},{}", 1 / 8)
    yield "CSV, text labels, float weights", "g.csv", text, 1 / 8, edge_list(delimiter=",")
    text = "from;to;km\n" + rows("{};{};{}", 1 / 8).replace(".", ",")
    yield "CSV, decimal commas", "g.csv", text, 1 / 8, None
    yield "DIMACS", "g.gr", f"p sp {n} {m}\n" + rows("a {} {} {}"), 1, None
    text = f"%%MatrixMarket matrix coordinate real general\n{n} {n} {m}\n" + rows("{} {} {}", 1 / 8)
    yield "Matrix Market", "g.mtx", text, 1 / 8, ("SciPy", lambda p: scipy.io.mmread(p).tocsr())
    yield "Pajek", "g.net", f"*Vertices {n}\n" + nodes('{0} "{0}"') + "*Arcs\n" + plain, 1, None
    text = nodes('<node id="{}"/>')
    text += rows('<edge source="{}" target="{}"><data key="w">{}</data></edge>')
    text = f"{GRAPHML}{text}</graph></graphml>"
    yield "GraphML", "g.graphml", text, 1, ("NetworkX", nx.read_graphml)
    text = nodes("node [ id {} ]") + rows("edge [ source {} target {} weight {} ]")
    yield "GML", "g.gml", f"graph [ directed 1\n{text}]", 1, None
    yield "TNTP", "g.tntp", f"<NUMBER OF LINKS> {m}\n" + rows("{} {} 900 {} ;"), 1, None
    text = rows(',{{"source": {}, "target": {}, "weight": {}}}')[1:]
    text = f'{{"directed": true, "nodes": [{nodes(NODE_JSON)[1:]}], "edges": [{text}]}}'
    yield "node-link JSON", "g.json", text, 1, ("NetworkX", node_link)


def node_link(path: Path) -> Any:
    return nx.node_link_graph(json.loads(path.read_text()), multigraph=False, edges="edges")


def check(graph: explicit.Graph, edges: np.ndarray, unit: float) -> None:
    ids = np.array([int(str(node).lstrip("n")) for node in graph.nodes])
    tails, heads, weights = graph.edge_arrays()
    found = np.column_stack((ids[tails], ids[heads], weights / unit))
    if not np.array_equal(*(rows[np.lexsort(rows.T)] for rows in (found, edges))):
        raise SystemExit(f"Wrong edges from: {graph.description}")


def timed(read: Callable[[Path], Any], path: Path) -> tuple[float, Any]:
    start = time.perf_counter()
    graph = read(path)
    return time.perf_counter() - start, graph


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="10,000 edges, as a smoke test")
    m = 10**4 if parser.parse_args().quick else 10**6
    n, rng = m // 10, np.random.default_rng(0)
    tails, gaps = np.divmod(rng.choice(n * (n - 1), m, replace=False), n - 1)
    edges = np.column_stack((tails + 1, (tails + gaps + 1) % n + 1, rng.integers(1, 10**5, m)))
    print(f"{m:,} edges among {n:,} nodes, in random order.\n")
    print("| file | MB | `explicit.read`, s | peer | peer, s | peer / ours |\n|" + " --- |" * 6)
    with tempfile.TemporaryDirectory() as folder:
        for title, name, text, unit, peer in cases(n, edges.tolist()):
            path, data = Path(folder, name), text.encode()
            path.write_bytes(gzip.compress(data, 1) if name.endswith(".gz") else data)
            seconds, graph = timed(explicit.read, path)
            check(graph, edges, unit)
            cells = [title, f"{path.stat().st_size / 1e6:.1f}", f"{seconds:.2f}", "", "", ""]
            if peer:
                theirs = timed(peer[1], path)[0]
                cells[3:] = peer[0], f"{theirs:.2f}", f"{theirs / seconds:.1f}×"
            print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
