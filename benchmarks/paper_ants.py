"""Repeats Table 5.2 of Grgurovič's thesis: the time of one pheromone update.

The updates run on threads, and on the OpenCL device that `device="opencl"` picks. Each gets the
tours of one iteration of n ants. Each matrix is compared with equation (5.3) as NumPy computes it.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from _cities import instance, parse_arguments
from _tables import print_table

from explicit import InputError, tsp
from explicit._base.threads import worker_count
from explicit.tsp._ant_system import AntSystem
from explicit.tsp._colony import Settings
from explicit.tsp._opencl.devices import Device, choose
from explicit.tsp._pheromone import UPDATES, Trails
from explicit.tsp._team import Team

RHO = 0.5
BEARABLE = 450  # cities, for scatter-to-gather
# Milliseconds on a GeForce GTX 560 Ti, from the thesis: atomic, scatter-to-gather, arc.
THESIS = {
    "att48": (0.06, 1.29, 0.19),
    "kroC100": (0.11, 17.35, 0.51),
    "a280": (0.47, 759.14, 3.61),
    "pcb442": (0.82, 4681, 11.5),
    "d657": (1.74, 22e3, 34.7),
    "pr1002": (3.48, 118e3, 114.8),
    "pr2392": (16.39, 3800e3, 1525.4),
}


def settings_for(problem: tsp.Problem, update: str) -> Settings:
    return Settings(len(problem), 1.0, 2.0, RHO, roulette="independent", update=update)


def milliseconds(update: Callable[[], object], check: Callable[[], None]) -> float:
    """The best of as many runs as start within half a second. The first run is checked."""
    times: list[float] = []
    while sum(times) < 0.5 and len(times) < 20:
        start = time.perf_counter()
        update()
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            check()
    return 1000 * min(times)


def compare(tau: np.ndarray, before: float, tours: np.ndarray, score: np.ndarray) -> None:
    expected = np.full(tau.shape, (1 - RHO) * before)
    np.add.at(expected, (tours, np.roll(tours, -1, axis=1)), score[:, None])
    if not np.allclose(tau, expected, rtol=1e-12 if tau.dtype == float else 1e-4, atol=0):
        sys.exit(f"An update is wrong for {len(tau)} cities.")


def on_threads(problem: tsp.Problem, updates: list[str]) -> list[float]:
    rng, team = np.random.default_rng(1), Team(worker_count(None))
    ants = AntSystem(problem.distances, settings_for(problem, "arc"), rng, team)
    ants.construct()

    def timed(name: str) -> float:
        UPDATES[name](Trails(1, RHO, team), *np.zeros((2, 1, 1), np.int32), np.ones(1))  # compile
        trails = Trails(ants.n, RHO, team)
        return milliseconds(
            partial(UPDATES[name], trails, ants.tours, ants.arc, ants.score),
            lambda: compare(trails.tau, 1.0, ants.tours, ants.score),
        )

    return list(map(timed, updates))


def on_device(device: Device, problem: tsp.Problem, updates: list[str]) -> list[float]:
    from explicit.tsp._opencl.colony import DeviceAntSystem

    def colony(update: str) -> DeviceAntSystem:
        settings, rng = settings_for(problem, update), np.random.default_rng(1)
        return DeviceAntSystem(problem.distances, settings, rng, Team(1), device)

    n, first = len(problem), colony("arc")
    first.construct()
    tours, arc = (first.program.download(x, np.int32, 0, n * n) for x in (first.tours, first.arc))
    score = first.program.download(first.score, np.float32, 0, n)

    def timed(name: str) -> float:
        ants = colony(name)
        ants.compile()
        ants.tours, ants.arc, ants.score = map(ants.program.upload, (tours, arc, score))

        def check() -> None:
            tau = ants.program.download(ants.tau, np.float32, 0, n * n).reshape(n, n)
            compare(tau, ants.unit, tours.reshape(n, n), score)

        return milliseconds(ants.update, check)

    return list(map(timed, updates))


def table(problems: dict[str, tsp.Problem], time_of: Callable[..., list[float]], on: str) -> None:
    def row(name: str) -> list[str]:
        problem, (their_atomic, their_gather, their_arc) = problems[name], THESIS[name]
        bearable = ["scatter-gather"] * (len(problem) <= BEARABLE)
        sequential, atomic, arc, *gather = time_of(
            problem, ["sequential", "atomic", "arc", *bearable]
        )
        return [
            problem.name,
            f"{sequential:.3f}",
            f"{atomic:.3f}",
            f"{gather[0]:,.1f}" if gather else "–",
            f"{arc:.3f}",
            f"{atomic / arc:.2f} ({their_atomic / their_arc:.2f})",
            f"{f'{gather[0] / arc:,.0f}' if gather else '–'} ({their_gather / their_arc:,.0f})",
        ]

    updates = ["sequential", "atomic", "scatter-gather", "arc"]
    print_table(
        ["instance", *updates, "atomic / arc", "scatter-gather / arc"],
        map(row, problems),
        f"Milliseconds for one update {on}. In brackets, the ratio on the thesis's GPU:",
    )


def main() -> None:
    quick, folder = parse_arguments(__doc__)
    problems = {name: instance(name, folder) for name in list(THESIS)[: 2 if quick else None]}
    table(problems, on_threads, f"with up to {worker_count(None)} threads")
    try:
        device = choose("opencl")
    except InputError as error:
        print(f"There is no table for OpenCL: {error}")
    else:
        table(problems, partial(on_device, device), f"on `{device}`")


if __name__ == "__main__":
    main()
