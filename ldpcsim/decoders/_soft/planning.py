"""Choosing what a kernel is compiled for, and allocating the memory that it works on."""

import os

import numpy as np

from ldpcsim._base import InputError, choice
from ldpcsim.codes import Code
from ldpcsim.decoders._soft import check_edges, checks, shuffled
from ldpcsim.decoders._soft.edge_tables import meets_previous
from ldpcsim.decoders._soft.formats import NumberFormat
from ldpcsim.decoders._soft.layout import DecoderState, KernelSpec, RuleMemory
from ldpcsim.decoders._soft.message_rule import MessageRule
from ldpcsim.decoders._soft.rules import CheckRule
from ldpcsim.decoders._soft.schedules import flooding, flooding_by_nodes, layered
from ldpcsim.decoders._soft.survey import Survey, check_degrees, survey, variable_degrees
from ldpcsim.decoders._unrolling import degrees_to_unroll
from ldpcsim.simd import aligned_zeros, dry_run, host, parts, words

SCHEDULES = {"layered": layered, "flooding": flooding, "shuffled": shuffled.shuffled}
CACHED_POSTERIOR_BYTES = 1 << 18  # posterior LLRs are prefetched if they take more than this
CACHED_MESSAGE_BYTES = 1 << 22  # the same for messages; higher, since the CPU foresees reads in order
LAST_CACHE_BYTES = 12 << 20  # what one core can count on
MOST_BYTES = 1 << 31  # for the posterior LLRs and messages of one engine
UNROLLED_MINIMUM_DEGREE = 16  # min-sum keeps only the inputs of a heavier check, and so many fit the registers
UNROLLED_EDGES = 48  # the sum of the check degrees that get their own code; it bounds the compile time


def spec_for(code: Code, rule: CheckRule | MessageRule, schedule: str, numbers: NumberFormat) -> KernelSpec:
    found = survey(rule, numbers, code)
    width = _vector_bytes(code, found, numbers)
    if "LDPCSIM_VECTOR_BYTES" in os.environ:
        width = int(choice("LDPCSIM_VECTOR_BYTES", os.environ["LDPCSIM_VECTOR_BYTES"], ("16", "32", "64")))
    has_room = found.is_minimum and host().register_bytes == 64  # AVX-512 has twice as many registers
    if "check_node" in found.hooks:
        unrolled = tuple(check_degrees(code))
    else:
        largest = UNROLLED_MINIMUM_DEGREE if has_room else checks.LIGHT_DEGREE
        unrolled = degrees_to_unroll(np.diff(code.h.indptr), budget=UNROLLED_EDGES, largest=largest)
    has_variable_node = "variable_node" in found.hooks
    if has_variable_node and schedule != "flooding":
        raise InputError(
            f"decoder.schedule={schedule} does not go with a rule that has its own variable_node, since it relies on a "
            "posterior LLR that is the sum of the messages. Use decoder.schedule=flooding, or write to_check."
        )
    # The kernel cuts a `MessageRule`'s messages to their limit, but sends whatever a user's `CheckRule` gives.
    keeps_limit = found.is_plain_built_in or (isinstance(rule, MessageRule) and not has_variable_node)
    return KernelSpec(
        code=code,
        rule=rule,
        survey=found,
        schedule=flooding_by_nodes if has_variable_node else SCHEDULES[schedule],
        numbers=numbers.for_sums_of(np.bincount(code.h.indices).max(initial=0) if keeps_limit else np.inf),
        lanes=width // numbers.dtype.itemsize,
        unrolled=unrolled,
        unrolled_variables=tuple(variable_degrees(code)) if has_variable_node else (),
        overlaps_checks=has_room and _are_mostly_apart(code, unrolled),
        prefetch_posteriors=code.n * width > CACHED_POSTERIOR_BYTES,
        prefetch_messages=code.edges * width > CACHED_MESSAGE_BYTES,
    )


def goes_by_column(spec: KernelSpec) -> bool:
    return spec.schedule in (shuffled.shuffled, flooding_by_nodes)


def vectors_needed(spec: KernelSpec) -> DecoderState:
    """Return the size, in vectors, of each part of the decoder's state."""
    code, state = spec.code, len(parts(dry_run(spec.neutral)))
    columns, degree = 64 * words(code.n), int(np.diff(code.h.indptr).max(initial=0))
    if spec.schedule is shuffled.shuffled:
        scratch = shuffled.scratch_vectors(code.m, code.edges, degree, state)
    else:
        scratch = check_edges.scratch_vectors(degree, state) + (code.n if spec.schedule is flooding else 0)
    keeps_channel = spec.schedule is not layered or "channel" in spec.survey.reads
    return DecoderState(columns, columns * keeps_channel, code.edges, scratch)


def rule_vectors(spec: KernelSpec) -> int:
    """Return how many vectors `rule_memory` takes."""
    llr_states = sum(not isinstance(initial, bool) for initial in _edge_state(spec))
    return spec.code.edges * (llr_states + _keeps_previous(spec))


def rule_memory(spec: KernelSpec) -> RuleMemory:
    code, dtype = spec.code, spec.numbers.dtype

    def for_each_edge(initial: float | bool) -> np.ndarray:
        if isinstance(initial, bool):
            return np.zeros(code.edges, f"u{max(1, spec.lanes // 8)}")
        return aligned_zeros([code.edges * spec.lanes], dtype)[0]

    edge_columns = code.h.indices if "variable" in spec.survey.reads else code.h.indices[:0]
    return RuleMemory(
        state=tuple(map(for_each_edge, _edge_state(spec))),
        previous=for_each_edge(0.0) if _keeps_previous(spec) else np.zeros(0, dtype),
        weights=tuple(np.pad(table.ravel(), (0, 64)) for table in spec.survey.weights.arrays.values()),
        variable_degrees=np.bincount(edge_columns).astype(np.int32)[edge_columns],
    )


def _are_mostly_apart(code: Code, unrolled: tuple[int, ...]) -> bool:
    """Return whether there are checks that are not unrolled, and few of them share a column with the one before."""
    is_looped = ~np.isin(np.diff(code.h.indptr), unrolled)
    return bool(is_looped.any() and meets_previous(code)[is_looped].mean() < 0.5)


def _edge_state(spec: KernelSpec) -> list[float | bool]:
    return list(spec.rule.edge_state.values()) if isinstance(spec.rule, MessageRule) else []


def _keeps_previous(spec: KernelSpec) -> bool:
    return "previous" in spec.survey.reads and goes_by_column(spec)


def _vector_bytes(code: Code, found: Survey, numbers: NumberFormat) -> int:
    """Choose the vector width in bytes.

    Vectors of two registers let the CPU work on one while it waits for the other. Narrower ones are used where only
    they let the decoder's state fit the last-level cache, or the memory.
    """
    vectors, register = code.edges + code.n, host().register_bytes
    if 32 * vectors > MOST_BYTES:
        return 16
    if 64 * vectors > MOST_BYTES // 4:
        return 32
    if LAST_CACHE_BYTES < 64 * vectors < 3 * LAST_CACHE_BYTES:
        return max(register, 32) if found.has_transform else 32
    return max(register, min(2 * register, 64, 32 * numbers.dtype.itemsize))  # 64 lanes are slow to refill
