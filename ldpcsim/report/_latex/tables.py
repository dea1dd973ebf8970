"""Tables for a paper, as a LaTeX tabular with the rules of booktabs."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ldpcsim._base import InputError, choice
from ldpcsim._io import as_path
from ldpcsim.report._latex.settings import Row, setting_texts
from ldpcsim.report._latex.text import escaped, write_latex
from ldpcsim.simulation import is_estimate

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {
    "ebn0_db": "Eb/N0 (dB)",
    "esn0_db": "Es/N0 (dB)",
    "sigma": "σ",
    "fer": "FER",
    "ber": "BER",
    "frame_errors": "errors",
    "undetected_errors": "undetected",
    "mean_iterations": "iterations",
    "shannon_limit": "Shannon limit",
    "swept": "unit",
}
_INTERVAL = "_interval"  # fer_interval stands for fer_low and fer_high in one cell
_RATES = ("fer", "ber", "target")
_ROOMY_COLUMNS = 6  # more need smaller type to fit the text of the article class


def save_table(
    table: "pd.DataFrame",
    to: str | PathLike[str],
    *,
    columns: Sequence[str] | None = None,
    results: "pd.DataFrame | None" = None,
) -> None:
    r"""Write a table as a LaTeX ``tabular``, for a document that loads booktabs.

    Results fill the width of the text. Each curve is headed by its name and its own settings, and the settings that
    all share are at the foot.

    Text is escaped, so it prints as it is. A rate without errors is given as its upper 95% limit after a <, an
    unsettled estimate as its lower limit after a >, and a settled one after a ≈.

    Parameters
    ----------
    table : pandas.DataFrame
        Results from `simulate` or `load`, the table of `ldpcsim.simulation.required_snr`, or any other.
    to : path
        The file to write, which ends in .tex.
    columns : list of str, optional
        The columns to show. A name such as ``"fer_interval"`` joins ``fer_low`` and ``fer_high``. By default results
        show their counts and rates, required levels their interval and gap, and another table all that it has.
    results : pandas.DataFrame, optional
        The results from which a table of required levels was made. That table has no settings, and gets theirs.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import pandas as pd
    >>> from ldpcsim.report import save_table
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rates.tex")
    ...     save_table(pd.DataFrame({"curve": ["min_sum"], "fer": [0.00123]}), path)
    ...     print(path.read_text().splitlines()[5])
    min\_sum & $1.23 \cdot 10^{-3}$ \\
    """
    path = table_path("to", to)
    if not hasattr(table, "columns") or table.empty:
        raise InputError("The table has no rows to write. Give a table from simulate, load or required_snr.")
    table = table.rename(columns=str)
    known = [*table, *(name.removesuffix("_low") + _INTERVAL for name in table if name.endswith("_low"))]
    names = [choice("columns", name, known) for name in ([columns] if isinstance(columns, str) else columns or ())]
    if results is not None and "curve" not in getattr(results, "columns", ()):
        raise InputError("results has no column curve. Give the table from simulate or load.")
    names = names or [name for name in _usual_columns(table) if name in known]
    rows = _rows(table)
    curves = {row.get("curve") for row in rows}
    sources = rows if results is None else [row for row in _rows(results) if row.get("curve") in curves]
    lines = _curve_blocks(rows, names, sources) if {"curve", "swept"} <= set(table) else _plain_table(rows, names)
    write_latex("to", path, [r"% Made by ldpcsim. \input it in a document that loads booktabs.", *lines])


def table_path(setting: str, given: Any) -> Path:
    if (path := as_path(setting, given)).suffix.lower() != ".tex":
        raise InputError(f"{setting}={given} is no LaTeX file. End it in .tex.")
    return path


def _usual_columns(table: "pd.DataFrame") -> list[str]:
    if {"swept", "required"} <= set(table):
        unit = ["swept"] * (table["swept"].nunique() > 1)
        return ["curve", "metric", "target", *unit, "required", "required_interval", "shannon_limit", "gap"]
    if {"swept", "fer_high"} <= set(table):
        levels = table["swept"].dropna().unique()
        return ["curve", *levels, "frames", "frame_errors", "fer", "fer_interval", "ber", "throughput"]
    return list(table)


def _rows(table: "pd.DataFrame") -> list[Row]:
    return [
        {str(name): value for name, value in row.items() if value is not None and value == value}
        for row in table.to_dict("records")
    ]


def _plain_table(rows: list[Row], names: list[str]) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{{_sides(rows, names)}}}"
    yield from (r"\toprule", _headings(rows, names), r"\midrule")
    yield from (_line([_cell(row, name) for name in names]) for row in rows)
    yield from (r"\bottomrule", r"\end{tabular}")


def _curve_blocks(rows: list[Row], names: list[str], sources: list[Row]) -> Iterator[str]:
    """Yield a table as wide as the text. Names and settings run across it, so that only numbers take up columns."""
    names = [name for name in names if name != "curve"] or names
    shared, own = setting_texts(sources)
    size = r"\footnotesize" if len(names) <= _ROOMY_COLUMNS else r"\scriptsize"
    yield rf"\noindent{{{size}\setlength{{\tabcolsep}}{{2.5pt}}%"
    yield rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{_sides(rows, names)}@{{}}}}"
    yield from (r"\toprule", _headings(rows, names))
    for curve, block in itertools.groupby(rows, lambda row: row.get("curve")):
        name = _breakable("other points" if curve is None else curve)
        yield from (r"\midrule", _across(names, rf"\textbf{{{name}}}\quad {_breakable(own.get(curve, ''))}"))
        yield from (_line([_cell(row, name) for name in names]) for row in block)
    yield r"\bottomrule"
    if shared:
        whose = "All curves" if all(row.get("curve") in own for row in rows) else "All simulated curves"
        yield _across(names, rf"\textbf{{{whose}}}\quad {_breakable(shared)}")
    yield r"\end{tabular*}}"


def _sides(rows: list[Row], names: list[str]) -> str:
    return "".join("l" if any(isinstance(row.get(name), str) for row in rows) else "r" for name in names)


def _headings(rows: list[Row], names: list[str]) -> str:
    headings = dict(_HEADINGS)
    if len(units := {row.get("swept") for row in rows}) == 1 and (unit := units.pop()):
        headings["required"] = f"required {headings.get(unit, unit)}"
    return _line([escaped("95% interval" if name.endswith(_INTERVAL) else headings.get(name, name)) for name in names])


def _across(names: list[str], source: str) -> str:
    """Return a paragraph across the table. It claims no width, which LaTeX would add to the last column alone."""
    paragraph = rf"\parbox[t]{{\linewidth}}{{\raggedright\strut {source}\strut}}"
    return rf"\multicolumn{{{len(names)}}}{{@{{}}l}}{{\makebox[0pt][l]{{{paragraph}}}}} \\"


def _breakable(text: Any) -> str:
    """Escape a text, and let its line break within a list or a path."""
    return r"\allowbreak{}".join(map(escaped, re.split(r"(?<=[,/])(?!\s|N0)", str(text))))


def _line(cells: list[str]) -> str:
    line = " & ".join(cells) + r" \\"
    return "{}" * line.startswith("(") + line  # booktabs may take a bracket for an option


def _cell(row: Row, name: str) -> str:
    is_settled = row.get("settled", True)
    if name.endswith(_INTERVAL) and name not in row:
        base = name.removesuffix(_INTERVAL)
        ends = [_number(base, row[end]) for end in (f"{base}_low", f"{base}_high") if end in row]
        return _interval(*ends) if len(ends) == 2 and is_settled else "--"
    if not isinstance(value := row.get(name), Real) or isinstance(value, bool):
        text = (
            str(value).upper() if name == "metric" else _HEADINGS.get(str(value), value) if name == "swept" else value
        )
        return "--" if value is None else escaped(text)
    if name in ("fer", "ber") and not is_settled:
        return f"$> {_number(name, row[f'{name}_low'])}$" if row.get(f"{name}_low") else "--"
    if name in ("fer", "ber") and not value and f"{name}_high" in row:
        return f"$< {_number(name, row[f'{name}_high'])}$"
    sign = r"\approx " * (name in ("fer", "ber") and is_estimate(row))
    return f"${sign}{_number(name, float(value))}$"


def _interval(low: str, high: str) -> str:
    r"""Write the power of ten once, which makes the widest column narrower.

    >>> print(_interval(r"8.53 \cdot 10^{-5}", r"1.20 \cdot 10^{-4}"))
    $[0.853,\ 1.20] \cdot 10^{-4}$
    """
    ends = [re.fullmatch(r"(.*) \\cdot 10\^\{(.*)\}", end) for end in (low, high)]
    if not (ends[0] and ends[1]) or not 0 <= (shift := int(ends[1][2]) - int(ends[0][2])) <= 3:
        return rf"$[{low},\ {high}]$"
    return rf"$[{float(ends[0][1]) / 10**shift:.{2 + shift}f},\ {ends[1][1]}] \cdot 10^{{{ends[1][2]}}}$"


def _number(name: str, value: float) -> str:
    r"""
    >>> print(_number("fer", 0.0314159), _number("frames", 1234567), _number("gap", 1.23456))
    3.14 \cdot 10^{-2} 1\,234\,567 1.23
    """
    if math.isinf(value):
        return "-" * (value < 0) + r"\infty"
    if value == int(value) and abs(value) < 1e15:
        return f"{value:,.0f}".replace(",", r"\," * (abs(value) >= 1e4))
    if name.partition("_")[0] in _RATES or not 1e-4 <= abs(value) < 1e6:
        digits, exponent = f"{value:.2e}".split("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}".removeprefix(r"1.00 \cdot " * (name == "target"))
    if name == "mean_iterations":
        return f"{value:.1f}"
    if name in ("required", "shannon_limit", "gap", "throughput"):
        return f"{value:.2f}" if abs(value) >= 1 else f"{value:#.3g}"
    return f"{value:.6g}"
