"""Vector kernels, random streams and the compile cache. What is public is what a check-node rule is written with."""

from ldpcsim.simd._bits import Packed, bits_to_symbols, pack, swap_quarters, symbols_to_bits, transpose, unpack, words
from ldpcsim.simd._digest import instructions_digest, symbol
from ldpcsim.simd._fixed import Fixed, shrink
from ldpcsim.simd._flow import (
    Array,
    Index,
    Variable,
    in_step,
    index,
    local_array,
    loop,
    opaque,
    parts,
    set_bits,
    when,
    while_,
)
from ldpcsim.simd._hash import GOLDEN, mix, tosses
from ldpcsim.simd._host import host
from ldpcsim.simd._interpolation import interpolate
from ldpcsim.simd._jit import jit
from ldpcsim.simd._kernel import Kernel, dry_run
from ldpcsim.simd._lanes import Lanes, concatenate, constant, shuffle
from ldpcsim.simd._maths import exp, exp_within_range, flip_sign, log, log_ratio, sqrt
from ldpcsim.simd._memory import aligned_zeros
from ldpcsim.simd._operations import blend, clip, from_bits, maximum, minimum, multiply_add, to_bits, where
from ldpcsim.simd._random import FrameGenerator, random_bits, random_words
from ldpcsim.simd._signed import Encoding, Signed, SizeAndSign, Whole, coefficient
from ldpcsim.simd._sizes import compares_sizes, larger_size, limit_size, smaller_size
from ldpcsim.simd._stream import Stream
from ldpcsim.simd._tables import MOST_ENTRIES, look_up, take, take_from

# Names above that are not listed here are for ldpcsim's own packages, and may change.
__all__ = ["Lanes", "clip", "exp", "flip_sign", "interpolate", "log", "look_up", "maximum", "minimum", "sqrt", "where"]
