"""Algorithm 13 of Grgurovič's thesis on an OpenCL device; the kernels are in ant_system.cl.

Costs and η go to the device once. After that, an iteration sends a seed, and fetches the ants'
lengths and the best ant's tour. The device works in single precision, on costs divided by `unit`
and so on pheromone multiplied by it. It departs from the text as the version for threads does.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from explicit.tsp._ant_system import appeal
from explicit.tsp._colony import Colony, Settings, finite_costs, least_cost
from explicit.tsp._opencl.devices import Device
from explicit.tsp._opencl.program import Program, local_memory
from explicit.tsp._team import Team

_LEAST_COST = 1e-24  # in units: keeps the sum of all scores within single precision
_WIDEST_TRAIL = 1e30


class DeviceAntSystem(Colony):
    """A work-group for each ant."""

    def __init__(
        self,
        distances: np.ndarray,
        settings: Settings,
        rng: np.random.Generator,
        team: Team,
        device: Device,
    ) -> None:
        super().__init__(n := len(distances), settings, rng, team)
        with team.off_the_clock():
            self.program = program = Program(device)
        ants, atomic = settings.ants, settings.update == "atomic"
        self._tabu_bytes = 4 * (n // 32 + 1)
        sizes = [4 * n * n] * 4 + [4 * ants * n] * 2 + [8 * n * n * atomic]
        program.check_room(sizes, self._tabu_bytes)

        cost = finite_costs(distances)[0]
        least = least_cost(cost)
        self.unit = math.ldexp(1.0, math.frexp(cost.max())[1])  # a power of two rounds nothing
        self._least = min(max(least / self.unit, _LEAST_COST), 1.0)
        self._cost = program.upload(np.divide(cost, self.unit, out=np.empty((n, n), np.float32)))
        self._appeal = program.upload(appeal(distances, least, settings.beta, np.float32))
        self.tau = program.filled(n * n, min(max(self.unit, 1 / _WIDEST_TRAIL), _WIDEST_TRAIL))
        self.chance = program.filled(n * n)
        self.tours, self.arc = program.filled(ants * n), program.filled(ants * n)
        self.score, self._lengths = program.filled(ants), program.filled(ants)
        if atomic:
            self._pending, self._total = program.filled(2 * n * n), program.filled(1)

    def compile(self) -> None:
        launches = self._initialization(), self._construction(np.uint64(0)), *self._updates()
        for name, _, *arguments in launches:
            self.program.run(name, 0, *arguments)

    def construct(self) -> None:
        self.lengths.fill(np.inf)
        self.program.run(*self._initialization())
        seed = np.uint64(self.rng.bit_generator.random_raw())
        self.program.run(*self._construction(seed), after=self._fetch_lengths)

    def _fetch_lengths(self, first: int, last: int) -> None:
        self.lengths[first:last] = self.program.download(self._lengths, np.float32, first, last)
        self.lengths[first:last] *= self.unit
        if last < self.settings.ants:
            self.team.check()

    def update(self) -> None:
        for launch in self._updates():
            self.program.run(*launch, after=lambda first, last: self.team.check())

    def tour(self, ant: int) -> np.ndarray:
        return self.program.download(self.tours, np.int32, ant * self.n, (ant + 1) * self.n)

    # Each launch is a kernel's name, the number of its items, and its arguments.

    def _initialization(self) -> tuple[Any, ...]:
        n, alpha = self.n, float(self.settings.alpha)
        return "initialize", n, n, self.tau, self._appeal, alpha, self.chance

    def _construction(self, seed: np.uint64) -> tuple[Any, ...]:
        settings = self.settings
        graph = self.n, self._cost, self._least, *settings.ends, self.chance
        choices = settings.roulette == "independent", settings.deposit == "length", seed
        outputs = self.tours, self.arc, self.score, self._lengths
        tabu = local_memory(self._tabu_bytes)
        return "construct", settings.ants, *graph, *choices, tabu, *outputs

    def _updates(self) -> Iterator[tuple[Any, ...]]:
        n, ants, trails = self.n, self.settings.ants, (self.tau, 1.0 - self.settings.rho)
        match self.settings.update:
            case "arc":
                yield "by_arc", n, n, ants, *trails, self.arc, self.score
            case "atomic":
                sums = self._total, self._pending
                yield "sum_scores", 1, ants, self.score, self._total
                yield "add_atomically", ants * n, n, self.arc, self.score, *sums
                yield "settle", n * n, *trails, *sums
            case "scatter-gather":
                yield "by_gathering", n * n, n, ants, *trails, self.tours, self.score
            case "sequential":
                yield "in_sequence", n + ants, n, *trails, self.tours, self.score
