"""Gap, operations, planning time and encoding speed against the code length, for every encoder.

    python experiments/encoder_scaling.py

Times are CPU times of one core. An encoder is left out where it refuses the code.
"""

import argparse
import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ldpcsim import InputError, codes, encoders
from ldpcsim.report._figures.style import curve_styles, print_style, save_figure
from ldpcsim.simd._host import host

LENGTHS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
FAMILIES: dict[str, Callable[[int], codes.Code]] = {
    "(3,6) regular": lambda n: codes.regular(n=n, dv=3, dc=6),
    "E2 irregular": lambda n: codes.irregular(n=n, preset="e2"),
    "(2,4) cycle code": lambda n: codes.regular(n=n, dv=2, dc=4),  # the one family that every encoder takes
}
ENCODERS = {
    "auto": encoders.Auto(),
    "generator": encoders.Generator(),
    "gaussian": encoders.Gaussian(),
    "richardson_urbanke": encoders.RichardsonUrbanke(),
    "kaji": encoders.Kaji(),
    "block_triangular": encoders.BlockTriangular(),
    "block_triangular lu": encoders.BlockTriangular(lu=True),
    "block_diagonal": encoders.BlockDiagonal(),
    "lu_moura": encoders.LuMoura(),
    "huang_zhu": encoders.HuangZhu(),
    "label_decide": encoders.LabelDecide(),
}
AXES = {
    "gap": "gap",
    "additions_per_bit": "additions a code bit",
    "planning_seconds": "planning time (s)",
    "gigabits_per_second": "encoding speed (Gbit/s)",
}
BUDGET = 0.1  # seconds for repeating a measurement
WORDS = 16  # 1024 frames a call, as in a simulation of a short code


def cpu_seconds(work: Callable[[], Any]) -> float:
    """Return the median CPU time of the calls that fit the budget. The least can be 0 on a virtual machine."""
    times: list[float] = []
    stop = time.process_time() + BUDGET
    while (start := time.process_time()) < stop or not times:
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def measure(code: codes.Code, encoder: encoders.Encoder) -> dict[str, Any]:
    """Return the figures of one plan. The speed is the executor's, in code bits, on frames that are already sliced."""
    start = time.process_time()
    plan = encoder.plan(code)
    planning = time.process_time() - start
    if planning < BUDGET:
        planning = cpu_seconds(lambda: encoder.plan(code))
    messages = np.random.default_rng(0).integers(0, 1 << 64, (len(plan.information), WORDS), np.uint64)
    plan._encode_planes(messages)
    encoding = cpu_seconds(lambda: plan._encode_planes(messages))
    return {
        "method": plan.method,
        "gap": plan.gap,
        "additions": plan.additions,
        "additions_per_bit": round(plan.additions / code.n, 3),
        "planning_seconds": round(planning, 4),
        "gigabits_per_second": round(64 * WORDS * code.n / encoding / 1e9, 3),
        "cpu": host().cpu,
    }


def measure_all(lengths: list[int]) -> Iterator[dict[str, Any]]:
    for family, build in FAMILIES.items():
        for n in lengths:
            print(f"{family} n={n}", file=sys.stderr)
            code = build(n)
            for name, encoder in ENCODERS.items():
                with contextlib.suppress(InputError):
                    yield {"family": family, "n": n, "encoder": name} | measure(code, encoder)


def draw(table: pd.DataFrame) -> Figure:
    figure = Figure((7.2, 8.6), layout="constrained")
    grid = figure.subplots(len(AXES), len(FAMILIES), sharex=True, sharey="row")
    for axes, (column, label) in zip(grid, AXES.items(), strict=True):
        for ax, family in zip(axes, FAMILIES, strict=True):
            for name, style in zip(ENCODERS, curve_styles(list(ENCODERS)), strict=True):
                rows = table[(table.family == family) & (table.encoder == name)]
                ax.plot(rows.n, rows[column], label=name, zorder=3 if name == "auto" else 2, **style)
            ax.set(xscale="log", yscale="symlog" if column == "gap" else "log")
            ax.grid(alpha=0.3)
        axes[0].set_ylabel(label)
    grid[0, 0].set_ylim(bottom=-0.3)
    for top, bottom, family in zip(grid[0], grid[-1], FAMILIES, strict=True):
        top.set_title(family)
        bottom.set_xlabel("n")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--longest", type=int, default=LENGTHS[-1], choices=LENGTHS, help="the largest n")
    parser.add_argument("--out", type=Path, default=Path("results/published/encoder_scaling"))
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame(measure_all([n for n in LENGTHS if n <= arguments.longest]))
    table.to_csv(arguments.out / "scaling.csv", index=False)
    with print_style():
        save_figure(draw(table), arguments.out / "scaling.png")
    print(table[table.encoder == "auto"].to_string(index=False))


if __name__ == "__main__":
    main()
