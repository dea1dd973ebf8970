"""From a codeword to the bits that are sent, and back: puncturing, shortening, repetition and interleaving."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpcsim.channels._received import DRAW, Reader, Received, SoftValues
from ldpcsim.codes import Code
from ldpcsim.simd import Lanes, Packed, concatenate, jit, local_array, loop, minimum, when, words


class Placement:
    """Which bit of the codeword's binary image each sent bit is."""

    def __init__(self, code: Code, bits_per_use: int = 1) -> None:
        self._length = code.n * code.bits_per_symbol
        self.sent = _bits_of(code.sent, code)
        if code._interleaved:  # 3GPP TS 38.212, 5.4.2.2: written in rows, read in columns
            self.sent = self.sent.reshape(bits_per_use, -1).T.ravel()
        self._known = _bits_of(code.shortened, code)
        by_word = self.sent[: len(self.sent) & -64].reshape(-1, 64)
        self._is_run = np.append((np.diff(by_word) == 1).all(axis=1), False)  # for each word that is sent

    @property
    def is_trivial(self) -> bool:
        """Whether every bit is sent once, in order."""
        return len(self.sent) == self._length and bool((self.sent[1:] > self.sent[:-1]).all())

    def gather(self, codewords: Packed) -> Packed:
        """Return the bits that are sent, in order."""
        bits = np.zeros((len(codewords), words(len(self.sent))), np.uint64)
        _gather(np.ascontiguousarray(codewords), self.sent, self._is_run, bits)
        return bits

    def spread(self, llrs: NDArray[np.floating]) -> NDArray[np.floating]:
        """Return LLRs of the whole codeword from those of the sent bits: repeats add, and punctured bits get 0."""
        return self.spread_padded(llrs)[:, : self._length]

    def spread_padded(self, llrs: NDArray[np.floating]) -> NDArray[np.floating]:
        """As `spread`, with rows padded to a multiple of 64."""
        spread = np.zeros((len(llrs), 64 * words(self._length)), llrs.dtype)
        _spread(np.ascontiguousarray(llrs), self.sent, self._is_run, self._known, spread)
        return spread

    def spread_received(self, received: Received) -> Received:
        """As `spread`. Where it can, it leaves the work to the kernel that reads the LLRs, a frame at a time."""
        if self._has_repeats or isinstance(received, SoftValues):
            return SoftValues(self.spread_padded(received.llrs()), self._length)
        frame = np.zeros(64 * words(self._length), np.float32)
        frame[self._known] = np.inf
        arguments = (received.arguments, self.sent, len(self.sent), self._is_run.view(np.uint8), frame)
        return Received(received.frames, self._length, _spreading(received.reader), arguments)

    @functools.cached_property
    def _has_repeats(self) -> bool:
        return bool(np.bincount(np.concatenate([self.sent, self._known])).max(initial=0) > 1)


@functools.cache
def _spreading(reader: Reader) -> Reader:
    def open_frame(arguments: Any, row: Lanes) -> Callable[[Lanes], Sequence[Lanes]]:
        own_arguments, sent, length, is_run, frame = arguments
        read, scattered = reader(own_arguments, row), local_array(64, np.float32)
        for word in loop(0, (length + 63) >> 6):
            llrs, places = concatenate([half.astype(np.float32) + 0 for half in read(word)]), sent + 64 * word  # no -0
            with when(is_run[word] != 0):
                frame[places[0]] = llrs
            with when(is_run[word] == 0):
                scattered[0] = llrs
                for i in loop(0, minimum(length - 64 * word, 64)):
                    frame[places[i]] = scattered[i]
        return lambda word: [frame.load(64 * word + half, DRAW) for half in (0, DRAW)]

    return open_frame


def _bits_of(columns: NDArray[np.int32], code: Code) -> NDArray[np.uint32]:
    size = code.bits_per_symbol
    return np.add.outer(size * columns, np.arange(size, dtype=np.int32)).ravel().view(np.uint32)


@jit
def _gather(codewords: Packed, sent: NDArray[np.uint32], is_run: NDArray[np.bool_], bits: Packed) -> None:
    for frame in range(len(codewords)):
        row = codewords[frame]
        for word in range(bits.shape[1]):
            if is_run[word]:
                first = np.int64(sent[64 * word])
                value = row[first >> 6] >> np.uint64(first & 63) | row[(first + 63) >> 6] << np.uint64(-first & 63)
            else:
                value = np.uint64(0)
                for i in range(min(64, len(sent) - 64 * word)):
                    bit = np.uint64(sent[np.uint64(64 * word + i)])
                    value |= ((row[bit >> np.uint64(6)] >> (bit & np.uint64(63))) & np.uint64(1)) << np.uint64(i)
            bits[frame, word] = value


@jit
def _spread(
    llrs: NDArray[np.floating], sent: NDArray[np.uint32], is_run: NDArray, known: NDArray[np.uint32], spread: NDArray
) -> None:
    for frame in range(len(llrs)):
        source, target = llrs[frame], spread[frame]
        for first in range(0, len(sent), 64):
            if is_run[first >> 6]:  # the same sums, in a form that compiles to vectors
                start = np.uint64(sent[first])
                for step in range(np.uint64(64)):
                    target[start + step] = _sum(target[start + step], source[np.uint64(first) + step])
            else:
                for i in range(first, min(first + 64, len(sent))):
                    target[sent[i]] = _sum(target[sent[i]], source[np.uint64(i)])
        for bit in known:
            target[bit] = np.inf


@jit
def _sum(a: np.floating, b: np.floating) -> np.floating:
    total = a + b
    return total if total == total else np.float32(0)  # +inf and -inf cancel
