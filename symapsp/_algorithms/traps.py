"""The attractors of an asynchronous Boolean network, each inside its trap space.

A trap space is a subcube that no step leaves, so it holds an attractor. It is far cheaper to find
than the nodes of that attractor. Sets here have at most one pivot or one subcube of each colour.
"""

from collections.abc import Collection

from symapsp._algorithms.batches import alike, varying
from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation
from symapsp._graphs.boolean import fields_read, flip, rules_of, variable
from symapsp._graphs.events import Events, joined
from symapsp._graphs.reach import reach

_GROWTH = 1.05
_ROUNDS_PER_EVENT = 32


class Traps:
    def __init__(self, events: Events) -> None:
        self._space, self._fields = events.space, varying(events)
        self._flips = {
            i: variable(self._space, i).choose(~rule, rule)
            for i, rule in rules_of(events).items()
            if events.changing[i]
        }

    def around(self, pivots: Relation) -> tuple[Relation, list[int]]:
        """The least trap spaces that hold the pivots, and the variables that are free in any."""
        trap, free, before = pivots, set[int](), None
        while trap != before:
            announce(f"trap spaces, with {len(free):,} free variables")
            before = trap
            for i, flips in self._flips.items():
                if outside := alike(trap & flips, [i]) - trap:
                    trap |= alike(trap & alike(outside, self._fields), [i])
                    free.add(i)
        return trap, sorted(free)

    def attractors(self, pivots: Relation) -> Relation:
        """All nodes of the attractors in which the pivots lie.

        An attractor is a product over the feedback loops that are left in its trap space. For while
        a loop waits, those that regulate it can go to any of their states.
        """
        import networkx as nx

        trap, free = self.around(pivots)
        flips = {i: _simplified(self._flips[i], trap) for i in free}
        reads = {i: fields_read(flips[i]).intersection(free) for i in free}
        loops = nx.condensation(nx.DiGraph(reads).reverse())
        found = alike(pivots, free)
        for loop in nx.topological_sort(loops):
            found &= self._of_loop(loops.nodes[loop]["members"], flips, found, pivots)
        return found

    def _of_loop(
        self, loop: Collection[int], flips: dict[int, Relation], above: Relation, pivots: Relation
    ) -> Relation:
        others = [i for i in self._fields if i not in loop]
        colours, events = alike(pivots, self._fields), []
        for i in sorted(loop):
            able, x = joined(above, flips[i], "v", others), variable(self._space, i)
            events.append(flip(i, _simplified(able, colours).choose(~x, x)))
        return _spread(Events(events, self._space.everything), alike(pivots, others))


def _spread(events: Events, seen: Relation) -> Relation:
    """`reach`, by the steps that keep the diagram small.

    A large attractor is often nearly a subcube, while most sets on the way to it are irregular.
    """
    level, size = events.space.bdd.level_of_var, seen.size
    parts = sorted(events.parts, key=lambda event: -level(f"v{min(event.changes)}_0"))
    for _ in range(_ROUNDS_PER_EVENT * len(parts)):
        announce(f"the nodes of the attractors ({size:,} diagram nodes)")
        before, least = seen, None
        for event in parts:
            if (more := seen | event.image(seen)) == seen:
                continue
            if (grown := more.size) <= _GROWTH * size:
                size, seen = grown, more
            elif least is None or grown < least[0]:
                least = grown, more
        if seen is before:
            if least is None:
                return seen
            size, seen = least
    return reach(events, seen)  # which copes with any depth


def _simplified(nodes: Relation, care: Relation) -> Relation:
    return Relation(nodes.space, nodes.space.manager.restrict(nodes.function, care.function))
