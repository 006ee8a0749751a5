"""The MAX–MIN Ant System of Stützle and Hoos, with candidate lists and local search.

Only one good tour deposits pheromone, and every trail stays between two bounds. Trails are
measured in units of the upper bound, so they start at 1. It differs from the usual form:

- Trails are kept only on a city's candidates: its nearest neighbours, and a few guests, which
  are the other cities that depositing tours have joined it to.
- Local search starts only at the cities where a tour leaves the best one since the last restart.
- In a symmetric problem, a tour that needs missing arcs is mended by random 2-opt moves.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit.tsp._colony import Colony, Settings
from explicit.tsp._local_search import close_gaps, improve
from explicit.tsp._random import advance
from explicit.tsp._team import Team

GUESTS = 4
# Divided by the number of cities. Asymmetric local search repairs less, so ants must stray less.
LOWER_BOUND, ASYMMETRIC_LOWER_BOUND = 0.5, 0.1
# From an age in iterations on, the leader deposits in one of every so many iterations.
LEADER_EVERY = {0: 5, 25: 3, 50: 2, 100: 1}
PATIENCE = 100  # iterations without a better tour, before the trails start afresh
MENDING_MOVES = 500  # for one tour


class MaxMin(Colony):
    """`leader` is the best tour since the trails were last reset."""

    def __init__(
        self, distances: np.ndarray, settings: Settings, rng: np.random.Generator, team: Team
    ) -> None:
        super().__init__(distances, settings, rng, team)
        self.symmetric = bool((distances == distances.T).all())
        self.near = nearest(self.cost, max(min(settings.candidates, self.n - 1), 1), rng)
        self.near_cost = np.take_along_axis(self.cost, self.near, axis=1)
        self._mends = self.symmetric and self.penalty < np.inf
        self.floor = (LOWER_BOUND if self.symmetric else ASYMMETRIC_LOWER_BOUND) / self.n
        self._restart()

    def _restart(self) -> None:
        # An empty guest slot holds the city itself, which an ant there has always visited.
        cities = np.arange(self.n, dtype=np.int32)
        self.options = np.hstack([self.near, np.repeat(cities[:, None], GUESTS, axis=1)])
        self.tau = np.ones(self.options.shape)
        self.tau[:, -GUESTS:] = self.floor
        self._appeal = self._appeal_of(cities[:, None], self.options)
        self.leader, self.leader_length = cities, np.inf
        self._follower = np.full(self.n, -1, np.int32)  # the next city in the leader
        self._age = self._stale = 0

    def _appeal_of(self, here: np.ndarray, there: np.ndarray) -> np.ndarray:
        """η^β, scaled so that a city's nearest neighbour has 1."""
        shortest = np.maximum(self.near_cost[here, 0], self.least)
        return (shortest / np.maximum(self.cost[here, there], shortest)) ** self.settings.beta

    def compile(self) -> None:
        _run_ants(0, 0, *self._arguments(np.zeros(0, np.uint64)))
        if self._mends:
            _mend_tours(0, 0, *self._mending_arguments(np.zeros(0, np.uint64)))

    def construct(self) -> None:
        self.lengths.fill(np.inf)
        arguments = self._arguments(self.fresh_states())
        self.team.run(_run_ants, self.settings.ants, 200 * self.n, *arguments)
        if self._mends and self.lengths.max() >= self.penalty:
            arguments = self._mending_arguments(self.fresh_states())
            self.team.run(_mend_tours, self.settings.ants, 200 * self.n, *arguments)

    def _mending_arguments(self, states: np.ndarray) -> tuple[object, ...]:
        return self.cost, self.penalty, self.near, self.near_cost, states, self.tours, self.lengths

    def _arguments(self, states: np.ndarray) -> tuple[object, ...]:
        chance = self.tau**self.settings.alpha * self._appeal
        graph = self.cost, self.symmetric, self.near, self.near_cost
        return *graph, self.options, chance, self._follower, states, self.tours, self.lengths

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
    cost: np.ndarray, options: np.ndarray, chance: np.ndarray, state: np.uint64, tour: np.ndarray
) -> None:
    """Fill `tour` by classical roulette among candidates, or failing those the nearest city.

    The cities that are still to be visited are kept in the unfilled end of `tour`.
    """
    n, width = options.shape
    place, free, passed = np.empty(n, np.int32), np.empty(n), np.empty(width)
    for city in range(n):
        tour[city], place[city], free[city] = city, city, 1.0
    state, spin = advance(state)
    here = int(spin * n)
    for k in range(n):
        other = tour[k]
        tour[place[here]], place[other] = other, place[here]
        tour[k], free[here] = here, 0.0
        if k == n - 1:
            break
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
        else:
            costs, lowest = cost[here], np.inf
            for at in range(k + 1, n):
                if costs[tour[at]] < lowest:
                    here, lowest = tour[at], costs[tour[at]]


@kernel
def _run_ants(
    first: int,
    last: int,
    cost: np.ndarray,
    symmetric: bool,
    near: np.ndarray,
    near_cost: np.ndarray,
    options: np.ndarray,
    chance: np.ndarray,
    follower: np.ndarray,
    states: np.ndarray,
    tours: np.ndarray,
    lengths: np.ndarray,
) -> None:
    n = len(cost)
    awake = np.zeros(n, np.bool_)
    for ant in range(first, last):
        tour = tours[ant]
        _build(cost, options, chance, states[ant], tour)
        for at in range(n):
            u, v = tour[at - 1], tour[at]
            if follower[u] != v and not (symmetric and follower[v] == u):
                awake[u] = awake[v] = True
        improve(cost, symmetric, near, near_cost, tour, awake)
        lengths[ant] = _cost_of(cost, tour)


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
            improve(cost, np.bool_(True), near, near_cost, tours[ant], awake)
            lengths[ant] = _cost_of(cost, tours[ant])


@kernel
def _cost_of(cost: np.ndarray, tour: np.ndarray) -> float:
    total = 0.0
    for at in range(len(tour)):
        total += cost[tour[at - 1], tour[at]]
    return total
