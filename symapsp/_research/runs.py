"""One method on one graph: a row of a comparison or of a sweep."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from explicit._base.errors import InputError, LimitError
from explicit._base.text import quoted
from symapsp._api.distances import Distances
from symapsp._research.answers import as_result
from symapsp._research.contenders import Contender
from symapsp._research.isolation import Report, Workers
from symapsp._research.meter import Budget, measure
from symapsp._research.subject import Subject

if TYPE_CHECKING:
    import explicit

CYCLE = "negative cycle"
_CYCLE_ERRORS = ("NegativeCycleError", "NetworkXUnbounded")  # ours and SciPy's; NetworkX's
_NOTE_WIDTH = 400


@dataclass(frozen=True)
class Run:
    """One method on one graph: a row of a `Comparison` or a `Sweep`. What is unknown is None.

    Attributes
    ----------
    method, engine, algorithm : the name that was asked for; "symbolic" or "explicit", which a
        user's function counts as; and the solver that ran.
    status : "ok", "negative cycle", "unsuitable", "limit" or "failed". In a comparison also
        "differs" or "unchecked", and in a sweep "skipped".
    note : the cause of a status other than "ok".
    seconds : the time from the finished graph to the distances of all pairs.
    memory : the peak of the bytes by which the process grew in that time.
    work : what the solver counted, by name.
    nodes, edges : those of the graph.
    size_c, size_s : the diagram nodes of C, the edges, and of S, the distances.
    value : in a sweep, the parameter's value.
    connected_pairs, diameter, total : in a sweep, the figures of the distances.
    width_c, width_s : in a sweep, the widths of C and S.

    Examples
    --------
    >>> import symapsp as sa
    >>> (run,) = sa.sweep("hanoi:n", "n", [3], methods="doubling").rows
    >>> run.status, run.nodes, run.diameter
    ('ok', 27, 7)
    """

    method: str
    engine: str
    status: str
    value: int | None = None
    algorithm: str = ""
    nodes: int | None = None
    edges: int | None = None
    connected_pairs: int | None = None
    diameter: int | float | None = None
    total: int | float | None = None
    seconds: float | None = None
    memory: int | None = None
    size_c: int | None = None
    size_s: int | None = None
    width_c: int | None = None
    width_s: int | None = None
    work: Mapping[str, int | float] = field(default_factory=dict)
    note: str = ""


class Unusable(Exception):
    """The graph cannot be made, whatever the method."""


def run(
    processes: Workers,
    contender: Contender,
    subject: Callable[[], Subject],
    budget: Budget,
    read: Callable[[Any, Any], dict[str, Any]],
) -> tuple[Run, Any]:
    """Solve in another process, where `read(graph, result)` then gives further facts.

    Its fact `answer` is returned beside the row. `subject` may raise `Unusable`.
    """

    def job(report: Report) -> None:
        try:
            with budget.untimed().enforced(report):
                report((opened := subject()).counts())
                graph = opened.form(contender.engine, budget.memory)
                if refusal := contender.refusal(graph):
                    raise InputError(f"It {refusal}.")
            result, seconds, memory = measure(
                lambda: contender.solve(graph, budget.workers),
                budget,
                report,
                built_in=contender.built_in,
            )
            with budget.untimed().enforced(report):
                if not contender.built_in:
                    result = _as_distances(result, graph, contender.name)
                facts = {"algorithm": result.method, "work": _plain(result.work)}
                if isinstance(result, Distances):
                    facts |= {"size_c": graph.relation().size, "size_s": result.relation().size}
                facts |= read(graph, result)
            report(facts | {"status": "ok", "seconds": round(seconds, 7), "memory": memory})
        except (Exception, SystemExit) as error:
            report(_failure(error))

    facts = processes.run(job, contender.name, contender.group)
    if facts["status"] == "unusable":
        raise InputError(facts["note"])
    answer = facts.pop("answer", None)
    return Run(contender.name, contender.engine, **facts), answer


def _plain(work: Mapping[str, Any]) -> dict[str, int | float]:
    return {name: x.item() if hasattr(x, "item") else x for name, x in work.items()}


def _failure(error: BaseException) -> dict[str, str]:
    kind, note = type(error).__name__, str(error)
    if isinstance(error, Unusable):
        return {"status": "unusable", "note": note}
    if kind in _CYCLE_ERRORS:
        status = CYCLE
    elif isinstance(error, LimitError | MemoryError):
        status, note = "limit", note or "The machine's memory ran out."
    elif isinstance(error, InputError):
        status = "unsuitable"
    else:
        status, note = "failed", f"{kind}: {note}"
    return {"status": status, "note": quoted(note, _NOTE_WIDTH)[1:-1]}


def _as_distances(result: Any, graph: "explicit.Graph", name: str) -> "explicit.Distances":
    """What a user's function returned, as a result of the explicit engine."""
    import numpy as np

    import explicit

    n = len(graph.nodes)
    work: Mapping[str, int | float] = {}
    if isinstance(result, Distances):
        matrix, work = result.to_numpy(graph.nodes), result.work
    elif isinstance(result, explicit.Distances):
        matrix, work = np.full((n, n), np.inf), result.work
        places = (np.fromiter(map(graph.index, x), int) for x in (result.sources, result.nodes))
        rows = result.matrix[:]
        matrix[np.ix_(*places)] = np.where(rows == result.unreachable, np.inf, rows)
    elif isinstance(result, Mapping):
        matrix = np.full((n, n), np.inf)
        for source, row in result.items():
            matrix[graph.index(source), list(map(graph.index, row))] = list(row.values())
    else:
        matrix = result
    matrix = np.ascontiguousarray(matrix, np.float64)
    if matrix.shape != (n, n):
        got = f"the shape {matrix.shape}" if result is not None else "None"
        raise TypeError(f"{name} returned {got}, and not a {n} x {n} matrix or a dict of dicts.")
    return as_result(graph, matrix, name, work)
