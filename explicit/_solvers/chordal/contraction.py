"""MMD+ with the least-c rule: the lower bound on treewidth of the paper's section 4.5.

It is from Bodlaender, Koster and Wolle, "Contraction and Treewidth Lower Bounds". A graph's least
degree is at most its treewidth, and contracting an edge never raises the treewidth.
"""

import heapq
from itertools import pairwise

from explicit._solvers.chordal.triangulation import Skeleton


def mmd_plus(skeleton: Skeleton) -> int:
    """The largest least degree met while a node of least degree is merged into a neighbour.

    That neighbour is the one with the fewest neighbours in common, so the fewest edges are lost.
    Ties go to the first node.
    """
    heads = skeleton.indices
    near = {
        u: set(heads[start:stop].tolist())
        for u, (start, stop) in enumerate(pairwise(skeleton.indptr.tolist()))
    }
    heap = sorted((len(others), u) for u, others in near.items())
    bound = 0
    while len(near) > bound + 1:  # fewer nodes cannot have a larger degree
        degree, v = heapq.heappop(heap)
        if v not in near or len(near[v]) != degree:
            continue
        bound, others = max(bound, degree), near.pop(v)
        if not others:
            continue
        u = min(others, key=lambda w: (len(near[w] & others), w))
        for w in others:
            near[w].remove(v)
        changed = near[u] & others | {u}
        for w in others - changed:
            near[w].add(u)
            near[u].add(w)
        for w in changed:
            heapq.heappush(heap, (len(near[w]), w))
    return bound
