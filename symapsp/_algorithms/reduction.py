"""Shrinks an asynchronous Boolean network to a core whose attractors point to all of its own.

A variable that does not regulate itself is replaced by its rule, as if it always moved first
(Naldi, Remy, Thieffry and Chaouiya, "Dynamically consistent reduction of logical regulatory
graphs"). Every node reaches one in which all such variables are at rest, and every step of the
core is a path between two of those. So each attractor holds an attractor of the core (Tonello and
Paulevé, "Attractor identification in asynchronous Boolean dynamics with network reduction").
"""

import heapq
from random import Random

from symapsp._algorithms.batches import varying
from symapsp._diagrams.limits import announce
from symapsp._diagrams.space import Relation
from symapsp._graphs.boolean import fields_read, flip, rules_of, variable
from symapsp._graphs.events import Events, joined

_LARGEST_RULE = 2_000  # diagram nodes


def is_boolean(events: Events) -> bool:
    """Whether each field is one bit, and no event changes two."""
    bits = all(field.size == 2 for field in events.space.fields)
    return bits and all(len(event.changes) <= 1 for event in events.parts)


class Reduced:
    """The core's `events`. They neither read nor change a variable that was replaced."""

    def __init__(self, events: Events) -> None:
        self._space = space = events.space
        self._rules = rules_of(events)
        self._replaced: dict[int, Relation] = {}
        announce("reducing the network")
        self._reduce()
        self._rules = {i: rule for i, rule in self._rules.items() if rule != variable(space, i)}
        self.events = Events((flip(i, rule) for i, rule in self._rules.items()), space.everything)

    def _reduce(self) -> None:
        """Replace first the variables that link the fewest others."""
        rules, space = self._rules, self._space
        reads = {i: fields_read(rule) for i, rule in rules.items()}
        readers: dict[int, set[int]] = {i: set() for i in rules}
        for i, fields in reads.items():
            for field in fields:
                readers[field].add(i)

        def cost(i: int) -> int:
            return len(reads[i]) * len(readers[i])

        queue = sorted((cost(i), i) for i in rules)
        while queue:
            before, i = heapq.heappop(queue)
            if i not in rules or i in reads[i] or before != cost(i):
                continue
            (name,) = space.bits("v", i)
            new = {}
            for j in readers[i]:
                on, off = (space.manager.let({name: x}, rules[j].function) for x in (True, False))
                new[j] = rules[i].choose(Relation(space, on), Relation(space, off))
            if any(rule.size > max(_LARGEST_RULE, rules[j].size) for j, rule in new.items()):
                continue
            self._replaced[i] = rules.pop(i)
            rules.update(new)
            affected = set(new).union(*(reads[j] for j in (i, *new)))
            for j in (i, *new):
                for field in reads[j]:
                    readers[field].remove(j)
                reads[j] = fields_read(rules[j]) if j in rules else set()
                for field in reads[j]:
                    readers[field].add(j)
            for j in affected:
                heapq.heappush(queue, (cost(j), j))

    def lifted(self, nodes: Relation) -> Relation:
        """The nodes of the core, with the replaced variables at rest."""
        announce("lifting the core's attractors")
        for i, rule in reversed(self._replaced.items()):
            nodes &= variable(self._space, i).choose(rule, ~rule)
        return nodes


def settled(events: Events, nodes: Relation, patience: int) -> Relation:
    """Where runs from the nodes are, once so many sweeps in a row have hardly merged any.

    If each attractor has a member among the nodes, it has one among these. A sweep updates each
    variable in all runs at once, and runs that are updated alike tend to meet.
    """
    space, rules, chance = events.space, rules_of(events), Random(0)
    order, idle, count = varying(events), 0, 0
    while nodes and idle < patience:
        announce(f"settling {len(order):,} variables ({nodes.size:,} diagram nodes)")
        chance.shuffle(order)
        for i in order:
            on, off = (joined(nodes, x, "v", [i]) for x in (rules[i], ~rules[i]))
            nodes = variable(space, i).choose(on, off)
        before, count = count, nodes.count("v")
        idle = idle + 1 if 10 * count > 9 * before else 0
    return nodes
