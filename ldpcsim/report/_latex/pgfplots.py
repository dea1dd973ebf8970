"""A drawn figure as pgfplots source, with its data, so that a paper sets it in its own fonts.

The figure's own lines, bands and texts are translated. So both show the same, whatever a panel holds.
"""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator

from ldpcsim.report._figures.style import plain
from ldpcsim.report._latex.styles import Styles
from ldpcsim.report._latex.text import escaped, write_latex

_OPENING = r"""% Made by ldpcsim. \input it in a document that loads pgfplots, or compile it alone.
\ifdefined\pgfplotsset\let\ldpcsimend\relax\else
  \documentclass{article}\usepackage[papersize={WIDTHin,HEIGHTin},margin=0.1in]{geometry}\usepackage{pgfplots}
  \pgfplotsset{compat=1.14}\pagestyle{empty}\def\ldpcsimend{\end{document}}\begin{document}\noindent
\fi
\begin{tikzpicture}[font=\footnotesize]
\pgfdeclareplotmark{bound}{% an arrow up from the point
  \pgfpathmoveto{\pgfpointorigin}\pgfpathlineto{\pgfqpoint{0pt}{2\pgfplotmarksize}}
  \pgfpathmoveto{\pgfqpoint{-2pt}{1.4\pgfplotmarksize}}\pgfpathlineto{\pgfqpoint{0pt}{2\pgfplotmarksize}}
  \pgfpathlineto{\pgfqpoint{2pt}{1.4\pgfplotmarksize}}\pgfusepathqstroke}
\pgfplotsset{
  compat=1.14,
  panel/.style={scale only axis, unbounded coords=jump, clip mode=individual, tick align=outside, tick pos=left,
    grid=major, yminorgrids, major grid style={black!18}, minor grid style={black!6}, scaled ticks=false,
    title style={yshift=-1.5ex, align=center}},
  key/.style={hide axis, scale only axis, width=1pt, height=1pt, xmin=0, xmax=1, ymin=0, ymax=1,
    legend cell align=left, legend style={draw=none, fill=none, at={(0,0)}, anchor=north, inner sep=0pt,
    cells={align=left}, column sep=2pt, /tikz/every even column/.append style={column sep=0.8em}}},"""


def save_pgfplots(figure: Figure, path: Path) -> None:
    styles, (width, height) = Styles(), figure.get_size_inches()
    body = [line for ax in figure.axes for line in _panel(ax, styles)]
    for number, legend in enumerate(figure.legends):
        body += _legend(legend, number, styles)
    if title := figure.get_suptitle():
        body += [
            rf"\node[anchor=north, align=center, font=\small] at ({width / 2:.2f}in,{height:.2f}in) {{{_text(title)}}};"
        ]
    lines = [
        _OPENING.replace("WIDTH", f"{width + 0.4:.1f}").replace("HEIGHT", f"{height + 0.8:.1f}"),
        *(f"  {name}/.style={{{options}}}," for options, name in styles.lines.items()),
        "}",
        *(rf"\definecolor{{{name}}}{{HTML}}{{{code}}}" for code, name in styles.colours.items()),
        *body,
        r"\end{tikzpicture}%",
        r"\ldpcsimend",
    ]
    write_latex("to", path, lines)


def _panel(ax: Axes, styles: Styles) -> Iterator[str]:
    left, bottom, width, height = np.array(ax.get_window_extent().bounds) / ax.figure.dpi
    yield ""
    yield rf"\begin{{axis}}[panel, at={{({left:.2f}in,{bottom:.2f}in)}}, width={width:.2f}in, height={height:.2f}in,"
    yield from (f"  {_axis(ax, name)}," for name in "xy")
    yield f"  title={{{_text(ax.get_title())}}}]" if ax.get_title() else "]"
    for artist in sorted([*ax.patches, *ax.collections, *ax.lines], key=lambda artist: artist.get_zorder()):
        yield from _plots(ax, artist, styles)
    yield from (_note(ax, text) for text in ax.texts if text.get_text())
    yield r"\end{axis}"


def _note(ax: Axes, text: Text) -> str:
    if isinstance(text, Annotation):  # upright, at the foot of a line
        place, anchor = f"axis cs:{text.xy[0]:.6g},{ax.get_ylim()[0]:.6g}", "north west, rotate=90"
    else:
        place = "rel axis cs:{:g},{:g}".format(*text.get_position())
        anchor = "south west" if text.get_horizontalalignment() == "left" else "south east"
    return rf"\node[anchor={anchor}, inner sep=2pt, font=\tiny] at ({place}) {{{_text(text.get_text())}}};"


def _axis(ax: Axes, name: str) -> str:
    axis = ax.xaxis if name == "x" else ax.yaxis
    low, high = axis.get_view_interval()
    options = [f"{name}min={low:.6g}", f"{name}max={high:.6g}", f"{name}label={{{_text(axis.label.get_text())}}}"]
    is_log = axis.get_scale() == "log"
    options += [f"{name}mode=log"] * is_log
    if name == "x" or not is_log or isinstance(axis.get_major_locator(), FixedLocator) or high < 15 * low:
        places = [place for place in axis.get_majorticklocs() if low <= place <= high]
        texts = axis.get_major_formatter().format_ticks(places)
        options += [f"{name}tick={{{','.join(f'{place:.6g}' for place in places)}}}"]
        if is_log or isinstance(axis.get_major_locator(), FixedLocator):
            options += [f"{name}ticklabels={{{','.join('{' + _text(text) + '}' for text in texts)}}}"]
        else:
            options += [f"{name}ticklabel style={{/pgf/number format/.cd, fixed, precision=6, 1000 sep={{}}}}"]
    else:
        options += ["max space between ticks=16", "ytickten={-40,...,0}" if high < 1e13 * low else "try min ticks=8"]
    options += [r"yticklabels=\empty"] * (name == "y" and not axis.get_tick_params().get("labelleft", True))
    return ", ".join(options)


def _plots(ax: Axes, artist: Any, styles: Styles) -> Iterator[str]:
    """Yield a line, a band, a set of bars or a shade. The fine grid, which is not in data coordinates, is left out."""
    if isinstance(artist, Line2D):
        yield from _line(ax, artist, styles)
    elif isinstance(artist, PolyCollection):
        for path in artist.get_paths():
            start, *corners = dict.fromkeys(map(tuple, np.asarray(path.vertices)))
            if len(corners) > 1:
                yield f"{_comment(artist)}, along the lower ends and back along the upper"
                fill = styles.colour(artist.get_facecolor()[0])
                yield from _table(ax, f"draw=none, fill={fill}, opacity=0.2", [*corners, start])
    elif isinstance(artist, LineCollection) and artist.get_transform() == ax.transData:
        width, colour = np.ravel(artist.get_linewidth())[0], styles.colour(artist.get_edgecolor()[0])
        ends = [point for bar in artist.get_segments() if len(bar) for point in (*bar, (bar[0][0], math.nan))]
        yield "% bars"
        yield from _table(ax, f"{colour}, line width={width:g}pt, opacity={artist.get_alpha() or 1:g}", ends[:-1])
    elif artist in ax.patches:
        sides = artist.get_patch_transform().transform(artist.get_path().vertices)[:4, 0]
        (left, right), (low, high) = np.clip([sides.min(), sides.max()], *ax.get_xlim()), ax.get_ylim()
        yield "% beyond the Shannon limit"
        yield rf"\fill[black, opacity=0.07] (axis cs:{left:.6g},{low:.6g}) rectangle (axis cs:{right:.6g},{high:.6g});"


def _comment(artist: Any) -> str:
    label = str(artist.get_label())
    return f"% {'marks' if label.startswith('_child') else _text(label.removeprefix('_'))}"


def _line(ax: Axes, line: Line2D, styles: Styles) -> Iterator[str]:
    points = np.asarray(line.get_xydata())
    if line.get_transform() != ax.transData:  # a vertical line, whose height is a share of the panel
        if not ax.get_xlim()[0] <= points[0, 0] <= ax.get_xlim()[1]:
            return
        points = ax.transData.inverted().transform(line.get_transform().transform(points))
    if not np.isfinite(points).all(axis=1).any():
        return
    options = [styles.of(line), *["const plot"] * (line.get_drawstyle() == "steps-post")]
    if isinstance(marked := line.get_markevery(), list):
        finite = np.array(marked)[np.isfinite(points[:, 1])]  # pgfplots counts only the points that it draws
        indices = ",".join(map(str, np.flatnonzero(finite) + 1))
        options += [f"mark indices={{{indices}}}" if indices else "mark=none"]
    yield _comment(line)
    yield from _table(ax, ", ".join(options), points)


def _table(ax: Axes, options: str, points: Iterable[Any]) -> Iterator[str]:
    """Yield a plot with its data. What lies very far off the axis would overflow TeX's lengths, and is cut."""
    bottom, top = ax.get_ylim()
    floor = bottom * (bottom / top) ** 8 if ax.get_yscale() == "log" else -math.inf
    yield rf"\addplot[{options}] table {{"
    yield from (f"  {x:.6g} {max(y, floor) if y == y else y:.6g}" for x, y in points)
    yield "};"


def _legend(legend: Legend, number: int, styles: Styles) -> Iterator[str]:
    """Yield a legend, in an empty axis of its own. pgfplots fills it row by row, and matplotlib column by column."""
    box, dpi = legend.get_window_extent(), legend.figure.dpi
    entries = sorted(
        zip(legend.get_texts(), legend.legend_handles, strict=True), key=lambda entry: entry[0].get_window_extent().x0
    )
    starts = [round(text.get_window_extent().x0) for text, _ in entries]
    rows = [starts[:index].count(start) for index, start in enumerate(starts)]
    place = f"({(box.x0 + box.x1) / 2 / dpi:.2f}in,{box.y1 / dpi - 0.04 * (number + 1):.2f}in)"
    yield ""
    yield rf"\begin{{axis}}[key, at={{{place}}}, legend columns={len(set(starts))}]"
    for _, (text, handle) in sorted(zip(rows, entries, strict=True), key=lambda entry: entry[0]):
        image = styles.of(handle) if isinstance(handle, Line2D) else "area legend, draw=black!15, fill=black!15"
        yield rf"\addlegendimage{{{image}}}\addlegendentry{{{_text(text.get_text())}}}"
    yield r"\end{axis}"


def _text(drawn: str) -> str:
    return r"\\{}".join(escaped(plain(line)) for line in drawn.split("\n"))
