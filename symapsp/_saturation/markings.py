"""What is read off the diagram of a Petri net's markings: its edges and its deadlocks."""

from collections.abc import Iterable, Mapping

from symapsp._saturation.moves import REST, Arc, Automaton

Guard = Mapping[int, tuple[int, int]]  # by level, the least and the most tokens that it allows


class Guards(Automaton):
    """Unions of guards, followed through a diagram as sets of states."""

    def add(self, guard: Guard) -> int:
        state = REST
        for level in sorted(guard, reverse=True):
            state = self.state(level, [Arc(*guard[level], 0, 0, state)])
        return state

    def after(self, states: Iterable[int], level: int, value: int) -> frozenset[int]:
        return frozenset(step[2] for state in states for step in self.at(state, level, value))
