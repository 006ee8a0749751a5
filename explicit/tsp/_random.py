"""Random numbers inside kernels. Every ant has its own state, so threads cannot change a result."""

import numpy as np

from explicit._base.jit import kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@kernel
def advance(state: np.uint64) -> tuple[np.uint64, float]:
    """Return the next state of SplitMix64 and a number in [0, 1)."""
    state += _GOLDEN
    mixed = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return state, float(mixed >> np.uint64(11)) * 2.0**-53


@kernel
def lane_draw(key: np.uint32, lane: int) -> np.float32:
    """Return a whole number from 1 to 2**24 by hashing, which keeps no state and so vectorises.

    Numba widens every result to 64 bits; the casts keep eight lanes in a 256-bit register.
    """
    mixed = np.uint32(key + np.uint32(np.uint32(lane) * np.uint32(0x9E3779B9)))
    mixed = np.uint32(np.uint32(mixed ^ (mixed >> np.uint32(16))) * np.uint32(0x21F0AAAD))
    mixed = np.uint32(np.uint32(mixed ^ (mixed >> np.uint32(15))) * np.uint32(0x735A2D97))
    return np.float32(np.int32((mixed >> np.uint32(8)) + np.uint32(1)))
