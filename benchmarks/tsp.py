"""Measures the tours of `tsp.solve` and the speed of the plain Ant System, and prints Markdown.

Times are on the wall clock, without reading and compiling. Every tour is summed again here.
"""

import resource
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from _cities import OPTIMA, instance, parse_arguments
from _tables import print_table

from explicit import tsp

# The gap to the optimum that a run races to, in per cent, and the seconds until it gives up.
RACES = dict.fromkeys(OPTIMA, (1, 10)) | {"d657": (2, 30), "pr1002": (2, 30), "pr2392": (4, 60)}


def length_of(problem: tsp.Problem, order: np.ndarray) -> float:
    if sorted(order) != list(range(len(problem))):
        sys.exit(f"A tour of {problem.name} does not visit every city once.")
    return problem.distances[order, np.roll(order, -1)].sum()


def solved(problem: tsp.Problem, **options: Any) -> tsp.Result:
    result = tsp.solve(problem, **options)
    if length_of(problem, np.searchsorted(problem.cities, result.tour)) != result.length:
        sys.exit(f"A tour of {problem.name} does not have its stated length.")
    return result


def median_gap(name: str, results: list[tsp.Result]) -> str:
    lengths = [result.length for result in results]
    if min(lengths) < OPTIMA[name]:
        sys.exit(f"A tour of {name} is shorter than the optimum.")
    return f"{median(lengths) / OPTIMA[name] - 1:.2%}"


def quality(folder: Path, names: list[str], seeds: range) -> Iterator[list[str]]:
    for name in names:
        problem, (gap, seconds) = instance(name, folder), RACES[name]
        target = OPTIMA[name] * (1 + gap / 100)
        raced = [solved(problem, seed=seed, seconds=seconds, target=target) for seed in seeds]
        whole = [solved(problem, seed=seed) for seed in seeds]
        yield [
            name,
            f"{gap}%",
            f"{sum(result.length <= target for result in raced)} of {len(seeds)}",
            f"**{median(result.seconds for result in raced):.3f}**",
            f"**{median_gap(name, whole)}**",
            f"{median(result.seconds for result in whole):.2f}",
        ]


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def our_rate(problem: tsp.Problem, iterations: int, seeds: range, **options: Any) -> float:
    """Tours a second, with n ants."""
    options |= {"method": "ant-system", "iterations": iterations}
    seconds = median(solved(problem, seed=seed, **options).seconds for seed in seeds)
    return len(problem) * iterations / seconds


def peer_rate(problem: tsp.Problem, iterations: int, seeds: range) -> float:
    """The same for scikit-opt, with the same ants, α, β and ρ."""
    from sko.ACA import ACA_TSP

    np.int = int  # scikit-opt 0.6.6 uses this alias, which NumPy has dropped
    n, distances, times = len(problem), problem.distances, []
    for seed in seeds:
        np.random.seed(seed)
        colony = ACA_TSP(
            lambda order: distances[order, np.roll(order, -1)].sum(),
            n_dim=n,
            size_pop=n,
            max_iter=iterations,
            distance_matrix=distances,
            rho=0.5,
        )
        start = time.perf_counter()
        order, _ = colony.run()
        times.append(time.perf_counter() - start)
        length_of(problem, order)
    return n * iterations / median(times)


def speed(folder: Path | None, quick: bool, seeds: range) -> Iterator[list[str]]:
    def row(problem: tsp.Problem, who: str, rate: float, base: float) -> list[str]:
        return [problem.name, who, f"{rate:,.0f}", f"**{rate / base:,.2f}×**"]

    problem = instance("kroC100", folder)
    peer = peer_rate(problem, 1 if quick else 5, seeds)
    yield row(problem, "scikit-opt", peer, peer)
    for roulette in ("classical", "independent"):
        rate = our_rate(problem, 100, seeds, workers=1, roulette=roulette)
        yield row(problem, f"{roulette} roulette, one thread", rate, peer)
    problem = instance("pcb442", folder)
    rates: dict[int, list[float]] = {1: [], 2: []}
    for seed, count in product([*seeds] * 3, rates):  # in turns, as a shared host's speed drifts
        only = range(seed, seed + 1)
        rates[count].append(our_rate(problem, 3 if quick else 20, only, workers=count))
    one, two = map(median, rates.values())
    yield row(problem, "one thread", one, one)
    yield row(problem, "two threads", two, one)


def main() -> None:
    quick, folder = parse_arguments(__doc__)
    seeds = range(1, 2 if quick else 6)
    if folder:
        print_table(
            [
                "instance",
                "a gap of",
                "seeds that reach it",
                "seconds to that gap",
                "gap after 500 iterations",
                "seconds for those",
            ],
            quality(folder, list(OPTIMA)[: 3 if quick else None], seeds),
            f"The default method on all cores, median of {len(seeds)} seeds:",
        )
        print(f"Peak memory of the process so far: {peak_megabytes():.0f} MB.\n")
    print_table(
        ["instance", "run", "tours a second", "ratio"],
        speed(folder, quick, seeds),
        "The plain Ant System with n ants. Ratios are to the instance's first row:",
    )


if __name__ == "__main__":
    main()
