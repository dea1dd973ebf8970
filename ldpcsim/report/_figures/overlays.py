"""Theory beside the curves: the uncoded rate, Shannon limits, thresholds and finite-length bounds."""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from ldpcsim.channels import BSC
from ldpcsim.report._figures.axes import RAW_ERROR_CHANNELS, grid_along
from ldpcsim.report._figures.options import BOUNDS
from ldpcsim.report._figures.style import BOUND_DASHES, GREY, THEORY_DASHES, THRESHOLD_DASHES
from ldpcsim.report._figures.theory import Theory

Legend = dict[str, Artist]
Points = tuple[NDArray[np.float64], NDArray[np.float64]]
_NEGLIGIBLE = 1e-9  # an uncoded curve that stays below this would only stretch the axis
_NAME_WIDTH = 9 / 72  # in inches: an upright label, and its distance from the lines beside it
_MOST_NAMES = 3  # in one label; more would not fit under the curves


def uncoded_curves(ax: Axes, theories: Mapping[str, Theory], key: str) -> dict[str, Points]:
    """Return the BER without coding along the axis, once for each channel, under its name in the legend."""
    levels = grid_along(ax, 30)
    channels = list({theory.name: theory for theory in theories.values()}.values())
    if key == "p" and channels and all(one.channel.name in RAW_ERROR_CHANNELS for one in channels):
        channels = [dataclasses.replace(channels[0], channel=BSC())]  # without a code, one hard read is the best
    names = [f"uncoded {name}".strip() for name in _differences([theory.name.split(", ") for theory in channels])]
    curves = {name: theory.uncoded(key, levels) for name, theory in zip(names, channels, strict=True)}
    return {name: (levels, rates) for name, rates in curves.items() if (rates > _NEGLIGIBLE).any()}


def draw_uncoded(ax: Axes, curves: Mapping[str, Points]) -> Legend:
    legend: Legend = {}
    for index, (name, points) in enumerate(curves.items()):
        dashes = THEORY_DASHES[index % len(THEORY_DASHES)]
        (legend[name],) = ax.plot(*points, color=GREY, linewidth=0.9, linestyle=dashes, label=name, zorder=2)
    return legend


def shannon_limits(theories: Mapping[str, Theory], key: str) -> dict[float, str]:
    """Return each distinct Shannon limit with its label. Code rates within 1% share the limit of the lowest."""
    distinct: list[Theory] = []
    for theory in sorted((one for one in theories.values() if one.is_coded), key=lambda one: one.lowest_rate):
        if not any(one.channel == theory.channel and theory.lowest_rate < 1.01 * one.lowest_rate for one in distinct):
            distinct.append(theory)
    names = _differences([[*theory.name.split(", "), f"R = {fraction(theory.lowest_rate)}"] for theory in distinct])
    limits: dict[float, str] = {}
    for theory, name in zip(distinct, names, strict=True):
        level = round(theory.shannon_limit(key), 6)
        limits[level] = f"{limits[level]}; {name}" if level in limits else name
    return limits


def draw_limits(ax: Axes, limits: Mapping[float, str], key: str) -> Legend:
    """Shade the noise levels beyond all Shannon limits. Limits outside the shade get short lines, clear of curves."""
    if not limits:
        return {}
    left, right = ax.get_xlim()
    beyond = (left, min(limits)) if key.endswith("_db") else (max(limits), right)
    if beyond[0] < beyond[1]:
        ax.axvspan(*beyond, color="#eeeeee", linewidth=0, zorder=0.3)
    for level in limits:
        height = 1 if level in beyond else 0.22
        line = ax.axvline(level, ymax=height, color="#444444", linewidth=0.8, label="Shannon limit", zorder=1.8)
    in_sight = {level: name for level, name in limits.items() if left <= level <= right}
    for level, name in _joined_names(ax, in_sight).items():
        _label_at_bottom(ax, level, name)
    if not in_sight:
        _point_to_limits(ax, sorted(limits), key)
    return {"Shannon limit": line} if in_sight else {}


def draw_thresholds(ax: Axes, levels: Mapping[str, float], colours: Mapping[str, str]) -> Legend:
    look: dict[str, Any] = {"linewidth": 0.8, "linestyle": THRESHOLD_DASHES, "label": "threshold"}
    for level, colour in shared_colours({label: round(level, 4) for label, level in levels.items()}, colours).items():
        ax.axvline(level, color=colour, zorder=1.8, **look)
    return {"threshold": Line2D([], [], color=GREY, **look)} if levels else {}


def draw_bounds(ax: Axes, theories: Mapping[str, Theory], key: str, kind: str, colours: Mapping[str, str]) -> Legend:
    """Draw a bound for each channel, length and rate. If curves of several colours share it, it is grey."""
    look: dict[str, Any] = {"linewidth": 1.0, "linestyle": BOUND_DASHES, "label": BOUNDS[kind]}
    sizes = shared_colours({label: theory for label, theory in theories.items() if theory.is_coded}, colours)
    names = _differences([[*one.name.split(", "), f"n = {one.n}", f"R = {fraction(one.lowest_rate)}"] for one in sizes])
    for (theory, colour), name in zip(sizes.items(), names, strict=True):
        levels, rates = _sample_bound(ax, theory, key, kind)
        ax.plot(levels, rates, color=colour, zorder=2, **look)
        visible = np.flatnonzero(rates > ax.get_ylim()[0])
        if colour == GREY and visible.size:
            _label_at_bottom(ax, levels[visible[rates[visible].argmin()]], name)
    return {BOUNDS[kind]: Line2D([], [], color=GREY, **look)} if sizes else {}


def fraction(rate: float) -> str:
    """Write a code rate as a simple fraction if it is one.

    >>> fraction(0.5), fraction(0.8333333), fraction(0.8413)
    ('1/2', '5/6', '0.841')
    """
    simple = Fraction(rate).limit_denominator(12)
    return str(simple) if abs(simple - rate) < 1e-4 else f"{rate:.3g}"


def _point_to_limits(ax: Axes, levels: list[float], key: str) -> None:
    """Name the Shannon limits that lie off the axis, in the lower corner on their side."""
    values = " to ".join(dict.fromkeys(f"{level:.3g}".replace("-", "−") for level in (levels[0], levels[-1])))
    text = f"Shannon limit{'s' * (len(levels) > 1)} {values}{' dB' * key.endswith('_db')}"
    is_left = levels[0] < ax.get_xlim()[0]
    look: dict[str, Any] = {
        "ha": "left" if is_left else "right",
        "va": "bottom",
        "fontsize": "x-small",
        "color": "#444444",
    }
    look["bbox"] = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
    look["zorder"] = 1.9  # over thresholds, under curves
    ax.text(0.015 if is_left else 0.985, 0.015, f"← {text}" if is_left else f"{text} →", transform=ax.transAxes, **look)


def _sample_bound(ax: Axes, theory: Theory, key: str, kind: str) -> Points:
    """Evaluate a bound along the axis, and more densely where it falls, which is a narrow range for a long code."""
    coarse = grid_along(ax, 25)
    rates = np.nan_to_num(theory.best_fer(key, coarse, kind))
    above, below = rates > 0.999, rates < ax.get_ylim()[0]
    falling = np.flatnonzero(~(above[:-1] & above[1:]) & ~(below[:-1] & below[1:]))
    levels = (
        np.union1d(coarse, np.linspace(coarse[falling[0]], coarse[falling[-1] + 1], 50)) if falling.size else coarse
    )
    return levels, theory.best_fer(key, levels, kind)


def shared_colours(overlays: Mapping[str, Any], colours: Mapping[str, str]) -> dict[Any, str]:
    """Give each distinct overlay the colour of its curves, or grey where they have several."""
    found: dict[Any, str] = {}
    for label, overlay in overlays.items():
        found[overlay] = colours[label] if found.get(overlay, colours[label]) == colours[label] else GREY
    return found


def _differences(descriptions: list[list[str]]) -> list[str]:
    """Join each description's words, leaving out those that all descriptions have.

    >>> _differences([["AWGN", "R = 1/2"], ["AWGN", "R = 3/4"]])
    ['R = 1/2', 'R = 3/4']
    """
    return [", ".join(word for word in own if any(word not in other for other in descriptions)) for own in descriptions]


def _joined_names(ax: Axes, names: Mapping[float, str]) -> dict[float, str]:
    """Give lines that have no room on paper for a label between them one label, beside the rightmost."""
    runs: list[list[float]] = []
    inches = {level: ax.transData.transform((level, 1))[0] / ax.figure.dpi for level in names}
    for level in sorted(names):
        if runs and inches[level] - inches[runs[-1][-1]] < _NAME_WIDTH:
            runs[-1].append(level)
        else:
            runs.append([level])
    shared = {run[-1]: [names[level] for level in run] for run in runs}
    return {at: "; ".join(own) if len(own) <= _MOST_NAMES else f"{own[0]} to {own[-1]}" for at, own in shared.items()}


def _label_at_bottom(ax: Axes, level: float, name: str) -> None:
    if name:
        place: dict[str, Any] = {"xytext": (2, 3), "textcoords": "offset points", "ha": "left", "va": "bottom"}
        ax.annotate(name, (level, 0), xycoords=ax.get_xaxis_transform(), rotation=90, fontsize="x-small", **place)
