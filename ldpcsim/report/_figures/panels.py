"""Which curves share a panel: those with an axis in common, or in small multiples those with a setting in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ldpcsim._base import InputError, suggestion
from ldpcsim.report._figures.against_setting import setting_text, varied_settings
from ldpcsim.report._figures.axes import RAW_ERROR_CHANNELS, all_have, common_unit
from ldpcsim.report._figures.options import UNITS
from ldpcsim.report._figures.points import Trace
from ldpcsim.report._figures.style import MANY_CURVES
from ldpcsim.report._figures.theory import Row
from ldpcsim.report._figures.traces import is_simulated, rows_of, styled

_MOST_PANELS, _MOST_UNASKED = 24, 8
_KINDS = ("code", "code_name", "decoder", "channel", "modulation", "rate", "n")  # what mixed runs are divided by


class Group(NamedTuple):
    """The curves of a panel, and the column along its horizontal axis. Only a small multiple has a title."""

    curves: list[Trace]
    key: str
    title: str = ""


def by_axis(curves: list[Trace], x: str | None, references: list[Trace]) -> list[Group]:
    """Group the curves by the unit of noise that they can share. A user's own points join the first that suits."""
    groups = list(_grouped([one for one in curves if is_simulated(one)], lambda one: _kind_of_axis(one.rows, x)))
    for own in (curve for curve in curves if not is_simulated(curve)):
        suited = (group for group in groups if all_have(rows_of(group), own.rows[0]["swept"]))
        if group := next(suited, None):
            group.append(own)
        else:
            groups.append([own])
    units = (common_unit(rows_of(group), _requested_unit(x, group, groups), rows_of(references)) for group in groups)
    return [Group(sorted(group, key=curves.index), unit) for group, unit in zip(groups, units, strict=True)]


def small_multiples(group: Group, column: str | bool | None) -> list[Group]:
    """Divide a panel by the values of a column. Without one, many curves go by a part of their labels, or by kind."""
    if isinstance(column, str):
        parts = _by_column(group.curves, column)
    elif column or (column is None and len(group.curves) > MANY_CURVES):
        parts, column = _best_division(group)
    else:
        parts = []
    if len(parts) < 2:
        return [group]
    panels = [_titled(part, group, column) for part in parts]
    labels = list(dict.fromkeys(curve.label for panel in panels for curve in panel.curves))
    return [panel._replace(curves=styled(panel.curves, labels)) for panel in panels]


def check_column(curves: Sequence[Trace], column: str) -> None:
    """Refuse a ``plot.panels`` that cannot divide these curves."""
    known = list(dict.fromkeys(str(name) for curve in curves for name in curve.rows[0]))
    if column not in known or any(len({row.get(column) for row in curve.rows}) > 1 for curve in curves):
        hint = suggestion(column, known) * (column not in known)
        raise InputError(
            f"plot.panels={column} must be a column of the table with one value for each curve.{hint} "
            f"Choose from: {', '.join([*varied_settings(curves), 'true', 'false'])}."
        )


def _grouped(curves: Sequence[Trace], trait: Callable[[Trace], Any]) -> list[list[Trace]]:
    groups: dict[Any, list[Trace]] = {}
    for curve in curves:
        groups.setdefault(trait(curve), []).append(curve)
    return list(groups.values())


def _kind_of_axis(rows: list[Row], x: str | None) -> tuple[str, Any]:
    """The p of a BSC is that of flash memory, but not that of a BEC."""
    unit, channel = x if x in UNITS and all_have(rows, str(x)) else rows[0]["swept"], rows[0].get("channel")
    if unit == "p":
        return "p", channel in RAW_ERROR_CHANNELS or channel
    return "unit", all_have(rows, "ebn0_db") or unit


def _requested_unit(x: str | None, group: list[Trace], groups: list[list[Trace]]) -> str | None:
    """Return `x`, or None (the default unit) if this group lacks that column and another group has it."""
    suited = [other for other in groups if x and all_have(other[0].rows, x)]
    return None if suited and group not in suited else x


def _by_column(curves: list[Trace], column: str) -> list[list[Trace]]:
    check_column(curves, column)
    if len(parts := _grouped(curves, lambda curve: curve.rows[0].get(column))) > _MOST_PANELS:
        raise InputError(
            f"plot.panels={column} makes over {_MOST_PANELS} panels. Choose fewer curves with plot.curves."
        )
    return parts


def _by_label(curves: list[Trace]) -> list[list[Trace]]:
    """Return the division into the fewest uncrowded panels, by one of the comma-separated parts of the labels."""
    places = range(min(len(curve.label.split(", ")) for curve in curves))
    ways = [_grouped(curves, lambda curve, place=place: curve.label.split(", ")[place]) for place in places]  # type: ignore[misc]
    fit = [way for way in ways if 1 < len(way) <= _MOST_UNASKED and all(1 < len(one) <= MANY_CURVES for one in way)]
    return min(fit, key=len, default=[])


def _best_division(whole: Group) -> tuple[list[list[Trace]], str | None]:
    """Return the panels, and their column if any. The labels decide, unless they leave a long legend or no panels."""

    def legend_size(way: tuple[list[list[Trace]], str | None]) -> int:
        return len({curve.label for part in way[0] for curve in _titled(part, whole, way[1]).curves})

    ways: list[tuple[list[list[Trace]], str | None]] = [(parts, None)] if (parts := _by_label(whole.curves)) else []
    if ways and legend_size(ways[0]) <= MANY_CURVES:
        return ways[0]
    ways += [(parts, column) for column in _KINDS if (parts := _by_kind(whole.curves, column))]
    return min(ways, key=lambda way: (legend_size(way), len(way[0])), default=([], None))


def _by_kind(curves: list[Trace], column: str) -> list[list[Trace]]:
    """Return the division by a column if it makes few uncrowded panels. Of mixed runs, one may be alone in its own."""
    parts = _grouped(curves, lambda curve: curve.rows[0].get(column))
    is_few = 1 < len(parts) <= min(_MOST_UNASKED, len(curves) // 2)
    return parts if is_few and max(map(len, parts)) <= MANY_CURVES else []


def _titled(curves: list[Trace], whole: Group, column: str | bool | None) -> Group:
    """Move what the labels of a panel share, and others lack, into its title."""
    words = [curve.label.split(", ") for curve in curves]
    everywhere = set.intersection(*(set(curve.label.split(", ")) for curve in whole.curves))
    shared = [word for word in words[0] if word not in everywhere and all(word in other for other in words)]
    rests = [", ".join(word for word in own if word not in shared) for own in words]
    if shared and all(rests) and len(set(rests)) == len(rests):
        curves = [replace(curve, label=rest) for curve, rest in zip(curves, rests, strict=True)]
    elif isinstance(column, str):
        shared = []  # the legend has the whole labels
    value = curves[0].rows[0].get(column)
    name = "others" if value in (None, "") else value if column == "code_name" else setting_text(str(column), value)
    return Group(curves, whole.key, ", ".join(shared) or str(name))
