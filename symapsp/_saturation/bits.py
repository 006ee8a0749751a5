"""Between OBDDs, with a level for each bit, and the diagrams with a level for each field."""

import threading
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any

from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.order import NUMBER, Field, Slot, lay_out
from symapsp._diagrams.space import Relation, Space
from symapsp._diagrams.table import Table
from symapsp._saturation.diagram import EMPTY, END, Diagram, Forest
from symapsp._saturation.moves import NO_BOUND, REST, Arc, Automaton, Filter
from symapsp._saturation.order import Order, levels_of

_Key = tuple[int, int, int]  # a node, and the least and the largest distance that is wanted in it


def slots_for(fields: Sequence[Field], order: Order, number_bits: int) -> list[Slot]:
    """The number on top, and below it each field in one piece."""
    number = [(NUMBER, bit) for bit in reversed(range(number_bits))]
    return number + lay_out(fields, [[field] for field in order], 0)


def order_of(slots: Iterable[Slot], fields: int) -> Order:
    """The fields by their highest bits."""
    placed = [field for field, _ in slots if field != NUMBER]
    return tuple(dict.fromkeys([*placed, *range(fields)]))


def _is_reverse(order: Order, other: Order, fields: Sequence[Field]) -> bool:
    ours, theirs = ([i for i in each if fields[i].bits] for each in (order, other))
    return len(ours) > 1 and ours == theirs[::-1]


class Reader:
    """Reads functions of a space field by field, in any order.

    It takes them as tables, so it never touches the space's manager, and may run beside it.
    """

    def __init__(self, space: Space, upright: Order | None = None) -> None:
        """A set in the reverse of the order `upright` is turned over, which beats reordering."""
        self._fields = space.fields
        self._upright = upright or order_of(space.order(), len(space.fields))
        self._names = {
            (argument, field): space.bits(argument, field)
            for argument in "uv"
            for field in range(len(space.fields))
        }
        self._ranks: dict[Order, dict[str, int]] = {}
        self._spaces: dict[tuple[Order, int], Space] = {}  # no two runners may share a manager

    def _in_order(self, table: Table, order: Order) -> Table:
        """Only the table itself tells its order, since a circuit's space changes its own."""
        if order not in self._ranks:
            bits = (zip(self._names["u", i], self._names["v", i], strict=True) for i in order)
            names = (name for field in bits for bit in reversed(list(field)) for name in bit)
            self._ranks[order] = {name: rank for rank, name in enumerate(names)}
        rank = self._ranks[order]
        ranks = [len(rank), len(rank), *(rank[name] for name, _, _ in table.rows)]
        if all(ranks[low] > rank[name] < ranks[high] for name, low, high in table.rows):
            return table
        if (key := (order, threading.get_ident())) not in self._spaces:
            self._spaces[key] = Space(self._fields, slots_for(self._fields, order, 1))
        return Table.of(self._spaces[key].built(table).function)

    def _layers(
        self, table: Table, fields: Iterable[int], arguments: Callable[[int], str]
    ) -> list[tuple[int, dict[int, list[tuple[int, int, int]]]]]:
        """For each field, the nodes that begin it, and their ways (u, v, node) through it."""
        layers, nodes, rows = [], {table.root} - {0}, [("", 0, 0), ("", 1, 1), *table.rows]
        for field in fields:
            size, layer = self._fields[field].size, {}
            tests = [
                (
                    self._names[argument, field][bit],
                    (argument == "u") << bit,
                    (argument == "v") << bit,
                )
                for bit in reversed(range(self._fields[field].bits))
                for argument in arguments(field)
            ]
            for first in nodes:
                ways = [(0, 0, first)] if size else []
                for name, in_u, in_v in tests:
                    longer = []
                    for u, v, node in ways:
                        variable, low, high = rows[node]
                        if variable != name:
                            low = high = node
                        if low:
                            longer.append((u, v, low))
                        if high and u + in_u < size and v + in_v < size:
                            longer.append((u + in_u, v + in_v, high))
                    ways = longer
                    checkpoint()
                layer[first] = ways
            layers.append((field, layer))
            nodes = {node for ways in layer.values() for _, _, node in ways}
        return layers

    def diagram(self, table: Table, order: Order) -> Diagram:
        """A function of v, at distance 0."""
        if _is_reverse(order, self._upright, self._fields):
            return self.diagram(table, order[::-1]).upside_down()
        table, forest, below = self._in_order(table, order), Forest(), {1: END}
        for _, layer in reversed(self._layers(table, order, lambda _: "v")):
            below = {
                first: forest.make({v: (0, below[node]) for _, v, node in ways if below[node]})[1]
                for first, ways in layer.items()
            }
        return forest.diagram((0, below.get(table.root, EMPTY)))

    def filter(self, table: Table, order: Order) -> Filter | None:
        """A function of v; None if it is empty."""
        if _is_reverse(order, self._upright, self._fields):
            return Filter.of(members) if (members := self.diagram(table, order)) else None
        found = Filter(len(order))
        root = self._states(found, table, order, order, lambda _: "v", 0)
        found.root = root or REST
        return None if root is None else found

    def event(
        self,
        into: Automaton,
        table: Table,
        order: Order,
        touched: Sequence[int],
        changes: Collection[int],
        weight: int,
    ) -> int | None:
        """The first state of an event that touches these fields, top first; None if it is empty."""
        return self._states(
            into, table, order, touched, lambda i: "uv" if i in changes else "u", weight
        )

    def _states(
        self,
        into: Automaton,
        table: Table,
        order: Order,
        fields: Sequence[int],
        arguments: Callable[[int], str],
        weight: int,
    ) -> int | None:
        table, levels, below = self._in_order(table, order), levels_of(order), {1: REST}
        for field, layer in reversed(self._layers(table, fields, arguments)):
            last, both = self._fields[field].size - 1, len(arguments(field)) > 1
            cost, states = weight * (field == fields[0]), {}
            for first, ways in layer.items():
                steps = ((u, v - u, node) if both else (u + v, 0, node) for u, v, node in ways)
                arcs = [
                    Arc(
                        old,
                        NO_BOUND if old == last and not delta else old,
                        delta,
                        cost,
                        below[node],
                    )
                    for old, delta, node in steps
                    if node in below
                ]
                if arcs:
                    states[first] = into.state(levels[field], arcs)
            below = states
        return below.get(table.root)


class Writer:
    """Makes OBDDs from a diagram: functions of v, or for a diagram of pairs, of u and v."""

    def __init__(self, diagram: Diagram, order: Order, space: Space, pairs: bool = False) -> None:
        self._diagram, self._order, self._space, self._pairs = diagram, order, space, pairs
        self._variables = [  # of each level, by rising significance
            [
                space.bdd.var(name)
                for names in zip(*(space.bits(a, field) for a in "vu"[: 1 + pairs]), strict=True)
                for name in names
            ]
            for field in order
        ]
        own = order_of(space.order(), len(space.fields))
        self._is_upside_down = not pairs and _is_reverse(order, own, space.fields)
        self._made: dict[_Key, Any] = {}
        self._pair_edges: dict[int, list[tuple[int, int, int]]] = {}

    def _edges(self, node: int) -> Iterable[tuple[int, int, int]]:
        """For pairs, the bits of the source and of the target alternate in a value."""
        nodes = self._diagram.nodes
        if not self._pairs:
            return zip(*nodes[node], strict=True)
        if node not in self._pair_edges:
            self._pair_edges[node] = [
                (2 * int(f"{u:b}", 4) + int(f"{v:b}", 4), first + second, child)
                for u, first, middle in zip(*nodes[node], strict=True)
                for v, second, child in zip(*nodes[middle], strict=True)
            ]
        return self._pair_edges[node]

    def _parts(self, key: _Key) -> Iterator[tuple[int, _Key]]:
        """The edges of a node that may have a distance from low to high, and what each must add."""
        (node, low, high), maxima = key, self._diagram.maxima
        for value, weight, child in self._edges(node):
            if high >= weight and low - weight <= (most := maxima[child]):
                yield value, (child, max(low - weight, 0), min(high - weight, most))

    def _layers(self, root: _Key) -> list[dict[_Key, list[tuple[int, _Key]]]]:
        """For each level, what is yet to be made there, with its parts."""
        layers, wanted = [], {root}
        for _ in self._variables:
            layers.append({key: list(self._parts(key)) for key in wanted if key not in self._made})
            wanted = {below for parts in layers[-1].values() for _, below in parts}
            checkpoint()
        return layers

    def _members(self, root: _Key) -> Diagram:
        forest, made = Forest(), {(END, 0, 0): (0, END)}
        for layer in reversed(self._layers(root)):
            for key, parts in layer.items():
                made[key] = forest.make({v: made[below] for v, below in parts if made[below][1]})
                checkpoint()
        return forest.diagram(made[root])

    def between(self, low: int | None = None, high: int | None = None) -> Relation:
        """The assignments at these distances, bounds included."""
        diagram, bdd, made = self._diagram, self._space.bdd, self._made
        most = diagram.maxima[diagram.root]
        low = 0 if low is None else max(low - diagram.base, 0)
        high = most if high is None else min(high - diagram.base, most)
        if not diagram or low > high:
            return self._space.nothing
        root = diagram.root, low, high
        if self._is_upside_down:
            turned = self._members(root).upside_down()
            return Writer(turned, self._order[::-1], self._space).between()
        made[END, 0, 0], false, ite = bdd.true, bdd.false, bdd.ite
        layers = self._layers(root)
        for variables in reversed(self._variables):
            for key, parts in layers.pop().items():
                tree = {value: made[below] for value, below in parts}
                for variable in variables:
                    tree = {
                        half: ite(
                            variable, tree.get(2 * half + 1, false), tree.get(2 * half, false)
                        )
                        for half in {value >> 1 for value in tree}
                    }
                made[key] = tree.get(0, false)
                checkpoint()
        return Relation(self._space, made[root])

    def numbered(self) -> Relation:
        """The assignments, each with its distance as d."""
        space, diagram = self._space, self._diagram
        distances = diagram.sizes()
        if self._is_upside_down or not diagram:
            return space.union(self.between(d, d) & space.point(d=d) for d in distances)
        layers = [{diagram.root}]
        for _ in self._variables[1:]:
            layers.append({child for node in layers[-1] for _, _, child in self._edges(node)})
        below = {END: {0: space.bdd.true}}
        for variables in reversed(self._variables):
            below = self._by_distance(layers.pop(), variables, below)
        found = below[diagram.root]
        return space.union(
            Relation(space, found[d - diagram.base]) & space.point(d=d) for d in distances
        )

    def _by_distance(
        self, nodes: Iterable[int], variables: Sequence[Any], below: dict[int, dict[int, Any]]
    ) -> dict[int, dict[int, Any]]:
        """For each node of a level, its assignments at each distance, built bit by bit."""
        false, ite = self._space.bdd.false, self._space.bdd.ite
        trees = {node: {v: (w, child) for v, w, child in self._edges(node)} for node in nodes}
        for variable in variables:
            numbers: dict[tuple[int, int, int, int], int] = {}
            below[EMPTY], made = {}, {}
            for node, tree in trees.items():
                trees[node] = halves = {}
                for half in {value >> 1 for value in tree}:
                    a, low = tree.get(2 * half) or (tree[2 * half + 1][0], EMPTY)
                    b, high = tree.get(2 * half + 1) or (a, EMPTY)
                    least = min(a, b)
                    a, b = a - least, b - least
                    if (
                        number := numbers.setdefault((a, low, b, high), len(numbers) + 1)
                    ) not in made:
                        if_low, if_high = below[low], below[high]
                        made[number] = {
                            d: ite(variable, if_high.get(d - b, false), if_low.get(d - a, false))
                            for d in {d + a for d in if_low} | {d + b for d in if_high}
                        }
                        checkpoint()
                    halves[half] = least, number
            below = made
        return {node: below[tree[0][1]] for node, tree in trees.items()}
