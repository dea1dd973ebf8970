"""Where the posterior LLRs of each block column are, as one block row after the other updates them.

A block column lives in a buffer, in the rotation of the block row that wrote it last: row r wrote place r. So every
store is aligned, and the next block row undoes the difference of the two shifts by where it starts to load. It writes
to another buffer, since it would otherwise overwrite values that it has yet to read.

A buffer goes on past place z - 1 with the values from place 0, so that no load has to wrap around. Where z is no
multiple of the lanes, the spare lanes of the last vector thereby repeat the first rows, and need no mask.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcsim.codes import Code
from ldpcsim.decoders._circulant.structure import Circulants
from ldpcsim.decoders._soft.edge_tables import EdgeTables
from ldpcsim.decoders._soft.layout import KernelSpec


class Buffers(NamedTuple):
    """The places of the block columns. Between iterations each is at home: block column j in buffer j."""

    z: Any
    n: Any
    stride: Any  # from one buffer to the next
    rotations: Any  # for each block column, which of its bits is first at home
    sources: Any  # for each vector of edges, where it loads its posterior LLRs
    targets: Any  # and where it stores them


class Layout(NamedTuple):
    """A quasi-cyclic code as the kernel sees it: each check and each edge stands for a vector of them."""

    folded: Code  # the base matrix, with each row repeated for each vector of its block row
    graph: EdgeTables  # of that. A run is a block row, and `offsets` are those of the posterior LLRs at home.
    buffers: Buffers
    buffer_count: int


def lay_out(circulants: Circulants, spec: KernelSpec) -> Layout:
    (z, base, shifts), lanes = circulants, spec.lanes
    vectors = -(-z // lanes)
    stride = (vectors + 2) * lanes  # one more for the repeated values, and one that copying may run into
    previous, buffer_of_block, rotations = _follow_columns(circulants)

    rows = np.repeat(np.arange(base.shape[0]), vectors)
    folded, degrees = Code(base[rows]), np.diff(base.indptr)
    block = np.arange(folded.edges) + np.repeat(base.indptr[rows] - folded.h.indptr[:-1], degrees[rows])
    first_row = np.repeat(np.arange(len(rows)) % vectors * lanes, degrees[rows])

    def places(buffer: NDArray, rotation: NDArray) -> NDArray[np.uint32]:
        return (buffer[block] * stride + (first_row + (shifts - rotation)[block]) % z).astype(np.uint32)

    sources, targets = places(buffer_of_block[previous], shifts[previous]), places(buffer_of_block, shifts)
    graph = EdgeTables.of(replace(spec, code=folded, overlaps_checks=False), False, folded.m)._replace(
        offsets=places(base.indices, rotations[base.indices]),
        runs=int(np.count_nonzero(degrees)),
        run_starts=np.unique(base.indptr).astype(np.int64) * vectors,
        run_degrees=degrees[degrees > 0].astype(np.int64),
    )
    buffers = Buffers(z, z * folded.n, stride, rotations, sources, targets)
    return Layout(folded, graph, buffers, max(folded.n, int(buffer_of_block.max()) + 1))


def _follow_columns(circulants: Circulants) -> tuple[NDArray, NDArray, NDArray]:
    """Return for each block the one before it in its column, cyclically, and its buffer; and the rotations at home.

    A column's blocks write to a spare buffer and to its home in turn, and the last one to its home. If their number is
    odd, the last but one takes a second spare. A single block works in place, as the rotation never changes.
    """
    _, base, shifts = circulants
    columns, width = base.indices, base.shape[1]
    degrees, by_column = np.bincount(columns, minlength=width), np.argsort(columns, kind="stable")
    first, degree = (np.cumsum(degrees) - degrees)[columns], degrees[columns]
    rank = np.argsort(by_column) - first
    is_last = rank == degree - 1
    spare = np.where(is_last, 0, np.where(rank % 2 == 0, 1, 2 * (rank == degree - 2)))
    names = np.concatenate([np.arange(width), spare * width + columns])
    buffer_of_block = np.unique(names, return_inverse=True)[1][width:]  # only the spares in use take memory
    rotations = np.zeros(width, np.int64)
    rotations[columns[is_last]] = shifts[is_last]
    return by_column[first + (rank - 1) % degree], buffer_of_block, rotations
