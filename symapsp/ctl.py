"""Computation tree logic: each operator takes sets of nodes, and gives the nodes where it holds.

E means "on some run from the node", and A "on every run". A run never ends: a loop is a step, and
a deadlock repeats for ever. Combine formulas with ``& | ~``; one holds for a system if
``g.start() <= formula``.

With `fair`, a list of sets or conditions, only the runs count that visit each of those again and
again. At a node without such a run, every E formula is false and every A formula true.

>>> import symapsp as sa
>>> g = sa.define({"x": 3}, lambda u, v: [v.x == u.x + 1, (u.x == 1) & (v.x == 0)])
>>> done = g.nodes([2])
>>> list(sa.ctl.EF(done)), list(sa.ctl.AF(done)), list(sa.ctl.AF(done, fair=[~g.nodes([0, 1])]))
([0, 1, 2], [2], [0, 1, 2])
"""

from typing import Any

from explicit._base.errors import InputError
from symapsp._algorithms.temporal import Runs
from symapsp._api.sets import NodeSet
from symapsp._diagrams.limits import guarded

__all__ = ["AF", "AG", "AU", "AX", "EF", "EG", "EU", "EX"]


def _evaluated(operator: Any, fair: Any, first: NodeSet, *others: NodeSet) -> NodeSet:
    for given in (first, *others):
        if not isinstance(given, NodeSet):
            raise InputError(
                f"A CTL operator takes sets of nodes, such as g.nodes(condition), not {given!r}."
            )
    graph = first.graph
    runs = Runs(graph._definition, graph._fair_sets(fair))
    return NodeSet(graph, operator(runs, *(graph.nodes(x)._own() for x in (first, *others))))


@guarded
def EX(p: NodeSet, fair: Any = ()) -> NodeSet:
    """On some run, the next node is in `p`.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.EX(g.nodes([1])))
    [0]
    """
    return _evaluated(Runs.EX, fair, p)


@guarded
def AX(p: NodeSet, fair: Any = ()) -> NodeSet:
    """On every run, the next node is in `p`.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.AX(g.nodes([1])))
    [0]
    """
    return _evaluated(Runs.AX, fair, p)


@guarded
def EF(p: NodeSet, fair: Any = ()) -> NodeSet:
    """Some run comes to `p`, now or later.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.EF(g.nodes([1])))
    [0, 1]
    """
    return _evaluated(Runs.EF, fair, p)


@guarded
def AF(p: NodeSet, fair: Any = ()) -> NodeSet:
    """Every run comes to `p`, now or later. ``lasso(within=~p)`` shows one that does not.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.AF(g.nodes([1])))
    [0, 1]
    """
    return _evaluated(Runs.AF, fair, p)


@guarded
def EG(p: NodeSet, fair: Any = ()) -> NodeSet:
    """Some run stays in `p` for ever.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.EG(g.nodes([0, 2])))
    [2]
    """
    return _evaluated(Runs.EG, fair, p)


@guarded
def AG(p: NodeSet, fair: Any = ()) -> NodeSet:
    """Every run stays in `p` for ever. ``trace(~p)`` shows one that does not.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.AG(g.nodes([0, 2])))
    [2]
    """
    return _evaluated(Runs.AG, fair, p)


@guarded
def EU(p: NodeSet, q: NodeSet, fair: Any = ()) -> NodeSet:
    """Some run stays in `p` until it comes to `q`.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.EU(g.nodes([1]), g.nodes([2])))
    [1, 2]
    """
    return _evaluated(Runs.EU, fair, p, q)


@guarded
def AU(p: NodeSet, q: NodeSet, fair: Any = ()) -> NodeSet:
    """Every run stays in `p` until it comes to `q`, and does come to it.

    >>> import symapsp as sa
    >>> g = sa.load("path:3", directed=True)
    >>> list(sa.ctl.AU(g.nodes([1]), g.nodes([2])))
    [1, 2]
    """
    return _evaluated(Runs.AU, fair, p, q)
