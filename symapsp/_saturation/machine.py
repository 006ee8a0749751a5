"""The kernel's machine code: compiled once by Numba in a child process, then loaded from a cache.

Importing Numba and reading its own cache takes over a second, which is more than most searches
need. So we keep the bare object code, and link it with llvmlite in a tenth of that time.
"""

import ctypes
import hashlib
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from explicit._base.atomic import atomic_path

Kernel = Callable[[Any, Any, int], int]

_HERE = Path(__file__).parent
_ENTRY = "symapsp_saturation"
_PROTOTYPE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
_DIGEST_BYTES = 32
_SECONDS_TO_COMPILE = 12


class _Supply:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kernel: Kernel | None = None
        self._looked = False
        self._compiler: subprocess.Popen[bytes] | None = None
        self._failed = False

    def kernel(self, compile: bool) -> Kernel | None:
        """The kernel if it is ready. If not, `compile` starts that, and returns at once."""
        with self._lock:
            if not self._looked:
                self._looked, self._kernel = True, self._linked()
            if self._kernel or self._failed:
                return self._kernel
            try:
                if self._compiler is None and compile:
                    self._kernel = self._linked()  # another process may have compiled it by now
                    if not self._kernel and _claim():
                        self._compiler = _start_compiler()
                elif self._compiler and self._compiler.poll() is not None:
                    self._kernel = self._linked()
                    self._failed = self._kernel is None
            except OSError:
                self._failed = True
            if self._failed:
                warnings.warn(
                    "The kernel of saturation could not be compiled, so it runs in Python: the "
                    f"same answers, but far slower. To see why, run python -m {__name__}.",
                    RuntimeWarning,
                    stacklevel=2,
                )
            return self._kernel

    def _linked(self) -> Kernel | None:
        try:
            stored = _path().read_bytes()
        except OSError:
            return None
        if hashlib.sha256(code := stored[_DIGEST_BYTES:]).digest() != stored[:_DIGEST_BYTES]:
            return None
        llvm, machine = _target()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        address = self._engine.get_function_address(_ENTRY)
        return _PROTOTYPE(address) if address else None


kernel = _Supply().kernel


def _target() -> tuple[Any, Any]:
    """LLVM, and any processor of this machine's kind, since machines may share the cache."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return llvm, target.create_target_machine(opt=3, codemodel="jitdefault", jit=True)


@cache
def _path() -> Path:
    """A file named after all that the code depends on, in the first folder that has or takes it."""
    import llvmlite

    sources = [(_HERE / f"{name}.py").read_bytes() for name in ("layout", "kernel", "machine")]
    system = f"{llvmlite.__version__} {sys.platform} {platform.machine()}".encode()
    name = f"saturation-{hashlib.sha256(b''.join([*sources, system])).hexdigest()[:16]}.bin"
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for folder in (os.environ.get("NUMBA_CACHE_DIR"), _HERE / "__pycache__", Path(user, "symapsp")):
        with suppress(OSError):
            if folder and os.path.isabs(folder):
                Path(folder).mkdir(parents=True, exist_ok=True)
                if os.access(folder, os.W_OK) or Path(folder, name).is_file():
                    return Path(folder, name)
    return Path(tempfile.mkdtemp(prefix="symapsp-"), name)


def _claim() -> bool:
    """False if another process has just begun to compile, so that short runs do not all begin."""
    mark = _path().with_suffix(".begun")
    with suppress(OSError):
        if 0 <= time.time() - mark.stat().st_mtime < _SECONDS_TO_COMPILE:
            return False
    mark.touch()
    return True


def _start_compiler() -> "subprocess.Popen[bytes]":
    """The child ends by itself in some seconds, and later runs gain even if this one does not."""
    paths = os.pathsep.join([str(_HERE.parents[1]), *filter(None, sys.path)])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(_path())],
        env=os.environ | {"PYTHONPATH": paths, "NUMBA_DISABLE_JIT": "0", "NUMBA_BOUNDSCHECK": "0"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def compile_to(path: Path) -> None:
    os.environ["NUMBA_CPU_NAME"], os.environ["NUMBA_CPU_FEATURES"] = "generic", ""
    import numba

    from symapsp._saturation import kernel

    compiled = numba.cfunc(kernel.SIGNATURE, forceinline=True)(kernel.serve)
    llvm, machine = _target()
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = _ENTRY
    for function in module.functions:
        if function.name == "NRT_MemInfo_call_dtor":
            function.name = "abort"  # it frees arrays, and the kernel owns none
        elif function.is_declaration and not function.name.startswith("llvm."):
            raise RuntimeError(f"The kernel needs {function.name}, which only Numba has.")
    code = machine.emit_object(module)
    with atomic_path(path) as scratch:
        scratch.write_bytes(hashlib.sha256(code).digest() + code)


if __name__ == "__main__":
    compile_to(Path(sys.argv[1]) if sys.argv[1:] else _path())
