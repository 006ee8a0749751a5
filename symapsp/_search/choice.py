"""Lets both engines try a question, and gives more time to the explicit one once it is promising.

Nothing here loads NumPy before the diagrams have had their head start.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, TypeVar
from weakref import WeakKeyDictionary, WeakSet

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import watch
from symapsp._diagrams.race import Share, Withdrawn, race
from symapsp._graphs.definition import Definition
from symapsp._search.engines import ASKED_FOR, Choice, Engine, choosing, current
from symapsp._search.subjects import Model, Subject, Switches, Unsuited, subject_of

if TYPE_CHECKING:
    from symapsp._search.queries import Explorer
    from symapsp._search.search import Search

_T = TypeVar("_T")

# Shares of time, where the diagrams have 1.
_UNPROMISING, _FAVOURED, _PROMISING = 0.2, 20.0, math.inf
_HEAD_START, _HEAD_START_OF_NETS = 0.25, 1.5  # seconds of the processor
_PATIENCE = 0.3  # the diagrams get this part of the time that the explicit search should take
_POWER_LAW = 0.7  # layers that grow without end, like a power, keep 3/4 of their slope
_SHUFFLED_VALUES = 5  # states that always hold so many different values are taken for permutations,
_FAVOURED_STATES = 2**22  # on which the explicit search goes first for so many states
# Shares of the memory. The diagrams leave the rest to a search that should fit, and any other
# search leaves it to them.
_CROWDED, _FULL = 0.4, 0.75

_suits_explicit: "WeakSet[Definition]" = WeakSet()
_idle: "WeakKeyDictionary[Definition, Explorer]" = WeakKeyDictionary()


def either(
    graph: Definition,
    symbolic: Callable[[], _T],
    explicit: Callable[["Explorer"], _T],
    whole: bool = True,
) -> _T:
    """The first answer. `whole` says that the explicit search cannot stop early."""
    choice = current.get() or Choice()
    if choice.forced == "symbolic" or (subject := subject_of(graph)) is None:
        return symbolic()
    if choice.forced == "explicit":
        choice.engine, choice.reason = "explicit", ASKED_FOR
        with _explorer(graph, subject, partial(_refuse_depth, choice.most_layers)) as own:
            return explicit(own)
    contest = _Contest(graph, subject, whole)
    entries: list[tuple[Share, Callable[[], tuple[Engine, _T]]]] = [
        (contest.symbolic_share, lambda: contest.symbolic(symbolic)),
        (contest.explicit_share, lambda: contest.explicit(explicit)),
    ]
    if contest.won_before:
        choice.engine, answer = race(entries[::-1], restless=0)
    else:
        alone = _HEAD_START if isinstance(subject, Model | Switches) else _HEAD_START_OF_NETS
        choice.engine, answer = race(entries, restless=1, head_start=alone)
    choice.reason = contest.reason(choice.engine)
    (_suits_explicit.add if choice.engine == "explicit" else _suits_explicit.discard)(graph)
    return answer


@contextmanager
def _explorer(
    graph: Definition, subject: Subject, report: Callable[["Search"], None]
) -> Iterator["Explorer"]:
    """The one that has solved the graph's rules, unless another thread is using it."""
    from symapsp._search.queries import Explorer

    own = _idle.pop(graph, None) or Explorer(subject)
    own.system.report = report
    try:
        yield own
    finally:
        own.system.report = lambda search: None
    _idle[graph] = own


def _refuse_depth(most: int | None, search: "Search") -> None:
    if most is not None and len(search.sizes) > most:
        raise Unsuited(f"The search is more than {most:,} steps deep.")


class _Contest:
    def __init__(self, graph: Definition, subject: Subject, whole: bool) -> None:
        self._graph, self._subject, self._whole = graph, subject, whole
        self.won_before = graph in _suits_explicit
        self._began = time.process_time()
        self._failures: dict[Engine, LimitError] = {}
        self._explicit_began = 0.0  # its thread's time when it was ready to search
        self._share = _FAVOURED if self.won_before else _UNPROMISING
        self._states, self._bound = 0, math.inf
        self._varieties: set[int] = set()
        self._fits, self._spent = False, 0.0

    def symbolic_share(self) -> float:
        if self._fits and watch.memory_share > _CROWDED and not self._failures:
            raise LimitError("The diagrams left the memory to the explicit search.")
        # A turn of the search ends only with a block, so it may have had more than its share.
        searched = self._spent - self._explicit_began
        owed = self._states and searched > self._share * self._waited()
        return math.inf if owed and not self._failures else 1

    def _waited(self) -> float:
        return time.process_time() - self._began - self._spent

    def explicit_share(self) -> float:
        self._spent = time.thread_time()
        overdue = _PATIENCE * (self._spent - self._explicit_began) > self._waited()
        if self._share == _PROMISING and overdue:
            self._share = 1
        if not self._fits and watch.memory_share > _FULL and not self._failures:
            raise LimitError(f"It left the memory to the diagrams, after {self._states:,} states.")
        return self._share

    def symbolic(self, work: Callable[[], _T]) -> tuple[Engine, _T]:
        try:
            with choosing("symbolic"):
                return "symbolic", work()
        except LimitError as error:
            raise self._failed("symbolic", error) from None

    def explicit(self, work: Callable[["Explorer"], _T]) -> tuple[Engine, _T]:
        try:
            with _explorer(self._graph, self._subject, self._look_ahead) as own:
                if isinstance(self._subject, Model | Switches):
                    self._bound = min(math.prod(own.system.packing.sizes), 2**1000)
                return "explicit", work(own)
        except LimitError as error:
            raise self._failed("explicit", error) from None

    def _look_ahead(self, search: "Search") -> None:
        """Weigh the time that the diagrams have had against what the search should still take."""
        sizes, states = search.sizes, search.table.count
        self._spent, self._states = time.thread_time(), states
        self._explicit_began = self._explicit_began or self._spent
        total = min(outlook(sizes, states, ends=self._bound <= search.most), self._bound)
        expected = (self._spent - self._explicit_began) * total / states
        promising = len(sizes) > 1 and self._waited() > _PATIENCE * expected
        shuffles = self._shuffles(search)
        if (shuffles or self.won_before) and states < _FAVOURED_STATES:
            self._share = _FAVOURED
        elif promising:
            self._share = _PROMISING
        else:
            self._share = 1 if shuffles and not self._whole else _UNPROMISING
        self._fits = total <= search.most or (shuffles and not self._whole)

    def _shuffles(self, search: "Search") -> bool:
        """Whether the last state of each layer had the same, large number of different values."""
        if isinstance(self._subject, Model) and len(self._varieties) < 2:
            self._varieties.add(len(set(search.newest())))
        return len(self._varieties) == 1 and min(self._varieties) >= _SHUFFLED_VALUES

    def _failed(self, engine: Engine, error: LimitError) -> Exception:
        if str(error).startswith("The time limit"):
            return error
        self._failures[engine] = LimitError(str(error))  # without the frames, which hold its memory
        if len(self._failures) == 1:
            return Withdrawn()
        symbolic, explicit = (str(self._failures[each]) for each in ("symbolic", "explicit"))
        return LimitError(f"{symbolic} The explicit search failed too. {explicit}")

    def reason(self, winner: Engine) -> str:
        loser: Engine = "explicit" if winner == "symbolic" else "symbolic"
        if loser in self._failures:
            return f"the {loser} engine gave up. {str(self._failures[loser]).partition('. ')[0]}"
        if winner == "explicit":
            return "both engines tried, and it finished first"
        if not self._states:
            return "it finished before the explicit search began"
        return f"it finished while the explicit search was at {self._states:,} states"


def outlook(sizes: Sequence[int], states: int, ends: bool = False) -> float:
    """A guess at all states, if the sizes of the layers so far go on along a bell curve.

    Unless it is known that the search `ends`, they must bend more than a power of the depth.
    """
    if (span := len(sizes) // 5) == 0:
        return math.inf
    end = len(sizes)
    stride = max(span // 16, 1)
    a, b, c = (
        math.log(sum(sizes[end - k * span - 1 : end - (k + 1) * span - 1 : -stride]))
        for k in (2, 1, 0)
    )
    if not ends and c - b > max(_POWER_LAW * (b - a), 0):
        return math.inf
    slope, bend = c - b, min(c - 2 * b + a, 0.0)
    ahead = height = 0.0
    for _ in range(60):
        slope += bend
        ahead += math.exp(min(height := height + slope, 300))
    return states + ahead * sum(sizes[end - 1 : end - span - 1 : -stride]) * stride
