"""A decoder at work on one code: it decodes arrays for users, and scores streams of frames for simulations."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcsim._base import InputError
from ldpcsim.channels import AWGN, Channel, Received
from ldpcsim.codes import Code
from ldpcsim.decoders._words import are_codewords, as_numbers, as_symbols
from ldpcsim.simd import Packed, Stream, pack, symbols_to_bits, tosses, unpack, words

ASSUMED_CHANNEL = AWGN()  # where a user gives a noise level, and no channel is known


@dataclass(frozen=True)
class Decoded:
    """The result of `Decoder.decode`, with one row per frame. For a single frame, that axis is left out.

    Attributes
    ----------
    codewords : ndarray of uint8, shape (frames, n)
        The decided symbols. An undecided bit reads 0. They form a codeword where `converged` is true.
    llrs : ndarray of float, shape (frames, bits), or None
        The posterior LLR of each bit, positive for 0. It is None for hard-decision and erasure decoders.
    undecided : ndarray of bool, shape (frames, bits)
        The bits that are still erased, or whose decision is a tie.
    iterations : ndarray of int, shape (frames,)
        How many iterations each frame took.
    converged : ndarray of bool, shape (frames,)
        Whether every check is satisfied by decided bits. The codeword may still differ from the one that was sent.
    counts : mapping of str to ndarray of shape (frames,)
        Anything else that the decoder counts, by name. A simulation sums each into a column of its table.

    Examples
    --------
    >>> from ldpcsim.codes import Code
    >>> from ldpcsim.decoders import MinSum
    >>> decoded = MinSum().decode(Code([[1, 1, 1]]), [[4.0, -3.0, 1.0]])
    >>> decoded.codewords.tolist(), decoded.iterations.tolist(), decoded.converged.tolist()
    ([[0, 1, 1]], [1], [True])
    """

    codewords: NDArray[np.uint8]
    llrs: NDArray[np.floating] | None
    undecided: NDArray[np.bool_]
    iterations: NDArray[np.int64]
    converged: NDArray[np.bool_]
    counts: Mapping[str, NDArray] = field(default_factory=dict)

    @classmethod
    def of(
        cls, code: Code, bits: ArrayLike, *, iterations: ArrayLike = 0, counts: Mapping[str, Any] | None = None
    ) -> "Decoded":
        """Make the result of a decoder of your own from its decisions.

        Parameters
        ----------
        code : Code
            Its checks decide which frames have converged.
        bits : array_like or tensor of shape (frames, bits)
            The decided bits of each whole codeword. Over GF(q), its n symbols will do too.
        iterations : int or array_like of shape (frames,), default 0
            How many iterations each frame took.
        counts : mapping of str to array_like of shape (frames,), optional
            Anything else to count, by the name of its column.

        Returns
        -------
        Decoded
            It has no posterior LLRs and no undecided bits.

        Examples
        --------
        >>> from ldpcsim.codes import Code
        >>> Decoded.of(Code([[1, 1, 1]]), [[0, 1, 1], [0, 1, 0]]).converged.tolist()
        [True, False]
        """
        words, taken = as_symbols(code, bits), as_numbers("iterations", iterations)
        undecided = np.zeros((len(words), code.n * code.bits_per_symbol), bool)
        taken = taken if taken.ndim else np.full(len(words), taken)
        named = {name: as_numbers(f"counts[{name!r}]", values) for name, values in (counts or {}).items()}
        return cls(words, None, undecided, taken, are_codewords(code, words), named)

    def updated(self, frames: ArrayLike, retry: "Decoded") -> "Decoded":
        """Return a copy in which some frames have the result of a second attempt.

        Parameters
        ----------
        frames : array_like
            A mask of the frames that were decoded again, or their rows.
        retry : Decoded
            The second attempt, with one row for each of them.

        Returns
        -------
        Decoded
            The iterations and the counts of both attempts add up. It has posterior LLRs if both have.

        Examples
        --------
        >>> from ldpcsim.codes import Code
        >>> code = Code([[1, 1, 1]])
        >>> first = Decoded.of(code, [[0, 1, 1], [0, 1, 0]], iterations=5)
        >>> both = first.updated(~first.converged, Decoded.of(code, [[0, 0, 0]], iterations=2))
        >>> both.converged.tolist(), both.iterations.tolist()
        ([True, True], [5, 7])
        """
        if not isinstance(retry, Decoded):
            raise InputError(f"retry must be a Decoded, not a {type(retry).__name__}. Pass Decoded.of(code, bits).")
        rows = np.arange(len(self.codewords))[np.asarray(frames) if np.size(frames) else slice(0)]
        if np.shape(retry.converged) != rows.shape:
            raise InputError(f"frames selects {rows.size} frames, but retry has {np.size(retry.converged)}.")

        def replaced(first: NDArray, second: NDArray) -> NDArray:
            both = np.array(first, np.result_type(first, second))
            both[rows] = second
            return both

        def added(first: NDArray, second: NDArray | int) -> NDArray:
            return replaced(first, first[rows] + np.zeros(len(rows), np.int64) + second)

        none = np.zeros(len(self.codewords), np.int64)
        return Decoded(
            replaced(self.codewords, retry.codewords),
            None if self.llrs is None or retry.llrs is None else replaced(self.llrs, retry.llrs),
            replaced(self.undecided, retry.undecided),
            added(self.iterations, retry.iterations),
            replaced(self.converged, retry.converged),
            {
                name: added(self.counts.get(name, none), retry.counts.get(name, 0))
                for name in {**self.counts, **retry.counts}
            },
        )

    def _frame(self, index: Any) -> "Decoded":
        """Return one frame, or with an array of indices some frames."""
        llrs = None if self.llrs is None else self.llrs[index]
        counts = {name: values[index] for name, values in self.counts.items()}
        codewords, undecided = self.codewords[index], self.undecided[index]
        return Decoded(codewords, llrs, undecided, self.iterations[index], self.converged[index], counts)


class FrameInfo(NamedTuple):
    """What a decoder may know of some frames beside their LLRs."""

    numbers: NDArray[np.int64]  # of the frame in each row
    key: int  # a randomised decoder keys its draws by this and the frame's number, and by nothing else
    noise: float | None  # the channel's sigma, scale or p; None where it is unknown
    channel: Channel | None = None  # the one at that noise level, if the LLRs come straight from it

    @classmethod
    def outside_run(cls, frames: int, first: int = 0, noise: float | None = None, seed: int = 0) -> "FrameInfo":
        """Number the frames of a user's own array or file."""
        return cls(np.arange(first, first + frames), _key_outside_run(seed), noise)

    def rows(self, index: NDArray | slice) -> "FrameInfo":
        return self._replace(numbers=self.numbers[index])


@functools.lru_cache
def _key_outside_run(seed: int) -> int:
    return Stream.of(seed, 0, "decoder").key


class Batch(NamedTuple):
    """Consecutive frames, one a row, over the whole binary image of the codeword."""

    first: int  # the number of the first frame
    codewords: Packed
    received: Received


class Scores(NamedTuple):
    """The iterations and error counts of some decoded frames, in any order."""

    frames: NDArray[np.int64]  # their numbers
    iterations: NDArray[np.int64]
    converged: NDArray[np.bool_]
    bit_errors: NDArray[np.int64]
    symbol_errors: NDArray[np.int64]
    counts: Mapping[str, NDArray] = {}

    def rows(self, index: NDArray | slice) -> "Scores":
        counts = {name: values[index] for name, values in self.counts.items()}
        return Scores._make([*(column[index] for column in self[:-1]), counts])


class ErrorPatterns(NamedTuple):
    """How some frames ended, one a row, with the places of their errors."""

    iterations: NDArray[np.int64]
    converged: NDArray[np.bool_]
    wrong: Packed  # a one for each counted bit that is wrong
    counts: dict[str, NDArray]

    @classmethod
    def blank(cls, frames: int, bits: int) -> "ErrorPatterns":
        return cls(np.zeros(frames, np.int64), np.zeros(frames, bool), np.zeros((frames, words(bits)), np.uint64), {})


class Scoring(NamedTuple):
    """Which decisions count as errors, and what the decoder is told of the point."""

    counted: NDArray[np.bool_]  # for each column, whether it is compared
    coins: Stream | None  # keys the coin toss that decides an undecided bit; with None, such a bit is an error
    key: int = 0  # as in `FrameInfo`
    noise: float | None = None
    channel: Channel | None = None

    def info(self, numbers: NDArray[np.int64]) -> FrameInfo:
        return FrameInfo(numbers, self.key, self.noise, self.channel)


class Engine(ABC):
    """A decoder compiled for one code, with its working memory. It serves one thread."""

    lanes = 1  # how many frames are decoded side by side
    batch_bits = 1 << 19  # how many bits to take from the channel at a time: their LLRs should stay in the cache
    streams = False  # whether `error_patterns` keeps the lanes full from one batch into the next

    def __init__(self, code: Code) -> None:
        self.code = code

    @abstractmethod
    def decode(self, llrs: NDArray[np.floating]) -> Decoded:
        """Decode checked LLRs of shape (frames, bits)."""

    def decode_frames(self, llrs: NDArray[np.floating], info: FrameInfo) -> Decoded:
        """Decode numbered frames. An engine that draws random numbers, or needs the noise level, overrides this."""
        return self.decode(llrs)

    def counts_given_sent(self, llrs: NDArray[np.floating], decoded: Decoded, sent: Packed) -> Mapping[str, NDArray]:
        """Return, by name, a number for each frame that only one who knows the `sent` codewords can count."""
        return {}

    def score(self, batches: Iterable[Batch], scoring: Scoring) -> Iterator[Scores]:
        """Decode every frame of the batches and count its errors. Fast engines do this without making a `Decoded`."""
        for batch in batches:
            llrs = batch.received.llrs()[:, : batch.received.length]
            frames = batch.first + np.arange(len(llrs))
            decoded = self.decode_frames(llrs, scoring.info(frames))
            counts = {**decoded.counts, **self.counts_given_sent(llrs, decoded, batch.codewords)}
            errors = count_errors(self.code, frames, batch.codewords, decoded, scoring)
            yield Scores(frames, decoded.iterations, decoded.converged, *errors, counts)

    def error_patterns(self, batches: Iterable[Batch], numbers: NDArray[np.int64], scoring: Scoring) -> ErrorPatterns:
        """Decode binary frames, and say which bits are wrong, for an outer code or a CRC to work on.

        The batches count their frames from 0. Coins and a decoder's draws go by the `numbers` of these frames.
        """
        patterns = ErrorPatterns.blank(len(numbers), self.code.n)
        for first, codewords, received in batches:
            rows, llrs = slice(first, first + len(codewords)), received.llrs()[:, : received.length]
            decoded = self.decode_frames(llrs, scoring.info(numbers[rows]))
            wrong = decoded.codewords != unpack(codewords, self.code.n)
            settle_undecided(wrong, decoded.undecided, numbers[rows], scoring.coins)
            patterns.iterations[rows], patterns.converged[rows] = decoded.iterations, decoded.converged
            patterns.wrong[rows] = pack(wrong & scoring.counted)
            for name, values in decoded.counts.items():
                so_far = patterns.counts.get(name, np.zeros(len(numbers), np.int64))
                patterns.counts[name] = so_far.astype(np.result_type(so_far, values), copy=False)
                patterns.counts[name][rows] = values
        return patterns


def count_errors(
    code: Code, frames: NDArray[np.int64], sent: Packed, decoded: Decoded, scoring: Scoring
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return each frame's wrong bits and wrong symbols. Most frames are right, which packed words show cheaply."""
    size = code.bits_per_symbol
    counted = np.repeat(scoring.counted, size)
    differing = pack(decoded.codewords if size == 1 else symbols_to_bits(decoded.codewords, size)) ^ sent
    undecided = pack(decoded.undecided)
    rows = np.flatnonzero(((differing | undecided) & pack(counted)).any(axis=1))
    wrong = unpack(differing[rows], len(counted)).view(bool)
    settle_undecided(wrong, decoded.undecided[rows], frames[rows], scoring.coins)
    wrong &= counted
    bit_errors, symbol_errors = np.zeros((2, len(frames)), np.int64)
    bit_errors[rows] = symbol_errors[rows] = wrong.sum(axis=1, dtype=np.int32)
    if size > 1:
        symbol_errors[rows] = wrong.reshape(len(rows), code.n, size).any(axis=2).sum(axis=1)
    return bit_errors, symbol_errors


def nan_error() -> InputError:
    return InputError(
        "decoder.rule gives NaN or infinity on some frames, so they have no decision. "
        "Limit its values with minimum, maximum or clip."
    )


def wrong_bits(code: Code, batch: Batch, decoded: Decoded, coins: Stream | None) -> NDArray[np.bool_]:
    """Return which bits of each frame count as wrong."""
    wrong = symbols_to_bits(decoded.codewords, code.bits_per_symbol) != unpack(batch.codewords, batch.received.length)
    settle_undecided(wrong, decoded.undecided, batch.first + np.arange(len(wrong)), coins)
    return wrong


def settle_undecided(wrong: NDArray, undecided: NDArray, frames: NDArray[np.int64], coins: Stream | None) -> None:
    """Mark each undecided bit as wrong by the toss of its coin, or without coins always."""
    rows, bits = np.divmod(np.flatnonzero(undecided), undecided.shape[1])
    wrong[rows, bits] = True if coins is None else tosses(coins.key, frames[rows], bits)
