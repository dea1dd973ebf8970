"""Comparing floats by their size alone, which AVX-512 does in one instruction."""

import numpy as np

from ldpcsim.simd._host import host
from ldpcsim.simd._lanes import Lanes, call_llvm, concatenate, constant
from ldpcsim.simd._operations import clip

_SMALLER, _LARGER = 0b1010, 0b1011  # what VRANGEPS is to select, with the sign cleared
_SMALLER_WITH_FIRST_SIGN = 0b0010
_CURRENT_ROUNDING = 4


def compares_sizes(x: Lanes) -> bool:
    """Return whether `smaller_size` and `larger_size` exist for vectors like x on this CPU."""
    return host().has("avx512dq") and host().has("avx512vl") and x.dtype == np.float32 and x.count in (8, 16)


def smaller_size(a: Lanes, b: Lanes) -> Lanes:
    """Return min(|a|, |b|). If one of them is NaN, it is the other."""
    return _select_size(a, b, _SMALLER)


def larger_size(a: Lanes, b: Lanes) -> Lanes:
    """Return max(|a|, |b|). If one of them is NaN, it is the other."""
    return _select_size(a, b, _LARGER)


def limit_size(x: Lanes, limit: float) -> Lanes:
    """Return `clip(x, -limit, limit)` for values that are not NaN, on any CPU."""
    if x.count % 16 or not compares_sizes(x[:16]):
        return clip(x, -limit, limit)
    registers = [x[start : start + 16] for start in range(0, x.count, 16)]
    return concatenate([_select_size(part, part.number(limit), _SMALLER_WITH_FIRST_SIGN) for part in registers])


def _select_size(a: Lanes, b: Lanes, selection: int) -> Lanes:
    all_lanes = constant(-1, f"i{a.count // 8}")
    arguments = [a, b, constant(selection, np.int32), a, all_lanes]
    if a.count == 16:
        arguments.append(constant(_CURRENT_ROUNDING, np.int32))
    return a.like(call_llvm(f"x86.avx512.mask.range.ps.{32 * a.count}", a.value.type, [x.value for x in arguments]))
