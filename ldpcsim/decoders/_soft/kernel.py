"""The decoding loop: refill the idle lanes, iterate once, retire the frames that have ended."""

from typing import Any, NamedTuple

import numpy as np

from ldpcsim.channels import Reader
from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec, RuleMemory
from ldpcsim.decoders._soft.output import Decisions, Failures
from ldpcsim.decoders._soft.refill import StagingBuffer, move_codewords, move_into_lanes, stage_codeword, stage_frame
from ldpcsim.decoders._soft.syndrome import check_syndromes, zero_syndromes
from ldpcsim.simd import (
    Lanes,
    Variable,
    constant,
    from_bits,
    opaque,
    set_bits,
    to_bits,
    when,
    where,
    while_,
)

# `LaneState.status`: two masks with a bit for each lane, how many incoming frames are taken, and how many
# the last call ended and copied out
ACTIVE, FRESH, TAKEN, ENDED, COPIED = range(5)
FRAME, ITERATIONS, CONVERGED = range(RECORD_SIZE := 3)  # the columns of `OutputFrames.records`


class LaneState(NamedTuple):
    """The frame in each lane and its progress. It is kept between calls, so lanes stay busy across batches."""

    status: Any
    frame: Any  # for each lane, the number of its frame
    iterations: Any  # for each lane, how many its frame has had
    min_iterations: Any  # before these, a zero syndrome does not end a frame
    max_iterations: Any
    iterations_per_call: Any  # iterations after which a call returns, so that Python can react to Ctrl-C


class InputFrames(NamedTuple):
    """Frames to decode, one a row. With none, the frames that are still in the lanes are finished."""

    received: Any  # the arguments of the channel's `Reader`
    codewords: Any  # those that were sent; only `Failures` needs them
    codeword_stride: Any
    first: Any
    frames: Any


class OutputFrames(NamedTuple):
    """The results of the frames that ended during one call."""

    records: Any  # a row for each frame that has ended
    room: Any  # how many rows there are
    room_for_failures: Any
    copies: Failures | Decisions


def advance(
    spec: KernelSpec,
    reader: Reader,
    graph: EdgeTables,
    memory: DecoderState,
    rule_memory: RuleMemory,
    staging: StagingBuffer,
    lane_state: LaneState,
    outgoing: OutputFrames,
    incoming: InputFrames,
) -> Lanes:
    """Decode, and return 1 when there are too few incoming frames left to fill the lanes.

    Return 0 if the output is full or `iterations_per_call` is reached: the caller then empties it and calls again.
    """
    status, every_lane = lane_state.status, constant(2**spec.lanes - 1, np.uint64)
    active, fresh = (Variable(status[mask].astype(np.uint64)) for mask in (ACTIVE, FRESH))
    taken, iterations, recorded = Variable(status[TAKEN]), Variable(0), Variable(0)
    status[COPIED] = 0
    copies = outgoing.copies

    def refill_and_go_on() -> Lanes:
        for lane in set_bits(every_lane & ~active.value):
            with when(taken.value < incoming.frames):
                read = reader(incoming.received, taken.value)
                stage_frame(spec, staging, graph.n, fresh.value.call("ctpop"), lane, read)
                if isinstance(copies, Failures):
                    stage_codeword(staging, graph.n, lane, incoming.codewords + taken.value * incoming.codeword_stride)
                lane_state.frame[lane] = incoming.first + taken.value
                active.value |= 1 << lane
                fresh.value |= 1 << lane
                taken.value += 1
        has_room = (recorded.value + spec.lanes <= outgoing.room) & (
            status[COPIED] + spec.lanes <= outgoing.room_for_failures
        )
        return has_work() & has_room & (iterations.value < lane_state.iterations_per_call)

    def has_work() -> Lanes:
        return (active.value == every_lane) | ((incoming.frames == 0) & (active.value != 0))

    with while_(refill_and_go_on):
        is_fresh = from_bits(fresh.value, spec.lanes)
        mask = opaque(
            where(is_fresh, spec.fill(0).as_integers() - 1, 0)
        )  # or LLVM uses AVX2's masked stores, slow on AMD
        with when(fresh.value != 0):
            move_into_lanes(spec, staging, graph.n, mask, memory.channel)
            if isinstance(copies, Failures):
                move_codewords(spec, staging, graph.n, mask)
        done = lane_state.iterations[0] = where(is_fresh, 0, lane_state.iterations.load(0, spec.lanes)) + 1
        spec.schedule(Iteration(spec, graph, memory, rule_memory, done, mask, fresh.value))
        may_end = active.value & to_bits(done >= lane_state.min_iterations)
        if isinstance(copies, Failures):
            converged, right = check_syndromes(spec, graph, memory.posterior, staging.sent, may_end)
        else:
            converged = zero_syndromes(spec, graph, memory.posterior, may_end)
        ended = converged | (active.value & to_bits(done >= lane_state.max_iterations))
        for lane in set_bits(ended):
            record = outgoing.records + recorded.value * RECORD_SIZE
            record[FRAME], record[ITERATIONS] = lane_state.frame[lane], lane_state.iterations[lane]
            record[CONVERGED] = (converged >> lane) & 1
            if isinstance(copies, Failures):
                with when(((right >> lane) & 1) == 0):
                    copies.write(spec, graph.n, memory.posterior, staging.sent, lane, status[COPIED])
                    copies.record_of_copy[status[COPIED]] = recorded.value
                    status[COPIED] += 1
            recorded.value += 1
        if isinstance(copies, Decisions):
            with when(ended != 0):
                copies.write(spec, graph.n, memory.posterior, staging, ended, lane_state.frame)
        active.value, fresh.value = active.value & ~ended, 0
        iterations.value += 1
    status[ACTIVE], status[FRESH] = active.value, fresh.value
    status[TAKEN], status[ENDED] = taken.value, recorded.value
    return ~has_work()
