"""The stopping test after each iteration: which lanes have a zero syndrome and no undecided bit in any check?

Two shortcuts give the same answer as computing every check, in one pass over the columns. If a lane's decisions equal
the codeword that was sent, its syndrome is zero. If they violate a sum of checks, it is not; and a few sums of random
checks catch nearly every other word. Only the remaining lanes need the whole syndrome.
"""

import functools
import operator

import numpy as np

from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.layout import KernelSpec
from ldpcsim.decoders._soft.refill import sent_bits
from ldpcsim.simd import Array, Lanes, Variable, blend, loop, minimum, to_bits, when, where

BLOCK = 8  # columns that are compared at a time
FIRST_ROWS = 64  # at most so many checks are tried first: far from convergence, they rule out all lanes


def check_syndromes(
    spec: KernelSpec, graph: EdgeTables, posterior: Array, sent: Array, active: Lanes
) -> tuple[Lanes, Lanes]:
    """Return two masks with a bit per lane: the syndrome is zero; and the decisions also equal the sent codeword."""
    zeros = spec.fill(0).as_integers()
    flipped, sums, undecided = Variable(zeros), Variable(zeros), Variable(active & 0)

    def compare(start: Lanes, count: int) -> None:
        values = [spec.load(posterior + start * spec.lanes, i) for i in range(count)]
        flipped.value |= (_signs(values) ^ sent_bits(spec, sent, start)) & (2**count - 1)
        undecided.value |= ~to_bits(functools.reduce(operator.and_, [value != 0 for value in values]))
        for i, value in enumerate(values):
            sums.value ^= where(value.as_integers() < 0, (graph.check_sums + start)[i].broadcast(spec.lanes), 0)

    few_rows = graph._replace(tested_rows=minimum(graph.tested_rows >> 5, FIRST_ROWS))
    active = zero_syndromes(spec, few_rows, posterior, active)
    with when(active != 0):
        for start in loop(0, graph.n & -BLOCK, BLOCK):
            compare(start, BLOCK)
        for column in loop(graph.n & -BLOCK, graph.n):
            compare(column, 1)
    right = active & to_bits(flipped.value == 0) & ~undecided.value
    in_doubt = active & ~right & to_bits(sums.value == 0) & ~(undecided.value & graph.all_checked)
    return right | zero_syndromes(spec, graph, posterior, in_doubt), right


def zero_syndromes(spec: KernelSpec, graph: EdgeTables, posterior: Array, lanes: Lanes) -> Lanes:
    """Return those of some lanes that pass every check. It takes no shortcut, so it needs no sent codeword."""
    passing = Variable(lanes)
    for row in loop(0, graph.tested_rows, only_while=lambda: passing.value != 0):
        passing.value &= ~violating_lanes(spec, graph, posterior, row)
    return passing.value


def _signs(values: list[Lanes]) -> Lanes:
    """Return integers whose bit i is the sign of `values[i]`. The bits above those mean nothing."""
    signs = values[0].as_integers().number(0)
    if signs.dtype.itemsize > 1:
        return functools.reduce(lambda word, x: word.call("fshl", x.as_integers(), word.number(1)), values[::-1], signs)
    for value in [*values, *[signs] * (8 - len(values))]:  # no CPU shifts bytes; what a neighbour shifts in is replaced
        signs = blend(signs.number(-128), value, (signs.view(np.uint64) >> 1).view(np.int8))
    return signs


def violating_lanes(spec: KernelSpec, graph: EdgeTables, posterior: Array, row: Lanes) -> Lanes:
    """Return the lanes in which a check is violated, or has an undecided bit."""
    parity, undecided = Variable(spec.fill(0).as_integers()), Variable(spec.fill(0) != 0)
    for edge in loop(graph.row_starts[row], graph.row_starts[row + 1]):
        value = posterior.load(graph.offsets[edge], spec.lanes)
        parity.value ^= value.as_integers()
        undecided.value |= _is_undecided(value)
    return to_bits((parity.value < 0) | undecided.value)


def _is_undecided(llr: Lanes) -> Lanes:
    """A NaN from a user's rule counts too, so that its frame cannot pass for decoded."""
    return ~(llr != 0)
