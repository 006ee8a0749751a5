"""A minimum cut, from a maximum flow in which each edge carries one unit or none.

Each round adds many edge-disjoint paths of the residual graph at once. Short ones are matched layer
by layer (Hachtel and Somenzi, "A Symbolic Algorithm for Maximum Flow in 0-1 Networks"). Long ones
are followed by squaring, and then share no inner node either (after Sawitzki, "Implicit Flow
Maximization by Iterative Squaring").
"""

from symapsp._algorithms.choices import lowest, nearest
from symapsp._diagrams.limits import announce
from symapsp._diagrams.order import wide_fields
from symapsp._diagrams.space import Relation
from symapsp._graphs.network import Network
from symapsp._graphs.reach import reachable
from symapsp._solvers import frontier
from symapsp._solvers.auto import search
from symapsp._solvers.paths import tight_arcs

_LAYERS_IF_WIDE, _LAYERS_IF_NARROW = 64, 1024


def minimum_cut(network: Network, sources: Relation, targets: Relation) -> Relation:
    """The fewest arcs that part two disjoint sets; of such cuts, the one nearest to the sources."""
    space, starts = network.space, sources.rename(v="u")
    arcs = network.arcs - network.identity - sources - targets.rename(v="u")
    flow = space.nothing
    while True:
        announce(f"augmenting a flow of {(flow & starts).count('uv'):,} paths")
        residual = (arcs - flow) | _turned(flow)
        side, layers = _search(residual, sources, targets)
        if not side & targets:
            break
        if layers[-1] & targets:
            paths = _short_paths(residual, layers, targets)
        else:
            paths = _long_paths(residual & side.rename(v="u"), sources, targets)
        flow = (flow - _turned(paths)) | (paths - _turned(flow))
    cut = (arcs & side.rename(v="u")) - side
    counts = {part.count("uv") for part in (cut, flow & starts, flow & targets)}
    if len(counts) > 1:
        raise RuntimeError("The cut and the paths that prove it differ in number. This is a bug.")
    return cut


def _turned(arcs: Relation) -> Relation:
    return arcs.rename(u="v", v="u")


def _search(
    arcs: Relation, sources: Relation, targets: Relation
) -> tuple[Relation, list[Relation]]:
    """What the sources reach, at least as far as a target, and the first layers of that."""
    space, layers = arcs.space, []
    most = _LAYERS_IF_WIDE if wide_fields(space.fields) else _LAYERS_IF_NARROW
    for layer in frontier.layers(sources, arcs):
        layers.append(layer)
        if layer & targets:
            break
        if len(layers) > most:
            return reachable(space.union(layers), arcs), layers
    return space.union(layers), layers


def _short_paths(arcs: Relation, layers: list[Relation], targets: Relation) -> Relation:
    """The arcs of one or more edge-disjoint paths through the layers."""
    steps, useful = [], layers[-1] & targets
    for layer in reversed(layers[:-1]):
        steps.append(arcs & layer.rename(v="u") & useful)
        useful = steps[-1].exists("v").rename(u="v")
    taken, turns = steps.pop(), []
    for step in reversed(steps):
        turns.append(_matched(taken.rename(v="m"), step.rename(u="m")))
        taken = turns[-1].exists("u").rename(m="u")
    paths = [taken]
    for turn in reversed(turns):
        paths.append(turn.join(paths[-1].rename(u="m"), "v").rename(m="v"))
    return arcs.space.union(paths)


def _matched(into: Relation, onward: Relation) -> Relation:
    """Triples that match arcs (u, m) with arcs (m, v), one to one."""
    space, found = into.space, into.space.nothing
    for _ in space.variables("v"):  # a maximal matching may take a turn for each arc
        if not (possible := into & onward):
            break
        chosen = nearest(nearest(possible, "u", "v"), "v", "u")
        found |= chosen
        into, onward = into - chosen.exists("v"), onward - chosen.exists("u")
    return found


def _long_paths(arcs: Relation, sources: Relation, targets: Relation) -> Relation:
    """The arcs of one or more paths, each a shortest one from its source.

    Every node picks one way on, and then one of the ways in that a source has taken.
    """
    space, starts = arcs.space, sources.rename(v="u")
    network = Network.unweighted(space.everything, arcs - sources)
    tight = tight_arcs(network, space.adopt(search(network, targets, backward=True), "vd"))
    onward = lowest(tight, "v") | (tight & starts)
    taken = onward & reachable(sources, onward).rename(v="u")
    single = lowest(taken, "u") | (taken & targets)
    return single & reachable(targets, _turned(single))
