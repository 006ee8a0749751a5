"""A search from some states, which hands out one layer of equal distance after another."""

import heapq
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import announce, checkpoint, format_bytes, memory_cap
from symapsp._search.packing import States, Values, taken
from symapsp._search.steps import MAX_WEIGHT, Steps, TooMany, too_heavy
from symapsp._search.subjects import Unsuited
from symapsp._search.systems import System
from symapsp._search.table import Table

_STEPS_OF_A_BLOCK = 2**17
_MOST_STEPS_OF_A_BLOCK = 2**22
_LARGEST_BLOCK = 2**16
_BYTES_OF_A_BLOCK = 2**26
_OTHER_BYTES = 3 * 2**26  # for the libraries, and the work on one block

Layer = slice | np.ndarray  # the numbers of some states


def most_states(system: System, weighted: bool = False) -> int:
    """What fits: the words, a parent, a distance if weights differ, and at most four slots."""
    room = int(max(0.85 * memory_cap() - _OTHER_BYTES, memory_cap() / 8))
    return min(room // (8 * system.packing.width + 20 + 16 * weighted), 2**30)


def too_many(most: int, what: str = "states") -> LimitError:
    return LimitError(
        f"There are more than {most:,} {what}, the limit of the explicit search in "
        f"{format_bytes(memory_cap())}. Raise that (--max-memory, max_memory=), use the symbolic "
        "engine, or take a smaller graph."
    )


def numbers_of(layer: Layer) -> np.ndarray:
    return np.arange(layer.start, layer.stop) if isinstance(layer, slice) else layer


def size_of(layer: Layer) -> int:
    return layer.stop - layer.start if isinstance(layer, slice) else layer.size


def part_of(layer: Layer, start: int, size: int) -> Layer:
    if isinstance(layer, slice):
        return slice(layer.start + start, min(layer.start + start + size, layer.stop))
    return layer[start : start + size]


class Search:
    """Breadth-first where all weights are one positive number, and otherwise Dijkstra's by buckets.

    `watcher` is told of each block of states, its steps, and the numbers of their targets. With
    `hops`, every step has the length 1.
    """

    def __init__(
        self,
        system: System,
        sources: Callable[[int], Iterable[States]],
        backward: bool = False,
        hops: bool = False,
        most: int | None = None,
    ) -> None:
        self.system = system
        self.stepper = stepper = system.backward if backward else system.forward
        self.weight = 1 if hops else stepper.lightest * (0 < stepper.lightest == stepper.heaviest)
        self.most = most_states(system, not self.weight)
        self._over: Exception = too_many(self.most)
        if most is not None and most < self.most:
            self.most, self._over = most, TooMany()
        self.table = Table(system.packing)
        self.beside: Table | None = None  # that of a search which shares the limit
        self.sizes: list[int] = []
        self.watcher: Callable[[Layer, Steps, np.ndarray], None] | None = None
        self._block = 64
        try:
            for states in sources(self.most):
                self._add(states)
        except TooMany:
            raise self._over from None

    def _add(self, states: States, parents: np.ndarray | None = None, first: int = 0) -> np.ndarray:
        numbers = self.table.add(states, parents, first)
        if self.table.count + (self.beside.count if self.beside else 0) > self.most:
            raise self._over
        return numbers

    def states(self, layer: Layer) -> States:
        return taken(self.table.states, layer)

    def newest(self) -> Values:
        count = self.table.count
        return self.system.packing.unpack(self.states(slice(count, count + 1)))[0]

    def blocks(self, layer: Layer) -> Iterator[Layer]:
        size = min(_LARGEST_BLOCK, _BYTES_OF_A_BLOCK // (self.stepper.cost + 1) + 1)
        for start in range(0, size_of(layer), size):
            checkpoint()
            yield part_of(layer, start, size)

    def layers(self) -> Iterator[tuple[int, Layer]]:
        """Each distance and its states. Their steps are taken when the next is asked for."""
        for distance, layer in self._by_hops() if self.weight else self._by_buckets():
            self.sizes.append(size_of(layer))
            announce(f"explicit search, at depth {distance:,} after {self.table.count:,} states")
            self.system.report(self)
            yield distance, layer

    def walk_back(self, number: int) -> list[Values]:
        """The states from this one back to a source."""
        numbers, parents = [], self.table.parents
        while number:
            numbers.append(number)
            number = int(parents[number])
        return self.system.packing.unpack(self.states(np.array(numbers)))

    def _by_hops(self) -> Iterator[tuple[int, Layer]]:
        distance, layer = 0, slice(1, self.table.count + 1)
        while size_of(layer):
            yield distance, layer
            for _ in self._expand(layer):
                pass
            distance, layer = distance + self.weight, slice(layer.stop, self.table.count + 1)

    def _by_buckets(self) -> Iterator[tuple[int, Layer]]:
        distances = np.zeros(self.table.count + 1, np.int64)
        buckets, queue = {0: [np.arange(1, self.table.count + 1)]}, [0]
        while queue:
            waiting = np.unique(np.concatenate(buckets.pop(distance := heapq.heappop(queue))))
            if not (layer := waiting[distances[waiting] == distance]).size:
                continue
            yield distance, layer
            for block, steps, numbers in self._expand(layer):
                if (missing := self.table.count + 1 - distances.size) > 0:
                    distances = np.append(distances, np.full(distances.size + missing, MAX_WEIGHT))
                offered = self._lengths(steps, distance)
                better = (offered < distances[numbers]).nonzero()[0]
                np.minimum.at(distances, numbers[better], offered[better])
                best = better[offered[better] == distances[numbers[better]]]
                self.table.parents[numbers[best]] = numbers_of(block)[steps.rows[best]]
                best = best[offered[best].argsort()]
                values, starts = np.unique(offered[best], return_index=True)
                for value, own in zip(
                    values.tolist(), np.split(numbers[best], starts)[1:], strict=True
                ):
                    if value not in buckets:
                        heapq.heappush(queue, value)
                    buckets.setdefault(value, []).append(own)

    def _lengths(self, steps: Steps, distance: int) -> np.ndarray:
        weights = self.stepper.weights(steps)
        if weights.size and weights.min() < 0:
            raise Unsuited("The explicit search takes no negative weight. Use the symbolic engine.")
        if weights.size and int(weights.max()) + distance >= MAX_WEIGHT:
            raise too_heavy()
        return weights + distance

    def steps(self, layer: Layer) -> Iterator[tuple[Layer, Steps]]:
        """The steps of the states, in blocks of a size that suits the caches."""
        done, largest = 0, min(_LARGEST_BLOCK, _BYTES_OF_A_BLOCK // (self.stepper.cost + 1) + 1)
        while done < size_of(layer):
            checkpoint()
            size = size_of(block := part_of(layer, done, self._block))
            most = _MOST_STEPS_OF_A_BLOCK if size > 1 else self.most
            try:
                steps = self.system.steps(self.stepper, self.states(block), most)
            except TooMany:
                if size == 1:
                    raise self._over from None
                self._block = max(size // 8, 1)
                continue
            fitting = size * _STEPS_OF_A_BLOCK // (steps.rows.size + 1)
            self._block = max(min(fitting, 4 * self._block, largest), 1)
            done += size
            yield block, steps

    def _expand(self, layer: Layer) -> Iterator[tuple[Layer, Steps, np.ndarray]]:
        for block, steps in self.steps(layer):
            if isinstance(block, slice):
                numbers = self._add(steps.targets, steps.rows, block.start)
            else:
                numbers = self._add(steps.targets)
            if self.watcher:
                self.watcher(block, steps, numbers)
            yield block, steps, numbers
