"""Checking which curves, levels and columns a figure asks for, before there are any results."""

from collections.abc import Mapping, Sequence
from typing import Any

from ldpcsim._base import InputError
from ldpcsim.report._figures.against_setting import is_setting, only_setting
from ldpcsim.report._figures.options import MEASURES, as_list, levels_of, metrics_of
from ldpcsim.report._figures.panels import check_column
from ldpcsim.report._figures.points import Trace
from ldpcsim.report._figures.theory import Row
from ldpcsim.report._figures.traces import chosen, renamed, rows_of


def check_choices(outline: Mapping[str, Sequence[Row]], options: Mapping[str, Any]) -> None:
    """Refuse, in the words of `save_waterfall`, the ``plot.*`` options that cannot suit a table.

    `outline` has the rows of each curve by its name, with their settings and noise levels but without results.
    """
    curves = [Trace(label, list(rows)) for label, rows in outline.items()]
    curves = chosen(curves, as_list(options["curves"]), levels_of(options["at"]))
    metrics, against_setting = metrics_of(options["show"]), is_setting(curves, options["x"])
    if metrics == ["required"] and not against_setting:
        only_setting(curves)
    if "throughput" in metrics and not any("link" in row for row in rows_of(curves)):
        raise InputError(f"plot.show=throughput needs {MEASURES['throughput'].source}. Choose a link, or show fer.")
    if isinstance(options["panels"], str):
        check_column(curves, options["panels"])
    if not against_setting and metrics not in (["required"], ["histogram"]):  # those draw other curves than the table's
        labels = options["labels"]
        renamed(curves, labels if isinstance(labels, Mapping) else as_list(labels))
