"""The and-inverter netlist, and the builder that orders a file's gates into one."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from explicit._base.errors import InputError

FALSE, TRUE = 0, 1

Signal = TypeVar("Signal", bound=Hashable)


@dataclass(frozen=True)
class Latch:
    """One bit of state. It takes the value of the literal `next` at each clock step."""

    name: str
    next: int
    reset: int | None  # None: it may start at either value


@dataclass(frozen=True)
class Netlist:
    """A sequential circuit of two-input AND gates, with literals as in AIGER.

    Literal `2 * v` is variable `v`, and `2 * v + 1` its negation. Variable 0 is false. The inputs
    follow, then the latches, then the gates, each of which reads only earlier variables. No two
    inputs or latches share a name. A step is allowed only where every constraint is true.
    """

    inputs: tuple[str, ...]
    latches: tuple[Latch, ...]
    ands: tuple[tuple[int, int], ...]
    outputs: tuple[tuple[str, int], ...] = ()
    bad: tuple[tuple[str, int], ...] = ()
    constraints: tuple[int, ...] = ()

    def __repr__(self) -> str:
        return (
            f"<Netlist: {len(self.inputs)} inputs, {len(self.latches)} latches, "
            f"{len(self.ands)} AND gates>"
        )


def in_dependency_order(
    operands: Mapping[Signal, Sequence[Signal]], on_cycle: Callable[[list[Signal]], InputError]
) -> Iterator[Signal]:
    """Yield the keys of `operands`, each after the keys that it reads.

    The search keeps its own stack, because a circuit may be far deeper than Python's.
    """
    finished: dict[Signal, bool] = {}
    for root in operands:
        if root in finished:
            continue
        finished[root] = False
        stack = [(root, iter(operands[root]))]
        while stack:
            gate, unread = stack[-1]
            for operand in unread:
                if operand not in operands or finished.get(operand):
                    continue
                if operand in finished:
                    trail = [signal for signal, _ in stack]
                    raise on_cycle(trail[trail.index(operand) :])
                finished[operand] = False
                stack.append((operand, iter(operands[operand])))
                break
            else:
                stack.pop()
                finished[gate] = True
                yield gate


def describe_cycle(names: Iterable[str]) -> str:
    """Word the error for gates that read their own result."""
    shown = list(names)
    loop = " <- ".join([*shown[:6], *(["..."] if len(shown) > 6 else []), shown[0]])
    return f"the gates form a combinational cycle, {loop}. Put a latch in the loop."
