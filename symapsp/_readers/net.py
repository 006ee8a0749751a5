"""A place/transition net as plain data."""

from collections.abc import Mapping
from typing import NamedTuple


class Transition(NamedTuple):
    """Its mappings go from the position of a place to a number of tokens.

    It fires where each place has at least `take` tokens and fewer than `below`, which is how both
    inhibitor arcs and capacities are held. Firing removes `take` and adds `give`.
    """

    name: str
    take: Mapping[int, int]
    give: Mapping[int, int]
    below: Mapping[int, int]


class Net(NamedTuple):
    """No two places share a name, nor do two transitions."""

    places: tuple[str, ...]
    marking: tuple[int, ...]
    transitions: tuple[Transition, ...]
