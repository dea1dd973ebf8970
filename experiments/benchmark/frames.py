"""Where the time of a frame goes at deep points, and the speed of the decoders that no peer stands beside."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from experiments.benchmark.timing import Speed, Timer, our_timer, side_by_side
from ldpcsim import channels, codes, decoders, encoders
from ldpcsim.simd import Stream, words

_FEW, _MANY = 2, 6  # fixed numbers of iterations; the difference of their times is the cost of iterating
_NOISE_BITS = 1 << 17  # their LLRs stay in the cache


def deep_shares(ethernet: Path | None) -> Iterator[dict[str, Any]]:
    points = [(codes.wimax(), 4.5), *([(codes.file(ethernet), 4.6)] if ethernet else [])]
    for code, ebn0_db in points:
        for precision in ("float32", "int8"):
            decoder, channel = decoders.MinSum(scale=0.75, precision=precision), channels.AWGN(ebn0_db=ebn0_db)
            variants = [decoder, *(replace(decoder, max_iterations=count, early_stop=False) for count in (_FEW, _MANY))]
            timers = [our_timer(code, channel, variant, encoders.Auto(), seconds=0.1) for variant in variants]
            speeds = side_by_side(dict(enumerate([*timers, _noise_timer(code.n)])), rounds=15)
            whole, few, many, noise = (1 / speed.frames_per_second for speed in speeds.values())
            iterations = speeds[0].mean_iterations or 0
            yield {
                "n": code.n,
                "ebn0_db": ebn0_db,
                "precision": precision,
                "nanoseconds": 1e9 * whole,
                "iterations": iterations,
                "iterating": iterations * (many - few) / (_MANY - _FEW) / whole,
                "noise": noise / whole,
            }


def _noise_timer(length: int) -> Timer:
    frames, repeats = _NOISE_BITS // length, 500
    received = channels.AWGN()._receive(np.zeros((frames, words(length)), np.uint64), length, 0.6, Stream(0))

    def timed() -> Speed:
        start = time.thread_time()
        for _ in range(repeats):
            received.llrs()
        return Speed(repeats * frames / (time.thread_time() - start), repeats * frames, 0)

    return timed


def other_decoders() -> Iterator[dict[str, Any]]:
    binary, field = codes.regular(n=1008), codes.regular(n=96, dv=2, dc=4, q=64)
    for code, channel, decoder in [
        (binary, channels.BSC(p=0.018), decoders.GallagerA()),
        (binary, channels.BSC(p=0.04), decoders.GallagerE()),
        (binary, channels.AWGN(ebn0_db=6.5), decoders.WeightedBitFlip()),
        (binary, channels.BEC(p=0.37), decoders.Peeling()),
        (binary, channels.BEC(p=0.45), decoders.MLErasure()),
        (field, channels.AWGN(ebn0_db=1.75), decoders.SumProduct()),
        (field, channels.AWGN(ebn0_db=1.75), decoders.MinSum(scale=0.8)),
    ]:
        speed = side_by_side({decoder.name: our_timer(code, channel, decoder, count="codeword")})[decoder.name]
        settings = {"code": code.name, "channel": channel.name, "point": channel.points[0], "decoder": decoder.name}
        yield settings | speed._asdict()
