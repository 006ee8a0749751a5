"""The questions that the explicit search answers."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from explicit._base.errors import LimitError
from symapsp._search.packing import States, Values, joined, taken
from symapsp._search.search import (
    Layer,
    Search,
    most_states,
    numbers_of,
    part_of,
    size_of,
    too_many,
)
from symapsp._search.steps import Steps, TooMany
from symapsp._search.subjects import ALL, START, Nodes, Subject, Unsuited
from symapsp._search.systems import Outgrown, system_of
from symapsp._search.table import Table
from symapsp._search.values import Batch

_P = ParamSpec("_P")
_T = TypeVar("_T")


class Way(NamedTuple):
    """A shortest path."""

    distance: int
    nodes: list[Values]


class Census(NamedTuple):
    """`depth` is None without a start, and `nearest` also without a deadlock."""

    nodes: int
    edges: int
    deadlocks: int
    depth: int | None
    nearest: Way | None


class Listing(NamedTuple):
    """The nodes in the order of their values, and by position the lightest edge of each pair."""

    nodes: list[Values]
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray


def _widening(
    query: Callable[Concatenate["Explorer", _P], _T],
) -> Callable[Concatenate["Explorer", _P], _T]:
    """Begin again whenever the states outgrow their packing."""

    @wraps(query)
    def run(self: "Explorer", /, *arguments: _P.args, **keywords: _P.kwargs) -> _T:
        while True:
            try:
                return query(self, *arguments, **keywords)
            except Outgrown as outgrown:
                outgrown.wider.report = self.system.report
                self.system = outgrown.wider

    return run


class Explorer:
    """Answers for one graph. It keeps the solved rules between questions, but no states."""

    def __init__(self, subject: Subject) -> None:
        self.system = system_of(subject)

    def followed(self, nodes: Nodes) -> Nodes:
        """The questions take no recipe, since following it may change the packing."""
        return nodes.given(self) if nodes.kind == "recipe" else nodes

    @_widening
    def census(self, distances: bool = True) -> Census:
        has_start = self.system.has_start
        search = self._search(START, hops=not (distances and has_start))
        edges = deadlocks = distance = 0
        nearest: list[tuple[int, int]] = []

        def count(block: Layer, steps: Steps, targets: np.ndarray) -> None:
            nonlocal edges, deadlocks
            if search.stepper.is_simple:
                edges += targets.size
            elif targets.size:
                pairs = (steps.rows << 32) + targets
                loops = targets == numbers_of(block).take(steps.rows)
                if (pairs := pairs[~loops] if loops.any() else pairs).size:
                    pairs.sort()
                    edges += 1 + int(np.count_nonzero(pairs[1:] != pairs[:-1]))
            if (stuck := _without_steps(block, steps)).size:
                deadlocks += stuck.size
                nearest.extend([(distance, int(stuck[0]))] * (not nearest))

        search.watcher = count
        for distance, _ in search.layers():  # noqa: B007
            pass
        nodes = search.table.count
        if not (distances and has_start):
            return Census(nodes, edges, deadlocks, None, None)
        way = Way(nearest[0][0], search.walk_back(nearest[0][1])[::-1]) if nearest else None
        return Census(nodes, edges, deadlocks, distance, way)

    @_widening
    def count(self, nodes: Nodes) -> int:
        return sum(len(states[0]) for states in self._members(nodes, self._most()))

    @_widening
    def members(self, nodes: Nodes) -> Nodes:
        return self._columns(list(self._members(nodes, self._most())))

    @_widening
    def layer_sizes(self, sources: Nodes) -> dict[int, int]:
        sizes: Counter[int] = Counter()
        for distance, layer in self._search(sources).layers():
            sizes[distance] += size_of(layer)
        return sizes

    @_widening
    def within(self, sources: Nodes, low: int | None = None, high: int | None = None) -> Nodes:
        """The nodes at these distances from the sources; without bounds, all that they reach."""
        search, found = self._search(sources, hops=high is None), []
        for distance, layer in search.layers():
            if (low or 0) <= distance and (high is None or distance <= high):
                found.append(layer)
            if high is not None and distance + search.weight > high and _may_stop(search):
                break
        return self._columns([search.states(layer) for layer in found])

    @_widening
    def successors(self, sources: Nodes) -> Nodes:
        search, found = self._search(sources, hops=True), Table(self.system.packing)
        for block, steps in search.steps(slice(1, search.table.count + 1)):
            moved = search.table.find(steps.targets) != numbers_of(block).take(steps.rows)
            found.add(taken(steps.targets, moved.nonzero()[0]))
            if found.count > search.most:
                raise too_many(search.most)
        return self._columns([taken(found.states, slice(1, found.count + 1))])

    @_widening
    def combined(self, a: Nodes, b: Nodes, how: Callable[[Any, Any], Any]) -> Nodes | bool:
        """What an operation or a comparison of Python's sets gives for two sets of nodes."""
        wanted = how({"a", "both"}, {"b", "both"})
        regions = {"a", "b", "both"} if isinstance(wanted, bool) else wanted
        if regions == {"both"} and a.kind in ("all", "where"):
            a, b = b, a
        parts: dict[str, list[States]] = {"a": [], "b": [], "both": []}
        for own, other, alone, shared in ((a, b, "a", "both"), (b, a, "b", "")):
            if {alone, shared} & regions:
                has = self._test(other)
                for states in self._members(own, self._most()):
                    inside = has(states)
                    for region, kept in ((alone, ~inside), (shared, inside)):
                        if region in regions and kept.any():
                            parts[region].append(taken(states, kept.nonzero()[0]))
        if isinstance(wanted, bool):
            return how(*({x for x in (side, "both") if parts[x]} for side in "ab"))
        return self._columns([*parts["a"], *parts["both"], *parts["b"]])

    @_widening
    def contains(self, node: Values) -> bool:
        goal = Nodes("listed", [node])
        if not self.system.has_start:
            return bool(self._legal(goal)[0].size)
        return self._way(START, goal, hops=True) is not None

    @_widening
    def way(self, sources: Nodes, goal: Nodes) -> Way | None:
        """The goal may hold states that are no nodes."""
        return self._way(sources, goal)

    def names(self, walk: Sequence[Values]) -> list[str]:
        """For each step of a walk, the first of the lightest rules that make it."""
        system, count = self.system, len(walk) - 1
        states = system.packing.pack(walk)
        batch = Batch(system.evaluator, taken(states, slice(count)))
        best: dict[int, tuple[int, str]] = {}
        for name, moves in system.rules():
            stepper = system.stepper(moves)
            for steps in stepper.parts(batch, 2**62):
                wanted = taken(states, steps.rows + 1)
                hit = np.logical_and.reduce(
                    [a == b for a, b in zip(steps.targets, wanted, strict=True)]
                )
                for at in hit.nonzero()[0]:
                    row = int(steps.rows[at])
                    weight = stepper.lightest if steps.weights is None else int(steps.weights[at])
                    if row not in best or weight < best[row][0]:
                        best[row] = weight, name
        return [best[row][1] for row in range(count)]

    @_widening
    def listing(self, most_nodes: int, most_edges: int) -> Listing | str:
        """The whole graph, or else the word for what it has too many of. Negative loops stay."""
        parts: list[list[np.ndarray]] = []
        edges = 0

        def keep(block: Layer, steps: Steps, heads: np.ndarray) -> None:
            nonlocal edges
            tails, weights = numbers_of(block).take(steps.rows), search.stepper.weights(steps)
            order = np.lexsort((weights, pairs := (tails << 32) + heads))
            order = order[np.diff(pairs[order], prepend=0) != 0]
            edges += int(np.count_nonzero(proper := tails[order] != heads[order]))
            if edges > most_edges:
                raise TooMany
            order = order[proper | (weights[order] < 0)]
            parts.append([tails[order], heads[order], weights[order]])

        try:
            search = self._search(START, hops=True, most=most_nodes)
            search.watcher = keep
            for _ in search.layers():
                pass
        except TooMany:
            return "edges" if edges > most_edges else "nodes"
        nodes = self.system.packing.unpack(search.states(slice(1, search.table.count + 1)))
        order = sorted(range(len(nodes)), key=nodes.__getitem__)
        places = np.zeros(len(nodes) + 1, np.int64)
        places[1:][order] = np.arange(len(nodes))
        tails, heads, weights = joined(parts, 3)
        tails, heads = places[tails], places[heads]
        by_pair = np.argsort((tails << 32) + heads)
        return Listing(
            [nodes[at] for at in order], tails[by_pair], heads[by_pair], weights[by_pair]
        )

    def _most(self) -> int:
        return most_states(self.system)

    def _search(self, sources: Nodes, hops: bool = False, most: int | None = None) -> Search:
        return Search(self.system, lambda end: self._sources(sources, end), hops=hops, most=most)

    def _columns(self, parts: Sequence[States]) -> Nodes:
        """Independent of the packing, which may change."""
        packing = self.system.packing
        states = joined(parts, packing.width)
        kinds = [np.min_scalar_type(-size - 1) for size in packing.sizes]
        columns = [packing.column(states, i).astype(kind) for i, kind in enumerate(kinds)]
        return Nodes("columns", columns) if columns else Nodes("listed", [()] * len(states[0]))

    def _packed(self, nodes: Nodes) -> States:
        if nodes.kind == "listed":
            columns = list(zip(*nodes.given, strict=True)) or [()] * len(self.system.packing.sizes)
        else:
            columns = nodes.given
        self.system.make_room([int(np.max(column, initial=0)) for column in columns])
        return self.system.packing.pack_columns(
            columns, len(columns[0] if columns else nodes.given)
        )

    def _legal(self, nodes: Nodes) -> States:
        states = self._packed(nodes)
        return taken(states, self.system.is_legal(states).nonzero()[0])

    def _test(self, nodes: Nodes) -> Callable[[States], np.ndarray]:
        """Which of some nodes lie in the set."""
        if nodes.kind == "all":
            return lambda states: np.ones(len(states[0]), bool)
        if nodes.kind == "where":
            return partial(self.system.holds, nodes.given)
        table = self._search(nodes, hops=True).table
        return lambda states: table.find(states) != 0

    def _members(self, nodes: Nodes, most: int) -> Iterator[States]:
        count = 0
        try:
            for states in self._sources(nodes, most):
                if (count := count + len(states[0])) > most:
                    raise TooMany
                yield states
        except TooMany:
            raise too_many(most) from None

    def _sources(self, nodes: Nodes, most: int) -> Iterator[States]:
        system = self.system
        if nodes.kind in ("listed", "columns"):
            yield self._packed(nodes)
        elif nodes.kind == "start":
            yield from system.start(most)
        elif nodes.kind != "deadlocks" and not system.has_start:
            yield from system.solutions(nodes.given, most)
        elif nodes.kind == "deadlocks":
            search, stuck = self._search(START, hops=True), []
            search.watcher = lambda block, steps, _: stuck.append(_without_steps(block, steps))
            for _ in search.layers():
                pass
            yield from map(search.states, stuck)
        else:
            search = self._search(START, hops=True)
            for _, layer in search.layers():
                yield from map(search.states, self._among(search, layer, nodes))

    def _among(self, search: Search, layer: Layer, goal: Nodes) -> Iterator[Layer]:
        """The states of the layer that meet a condition, or are deadlocks."""
        if goal.kind == "deadlocks":
            yield from (_without_steps(*found) for found in search.steps(layer))
            return
        for block in search.blocks(layer):
            if goal.kind == "all":
                yield block
            else:
                yield numbers_of(block)[self.system.holds(goal.given, search.states(block))]

    def _way(self, sources: Nodes, goal: Nodes, hops: bool = False) -> Way | None:
        system = self.system
        search = self._search(sources, hops)
        ends: Callable[[int], Iterator[States]] | None = None
        if goal.kind in ("listed", "columns"):
            ends = lambda _: iter([self._legal(goal)])  # noqa: E731
        elif goal.kind == "start" and system.has_start:
            ends = system.start
        elif goal.kind == "where" and system.names_one_state(goal.given):
            ends = lambda most: system.solutions(goal.given, most)  # noqa: E731
        if not ends:
            goal = ALL if goal.kind == "start" else goal
            return _first_hit(search, lambda layer: self._among(search, layer, goal))
        other = Search(system, ends, backward=True, hops=True)
        if not other.table.count:
            return None
        if search.weight and other.stepper.is_closed >= search.stepper.is_closed:
            try:
                return _from_both_ends(search, other)
            except LimitError as error:
                if other.stepper.is_closed or isinstance(error, Unsuited):
                    raise
                # A rule that forgets a wide field has too many steps backwards.
                search, other = self._search(sources, hops), Search(system, ends, hops=True)
        return _first_hit(search, lambda layer: _shared(search, layer, other))


def _may_stop(search: Search) -> bool:
    """Whether no edge that is yet to be seen can be negative."""
    return bool(search.weight) or search.stepper.lightest >= 0


def _without_steps(block: Layer, steps: Steps) -> np.ndarray:
    stuck = np.ones(size_of(block), bool)
    stuck[steps.rows] = False
    return numbers_of(block)[stuck] if stuck.any() else steps.rows[:0]


def _shared(search: Search, layer: Layer, other: Search) -> Iterator[Layer]:
    for block in search.blocks(layer):
        yield numbers_of(block)[other.table.find(search.states(block)) != 0]


def _first(parts: Iterator[Layer]) -> int:
    """The first number in them, or 0."""
    return next((int(numbers_of(part_of(part, 0, 1))[0]) for part in parts if size_of(part)), 0)


def _first_hit(search: Search, hits: Callable[[Layer], Iterator[Layer]]) -> Way | None:
    way = None
    for distance, layer in search.layers():
        if way is None and (number := _first(hits(layer))):
            way = Way(distance, search.walk_back(number)[::-1])
            if _may_stop(search):
                break
    return way


def _from_both_ends(forth: Search, back: Search) -> Way | None:
    """Extend the side that has done less. The first state that both have is on the way."""
    sides = [(forth, forth.layers()), (back, back.layers())]
    forth.beside, back.beside = back.table, forth.table
    for side, layers in sides:
        if not (found := next(layers, None)):
            return None
        met, layer = side, found[1]
    while not (number := _first(_shared(met, layer, back if met is forth else forth))):
        met, layers = min(sides, key=lambda side: side[0].table.count + side[0].sizes[-1])
        if not (found := next(layers, None)):
            return None
        layer = found[1]
    state = met.states(slice(number, number + 1))
    before, after = (side.walk_back(int(side.table.find(state)[0])) for side in (forth, back))
    nodes = before[::-1] + after[1:]
    return Way((len(nodes) - 1) * forth.weight, nodes)
