"""Min-sum on heavy checks, whose updates overlap where neighbours share no column, against the plain decoder."""

import numpy as np
import pytest

from ldpcsim import Stop, channels, simulate
from ldpcsim.codes import Code, regular
from ldpcsim.decoders import MinSum
from ldpcsim.decoders._soft.edge_tables import meets_previous
from ldpcsim.simd import host
from tests.decoders import plain_soft


def layers(degree, rows_in_layer, n=120):
    """The rows of a layer share no column; those of neighbouring layers nearly always do."""
    rng = np.random.default_rng(degree)
    rows = [rng.permutation(n)[: degree * rows_in_layer].reshape(-1, degree) for _ in range(12 // rows_in_layer)]
    h = np.zeros((12, n), np.uint8)
    np.put_along_axis(h, np.vstack(rows), 1, axis=1)
    return h


@pytest.mark.parametrize(("degree", "rows_in_layer", "overlaps"), [(19, 4, True), (19, 1, False), (15, 1, False)])
@pytest.mark.parametrize(
    ("precision", "schedule"), [("float32", "layered"), ("float32", "flooding"), ("int8", "layered")]
)
def test_the_posteriors_are_the_plain_decoders(degree, rows_in_layer, overlaps, precision, schedule):
    h, widths = layers(degree, rows_in_layer), {"channel_bits": 8, "message_bits": 8} if precision == "int8" else {}
    decoder = MinSum(scale=0.75, precision=precision, schedule=schedule, max_iterations=3, **widths)
    assert decoder._spec(Code(h)).overlaps_checks == (overlaps and host().register_bytes == 64)
    frames = np.random.default_rng(0).normal(30, 16, (40, h.shape[1])).round()  # whole numbers keep float32 exact
    ours, numbers = decoder.decode(Code(h), frames), plain_soft.Integers(8, 1, 8, 8)
    for llrs, posteriors in zip(frames, ours.llrs, strict=True):
        if precision == "int8":
            plain = plain_soft.decode(h, llrs, numbers.min_sum(0.75, 0), schedule, 3, numbers)[0] / numbers.unit
        else:
            plain = plain_soft.decode(h, llrs, plain_soft.min_sum(scale=0.75), schedule, 3)[0]
        assert posteriors == pytest.approx(plain, abs=1e-3)


def test_which_rows_meet_the_one_before():
    h = np.random.default_rng(0).random((200, 30)) < 0.15
    assert meets_previous(Code(h.astype(np.uint8))).tolist() == [False, *(h[1:] & h[:-1]).any(axis=1)]


class WholeSyndrome(MinSum):
    def decode(self, code, llrs):
        return super().decode(code, llrs)


@pytest.mark.parametrize("precision", ["int8", "int16", "float32"])
def test_a_simulations_shortcuts_end_frames_as_the_whole_syndrome_does(precision):
    """Fixed point has only eight sums of checks, so some of these wrong words pass them all; others are codewords."""
    stop, channel = Stop(frame_errors=None, max_frames=20_000), channels.AWGN(ebn0_db=2)
    quick, whole = (
        simulate(regular(n=50), channel, kind(precision=precision, max_iterations=8), stop=stop, workers=1).iloc[0]
        for kind in (MinSum, WholeSyndrome)
    )
    columns = ["bit_errors", "undetected_errors", "mean_iterations"]
    assert quick[columns].tolist() == whole[columns].tolist()
    assert quick.undetected_errors > 0
