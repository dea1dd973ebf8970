"""Where a waterfall's panels, title and legend go on a page.

Positions are computed here, because matplotlib's automatic layout draws the figure an extra time for each file.
"""

import itertools
import math
import textwrap
from typing import Any, NamedTuple

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import MaxNLocator

from ldpcsim._base import InputError
from ldpcsim.report._figures.overlays import Legend
from ldpcsim.report._figures.style import literal

SEPARATOR = " · "  # between the parts of a title

# In inches.
_ONE_PANEL, _PAGE = 4.6, 7.2  # widths
_SMALL_HEIGHT, _SMALL_GAP, _LEAST = 2.0, 0.16, 0.6  # of a small multiple, between two, and of any panel
_PANEL_HEIGHT, _LEFT, _RIGHT, _BELOW, _BETWEEN, _LINE = 2.75, 0.62, 0.14, 0.5, 0.62, 0.165
_HANDLE, _SPACING = 0.4, 0.16  # the width of a legend's line sample, and the gap between its columns
_AXIS_LABEL = 0.33  # the width of a vertical axis without its numbers
_CHARACTERS_PER_INCH = 14
_FEW_CURVES = 6


class Grid(NamedTuple):
    rows: int
    columns: int
    is_small: bool  # small multiples, which have titles, and share the vertical axis of their row


def new_figure(grid: Grid, width: float | None, *, is_crowded: bool) -> Figure:
    """Return a figure with a grid of empty panels."""
    figure = Figure((width or (_ONE_PANEL if grid.columns == 1 and not is_crowded else _PAGE), 4))
    FigureCanvasAgg(figure)
    figure.subplots(grid.rows, grid.columns)
    return figure


def lay_out(figure: Figure, grid: Grid, height: float | None, title: str, curves: Legend, others: Legend) -> None:
    """Place the panels under the title and over the legend. Without a `height`, they get a fixed one."""
    width, (rows, columns, is_small) = figure.get_figwidth(), grid
    lines = _title_lines(literal(title), int(width * _CHARACTERS_PER_INCH))
    # Many curves get a legend of their own, so that a sweep's values line up in its columns.
    blocks = [curves, others] if len(curves) > _FEW_CURVES and others else [curves | others]
    legends = [_add_legend(figure, block) for block in blocks if block]
    heights = [legend.get_window_extent().height / figure.dpi for legend in legends]
    heading = (0.3 + _wrap_panel_titles(figure, (width - _LEFT) / columns)) * _LINE if is_small else 0
    above, below = 0.14 + _LINE * len(lines) + heading, _BELOW + sum(heights)
    left = _left_margin(figure)
    between, beside = _BETWEEN + max(heading / 2, heading - _LINE), _SMALL_GAP if is_small else left + _RIGHT
    margins = above + (rows - 1) * between + below
    height = height or margins + rows * (_SMALL_HEIGHT if is_small else _PANEL_HEIGHT * min(1, width / _ONE_PANEL))
    panel_width, panel_height = (width - left - _RIGHT - (columns - 1) * beside) / columns, (height - margins) / rows
    if min(panel_width, panel_height) < _LEAST:
        raise InputError(f"plot.size=[{width:g},{height:.3g}] leaves no room for the panels. Make it larger.")
    for ax in figure.axes:
        if panel_width < 2.4 and isinstance(ticks := ax.xaxis.get_major_locator(), MaxNLocator):
            ticks.set_params(nbins=math.ceil(2.5 * panel_width))
    figure.set_figheight(height)
    figure.subplots_adjust(
        left=left / width,
        bottom=below / height,
        right=1 - _RIGHT / width,
        top=1 - above / height,
        wspace=beside / panel_width,
        hspace=between / panel_height,
    )
    for number, legend in enumerate(legends, 1):
        legend.set_bbox_to_anchor((0.5, sum(heights[number:]) / height))
    if lines:
        figure.suptitle("\n".join(lines), y=1 - 0.08 / height, va="top", fontsize=9)


def _wrap_panel_titles(figure: Figure, width: float) -> int:
    """Break the titles of small multiples to this width, and return the most lines that one has."""
    for ax in figure.axes:
        ax.title.set_text(textwrap.fill(ax.get_title(), int(width * _CHARACTERS_PER_INCH), break_on_hyphens=False))
    return 1 + max(ax.get_title().count("\n") for ax in figure.axes)


def _left_margin(figure: Figure) -> float:
    """Return the room for a vertical axis. A linear one can have long numbers, such as 0.0125."""
    numbers = [label.get_text() for ax in figure.axes if ax.get_yscale() == "linear" for label in ax.get_yticklabels()]
    return max(_LEFT, _AXIS_LABEL + max(map(len, numbers), default=0) / _CHARACTERS_PER_INCH)


def _title_lines(title: str, width: int) -> list[str]:
    """Break a title between its parts where that is enough, and otherwise between words.

    >>> _title_lines("regular, rate 1/2 · AWGN · sum-product", 22)
    ['regular, rate 1/2', 'AWGN · sum-product']
    """
    parts = title.split(SEPARATOR)
    halves = ([SEPARATOR.join(parts[:cut]), SEPARATOR.join(parts[cut:])] for cut in range(1, len(parts)))
    fitting = [lines for lines in halves if max(map(len, lines)) <= width < len(title)]
    return fitting[0] if fitting else textwrap.wrap(title, width, max_lines=3, break_on_hyphens=False)


def _add_legend(figure: Figure, entries: Legend) -> Any:
    labels = [
        textwrap.fill(label, int(figure.get_figwidth() * _CHARACTERS_PER_INCH) - 8, max_lines=3) for label in entries
    ]
    spacing: dict[str, Any] = {"handlelength": 2.8, "columnspacing": 1.4, "labelspacing": 0.4, "borderaxespad": 0.2}
    columns = _legend_columns(figure, labels)
    return figure.legend(list(entries.values()), labels, loc="lower center", ncols=columns, **spacing)


def _legend_columns(figure: Figure, labels: list[str]) -> int:
    """Return the fewest columns that give the fewest rows and fit the figure's width."""
    measure: Any = FigureCanvasAgg(figure).get_renderer().get_text_width_height_descent
    font = FontProperties(size=8)
    texts = [max(measure(line, font, False)[0] for line in label.split("\n")) / figure.dpi for label in labels]
    for rows in range(1, len(labels)):
        columns = math.ceil(len(labels) / rows)
        size, longer = divmod(len(labels), columns)  # matplotlib makes the first columns the longer ones
        starts = [column * size + min(column, longer) for column in range(columns + 1)]
        widths = [_HANDLE + max(texts[start:stop]) for start, stop in itertools.pairwise(starts)]
        if sum(widths) + _SPACING * (columns - 1) < figure.get_figwidth() - 0.08:
            return columns
    return 1
