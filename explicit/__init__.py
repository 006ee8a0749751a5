"""All-pairs shortest paths on graphs that are listed edge by edge.

The names in `__init__.pyi` load on first use, so importing the package loads neither NumPy
nor Numba.
"""

import lazy_loader as _lazy

__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
