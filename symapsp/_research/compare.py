"""Runs several methods on one graph, and checks that they agree on every pair."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from explicit._base.errors import InputError, LimitError
from symapsp._research import tables
from symapsp._research.answers import Found, pack
from symapsp._research.contenders import Methods, contenders
from symapsp._research.isolation import Report, Workers
from symapsp._research.meter import Budget
from symapsp._research.runs import CYCLE, Run, run
from symapsp._research.subject import Subject

_REPORTED = ("method", "engine", "algorithm", "status", "seconds", "memory", "size_c", "size_s")


class Difference(NamedTuple):
    """The first pair on which two methods differ, and each one's distance from `u` to `v`.

    If only one of them finds a negative cycle, `u` and `v` are None, and `distances` holds words.

    Examples
    --------
    >>> import symapsp as sa
    >>> def hops(graph):
    ...     return sa.explicit.apsp(graph, unweighted=True)
    >>> sa.compare("path:3", ["symbolic", hops], weight=5).difference
    Difference(u=0, v=1, methods=('symbolic', 'hops'), distances=(5, 1))
    """

    u: Any
    v: Any
    methods: tuple[str, str]
    distances: tuple[Any, Any]

    def __str__(self) -> str:
        (first, second), (x, y) = self.methods, self.distances
        place = "" if isinstance(x, str) else f"From {self.u!r} to {self.v!r}, "
        return f"{place}{first} finds {x} and {second} finds {y}."


@dataclass(frozen=True, repr=False)
class Comparison:
    """The outcome of `compare`. It prints as one table.

    It is true if the methods agree and none failed.

    Attributes
    ----------
    graph, nodes, edges : the graph's name and counts.
    rows : a `Run` for each method. ``comparison["pst"]`` gives one by its name.
    agree : True if there are two answers or more, and all are the same; False if two differ;
        None if there is only one, or one that could not be checked.
    difference : the first `Difference`, or None.
    verified : if there is only one answer, whether it passed a check against the graph; else None.

    Examples
    --------
    >>> import symapsp as sa
    >>> comparison = sa.compare("hanoi:3", ["doubling", "bfs", "composition"])
    >>> comparison.agree, comparison["composition"].status
    (True, 'unsuitable')
    """

    graph: str
    nodes: int
    edges: int
    rows: tuple[Run, ...]
    agree: bool | None
    difference: Difference | None
    verified: bool | None

    def __getitem__(self, method: str) -> Run:
        return {row.method: row for row in self.rows}[method]

    def __iter__(self) -> Iterator[Run]:
        return iter(self.rows)

    def __bool__(self) -> bool:
        return bool(self.agree) and all(row.status != "failed" for row in self.rows)

    def to_dict(self) -> dict[str, Any]:
        """The attributes as plain dicts and lists, as ``symapsp compare --json`` prints them."""
        rows = [{x: row[x] for x in (*_REPORTED, "work", "note")} for row in map(asdict, self.rows)]
        return vars(self) | {
            "rows": rows,
            "difference": self.difference and self.difference._asdict(),
        }

    def __repr__(self) -> str:
        return tables.as_text(*self._table())

    def _repr_html_(self) -> str:
        return tables.as_html(*self._table())

    def _table(self) -> tuple[str, list[dict[str, str]], list[str]]:
        title = (
            f"{self.graph}: {tables.number(self.nodes)} nodes, {tables.number(self.edges)} edges"
        )
        cells = [
            tables.common_cells(row)
            | {"size of S": tables.number(row.size_s)}
            | {"work": ", ".join(f"{name} {tables.number(x)}" for name, x in row.work.items())}
            for row in self.rows
        ]
        notes: dict[str, list[str]] = {}
        for row in self.rows:
            if row.note and row.note != str(self.difference):
                notes.setdefault(row.note, []).append(row.method)
        remarks = [f"{', '.join(methods)}: {note}" for note, methods in notes.items()]
        return title, cells, [*remarks, self._verdict()]

    def _verdict(self) -> str:
        if self.difference:
            return f"The methods DIFFER. {self.difference}"
        statuses = [row.status for row in self.rows]
        if self.verified is not None:
            passes = "passes" if self.verified else "FAILS"
            return f"There is only one answer. It {passes} a check against the graph."
        if not self.agree:
            return "The answers could not be compared."
        if CYCLE in statuses:
            return f"{statuses.count(CYCLE)} methods agree that there is a negative cycle."
        return f"{statuses.count('ok')} methods agree on all {tables.number(self.nodes**2)} pairs."


def compare(
    graph: Any,
    /,
    methods: Methods | None = None,
    *,
    timeout: float | None = 60,
    max_memory: int | str | None = None,
    workers: int | None = 1,
    progress: Callable[[Run], object] | None = None,
    **options: Any,
) -> Comparison:
    """Run several methods on one graph, measure each, and check the distance of every pair.

    A time covers the way from the finished graph to the full relation or the full matrix. It
    leaves out converting the graph and compiling kernels. Each method runs in another process,
    and one that is unsuitable, too slow or broken becomes a row that says so.

    Parameters
    ----------
    graph : anything that `load`, `apsp` or `explicit.apsp` takes. It is converted either way.
    methods : a list of names and functions, or a dict that gives each a label. The names are
        "symbolic" and "explicit" for each engine's own choice, the keys of both `METHODS`,
        "all-symbolic", "all-explicit" and "all". A function gets an `explicit.Graph` and returns
        a matrix in the order of its `nodes`, a dict of dicts, or a result of either engine.
        By default both engines run.
    timeout, max_memory : for each method. Memory is capped by default, as in `limits`.
    workers : the threads of an explicit method; None for all cores. A symbolic one has one.
    progress : called with each `Run` as it ends, before it is checked.
    **options : those of `load`, such as a model's parameters; for a graph in memory, ``weight``,
        ``directed``, ``unweighted`` and ``missing``.

    Raises
    ------
    InputError
        If the graph or an argument is unusable.
    LimitError
        If the graph itself cannot be built within the limits.

    Examples
    --------
    >>> import symapsp as sa
    >>> sa.compare("grid:6,7", ["symbolic", "snowball"], weight=(3, 5)).agree
    True
    """
    return compare_with(graph, options, methods, Budget.of(timeout, max_memory, workers), progress)


def compare_with(
    graph: Any,
    options: Mapping[str, Any],
    methods: Methods | None,
    budget: Budget,
    progress: Callable[[Run], object] | None,
) -> Comparison:
    """`compare`, where a model's parameter may have any name."""
    entrants = contenders(methods)
    with budget.untimed().enforced():
        subject = Subject(graph, options)
        counts = subject.counts()
    with Workers() as processes:
        jury = _Jury(subject, budget.untimed(), processes)
        for contender in entrants:
            with suppress(InputError, LimitError), budget.untimed().enforced():
                subject.form(contender.engine, budget.memory)  # once; the run reports a failure
            needed = partial(copy, subject.only(contender.engine))
            row, answer = run(processes, contender, needed, budget, pack)
            if not contender.built_in:
                processes.dismiss(contender.group)
            if progress:
                progress(row)
            jury.hear(row, answer, contender.built_in)
            del answer
        return Comparison(subject.name, counts["nodes"], counts["edges"], *jury.verdict())


class _Camp(NamedTuple):
    """The methods that gave one answer, each with whether it is built in."""

    found: Found
    members: dict[str, bool]

    def strength(self) -> tuple[bool, int]:
        return any(self.members.values()), len(self.members)


class _Jury:
    """Sorts answers into camps as they come, so that it holds each different one once."""

    def __init__(self, subject: Subject, budget: Budget, processes: Workers) -> None:
        self._subject, self._budget, self._processes = subject, budget, processes
        self._rows: dict[str, Run] = {}
        self._camps: list[_Camp] = []
        self._differences: dict[tuple[int, int], Any] = {}

    def hear(self, row: Run, answer: Any, built_in: bool) -> None:
        self._rows[row.method] = row
        if row.status not in ("ok", CYCLE):
            return
        found, new = Found(self._subject, answer), len(self._camps)
        try:
            for old, camp in enumerate(self._camps):
                with self._budget.enforced():
                    pair = camp.found.first_difference(found)
                if pair is None:
                    camp.members[row.method] = built_in
                    return
                u, v, x, y = pair
                self._differences |= {(old, new): (u, v, x, y), (new, old): (u, v, y, x)}
        except LimitError as error:
            self._give_up(row.method, error)
        else:
            self._camps.append(_Camp(found, {row.method: built_in}))

    def verdict(self) -> tuple[tuple[Run, ...], bool | None, Difference | None, bool | None]:
        """The strongest camp counts as right, unless another is as strong."""
        camps, first = self._camps, None
        ranks = sorted(range(len(camps)), key=lambda i: camps[i].strength(), reverse=True)
        for other in ranks[1:]:
            u, v, x, y = self._differences[ranks[0], other]
            best, camp = camps[ranks[0]], camps[other]
            names = next(iter(best.members)), next(iter(camp.members))
            difference = Difference(u, v, names, (x, y))
            first = first or difference
            for name in camp.members | (best.members if best.strength() == camp.strength() else {}):
                self._mark(name, "differs", str(difference))
        answered = [name for camp in camps for name in camp.members]
        verified = self._verify(answered[0]) if len(answered) == 1 else None
        rows = tuple(self._rows.values())
        complete = len(answered) > 1 and all(row.status != "unchecked" for row in rows)
        return rows, False if first else complete or None, first, verified

    def _verify(self, method: str) -> bool | None:
        if self._rows[method].status == CYCLE:
            return None
        # In another process, as the check may need the compiler, which another thread may hold.
        found, budget = self._camps[0].found.portable(), self._budget

        def check(report: Report) -> None:
            try:
                with budget.enforced(report):
                    report({"verified": found.verify()})
            except LimitError as error:
                report({"note": str(error)})

        facts = self._processes.run(check, "The check")
        if (verified := facts.get("verified")) is None:
            self._give_up(method, facts["note"])
            return None
        if not verified:
            self._mark(method, "differs", "These are not the graph's distances.")
        return verified

    def _give_up(self, method: str, error: LimitError | str) -> None:
        self._mark(method, "unchecked", f"Checking its answer stopped. {error}")

    def _mark(self, method: str, status: str, note: str) -> None:
        self._rows[method] = replace(self._rows[method], status=status, note=note)
