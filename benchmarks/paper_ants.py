"""Repeats Table 5.2 of Grgurovič's thesis on the CPU: the time of one pheromone update.

All updates get the tours of one iteration of n ants, and run on all cores. Each matrix is
compared with equation (5.3) as NumPy computes it.
"""

import sys
import time
from pathlib import Path

import numpy as np
from _cities import instance, parse_arguments
from _tables import print_table

from explicit._base.threads import worker_count
from explicit.tsp._ant_system import AntSystem
from explicit.tsp._colony import Settings
from explicit.tsp._pheromone import UPDATES, Trails
from explicit.tsp._team import Team

RHO = 0.5
BEARABLE = 700  # cities, for scatter-to-gather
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


def milliseconds(update: str, ants: AntSystem, expected: np.ndarray) -> float:
    """The best of as many runs as start within half a second."""
    UPDATES[update](Trails(1, RHO, ants.team), *np.zeros((2, 1, 1), np.int32), np.ones(1))
    trails, times = Trails(ants.n, RHO, ants.team), []
    while sum(times) < 0.5 and len(times) < 20:
        trails.tau.fill(1)
        start = time.perf_counter()
        UPDATES[update](trails, ants.tours, ants.arc, ants.score)
        times.append(time.perf_counter() - start)
    if not np.allclose(trails.tau, expected, rtol=1e-12, atol=0):
        sys.exit(f"The update {update} is wrong for {ants.n} cities.")
    return 1000 * min(times)


def measure(name: str, folder: Path | None) -> list[str]:
    problem = instance(name, folder)
    n = len(problem)
    settings = Settings(n, alpha=1.0, beta=2.0, rho=RHO, roulette="independent")
    ants = AntSystem(
        problem.distances, settings, np.random.default_rng(1), Team(worker_count(None))
    )
    ants.construct()
    expected = np.full((n, n), 1 - RHO)
    np.add.at(expected, (ants.tours, np.roll(ants.tours, -1, axis=1)), ants.score[:, None])
    sequential, atomic, arc = (
        milliseconds(u, ants, expected) for u in ("sequential", "atomic", "arc")
    )
    gather = milliseconds("scatter-gather", ants, expected) if n <= BEARABLE else None
    their_atomic, their_gather, their_arc = THESIS[name]
    return [
        problem.name,
        f"{sequential:.3f}",
        f"{atomic:.3f}",
        f"{gather:,.1f}" if gather else "–",
        f"{arc:.3f}",
        f"{atomic / arc:.2f} ({their_atomic / their_arc:.2f})",
        f"{f'{gather / arc:,.0f}' if gather else '–'} ({their_gather / their_arc:,.0f})",
    ]


def main() -> None:
    quick, folder = parse_arguments(__doc__)
    print_table(
        [
            "instance",
            "sequential",
            "atomic",
            "scatter-gather",
            "arc",
            "atomic / arc",
            "scatter-gather / arc",
        ],
        (measure(name, folder) for name in list(THESIS)[: 2 if quick else None]),
        f"Milliseconds for one update with up to {worker_count(None)} threads. In brackets, the "
        "ratio on the thesis's GPU:",
    )


if __name__ == "__main__":
    main()
