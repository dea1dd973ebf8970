"""The table that ends a run. It is plain text, the same in a terminal and in a log."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ldpcsim._io import readable
from ldpcsim.report._figures.theory import channel_name
from ldpcsim.report._terminal.formatting import amount, duration, level_name, rate
from ldpcsim.simulation import counting_words, decoder_words, is_estimate, size_words, unusual_words

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = ("frames", "errors", "FER", "95% interval", "BER", "iter.", "time")
_LINK_HEADINGS = {"mean_transmissions": "transmissions", "throughput": "bits/symbol"}


def summary_lines(table: "pd.DataFrame") -> Iterator[str]:
    """List each curve's points with their error rates."""
    for label, curve in table.groupby("curve", sort=False):
        first, points = curve.iloc[0], curve.to_dict("records")
        more = {name: heading for name, heading in _LINK_HEADINGS.items() if first.get(name, math.nan) >= 0}
        rows = [[level_name(first["swept"]), *_HEADINGS, *more.values(), ""], *(_cells(row, more) for row in points)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        unit = "bits" if first["q"] == 2 else "symbols"
        yield f"\n{label}: {first['k']:.0f} message {unit}, rate {first['rate']:.4g}"
        if words := _setting_words(points[0]):
            yield f"  {', '.join(words)}"
        for *cells, remark in rows:
            yield "  ".join([*map(str.rjust, cells, widths), remark]).rstrip()
        yield from _notes(points)
    yield ""


def required_lines(required: "pd.DataFrame", curves: list[str], metric: str, target: float | None) -> Iterator[str]:
    """List the noise level at which each curve reaches the target error rate.

    Without a target, use the lowest power of ten among those that the most curves cross.
    """
    rows = required[required["metric"] == metric]
    if target is None and rows.empty:
        return
    if target is None:
        crossing = rows["target"].value_counts()
        target = crossing[crossing == crossing.max()].index.min()
    found = {row["curve"]: row for row in rows[rows["target"] == target].to_dict("records")}
    yield f"Needed for {metric.upper()} {target:.3g}, with 95% interval:"
    for curve in curves:
        text = _requirement(found[curve]) if curve in found else "no points with errors on both sides"
        yield f"  {curve.ljust(max(map(len, curves)))}  {text}"
    yield ""


def _setting_words(point: dict[Any, Any]) -> list[str]:
    """Name the channel, the code unless the curve goes by its name, and the decoder."""
    row = {name: value for name, value in point.items() if value is not None and value == value}
    name = readable(str(row.get("code_name", row["curve"])))  # it may be a file's
    code = [name] if name != row["curve"] else []
    channel = [channel_name(row), *unusual_words(row, "channel")]
    return list(filter(None, [*channel, *code, *size_words(row), *decoder_words(row), *counting_words(row)]))


def _cells(row: dict[Any, Any], more: Iterable[str]) -> list[str]:
    if is_estimate(row):
        work, iterations = [amount(row["decodings"]), "-"], "-"
        remarks = [f"estimate from {row['replicas']:.0f} replica{'s' * (row['replicas'] != 1)}"]
        remarks += ["unsettled"] * (not row["settled"])
    else:
        work, iterations = [amount(row["frames"]), amount(row["frame_errors"])], f"{row['mean_iterations']:.1f}"
        remarks = []
    remarks += ["unfinished"] * (row["stopped_by"] == "unfinished")
    usual = [f"{row[row['swept']]:g}", *work, *_rates(row), iterations, duration(row["seconds"])]
    return [*usual, *(f"{row[name]:.3f}" for name in more), ", ".join(remarks)]


def _rates(row: dict[Any, Any]) -> list[str]:
    """Return the FER, its interval and the BER. Of an unsettled estimate only the lower bound is claimed."""
    if is_estimate(row) and not row["settled"]:
        return ["?", f"at least {row['fer_low']:.1e}" if row["fer_low"] else "?", "?"]
    if not row["fer"]:
        return ["0", f"below {row['fer_high']:.1e}", "0"]
    return [rate(row["fer"]), f"{row['fer_low']:.1e}..{row['fer_high']:.1e}", rate(row["ber"])]


def _notes(rows: list[dict[Any, Any]]) -> Iterator[str]:
    """Say how to read a curve's estimates, and why some are unsettled."""
    estimates = [row for row in rows if is_estimate(row)]
    if estimates:
        yield "An estimate's frames are its decodings, training included."
    for reason in dict.fromkeys(row["doubt"] for row in estimates if not row["settled"]):
        points = ", ".join(f"{row[row['swept']]:g}" for row in estimates if row["doubt"] == reason)
        yield f"Unsettled at {rows[0]['swept']}={points}: {reason}."


def _requirement(row: dict[Any, Any]) -> str:
    in_db = row["swept"].endswith("_db")
    digits = 3 if row["required_high"] - row["required_low"] < 0.05 else 2
    form, unit = (f".{digits}f", " dB") if in_db else (f"#.{digits + 1}g", "")
    name = level_name(row["swept"]).removesuffix(unit)
    text = f"{name} = {row['required']:{form}}{unit} ({row['required_low']:{form}} to {row['required_high']:{form}})"
    return text if math.isnan(row["gap"]) else f"{text}, {row['gap']:{form}}{unit} from the Shannon limit"
