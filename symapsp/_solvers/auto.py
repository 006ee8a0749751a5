"""Chooses and runs a method. Each run has a manager of its own, so it may change the order."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any, NamedTuple

from explicit._base.errors import InputError
from symapsp._diagrams.limits import announce
from symapsp._diagrams.manager import release_unused
from symapsp._diagrams.order import Slot, lay_out, wide_fields
from symapsp._diagrams.race import race, stand_by
from symapsp._diagrams.space import Relation, Space
from symapsp._graphs.definition import Definition
from symapsp._graphs.network import Network
from symapsp._graphs.petri import PetriNet
from symapsp._solvers import composition, frontier, saturation, squaring
from symapsp._solvers.answer import Answer
from symapsp._solvers.table import METHODS, check_accepts
from symapsp._solvers.tuning import Tuner
from symapsp._terms.record import base_name

ORDERS = ("auto", "high-first", "low-first", "fields")
_FAVOURITE = 8  # its share of the time; the other method has 1
_FEW_TOKENS, _FEW_FIELDS = 64, 4
_SHALLOW_WIDE, _SHALLOW_NARROW = 48, 200  # the depths up to which layers beat doubling


class Solution(NamedTuple):
    answer: Answer
    method: str
    reason: str


def solve(graph: Definition, method: str = "auto", order: Any = "auto") -> Solution:
    if method != "auto":
        check_accepts(method, graph)
    named_order = isinstance(order, str) and order in ORDERS
    composed = named_order and not METHODS["composition"]._refusal(graph)
    if (made := graph.composition) and (method == "composition" or (method == "auto" and composed)):
        if not named_order:
            raise InputError(f"The parts of a composition take the orders {', '.join(ORDERS)}.")
        answer = composition.solve(
            graph,
            made,
            lambda part: solve(part, "auto", order).answer,
            lambda whole: whole.for_solving(_slots(whole.space, order)),
        )
        reason = f"the graph is a {made.kind} of {len(made.parts)} parts"
        return Solution(answer, "composition", reason if method == "auto" else "asked for")
    if method == "saturation":
        fixed = None if order == "auto" else _slots(graph.space, order)
        return Solution(saturation.prepare(graph, fixed)(), method, "asked for")
    if method != "auto" or order != "auto" or not (share := _share_of_saturation(graph)):
        return _on_network(graph, method, order)
    saturate = saturation.prepare(graph, gives_up=not isinstance(graph, PetriNet))

    def by_saturation() -> Solution:
        return Solution(saturate(), "saturation", "each event changes few of the fields")

    if share == math.inf:
        return by_saturation()
    on_network: Callable[[], Solution] = partial(_on_network, graph, method, order)
    if share > 1:
        return race([(share, by_saturation), (1, on_network)])
    return race([(1 / share, on_network), (1, by_saturation)])


def _share_of_saturation(graph: Definition) -> float:
    """Its share of the time, where the methods that need the whole relation have 1."""
    if isinstance(graph, PetriNet):
        return (
            _FAVOURITE if max((x.size for x in graph.fields), default=0) > _FEW_TOKENS else math.inf
        )
    events = graph.events
    if not events.local or events.lightest < 0:
        return 0
    touched = sum(len(event.touches) for event in events.parts) / len(events.parts)
    return _FAVOURITE if touched <= max(len(graph.fields) / 3, _FEW_FIELDS) else 1 / _FAVOURITE


def _on_network(graph: Definition, method: str, order: Any) -> Solution:
    slots = _slots(graph.network.space, order)
    entries, reason = _candidates(graph.network) if method == "auto" else ({method: 1}, "asked for")
    favourite, began = next(iter(entries)), time.monotonic()

    def run(name: str, network: Network) -> Solution:
        tuner = Tuner(
            network.space, order == "auto", order in ("auto", "high-first"), [network.edges]
        )
        answer = _module(name).solve(network, tuner)
        if name == "doubling" != favourite:  # the balls leave half of the work to the queries
            stand_by(time.monotonic() - began)
        return Solution(answer, name, reason if name == favourite else f"faster than {favourite}")

    return _race(entries, graph.network, slots, run)


def search(
    network: Network, sources: Relation, goal: Relation | None = None, backward: bool = False
) -> Relation:
    """The distance d of v from the nearest source, or with `backward` to it.

    With a goal, the search may stop at the goal's nearest node. The result has a space of its own.
    """
    if network.lightest < 0:
        own = network.copy()
        answer = squaring.solve(own, Tuner(own.space, align=True))
        return (answer.column if backward else answer.row)(own.space.adopt(sources, "v"))
    network = network.reversed() if backward else network
    entries, _ = _candidates(network, sources)
    if "frontier" not in entries and goal is not None:
        entries = {"frontier": 1, **entries}

    def run(name: str, own: Network, start: Relation, *stop: Relation) -> Relation:
        tuner = Tuner(own.space, align=True)
        if name == "frontier":
            return frontier.search(own, start, tuner, *stop)
        return _module(name).search(own, start, tuner)

    return _race(entries, network, None, run, sources, *([] if goal is None else [goal]))


def _module(name: str) -> Any:
    return import_module(f"symapsp._solvers.{name}")


def _race(
    entries: dict[str, int],
    network: Network,
    order: Sequence[Slot] | None,
    run: Callable[..., Any],
    *sets: Relation,
) -> Any:
    """Run the methods in turns. Each gets its copies beforehand, as no two may share a manager."""

    def enter(name: str, own: Network, sets: list[Relation]) -> Any:
        announce(f"starting the method {name}")
        return run(name, own, *sets)

    def entry(name: str) -> Callable[[], Any]:
        # The paper's experiments count the live nodes, which only CUDD does.
        own = network.copy(order) if name == "sawitzki" else network.for_solving(order)
        return partial(enter, name, own, [own.space.adopt(each, "v") for each in sets])

    try:
        return race([(share, entry(name)) for name, share in entries.items()])
    finally:
        release_unused()


def _candidates(network: Network, start: Relation | None = None) -> tuple[dict[str, int], str]:
    """The methods worth running, with their shares of the time and the reason for the first."""
    if network.lightest < 0:
        return {"squaring": 1}, "a weight is negative"
    announce("probing the depth")
    space = network.space
    if start is None:
        tails = network.arcs.exists("v")
        start = space.point(v=tails.pick("u")[0]) if tails else space.nothing
    wide = wide_fields(space.fields)
    bits = len(space.variables("v"))
    if wide:
        shallow = min(max(2 * bits, _SHALLOW_WIDE), _SHALLOW_NARROW)
    else:
        shallow = max(2 * bits, _SHALLOW_NARROW)
    depth = sum(1 for _ in islice(frontier.layers(start, network.arcs), shallow + 1))
    if depth <= shallow:
        reason = f"a search from one node ends at depth {max(depth - 1, 0)}"
        return {"frontier": _FAVOURITE, "doubling": 1}, reason
    reason = f"a search from one node takes over {shallow} steps"
    if not wide:
        return {"doubling": _FAVOURITE, "frontier": 1}, reason
    changing = [~space.same("u", "v", [field]) for field in wide]
    straight = all(sum(bool(move.arcs & c) for c in changing) <= 1 for move in network.moves)
    if not network.has_unit_weights or (straight and len(wide) > 1):
        return {"sweeping": _FAVOURITE, "doubling": 1}, f"{reason}, along wide fields"
    return {"doubling": _FAVOURITE // 2, "sweeping": 1}, reason


def _slots(space: Space, order: Any) -> list[Slot]:
    fields = space.fields
    if isinstance(order, str) and order in ORDERS:
        if order == "fields":
            return lay_out(fields, [[i] for i in range(len(fields))], space.number_bits)
        return space.order()[::-1] if order == "low-first" else space.order()
    if isinstance(order, str) or not isinstance(order, Sequence):
        raise InputError(
            f"There is no order {order!r}. Choose {', '.join(ORDERS)}, or list fields."
        )

    def named(name: Any) -> list[int]:
        found = [i for i, f in enumerate(fields) if name in (f.name, base_name(f.name))]
        if not found:
            raise InputError(f"The order names {name!r}, which is no field of this graph.")
        return found

    groups: list[list[int]] = []
    for entry in order:
        if isinstance(entry, list | tuple):
            groups.append([i for name in entry for i in named(name)])
        else:
            groups += [[i] for i in named(entry)]
    if sorted(i for group in groups for i in group) != list(range(len(fields))):
        names = ", ".join(dict.fromkeys(base_name(field.name) for field in fields))
        raise InputError(f"The order must name each field once: {names}.")
    return lay_out(fields, groups, space.number_bits)
