"""The points of one curve: counts, estimates and bounds, each with its own symbol."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.special import betaincinv

from ldpcsim.report._figures.axes import TICK, has_words
from ldpcsim.report._figures.options import UNITS
from ldpcsim.report._figures.overlays import Legend
from ldpcsim.report._figures.style import GREY, literal
from ldpcsim.report._figures.theory import Row
from ldpcsim.simulation import NOISE_KEYS, is_estimate

Style = dict[str, Any]
ON_LINE = "on_line"  # in a row: False if it is unsettled, or if a narrower result stands for its noise level
_STROKES = np.array([(0, 0), (0, 1), (-0.22, 0.66), (0, 1), (0.22, 0.66)])  # an arrow that starts at its point
_PEN = [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO]
_UP, _DOWN = 1, -1
_THIN_BAR = 1.6


@dataclasses.dataclass(frozen=True)
class Trace:
    """One curve's rows, and how it is drawn."""

    label: str
    rows: list[Row]
    style: Style = dataclasses.field(default_factory=dict)
    has_band: bool = True  # or else each interval is a thin bar


def points_to_draw(curve: Trace, metric: str, key: str) -> Trace:
    """Return a curve with the rows that have this rate, and without the upper bounds that say nothing new.

    Such a bound lies above what is drawn for a point with more noise, so the curve would seem to turn upwards. Along a
    setting, it lies above the nearest measured point on either side.
    """
    rows = [_with_undetected(row) for row in curve.rows] if metric == "undetected" else curve.rows
    rows = sorted((row for row in rows if metric in row), key=lambda row: row[key])
    if rows and TICK in rows[0]:
        rates = [row[metric] if _is_settled(row) else 0 for row in rows]
        sides = [(reversed(rates[:index]), rates[index + 1 :]) for index in range(len(rows))]
        ceilings = [min(next(filter(None, side), math.inf) for side in both) for both in sides]
    else:
        if rows and _ends_noisiest(rows, key):
            rows.reverse()
        drawn = [_ceiling(row, metric) for row in rows]
        ceilings = [min(drawn[:index], default=math.inf) for index in range(len(rows))]
    rows = [
        {**row, f"{metric}_high": math.nan} if not row[metric] and row.get(f"{metric}_high", 0) > ceiling else row
        for row, ceiling in zip(rows, ceilings, strict=True)
    ]
    style = curve.style | {"linestyle": "none"} if has_words(rows) else curve.style
    return Trace(curve.label, rows, style, curve.has_band and not has_words(rows))


def rates_to_span(row: Row, metric: str) -> list[float]:
    """Return the rates that the axis must span for a point: its own, or its bound and room for the arrow."""
    if not _is_settled(row):
        return [row[f"{metric}_low"], 2 * row[f"{metric}_low"]]
    high = row.get(f"{metric}_high", 0)
    return [row[metric]] if row.get(metric) else [high, high / 2]


def draw_curve(ax: Axes, curve: Trace, metric: str, key: str) -> Line2D:
    """Draw a curve's line and all its points, and return the line."""
    rows, colour = sorted(curve.rows, key=lambda row: row[key]), curve.style["color"]
    line = _draw_line(ax, curve, [row for row in rows if row.get(ON_LINE, True)], metric, key)
    counts, estimates = [row for row in rows if not is_estimate(row)], [row for row in rows if is_estimate(row)]
    as_count, as_estimate = curve.style | {"linestyle": "none", "zorder": 3}, _estimate_style(curve.style)

    def mark(some: list[Row], column: str, *styles: Style) -> None:
        for style in styles if some else ():
            ax.plot(*_columns(some, key, column), label=f"_{literal(curve.label)}: {column}", **style)

    mark([row for row in counts if not row[metric]], f"{metric}_high", _arrow(colour, _DOWN), as_count)
    mark([row for row in counts if row[metric] and not row.get(ON_LINE, True)], metric, as_count)
    mark([row for row in estimates if _is_settled(row)], metric, as_estimate)
    mark(_lower_bounds(estimates, metric), f"{metric}_low", _arrow(colour, _UP) | {"zorder": 2.9}, as_estimate)
    if beside := [row for row in rows if row[metric] and _is_settled(row) and not row.get(ON_LINE, True)]:
        levels, low, high = _columns(beside, key, f"{metric}_low", f"{metric}_high")
        _draw_bars(ax, levels, low, high, colour)
    return line


def symbol_legend(curves: Sequence[Trace], metric: str) -> Legend:
    """Return legend entries for the bands, markers, arrows and ranges between codes that a panel shows."""
    rows = [row for curve in curves for row in curve.rows]
    settled = [row for row in rows if _is_settled(row)]
    legend: Legend = {}
    if any(row[metric] > 0 for row in settled):
        legend |= interval_legend(curves)
    if any(map(is_estimate, rows)):
        count: Style = {"color": GREY, "marker": "o", "markersize": 4.2, "markeredgewidth": 0.8, "linestyle": "none"}
        if not all(map(is_estimate, rows)):
            legend["counted"] = Line2D([], [], **count)
        legend["rare-event estimate"] = Line2D([], [], **_estimate_style(count))
    if any(row[metric] == 0 and row.get(f"{metric}_high", 0) > 0 for row in settled):
        legend["no errors: upper bound"] = _legend_arrow(_DOWN)
    if _lower_bounds(rows, metric):
        legend["unsettled: lower bound"] = _legend_arrow(_UP)
    if any(row.get(f"{metric}_max", 0) > row.get(f"{metric}_min", 0) for row in rows):
        legend["best to worst code"] = Line2D([], [], color=GREY, marker="|", markersize=9, linestyle="none")
    return legend


def interval_legend(curves: Sequence[Trace]) -> Legend:
    if all(curve.has_band for curve in curves):
        return {"95% interval": Patch(color="#d8d8d8", linewidth=0)}
    bar: Style = {"marker": "|", "markersize": 8, "markeredgewidth": _THIN_BAR, "linestyle": "none"}
    return {"95% interval": Line2D([], [], color="#bbbbbb", **bar)}


def draw_intervals(ax: Axes, curve: Trace, levels: Any, low: Any, high: Any) -> None:
    """Shade the intervals that are known. A point with no neighbour gets a bar, as do all in a crowded panel."""
    known, colour = np.isfinite(low) & np.isfinite(high), curve.style["color"]
    isolated = known & ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False] if curve.has_band else known
    if curve.has_band:
        band = ax.fill_between(levels, low, high, where=list(known), color=colour, alpha=0.2, linewidth=0, zorder=1.5)
        band.set_label(f"_{literal(curve.label)}: 95% interval")  # the underscore keeps it out of legends
    if isolated.any():
        _draw_bars(ax, levels[isolated], low[isolated], high[isolated], colour, 6 if curve.has_band else _THIN_BAR)


def _ends_noisiest(rows: Sequence[Row], key: str) -> bool:
    """Whether the noise grows along the axis. For a channel's own parameter, only the rates can tell."""
    return key in NOISE_KEYS if key in UNITS else bool(rows[0].get("fer", 0) < rows[-1].get("fer", 0))


def _ceiling(row: Row, metric: str) -> float:
    """Return the highest bound that is worth drawing at a point with less noise than this one."""
    if not _is_settled(row):
        return math.inf
    return float(row[metric] or row.get(f"{metric}_high", math.inf))


def _with_undetected(row: Row) -> Row:
    """Add the rate of frames that end on a wrong codeword, with its Clopper-Pearson interval, if they were counted."""
    if "undetected_errors" not in row or not row.get("frames"):
        return row
    errors, rest = row["undetected_errors"], row["frames"] - row["undetected_errors"]
    low = betaincinv(errors, rest + 1, 0.025) if errors else 0.0
    high = betaincinv(errors + 1, rest, 0.975) if rest else 1.0
    return {**row, "undetected": errors / row["frames"], "undetected_low": low, "undetected_high": high, ON_LINE: True}


def _draw_line(ax: Axes, curve: Trace, rows: list[Row], metric: str, key: str) -> Line2D:
    """Join the points that have errors, with a marker on the counted ones, and shade their intervals."""
    names = (metric + part for part in ("", "_low", "_high", "_min", "_max"))
    levels, rate, low, high, best, worst = _columns(rows, key, *names)
    colour, has_errors, floor = curve.style["color"], rate > 0, ax.get_ylim()[0] / 1e4
    (line,) = ax.plot(levels, np.where(has_errors, rate, np.nan), label=literal(curve.label), zorder=3, **curve.style)
    if any(map(is_estimate, rows)):
        line.set_markevery([not is_estimate(row) for row in rows])
    draw_intervals(ax, curve, levels, np.where(has_errors, np.maximum(low, floor), np.nan), high)
    if (spread := worst > best).any():
        ends = np.maximum(best[spread], floor), worst[spread]
        ax.vlines(levels[spread], *ends, color=colour, linewidth=0.6, zorder=2)
        ax.plot(np.tile(levels[spread], 2), np.r_[ends], "_", color=colour, markersize=4, markeredgewidth=0.6)
    return line


def _draw_bars(ax: Axes, levels: Any, low: Any, high: Any, colour: str, width: float = 6) -> None:
    ax.vlines(levels, low, high, color=colour, alpha=0.3, linewidth=width, zorder=1.5)


def _columns(rows: Sequence[Row], *names: str) -> list[NDArray[np.float64]]:
    return [np.array([row.get(name, np.nan) for row in rows], float) for name in names]


def _is_settled(row: Row) -> bool:
    return bool(row.get("settled", True))


def _lower_bounds(rows: Sequence[Row], metric: str) -> list[Row]:
    return [row for row in rows if not _is_settled(row) and row[f"{metric}_low"] > 0]


def _estimate_style(count: Style) -> Style:
    """Make a count's marker larger and pale, so that a count at the same place shows inside it."""
    pale = tuple(0.85 + 0.15 * part for part in to_rgb(count["color"]))
    return count | {
        "markersize": 1.55 * count["markersize"],
        "markerfacecolor": pale,
        "linestyle": "none",
        "zorder": 2.95,
    }


def _arrow(colour: str, direction: int) -> Style:
    marker = Path(_STROKES * (1, direction), _PEN)
    return {
        "color": colour,
        "marker": marker,
        "markersize": 22,
        "markerfacecolor": "none",
        "linestyle": "none",
        "zorder": 3,
    }


def _legend_arrow(direction: int) -> Line2D:
    centred = Path((_STROKES - (0, 0.5)) * (1, direction), _PEN)
    style: Style = {**_arrow(GREY, direction), "marker": centred, "markersize": 8}
    return Line2D([], [], **style)
