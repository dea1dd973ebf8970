"""Plots, reference curves and progress displays. matplotlib is imported only when a plot needs it."""

from typing import TYPE_CHECKING

from ldpcsim._base import lazy_front

if TYPE_CHECKING:
    from ldpcsim.report._figures.code_plots import plot_matrix, plot_tanner_graph, save_code_figure
    from ldpcsim.report._figures.exit_plot import plot_exit, save_exit
    from ldpcsim.report._figures.figure import save_waterfall
    from ldpcsim.report._figures.foresight import check_choices
    from ldpcsim.report._figures.options import PARTS, SIZES, UNITS, Overlays, View, levels_of, metrics_of, target_of
    from ldpcsim.report._figures.replay_plot import plot_replay, save_replay
    from ldpcsim.report._figures.set_plot import can_draw_set, plot_set, save_sets
    from ldpcsim.report._figures.style import figure_path
    from ldpcsim.report._figures.traces import chosen_rows
    from ldpcsim.report._figures.waterfall import plot_waterfall
    from ldpcsim.report._latex.tables import save_table, table_path
    from ldpcsim.report._references.reading import read_reference
    from ldpcsim.report._terminal.floor_text import floor_lines, share_lines
    from ldpcsim.report._terminal.formatting import amount, fact, level_name
    from ldpcsim.report._terminal.progress import progress_display, spinner
    from ldpcsim.report._terminal.status_line import status_line
    from ldpcsim.report._terminal.summary import required_lines, summary_lines
    from ldpcsim.report._terminal.threshold_text import Facts, threshold_facts, threshold_lines
else:
    __getattr__, __dir__ = lazy_front(__name__)

# Names above that are not listed here are for ldpcsim's own packages, and may change.
__all__ = [
    "plot_exit",
    "plot_matrix",
    "plot_replay",
    "plot_set",
    "plot_tanner_graph",
    "plot_waterfall",
    "progress_display",
    "read_reference",
    "save_table",
    "save_waterfall",
]
