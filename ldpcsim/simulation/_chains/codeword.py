"""The chain for one codeword and one transmission: message, encoder, channel, decoder."""

from collections.abc import Iterator

import numpy as np

from ldpcsim.channels import SoftValues, Transmission
from ldpcsim.decoders import Batch, Scores, Scoring
from ldpcsim.simd import Packed, Stream, random_words, transpose, words
from ldpcsim.simulation._chains.chain import FrameChain
from ldpcsim.simulation._model.setup import Setup

_GROUP_BITS = 1 << 24  # of the frames that are encoded together
_WARM_UP_EDGES = 500_000  # on longer codes a frame takes longer than compiling does


class CodewordChain(FrameChain):
    """Each frame is one codeword. Where it can, the decoder's kernel draws the noise by itself."""

    def __init__(self, setup: Setup) -> None:
        code = setup.code
        self._setup = setup
        self._bits = code.n * code.bits_per_symbol
        self._link = Transmission(setup.channel, code)
        self._engine = setup.decoder._engine(code)
        self.lanes = self._engine.lanes
        self._counted = setup.counted_columns()

    def warm_up(self, point: float) -> None:
        if self._setup.code.edges <= _WARM_UP_EDGES:
            self.count(point, 0, 1)

    def scores(self, point: float, first: int, stop: int) -> Iterator[Scores]:
        return self._engine.score(self.batches(point, first, stop), self.scoring(point))

    def scoring(self, point: float) -> Scoring:
        channel = self._setup.channel
        coins = None if channel._erases else self._stream(point, "coins")
        noise = channel.noise(point, self._setup.rate)
        return Scoring(self._counted, coins, self._stream(point, "decoder").key, noise, channel)

    def batches(self, point: float, first: int, stop: int) -> Iterator[Batch]:
        """Yield frames `first` to `stop` - 1 as they leave the channel, a few at a time."""
        noise, stream = self._setup.channel.noise(point, self._setup.rate), self._stream(point, "noise")
        size, group_first = _power_of_two(self._engine.batch_bits // self._bits), first - first % 64
        while max(first, group_first) < stop:
            group = max(64, size, _power_of_two(min(1024, _GROUP_BITS // self._bits)))  # these are encoded together
            codewords = self._codewords(point, group_first, min(group_first + group, stop))
            for batch_first in range(max(first, group_first), group_first + len(codewords), size):
                batch = codewords[batch_first - group_first :][:size]
                received = self._link.send(batch, noise, stream.from_frame(batch_first))
                yield Batch(batch_first, batch, received)
            if self._engine.streams and not isinstance(received, SoftValues):  # then no LLRs have to fit the cache
                size = max(size, _power_of_two(_GROUP_BITS // self._bits))
            group_first += group

    def _codewords(self, point: float, first: int, stop: int) -> Packed:
        """Return the codewords of some frames; `first` is a multiple of 64, as messages are drawn 64 at a time."""
        plan, frames = self._setup.plan, stop - first
        if plan is None or self._setup.encoder.name == "zero":
            return np.zeros((frames, words(self._bits)), np.uint64)
        stream = self._stream(point, "messages").from_frame(first // 64)
        messages = random_words(stream, words(frames), self._setup.k * self._setup.code.bits_per_symbol)
        return transpose(plan._encode_planes(np.ascontiguousarray(messages.T)), frames)

    def _stream(self, point: float, purpose: str) -> Stream:
        return Stream.of(self._setup.seed, point, purpose)


def _power_of_two(limit: int) -> int:
    """Return the largest power of two up to the limit, and at least 1."""
    return 1 << max(0, limit.bit_length() - 1)
