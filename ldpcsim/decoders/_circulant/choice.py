"""Choosing what sits in the lanes: frames, or the rows of a circulant. Only the speed depends on it."""

import functools
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ldpcsim.codes import Code
from ldpcsim.decoders._circulant.engine import CirculantEngine
from ldpcsim.decoders._circulant.structure import Circulants, find_circulants
from ldpcsim.decoders._engine import Batch, Decoded, Engine, ErrorPatterns, Scores, Scoring
from ldpcsim.decoders._soft.engine import LaneEngine
from ldpcsim.decoders._soft.layout import KernelSpec
from ldpcsim.decoders._soft.planning import SCHEDULES
from ldpcsim.decoders._unrolling import degrees_to_unroll
from ldpcsim.simd import host

SMALLEST_CIRCULANT = 8  # smaller ones gain too little to pay for compiling a second kernel
LONG_CODE = 90_000  # edges and columns; frames in lanes keep a vector for each, about 6 MB in all


def fastest_engine(spec: KernelSpec, max_iterations: int, early_stop: bool) -> Engine:
    """Return an engine for a binary message-passing decoder. Weights by edge would differ within a circulant."""
    can_serve = spec.schedule is SCHEDULES["layered"] and not spec.survey.weights.arrays
    if can_serve and (circulants := find_circulants(spec.code.h, SMALLEST_CIRCULANT)):
        return EitherLayout(spec, circulants, max_iterations, early_stop)
    return LaneEngine(spec, max_iterations, early_stop)


class EitherLayout(Engine):
    """Passes each job to the engine that is faster for it. Each is made when it is first needed."""

    batch_bits = LaneEngine.batch_bits

    def __init__(self, spec: KernelSpec, circulants: Circulants, max_iterations: int, early_stop: bool) -> None:
        super().__init__(spec.code)
        self._spec, self._circulants, self._limits = spec, circulants, (max_iterations, early_stop)
        self._rows_spec = _spec_for_rows(spec, circulants.z)
        self._cost = _relative_cost(spec.code, circulants.z, self._rows_spec.lanes)
        if self._cost >= 1:
            self.lanes, self.streams = spec.lanes, LaneEngine.streams

    def decode(self, llrs: NDArray[np.floating]) -> Decoded:
        # frames in lanes take about one more set of lanes than there are frames, since the last ones run empty
        is_few = len(llrs) * self._cost < len(llrs) + self._spec.lanes
        return (self._rows_in_lanes if is_few else self._frames_in_lanes).decode(llrs)

    def score(self, batches: Iterable[Batch], scoring: Scoring) -> Iterator[Scores]:
        return self._for_streams.score(batches, scoring)

    def error_patterns(self, batches: Iterable[Batch], numbers: NDArray[np.int64], scoring: Scoring) -> ErrorPatterns:
        return self._for_streams.error_patterns(batches, numbers, scoring)

    @property
    def _for_streams(self) -> Engine:
        return self._rows_in_lanes if self._cost < 1 else self._frames_in_lanes

    @functools.cached_property
    def _rows_in_lanes(self) -> Engine:
        return CirculantEngine(self._rows_spec, self._circulants, *self._limits)

    @functools.cached_property
    def _frames_in_lanes(self) -> Engine:
        return LaneEngine(self._spec, *self._limits)


def _spec_for_rows(spec: KernelSpec, z: int) -> KernelSpec:
    """Take the widest vectors, or half of that if a circulant would leave many of their lanes spare."""
    size, lanes = spec.numbers.dtype.itemsize, spec.lanes
    if "LDPCSIM_VECTOR_BYTES" not in os.environ:
        lanes = max(lanes, host().register_bytes // size)
        if lanes * size > 32 and _padded(z, lanes) > 1.2 * _padded(z, lanes // 2):
            lanes //= 2
    has_room = spec.survey.is_minimum and host().register_bytes == 64
    if has_room and _is_long(spec.code):
        # With the state in the cache and 32 registers, code of their own pays for heavier checks too.
        spec = replace(spec, unrolled=degrees_to_unroll(np.diff(spec.code.h.indptr), budget=80, largest=20))
    return replace(spec, lanes=lanes, overlaps_checks=has_room, prefetch_posteriors=False, prefetch_messages=False)


def _relative_cost(code: Code, z: int, lanes: int) -> float:
    """Estimate the time of a frame with so many rows in the lanes, as a multiple of that in a long stream of frames.

    Spare lanes are wasted, and a block row waits about one vector's time for the one before it. But with frames in
    the lanes, a long code's state is far larger than a core's own cache.
    """
    return (_padded(z, lanes) + lanes) / z * (0.75 if _is_long(code) else 1)


def _is_long(code: Code) -> bool:
    return code.edges + code.n > LONG_CODE


def _padded(z: int, lanes: int) -> int:
    return z + -z % lanes
