"""The vector layer against numpy."""

import numpy as np
import pytest

from ldpcsim.simd import _maths
from ldpcsim.simd._bits import bits_to_symbols, pack, symbols_to_bits, transpose, unpack
from ldpcsim.simd._fixed import Fixed, shrink
from ldpcsim.simd._flow import Variable, loop, set_bits
from ldpcsim.simd._kernel import Kernel
from ldpcsim.simd._operations import maximum, minimum, where


def apply(function, *arrays):
    def body(result, size, *inputs):
        for i in loop(0, size, 16):
            result[i] = function(*(array.load(i, 16) for array in inputs))

    result = np.empty_like(arrays[0])
    Kernel(body)(result, result.size, *arrays)
    return result


@pytest.mark.parametrize("dtype", ["float32", "float64", "int8", "int32", "uint16"])
def test_operators_match_numpy(dtype):
    a, b = np.random.default_rng(0).integers(0 if dtype == "uint16" else -100, 100, (2, 64)).astype(dtype)
    ours = apply(lambda a, b: where(a < b, 3 - a * b, maximum(a, 7) + minimum(a, b)), a, b)
    assert (ours == np.where(a < b, 3 - a * b, np.maximum(a, 7) + np.minimum(a, b))).all()


@pytest.mark.parametrize(("dtype", "tolerance"), [("float32", 3e-5), ("float64", 1e-13)])
def test_elementary_functions(dtype, tolerance):
    x = np.linspace(-70, 70, 4096).astype(dtype)
    positive = np.exp(x)
    other = np.random.default_rng(0).permutation(np.sqrt(positive))
    exact = np.log(positive.astype(float))
    assert np.abs(apply(_maths.exp, x) / np.exp(x.astype(float)) - 1).max() < tolerance
    assert np.abs(apply(_maths.log, positive) - exact).max() < tolerance
    ratio = apply(_maths.log_ratio, np.sqrt(positive), other)
    assert np.abs(ratio - (exact / 2 - np.log(other.astype(float)))).max() < tolerance
    assert not apply(_maths.log_ratio, positive, positive).any()
    assert (apply(_maths.exp, 0 * x) == 1).all()


@pytest.mark.parametrize("dtype", ["int8", "int16"])
@pytest.mark.parametrize("factor", [0.25, 0.5, 0.625, 0.75, 0.8, 0.8125, 0.9375, 1])
def test_fixed_point_scaling_rounds_half_up(dtype, factor):
    sizes = np.arange(np.iinfo(dtype).max + 1)
    ours = apply(lambda x: shrink(Fixed(x.value, dtype, 2), factor).as_integers(), sizes.astype(dtype))
    assert (ours == (sizes * round(256 * factor) + 128) // 256).all()


def test_loop_over_set_bits():
    def add_positions(bits):
        total = Variable(0)
        for position in set_bits(bits):
            total.value += position
        return total.value

    assert [Kernel(add_positions)(bits) for bits in (0, 0b101100, -(2**63))] == [0, 10, 63]


@pytest.mark.parametrize(
    "shape", [(1, 1), (64, 64), (70, 130), (200, 63), (3, 1000), (130, 448), (65, 512), (130, 577)]
)
def test_bit_matrices(shape):
    bits = np.random.default_rng(0).integers(0, 2, shape, np.uint8)
    assert (transpose(pack(bits), shape[1]) == pack(bits.T)).all()
    assert (unpack(pack(bits), shape[1]) == bits).all()


def test_binary_image_has_the_least_significant_bit_first():
    assert symbols_to_bits(np.array([[1, 6]]), 3).tolist() == [[1, 0, 0, 0, 1, 1]]
    assert bits_to_symbols(np.array([[1, 0, 0, 0, 1, 1]], np.uint8), 3).tolist() == [[1, 6]]
