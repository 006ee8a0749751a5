"""Relaxation that runs along a whole move at once: for shortest paths with few turns.

The distances along each move alone come from ball doubling. Then the moves take turns: wherever
one edge of a move improves a distance, the improvement is carried along that move to its end.
The number of rounds is that of the turns, and only the thin set of improvements meets an adder.
"""

from fractions import Fraction
from functools import cache
from itertools import count

from symapsp._diagrams.space import Relation
from symapsp._graphs.network import Network
from symapsp._solvers.answer import Answer
from symapsp._solvers.bounds import Bounds, Within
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

    bounds = Bounds(start)
    untried = [[bounds.first] for _ in moves]  # for each move, the ways that it has yet to extend
    for sweep in count(1):
        for which, move in enumerate(moves):
            if better := space.union(bounds.improvements(ways, move) for ways in untried[which]):
                new = bounds.lower(better.rename(v="m", d="e").join(along(which), "me"))
                for waiting in untried:
                    waiting.append(new)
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
