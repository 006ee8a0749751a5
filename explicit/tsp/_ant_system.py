"""The Ant System of chapter 5 of Grgurovič's thesis (Algorithms 9 to 16).

Threads take the place of the processor index x, and vector lanes that of y. The code departs
from the text where the text fails:

- Algorithm 11 picks a visited city once all chances are zero. Here the ant takes the nearest
  unvisited city. A chance below 1e-30 counts as zero.
- η = 1 / w fails for w = 0. Such an arc counts as half as long as the shortest other one.

An open path begins at its first city if that is fixed, and keeps a fixed last city until the end.
The arc that would close it costs nothing and adds nothing to the score.
"""

import numpy as np

from explicit._base.jit import kernel
from explicit.tsp._colony import Colony, Settings, finite_costs, least_cost
from explicit.tsp._ends import Ends
from explicit.tsp._pheromone import UPDATES, Trails
from explicit.tsp._random import advance, lane_draw
from explicit.tsp._team import Team

ROULETTES = ("independent", "classical")
DEPOSITS = ("arcs", "length")

_LANES = 32  # rows of chances are padded to whole passes of the vector loop
NEGLIGIBLE = 1e-30


class AntSystem(Colony):
    """Ant k starts in city k, and every ant deposits pheromone."""

    def __init__(
        self, distances: np.ndarray, settings: Settings, rng: np.random.Generator, team: Team
    ) -> None:
        super().__init__(n := len(distances), settings, rng, team)
        self.cost = finite_costs(distances)[0]
        self.least = least_cost(self.cost)
        self.tours = np.zeros((settings.ants, n), np.int32)
        self.trails = Trails(n, settings.rho, team)
        self.chance = np.zeros((n, -(-n // _LANES) * _LANES), np.float32)
        self.arc = np.zeros_like(self.tours)
        self.score = np.zeros(settings.ants)
        self._appeal = appeal(distances, self.least, settings.beta, np.float64)

    def compile(self) -> None:
        _initialize(0, 0, self.trails.tau, self._appeal, self.settings.alpha, self.chance)
        _construct(0, 0, *self._arguments(np.zeros(0, np.uint64)))
        stay = np.zeros((1, 1), np.int32)
        UPDATES[self.settings.update](Trails(1, 0.0, self.team), stay, stay, np.ones(1))

    def construct(self) -> None:
        n, settings = self.n, self.settings
        self.lengths.fill(np.inf)
        steps = n * (2 if settings.alpha == 1 else 30)
        deadline, self.team.deadline = self.team.deadline, np.inf  # an ant must get to run
        self.team.run(
            _initialize, n, steps, self.trails.tau, self._appeal, settings.alpha, self.chance
        )
        self.team.deadline = deadline
        self.team.run(_construct, settings.ants, n * n, *self._arguments(self.fresh_states()))

    def update(self) -> None:
        score = self.score
        if self.settings.deposit == "length":
            score = 1 / np.maximum(self.lengths, self.least)
        UPDATES[self.settings.update](self.trails, self.tours, self.arc, score)

    def tour(self, ant: int) -> np.ndarray:
        return self.tours[ant]

    def _arguments(self, states: np.ndarray) -> tuple[object, ...]:
        independent = self.settings.roulette == "independent"
        outputs = self.tours, self.arc, self.score, self.lengths
        return self.cost, self.least, self.settings.ends, self.chance, independent, states, *outputs


def appeal(distances: np.ndarray, least: float, beta: float, dtype: type) -> np.ndarray:
    """η^β. A row's scale cancels in equation (5.1), so its largest entry is made 1."""
    found: np.ndarray = np.zeros(distances.shape, dtype)
    for city, row in enumerate(distances):
        eta = 1 / np.maximum(row, least)
        eta[city] = 0
        arcs = eta > 0
        found[city, arcs] = (eta[arcs] / eta.max()) ** beta
    return found


@kernel
def _initialize(
    first: int, last: int, tau: np.ndarray, appeal: np.ndarray, alpha: float, chance: np.ndarray
) -> None:
    """Algorithms 10 and 14: equation (5.1) for an ant that has visited nothing."""
    n = len(tau)
    weight = np.zeros(n + 3)
    for x in range(first, last):
        trail, total = tau[x], 0.0
        if alpha == 1:
            for j in range(n):
                weight[j] = trail[j] * appeal[x, j]
        else:
            strongest = 1e-300  # scaled by it, no power overflows
            for j in range(n):
                strongest = max(strongest, trail[j])
            for j in range(n):
                weight[j] = (trail[j] / strongest) ** alpha * appeal[x, j]
        a = b = c = 0.0  # four sums do not wait for one another
        for j in range(0, n, 4):
            total += weight[j]
            a += weight[j + 1]
            b += weight[j + 2]
            c += weight[j + 3]
        total += a + b + c
        scale = 1 / max(total, 1e-300)
        for j in range(n):
            share = weight[j] * scale
            chance[x, j] = share if share >= NEGLIGIBLE else 0.0


@kernel
def independent_roulette(chance: np.ndarray, tabu: np.ndarray, spin: float, r: np.ndarray) -> int:
    """Equation (5.2): the city with the largest chance × its own random number, or -1.

    Floats that are not negative order as their bits do, and maxima of integers vectorise.
    """
    key = np.uint32(spin * 2.0**32)
    largest = np.int32(0)
    for y in range(len(chance)):
        bits = np.float32(chance[y] * tabu[y] * lane_draw(key, y)).view(np.int32)
        r[y] = bits
        largest = max(largest, bits)
    if largest == 0:
        return -1
    city = np.int32(0)
    for y in range(len(chance)):
        city = max(city, np.int32(y) if r[y] == largest else np.int32(0))
    return int(city)


@kernel
def classical_roulette(chance: np.ndarray, tabu: np.ndarray, spin: float) -> int:
    """Equation (5.1): a city drawn in proportion to its chance, or -1."""
    total = 0.0
    for j in range(len(chance)):
        total += chance[j] * tabu[j]
    if total == 0:
        return -1
    mark, passed = spin * total, 0.0
    for j in range(len(chance)):
        passed += chance[j] * tabu[j]
        if passed > mark:
            return j
    return -1


@kernel
def _construct(
    first: int,
    last: int,
    cost: np.ndarray,
    least: float,
    ends: Ends,
    chance: np.ndarray,
    independent: bool,
    states: np.ndarray,
    tours: np.ndarray,
    arc: np.ndarray,
    score: np.ndarray,
    lengths: np.ndarray,
) -> None:
    """Algorithms 11 and 15. As there, `tabu` is 1 for a city that is still to be visited."""
    n, width = chance.shape
    tabu = np.empty(width, np.float32)
    r = np.empty(width, np.int32)
    for x in range(first, last):
        start = ends.first if ends.first >= 0 else x % n
        if start == ends.last:
            start = (start + 1) % n
        state, here = states[x], start
        tabu[:] = 1
        if ends.last >= 0:
            tabu[ends.last] = 0
        quality = length = 0.0
        for k in range(n):
            tours[x, k] = here
            tabu[here] = 0
            state, spin = advance(state)
            if k == n - 1:
                city = start
            elif k == n - 2 and ends.last >= 0:
                city = ends.last
            elif independent:
                city = independent_roulette(chance[here], tabu, spin, r)
            else:
                city = classical_roulette(chance[here], tabu, spin)
            if city < 0:
                for j in range(n):
                    if tabu[j] and (city < 0 or cost[here, j] < cost[here, city]):
                        city = j
            arc[x, city] = here
            if ends.closed or k < n - 1:
                quality += 1 / max(cost[here, city], least)
                length += cost[here, city]
            here = city
        score[x], lengths[x] = quality, length
