"""Reads the picture of a path off the diagrams, without listing the nodes or a long path."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import TYPE_CHECKING, Any

import numpy as np

from explicit._base.pictures import canvas, points, route
from symapsp._diagrams.space import Relation, Values
from symapsp._diagrams.threshold import at_least
from symapsp._graphs.codec import Labels, Plain
from symapsp._graphs.definition import Definition
from symapsp._results.figures import evaluate
from symapsp._solvers.answer import Answer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LISTED = 2_000
_WAYPOINTS = 48


def check(definition: Definition) -> None:
    """Raise unless the nodes are pairs of integers."""
    codec = definition.codec
    if isinstance(codec, Labels):
        points.checked(codec.labels)
    elif not isinstance(codec, Plain):
        raise route.not_planar(f"those of {definition.name} are not made of fields alone")
    elif codec.fields != 2:
        fields = f"{codec.fields} field{'s' * (codec.fields != 1)}"
        raise route.not_planar(f"a node of {definition.name} has {fields}")


def draw(
    definition: Definition,
    answer: Answer,
    ends: tuple[Relation, ...],
    steps: Iterator[Any],
    length: int,
    ax: "Axes | None",
) -> "Axes":
    """Draw the path `steps` between two sets of nodes, in a graph that has passed `check`."""
    canvas.check_axes(ax)
    network, (sources, targets) = answer.network, ends
    if isinstance(codec := definition.codec, Labels):
        nodes = [codec.decode(values) for (values,) in network.nodes.tuples("v")]
        return points.draw(nodes, list(steps), length, ax)

    column, units = answer.column(targets), length // network.unit
    region = _between(answer.row(sources), column, units)
    path = list(islice(steps, _MOST_LISTED + 1))
    if not (complete := len(path) <= _MOST_LISTED):
        if network.lightest > 0:
            path = list(_waypoints(answer, column, path[0], units))
        else:  # the distance does not tell how far along a path a node is
            last = answer.row(answer.space.point(v=path[0])).at(d=units) & targets
            path = [path[0], *last.pick("v")]
    rulers = route.rulers(whole := _spans(network.nodes), _spans(region))
    missing = _box(network.nodes, whole) - network.nodes
    occupied, blocked, met = (_cells(some, rulers) for some in (network.nodes, missing, region))
    names = [name for name, _ in definition.fields]
    shown = route.Route(names, rulers, occupied, blocked, length, path, complete, met)
    return route.draw(shown, ax)


def _between(row: Relation, column: Relation, length: int) -> Relation:
    """The nodes whose distances in the row and in the column add up to `length`."""
    return row.join(column.rename(d="e").join(row.space.equal(length, d=1, e=1), "e"), "d")


def _waypoints(answer: Answer, column: Relation, node: Values, length: int) -> Iterator[Values]:
    """Nodes at about equal distances along one path, each on a shortest way on from the last."""
    space, left, rng = answer.space, length, Random(0)
    yield node
    for to_come in reversed(range(_WAYPOINTS)):
        if (wanted := length * to_come // _WAYPOINTS) < left:
            onward = _between(answer.row(space.point(v=node)), column, left)
            onward &= column & space.at_most(wanted, d=1)
            left = onward.extreme(largest=True)
            (node,) = next(onward.at(d=left).samples("v", rng))
            yield node


def _spans(nodes: Relation) -> list[route.Span]:
    return [(nodes.extreme(False, field), nodes.extreme(True, field)) for field in (0, 1)]


def _box(nodes: Relation, spans: Sequence[route.Span]) -> Relation:
    """The places whose fields lie in the spans."""
    space, box = nodes.space, nodes.space.everything
    for field, (low, high) in enumerate(spans):
        worth = space.worth("v", field)
        inside = at_least(space.bdd, worth, low) & ~at_least(space.bdd, worth, high + 1)
        box &= Relation(space, inside)
    return box


def _cells(nodes: Relation, rulers: Sequence[route.Ruler]) -> np.ndarray:
    """For each cell of the picture, whether it holds a member of the set. This is exact."""
    space = nodes.space
    names = [space.bits("v", field) for field in (0, 1)]
    fine = [name for own, ruler in zip(names, rulers, strict=True) for name in own[: ruler.shift]]
    coarse = Relation(space, space.bdd.exist(fine, nodes.function))
    # As a relation between two lists of cells, of one length and one number of bits.
    count, width = max(len(ruler.cells) for ruler in rulers), max(map(len, names))
    bits = np.zeros((count, 2 * width), bool)
    places = {}
    for field, (own, ruler) in enumerate(zip(names, rulers, strict=True)):
        for bit, name in enumerate(own):
            places[name] = field * width + bit
            spelled = [cell << ruler.shift >> bit & 1 for cell in ruler.cells]
            bits[: len(spelled), field * width + bit] = spelled
    return evaluate(coarse, places, bits)[: len(rulers[0].cells), : len(rulers[1].cells)]
