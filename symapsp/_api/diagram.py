"""A characteristic function, for those who want the diagram itself."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from explicit._base.errors import LimitError
from symapsp._diagrams.limits import guarded
from symapsp._diagrams.space import NUMBERS, Relation
from symapsp._diagrams.table import Table
from symapsp._results.dot import diagram_dot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {"m": "tail", "n": "head"}


class Diagram:
    """An OBDD, as `relation()` of a graph, a result or a set returns it.

    Attributes
    ----------
    function, bdd : the `dd` function, and its manager.
    variables : the names of the variables of each argument, least significant first. The keys are
        like ``"u.row"`` for a field of a node, and ``"d"`` for the weight or the distance, which
        is in two's complement.
    order : all those names, from the top level down.
    size : the number of the diagram's nodes.

    Examples
    --------
    >>> import symapsp as sa
    >>> small, huge = (sa.apsp(sa.families.path(2**k)).relation() for k in (10, 40))
    >>> small.width() == huge.width(), list(huge.variables)
    (True, ['u.x', 'v.x', 'd'])
    """

    def __init__(self, relation: Relation, arguments: str) -> None:
        space = relation.space
        self._relation, self._arguments = relation, arguments
        self.size = relation.size
        self.variables: dict[str, list[str]] = {}
        for argument in arguments:
            if argument in NUMBERS:
                self.variables[argument] = space.bits(argument)
            else:
                for i, field in enumerate(space.fields):
                    label = _LABELS.get(argument, argument)
                    self.variables[f"{label}.{field.name}"] = space.bits(argument, i)

    @cached_property
    @guarded
    def function(self) -> Any:
        return self._relation.space.in_dd().adopt(self._relation, self._arguments).function

    @cached_property
    def bdd(self) -> Any:
        return self._relation.space.in_dd().bdd

    @property
    def order(self) -> list[str]:
        space = self._relation.space
        return space.manager.in_order(space.variables(self._arguments))

    @guarded
    def count(self) -> int:
        """The exact number of satisfying assignments to `variables`."""
        return self._relation.count(self._arguments)

    @guarded
    def widths(self) -> list[int]:
        """The nodes on each level of the minimal complete OBDD, for the variables in `order`.

        This is Definition 3 of Sawitzki, "A Symbolic Approach to the All-Pairs Shortest-Paths
        Problem".
        """
        return Table.of(self._relation.function).widths(self.order)

    def width(self) -> int:
        """The largest of `widths`. A family has bounded width if this stops growing."""
        return max(self.widths(), default=0)

    @guarded
    def to_dot(self, max_size: int = 10_000) -> str:
        """The diagram in Graphviz's DOT language, without complemented edges."""
        if self.size > max_size:
            raise LimitError(
                f"The diagram has {self.size:,} nodes, over the limit of {max_size:,}. "
                "Raise max_size= to draw it anyway."
            )
        meanings = {
            name: f"{key} bit {bit}"
            for key, names in self.variables.items()
            for bit, name in enumerate(names)
        }
        return diagram_dot(Table.of(self._relation.function), meanings)

    def plot_widths(self, ax: "Axes | None" = None, label: str | None = None) -> "Axes":
        """Draw `widths` on these Matplotlib axes or on new ones; `label` names the curve."""
        from symapsp._pictures.widths import draw

        return draw(self.widths(), self.size, ax, label)

    def __repr__(self) -> str:
        return f"<Diagram: {self.size:,} nodes, {len(self.order):,} variables>"
