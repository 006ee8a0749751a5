"""OxiDD, behind the part of `dd`'s interface that we use.

A function is a handle. Its node is replaced when the manager moves to a larger store, or changes
the order of its variables.
"""

import weakref
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import count
from math import prod
from typing import Any

from oxidd.bcdd import BCDDFunction
from oxidd.util import BooleanOperator, DDMemoryError

from symapsp._diagrams.backends.store import SIZES, Full, Node, Size, Store, larger
from symapsp._diagrams.limits import checkpoint, out_of_memory
from symapsp._diagrams.manager import Manager
from symapsp._diagrams.table import Table

_AND = BooleanOperator.AND
_BRIEF = 2**13  # the product of the sizes of the operands, which bounds the steps
_CROWDED = 0.7  # the share of the table at which room is made between two operations
_COLLECT_FROM = 2**24  # a smaller table grows instead, since a collection empties the cache
_LIVE_SHARE = 0.25  # a table that stays fuller than this after a collection grows too
_MOST_KEPT = 4_096  # sets of variables and substitutions


class _Handle(weakref.ref["Function"]):
    __slots__ = ()
    __hash__ = object.__hash__
    __eq__ = object.__eq__


class _Identity:
    """What equal functions share: a number, and the branches, which keep their own numbers."""

    __slots__ = ("__weakref__", "branches", "number")

    def __init__(self, number: int) -> None:
        self.number = number
        self.branches: tuple[Function, ...] | None = None


class Function:
    """As in `dd.cudd`, but no edge is complemented."""

    __slots__ = ("__weakref__", "_identity", "_literal", "_size", "bdd", "light", "node")
    negated = False

    def __init__(self, bdd: "Diagrams", node: Node, light: bool, literal: bool = False) -> None:
        self.bdd, self.node, self._literal, self._size = bdd, node, literal, 0
        self.light = light  # likely to be small, so that counting its nodes costs little
        self._identity: _Identity | None = None
        bdd.handles.add(_Handle(self, bdd.forget))

    def __invert__(self) -> "Function":
        negation = Function(self.bdd, ~self.node, self.light, self._literal)
        negation._size = self._size
        return negation

    def __and__(self, other: "Function") -> "Function":
        return self._combine(BCDDFunction.__and__, other)

    def __or__(self, other: "Function") -> "Function":
        return self._combine(BCDDFunction.__or__, other)

    def __xor__(self, other: "Function") -> "Function":
        return self._combine(BCDDFunction.__xor__, other)

    def equiv(self, other: "Function") -> "Function":
        return self._combine(BCDDFunction.equiv, other)

    def implies(self, other: "Function") -> "Function":
        return self._combine(BCDDFunction.imp, other)

    def _combine(self, operator: Callable[[Node, Node], Node], other: "Function") -> "Function":
        if other.bdd is not self.bdd:
            raise ValueError("The functions belong to different managers.")
        instant = self._tops(other) or other._tops(self)
        return self.bdd.make(
            lambda _: operator(self.node, other.node), self, other, instant=instant
        )

    def _tops(self, other: "Function") -> bool:
        """Whether this is a variable or its negation, with nothing of the other above it."""
        if not self._literal:
            return False
        mine, theirs = self.node.node_level(), other.node.node_level()
        return mine is None or theirs is None or mine <= theirs

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self.bdd is other.bdd and self.node == other.node

    def __le__(self, other: "Function") -> bool:
        return self.implies(other).node.valid()

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        if not self._size:
            store = self.bdd.store
            self._size = store.call(self.node.node_count) if store.deep else self.node.node_count()
            self.light = self._size < _BRIEF
        return self._size

    def __int__(self) -> int:
        return self._identified().number

    def __hash__(self) -> int:
        return self._identified().number

    @property
    def level(self) -> int:
        level = self.node.node_level()
        return len(self.bdd.names) if level is None else level

    @property
    def var(self) -> str | None:
        level = self.node.node_level()
        return None if level is None else self.bdd.names[level]

    @property
    def low(self) -> "Function | None":
        return self._branch(0)

    @property
    def high(self) -> "Function | None":
        return self._branch(1)

    @property
    def support(self) -> set[str]:
        return {row[0] for row in self.table().rows}

    def table(self) -> Table:
        """A faster `Table.of`."""
        names, manager = self.bdd.names, self.node.manager
        number = {manager.false(): 0, manager.true(): 1}
        rows: list[tuple[str, int, int]] = []
        stack = [] if self.node in number else [(self.node, *self.node.cofactors())]
        while stack:
            node, high, low = stack[-1]
            if (if_low := number.get(low)) is None:
                stack.append((low, *low.cofactors()))
            elif (if_high := number.get(high)) is None:
                stack.append((high, *high.cofactors()))
            else:
                stack.pop()
                number[node] = len(rows) + 2
                rows.append((names[node.node_level()], if_low, if_high))
                if not len(rows) % 4096:
                    checkpoint()
        return Table(rows, number[self.node])

    def _identified(self) -> _Identity:
        if self._identity is None:
            known = self.bdd.identities
            if (identity := known.get(self.node)) is None:
                identity = known[self.node] = _Identity(next(self.bdd.numbers))
            self._identity = identity
        return self._identity

    def _branch(self, value: int) -> "Function | None":
        identity = self._identified()
        if identity.branches is None:
            if (both := self.node.cofactors()) is None:
                return None
            identity.branches = tuple(Function(self.bdd, x, self.light) for x in both[::-1])
        return identity.branches[value]


class Diagrams:
    """What `dd` calls a BDD: the variables, and the functions of them."""

    def __init__(self, variables: Iterable[str]) -> None:
        self._name(list(dict.fromkeys(variables)))
        self.store = Store(SIZES[0], len(self.names))
        self.handles: set[_Handle] = set()
        self.forget = self.handles.discard
        self.identities: weakref.WeakValueDictionary[Node, _Identity]
        self.identities, self.numbers = weakref.WeakValueDictionary(), count(2)
        self._constants = [_Identity(0), _Identity(1)]
        self._replace([], [])
        self.peak = 0

    def _name(self, names: list[str]) -> None:
        self.names, self.vars = names, {name: level for level, name in enumerate(names)}
        self.level_of_var = self.vars.__getitem__
        self.var_at_level = self.names.__getitem__

    def declare(self, *names: str) -> None:
        """Add variables at the bottom."""
        for name in names:
            if name not in self.vars:
                self._usable().add_level()
                self.vars[name] = len(self.names)
                self.names.append(name)

    def __len__(self) -> int:
        """The nodes in the table, garbage included."""
        return self.store.manager.approx_num_inner_nodes()

    @property
    def true(self) -> Function:
        return Function(self, self.store.manager.true(), light=True, literal=True)

    @property
    def false(self) -> Function:
        return Function(self, self.store.manager.false(), light=True, literal=True)

    def var(self, name: str) -> Function:
        level = self.vars[name]
        variable = self.make(lambda store: store.manager.var(level), instant=True)
        variable._literal = True
        return variable

    def cube(self, values: Mapping[str, bool] | Iterable[str]) -> Function:
        literals = values if isinstance(values, Mapping) else dict.fromkeys(values, True)
        return self.make(lambda store: self._cube(store, literals), instant=True)

    def ite(self, test: Function, then: Function, otherwise: Function) -> Function:
        if not test.bdd is then.bdd is otherwise.bdd is self:
            raise ValueError("The functions belong to different managers.")
        instant = test._tops(then) and test._tops(otherwise)
        if instant and not self.store.abandoned:  # diagrams are written out with millions of these
            try:
                node = test.node.ite(then.node, otherwise.node)
                return Function(self, node, then.light and otherwise.light)
            except DDMemoryError:
                pass
        return self.make(
            lambda _: test.node.ite(then.node, otherwise.node),
            test,
            then,
            otherwise,
            instant=instant,
        )

    def exist(self, variables: Iterable[str], f: Function) -> Function:
        names = tuple(variables)
        return self.make(lambda store: f.node.exists(self._set(store, names)), f, f)

    def forall(self, variables: Iterable[str], f: Function) -> Function:
        return ~self.exist(variables, ~f)

    def and_exists(self, f: Function, g: Function, variables: Iterable[str]) -> Function:
        names = tuple(variables)
        return self.make(
            lambda store: f.node.apply_exists(_AND, g.node, self._set(store, names)), f, g
        )

    def support(self, f: Function) -> set[str]:
        return f.support

    def let(self, values: Mapping[str, Any], f: Function) -> Function:
        """Replace variables all at once: all by constants, all by names, or all by functions."""
        if not values:
            return f
        kind = next(iter(values.values()))
        if isinstance(kind, str):
            renaming = tuple(values), tuple(values.values())
            return self.make(lambda store: f.node.substitute(self._renaming(store, renaming)), f, f)
        if isinstance(kind, Function):
            pairs = [(self.vars[name], g) for name, g in values.items()]
            substitution = BCDDFunction.make_substitution
            return self.make(
                lambda _: f.node.substitute(substitution((level, g.node) for level, g in pairs))
            )
        return self.and_exists(f, self.cube(values), values)

    def built(self, table: Table) -> Function:
        """A faster `Table.build`, for a table whose variables are ours."""

        def build(store: Store) -> Node:
            manager = store.manager
            variables = {name: manager.var(levels[name]) for name in {r[0] for r in table.rows}}
            nodes = [manager.false(), manager.true()]
            for name, low, high in table.rows:
                nodes.append(variables[name].ite(nodes[high], nodes[low]))
            return nodes[table.root]

        levels = self.vars
        return self.make(build)

    def copy_of(self, f: Function) -> Function:
        """The function of another manager, whose variables this one has too."""

        def ours(levels: list[int]) -> list[int]:
            return [self.vars[f.bdd.names[level]] for level in levels]

        while f.bdd is not self:
            try:
                return Function(self, self._usable().take([f.node], f.bdd.store, ours)[0], f.light)
            except Full:
                self._grow()
        return f

    def reorder(self, levels: Mapping[str, int]) -> None:
        """Put each variable on its level. All functions are rebuilt, and then replaced at once.

        OxiDD's own reordering can be neither stopped nor retried when the table fills.
        """
        moves = {name: self.names[levels[name]] for name in self.names}
        functions = self.functions()
        rebuilt = [self.let(moves, f) for f in functions]
        self._name(sorted(self.names, key=levels.__getitem__))
        self.store.made.clear()
        self._replace(functions, [f.node for f in rebuilt])
        for f in functions:
            f._size = 0
            if f._identity:
                f._identity.branches = None

    def functions(self) -> list[Function]:
        return [f for handle in self.handles.copy() if (f := handle()) is not None]

    def make(
        self, operation: Callable[[Store], Node], *operands: Function, instant: bool = False
    ) -> Function:
        """Run an operation, and again in a larger store for as long as it fills the table.

        One that is neither `instant` nor sure to be brief is left to another thread.
        """
        light = all(f.light for f in operands)
        brief = light and not (instant or self.store.deep) and 1 < prod(map(len, operands)) < _BRIEF
        cleared = False
        while True:
            store = self._usable()
            try:
                if instant or brief:
                    return Function(self, operation(store), light)
                node = store.call(operation, store, patient=False)
            except (Full, DDMemoryError):
                if cleared or store.abandoned or larger(store.size):
                    self._grow()
                else:
                    store.call(store.manager.gc)
                    cleared = True
                continue
            made = Function(self, node, light=store.size is SIZES[0])
            if len(self) > _CROWDED * store.size.nodes:
                self._make_room()
            elif store.size.nodes < _COLLECT_FROM and store.outgrown_in(store.waited):
                self._grow()
            return made

    def _usable(self) -> Store:
        if self.store.abandoned:
            self._move(self.store.size)
        return self.store

    def _make_room(self) -> None:
        store = self.store
        self.peak = max(self.peak, len(self))
        if store.size.nodes >= _COLLECT_FROM or not larger(store.size, needed=False):
            store.call(store.manager.gc)
        if len(self) > _LIVE_SHARE * store.size.nodes and (following := larger(store.size)):
            self._move(following)

    def _grow(self) -> None:
        if not (following := larger(self.store.size)):
            self.store.abandoned = True  # so the next operation leaves the garbage behind
            raise out_of_memory()
        self._move(following)

    def _move(self, size: Size) -> None:
        self.peak = max(self.peak, len(self))
        functions, store = self.functions(), Store(size, len(self.names))
        try:
            nodes = store.take([f.node for f in functions], self.store)
        except Full:
            raise out_of_memory() from None
        self.store = store
        self._replace(functions, nodes)

    def _replace(self, functions: Sequence[Function], nodes: Sequence[Node]) -> None:
        manager = self.store.manager
        self.identities.clear()
        self.identities.update(zip((manager.false(), manager.true()), self._constants, strict=True))
        for f, node in zip(functions, nodes, strict=True):
            f.node = node
            if f._identity:
                self.identities[node] = f._identity

    def _cube(self, store: Store, literals: Mapping[str, bool]) -> Node:
        manager = store.manager
        cube = manager.true()
        for level in sorted(map(self.level_of_var, literals), reverse=True):
            cube &= manager.var(level) if literals[self.names[level]] else manager.not_var(level)
        return cube

    def _set(self, store: Store, names: tuple[str, ...]) -> Node:
        return _kept(store, names, lambda: self._cube(store, dict.fromkeys(names, True)))

    def _renaming(self, store: Store, names: tuple[tuple[str, ...], tuple[str, ...]]) -> Any:
        """OxiDD's cache knows a substitution by its identity, so each is made once."""
        old, new = (map(self.level_of_var, each) for each in names)
        pairs = zip(old, map(store.manager.var, new), strict=True)
        return _kept(store, names, lambda: BCDDFunction.make_substitution(pairs))


def _kept(store: Store, key: Any, make: Callable[[], Any]) -> Any:
    if (made := store.made.get(key)) is None:
        if len(store.made) >= _MOST_KEPT:
            store.made.clear()
        made = store.made[key] = make()
    return made


class Backend(Manager):
    name = "oxidd"

    def __init__(self, variables: Iterable[str]) -> None:
        self.bdd = Diagrams(variables)

    def and_exists(self, f: Function, g: Function, variables: Collection[str]) -> Function:
        return self.bdd.and_exists(f, g, variables)

    def copy(self, f: Any) -> Function:
        return self.bdd.copy_of(f) if isinstance(f, Function) else self.bdd.built(Table.of(f))

    def count(self, f: Function, variables: Collection[str]) -> int:
        if f.light and not self.bdd.store.deep:
            return f.node.sat_count(len(variables))
        return self.bdd.store.call(f.node.sat_count, len(variables))

    def peak_nodes(self) -> int:
        return max(self.bdd.peak, len(self.bdd))
