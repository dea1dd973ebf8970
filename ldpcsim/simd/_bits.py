"""Matrices of bits, packed 64 to a word: bit j of a row is bit j % 64 of word j // 64, and padding is zero.

Frames travel between the parts one frame a row. Bit-sliced kernels work on the transpose, one position a row.
"""

import numpy as np
from numpy.typing import NDArray

from ldpcsim.simd._flow import Array, local_array, loop
from ldpcsim.simd._kernel import Kernel
from ldpcsim.simd._lanes import Lanes, constant
from ldpcsim.simd._operations import minimum

Packed = NDArray[np.uint64]
_BLOCKS = 8  # of 64 x 64 bits that are transposed together: a row of them is a cache line


def words(bits: int) -> int:
    """Return the number of words that hold so many bits."""
    return -(-bits // 64)


def pack(bits: NDArray) -> Packed:
    """Pack the last axis of an array of zeros and ones."""
    packed = np.zeros((*bits.shape[:-1], 8 * words(bits.shape[-1])), np.uint8)
    packed[..., : -(-bits.shape[-1] // 8)] = np.packbits(bits, axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(packed: Packed, length: int) -> NDArray[np.uint8]:
    """Return the first `length` bits of each row."""
    return np.unpackbits(np.ascontiguousarray(packed).view(np.uint8), axis=-1, count=length, bitorder="little")


def transpose(packed: Packed, length: int) -> Packed:
    """Transpose a packed matrix whose rows have `length` bits."""
    source, result = packed[:, : words(length)], np.empty((64 * words(length), words(len(packed))), np.uint64)
    flat = source.ravel() if words(length) >= _BLOCKS else np.append(source, np.zeros(_BLOCKS, np.uint64))
    _transpose(flat, *source.shape, result, result.shape[1])
    return result[:length]


def symbols_to_bits(symbols: NDArray, bits_per_symbol: int) -> NDArray[np.uint8]:
    """Return the binary image of the last axis: each symbol's bits in turn, least significant first."""
    bits: NDArray = (symbols.astype(np.uint8)[..., None] >> np.arange(bits_per_symbol, dtype=np.uint8)) & 1
    return bits.reshape(*symbols.shape[:-1], symbols.shape[-1] * bits_per_symbol)


def bits_to_symbols(bits: NDArray, bits_per_symbol: int) -> NDArray[np.uint8]:
    """Undo `symbols_to_bits`."""
    grouped = bits.reshape(*bits.shape[:-1], bits.shape[-1] // bits_per_symbol, bits_per_symbol)
    return np.packbits(grouped, axis=-1, bitorder="little")[..., 0]


@Kernel
def _transpose(source: Array, rows: Lanes, width: Lanes, target: Array, target_width: Lanes) -> None:
    """Each lane of a vector works on one block. Rows of fewer blocks are read past their end."""
    tile, blocks = local_array(64 * _BLOCKS, np.uint64), minimum(width, _BLOCKS)
    for word in loop(0, width, _BLOCKS):
        across = minimum(word, width - blocks)  # the last pass may repeat some blocks
        for down in loop(0, target_width):
            height, corner = minimum(rows - 64 * down, 64), source + (64 * down * width + across)
            for row in loop(0, height):
                tile[row * _BLOCKS] = corner.load(row * width, _BLOCKS)
            for row in loop(height, 64):
                tile[row * _BLOCKS] = constant(0, np.uint64, _BLOCKS)
            _transpose_tile(tile)
            for block in loop(0, blocks):
                for first in loop(0, 64, 8):
                    column = target + ((64 * (across + block) + first) * target_width + down)
                    for i in range(8):
                        column[i * target_width] = (tile + (first * _BLOCKS + block))[i * _BLOCKS]


def _transpose_tile(tile: Array) -> None:
    for distance, firsts in ((8, loop(0, 8)), (1, loop(0, 64, 8))):
        for first in firsts:
            top, places = tile + first * _BLOCKS, [i * distance * _BLOCKS for i in range(8)]
            rows = swap_quarters([top.load(place, _BLOCKS) for place in places], distance)
            for place, row in zip(places, rows, strict=True):
                top[place] = row


def swap_quarters(eight_rows: list[Lanes], distance: int) -> list[Lanes]:
    """Do half of the transposition of 64 x 64 bits, on rows that are `distance` apart: first 8, and then 1.

    Each of its three steps swaps the off-diagonal quarters of all squares of one size.
    """
    rows = list(eight_rows)
    for step in (4, 2, 1):
        size = step * distance
        left = sum(1 << bit for bit in range(64) if not bit & size)
        for i in (i for i in range(8) if not i & step):
            swapped = ((rows[i] >> size) ^ rows[i + step]) & left
            rows[i], rows[i + step] = rows[i] ^ (swapped << size), rows[i + step] ^ swapped
    return rows
