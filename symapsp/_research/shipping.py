"""Packs a job, with the user's functions and graphs, for a Python process that starts afresh.

That process never runs the user's script, which may lack a main guard. So what the script and the
modules beside it define travels by value, in its present state.
"""

import io
import pickle
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import lru_cache
from importlib.machinery import PathFinder
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from symapsp._diagrams.space import Relation, Space
from symapsp._diagrams.table import Table

_LOCKS: dict[type, Callable[[], Any]] = {type(x()): x for x in (threading.Lock, threading.RLock)}
_CACHED = type(lru_cache(print))
_registering = threading.Lock()


def pack(job: Any, *, with_modules: bool) -> bytes:
    """The job as bytes. Without `with_modules`, the other process imports the user's modules."""
    with _registering, ExitStack() as undo, io.BytesIO() as packed:
        before = cloudpickle.list_registry_pickle_by_value()
        for module in _users_modules() if with_modules else ():
            if module.__name__ not in before:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        pickler = _Pickler(packed)
        pickler.dump(job)
        pickler.dump((dict(pickler.of_script), _settings()))
        return packed.getvalue()


def unpack(packed: bytes) -> Any:
    """The job. This process takes on the settings of the one that packed it."""
    unpickler = pickle.Unpickler(io.BytesIO(packed))
    job = unpickler.load()
    of_script, (depth, digits, random_state) = unpickler.load()
    vars(sys.modules["__main__"]).update(of_script)  # where a solver's own pool looks for them
    sys.setrecursionlimit(depth)
    sys.set_int_max_str_digits(digits)
    if random_state is not None:
        import numpy as np

        np.random.set_state(random_state)
    return job


def _settings() -> tuple[int, int, Any]:
    random = sys.modules.get("numpy.random")
    state = random.get_state(legacy=False) if hasattr(random, "get_state") and random else None
    if state is not None and state["bit_generator"] != "MT19937":
        state = None
    return sys.getrecursionlimit(), sys.get_int_max_str_digits(), state


def _users_modules() -> Iterator[ModuleType]:
    """Single files that are not installed, and modules that no import would find."""
    libraries = tuple(sysconfig.get_path(x) for x in ("stdlib", "purelib", "platlib"))
    for name, module in sys.modules.copy().items():
        file = vars(module).get("__file__") if type(module) is ModuleType else None
        top = name.partition(".")[0]
        if not isinstance(file, str) or not file.endswith(".py") or module.__name__ != name:
            continue
        if top in ("symapsp", "explicit") or file.startswith(libraries) or "-packages" in file:
            continue
        single = top == name and Path(file).name != "__init__.py"
        if single or not _is_findable(name):
            yield module


def _is_findable(name: str) -> bool:
    """Whether the module's file lies under a folder of `sys.path`, as its name says."""
    file = Path(sys.modules[name].__file__ or "").resolve()
    parts = name.split(".")
    stem = file.parent if file.name == "__init__.py" else file.with_suffix("")
    if list(stem.parts[-len(parts) :]) != parts:
        return False
    found = PathFinder.find_spec(parts[0])
    places = found.submodule_search_locations if found else None
    return stem.parents[len(parts) - 1] / parts[0] in {Path(x).resolve() for x in places or ()}


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.of_script: dict[str, Any] = {}

    def reducer_override(self, given: Any) -> Any:
        kind = type(given)
        if kind is Relation:
            return _relation, (given.space, Table.of(given.function))
        if kind is Space:
            return Space, (given.fields, given.order())
        if kind in _LOCKS:
            return _new_lock, (_LOCKS[kind] is threading.RLock,)
        if kind is _CACHED and _goes_by_value(given.__module__):
            return _cached, (given.__wrapped__, given.cache_parameters())
        name = given.__name__ if kind is FunctionType or issubclass(kind, type) else ""
        if name and getattr(sys.modules.get("__main__"), name, None) is given:
            self.of_script[name] = given
        return super().reducer_override(given)


def _goes_by_value(module: str) -> bool:
    return module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()


def _relation(space: Space, table: Table) -> Relation:
    variables = {name: space.bdd.var(name) for name in {row[0] for row in table.rows}}
    return Relation(space, table.build(space.bdd, variables))


def _new_lock(reentrant: bool) -> Any:
    return threading.RLock() if reentrant else threading.Lock()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
