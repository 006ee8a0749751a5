"""Functions of nodes and numbers, written with named arguments and no bit in sight.

A space has four node arguments and four number arguments, each named by a letter:

    u  source      m, n  nodes on the way      v  target
    d  the weight or distance                  e, f, g  other numbers

A set of nodes is a function of v, a set of pairs one of u and v, and the characteristic
functions C and S are functions of u, v and d.
"""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from symapsp._diagrams import threshold
from symapsp._diagrams.limits import announce, checkpoint
from symapsp._diagrams.manager import Function, Purpose, new_manager
from symapsp._diagrams.order import NUMBER, Field, Slot
from symapsp._diagrams.table import Table, first_assignment

NODES = "umnv"
NUMBERS = "defg"
SMALL = 1024  # a product with a constant has a diagram about as wide as that constant

Values = tuple[int, ...]  # a node as the values of its fields


class Step(NamedTuple):
    """One step of a solver, as in `Distances.steps`.

    Attributes
    ----------
    name : what the step made.
    size : the nodes of that diagram.
    peak_nodes : the most diagram nodes alive at once, up to the end of the step. OxiDD counts
        those too that it has yet to collect.
    operations : the diagram operations in the step; a quantification is one for each bit.
    seconds : the time since the step before.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.apsp(sa.load("path:8"), "doubling").steps[0].name
    'ball of radius 2^0'
    """

    name: str
    size: int
    peak_nodes: int
    operations: int
    seconds: float


def copies(slot: Slot) -> list[str]:
    """The variables of a slot."""
    field, bit = slot
    if field == NUMBER:
        return [f"{argument}_{bit}" for argument in NUMBERS]
    return [f"{argument}{field}_{bit}" for argument in NODES]


class Space:
    """The variables for graphs on some fields, in one manager.

    Numbers have as many bits as `order` gives them, in two's complement.
    """

    def __init__(
        self, fields: Sequence[Field], order: Sequence[Slot], purpose: Purpose = "home"
    ) -> None:
        self.fields = tuple(fields)
        self.number_bits = sum(field == NUMBER for field, _ in order)
        self.operations = 0  # as Sawitzki counts them: a quantification is one for each bit
        self.manager = new_manager((name for slot in order for name in copies(slot)), purpose)
        self.bdd = self.manager.bdd
        self.steps: list[Step] = []
        self._last = time.perf_counter(), 0
        self._slots = list(order)
        self._variables = {
            argument: [name for i in range(len(fields)) for name in self.bits(argument, i)]
            for argument in NODES
        } | {argument: self.bits(argument) for argument in NUMBERS}
        self._built: dict[Any, Function] = {}
        self._in_dd: Space | None = None

    def bits(self, argument: str, field: int = NUMBER) -> list[str]:
        """The variables of a number, or of one field of a node, least significant first."""
        if field == NUMBER:
            return [f"{argument}_{bit}" for bit in range(self.number_bits)]
        return [f"{argument}{field}_{bit}" for bit in range(self.fields[field].bits)]

    def worth(self, argument: str, field: int = NUMBER) -> dict[str, int]:
        """What each variable of a number or a field adds to its value."""
        names = self.bits(argument, field)
        worth = {name: 1 << bit for bit, name in enumerate(names)}
        if field == NUMBER:
            worth[names[-1]] *= -1
        return worth

    def variables(self, arguments: str) -> list[str]:
        return [name for argument in arguments for name in self._variables[argument]]

    def order(self) -> list[Slot]:
        return sorted(self._slots, key=lambda slot: self.bdd.level_of_var(copies(slot)[0]))

    def arrange(self, order: Sequence[Slot]) -> None:
        if list(order) != self.order():
            self.manager.arrange([name for slot in order for name in copies(slot)])

    def twin(self, order: Sequence[Slot] | None = None, purpose: Purpose = "home") -> "Space":
        """The same variables in a manager of their own."""
        return Space(self.fields, self.order() if order is None else order, purpose)

    def in_dd(self) -> "Space":
        """This space if it is `dd`'s, and otherwise always the same twin that is."""
        if self.manager.name != "oxidd":
            return self
        self._in_dd = self._in_dd or self.twin(purpose="dd")
        self._in_dd.arrange(self.order())
        return self._in_dd

    def record(self, name: str, made: "Relation") -> None:
        """Note that a step is done, for the statistics and the progress display."""
        (began, before), now, size = self._last, time.perf_counter(), made.size
        peak = self.manager.peak_nodes()
        self.steps.append(Step(name, size, peak, self.operations - before, now - began))
        self._last = now, self.operations
        announce(f"{name} ({size:,} diagram nodes)")

    @property
    def nothing(self) -> "Relation":
        return Relation(self, self.bdd.false)

    @property
    def everything(self) -> "Relation":
        return Relation(self, self.bdd.true)

    def union(self, relations: Iterable["Relation"]) -> "Relation":
        """The union, taken in pairs so that the operands stay alike in size."""
        parts = list(relations) or [self.nothing]
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [a | b for a, b in pairs] + parts[len(parts) & ~1 :]
        return parts[0]

    def same(self, a: str, b: str, fields: Iterable[int] | None = None) -> "Relation":
        """Nodes a and b agree, in all fields or in those given."""
        chosen = range(len(self.fields)) if fields is None else fields
        return self.same_slots(a, b, [(i, j) for i in chosen for j in range(self.fields[i].bits)])

    def same_slots(self, a: str, b: str, slots: Iterable[Slot]) -> "Relation":
        pairs = {f"{a}{field}_{bit}": f"{b}{field}_{bit}" for field, bit in slots}
        bdd, result = self.bdd, self.bdd.true
        for name in reversed(self.manager.in_order(pairs)):
            result = bdd.var(name).equiv(bdd.var(pairs[name])) & result
        return Relation(self, result)

    def rises(self, field: int) -> "Relation":
        """The field is larger in v than in u."""
        falls = {name: -worth for name, worth in self.worth("u", field).items()}
        return Relation(self, threshold.at_least(self.bdd, self.worth("v", field) | falls, 1))

    def in_range(self, argument: str, fields: Iterable[int] | None = None) -> "Relation":
        """Every field of the node, or each of those given, is below its size."""
        result = self.bdd.true
        for i in range(len(self.fields)) if fields is None else fields:
            field = self.fields[i]
            if field.size != 1 << field.bits:
                result &= ~threshold.at_least(self.bdd, self.worth(argument, i), field.size)
        return Relation(self, result)

    def at_least(self, constant: int = 0, **factors: int) -> "Relation":
        """A weighted sum of numbers reaches a constant: `at_least(1, d=1, e=-1)` is d > e."""
        key = (constant, *sorted(factors.items()))
        if key not in self._built:
            weights = {
                name: factor * worth
                for argument, factor in factors.items()
                for name, worth in self.worth(argument).items()
            }
            built = threshold.at_least(self.bdd, weights, constant)
            if len(factors) == 1:
                return Relation(self, built)
            self._built[key] = built
        return Relation(self, self._built[key])

    def at_most(self, constant: int = 0, **factors: int) -> "Relation":
        return ~self.at_least(constant + 1, **factors)

    def equal(self, constant: int = 0, **factors: int) -> "Relation":
        """A weighted sum of numbers is a constant: `equal(d=-1, e=1, f=1)` is d = e + f."""
        return self.at_least(constant, **factors) & self.at_most(constant, **factors)

    def bit(self, argument: str, significance: int) -> "Relation":
        """One bit of a number is set."""
        return Relation(self, self.bdd.var(f"{argument}_{significance}"))

    def holds(self, number: int) -> bool:
        """Whether a number argument can take this value."""
        return -(1 << self.number_bits - 1) <= number < 1 << self.number_bits - 1

    def point(self, **values: Any) -> "Relation":
        """The arguments have these values: a tuple for a node, an int for a number."""
        if not all(self.holds(values[name]) for name in values if name in NUMBERS):
            return self.nothing
        assignment = self.assignment(values)
        result = self.bdd.true
        for name in reversed(self.manager.in_order(assignment)):
            variable = self.bdd.var(name)
            result = (variable if assignment[name] else ~variable) & result
        return Relation(self, result)

    def listed(self, tuples: Iterable[Sequence[Any]], arguments: str) -> "Relation":
        """The relation that holds for just these values of the arguments, built bottom up."""
        names = self.manager.in_order(self.variables(arguments))
        below = {}
        for values in tuples:
            bits = self.assignment(dict(zip(arguments, values, strict=True)))
            below[sum(bits[name] << at for at, name in enumerate(names[::-1]))] = self.bdd.true
            checkpoint()
        false = self.bdd.false
        for variable in map(self.bdd.var, reversed(names)):
            below = {
                key: self.bdd.ite(
                    variable, below.get(2 * key + 1, false), below.get(2 * key, false)
                )
                for key in {key >> 1 for key in below}
            }
            checkpoint()
        return Relation(self, below.get(0, false))

    def assignment(self, values: Mapping[str, Any]) -> dict[str, bool]:
        """The values of the variables that spell the values of the arguments."""
        bits: dict[str, bool] = {}
        for argument, value in values.items():
            if argument in NODES:
                packed = 0
                for field, part in zip(self.fields[::-1], value[::-1], strict=True):
                    packed = packed << field.bits | part
                value = packed
            names = self._variables[argument]
            bits |= {name: bool(value >> place & 1) for place, name in enumerate(names)}
        return bits

    def read(self, assignment: Mapping[str, bool], arguments: str) -> tuple[Any, ...]:
        """The values of the arguments that an assignment spells; missing variables are 0."""
        found: list[Any] = []
        for argument in arguments:
            names = self._variables[argument]
            packed = sum(1 << place for place, name in enumerate(names) if assignment.get(name))
            if argument in NUMBERS:
                found.append(packed if self.holds(packed) else packed - (1 << len(names)))
                continue
            values = []
            for field in self.fields:
                values.append(packed & (1 << field.bits) - 1)
                packed >>= field.bits
            found.append(tuple(values))
        return tuple(found)

    def built(self, table: Table, most: int | None = None) -> "Relation":
        """The function of a table whose variables have this space's names; see `Table.build`."""
        variables = {name: self.bdd.var(name) for name in {row[0] for row in table.rows}}
        return Relation(self, table.build(self.bdd, variables, most))

    def adopt(
        self, relation: "Relation", arguments: str, fields: Sequence[int] | None = None
    ) -> "Relation":
        """Copy a relation from another space, whose field i is `fields[i]` here."""
        other = relation.space
        if other is self:
            return relation
        alike = other.fields == self.fields and other.number_bits == self.number_bits
        if alike and fields is None:
            return Relation(self, self.manager.copy(relation.function))
        places = range(len(other.fields)) if fields is None else fields
        replacements: dict[str, Function] = {}
        fits = self.everything
        for argument in arguments:
            if argument in NODES:
                mine = [self.bdd.var(name) for i in places for name in self.bits(argument, i)]
            else:
                mine = [self.bdd.var(name) for name in self.bits(argument)]
                mine += [mine[-1]] * other.number_bits
                fits &= self._fitting(argument, other)
            replacements |= zip(other.variables(argument), mine, strict=False)
        return Relation(self, Table.of(relation.function).build(self.bdd, replacements)) & fits

    def _fitting(self, argument: str, other: "Space") -> "Relation":
        """The number is one that the other space can hold."""
        worth = other.worth(argument).values()
        low, high = min(0, *worth), sum(part for part in worth if part > 0)
        if (key := (argument, low, high)) not in self._built:
            one = {argument: 1}
            self._built[key] = (self.at_least(low, **one) & self.at_most(high, **one)).function
        return Relation(self, self._built[key])


class Relation:
    """A Boolean function of a space's arguments. It is true as a value unless it is empty."""

    __slots__ = ("function", "space")

    def __init__(self, space: Space, function: Function) -> None:
        self.space = space
        self.function = function

    def _made(self, function: Function, operations: int = 1) -> "Relation":
        self.space.operations += operations
        checkpoint()
        return Relation(self.space, function)

    def __and__(self, other: "Relation") -> "Relation":
        return self._made(self.function & other.function)

    def __or__(self, other: "Relation") -> "Relation":
        return self._made(self.function | other.function)

    def __sub__(self, other: "Relation") -> "Relation":
        return self._made(self.function & ~other.function)

    def __invert__(self) -> "Relation":
        return self._made(~self.function)

    def __matmul__(self, other: "Relation") -> "Relation":
        """Follow this relation, then the other. A set of nodes on the left gives its image."""
        return self.rename(v="m").join(other.rename(u="m"), "m")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Relation) and self.function == other.function

    def __le__(self, other: "Relation") -> bool:
        return not self - other

    def __bool__(self) -> bool:
        return self.function != self.space.bdd.false

    @property
    def size(self) -> int:
        """The nodes of the diagram."""
        return len(self.function)

    def choose(self, then: "Relation", otherwise: "Relation") -> "Relation":
        return self._made(self.space.bdd.ite(self.function, then.function, otherwise.function))

    def rename(self, **arguments: str) -> "Relation":
        """Replace arguments all at once: `rename(u="v", v="u")` turns the pairs round."""
        old, new = "".join(arguments), "".join(arguments.values())
        names = dict(zip(self.space.variables(old), self.space.variables(new), strict=True))
        return self._made(self.space.manager.let(names, self.function))

    def exists(self, arguments: str) -> "Relation":
        names = self.space.variables(arguments)
        return self._made(self.space.bdd.exist(names, self.function), len(names))

    def join(self, other: "Relation", arguments: str) -> "Relation":
        """`(self & other).exists(arguments)`, without building the conjunction."""
        names = self.space.variables(arguments)
        joined = self.space.manager.and_exists(self.function, other.function, names)
        return self._made(joined, 1 + len(names))

    def at(self, **values: Any) -> "Relation":
        """Put constants in place of arguments."""
        if not all(self.space.holds(values[name]) for name in values if name in NUMBERS):
            return self.space.nothing
        return self._made(self.space.manager.let(self.space.assignment(values), self.function))

    def plus(self, constant: int) -> "Relation":
        """The tuples with a constant added to their d."""
        if not constant:
            return self
        return self.rename(d="e").join(self.space.equal(constant, d=1, e=-1), "e")

    def times(self, factor: Fraction) -> "Relation":
        """The tuples with their d multiplied; those for which that is no integer are dropped."""
        space = self.space
        if factor == 1:
            return self
        top, bottom = factor.numerator, factor.denominator
        if max(top, bottom) > SMALL and (numbers := self.numbers(SMALL)) is not None:
            whole = (d for d in numbers if not d % bottom)
            return space.union(self.at(d=d) & space.point(d=d // bottom * top) for d in whole)
        return self.rename(d="e").join(space.equal(d=bottom, e=-top), "e")

    def add(self, other: "Relation") -> "Relation":
        """The common tuples, with the sum of their two d."""
        pending = other.rename(d="f").join(self.space.equal(d=-1, e=1, f=1), "f")
        return self.rename(d="e").join(pending, "e")

    def extend_within(self, other: "Relation") -> "Relation":
        """Like `@`, where d is the sum of the two d or more.

        The set of exact sums over all middle nodes is often irregular, where this is not.
        """
        pending = self.rename(v="m", d="e").join(self.space.at_least(d=1, e=-1, f=-1), "e")
        return pending.join(other.rename(u="m", d="f"), "mf")

    def extend(self, other: "Relation") -> "Relation":
        """Like `@`, where d is the least sum of the two d."""
        return self.extend_within(other).onset()

    def onset(self) -> "Relation":
        """A faster `least`, for a relation that holds with each d for all larger ones."""
        return self - self.plus(1)

    def or_more(self) -> "Relation":
        """The tuples with their d or any larger one."""
        return self.rename(d="e").join(self.space.at_least(d=1, e=-1), "e")

    def least(self) -> "Relation":
        """The tuples whose d is the smallest for their nodes."""
        return self - self.rename(d="e").join(self.space.at_least(1, d=1, e=-1), "e")

    def most(self) -> "Relation":
        """The tuples whose d is the largest for their nodes."""
        return self - self.rename(d="e").join(self.space.at_most(-1, d=1, e=-1), "e")

    def numbers(self, limit: int) -> list[int] | None:
        """The values that d takes, in order; None if there are more than `limit`."""
        values = self.exists(NODES)
        return sorted(d for (d,) in values.tuples("d")) if values.count("d") <= limit else None

    def count(self, arguments: str) -> int:
        """The number of tuples of `arguments`, which must be all that the function uses."""
        return self.space.manager.count(self.function, self.space.variables(arguments))

    def count_and_sum(self, arguments: str) -> tuple[int, int]:
        """The number of tuples, and the sum of their d."""
        return Table.of(self.function).moments(self._in_order(arguments), self.space.worth("d"))

    def pick(self, arguments: str) -> tuple[Any, ...]:
        """The first tuple in the variable order. The relation must not be empty."""
        return self.space.read(first_assignment(self.function), arguments)

    def tuples(self, arguments: str) -> Iterator[tuple[Any, ...]]:
        """Every tuple, lazily."""
        found = Table.of(self.function).assignments(self._in_order(arguments))
        return (self.space.read(assignment, arguments) for assignment in found)

    def samples(self, arguments: str, rng: Random) -> Iterator[tuple[Any, ...]]:
        """Uniform and independent tuples, without end."""
        found = Table.of(self.function).samples(self.space.variables(arguments), rng)
        return (self.space.read(assignment, arguments) for assignment in found)

    def extreme(self, largest: bool, field: int = NUMBER) -> int:
        """The largest or the smallest d, or field of v. The relation must not be empty."""
        argument, among = ("d", self.exists(NODES)) if field == NUMBER else ("v", self)
        bdd, left, value = self.space.bdd, among.function, 0
        for name, worth in reversed(self.space.worth(argument, field).items()):
            wanted = (worth > 0) == largest
            preferred = left & (bdd.var(name) if wanted else ~bdd.var(name))
            if preferred != bdd.false:
                left = preferred
            if (preferred != bdd.false) == wanted:
                value += worth
        return value

    def _in_order(self, arguments: str) -> list[str]:
        return self.space.manager.in_order(self.space.variables(arguments))
