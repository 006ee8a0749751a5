"""The compiled kernels of one device, its memory, and launches short enough to stop between."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import pyopencl as cl

from explicit._base.errors import InputError, LimitError
from explicit.tsp._ant_system import NEGLIGIBLE
from explicit.tsp._opencl.devices import Device

GPU_LANES, CPU_LANES = 128, 4  # a CPU runs a group's lanes in turn, so more only add merges
# Seconds. A deadline or Ctrl-C waits for a launch, and a GPU with a screen ends a long one.
LONGEST_LAUNCH = 0.05
_GROUP_FOR_EACH_ITEM = ("initialize", "construct", "sum_scores")
_ONE_WORK_ITEM = "in_sequence"


@cache
def _build(device: Device, lanes: int) -> tuple[Any, int]:
    """Return the program, with up to so many `lanes`, and how many the device could give it."""
    source = files(__package__).joinpath("ant_system.cl").read_text(encoding="utf-8")
    handle = device.handle
    lanes = 1 << min(lanes, handle.max_work_group_size).bit_length() - 1
    options = ["-w", f"-DLANES={lanes}", f"-DNEGLIGIBLE={NEGLIGIBLE}f"]
    program = cl.Program(cl.Context([handle]), source).build(options)
    asked = cl.kernel_work_group_info.WORK_GROUP_SIZE
    if any(kernel.get_work_group_info(asked, handle) < lanes for kernel in program.all_kernels()):
        return _build(device, lanes // 2)
    return program, lanes


class Program:
    """A queue on the device, with kernels of its own, so that threads may each have one."""

    def __init__(self, device: Device) -> None:
        self.device = device
        with self._failures():
            program, self.lanes = _build(device, CPU_LANES if device.kind == "CPU" else GPU_LANES)
            self._kernels = {kernel.function_name: kernel for kernel in program.all_kernels()}
            self._queue = cl.CommandQueue(program.get_info(cl.program_info.CONTEXT))
        self._groups = dict.fromkeys(self._kernels, device.handle.max_compute_units)  # a launch

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except cl.Error as error:
            kind = LimitError if isinstance(error, cl.MemoryError) else InputError
            raise kind(
                f"the device {self.device} failed: {' '.join(str(error).split())[:400]}. "
                "Pick another with --device, or drop that option to use threads."
            ) from error

    def check_room(self, buffers: list[int], local: int) -> None:
        """Refuse buffers, or local memory, of more bytes than the device has."""
        handle = self.device.handle
        for needed, there, what in (
            (sum(buffers), handle.global_mem_size, "in all"),
            (max(buffers), handle.max_mem_alloc_size, "in one buffer"),
            (local + 8 * self.lanes, handle.local_mem_size, "of local memory"),
        ):
            if needed > there:
                raise LimitError(
                    f"the problem needs {needed / 1e6:,.2f} MB {what}, and the device "
                    f"{self.device} has {there / 1e6:,.2f} MB. Use fewer ants, another device, "
                    "or the method max-min."
                )

    def upload(self, array: np.ndarray) -> Any:
        flags = cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR
        with self._failures():
            return cl.Buffer(self._queue.context, flags, hostbuf=array)

    def filled(self, count: int, value: float = 0.0) -> Any:
        """A buffer of `count` single-precision numbers. Zeros serve as integers too."""
        with self._failures():
            buffer = cl.Buffer(self._queue.context, cl.mem_flags.READ_WRITE, 4 * count)
            cl.enqueue_fill_buffer(self._queue, buffer, np.float32(value), 0, 4 * count).wait()
        return buffer

    def download(self, buffer: Any, dtype: type, first: int, last: int) -> np.ndarray:
        found: np.ndarray = np.empty(last - first, dtype)
        with self._failures():
            cl.enqueue_copy(self._queue, found, buffer, src_offset=first * found.itemsize)
        return found

    def run(
        self,
        name: str,
        count: int,
        *arguments: Any,
        after: Callable[[int, int], object] = lambda first, last: None,
    ) -> None:
        """Run a kernel on `count` items, calling `after` with those of each launch.

        Launches grow until they take about LONGEST_LAUNCH. One of no items makes a driver that
        compiles late do so.
        """
        lanes = 1 if name == _ONE_WORK_ITEM else self.lanes
        each = 1 if name in _GROUP_FOR_EACH_ITEM else lanes  # items of a work-group
        given = [_scalar(argument) for argument in arguments]
        first = 0
        while True:
            last = min(first + self._groups[name] * each, count)
            groups = 1 if name == _ONE_WORK_ITEM else max(-(-(last - first) // each), 1)
            began = time.monotonic()
            with self._failures():
                span = np.uint64(first), np.uint64(last)
                self._kernels[name](self._queue, (groups * lanes,), (lanes,), *span, *given).wait()
            if last > first:
                after(first, last)
            if last == count:
                return
            if time.monotonic() - began < LONGEST_LAUNCH / 2:
                self._groups[name] *= 2
            first = last


def local_memory(size: int) -> Any:
    """The argument that gives each work-group so many bytes."""
    return cl.LocalMemory(size)


def _scalar(argument: Any) -> Any:
    """Python's numbers stand for `int` and `float` of OpenCL C."""
    if isinstance(argument, int | float):
        return np.int32(argument) if isinstance(argument, int) else np.float32(argument)
    return argument
