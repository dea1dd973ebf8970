"""From the ``plot.*`` settings to the waterfall files of ``run``, ``merge`` and ``plot``."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldpcsim import report
from ldpcsim._base import InputError, choice, flag
from ldpcsim._config import CONFIGS, Node, listed, plain
from ldpcsim.experiments._spectra import heaviest_word, spectra_of
from ldpcsim.experiments._thresholds import thresholds_of
from ldpcsim.report import PARTS, SIZES, UNITS, Overlays, View, levels_of, metrics_of, target_of
from ldpcsim.simulation import StoredCurve, histogram_of, required_at

if TYPE_CHECKING:
    import pandas as pd

_VIEW = ("xlim", "ylim", "xscale", "xlabel", "ylabel", "size")
_AS_GIVEN = (
    "show",
    "title",
    "x",
    "uncoded",
    "shannon",
    "bound",
    "curves",
    "at",
    "labels",
    "panels",
    "target_fer",
    "target_ber",
    *_VIEW,
)


def check_plot(options: Node, units: Sequence[str] | None = None) -> None:
    """Check the ``plot.*`` settings before a run. `units` are those of its noise level, if they are known."""
    metrics_of(plain(options["show"]))
    Overlays(options["uncoded"], options["shannon"], options["bound"], {})
    View(**{key: plain(options[key]) for key in _VIEW})
    target_of(options["target_fer"], options["target_ber"])
    levels_of(plain(options["at"]))
    flag("plot.threshold", options["threshold"])
    heaviest_word(options["union"])
    x = options["x"]
    if x is not None and units and not _is_setting(x):
        choice("plot.x", x, units)
    axes = [x] if x in (units or UNITS) else units or UNITS
    for path in _reference_files(options):
        if not set(axes) & set(report.read_reference(path)):
            raise InputError(f"plot.references={path} has no column for the plot's axis. Add {' or '.join(axes)}.")


def write_waterfall(table: "pd.DataFrame", paths: Sequence[Path], options: Node, curves: Sequence[StoredCurve]) -> None:
    given = {key: plain(options[key]) for key in _AS_GIVEN}
    given["thresholds"] = thresholds_of(curves) if options["threshold"] else None
    given["union"] = spectra_of(curves, heaviest_word(options["union"])) if options["union"] else None
    given["histogram"] = histogram_of(list(curves)) if "histogram" in listed(options["show"]) else None
    report.save_waterfall(table, paths, references=_references(options), **given)


def write_latex_table(table: "pd.DataFrame", path: Path, options: Node) -> None:
    """Write the points of the chosen curves, or with a target the noise level that each requires."""
    from ldpcsim.report import chosen_rows  # it loads matplotlib, which checking a run's settings must not

    is_rearranged = _is_setting(options["x"]) or listed(options["show"]) in (["required"], ["histogram"])
    labels = [] if is_rearranged else listed(options["labels"])  # they would name other curves than the table's
    rows = chosen_rows(table, listed(options["curves"]), levels_of(plain(options["at"])), labels)
    target = target_of(options["target_fer"], options["target_ber"])
    report.save_table(required_at(rows, [target]) if target else rows, path, results=rows)


def _is_setting(x: Any) -> bool:
    """Whether ``plot.x`` looks like a setting. Only the table can confirm it."""
    return str(x).partition(".")[0] in (*PARTS, *SIZES, "modulation", "count", "code_name", "seed")


def _reference_files(options: Node) -> list[Any]:
    """Return the paths of ``plot.references``. A name that is no file picks a built-in set of published points."""
    built_in = {path.stem: path for path in (CONFIGS / "references").glob("*.csv")}
    given = listed(options["references"])
    return [name if Path(str(name)).is_file() else built_in.get(str(name), name) for name in given]


def _references(options: Node) -> "pd.DataFrame | None":
    if not (paths := _reference_files(options)):
        return None
    import pandas as pd

    return pd.concat([report.read_reference(path) for path in paths], ignore_index=True)
