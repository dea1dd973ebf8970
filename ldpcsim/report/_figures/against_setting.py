"""Results against a setting, such as ``decoder.scale``: each simulated curve gives one point to a new curve."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ldpcsim._base import InputError, choice, real, warn
from ldpcsim.report._figures.axes import TICK, all_have, common_unit, level_text
from ldpcsim.report._figures.options import PARTS, SIZES, UNITS
from ldpcsim.report._figures.overlays import fraction
from ldpcsim.report._figures.points import ON_LINE, Trace
from ldpcsim.report._figures.theory import Row
from ldpcsim.report._figures.traces import is_simulated, rows_of
from ldpcsim.simulation import as_text, required_at

Family = tuple[list[str], list[Trace]]  # what sets it apart from others, and its curves, one for each value
Target = tuple[str, float]  # "fer" or "ber", and its value
_CHOICES = (*PARTS, "modulation", "count")
_LAST_RESORTS = ("code_name", "seed")


def is_setting(curves: Sequence[Trace], x: str | None) -> bool:
    """Whether `x` names something else than a noise level."""
    rows = rows_of(curves)
    if x is None or any(x in row and x in (*UNITS, row["swept"]) for row in rows):
        return False
    if x not in (*_settings(curves), *SIZES, *_LAST_RESORTS) or not any(x in row for row in rows):
        units = [key for key in dict.fromkeys([rows[0]["swept"], *UNITS]) if any(key in row for row in rows)]
        choice("plot.x", x, [*units, *varied_settings(curves)])
    return True


def varied_settings(curves: Sequence[Trace]) -> list[str]:
    """Return the settings and the sizes that are not the same in all curves."""
    return _varied(curves, [*_settings(curves), *SIZES])


def at_each_level(curves: list[Trace], x: str) -> list[Trace]:
    """Return a curve for each noise level, and for each value of any other setting that varies."""
    families = _families(_placed(_having(curves, x), x), x)
    unit = common_unit([row for _, family in families for row in rows_of(family)], None, [])
    traces = []
    for words, family in families:
        by_level: dict[str, list[Row]] = {}
        for row in sorted(rows_of(family), key=lambda row: row[unit]):
            by_level.setdefault(level_text(unit, row[unit]), []).append(row)
        traces += [Trace(", ".join([*words, level]), rows) for level, rows in by_level.items()]
    return traces


def required_levels(curves: list[Trace], x: str, target: Target | None) -> list[Trace]:
    """Return the noise level at which each curve meets the target, against the setting."""
    curves = _having(curves, x)
    metric, rate = target = target or _usual_target(curves)
    found = {row["curve"]: row for row in required_rows(curves, [target])}
    goal = f"{metric.upper()} = {rate:g}"
    if not found:
        raise InputError(f"No curve has points with errors on both sides of {goal}. Change plot.target_{metric}.")
    if missed := [curve.label for curve in curves if curve.label not in found]:
        warn(f"Left out, for lack of points with errors on both sides of {goal}: {'; '.join(missed)}.")
    if len(units := {row["swept"] for row in found.values()}) > 1:
        raise InputError(f"These curves share no unit: {' and '.join(sorted(units))}. Choose some with plot.curves.")
    gap = {"swept": units.pop(), "required": math.nan, "goal": goal}  # no line may bridge a curve that is left out
    return [
        Trace(", ".join(words) or goal, [{**one.rows[0], **gap, **found.get(one.label, {})} for one in family])
        for words, family in _families(_placed(curves, x), x)
        if any(one.label in found for one in family)
    ]


def required_rows(curves: Sequence[Trace], targets: Sequence[Target]) -> list[Row]:
    """Return a row of `required_snr` for each target that a curve crosses."""
    import pandas as pd

    table = pd.DataFrame([{**row, "curve": curve.label} for curve in curves for row in curve.rows])
    return list(required_at(table, targets).dropna(subset="required").to_dict("records"))


def only_setting(curves: Sequence[Trace]) -> str:
    """Return the one setting that varies."""
    if len(varied := _varied(curves, _settings(curves))) != 1:
        advice = f"Choose from: {', '.join(varied)}." if varied else "Sweep one with -m."
        raise InputError(f"plot.show=required needs a setting as plot.x. {advice}")
    return varied[0]


def setting_text(column: str, value: Any) -> str:
    """
    >>> setting_text("decoder.scale", 0.75), setting_text("decoder.schedule", "layered")
    ('scale=0.75', 'layered')
    """
    is_word = isinstance(value, str) and value[:1].isalpha()
    return value if is_word else f"{column.rpartition('.')[2]}={as_text(value)}"


def _usual_target(curves: Sequence[Trace]) -> Target:
    """Return the lowest of the powers of ten that most curves' FERs cross."""
    rates = [row["fer"] for row in rows_of(curves) if row.get("fer", 0) > 0 and row[ON_LINE]]
    decades = range(1, math.floor(-math.log10(min([0.1, *rates]))) + 1)
    crossings = Counter(row["target"] for row in required_rows(curves, [("fer", float(f"1e-{d}")) for d in decades]))
    return "fer", min(crossings, key=lambda target: (-crossings[target], target), default=0.1)


def _settings(curves: Sequence[Trace]) -> list[str]:
    columns = dict.fromkeys(str(name) for curve in curves for name in curve.rows[0])
    return [name for name in columns if name in _CHOICES or name.partition(".")[0] in PARTS]


def _varied(curves: Sequence[Trace], columns: Sequence[str]) -> list[str]:
    return [name for name in columns if len(_values([one for one in curves if is_simulated(one)], name)) > 1]


def _values(curves: Sequence[Trace], column: str) -> list[Any]:
    return list(dict.fromkeys(curve.rows[0].get(column) for curve in curves))


def _having(curves: list[Trace], x: str) -> list[Trace]:
    if lacking := [curve.label for curve in curves if not all_have(curve.rows, x)]:
        warn(f"Left out, as they have no {x}: {'; '.join(lacking)}.")
    return [curve for curve in curves if curve.label not in lacking]


def _placed(curves: list[Trace], x: str) -> list[Trace]:
    """Give each row its place on the axis as `x`, and its value as text. Words are placed at 0, 1, 2 and so on."""
    values = _values(curves, x)
    try:
        places: dict[Any, float] = {value: real(x, value) for value in values}
    except InputError:
        places = {value: index for index, value in enumerate(values)}
    ticks = {value: fraction(value) if x == "rate" else as_text(value) for value in values}
    cells = ({x: places[curve.rows[0][x]], TICK: ticks[curve.rows[0][x]]} for curve in curves)
    return [replace(one, rows=[{**row, **own} for row in one.rows]) for one, own in zip(curves, cells, strict=True)]


def _families(curves: list[Trace], x: str) -> list[Family]:
    return list(_split([], curves, x))


def _split(words: list[str], curves: list[Trace], x: str) -> Iterator[Family]:
    """Divide curves until those of a family differ only in `x`, and in what follows from it."""
    free = [name for name in _varied(curves, _settings(curves)) if name != x and not _follows(curves, name, x)]
    if len(_values(curves, x)) < len(curves):
        free = free or _varied(curves, [name for name in _LAST_RESORTS if name != x])
        if not free:
            raise InputError(
                f"Of these curves, some have the same {x} and differ in no column of the table: "
                f"{'; '.join(curve.label for curve in curves)}. Choose one for each value with plot.curves."
            )
    if not free:
        yield words, curves
        return
    column = min(free, key=lambda name: (name not in _CHOICES, len(_values(curves, name))))
    for value in _values(curves, column):
        own = [curve for curve in curves if curve.rows[0].get(column) == value]
        yield from _split(words if value in (None, "") else [*words, setting_text(column, value)], own, x)


def _follows(curves: Sequence[Trace], column: str, x: str) -> bool:
    """Whether a setting of the same part changes in step with `x`, as code.dc does with code.dv at a fixed rate."""
    parts = ("code", "link") if x in (*SIZES, "code_name") else ("channel" if x == "modulation" else x.split(".")[0],)
    if "." not in column or column.partition(".")[0] not in parts:
        return False
    pairs = {(curve.rows[0].get(column), curve.rows[0][x]) for curve in curves}
    return len(pairs) == len(_values(curves, x)) and (x in _CHOICES or len(pairs) == len(_values(curves, column)))
