"""From a table to the curves of a figure: which are drawn, in which order, and under which names."""

import fnmatch
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ldpcsim._base import InputError, suggestion, warn
from ldpcsim.report._figures.options import METRICS, UNITS, Labels
from ldpcsim.report._figures.points import ON_LINE, Trace
from ldpcsim.report._figures.style import MANY_CURVES, MARKERS, curve_styles, thinned
from ldpcsim.report._figures.theory import Row, warn_if_impossible
from ldpcsim.simulation import best_rows, check_curves, is_estimate

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("curve", "swept", "k", "rate", "fer", "fer_low", "fer_high", "ber", "ber_low", "ber_high")


def traces_of(table: "pd.DataFrame") -> list[Trace]:
    """Check a table, and split it into its curves."""
    missing = [name for name in _COLUMNS if name not in getattr(table, "columns", ())]
    if missing:
        raise InputError(f"The table has no column {missing[0]}. Give a table from simulate or load.")
    if table.empty:
        raise InputError("The table has no points to draw.")
    table = _with_own_points(table.reset_index(drop=True))
    check_curves(table)
    on_line = [index for _, curve in table.groupby("curve", dropna=False) for index in best_rows(curve).index]
    curves = _by_curve(table.assign(**{ON_LINE: table.index.isin(on_line)}))
    for rows in curves.values():
        warn_if_impossible(rows)
    return styled([Trace(label, rows) for label, rows in curves.items()])


def reference_traces(references: "pd.DataFrame | None", curves: Sequence[Trace]) -> list[Trace]:
    """Style reference curves with hollow black markers, which enclose those of `curves` at the same place."""
    size = 9 if any(map(is_estimate, rows_of(curves))) else 6
    look = {"color": "black", "markerfacecolor": "none", "markersize": size, "markeredgewidth": 0.7, "linewidth": 0.5}
    quoted = {} if references is None else _by_curve(references)
    return [
        Trace(label, rows, look | {"marker": MARKERS[index % len(MARKERS)], "linestyle": ":" if rows[1:] else "none"})
        for index, (label, rows) in enumerate(quoted.items())
    ]


def rows_of(traces: Sequence[Trace]) -> list[Row]:
    return [row for trace in traces for row in trace.rows]


def with_iterations(traces: Sequence[Trace]) -> list[Trace]:
    """Leave out the curves of a decoder that returns bare bits, whose 0 iterations are no measurement."""
    silent = [trace.label for trace in traces if {row.get("mean_iterations") for row in trace.rows} - {None} == {0}]
    for label in silent:
        warn(f"{label} reports no iterations, so none are drawn. Its decoder can return them with Decoded.of.")
    return [trace for trace in traces if trace.label not in silent]


def is_simulated(curve: Trace) -> bool:
    """Whether a curve is a run's, and not made of points that a user has added to the table."""
    return all(name in curve.rows[0] for name in ("channel", "k", "rate"))


def styled(curves: Sequence[Trace], labels: Sequence[str] = ()) -> list[Trace]:
    """Give each curve of a panel its look. `labels` are those of all panels, in which a label keeps its look."""
    labels = labels or [curve.label for curve in curves]
    styles, is_crowded = dict(zip(labels, curve_styles(labels), strict=True)), len(curves) > MANY_CURVES
    looks = (thinned(styles[curve.label]) if is_crowded else styles[curve.label] for curve in curves)
    return [replace(curve, style=look, has_band=not is_crowded) for curve, look in zip(curves, looks, strict=True)]


def chosen(curves: list[Trace], wanted: Sequence[Any], levels: Sequence[float]) -> list[Trace]:
    """Return the `wanted` curves in that order, at these noise levels. An empty list stands for all."""
    by_label = {curve.label: curve for curve in curves}
    labels = [label for one in wanted for label in _matches("plot.curves", one, list(by_label))]
    curves = [by_label[label] for label in dict.fromkeys(labels or by_label)]
    for level in levels:
        if not any(_is_at(row, [level]) for row in rows_of(curves)):
            known = ", ".join(f"{one:g}" for one in sorted({row[row["swept"]] for row in rows_of(curves)}))
            raise InputError(f"plot.at={level:g} is no noise level of these curves. Choose from: {known}.")
    kept = (replace(curve, rows=[row for row in curve.rows if not levels or _is_at(row, levels)]) for curve in curves)
    return [curve for curve in kept if curve.rows]


def renamed(curves: list[Trace], labels: Labels) -> list[Trace]:
    """Give the curves new labels: one each in their order, or some by their present labels."""
    old = [curve.label for curve in curves]
    if isinstance(labels, Mapping):
        changes = {label: new for name, new in labels.items() for label in _matches("plot.labels", name, old)}
        labels = [changes.get(label, label) for label in old]
    new = [str(label) for label in labels] or old
    if len(set(new)) != len(old) or len(new) != len(old):
        raise InputError(
            f"plot.labels=[{','.join(new)}] must give {len(old)} different names, one for each of: {_numbered(old)}. "
            "Put a name that holds a comma in quotes."
        )
    return [replace(curve, label=label) for curve, label in zip(curves, new, strict=True)]


def chosen_rows(
    table: "pd.DataFrame", wanted: Sequence[Any], levels: Sequence[float], labels: Labels
) -> "pd.DataFrame":
    """Return the rows of a table that a figure with these options shows, under their labels."""
    import pandas as pd

    curves = renamed(chosen(traces_of(table), wanted, levels), labels)
    return pd.DataFrame(
        [{**row, "curve": curve.label} for curve in curves for row in curve.rows], columns=table.columns
    )


def _matches(setting: str, wanted: Any, labels: list[str]) -> list[str]:
    """Return the labels that a name, a position from 0, or a pattern with * stands for."""
    text = str(wanted)
    if text in labels:
        return [text]
    if text.isdecimal() and int(text) < len(labels):
        return [labels[int(text)]]
    if found := [label for label in labels if fnmatch.fnmatchcase(label, text.replace("[", "[[]"))]:
        return found
    raise InputError(
        f"{setting}={text} matches no curve.{suggestion(text, labels)} "
        f"Give a name, a pattern with * or a number: {_numbered(labels)}."
    )


def _numbered(labels: Sequence[str]) -> str:
    return "; ".join(f"{number} is {label}" for number, label in enumerate(labels))


def _is_at(row: Row, levels: Sequence[float]) -> bool:
    return any(math.isclose(row[row["swept"]], level, rel_tol=1e-6, abs_tol=1e-12) for level in levels)


def _with_own_points(table: "pd.DataFrame") -> "pd.DataFrame":
    """Complete the rows that a user has added. They need only a noise level and an error rate."""
    import pandas as pd

    if not (is_own := table["fer_high"].isna() | table["swept"].isna()).any():
        return table
    units = [key for key in dict.fromkeys([*table["swept"].dropna(), *UNITS]) if key in table]
    try:
        table = table.assign(**{name: pd.to_numeric(table[name]) for name in (*units, *METRICS)})
    except (ValueError, TypeError) as error:
        raise InputError(f"The table's noise levels and error rates must be numbers: {error}.") from None
    table = table.assign(curve=table["curve"].fillna("other points"), swept=table["swept"].astype(object))
    for index, row in table[is_own].iterrows():
        unit = next((key for key in units if pd.notna(row[key])), None)
        if unit is None or row[list(METRICS)].isna().all():
            lacking = " or ".join(METRICS if unit else units)
            raise InputError(f"A point of {row['curve']} has no {lacking}. Name its columns as the results do.")
        table.loc[index, "swept"] = row["swept"] if row["swept"] in units and pd.notna(row[row["swept"]]) else unit
    return table


def _by_curve(table: "pd.DataFrame") -> dict[str, list[Row]]:
    curves: dict[str, list[Row]] = {}
    for row in table.to_dict("records"):
        present = {name: value for name, value in row.items() if value is not None and value == value}  # no NaN
        curves.setdefault(str(row["curve"]), []).append(present)
    return curves
