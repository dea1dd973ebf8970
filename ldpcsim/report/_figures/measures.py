"""Panels of what is no error rate, such as iterations or throughput: a column of the table on a linear axis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ldpcsim._base import InputError
from ldpcsim.report._figures import axes
from ldpcsim.report._figures.options import MEASURES, UNITS, Measure, Overlays, View
from ldpcsim.report._figures.overlays import Legend
from ldpcsim.report._figures.points import Trace, draw_intervals, interval_legend
from ldpcsim.report._figures.style import COLOURS, DASHES, GREY, MANY_CURVES, THEORY_DASHES, literal
from ldpcsim.report._figures.theory import Row, Theory
from ldpcsim.report._figures.traces import rows_of, with_iterations
from ldpcsim.simulation import transmissions_of


def draw_measure(
    ax: Axes, curves: list[Trace], peers: Sequence[Trace], name: str, key: str, overlays: Overlays, view: View
) -> Legend:
    """Draw one of the `MEASURES` of curves that share an axis, and return what belongs in the legend."""
    measure = MEASURES[name]
    if name == "iterations":
        curves = with_iterations(curves)
    curves = [replace(curve, rows=[row for row in curve.rows if measure.column in row]) for curve in curves]
    if not (curves := [curve for curve in curves if curve.rows]):
        raise InputError(f"plot.show={name} needs the column {measure.column}, which only {measure.source} has.")
    rows = rows_of(curves)
    axes.set_x_axis(ax, key, rows, [row[key] for row in rows], view)
    unit = UNITS.get(rows[0]["swept"], literal(rows[0]["swept"]))
    axes.set_linear_y_axis(
        ax, measure.label.format(unit=unit, goal=rows[0].get("goal")), *_span(measure, rows_of(peers)), view
    )
    if axes.has_words(rows):
        curves = [replace(curve, style=curve.style | {"linestyle": "none"}, has_band=False) for curve in curves]
    in_families = measure.has_envelope and len(curves) > MANY_CURVES  # each family is then drawn with its envelope
    legend = (_draw_families if in_families else _draw_curves)(ax, curves, measure.column, key)
    if overlays.shannon and name in _LIMITS and axes.TICK not in rows[0]:
        legend |= _LIMITS[name](ax, curves, key)
    return legend


def _span(measure: Measure, rows: Sequence[Row]) -> tuple[float, float]:
    given = (row.get(measure.column + end, math.nan) for row in rows for end in ("", "_low", "_high"))
    values = [value for value in given if math.isfinite(value)]
    if measure.starts_at_zero:
        return 0, 1.12 * max(values) or 1
    margin = 0.08 * (max(values) - min(values)) or 0.1
    return min(values) - margin, max(values) + margin


def _values(curve: Trace, key: str, *columns: str) -> list[NDArray[np.float64]]:
    rows = sorted(curve.rows, key=lambda row: row[key])
    return [np.array([row.get(column, math.nan) for row in rows], float) for column in (key, *columns)]


def _draw_curves(ax: Axes, curves: Sequence[Trace], column: str, key: str) -> Legend:
    legend: Legend = {}
    for curve in curves:
        levels, values, low, high = _values(curve, key, column, f"{column}_low", f"{column}_high")
        name = literal(curve.label)
        (legend[name],) = ax.plot(levels, values, label=name, zorder=3, **curve.style)
        bottom, top = ax.get_ylim()  # an interval may be open, and then runs off the axis
        draw_intervals(ax, curve, levels, *(np.clip(end, 2 * bottom - top, 2 * top - bottom) for end in (low, high)))
    if any(f"{column}_low" in curve.rows[0] for curve in curves):
        legend |= interval_legend(curves)
    return legend


def _draw_families(ax: Axes, curves: Sequence[Trace], column: str, key: str) -> Legend:
    """Draw each curve faintly, and for each family the best of its curves at each noise level."""
    legend: Legend = {}
    for index, (name, family) in enumerate(_families(curves).items()):
        look = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
        lines = [_values(curve, key, column) for curve in family]
        for line in lines:
            ax.plot(*line, color=look["color"], linewidth=0.45, alpha=0.45, zorder=2)
        levels = np.unique(np.concatenate([own for own, _ in lines]))
        best = np.fmax.reduce([np.interp(levels, own, values, math.nan, math.nan) for own, values in lines])
        label = literal(", ".join(filter(None, [name, f"best of {len(family)}"])))
        (legend[label],) = ax.plot(levels, best, linewidth=1.4, label=label, zorder=3, **look)
    return legend | {"each curve": Line2D([], [], color=GREY, linewidth=0.45)}


def _families(curves: Sequence[Trace]) -> dict[str, list[Trace]]:
    """Group curves by their link, channel, decoder and number of transmissions, and name what differs."""
    traits = []
    for row in (curve.rows[0] for curve in curves):
        harq = f"up to {most} transmissions" if (most := transmissions_of(row)) > 1 else "one transmission"
        traits.append([*(str(row.get(part, "")) for part in ("link", "channel", "decoder")), harq])
    families: dict[str, list[Trace]] = {}
    for curve, own in zip(curves, traits, strict=True):
        differing = (trait for i, trait in enumerate(own) if any(other[i] != trait for other in traits))
        families.setdefault(", ".join(differing), []).append(curve)
    return families


def _draw_capacities(ax: Axes, curves: Sequence[Trace], key: str) -> Legend:
    """Draw the capacity with each constellation, and where there are several in Gaussian noise, that with any."""
    theories = [theory for curve in curves if (theory := Theory.of(curve.rows[0]))]
    if key == "ebn0_db" and len({(theory.name, theory.rate) for theory in theories}) > len({t.name for t in theories}):
        return {}  # each rate would have its own
    legend: Legend = {}
    levels, by_name = axes.grid_along(ax, 60), {theory.name: theory for theory in theories}
    channels = {theory.channel.name for theory in theories}
    for index, (name, theory) in enumerate(by_name.items()):
        label = f"capacity, {name if len(channels) > 1 else name.rpartition(', ')[2]}"
        look = {"color": GREY, "linewidth": 0.8, "linestyle": THEORY_DASHES[index % len(THEORY_DASHES)]}
        (legend[label],) = ax.plot(levels, theory.capacity(key, levels), label=label, zorder=2.5, **look)
    if channels == {"awgn"} and len(by_name) > 1 and key == "esn0_db":
        label, bits = "capacity, any input", np.log2(1 + 10 ** (levels / 10))
        (legend[label],) = ax.plot(levels, bits, color="#222222", linewidth=0.9, label=label, zorder=2.5)
    return legend


_LIMITS: dict[str, Callable[[Axes, Sequence[Trace], str], Legend]] = {"throughput": _draw_capacities}
