"""Runs calls on a `dask.distributed` cluster. Nothing else in the package opens a socket."""

import logging
import pickle
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cached_property
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from explicit._base.errors import InputError, LimitError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_SECONDS_TO_CONNECT = 10
_SECONDS_OF_SILENCE = 5
_LOG = logging.getLogger("explicit")


@contextmanager
def connected(client: Any) -> Iterator[Any]:
    """The caller's own client, or one for a scheduler's address that is closed afterwards."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("A cluster needs Dask. Run: pip install 'symapsp[dask]'") from None
    if isinstance(client, distributed.Client):
        if client.status in ("closing", "closed"):
            raise InputError("The Dask client is closed. Pass an open one, or an address.")
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError(
            f"{client!r} is neither a dask.distributed.Client nor a scheduler's address, "
            "such as 'tcp://127.0.0.1:8786'."
        )
    try:
        own = distributed.Client(client, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {client}: {str(error).rstrip('.')}. "
            "Pass the address that `dask scheduler` prints."
        ) from error
    try:
        yield own
    finally:
        own.close()


def completed(
    client: Any, function: Callable[[Item], Answer], items: Sequence[Item]
) -> Generator[tuple[int, Answer], None, None]:
    """Yield (i, function(items[i])) as the calls end on the cluster. Leaving cancels the rest.

    The function, with all that it holds, travels to each worker once. It is the result of a task,
    so that the scheduler can make it again even if every worker that held it is lost.
    """
    with connected(client) as client:
        from distributed import KilledWorker

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            parcel = client.submit(_Parcel, _pickled(function), pure=False)
        futures = client.map(_call, list(map(_pickled, items)), parcel=parcel, pure=False)
        waiting, ended = dict(enumerate(futures)), SimpleQueue[int]()
        del futures
        try:
            for index in waiting:
                waiting[index].add_done_callback(lambda _, index=index: ended.put(index))
            while waiting:
                index = _next_ended(client, ended)
                future = waiting.pop(index)
                answer = future.result()
                future.release()
                yield index, answer
        except KilledWorker as error:
            raise LimitError(
                "One task has killed several Dask workers in turn, most likely for lack of "
                "memory. Give each worker more with --memory-limit, or fewer threads."
            ) from error
        except CancelledError as error:
            raise LimitError(
                f"The Dask scheduler was lost, or cancelled the work, after "
                f"{len(items) - len(waiting) - 1:,} of {len(items):,} tasks."
            ) from error
        finally:
            for future in (*waiting.values(), parcel):
                future.release()


def thread_count(client: Any) -> int:
    """The threads of the workers that have joined so far; at least one."""
    return max(1, sum(client.nthreads().values()))


def _next_ended(client: Any, ended: SimpleQueue[int]) -> int:
    warned = False
    while True:
        try:
            return ended.get(timeout=_SECONDS_OF_SILENCE)
        except Empty:
            if not warned and client.status == "running" and not client.nthreads():
                warned = True
                _LOG.warning(
                    "Waiting for a worker. Start one with: dask worker %s", client.scheduler.address
                )


def _pickled(value: Any) -> bytes:
    """As bytes, in which Dask looks for no tasks. Cloudpickle takes a notebook's functions too."""
    return import_module("cloudpickle").dumps(value)


class _Parcel:
    """A pickled function that each worker unpacks once, into aligned and writable arrays."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled

    @cached_property
    def function(self) -> Callable[..., Any]:
        return pickle.loads(self._pickled)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self._pickled,)


def _call(item: bytes, parcel: _Parcel) -> Any:
    return parcel.function(pickle.loads(item))
