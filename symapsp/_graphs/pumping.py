"""Looks for a pump: a firing sequence that can be repeated for ever while a place grows.

A sequence is one if it takes from no place more than it gives back, and none of its transitions
is held `below` a number of tokens in a place that grows. So there is no false alarm. With inhibitor
arcs a net may grow without any pump, and then the search does not end.
"""

import heapq
import itertools
import math
from collections import Counter, deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from random import Random

from explicit._base.errors import InputError
from explicit._base.text import plain, quoted
from symapsp._diagrams.limits import checkpoint
from symapsp._readers.net import Net

_WORK_IN_A_STEP = 1_000  # a unit of work is about one look at an arc
_MOST_CELLS = 2**22  # in the markings that the breadth-first search keeps
_ANCESTORS = 32
_LONGEST_PUMP = 2**20
_SHOWN = 20

Effect = Mapping[int, int]  # the places that change, and by how much


def refuse_unbounded(net: Net) -> None:
    """Raise `InputError` if the net has a pump. This may run until a limit is reached."""
    for _ in search_for_pump(net):
        pass


def search_for_pump(net: Net) -> Iterator[None]:
    """`refuse_unbounded` in steps of about a millisecond. They end if the net is bounded."""
    done = 0
    for work in _Search(net).run():
        done += work
        if done >= _WORK_IN_A_STEP:
            done = 0
            checkpoint()
            yield


class _Search:
    """Each of its generators yields the work that it has done since it last did."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.effects: dict[int, Effect] = {}
        for t, (_, take, give, _) in enumerate(net.transitions):
            changes = {p: give.get(p, 0) - take.get(p, 0) for p in (*take, *give)}
            if effect := {p: change for p, change in changes.items() if change}:
                self.effects[t] = effect

    def run(self) -> Iterator[int]:
        if (yield from self._has_weighting()):
            return
        walks = self._walks()
        for work in self._breadth_first():
            if work is None:
                return
            yield work
            while work > 0:
                work -= (walked := next(walks))
                yield walked
        yield from walks

    def _enabled(self, t: int, marking: Sequence[int]) -> bool:
        _, take, _, below = self.net.transitions[t]
        return all(marking[p] >= n for p, n in take.items()) and all(
            marking[p] < n for p, n in below.items()
        )

    def _has_weighting(self) -> Generator[int, None, bool]:
        """Whether weights on the places prove that the net is bounded from any marking.

        No transition may raise the weighted sum, and a place needs a positive weight unless all
        that fill it stop at a bound. Fourier-Motzkin elimination decides that, or gives up. A row
        says that its sum over the weights is at most 0, or below 0 if it is strict.
        """
        rows: dict[frozenset[tuple[int, int]], bool] = {}
        holding: list[dict[frozenset[tuple[int, int]], int]] = [{} for _ in self.net.places]

        def add(row: Effect, strict: bool) -> None:
            unit = math.gcd(*row.values())
            key = frozenset((p, factor // unit) for p, factor in row.items() if factor)
            rows[key] = strict or rows.get(key, False)
            for p, factor in key:
                holding[p][key] = factor

        def growth(p: int) -> int:
            positive = sum(factor > 0 for factor in holding[p].values())
            return positive * (len(holding[p]) - positive) - len(holding[p])

        for p in range(len(holding)):
            add({p: -1}, False)
        for t, effect in self.effects.items():
            add(effect, False)
            for p, change in effect.items():
                if change > 0 and p not in self.net.transitions[t].below:
                    add({p: -1}, True)
            yield 4 * len(effect)
        budget = 20_000 + 30 * sum(map(len, rows))
        queue = sorted((growth(p), p) for p in range(len(holding)))
        while queue:
            before, p = heapq.heappop(queue)
            yield len(holding[p])
            if (now := growth(p)) > before:
                heapq.heappush(queue, (now, p))
                continue
            used = [(key, factor, rows.pop(key)) for key, factor in holding[p].items()]
            for key, _, _ in used:
                for q, _ in key:
                    del holding[q][key]
            above, beneath = [x for x in used if x[1] > 0], [x for x in used if x[1] < 0]
            for (a, x, a_strict), (b, y, b_strict) in itertools.product(above, beneath):
                row = {q: -y * factor for q, factor in a}
                for q, factor in b:
                    row[q] = row.get(q, 0) + x * factor
                budget -= len(row)
                if budget < 0 or ((a_strict or b_strict) and not any(row.values())):
                    return False
                if any(row.values()):
                    add(row, a_strict or b_strict)
                yield 2 * len(row)
        return True

    def _breadth_first(self) -> Iterator[int | None]:
        """Compare each marking with those before it. Yields None if there are no more markings."""
        start = self.net.marking
        reached_by: dict[tuple[int, ...], tuple[tuple[int, ...], int, int]] = {
            start: (start, -1, 0)
        }
        queue = deque([start])
        while queue:
            marking = queue.popleft()
            depth = reached_by[marking][2] + 1
            for t, effect in self.effects.items():
                yield 1 + len(effect)
                if not self._enabled(t, marking):
                    continue
                changed = list(marking)
                for p, change in effect.items():
                    changed[p] += change
                yield len(changed) // 50
                if (following := tuple(changed)) in reached_by:
                    continue
                if len(reached_by) * (len(start) + 30) > _MOST_CELLS:
                    return
                reached_by[following] = marking, t, depth
                queue.append(following)
                earlier, sequence = following, list[int]()
                while len(sequence) < min(depth, _ANCESTORS):
                    earlier, fired, _ = reached_by[earlier]
                    sequence.append(fired)
                    if all(map(int.__le__, earlier, following)):
                        gains = dict(enumerate(map(int.__sub__, following, earlier)))
                        self._refuse_pump(depth - len(sequence), sequence[::-1], gains)
                yield len(sequence) * (2 + len(start) // 50)
        yield None

    def _walks(self) -> Iterator[int]:
        """Walks from the start: many short ones and a few long ones, each with its own tastes."""
        wakes: dict[tuple[int, bool], list[int]] = {}  # what a rise or a fall of a place may enable
        for t in self.effects:
            _, take, _, below = self.net.transitions[t]
            for key in [(p, True) for p in take] + [(p, False) for p in below]:
                wakes.setdefault(key, []).append(t)
        chance = Random(0)
        for number in itertools.count(1):
            greed, noise = chance.choice((0, 1)), chance.choice((0, 0, 0, 0.02, 1))
            ranks = {
                t: chance.random() - greed * (sum(effect.values()) >= 0) * chance.random()
                for t, effect in self.effects.items()
            }
            yield 1 + 3 * len(ranks)
            length = (number & -number) ** 2 * (100 + 10 * len(ranks))
            yield from itertools.islice(self._walk(ranks, noise, wakes, chance), length)

    def _walk(
        self,
        ranks: dict[int, float],
        noise: float,
        wakes: Mapping[tuple[int, bool], list[int]],
        chance: Random,
    ) -> Iterator[int]:
        """Always fire the enabled transition of least rank.

        That leaves most of a large net at rest, and so soon repeats itself, which shows against
        an anchor that moves on at doubling intervals (Brent). The transitions of a cycle that
        gains nothing fall back in the ranks.
        """
        marking = list(self.net.marking)
        waiting = sorted((rank, t) for t, rank in ranks.items())
        queued = set(ranks)
        gains: Counter[int] = Counter()  # since the anchor
        sequence: list[int] = []
        losing, interval = 0, 1
        for fired in itertools.count(1):
            work = 10
            while waiting:
                rank, t = heapq.heappop(waiting)
                work += 3
                if rank != ranks[t]:
                    heapq.heappush(waiting, (ranks[t], t))
                elif self._enabled(t, marking):
                    break
                else:
                    queued.remove(t)
            else:
                return
            if chance.random() < noise:
                ranks[t] += chance.random()
            heapq.heappush(waiting, (ranks[t], t))
            sequence.append(t)
            for p, change in self.effects[t].items():
                marking[p] += change
                losing += (gains[p] + change < 0) - (gains[p] < 0)
                gains[p] += change
                for other in wakes.get((p, change > 0), ()):
                    work += 1
                    if other not in queued:
                        queued.add(other)
                        heapq.heappush(waiting, (ranks[other], other))
            if not losing:
                self._refuse_pump(fired - len(sequence), sequence, gains)
                if not any(gains.values()):
                    ranks.update({t: ranks[t] + 1 + chance.random() for t in sequence})
                    interval = max(interval // 4, len(sequence))
            if not losing or len(sequence) >= interval:
                interval = min(interval + len(sequence), _LONGEST_PUMP)
                gains, sequence, losing = Counter(), [], 0
            yield work

    def _refuse_pump(self, prefix: int, sequence: list[int], gains: Effect) -> None:
        """Raise if a sequence that loses nothing, fired after `prefix` others, is a pump."""
        places, _, transitions = self.net
        growing = {p for p, gain in gains.items() if gain}
        if not growing or any(not growing.isdisjoint(transitions[t].below) for t in sequence):
            return
        names = [plain(transitions[t].name[:60]) for t in sequence[:_SHOWN]]
        if len(sequence) > _SHOWN:
            names.append(f"and {len(sequence) - _SHOWN:,} more")
        when = f"After {prefix:,} firing{'s' * (prefix > 1)}" if prefix else "From the start"
        raise InputError(
            f"The net is unbounded: the place {quoted(places[min(growing)], 60)} grows without "
            f"limit. {when}, this sequence can fire again and again: {', '.join(names)}. "
            "Give the place a capacity, or a complementary place."
        )
