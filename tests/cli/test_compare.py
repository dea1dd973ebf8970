"""The pairs of ``ldpcsim compare`` for links and ensembles, against frames that are decoded one by one."""

import numpy as np
import pandas as pd
import pytest

from ldpcsim import Stop, channels, codes, decoders, encoders, simulate
from ldpcsim.links import NR
from ldpcsim.simulation import CodeSamples
from tests.cli.test_mistakes import assert_refused
from tests.links import test_link_runs as link_runs

DECODERS = [decoders.MinSum(max_iterations=10), decoders.MinSum(max_iterations=4)]
CELLS = ["paired_frames", "both_failed", "only_baseline_failed", "only_curve_failed"]
ENSEMBLE = [codes.regular(n=96, seed=seed) for seed in range(3)]


def run(out, code, channel, decoder, frames, **options):
    stop = Stop(frame_errors=None, max_frames=frames, give_up=False)
    simulate(code, channel, decoder, stop=stop, out=out, workers=1, **options)


def compared(cli):
    printed = cli("compare from=[a,b] to=ratios.csv").stdout
    (row,) = pd.read_csv("ratios.csv").to_dict("records")
    return printed, [row[name] for name in CELLS]


def cells(baseline, other):
    """Count the outcomes, given whether each decoder failed on each frame."""
    baseline, other = np.ravel(baseline), np.ravel(other)
    assert (baseline & other).any() and (baseline != other).any()
    return [baseline.size, np.sum(baseline & other), np.sum(baseline & ~other), np.sum(~baseline & other)]


def test_payloads_are_paired_after_their_last_transmission(cli, monkeypatch):
    failed, esn0_db = [], -3.5
    for out, decoder, frames in zip("ab", DECODERS, (70, 40), strict=True):
        run(out, link_runs.HARQ, channels.AWGN(esn0_db=esn0_db), decoder, frames)
        monkeypatch.setattr(link_runs, "DECODER", decoder)
        failed.append([link_runs.plain_receiver(link_runs.HARQ, esn0_db, frame)[0][-1] > 0 for frame in range(40)])
    printed, found = compared(cli)
    assert found == cells(*failed) and "ensemble" not in printed


def test_links_that_send_other_bits_are_refused(cli):
    for out, decoder, rv in zip("ab", DECODERS, ([0, 2, 3], [0, 3, 2]), strict=True):
        run(out, NR(tbs=104, coded_bits=200, rv=rv), channels.AWGN(esn0_db=-3.5), decoder, 4)
    assert_refused(cli("compare from=[a,b]", status=2), "link.rv=", "cannot be paired")


def test_each_code_of_an_ensemble_is_paired_with_itself(cli):
    channel, failed = channels.AWGN(sigma=0.8), []
    llrs = [channel.transmit(code, np.zeros((40, 96), int), seed=i << 64) for i, code in enumerate(ENSEMBLE)]
    for out, decoder, frames in zip("ab", DECODERS, (210, 120), strict=True):
        run(out, CodeSamples(ENSEMBLE), channel, decoder, frames, encoder=encoders.Zero(), count="codeword")
        failed.append([decoder.decode(*pair).codewords.any(axis=1) for pair in zip(ENSEMBLE, llrs, strict=True)])
    printed, found = compared(cli)
    assert found == cells(*failed) and "hold for these 3 codes" in printed


@pytest.mark.parametrize("others", [ENSEMBLE[:2], ENSEMBLE[::-1]])
def test_other_samples_are_refused(cli, others):
    for out, decoder, samples in zip("ab", DECODERS, (ENSEMBLE, others), strict=True):
        run(out, CodeSamples(samples), channels.AWGN(sigma=0.8), decoder, 6)
    assert_refused(cli("compare from=[a,b]", status=2), "another code", "cannot be paired")
