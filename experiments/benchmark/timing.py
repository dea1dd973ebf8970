"""Timing the whole simulation on one core."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from ldpcsim import Code, channels, decoders, encoders, links
from ldpcsim.simulation._estimators.registry import MONTE_CARLO
from ldpcsim.simulation._model.setup import Setup

ROUNDS = 2
Key = TypeVar("Key")


class Speed(NamedTuple):
    frames_per_second: float
    frames: int
    fer: float
    mean_iterations: float | None = None


class Finding(NamedTuple):
    what: str
    measured: float
    at_least: float | None = None
    at_most: float | None = None


Timer = Callable[[], Speed]


def our_timer(
    code: Code | links.Link,
    channel: channels.Channel,
    decoder: decoders.Decoder,
    encoder: encoders.Encoder | None = None,
    *,
    count: str = "information",
    seconds: float = 0.6,
) -> Timer:
    """Compile, find how many frames take about `seconds`, and return a function that times them."""
    loop = MONTE_CARLO.chain(Setup.of(code, encoder or encoders.Zero(), channel, decoder, count, seed=0))
    (point,) = channel.points

    def timed(frames: int) -> Speed:
        start = time.thread_time()
        counts = loop.count(point, 0, frames)
        took = time.thread_time() - start
        return Speed(frames / took, frames, counts.frame_errors / frames, counts.iterations / frames)

    timed(1)
    frames = loop.lanes
    # twice, since a larger batch may need another kernel
    while (rate := max(timed(frames).frames_per_second for _ in range(2))) * seconds > 8 * frames:
        frames *= 4
    return lambda: timed(max(frames, int(rate * seconds)))


def side_by_side(timers: Mapping[Key, Timer], rounds: int = ROUNDS) -> dict[Key, Speed]:
    """Run the timers in turn a few times and keep the best of each: a busy machine only ever slows a run down."""
    runs = [{key: timer() for key, timer in timers.items()} for _ in range(rounds)]
    return {key: max(speeds[key] for speeds in runs) for key in timers}
