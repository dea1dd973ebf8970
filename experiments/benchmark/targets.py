"""What ldpcsim asks of itself. Every ratio is of two timings made side by side."""

import tempfile
import time
from collections.abc import Iterator
from typing import Any

from experiments.benchmark.processes import python
from experiments.benchmark.timing import ROUNDS, Finding, Speed, our_timer, side_by_side
from ldpcsim import Code, channels, codes, decoders, encoders
from ldpcsim.simd._random import random_bits
from ldpcsim.simd._stream import Stream

MIN_SUM = decoders.MinSum(scale=0.75)
WIMAX = "code=wimax code.n=576 code.rate=1/2"


def _short_and_long() -> list[tuple[Code, channels.Channel]]:
    return [
        (codes.wimax(n=576, rate="1/2"), channels.AWGN(ebn0_db=2.5)),
        (codes.regular(n=8000, dv=3, dc=6), channels.AWGN(ebn0_db=1.7)),
    ]


def _iterations_per_second(speed: Speed) -> float:
    return speed.frames_per_second * (speed.mean_iterations or 0)


def _soft_decoders(**shared: Any) -> dict[str, decoders.Decoder]:
    return {
        "sum-product": decoders.SumProduct(**shared),
        "min-sum": decoders.MinSum(scale=0.75, **shared),
        "int8 min-sum": decoders.MinSum(scale=0.75, precision="int8", **shared),
    }


def flooding() -> Iterator[Finding]:
    for code, channel in _short_and_long():
        for name in _soft_decoders():
            timers = {
                key: our_timer(code, channel, _soft_decoders(schedule=key)[name]) for key in ("layered", "flooding")
            }
            layered, flooded = map(_iterations_per_second, side_by_side(timers).values())
            yield Finding(
                f"cost of an iteration, flooding / layered: {name}, n={code.n}", layered / flooded, at_most=1.3
            )


def encoding() -> Iterator[Finding]:
    for code, channel in _short_and_long():
        for name, decoder in _soft_decoders().items():
            timers = {
                encoder: our_timer(code, channel, decoder, encoder) for encoder in (encoders.Auto(), encoders.Zero())
            }
            real, zero = (speed.frames_per_second for speed in side_by_side(timers).values())
            yield Finding(f"speed, real encoder / all-zero word: {name}, n={code.n}", real / zero, at_least=0.8)


def noise() -> Iterator[Finding]:
    frames, length = 256, 2048
    bits = random_bits(Stream(0), frames, length, 0.5)

    def timer(channel: channels.Channel, level: float) -> Any:
        def timed() -> Speed:
            start = time.perf_counter()
            for batch in range(500):
                channel._receive(bits, length, level, Stream(0, batch * frames)).llrs()
            return Speed(500 * frames / (time.perf_counter() - start), 500 * frames, 0)

        return timed

    levels = {channels.AWGN(): 0.8, channels.BSC(): 0.07, channels.BEC(): 0.4, channels.Laplace(): 0.6}
    speeds = side_by_side({channel.name: timer(channel, level) for channel, level in levels.items()})
    gaussian = speeds.pop("awgn").frames_per_second
    for name, speed in speeds.items():
        yield Finding(f"cost of LLRs, {name} / awgn", gaussian / speed.frames_per_second, at_most=1)


def _at_fer(code: Code, kind: Any, decoder: decoders.Decoder, fer: float) -> channels.Channel:
    """Find, by bisection, the channel on which a decoder has about this frame error rate."""
    low, high = 0.0, 0.5
    for _ in range(11):
        p = (low + high) / 2
        low, high = (p, high) if our_timer(code, kind(p=p), decoder, seconds=0.15)().fer < fer else (low, p)
    channel: channels.Channel = kind(p=low)
    return channel


def bit_slicing() -> Iterator[Finding]:
    sliced = [
        (channels.BEC, decoders.Peeling()),
        (channels.BSC, decoders.GallagerA()),
        (channels.BSC, decoders.GallagerB()),
    ]
    for code in (codes.regular(n=1008, dv=3, dc=6), codes.regular(n=8000, dv=4, dc=8)):
        for kind, decoder in sliced:
            timers = {each: our_timer(code, _at_fer(code, kind, each, 1e-2), each) for each in (decoder, MIN_SUM)}
            hard, soft = (speed.frames_per_second for speed in side_by_side(timers).values())
            yield Finding(f"speed at FER 0.01, {decoder.name} / min-sum: n={code.n}", hard / soft, at_least=10)


def length() -> Iterator[Finding]:
    channel = channels.AWGN(ebn0_db=1.5)
    for name, decoder in _soft_decoders().items():
        timers = {n: our_timer(codes.regular(n=n), channel, decoder, count="codeword") for n in (10**4, 10**5)}
        short, long = (n * _iterations_per_second(speed) for n, speed in side_by_side(timers).items())
        yield Finding(f"time for an edge and iteration, n=10^5 / n=10^4: {name}", short / long, at_most=2)


def _run(settings: str, cache: str | None = None) -> tuple[float, float]:
    """Return the seconds, and the peak gigabytes of the largest process, of one `ldpcsim run`."""
    with tempfile.TemporaryDirectory() as out:
        cost = python("-m", "ldpcsim", "run", *settings.split(), f"out={out}", cache=cache)
    return cost.seconds, cost.gigabytes


def workers() -> Iterator[Finding]:
    jobs = {
        "one point": f"{WIMAX} channel.ebn0_db=2.5 stop.frame_errors=3000",
        "a sweep": f"{WIMAX} channel.ebn0_db=1:0.25:2.5 stop.frame_errors=2500",
    }
    for name, settings in jobs.items():
        one, two = (_run(f"{settings} workers={count}")[0] for count in (1, 2))
        start_one, start_two = (_run(f"{settings} workers={count} stop.max_frames=64")[0] for count in (1, 2))
        yield Finding(f"seconds on one worker: {name}", one)
        yield Finding("speed, two workers / one, start-up included", one / two, at_least=1.8)
        yield Finding("the same without start-up", (one - start_one) / (two - start_two), at_least=1.8)


def start_up() -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as cache:
        yield Finding("seconds for `ldpcsim run`, cold", _run("", cache)[0], at_most=20)
        yield Finding("seconds for `ldpcsim run`, warm", min(_run("", cache)[0] for _ in range(ROUNDS)), at_most=3)


def very_long() -> Iterator[Finding]:
    settings = "code=regular encoder=zero count=codeword channel.ebn0_db=1.3 stop.max_frames=16"
    seconds, gigabytes = _run(f"{settings} code.n=1e6")
    yield Finding("seconds to build n=10^6 and simulate 16 frames", seconds, at_most=60)
    yield Finding("gigabytes for that", gigabytes, at_most=1)
    seconds, gigabytes = _run(f"{settings} code.n=1e7 workers=1")
    yield Finding("seconds to build n=10^7 and simulate 16 frames on one worker", seconds)
    yield Finding("gigabytes for that", gigabytes, at_most=4)


TARGETS = [
    flooding,
    encoding,
    noise,
    bit_slicing,
    length,
    workers,
    start_up,
    very_long,
]
