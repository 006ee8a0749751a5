"""An edge-valued diagram, and the figures that one pass over it gives."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from operator import add, lshift, mul
from typing import NamedTuple

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import checkpoint
from symapsp._diagrams.race import cached_property

EMPTY, END = 0, 1
MOST_DISTANCES = 2**20
_MOST_DIGITS = 2**14


class Node(NamedTuple):
    """Its edges, by rising value. The least weight is 0, and no child is EMPTY."""

    values: Sequence[int]
    weights: Sequence[int]
    children: Sequence[int]


_SINK = Node((), (), ())


class Diagram:
    """A partial function from assignments to distances: `base`, plus the weights along the path.

    Every path passes every level. A node comes after its children, and all belong to the root.
    """

    def __init__(self, nodes: Sequence[Node], root: int, base: int = 0) -> None:
        self.nodes, self.root, self.base = [_SINK, _SINK, *nodes], root, base

    @classmethod
    def point(cls, values: Sequence[int]) -> "Diagram":
        rows = enumerate(reversed(values), END)
        return cls([Node((value,), (0,), (child,)) for child, value in rows], END + len(values))

    def __bool__(self) -> bool:
        return self.root != EMPTY

    @property
    def size(self) -> int:
        return len(self.nodes)

    def inner(self) -> Iterator[tuple[int, Node]]:
        """The nodes with their numbers, children first."""
        for number in range(2, len(self.nodes)):
            if not number % 512:
                checkpoint()
            yield number, self.nodes[number]

    def _fold(self, end: int, step: Callable[[Node, Iterator[int]], int]) -> list[int]:
        found = [0, end]
        for _, node in self.inner():
            found.append(step(node, map(found.__getitem__, node.children)))
        return found

    @cached_property
    def heights(self) -> list[int]:
        """The levels that each node spans."""
        return self._fold(0, lambda _, below: next(below) + 1)

    @cached_property
    def counts(self) -> list[int]:
        return self._fold(1, lambda _, below: sum(below))

    @cached_property
    def maxima(self) -> list[int]:
        """The largest distance in each node."""
        return self._fold(0, lambda node, below: max(map(add, node.weights, below)))

    def count(self) -> int:
        return self.counts[self.root]

    def largest(self) -> int:
        return self.base + self.maxima[self.root]

    def total(self) -> int:
        count = self.counts.__getitem__

        def summed(node: Node, below: Iterator[int]) -> int:
            return sum(below) + sum(map(mul, node.weights, map(count, node.children)))

        sums = self._fold(0, summed)
        return self.base * self.count() + sums[self.root]

    def sizes(self) -> dict[int, int]:
        """The assignments at each distance."""
        if self.maxima[self.root] > _MOST_DIGITS:
            found: list[Counter[int]] = [Counter(), Counter([0])]
            for _, (_, weights, children) in self.inner():
                found.append(sizes := Counter[int]())
                for weight, child in zip(weights, children, strict=True):
                    sizes.update({weight + at: count for at, count in found[child].items()})
                    checkpoint()
                if len(sizes) > MOST_DISTANCES:
                    raise LimitError(
                        f"Saturation lists at most {MOST_DISTANCES:,} different distances, and "
                        "this query needs more. Solve with the method doubling."
                    )
            return {self.base + at: count for at, count in found[self.root].items()}
        width = self.count().bit_length() // 8 + 1  # a node's counts are the digits of one integer

        def shifted(node: Node, below: Iterator[int]) -> int:
            return sum(map(lshift, below, (8 * width * weight for weight in node.weights)))

        length = width * (self.maxima[self.root] + 1)
        digits = self._fold(1, shifted)[self.root].to_bytes(length, "little")
        counts = (int.from_bytes(digits[i : i + width], "little") for i in range(0, length, width))
        return {distance: count for distance, count in enumerate(counts, self.base) if count}

    def at(self, values: Sequence[int]) -> int | None:
        """The distance of an assignment, if it has one."""
        node, distance = self.root, self.base
        for value in values:
            own, weights, children = self.nodes[node]
            if value not in own:
                return None
            at = own.index(value)
            node, distance = children[at], distance + weights[at]
        return distance if node == END else None

    def farthest(self) -> list[int]:
        """An assignment at the largest distance."""
        node, found, largest = self.root, [], self.maxima
        while node > END:
            edges = zip(*self.nodes[node], strict=True)
            value, node = next((v, c) for v, w, c in edges if w + largest[c] == largest[node])
            found.append(value)
        return found

    def bounds(self) -> list[int]:
        """The largest value on each level."""
        found = [0] * self.heights[self.root]
        for number, node in self.inner():
            level = len(found) - self.heights[number]
            found[level] = max(found[level], node.values[-1])
        return found

    def zeros(self) -> "Diagram":
        """The assignments at the least distance."""
        forest, image = Forest(), [EMPTY, END]
        for _, node in self.inner():
            edges = zip(*node, strict=True)
            image.append(forest.make({v: (0, image[c]) for v, weight, c in edges if not weight})[1])
        return forest.diagram((self.base, image[self.root]))

    def upside_down(self) -> "Diagram":
        """The same assignments, at distance 0, with the levels in reverse.

        A new node is the set of the old ones that accept the values read so far, from the bottom.
        """
        parents: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        for number, (values, _, children) in self.inner():
            for value, child in zip(values, children, strict=True):
                parents[child].append((value, number))
        layers: list[dict[frozenset[int], dict[int, frozenset[int]]]] = []
        wanted = {frozenset([END])}
        for _ in range(self.heights[self.root]):
            layers.append({})
            for nodes in wanted:
                edges: dict[int, list[int]] = {}
                for value, parent in chain.from_iterable(map(parents.__getitem__, nodes)):
                    edges.setdefault(value, []).append(parent)
                layers[-1][nodes] = {value: frozenset(above) for value, above in edges.items()}
                checkpoint()
            wanted = {above for edges in layers[-1].values() for above in edges.values()}
        forest, made = Forest(), dict.fromkeys(wanted, (0, END if self else EMPTY))
        for layer in reversed(layers):
            made = {
                nodes: forest.make({value: made[above] for value, above in edges.items()})
                for nodes, edges in layer.items()
            }
        return forest.diagram(made[frozenset([END])])

    def twice(self) -> "Diagram":
        """The pairs (u, u) at distance 0: each level becomes one for u above one for v."""
        forest, image = Forest(), [EMPTY, END]
        for _, (values, _, children) in self.inner():
            pairs = zip(values, children, strict=True)
            image.append(forest.make({v: forest.make({v: (0, image[c])}) for v, c in pairs})[1])
        return forest.diagram((0, image[self.root]))

    def fixed(self, values: Sequence[int], target: bool) -> "Diagram":
        """Of a diagram of pairs: the distances from one node, or with `target` to it."""
        layers = [{self.root} - {EMPTY}]
        ways: dict[int, list[tuple[int, int, int]]] = {}
        for wanted in values:
            for node in layers[-1]:
                ways[node] = [
                    (u if target else v, first + second, child)
                    for u, first, middle in zip(*self.nodes[node], strict=True)
                    if target or u == wanted
                    for v, second, child in zip(*self.nodes[middle], strict=True)
                    if not target or v == wanted
                ]
            layers.append({child for node in layers[-1] for _, _, child in ways[node]})
            checkpoint()
        forest, image = Forest(), {EMPTY: (0, EMPTY), END: (0, END)}
        for node in sorted(ways):
            edges = ((value, weight, *image[child]) for value, weight, child in ways[node])
            image[node] = forest.make({v: (w + more, c) for v, w, more, c in edges if c})
        weight, root = image[self.root]
        return forest.diagram((self.base + weight, root))


class Forest:
    """Nodes in the making, as {value: (weight, child)}. Equal nodes are one."""

    def __init__(self) -> None:
        self.nodes: list[dict[int, tuple[int, int]]] = [{}, {}]
        self._unique: dict[frozenset[tuple[int, tuple[int, int]]], int] = {frozenset(): EMPTY}

    def make(self, edges: dict[int, tuple[int, int]]) -> tuple[int, int]:
        """The least weight, and the node with that taken off. It may keep the dict."""
        if low := min(edges.values())[0] if edges else 0:
            edges = {value: (weight - low, child) for value, (weight, child) in edges.items()}
        number = self._unique.setdefault(frozenset(edges.items()), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(edges)
        return low, number

    def adopt(self, diagram: Diagram) -> int:
        image = [EMPTY, END]
        for _, node in diagram.inner():
            edges = zip(*node, strict=True)
            image.append(self.make({v: (w, image[child]) for v, w, child in edges})[1])
        return image[diagram.root]

    def diagram(self, edge: tuple[int, int]) -> Diagram:
        """The diagram of a weight and a node."""
        base, root = edge
        seen, stack = {EMPTY, END, root}, [root]
        while stack:
            fresh = {child for _, child in self.nodes[stack.pop()].values()} - seen
            seen |= fresh
            stack += fresh
        number = {old: new for new, old in enumerate(sorted(seen))}
        nodes = []
        for old in list(number)[2:]:
            values, edges = zip(*sorted(self.nodes[old].items()), strict=True)
            nodes.append(Node(values, [w for w, _ in edges], [number[c] for _, c in edges]))
        return Diagram(nodes, number[root], base)
