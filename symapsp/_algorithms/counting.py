"""The number of shortest paths.

The edges on them form an acyclic graph, with a matrix A. If the row x marks their first nodes and
the column y their last, the number is the sum of x A^k y over all k. Multiplying by A again and
again races squaring it, which copes with any depth.
"""

from itertools import count

from symapsp._algorithms.lassos import any_cycle
from symapsp._algorithms.matrices import Matrix, indicator, plus_product, product
from symapsp._diagrams.limits import announce
from symapsp._diagrams.race import race
from symapsp._diagrams.space import Relation
from symapsp._graphs.definition import Definition, Derived
from symapsp._graphs.events import Event, Events
from symapsp._solvers.answer import Answer
from symapsp._solvers.paths import edges_between
from symapsp._solvers.rows import Route

_DEEP = 2**14  # edges on a path, from which squaring gets most of the time


class ZeroCycle(Exception):
    """A shortest path touches this cycle of weight 0."""

    def __init__(self, cycle: Route) -> None:
        self.cycle = cycle


def count_paths(graph: Definition, answer: Answer, sources: Relation, targets: Relation) -> int:
    """The paths from a source to a target than which no other such path is shorter."""
    network, space, row = answer.network, answer.space, answer.row(sources)
    if not (arrived := row & targets):
        return 0
    length, column = arrived.extreme(largest=False), answer.column(targets)
    announce("finding the edges on shortest paths")
    arcs = edges_between(network, row, column, length * network.unit)
    if network.lightest <= 0 and (cycle := _cycle(graph, arcs)):
        raise ZeroCycle(cycle)
    corner = (0,) * len(space.fields)
    x = indicator(space.point(u=corner) & sources & column.at(d=length))
    y = indicator(arrived.at(d=length).rename(v="u") & space.point(v=corner))
    A = indicator(arcs)
    fewest = length // (network.edges & arcs).extreme(largest=True) if length > 0 else 0
    layers, squaring = (1, 0.1) if fewest < _DEEP else (0.3, 1)
    return race(
        [(layers, lambda: _by_layers(x, A, y)), (squaring, lambda: _by_squaring(x, A, y, fewest))]
    )


def _by_layers(x: Matrix, A: Matrix, y: Matrix) -> int:
    total = 0
    for edges in count():
        if not x[0]:
            break
        announce(f"counting the paths of {edges:,} edges")
        total += product(x, y)[0]
        x = product(x, A)
    return total


def _by_squaring(x: Matrix, A: Matrix, y: Matrix, fewest: int) -> int:
    """x A^fewest (1 + A) (1 + A^2) (1 + A^4) ... y, where no path has fewer edges than that."""
    powers = [A]

    def power(k: int) -> Matrix:
        while len(powers) <= k:
            announce(f"counting the paths of 2^{len(powers)} edges")
            powers.append(product(powers[-1], powers[-1]))
        return powers[k]

    for k in range(fewest.bit_length()):
        if fewest >> k & 1:
            x = product(x, power(k))
    ahead, k = product(x, A), 0  # what the first 2^k terms leave out begins here
    while ahead[0]:
        x = plus_product(x, power(k))
        ahead, k = product(ahead, power(k)), k + 1
    return product(x, y)[0]


def _cycle(graph: Definition, arcs: Relation) -> Route | None:
    space, every = arcs.space, range(len(graph.fields))
    nodes = arcs.exists("u") | arcs.exists("v").rename(u="v")
    events = Events([Event("edge", space, every, every, steps=arcs)], nodes)
    return any_cycle(Derived(graph.name, graph.fields, True, graph.codec, lambda: events))
