"""All-pairs shortest paths on graphs held as decision diagrams.

>>> import symapsp as sa
>>> sa.apsp(sa.load("king:2^32,2^32")).diameter()
4294967295

The names in `__init__.pyi` load on first use, so importing the package loads nothing heavy.
"""

import lazy_loader as _lazy

_load_name, __dir__, _names = _lazy.attach_stub(__name__, __file__)

# A star import must not hide Python's own.
__all__ = [name for name in _names if name not in ("min", "max")]


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version("symapsp")
    return _load_name(name)
