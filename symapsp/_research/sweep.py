"""Runs methods on a family of graphs, over the values of one parameter."""

import io
import math
import os
import re
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path, PurePath
from typing import Any

from explicit._base.cluster import completed
from explicit._base.errors import InputError, LimitError
from explicit._base.text import decode, name_of, quoted, read_bytes
from symapsp._api.distances import Distances
from symapsp._api.errors import whole_number
from symapsp._load import FAMILIES, kind_of, rereadable
from symapsp._research import sweep_file
from symapsp._research.contenders import Contender, Methods, contenders
from symapsp._research.fingerprints import digest, of_function, spelled
from symapsp._research.isolation import Workers
from symapsp._research.meter import Budget
from symapsp._research.runs import Run, Unusable, run
from symapsp._research.subject import Subject, is_source
from symapsp._research.sweep_file import Entry, Heading
from symapsp._research.sweep_result import Sweep

MOST_VALUES = 1_000
_LIMITS_IN_A_ROW = 2  # after so many, a method sits out the larger values

Point = tuple[int, Contender]


def sweep(
    graph: Any,
    parameter: str,
    values: Iterable[int],
    /,
    *,
    methods: Methods | None = None,
    output: str | os.PathLike[str] | None = None,
    timeout: float | None = 60,
    max_memory: int | str | None = None,
    workers: int | None = 1,
    client: Any = None,
    progress: Callable[[Run], object] | None = None,
    **options: Any,
) -> Sweep:
    """Solve a family or a model for each value of a parameter, and record figures and costs.

    Runs are measured as in `compare`. The methods' figures are checked against each other.

    Parameters
    ----------
    graph : a family whose sizes name the parameter, like ``"grid:n,n"``; a model file; or a
        function from a value to a graph of any kind.
    parameter, values : the parameter's name, and its integer values.
    methods, timeout, max_memory, workers : as for `compare`; by default both engines. A method
        that reaches a limit at two values in a row is skipped at the larger ones.
    output : a ``.csv`` or ``.json`` file, written after every run. If it exists, the sweep resumes:
        it runs only what is missing, what failed, and what reached a limit that is now higher.
    client : a ``dask.distributed.Client``, or a scheduler's address. The runs then go to its
        workers, all at once, so none is skipped.
    progress : called with each new `Run` as it ends.
    **options : those of `load` that stay fixed; for a function, its keywords.

    Raises
    ------
    InputError
        If an argument is unusable, a value gives no graph, or `output` holds something else.

    Examples
    --------
    >>> import symapsp as sa
    >>> grids = sa.sweep("grid:n,n", "n", range(1, 9), methods="symbolic")
    >>> grids.formula("wiener").closed_form
    n**3*(n - 1)*(n + 1)/3
    """
    family, budget = Family.of(graph, parameter, options), Budget.of(timeout, max_memory, workers)
    return sweep_family(family, values, methods, budget, output, client, progress)


def sweep_family(
    family: "Family",
    values: Iterable[int],
    methods: Methods | None,
    budget: Budget,
    output: str | os.PathLike[str] | None,
    client: Any,
    progress: Callable[[Run], object] | None,
) -> Sweep:
    """`sweep`, where a model's parameter may have any name."""
    entrants, sizes = contenders(methods), _checked(values)
    points = [(value, contender) for value in sizes for contender in entrants]
    heading = Heading(family.name, family.parameter, digest(family.identity, budget.workers))
    entries = _resumed(output, heading) if output is not None else {}
    pending = [point for point in points if not _stands(entries.get(_key(point)), point, budget)]
    processes = Workers()

    def here() -> Generator[tuple[int, Entry], None, None]:
        for at, (value, contender) in enumerate(pending):
            smaller = sizes[: sizes.index(value)][-_LIMITS_IN_A_ROW:]
            statuses = [entries[size, contender.name].run.status for size in smaller]
            if sum(x in ("limit", "skipped") for x in statuses) == _LIMITS_IN_A_ROW:
                note = f"It reached a limit at {_LIMITS_IN_A_ROW} smaller values in a row."
                skipped = Run(contender.name, contender.engine, "skipped", value, note=note)
                yield at, _entry(skipped, contender, budget)
            else:
                yield at, _solve(processes, family, budget, (value, contender))

    away = partial(_solve_alone, family, budget)
    finished = completed(client, away, pending) if client is not None and pending else here()
    with processes, closing(finished):
        for at, entry in finished:
            entries[_key(pending[at])] = entry
            if output is not None:
                Sweep(heading, list(entries.values())).save(output)
            if progress:
                progress(entry.run)
    return Sweep(heading, [entries[_key(point)] for point in points])


@dataclass(frozen=True)
class Family:
    """Makes the graph for a value. It holds a model's text, so workers need no file."""

    name: str
    identity: str
    source: Any
    parameter: str
    options: Mapping[str, Any]

    @classmethod
    def of(cls, given: Any, parameter: str, options: Mapping[str, Any]) -> "Family":
        if not isinstance(parameter, str) or not parameter.isidentifier():
            raise InputError(f"{parameter!r} is not the name of a parameter, such as n.")
        if parameter in options:
            raise InputError(f"{parameter} is both swept and set. Drop one of the two.")
        kind = None
        if is_source(given):
            kind = kind_of(given := rereadable(given), options.get("format"))
        if kind == "family":
            _check_named(given, parameter)
            name = text = re.sub(r"\s", "", given)
        elif kind == "model":
            name, given = PurePath(name_of(given)).name, (name_of(given), read_bytes(given))
            text = decode(given[1], name, encoding=options.get("encoding")).text
        elif callable(given):
            name, text = getattr(given, "__name__", "a function"), of_function(given)
        else:
            if kind:
                read_bytes(given)  # says so if there is no such file
            raise InputError(
                f"{name_of(given) if kind else 'A single graph'} has no parameter to sweep. Give a "
                "family such as grid:n,n, a model file, or a function that makes a graph."
            )
        fixed = sorted((key, spelled(value)) for key, value in options.items())
        name += "".join(f", {key}={value}" for key, value in fixed)
        return cls(quoted(name, 200)[1:-1], repr((text, fixed)), given, parameter, options)

    def subject(self, value: int) -> Subject:
        source = self.source
        try:
            if callable(source):
                return Subject(source(value, **self.options), {})
            if isinstance(source, tuple):
                name, source = source[0], io.BytesIO(source[1])
                source.name = name
            return Subject(source, {**self.options, self.parameter: value})
        except (LimitError, MemoryError):
            raise
        except Exception as error:
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            raise Unusable(f"At {self.parameter} = {value}: {kind}{error}") from None


def _check_named(family: str, parameter: str) -> None:
    name, _, sizes = family.partition(":")
    keywords = FAMILIES[name.strip().lower().replace("_", "-")].__kwdefaults__ or {}
    if parameter not in {*re.findall(r"[^\W\d]\w*", sizes), *keywords}:
        raise InputError(
            f"{quoted(family)} does not depend on {parameter}. Name it in the sizes, as in "
            f"hanoi:{parameter} or grid:2^{parameter},2^{parameter}."
        )


def _checked(values: Iterable[int]) -> list[int]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The values must be integers, such as range(1, 9), not {values!r}.")
    found = [whole_number(value, "A value") for value in islice(values, MOST_VALUES + 1)]
    if not 0 < len(found) <= MOST_VALUES:
        raise InputError(f"A sweep takes from 1 to {MOST_VALUES:,} values.")
    return sorted(set(found))


def _key(point: Point) -> tuple[Any, str]:
    return point[0], point[1].name


def _resumed(path: str | os.PathLike[str], heading: Heading) -> dict[tuple[Any, str], Entry]:
    sweep_file.check_path(path)
    if not Path(path).exists() or not Path(path).stat().st_size:
        return {}
    stored, entries = sweep_file.read(path)
    if (stored.parameter, stored.fingerprint) != (heading.parameter, heading.fingerprint):
        raise InputError(
            f"{path} holds another sweep: of {quoted(stored.graph, 80)} over "
            f"{quoted(stored.parameter)}. The graph, its options and the number of workers must "
            "stay the same. Name another file, or delete this one."
        )
    return {(entry.run.value, entry.run.method): entry for entry in entries}


def _stands(entry: Entry | None, point: Point, budget: Budget) -> bool:
    """Whether a stored row needs no new run."""
    if entry is None or entry.solver != _solver(point[1]):
        return False
    if entry.run.status == "limit":
        return budget.timeout <= (entry.timeout or math.inf) and budget.memory <= entry.max_memory
    return entry.run.status not in ("failed", "skipped")


def _solver(contender: Contender) -> str:
    solver = contender.solver
    return f"{contender.engine} {solver}" if isinstance(solver, str) else of_function(solver)


def _entry(row: Run, contender: Contender, budget: Budget) -> Entry:
    timeout = budget.timeout if budget.timeout < math.inf else None
    return Entry(row, _solver(contender), timeout, budget.memory)


def _solve_alone(family: Family, budget: Budget, point: Point) -> Entry:
    with Workers() as processes:
        return _solve(processes, family, budget, point)


def _solve(processes: Workers, family: Family, budget: Budget, point: Point) -> Entry:
    value, contender = point
    row, _ = run(processes, contender, partial(family.subject, value), budget, _figures)
    return _entry(replace(row, value=value), contender, budget)


def _figures(graph: Any, result: Any) -> dict[str, Any]:
    found = {name: getattr(result, name)() for name in ("connected_pairs", "diameter", "total")}
    if isinstance(result, Distances):
        found |= {"width_c": graph.relation().width(), "width_s": result.relation().width()}
    return found
