"""The MAX–MIN Ant System of Stützle and Hoos, with candidate lists and local search.

Only one good tour deposits pheromone, and every trail stays between two bounds. Trails are
measured in units of the upper bound, so they start at 1. It differs from the usual form:

- Trails are kept only on a city's candidates: its nearest neighbours, and a few guests, which
  are the other cities that depositing tours have joined it to.
- Local search starts only at the cities where a tour leaves the best one since the last restart.
- In a symmetric problem, a tour that needs missing arcs is mended by random 2-opt moves.

An open path is a round trip through one more city, the gap, where every ant starts.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit.tsp._colony import Colony, Settings, finite_costs, least_cost
from explicit.tsp._ends import Ends, with_gap
from explicit.tsp._local_search import close_gaps, improve
from explicit.tsp._points import (
    Boxes,
    Costs,
    Points,
    between,
    costs_between,
    nearest_free,
    neighbourhoods,
)
from explicit.tsp._random import advance
from explicit.tsp._team import Team

GUESTS = 4
# Divided by the number of cities. Asymmetric local search repairs less, so ants must stray less.
LOWER_BOUND, ASYMMETRIC_LOWER_BOUND = 0.5, 0.1
# From an age in iterations on, the leader deposits in one of every so many iterations.
LEADER_EVERY = {0: 5, 25: 3, 50: 2, 100: 1}
PATIENCE = 100  # iterations without a better tour, before the trails start afresh
MENDING_MOVES = 500  # for one tour
SLICE = 200_000_000  # moves × cities, before local search looks at the clock


class MaxMin(Colony):
    """`leader` is the best tour since the trails were last reset."""

    def __init__(
        self, distances: Costs, settings: Settings, rng: np.random.Generator, team: Team
    ) -> None:
        cities = len(distances.places if isinstance(distances, Points) else distances)
        super().__init__(cities + (not settings.ends.closed), settings, rng, team)
        count = max(min(settings.candidates, cities - 1), 1)
        self.cost: Costs
        self._boxes: Boxes | None = None
        if isinstance(distances, Points):
            self.cost, self.penalty, self.symmetric = distances, np.inf, True
            self.candidates, self._boxes = neighbourhoods(distances, count, rng, team.workers)
        else:
            self.cost, self.penalty = finite_costs(distances)
            self.symmetric = _is_symmetric(distances)
            self.candidates = nearest(self.cost, count, rng)
        self.near = self.candidates
        with team.off_the_clock():
            costs_between(self.cost, self.near[:0], self.near[:0])
        self.near_cost = costs_between(self.cost, np.arange(cities)[:, None], self.near)
        self.least = least_cost(self.near_cost if isinstance(self.cost, Points) else self.cost)
        self._shortest = np.maximum(self.near_cost[:, 0], self.least)
        self._ends, self._backwards = settings.ends, False
        if not settings.ends.closed:
            self._add_gap()
        self.tours = np.zeros((settings.ants, self.n), np.int32)
        self._awake = np.zeros(self.tours.shape, np.bool_)
        self._mends = self.symmetric and self.penalty < np.inf
        self.floor = (LOWER_BOUND if self.symmetric else ASYMMETRIC_LOWER_BOUND) / self.n
        self._restart()

    def _add_gap(self) -> None:
        """Local search may join any city to the gap, if that would make it an end that is free."""
        gap, count = self.candidates.shape
        if self.symmetric and self._ends.first < 0 <= self._ends.last:
            self._ends, self._backwards = Ends(False, self._ends.last), True
        self.cost = with_gap(self.cost, self._ends, self.symmetric)
        beginnings = np.asarray(self.rng.choice(gap, count, replace=False), np.int32)
        self.candidates = np.vstack([self.candidates, beginnings])
        self.near = self.candidates.copy()
        self.near_cost = np.pad(self.near_cost, ((0, 1), (0, 0)))
        self._shortest = np.append(self._shortest, self.least)
        if self._ends.last < 0:
            self.near = np.insert(self.near, 0, gap, axis=1)
            self.near[gap, 0] = beginnings[0]
            self.near_cost = np.insert(self.near_cost, 0, 0.0, axis=1)

    def tour(self, ant: int) -> np.ndarray:
        tour = self.tours[ant]
        if self._ends.closed:
            return tour
        path = np.roll(tour, -tour.argmax())[1:]
        if self._ends.first not in (-1, path[0]):
            path = path[::-1]
        return path[::-1] if self._backwards else path

    def _restart(self) -> None:
        # An empty guest slot holds the city itself, which an ant there has always visited.
        cities = np.arange(self.n, dtype=np.int32)
        self.options = np.hstack([self.candidates, np.repeat(cities[:, None], GUESTS, axis=1)])
        self.tau = np.ones(self.options.shape)
        self.tau[:, -GUESTS:] = self.floor
        self._appeal = self._appeal_of(cities[:, None], self.options)
        self.leader, self.leader_length = cities, np.inf
        self._follower = np.full(self.n, -1, np.int32)  # the next city in the leader
        self._age = self._stale = 0

    def _appeal_of(self, here: np.ndarray, there: np.ndarray) -> np.ndarray:
        """η^β, scaled so that a city's nearest neighbour has 1."""
        shortest, cost = self._shortest[here], costs_between(self.cost, here, there)
        return (shortest / np.maximum(cost, shortest)) ** self.settings.beta

    def compile(self) -> None:
        _run_ants(0, 0, True, *self._arguments(np.zeros(0, np.uint64)))
        if self._mends:
            _mend_tours(0, 0, *self._mending_arguments(np.zeros(0, np.uint64)))

    def construct(self) -> None:
        self.lengths.fill(np.inf)
        if not self._ends.closed and self._ends.first < 0:  # the gap has no nearest cities
            self.near[-1] = self.rng.integers(self.n - 1, size=self.near.shape[1])
        arguments = self._arguments(self.fresh_states())
        self.team.run(self._run, self.settings.ants, self.n * max(200, self.n // 10), *arguments)
        if self._mends and self.lengths.max() >= self.penalty:
            arguments = self._mending_arguments(self.fresh_states())
            self.team.run(_mend_tours, self.settings.ants, 200 * self.n, *arguments)

    def _run(self, first: int, last: int, *arguments: object) -> None:
        fresh = True
        while not _run_ants(first, last, fresh, *arguments):
            fresh = False
            self.team.check()

    def _mending_arguments(self, states: np.ndarray) -> tuple[object, ...]:
        return self.cost, self.penalty, self.near, self.near_cost, states, self.tours, self.lengths

    def _arguments(self, states: np.ndarray) -> tuple[object, ...]:
        chance = self.tau**self.settings.alpha * self._appeal
        graph = self.cost, self._boxes, self._ends, self.symmetric, self.near, self.near_cost
        trails = self.options, chance, self._follower
        return *graph, *trails, SLICE // self.n, states, self.tours, self._awake, self.lengths

    def update(self) -> None:
        best = self.lengths.argmin()
        tour, length = self.tours[best], self.lengths[best]
        self._age += 1
        self._stale += 1
        if length < self.leader_length * (1 - 1e-12):
            self.leader, self.leader_length, self._stale = tour.copy(), length, 0
            self._follower[tour] = np.roll(tour, -1)
        if self._stale >= PATIENCE:
            self._restart()
            return
        if self._age % min(every for age, every in LEADER_EVERY.items() if age <= self._age) == 0:
            tour, length = self.leader, self.leader_length
        rho = self.settings.rho
        amount = rho * max(self.leader_length, self.least) / max(length, self.least)
        self.tau *= 1 - rho
        onward = np.roll(tour, -1)
        self._deposit(tour, onward, amount)
        if self.symmetric:
            self._deposit(onward, tour, amount)
        np.clip(self.tau, self.floor, 1, out=self.tau)

    def _deposit(self, tails: np.ndarray, heads: np.ndarray, amount: float) -> None:
        """Add to one arc out of each city. A new guest takes the slot of the weakest."""
        slots = (self.options[tails] == heads[:, None]).argmax(axis=1)
        new = np.flatnonzero(self.options[tails, slots] != heads)
        if len(new):
            hosts, guests = tails[new], heads[new]
            slots[new] = self.tau[hosts, -GUESTS:].argmin(axis=1) - GUESTS
            cells = hosts, slots[new]
            self.options[cells] = guests
            self.tau[cells] = self.floor
            self._appeal[cells] = self._appeal_of(hosts, guests)
        self.tau[tails, slots] += amount


def _is_symmetric(matrix: np.ndarray) -> bool:
    """Compared in strips, since a whole transpose would miss the cache at every entry."""
    strips = (slice(top, top + 64) for top in range(0, len(matrix), 64))
    return all((matrix[s.start :, s] == matrix[s, s.start :].T).all() for s in strips)


def nearest(cost: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Return the `count` cheapest other cities from each, cheapest first.

    Ties fall at random, or else all the cities at one point would share the same few.
    """
    near = np.zeros((len(cost), count), np.int32)
    if len(cost) == 1:
        return near
    for city, costs in enumerate(cost):
        close = np.flatnonzero(costs <= np.partition(costs, count)[count])
        close = rng.permutation(close[close != city])
        near[city] = close[np.argsort(costs[close], kind="stable")[:count]]
    return near


@kernel
def _build(
    cost: Costs,
    boxes: Boxes | None,
    ends: Ends,
    options: np.ndarray,
    chance: np.ndarray,
    state: np.uint64,
    tour: np.ndarray,
) -> None:
    """Fill `tour` by classical roulette among candidates, or failing those the nearest city.

    The cities that are still to be visited are kept in the unfilled end of `tour`.
    """
    n, width = options.shape
    place, free, passed = np.empty(n, np.int32), np.empty(n), np.empty(width)
    bounds = np.zeros(0 if boxes is None else len(boxes.members))
    for city in range(n):
        tour[city], place[city], free[city] = city, city, 1.0
    state, spin = advance(state)
    here, stop = int(spin * n) if ends.closed else n - 1, n
    if ends.last >= 0:
        stop = n - 1
        tour[stop], tour[ends.last], place[stop], free[ends.last] = ends.last, stop, ends.last, 0.0
    for k in range(stop):
        other = tour[k]
        tour[place[here]], place[other] = other, place[here]
        tour[k], free[here] = here, 0.0
        if k == stop - 1:
            break
        if k == 0 and ends.first >= 0:
            here = ends.first
            continue
        total = 0.0
        for slot in range(width):
            total += chance[here, slot] * free[options[here, slot]]
            passed[slot] = total
        if total > 1e-300:
            state, spin = advance(state)
            mark, slot = spin * total, 0
            for earlier in range(width - 1):
                slot += passed[earlier] <= mark
            here = options[here, slot]
        elif k == 0 and not ends.closed:
            here = tour[1 + int(spin * (stop - 1))]
        elif boxes is not None:
            here = nearest_free(cost, boxes, np.intp(here), free, bounds)
        else:
            tail, lowest = here, np.inf
            for at in range(k + 1, stop):
                if between(cost, tail, tour[at]) < lowest:
                    here, lowest = tour[at], between(cost, tail, tour[at])


@kernel
def _run_ants(
    first: int,
    last: int,
    fresh: bool,
    cost: Costs,
    boxes: Boxes | None,
    ends: Ends,
    symmetric: bool,
    near: np.ndarray,
    near_cost: np.ndarray,
    options: np.ndarray,
    chance: np.ndarray,
    follower: np.ndarray,
    moves: int,
    states: np.ndarray,
    tours: np.ndarray,
    awake: np.ndarray,
    lengths: np.ndarray,
) -> bool:
    """Build `fresh` tours, improve each by up to so many `moves`, and tell whether all are done."""
    done = True
    for ant in range(first, last):
        tour = tours[ant]
        if fresh:
            _build(cost, boxes, ends, options, chance, states[ant], tour)
            for at in range(len(tour)):
                u, v = tour[at - 1], tour[at]
                if follower[u] != v and not (symmetric and follower[v] == u):
                    awake[ant, u] = awake[ant, v] = True
        done &= improve(cost, symmetric, near, near_cost, tour, awake[ant], moves)
        lengths[ant] = _cost_of(cost, tour)
    return done


@kernel
def _mend_tours(
    first: int,
    last: int,
    cost: np.ndarray,
    penalty: float,
    near: np.ndarray,
    near_cost: np.ndarray,
    states: np.ndarray,
    tours: np.ndarray,
    lengths: np.ndarray,
) -> None:
    awake = np.zeros(len(cost), np.bool_)
    for ant in range(first, last):
        if lengths[ant] >= penalty:
            close_gaps(cost, penalty, near, states[ant], np.intp(MENDING_MOVES), tours[ant], awake)
            improve(cost, np.bool_(True), near, near_cost, tours[ant], awake, np.intp(2**62))
            lengths[ant] = _cost_of(cost, tours[ant])


@kernel
def _cost_of(cost: Costs, tour: np.ndarray) -> float:
    total = 0.0
    for at in range(len(tour)):
        total += max(between(cost, tour[at - 1], tour[at]), 0.0)
    return total
