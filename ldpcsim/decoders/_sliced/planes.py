"""Planes: arrays in a kernel whose every element holds one bit of each frame of a block."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ldpcsim.decoders._vectors import Vectors
from ldpcsim.simd import Array, Lanes, Variable, constant, local_array, loop, set_bits, swap_quarters, to_bits, where


class Planes(Vectors):
    """`planes[i]` is a vector of `width` words. Lane l is bit l // width of word l % width."""

    def interleaved(self, count: int) -> list["Planes"]:
        """Share this memory among several planes, so that their elements of one position share a cache line."""
        return [Planes(self.numbers + i * self.width, self.width, count * self.width) for i in range(count)]

    def by_offset(self) -> "Planes":
        """Return these planes for positions that are multiplied by the step already, which saves an instruction."""
        return Planes(self.numbers, self.width, 1)

    def read_rows(self, rows: Array, frames: Array, words: Lanes) -> None:
        """Fill the planes from packed rows of so many words. Lane l gets row `frames[l]`."""
        lanes = 64 * self.width
        tile, starts = local_array(lanes, np.uint64), local_array(lanes, np.int64)
        for lane in loop(0, lanes):
            starts[lane] = frames[lane] * words
        for word in loop(0, words):
            for first in loop(0, lanes, 8):
                for i in range(8):
                    tile[first + i] = (rows + word)[starts[first + i]]
            _transpose(Planes(tile, self.width), self + 64 * word)

    def write_rows(self, rows: Array, frames: Array, words: Lanes, lanes: Lanes) -> None:
        """Undo `read_rows` for some of the lanes."""
        tile, listed, starts = (local_array(64 * self.width, kind) for kind in (np.uint64, np.int64, np.int64))
        count = Variable(0)
        for lane in lanes_in(lanes):
            listed[count.value], starts[count.value] = lane, frames[lane] * words
            count.value += 1
        for word in loop(0, where(count.value > 0, words, 0)):
            _transpose(self + 64 * word, Planes(tile, self.width))
            for i in loop(0, count.value):
                (rows + word)[starts[i]] = tile[listed[i]]


def _transpose(source: Planes, target: Planes) -> None:
    """Transpose the 64 x 64 bits in each word of 64 vectors, by swapping ever smaller squares, eight rows at a time."""
    for origin, step in ((source, 8), (target, 1)):
        for group in loop(0, 8):
            first = group * (8 // step)
            rows = swap_quarters([(origin + first)[step * i] for i in range(8)], step)
            for i, row in enumerate(rows):
                (target + first)[step * i] = row


def choose(mask: Lanes, a: Lanes, b: Lanes) -> Lanes:
    """Return the bits of `a` where the mask is set, and those of `b` elsewhere."""
    return (mask & a) | (~mask & b)


def words_of(plane: Lanes) -> list[Lanes]:
    return [plane] if plane.count == 1 else [plane[i] for i in range(plane.count)]


def count_lanes(plane: Lanes) -> Any:
    return sum(word.call("ctpop") for word in words_of(plane))


def any_lane(plane: Lanes) -> Lanes:
    return to_bits(plane != 0) != 0


def lanes_in(plane: Lanes) -> Iterator[Lanes]:
    """Loop over the lanes that are set."""
    for word, bits in enumerate(words_of(plane)):
        for bit in set_bits(bits):
            yield bit * plane.count + word


def first_lanes(count: Lanes, width: int) -> Lanes:
    """Return a vector in which lanes 0 to `count` - 1 are set."""
    bits = (constant(range(width - 1, -1, -1), np.uint64) + count) >> (width.bit_length() - 1)  # of each word
    return where(bits < 64, (1 << bits) - 1, -1)
