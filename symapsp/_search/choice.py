"""Lets both engines try a question, and gives more time to the explicit one once it is promising.

Nothing here loads NumPy before the diagrams have had their head start.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeVar
from weakref import WeakSet

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import watch
from symapsp._diagrams.race import Withdrawn, race
from symapsp._graphs.definition import Definition
from symapsp._search.subjects import Model, Subject, Switches, subject_of

if TYPE_CHECKING:
    from symapsp._search.queries import Explorer

Engine = Literal["symbolic", "explicit"]
_T = TypeVar("_T")

# Shares of time, where the diagrams have 1.
_HEAD_START, _UNPROMISING, _PROMISING = 2.5, 0.2, 10.0
_PATIENCE = 0.5  # the diagrams get this part of the time that the explicit search should take
_MOST_SHUFFLED = 2**48
_MEMORY_SHARE = 0.75  # beyond this, an unpromising search leaves the rest to the diagrams


@dataclass
class Choice:
    """The engine that must answer, if any; and the one that last did, with the reason."""

    forced: Engine | None = None
    engine: Engine = "symbolic"
    reason: str = "only diagrams can search this kind of graph"


_choice: ContextVar[Choice | None] = ContextVar("choice", default=None)
_suits_explicit: "WeakSet[Definition]" = WeakSet()


@contextmanager
def choosing(forced: Engine | None) -> Iterator[Choice]:
    choice = (
        Choice(forced, "symbolic", "--engine asks for it")
        if forced == "symbolic"
        else Choice(forced)
    )
    outside = _choice.set(choice)
    try:
        yield choice
    finally:
        _choice.reset(outside)


def either(
    graph: Definition,
    symbolic: Callable[[], _T],
    explicit: Callable[["Explorer"], _T],
    whole: bool = True,
) -> _T:
    """The first answer. `whole` says that the explicit search cannot stop early."""
    choice = _choice.get() or Choice()
    if choice.forced == "symbolic" or (subject := subject_of(graph)) is None:
        return symbolic()
    if choice.forced == "explicit":
        choice.engine, choice.reason = "explicit", "--engine asks for it"
        return explicit(explorer(subject))
    contest = _Contest(subject, whole, graph in _suits_explicit)
    entries = [
        (contest.symbolic_share, lambda: contest.symbolic(symbolic)),
        (contest.explicit_share, lambda: contest.explicit(explicit)),
    ]
    choice.engine, answer = race(entries[::-1] if contest.won_before else entries)
    choice.reason = contest.reason(choice.engine)
    (_suits_explicit.add if choice.engine == "explicit" else _suits_explicit.discard)(graph)
    return answer


def explorer(subject: Subject) -> "Explorer":
    from symapsp._search.queries import Explorer

    return Explorer(subject)


class _Contest:
    def __init__(self, subject: Subject, whole: bool, won_before: bool) -> None:
        self._subject, self._whole, self.won_before = subject, whole, won_before
        self._began = time.process_time()
        self._failures: dict[Engine, LimitError] = {}
        self._explicit_began: float | None = None  # its thread's time when it was ready to search
        self._share = _PROMISING if won_before else _UNPROMISING
        self._states, self._bound, self._least_share = 0, math.inf, self._share

    def symbolic_share(self) -> float:
        return _HEAD_START if self._explicit_began is None else 1

    def explicit_share(self) -> float:
        return self._share

    def symbolic(self, work: Callable[[], _T]) -> tuple[Engine, _T]:
        try:
            with choosing("symbolic"):
                return "symbolic", work()
        except LimitError as error:
            raise self._failed("symbolic", error) from None

    def explicit(self, work: Callable[["Explorer"], _T]) -> tuple[Engine, _T]:
        self._explicit_began = 0.0
        try:
            own = explorer(self._subject)
            own.system.report = self._look_ahead
            if isinstance(self._subject, Model | Switches):
                self._bound = min(math.prod(own.system.packing.sizes), 2**1000)
            if isinstance(self._subject, Model) and _shuffles(self._subject):
                large = _UNPROMISING if self._whole else 1
                share = _PROMISING if self._bound <= _MOST_SHUFFLED else large
                self._share = self._least_share = max(self._least_share, share)
            return "explicit", work(own)
        except LimitError as error:
            raise self._failed("explicit", error) from None

    def _look_ahead(self, sizes: Sequence[int], states: int) -> None:
        """Weigh the time that the diagrams have had against what the search should still take."""
        spent, self._states = time.thread_time(), states
        self._explicit_began = self._explicit_began or spent
        expected = (
            (spent - self._explicit_began) * min(outlook(sizes, states), self._bound) / states
        )
        waited = time.process_time() - self._began - spent
        promising = len(sizes) > 1 and waited > _PATIENCE * expected
        self._share = _PROMISING if promising else self._least_share
        if self._share < 1 and watch.memory_share > _MEMORY_SHARE and not self._failures:
            raise LimitError(f"It left the memory to the diagrams, after {states:,} states.")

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
        if self._explicit_began is None:
            return "it finished before the explicit search began"
        return f"it finished while the explicit search was at {self._states:,} states"


def outlook(sizes: Sequence[int], states: int) -> float:
    """A guess at all states, if the sizes of the layers so far go on along a bell curve."""
    if (span := len(sizes) // 5) == 0:
        return math.inf
    end = len(sizes)
    stride = max(span // 16, 1)
    a, b, c = (
        math.log(sum(sizes[end - k * span - 1 : end - (k + 1) * span - 1 : -stride]))
        for k in (2, 1, 0)
    )
    slope, bend = c - b, min(c - 2 * b + a, 0.0)
    ahead = height = 0.0
    for _ in range(60):
        slope += bend
        ahead += math.exp(min(height := height + slope, 300))
    return states + ahead * sum(sizes[end - 1 : end - span - 1 : -stride]) * stride


def _shuffles(model: Model) -> bool:
    """Whether the rules move values between many fields, or each rewrite most, as puzzles do."""
    copied = set()
    for clause in model.clauses:
        for test in clause.when._parts if clause.when._op == "all" else [clause.when]:
            fields = dict(test._mentions) if test._op == "==0" and len(test._mentions) == 2 else {}
            if len(set(fields.values())) == 2 and model.sizes[fields["v"]] > 2:
                copied.add(fields["v"])
    changed = sum(len(clause.changes) for clause in model.clauses)
    count = len(model.sizes)
    return len(copied) >= 5 or (count >= 5 and 2 * changed > count * len(model.clauses))
