"""Relaxation that runs along a whole move at once: for shortest paths with few turns.

The distances along each move alone come from ball doubling. Then the moves take turns: wherever
one edge of a move improves a distance, the improvement is carried along that move to its end.
The number of rounds is that of the turns, and only the thin set of improvements meets an adder.

Most turns need no trial: those that go back, and those whose two edges could be swapped into the
order of the moves. Any shortest path can be sorted by such swaps until it has neither.
"""

from fractions import Fraction
from functools import cache
from itertools import count

from symapsp._diagrams.space import Relation
from symapsp._graphs.network import Move, Network
from symapsp._solvers.answer import Answer
from symapsp._solvers.bounds import Bounds, Ways, Within
from symapsp._solvers.doubling import Countdown, UnitGraph, balls, unroll
from symapsp._solvers.tuning import Tuner


def relax(network: Network, start: Relation, tuner: Tuner) -> Relation:
    """The nodes v within each distance d from the start."""
    space, moves = network.space, network.moves

    @cache
    def lengths(which: int) -> Relation:
        """The distances along one move."""
        edges, arcs, weight = moves[which]
        backward = edges.rename(u="v", v="u")
        for other in range(which):
            if moves[other].edges == backward:
                return lengths(other).rename(u="v", v="u")
        if weight is None:
            graph: UnitGraph = Countdown(Network(network.nodes, edges))
        else:
            graph = UnitGraph(network.identity, arcs)
        within = unroll(graph, list(balls(graph)), graph.enter(network.identity))
        return within.onset().times(Fraction(1 if weight is None else weight))

    @cache
    def along(which: int) -> Relation:
        """A way of length e to m goes on to v along the move, within the length d."""
        return lengths(which).rename(u="m", d="f").join(space.at_least(d=1, e=-1, f=-1), "f")

    @cache
    def turns(last: int, which: int) -> Relation:
        """The arcs of a move that are worth trying after the last one."""
        before, after = moves[last], moves[which]
        if not before.weight or after.weight is None:
            return after.arcs
        needless = network.identity
        if which < last:
            needless |= after.arcs @ before.arcs
        both = before.arcs.rename(v="m") & after.arcs.rename(u="m")
        return both.join(~needless, "u").rename(m="u")

    def improves(last: int | None, ways: Ways, which: int) -> bool:
        move = moves[which]
        if last is not None and (last > which or not turns(last, which)):
            move = Move(move.edges & (arcs := turns(last, which)), arcs, move.weight)
            ways = Ways(ways.lengths & arcs.exists("v").rename(u="v"))
        return bool(bounds.improvements(ways, move))

    bounds = Bounds(start)
    # For each move, the ways that it has yet to extend, with the move in which they end.
    untried: list[list[tuple[int | None, Ways]]] = [[(None, bounds.first)] for _ in moves]
    for sweep in count(1):
        for which, move in enumerate(moves):
            if any(improves(*each, which) for each in untried[which]):
                # All improvements together are more regular than the needed ones alone.
                better = space.union(bounds.improvements(ways, move) for _, ways in untried[which])
                new = bounds.lower(better.rename(v="m", d="e").join(along(which), "me"))
                for waiting in untried:
                    waiting.append((which, new))
                tuner.watch(bounds.within)
                space.record(f"sweep {sweep}, move {which + 1} of {len(moves)}", bounds.within)
            untried[which] = []
        if not any(untried):
            break
    return bounds.within


def search(network: Network, start: Relation, tuner: Tuner) -> Relation:
    return relax(network, start, tuner).onset()


def solve(network: Network, tuner: Tuner) -> Answer:
    return Within(network, relax(network, network.identity, tuner))
