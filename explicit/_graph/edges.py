"""What every kind of input is turned into, on its way to the one validation."""

from typing import Any, NamedTuple


class Edges(NamedTuple):
    """Edges as the user gave them: unchecked, with their repeats and self-loops."""

    tails: Any  # positions in `nodes`
    heads: Any
    weights: Any
    nodes: Any  # the labels, or their number
    directed: bool
    origin: str
