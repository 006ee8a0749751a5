"""Warnings about input that could be meant in another way than it was read."""

import sys
import warnings
from types import FrameType


def doubt(message: str) -> None:
    """Warn at the user's own line, however deep in the library the doubt arose."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__", "") and _is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _is_ours(frame: FrameType) -> bool:
    return frame.f_globals["__package__"].partition(".")[0] in ("explicit", "symapsp")
