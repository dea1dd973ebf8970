"""``ldpcsim compare``: how much better one decoder is than another, from the frames that both had."""

import math
from typing import Any

from omegaconf import DictConfig

from ldpcsim._config import listed
from ldpcsim.cli._tables import aligned, save_table, table_path
from ldpcsim.report import amount, level_name
from ldpcsim.simulation import (
    NOISE_KEYS,
    comparisons,
    error_rate,
    gain_table,
    powers_of_ten,
    ratio_table,
    stored_curves,
)

_HEADINGS = ["paired frames", "both fail", "only baseline", "only this", "FER ratio", "95% interval"]
_COUNTS = ("paired_frames", "both_failed", "only_baseline_failed", "only_curve_failed")


def command(config: DictConfig) -> None:
    path, targets = table_path(config.to), [error_rate("fer", fer) for fer in listed(config.fer)]
    compared = comparisons(listed(config["from"]), config.baseline)
    ratios, gains = ratio_table(compared), gain_table(compared, targets or powers_of_ten(compared))
    save_table(gains if targets else ratios, path)
    print(f"Baseline: {compared[0].baseline}. A ratio below 1 and a gain above 0 are better than it.")
    samples = next(one.samples for one in stored_curves(listed(config["from"])) if one.label == compared[0].baseline)
    if samples > 1:
        print(f"The intervals hold for these {samples} codes, and leave out the spread of their ensemble.")
    for comparison in compared:
        points = ratios[ratios["curve"] == comparison.curve].to_dict("records")
        print(f"\n{comparison.curve}")
        print(*aligned([[level_name(comparison.swept), *_HEADINGS], *map(_cells, points)]), sep="\n")
        for row in gains[gains["curve"] == comparison.curve].to_dict("records"):
            if targets or not math.isnan(row["gain"]):
                print(f"Gain at FER {row['target']:.3g}: {_gain_text(row)}")
    if path:
        print(f"\nWrote {path}")


def _cells(row: dict[Any, Any]) -> list[str]:
    ratio = "?" if math.isnan(row["ratio"]) else f"{row['ratio']:#.3g}"
    interval = f"{row['ratio_low']:#.3g} to {row['ratio_high']:#.3g}"
    return [f"{row[row['swept']]:g}", *(amount(row[name]) for name in _COUNTS), ratio, interval]


def _gain_text(row: dict[Any, Any]) -> str:
    if math.isnan(row["gain"]):
        return "unknown, since the two do not both have points with errors on both sides"
    key = row["swept"]
    form, unit = ("+.3f", " dB") if key.endswith("_db") else ("+.2%" if key in NOISE_KEYS else "+.3g", f" in {key}")
    return f"{row['gain']:{form}}{unit} ({row['gain_low']:{form}} to {row['gain_high']:{form}})"
