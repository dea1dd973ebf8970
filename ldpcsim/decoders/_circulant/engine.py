"""The Python side of the kernel: it owns the memory and feeds the frames."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ldpcsim.channels import Reader
from ldpcsim.decoders._circulant import kernel
from ldpcsim.decoders._circulant.frames import PackedOutput, SoftOutput
from ldpcsim.decoders._circulant.layout import lay_out
from ldpcsim.decoders._circulant.structure import Circulants
from ldpcsim.decoders._engine import Batch, Decoded, Engine, ErrorPatterns, Scores, Scoring, nan_error
from ldpcsim.decoders._soft.engine import EDGES_PER_CALL, LaneEngine
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec
from ldpcsim.decoders._soft.planning import rule_memory, vectors_needed
from ldpcsim.decoders._soft.user_rows import read_rows, rows_of
from ldpcsim.simd import Kernel, Packed, Stream, aligned_zeros, pack, tosses, unpack, words


class CirculantEngine(Engine):
    """A layered decoder for one quasi-cyclic code, with `spec.lanes` rows of a circulant in each vector."""

    batch_bits = LaneEngine.batch_bits

    def __init__(self, spec: KernelSpec, circulants: Circulants, max_iterations: int, early_stop: bool) -> None:
        super().__init__(spec.code)
        folded, graph, buffers, buffer_count = lay_out(circulants, spec)
        folded_spec = replace(spec, code=folded)
        vectors = vectors_needed(folded_spec)
        sizes = DecoderState(
            posterior=buffer_count * buffers.stride,
            channel=folded.n * buffers.stride if vectors.channel else 0,
            message=vectors.message * spec.lanes,
            scratch=vectors.scratch * spec.lanes,
        )
        *state, row = aligned_zeros([*sizes, 64 * words(spec.code.n) + spec.lanes], spec.numbers.dtype)
        for_rule, repeats = rule_memory(folded_spec), folded.m // circulants.base.shape[0]
        for_rule = for_rule._replace(variable_degrees=for_rule.variable_degrees // repeats)
        self._status = np.zeros(2, np.int64)
        per_call = max(1, EDGES_PER_CALL // (folded.edges + folded.n * repeats))
        progress = kernel.Progress(self._status, 1 if early_stop else max_iterations, max_iterations, per_call)
        self._fixed = (graph, buffers, DecoderState(*state), for_rule, row, progress)
        self._kernels: dict[Reader, Callable[..., int]] = {}
        self._spec = spec
        self._llr_type = np.promote_types(spec.numbers.dtype, np.float32)

    def decode(self, llrs: NDArray[np.floating]) -> Decoded:
        soft, ones, ties = (np.empty(llrs.shape, dtype) for dtype in (self._llr_type, np.uint8, np.uint8))
        iterations, converged = self._run(read_rows, rows_of(llrs), len(llrs), SoftOutput(soft, ones, ties))
        if not self._spec.survey.is_plain_built_in and np.isnan(soft).any():
            raise nan_error()
        return Decoded(ones, soft, ties.view(bool), iterations, converged)

    def score(self, batches: Iterable[Batch], scoring: Scoring) -> Iterator[Scores]:
        counted = pack(scoring.counted)
        for batch in batches:
            frames = batch.first + np.arange(len(batch.codewords))
            iterations, converged, wrong = self._compare(batch, frames, counted, scoring.coins)
            errors = np.bitwise_count(wrong).sum(axis=1, dtype=np.int64)
            yield Scores(frames, iterations, converged, errors, errors)

    def error_patterns(self, batches: Iterable[Batch], numbers: NDArray[np.int64], scoring: Scoring) -> ErrorPatterns:
        patterns, counted = ErrorPatterns.blank(len(numbers), self.code.n), pack(scoring.counted)
        for batch in batches:
            rows = slice(batch.first, batch.first + len(batch.codewords))
            results = self._compare(batch, numbers[rows], counted, scoring.coins)
            patterns.iterations[rows], patterns.converged[rows], patterns.wrong[rows] = results
        return patterns

    def _compare(
        self, batch: Batch, numbers: NDArray, counted: Packed, coins: Stream | None
    ) -> tuple[Any, Any, Packed]:
        """Decode a batch. Return each frame's iterations, whether it converged, and which counted bits are wrong."""
        ones, ties = np.empty((2, len(numbers), len(counted)), np.uint64)
        output = PackedOutput(ones, ties, np.empty(len(numbers), np.uint8))
        iterations, converged = self._run(batch.received.reader, batch.received.arguments, len(numbers), output)
        if output.has_nan.any():
            raise nan_error()
        wrong = (ones ^ batch.codewords) & ~ties & counted
        return iterations, converged, wrong | _lost_tosses(ties & counted, numbers, coins)

    def _run(self, reader: Reader, received: Any, count: int, output: SoftOutput | PackedOutput) -> tuple[Any, Any]:
        """Fill `output`, and return each frame's iterations and whether it converged."""
        if reader not in self._kernels:
            advance = functools.partial(kernel.advance, self._spec, reader)
            self._kernels[reader] = Kernel(advance, (kernel.advance, self._spec.identity, reader)).bind(*self._fixed)
        frames = kernel.Frames(count, received, np.empty(count, np.int64), np.empty(count, bool), output)
        self._status.fill(0)
        while not self._kernels[reader](frames):
            pass
        return frames.iterations, frames.converged


def _lost_tosses(ties: Packed, numbers: NDArray[np.int64], coins: Stream | None) -> Packed:
    """Return the undecided bits that count as wrong: by the toss of their coins, or without coins all."""
    if coins is None or not ties.any():
        return ties
    rows, places = np.nonzero(ties)
    bits = unpack(ties[rows, places][:, None], 64)
    word, bit = np.divmod(np.flatnonzero(bits), 64)
    bits[word, bit] = tosses(coins.key, numbers[rows[word]], 64 * places[word] + bit)
    lost = np.zeros_like(ties)
    lost[rows, places] = pack(bits)[:, 0]
    return lost
