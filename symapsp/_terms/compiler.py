"""Turns conditions into diagrams.

A comparison of weighted sums of fields is a threshold function. Anything else goes through
vectors of bits. The diagrams are right wherever every field is within its range.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from symapsp._diagrams import threshold
from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.manager import Function
from symapsp._diagrams.order import NUMBER
from symapsp._diagrams.space import Relation, Space
from symapsp._terms.term import Condition, Term, variable
from symapsp._terms.vectors import Arithmetic, Vector, resized, width_for


class Shapes:
    """Numbers terms so that those of one shape share a number, with fields renamed by `places`."""

    def __init__(
        self, places: Mapping[int, int] | None = None, numbers: dict[Any, int] | None = None
    ) -> None:
        self._places = places or {}
        self._numbers = {} if numbers is None else numbers
        self._seen: dict[int, tuple[Term, int]] = {}  # holding the term keeps its id unique

    def place(self, term: Term) -> tuple[str, int]:
        argument, field = term._data
        return argument, self._places.get(field, field)

    def __call__(self, term: Term) -> int:
        if id(term) not in self._seen:
            data = self.place(term) if term._op == "variable" else term._data
            key = term._op, data, term._low, term._high, *map(self, term._parts)
            self._seen[id(term)] = term, self._numbers.setdefault(key, len(self._numbers))
        return self._seen[id(term)][1]


def number(space: Space, argument: str = "d") -> Term:
    """A number argument of the space, as a term."""
    half = 1 << space.number_bits - 1
    return variable(argument, NUMBER, -half, half - 1)


class Compiler:
    """Compiles into one space, where a term's field i is `places[i]`."""

    def __init__(self, space: Space, places: Mapping[int, int] | None = None) -> None:
        self._space, self._bdd = space, space.bdd
        self._arithmetic = Arithmetic(space.bdd)
        self._shape = Shapes(places)
        self._functions: dict[int, Function] = {}
        self._vectors: dict[int, Vector] = {}

    def __call__(self, condition: Condition) -> Relation:
        return Relation(self._space, self._function(condition))

    def _function(self, condition: Term) -> Function:
        shape = self._shape(condition)
        if shape not in self._functions:
            self._functions[shape] = self._build_function(condition)
            checkpoint()
        return self._functions[shape]

    def _build_function(self, condition: Term) -> Function:
        op, parts, members = condition._op, condition._parts, condition._data
        if op == "member":
            vectors = [self._vector(part) for part in parts]
            values = {name: vectors[part][bit] for name, (part, bit) in members.places.items()}
            return members.table.build(self._bdd, values)
        if op == "not":
            return ~self._function(parts[0])
        if op == "any":
            return self._space.union(
                Relation(self._space, self._function(p)) for p in parts
            ).function
        if op == "all":
            failing = (Relation(self._space, ~self._function(part)) for part in parts)
            return ~self._space.union(failing).function
        (difference,) = parts
        if difference._high < 0 or (op == "==0" and difference._low > 0):
            return self._bdd.false
        if op == ">=0" and difference._low >= 0:
            return self._bdd.true
        if all(part._op == "variable" for part in difference._parts):
            factors, constant = difference._data
            weights: dict[str, int] = defaultdict(int)
            for factor, part in zip(factors, difference._parts, strict=True):
                for name, worth in self._space.worth(*self._shape.place(part)).items():
                    weights[name] += factor * worth
            build = threshold.at_least if op == ">=0" else threshold.equal_to
            return build(self._bdd, weights, -constant)
        bits = self._vector(difference)
        if op == ">=0":
            return ~bits[-1]
        zero = self._bdd.true
        for bit in bits:
            zero &= ~bit
        return zero

    def _vector(self, term: Term) -> Vector:
        shape = self._shape(term)
        if shape not in self._vectors:
            width = width_for(term._low, term._high)
            self._vectors[shape] = resized(self._build_vector(term, width), width)
        return self._vectors[shape]

    def _build_vector(self, term: Term, width: int) -> Vector:
        arithmetic, parts = self._arithmetic, term._parts
        if term._low == term._high:
            return arithmetic.constant(term._low, width)
        if isinstance(term, Condition):
            return [self._function(term), self._bdd.false]
        if term._op == "variable":
            argument, field = self._shape.place(term)
            bits = [self._bdd.var(name) for name in self._space.bits(argument, field)]
            return bits if field == NUMBER else [*bits, self._bdd.false]
        if term._op == "sum":
            factors, constant = term._data
            total = arithmetic.constant(constant, width)
            for factor, part in zip(factors, parts, strict=True):
                total = arithmetic.add_multiple(total, factor, self._vector(part))
            return total
        if term._op == "product":
            return arithmetic.multiply(self._vector(parts[0]), self._vector(parts[1]), width)
        if term._op == "choice":
            test, a, b = self._function(parts[0]), self._vector(parts[1]), self._vector(parts[2])
            return arithmetic.choose(test, a, b, width)
        if term._op == "bitwise":
            return arithmetic.bitwise(
                term._data, self._vector(parts[0]), self._vector(parts[1]), width
            )
        if term._op == "lookup":
            return arithmetic.look_up(term._data, self._vector(parts[0]), width)
        (whole,) = parts
        both = arithmetic.divide(self._vector(whole), whole._low, whole._high, term._data)
        return both[term._op == "remainder"]
