"""Finds the OpenCL device that the option `device` names."""

from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from explicit._base.errors import InputError
from explicit._base.text import quoted

_NO_DRIVER = (
    "no OpenCL device was found. Install the driver of your GPU's vendor with its OpenCL part "
    "(on Debian or Ubuntu: nvidia-opencl-icd, mesa-opencl-icd or intel-opencl-icd), or "
    "pocl-opencl-icd to run on the CPU. Without --device, threads do the work."
)


@dataclass(frozen=True)
class Device:
    """`handle` is PyOpenCL's. `kind` is GPU, CPU or accelerator."""

    number: int
    name: str
    kind: str
    platform: str
    handle: Any = None

    def __str__(self) -> str:
        return f"opencl:{self.number} {self.name} ({self.kind}, {self.platform})"


def installed() -> list[Device]:
    """Every device that can compile kernels, in the order of the drivers."""
    try:
        import pyopencl as cl
    except ImportError:
        raise InputError(
            "an OpenCL device needs PyOpenCL. Run: pip install 'symapsp[opencl]'"
        ) from None
    handles = []
    with suppress(cl.Error):  # which is how OpenCL says "none"
        for platform in cl.get_platforms():
            with suppress(cl.Error):
                handles += [d for d in platform.get_devices() if d.compiler_available]
    kinds = {cl.device_type.GPU: "GPU", cl.device_type.CPU: "CPU"}
    found = []
    for number, handle in enumerate(handles):
        kind = next((name for bit, name in kinds.items() if handle.type & bit), "accelerator")
        found.append(Device(number, handle.name.strip(), kind, handle.platform.name, handle))
    return found


def choose(wanted: object) -> Device:
    """The device for "opencl", or for a number or part of a name, with or without "opencl:".

    Of several that fit, the first GPU is taken.
    """
    if isinstance(wanted, bool) or not isinstance(wanted, str | Integral):
        raise InputError(f"device must be cpu, opencl, a name or a number, not {wanted!r}.")
    devices = installed()
    if not devices:
        raise InputError(_NO_DRIVER)
    key = str(wanted).lower().removeprefix("opencl").removeprefix(":").strip()
    if key.removeprefix("-").isdecimal():
        fitting = [device for device in devices if str(device.number) == key]
    else:
        fitting = [d for d in devices if key in str(d).lower().removeprefix("opencl:")]
    if not fitting:
        raise InputError(
            f"no OpenCL device matches {quoted(str(wanted))}. Give the number, or part of the "
            f"name, of one of these: {'; '.join(map(str, devices))}."
        )
    return min(fitting, key=lambda device: device.kind != "GPU")
