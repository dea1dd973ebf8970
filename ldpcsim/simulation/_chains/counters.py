"""From how each frame ended to sums over frames.

To count something new, add a function to `COUNTERS`. Its sums reach the store, merges and the table by their names.
A name such as ``iterations=3`` is a bin of a histogram, and gets no column. A sum of 0 is not stored, so each of a
decoder's own counts comes with ``counted=NAME``, the frames that it was counted on, which keeps its column.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ldpcsim._base import InputError
from ldpcsim.decoders import Scores
from ldpcsim.simulation._model.counts import MAX_FAILURES, USUAL_NAMES, Counts, Sums

_JOINED_FRAMES = 1 << 15  # scores are summed this many at a time, since each numpy call holds the GIL
_COUNTED = "counted="
_TAKEN_NAMES = {  # by the store and the table
    *USUAL_NAMES,
    *("curve", "code", "code_name", "encoder", "channel", "modulation", "decoder", "link", "count", "seed", "swept"),
    *("ebn0_db", "esn0_db", "sigma", "scale", "p", "n", "k", "q", "rate", "k_is_exact", "sample", "samples", "first"),
    *("ser", "mean_iterations", "worker_seconds", "stopped_by", "estimator", "decodings", "settled"),
    *("n_sent", "code_hash", "rejected", "mean_transmissions", "throughput", "throughput_low", "throughput_high"),
    *(rate + end for rate in ("fer", "ber") for end in ("", "_low", "_high", "_min", "_max", "_spread")),
}
_SETTINGS = ("code.", "link.", "encoder.", "channel.", "decoder.")  # how the columns of settings begin
_BIN_DIGITS = 8  # a bin of iterations is a number with so many significant binary digits: all up to 255 have their own


def check_swept_name(key: str) -> None:
    """Refuse a channel's own parameter if another column of the table has its name."""
    if key in _TAKEN_NAMES - {"ebn0_db", "esn0_db", "sigma", "scale", "p"}:
        raise InputError(f"channel.{key} cannot be swept, since the table has another column {key}. Rename the field.")


def iteration_bins(scores: Scores) -> Sums:
    """Count the frames by their iterations."""
    iterations = scores.iterations
    if iterations.max(initial=0) < 1 << _BIN_DIGITS:
        frames = np.bincount(iterations)
        starts = np.flatnonzero(frames)
        frames = frames[starts]
    else:
        dropped_digits = np.maximum(np.frexp(iterations)[1] - _BIN_DIGITS, 0)
        starts, frames = np.unique(iterations >> dropped_digits << dropped_digits, return_counts=True)
    return {f"iterations={start}": count for start, count in zip(starts.tolist(), frames.tolist(), strict=True)}


def decoder_counts(scores: Scores) -> Sums:
    """Sum what the decoder has counted by itself."""
    for name in (name for name in scores.counts if name in _TAKEN_NAMES or name.startswith(_SETTINGS)):
        raise InputError(f"The decoder counts {name!r}, but results already use that name. Call it own_{name}.")
    sums = {name: values.sum().item() for name, values in scores.counts.items()}
    return sums | {_COUNTED + name: len(scores.frames) for name in sums}


COUNTERS: list[Callable[[Scores], Sums]] = [iteration_bins, decoder_counts]


def histogram(counts: Counts, name: str) -> dict[int, float]:
    """Return the bins of a histogram, ascending.

    >>> histogram(Counts(named={"iterations=10": 1, "iterations=2": 7, "other": 5}), "iterations")
    {2: 7, 10: 1}
    """
    bins = ((*key.partition("="), value) for key, value in counts.named.items())
    return dict(sorted((int(start), value) for key, _, start, value in bins if key == name and start))


def columns(counts: Counts) -> Sums:
    """Return the named sums that a table shows."""
    names = {name.removeprefix(_COUNTED) for name in counts.named}
    return {name: counts.named.get(name, 0) for name in sorted(names) if "=" not in name}


def count_between(scores: Iterable[Scores], cuts: Sequence[int]) -> list[Counts]:
    """Return the counts of the frames from each cut up to the next. The first `MAX_FAILURES` of all are named."""
    cells = [Counts()] * (len(cuts) - 1)
    for joined in _joined(scores):
        first, last = (bisect_right(cuts, frame) - 1 for frame in (joined.frames.min(), joined.frames.max()))
        for cell in range(first, last + 1):
            cells[cell] += _counts(joined if first == last else _between(joined, cuts[cell], cuts[cell + 1]))
    room = MAX_FAILURES
    for cell, counts in enumerate(cells):
        cells[cell] = counts._replace(failures=counts.failures[:room])
        room -= len(cells[cell].failures)
    return cells


def _between(scores: Scores, first: int, stop: int) -> Scores:
    return scores.rows(np.flatnonzero((first <= scores.frames) & (scores.frames < stop)))


def _joined(scores: Iterable[Scores]) -> Iterator[Scores]:
    held: list[Scores] = []
    frames = 0
    for some in scores:
        if len(some.frames) >= _JOINED_FRAMES // 4:  # copying so many would cost more than joining saves
            yield some
            continue
        held.append(_concatenated([some]))  # an engine may reuse its buffers
        frames += len(some.frames)
        if frames >= _JOINED_FRAMES:
            yield _concatenated(held)
            held, frames = [], 0
    if frames:
        yield _concatenated(held)


def _concatenated(parts: Sequence[Scores]) -> Scores:
    """Return a copy of the parts as one. A count that some part lacks is 0 there."""
    counts = {
        name: np.concatenate([part.counts.get(name, np.zeros(len(part.frames), np.int64)) for part in parts])
        for name in dict.fromkeys(name for part in parts for name in part.counts)
    }
    return Scores._make([*map(np.concatenate, zip(*(part[:-1] for part in parts), strict=True)), counts])


def _counts(scores: Scores) -> Counts:
    failed = np.flatnonzero(scores.bit_errors)
    bit_errors = scores.bit_errors[failed].astype(np.int64)
    return Counts(
        frames=len(scores.frames),
        frame_errors=len(failed),
        bit_errors=int(bit_errors.sum()),
        bit_errors_squared=int(bit_errors @ bit_errors),
        symbol_errors=int(scores.symbol_errors.sum()),
        undetected_errors=int(scores.converged[failed].sum()),
        iterations=int(scores.iterations.sum()),
        failures=tuple(np.sort(scores.frames[failed])[:MAX_FAILURES].tolist()),
        named={name: value for counter in COUNTERS for name, value in counter(scores).items() if value},
    )
