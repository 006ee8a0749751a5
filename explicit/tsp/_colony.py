"""What the methods share: their settings, finite costs, and the ants' tours."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from explicit.tsp._ends import Ends
from explicit.tsp._team import Team

# Keeps 1 / w, and any sum of such terms, finite.
_SMALLEST_COST = 1e-150


@dataclass(frozen=True)
class Settings:
    """A method's parameters; `solve` describes them. Each method reads those it accepts."""

    ants: int
    alpha: float
    beta: float
    rho: float
    candidates: int = 0
    roulette: str = "classical"
    update: str = "arc"
    deposit: str = "length"
    ends: Ends = field(default_factory=Ends)


class Colony(ABC):
    """Ants that build tours, iteration by iteration.

    After `construct`, even if it was stopped, each finite entry of `lengths` is the cost of that
    ant's `tour`.
    """

    def __init__(self, n: int, settings: Settings, rng: np.random.Generator, team: Team) -> None:
        self.n, self.settings, self.rng, self.team = n, settings, rng, team
        self.lengths = np.full(settings.ants, np.inf)

    def fresh_states(self) -> np.ndarray:
        """Return a random state for each ant."""
        return self.rng.bit_generator.random_raw(self.settings.ants)

    @abstractmethod
    def compile(self) -> None:
        """Compile or load the kernels, so that no time limit pays for that."""

    @abstractmethod
    def construct(self) -> None:
        """Let every ant build a tour."""

    @abstractmethod
    def update(self) -> None:
        """Evaporate pheromone, and deposit it along the tours."""

    @abstractmethod
    def tour(self, ant: int) -> np.ndarray:
        """The cities in the order of an ant's last tour. An open path runs from end to end."""


def finite_costs(distances: np.ndarray) -> tuple[np.ndarray, float]:
    """Return the costs, and that of a missing arc: more than any whole tour without one."""
    if np.isfinite(distances.max()):
        return distances, np.inf
    present = np.isfinite(distances)
    penalty = 2.0 * len(distances) * distances.max(where=present, initial=0.0) or 1.0
    cost = np.where(present, distances, penalty)
    cost.flags.writeable = distances.flags.writeable  # one signature for the kernels
    return cost, penalty


def least_cost(costs: np.ndarray) -> float:
    """What stands in for a cost of zero wherever a cost is divided by."""
    positive = costs.min(where=costs > 0, initial=np.inf)
    return max(float(positive) / 2, _SMALLEST_COST) if positive < np.inf else 1.0
