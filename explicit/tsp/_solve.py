"""The front door: the table of methods, the checks on options, and the loop over iterations."""

import math
import secrets
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from numbers import Integral, Real
from typing import Any

import numpy as np

from explicit._base.errors import InputError, NoPathError
from explicit._base.threads import worker_count
from explicit.tsp._ant_system import DEPOSITS, ROULETTES, AntSystem
from explicit.tsp._colony import Colony, Settings
from explicit.tsp._ends import Ends
from explicit.tsp._inputs import SHORTEST_PATHS, as_problem, is_closed
from explicit.tsp._max_min import MaxMin
from explicit.tsp._opencl.devices import choose
from explicit.tsp._pheromone import UPDATES
from explicit.tsp._points import Costs
from explicit.tsp._problem import Problem
from explicit.tsp._result import Result
from explicit.tsp._size import MAX_CITIES, check_count, check_room
from explicit.tsp._team import OutOfTime, Team

LARGEST_MATRIX = 2500  # cities; a method that can work from coordinates does so beyond this


@dataclass(frozen=True)
class Method:
    """`options` are those that the method accepts, with their defaults. No `ants` means n."""

    colony: Callable[..., Colony]
    iterations: int
    options: dict[str, Any]
    bytes_per_arc: int  # beyond the distances and the tours
    takes_points: bool = False


METHODS = {
    "max-min": Method(
        MaxMin,
        iterations=500,
        options={"ants": 16, "alpha": 1.0, "beta": 2.0, "rho": 0.3, "candidates": 16},
        bytes_per_arc=1,
        takes_points=True,
    ),
    "ant-system": Method(
        AntSystem,
        iterations=100,
        options={"ants": None, "alpha": 1.0, "beta": 2.0, "rho": 0.5}
        | {"roulette": "independent", "update": "arc", "deposit": "arcs"},
        bytes_per_arc=20,
    ),
}
_CHOICES = {"method": METHODS, "roulette": ROULETTES, "update": UPDATES, "deposit": DEPOSITS}
# The kind of number that an option is, and the least and most that it may be.
_RANGES = {
    "iterations": (Integral, 1, math.inf),
    "seconds": (Real, 0, math.inf),
    "timeout": (Real, 0, math.inf),
    "target": (Real, 0, math.inf),
    "seed": (Integral, 0, math.inf),
    "ants": (Integral, 1, 10**6),
    "candidates": (Integral, 1, 1000),
    "alpha": (Real, 0, 100),
    "beta": (Real, 0, 100),
    "rho": (Real, 0, 1),
}


def solve(
    problem: Any,
    *,
    method: str = "max-min",
    iterations: int | None = None,
    seconds: float | None = None,
    target: float | None = None,
    timeout: float | None = None,
    first: Hashable | None = None,
    last: Hashable | None = None,
    closed: bool | None = None,
    seed: int | None = None,
    workers: int | None = None,
    progress: Callable[[int, int | float], object] | None = None,
    shortest_paths: bool = False,
    weight: str | None = "weight",
    ants: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    rho: float | None = None,
    candidates: int | None = None,
    roulette: str | None = None,
    update: str | None = None,
    deposit: str | None = None,
    device: str | int | None = None,
) -> Result:
    """Find a short tour that visits every city once: a round trip, or an open path.

    Ctrl-C ends the search and returns the best tour so far, if there is one yet.

    Parameters
    ----------
    problem : Problem, path, array or graph
        A path is given to `read`, or to `explicit.read` if its suffix is a graph format's. A
        square array holds distances; one with two or three columns holds coordinates. A graph
        is a graph object, a sparse matrix or a frame of edges, as for `explicit.apsp`. Another
        frame holds distances by label, or coordinates.
    method : {"max-min", "ant-system"}
        "max-min" is the MAX–MIN Ant System with candidate lists, 2-opt and Or-opt.
        "ant-system" is the plain algorithm of Grgurovič's thesis; its tours are longer.
    iterations, seconds, target : optional
        Stop after so many iterations, after so many seconds (reading and compiling aside), or
        at a tour no longer than `target`, whichever comes first. Without `iterations` or
        `seconds`, "max-min" makes 500 iterations and "ant-system" 100. One ant runs in any case.
    timeout : float, optional
        Stop the search once the whole call has taken so many seconds.
    first, last : city, optional
        Find an open path that begins or ends there. With one city as both, it is a round trip.
    closed : bool, optional
        False asks for an open path even if both ends are free; True for a round trip.
    seed : int, optional
        A seed and a number of iterations give one result, whatever the number of threads.
    workers : int, optional
        The number of threads: by default, one for each processor that the process may use.
    progress : callable, optional
        Called after each iteration with its number and the best length so far.
    shortest_paths : bool
        Go from city to city by shortest paths, passing cities again if need be.
    weight : str or None
        The edge attribute that holds the lengths of a NetworkX graph or a graph file.
    ants : int, optional
        16 for "max-min"; one for each city for "ant-system".
    alpha, beta : float, optional
        The exponents of pheromone (1) and of nearness (2).
    rho : float, optional
        The share of pheromone that evaporates: 0.3 for "max-min", 0.5 for "ant-system".
    candidates : int, optional
        For "max-min": how many nearest neighbours of a city are tried (16).
    roulette : {"independent", "classical"}, optional
    update : {"arc", "atomic", "scatter-gather", "sequential"}, optional
    deposit : {"arcs", "length"}, optional
        For "ant-system": how an ant picks a city, how pheromone is added up, and whether an
        ant leaves the sum of 1 / w over its arcs or 1 / length. The first is the default.
    device : str or int, optional
        For "ant-system": "cpu" (the default) runs on threads, and "opencl" on a GPU, or failing
        that on any OpenCL device. A number or part of a name, as in "opencl:1" or "nvidia", picks
        one. It needs `symapsp[opencl]` and a driver. A device steers its ants in single
        precision, so a seed gives other tours there; the result's length is as exact as ever.

    Raises
    ------
    InputError
        If the problem or an option is unusable.
    LimitError
        If the method does not fit in memory.
    NoPathError
        If arcs are missing and no tour was found.

    Examples
    --------
    >>> import networkx as nx
    >>> from explicit import tsp
    >>> result = tsp.solve(nx.path_graph("abc"), shortest_paths=True, seed=1)
    >>> result.length, result.walk
    (4, ['a', 'b', 'c', 'b', 'a'])
    """
    called = time.monotonic()
    _check(method=method, iterations=iterations, seconds=seconds, target=target, seed=seed)
    _check(timeout=timeout)
    closed = is_closed(closed, first, last)
    team = Team(worker_count(workers))
    options = _check(ants=ants, alpha=alpha, beta=beta, rho=rho, candidates=candidates)
    options |= _check(roulette=roulette, update=update, deposit=deposit)
    chosen = METHODS[method]
    for name in options:
        if name not in chosen.options:
            owner = next(key for key, other in METHODS.items() if name in other.options)
            raise InputError(f"{name} is an option of the method {owner}, not of {method}.")
    make_colony, where = _placed(method, device)
    problem = as_problem(problem, weight=weight, shortest_paths=shortest_paths, closed=closed)
    ends = Ends(closed, problem._number(first, "first"), problem._number(last, "last"))
    options = chosen.options | options
    options["ants"] = options["ants"] or len(problem)
    settings = Settings(**options, ends=Ends() if closed or len(problem) == 1 else ends)
    if iterations is None and seconds is None:
        iterations = chosen.iterations
    seed = secrets.randbits(32) if seed is None else int(seed)

    started = time.monotonic()
    costs = _costs(problem, chosen, settings)
    colony = make_colony(costs, settings, np.random.default_rng(seed), team)
    with team.off_the_clock():
        colony.compile()
    started += team.uncounted
    due = math.inf if seconds is None else started + seconds
    team.deadline = due if timeout is None else min(due, called + timeout)
    search = _Search(problem, colony)
    stopped = search.run(iterations, target, progress)
    if stopped == "seconds" and team.deadline < due:
        stopped = "timeout"
    elapsed = time.monotonic() - started

    history = list(accumulate(search.lengths, min))
    if history[-1] == math.inf:
        raise NoPathError(
            f"no tour was found in {len(history):,} iterations: each one needs a missing arc. "
            + ("There may be none." if problem._path else f"Search longer, or {SHORTEST_PATHS}.")
        )
    order = search.best
    if closed:
        order = np.roll(order, -np.argmax(order == max(ends.first, ends.last, 0)))
    tour = [problem.cities[i] for i in order]
    return Result(
        length=history[-1],
        tour=tour,
        walk=_walk(problem, [*tour, tour[0]] if closed else tour),
        history=history,
        iteration_best=search.lengths,
        method=method,
        seed=seed,
        seconds=elapsed,
        stopped=stopped,
        problem=problem,
        closed=closed,
        device=where,
    )


def _placed(method: str, device: str | int | None) -> tuple[Callable[..., Colony], str]:
    """The method's colony on the device, and the device's name."""
    if device is None or (isinstance(device, str) and device.lower() == "cpu"):
        return METHODS[method].colony, "cpu"
    if method != "ant-system":
        raise InputError(
            f"device is an option of the method ant-system, not of {method}. Add --method "
            "ant-system, or drop --device."
        )
    found = choose(device)
    from explicit.tsp._opencl.colony import DeviceAntSystem

    return partial(DeviceAntSystem, device=found), str(found)


class _Search:
    """Algorithms 9 and 13, keeping the best tour and the best length of each iteration."""

    def __init__(self, problem: Problem, colony: Colony) -> None:
        self.problem, self.colony = problem, colony
        self.lengths: list[int | float] = []
        self.best = np.arange(len(problem))
        self._shortest: int | float = math.inf

    def run(
        self,
        iterations: int | None,
        target: float | None,
        progress: Callable[[int, int | float], object] | None,
    ) -> str:
        """Iterate, and return the reason for stopping."""
        done = 0
        try:
            while True:
                self.colony.construct()
                self._record(done)
                if progress:
                    progress(done + 1, self._shortest)
                if target is not None and self._shortest <= target:
                    return "target"
                if done + 1 == iterations:
                    return "iterations"
                if time.monotonic() >= self.colony.team.deadline:
                    return "seconds"
                self.colony.update()
                self.colony.lengths.fill(np.inf)
                done += 1
        except (OutOfTime, KeyboardInterrupt) as stop:
            self._record(done)
            if not self.lengths:
                raise
            return "seconds" if isinstance(stop, OutOfTime) else "interrupt"

    def _record(self, done: int) -> None:
        """Note the best of the ants that have finished. It may be interrupted and repeated."""
        ant = self.colony.lengths.argmin()
        if self.colony.lengths[ant] < np.inf:
            tour = self.colony.tour(int(ant))
            length = self.problem._length(tour, self.colony.settings.ends.closed)
            if length < self._shortest:
                self.best = tour.copy()
                self._shortest = length
            self.lengths[done:] = [length]


def _check(**options: Any) -> dict[str, Any]:
    """Return the options that were given, with numbers as plain ints and floats."""
    given: dict[str, Any] = {}
    for name, value in options.items():
        if value is None and name != "method":
            continue
        if name in _CHOICES:
            if not isinstance(value, str) or value not in _CHOICES[name]:
                known = ", ".join(_CHOICES[name])
                raise InputError(f"unknown {name} {value!r}. Choose from {known}.")
            given[name] = value
            continue
        kind, least, most = _RANGES[name]
        number: Any = value if isinstance(value, kind) else math.nan
        if not least <= number <= most or number == math.inf:
            what = "a whole number" if kind is Integral else "a finite number"
            bounds = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
            raise InputError(f"{name} must be {what} {bounds}, not {value!r}.")
        given[name] = int(number) if kind is Integral else float(number)
    return given


def _costs(problem: Problem, method: Method, settings: Settings) -> Costs:
    """The distances in the form in which the method will use them, if there is room for it."""
    n, where = len(problem), problem.name or "the problem"
    advice = "The method max-min with few ants needs the least."
    needed = (8 * settings.ants + 64 * settings.candidates) * n
    if problem._metric and method.takes_points and n > LARGEST_MATRIX:
        check_room(n, where, needed, advice)
        return problem._metric.for_kernels(problem._places)
    check_count(n, where, MAX_CITIES)
    matrices = problem._lacks_arcs() + (settings.update == "atomic")
    matrices += bool(problem._metric) + (method.takes_points and not settings.ends.closed)
    check_room(n, where, needed + (method.bytes_per_arc + 8 * matrices) * n * n, advice)
    return problem.distances


def _walk(problem: Problem, stops: list[Any]) -> list[Any]:
    if problem._path is None or len(problem) == 1:
        return list(stops)
    walk = stops[:1]
    for u, v in pairwise(stops):
        walk += list(problem._path(u, v))[1:]
    return walk
