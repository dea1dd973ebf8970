"""The Python side of the decoding kernel: it owns the memory and feeds the frames."""

import functools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ldpcsim.channels import Reader, Received
from ldpcsim.decoders._engine import Batch, Decoded, Engine, ErrorPatterns, Scores, Scoring, nan_error, settle_undecided
from ldpcsim.decoders._soft import kernel
from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.kernel import CONVERGED, COPIED, ENDED, FRAME, ITERATIONS, RECORD_SIZE, TAKEN
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec
from ldpcsim.decoders._soft.output import Decisions, Failures
from ldpcsim.decoders._soft.planning import goes_by_column, rule_memory, vectors_needed
from ldpcsim.decoders._soft.refill import StagingBuffer
from ldpcsim.decoders._soft.user_rows import read_rows, rows_of
from ldpcsim.simd import Kernel, Packed, aligned_zeros, pack

EDGES_PER_CALL = 1 << 25  # about a tenth of a second
RECORDS_A_FAILURE = 8  # room for so many frames that end well, for each that fails


class LaneEngine(Engine):
    """A binary message-passing decoder for one code, with one frame in each vector lane.

    With `early_stop`, a frame ends once its first `tested_rows` checks are satisfied: by default, all.
    """

    batch_bits = 1 << 21  # most channels deliver no array of LLRs, so a batch need not fit the cache
    streams = True

    def __init__(
        self,
        spec: KernelSpec,
        max_iterations: int,
        early_stop: bool = True,
        tested_rows: int | None = None,
        refuses_nan: bool = True,
    ) -> None:
        super().__init__(code := spec.code)
        self.lanes = lanes = spec.lanes
        dtype, sizes = spec.numbers.dtype, (*vectors_needed(spec), *StagingBuffer.sizes(spec))
        *state, rows, sent = aligned_zeros([lanes * size for size in sizes], dtype)
        memory = DecoderState(*state)
        if not memory.channel.size:
            memory = memory._replace(channel=memory.posterior)
        staging = StagingBuffer.of(spec, rows, sent)
        self._status = np.zeros(5, np.int64)
        iterations_per_call = max(1, EDGES_PER_CALL // (code.edges + code.n))
        limits = (1 if early_stop else max_iterations, max_iterations, iterations_per_call)
        lane_state = kernel.LaneState(self._status, np.zeros(lanes, np.int64), np.zeros(lanes, np.int32), *limits)
        graph = EdgeTables.of(spec, goes_by_column(spec), code.m if tested_rows is None else tested_rows)
        self._fixed = (graph, memory, rule_memory(spec), staging, lane_state)
        self.messages = memory.message.reshape(code.edges, lanes)
        self._spec = spec
        self._may_give_nan = refuses_nan and not spec.survey.is_plain_built_in
        self._llr_type = np.promote_types(dtype, np.float32)
        self._room = max(1, self.batch_bits // code.n) + 2 * lanes  # for the failures of one call of the kernel

    def decode(self, llrs: NDArray[np.floating]) -> Decoded:
        soft = np.empty(llrs.shape, self._llr_type)
        ones, ties = np.empty(llrs.shape, np.uint8), np.empty(llrs.shape, np.uint8)
        outcome = np.empty((len(llrs), RECORD_SIZE), np.int64)
        unknown = np.empty((len(llrs), 0), np.uint64)  # the sent codewords
        batch = Batch(0, unknown, Received(len(llrs), self.code.n, read_rows, rows_of(llrs)))
        for records in self._run([batch] if len(llrs) else [], Decisions(soft, ones, ties)):
            outcome[records[:, FRAME]] = records
        self._refuse_nan(soft)
        return Decoded(ones, soft, ties.view(bool), outcome[:, ITERATIONS], outcome[:, CONVERGED] != 0)

    def score(self, batches: Iterable[Batch], scoring: Scoring) -> Iterator[Scores]:
        failures = self._room_for_failures()
        for records in self._run(batches, failures):
            (frames, iterations, converged), errors = records.T.copy(), np.zeros(len(records), np.int64)
            if len(failed := failures.record_of_copy[: self._status[COPIED]]):
                errors[failed] = np.bitwise_count(self._wrong_bits(failures, frames[failed], scoring)).sum(axis=1)
            yield Scores(frames, iterations, converged != 0, errors, errors)

    def error_patterns(self, batches: Iterable[Batch], numbers: NDArray[np.int64], scoring: Scoring) -> ErrorPatterns:
        patterns, failures = ErrorPatterns.blank(len(numbers), self.code.n), self._room_for_failures()
        for records in self._run(batches, failures):
            patterns.iterations[records[:, FRAME]] = records[:, ITERATIONS]
            patterns.converged[records[:, FRAME]] = records[:, CONVERGED]
            if len(rows := records[failures.record_of_copy[: self._status[COPIED]], FRAME]):
                wrong = self._wrong_bits(failures, numbers[rows], scoring)
                patterns.wrong[rows, : wrong.shape[1]] = wrong
        return patterns

    def _wrong_bits(self, failures: Failures, numbers: NDArray[np.int64], scoring: Scoring) -> Packed:
        """Return the errors of the frames that were copied out, up to the last counted bit."""
        self._refuse_nan(posteriors := failures.posteriors[: len(numbers)])
        end = len(scoring.counted) - np.argmax(scoring.counted[::-1])
        wrong = posteriors[:, :end] < 0
        settle_undecided(wrong, posteriors[:, :end] == 0, numbers, scoring.coins)
        return pack(wrong & scoring.counted[:end])

    def _room_for_failures(self) -> Failures:
        return Failures(np.empty((self._room, self.code.n), self._llr_type), np.empty(self._room, np.int64))

    def _run(self, batches: Iterable[Batch], copies: Failures | Decisions) -> Iterator[NDArray[np.int64]]:
        """After each call of the kernel, yield the records of the frames that it has ended."""
        records, status = np.empty((RECORDS_A_FAILURE * self._room, RECORD_SIZE), np.int64), self._status
        outgoing = kernel.OutputFrames(records, len(records), self._room, copies)
        bound = functools.cache(lambda reader: kernel_for(self._spec, reader).bind(*self._fixed, outgoing))
        status[:] = 0
        for reader, incoming in _kernel_inputs(batches):
            status[TAKEN], done = 0, 0
            while not done:
                done = bound(reader)(incoming)
                yield records[: status[ENDED]]

    def _refuse_nan(self, posteriors: NDArray[np.floating]) -> None:
        if self._may_give_nan and len(posteriors) and np.isnan(posteriors).any():
            raise nan_error()


def _kernel_inputs(batches: Iterable[Batch]) -> Iterator[tuple[Reader, kernel.InputFrames]]:
    """Yield the batches, and then an empty one, which tells the kernel to finish."""
    incoming = None
    for first, codewords, received in batches:
        incoming = kernel.InputFrames(received.arguments, codewords, codewords.shape[1], first, len(codewords))
        yield received.reader, incoming
    if incoming is not None:
        yield received.reader, incoming._replace(frames=0)


def kernel_for(spec: KernelSpec, reader: Reader) -> Kernel:
    return Kernel(functools.partial(kernel.advance, spec, reader), (spec.identity, reader))
