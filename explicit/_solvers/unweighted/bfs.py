"""Plain breadth-first search from every source: the baseline of Yamane and Kobayashi.

As in their experiments, a search stops once it has found every node. It counts `accesses` to
neighbours, and `alpha`, their number for each entry of the matrix.
"""

import threading
from dataclasses import dataclass

import numpy as np

from explicit._base.jit import kernel
from explicit._graph.graph import Graph
from explicit._solvers.contract import Run

_COUNTING = threading.Lock()


@dataclass
class Searches:
    graph: Graph
    work: dict[str, int | float]
    entries: int = 0

    @property
    def block(self) -> int:
        return max(1, min(64, 2**24 // (len(self.graph.indptr) + len(self.graph.indices))))

    def fill(self, sources: np.ndarray, out: np.ndarray) -> None:
        graph = self.graph
        accesses = _search(graph.indptr, graph.indices, graph._lightest, sources, out)
        with _COUNTING:
            self.entries += out.size
            self.work["accesses"] += accesses
            self.work["alpha"] = self.work["accesses"] / self.entries


def prepare(graph: Graph, run: Run) -> Searches:
    run.work.update(accesses=0, alpha=0.0)
    return Searches(graph, run.work)


@kernel
def _search(
    indptr: np.ndarray, indices: np.ndarray, length: float, sources: np.ndarray, out: np.ndarray
) -> int:
    n = out.shape[1]
    queue, seen = np.empty(n, np.uint32), np.empty(n, np.bool_)
    accesses = 0
    for i in range(len(sources)):
        row = out[i]
        for v in range(n):
            row[v], seen[v] = np.inf, False
        queue[0], seen[sources[i]] = sources[i], True
        done, found, depth, level_end = 0, 1, 0, 1
        while done < found:
            if done == level_end:
                depth, level_end = depth + 1, found
            u = queue[done]
            done += 1
            row[u] = depth * length
            for arc in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
                if found == n:
                    break
                accesses += 1
                near = np.uint32(indices[arc])
                queue[found] = near  # written in any case and kept if new, which spares a branch
                found += not seen[near]
                seen[near] = True
    return accesses
