"""The Tanner graph in the form that a kernel walks."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcsim.codes import Code
from ldpcsim.decoders._soft.layout import KernelSpec
from ldpcsim.simd import Array, Kernel, Lanes, Stream, loop, random_words, when

BLOCK = 8  # columns that the syndrome test compares with the sent word at a time
PREFETCH_EDGES = 32  # how far ahead posterior LLRs and messages are prefetched


class EdgeTables(NamedTuple):
    """The Tanner graph as index arrays. Edges are numbered row by row."""

    n: Any
    m: Any
    row_starts: Any  # the first edge of each row, then of an empty row m, then the end
    offsets: Any  # for each edge, where the vector of its column starts
    runs: Any  # how many stretches of rows of one degree there are; where checks overlap, neighbours share no column
    run_starts: Any  # their first edges
    run_degrees: Any
    tested_rows: Any  # decoding stops when so many first rows are satisfied
    check_sums: Any  # for each column: see `_check_sums`
    all_checked: Any  # all ones if every column is in one of those rows, otherwise 0
    column_starts: Any  # these three list the edges column by column, if the schedule asks for that
    column_edges: Any
    column_rows: Any

    @classmethod
    def of(cls, spec: KernelSpec, by_column: bool, tested_rows: int) -> "EdgeTables":
        code = spec.code
        starts, columns, degrees = code.h.indptr, code.h.indices, np.diff(code.h.indptr)
        offsets = np.zeros(code.edges + PREFETCH_EDGES, np.uint32)
        np.multiply(columns, spec.lanes, out=offsets[: code.edges], casting="unsafe")
        starts_run = np.diff(degrees, prepend=0) != 0
        if spec.overlaps_checks:
            starts_run |= meets_previous(code) & ~np.isin(degrees, spec.unrolled)
        firsts = np.flatnonzero(starts_run & (degrees > 0))
        is_checked = np.zeros(code.n, bool)
        is_checked[columns[: starts[tested_rows]]] = True
        listed = columns if by_column else columns[:0]
        edges = np.argsort(listed, kind="stable").astype(np.int32)
        column_starts = np.searchsorted(listed[edges], np.arange(code.n * by_column + 1))
        return cls(
            *(code.n, code.m, np.append(starts, starts[-1]), offsets),
            *(len(firsts), np.append(starts[firsts], starts[-1]), degrees[firsts]),
            *(tested_rows, _check_sums(spec, tested_rows), -int(is_checked.all())),
            *(column_starts, edges, np.repeat(np.arange(code.m, dtype=np.int32), degrees * by_column)[edges]),
        )


def _check_sums(spec: KernelSpec, rows: int) -> NDArray[np.signedinteger]:
    """Return a number for each column, whose bits say which of some random sums of the first rows it is in.

    If the numbers are wider than a byte, the low byte instead has a one at the column's place in its `BLOCK`.
    """
    h, sums = spec.code.h, np.zeros(spec.code.n, f"i{spec.numbers.dtype.itemsize}")
    _add_rows(rows, h.indptr, h.indices, random_words(Stream.of(0, 0, "check sums"), 1, rows), sums)
    if sums.itemsize > 1:
        sums[:] = sums << BLOCK | 1 << np.arange(len(sums)) % BLOCK
    return sums


def meets_previous(code: Code) -> NDArray[np.bool_]:
    """Return for each row whether it shares a column with the row before it."""
    meets = np.zeros(code.m, np.uint8)
    _mark_meetings(code.m, code.h.indptr, code.h.indices, np.full(code.n, -2, np.int32), meets)
    return meets.view(bool)


@Kernel
def _mark_meetings(m: Lanes, starts: Array, columns: Array, last_row: Array, meets: Array) -> None:
    for row in loop(0, m):
        for edge in loop(starts[row], starts[row + 1]):
            with when(last_row[columns[edge]] == row - 1):
                meets[row] = 1
            last_row[columns[edge]] = row


@Kernel
def _add_rows(m: Lanes, starts: Array, columns: Array, choices: Array, sums: Array) -> None:
    """Add each row to the sums whose bits are set in its choice."""
    for row in loop(0, m):
        for edge in loop(starts[row], starts[row + 1]):
            sums[columns[edge]] ^= choices[row]
