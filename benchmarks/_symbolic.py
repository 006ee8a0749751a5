"""What the symbolic benchmarks share: one solve in a fresh process, timed and checked."""

import json
import os
import pickle
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import symapsp as sa

ROOT = Path(__file__).resolve().parents[1]
MODELS = ROOT / "examples" / "models"
SHARED = os.environ.get("SYMAPSP_SHARED")
_FIGURES = ("nodes", "edges", "connected_pairs", "diameter", "total")


class Case(NamedTuple):
    """A family, a model in examples/models, or a circuit in the shared data."""

    graph: str
    options: dict[str, Any] = {}  # noqa: RUF012

    @property
    def source(self) -> str | None:
        if self.graph.endswith(".toml"):
            return str(MODELS / self.graph)
        if ":" in self.graph:
            return self.graph
        return SHARED and f"{SHARED}/data/circuits/{self.graph}"

    def __str__(self) -> str:
        return " ".join(
            [self.graph, *(f"{k}={v}".replace(" ", "") for k, v in self.options.items())]
        )


class Timing(NamedTuple):
    """Seconds from the start of loading. `checking` is the time that `verify` adds."""

    method: str
    backend: str
    figures: tuple[int, ...]
    to_figures: float
    to_relation: float
    checking: float
    size: int
    megabytes: int
    work: dict[str, int]


def _solve(case: Case, timeout: float, check: bool, how: dict[str, Any]) -> Timing | None:
    sa.apsp("path:2").verify()  # imports stay off the clock
    start = time.perf_counter()
    try:
        with sa.limits(timeout=timeout):
            d = sa.apsp(graph := sa.load(case.source, **case.options), **how)
            total = d.total()
            counts = graph.number_of_nodes(), graph.number_of_edges(), d.connected_pairs()
            figures, first = (*counts, d.diameter(), total), time.perf_counter()
            size, second = d.relation().size, time.perf_counter()
    except sa.LimitError:
        return None
    work = d.work
    if check and not d.verify():
        raise AssertionError(f"{case} fails its check.")
    times = first - start, second - start, time.perf_counter() - second
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return Timing(d.method, getattr(d, "backend", "cudd"), figures, *times, size, megabytes, work)


def python(*arguments: str, code: Path = ROOT, **options: Any) -> subprocess.CompletedProcess:
    """Run Python in the folder `code`, whose packages it then prefers to the installed ones."""
    command = [sys.executable, "-W", "ignore::RuntimeWarning", *arguments]
    environment = os.environ | {"PYTHONPATH": str(code)}
    return subprocess.run(command, cwd=code, env=environment, stdout=subprocess.PIPE, **options)


def timed(
    case: Case, timeout: float, check: bool = True, code: Path = ROOT, cudd: bool = True, **how: Any
) -> Timing | None:
    """None if the time runs out. A wrong answer exits."""
    task = pickle.dumps((tuple(case), timeout, check, cudd, how))
    reply = pickle.loads(python(__file__, code=code, input=task, check=True).stdout)
    found = reply and Timing(*reply)
    rows = json.loads(Path(SHARED, "expected.json").read_text()) if SHARED and found else []
    for row in rows:
        same = Path(row["graph"]).name == case.graph and row.get("set", {}) == case.options
        if same and found.figures != tuple(row[name] for name in _FIGURES):
            sys.exit(f"{case} differs from the independent answer.")
    return found


def magnitude(count: int) -> str:
    return f"{count:,}" if count < 10**6 else f"{count:.1e}".replace("e+0", "e").replace("e+", "e")


if __name__ == "__main__":
    given, timeout, check, cudd, how = pickle.load(sys.stdin.buffer)
    if not Path(sa.__file__).resolve().is_relative_to(Path.cwd()):
        sys.exit(f"{sa.__file__} is not the code that was to be timed.")
    MODELS = Path("examples", "models")  # that code's own, as it may not read ours
    if not cudd:
        sys.modules["dd.cudd"] = None
    timing = _solve(Case(*given), timeout, check, how)
    pickle.dump(timing and tuple(timing), sys.stdout.buffer)
