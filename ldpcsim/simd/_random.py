"""Random numbers in vectors. Each frame has its own generator, so its numbers depend on its number alone."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ldpcsim.simd._bits import Packed, words
from ldpcsim.simd._flow import Array, Index, Variable, local_array, loop, when, while_
from ldpcsim.simd._hash import GOLDEN, mix_lanes
from ldpcsim.simd._host import host
from ldpcsim.simd._kernel import Kernel
from ldpcsim.simd._lanes import Lanes, concatenate, constant
from ldpcsim.simd._maths import fit, flip_sign, log, polynomial, scaled_log, sqrt
from ldpcsim.simd._operations import minimum, multiply_add, to_bits, where
from ldpcsim.simd._stream import Stream

WORDS = 4  # generators that run side by side: the same on every CPU, as the order of the numbers depends on it
_AHEAD = 16  # normal pairs that are prepared at a time
_COARSE = 2.0**-14  # below this, a uniform number has too few digits for a tail


def _uniform(bits: Lanes) -> Lanes:
    """Turn the low 31 bits of each lane into a float32 in (0, 1]."""
    return multiply_add((bits & 0x7FFFFFFF).view(np.int32).astype(np.float32), 2.0**-31, 2.0**-32)


def _sine(square: np.ndarray) -> np.ndarray:
    return np.sin(np.pi * np.sqrt(square)) / np.sqrt(square)


def _cosine(square: np.ndarray) -> np.ndarray:
    return np.cos(np.pi * np.sqrt(square))


def _radius(bits: Lanes) -> Lanes:
    """It gets a random sign, so the angle need only cover half a circle."""
    return flip_sign(sqrt(scaled_log(_uniform(bits), -2)), bits)


def _on_circle(radius: Lanes, bits: Lanes) -> tuple[Lanes, Lanes]:
    angle = bits.view(np.int32).astype(np.float32) * 2.0**-32
    square = angle * angle
    sine = angle * polynomial(square, fit(_sine, 0, 0.25, 3))
    return radius * sine, radius * polynomial(square, fit(_cosine, 0, 0.25, 4))


class FrameGenerator:
    """Four SFC64 generators (Doty-Humphrey), seeded by SplitMix64 from a stream's key and a frame number.

    Given a vector of frame numbers, it holds the generators of all those frames, and a draw has their words in turn.
    """

    def __init__(self, key: Lanes, frame: Lanes) -> None:
        seed = mix_lanes(mix_lanes(frame.astype(np.uint64)) + key.astype(np.uint64))
        seed = seed if frame.count == 1 else seed[np.repeat(range(frame.count), WORDS)]
        steps = [[(WORDS * i + j + 1) * GOLDEN % 2**64 for j in range(WORDS)] * frame.count for i in range(3)]
        a, b, c = (mix_lanes(constant(step, np.uint64) + seed) for step in steps)
        self._state = Variable((a, b, c, a.number(1)))

    def words(self) -> Lanes:
        """Draw `WORDS` x 64 bits."""
        a, b, c, counter = self._state.value
        output = a + b + counter
        self._state.value = (b ^ (b >> 11), c + (c << 3), ((c << 24) | (c >> 40)) + output, counter + 1)
        return output

    def integers(self, count: int) -> Lanes:
        """Draw `count` x 32 bits, for a multiple of 8."""
        return concatenate([self.words() for _ in range(count // (2 * WORDS))]).view(np.uint32)

    def uniform(self, count: int) -> Lanes:
        """Draw from (0, 1], in steps of 2^-31 near 0."""
        return _uniform(self.integers(count))

    def normal_pair(self, count: int) -> tuple[Lanes, Lanes]:
        """Draw two independent standard normal vectors (Box and Muller). The tails end at 6.66."""
        return _on_circle(_radius(self.integers(count)), self.integers(count))

    def normal_pairs(self, count: int, pairs: Lanes) -> Callable[[Lanes], tuple[Lanes, Lanes]]:
        """Return a function that gives what so many calls of `normal_pair` would. Call it with 0, 1, 2 and so on.

        It works ahead in three short loops, since the CPU cannot overlap the passes of one long one.
        """
        radii, angles = (local_array(_AHEAD * count, np.uint32) for _ in range(2))

        def pair(number: Lanes) -> tuple[Lanes, Lanes]:
            with when((place := (number & (_AHEAD - 1)) * count) == 0):
                end = minimum(pairs - number, _AHEAD) * count
                for start in loop(0, end, count):
                    for array, offset in itertools.product((radii, angles), range(0, count, 2 * WORDS)):
                        array[start + offset] = self.words().view(np.uint32)  # joining them first would cost more
                for start in loop(0, end, count):
                    radii[start] = _radius(radii.load(start, count)).view(np.uint32)
            return _on_circle(radii.load(place, count).view(np.float32), angles.load(place, count))

        return pair

    def unbounded_normal_pair(self, count: int) -> tuple[Lanes, Lanes]:
        """Do the same with tails that have no end. A uniform number near 0 is drawn again, on a finer scale."""
        bits = self.integers(count)
        uniform, log_scale = Variable(_uniform(bits)), Variable(constant(0, np.float32, count))
        with while_(lambda: to_bits(uniform.value < _COARSE) != 0):
            is_coarse = uniform.value < _COARSE
            log_scale.value += where(is_coarse, uniform.value.number(math.log(_COARSE)), 0)
            uniform.value = where(is_coarse, self.uniform(count), uniform.value)
        return _on_circle(flip_sign(sqrt((log(uniform.value) + log_scale.value) * -2), bits), self.integers(count))

    def bernoulli(self, threshold: Lanes) -> Lanes:
        """Draw `WORDS` x 64 bits that are 1 with probability threshold / 2^63.

        Each bit compares a random number with the threshold, digit by digit; a dozen digits settle all of them.
        """
        digits = Variable(threshold << 1)
        ones, unsettled = (Variable(self._state.value[0].number(fill)) for fill in (0, -1))
        with while_(lambda: (to_bits(unsettled.value != 0) != 0) & (digits.value != 0)):
            before, draws = self._state.value, _any_in_frame(unsettled.value)
            for _ in range(6):
                digit, draw = digits.value >> 63, self.words()
                ones.value |= unsettled.value & draw & digit
                unsettled.value &= draw ^ digit
                digits.value <<= 1
            if draws.count > WORDS:  # a finished frame keeps its state, so its numbers do not depend on other frames
                self._state.value = tuple(where(draws, *pair) for pair in zip(self._state.value, before, strict=True))
        return ones.value


def _any_in_frame(bits: Lanes) -> Lanes:
    """Return for each word whether any of the four of its frame has a bit set."""
    for partner in (1, 2):
        bits |= bits[np.arange(bits.count) ^ partner]
    return bits != 0


def random_words(stream: Stream, frames: int, length: int) -> Packed:
    """Return `length` random words for each of so many frames."""
    return random_bits(stream, frames, 64 * length, 0.5)


def random_bits(stream: Stream, frames: int, length: int, probability: float) -> Packed:
    """Return `length` packed bits for each of so many frames, each of them 1 with this probability."""
    width = words(length)
    memory = np.empty(frames * width + WORDS, np.uint64)  # the last draw reaches beyond the end
    result = memory[: frames * width].reshape(frames, width)
    if probability == 1:
        result[:] = ~np.uint64(0)
    else:
        _fill(memory, frames, width, round(probability * 2**63), stream)
    if length % 64:
        result[:, -1] &= np.uint64(2 ** (length % 64) - 1)
    return result


@Kernel
def _fill(result: Array, frames: Lanes, width: Lanes, threshold: Lanes, stream: tuple[Lanes, Lanes]) -> None:
    key, first = stream

    def fill(start: Index, stop: Lanes, together: int) -> None:
        for frame in loop(start, stop, together):
            generator = FrameGenerator(key, constant(range(together), np.int64) + (first + frame))
            for word in loop(0, width, WORDS):
                drawn = Variable(constant(0, np.uint64, WORDS * together))
                with when(threshold == 2**62):
                    drawn.value = generator.words()
                with when(threshold != 2**62):
                    drawn.value = generator.bernoulli(threshold)
                is_inside = constant(range(WORDS), np.int64) + word < width
                for i in range(together):
                    place, own = (frame + i) * width + word, drawn.value[range(WORDS * i, WORDS * (i + 1))]
                    result[place] = where(is_inside, own, result.load(place, WORDS))

    together = host().register_bytes // (4 * WORDS)  # frames at a time: two registers, to hide the generator's latency
    fill(0, frames & -together, together)
    fill(frames & -together, frames, 1)
