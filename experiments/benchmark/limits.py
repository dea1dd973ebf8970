"""How far the decoding kernels are from the machine's limit: cycles for an edge, beside instructions and bytes."""

import re
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from experiments.benchmark.timing import our_timer, side_by_side
from ldpcsim import channels, codes, decoders
from ldpcsim.decoders._soft.engine import kernel_for
from ldpcsim.decoders._soft.user_rows import read_rows
from ldpcsim.simd._flow import Variable, loop
from ldpcsim.simd._host import host
from ldpcsim.simd._kernel import Kernel
from ldpcsim.simd._lanes import Lanes

DEGREE = 6
_VECTOR = re.compile(r"%[xyz]mm|\bv\d+\.")
_MOVE = re.compile(r"\s*(v?mov|vp?broadcast|ld|st|dup)")


@Kernel
def _sixteen_cycles_each(steps: Lanes) -> Lanes:
    value = Variable(steps)
    for step in loop(0, steps):
        for _ in range(8):
            value.value = (value.value + step) ^ steps
    return value.value


def clock_hertz() -> float:
    """Time a chain of dependent one-cycle instructions, as virtual machines hide their cycle counters."""
    steps, times = 10**7, []
    for _ in range(5):
        start = time.thread_time()
        _sixteen_cycles_each(steps)
        times.append(time.thread_time() - start)
    return 16 * steps / min(times)


def _arithmetic_of_a_check(assembly: str, registers: int) -> int:
    """Count the vector instructions, moves aside, of the loop that updates one check. It alone takes many minima."""
    blocks = [block.splitlines() for block in re.split(r"\n(?=\.?LBB)", assembly)]
    counts = [sum(bool(_VECTOR.search(line)) and not _MOVE.match(line) for line in block) for block in blocks]
    is_update = [sum("min" in line or "range" in line for line in block) >= registers for block in blocks]
    return max(count for count, chosen in zip(counts, is_update, strict=True) if chosen)


def limits() -> Iterator[dict[str, Any]]:
    """Time frames that never converge, so that nothing but the layered iteration counts."""
    hertz, hopeless = clock_hertz(), channels.AWGN(ebn0_db=-2)
    min_sums = [decoders.MinSum(scale=0.75, precision=x, max_iterations=300) for x in ("float32", "int16", "int8")]
    for decoder in [decoders.SumProduct(max_iterations=300), *min_sums]:
        row: dict[str, Any] = {"rule": decoder.name, "precision": decoder.precision}
        register_lanes = host().register_bytes // np.dtype(decoder.precision).itemsize
        by_length = {n: codes.regular(n=n, dv=3, dc=DEGREE) for n in (1000, 10**4, 10**5)}
        timers = {n: our_timer(code, hopeless, decoder, count="codeword", seconds=0.5) for n, code in by_length.items()}
        spec = decoder._spec(by_length[1000])
        decoder.decode(by_length[1000], np.ones(1000, np.float32))  # its kernel has no noise among the instructions
        registers = DEGREE * spec.lanes // register_lanes
        row["instructions"] = _arithmetic_of_a_check(kernel_for(spec, read_rows).assembly(), registers) / registers
        row["bytes"] = 4 * host().register_bytes  # a belief and a message, each read and written
        for n, speed in side_by_side(timers).items():
            edges_per_second = speed.frames_per_second * (speed.mean_iterations or 0) * by_length[n].edges
            row[f"cycles at n={n}"] = hertz * register_lanes / edges_per_second
        yield row
