"""The bit transpose against numpy's."""

import numpy as np
import pytest

from ldpcsim.simd import pack, transpose


@pytest.mark.parametrize("rows", [1, 63, 64, 130])
@pytest.mark.parametrize("length", [1, 70, 448, 512, 577, 1100])
def test_any_shape(rows, length):
    bits = np.random.default_rng(rows).integers(0, 2, (rows, length), np.uint8)
    assert np.array_equal(transpose(pack(bits), length), pack(bits.T))
