"""The histogram of iterations: the share of a point's frames that ended after each number of them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from ldpcsim._base import InputError
from ldpcsim.report._figures import axes
from ldpcsim.report._figures.options import View
from ldpcsim.report._figures.overlays import Legend
from ldpcsim.report._figures.points import Style, Trace
from ldpcsim.report._figures.style import DASHES, literal
from ldpcsim.report._figures.theory import Row
from ldpcsim.report._figures.traces import rows_of, with_iterations

if TYPE_CHECKING:
    import pandas as pd

_BINARY_DIGITS = 8  # that the start of a bin keeps, so that bins above 255 hold several numbers


def histograms(curves: Sequence[Trace], counts: "pd.DataFrame | None") -> list[Trace]:
    """Return a curve for each point that `counts`, a table from `iteration_histogram`, covers."""
    if counts is None or not {"curve", "iterations", "frames"} <= set(getattr(counts, "columns", ())):
        raise InputError("show='histogram' needs the counts too: give histogram=simulation.iteration_histogram(out).")
    traces = {}
    for curve in with_iterations(curves):
        for row in (row for row in curve.rows if row["swept"] in counts):
            key = row["swept"]
            own = counts[(counts["curve"] == row["curve"]) & np.isclose(counts[key], row[key], rtol=1e-9, atol=0)]
            label = ", ".join([curve.label] * (len(curves) > 1) + [axes.level_text(key, row[key])])
            if frames := dict(zip(own["iterations"], own["frames"], strict=True)):
                traces[label] = Trace(label, _bins(row, frames))
    if not traces:
        raise InputError(
            "plot.show=histogram finds no counts of iterations. They are in the folder of a counted run, unless "
            "ldpcsim 1.0 made it. Use plot.show=iterations for their mean."
        )
    return list(traces.values())


def draw_histograms(ax: Axes, curves: Sequence[Trace], peers: Sequence[Trace], view: View) -> Legend:
    rows = rows_of(curves)
    axes.set_x_axis(ax, "iterations", rows, [0, *(row["iterations"] + 1 for row in rows)], view)
    axes.set_y_axis(ax, "histogram", [row["share"] for row in rows_of(peers) if row["share"]], view)
    legend: Legend = {}
    is_plain = all(curve.style["linestyle"] == DASHES[0] for curve in curves)  # dashes then stand in for markers
    for index, curve in enumerate(curves):
        edges = [row["iterations"] - 0.5 for row in curve.rows]
        shares = [row["share"] or ax.get_ylim()[0] / 10 for row in curve.rows]
        name = literal(curve.label)
        look: Style = curve.style | {"marker": "none", "drawstyle": "steps-post"}
        look |= {"linestyle": DASHES[index % len(DASHES)]} if is_plain else {}
        (legend[name],) = ax.plot(edges, shares, label=name, zorder=3, **look)
    return legend


def _bins(point: Row, frames: dict[int, float]) -> list[Row]:
    """Return the share of frames for one number of iterations in each bin, and a 0 where a gap begins."""
    widths = {start: 1 << max(0, int(start).bit_length() - _BINARY_DIGITS) for start in frames}
    shares = {min(frames) - 1: 0.0} | {start + width: 0.0 for start, width in widths.items()}
    total = sum(frames.values())
    shares |= {start: count / total / widths[start] for start, count in frames.items()}
    return [{**point, "iterations": start, "share": share} for start, share in sorted(shares.items())]
