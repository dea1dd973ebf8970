"""The stopping test after each iteration: which lanes have a zero syndrome and no undecided bit in any check?

Two shortcuts give the same answer as computing every check, in one pass over the columns. If a lane's decisions equal
the codeword that was sent, its syndrome is zero. If they violate a sum of checks, it is not; and a few sums of random
checks catch nearly every other word. Only the remaining lanes need the whole syndrome.
"""

from ldpcsim.decoders._soft.edge_tables import BLOCK, EdgeTables
from ldpcsim.decoders._soft.layout import KernelSpec
from ldpcsim.decoders._soft.refill import sent_bits
from ldpcsim.simd import Array, Lanes, Variable, constant, loop, minimum, to_bits, when, where

FIRST_ROWS = 64  # at most so many checks are tried first: far from convergence, they rule out all lanes


def check_syndromes(
    spec: KernelSpec, graph: EdgeTables, posterior: Array, sent: Array, active: Lanes
) -> tuple[Lanes, Lanes]:
    """Return two masks with a bit per lane: the syndrome is zero; and the decisions also equal the sent codeword."""
    zeros, is_byte = spec.fill(0).as_integers(), spec.numbers.dtype.itemsize == 1
    sums, flipped, undecided = Variable(zeros), Variable(zeros), Variable(active & 0)
    differing = Variable(zeros) if is_byte else sums  # wider numbers have room for both, in one operation a column

    def compare(block: Lanes, start: Lanes, count: int) -> None:
        is_decided = constant(1, bool, spec.lanes)
        for i in range(count):
            value = spec.load(posterior + start * spec.lanes, i)
            is_one = value.as_integers() < 0
            sums.value ^= where(is_one, (graph.check_sums + start)[i].broadcast(spec.lanes), 0)
            if is_byte:
                differing.value ^= where(is_one, zeros.number(1) << (start - block + i), 0)
            is_decided &= ~_is_undecided(value)
        differing.value ^= sent_bits(spec, sent, block) & ((2**count - 1) << (start - block))
        flipped.value |= differing.value
        undecided.value |= ~to_bits(is_decided)

    few_rows = graph._replace(tested_rows=minimum(graph.tested_rows >> 5, FIRST_ROWS))
    active = zero_syndromes(spec, few_rows, posterior, active)
    with when(active != 0):
        for start in loop(0, graph.n & -BLOCK, BLOCK):
            compare(start, start, BLOCK)
        for column in loop(graph.n & -BLOCK, graph.n):
            compare(graph.n & -BLOCK, column, 1)
    right = active & to_bits((flipped.value & (2**BLOCK - 1)) == 0) & ~undecided.value
    passes_sums = to_bits((sums.value if is_byte else sums.value >> BLOCK) == 0)
    in_doubt = active & ~right & passes_sums & ~(undecided.value & graph.all_checked)
    return right | zero_syndromes(spec, graph, posterior, in_doubt), right


def zero_syndromes(spec: KernelSpec, graph: EdgeTables, posterior: Array, lanes: Lanes) -> Lanes:
    """Return those of some lanes that pass every check. It takes no shortcut, so it needs no sent codeword."""
    passing = Variable(lanes)
    for row in loop(0, graph.tested_rows, only_while=lambda: passing.value != 0):
        passing.value &= ~violating_lanes(spec, graph, posterior, row)
    return passing.value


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
