"""The decoding loop: take a frame, iterate until it ends, write its result."""

from typing import Any, NamedTuple

import numpy as np

from ldpcsim.channels import Reader
from ldpcsim.decoders._circulant.frames import PackedOutput, SoftOutput, load_frame, unload_frame
from ldpcsim.decoders._circulant.layout import Buffers
from ldpcsim.decoders._soft import checks
from ldpcsim.decoders._soft.check_edges import Check
from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.iteration import Iteration
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec, RuleMemory
from ldpcsim.decoders._soft.syndrome import violating_lanes
from ldpcsim.simd import Array, Index, Lanes, Variable, constant, index, loop, when

SYNDROME_PASSES = 8
FRAME, ITERATIONS = range(2)  # `Progress.status`: the frame that is being decoded, and how many it has had


class Progress(NamedTuple):
    """How far the work has come, and when it stops."""

    status: Any
    min_iterations: Any  # before these, a zero syndrome does not end a frame
    max_iterations: Any
    iterations_per_call: Any  # iterations after which a call returns, so that Python can react to Ctrl-C


class Frames(NamedTuple):
    """Frames to decode, and room for their results."""

    count: Any
    received: Any  # the arguments of the channel's `Reader`
    iterations: Any
    converged: Any
    output: SoftOutput | PackedOutput


def advance(
    spec: KernelSpec,
    reader: Reader,
    graph: EdgeTables,
    buffers: Buffers,
    memory: DecoderState,
    rule_memory: RuleMemory,
    row: Array,
    progress: Progress,
    frames: Frames,
) -> Lanes:
    """Decode, and return 1 when all frames have ended, or 0 if `iterations_per_call` is reached first."""
    frame, done = Variable(progress.status[FRAME]), Variable(progress.status[ITERATIONS])
    for _ in loop(0, progress.iterations_per_call, only_while=lambda: frame.value < frames.count):
        is_fresh = done.value == 0
        with when(is_fresh):
            load_frame(spec, buffers, reader(frames.received, frame.value), row, memory.posterior)
            _start(spec, graph, buffers, memory)
        done.value += 1
        number, fresh = done.value.astype(np.int32).broadcast(spec.lanes), -is_fresh.astype(np.uint64)
        fresh_lanes = fresh.astype(f"i{spec.numbers.dtype.itemsize}").broadcast(spec.lanes)
        _iterate(Iteration(spec, graph, memory, rule_memory, number, fresh_lanes, fresh), buffers)
        converged = Variable(done.value >= progress.min_iterations)
        with when(converged.value):
            converged.value = _has_zero_syndrome(spec, graph, memory.posterior)
        with when(converged.value | (done.value >= progress.max_iterations)):
            unload_frame(spec, buffers, memory.posterior, row)
            frames.output.write(spec, buffers.n, row, frame.value)
            frames.iterations[frame.value], frames.converged.view(np.uint8)[frame.value] = done.value, converged.value
            frame.value, done.value = frame.value + 1, 0
    progress.status[FRAME], progress.status[ITERATIONS] = frame.value, done.value
    return frame.value == frames.count


def _start(spec: KernelSpec, graph: EdgeTables, buffers: Buffers, memory: DecoderState) -> None:
    """Clear the last frame's messages, and keep the channel's LLRs for a rule that reads them."""
    for edge in loop(0, graph.row_starts[graph.m]):
        spec.store(memory.message, edge, spec.fill(0))
    if "channel" in spec.survey.reads:
        for place in loop(0, graph.n * buffers.stride, spec.lanes):
            memory.channel[place] = memory.posterior.load(place, spec.lanes)


def _has_zero_syndrome(spec: KernelSpec, graph: EdgeTables, posterior: Array) -> Lanes:
    """Test the checks until one fails. The last to fail often share a few block rows, so each pass samples them all."""
    passes = Variable(constant(1, bool))
    for first in loop(0, SYNDROME_PASSES, only_while=lambda: passes.value):
        for back in loop(first, graph.m, SYNDROME_PASSES, only_while=lambda: passes.value):
            passes.value = violating_lanes(spec, graph, posterior, graph.m - 1 - back) == 0
    return passes.value


def _iterate(step: Iteration, buffers: Buffers) -> None:
    """Update the block rows in order, with code of its own for each common degree."""
    spec, graph, memory, numbers = step.spec, step.graph, step.memory, step.spec.numbers

    def previous(edge: Lanes) -> Lanes:
        return spec.load(memory.message, edge)

    def read(edge: Lanes) -> Lanes:
        return numbers.extrinsic(memory.posterior.load(buffers.sources[edge], spec.lanes), previous(edge))

    def write(edge: Lanes, to_check: Lanes, to_variable: Lanes) -> None:
        posterior = memory.posterior[buffers.targets[edge]] = numbers.add(to_check, to_variable)
        spec.store(memory.message, edge, numbers.absorbed(to_variable, to_check, posterior))

    def update(start: Lanes, stop: Lanes, degree: Index) -> None:
        first = Check(index(start), degree, read, previous, write, lambda edge: None)
        checks.update(step, first, index(stop), memory.scratch)

    for layer in loop(0, graph.runs):
        start, stop, degree = graph.run_starts[layer], graph.run_starts[layer + 1], graph.run_degrees[layer]
        is_rare = constant(1, bool)
        for common in spec.unrolled:
            is_rare &= degree != common
            with when(degree == common):
                update(start, stop, common)
        if "check_node" not in spec.survey.hooks:  # with that, all degrees are unrolled
            with when(is_rare):
                update(start, stop, degree)
        for edge in loop(start, start + degree):  # repeat the first values of each buffer behind its last
            buffer = memory.posterior + buffers.targets[edge]
            buffer[buffers.z] = buffer.load(0, spec.lanes)
