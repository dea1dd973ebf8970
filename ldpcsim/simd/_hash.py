"""Single random bits, each a hash of a key, a frame number and a bit position, so they need no generator."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpcsim.simd._flow import Array, loop
from ldpcsim.simd._jit import jit
from ldpcsim.simd._kernel import Kernel
from ldpcsim.simd._lanes import Lanes

GOLDEN = 0x9E3779B97F4A7C15
MULTIPLIERS = (0xBF58476D1CE4E5B9, 0x94D049BB133111EB)


@jit
def mix(z: Any) -> Any:
    """Scramble 64 bits: the output function of SplitMix64 (Steele, Lea and Flood)."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(MULTIPLIERS[0])
    z = (z ^ (z >> np.uint64(27))) * np.uint64(MULTIPLIERS[1])
    return z ^ (z >> np.uint64(31))


def mix_lanes(z: Lanes) -> Lanes:
    """`mix` inside a kernel."""
    z = (z ^ (z >> 30)) * MULTIPLIERS[0]
    z = (z ^ (z >> 27)) * MULTIPLIERS[1]
    return z ^ (z >> 31)


def tosses(key: int, frames: NDArray[np.int64], bits: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Return a fair coin for each pair of a frame and a bit."""
    coins = np.empty(len(frames), np.uint8)
    _toss(key, len(coins), np.ascontiguousarray(frames, np.uint64), np.ascontiguousarray(bits, np.uint64), coins)
    return coins.view(bool)


@Kernel  # not `jit`: a simulation that needs no numba function starts a fifth of a second sooner
def _toss(key: Lanes, count: Lanes, frames: Array, bits: Array, coins: Array) -> None:
    for i in loop(0, count):
        coins[i] = mix_lanes(mix_lanes(mix_lanes(frames[i]) + key) + bits[i] * GOLDEN) >> 63
