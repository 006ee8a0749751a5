"""The operators of CTL as fixed points, under fairness.

Clarke, Emerson and Sistla, "Automatic Verification of Finite-State Concurrent Systems Using
Temporal Logic Specifications".
"""

from collections.abc import Sequence
from functools import cached_property

from symapsp._algorithms.recurrence import hull, recurring
from symapsp._diagrams.space import Relation
from symapsp._graphs.definition import Definition
from symapsp._graphs.reach import reach


class Runs:
    """The endless runs of a graph that visit each `fair` set for ever. A deadlock repeats."""

    def __init__(self, graph: Definition, fair: Sequence[Relation]) -> None:
        self._events, self._nodes, self._fair = graph.events, graph.nodes, fair

    @cached_property
    def _live(self) -> Relation:
        """The nodes that have such a run."""
        return self.EG(self._nodes) if self._fair else self._nodes

    def EX(self, p: Relation) -> Relation:
        p &= self._live
        return (self._events.preimage(p) & self._nodes) | self._events.stuck(p)

    def EU(self, p: Relation, q: Relation) -> Relation:
        q &= self._live
        return reach(self._events, q, p | q, backward=True)

    def EG(self, p: Relation) -> Relation:
        resting = self._events.stuck(p)
        for goal in self._fair:
            resting &= goal
        # What leads to a deadlock is settled, and the hull would have to peel it off step by step.
        settled = reach(self._events, resting, p, backward=True) if resting else resting
        cycling = hull(recurring(self._events), p - settled, self._fair)
        return settled | reach(self._events, cycling, p - settled, backward=True)

    def EF(self, p: Relation) -> Relation:
        return self.EU(self._nodes, p)

    def AX(self, p: Relation) -> Relation:
        return self._nodes - self.EX(self._nodes - p)

    def AF(self, p: Relation) -> Relation:
        return self._nodes - self.EG(self._nodes - p)

    def AG(self, p: Relation) -> Relation:
        return self._nodes - self.EF(self._nodes - p)

    def AU(self, p: Relation, q: Relation) -> Relation:
        waiting = self._nodes - q
        return self._nodes - self.EU(waiting, waiting - p) - self.EG(waiting)
