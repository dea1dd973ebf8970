"""Puncturing, shortening, repetition and interleaving."""

import numpy as np
import pytest

from ldpcsim import InputError
from ldpcsim.channels import AWGN, BSC, SoftValues
from ldpcsim.channels._placement import Placement
from ldpcsim.codes import Code, nr
from ldpcsim.simd import Stream, pack, random_bits


def test_each_kind_of_bit_arrives_as_it_should():
    code = Code([[1, 1, 1, 1, 1]], sent=[3, 0, 3, 1], shortened=[4])
    llrs = BSC(p=1e-12).transmit(code, [1, 0, 0, 1, 0])
    assert llrs == pytest.approx(np.log(1e12) * np.array([-1, 1, 0, -2, np.inf]))


def test_symbols_are_sent_as_their_bits():
    code = Code([[1, 2, 3]], q=4, punctured=[1])
    assert np.sign(BSC(p=0).transmit(code, [1, 3, 2])).tolist() == [-1, 1, 0, 0, 1, -1]


def test_ebn0_counts_the_bits_that_are_sent():
    code = Code(np.ones((1, 400)), punctured=range(100), shortened=range(300, 400))
    llrs = AWGN(ebn0_db=0).transmit(code, np.zeros((1000, 400), int))
    assert llrs[:, 100:300].mean() == pytest.approx(4 * 299 / 200, rel=0.01)  # 2 / sigma² = 4 rate Eb/N0


def test_the_nr_interleaver_follows_38_212():
    code = nr(k=100, n=240)
    interleaved = Placement(code, 4).sent
    assert all(interleaved[i + 4 * j] == code.sent[i * 60 + j] for i in range(4) for j in range(60))
    with pytest.raises(InputError, match=r"code\.n=240 or code\.n=244"):
        AWGN(sigma=1, modulation="16qam").transmit(nr(k=100, n=242), np.zeros(code.n, int))


@pytest.mark.parametrize("seed", range(4))
def test_long_runs_of_sent_bits_beside_scattered_and_repeated_ones(seed):
    rng, n = np.random.default_rng(seed), 700
    starts = [0, 64, *rng.integers(400, size=3)]
    runs = [np.arange(start, start + rng.integers(64, 300)) for start in starts]
    sent = np.concatenate([*runs, rng.integers(n, size=70), np.arange(n - 130, n)])
    placement = Placement(Code(np.ones((1, n)), sent=sent, punctured=np.setdiff1d(np.arange(n), sent)))
    bits, llrs = rng.integers(2, size=(3, n)), rng.integers(-9, 9, (3, len(sent))).astype(np.float32)
    assert np.array_equal(placement.gather(pack(bits)), pack(bits[:, sent]))
    assert np.array_equal(placement.spread(llrs), [np.bincount(sent, row, n) for row in llrs])


def test_spreading_inside_the_kernel_gives_the_same_llrs():
    """Runs of whole words and scattered bits, around punctured and shortened ones."""
    sent = np.r_[5:140, np.random.default_rng(0).permutation(np.arange(150, 290))]
    placement = Placement(Code(np.ones((1, 300)), sent=sent, shortened=[141, 299]))
    stream = Stream.of(0, 0, "noise")
    received = AWGN()._receive(random_bits(stream, 3, len(sent), 0.5), len(sent), 0.8, stream)
    in_kernel = placement.spread_received(received)
    assert not isinstance(in_kernel, SoftValues)
    assert (in_kernel.llrs() == placement.spread_padded(received.llrs())).all()
