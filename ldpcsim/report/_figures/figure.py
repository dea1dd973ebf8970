"""A finished waterfall figure: panels, a title, and a legend below them, sized for the width of a page."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from ldpcsim._base import InputError
from ldpcsim.report._figures.against_setting import at_each_level, is_setting, only_setting, required_levels
from ldpcsim.report._figures.histogram import histograms
from ldpcsim.report._figures.layout import SEPARATOR, Grid, lay_out, new_figure
from ldpcsim.report._figures.options import Labels, Overlays, Spectra, View, as_list, levels_of, metrics_of, target_of
from ldpcsim.report._figures.overlays import Legend, fraction
from ldpcsim.report._figures.panels import Group, by_axis, small_multiples
from ldpcsim.report._figures.points import Trace
from ldpcsim.report._figures.style import figure_path, literal, one_font_warning, print_style, save_figure
from ldpcsim.report._figures.theory import Row, channel_name
from ldpcsim.report._figures.traces import chosen, is_simulated, reference_traces, renamed, styled, traces_of
from ldpcsim.report._figures.waterfall import check_references, draw_panel
from ldpcsim.report._latex.pgfplots import save_pgfplots
from ldpcsim.simulation import counting_words, decoder_words, shared_words, size_words, unusual_words

if TYPE_CHECKING:
    import pandas as pd

_MOST_ABREAST = 4  # small multiples in a row
_MOST_NUMBERS = 4  # that a title lists; more are given as a range


def save_waterfall(
    table: "pd.DataFrame",
    to: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    show: str | Sequence[str] = "both",
    title: str | None = None,
    x: str | None = None,
    uncoded: bool = True,
    shannon: bool = True,
    bound: bool | str = False,
    thresholds: Mapping[str, float] | None = None,
    references: "pd.DataFrame | None" = None,
    union: Spectra | None = None,
    curves: str | Sequence[str | int] | None = None,
    at: float | Sequence[float] | None = None,
    labels: Labels | None = None,
    panels: str | bool | None = None,
    target_fer: float | None = None,
    target_ber: float | None = None,
    histogram: "pd.DataFrame | None" = None,
    xlim: Sequence[float | None] | None = None,
    ylim: Sequence[float | None] | None = None,
    xscale: str | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    size: float | Sequence[float] | None = None,
) -> Figure:
    """Write the waterfall figure of ``ldpcsim run``: BER and FER panels, a title and a legend, sized for a paper.

    Each panel is drawn as by `plot_waterfall`. Channels that have no unit in common, such as the BSC and the BEC, get
    a row of panels each.

    Parameters
    ----------
    table : pandas.DataFrame
        Results from `simulate` or `load`, or some of their rows. Rows with the same ``curve`` form one curve, which
        has that name in the legend. Rows of your own may be added: they need a noise level, and ``ber`` or ``fer``.
    to : path or iterable of paths
        The file or files to write. The extension sets the format: .png, .pdf, .svg, .eps, .jpg, .tif, or .tex for a
        pgfplots figure with its data.
    show : str or list of str
        What to draw, each in its own panel: ``"ber"``, ``"fer"``, ``"both"``, ``"undetected"``, ``"iterations"`` or
        ``"throughput"``. Or, alone, the ``"histogram"`` of iterations or the ``"required"`` Eb/N0 against a setting.
    title : str, optional
        By default it names what all curves share of their code, channel and decoder.
    x : str, optional
        The column along the horizontal axis. By default it is the swept key, or else a unit that all curves and
        references have. With a setting, such as ``"decoder.scale"``, each noise level gets a curve, and neither theory
        nor references are drawn.
    uncoded : bool
        Whether to draw the BER without coding.
    shannon : bool
        Whether to mark the Shannon limit of each code rate; under block fading, to draw the outage limit of the FER.
    bound : bool or {"normal", "converse"}
        What to draw beside the FER for the best code of the same length and rate: True or ``"normal"`` for the normal
        approximation, which is an estimate, or ``"converse"`` for a true lower bound.
    thresholds : mapping of str to float, optional
        Decoding thresholds to mark, by curve name. They are in the channel's natural parameter (sigma, scale or p),
        whatever the axis shows.
    references : pandas.DataFrame, optional
        Points from elsewhere to draw for comparison, as `read_reference` returns them.
    union : mapping of str to mapping of int to int, optional
        By curve name, the number of codewords of each weight, as from `ldpcsim.codes.Sets.spectrum`. Their truncated
        union bound is drawn beside the FER.
    curves : list of str or int, optional
        The curves of the table to draw, in this order: names, patterns with ``*``, or positions from 0.
    at : float or list of float, optional
        The noise levels to keep, in the swept unit.
    labels : list of str, or mapping of str to str, optional
        New names for the curves that are drawn: one each, or some by their present names.
    panels : str or bool, optional
        A column whose values get a panel each. By default more than 12 curves are divided by a part of their names,
        or else by their code, decoder or channel. True does so for any number of curves, and False never.
    target_fer, target_ber : float, optional
        The error rate of ``show="required"``. By default it is the lowest power of ten that most FERs cross.
    histogram : pandas.DataFrame, optional
        For ``show="histogram"``, the counts from `ldpcsim.simulation.iteration_histogram`.
    xlim, ylim : pair of float, optional
        The lowest and the highest value on an axis. Either may be None.
    xscale : {"linear", "log"}, optional
        By default the horizontal axis is logarithmic if it spans a factor of 20 and is not in dB.
    xlabel, ylabel : str, optional
        Plain text in place of an axis's label.
    size : float or pair of float, optional
        The figure's width, or its width and height, in inches.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was written.

    Examples
    --------
    >>> import tempfile
    >>> from ldpcsim import Code, channels, simulate
    >>> from ldpcsim.report import save_waterfall
    >>> repetition = Code([[1, 1, 0], [0, 1, 1]])
    >>> table = simulate(repetition, channels.BSC(p=[0.1, 0.2]), workers=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     figure = save_waterfall(table, f"{folder}/waterfall.svg")
    >>> [ax.get_ylabel() for ax in figure.axes]
    ['Bit error rate', 'Frame error rate']
    """
    paths = [figure_path("to", path, also=["tex"]) for path in ([to] if to is None else as_list(to))]
    metrics, target = metrics_of(show), target_of(target_fer, target_ber)
    overlays = Overlays(uncoded, shannon, bound, thresholds or {}, union or {})
    view = View(xlim, ylim, xscale, xlabel, ylabel, size)
    traces = chosen(traces_of(table), as_list(curves), levels_of(at))
    simulated = [trace for trace in traces if is_simulated(trace)]
    heading = str(title) if title is not None else _default_title(simulated) if simulated else ""

    traces, key = _rearranged(traces, metrics, x, target, histogram)
    traces = styled(renamed(traces, labels if isinstance(labels, Mapping) else as_list(labels)))
    quoted = [] if key else reference_traces(references, traces)
    groups = [Group(traces, key)] if key else by_axis(traces, x, quoted)
    check_references(quoted, [group.key for group in groups])
    if panels is None and (quoted or "throughput" in metrics):
        panels = False  # a reference belongs to no panel of its own, and an envelope needs all curves
    if len(groups) == 1:
        groups = small_multiples(groups[0], panels)
    elif panels:
        raise InputError(f"plot.panels={panels} needs curves that share an axis. Choose some with plot.curves.")
    with print_style(), one_font_warning():
        figure = _draw(groups, metrics, quoted, overlays, view, heading)
        for path in paths:
            (save_pgfplots if path.suffix.lower() == ".tex" else save_figure)(figure, path)
    return figure


def _rearranged(
    curves: list[Trace],
    metrics: list[str],
    x: str | None,
    target: tuple[str, float] | None,
    histogram: "pd.DataFrame | None",
) -> tuple[list[Trace], str | None]:
    """Return the curves to draw, and their horizontal axis unless that is a noise level."""
    if metrics == ["histogram"]:
        return histograms(curves, histogram), "iterations"
    setting = x if is_setting(curves, x) else None
    if metrics == ["required"]:
        setting = setting or only_setting(curves)
        return required_levels(curves, setting, target), setting
    return (at_each_level(curves, setting) if setting else curves), setting


def _draw(
    groups: list[Group], metrics: list[str], references: list[Trace], overlays: Overlays, view: View, title: str
) -> Figure:
    grid, cells = _arrangement(groups, metrics)
    curves = [curve for group in groups for curve in group.curves]
    is_crowded = not all(curve.has_band for curve in curves) and "throughput" not in metrics
    figure = new_figure(grid, view.size[0], is_crowded=is_crowded)
    entries: Legend = {}
    for index, (ax, cell) in enumerate(zip(figure.axes, cells, strict=True)):
        if cell is None:
            ax.remove()
            continue
        group, metric = cell
        peers = curves if grid.is_small else group.curves
        entries |= draw_panel(ax, group.curves, peers, references, metric, group.key, overlays, view)
        if grid.is_small:
            ax.set_title(literal(group.title), fontsize=8.5, pad=4)
            if column := index % grid.columns:
                ax.set(ylabel="", ylim=figure.axes[figure.axes.index(ax) - column].get_ylim())
                ax.tick_params(labelleft=False)
    drawn, quoted = (_pop_entries(entries, traces) for traces in (curves, references))
    lay_out(figure, grid, view.size[1], title, drawn, quoted | entries)
    return figure


def _arrangement(groups: list[Group], metrics: list[str]) -> tuple[Grid, list[tuple[Group, str] | None]]:
    """Return the grid and what each of its cells shows. A row holds a group, or one quantity of small multiples."""
    is_small = bool(groups[0].title)
    if is_small:
        runs = [[(group, metric) for group in groups] for metric in metrics]
    else:
        runs = [[(group, metric) for metric in metrics] for group in groups]
    length = len(runs[0])
    rows = math.ceil(length / (_MOST_ABREAST if is_small else 3))
    columns = math.ceil(length / rows)
    cells = [cell for run in runs for cell in (*run, *[None] * (rows * columns - length))]
    return Grid(rows * len(runs), columns, is_small), cells


def _pop_entries(entries: Legend, traces: list[Trace]) -> Legend:
    """Remove these traces' entries from a legend, and return them in the traces' order."""
    names = (literal(trace.label) for trace in traces)
    return {name: entries.pop(name) for name in names if name in entries}


def _default_title(curves: list[Trace]) -> str:
    """Name what all curves share of their code, channel and decoder."""
    rows = [curve.rows[0] for curve in curves]
    points = [row for curve in curves for row in curve.rows]  # a setting may vary along a curve
    code = _shared_code(rows) + shared_words(map(size_words, points))
    channel = shared_words([*channel_name(row).split(", "), *unusual_words(row, "channel")] for row in points)
    decoder, counting = (shared_words(map(words_of, points)) for words_of in (decoder_words, counting_words))
    return SEPARATOR.join(", ".join(words) for words in (code, channel, decoder, counting) if words)


def _shared_code(rows: list[Row]) -> list[str]:
    """Return the common start of the codes' names, then any common length and rate that it does not mention."""
    names = [str(row.get("code_name", "")).split() for row in rows]
    start = [words[0] for words in itertools.takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))]
    length = (
        [] if start == names[0] and start else shared_words([f"n={row['n']:.0f}" if "n" in row else ""] for row in rows)
    )
    rate = shared_words([fraction(row["rate"])] for row in rows)
    facts = [*(n for n in length if n not in start), *(f"rate {r}" for r in rate if r not in start)]
    return [_family_name(start, names), *facts] if start else facts


def _family_name(start: list[str], names: list[list[str]]) -> str:
    """Join the words that all names start with. If the last introduces a number, as MCS does, add those numbers.

    >>> _family_name(["NR", "MCS"], [["NR", "MCS", "16", "16qam"], ["NR", "MCS", "4", "qpsk"]])
    'NR MCS 4, 16'
    """
    following = {name[len(start)].rstrip(",") if len(name) > len(start) else "" for name in names}
    if not start[-1].isalpha() or not all(word.isdecimal() for word in following):
        return " ".join(start).rstrip(",")
    numbers = sorted(following, key=int)
    listed = ", ".join(numbers) if len(numbers) <= _MOST_NUMBERS else f"{numbers[0]} to {numbers[-1]}"
    return " ".join([*start, listed])
