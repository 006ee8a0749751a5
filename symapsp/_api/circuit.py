"""The state graph of a circuit, with what only circuits have."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from explicit._base.errors import InputError, NoPathError
from symapsp._api.graph import Graph
from symapsp._api.sets import NodeSet
from symapsp._diagrams.limits import guarded, guarded_steps
from symapsp._diagrams.space import Relation
from symapsp._diagrams.table import Table
from symapsp._graphs.circuit import StateGraph
from symapsp._graphs.clauses import node_scope
from symapsp._solvers.stimuli import shortest_inputs
from symapsp._terms.compiler import Compiler
from symapsp._terms.reading import read_condition
from symapsp._terms.term import all_of, is_sympy


class Stimulus(NamedTuple):
    """What drives a circuit to a goal, from `Circuit.inputs_to`.

    Attributes
    ----------
    start : the reset state to begin in, by latch name.
    inputs : an iterator of the inputs for each clock cycle, by name. It may have 2**32 of them.

    Examples
    --------
    >>> import io
    >>> import symapsp as sa
    >>> c = sa.load(io.StringIO("INPUT(go)\\nOUTPUT(a)\\na = DFF(go)\\n"), format="bench")
    >>> start, inputs = c.inputs_to({"a": 1})
    >>> start, list(inputs)
    ({'a': 0}, [{'go': 1}])
    """

    start: dict[str, int]
    inputs: Iterator[dict[str, int]]


class Circuit(Graph):
    """A sequential circuit as a graph: the reachable latch states, and the clock steps.

    A node is a tuple of bits in the order of `latches`, and may be given as a dict by name.

    Attributes
    ----------
    latches, inputs, outputs : their names.
    bad : the names of the bad-state properties; those of the outputs if the file has none.

    Examples
    --------
    >>> import io
    >>> import symapsp as sa
    >>> text = "INPUT(go)\\nOUTPUT(b)\\na = DFF(go)\\nb = DFF(a)\\n"
    >>> c = sa.load(io.StringIO(text), format="bench")
    >>> list(c.inputs_to({"a": 0, "b": 1}).inputs)
    [{'go': 1}, {'go': 0}]
    """

    _definition: StateGraph

    def __init__(self, definition: StateGraph) -> None:
        super().__init__(definition)
        netlist = definition.netlist
        self.latches = tuple(latch.name for latch in netlist.latches)
        self.inputs = netlist.inputs
        self.outputs = tuple(name for name, _ in netlist.outputs)
        self.bad = tuple(name for name, _ in netlist.bad or netlist.outputs)

    @guarded
    def state(self, node: Any) -> dict[str, int]:
        """A node as the value of each latch."""
        return dict(zip(self.latches, self._values(node), strict=True))

    @guarded
    def reset(self) -> NodeSet:
        """The reset states: several if a latch has no reset value."""
        return self.start()

    @guarded
    def bad_states(self, name: str | None = None) -> NodeSet:
        """The reachable states in which an allowed input raises this output, or any of `bad`."""
        return NodeSet._among(self, self._definition.raising(self._literals(name)))

    @guarded
    def inputs_to(self, goal: Any = None) -> Stimulus:
        """A shortest input sequence from reset to a goal, within the circuit's constraints.

        The goal is a state, a dict with some latches' values, a set or a condition. Or it is the
        name of an output or a bad property, by default any of `bad`: then the last input is the
        one that raises it. Raises `NoPathError` if the goal cannot be reached.
        """
        named = goal is None or (
            isinstance(goal, str)
            and (goal in self.bad + self.outputs or not self._names_a_set(goal))
        )
        wanted = self._literals(goal) if named else Table.of(self._states(goal).function)
        try:
            start, inputs = shortest_inputs(self._definition.netlist, wanted)
        except NoPathError:
            what = "a bad state" if goal is None else "that goal"
            raise NoPathError(f"No input sequence takes {self.name} to {what}.") from None
        return Stimulus(start, guarded_steps(inputs))

    def _literals(self, name: str | None) -> list[int]:
        netlist = self._definition.netlist
        among = netlist.bad + netlist.outputs if name else netlist.bad or netlist.outputs
        if literals := [literal for own, literal in among if name in (None, own)]:
            return literals
        known = ", ".join(map(repr, dict.fromkeys(self.bad + self.outputs))) or "none"
        raise InputError(f"{self.name} has no output {name or 'or bad property'}. It has: {known}.")

    def _states(self, goal: Any) -> Relation:
        """Any states, reachable or not, so that the search need not know which are."""
        space, scope = self._definition.space, node_scope(self._definition.fields)
        if isinstance(goal, NodeSet):
            self._check_alike(goal.graph)
            return space.adopt(goal._as_goal(), "v")
        if isinstance(goal, str) or callable(goal) or is_sympy(goal):
            return Compiler(space)(read_condition(goal, scope))
        if self._names_a_set(goal):
            return space.union(map(self._states, goal))
        if isinstance(goal, Mapping) and all(bit in (0, 1) for bit in goal.values()):
            return Compiler(space)(all_of(scope["u"][name] == bit for name, bit in goal.items()))
        if (values := self._definition.codec.encode(goal)) is None:
            raise InputError(f"{goal!r} is not a state of {len(self.latches)} bits.")
        return space.point(v=values)
