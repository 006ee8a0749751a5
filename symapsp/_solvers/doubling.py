"""Ball doubling: the pairs within distance 1, 2, 4, ..., and the distances read off them.

Like Sawitzki's algorithm it doubles the length of paths and not their number of edges, so each
ball is a slice of the answer. But it needs no adder, and only one distance argument.
"""

import math
import time
from collections.abc import Iterable, Iterator

from symapsp._diagrams.race import cached_property
from symapsp._diagrams.space import Relation, Values
from symapsp._graphs.network import Network
from symapsp._solvers.answer import Answer, Farthest
from symapsp._solvers.tuning import Tuner

# Steps that share their work take a small part of this time.
_PATIENCE, _SECONDS_A_NODE = 0.1, 15e-6


class UnitGraph:
    """A graph whose edges all have length 1."""

    def __init__(self, identity: Relation, arcs: Relation) -> None:
        self.first_ball = identity | arcs

    def follow(self, first: Relation, second: Relation) -> Relation:
        return first @ second

    def enter(self, nodes: Relation, backward: bool = False) -> Relation:
        """The states at distance 0 from the nodes v, or to them."""
        return nodes

    def leave(self, states: Relation) -> Relation:
        """The nodes among the states."""
        return states

    def backward(self, ball: Relation) -> Relation:
        return ball.rename(u="v", v="u")


class Countdown(UnitGraph):
    """A weighted graph as a unit graph on the states (node, time left until it is reached).

    The time left is e at the source and g at the target.
    """

    def __init__(self, network: Network) -> None:
        space, longest = network.space, max(network.heaviest - 1, 0)
        waiting = space.at_least(0, g=1) & space.at_most(longest, g=1)
        states = network.identity & waiting
        tick = states & space.equal(1, e=1, g=-1) & space.at_most(longest, e=1)
        depart = network.edges.plus(-1).rename(d="g") & waiting & space.point(e=0)
        stay = states & space.equal(0, e=1, g=-1)
        self.first_ball = stay | tick | depart
        self._instant: Relation | None = None
        if free := network.edges.at(d=0):
            *_, closure = balls(UnitGraph(network.identity, free))
            self._instant = stay | (closure & space.point(e=0, g=0))
            self.first_ball = self.follow(
                self.follow(self._instant, self.first_ball), self._instant
            )

    def follow(self, first: Relation, second: Relation) -> Relation:
        return first.rename(v="m", g="f").join(second.rename(u="m", e="f"), "mf")

    def enter(self, nodes: Relation, backward: bool = False) -> Relation:
        states = nodes & nodes.space.point(g=0)
        if self._instant is None:
            return states
        return self.follow(states, self.backward(self._instant) if backward else self._instant)

    def leave(self, states: Relation) -> Relation:
        return states.at(g=0)

    def backward(self, ball: Relation) -> Relation:
        return ball.rename(u="v", v="u", e="g", g="e")


def balls(graph: UnitGraph) -> Iterator[Relation]:
    """Yield the pairs within distance 1, 2, 4, ... until they stop growing."""
    ball = graph.first_ball
    while True:
        yield ball
        doubled = graph.follow(ball, ball)
        if doubled == ball:
            return
        ball = doubled


def unroll(
    graph: UnitGraph,
    doubled: list[Relation],
    start: Relation,
    record: bool = False,
    adapt: bool = False,
) -> Relation:
    """The nodes v within distance d of the states `start`, for each d that the balls spell.

    The bits of d may come in any order. With the low ones first, a step often finds nearly all of
    its work done by the step before. Where it does not, `adapt` starts again with the high ones:
    then no step takes unions over the values of lower bits.
    """
    space = start.space

    def in_order(bits: Iterable[int], patience: float) -> Relation | None:
        within, deadline = start, time.process_time() + patience
        for bit in bits:
            if time.process_time() > deadline:
                return None
            within = space.bit("d", bit).choose(graph.follow(within, doubled[bit]), within)
            if record:
                space.record(f"distance bit {bit + 1} of {len(doubled)}", within)
            if adapt:
                deadline += _SECONDS_A_NODE * within.size
        return within

    bits = range(len(doubled))
    within = in_order(bits, _PATIENCE if adapt else math.inf)
    within = within or in_order(bits[::-1], math.inf) or space.nothing
    return graph.leave(within) & space.at_least(0, d=1) & space.at_most(2 ** len(bits) - 1, d=1)


class Balls(Answer):
    """The balls as an oracle. A search over the bits of the distance answers most questions."""

    def __init__(self, network: Network, tuner: Tuner) -> None:
        super().__init__(network)
        if network.has_unit_weights:
            self._graph = UnitGraph(network.identity, network.arcs)
        else:
            tuner.lower(network.heaviest.bit_length())
            self._graph = Countdown(network)
        self._balls: list[Relation] = []
        for power, ball in enumerate(balls(self._graph)):
            self._balls.append(ball)
            tuner.watch(ball)
            self.space.record(f"ball of radius 2^{power}", ball)
        self._adapt = tuner.adapts
        tuner.align([ball.at(e=0, g=0) for ball in self._balls])

    @cached_property
    def _within(self) -> Relation:
        start = self._graph.enter(self.network.identity)
        return unroll(self._graph, self._balls, start, record=True, adapt=self._adapt)

    @cached_property
    def relation(self) -> Relation:
        found = self._within.onset()
        self.space.record("distance relation", found)
        return found

    def row(self, sources: Relation) -> Relation:
        return unroll(self._graph, self._balls, self._graph.enter(sources)).onset()

    def column(self, targets: Relation) -> Relation:
        turned = [self._graph.backward(ball) for ball in self._balls]
        return unroll(self._graph, turned, self._graph.enter(targets, backward=True)).onset()

    def distance(self, source: Values, target: Values) -> int | None:
        start, goal = self.space.point(v=source), self.space.point(v=target)
        return self._cover(start, goal)[0] if self._connected.at(u=source, v=target) else None

    def eccentricity(self, source: Values) -> int:
        return self._cover(self.space.point(v=source), self._connected.at(u=source))[0]

    def farthest(self) -> Farthest | None:
        if "_within" in self.__dict__:
            return super().farthest()
        if not (apart := self._connected - self.network.identity):
            return None
        distance, last = self._cover(self.network.identity, apart)
        return Farthest(distance, *last.pick("uv"))

    def pairs(self) -> int:
        return self._connected.count("uv")

    def total(self) -> int:
        """A pair at distance k is within all numbers but the first k."""
        return ((self.pairs() << len(self._balls)) - self._within.count("uvd")) * self.network.unit

    @cached_property
    def _connected(self) -> Relation:
        return self._balls[-1].at(e=0, g=0)

    def _cover(self, start: Relation, goal: Relation) -> tuple[int, Relation]:
        """The least radius around `start` that covers `goal`, and what it covers last."""
        graph = self._graph
        inside, radius = graph.enter(start), 0
        if goal <= graph.leave(inside):
            return 0, goal
        for bit in reversed(range(len(self._balls) - 1)):
            wider = graph.follow(inside, self._balls[bit])
            if not goal <= graph.leave(wider):
                inside, radius = wider, radius + (1 << bit)
        return (radius + 1) * self.network.unit, goal - graph.leave(inside)


def solve(network: Network, tuner: Tuner) -> Answer:
    return Balls(network, tuner)


def search(network: Network, sources: Relation, tuner: Tuner) -> Relation:
    return Balls(network, tuner).row(sources)
